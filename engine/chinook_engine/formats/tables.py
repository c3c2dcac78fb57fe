"""Find a table's header, work out which column means what, and read its rows as records."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from chinook_engine.formats.numbers import DecimalMark, parse_number, whole
from chinook_engine.formats.sheets import RawCell, Sheet, Unusable, cell_text, column_letter, read_sheets
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import InputError, excerpt, listing
from chinook_engine.values.fields import Spec, specs
from chinook_engine.values.sources import TableSource
from chinook_engine.values.years import full_year, parse_years

T = TypeVar("T")

HEADER_SEARCH_ROWS = 30
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_BLANKS = ("", "na", "n/a")


def heading_key(text: str) -> str:
    """A heading without case, punctuation or a bracketed unit."""
    return re.sub(r"\(.*\)|[^a-z0-9]", "", text[:200].lower())


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a table is, and the column (from 0) of each field found."""

    sheet: Sheet
    header_row: int
    headings: tuple[str, ...]
    columns: dict[str, int]
    doubts: tuple[str, ...] = ()

    def body(self) -> Iterator[tuple[int, list[RawCell]]]:
        return ((number, cells) for number, cells in self.sheet.rows if number > self.header_row)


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


def _match(headings: list[tuple[str, str]], row_type: type) -> tuple[dict[str, int], list[str]]:
    """Give each field the column with its best-fitting name. Each column has one or more spellings."""
    columns: dict[str, int] = {}
    doubts = []
    names = {spec: [heading_key(n) for n in (spec.name, spec.label, *spec.names)] for spec in specs(row_type).values()}
    for rank in range(max(map(len, names.values()))):
        for spec, keys in names.items():
            if spec.name not in columns and rank < len(keys):
                fits = [i for i, heading in enumerate(headings) if keys[rank] in heading and i not in columns.values()]
                if fits:
                    columns[spec.name] = fits[0]
                if len(fits) > 1:
                    doubts.append(spec.name)
    return columns, doubts


def _layouts(sheet: Sheet, row_type: type, header_row: int | None) -> Iterator[Layout]:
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
            columns, doubts = _match(spellings, row_type)
            yield Layout(sheet, number, tuple(headings), columns, doubts=tuple(doubts))
        above = own


def find_layout(document: Document, source: TableSource, row_type: type) -> Layout:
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

    found = [max(options, key=fit) for s in sheets if (options := list(_layouts(s, row_type, source.header_row)))]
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
    return Layout(best.sheet, best.header_row, best.headings, columns, tuple(doubts))


def read_records(
    document: Document, source: TableSource, row_type: type[T], needed: tuple[str, ...] = ()
) -> Records[T]:
    """The table's rows. `needed` names columns that must exist although their cells may be blank."""
    return records_of(document, find_layout(document, source, row_type), row_type, needed)


def records_of(document: Document, layout: Layout, row_type: type, needed: tuple[str, ...] = ()) -> Records[Any]:
    fields = specs(row_type)
    sheet, header = layout.sheet, layout.sheet.place(layout.header_row)
    missing = [s.label for s in fields.values() if (s.required or s.name in needed) and s.name not in layout.columns]
    if missing:
        raise document.error(
            f"No column was recognised as {listing(map(repr, missing))} among "
            f"{listing(map(excerpt, layout.headings))}. "
            "Rename the headings, or say which column is which.",
            header,
        )
    if layout.doubts:
        raise document.error(layout.doubts[0], header)
    headings = [heading.lower() for heading in layout.headings]
    width = max(len(headings), max(layout.columns.values()) + 1)
    rows, places = [], []
    for number, cells in layout.body():
        if [cell_text(cell).lower() for cell in cells] == headings or cell_text(cells[0]).startswith("#"):
            continue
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
