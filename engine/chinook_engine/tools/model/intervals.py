"""Intervals on the indices: the tags are drawn again, and each draw goes through the MDL, the STK and a calibration."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.methods.model.index import index_terms, vulnerable_catch
from chinook_engine.methods.model.stages import solve
from chinook_engine.methods.resampling import interval
from chinook_engine.running.checks import stage
from chinook_engine.running.recipes import naming
from chinook_engine.tools.calibration.front import CalibrationWorkflow, StockDraws
from chinook_engine.tools.model.base_period import COHORTS
from chinook_engine.tools.model.model import Model, fingerprint
from chinook_engine.tools.model.origin import base_calibration, check_unchanged
from chinook_engine.values.arrays import Array
from chinook_engine.values.model import Setup

LEFT_OUT = (
    "The intervals show only the sampling error of the base period's tags. They leave out error in the runs, "
    "forecasts, catches, FP, yearly maturation, Ricker a, natural and incidental mortality, and in the model's "
    "own form, and any difference between a stock and its tagged fish. "
    "The real uncertainty is wider, most of all in a forecast year."
)
_CELLS_AT_ONCE = 8_000_000


@dataclass(frozen=True, eq=False)
class Spread:
    draws: Array
    """[resample, y, index]"""
    unsettled: int


class Intervals:
    def __init__(self, model: Model) -> None:
        self.model, self.choice, self.job = model, model.recipe.uncertainty, model.job

    @stage("uncertainty.apply")
    def origin(self) -> CalibrationWorkflow:
        workflow, path = base_calibration(self.model.base, "base_calibration")
        check_unchanged(self.model.base, workflow, path)
        with naming(path):
            workflow.resampler.rates  # noqa: B018 (a fault in its sampling rates is that recipe's)
        return workflow

    def _setup(self, tags: list[StockDraws], chosen: slice) -> Setup:
        """A value that the user typed over the STK's stays as typed."""
        base, inputs = self.model.base, self.model.inputs
        rates, maturation, scale = (
            np.stack([getattr(stock, name)[chosen] for stock in tags], axis=1)
            for name in ("rates", "maturation", "cohort_scale")
        )
        cohorts = base.stock_grid.stacked(COHORTS)
        maturation = np.where(base.maturation == np.minimum(base.stk.maturation, 1), maturation, base.maturation)
        return replace(
            inputs.setup,
            initial=base.initial(np.where(cohorts == base.stk.initial_cohort, cohorts * scale, cohorts)),
            rates=np.where(base.rates == base.stk.rates, rates, base.rates),
            maturation=inputs.biology.maturation(maturation),
        )

    def _resample(self) -> Spread:
        problem, count = self.model.inputs.problem, self.choice.resamples
        tags = [self.origin.resampler.draws(s, count, self.choice.seed) for s in range(len(problem.setup.stocks))]
        at_once, indices, unsettled = max(_CELLS_AT_ONCE // problem.setup.fp.size, 1), [], 0
        for done in range(0, count, at_once):

            def watch(name: str, iteration: int, _: object, done: int = done) -> None:
                self.job.progress(done, count, f"Resample {done + 1} of {count}: {name}, iteration {iteration}")

            solution = solve(replace(problem, setup=self._setup(tags, slice(done, done + at_once))), watch)
            catch = vulnerable_catch(solution.setup, solution.run.ocean, list(self.model.index_fisheries.values()))
            indices.append(index_terms(catch).sum(axis=-2))
            unsettled += int((~solution.settled).sum())
        return Spread(np.concatenate(indices), unsettled)

    @stage("uncertainty.apply")
    def spread(self) -> Spread:
        self.model.outcome  # noqa: B018 (resamples of a calibration that fails would fail slowly)
        origin = self.origin
        for builder in filter(None, origin.resampler.builders):
            builder.flow.mdl  # noqa: B018 (its files are inputs, whether or not the result is recalled)
        tags = (origin.recipe, tuple(origin.job.inputs.values()), self.choice.resamples, self.choice.seed)
        key = (Spread, fingerprint(self.model.inputs.problem), tuple(self.model.index_fisheries.values()), tags)
        return self.job.memory.recall(key, self._resample)

    @cached_property
    def bounds(self) -> Array:
        """[lower and upper, y, index]"""
        return interval(np.nan_to_num(self.spread.draws), self.choice.level)

    @property
    def is_worked_out(self) -> bool:
        """Resampling is slow, so the checks of an earlier page do not start it."""
        return "spread" in vars(self)
