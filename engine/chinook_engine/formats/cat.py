"""CAT files: year, stratum or fishery number, name, catch and hatchery add-on, with no header."""

from collections.abc import Iterable
from typing import NamedTuple

from chinook_engine.formats.numbers import plain
from chinook_engine.formats.tables import data_rows, read_row
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values.fields import Spec, number_spec

_COLUMNS = dict(
    enumerate(
        (
            number_spec("Year", is_year=True),
            Spec.simple("Stratum", int),
            Spec.simple("Name", str),
            number_spec("Catch"),
            number_spec("Add-on"),
        )
    )
)


class CatchRow(NamedTuple):
    year: int
    code: int
    name: str
    catch: float
    add_on: float


def read_cat(document: Document) -> tuple[CatchRow, ...]:
    sheet, rows = data_rows(document, "year, stratum, name, catch and add-on", number_column=0)
    found: dict[tuple[int, int], CatchRow] = {}
    for number, cells in rows:
        if len(cells) > len(_COLUMNS):
            raise document.error(
                f"Found {len(cells)} fields, not 5. Look for a comma inside a name or number.", sheet.place(number)
            )
        row = CatchRow(*read_row(document, sheet, number, cells, _COLUMNS))
        if found.setdefault(row[:2], row) is not row:
            raise document.error(f"Stratum {row.code} in {row.year} appears twice. Remove one.", sheet.place(number))
        if row.add_on > row.catch:
            raise document.error(
                f"The add-on of {row.add_on:g} exceeds the catch of {row.catch:g}. Correct it.", sheet.place(number)
            )
    return tuple(found.values())


def cat_bytes(rows: Iterable[CatchRow]) -> bytes:
    return legacy_bytes(
        [f"{row.year},{row.code},{row.name},{plain(row.catch, 5)},{plain(row.add_on, 5)}" for row in rows]
    )
