"""What an HRJ file shows about its stock without any list of fisheries."""

from functools import cached_property

import numpy as np

from chinook_engine.methods.cohort import split_mortality
from chinook_engine.methods.exploitation import maturation_rates
from chinook_engine.values.arrays import Array, ByAge, ByAgeFishery
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.matching import IndicatorChoice as IndicatorChoice


class Indicator:
    def __init__(self, hrj: Hrj) -> None:
        self.hrj, self.cohort = hrj, hrj.ocean_cohort

    @cached_property
    def is_stray(self) -> Array:
        """Files with stray columns end in two fisheries for them."""
        return (np.arange(self.hrj.fishery_count) >= self.hrj.fishery_count - 2) & (self.hrj.strays is not None)

    @cached_property
    def terminal(self) -> ByAgeFishery:
        """A cell is terminal if, in any brood, it draws on fewer fish than the cohort. It stays so at older ages."""
        smaller = (self.hrj.quantity("cohort") < self.cohort[..., None] * (1 - 1e-6)).any(axis=0)
        return np.logical_or.accumulate(smaller, axis=0) & ~self.is_stray

    @cached_property
    def strays(self) -> ByAge:
        return self.hrj.quantity("total")[..., self.is_stray].sum(axis=-1)

    @cached_property
    def ocean_deaths(self) -> ByAge:
        return split_mortality(self.hrj.quantity("total"), self.terminal)[0] - self.strays

    @cached_property
    def terminal_run(self) -> ByAge:
        """From the file's own unrounded column where it has one."""
        if (always := np.flatnonzero(self.terminal.all(axis=0))).size:
            return self.hrj.quantity("cohort")[..., always[0]]
        return self.hrj.escapement + split_mortality(self.hrj.quantity("total"), self.terminal)[1]

    @cached_property
    def maturation(self) -> ByAge:
        """NaN for incomplete broods, whose rates in the file are assumed averages."""
        return np.where(self.hrj.complete[:, None], maturation_rates(self.terminal_run, self.cohort), np.nan)
