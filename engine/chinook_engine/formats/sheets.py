"""The one place where workbooks and delimited text become rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from chinook_engine.formats.numbers import DecimalMark, decimal_mark, parse_number
from chinook_engine.formats.text import Document, tidied
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, excerpt, listing


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error only if it is needed."""

    reason: str
    shown: str = ""
    """What Excel shows in it."""
    is_date: bool = False


RawCell = str | float | Unusable


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows that hold something, each with its number in the file. A text file is one sheet with no name."""

    name: str
    rows: list[tuple[int, list[RawCell]]]
    mark: DecimalMark
    delimiter: str = ""
    """Of a text file, unless its columns are lined up with spaces."""

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"sheet {self.name!r}, row {row}" if self.name else f"line {row}"
        if self.name:
            return f"sheet {self.name!r}, cell {column_letter(column)}{row}"
        return f"line {row}, column {column + 1}"


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell_text(cell: RawCell) -> str:
    return "" if isinstance(cell, Unusable) else cell if isinstance(cell, str) else f"{cell:.15g}"


@lru_cache(maxsize=2)
def read_sheets(document: Document) -> tuple[Sheet, ...]:
    sheets = _workbook(document) if document.is_workbook else [_delimited(document)]
    filled = tuple(sheet for sheet in sheets if sheet.rows)
    if not filled:
        raise document.error(
            "The file is empty, or has only hidden sheets filled. Choose another file, or unhide one."
            if document.is_workbook
            else "The file is empty. Choose another file."
        )
    return filled


def _sheet(document: Document, name: str, rows: Any, delimiter: str = "") -> Sheet:
    kept: list[tuple[int, list[RawCell]]] = []
    size = 0
    for number, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS:
            raise document.error(f"The table is past the limit of {limits.TABLE_COLUMNS:,} columns. Split it.", number)
        if cells:
            kept.append((number, cells))
        size += len(cells)
        if len(kept) > limits.TABLE_ROWS or size > limits.TABLE_CELLS:
            raise document.error(
                f"The table is past the limit of {limits.TABLE_ROWS:,} rows or {limits.TABLE_CELLS:,} cells. Split it."
            )
    mark = mark_of(document, (cell for _, cells in kept for cell in cells), delimiter)
    return Sheet(name, kept, mark, delimiter if delimiter and delimiter in document.text else "")


def mark_of(document: Document, cells: Iterable[RawCell], delimiter: str) -> DecimalMark:
    """Excel parts fields with commas only where the decimal mark is a point, so there "400,000" has thousands."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    mark = decimal_mark(texts, None if delimiter == ";" else ".")
    if mark or delimiter != "," or not decimal_mark(texts, ".", commas_cast_doubt=False):
        return mark
    first = next(text for text in texts if decimal_mark([text], ".") is None)
    document.note(
        f"Commas in numbers were read as thousands separators, so {excerpt(first)} is "
        f"{cell_text(parse_number(first))}. "
        "If they are decimal commas, save the table as a workbook."
    )
    return "."


def unguarded(text: str) -> str:
    """Without padding, and without the guards that keep text from becoming a formula or a number in Excel."""
    text = tidied(text).strip()
    if text.startswith(("'", "=")):
        return re.sub(r"""^'(?=[=+\-@0-9])|^="(.*)"$""", r"\1", text)
    return text


def _delimited(document: Document) -> Sheet:
    text = document.text
    text = text[: text.find("\n", len(text.rstrip(" \t,;\n"))) + 1 or None]  # Excel saves formatted rows as commas
    if text.count("\n") > limits.TABLE_ROWS:
        raise document.error(f"The table is past the limit of {limits.TABLE_ROWS:,} rows. Split it.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        trimmed = "\n".join(line.rstrip(" \t,;") for line in text.split("\n"))
        text, delimiter = trimmed, _delimiter(trimmed) or _delimiter(text)
    if not delimiter:
        # Columns lined up with spaces. Names hold single spaces, so prefer wider gaps where there are any.
        gap = r" {2,}" if re.search(r"\S {2,}\S", text) or _is_list_of_names(text) else r" "
        text, delimiter = "\n".join(re.sub(gap, "\t", line.strip()) for line in text.split("\n")), "\t"
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = ((reader.line_num, [unguarded(cell) for cell in cells]) for cells in reader)
        return _sheet(document, "", rows, delimiter)
    except (csv.Error, ValueError) as error:
        raise document.error(f"The table cannot be read ({error}). Check its quotes.", reader.line_num) from None


def _is_list_of_names(text: str) -> bool:
    """One column: its lines have unequal numbers of words, and most have no number."""
    lines = [line for line in text[:50_000].split("\n")[:200] if line.strip()]
    with_numbers = sum(bool(re.search(r"(?<!\S)[-+.]?[0-9]", line)) for line in lines)
    return len({len(line.split()) for line in lines}) > 1 and with_numbers < len(lines) / 4


def _delimiter(text: str) -> str:
    """The separator that splits most lines alike. Commas lose ties, since they also occur in numbers."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:50_000].split("\n")[:200] if line.strip()]
    best, best_score = "", len(lines) * 0.4
    for delimiter in "\t;|,":
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        score = (counts.total() + max(counts.values(), default=0)) / 2
        if score > best_score * (1.2 if best else 1):
            best, best_score = delimiter, score
    return best


def _workbook(document: Document) -> list[Sheet]:
    import openpyxl

    document.refuse_archive()
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise document.error(
                    f"The workbook unpacks to over {limits.WORKBOOK_BYTES // 10**6} MB, which is past the "
                    "limit. Save the table on its own."
                )
            if "[Content_Types].xml" not in archive.namelist():
                raise document.error(
                    "This is a zip archive, not an Excel workbook. Save the table as .xlsx, or end an archive's name "
                    "in .zip to use it as a folder."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            if hidden := [repr(sheet.title) for sheet in values.worksheets if sheet.sheet_state != "visible"]:
                document.note(f"Hidden sheets are not read: {listing(hidden)}. To use one, unhide it in Excel.")
            return [
                _sheet(document, tidied(sheet.title), _worksheet_rows(document, sheet, formulas[sheet.title]))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets a dozen kinds of error out of a damaged file
        raise document.error(f"The workbook cannot be read ({error}). Save it again as .xlsx.") from None


def _worksheet_rows(document: Document, values: Any, formulas: Any) -> Any:
    """The rows that hold something, without the cells that are only formatted."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    size = 0
    for number, (row, written) in enumerate(
        zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True), 1
    ):
        size += len(written)
        if number > limits.SHEET_ROWS or size > limits.FORMATTED_CELLS:
            raise document.error(
                f"The sheet {values.title!r} is past the limit of {limits.SHEET_ROWS:,} rows or "
                f"{limits.FORMATTED_CELLS:,} cells, counting formatted ones. Copy the table to a new workbook."
            )
        cells: list[RawCell] = []
        filled = len(written) - written.count(None)
        while filled:
            formula = written[len(cells)]
            cells.append(_workbook_cell(row[len(cells)], formula))
            filled -= formula is not None
        if cells:
            yield number, cells


def _workbook_cell(cell: Any, formula: object) -> RawCell:
    value = cell.value
    if value is None:
        uncalculated = formula is not None and cell.data_type != "str"
        return (
            Unusable("a formula with no saved result. Open the workbook in Excel and save it") if uncalculated else ""
        )
    if cell.data_type == "e":
        return Unusable(f"the Excel error {value}. Correct the formula", str(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return unguarded(value)
    if isinstance(value, int | float):
        return float(value)
    reason = "a date. Excel may have converted what was typed: format the cell as text and type it again"
    return Unusable(reason, str(value).removesuffix(" 00:00:00"), is_date=True)
