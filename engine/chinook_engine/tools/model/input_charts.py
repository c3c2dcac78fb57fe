"""Plots of the model's inputs, each for one stock or fishery. None needs a calibration."""

import numpy as np

from chinook_engine.tools.model.model import Model
from chinook_engine.values.arrays import ratio
from chinook_engine.values.model import AGES, EARLY_BROODS
from chinook_engine.values.views import Chart, HeatMap, Series, lines


def base_rates(model: Model) -> HeatMap:
    base = model.base
    rates = (base.rates * (1 - base.pnv)).mean(axis=1)
    return HeatMap("Base exploitation", base.stocks.labels, base.fisheries.labels, rates, "Mean rate over ages")


def maturation(model: Model, s: int) -> list[Chart]:
    by_age = {f"Age {age}": model.inputs.biology.maturation()[:, s, a] for a, age in enumerate(AGES[:-1])}
    return [lines(f"Maturation of {model.base.stocks[s]}", "Year", "Share that matures", model.years, by_age)]


def dams(model: Model, s: int) -> list[Chart]:
    stock, survival = model.base.stocks[s], model.inputs.biology.dam_grid["survival"][s]
    return [lines(f"Dam survival of {stock}", "Year", "Share that passes", model.years, {stock: survival})]


def enhancement(model: Model, s: int) -> list[Chart]:
    stock, smolts = model.base.stocks[s], model.inputs.biology.production.smolts[:, s] / 1e6
    return [lines(f"Smolts of {stock}", "Brood", "Change (millions)", model.years, {stock: smolts})]


def policy(model: Model, f: int) -> list[Chart]:
    """Over the stocks, weighted by their base rates."""
    rates = model.base.rates[..., f]
    mean = ratio((model.inputs.scalars.fp[..., f] * rates).sum(axis=1), rates.sum(axis=0), np.nan)
    by_age = {f"Age {age}": mean[:, a] for a, age in enumerate(AGES) if rates[:, a].any()}
    return [lines(f"Mean FP of {model.base.fisheries[f]}", "Year", "Scalar (base period = 1)", model.years, by_age)]


def size_limits(model: Model, f: int) -> list[Chart]:
    regime, years = model.inputs.regime, model.years
    pnv, rates = {f"Age {age}": regime.size_limit_grid[f"age_{age}"][f] for age in AGES}, regime.death_rates
    deaths = {
        "Sublegal release": rates.sublegal[:, f],
        "Legal release": rates.legal[:, f],
        "Drop-off": rates.dropoff[:, f],
    }
    return [
        lines(f"PNV of {model.base.fisheries[f]}", "Year", "Share too small to keep", years, pnv),
        lines("Incidental rates", "Year", "Share that dies", years, deaths),
    ]


def ceilings(model: Model, f: int) -> list[Chart]:
    grid = model.inputs.regime.ceiling_grid
    heights = {kind: np.where(grid["kind"][f] == kind, grid["catch"][f], 0) for kind in ("base", "forced", "unforced")}
    series = [
        Series(kind.capitalize(), model.years, values, "bars") for kind, values in heights.items() if values.any()
    ]
    title = f"Ceilings of {model.base.fisheries[f]}"
    return [Chart(title, "Year", "Landed catch (fish)", series, stacked=True)] if series else []


def observed_runs(model: Model, s: int) -> list[Chart]:
    seen, stocks = model.inputs.returns.observations, model.base.stocks
    heights = {}
    if seen is not None:
        s = seen.leader[s]
        heights = {f"Age {age}": seen.aged[:, s, a] for a, age in enumerate(AGES)} | {"Not aged": seen.unaged[:, s]}
    series = [Series(name, model.years, values, "bars") for name, values in heights.items() if values.any()]
    return [Chart(f"Runs of {stocks[s]}", "Year", "Fish", series, stacked=True)] if series else []


def starting_evs(model: Model, s: int) -> list[Chart]:
    stock, evs = model.base.stocks[s], model.inputs.returns.start[s, EARLY_BROODS:]
    return [lines(f"Starting EVs of {stock}", "Brood", "EV (base period = 1)", model.years, {stock: evs})]
