"""An item's series beside their references, and the tables that score them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.methods.assessment import better, better_in_proportion, errors
from chinook_engine.tools.assessment.calibration import Pairs
from chinook_engine.tools.assessment.plots import Plotter, Subject, one_to_one, over_time
from chinook_engine.values.arrays import Array
from chinook_engine.values.views import Cell, Chart, Table, View, bars

SIDES = ("old", "new")
ALL, COMMON = "All", "Common to both"
Periods = dict[str, range]
_UNEVEN = "The two calibrations cover different years. Judge by the rows common to both, or by series."
_OTHERS = ("MRE", "MAE", "RMSE", "MSE")
_ALSO_JUDGED = {"MSE": better, "RMSE": better_in_proportion}
"""As in tables H15 and H20."""


def _columns(also: str | None) -> list[str]:
    return [
        *("Measure", "Series", "Years"),
        *(name for each in ("MPE", "MAPE") for name in (f"Old {each} %", f"New {each} %", f"Better by {each}")),
        *([f"Better by {also}"] if also else []),
        *(f"{side.title()} {each}" for each in (*_OTHERS, "count") for side in SIDES),
    ]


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
    plotters: tuple[Plotter, ...] = (over_time, one_to_one)
    subsets: tuple[Mapping[str, str], ...] = ({}, {})
    """For each side, the subset that each series is also scored in."""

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
        self, label: str, sides: tuple[dict[str, Pairs], ...], periods: Periods, also: str | None
    ) -> Iterator[list[Cell]]:
        for period, years in periods.items():
            pools = [_pooled(side.values(), years) for side in sides]
            old, new = (errors(*pool) for pool in pools)
            row: list[Cell] = [self.title, label, period]
            for each in ("MPE", "MAPE"):
                row += [round(old[each], 3), round(new[each], 3), better(old[each] / 100, new[each] / 100)]
            row += [_ALSO_JUDGED[also](old[also], new[also])] if also else []
            if any(counts := [len(model) for model, _ in pools]):
                yield [*row, *(side[each] for each in _OTHERS for side in (old, new)), *counts]

    def _subset(self, label: str) -> "Measure":
        both = zip(self.sides, self.subsets, strict=True)
        return replace(self, sides=tuple({n: p for n, p in side.items() if of[n] == label} for side, of in both))

    def pooled_rows(self, periods: Periods, also: str | None) -> Iterator[list[Cell]]:
        labels = dict.fromkeys(of[n] for side, of in zip(self.sides, self.subsets, strict=True) for n in side if of)
        parts = [(label, f"{label}, common", self._subset(label)) for label in labels if len(labels) > 1]
        for whole, common, part in [(ALL, COMMON, self), *parts]:
            yield from self._rows(whole, part.sides, periods, also)
            if part.uneven or len(part.common[0]) < len(part.names):
                yield from self._rows(common, part.common, periods, also)

    def single_rows(self, periods: Periods, also: str | None) -> Iterator[list[Cell]]:
        for name in self.names:
            sides = self.common if name in self.common[0] else self.sides
            yield from self._rows(name, tuple({name: s[name]} if name in s else {} for s in sides), periods, also)

    def plots(self, name: str) -> list[Chart]:
        sides = {label.title(): side.get(name, Pairs.of({}, {})) for label, side in zip(SIDES, self.sides, strict=True)}
        return [plot(Subject(self.title, name, self.unit, self.when, sides)) for plot in self.plotters]

    def error_bars(self) -> Chart:
        def mape(pairs: Pairs | None) -> float:
            return errors(pairs.model, pairs.reference)["MAPE"] if pairs else math.nan

        heights = (
            np.array([mape(common.get(name) or side.get(name)) for name in self.names])
            for side, common in zip(self.sides, self.common, strict=True)
        )
        return bars(f"{self.title}: error", "", "MAPE %", self.names, dict(zip(("Old", "New"), heights, strict=True)))


@dataclass(frozen=True, eq=False)
class Item:
    summary: list[View]
    """The plots and tables to judge by."""
    details: list[Table]
    """The last has every value behind the scores."""
    plots: dict[str, list[Chart]]
    """By series."""
    needs: list[str]
    """What is missing, as sentences."""
    is_uneven: bool = False
    """The two models have some series for different years."""
    cautions: Sequence[str] = ()
    """What could mislead a verdict."""


def scored(
    number: int,
    measures: list[Measure],
    periods: Periods,
    needs: list[str],
    extra: Iterable[Table] = (),
    also: str | None = None,
) -> Item:
    if not (measures := [measure for measure in measures if measure.names]):
        return Item([], [], {}, needs or ["It needs reference data for these models' stocks, fisheries and years."])
    pooled = (row for m in measures for row in m.pooled_rows(periods, also))
    single = (row for m in measures for row in m.single_rows(periods, also))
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
    plots = {f"{m.title}: error by series": [m.error_bars()] for m in measures if len(m.names) > 1}
    is_uneven = any(m.uneven for m in measures)
    return Item(
        [measures[0].error_bars(), Table.of(f"Item {number} scores", _columns(also), pooled)],
        [Table.of(f"Item {number} by series", _columns(also), single), *extra, values],
        plots | {f"{m.title}: {name}": m.plots(name) for m in measures for name in m.names if m.plotters},
        needs,
        is_uneven,
        [_UNEVEN] * is_uneven,
    )
