"""A treaty catch limit from an abundance index. The arithmetic is exact, because halves round up."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor


def exact(value: float) -> Fraction:
    """The decimal that was meant, and not the nearest binary fraction."""
    return Fraction(repr(float(value)))


def half_up(value: Fraction, step: Fraction | int) -> Fraction:
    return floor(value / step + Fraction(1, 2)) * Fraction(step)


def rounded_index(index: float) -> Fraction:
    return half_up(exact(index), Fraction(1, 100))


def on_line(index: Fraction, intercept: float, slope: float) -> Fraction:
    return exact(intercept) + exact(slope) * index


def between_pairs(index: Fraction, pairs: Sequence[tuple[float, float]]) -> Fraction | None:
    """The limit listed for the index, or on the line between its neighbours. None outside the list."""
    points = sorted((exact(x), exact(y)) for x, y in pairs)
    for (x0, y0), (x1, y1) in pairwise(points):
        if x0 < index < x1:
            return y0 + (y1 - y0) * (index - x0) / (x1 - x0)
    return dict(points).get(index)
