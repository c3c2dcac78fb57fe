"""Score estimates of an index against the truth (TCCHINOOK (09)-2, section 5.2).

Replicates are on the first axis. NaN is a replicate with no estimate, and is left out.
"""

import numpy as np

from chinook_engine.values.arrays import Array, mean_where, ratio

_LEAST_HISTORIES, _RESAMPLES = 10, 200


def known_mean(values: Array) -> Array:
    return mean_where(values, np.isfinite(values), axis=0)


def quantiles(values: Array, levels: tuple[float, ...]) -> Array:
    """With the levels on the first axis."""
    some = np.isfinite(values).any(axis=0)
    return np.where(some, np.nanquantile(np.where(some, values, 0), levels, axis=0), np.nan)


def relative_error(estimate: Array, truth: Array) -> Array:
    """Eq. 5-4, in percent."""
    return 100 * ratio(estimate - truth, truth, np.nan)


def root_mean_square(errors: Array) -> Array:
    """The root of eq. 5-5."""
    return np.sqrt(known_mean(errors**2))


def median_size(errors: Array) -> float:
    """Over all axes. No estimate counts as the largest error of all, so failing cannot look precise."""
    median = float(np.median(np.where(np.isnan(errors), np.inf, np.abs(errors))))
    return median if np.isfinite(median) else np.nan


def gap_margin(first: Array, second: Array) -> float:
    """Two standard errors of the gap between two median sizes, from resampling the histories that both rest on.

    Histories are on the first axis. NaN if they are too few to tell.
    """
    if (count := len(first)) < _LEAST_HISTORIES:
        return np.nan
    drawn = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    return 2 * float(np.std([median_size(first[each]) - median_size(second[each]) for each in drawn]))


def log_likelihood(estimate: Array, truth: Array) -> Array:
    """Eq. 5-12, about the truth and at the variance that makes it largest. An index of 0 has no logarithm."""
    share = ratio(estimate, truth, np.nan)
    errors = np.log(np.where(share > 0, share, np.nan))
    variance = known_mean(errors**2)
    return -np.isfinite(errors).sum(axis=0) / 2 * (np.log(2 * np.pi * np.where(variance > 0, variance, np.nan)) + 1)


def aic(log_likelihoods: Array, parameters: Array) -> Array:
    """Eq. 5-13."""
    return 2 * parameters - 2 * log_likelihoods
