"""Findings as one self-contained HTML page, and as JSON."""

import json
from collections.abc import Sequence
from html import escape

from chinook_engine.formats.svg import figure
from chinook_engine.values.findings import Finding
from chinook_engine.values.version import VERSION
from chinook_engine.values.views import Cell, Table, show_cell

MOST_ROWS = 300
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 960px; margin: 2em auto; padding: 0 1em; color: #16191c; }
section { border-left: 5px solid #999; padding: 0 1em; margin: 1.5em 0; } h2 { font-size: 1.1em; }
.difference, .problem { border-color: #D55E00; } .reproduced { border-color: #009E73; } .hint { border-color: #E69F00; }
table { border-collapse: collapse; font-size: 13px; } td, th { border-bottom: 1px solid #ddd; padding: 2px 8px; }
td, th { text-align: left; }
td.n { text-align: right; } figure { margin: 1em 0; } figcaption { font-size: 13px; } details { overflow-x: auto; }
"""
_JSON_FIELDS = ("level", "kind", "title", "detail", "file", "stocks", "fishery", "value", "exceptions", "cells")


def _cell(cell: Cell) -> str:
    return f"<td{'' if isinstance(cell, str) else ' class=n'}>{escape(show_cell(cell))}</td>"


def _table(table: Table, most: int) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows[:most])
    more = f"<p>The workbook has all {len(table.rows):,} rows.</p>" if len(table.rows) > most else ""
    summary = f"<summary>{escape(table.title)} ({len(table.rows):,})</summary>"
    return f"<details>{summary}<table><tr>{head}</tr>{rows}</table>{more}</details>"


def html_bytes(title: str, verdict: str, findings: Sequence[Finding], inputs: Table) -> bytes:
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    ]
    parts += [f"<h1>{escape(title)}</h1><p><b>{escape(verdict)}</b></p>"]
    for number, finding in enumerate(findings, 1):
        views = (_table(view, MOST_ROWS) if isinstance(view, Table) else figure(view) for view in finding.views)
        heading = f"<h2>{number}. {finding.level.capitalize()}: {escape(finding.title)}</h2>"
        parts.append(
            f'<section class="{finding.level}">{heading}<p>{escape(finding.detail)}</p>{"".join(views)}</section>'
        )
    parts += [_table(inputs, len(inputs.rows)), f"<p>Chinook Desktop {VERSION}</p></html>"]
    return "\n".join(parts).encode("utf-8", "replace")


def json_text(verdict: str, findings: Sequence[Finding], inputs: Table) -> str:
    report = {
        "version": VERSION,
        "differences": any(finding.fails for finding in findings),
        "verdict": verdict,
        "findings": [{name: getattr(finding, name) for name in _JSON_FIELDS} for finding in findings],
        "inputs": [{"file": file, "sha256": sha256} for file, sha256 in inputs.rows],
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"
