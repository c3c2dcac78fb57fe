"""Findings as text, as one self-contained HTML page, and as JSON."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from html import escape

from chinook_engine.formats.svg import figure
from chinook_engine.values.findings import COLOURS, Finding, Level, Outcome
from chinook_engine.values.version import VERSION
from chinook_engine.values.views import Cell, Table, show_cell

MOST_ROWS = 300
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 960px; margin: 2em auto; padding: 0 1em; color: #16191c; }
body { background: white; print-color-adjust: exact; } h1 { margin-bottom: 0; } h2, h3 { font-size: 1.1em; }
section, .verdict, .warning { border-left: 5px solid; padding: 0 1em; margin: 1.2em 0; }
.verdict, .warning { padding: 0.6em 1em; } .verdict { font-size: 1.25em; font-weight: bold; }
.about { color: #555; margin-top: 0.2em; } section.note h2, section.note p { font-size: 0.95em; margin: 0.2em 0; }
h3 { font-size: 1em; } summary { cursor: pointer; margin: 0.3em 0; }
table { border-collapse: collapse; font-size: 13px; } td, th { border-bottom: 1px solid #ddd; padding: 2px 8px; }
td, th { text-align: left; }
td.n { text-align: right; } figure { margin: 1em 0; } figcaption { font-size: 13px; } details { overflow-x: auto; }
""" + "".join(
    f".{level} {{ border-color: {colour}; }} p.{level} {{ background: {colour}26; }}\n"
    for level, colour in COLOURS.items()
)
_JSON_FIELDS = ("level", "kind", "title", "detail", "file", "stocks", "fishery", "value", "exceptions", "cells")
_TERMINAL_CODES: dict[Level, str] = {"difference": "1;31", "problem": "1;31", "reproduced": "1;32", "hint": "1;33"}
_WIDTH = 110


def text_lines(outcome: Outcome, *, colour: bool = False) -> Iterator[str]:
    """For a terminal. Causes get one line each; the other reports have their details."""

    def painted(text: str, level: Level) -> str:
        return f"\x1b[{_TERMINAL_CODES[level]}m{text}\x1b[0m" if colour and level in _TERMINAL_CODES else text

    def wrapped(text: str) -> list[str]:
        return textwrap.wrap(text, _WIDTH, initial_indent="   ", subsequent_indent="   ", break_on_hyphens=False)

    yield from (painted(f"Warning: {text}", "hint") for text in outcome.warnings)
    yield from [""] * bool(outcome.warnings)
    yield painted(outcome.verdict, outcome.level)
    for number, finding in enumerate(outcome.findings, 1):
        yield from ("", painted(f"{number}. {finding.heading}", finding.level), *wrapped(finding.detail))
        yield from (f"   {number}.{n} {cause.title}" for n, cause in enumerate(finding.causes, 1))
        yield from wrapped(finding.advice and f"What to do: {finding.advice}")


def _cell(cell: Cell) -> str:
    return f"<td{'' if isinstance(cell, str) else ' class=n'}>{escape(show_cell(cell))}</td>"


def _table(table: Table, most: int) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows[:most])
    more = f"<p>The workbook has all {len(table.rows):,} rows.</p>" if len(table.rows) > most else ""
    summary = f"<summary>{escape(table.title)} ({len(table.rows):,})</summary>"
    return f"<details>{summary}<table><tr>{head}</tr>{rows}</table>{more}</details>"


def _words(finding: Finding) -> str:
    advice = finding.advice and f"<p><b>What to do:</b> {escape(finding.advice)}</p>"
    return (finding.detail and f"<p>{escape(finding.detail)}</p>") + advice


def _views(finding: Finding) -> str:
    return "".join(_table(view, MOST_ROWS) if isinstance(view, Table) else figure(view) for view in finding.views)


def _section(number: int, finding: Finding) -> str:
    causes = "".join(
        f"<h3>{number}.{n} {escape(cause.title)}</h3>{_words(cause)}"
        + (_views(cause) and f"<details><summary>Plot and cells</summary>{_views(cause)}</details>")
        for n, cause in enumerate(finding.causes, 1)
    )
    heading = f"<h2>{number}. {escape(finding.heading)}</h2>"
    return f'<section class="{finding.level}">{heading}{_words(finding)}{causes}{_views(finding)}</section>'


def html_bytes(title: str, about: Mapping[str, str], outcome: Outcome, inputs: Table) -> bytes:
    """`about` goes under the title: what was examined, and when."""
    facts = (f"{escape(name)}: <b>{escape(value)}</b>" for name, value in about.items())
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>',
        f'<h1>{escape(title)}</h1><p class="about">{" &middot; ".join([*facts, f"Chinook Desktop {VERSION}"])}</p>',
        *(f'<p class="warning hint"><b>Warning:</b> {escape(text)}</p>' for text in outcome.warnings),
        f'<p class="verdict {outcome.level}">{escape(outcome.verdict)}</p>',
        *(_section(number, finding) for number, finding in enumerate(outcome.findings, 1)),
        f"{_table(inputs, len(inputs.rows))}</html>",
    ]
    return "\n".join(parts).encode("utf-8", "replace")


def json_text(outcome: Outcome, inputs: Table) -> str:
    """Findings and their causes are in one flat list, by level and then by the number of cells."""
    report = {
        "version": VERSION,
        "differences": any(finding.fails for finding in outcome.findings),
        "warnings": outcome.warnings,
        "verdict": outcome.verdict,
        "findings": [
            {name: getattr(finding, name) for name in (*_JSON_FIELDS, "advice")}
            | {"number": number, "cause_of": number.rpartition(".")[0] or None}
            for number, finding in sorted(outcome.numbered(), key=lambda each: each[1].rank)
        ],
        "inputs": [{"file": file, "sha256": sha256} for file, sha256 in inputs.rows],
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"
