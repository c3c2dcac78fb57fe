"""Sample a history's tags, and estimate its indices with the product's own cohort analysis and index code.

Axes are as in `methods.coast`, with n for samples and b for broods.
"""

from collections import Counter

import numpy as np

from chinook_engine.loading.panel import Panel
from chinook_engine.methods import indices
from chinook_engine.methods.coast import PERIODS, Histories
from chinook_engine.methods.cohort import cohort_analysis
from chinook_engine.tools.policy.front import MissingStrata, Spfi
from chinook_engine.tools.simulator.setup import FISHERIES, Setup
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules

INDICES = ("Simple average", "ROM", "SPFI")
PERIOD_NAMES = ("October-April", "May-June", "July-September")


class Estimator:
    def __init__(self, setup: Setup) -> None:
        self.setup, coast, choice = setup, setup.as_given, setup.recipe.estimates
        self.missing = MissingStrata(method=choice.missing_strata, threshold=choice.least_catch)
        self.cells = tuple((row.stock, row.age) for row in setup.ages)
        self.refusals: Counter[str] = Counter()
        """Why an index could not be estimated, and how often."""
        gear = coast.gear
        self.rules = Rules(
            np.tile(np.arange(FISHERIES + 1) == FISHERIES, (ROWS, 1)),
            np.pad(gear.pnv, ((0, 0), (0, 1))),
            np.append(gear.release_mortality, 0),
            np.append(gear.dropoff, 0),
        )
        self.ahead = np.outer(np.arange(PERIODS) == PERIODS - 1, coast.spring).astype(int)
        """`[t, s]`: 1 where a spring stock is already in its next year of life."""
        self.years = setup.index_years - setup.years[0]

    def cohorts(self, landed: Array, returned: Array) -> Array:
        """`[n, b, s, a]`, from the estimated recoveries. Brood b is of age 2 when year b starts."""
        by_life_year = np.einsum("nytsaf,ts->nysaf", landed, 1 - self.ahead)
        by_life_year[:, 1:] += np.einsum("nytsaf,ts->nysaf", landed, self.ahead)[:, :-1]
        counts = np.concatenate([by_life_year, returned], axis=-1)
        broods = counts.shape[1] - ROWS + 1
        by_brood = np.stack([counts[:, a : a + broods, :, a] for a in range(ROWS)], axis=-2)
        return cohort_analysis(Fish.from_columns(by_brood), self.rules).size

    def panels(self, landed: Array, returned: Array) -> tuple[Array, Array]:
        """Recoveries `[n, f, stock-age, y, t]` and cohorts `[n, stock-age, y, t]`, in the years of the index."""
        s, a, y, t = np.ix_(range(landed.shape[3]), range(ROWS), self.years.tolist(), range(PERIODS))
        cohort = self.cohorts(landed, returned)[:, y + self.ahead[t, s] - a, s, a]
        shape = (len(self.cells), len(self.years), PERIODS)
        recoveries = np.moveaxis(landed[:, y, t, s, a], -1, 1)
        return recoveries.reshape(len(landed), FISHERIES, *shape), cohort.reshape(len(landed), *shape)

    def sample(self, past: Histories, h: int, samples: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The indices `[n, index, f, y]` of one history, and the stock-ages `[n, f]` behind them."""
        rates = self.setup.sampling_rates
        landed, returned = (
            rng.binomial(tags, rate, (samples, *tags.shape)) / rate
            for tags, rate in ((past.tags_landed[h], rates[:FISHERIES]), (past.tags_returned[h], rates[FISHERIES:]))
        )
        recoveries, cohort = self.panels(landed, returned)
        base_mean = recoveries[..., self.setup.is_base, :].sum(axis=-1).mean(axis=-1)
        chosen = (base_mean >= self.setup.recipe.estimates.least_mean) & (base_mean > 0)
        found = np.full((samples, len(INDICES), FISHERIES, len(self.years)), np.nan)
        for n, f in np.ndindex(samples, FISHERIES):
            catch = past.catch[h, self.years, :, f]
            fished = catch.any(axis=0)
            tags = recoveries[n, f][..., fished]
            panel = Panel(self.cells, self.setup.index_years, tags, tags, cohort[n][..., fished]).only(chosen[n, f])
            found[n, :, f] = self._indices(panel, catch[:, fished], np.array(PERIOD_NAMES)[fished].tolist())
        return found, chosen.sum(axis=-1)

    def _indices(self, panel: Panel, catch: Array, strata: list[str]) -> Array:
        is_base, found = self.setup.is_base, np.full((len(INDICES), len(self.years)), np.nan)
        if not panel.cells:
            self.refusals["No stock-age has enough recoveries in the base period."] += 1
            return found
        base = indices.base_rate(panel.rate, panel.at_sea, is_base)
        found[0] = indices.simple_average(panel.rate, base, panel.at_sea)
        found[1] = indices.ratio_of_means(panel.rate, base, panel.at_sea)
        try:
            found[2] = Spfi(panel, catch, is_base, strata, self.missing).index
        except InputError as error:
            self.refusals[f"{error.problem.partition('. ')[0].partition(': ')[0]}."] += 1
        return found
