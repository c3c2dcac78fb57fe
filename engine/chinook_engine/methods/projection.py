"""Projecting maturation rates, and ranking the ways to (TCCHINOOK (23)-03 V3, section 4.4.1)."""

import warnings

import numpy as np

from chinook_engine.values.arrays import Array, mean_where, ratio

METHODS = ("ets", "arima", "mean 3", "mean 6", "mean 9")
MEASURES = ("MRE", "MAE", "MPE", "MAPE", "RMSE", "MSE")
LEAST_FOR_A_MODEL = 10


def least_history(method: str) -> int:
    return int(method.split()[1]) if method.startswith("mean") else LEAST_FOR_A_MODEL


def _exponential_smoothing(history: Array, steps: int) -> Array:
    """Simple or damped-trend, whichever has the lower AICc."""
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    models = (ExponentialSmoothing(history, **options) for options in ({}, {"trend": "add", "damped_trend": True}))
    return min((model.fit(use_brute=False) for model in models), key=lambda fit: fit.aicc).forecast(steps)


def _arima(history: Array, steps: int) -> Array:
    """Differenced once if the KPSS test asks for it, then no term, one AR term or one MA term, by AICc."""
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import kpss

    d = int(kpss(history, nlags=int(3 * len(history) ** 0.5 / 13))[1] < 0.05)
    return min(
        (ARIMA(history, order=(p, d, q)).fit() for p, q in ((0, 0), (1, 0), (0, 1))), key=lambda fit: fit.aicc
    ).forecast(steps)


def project(history: Array, steps: int, method: str) -> Array:
    """The next `steps` rates, within 0 to 1. NaN if the history is too short for the method."""
    if len(history) < least_history(method):
        return np.full(steps, np.nan)
    if method.startswith("mean") or np.ptp(history) < 1e-9:
        return np.full(steps, history[-least_history(method) :].mean())
    centre, spread = history.mean(), history.std()
    import statsmodels.tools.sm_exceptions  # noqa: F401 (it installs warning filters, which must come before ours)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            ahead = (_exponential_smoothing if method == "ets" else _arima)((history - centre) / spread, steps)
        except np.linalg.LinAlgError:
            return np.full(steps, np.nan)
    return np.clip(centre + spread * ahead, 0, 1)


def error_measures(projected: Array, actual: Array) -> Array:
    """The six `MEASURES`, on a new last axis. Percentages leave out actual rates of zero."""
    error = projected - actual
    percent = 100 * ratio(error, actual)
    squared = (error**2).mean(axis=-1)
    percents = (mean_where(values, actual != 0, axis=-1, otherwise=0) for values in (percent, np.abs(percent)))
    return np.stack([error.mean(axis=-1), np.abs(error).mean(axis=-1), *percents, np.sqrt(squared), squared], axis=-1)


def ordinal_ranks(errors: Array) -> Array:
    """By method and measure: 1 for the error nearest zero. Ties share the better rank."""
    size = np.abs(errors)
    return 1 + (size[None] < size[:, None]).sum(axis=1)


def relative_ranks(errors: Array) -> Array:
    """Each error over the best method's. NaN where only the best is zero."""
    size = np.abs(errors)
    return np.where(size == size.min(axis=0), 1.0, ratio(size, size.min(axis=0), np.nan))


def median_ranks(errors: Array) -> tuple[Array, Array]:
    """Each method's median ordinal and relative rank, over the measures that give one."""
    relative = relative_ranks(errors)
    defined = relative[:, ~np.isnan(relative).any(axis=0)]
    median = np.median(defined, axis=1) if defined.size else np.full(len(errors), np.nan)
    return np.median(ordinal_ranks(errors), axis=1), median
