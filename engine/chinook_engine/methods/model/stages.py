"""A whole calibration: both stages, the terminal FP adjustment, and the projection ((14)-1, section 3.1.2)."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from chinook_engine.methods.cohort import adult_equivalents
from chinook_engine.methods.model.fitting import Fit, Miss, fit_evs
from chinook_engine.methods.model.yearly import Run, Yearly
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.model import EARLY_BROODS, Problem, SecondStage, Setup, TerminalCatches

T = TypeVar("T")
Watch = Callable[[str, int, Miss], None]
"""Told the stage, the iteration and the worst miss."""


@dataclass(frozen=True, eq=False)
class Solution:
    setup: Setup
    """As the projection ran: with the second stage's FP, and any tuned maturation."""
    evs: Array
    run: Run
    fits: dict[str, Fit]
    """By stage, in order. A projection alone has none."""
    terminal_before: Array | None = None
    """The modelled terminal catches before their FP was adjusted."""

    @property
    def settled(self) -> Array:
        return np.logical_and.reduce(np.broadcast_arrays(True, *(fit.settled for fit in self.fits.values())))


def without_later_ceilings(setup: Setup, last_year: int) -> Setup:
    relative = np.where((setup.years > last_year)[:, None], np.nan, setup.ceilings.relative)
    return replace(setup, ceilings=replace(setup.ceilings, relative=relative))


def with_mean_fp(setup: Setup, rt: Array, stage: SecondStage) -> Array:
    """Eq. 3.5: the years after the last catch are fished as the recent ones were."""
    used = np.flatnonzero(stage.weights.any(axis=-1))
    mean = (setup.fp[..., used, :, :, :] * (rt * stage.weights)[..., used, None, None, :]).sum(axis=-4, keepdims=True)
    replaced = (setup.years > stage.last_catch_year)[:, None] & stage.weights.any(axis=0)
    return np.ascontiguousarray(np.where(replaced[:, None, None, :], mean, setup.fp))


def modelled_catch(setup: Setup, run: Run, at: TerminalCatches) -> Array:
    """The landed catch of each stock, fishery and year, over all ages."""
    catch = 0.0
    for a, terminal in enumerate(setup.terminal[at.stock, :, at.fishery].T):
        fish = np.where(terminal, run.mature[..., at.year, at.stock, a], run.ocean[..., at.year, at.stock, a])
        rate = setup.rates[..., at.stock, a, at.fishery] * setup.fp[..., at.year, at.stock, a, at.fishery]
        catch = catch + fish * rate * (1 - setup.pnv[at.year, a, at.fishery])
    return catch * run.rt[..., at.year, at.fishery]


def _calibrate(problem: Problem, watch: Watch, suffix: str = "") -> Solution:
    setup, seen, stage = problem.setup, problem.observations, problem.second_stage
    evs, fits = problem.start, {}
    if seen is not None:
        fitted = without_later_ceilings(setup, stage.last_catch_year) if stage else setup
        name = f"Stage 1{suffix}"
        fit = fits[name] = fit_evs(fitted, seen, evs, problem.fitting, partial(watch, name))
        if stage:
            fitted = replace(fitted, fp=with_mean_fp(fitted, fit.run.rt, stage), maturation=fit.maturation)
            name = f"Stage 2{suffix}"
            fit = fits[name] = fit_evs(fitted, seen, fit.evs, problem.fitting, partial(watch, name))
        evs, setup = fit.evs, replace(fitted, ceilings=setup.ceilings, maturation=fit.maturation)
        if seen.tuned.any():
            is_tuned = (fit.maturation != problem.setup.maturation).any(axis=-1, keepdims=True)
            setup = replace(setup, aeq=np.where(is_tuned, adult_equivalents(fit.maturation), setup.aeq))
    return Solution(setup, evs, Yearly(setup).run(evs), fits)


def solve(problem: Problem, watch: Watch = lambda *_: None) -> Solution:
    """With terminal catches, a first whole calibration gives `FP · observed / modelled` for the final one."""
    at = problem.terminal_catches
    if at is None:
        return _calibrate(problem, watch)
    first = _calibrate(problem, watch, " before terminal FP")
    before = modelled_catch(first.setup, first.run, at)
    factor = np.ones((*before.shape[:-1], *problem.setup.fp.shape[-4:-2], 1, problem.setup.fp.shape[-1]))
    factor[..., at.year, at.stock, 0, at.fishery] = ratio(at.catch, before, 1.0)
    setup = replace(problem.setup, fp=problem.setup.fp * factor)
    final = _calibrate(replace(problem, setup=setup, start=first.evs), watch)
    return replace(final, fits=first.fits | final.fits, terminal_before=before)


def _first_years(value: T, count: int, *names: str) -> T:
    """A copy with the named arrays, or else all, cut on their first axis."""
    record: Any = value
    return replace(
        record, **{name: getattr(record, name)[:count] for name in names or [f.name for f in fields(record)]}
    )


def cut_at(problem: Problem, year: int, averaged: int = 3) -> Problem:
    """The problem as it stood before the season of `year`: no later year, and no run, forecast or catch from it on.

    That year is fished like the `averaged` years before it. The starting EVs and maturation rates are left as they are.
    """
    setup, seen, at = problem.setup, problem.observations, problem.terminal_catches
    count = year - int(setup.years[0]) + 1
    setup = replace(
        _first_years(without_later_ceilings(setup, year - 1), count, "years", "pnv", "aeq", "dam_survival"),
        fp=setup.fp[..., :count, :, :, :],
        maturation=setup.maturation[..., :count, :, :],
        death_rates=_first_years(setup.death_rates, count),
        non_retention=_first_years(setup.non_retention, count),
        production=_first_years(
            setup.production, count, "smolts", "smolt_survival", "productivity", "broodstock_share"
        ),
    )
    setup, known = replace(setup, ceilings=_first_years(setup.ceilings, count)), setup.years < year
    if seen is not None:
        seen = replace(seen, aged=seen.aged[:count] * known[:, None, None], unaged=seen.unaged[:count] * known[:, None])
    if at is not None:
        kept = at.year < count - 1
        at = TerminalCatches(at.year[kept], at.stock[kept], at.fishery[kept], at.catch[kept]) if kept.any() else None
    recent = known & (setup.years >= year - averaged)
    stage = SecondStage(year - 1, np.outer(recent / recent.sum(), np.ones(len(setup.fisheries))))
    return Problem(setup, problem.start[..., : count + EARLY_BROODS], seen, problem.fitting, stage, at)
