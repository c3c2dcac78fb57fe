"""The results as tables. In the tidy ones, stocks go by code and fisheries by number."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from chinook_engine.tools.model.intervals import Intervals
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.arrays import Array
from chinook_engine.values.model import AGES, DEATHS, EARLY_BROODS, INDICES
from chinook_engine.values.views import Cell, Table

Labels = Mapping[str, Iterable[Cell]]
_MOST_STOCKS = 2


def tidy(title: str, axes: Labels, values: Mapping[str, Array], where: Array | None = None) -> Table:
    """A row for each cell of the axes, the last changing fastest. NaN is blank."""
    labels: list[Sequence[Cell]] = [list(axis) for axis in axes.values()]
    shape = tuple(map(len, labels))
    cells = np.nonzero(np.ones(shape, bool) if where is None else np.broadcast_to(where, shape))
    keys = [[axis[i] for i in places.tolist()] for axis, places in zip(labels, cells, strict=True)]
    columns = [
        [v if v == v else None for v in np.broadcast_to(each, shape)[cells].tolist()] for each in values.values()
    ]
    return Table(title, (*axes, *values), tuple(zip(*keys, *columns, strict=True)))


def fisheries(outcome: Outcome) -> Table:
    setup = outcome.setup
    deaths = {
        kind.lower().replace("-", "").replace(" ", "_"): v
        for kind, v in zip(DEATHS, outcome.by_fishery.round(4), strict=True)
    }
    first = {name: deaths[name] for name in ("catch", "shakers", "cnr_legal", "cnr_sublegal")}
    values = {"rt": outcome.run.rt.round(8), **first, **deaths, "ceiling": outcome.run.target.round(4)}
    axes = {"year": setup.years.tolist(), "fishery": range(1, len(setup.fisheries) + 1)}
    return tidy("Fisheries", axes, values | {"name": np.array(setup.fisheries)})


def stocks(outcome: Outcome) -> Table:
    run, setup = outcome.run, outcome.setup
    fish = {
        "ocean_cohort": run.ocean,
        "mature_run": run.mature,
        "true_terminal_run": run.true_terminal,
        "spawners": run.spawners,
    }
    values = {name: each.round(6) for name, each in fish.items()} | {"maturation": setup.maturation.round(8)}
    return tidy("Stocks", {"year": setup.years.tolist(), "stock": setup.stocks, "age": AGES}, values)


def indices(outcome: Outcome) -> Table:
    by_name = dict(zip(outcome.index_fisheries, outcome.index.T.round(6), strict=True))
    values = {name.lower(): by_name.pop(name, np.array(np.nan)) for name in INDICES}
    table = tidy("Abundance indices", {"year": outcome.setup.years.tolist()}, values | by_name)
    return table.labelled({name.lower(): name for name in INDICES})


def index_terms(outcome: Outcome) -> Table:
    terms = outcome.terms.round(8).transpose(2, 0, 1)
    values = {
        name.lower() if name in INDICES else name: v for name, v in zip(outcome.index_fisheries, terms, strict=True)
    }
    return tidy("Index by stock", {"year": outcome.setup.years.tolist(), "stock": outcome.setup.stocks}, values)


def composition(outcome: Outcome) -> Table:
    setup, catch = outcome.setup, outcome.deaths[0].sum(axis=2).swapaxes(1, 2)
    axes = {"year": setup.years.tolist(), "fishery": range(1, len(setup.fisheries) + 1), "stock": setup.stocks}
    values = {"catch": catch.round(4), "total_mortality": outcome.mortality.sum(axis=2).swapaxes(1, 2).round(4)}
    return tidy("Catch by stock", axes, values, catch > 0)


def evs(outcome: Outcome) -> Table:
    """Broods before the first year are listed only if they scale its cohorts."""
    setup, values = outcome.setup, outcome.solution.evs
    shown = (np.arange(len(setup.broods)) >= EARLY_BROODS) | (values[:, :EARLY_BROODS] != 1).any()
    return tidy("EVs", {"stock": setup.stocks, "brood": setup.broods}, {"ev": values}, shown)


def runs(model: Model) -> Table | None:
    if (seen := model.inputs.returns.observations) is None:
        return None
    observed, modelled = model.outcome.against(seen)
    values = {"observed": observed.round(2), "modelled": modelled.round(2), "split_from_total": seen.aged == 0}
    axes: Labels = {"year": model.years, "stock": model.base.stocks.labels, "age": AGES}
    return tidy("Runs", axes, values, ~np.isnan(observed))


def catch_of(model: Model, f: int) -> Table:
    """One fishery's years, in whole fish of the model's stocks, beside the catch or ceiling that was given."""
    outcome, given = model.outcome, model.inputs.regime.ceiling_grid
    landed, incidental = outcome.by_fishery[0, :, f], outcome.by_fishery[1:, :, f].sum(axis=0)
    values = {
        "Landed": landed.round(),
        "Incidental deaths": incidental.round(),
        "Total deaths": (landed + incidental).round(),
        "Catch given": given["catch"][f],
        "Kind": given["kind"][f],
        "Scaled ceiling": outcome.run.target[:, f].round(),
        "RT": outcome.run.rt[:, f].round(4),
    }
    return tidy(f"Catch of {model.base.fisheries[f]}", {"Year": model.years}, values)


def runs_of(model: Model, s: int) -> Table:
    """One stock's years, in whole fish. The observed and matching runs include any stocks counted with it."""
    run, returns = model.outcome.run, model.inputs.returns
    fish = {"Terminal run, ages 3-5": run.true_terminal, "Spawners, ages 3-5": run.spawners}
    values = {name: each[:, s, 1:].sum(axis=-1).round() for name, each in fish.items()}
    if (seen := returns.observations) and returns.has_runs[seen.leader[s]]:
        observed, modelled = (each[:, seen.leader[s]] for each in model.outcome.against(seen))
        known = ~np.isnan(observed)
        for name, each in {"Observed or forecast": observed, "Modelled to match": modelled}.items():
            values[name] = np.where(known.any(axis=1), np.sum(each, axis=1, where=known).round(), np.nan)
    values["EV of the brood"] = model.solution.evs[s, EARLY_BROODS:].round(4)
    return tidy(f"Runs of {model.base.stocks[s]}", {"Year": model.years}, values)


def convergence(model: Model) -> Table:
    rows = (
        (name, iteration, miss.size, model.base.stocks[miss.stock], miss.brood)
        for name, fit in model.solution.fits.items()
        for iteration, miss in enumerate(fit.history)
    )
    return Table.of("Iterations", ["Stage", "Iteration", "Worst miss", "Stock", "Brood"], rows)


def limits(model: Model, intervals: Intervals | None) -> Table:
    """The latest year comes first."""
    bounds = [(each, model.limits_of(each)) for each in intervals.bounds] if intervals else []
    places, rows = list(model.index_fisheries), []
    for (year, name), limit in sorted(model.limits.items(), key=lambda item: -item[0][0]):
        cell = year - model.years[0], places.index(name)
        spread = [round(index[cell], 3) for index, _ in bounds] + [found[year, name].rounded for _, found in bounds]
        rows.append((year, name, limit.index, limit.rounded, *spread, limit.fish, limit.source))
    spread_names = ["Index low", "Index high", "Limit low", "Limit high"] if intervals else []
    table = Table.of("Catch limits", ["Year", "Fishery", "Index", "Limit", *spread_names, "Whole fish", "From"], rows)
    return table.labelled({"Whole fish": "Before rounding"})


def terminal_fp(model: Model) -> Table | None:
    at, before, setup = model.inputs.problem.terminal_catches, model.solution.terminal_before, model.solution.setup
    if at is None or before is None:
        return None
    after = model.outcome.deaths[0][at.year, at.stock, :, at.fishery].sum(axis=-1)
    rows = (
        (setup.fisheries[f], setup.stocks[s], setup.years[y], seen, first, seen / first if first else None, final)
        for f, s, y, seen, first, final in zip(at.fishery, at.stock, at.year, at.catch, before, after, strict=True)
    )
    columns = ["Fishery", "Stock", "Year", "Observed catch", "Modelled before", "Factor", "Modelled after"]
    return Table.of("Terminal FP", columns, rows)


def what_if(other: Alternative) -> Table:
    """The latest year comes first."""
    saved, changed, rows = other.saved, other.model, []
    for y in reversed(range(len(saved.years))):
        for i, name in enumerate(saved.index_fisheries):
            parts, key = np.nan_to_num(other.by_stock[y, :, i]), (saved.years[y], name)
            least = max(np.abs(parts).max() / 10, 5e-5)
            largest = [s for s in np.argsort(-np.abs(parts))[:_MOST_STOCKS] if abs(parts[s]) >= least]
            before, after = (round(model.outcome.index[y, i], 4) for model in (saved, changed))
            old, new = (model.limits[key].rounded if key in model.limits else None for model in (saved, changed))
            why = ", ".join(f"{saved.base.stocks[s]} {parts[s]:+.4f}" for s in largest)
            rows.append((*key, before, after, old, new, None if old is None or new is None else new - old, why))
    columns = [
        "Year",
        "Fishery",
        "Saved index",
        "What-if index",
        "Saved limit",
        "What-if limit",
        "Change",
        "Mostly from",
    ]
    return Table.of("What if", columns, rows).labelled({"Change": "Limit change"})


def what_if_by_stock(other: Alternative) -> Table:
    saved = other.saved
    axes: Labels = {"year": saved.years, "stock": saved.base.stocks.labels, "index": saved.index_fisheries}
    return tidy("Change by stock", axes, {"change": other.by_stock.round(8)})
