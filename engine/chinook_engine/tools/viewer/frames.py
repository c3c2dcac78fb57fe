"""Any supported file as a pandas table."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chinook_engine.formats.cds import code_key
from chinook_engine.formats.columns import BLANKS, LONG_BYTES, QUIETLY, Wanted, head_of, read_columns
from chinook_engine.formats.downloads import tables_of
from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.layout import Layout
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.sheets import cell_text
from chinook_engine.formats.text import Document, is_folder, load
from chinook_engine.tools.viewer.views import main_table, sheet_cell
from chinook_engine.values import limits
from chinook_engine.values.coded import Coded
from chinook_engine.values.messages import Message, warnings_first
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Cell

_TAG_CODES = ("tagcode", "tagcodeorreleaseid", "cwtcode")


def _text(cell: Cell) -> str | None:
    return cell_text(cell) if isinstance(cell, float) else None if cell is None else str(cell)


def _column(heading: str, cells: Coded[Cell], is_typed: bool) -> Any:
    """One type for the whole column. In a table that `is_typed` by people, NA is a blank, and 2010 a whole number."""
    import pandas

    if is_typed:
        cells = cells.map(lambda cell: None if cell in BLANKS else cell)
    kinds = {type(cell) for cell in cells.values if cell is not None}
    if heading_key(heading) in _TAG_CODES:
        cells = cells.map(_text).map(lambda code: code and code_key(code))
    elif kinds <= {int, float}:
        numbers = np.array(cells.values, dtype=float)
        is_whole = (is_typed or kinds == {int}) and (numbers == np.round(numbers)).all()
        return (numbers.astype(np.int64) if is_whole else numbers).take(cells.codes)
    elif len(kinds) > 1:
        cells = cells.map(_text)
    return pandas.Series(cells.values).take(cells.codes).reset_index(drop=True)


def _frame(headings: Sequence[str], columns: Sequence[Coded[Cell]], is_typed: bool) -> Any:
    import pandas

    typed = {
        i: _column(heading, cells, is_typed) for i, (heading, cells) in enumerate(zip(headings, columns, strict=True))
    }
    return pandas.DataFrame(typed).set_axis(list(headings), axis="columns")


def _long_download(document: Document) -> Layout | None:
    """Where its table is, if the file is a download that is quicker to read by columns."""
    if document.is_workbook or len(document.data) <= LONG_BYTES or recognise(head_of(document)) != "table":
        return None
    kind, layout = next(tables_of(document, TableSource(document.path)))
    return layout if kind and layout.sheet.delimiter else None


def file_frame(path: Path) -> tuple[Any, list[Message]]:
    document = None if is_folder(path) else load(path, limits.DOWNLOAD_BYTES)
    if document and (layout := _long_download(document)):
        every = Layout(
            layout.sheet, layout.header_row, layout.headings, {str(i): i for i in range(len(layout.headings))}
        )
        cells = read_columns(document, every, Wanted(), QUIETLY).cells
        columns = [
            cells[i].map(lambda cell: sheet_cell(document, layout.sheet, 0, 0, cell)) for i in every.columns.values()
        ]
        return _frame(layout.headings, columns, True), warnings_first(document.messages)
    table, messages = main_table(path)
    by_column = [Coded(values, np.arange(len(values))) for values in zip(*table.rows, strict=True)]
    is_typed = bool(document and recognise(document) == "table")
    return _frame(table.columns, by_column or [Coded.filled(None, 0)] * len(table.columns), is_typed), messages
