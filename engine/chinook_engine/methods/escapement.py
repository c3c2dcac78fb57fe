"""Escapement worked out from a rate, for broods whose spawners were poorly sampled."""

import numpy as np

from chinook_engine.methods.cohort import MOST_PASSES, Cohort, Incomplete, cohort_analysis
from chinook_engine.values.arrays import ROWS, SURVIVAL, ByAge
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules


def from_exploitation(catch: ByAge, rate: ByAge) -> ByAge:
    return catch * (1 - rate) / rate


def from_maturation(
    fish: Fish, rules: Rules, maturation: ByAge, incomplete: Incomplete | None = None
) -> tuple[ByAge, Cohort | None]:
    """The escapement that gives each maturation rate that is not NaN, and the last cohort on the way to it.

    It is negative where terminal deaths alone exceed the run that the rate allows.
    """
    wanted = ~np.isnan(maturation)
    rate = np.where(wanted, maturation, 0)
    escapement, cohort = fish.escapement.copy(), None
    for _ in range(MOST_PASSES):
        previous = escapement.copy()
        for row in reversed(range(ROWS - 1)):
            if wanted[..., row].any():
                cohort = cohort_analysis(Fish(fish.catch, np.maximum(escapement, 0)), rules, incomplete, cohort)
                run = rate[..., row] / (1 - rate[..., row]) * cohort.size[..., row + 1] / SURVIVAL[row + 1]
                terminal_deaths = (cohort.terminal_run - cohort.fish.escapement)[..., row]
                escapement[..., row] = np.where(wanted[..., row], run - terminal_deaths, escapement[..., row])
        if np.allclose(escapement, previous, rtol=1e-10, atol=1e-10):
            return escapement, cohort
    raise InputError("No escapement gives those maturation rates. Check them against the terminal catch.")
