"""HRJ files as tidy tables."""

from collections.abc import Sequence

import numpy as np

from chinook_engine.model.arrays import ROWS
from chinook_engine.model.fisheries import ESCAPEMENT
from chinook_engine.model.hrj import QUANTITIES, Hrj
from chinook_engine.model.views import Cell

COLUMNS = ("stock", "brood", "year", "age", "fishery_number", "fishery", *QUANTITIES)
ESCAPEMENT_COLUMNS = ("stock", "brood", "year", "age", "escapement", "canadian_strays", "us_strays", "complete_brood")


def fishery_rows(stock: str, hrj: Hrj, names: Sequence[str], *, skip_zeros: bool = False) -> list[tuple[Cell, ...]]:
    wanted = (np.arange(ROWS) < hrj.rows_seen[:, None])[..., None] & (hrj.values[:-1].any(axis=0) | (not skip_zeros))
    b, row, f = np.nonzero(wanted)
    brood, age = hrj.broods[b], hrj.first_age + row
    columns = [np.full(len(b), stock), brood, brood + age, age, f + 1, np.array(names)[f], *hrj.values[:, b, row, f]]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def escapement_rows(stock: str, hrj: Hrj) -> list[tuple[Cell, ...]]:
    rows: list[tuple[Cell, ...]] = []
    for b, brood in enumerate(hrj.broods.tolist()):
        for row, age in enumerate(hrj.ages[: hrj.rows_seen[b]]):
            strays = (None, None) if hrj.strays is None else hrj.strays[b, row].tolist()
            rows.append((stock, brood, brood + age, age, float(hrj.escapement[b, row]), *strays, bool(hrj.complete[b])))
    return rows


def all_rows(stock: str, hrj: Hrj, names: Sequence[str]) -> list[tuple[Cell, ...]]:
    """One table under `COLUMNS`. Escapement is fishery 0, as in the file, with its count under `catch`."""
    escapement = [(*row[:4], 0, ESCAPEMENT, None, None, row[4], None, None) for row in escapement_rows(stock, hrj)]
    return sorted(escapement + fishery_rows(stock, hrj, names), key=lambda row: row[1:5])
