"""Stock aggregate cohort evaluation (TCCHINOOK (23)-03 V3, section 4.3.2). Arrays are `[brood, age]`; NaN is a gap."""

import numpy as np

from chinook_engine.methods.cohort import back_calculate
from chinook_engine.values.arrays import ROWS, SURVIVAL, Array, ByAge, mean_where, ratio

FIRST_RECENT_BROOD = 1999


def aggregate_cohort(terminal_run: ByAge, ocean_rate: ByAge) -> tuple[ByAge, ByAge]:
    """The cohort and maturation rates of a run that met its indicator's preterminal mortality rates."""
    cohort, after_fishing = np.empty(terminal_run.shape), np.empty(terminal_run.shape)
    stayed: Array | float = 0.0
    for row in reversed(range(ROWS)):
        after_fishing[..., row] = stayed + terminal_run[..., row]
        cohort[..., row] = np.where(
            after_fishing[..., row] == 0, 0, ratio(after_fishing[..., row], 1 - ocean_rate[..., row], np.nan)
        )
        stayed = cohort[..., row] / SURVIVAL[row]
    return cohort, ratio(terminal_run, after_fishing, np.nan)


def period_means(rate: ByAge, known: ByAge, broods: Array) -> ByAge:
    """For every brood, the mean of the known rates among broods on its side of 1999."""
    recent = (broods >= FIRST_RECENT_BROOD)[:, None]
    return np.where(recent, mean_where(rate, known & recent, axis=0), mean_where(rate, known & ~recent, axis=0))


def rates_with_expanded_run(ocean_deaths: ByAge, tag_run: ByAge, aggregate_run: ByAge, sparse: ByAge) -> ByAge:
    """The indicator's rates, with each sparse run replaced by the aggregate's times the brood's ratio at other ages."""
    known = ~sparse & ~np.isnan(aggregate_run)
    tags_per_fish = ratio((tag_run * known).sum(axis=-1), np.where(known, aggregate_run, 0).sum(axis=-1), np.nan)
    run = np.where(sparse, aggregate_run * tags_per_fish[..., None], tag_run)
    return ratio(ocean_deaths, back_calculate(ocean_deaths, run), np.nan)


def regression_on_indicator(aggregate: Array, indicator: Array) -> Array:
    """One age's aggregate rates as a least-squares line predicts them, within 0 to 1. It needs three pairs."""
    paired = ~np.isnan(aggregate + indicator)
    if paired.sum() < 3 or np.ptp(indicator[paired]) < 1e-12:
        return np.full(aggregate.shape, np.nan)
    slope, intercept = np.polyfit(indicator[paired], aggregate[paired], 1)
    return np.clip(intercept + slope * indicator, 0, 1)
