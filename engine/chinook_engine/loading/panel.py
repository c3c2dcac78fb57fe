"""HRJ results by stock-age, calendar year and stratum."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.values.arrays import ROWS, Array, mean_where, ratio
from chinook_engine.values.hrj import Hrj


@dataclass(frozen=True, eq=False)
class Panel:
    """Arrays are `[stock-age, year, stratum]`. Absent broods count as zero."""

    cells: tuple[tuple[str, int], ...]
    years: Array
    landed: Array
    deaths: Array
    """In the index's unit."""
    cohort: Array

    def only(self, chosen: Array) -> "Panel":
        cells = tuple(cell for cell, keep in zip(self.cells, chosen, strict=True) if keep)
        return Panel(cells, self.years, self.landed[chosen], self.deaths[chosen], self.cohort[chosen])

    @cached_property
    def at_sea(self) -> Array:
        return np.asarray(self.cohort.any(axis=-1))

    @cached_property
    def mean_recoveries(self) -> Array:
        """Over the years in which the stock-age had a cohort."""
        return mean_where(self.landed.sum(axis=-1), self.at_sea, axis=-1, otherwise=0)

    @cached_property
    def rate(self) -> Array:
        return ratio(self.deaths, self.cohort).sum(axis=-1)


def panel_of(files: dict[str, Hrj], strata: Sequence[Sequence[int]], unit: str, years: Array) -> Panel:
    """A stratum's cohort is the largest that any of its fisheries draws on."""
    parts: list[list[Array]] = [[], [], []]
    for hrj in files.values():
        for part, name in zip(parts, ("catch", unit, "cohort"), strict=True):
            values = hrj.quantity(name)
            pooled = np.stack(
                [(np.max if name == "cohort" else np.sum)(values[..., list(s)], axis=-1) for s in strata], axis=-1
            )
            part.append(hrj.by_year(pooled, years).swapaxes(0, 1))
    cells = tuple((stock, hrj.first_age + row) for stock, hrj in files.items() for row in range(ROWS))
    return Panel(cells, years, *(np.concatenate(part) for part in parts))
