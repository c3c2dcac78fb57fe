"""What the user should know before relying on the model's results, in the order of the steps."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.methods.model.fitting import LARGEST_EV, SMALL_EV
from chinook_engine.methods.model.production import broodstock_needed
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.model.inputs import Inputs
from chinook_engine.tools.model.intervals import LEFT_OUT, Intervals
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.regime import NEEDS
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.arrays import Array, any_along
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model import AGES, EARLY_BROODS, INDICES
from chinook_engine.values.years import format_years

_STAGE_2 = {
    "calibration.last_catch_year": "the last year with catches",
    "calibration.averaged_years": "the number of years to average",
    "calibration.averages": "the years averaged by fishery",
}
_FITTING = {
    "calibration.tolerance": "the tolerance",
    "calibration.damping": "the damping exponent",
    "calibration.most_iterations": "the most iterations",
    "calibration.accept_unsettled": "accepting no convergence",
    "calibration.tune_maturation": "tuning maturation",
    "calibration.apply": "the choice to calibrate",
    "calibration.recent_broods": "the broods averaged",
    "calibration.two_stages": "the choice of stages",
    "rules.first_cohorts": "the rule for the first cohorts",
}


def _stocks(inputs: Inputs, chosen: Array) -> str:
    return listing((inputs.base.stocks[s] for s in np.flatnonzero(chosen)), 41)


def _inputs(inputs: Inputs) -> Iterator[Message]:
    recipe, outside = inputs.recipe, dict[str, set[int]]()
    for grid in inputs.grids():
        yield from grid.messages
        outside |= grid.outside
    if outside:
        spans = {name: format_years(years) for name, years in outside.items()}
        parts = (
            f"{span} of {listing((n for n in spans if spans[n] == span), 20)}" for span in dict.fromkeys(spans.values())
        )
        yield note(f"Not used, because they are outside the model's years: {'; '.join(parts)}.", "last_year")
    for section in ("enhancement", "non_retention", "evs"):
        if not getattr(recipe, section).file:
            yield from unused(recipe, "there is no file to count in", {f"{section}.count": "the count"})
    if not (recipe.uncertainty.apply or recipe.what_if.mdl_recipes):
        why = "there are no intervals, and no what-if on an MDL recipe"
        yield from unused(recipe, why, {"base_calibration": "the Base Calibration recipe"}, minor=True)


def _biology(inputs: Inputs) -> Iterator[Message]:
    biology, recipe = inputs.biology, inputs.recipe
    has_rate = any_along(~np.isnan(biology.yearly_maturation[..., :-1]), -1)
    if (ends := has_rate.any(axis=1) & ~has_rate[:, -1]).any():
        yield warning(
            f"The yearly maturation rates of {_stocks(inputs, ends)} end before the model does, so later years go back "
            "to the STK's. To carry them on, give a number of recent years to average.",
            "maturation.recent_years",
        )
    if np.array_equal(biology.yearly_maturation, biology.maturation_grid["maturation"], equal_nan=True):
        why = "no stock's yearly rates end early"
        yield from unused(recipe, why, {"maturation.recent_years": "the recent years to average"}, minor=True)
    stocks, by_year = inputs.base.stocks, biology.dam_grid["survival"]
    typed = (stocks.get(row.stock) for row in recipe.stocks.edits if row.dam_survival is not None)
    hidden = (stocks[s] for s in typed if s is not None and inputs.base.stock_grid["dam_survival"][s] not in by_year[s])
    yield from unmatched("the base dam survival of", hidden, "every year has its own", "stocks.edits")
    production = biology.production
    if not ((production.smolts > 0) & ~production.hatchery).any():
        why = "no natural stock is enhanced"
        yield from unused(recipe, why, {"enhancement.density_dependence": "density dependence"}, minor=True)
    if (cut := (production.smolts < 0).any(axis=0) & ~production.hatchery).any():
        text = f"Not used, because a natural stock has no smolts to cut: the changes below 0 of {_stocks(inputs, cut)}."
        yield warning(text, "enhancement.edits")


def _regime(inputs: Inputs) -> Iterator[Message]:
    regime, recipe = inputs.regime, inputs.recipe
    methods, released = regime.non_retention_grid["method"], regime.non_retention_grid["method"].astype(bool)
    released &= methods != "none"
    idle = (
        f"{row.fishery} {row.year}"
        for row in recipe.incidental.edits
        if row.legal is not None and (cells := regime.incidental_grid.cells(row)) and not released[cells].any()
    )
    yield from unmatched("the legal release mortality of", idle, "there is no non-retention then", "incidental.edits")
    spare = (
        f"{specs_of(row)[name].label.lower()} of {row.fishery} {row.year}"
        for row in recipe.non_retention.edits
        if (cells := regime.non_retention_grid.cells(row))
        for name in given(row, ("fishery", "year", "method", "through"))
        if not any(name in NEEDS.get(method, ()) for method in methods[cells])
    )
    yield from unmatched("the", spare, "that year's method does not take it", "non_retention.edits")


def _calibrating(inputs: Inputs) -> Iterator[Message]:
    recipe, returns, stage = inputs.recipe, inputs.returns, inputs.second_stage
    if not returns.calibrates:
        why = "there are no runs to calibrate to" if returns.observations is None else "calibration is off"
        yield note(f"This is a projection from the EVs given, because {why}.", "runs.file")
        yield from unused(recipe, why, _FITTING | _STAGE_2, minor=True)
        if recipe.calibration.flat_start:
            yield warning("Nothing is calibrated, and the start is flat, so every EV is 1.", "calibration.flat_start")
        return
    if not returns.is_fitted.all():
        yield warning(f"{_stocks(inputs, ~returns.is_fitted)}: no runs, so the starting EVs are kept.", "runs.file")
    if recipe.calibration.flat_start and returns.is_fitted.all():
        starts = {"evs.file": "the EVO file", "evs.table": "the EV table", "evs.edits": "the typed EVs"}
        yield from unused(recipe, "the start is flat", starts, minor=True)
    if not (recipe.evs.file or recipe.evs.table or recipe.evs.edits):
        yield from unused(
            recipe, "without EVs every start is flat", {"calibration.flat_start": "that choice"}, minor=True
        )
    seen, asks_tuning = returns.observations, returns.kind_grid["tune"] != "none"
    if seen and (totals := returns.has_runs & ~seen.aged.any(axis=(0, 2))).any():
        text = (
            f"{_stocks(inputs, totals)}: only totals are given, so neighbouring broods trade off and single EVs mean "
            "little."
        )
        yield note(text, "runs.file")
    if asks_tuning.any() and not recipe.calibration.tune_maturation:
        text = f"Maturation is not tuned for {_stocks(inputs, asks_tuning)}, because tuning is off."
        yield warning(text, "calibration.tune_maturation")
    elif recipe.calibration.tune_maturation:
        tuned = asks_tuning & seen.aged.any(axis=(0, 2)) if seen else asks_tuning
        text = f"Maturation is tuned for {_stocks(inputs, tuned) or 'no stock, since none with aged runs asks for it'}."
        yield warning(f"{text} That method has not been compared with legacy output.", "calibration.tune_maturation")
    if recipe.calibration.tolerance >= 0.01:
        yield note(
            f"At a tolerance of {recipe.calibration.tolerance:g}, the result depends on the starting EVs. "
            "Broods are fitted; calendar years and ages are not.",
            "calibration.tolerance",
        )
    if stage:
        later = format_years(range(stage.last_catch_year + 1, inputs.source.years[-1] + 1))
        yield note(
            f"In {later}, stage 2 replaces FP by the recent mean of RT × FP, and any ceiling acts only in the "
            "projection.",
            "calibration.two_stages",
        )
    else:
        why = "there is one stage"
        if recipe.calibration.two_stages:
            why = (
                "no ceiling is forced" if inputs.regime.last_catch_year is None else "no year follows the last catches"
            )
            yield note(f"There is no second stage, because {why}.", "calibration.two_stages")
        yield from unused(recipe, why, _STAGE_2, minor=True)


def _gaps(model: Model, setting: str) -> Iterator[Message]:
    """Unlike the latest broods, an earlier one without runs is seldom meant to take the mean."""
    for fit in list(model.solution.fits.values())[-1:]:
        fitted = np.isfinite(fit.ratios[:, EARLY_BROODS:])
        gaps = ~fitted & np.logical_or.accumulate(fitted[:, ::-1], axis=1)[:, ::-1]
        years = np.array(model.years)
        if cases := [f"{model.base.stocks[s]} ({format_years(years[row])})" for s, row in enumerate(gaps) if row.any()]:
            text = f"These broods have no runs, so the mean of the fitted EVs replaces their own: {listing(cases)}."
            yield warning(model.label + text, setting)


def _fit(model: Model) -> Iterator[Message]:
    if model.unsettled:
        yield warning(f"NOT CONVERGED. {model.unsettled}", "calibration.accept_unsettled")
    elif model.solution.fits:
        why = "the calibration converged"
        tuning = {name: _FITTING[name] for name in ("calibration.accept_unsettled", "calibration.most_iterations")}
        yield from unused(model.recipe, why, tuning, minor=True)
    for fit in list(model.solution.fits.values())[-1:]:
        if model.recipe.calibration.recent_broods > (
            most := np.isfinite(fit.ratios[:, EARLY_BROODS:]).sum(axis=1).max()
        ):
            why, name = f"no stock has more than {most} fitted EVs", "calibration.recent_broods"
            yield from unused(model.recipe, why, {name: _FITTING[name]}, minor=True)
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
        if cells := int((made > 1e-6).sum()):
            y, s, a = np.unravel_index(made.argmax(), made.shape)
            yield warning(
                f"Deaths {where} exceed the fish in {counted(cells, 'cell')}, by {made.sum():,.0f} fish in all "
                "and most "
                f"for {setup.stocks[s]} at age {AGES[a]} in {setup.years[y]} ({made.max():,.0f}). As in the legacy "
                "program, the catch stands. The ledger shows these fish as made from nothing.",
                "ceilings.edits",
            )
    missed = setup.ceilings.forced & (setup.ceilings.relative > 0) & (outcome.by_fishery[0] == 0)
    if rows := [(setup.fisheries[f], int(setup.years[y])) for y, f in np.argwhere(missed)]:
        cases = listing(f"{fishery} in {year}" for fishery, year in rows)
        yield warning(
            f"A forced ceiling is not met, because the model has no catch to scale: {cases}.", "ceilings.edits", rows
        )
    at, before = model.inputs.problem.terminal_catches, model.solution.terminal_before
    if at and before is not None and (stuck := np.flatnonzero((before == 0) & (at.catch > 0)).tolist()):
        cases = listing(
            f"{setup.stocks[at.stock[i]]} in {setup.fisheries[at.fishery[i]]}, {setup.years[at.year[i]]}" for i in stuck
        )
        yield warning(
            f"NOT CORRECTED: the modelled catch is 0 for {cases}, and no FP can raise it.", "terminal_catch.table"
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


def _what_if(other: Alternative) -> Iterator[Message]:
    if not other.is_asked:
        return
    changed, saved = other.model, other.saved
    yield from (each for grid in changed.inputs.grids() for each in grid.messages)
    if (changed.inputs.returns.is_fitted != saved.inputs.returns.is_fitted).any():
        yield from _gaps(changed, "what_if.runs")
    if changed.unsettled:
        yield warning(f"NOT CONVERGED. {changed.unsettled}", "what_if.runs")
    if other.changes.runs and not changed.inputs.returns.calibrates:
        yield warning("The what-if runs change nothing, because nothing is calibrated.", "what_if.runs")
    elif not other.by_stock.any():
        setting = next(f"what_if.{name}" for name, rows in vars(other.changes).items() if rows)
        yield note("The what-if changes no index. Fishing in a year alters the indices of later years only.", setting)
    steps = [[len(fit.history) for fit in model.solution.fits.values()] for model in (saved, changed)]
    if steps[0] != steps[1] and saved.recipe.calibration.tolerance > 0.005:
        yield warning(
            "The what-if took a different number of iterations, so part of its change is only where each calibration "
            "stopped. Lower the tolerance to 0.001 to remove that.",
            "what_if.runs",
        )
    if other.changes.mdl_recipes:
        yield from (warning(text, "what_if.mdl_recipes") for text in other.rebuilt[2])
        yield note(
            "The what-if keeps the FP as they are, though FPA files are made from MDL files too.", "what_if.mdl_recipes"
        )
    known = {message.text for message in saved.limit_table.checks(list(saved.limits.values()))}
    for message in changed.limit_table.checks(list(changed.limits.values())):
        if message.is_warning and message.text not in known:
            yield warning(f"What if: {message.text}", "what_if.runs")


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
        text = f"{counted(intervals.spread.unsettled, 'resample')} did not converge, and count as they ended."
        yield warning(text, "uncertainty.apply")


def checks(model: Model, other: Alternative, intervals: Intervals) -> Iterator[Message]:
    yield from _inputs(model.inputs)
    yield from _biology(model.inputs)
    yield from _regime(model.inputs)
    model.inputs.returns.observations, model.inputs.returns.start  # noqa: B018 (they add to their grids' messages)
    yield from model.inputs.returns.run_grid.messages + model.inputs.returns.ev_grid.messages
    yield from _calibrating(model.inputs)
    yield from _gaps(model, "runs.edits")
    yield from _fit(model)
    yield from _broodstock(model)
    yield from _fishing(model)
    yield from _indices(model)
    yield from _what_if(other)
    yield from _intervals(intervals)
    if model.recipe.reports.by_stock == "none":
        settings = {"reports.in_adults": "adult equivalents", "reports.stocks": "the list of stocks"}
        yield from unused(model.recipe, "no file by stock is asked for", settings, minor=True)
