"""Run one scenario: fish its histories, sample each, and keep the estimates beside the truth."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from chinook_engine.methods import scoring
from chinook_engine.methods.coast import PERIODS, simulate
from chinook_engine.methods.indices import over_base_mean
from chinook_engine.tools.simulator.estimating import Estimator
from chinook_engine.tools.simulator.setup import Setup
from chinook_engine.values.arrays import Array

_HISTORIES_AT_ONCE = 25
_FISHING, _SAMPLING = range(2)


@dataclass(frozen=True, eq=False)
class Trial:
    """A replicate r is one sample of one history. Years y are the scored ones."""

    harvest_rate: Array
    """`[h, f, every year]`, as is `catch`."""
    catch: Array
    truth: Array
    """`[r, 1, f, y]`."""
    estimate: Array
    """`[r, index, f, y]`. NaN where there is none."""
    stock_ages: Array
    """`[r, f]`."""
    fates: Counter[str]
    """Fish, over all histories."""
    short: Array
    """`[f]`: the periods in which the fish ran out before the quota was landed."""
    refusals: Counter[str]

    @cached_property
    def lacking(self) -> Array:
        """`[r, f]`: some index has no estimate."""
        return np.asarray(np.isnan(self.estimate).any(axis=(1, 3)))

    @cached_property
    def relative_error(self) -> Array:
        return scoring.relative_error(self.estimate, self.truth)

    @cached_property
    def median_error(self) -> Array:
        return scoring.quantiles(self.relative_error, (0.5,))[0]

    @cached_property
    def rmse(self) -> Array:
        return scoring.root_mean_square(self.estimate - self.truth)

    @cached_property
    def rank(self) -> Array:
        """By RMSE, from 1 for the best of the indices."""
        return np.where(np.isnan(self.rmse), np.nan, 1 + (self.rmse[:, None] > self.rmse).sum(axis=1))

    @cached_property
    def log_likelihood(self) -> Array:
        return scoring.log_likelihood(self.estimate, self.truth)

    @cached_property
    def aic(self) -> Array:
        """An index has a parameter for each stock-age, and the SPFI one in each stratum."""
        return scoring.aic(self.log_likelihood, np.outer([1, 1, PERIODS], self.stock_ages.mean(axis=0))[..., None])


def run_trial(setup: Setup, scenario: int, progress: Callable[[float], None]) -> Trial:
    """The streams of random numbers do not depend on the scenario, so the two are alike until the change."""
    design, coast, estimator = setup.recipe.design, setup.coast(scenario), Estimator(setup)
    rates, catches, samples, short, fates = [], [], [], [], Counter[str]()
    for first in range(0, design.histories, _HISTORIES_AT_ONCE):
        count = min(_HISTORIES_AT_ONCE, design.histories - first)
        rng = np.random.default_rng([design.seed, _FISHING, first])
        past = simulate(coast, count, rng, partial(progress, first / design.histories))
        rates.append(past.harvest_rate.swapaxes(1, 2))
        catches.append(past.catch.sum(axis=2).swapaxes(1, 2))
        short.append((past.catch < past.quota).sum(axis=(0, 1, 2)))
        fates.update({name: int(fish.sum()) for name, fish in {"entered": past.recruited, **past.fates}.items()})
        for h in range(count):
            progress((first + h) / design.histories)
            rng = np.random.default_rng([design.seed, _SAMPLING, first + h])
            samples.append(estimator.sample(past, h, design.samples, rng))
    harvest_rate = np.concatenate(rates)
    truth = over_base_mean(harvest_rate[..., estimator.years], setup.is_base)
    estimate, stock_ages = map(np.concatenate, zip(*samples, strict=True))
    return Trial(
        harvest_rate,
        np.concatenate(catches),
        truth.repeat(design.samples, axis=0)[:, None][..., setup.is_scored],
        estimate[..., setup.is_scored],
        stock_ages,
        fates,
        np.sum(short, axis=0),
        estimator.refusals,
    )
