"""A fishery's total abundance when some strata have no recoveries (TCCHINOOK (09)-2, 6.3.1.2 and appendix 5).

Arrays are `[..., year, stratum]`. `usable` marks the abundances that are known, and `reference` the years whose strata
are all known and well fished.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import Array, ratio

Estimator = Callable[[Array, Array, Array], Array]


def stratum_shares(abundance: Array, reference: Array) -> Array:
    summed = (abundance * reference[..., None]).sum(axis=-2, keepdims=True)
    return ratio(summed, summed.sum(axis=-1, keepdims=True))


def by_average_proportion(abundance: Array, usable: Array, reference: Array) -> Array:
    """Eq. 6.13: the known strata over their usual share. 0 in a year with none."""
    known = (abundance * usable).sum(axis=-1)
    share = (stratum_shares(abundance, reference) * usable).sum(axis=-1)
    return np.where(usable.all(axis=-1), known, ratio(known, share))


def by_least_squares(abundance: Array, usable: Array, reference: Array) -> Array:
    """Fit log abundance = year + stratum to the known cells, and fill the rest from the fit."""
    known = usable.astype(float)
    logs = np.log(np.where(usable, abundance, 1))
    weights = ratio(known, known.sum(axis=-1, keepdims=True))
    # With the year effects substituted out, the normal equations are stratum by stratum.
    normal = np.eye(known.shape[-1]) * known.sum(axis=-2)[..., None] - known.swapaxes(-1, -2) @ weights
    within_year = (logs - (weights * logs).sum(axis=-1, keepdims=True)) * known
    stratum = (np.linalg.pinv(normal, rcond=1e-10, hermitian=True) @ within_year.sum(axis=-2)[..., None]).swapaxes(
        -1, -2
    )
    year = (weights * (logs - stratum)).sum(axis=-1, keepdims=True)
    return np.where(usable, abundance, np.exp(year + stratum)).sum(axis=-1) * usable.any(axis=-1)


@dataclass(frozen=True)
class CorrectionError:
    """How far the index moves when one known stratum is hidden and estimated."""

    cases: int
    mean: float
    variance: float
    relative: float

    @property
    def confidence(self) -> tuple[float, float]:
        reach = 1.96 * (self.variance / self.cases) ** 0.5
        return self.mean - reach, self.mean + reach

    @property
    def prediction(self) -> tuple[float, float]:
        reach = 1.96 * (self.variance * (1 + 1 / self.cases)) ** 0.5
        return self.mean - reach, self.mean + reach


def bootstrap_correction(
    index: Array,
    abundance: Array,
    usable: Array,
    reference: Array,
    is_base: Array,
    estimate: Estimator,
    count: int,
    rng: "np.random.Generator",  # quoted, so that only a bootstrap loads numpy.random
) -> CorrectionError | None:
    """Each complete year outside the base period has a 20% chance of losing one stratum. None if no year can."""
    years, strata = abundance.shape
    hit = (rng.random((count, years)) < 0.2) & usable.all(axis=-1) & ~is_base & (strata > 1)
    hit &= (reference & ~hit).any(axis=-1, keepdims=True)
    if hit.sum() < 2:
        return None
    hidden = hit[..., None] & (rng.integers(strata, size=(count, years, 1)) == np.arange(strata))
    relative = ratio(abundance.sum(axis=-1), estimate(abundance, usable & ~hidden, reference & ~hit)) - 1
    errors = (index * relative)[hit]
    return CorrectionError(
        len(errors), float(errors.mean()), float(errors.var(ddof=1)), float(np.abs(relative[hit]).mean())
    )
