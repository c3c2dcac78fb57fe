"""Read a table's rows as records."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.layout import HEADER_SEARCH_ROWS, Layout, find_layout
from chinook_engine.formats.leftovers import rows_to_read
from chinook_engine.formats.numbers import DecimalMark, number_list, parse_number, whole
from chinook_engine.formats.sheets import RawCell, Sheet, Unusable, cell_text, read_sheets
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import InputError, UnknownColumns, excerpt, listing
from chinook_engine.values.fields import Spec, specs
from chinook_engine.values.sources import ANY_STOCK, Subject, TableSource
from chinook_engine.values.years import full_year, parse_years

T = TypeVar("T")

_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_BLANKS = ("", "na", "n/a")
_YEARS = re.compile(r"(19|20)[0-9]{2}( *[-–] *[0-9]{2,4})?")


@dataclass(frozen=True, eq=False)
class Records(Generic[T]):
    """A table's rows, each with its place in the file."""

    rows: tuple[T, ...]
    places: tuple[str, ...]

    def __iter__(self) -> Iterator[tuple[T, str]]:
        return zip(self.rows, self.places, strict=True)


def parse_cell(cell: RawCell, spec: Spec, mark: DecimalMark = ".") -> Any:
    """A cell as the value of a field, or None if it is blank."""
    if isinstance(cell, Unusable):
        raise InputError(f"{spec.label} is {cell.reason}.")
    text = cell_text(cell).strip()
    if not text or (spec.kind is not str and text.lower() in _BLANKS):
        return None
    if spec.many and spec.is_year:
        return parse_years(text)
    if spec.many and spec.kind in (int, float):
        parts, mark = number_list(text, mark, whole_numbers=spec.kind is int)
        return tuple(_parse_one(part, spec, mark) for part in parts)
    if spec.many:
        return tuple(_parse_one(part.strip(), spec, mark) for part in re.split(r"[,;]", text) if part.strip())
    return _parse_one(cell, spec, mark)


def _parse_one(cell: str | float, spec: Spec, mark: DecimalMark) -> Any:
    value: Any = cell_text(cell).strip()
    if spec.kind is bool:
        if value.lower() not in _YES + _NO:
            raise InputError(f"{spec.label} is {excerpt(value)}. Use yes or no.")
        return value.lower() in _YES
    if spec.kind in (int, float):
        value = parse_number(cell, mark) if isinstance(cell, str) else cell
        if spec.kind is int:
            value = full_year(whole(value)) if spec.is_year else whole(value)
    elif spec.choices:
        value = next((choice for choice in spec.choices if heading_key(choice) == heading_key(value)), value)
    spec.check(value)
    return value


def read_records(
    document: Document,
    source: TableSource,
    row_type: type[T],
    needed: tuple[str, ...] = (),
    subject: Subject = ANY_STOCK,
) -> Records[T]:
    """The table's rows. `needed` names columns that must exist although their cells may be blank."""
    return records_of(document, find_layout(document, source, row_type, subject.first_age), row_type, needed, subject)


def _unread_years(layout: Layout, row_type: type) -> list[str]:
    """Columns of years, in a table whose rows then hold for all years."""
    year_fields = {name for name, spec in specs(row_type).items() if spec.is_year}
    if layout.is_confirmed or not year_fields or year_fields & layout.columns.keys():
        return []
    found = []
    for i, heading in enumerate(layout.headings):
        filled = [text for _, cells in layout.body() if i < len(cells) and (text := cell_text(cells[i]).strip())]
        if i not in layout.columns.values() and filled and all(map(_YEARS.fullmatch, filled)):
            found.append(heading)
    return found


def records_of(
    document: Document, layout: Layout, row_type: type[T], needed: tuple[str, ...], subject: Subject
) -> Records[T]:
    fields = specs(row_type)
    sheet, header = layout.sheet, layout.sheet.place(layout.header_row)
    missing = [s.label for s in fields.values() if (s.required or s.name in needed) and s.name not in layout.columns]
    if missing:
        raise UnknownColumns(
            f"No column was recognised as {listing(map(repr, missing))} among "
            f"{listing(map(excerpt, layout.headings))}. "
            "Rename the headings, or say which column is which.",
            document,
            header,
        )
    if layout.doubts:
        raise UnknownColumns(layout.doubts[0], document, header)
    width = max(len(layout.headings), max(layout.columns.values()) + 1)
    rows, places = [], []
    for number, cells in rows_to_read(
        document, layout, layout.columns.values(), subject, getattr(row_type, "LABELS", ())
    ):
        if len(cells) > width and not sheet.name:
            raise document.error(
                f"The line has {len(cells)} fields but the header has {width}. "
                "Look for a comma inside a name or number.",
                number,
            )
        values = {}
        for name, column in layout.columns.items():
            try:
                value = parse_cell(cells[column] if column < len(cells) else "", fields[name], sheet.mark)
            except InputError as error:
                raise document.error(error.problem, sheet.place(number, column)) from None
            if value is not None:
                values[name] = value
        if not values:
            continue
        for name, column in layout.columns.items():
            if fields[name].required and name not in values:
                raise document.error(
                    f"{fields[name].label} is blank. Fill it in, or delete the row.", sheet.place(number, column)
                )
        rows.append(row_type(**values))
        places.append(sheet.place(number))
    if not rows:
        raise document.error("The table has a header but no rows. Fill it in, or choose another file.", header)
    if years := _unread_years(layout, row_type):
        document.warn(
            f"Every row holds for all years, because the years under {listing(map(excerpt, years))} were not read. "
            "Rename the headings, or say which column is which."
        )
    return Records(tuple(rows), tuple(places))


def data_rows(document: Document, what: str, number_column: int) -> tuple[Sheet, list[tuple[int, list[RawCell]]]]:
    """For formats whose columns have fixed places: the rows after any titles and header."""
    found = []
    for sheet in read_sheets(document):
        rows = [(number, cells) for number, cells in sheet.rows if not cell_text(cells[0]).startswith("#")]
        for i, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
            numbers = [bool(re.fullmatch(r"[-+]?[0-9][0-9.,]*", cell_text(cell))) for cell in cells]
            if len(cells) > 2 and (numbers[number_column] or sum(numbers) > 1):
                found.append((sheet, rows[i:]))
                break
    if len(found) != 1:
        raise document.error(f"{'Several sheets have' if found else 'Found no'} rows of {what}. Save just that table.")
    return found[0]


def read_row(
    document: Document, sheet: Sheet, number: int, cells: list[RawCell], columns: dict[int, Spec]
) -> list[Any]:
    """The values in the given columns. Only text may be blank."""
    values = []
    for column, spec in columns.items():
        try:
            value = parse_cell(cells[column] if column < len(cells) else "", spec, sheet.mark)
            if value is None and spec.kind is not str:
                raise InputError(f"{spec.label} is blank. Fill it in.")
        except InputError as error:
            raise document.error(error.problem, sheet.place(number, column)) from None
        values.append("" if value is None else value)
    return values


def keyed(records: Records[T], source: TableSource | None, key: Callable[[T], Hashable]) -> dict[Any, T]:
    """A table's rows by key. A key that comes twice with different values is an error."""
    rows: dict[Hashable, T] = {}
    places: dict[Hashable, str] = {}
    for row, place in records:
        name = key(row)
        if rows.setdefault(name, row) != row:
            shown = " ".join(map(str, name)) if isinstance(name, tuple) else name
            raise InputError(f"{shown} is also at {places[name]}, with other values. Keep one.", source, place)
        places.setdefault(name, place)
    return rows
