"""The frame and the tables of a self-contained HTML report."""

from collections.abc import Iterable, Mapping
from html import escape

from chinook_engine.values.version import VERSION
from chinook_engine.values.views import Cell, Table, show_cell

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 960px; margin: 2em auto; padding: 0 1em; color: #16191c; }
body { background: white; print-color-adjust: exact; } h1 { margin-bottom: 0; }
.about { color: #555; margin-top: 0.2em; } summary { cursor: pointer; margin: 0.3em 0; }
table { border-collapse: collapse; font-size: 13px; } td, th { border-bottom: 1px solid #ddd; padding: 2px 8px; }
td, th { text-align: left; vertical-align: top; } th { vertical-align: bottom; } td { white-space: nowrap; }
td.n { text-align: right; } td.long { white-space: normal; min-width: 16em; overflow-wrap: anywhere; }
.table { overflow-x: auto; margin: 0.6em 0; } figure { margin: 1em 0; } figcaption { font-size: 13px; }
pre { font-size: 12px; white-space: pre-wrap; margin: 0; }
figure, tr { break-inside: avoid; } h2, h3, summary { break-after: avoid; }
@page { margin: 16mm 12mm; }
@media print {
body { margin: 0; padding: 0; max-width: none; font-size: 12px; } details:not([open]) { display: none; }
.table { overflow: visible; } table { font-size: 10px; } td, th { padding: 1px 5px; }
table.wide { font-size: 7px; } .wide td, .wide th { padding: 1px 2px; white-space: normal; }
}
"""
_LONG, _WIDE = 40, 10
"""The letters from which a cell wraps, and the columns from which a table is printed small."""


def _cell(cell: Cell) -> str:
    kind = " class=n" if not isinstance(cell, str) else " class=long" if len(cell) > _LONG else ""
    return f"<td{kind}>{escape(show_cell(cell))}</td>"


def html_table(table: Table, most: int | None = None) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.headings)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows[:most])
    more = f"<p>The workbook has all {len(table.rows):,} rows.</p>" if most and len(table.rows) > most else ""
    kind = " class=wide" * (len(table.columns) > _WIDE)
    return f"<div class=table><table{kind}><thead><tr>{head}</tr></thead>{rows}</table></div>{more}"


def page_bytes(title: str, about: Mapping[str, str], style: str, body: Iterable[str]) -> bytes:
    """`about` goes under the title: what the report is of, and when it was made."""
    facts = (f"{escape(name)}: <b>{escape(value)}</b>" for name, value in about.items())
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>',
        f"<style>{_STYLE}{style}</style><h1>{escape(title)}</h1>",
        f'<p class="about">{" &middot; ".join([*facts, f"Chinook Desktop {VERSION}"])}</p>',
        *body,
        "</html>",
    ]
    return "\n".join(parts).encode("utf-8", "replace")
