"""The statistics that compare two calibrations (TCCHINOOK (23)-03 V3, appendix H). Error is model less reference."""

import math
from typing import NamedTuple

import numpy as np

from chinook_engine.methods.projection import MEASURES, error_measures
from chinook_engine.values.arrays import ROWS, Array, ratio

STAR = 0.05
NO_DIFFERENCE = "neither"


def errors(model: Array, reference: Array) -> dict[str, float]:
    """The six `MEASURES`. MPE and MAPE are percentages, and leave out references of zero."""
    found = dict(zip(MEASURES, error_measures(model, reference).tolist(), strict=True)) if model.size else {}
    lacking = () if reference.any() else ("MPE", "MAPE")
    return {name: math.nan if name in lacking else found.get(name, math.nan) for name in MEASURES}


def better(old: float, new: float) -> str:
    """The model whose statistic, a fraction, is nearer 0, with a star for each 0.05 of the gap, up to three."""
    gap = abs(old) - abs(new)
    if math.isnan(gap):
        return ""
    stars = min(int(abs(gap) / STAR + 1e-9), 3)
    return f"{'new' if gap > 0 else 'old'} {'*' * stars}" if stars else NO_DIFFERENCE


def better_in_proportion(old: float, new: float) -> str:
    """For a statistic in fish. Table H20's stars are those of the gap over the smaller of the two."""
    if not (smaller := min(old, new)):
        return better(float(np.sign(old)), float(np.sign(new)))
    return better(old / smaller, new / smaller)


def two_sided_p(t: float, freedom: int) -> float:
    """The chance of a larger Student's t, by the finite series for whole degrees of freedom."""
    angle, odd = math.atan(abs(t) / math.sqrt(freedom)), freedom % 2
    term, total = math.cos(angle) ** odd, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    within = math.sin(angle) * total
    return max(1 - ((angle + within) * 2 / math.pi if odd else within), 0.0)


def _t_test(difference: float, error: float, freedom: int) -> tuple[float, float]:
    """t and P. A difference that is only rounding is no evidence, however small its standard error."""
    t = 0.0 if abs(difference) < 1e-9 else difference / error if error else math.copysign(math.inf, difference)
    return t, two_sided_p(t, freedom)


class LogFit(NamedTuple):
    r_squared: float = math.nan
    intercept: float = math.nan
    se_intercept: float = math.nan
    t_intercept: float = math.nan
    p_intercept: float = math.nan
    slope: float = math.nan
    se_slope: float = math.nan
    t_slope: float = math.nan
    p_slope: float = math.nan
    mean_difference: float = math.nan
    t_paired: float = math.nan
    p_paired: float = math.nan


def logs(model: Array, reference: Array) -> tuple[Array, Array]:
    """Of the pairs that have them."""
    kept = (model > 0) & (reference > 0)
    return np.log(model[kept]), np.log(reference[kept])


def log_fit(model: Array, reference: Array) -> LogFit:
    """ln(model) on ln(reference), tested against an intercept of 0 and a slope of 1; and the paired t-test."""
    y, x = logs(model, reference)
    if (n := len(x)) < 3 or np.ptp(x) == 0:
        return LogFit()
    spread = ((x - x.mean()) ** 2).sum()
    slope = ((x - x.mean()) * y).sum() / spread
    intercept, difference = y.mean() - slope * x.mean(), y - x
    variance = ((y - intercept - slope * x) ** 2).sum() / (n - 2)
    se_intercept, se_slope = math.sqrt(variance * (1 / n + x.mean() ** 2 / spread)), math.sqrt(variance / spread)
    return LogFit(
        correlation(x, y) ** 2,
        intercept,
        se_intercept,
        *_t_test(intercept, se_intercept, n - 2),
        slope,
        se_slope,
        *_t_test(slope - 1, se_slope, n - 2),
        difference.mean(),
        *_t_test(difference.mean(), difference.std(ddof=1) / math.sqrt(n), n - 1),
    )


def spline(x: Array, y: Array, steps: int = 4) -> tuple[Array, Array]:
    """The natural cubic spline through the points, at `steps` places from each to the next."""
    if len(x) < 3:
        return x, y
    h, bend = np.diff(x), np.zeros(len(x))
    system = np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)
    bend[1:-1] = np.linalg.solve(system, 6 * np.diff(np.diff(y) / h))
    b = np.arange(steps)[:, None] / steps
    a = 1 - b
    curve = a * y[:-1] + b * y[1:] + ((a**3 - a) * bend[:-1] + (b**3 - b) * bend[1:]) * h**2 / 6
    return np.append((x[:-1] + b * h).T, x[-1]), np.append(curve.T, y[-1])


def correlation(x: Array, y: Array) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if len(x) > 2 and np.ptp(x) > 0 and np.ptp(y) > 0 else math.nan


def whole_broods(values: Array) -> Array:
    """[y, ..., a] as [brood, ..., a], for the broods that have all their ages within those years."""
    count = max(len(values) - ROWS + 1, 0)
    return np.stack([values[row : row + count, ..., row] for row in range(ROWS)], axis=-1)


def brood_rates(at_sea: Array, terminal: Array, escapement: Array, ages: slice) -> dict[str, Array]:
    """Deaths in adult equivalents, over all such deaths plus escapement. The last axis is age."""
    sea, river, spawners = (values[..., ages].sum(axis=-1) for values in (at_sea, terminal, escapement))
    deaths = {"Preterminal": sea, "Terminal": river, "Total": sea + river}
    return {name: ratio(dead, sea + river + spawners, np.nan) for name, dead in deaths.items()}
