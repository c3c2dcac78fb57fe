"""Find a table's sheet and header row, with the user's corrections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from chinook_engine.formats.headings import by_age_row, heading_key, match_columns, pnv_ages
from chinook_engine.formats.sheets import RawCell, Sheet, cell_text, column_letter, read_sheets
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import specs
from chinook_engine.values.fisheries import PNV_FIELDS
from chinook_engine.values.sources import TableSource

HEADER_SEARCH_ROWS = 30


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a table is, and the column (from 0) of each field found."""

    sheet: Sheet
    header_row: int
    headings: tuple[str, ...]
    columns: dict[str, int]
    doubts: tuple[str, ...] = ()
    ages: dict[int, int] = field(default_factory=dict)
    """By column, where PNV is headed by age."""
    is_confirmed: bool = False
    """The user has seen how the columns are read."""

    def body(self) -> Iterator[tuple[int, list[RawCell]]]:
        return ((number, cells) for number, cells in self.sheet.rows if number > self.header_row)


def _layouts(sheet: Sheet, row_type: type, header_row: int | None, first_age: int | None) -> Iterator[Layout]:
    """Each row that could be the header: alone, and with the row above for merged two-row headers."""
    if header_row == 0:
        width = max(len(cells) for _, cells in sheet.rows)
        yield Layout(sheet, 0, tuple(f"Column {column_letter(i)}" for i in range(width)), {})
    above: list[str] = []
    for number, cells in sheet.rows if header_row else sheet.rows[:HEADER_SEARCH_ROWS]:
        own = [cell_text(cell) for cell in cells]
        if header_row in (None, number):
            is_data = not all(isinstance(cell, str) and not re.fullmatch(r"[-0-9.,]{2,}", cell) for cell in cells)
            # A title fills one cell; the upper row of a two-row header fills several.
            upper = above if sum(map(bool, above)) > 1 and not is_data else []
            headings, spellings, group = [], [], ""
            for i in range(max(len(own), len(upper))):
                top, bottom = upper[i] if i < len(upper) else "", own[i] if i < len(own) else ""
                group = top or group
                headings.append(bottom or top)
                spellings.append((heading_key(bottom or top), heading_key(group + bottom) if bottom else ""))
            ages = pnv_ages(spellings) if PNV_FIELDS[0] in specs(row_type) else {}
            columns, doubts = match_columns(by_age_row(spellings, ages, first_age), row_type)
            yield Layout(sheet, number, tuple(headings), columns, tuple(doubts), ages)
        above = own


def find_layout(document: Document, source: TableSource, row_type: type, first_age: int | None = None) -> Layout:
    """The best reading of the table, with the user's corrections. It may still lack a needed column."""
    sheets = read_sheets(document)
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    if source.sheet and names:
        sheets = tuple(sheet for sheet in sheets if sheet.name.strip().lower() == source.sheet.strip().lower())
        if not sheets:
            raise document.error(f"There is no sheet {source.sheet!r}. Choose one of: {listing(names)}.")
    required = {spec.name for spec in specs(row_type).values() if spec.required}

    def fit(layout: Layout) -> tuple[int, int, bool]:
        return len(required & set(layout.columns)), len(layout.columns), sum(map(bool, layout.headings)) > 1

    found = [
        max(options, key=fit) for s in sheets if (options := list(_layouts(s, row_type, source.header_row, first_age)))
    ]
    if not found:
        raise document.error(f"Row {source.header_row} is empty, so it cannot be the header. Choose another row.")
    best = max(found, key=fit)
    chosen = {choice.field: choice.column - 1 for choice in source.columns if choice.field in specs(row_type)}
    detected = {name: i for name, i in best.columns.items() if i not in chosen.values()}
    columns = {name: i for name, i in (detected | chosen).items() if i >= 0}
    doubts = [
        f"Several columns could be {specs(row_type)[n].label!r}. Choose one." for n in best.doubts if n not in chosen
    ]
    if len(rivals := [layout.sheet.name for layout in found if fit(layout) == fit(best)]) > 1:
        doubts.insert(0, f"The sheets {listing(rivals)} fit equally well. Choose one.")
    if len(sheets) > 1:
        document.note(
            f"Only the sheet {best.sheet.name!r} was read, not "
            f"{listing(repr(s.name) for s in sheets if s is not best.sheet)}."
        )
    if unknown := [choice.field for choice in source.columns if choice.field not in specs(row_type)]:
        document.warn(f"The recipe chooses a column for {listing(unknown)}, which this kind of table does not have.")
    return replace(
        best,
        columns=columns,
        doubts=tuple(doubts),
        is_confirmed=bool(chosen) and detected.keys() <= {*chosen, *PNV_FIELDS},
    )
