"""Find the EVs with which the model returns the observed runs (TCCHINOOK (14)-1, eq. 3.1 to 3.4)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chinook_engine.methods.model.yearly import Run, Yearly, batch_of
from chinook_engine.values.arrays import ROWS, Array, mean_where, ratio
from chinook_engine.values.model import EARLY_BROODS, Fitting, Observations, Setup

SMALL_EV, LARGEST_EV = 0.01, 100.0
_SMALLEST_EV = 1e-12
_LARGEST_RATIO = 1e4


@dataclass(frozen=True)
class Miss:
    """The brood that is furthest from its observations: by how much, as a share of the modelled fish."""

    size: float
    stock: int
    brood: int


@dataclass(frozen=True, eq=False)
class Fit:
    evs: Array
    """[..., s, b]"""
    maturation: Array
    run: Run
    ratios: Array
    """[..., s, b]: observed over modelled, and NaN for a brood that was not fitted."""
    settled: Array
    """[...]"""
    history: tuple[Miss, ...]
    """The worst miss before each step, and after the last."""


def by_brood(values: Array) -> Array:
    """[..., y, s, a] summed into [..., s, b]."""
    years, stocks = values.shape[-3:-1]
    totals = np.zeros((*values.shape[:-3], stocks, years + EARLY_BROODS))
    for row in range(ROWS):
        totals[..., ROWS - 1 - row : ROWS - 1 - row + years] += values[..., row].swapaxes(-1, -2)
    return totals


def as_observed(run: Run, seen: Observations) -> Array:
    """The model's fish in the observations' terms, by [..., y, s, a]."""
    fish = np.where(seen.is_escapement[seen.leader, None], run.spawners, run.true_terminal)
    for member in np.flatnonzero(seen.leader != np.arange(len(seen.leader))):
        fish[..., seen.leader[member], :] += fish[..., member, :]
    return fish * seen.counted


def unaged_cells(seen: Observations) -> Array:
    return (seen.unaged > 0)[..., None] & seen.counted & (seen.aged == 0)


def observed_cells(seen: Observations) -> Array:
    return ((seen.aged > 0) & seen.counted) | unaged_cells(seen)


def with_totals_split(seen: Observations, modelled: Array) -> Array:
    """The observations by age. A total is split as the model has it, or evenly if the model has no fish."""
    shares = unaged_cells(seen) * (modelled + 1e-100)
    return seen.aged * seen.counted + seen.unaged[..., None] * ratio(shares, shares.sum(axis=-1, keepdims=True))


def fitted_broods(seen: Observations, fitting: Fitting) -> Array:
    """[s, b]. A brood that is still returning needs the stock's least number of ages."""
    cells = observed_cells(seen)
    ages = by_brood(cells.astype(float))
    last_seen = (cells.any(axis=-1) * np.arange(len(cells))[:, None]).max(axis=0)
    broods = np.arange(ages.shape[-1])
    is_complete = broods <= last_seen[:, None]
    fitted = (ages > 0) & (is_complete | (ages >= seen.least_ages[:, None]))
    return (fitted & (fitting.first_cohorts | (broods >= EARLY_BROODS)))[seen.leader]


def with_others_averaged(evs: Array, fitted: Array, recent: int) -> Array:
    """Broods without observations take the mean of the latest fitted EVs. A stock with none keeps its own."""
    has_ev = np.arange(evs.shape[-1]) >= EARLY_BROODS
    usable = fitted & has_ev & (evs > SMALL_EV)
    if recent:
        usable &= np.cumsum(usable[..., ::-1], axis=-1)[..., ::-1] <= recent
    mean = mean_where(evs, usable, axis=-1, otherwise=1.0)
    return np.where(has_ev & ~fitted & fitted.any(axis=-1, keepdims=True), mean[..., None], evs)


def _age_ratios(seen: Observations, modelled: Array, ratios: Array) -> Array:
    """[..., s, a]: the mean of observed over modelled at each tuned age, once each brood's own ratio is taken out."""
    years = len(seen.aged)
    of_brood = np.stack([ratios[..., ROWS - 1 - row :][..., :years] for row in range(ROWS)], axis=-1).swapaxes(-2, -3)
    expected = modelled * of_brood
    usable = (seen.aged > 0) & (expected > 0) & seen.tuned
    return mean_where(ratio(seen.aged, expected), usable, axis=-3, otherwise=1.0)[..., seen.leader, :]


def fit_evs(
    setup: Setup, seen: Observations, start: Array, fitting: Fitting, watch: Callable[[int, Miss], None]
) -> Fit:
    """Each member of a batch stops on its own, and so ends as it would alone.

    The report's step, EV · r, diverges under forced ceilings. Damping it leaves the answer unchanged.
    """
    model, maturation = Yearly(setup), setup.maturation
    cells, fitted = observed_cells(seen), fitted_broods(seen, fitting)
    least = np.where(np.arange(fitted.shape[-1]) < EARLY_BROODS, SMALL_EV, _SMALLEST_EV)
    evs = np.broadcast_to(start, (*np.broadcast_shapes(batch_of(setup), start.shape[:-2]), *fitted.shape))
    shares_with = np.where(fitted.any(axis=-1), seen.leader, np.arange(len(fitted)))
    evs = np.where(fitted, np.clip(evs, least, LARGEST_EV), evs)[..., shares_with, :]
    evs = with_others_averaged(evs, fitted, fitting.recent_broods)
    history: list[Miss] = []
    while True:
        run = model.run(evs, maturation)
        modelled = as_observed(run, seen) * cells
        ratios = ratio(by_brood(with_totals_split(seen, modelled)), by_brood(modelled), _LARGEST_RATIO)
        ratios = np.where(fitted, np.minimum(ratios, _LARGEST_RATIO)[..., seen.leader, :], 1.0)
        stepped = np.where(fitted, np.clip(evs * ratios**fitting.damping, least, LARGEST_EV), evs)
        is_free = (np.minimum(evs, stepped) > SMALL_EV) & (np.minimum(evs, stepped) < LARGEST_EV)
        misses = np.abs(ratios - 1) * is_free
        settled = misses.max(axis=(-1, -2)) < fitting.tolerance
        tuned = maturation
        if seen.tuned.any():
            by_age = _age_ratios(seen, modelled, ratios)
            by_age = np.where(np.abs(by_age - 1) > fitting.tolerance, by_age**fitting.damping, 1.0)
            tuned = np.minimum(maturation * by_age[..., None, :, :], 1)
            settled &= (tuned == maturation).all(axis=(-1, -2, -3))
        *_, stock, brood = np.unravel_index(misses.argmax(), misses.shape)
        history.append(Miss(float(misses.max()), int(stock), setup.broods[brood]))
        watch(len(history) - 1, history[-1])
        if settled.all() or len(history) > fitting.most_iterations:
            return Fit(evs, maturation, run, np.where(fitted, ratios, np.nan), settled, tuple(history))
        evs = np.where(settled[..., None, None], evs, with_others_averaged(stepped, fitted, fitting.recent_broods))
        maturation = tuned
