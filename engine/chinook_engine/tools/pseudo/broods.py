"""The pseudo-recoveries of each untagged brood, and how plausible they are."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.methods.pseudo import Range, plausible_ranges
from chinook_engine.tools.pseudo.catalogue import regression_of
from chinook_engine.tools.pseudo.estimating import PARTS, Estimator
from chinook_engine.tools.pseudo.history import History
from chinook_engine.tools.pseudo.recipe import PseudoRecipe, Untagged
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, Offer
from chinook_engine.values.fisheries import name_key

SUMMED = "All fisheries"


@dataclass(frozen=True)
class Brood:
    stock: str
    year: int
    agency: int | None
    tagged: float | None
    release_from: tuple[int, ...]
    """The broods whose mean is the pseudo-release. Empty if it was typed."""

    @property
    def code(self) -> str:
        return f"{self.agency or 0:02d}{self.stock.replace(' ', '')}{self.year}"


def brood_of(row: Untagged, history: History, recipe: PseudoRecipe) -> Brood:
    stock, year = history.stocks[name_key(row.stock)], row.brood or 0
    recent = () if row.tagged else tuple(sorted(b for b in stock.tagged if b < year)[-recipe.release_broods :])
    tagged = float(round(np.mean([stock.tagged[brood] for brood in recent]))) if recent else row.tagged
    return Brood(name_key(row.stock), year, stock.agency if row.agency is None else row.agency, tagged, recent)


@dataclass(frozen=True, eq=False)
class Estimated:
    """One brood at one age. Arrays run over fisheries, with escapement last."""

    brood: Brood
    estimator: Estimator
    counts: Array

    @property
    def age(self) -> int:
        return self.estimator.age

    @property
    def label(self) -> str:
        return f"{self.brood.stock} {self.brood.year}, age {self.age}"

    @property
    def at(self) -> tuple[int, int]:
        """Its stock and year, in the estimator's arrays."""
        history = self.estimator.history
        return list(history.stocks).index(self.brood.stock), self.brood.year + self.age - history.years[0]

    def with_sum(self, values: Array) -> Array:
        """With one more column, for the sum over fisheries."""
        return np.concatenate(
            [values, values[..., self.estimator.columns("fisheries")].sum(-1, keepdims=True)], axis=-1
        )

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.estimator.history.fisheries, SUMMED)

    @cached_property
    def past(self) -> tuple[Array, Array]:
        """The earlier years with a tagged brood of this age, and its recoveries `with_sum`."""
        estimator, (s, now) = self.estimator, self.at
        years = np.array(estimator.history.years)
        known = estimator.young_known[s] & (years >= estimator.recipe.compared_from) & (years < years[now])
        return years[known], self.with_sum(estimator.young[s, known])

    @cached_property
    def ranges(self) -> tuple[Range, Range] | None:
        return plausible_ranges(self.past[1]) if len(self.past[0]) > 1 else None

    @cached_property
    def inside(self) -> Array | None:
        """How many of the two ranges hold each estimate."""
        values = self.with_sum(self.counts)
        return None if self.ranges is None else np.sum([each.holds(values) for each in self.ranges], axis=0)


def why_not(brood: Brood, age: int, history: History) -> str:
    """What keeps this age from being estimated, if anything."""
    stock = history.stocks[brood.stock]
    if age < stock.first_age:
        return f"the stock's recoveries start at age {stock.first_age}"
    if age >= stock.last_age:
        return "the stock has no older age to estimate it from"
    if brood.year - 1 not in stock.counts:
        return f"brood {brood.year - 1} has no real recoveries to estimate it from"
    if brood.year + age > stock.last_year:
        return f"it is fished in {brood.year + age}, and the stock's recoveries end in {stock.last_year}"
    return ""


def estimated(brood: Brood, estimator: Estimator) -> Estimated:
    recipe, history, year = estimator.recipe, estimator.history, brood.year + estimator.age
    s, tagged = list(history.stocks).index(brood.stock), np.full(len(history.stocks), brood.tagged or np.nan)
    methods = {"fishery_method": recipe.fishery_method, "escapement_method": recipe.escapement_method}
    ratios: Mapping[str, str] = {"fishery_method": "fishery.broodYr", "escapement_method": "stock.broodYr"}
    counts = np.zeros(len(history.fisheries))
    for part, (setting, method) in zip(PARTS, methods.items(), strict=True):
        offer = Offer(f"Use the ratio {ratios[setting]}", setting, ratios[setting])
        advice = f"or choose a ratio method (--{setting.replace('_', '-')} {ratios[setting]})"
        if regression_of(method) and not (brood.tagged and history.stocks[brood.stock].tagged.get(brood.year - 1)):
            problem = f"{method} works on rates, and the number tagged of {brood.stock} {brood.year - 1} is not known."
            raise InputError(f"{problem} Give the releases (--releases), {advice}.", setting=setting, offer=offer)
        counts += estimator.estimate(method, part, year, tagged)[s]
        if np.isnan(counts).any():
            raise InputError(
                f"{method} has no estimate of {brood.stock}'s {part} at age {estimator.age}: from {recipe.first_year} "
                f"to {year - 1}, too few years have recoveries of both ages and a release. "
                f"Start earlier, add stocks, {advice}.",
                setting=setting,
                offer=offer,
            )
    return Estimated(brood, estimator, counts)
