"""Ricker's a from base-period escapements (TCCHINOOK (23)-03 V3, section 2.4.2).

ln(base / (pre_base · (1 − h))) = a · (1 − x · (0.5 − 0.07·a)), with x = pre_base / optimum
"""

import numpy as np

from chinook_engine.values.arrays import Array

LARGEST_A = 0.5 / 0.07
"""Where Hilborn's approximation of the optimum falls to zero."""

SEARCHES = {"fine search": (1.0, 6.0, 0.001), "coarse search": (1.0, 3.0, 0.1)}
"""The first value, last value and step of the phase II program and of the one before it."""


def log_productivity(base: float, pre_base: float, harvest_rate: float) -> float:
    return float(np.log(base / (pre_base * (1 - harvest_rate))))


def exact_roots(productivity: float, x: float) -> list[float]:
    """The usable solutions, largest first."""
    square, linear = 0.07 * x, 1 - 0.5 * x
    discriminant = linear**2 + 4 * square * productivity
    roots = [(-linear + sign * discriminant**0.5) / (2 * square) for sign in (1, -1)] if discriminant >= 0 else []
    return [root for root in roots if 0 < root < LARGEST_A]


def search(productivity: float, x: float, first: float, last: float, step: float) -> float:
    """The grid value that comes closest to solving the equation."""
    a = np.linspace(first, last, round((last - first) / step) + 1)
    return round(float(a[np.abs(a * (1 - x * (0.5 - 0.07 * a)) - productivity).argmin()]), 6)


def equilibrium(a: float, optimum: float) -> float:
    return optimum / (0.5 - 0.07 * a)


def recruits(spawners: Array, a: float, optimum: float) -> Array:
    return spawners * np.exp(a * (1 - spawners / equilibrium(a, optimum)))
