"""Plots of the model's results."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from chinook_engine.tools.model.intervals import Intervals
from chinook_engine.tools.model.limits import Limit
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.charts import INDEX
from chinook_engine.values.model import AGES, EARLY_BROODS
from chinook_engine.values.views import PALETTE, Chart, HeatMap, Series, lines

_LIMIT = "Catch limit (fish)"


def _limit_line(model: Model, limits: dict[tuple[int, str], Limit], name: str) -> Array:
    return np.array([limits[year, name].rounded if (year, name) in limits else None for year in model.years], float)


def indices(model: Model, intervals: Intervals | None = None) -> list[Chart]:
    """The indices, and the limits if there are any."""
    bounds = intervals.bounds if intervals else ()
    of_bounds, by_index, by_limit = list(map(model.limits_of, bounds)), [], []
    for i, name in enumerate(model.index_fisheries):
        low, high = [each[:, i] for each in bounds] or (None, None)
        by_index.append(Series(name, model.years, model.outcome.index[:, i], low=low, high=high))
        if (known := np.isfinite(line := _limit_line(model, model.limits, name))).any():
            low, high = [_limit_line(model, each, name)[known] for each in of_bounds] or (None, None)
            by_limit.append(Series(name, np.array(model.years)[known], line[known], low=low, high=high))
    charts = [Chart("Abundance indices", "Year", INDEX, by_index), Chart("Limits by year", "Year", _LIMIT, by_limit)]
    return [chart for chart in charts if chart.series]


def _largest(title: str, unit: str, years: Sequence[int], stocks: Sequence[str], values: Array) -> Chart:
    """`values[y, s]` stacked. As many stocks as there are colours are named, and the rest pooled."""
    order = [s for s in np.argsort(-np.abs(values).sum(axis=0), kind="stable") if values[:, s].any()]
    named = order if len(order) <= len(PALETTE) else order[: len(PALETTE) - 1]
    series = [Series(stocks[s], years, values[:, s], "bars") for s in named]
    if rest := order[len(named) :]:
        series.append(Series(f"{len(rest)} others", years, values[:, rest].sum(axis=1), "bars"))
    return Chart(title, "Year", unit, series, stacked=True)


def index_by_stock(model: Model, name: str) -> Chart:
    terms = np.nan_to_num(model.outcome.terms[..., list(model.index_fisheries).index(name)])
    return _largest(f"{name} index by stock", INDEX, model.years, model.base.stocks.labels, terms)


def convergence(model: Model) -> Chart:
    series, done = [], 0
    for name, fit in model.solution.fits.items():
        misses = np.log10(np.maximum([miss.size for miss in fit.history], 1e-16))
        series.append(Series(name, done + np.arange(len(misses)), misses))
        done += len(misses)
    tolerance = np.log10(model.recipe.calibration.tolerance)
    series.append(Series("Tolerance", [0, max(done - 1, 1)], [tolerance] * 2, "dashed"))
    return Chart("Convergence", "Iteration", "Worst miss (log10; −1 is 10%)", series)


def evs(model: Model, s: int) -> Chart:
    solution, broods = model.solution, np.array(model.solution.setup.broods)
    shown = slice(0 if (solution.evs[s, :EARLY_BROODS] != 1).any() else EARLY_BROODS, None)
    series = [Series("EV", broods[shown], solution.evs[s, shown])]
    if solution.fits:
        fitted = ~np.isnan([*solution.fits.values()][-1].ratios[s])
        series.append(Series("Start", broods[shown], model.inputs.problem.start[s, shown], "dashed"))
        series.append(
            Series("Not fitted", broods[shown][~fitted[shown]], solution.evs[s, shown][~fitted[shown]], "rings")
        )
    return Chart(f"EVs of {model.base.stocks[s]}", "Brood", "EV (base period = 1)", series)


def all_evs(model: Model) -> HeatMap:
    values = np.log2(np.clip(model.solution.evs[:, EARLY_BROODS:], 1 / 64, 64))
    return HeatMap("All EVs", model.base.stocks.labels, list(map(str, model.years)), values, "log2 of EV", signed=True)


def runs(model: Model, s: int) -> list[Chart]:
    """Modelled against observed, by year; and by age where the runs were aged."""
    outcome, seen, stocks = model.outcome, model.inputs.returns.observations, model.base.stocks
    if seen is None or not model.inputs.returns.has_runs[seen.leader[s]]:
        fish = {"Terminal run": outcome.run.true_terminal, "Spawners": outcome.run.spawners}
        adults = {name: values[:, s, 1:].sum(axis=-1) for name, values in fish.items()}
        return [lines(f"Modelled runs of {stocks[s]}", "Year", "Fish of ages 3-5", model.years, adults)]
    s = seen.leader[s]
    observed, modelled = (values[:, s] for values in outcome.against(seen))
    name = " + ".join(stocks[member] for member in np.flatnonzero(seen.leader == s))
    known, aged = ~np.isnan(observed), seen.aged[:, s] > 0
    is_seen = known.any(axis=1)
    total = np.where(is_seen, (modelled * known).sum(axis=1), modelled.sum(axis=1))
    by_year = [
        Series("Modelled", model.years, total),
        Series("Observed or forecast", np.array(model.years)[is_seen], np.nansum(observed, axis=1)[is_seen], "points"),
    ]
    unit = "Spawners" if seen.is_escapement[s] else "Terminal run (fish)"
    charts = [Chart(f"Modelled and observed runs of {name}", "Year", unit, by_year)]
    if aged.any():
        by_age = [
            Series(f"Age {age}", observed[aged[:, a], a], modelled[aged[:, a], a], "points")
            for a, age in enumerate(AGES)
            if aged[:, a].any()
        ]
        top = [0, observed[aged].max()]
        charts.append(Chart("Runs by age", "Observed", "Modelled", [*by_age, Series("Equal", top, top, "dashed")]))
    return charts


def catch(model: Model, f: int) -> Chart:
    """A ceiling that is far above the catch stands for none, and is left off."""
    outcome, ceilings = model.outcome, model.outcome.setup.ceilings
    landed, target, years = outcome.by_fishery[0, :, f], outcome.run.target[:, f], np.array(model.years)
    series = [
        Series("Landed", years, landed),
        Series("Incidental deaths", years, outcome.by_fishery[1:, :, f].sum(axis=0)),
    ]
    forced = ceilings.forced[:, f]
    near = ~forced & (target <= 3 * landed.max())
    kinds: dict[str, tuple[Array, Literal["rings", "points"]]] = {
        "Forced ceiling": (forced, "rings"),
        "Unforced ceiling": (near, "points"),
    }
    for name, (chosen, style) in kinds.items():
        if (chosen := chosen & ~np.isnan(target)).any():
            series.append(Series(name, years[chosen], target[chosen], style))
    return Chart(f"Catch and ceilings of {model.base.fisheries[f]}", "Year", "Fish of the model's stocks", series)


def composition(model: Model, f: int) -> Chart:
    landed = model.outcome.deaths[0, ..., f].sum(axis=-1)
    shares = 100 * ratio(landed, landed.sum(axis=1, keepdims=True))
    title = f"Stock composition of {model.base.fisheries[f]}"
    return _largest(title, "Landed catch (%)", model.years, model.base.stocks.labels, shares)


def what_if(other: Alternative, name: str) -> list[Chart]:
    saved, changed, i = other.saved, other.model, list(other.saved.index_fisheries).index(name)
    index = [Series("Saved", saved.years, saved.outcome.index[:, i], "dashed")]
    index.append(Series("What if", saved.years, changed.outcome.index[:, i]))
    parts = np.nan_to_num(other.by_stock[..., i])
    order = [s for s in np.argsort(-np.abs(parts).max(axis=0))[: len(PALETTE)] if parts[:, s].any()]
    by_stock = {saved.base.stocks[s]: parts[:, s] for s in order}
    return [
        Chart(f"{name} index", "Year", INDEX, index),
        lines(f"Change in {name} by stock", "Year", "Change in the index", saved.years, by_stock),
    ]
