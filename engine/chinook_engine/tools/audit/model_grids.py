"""The Chinook Model's files as three labelled axes of numbers."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from chinook_engine.formats.model.ccc import COLUMNS, STOCK_COLUMNS, FisheryCcc, StockCcc
from chinook_engine.formats.model.fp import Fp
from chinook_engine.formats.model.kinds import ROW_READERS
from chinook_engine.formats.tables import Records
from chinook_engine.values.arrays import Array
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.model import AGES

KINDS = (*ROW_READERS, "fp", "prn", "ccc", "stock ccc")
Labelled: TypeAlias = tuple[tuple[Sequence[str], Sequence[str], Sequence[str]], Array]


def _of_cells(cells: dict[tuple[str, str, str], float]) -> Labelled:
    first, second, third = axes = [list(dict.fromkeys(names)) for names in zip(*cells, strict=True)]
    places = [{name: i for i, name in enumerate(axis)} for axis in axes]
    values = np.full(tuple(map(len, axes)), np.nan)
    for (a, b, c), value in cells.items():
        values[places[0][a], places[1][b], places[2][c]] = value
    return (first, second, third), values


def _of_rows(rows: Iterable[Any]) -> Labelled:
    """A choice, such as a ceiling being forced, counts as its place among the choices."""
    cells = {}
    for row in rows:
        fields = specs_of(row)
        owner, year = list(fields)[:2]
        age = f", age {row.age}" if "age" in fields else ""
        for name, value in given(row, (owner, year, "age", "through")).items():
            spec = fields[name]
            detail = spec.label + age + f" ({', '.join(spec.choices)})" * bool(spec.choices)
            key = f"{fields[owner].label} {getattr(row, owner)}", str(getattr(row, year)), detail
            cells[key] = spec.choices.index(value) + 1 if spec.choices else value
    return _of_cells(cells)


def _named(what: str, numbers: Iterable[int]) -> list[str]:
    return [f"{what} {number}".strip() for number in numbers]


def labelled(content: Any) -> Labelled:
    if isinstance(content, Records):
        return _of_rows(content.rows)
    if isinstance(content, Fp):
        places = (
            (f"Row {r}", f"Fishery {f + 1}", "") for r, n in enumerate(content.widths.values(), 1) for f in range(n)
        )
        return _of_cells(dict(zip(places, content.values.tolist(), strict=True)))
    if isinstance(content, FisheryCcc):
        details = [f"{year}, age {age}, {kind}" for kind in COLUMNS for year in content.years for age in AGES]
        values = content.deaths.transpose(3, 5, 0, 1, 2, 4).reshape(len(content.stocks), len(content.fisheries), -1)
        return (_named("Stock", content.stocks), _named("Fishery", content.fisheries), details), values
    if isinstance(content, StockCcc):
        values = np.concatenate([content.aeq, content.cohort, content.terminal_run, content.escapement], axis=-1)
        details = [f"{name}, age {age}" for name in STOCK_COLUMNS for age in AGES]
        return (_named("Stock", content.stocks), _named("", content.years), details), values.swapaxes(0, 1)
    cells = ((b, y, c, value) for b in content for (y, c), value in np.ndenumerate(b.values))
    return _of_cells({(f"Column {b.columns[c]}", str(b.years[y]), b.heading): value for b, y, c, value in cells})
