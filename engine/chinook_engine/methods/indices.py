"""Harvest rate indices (TCCHINOOK (09)-2, section 4.1). Axes: s stock-age, y year, x stratum."""

import numpy as np

from chinook_engine.values.arrays import Array, mean_where, ratio

MOST_PASSES = 5000


def over_base_mean(values: Array, is_base: Array) -> Array:
    """Values with years on the last axis, relative to their base-period mean. NaN where that is zero."""
    return ratio(values, values[..., is_base].mean(axis=-1, keepdims=True), np.nan)


def base_rate(rate: Array, has_cohort: Array, is_base: Array) -> Array:
    """Each stock-age's mean over the base years in which it was at sea (eq. 4-1), or 0."""
    return mean_where(rate, has_cohort & is_base, axis=-1, otherwise=0)


def ratio_of_means(rate: Array, base: Array, used: Array) -> Array:
    """Eq. 4-4, over the stock-ages `used[..., s, y]`. NaN in a year with none."""
    return ratio((rate * used).sum(axis=-2), (base[:, None] * used).sum(axis=-2), np.nan)


def simple_average(rate: Array, base: Array, used: Array) -> Array:
    """Eq. 4-3."""
    return ratio((ratio(rate, base[:, None]) * used).sum(axis=-2), used.sum(axis=-2), np.nan)


def stratum_harvest_rates(
    recoveries: Array, cohort: Array, weight: Array, most_passes: int = MOST_PASSES
) -> tuple[Array, Array]:
    """The SPFI's fixed point (eq. 4-10 and 4-11): `h[..., y, x]`, and which strata settled.

    `recoveries` and `cohort` are `[s, y, x]`; `weight[..., s]` is 1 for the stock-ages in the index.
    """
    n = np.round(cohort).transpose(2, 0, 1)  # the legacy program kept cohorts as whole fish
    r = recoveries.transpose(2, 0, 1)
    w = weight.reshape(-1, len(recoveries))
    by_stock, by_year = r.sum(axis=2)[:, None, :] * w, w @ r
    h = np.ones(by_year.shape)
    for _ in range(most_passes):
        d = ratio(by_stock, h @ n.transpose(0, 2, 1))
        d = ratio(d, d.max(axis=-1, keepdims=True))
        previous, h = h, ratio(by_year, d @ n)
        settled = np.all(np.abs(h - previous) <= 1e-11 * h, axis=(1, 2))
        if settled.all():
            break
    return h.transpose(1, 2, 0).reshape(*weight.shape[:-1], *recoveries.shape[1:]), settled


def linked_to_base(recoveries: Array, cohort: Array, is_base: Array) -> Array:
    """`[y, x]`: whether a chain of shared stock-ages ties the year to the base period, which fixes its level."""
    present = (cohort > 0) & recoveries.any(axis=1, keepdims=True)
    fished = recoveries.any(axis=0)
    linked: Array = is_base[:, None] & fished
    while True:
        grown = np.asarray((present & (present & linked).any(axis=1, keepdims=True)).any(axis=0) & fished)
        if (grown == linked).all():
            return linked
        linked = grown
