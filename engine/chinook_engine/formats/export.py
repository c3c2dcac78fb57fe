"""Tables as CSV. Text stays text: nothing a user typed becomes a formula."""

import csv
import io

from chinook_engine.values.views import Cell, Table, show_cell


def guarded(cell: Cell) -> str:
    """A cell for CSV or the clipboard. An apostrophe keeps Excel from running text as a formula."""
    if isinstance(cell, float):
        return f"{cell + 0.0:.15g}"
    text = show_cell(cell)
    return f"'{text}" if isinstance(cell, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_text(table: Table, line_end: str = "\r\n") -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator=line_end).writerows(map(guarded, row) for row in (table.columns, *table.rows))
    return out.getvalue()


def csv_bytes(table: Table) -> bytes:
    return csv_encoded(csv_text(table))


def csv_encoded(text: str) -> bytes:
    """Excel needs a byte-order mark to see UTF-8, but other readers trip on one, so it is added only for accents."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
