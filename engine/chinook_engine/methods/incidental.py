"""Incidental mortality: "shaker method 1" with fishery-specific PNV (TCCHINOOK (09)-2, section 3)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import AGE, FISHERY, Array, ByAgeFishery, Years, ratio
from chinook_engine.values.regulations import Rules


def brood_totals(values: ByAgeFishery) -> ByAgeFishery:
    return values.sum(axis=AGE, keepdims=True)


def encounter_rate(catch: ByAgeFishery, legal: ByAgeFishery, pooled: Callable[[Array], Array] = brood_totals) -> Array:
    """Landed catch over the fish of legal size, each summed over the cells that are `pooled`."""
    return ratio(pooled(catch), pooled(legal))


def sublegal_encounters(catch: ByAgeFishery, abundance: ByAgeFishery, pnv: ByAgeFishery) -> ByAgeFishery:
    """Undersized fish hooked or netted. They meet the gear at the rate that legal fish do, pooled over ages."""
    undersized = abundance * pnv
    return undersized * encounter_rate(catch, abundance - undersized)


def retention_deaths(
    catch: ByAgeFishery, encounters: ByAgeFishery, release_mortality: ByAgeFishery, dropoff: ByAgeFishery
) -> ByAgeFishery:
    """The incidental deaths of the season in which fish may be kept: shakers, and drop-offs of every size."""
    return encounters * (release_mortality + dropoff) + catch * dropoff


def shared_in_year(
    deaths: ByAgeFishery, retention: ByAgeFishery, years: Years, weights: Array | float = 1.0
) -> ByAgeFishery:
    """Deaths from reported encounters stay in their year, shared among its broods as the retention deaths are."""
    return retention * ratio(years.totals(weights * deaths), years.totals(weights * retention))


def pnv_from_length(size_limit: Array, mean_length: Array, sd_length: Array) -> Array:
    """The share of a normal length distribution under the size limit (eq. 3-13)."""
    z = (size_limit - mean_length) / sd_length
    return 0.5 * np.vectorize(math.erfc, otypes=[float])(-z / math.sqrt(2))


def shares_by_length(
    minimum: Array, maximum: Array, smallest: Array, mean_length: Array, sd_length: Array
) -> tuple[Array, Array]:
    """PNV and the vulnerable share under a minimum, maximum or slot limit. NaN is no limit.

    Fish under the `smallest` length that the gear takes are in neither, so the two need not add to 1.
    """
    too_short, not_too_long, never_met = (
        np.where(np.isnan(length), without, pnv_from_length(length, mean_length, sd_length))
        for length, without in ((minimum, 0), (maximum, 1), (smallest, 0))
    )
    return np.maximum(too_short - never_met, 0) + 1 - not_too_long, np.maximum(not_too_long - too_short, 0)


def closed_season_rate(
    sublegal_hazard: Array, legal_hazard: Array, periods: Array, legal_release_mortality: Array
) -> Array:
    """The share of the fish that die in a year with no retention. A hazard is catchability × selectivity × effort.

    A legal fish that survives its release can be caught again in each of the season's `periods`.
    """
    dying_in_a_period = -np.expm1(-legal_hazard / periods) * legal_release_mortality
    return -np.expm1(-sublegal_hazard) + 1 - (1 - dying_in_a_period) ** periods


@dataclass(frozen=True, eq=False)
class Incidental:
    """The five kinds of incidental death that go with a landed catch."""

    catch: ByAgeFishery
    encounters: ByAgeFishery
    rules: Rules

    @staticmethod
    def of(catch: ByAgeFishery, abundance: ByAgeFishery, rules: Rules) -> "Incidental":
        return Incidental(catch, sublegal_encounters(catch, abundance, rules.pnv), rules)

    @property
    def parts(self) -> dict[str, ByAgeFishery]:
        rules = self.rules
        sublegal = self.encounters * (rules.release_mortality + rules.dropoff) * rules.sublegal_cnr_ratio
        sublegal[..., rules.reporting[0]] += self._reported_sublegal()
        return {
            "shakers": self.encounters * rules.release_mortality,
            "sublegal drop-off": self.encounters * rules.dropoff,
            "legal drop-off": self.catch * rules.dropoff,
            "legal non-retention": self.catch * rules.legal_cnr,
            "sublegal non-retention": sublegal,
        }

    @property
    def total(self) -> ByAgeFishery:
        """The sum of `parts`, factored because the cohort analysis asks for it on every pass."""
        rules = self.rules
        total = self.encounters * rules.deaths_per_encounter
        total += self.catch * rules.deaths_per_landed
        if rules.has_reported_encounters:
            total[..., rules.reporting[0]] += self._reported_sublegal()
        return total

    def _reported_sublegal(self) -> ByAgeFishery:
        """Of the few fisheries that are `reporting` their encounters."""
        rules, (f, per_landed, release_mortality, dropoff) = self.rules, self.rules.reporting
        catch = self.catch.take(f, axis=FISHERY)
        deaths = catch * per_landed * (release_mortality + dropoff)
        if rules.years is None or not rules.has_reported_encounters:
            return deaths
        retention = retention_deaths(catch, self.encounters.take(f, axis=FISHERY), release_mortality, dropoff)
        reported, in_season = rules.same_year.totals(np.stack(np.broadcast_arrays(deaths, retention)))
        return np.where(in_season > 0, retention * ratio(reported, in_season), deaths)
