"""Estimate one age in one year by any method, and rank the methods on past years."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from chinook_engine.methods.mixed_model import Fit, fit_line
from chinook_engine.methods.pseudo import PERCENTAGES, by_ratio, logistic, logit, measures, relative_ranks
from chinook_engine.running.job import Job
from chinook_engine.tools.pseudo.catalogue import SAME_IN_ESCAPEMENT, Method, Regression, regression_of
from chinook_engine.tools.pseudo.history import History
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError

Part = Literal["fisheries", "escapement"]
PARTS: tuple[Part, ...] = get_args(Part)


@dataclass(frozen=True, eq=False)
class Ranking:
    age: int
    part: Part
    years: Sequence[int]
    methods: Sequence[Method]
    estimates: Array
    """By method and cell."""
    actual: Array

    @property
    def measures(self) -> Array:
        return measures(self.estimates, self.actual)

    @property
    def ranks(self) -> Array:
        """By method: the mean over the five measures, and over the three percentages."""
        ranks = relative_ranks(self.measures)
        return np.column_stack([ranks.mean(axis=1), ranks[:, PERCENTAGES].mean(axis=1)])


def _year_before(values: Array) -> Array:
    return np.concatenate([np.zeros_like(values[:, :1]), values[:, :-1]], axis=1)


class Estimator:
    """For one age. Arrays run over stock, year and fishery."""

    def __init__(self, history: History, age: int, recipe: PseudoRecipe, job: Job) -> None:
        self.history, self.age, self.recipe, self.job = history, age, recipe, job
        self.young, self.young_known, self.young_tagged = history.at_age(age)
        self.old, self.old_known, self.old_tagged = history.at_age(age + 1)
        self.both_known = self.old_known & _year_before(self.young_known)
        """Whether the older brood is known at the younger age too."""
        self.fits: dict[tuple[Method, Part, int], Fit | None] = {}

    def columns(self, part: Part) -> Array:
        """Strays are in neither part. They count only in the sums of the `stock` ratios."""
        kinds = self.history.kinds
        return kinds == "escapement" if part == "escapement" else ~np.isin(kinds, ("escapement", "stray"))

    def _rate(self, counts: Array, tagged: Array, age: int) -> Array:
        """Recoveries for each fish tagged, and NaN where the release is not known."""
        rate = counts / tagged[..., None]
        for s, y, f in np.argwhere(rate >= 1):
            stock, brood = list(self.history.stocks)[s], self.history.years[y] - age
            raise InputError(
                f"{stock}'s brood {brood} has {counts[s, y, f]:,.0f} recoveries in {self.history.fisheries[f]} from "
                f"{tagged[s, y]:,.0f} tagged. Correct its release.",
                setting="releases",
            )
        return rate

    def _covariate(self, regression: Regression) -> Array:
        both = np.where(self.both_known[..., None], self.old + _year_before(self.young), np.nan)
        return self._rate(both if regression.both_ages else self.old, self.old_tagged, self.age + 1)

    def _factors(self, regression: Regression, part: Part, s: Array, f: Array) -> dict[str, Array]:
        if part == "escapement":
            return {"stock": s}
        terminal = {"terminal": (self.history.kinds[f] == "terminal").astype(int)}
        return {"stock": s, "fishery": f} | (terminal if "terminal" in regression.random else {})

    def _by_regression(self, method: Method, regression: Regression, part: Part, year: int, tagged: Array) -> Array:
        years, covariate = np.array(self.history.years), self._covariate(regression) * self.columns(part)
        response = self._rate(self.young, self.young_tagged, self.age)
        training = (response > 0) & (covariate > 0) & ((years >= self.recipe.first_year) & (years < year))[:, None]
        s, _, f = np.nonzero(training)
        x, y, factors = logit(covariate[training]), logit(response[training]), self._factors(regression, part, s, f)
        random = tuple(name for name in regression.random if name in factors)
        key = (fit_line, x.tobytes(), y.tobytes(), *(each.tobytes() for each in factors.values()), random)
        fit = self.fits[method, part, year] = self.job.memory.recall(key, lambda: fit_line(x, y, factors, random))
        now = year - years[0]
        estimate = np.zeros(self.old[:, now].shape)
        if fit is None:
            return estimate + np.nan
        s, f = np.nonzero((self.old[:, now] > 0) & training.any(axis=(0, 1)))
        known = np.nan_to_num(fitted := fit.predict(logit(covariate[s, now, f]), self._factors(regression, part, s, f)))
        estimate[s, f] = np.where(np.isnan(fitted), np.nan, tagged[s] * logistic(known))
        return estimate

    def estimate(self, method: Method, part: Part, year: int, tagged: Array) -> Array:
        """By stock and fishery, for broods of these releases. 0 outside the part, and NaN where there is none."""
        if regression := regression_of(method):
            estimate = self._by_regression(method, regression, part, year, tagged)
        else:
            pooling: Literal["stock", "fishery"] = "stock" if method.startswith("stock") else "fishery"
            now, span = year - self.history.years[0], self.recipe.ratio_years
            by_brood = method.endswith("broodYr")
            old = self.old * self.both_known[..., None] if by_brood else self.old
            estimate = by_ratio(self.young, old, now, span, pooling, by_brood=by_brood)
        return np.where(self.columns(part), estimate, 0)

    def can_score(self, year: int) -> Array:
        """By stock: whether the brood and the one before it are known in that year, and some earlier year is."""
        if year not in self.history.years:
            return np.zeros(len(self.history.stocks), dtype=bool)
        now = year - self.history.years[0]
        return self.young_known[:, now] & self.old_known[:, now] & self.young_known[:, :now].any(axis=1)

    def ranking(self, methods: Sequence[Method], part: Part, years: Sequence[int]) -> Ranking | None:
        """Each year is estimated from what came before it. None if there is nothing to score."""
        if part == "escapement":
            methods = list(dict.fromkeys(SAME_IN_ESCAPEMENT.get(method, method) for method in methods))
        years = [year for year in years if self.can_score(year).any()]
        estimates, actual = [], []
        for done, year in enumerate(years):
            now, by_method = year - self.history.years[0], []
            for number, method in enumerate(methods):
                text = f"Ranking age {self.age} in {part}: {year}"
                self.job.progress(done * len(methods) + number, len(years) * len(methods), text)
                by_method.append(np.nan_to_num(self.estimate(method, part, year, self.young_tagged[:, now])))
            cells = (self.young[:, now] > 0) | (np.array(by_method) > 0).any(axis=0)
            cells &= self.can_score(year)[:, None] & self.columns(part)
            estimates.append(np.array(by_method)[:, cells])
            actual.append(self.young[:, now][cells])
        if not sum(map(len, actual)):
            return None
        return Ranking(self.age, part, years, methods, np.concatenate(estimates, axis=1), np.concatenate(actual))
