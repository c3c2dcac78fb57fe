"""Pseudo-recoveries: an untagged brood's recoveries at one age, from the same year's of the brood before.

After the CTC's memo to the Chinook Interface Group of 25 February 2022, which estimates age 2 from age 3. `young` is
the age that is wanted and `old` the next. Arrays run over stock, calendar year and fishery.
"""

from typing import Literal, NamedTuple

import numpy as np

from chinook_engine.values.arrays import Array, mean_where, ratio

STOCK, YEAR = 0, 1
MEASURES = ("mre", "rmse", "mpe", "mape", "mrpd")
PERCENTAGES = slice(2, None)
"""The measures that suit recoveries which span a hundredfold or more."""


def by_ratio(
    young: Array, old: Array, year: int, span: int, pooling: Literal["fishery", "stock"], *, by_brood: bool
) -> Array:
    """`old` of this year, times Σ young / Σ old over the `span` years or broods before. By stock and fishery."""
    first = max(year - span, 0)
    top = young[:, first:year].sum(axis=YEAR)
    bottom = old[:, max(year - span + by_brood, 0) : year + by_brood].sum(axis=YEAR)
    if pooling == "stock":
        top, bottom = top.sum(axis=-1, keepdims=True), bottom.sum(axis=-1, keepdims=True)
    return old[:, year] * ratio(top, bottom)


def logit(rate: Array) -> Array:
    return np.log(rate / (1 - rate))


def logistic(value: Array) -> Array:
    return np.exp(-np.logaddexp(0, -value))


def measures(estimate: Array, actual: Array) -> Array:
    """The five `MEASURES` over the last axis, on a new one in its place."""
    error = estimate - actual
    percent = 100 * ratio(error, actual)
    return np.stack(
        [
            error.mean(axis=-1),
            np.sqrt((error**2).mean(axis=-1)),
            mean_where(percent, actual > 0, axis=-1, otherwise=0),
            mean_where(np.abs(percent), actual > 0, axis=-1, otherwise=0),
            200 * ratio(error, estimate + actual).mean(axis=-1),
        ],
        axis=-1,
    )


def relative_ranks(by_method: Array) -> Array:
    """By method and measure: from 1 for the value nearest zero to the number of methods for the furthest."""
    size = np.abs(by_method)
    return 1 + (len(size) - 1) * ratio(size - size.min(axis=0), np.ptp(size, axis=0))


class Range(NamedTuple):
    low: Array
    high: Array

    def holds(self, value: Array) -> Array:
        return (self.low - 1e-9 <= value) & (value <= self.high + 1e-9)


def plausible_ranges(history: Array) -> tuple[Range, Range]:
    """Of at least two years, on the first axis: the sample's middle 95%, and that of a lognormal fitted to it."""
    logs = np.log1p(history)
    mean, spread = logs.mean(axis=0), 1.96 * logs.std(axis=0, ddof=1)
    return Range(*np.percentile(history, [2.5, 97.5], axis=0)), Range(np.expm1(mean - spread), np.expm1(mean + spread))
