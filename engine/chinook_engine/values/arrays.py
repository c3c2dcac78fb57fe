"""Array types, named by their last axes, and the constants of the CTC's cohort model."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
ByAge: TypeAlias = Array
ByAgeFishery: TypeAlias = Array

AGE = -2
FISHERY = -1

ROWS = 4
"""Age rows in a brood: ages 2-5 for a fall stock, 3-6 for a yearling stock."""

SURVIVAL = np.array([0.6, 0.7, 0.8, 0.9])
"""Natural survival into each age row."""

BASE_YEARS = (1979, 1980, 1981, 1982)


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Array:
    """`top / bottom`, and `otherwise` where there is nothing to divide by."""
    top, bottom = np.asarray(top), np.asarray(bottom)
    out = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    return np.divide(top, bottom, out=out, where=bottom != 0)


class Years:
    """Which cells of a `[brood, age row]` grid were fished in the same year."""

    def __init__(self, years: Array) -> None:
        _, self._year_of_cell, counts = np.unique(years.ravel(), return_inverse=True, return_counts=True)
        self._order, self._starts = np.argsort(self._year_of_cell, kind="stable"), np.cumsum(counts) - counts

    def totals(self, values: ByAgeFishery) -> ByAgeFishery:
        """For each brood and age row, the sum over all those that were fished in its year."""
        cells = values.reshape(*values.shape[:-3], len(self._order), values.shape[FISHERY])
        by_year = np.add.reduceat(cells.take(self._order, axis=AGE), self._starts, axis=AGE)
        return by_year.take(self._year_of_cell, axis=AGE).reshape(values.shape)


def mean_where(values: Array, where: Array, axis: int, otherwise: float = np.nan) -> Array:
    """The mean of the chosen values, and `otherwise` where none is chosen."""
    where = np.broadcast_to(where, values.shape)
    return ratio(np.where(where, values, 0).sum(axis=axis), where.sum(axis=axis), otherwise)


def extreme(values: Array, axis: int) -> Array:
    """The value furthest from zero along an axis, with its sign."""
    return np.take_along_axis(values, np.abs(values).argmax(axis=axis, keepdims=True), axis=axis).squeeze(axis)


def any_along(values: ArrayLike, axis: int | tuple[int, ...]) -> Array:
    """`any` over some axes, typed as the array that it is."""
    return np.asarray(np.any(values, axis=axis))
