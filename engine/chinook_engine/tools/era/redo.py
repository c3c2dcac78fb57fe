"""An HRJ file worked out again from its own numbers, for the audit."""

from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.data.regulations import FIRST_ERA_YEAR, LAST_ERA_YEAR
from chinook_engine.loading.hrj_habits import cohorts_of, survivors_missed
from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods.era import analyse
from chinook_engine.running.job import Job
from chinook_engine.tools.era.faults import NOTICED, missing_from_averages
from chinook_engine.tools.era.rules import EraSchedule
from chinook_engine.values.arrays import ROWS, Array, ByAgeFishery
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.regulations import Regulations

ROUNDING = 1.01
"""Fish. A count and its adult equivalents are each rounded to whole fish."""


class Redo:
    """Arrays run over the file's broods that have recoveries."""

    def __init__(self, hrj: Hrj, job: Job) -> None:
        self.hrj, self.job = hrj, job
        indicator = Indicator(hrj)
        self.cohorts = cohorts_of(hrj, indicator.terminal, indicator.is_stray)
        self.stock = self.cohorts.stock
        self.aeq_in_file = hrj.values[:2, hrj.has_recoveries]

    def _aeq(self, last_from_run: Array | bool) -> Array:
        return self.cohorts.in_adults(
            np.stack([self.stock.fish.catch, self.cohorts.mortality]), last_from_run=last_from_run
        )

    def _missed(self, aeq: Array) -> Array:
        return (np.abs(aeq - self.aeq_in_file) > ROUNDING) & ~self.stock.is_stray

    @cached_property
    def _last_from_run(self) -> Array:
        """By brood: whether it has the legacy program's last AEQ. That program's own files lack it in a few broods."""
        legacy, corrected = (
            self._missed(self._aeq(way)).sum(axis=(0, 2, 3)) * self.stock.complete for way in (True, False)
        )
        return np.where(
            legacy == corrected, legacy.sum() <= corrected.sum() or (legacy < corrected).any(), legacy < corrected
        )

    @cached_property
    def aeq(self) -> Array:
        """AEQ catch and AEQ total mortality, from the file's nominal values and cohorts."""
        return self._aeq(self._last_from_run)

    @cached_property
    def wrong_aeq(self) -> Array:
        """Shaped as `aeq`. An incomplete brood is checked only if the averages are known."""
        return self._missed(self.aeq) & (self.stock.complete | ~self.other_survivors.any())[:, None, None]

    @cached_property
    def other_survivors(self) -> Array:
        """By brood: incomplete, with a cohort that no average of the complete broods gives."""
        return survivors_missed(self.cohorts)

    @property
    def with_faults(self) -> tuple[Array, Array]:
        """The broods that the file shows each legacy fault to have touched."""
        stock = self.stock
        as_zero = stock.conventions.missing_as_zero and not self.other_survivors.any()
        lost = (self._aeq(False) - self.aeq)[1].sum(axis=(1, 2)) >= NOTICED
        return missing_from_averages(stock) if as_zero else stock.broods[:0], stock.broods[lost]

    @property
    def incidental_in_file(self) -> ByAgeFishery:
        return self.cohorts.mortality - self.stock.fish.catch

    @cached_property
    def comparable(self) -> Array:
        """By brood: whether the shipped regulations cover its fisheries and every year that it has been fished."""
        years, seen = self.stock.years, self.stock.seen
        covered = ((years >= FIRST_ERA_YEAR) & (years <= LAST_ERA_YEAR)) | ~seen
        return np.all(covered, axis=1) & (self.hrj.fishery_count == len(ERA_NAMES))

    def incidental(self) -> ByAgeFishery:
        """By brood, from landed catch and escapement alone, under the shipped regulations and with equal weights."""
        span = (
            min(FIRST_ERA_YEAR, int(self.stock.years.min())),
            max(LAST_ERA_YEAR + ROWS, int(self.stock.years.max())),
        )
        schedule = self.job.memory.recall(
            (EraSchedule, span), lambda: EraSchedule(ERA_NAMES, np.array(span), Regulations(start="era"), self.job)
        )
        covered = min(LAST_ERA_YEAR, self.hrj.last_year + 1)
        result = analyse(self.stock, np.ones(len(self.stock.broods)), schedule.yearly, span[0], covered, "brood")
        return result.retention + result.non_retention
