"""The plots of appendix H. Each takes the title and one series of a measure, as each calibration has it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from chinook_engine.methods.assessment import log_fit, logs, spline
from chinook_engine.tools.assessment.calibration import Pairs
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import by_brood
from chinook_engine.values.views import Chart, Series


class Subject(NamedTuple):
    title: str
    name: str
    unit: str
    when: str
    sides: dict[str, Pairs]
    """By "Old" and "New". A calibration that lacks the series has an empty one, so that colours keep their meaning."""

    def chart(self, kind: str, x_label: str, y_label: str, series: list[Series]) -> Chart:
        return Chart(f"{self.title}{kind}: {self.name}", x_label, y_label, series)


Plotter: TypeAlias = Callable[[Subject], Chart]


def _line(name: str, years: Array, values: Array) -> Series:
    return by_brood(name, years, values) if years.size else Series(name, years, values)


def _references(it: Subject) -> dict[str, tuple[Array, Array]]:
    """One, where the two calibrations' agree in the years that they share."""
    old, new = (dict(zip(p.years.tolist(), p.reference.tolist(), strict=True)) for p in it.sides.values())
    if old | new != new | old:
        return {f"Reference of the {side.lower()}": (p.years, p.reference) for side, p in it.sides.items()}
    years, values = zip(*sorted((old | new).items()), strict=True)
    return {"Reference": (np.array(years), np.array(values))}


def _across(name: str, xs: list[Array], intercept: float, slope: float) -> Series:
    every = np.concatenate(xs)
    ends = np.array([every.min(), every.max()]) if every.size else every
    return Series(name, ends, intercept + slope * ends, "dashed")


def over_time(it: Subject) -> Chart:
    """Figures H4, H7, H8 and H11."""
    series = [_line(side, p.years, p.model) for side, p in it.sides.items()]
    series += [Series(name, *points, "points") for name, points in _references(it).items()]
    return it.chart("", it.when, it.unit, series)


def deviations(it: Subject) -> Chart:
    """Figure H3."""
    series = [Series(side, p.years, p.model - p.reference, "bars") for side, p in it.sides.items()]
    return it.chart(", deviations", it.when, "Preseason less postseason", series)


def smoothed(it: Subject) -> Chart:
    """Figure H5."""
    points = {side: (p.years, p.model) for side, p in it.sides.items()} | _references(it)
    x, y = map(np.concatenate, zip(*points.values(), strict=True))
    curves = [Series(name, *spline(*each), "curve") for name, each in points.items()]
    return it.chart(", spline", it.when, it.unit, [*curves, Series("Values", x, y, "rings")])


def one_to_one(it: Subject) -> Chart:
    """Figures H6 and H11."""
    series = [Series(side, p.reference, p.model, "points") for side, p in it.sides.items()]
    equal = _across("Equal", [p.reference for p in it.sides.values()], 0, 1)
    return it.chart(", one to one", f"Reference: {it.unit}", f"Model: {it.unit}", [*series, equal])


def regression(it: Subject) -> Chart:
    """Figures H9 and H10, in thousands so that the points fill an axis that starts at 0."""
    points, fits, xs = [], [], []
    for side, p in it.sides.items():
        thousands = p.model / 1000, p.reference / 1000
        (y, x), fit = logs(*thousands), log_fit(*thousands)
        xs.append(x)
        points.append(Series(side, x, y, "points"))
        fits.append(replace(_across(f"{side} fit", [x], fit.intercept, fit.slope), style="curve"))
    series = [*points, _across("Equal", xs, 0, 1), *reversed(fits)]
    return it.chart(", regression", "Reference: ln(thousands)", "Model: ln(thousands)", series)
