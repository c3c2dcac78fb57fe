"""WG4 tables: each fishery's harvest rate index by year, as a long table or a grid either way round."""

import re
from dataclasses import dataclass
from typing import ClassVar

from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.layout import Layout, find_layout
from chinook_engine.formats.leftovers import rows_to_read
from chinook_engine.formats.sheets import RawCell, Unusable, cell_text
from chinook_engine.formats.tables import Records, parse_cell, records_of
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import about, amount, specs, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS
from chinook_engine.values.sources import ANY_STOCK, Subject, TableSource


@dataclass(frozen=True)
class IndexRow:
    fishery: str = about(names=(*FISHERY_HEADINGS, "fishery number"))
    year: int = year(names=("calendar year", "catch year"))
    index: float | None = amount(None, names=("scalar", "spfi", "fishery index", "value"))
    LABELS: ClassVar = ("Source", "Recoveries", "Problem")


def read_wg4(document: Document, source: TableSource, subject: Subject = ANY_STOCK) -> Records[IndexRow]:
    layout = find_layout(document, source, IndexRow)
    keys = layout.columns.keys() & {"fishery", "year"}
    if len(keys) == 1 and not layout.doubts:
        return _unpivot(document, layout, keys.pop(), subject)
    return records_of(document, layout, IndexRow, ("index",), subject)


def _is_remarks(heading: str) -> bool:
    return bool(re.fullmatch(r"notes?|remarks?|comments?", heading_key(heading)))


def _is_prose(cell: RawCell) -> bool:
    """Words or a date. A mistyped number, such as 0.5x, is not: it must be an error."""
    if isinstance(cell, Unusable):
        return cell.is_date
    return isinstance(cell, str) and bool(re.match(r"\W*[^\W\d_]|.*[^\W\d_]{3}|[0-9]+[-/][0-9]+[-/][0-9]+$", cell))


def _is_series(layout: Layout, column: int, heading: str, across: str) -> bool:
    """Whether a grid's column holds indices, rather than remarks or a stock code."""
    if across == "year":
        return bool(re.fullmatch(r"[0-9]+(\.0*)?", heading))
    cells = [cells[column] for _, cells in layout.body() if column < len(cells) and cells[column] != ""]
    is_blank = all(isinstance(cell, str) and cell.lower() in ("na", "n/a") for cell in cells)
    return bool(heading) and not _is_remarks(heading) and (is_blank or not all(map(_is_prose, cells)))


def _unpivot(document: Document, layout: Layout, down: str, subject: Subject) -> Records[IndexRow]:
    """A grid with `down` (fishery or year) in one column and the other along the header."""
    fields, sheet = specs(IndexRow), layout.sheet
    across, key_column = "year" if down == "fishery" else "fishery", layout.columns[down]
    columns = [
        i for i, heading in enumerate(layout.headings) if i != key_column and _is_series(layout, i, heading, across)
    ]
    rows, places = [], []
    for number, cells in rows_to_read(document, layout, [key_column, *columns], subject):
        if key_column < len(cells) and _is_remarks(cell_text(cells[key_column])):
            document.note("This row holds remarks, and was not read.", sheet.place(number))
            continue
        for i in (i for i in columns if i < len(cells) and cells[i] != ""):
            try:
                key = parse_cell(cells[key_column] if key_column < len(cells) else "", fields[down], sheet.mark)
                if key is None:
                    raise InputError(f"The value {cell_text(cells[i])} has no {down}. Fill it in.")
                values = {down: key, across: parse_cell(layout.headings[i], fields[across])}
                rows.append(IndexRow(**values, index=parse_cell(cells[i], fields["index"], sheet.mark)))
            except InputError as error:
                raise document.error(error.problem, sheet.place(number, i)) from None
            places.append(sheet.place(number, i))
    if not rows:
        raise document.error(
            "No indices were found. Give columns for fishery, year and index, or a grid of years and fisheries.",
            sheet.place(layout.header_row),
        )
    return Records(tuple(rows), tuple(places))
