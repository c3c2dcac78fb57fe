"""Fit one fishery's PNV and non-retention, year by year, to the incidental deaths in by-brood HRJ files.

The files give every cohort, so no cohort analysis is needed. The loss shrugs off the odd cell that no regulation
explains, and the penalties favour a PNV that changes in few years, and no non-retention.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.methods.era import Season, rules_of
from chinook_engine.values.arrays import AGE, ROWS, Array, ByAge, Years, ratio
from chinook_engine.values.regulations import EraRules

LEGAL, SUBLEGAL, COLUMNS = ROWS, ROWS + 1, ROWS + 2
"""What is fitted has a row for each year: four PNV, legal non-retention, and one kind of sublegal non-retention."""
HIGHEST_PNV = 0.995
STEPS, PLAIN_STEPS = 10, 4
"""Of Gauss-Newton. The first few take a squared loss and weak penalties, to find the right valley."""
_ROUNDING, _SHARE, _OUTLIER = 0.12, 0.01, 3.0
"""A cell's variance from rounding to whole fish, its relative error, and the residual past which it counts for less."""
_SMALL, _DAMPING, _MOST_GUESSES = 0.02, 0.7, 12
_PNV_STEP = np.array([200.0, 200, 300, 300])


@dataclass(frozen=True, eq=False)
class Pools:
    """The broods of every stock that were landed in one fishery. Arrays run over brood and age row."""

    stock: Array
    year: Array
    """Counted from the regulations' first."""
    seen: ByAge
    catch: ByAge
    abundance: ByAge
    deaths: ByAge


@dataclass(frozen=True, eq=False)
class Problem:
    pools: Pools
    start: EraRules
    """By year, for this fishery alone."""
    closed: Array
    free: Array
    """By year: whether it is fitted or keeps its start."""
    reported: bool
    """Sublegal non-retention comes from reported encounters, not a ratio."""
    constant_pnv: bool

    @property
    def _sublegal(self) -> str:
        return "cnr_sublegal_reported" if self.reported else "cnr_sublegal_ratio"

    @cached_property
    def first(self) -> Array:
        rules = self.start
        return np.column_stack([rules.pnv[..., 0], rules.cnr_legal[:, 0], getattr(rules, self._sublegal)[:, 0]])

    def rules(self, values: Array) -> EraRules:
        pnv = values[:, :ROWS, None]
        legal, sublegal = (np.broadcast_to(values[:, None, [column]], pnv.shape) for column in (LEGAL, SUBLEGAL))
        return replace(self.start, pnv=pnv, vulnerable=1 - pnv, cnr_legal=legal, **{self._sublegal: sublegal})

    @cached_property
    def counted(self) -> ByAge:
        """Deaths in a closed year come from effort, which is not known."""
        return self.pools.seen & ~self.closed[self.pools.year]

    @cached_property
    def _same_year(self) -> Years:
        return Years(self.pools.stock[:, None] * len(self.free) + self.pools.year)

    def predict(self, values: Array) -> tuple[ByAge, Array]:
        """Each cell's incidental deaths, and their slopes on the `COLUMNS` of each of its brood's four years."""
        pools = self.pools
        rules = rules_of(pools.year, self.rules(values), 0, "brood", np.zeros(1, dtype=int))
        catch, abundance = pools.catch[..., None], pools.abundance[..., None]
        season = Season(catch, pools.seen, self._same_year, np.ones((len(catch), 1, 1)), rules, "brood")
        rate = season.encounter_rate(abundance)
        retention = season.retention(abundance, rate)
        deaths = retention + season.non_retention(abundance, retention)

        per_landed = ratio(self._same_year.totals(catch), self._same_year.totals(retention))
        raised = 1 + rules.cnr_sublegal_ratio + rules.cnr_sublegal_reported * per_landed
        shakers_per_pnv = rate * abundance * (rules.release_mortality + rules.dropoff) * raised
        pool_share = ratio(abundance, (abundance * rules.vulnerable).sum(axis=AGE, keepdims=True))
        own, rows = np.eye(ROWS), np.arange(ROWS)
        slopes = np.zeros((len(catch), ROWS, 3, ROWS))
        slopes[:, :, 0] = shakers_per_pnv * (own + rules.pnv * pool_share.swapaxes(1, 2))
        slopes[:, rows, 1, rows] = pools.catch
        slopes[:, rows, 2, rows] = (retention * per_landed if self.reported else retention)[..., 0]
        return deaths[..., 0], slopes.reshape(len(catch), ROWS, -1)

    @cached_property
    def places(self) -> Array:
        """By brood: where in the flattened values each slope belongs."""
        columns = np.array([np.arange(ROWS), np.full(ROWS, LEGAL), np.full(ROWS, SUBLEGAL)])
        return (self.pools.year[:, None] * COLUMNS + columns).reshape(len(self.pools.year), -1)

    @cached_property
    def unknowns(self) -> Array:
        """A number for each value, shared by those that move together. −1 for a PNV of 1, and what no catch speaks
        of."""
        landed = np.bincount(self.pools.year.ravel(), (self.pools.catch * self.counted).ravel(), len(self.free)) > 0
        moves = np.column_stack([self.first[:, :ROWS] < 1, landed, landed]) & self.free[:, None]
        names = np.arange(moves.size).reshape(moves.shape)
        if self.constant_pnv:
            names[:, :ROWS] = np.arange(ROWS)
        return np.where(moves, names, -1)

    def error(self, values: Array) -> float:
        """The sum of the cells' absolute errors, in whole fish as the files have them."""
        return float(np.abs(self.predict(values)[0].round() - self.pools.deaths)[self.pools.seen].sum())


def _data_terms(problem: Problem, values: Array, *, plain: bool) -> tuple[Array, Array]:
    """The loss's curvature and downhill slope. It is Σ 4.5·ln(1 + (z/3)²), as reweighted squares."""
    real, places = problem.pools.deaths, problem.places
    predicted, slopes = problem.predict(values)
    variance = _ROUNDING + (_SHARE * real) ** 2
    if plain:
        weight = problem.counted / (variance + 0.1 * np.abs(real) + (0.1 * real) ** 2)
    else:
        weight = problem.counted / (variance + (real - predicted) ** 2 / _OUTLIER**2)
    weighted = (slopes * weight[..., None]).swapaxes(1, 2)
    pairs = places[:, :, None] * values.size + places[:, None]
    curvature = np.bincount(pairs.ravel(), (weighted @ slopes).ravel(), values.size**2).reshape(values.size, -1)
    return curvature, np.bincount(places.ravel(), (weighted @ (real - predicted)[..., None]).ravel(), values.size)


def _penalty_terms(problem: Problem, values: Array, *, plain: bool) -> tuple[Array, Array]:
    """Likewise for λ·g(PNV − last year's) + μ·g(non-retention) + ½(value − start)², g(x) = 0.02·ln(1 + |x|/0.02)."""
    strength, least = (0.1, _SMALL) if plain else (1, 1e-4)

    def slope_of_g(x: Array) -> Array:
        return strength * _SMALL / (_SMALL + np.abs(x))

    change = np.diff(values[:, :ROWS], axis=0)
    fixed = problem.first[:, :ROWS] >= 1
    tie = _PNV_STEP * slope_of_g(change) / np.maximum(np.abs(change), least) * ~(fixed[1:] | fixed[:-1])
    curvature, downhill = np.eye(values.size), problem.first - values
    place = np.arange(values.size).reshape(values.shape)[:, :ROWS]
    for one, other in ((place[1:], place[:-1]), (place[:-1], place[1:])):
        curvature[one, one] += tie
        curvature[one, other] -= tie
    downhill[1:, :ROWS] -= tie * change
    downhill[:-1, :ROWS] += tie * change
    downhill[:, ROWS:] -= np.array([300, 300 if problem.reported else 100]) * slope_of_g(values[:, ROWS:])
    return curvature, downhill.ravel()


def _solve_banded(matrix: Array, right: Array, chosen: Array, reach: int) -> Array:
    """For the `chosen` rows and columns. A brood ties only four years together, so the matrix is a narrow band.

    A general solver would wake a pool of threads, which on a busy machine makes the fit thirty times slower.
    """
    from scipy.linalg import solveh_banded

    below = np.minimum(np.add.outer(np.arange(min(reach + 1, len(chosen))), np.arange(len(chosen))), len(chosen) - 1)
    return (
        solveh_banded(matrix[chosen[below], chosen], right[chosen], lower=True)
        if len(chosen) > 1
        else right[chosen] / matrix[chosen, chosen]
    )


def _lowest_not_negative(curvature: Array, downhill: Array, now: Array) -> Array:
    """The lowest point of a quadratic at or above 0. Which values stay at 0 is first guessed from where they are
    `now`."""
    pull, free = np.einsum("ij,j", curvature, now) + downhill, (now > 0) | (downhill > 0)
    reach = int((np.arange(len(now)) - (curvature != 0).argmax(axis=1)).max())
    for _ in range(_MOST_GUESSES):
        lowest = np.zeros(len(now))
        lowest[free] = _solve_banded(curvature, pull, np.flatnonzero(free), reach)
        guess, free = free, np.where(free, lowest > 0, pull > np.einsum("ij,j", curvature, lowest))
        if (guess == free).all():
            break
    return np.maximum(lowest, 0)


def fit_regulations(problem: Problem) -> Array:
    """By year, the `COLUMNS`."""
    values, moves = problem.first.copy(), problem.unknowns >= 0
    if not (moves.any() and len(problem.pools.catch)):
        return values
    _, which, sharing = np.unique(problem.unknowns[moves], return_inverse=True, return_counts=True)
    order, starts = np.flatnonzero(moves)[np.argsort(which, kind="stable")], np.cumsum(sharing) - sharing

    def by_unknown(by_value: Array) -> Array:
        return by_value[order] if len(order) == len(starts) else np.add.reduceat(by_value[order], starts)

    highest = np.array([*[HIGHEST_PNV] * ROWS, np.inf, np.inf])
    values[moves] = (by_unknown(values.ravel()) / sharing)[which]
    for step in range(STEPS):
        plain, now = step < PLAIN_STEPS, by_unknown(values.ravel()) / sharing
        data, penalty = _data_terms(problem, values, plain=plain), _penalty_terms(problem, values, plain=plain)
        curvature, downhill = by_unknown(by_unknown(data[0] + penalty[0]).T), by_unknown(data[1] + penalty[1])
        change = _lowest_not_negative(curvature, downhill, now) - now
        values[moves] = (now + change * (_DAMPING if step < PLAIN_STEPS - 1 else 1))[which]
        values = np.where(moves, np.minimum(values, highest), values)
    noise = np.array([*[0] * ROWS, 0.003, 0.003 if problem.reported else 0.03])
    return np.where(moves & (values < noise), 0, values)
