"""Item 8: whether the EVs are near 1, and follow the survival of tagged fish."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chinook_engine.methods.assessment import better, correlation
from chinook_engine.tools.assessment.calibration import ByYear, Pairs
from chinook_engine.tools.assessment.scores import ALL, COMMON, SIDES, Item, Periods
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


def _plots(stock: str, sides: list[dict[str, ByYear]], survival: ByYear) -> list[Chart]:
    """Figure H12, with its benchmark; and what is correlated."""
    found = {label.title(): side.get(stock, {}) for label, side in zip(SIDES, sides, strict=True)}
    plain = [Series(label, list(evs), list(evs.values())) for label, evs in found.items()]
    broods = [brood for evs in found.values() for brood in evs]
    plain.append(Series("EV of 1", [min(broods), max(broods)], [1, 1], "dashed"))
    logs = [replace(each, y=np.log(np.where(np.greater(each.y, 0), each.y, np.nan))) for each in plain]
    pairs = {label: Pairs.of(evs, survival) for label, evs in found.items()}
    tagged = [Series(label, p.reference, p.model, "points") for label, p in pairs.items()]
    return [
        Chart(f"EVs: {stock}", "Brood", "EV", plain),
        Chart(f"Log EVs: {stock}", "Brood", "ln(EV)", logs),
        *([Chart(f"EVs and tag survival: {stock}", "Survival index", "EV", tagged)] if survival else []),
    ]


def _common(old: dict[str, ByYear], new: dict[str, ByYear]) -> list[dict[str, ByYear]]:
    """The stocks, and the broods of each, that both models have."""
    broods = {name: sorted(old[name].keys() & new[name].keys()) for name in old if name in new}
    return [{name: {b: side[name][b] for b in own} for name, own in broods.items() if own} for side in (old, new)]


def ev_item(
    sides: list[dict[str, ByYear]], survival: dict[str, ByYear], periods: Periods, least: int, needs: list[str]
) -> Item:
    if not (names := list(dict.fromkeys(stock for side in sides for stock in side))):
        return Item([], [], {}, needs)
    common = _common(*sides)
    sets = {ALL: sides} | ({COMMON: common} if common != sides else {})
    singly = [side | shared for side, shared in zip(sides, common, strict=True)]
    scores: list[list[Cell]] = []
    single: list[list[Cell]] = []
    for period, broods in periods.items():
        for label, chosen in sets.items():
            old, new = (_statistics(list(_stocks(side, survival, broods, least).values())) for side in chosen)
            for name in (name for name in old if not np.isnan([old[name], new[name]]).all()):
                best = float(name.startswith("Mean"))
                scores.append([name, label, period, old[name], new[name], better(old[name] - best, new[name] - best)])
        found = [_stocks(side, survival, broods, least) for side in singly]
        for name in (name for name in names if any(name in side for side in found)):
            was, now = (side.get(name, _Stock(math.nan, math.nan)) for side in found)
            single.append([name, period, was.mean, now.mean, was.correlation, now.correlation])
    means = {
        label.title(): np.array([_mean(list(side.get(name, {}).values())) for name in names])
        for label, side in zip(SIDES, singly, strict=True)
    }
    values = (
        (name, label, brood, ev, survival.get(name, {}).get(brood))
        for label, side in zip(SIDES, sides, strict=True)
        for name, evs in side.items()
        for brood, ev in evs.items()
    )
    columns = ["Series", "Years", "Old mean", "New mean", "Old correlation", "New correlation"]
    return Item(
        [
            bars("Mean EV", "", "EV", names, means),
            Table.of("Item 8 scores", ["Measure", "Series", "Years", "Old", "New", "Better"], scores),
        ],
        [
            Table.of("Item 8 by series", columns, single),
            Table.of("Item 8 values", ["Series", "Calibration", "Brood", "EV", "Survival"], values),
        ],
        {f"EVs: {name}": _plots(name, sides, survival.get(name, {})) for name in names},
        needs,
        singly != sides,
    )
