"""The broods that the legacy program's two faults touch, and by how much."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.methods.era import Cohorts, Stock, exploitation_rates
from chinook_engine.tools.era.analysis import Era
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.views import Cell, Table

NOTICED = 0.5
"""Fish. An HRJ file is rounded to whole ones."""


def missing_from_averages(stock: Stock) -> Array:
    """The incomplete broods whose averages lack a brood year."""
    return stock.broods[~stock.complete & ~np.isin(stock.averaged_years, stock.broods).all()]


def _aeq_both_ways(cohorts: Cohorts) -> list[Array]:
    return [cohorts.in_adults(cohorts.mortality, last_from_run=legacy) for legacy in (True, False)]


def with_lost_aeq(cohorts: Cohorts) -> Array:
    """The broods whose AEQ mortality is lower for a last row with an AEQ of 0: their own, or in the averages."""
    legacy, corrected = _aeq_both_ways(cohorts)
    return cohorts.stock.broods[(corrected - legacy).sum(axis=(1, 2)) >= NOTICED]


def _rows(era: Era, code: str) -> Iterator[tuple[Cell, ...]]:
    stock, method = era.stocks[code], era.methods[0]

    def rows(fault: str, quantity: str, broods: Array, legacy: Array, corrected: Array) -> Iterator[tuple[Cell, ...]]:
        for b in stock.broods.searchsorted(broods):
            yield (
                code,
                stock.broods[b],
                fault,
                quantity,
                legacy[b],
                corrected[b],
                100 * (ratio(legacy, corrected, 1)[b] - 1),
            )

    if (broods := missing_from_averages(stock)).size:
        ways = (era.gathered[code].corrected(missing_as_zero=legacy) for legacy in (True, False))
        legacy, corrected = (era.analyse(code, way, method).cohorts.size[:, 0] for way in ways)
        yield from rows("Missing broods as 0", "First-age cohort", broods, legacy, corrected)
    cohorts = era.results[code, method].cohorts
    legacy, corrected = (
        exploitation_rates(aeq, stock.fish.escapement, stock.is_stray) for aeq in _aeq_both_ways(cohorts)
    )
    yield from rows("Last age's AEQ of 0", "Exploitation rate", with_lost_aeq(cohorts), legacy, corrected)


def faults_table(era: Era) -> Table:
    columns = ["Stock", "Brood", "Fault", "Changes", "Legacy", "Corrected", "Legacy is out by (%)"]
    return Table.of(
        "Broods that the legacy faults touch", columns, (row for code in era.stocks for row in _rows(era, code))
    )
