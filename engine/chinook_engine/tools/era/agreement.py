"""How close an analysis is to an HRJ file of the same recoveries."""

from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.hrj import Hrj

LEAST_COHORT = 500
"""Rounding to whole fish swamps the comparison of smaller first-row cohorts."""


@dataclass(frozen=True, eq=False)
class Agreement:
    """Arrays run over the broods that both have at the same ages. Ours is rounded, as its file would be."""

    broods: Array
    ours: Array
    theirs: Array

    @staticmethod
    def of(ours: Hrj, theirs: Hrj) -> "Agreement":
        broods, mine, other = np.intersect1d(ours.broods, theirs.broods, return_indices=True)
        same = (ours.rows_seen[mine] == theirs.rows_seen[other]) & (ours.first_age == theirs.first_age)
        values = ours.values[:, mine[same]]
        values[:-1] = values[:-1].round()
        return Agreement(broods[same], values, theirs.values[:, other[same]])

    @property
    def deaths_apart(self) -> Array:
        """Ours less theirs in total mortality, by brood, age row and fishery."""
        return self.ours[3] - self.theirs[3]

    @property
    def sums(self) -> Array:
        """Σ|difference| and Σ theirs: of incidental mortality, then of AEQ total mortality. They add over stocks."""
        incidental = np.abs(self.deaths_apart).sum(), (self.theirs[3] - self.theirs[2]).sum()
        return np.array([incidental, (np.abs(self.ours[1] - self.theirs[1]).sum(), self.theirs[1].sum())])

    @property
    def cohorts_apart(self) -> Array:
        """The relative error of each first-row cohort that is large enough to compare."""
        ours, theirs = (values[-1, :, 0].max(axis=-1) for values in (self.ours, self.theirs))
        return np.abs(ratio(ours, theirs) - 1)[theirs >= LEAST_COHORT]


def measures(agreements: list[Agreement]) -> tuple[float, float, float]:
    """The error in incidental mortality, in AEQ total mortality, and that 95% of the cohorts are within."""
    sums = np.sum([each.sums for each in agreements], axis=0)
    incidental, aeq = ratio(sums[:, 0], sums[:, 1], np.nan)
    cohorts = np.concatenate([each.cohorts_apart for each in agreements])
    return incidental, aeq, float(np.percentile(cohorts, 95)) if cohorts.size else np.nan
