"""Findings as text, as one self-contained HTML page, and as JSON."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from html import escape

from chinook_engine.formats.html_page import html_table, page_bytes
from chinook_engine.formats.svg import figure
from chinook_engine.values.findings import COLOURS, Finding, Level, Outcome
from chinook_engine.values.version import VERSION
from chinook_engine.values.views import Table

MOST_ROWS = 300
_STYLE = """
section, .verdict, .warning { border-left: 5px solid; padding: 0 1em; margin: 1.2em 0; }
.verdict, .warning { padding: 0.6em 1em; } .verdict { font-size: 1.25em; font-weight: bold; }
h2 { font-size: 1.1em; } h3 { font-size: 1em; } section.note h2, section.note p { font-size: 0.95em; margin: 0.2em 0; }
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

    yield painted(outcome.verdict, outcome.level)
    yield from (painted(f"Warning: {text}", "hint") for text in outcome.warnings)
    for number, finding in enumerate(outcome.findings, 1):
        yield from ("", painted(f"{number}. {finding.heading}", finding.level), *wrapped(finding.detail))
        yield from (f"   {number}.{n} {cause.title}" for n, cause in enumerate(finding.causes, 1))
        yield from wrapped(finding.advice and f"What to do: {finding.advice}")


def _table(table: Table) -> str:
    summary = f"<summary>{escape(table.title)} ({len(table.rows):,})</summary>"
    return f"<details>{summary}{html_table(table, MOST_ROWS)}</details>"


def _words(finding: Finding) -> str:
    advice = finding.advice and f"<p><b>What to do:</b> {escape(finding.advice)}</p>"
    return (finding.detail and f"<p>{escape(finding.detail)}</p>") + advice


def _views(finding: Finding) -> str:
    return "".join(_table(view) if isinstance(view, Table) else figure(view) for view in finding.views)


def _section(number: int, finding: Finding) -> str:
    causes = "".join(
        f"<h3>{number}.{n} {escape(cause.title)}</h3>{_words(cause)}"
        + (_views(cause) and f"<details><summary>Plot and cells</summary>{_views(cause)}</details>")
        for n, cause in enumerate(finding.causes, 1)
    )
    heading = f"<h2>{number}. {escape(finding.heading)}</h2>"
    return f'<section class="{finding.level}">{heading}{_words(finding)}{causes}{_views(finding)}</section>'


def html_bytes(title: str, about: Mapping[str, str], outcome: Outcome, inputs: Table) -> bytes:
    parts = [
        f'<p class="verdict {outcome.level}">{escape(outcome.verdict)}</p>',
        *(f'<p class="warning hint"><b>Warning:</b> {escape(text)}</p>' for text in outcome.warnings),
        *(_section(number, finding) for number, finding in enumerate(outcome.findings, 1)),
        f"<h2>{escape(inputs.title)}</h2>{html_table(inputs)}",
    ]
    return page_bytes(title, about, _STYLE, parts)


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
