"""Item 8: whether the EVs are near 1, and follow the survival of tagged fish."""

import math
from typing import NamedTuple

import numpy as np

from chinook_engine.methods.assessment import better, correlation
from chinook_engine.tools.assessment.calibration import ByYear
from chinook_engine.tools.assessment.scores import ALL, COMMON, SIDES, Item, Pairs, Periods
from chinook_engine.values.views import Cell, Chart, Series, Table, bars

LOW, HIGH, WEAK = 0.5, 2.0, 0.4


class _Stock(NamedTuple):
    mean: float
    correlation: float


def _stocks(evs: dict[str, ByYear], survival: dict[str, ByYear], broods: range, least: int) -> dict[str, _Stock]:
    found = {}
    for stock, series in evs.items():
        if within := {brood: ev for brood, ev in series.items() if brood in broods}:
            pairs = Pairs.of(within, survival.get(stock, {}))
            r = correlation(pairs.model, pairs.reference) if len(pairs.years) >= least else math.nan
            found[stock] = _Stock(_mean(list(within.values())), r)
    return found


def _mean(values: list[float]) -> float:
    return sum(values) / len(values) if values else math.nan


def _statistics(stocks: list[_Stock]) -> dict[str, float]:
    return {
        "Mean EV": _mean([each.mean for each in stocks]),
        "Mean EV, without extreme stocks": _mean([each.mean for each in stocks if LOW <= each.mean <= HIGH]),
        f"Share with a mean outside {LOW:g}-{HIGH:g}": _mean([not LOW <= each.mean <= HIGH for each in stocks]),
        f"Share correlating under {WEAK:g}": _mean([r < WEAK for _, r in stocks if not math.isnan(r)]),
    }


def _plots(stock: str, sides: list[dict[str, ByYear]]) -> list[Chart]:
    found = {label.title(): side[stock] for label, side in zip(SIDES, sides, strict=True) if stock in side}
    plain = [Series(label, list(evs), list(evs.values())) for label, evs in found.items()]
    logs = [Series(each.name, each.x, np.log(np.maximum(each.y, 1e-12))) for each in plain]
    return [Chart(f"EVs: {stock}", "Brood", "EV", plain), Chart(f"Log EVs: {stock}", "Brood", "ln(EV)", logs)]


def ev_item(
    sides: list[dict[str, ByYear]], survival: dict[str, ByYear], periods: Periods, least: int, needs: list[str]
) -> Item:
    if not (names := list(dict.fromkeys(stock for side in sides for stock in side))):
        return Item([], [], {}, needs)
    common = [name for name in names if all(name in side for side in sides)]
    sets = {ALL: names} | ({COMMON: common} if common and common != names else {})
    scores: list[list[Cell]] = []
    single: list[list[Cell]] = []
    for period, broods in periods.items():
        found = [_stocks(side, survival, broods, least) for side in sides]
        for label, chosen in sets.items():
            old, new = (_statistics([side[name] for name in chosen if name in side]) for side in found)
            for name in old:
                best = float(name.startswith("Mean"))
                scores.append([name, label, period, old[name], new[name], better(old[name] - best, new[name] - best)])
        for name in names:
            was, now = (side.get(name, _Stock(math.nan, math.nan)) for side in found)
            single.append([name, period, was.mean, now.mean, was.correlation, now.correlation])
    means = {
        label.title(): np.array([_mean(list(side.get(name, {}).values())) for name in names])
        for label, side in zip(SIDES, sides, strict=True)
    }
    columns = ["Series", "Years", "Old mean", "New mean", "Old correlation", "New correlation"]
    return Item(
        [
            bars("Mean EV", "", "EV", names, means),
            Table.of("Item 8 scores", ["Measure", "Series", "Years", "Old", "New", "Better"], scores),
        ],
        [Table.of("Item 8 by series", columns, single)],
        {f"EVs: {name}": _plots(name, sides) for name in names},
        needs,
    )
