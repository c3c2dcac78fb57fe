"""The long table with a stock column: what the import and the pseudo-recoveries write, and the ERA reads."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chinook_engine.formats.export import csv_encoded, guarded
from chinook_engine.values.coded import Coded
from chinook_engine.values.views import Cell, Table


class Recovered(NamedTuple):
    stock: str
    brood: int
    age: int
    fishery: str
    recoveries: float
    tag_code: str | None
    tagged: float | None
    released: float | None


HEADINGS = tuple(name.replace("_", " ") for name in Recovered._fields)


def stock_table(title: str, rows: Iterable[Recovered], *, pseudo: bool = False) -> Table:
    if pseudo:
        return Table(title, (*HEADINGS, "pseudo"), tuple((*row, True) for row in rows))
    return Table(title, HEADINGS, tuple(rows))


def stock_table_bytes(columns: Sequence[Coded[Cell]]) -> bytes:
    """The same CSV as any table's, but each value is spelled once: there can be hundreds of thousands of rows."""

    def spelled(cell: Cell) -> str:
        text = guarded(cell)
        return '"{}"'.format(text.replace('"', '""')) if re.search(r'[,"\r\n]', text) else text

    rows = zip(*(column.map(spelled).tolist() for column in columns), strict=True)
    return csv_encoded("\r\n".join([",".join(HEADINGS), *map(",".join, rows), ""]))
