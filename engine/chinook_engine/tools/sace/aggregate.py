"""One stock aggregate's maturation rates: computed, filled and projected. Arrays are `[brood, age row]`."""

from functools import cached_property

import numpy as np

from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods import projection, sace
from chinook_engine.methods.cohort import adult_equivalents
from chinook_engine.running.job import Job
from chinook_engine.tools.sace.recipe import Filling, Projection
from chinook_engine.values.arrays import ROWS, Array, mean_where, ratio
from chinook_engine.values.errors import InputError

SACE, LAST_AGE = "SACE", "last age"
FITTED_ROWS = range(ROWS - 1)


def _from_here_down(marked: Array) -> Array:
    """A brood is rebuilt from its oldest fish, so what is missing at one age is missing at every younger one."""
    return np.logical_or.accumulate(marked[:, ::-1], axis=1)[:, ::-1]


def _older(marked: Array) -> Array:
    return np.pad(_from_here_down(marked)[:, 1:], ((0, 0), (0, 1)))


class Aggregate:
    def __init__(
        self,
        stock: str,
        runs: dict[int, dict[int, float]],
        indicator: Indicator,
        filling: Filling,
        ahead: Projection,
        job: Job,
    ) -> None:
        if not any(runs.values()):
            raise InputError(
                f"Stock {stock} has no year with a run by age, which SACE needs. Set its indicator to NONE.",
                rows=[(stock,)],
            )
        self.stock, self.runs, self.indicator = stock, runs, indicator
        self.filling, self.ahead, self.job = filling, ahead, job
        self.ages = indicator.hrj.ages
        self.broods = np.arange(min(runs) - self.ages[-1], max(runs) - self.ages[0] + 1 + ahead.more_broods)
        self.years = np.add.outer(self.broods, self.ages)
        self.incomplete = self.years[:, -1] > max(runs)

    def _of_indicator(self, values: Array) -> Array:
        """The indicator's values for these broods. NaN where it has none, or only an incomplete or too small one."""
        hrj = self.indicator.hrj
        usable = (
            hrj.complete
            & (self.indicator.cohort[:, 0] >= max(self.filling.least_cohort, 1e-9))
            & np.isin(hrj.broods, self.broods)
        )
        placed = np.full(self.years.shape, np.nan)
        placed[hrj.broods[usable] - self.broods[0]] = values[usable]
        return placed

    @cached_property
    def run(self) -> Array:
        """Ages outside the four rows join the nearest, as in the ERA. An age that is never reported is a gap."""
        run = np.full(self.years.shape, np.nan)
        for when, by_age in self.runs.items():
            for age in by_age.keys() & set(self.ages):
                run[when - age - self.broods[0], age - self.ages[0]] = by_age[age]
        for when, by_age in self.runs.items():
            for age in by_age.keys() - set(self.ages):
                if 0 <= when - age - self.broods[0] < len(run):
                    run[when - age - self.broods[0], 0 if age < self.ages[0] else -1] += by_age[age]
        return run

    @cached_property
    def indicator_maturation(self) -> Array:
        return self._of_indicator(self.indicator.maturation)

    @cached_property
    def ocean_rates(self) -> tuple[Array, Array]:
        """The indicator's preterminal mortality rates, and how each that is not its own was filled."""
        deaths, cohort, tag_run = map(
            self._of_indicator, (self.indicator.ocean_deaths, self.indicator.cohort, self.indicator.terminal_run)
        )
        rate, how = ratio(deaths, cohort, np.nan), np.full(deaths.shape, "", dtype=object)
        if self.filling.ratio_estimator:
            sparse = (tag_run < self.filling.least_run) & (self.run > 0)
            expanded = sace.rates_with_expanded_run(deaths, tag_run, self.run, sparse)
            changed = _from_here_down(sparse) & ~np.isnan(expanded)
            rate, how[changed] = np.where(changed, expanded, rate), "ratio estimator"
        # A rate of 1 means that no tagged fish returned, which the aggregate's run contradicts.
        rate[(rate >= 1) | ((tag_run == 0) & (np.pad(cohort[:, 1:], ((0, 0), (0, 1))) == 0) & (how == ""))] = np.nan
        if self.filling.mean_rates:
            means = sace.period_means(rate, rate > 0, self.broods)
            lacking = ~np.isnan(deaths) & ~(rate > 0) & ~np.isnan(means)
            rate, how[lacking] = np.where(lacking, means, rate), "mean ocean rate"
        return rate, how

    @cached_property
    def computed(self) -> tuple[Array, Array]:
        """Cohort and maturation, before any maturation rate is filled."""
        return sace.aggregate_cohort(self.run, self.ocean_rates[0])

    def _reasons(self) -> Array:
        unaged = np.isin(self.years, [when for when, by_age in self.runs.items() if not by_age])
        tests = {
            "the brood is incomplete": self.incomplete[:, None],
            "a year's run has no ages": _from_here_down(unaged),
            "no run is given for this or an older age": _from_here_down(np.isnan(self.run)),
            "no fish of this age or older": ~np.isnan(self.computed[0]),
            "the indicator has no usable brood": np.isnan(self.indicator_maturation).all(axis=1, keepdims=True),
        }
        masks = [np.broadcast_to(test, self.years.shape) for test in tests.values()]
        return np.select(
            masks, [f"gap: {reason}" for reason in tests], "gap: the indicator has too few recoveries"
        ).astype(object)

    @cached_property
    def filled(self) -> tuple[Array, Array]:
        """Maturation of the complete broods, and each value's source or each gap's reason."""
        rates, how = self.computed[1].copy(), self.ocean_rates[1]
        source = np.where(np.isnan(rates), self._reasons(), SACE)
        for method in ("mean ocean rate", "ratio estimator"):
            source[_older(how == method) & ~np.isnan(rates)] = f"filled: {method}"
        wanted = np.where(np.isnan(rates) & ~self.incomplete[:, None], self.filling.gaps, "leave").astype(object)
        for cell in self.filling.cells:
            if (
                cell.stock.upper() == self.stock
                and cell.fill
                and cell.brood in self.broods
                and cell.age in self.ages[:-1]
            ):
                at = cell.brood - self.broods[0], cell.age - self.ages[0]
                wanted[at], rates[at], source[at] = cell.fill, np.nan, "gap: there is nothing to replace it from"
        for row in FITTED_ROWS:
            own = rates[:, row].copy()
            fills = {
                "regression": sace.regression_on_indicator(own, self.indicator_maturation[:, row]),
                "average": np.full(len(own), mean_where(own, ~np.isnan(own), axis=0)),
            }
            for method, values in fills.items():  # where the regression cannot reach, the average does
                take = (
                    (wanted[:, row] != "leave" if method == "average" else wanted[:, row] == method)
                    & np.isnan(rates[:, row])
                    & ~np.isnan(values)
                )
                rates[take, row], source[take, row] = values[take], f"filled: {method}"
        rates[:, -1], source[:, -1] = 1, LAST_AGE
        return rates, source

    @property
    def has_gaps(self) -> bool:
        """In a complete brood that returned wholly within the years given."""
        return bool(np.isnan(self.filled[0][~self.incomplete & (self.years[:, 0] >= min(self.runs))]).any())

    @property
    def is_too_short(self) -> bool:
        """Some age has rates, but too few to project from."""
        method = self.ahead.method
        sizes = (len(self._history(row)[1]) for row in FITTED_ROWS)
        return method != "none" and any(0 < size < projection.least_history(method) for size in sizes)

    def _history(self, row: int) -> tuple[Array, Array]:
        """The broods and rates that a projection may learn from: not those filled by regression or average."""
        rates, source = (values[:, row] for values in self.filled)
        known = ~np.isnan(rates) & (source != "filled: regression") & (source != "filled: average")
        return self.broods[known], rates[known]

    def _project(self, history: Array, steps: int, method: str) -> Array:
        self.job.progress(0, 1, f"Projecting {self.stock}")
        return self.job.memory.recall(
            ("projection", history.tobytes(), steps, method), lambda: projection.project(history, steps, method)
        )

    @cached_property
    def final(self) -> tuple[Array, Array]:
        rates, source = (values.copy() for values in self.filled)
        method = self.ahead.method
        for row in FITTED_ROWS if method != "none" else ():
            broods, history = self._history(row)
            wanted = self.incomplete & np.isnan(rates[:, row])
            if broods.size and wanted.any():
                rates[wanted, row] = self._project(history, int(self.broods[-1] - broods[-1]), method)[
                    self.broods[wanted] - broods[-1] - 1
                ]
            too_short = f"gap: {method} needs {projection.least_history(method)} earlier broods"
            source[wanted, row] = np.where(np.isnan(rates[wanted, row]), too_short, f"projected: {method}")
        return rates, source

    @property
    def aeq(self) -> Array:
        return adult_equivalents(self.final[0])

    def retrospective_errors(self, row: int) -> Array | None:
        """`[method, measure]`, from projecting each of the last broods from those before. None if there are too few."""
        history, count = self._history(row)[1], self.ahead.test_broods
        if len(history) < count + projection.LEAST_FOR_A_MODEL:
            return None
        ends = range(len(history) - count, len(history))
        projected = np.array(
            [[self._project(history[:end], 1, method)[0] for end in ends] for method in projection.METHODS]
        )
        return None if np.isnan(projected).any() else projection.error_measures(projected, history[-count:])
