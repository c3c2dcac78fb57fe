"""The settings that an HRJ file was made with, as far as its numbers show them."""

from dataclasses import replace

import numpy as np

from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods.cohort import split_mortality
from chinook_engine.methods.era import USUAL_AVERAGE, Cohorts, Conventions, Stock
from chinook_engine.values.arrays import ROWS, Array, ByAgeFishery
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.recoveries import Fish


def nets_terminal_from_row(hrj: Hrj, kinds: Array, usual: int) -> int:
    """The first row, from 1, in which ocean nets draw on the terminal run. `usual` if that fits the file."""
    drawn_on, size = hrj.quantity("cohort")[..., kinds == "ocean net"], hrj.ocean_cohort[..., None]
    on_run = (drawn_on < size * (1 - 1e-6)).any(axis=(0, 2))
    can_tell = (hrj.quantity("cohort")[..., kinds == "terminal"] < size * (1 - 1e-6)).any(axis=(0, 2))
    rows = np.arange(1, ROWS + 1)
    fitting = [first for first in (usual, *rows, ROWS + 1) if ((rows >= first) == on_run)[can_tell].all()]
    return int(fitting[0]) if fitting and drawn_on.size else usual


def cohorts_of(hrj: Hrj, terminal: ByAgeFishery, is_stray: Array) -> Cohorts:
    """The file's own cohorts and runs, of its broods with recoveries, under the averages that it was made with.

    Those are the legacy program's, unless they miss its incomplete broods and others meet them.
    """
    b = hrj.has_recoveries
    fish, mortality = Fish(hrj.quantity("catch")[b], hrj.escapement[b]), hrj.quantity("total")[b]
    stock = Stock(hrj.broods[b], hrj.first_age, hrj.rows_seen[b], fish, terminal, is_stray)
    ocean_deaths = split_mortality(mortality, terminal)[0]
    usual = Cohorts(stock, mortality, ocean_deaths, hrj.ocean_cohort[b], Indicator(hrj).terminal_run[b])
    counts = sorted({USUAL_AVERAGE, *range(1, len(hrj.broods) + 1)}, key=lambda count: abs(count - USUAL_AVERAGE))
    ways = (Conventions(count, as_zero) for count in counts for as_zero in (True, False))
    others = (replace(usual, stock=replace(stock, conventions=way)) for way in ways)
    return next((each for each in others if not survivors_missed(each).any()), usual)


def survivors_missed(cohorts: Cohorts) -> Array:
    """By brood: whether an incomplete one's last cohort is further from what the averages give than rounding."""
    apart = np.abs(cohorts.size - cohorts.ocean_deaths - cohorts.alive_after_fishing)
    rounding = 2 + np.sqrt(cohorts.mortality.shape[-1]) + 1e-4 * cohorts.size
    return (cohorts.stock.still_at_sea & (apart > rounding)).any(axis=1)
