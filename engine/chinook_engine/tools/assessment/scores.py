"""An item's series beside their references, and the tables and plots that score them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.methods.assessment import better, errors
from chinook_engine.tools.assessment.calibration import ByYear
from chinook_engine.values.arrays import Array
from chinook_engine.values.views import Cell, Chart, Series, Table, View, bars

SIDES = ("old", "new")
ALL, COMMON = "All", "Common to both"
Periods = dict[str, range]
_OTHERS = ("MRE", "MAE", "RMSE", "MSE")
_COLUMNS = (
    *("Measure", "Series", "Years"),
    *(name for each in ("MPE", "MAPE") for name in (f"Old {each} %", f"New {each} %", f"Better by {each}")),
    *(f"{side.title()} {each}" for each in (*_OTHERS, "count") for side in SIDES),
)


@dataclass(frozen=True, eq=False)
class Pairs:
    years: Array
    model: Array
    reference: Array

    @staticmethod
    def of(model: ByYear, reference: ByYear) -> "Pairs":
        years = sorted(model.keys() & reference.keys())
        return Pairs(np.array(years), np.array([model[y] for y in years]), np.array([reference[y] for y in years]))

    def only(self, years: Array) -> "Pairs":
        kept = np.isin(self.years, years)
        return Pairs(self.years[kept], self.model[kept], self.reference[kept])


def paired(model: Mapping[str, ByYear], reference: Mapping[str, ByYear]) -> dict[str, Pairs]:
    found = {name: Pairs.of(series, reference[name]) for name, series in model.items() if name in reference}
    return {name: pairs for name, pairs in found.items() if pairs.years.size}


def _pooled(series: Iterable[Pairs], years: range) -> tuple[Array, Array]:
    whole = np.concatenate([np.zeros((3, 0)), *(np.stack([p.years, p.model, p.reference]) for p in series)], axis=1)
    _, model, reference = whole[:, (whole[0] >= years.start) & (whole[0] < years.stop)]
    return model, reference


@dataclass(frozen=True, eq=False)
class Measure:
    """One quantity, with a series for each stock or fishery of the old model and of the new."""

    title: str
    unit: str
    sides: tuple[dict[str, Pairs], ...]
    when: str = "Year"
    in_logs: bool = False

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for side in self.sides for name in side))

    @cached_property
    def common(self) -> tuple[dict[str, Pairs], ...]:
        """The series, and the years of each, that both models have."""
        old, new = self.sides
        years = {name: np.intersect1d(old[name].years, new[name].years) for name in old if name in new}
        return tuple({name: side[name].only(own) for name, own in years.items() if own.size} for side in self.sides)

    @property
    def uneven(self) -> list[str]:
        """The series that the two models have for different years."""
        old, new = self.sides
        return [name for name in old if name in new and not np.array_equal(old[name].years, new[name].years)]

    def _rows(
        self, label: str, sides: tuple[dict[str, Pairs], ...], names: list[str], periods: Periods
    ) -> Iterator[list[Cell]]:
        for period, years in periods.items():
            pools = [_pooled((side[name] for name in names if name in side), years) for side in sides]
            old, new = (errors(*pool) for pool in pools)
            row: list[Cell] = [self.title, label, period]
            for each in ("MPE", "MAPE"):
                row += [round(old[each], 3), round(new[each], 3), better(old[each] / 100, new[each] / 100)]
            if any(counts := [len(model) for model, _ in pools]):
                yield [*row, *(side[each] for each in _OTHERS for side in (old, new)), *counts]

    def pooled_rows(self, periods: Periods) -> Iterator[list[Cell]]:
        yield from self._rows(ALL, self.sides, self.names, periods)
        if self.uneven or len(self.common[0]) < len(self.names):
            yield from self._rows(COMMON, self.common, self.names, periods)

    def single_rows(self, periods: Periods) -> Iterator[list[Cell]]:
        for name in self.names:
            yield from self._rows(name, self.common if name in self.common[0] else self.sides, [name], periods)

    def _of(self, name: str) -> dict[str, Pairs]:
        return {label: side[name] for label, side in zip(SIDES, self.sides, strict=True) if name in side}

    def over_time(self, name: str) -> Chart:
        found = self._of(name)
        series = [Series(side.title(), p.years, p.model) for side, p in found.items()]
        seen = [Series(f"Reference of the {side}", p.years, p.reference, "points") for side, p in found.items()]
        if np.array_equal(seen[0].y, seen[-1].y):
            seen = [Series("Reference", seen[0].x, seen[0].y, "points")]
        return Chart(f"{self.title}: {name}", self.when, self.unit, [*series, *seen])

    def one_to_one(self, name: str) -> Chart:
        series, unit = [], f"ln({self.unit})" if self.in_logs else self.unit
        for label, side in zip(SIDES, self.sides, strict=True):
            y, x = _pooled([side[name]] if name in side else [], range(10_000))
            if self.in_logs:
                x, y = (np.log(values[(x > 0) & (y > 0)]) for values in (x, y))
            series.append(Series(label.title(), x, y, "points"))
        xs = np.concatenate([np.asarray(each.x) for each in series])
        ends = [xs.min(), xs.max()] if xs.size else []
        title = f"{self.title}, one to one: {name}"
        return Chart(title, f"Reference, {unit}", f"Model, {unit}", [*series, Series("Equal", ends, ends, "dashed")])

    def error_bars(self) -> Chart:
        def mape(pairs: Pairs | None) -> float:
            return errors(pairs.model, pairs.reference)["MAPE"] if pairs else math.nan

        heights = (np.array([mape(side.get(name)) for name in self.names]) for side in self.sides)
        return bars(f"{self.title}: error", "", "MAPE %", self.names, dict(zip(("Old", "New"), heights, strict=True)))


@dataclass(frozen=True, eq=False)
class Item:
    summary: list[View]
    """The plots and tables to judge by."""
    details: list[Table]
    plots: dict[str, list[Chart]]
    """By series."""
    needs: list[str]
    """What is missing, as sentences."""
    is_uneven: bool = False
    """The two models have some series for different years."""


def scored(
    number: int, measures: list[Measure], periods: Periods, needs: list[str], extra: Iterable[Table] = ()
) -> Item:
    if not (measures := [measure for measure in measures if measure.names]):
        return Item([], [], {}, needs or ["It needs reference data for these models' stocks, fisheries and years."])
    pooled = Table.of(f"Item {number} scores", _COLUMNS, (row for m in measures for row in m.pooled_rows(periods)))
    single = Table.of(f"Item {number} by series", _COLUMNS, (row for m in measures for row in m.single_rows(periods)))
    values = Table.of(
        f"Item {number} values",
        ["Measure", "Series", "Calibration", measures[0].when, "Model", "Reference"],
        (
            (measure.title, name, label, *row)
            for measure in measures
            for label, side in zip(SIDES, measure.sides, strict=True)
            for name, p in side.items()
            for row in zip(p.years.tolist(), p.model.tolist(), p.reference.tolist(), strict=True)
        ),
    )
    plots = {f"{m.title}: {name}": [m.over_time(name), m.one_to_one(name)] for m in measures for name in m.names}
    return Item(
        [measures[0].error_bars(), pooled], [single, *extra, values], plots, needs, any(m.uneven for m in measures)
    )
