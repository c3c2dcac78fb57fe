"""HRJ files as tidy tables."""

from collections.abc import Sequence

import numpy as np

from chinook_engine.data.stock_names import INDICATOR_NAMES
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.hrj import QUANTITIES, Hrj
from chinook_engine.values.views import Cell, Table
from chinook_engine.values.years import format_years

COLUMNS = ("stock", "brood", "year", "age", "fishery_number", "fishery", *QUANTITIES)
ESCAPEMENT_COLUMNS = (
    "stock",
    "brood",
    "year",
    "age",
    "escapement",
    "canadian_strays",
    "us_strays",
    "cohort",
    "complete_brood",
)
HEADINGS = {"aeq_catch": "AEQ catch", "aeq_total": "AEQ total", "us_strays": "US strays"}
"""For people, where capitalising the column's name does not do."""


def fishery_rows(stock: str, hrj: Hrj, names: Sequence[str], *, skip_zeros: bool = False) -> list[tuple[Cell, ...]]:
    wanted = hrj.seen[..., None] & (hrj.values[:-1].any(axis=0) | (not skip_zeros))
    b, row, f = np.nonzero(wanted)
    brood, age = hrj.broods[b], hrj.first_age + row
    columns = [np.full(len(b), stock), brood, brood + age, age, f + 1, np.array(names)[f], *hrj.values[:, b, row, f]]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def escapement_rows(stock: str, hrj: Hrj) -> list[tuple[Cell, ...]]:
    rows: list[tuple[Cell, ...]] = []
    cohort = hrj.ocean_cohort
    for b, brood in enumerate(hrj.broods.tolist()):
        for row, age in enumerate(hrj.ages[: hrj.rows_seen[b]]):
            strays = (None, None) if hrj.strays is None else hrj.strays[b, row].tolist()
            rows.append(
                (
                    stock,
                    brood,
                    brood + age,
                    age,
                    float(hrj.escapement[b, row]),
                    *strays,
                    float(cohort[b, row]),
                    bool(hrj.complete[b]),
                )
            )
    return rows


def all_rows(stock: str, hrj: Hrj, names: Sequence[str]) -> list[tuple[Cell, ...]]:
    """One table under `COLUMNS`. Escapement is fishery 0, as in the file, with its count under `catch`."""
    escapement = [(*row[:4], 0, ESCAPEMENT, None, None, row[4], None, None) for row in escapement_rows(stock, hrj)]
    return sorted(escapement + fishery_rows(stock, hrj, names), key=lambda row: row[1:5])


def summary(files: dict[str, Hrj]) -> Table:
    rows = (
        (
            stock,
            INDICATOR_NAMES.get(stock),
            f"{h.ages[0]}-{h.ages[-1]}",
            h.fishery_count,
            h.quantity("catch").sum(),
            h.escapement.sum(),
            format_years(h.broods),
        )
        for stock, h in files.items()
    )
    return Table.of("Stocks", ["Stock", "Name", "Ages", "Fisheries", "Catch", "Escapement", "Broods"], rows)
