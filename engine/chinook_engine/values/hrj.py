"""The results of the exploitation rate analysis (ERA) for one indicator stock."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from chinook_engine.values.arrays import ROWS, SURVIVAL, Array

QUANTITIES = ("aeq_catch", "aeq_total", "catch", "total", "cohort")

_FALL_STOCKS = """ATN ATS BQR CHI COW CWF ELK ELW GAD GRN HAN HAR HOK LRH LRW LYF MSH NAN NIS NKS NSF PHI PPS QUE QUI
    RBT SAM SHU SKF SKS SKY SNO SOO SPR SPS SPY SQP SRH SSF STL SUM URB UWA WRY"""
_YEARLING_STOCKS = "AKB AKS CHK CKO CWS DOM KLM KLY LYY NIC NSA SSA STI TAK TBR UNU WSH"
FIRST_AGES = dict.fromkeys(_FALL_STOCKS.split(), 2) | dict.fromkeys(_YEARLING_STOCKS.split(), 3)
"""By indicator stock, as in the HRJ files of 2018 and the table of model stocks."""


@dataclass(frozen=True, eq=False)
class Hrj:
    """Arrays run over brood, age row and fishery. Ages that a brood has not reached hold zeros."""

    broods: Array
    first_age: int
    rows_seen: Array
    escapement: Array
    strays: Array | None
    """Canadian and US strays, where the file has them."""
    values: Array
    """The five `QUANTITIES`, on the first axis."""
    awaits_age_6: Array | None = None
    """By brood, where the file's age 6 was added to its age 5."""
    own_survivors: Array | None = None
    """`survivors`, where the file had five ages and so its own steps of natural mortality."""

    def quantity(self, name: str) -> Array:
        return self.values[QUANTITIES.index(name)]

    @property
    def fishery_count(self) -> int:
        return int(self.values.shape[-1])

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + ROWS)

    @property
    def complete(self) -> Array:
        has_every_row = self.rows_seen == ROWS
        return has_every_row if self.awaits_age_6 is None else has_every_row & ~self.awaits_age_6

    @property
    def has_recoveries(self) -> Array:
        """By brood."""
        return self.quantity("catch").sum(axis=(1, 2)) + self.escapement.sum(axis=1) > 0

    @property
    def seen(self) -> Array:
        return np.arange(ROWS) < self.rows_seen[:, None]

    @property
    def years(self) -> Array:
        """The calendar year of each brood and age row."""
        return np.add.outer(self.broods, self.ages)

    @property
    def last_year(self) -> int:
        return int(self.years[self.seen].max())

    @property
    def ocean_cohort(self) -> Array:
        return self.quantity("cohort").max(axis=-1)

    @property
    def survivors(self) -> Array:
        """The fish of each row's cohort that it neither kills nor counts as escapement, going by the next cohort."""
        if self.own_survivors is not None:
            return self.own_survivors
        return np.pad(self.ocean_cohort[:, 1:] / SURVIVAL[1:], ((0, 0), (0, 1)))

    def by_year(self, values: Array, years: Array) -> Array:
        """Values by brood and age row, moved to a run of calendar `years` and age row. Absent broods give zeros."""
        moved = np.zeros((len(years), *values.shape[1:]), dtype=values.dtype)
        b, row = np.nonzero(self.seen & (self.years >= years[0]) & (self.years <= years[-1]))
        moved[self.years[b, row] - years[0], row] = values[b, row]
        return moved


Unit = Literal["aeq_catch", "aeq_total", "catch", "total"]

UNITS = {
    "aeq_catch": "AEQ landed catch",
    "aeq_total": "AEQ total mortality",
    "catch": "nominal landed catch",
    "total": "nominal total mortality",
}
