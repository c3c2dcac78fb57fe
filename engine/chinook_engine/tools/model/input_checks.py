"""What the user should know about the model's inputs. None of these checks needs a calibration."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.model.inputs import Inputs
from chinook_engine.tools.model.regime import NEEDS
from chinook_engine.values.arrays import Array, any_along
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years

_STAGE_2 = {
    "calibration.last_catch_year": "the last year with catches",
    "calibration.averaged_years": "the number of years to average",
    "calibration.averages": "the years averaged by fishery",
}
FITTING = {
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


def stocks_named(inputs: Inputs, chosen: Array) -> str:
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
            f"The yearly maturation rates of {stocks_named(inputs, ends)} end before the model does, so later "
            "years go back "
            "to the STK's. To carry them on, give a number of recent years to average.",
            "maturation.recent_years",
        )
    if np.array_equal(biology.yearly_maturation, biology.maturation_grid["maturation"], equal_nan=True):
        why = "no stock's yearly rates end early"
        yield from unused(recipe, why, {"maturation.recent_years": "the recent years to average"}, minor=True)
    stocks, fcs = inputs.base.stocks, inputs.source.fcs
    asked = (stocks.find(code) for code in fcs.from_mat) if fcs else ()
    if lacking := [stocks[s] for s in asked if not has_rate[s].any()]:
        text = f"The FCS file asks for yearly maturation of {listing(lacking, 41)}, but none is given."
        yield warning(f"{text} The STK's rates are used.", "maturation.file")
    by_year = biology.dam_grid["survival"]
    typed = (stocks.get(row.stock) for row in recipe.stocks.edits if row.dam_survival is not None)
    hidden = (stocks[s] for s in typed if s is not None and inputs.base.stock_grid["dam_survival"][s] not in by_year[s])
    yield from unmatched("the base dam survival of", hidden, "every year has its own", "stocks.edits")
    production = biology.production
    if not ((production.smolts > 0) & ~production.hatchery).any():
        why = "no natural stock is enhanced"
        yield from unused(recipe, why, {"enhancement.density_dependence": "density dependence"}, minor=True)
    if (cut := (production.smolts < 0).any(axis=0) & ~production.hatchery).any():
        text = (
            "Not used, because a natural stock has no smolts to cut: "
            f"the changes below 0 of {stocks_named(inputs, cut)}."
        )
        yield warning(text, "enhancement.edits")


def _policy(inputs: Inputs) -> Iterator[Message]:
    grid, stage, years = inputs.scalars.grid, inputs.second_stage, np.array(inputs.source.years)
    is_caught = np.broadcast_to(any_along(inputs.base.rates, 1).T[..., None], grid.shape)
    has_effect = {"there is no base rate to scale": is_caught}
    if stage:
        is_kept = ~any_along(stage.weights, 0)[:, None, None] | (years <= stage.last_catch_year)
        has_effect["stage 2 sets it"] = np.broadcast_to(is_kept, grid.shape)
    for why, where in has_effect.items():
        idle = (
            f"{row.fishery} {row.stock} {row.year}"
            for row in inputs.recipe.policy.edits
            if (cells := grid.cells(row)) and not where[cells].any()
        )
        yield from unmatched("the FP of", idle, why, "policy.edits")
    if at := inputs.scalars.terminal_catches:
        forced = np.unique(at.fishery[inputs.regime.ceilings.forced[at.year, at.fishery]])
        if names := listing(inputs.base.fisheries[f] for f in forced):
            text = f"A forced ceiling rescales the catch of {names}, so the observed catches may not be matched."
            yield warning(text, "terminal_catch.table")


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


def _ceilings(inputs: Inputs) -> Iterator[Message]:
    regime, years = inputs.regime, np.array(inputs.source.years)
    kind, grid = regime.ceiling_grid["kind"], regime.non_retention_grid
    from_rt = (grid["method"] == "rt") & ~np.isnan(regime.ceilings.relative.T)
    idle = (
        f"{row.fishery} {row.year}"
        for row in inputs.recipe.non_retention.edits
        if row.method == "rt" and (cells := grid.cells(row)) and not from_rt[cells].any()
    )
    yield from unmatched("the non-retention of", idle, "the method rt needs a ceiling", "non_retention.edits")
    in_base = np.logical_or.accumulate(kind[:, ::-1] == "base", axis=1)[:, ::-1]
    is_due = (kind == "forced").any(axis=1, keepdims=True) & ~in_base & (years <= (regime.last_catch_year or 0))
    gaps = is_due & ~kind.astype(bool)
    if cases := [f"{inputs.base.fisheries[f]} ({format_years(years[row])})" for f, row in enumerate(gaps) if row.any()]:
        yield warning(
            f"No catch is given for {listing(cases)}, so RT is 1 then. Give the catch, 0 for a closure, or the kind "
            "'none' if that is meant.",
            "ceilings.edits",
        )


def _returns(inputs: Inputs) -> Iterator[Message]:
    returns, recipe = inputs.returns, inputs.recipe
    if (too_young := any_along(returns.observed_ages & ~returns.counted_ages, 1)).any():
        text = (
            f"Not used, because they are under the stock's first age: some runs of {stocks_named(inputs, too_young)}."
        )
        yield warning(text, "runs.kind_edits")
    has_any = returns.has_runs | too_young
    idle = (
        row.stock
        for row in recipe.runs.kind_edits
        if given(row, ("stock", "counted_with"))
        and (cells := returns.kind_grid.cells(row))
        and not has_any[cells].any()
    )
    yield from unmatched("what is counted for", idle, "the stock has no runs of its own", "runs.kind_edits")
    lacks_some = np.isnan(returns.given_start).any(axis=1)
    if (flat := lacks_some & ~returns.is_fitted).any():
        text = f"EVs that are neither fitted nor given are 1: those of {stocks_named(inputs, flat)}."
        yield warning(text, "evs.edits")
    if recipe.evs.file and (lacks_some & returns.is_fitted).any():
        yield note("Broods without a starting EV start from 1.", "evs.edits")


def _calibrating(inputs: Inputs) -> Iterator[Message]:
    recipe, returns, stage = inputs.recipe, inputs.returns, inputs.second_stage
    if not returns.calibrates:
        why = "there are no runs to calibrate to" if returns.observations is None else "calibration is off"
        yield note(f"This is a projection from the EVs given, because {why}.", "runs.file")
        yield from unused(recipe, why, FITTING | _STAGE_2, minor=True)
        if recipe.calibration.flat_start:
            yield warning("Nothing is calibrated, and the start is flat, so every EV is 1.", "calibration.flat_start")
        return
    if not returns.is_fitted.all():
        yield warning(
            f"{stocks_named(inputs, ~returns.is_fitted)}: no runs, so the starting EVs are kept.", "runs.file"
        )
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
            f"{stocks_named(inputs, totals)}: only totals are given, so neighbouring broods trade off and single "
            "EVs mean "
            "little."
        )
        yield note(text, "runs.file")
    if asks_tuning.any() and not recipe.calibration.tune_maturation:
        text = f"Maturation is not tuned for {stocks_named(inputs, asks_tuning)}, because tuning is off."
        yield warning(text, "calibration.tune_maturation")
    elif recipe.calibration.tune_maturation:
        tuned = asks_tuning & seen.aged.any(axis=(0, 2)) if seen else asks_tuning
        text = (
            "Maturation is tuned for "
            f"{stocks_named(inputs, tuned) or 'no stock, since none with aged runs asks for it'}."
        )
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


def input_checks(inputs: Inputs) -> Iterator[Message]:
    for check in (_inputs, _biology, _policy, _regime, _ceilings, _returns, _calibrating):
        yield from check(inputs)
