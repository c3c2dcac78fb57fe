"""Incidental mortality: "shaker method 1" with fishery-specific PNV (TCCHINOOK (09)-2, section 3)."""

import math
from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import AGE, FISHERY, Array, ByAgeFishery, ratio
from chinook_engine.values.regulations import Rules


def sublegal_encounters(catch: ByAgeFishery, abundance: ByAgeFishery, pnv: ByAgeFishery) -> ByAgeFishery:
    """Undersized fish hooked or netted. They meet the gear at the rate that legal fish do, pooled over ages."""
    undersized = abundance * pnv
    legal = (abundance - undersized).sum(axis=AGE, keepdims=True)
    return undersized * ratio(catch.sum(axis=AGE, keepdims=True), legal)


def year_totals(values: ByAgeFishery, years: Array) -> ByAgeFishery:
    """For each brood and age row, the sum over all those that were fished in its year."""
    in_year = (np.unique(years)[:, None] == years.ravel()).astype(float)
    cells = values.reshape(*values.shape[:-3], years.size, values.shape[FISHERY])
    return (in_year.T @ (in_year @ cells)).reshape(values.shape)


def pnv_from_length(size_limit: Array, mean_length: Array, sd_length: Array) -> Array:
    """The share of a normal length distribution under the size limit (eq. 3-13)."""
    z = (size_limit - mean_length) / sd_length
    return 0.5 * np.vectorize(math.erfc, otypes=[float])(-z / math.sqrt(2))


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
        sublegal_deaths = self.encounters * (rules.release_mortality + rules.dropoff)
        return {
            "shakers": self.encounters * rules.release_mortality,
            "sublegal drop-off": self.encounters * rules.dropoff,
            "legal drop-off": self.catch * rules.dropoff,
            "legal non-retention": self.catch * rules.legal_cnr,
            "sublegal non-retention": sublegal_deaths * rules.sublegal_cnr_ratio + self._reported_sublegal(),
        }

    @property
    def total(self) -> ByAgeFishery:
        """The sum of `parts`, factored because the cohort analysis asks for it on every pass."""
        rules = self.rules
        total = self.encounters * rules.deaths_per_encounter
        total += self.catch * rules.deaths_per_landed
        if rules.has_reported_encounters:
            total += self._reported_sublegal()
        return total

    def _reported_sublegal(self) -> ByAgeFishery:
        """Deaths from reported encounters stay in their year, shared among its broods as the retention deaths are."""
        rules = self.rules
        deaths = self.catch * rules.sublegal_cnr_encounters * (rules.release_mortality + rules.dropoff)
        if rules.years is None or not rules.has_reported_encounters:
            return deaths
        retention = self.encounters * (rules.release_mortality + rules.dropoff) + self.catch * rules.dropoff
        that_year = year_totals(retention, rules.years)
        return np.where(that_year > 0, year_totals(deaths, rules.years) * ratio(retention, that_year), deaths)
