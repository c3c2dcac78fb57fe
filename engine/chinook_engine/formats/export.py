"""Tables as CSV and xlsx. Text stays text: nothing a user typed becomes a formula."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterable

from chinook_engine.values.errors import InputError
from chinook_engine.values.views import Cell, Table, show_cell

EXCEL_ROWS = 1_048_576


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


def xlsx_bytes(tables: Iterable[Table]) -> bytes:
    """One sheet a table. The same tables always give the same bytes."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter

    def text_cell(sheet: object, text: str, font: object = None) -> object:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", text))
        cell.data_type = "s"
        if font:
            cell.font = font
        return cell

    tables = list(tables)
    for table in tables:
        if len(table.rows) >= EXCEL_ROWS:
            raise InputError(f"{table.title} has {len(table.rows):,} rows, more than Excel holds. Export it as CSV.")
    book = Workbook(write_only=True)
    book.properties.creator = "Chinook Desktop"
    book.properties.created = book.properties.modified = datetime.datetime(2000, 1, 1)
    for number, table in enumerate(tables, 1):
        title = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", table.title)[:31].strip() or "Table"
        sheet = book.create_sheet(
            f"{title[:27]} {number}" if title.lower() in map(str.lower, book.sheetnames) else title
        )
        sheet.freeze_panes = "A2"
        for i, heading in enumerate(table.headings):
            widest = max([len(heading), *(len(show_cell(row[i])) for row in table.rows[:50])])
            sheet.column_dimensions[get_column_letter(i + 1)].width = min(widest + 3, 90)
        sheet.append([text_cell(sheet, heading, Font(bold=True)) for heading in table.headings])
        for row in table.rows:
            sheet.append([text_cell(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    written, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(written, "w")).save()
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
