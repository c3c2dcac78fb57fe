"""What the user should know before relying on the model's results: of its inputs, and then of what came of them."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.methods.model.fitting import LARGEST_EV, SMALL_EV
from chinook_engine.methods.model.production import broodstock_needed
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.model.input_checks import FITTING, input_checks, stocks_named
from chinook_engine.tools.model.intervals import LEFT_OUT, Intervals
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model import AGES, EARLY_BROODS, INDICES
from chinook_engine.values.years import format_years


def _gaps(model: Model) -> Iterator[Message]:
    """Unlike the latest broods, an earlier one without runs is seldom meant to take the mean."""
    for fit in list(model.solution.fits.values())[-1:]:
        fitted = np.isfinite(fit.ratios[:, EARLY_BROODS:])
        gaps = ~fitted & np.logical_or.accumulate(fitted[:, ::-1], axis=1)[:, ::-1]
        years = np.array(model.years)
        if cases := [f"{model.base.stocks[s]} ({format_years(years[row])})" for s, row in enumerate(gaps) if row.any()]:
            text = f"These broods have no runs, so the mean of the fitted EVs replaces their own: {listing(cases)}."
            yield warning(text, "runs.edits")
        if (idle := model.inputs.returns.is_fitted & ~fitted.any(axis=1)).any():
            text = f"no brood from {years[0]} on has enough runs to be fitted."
            yield warning(f"{stocks_named(model.inputs, idle)}: {text}", "runs.edits")


def _typed_evs(model: Model) -> Iterator[Message]:
    for fit in list(model.solution.fits.values())[-1:]:
        fitted, grid = np.isfinite(fit.ratios), model.inputs.returns.ev_grid
        averaged = ~fitted & fitted.any(axis=1, keepdims=True) & (np.arange(fitted.shape[1]) >= EARLY_BROODS)
        idle = (
            f"{row.stock} {row.brood}"
            for row in model.recipe.evs.edits
            if (cells := grid.cells(row)) and averaged[cells].all()
        )
        yield from unmatched("the EV of", idle, "a brood without runs takes the mean of the fitted EVs", "evs.edits")


def _fit(model: Model) -> Iterator[Message]:
    if model.unsettled:
        yield warning(f"NOT CONVERGED. {model.unsettled}", "calibration.accept_unsettled")
    elif model.solution.fits:
        why = "the calibration converged"
        tuning = {name: FITTING[name] for name in ("calibration.accept_unsettled", "calibration.most_iterations")}
        yield from unused(model.recipe, why, tuning, minor=True)
    for fit in list(model.solution.fits.values())[-1:]:
        if model.recipe.calibration.recent_broods > (
            most := np.isfinite(fit.ratios[:, EARLY_BROODS:]).sum(axis=1).max()
        ):
            why, name = f"no stock has more than {counted(most, 'fitted EV')}", "calibration.recent_broods"
            yield from unused(model.recipe, why, {name: FITTING[name]}, minor=True)
        at_bound = (fit.evs <= SMALL_EV) | (fit.evs >= LARGEST_EV)
        stuck = np.argwhere(at_bound & (np.abs(fit.ratios - 1) > model.recipe.calibration.tolerance))
        rows = [(model.base.stocks[s], model.years[0] - EARLY_BROODS + b) for s, b in stuck.tolist()]
        if rows:
            yield warning(
                f"These broods miss their runs, with an EV under {SMALL_EV} or at {LARGEST_EV:g}: "
                f"{listing(f'{stock} {brood}' for stock, brood in rows)}. Check their runs.",
                "runs.edits",
                rows,
            )


def _broodstock(model: Model) -> Iterator[Message]:
    p, spawners = model.outcome.setup.production, model.outcome.run.spawners[..., 1:].sum(axis=-1)
    spare = np.where(p.hatchery, np.maximum(spawners - p.optimum, 0), p.broodstock_share * spawners)
    if (short := np.maximum(broodstock_needed(p) - spare, 0)).any():
        y, s = np.unravel_index(short.argmax(), short.shape)
        yield note(
            f"Too few spawners can be taken for the extra smolts of {counted(int(np.count_nonzero(short)), 'brood')}. "
            f"The largest lack is {short.max():,.0f}, of {model.base.stocks[s]} in {model.years[y]}.",
            "enhancement.edits",
        )


def _fishing(model: Model) -> Iterator[Message]:
    outcome, setup = model.outcome, model.outcome.setup
    for where, made in zip(("at sea", "in the terminal run"), outcome.from_nothing, strict=True):
        if cases := int((made > 1e-6).sum()):
            y, s, a = np.unravel_index(made.argmax(), made.shape)
            yield warning(
                f"Deaths {where} exceed the fish of a stock, age and year in {counted(cases, 'case')}, by "
                f"{made.sum():,.0f} in all. The largest is {setup.stocks[s]} at age {AGES[a]} in {setup.years[y]} "
                f"({made.max():,.0f}). As in the legacy program, the catch stands; the ledger shows these fish as made "
                "from nothing.",
                "ceilings.edits",
            )
    is_unscaled = (setup.ceilings.forced & (outcome.by_fishery[0] == 0)) | (outcome.run.target == 0)
    missed = is_unscaled & (setup.ceilings.relative > 0)
    if rows := [(setup.fisheries[f], int(setup.years[y])) for y, f in np.argwhere(missed)]:
        named = listing(f"{fishery} in {year}" for fishery, year in rows)
        yield warning(
            f"Nothing is landed under a ceiling, because the model has no catch to scale: {named}.",
            "ceilings.edits",
            rows,
        )
    at, before = model.inputs.problem.terminal_catches, model.solution.terminal_before
    if at and before is not None and (stuck := np.flatnonzero((before == 0) & (at.catch > 0)).tolist()):
        named = listing(
            f"{setup.stocks[at.stock[i]]} in {setup.fisheries[at.fishery[i]]}, {setup.years[at.year[i]]}" for i in stuck
        )
        yield warning(
            f"NOT CORRECTED: the modelled catch is 0 for {named}, and no FP can raise it.", "terminal_catch.table"
        )
    stage = model.inputs.second_stage
    if at and stage and (late := setup.years[at.year][setup.years[at.year] > stage.last_catch_year]).size:
        text = f"Stage 2 sets the FP of {format_years(late)}, so the terminal catches of those years are not matched."
        yield warning(text, "terminal_catch.table")


def _indices(model: Model) -> Iterator[Message]:
    for name in INDICES:
        if name not in model.index_fisheries:
            yield warning(f"There is no {name} index: name its troll fishery.", f"indices.{name.lower()}")
    for name, index in zip(model.index_fisheries, model.outcome.index.T, strict=True):
        if np.isnan(index).any():
            yield warning(f"There is no {name} index: its fishery has no fish in the base years.", "indices.others")
    yield from model.limit_table.checks(list(model.limits.values()))


def _unscaled(model: Model) -> Iterator[Message]:
    """Small fisheries often keep their base rates. One that has a catch limit has more likely lost its FPA file."""
    setup = model.inputs.problem.setup
    limited = {limit.fishery for limit in model.limits.values() if limit.fish is not None}
    names = listing(
        setup.fisheries[f]
        for index, f in model.index_fisheries.items()
        if index in limited and (setup.fp[..., f] == 1).all() and np.isnan(setup.ceilings.relative[:, f]).all()
    )
    if names:
        yield warning(
            f"There is no FP and no ceiling for {names}, so the limits assume base-period harvest rates there in "
            "every year. Add the FPA file, or the catches.",
            "policy.fpa",
        )


def _of_one_run(model: Model) -> Iterator[Message]:
    yield from input_checks(model.inputs)
    yield from _gaps(model)
    yield from _typed_evs(model)
    yield from _fit(model)
    yield from _broodstock(model)
    yield from _fishing(model)
    yield from _indices(model)
    yield from _unscaled(model)


def _what_if(other: Alternative) -> Iterator[Message]:
    if not other.is_asked:
        return
    changed, saved = other.model, other.saved
    setting = next(f"what_if.{name}" for name, rows in vars(other.changes).items() if rows)
    known = {message.text for message in _of_one_run(saved)}
    for message in _of_one_run(changed):
        if message.setting.startswith("what_if"):
            yield message
        elif message.is_warning and message.text not in known:
            yield warning(f"In the what-if: {message.text.replace(changed.label, '')}", setting)
    if other.changes.runs and not changed.inputs.returns.calibrates:
        yield warning("The what-if runs change nothing, because nothing is calibrated.", "what_if.runs")
    elif not other.by_stock.any():
        yield note("The what-if changes no index. Fishing in a year alters the indices of later years only.", setting)
    steps = [[len(fit.history) for fit in model.solution.fits.values()] for model in (saved, changed)]
    if steps[0] != steps[1] and saved.recipe.calibration.tolerance > 0.005:
        yield warning(
            "The what-if took a different number of iterations, so part of its change is only where each calibration "
            "stopped. Lower the tolerance to 0.001 to remove that.",
            setting,
        )
    if other.changes.mdl_recipes:
        yield from (warning(text, "what_if.mdl_recipes") for text in other.rebuilt[2])
        yield note(
            "The what-if keeps the FP as they are, though FPA files are made from MDL files too.", "what_if.mdl_recipes"
        )


def _intervals(intervals: Intervals) -> Iterator[Message]:
    recipe = intervals.model.recipe
    if not recipe.uncertainty.apply:
        settings = {f"uncertainty.{name}": f"the {name}" for name in ("resamples", "seed", "level")}
        yield from unused(recipe, "no intervals are asked for", settings, minor=True)
        return
    yield note(LEFT_OUT, "uncertainty.apply")
    if narrow := intervals.origin.resampler.too_narrow:
        text = f"{listing(narrow, 41)}: no MDL recipe is at hand, so any weighting of broods is unknown."
        yield warning(f"{text} The intervals may be too narrow.", "uncertainty.apply")
    if intervals.is_worked_out and intervals.spread.unsettled:
        text = f"{counted(intervals.spread.unsettled, 'resample')} did not converge. Each counts as it ended."
        yield warning(text, "uncertainty.apply")


def checks(model: Model, other: Alternative, intervals: Intervals) -> Iterator[Message]:
    yield from _of_one_run(model)
    yield from _what_if(other)
    yield from _intervals(intervals)
    if not model.reported_stocks:
        settings = {"reports.in_adults": "adult equivalents", "reports.stocks": "the list of stocks"}
        yield from unused(model.recipe, "no file by stock is asked for", settings, minor=True)
