"""The exploitation rate analysis of one stock, as CoShak12 does it (TCCHINOOK (14)-1, section 2.1).

It extends the cohort analysis of `cohort.py`. A stock's broods share years and averages, so they are solved together.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from chinook_engine.methods.cohort import adult_equivalents, back_calculate, exposed, split_mortality
from chinook_engine.methods.incidental import brood_totals, encounter_rate, retention_deaths, shared_in_year
from chinook_engine.values.arrays import FISHERY, ROWS, SURVIVAL, Array, ByAge, ByAgeFishery, Years, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import EraRules
from chinook_engine.values.years import format_years

Method = Literal["brood", "calendar"]
TOLERANCE = 1e-9
MOST_PASSES = 2000
PATIENCE = 200
"""After this many passes a cell that runs away stays switched off, so that none can flip for ever."""
USUAL_AVERAGE = 9


@dataclass(frozen=True)
class Conventions:
    """The defaults are the legacy program's, two faults included."""

    averaged: int = USUAL_AVERAGE
    """The brood years in the averages."""
    missing_as_zero: bool = True
    last_aeq_from_run: bool = True
    """A complete brood's last row has an AEQ of 0, not 1, if it has no terminal run."""


@dataclass(frozen=True, eq=False)
class Stock:
    """The broods that have recoveries, oldest first. Rows that have not been observed hold zeros."""

    broods: Array
    first_age: int
    rows_seen: Array
    fish: Fish
    terminal: ByAgeFishery
    is_stray: Array
    conventions: Conventions = Conventions()

    @cached_property
    def years(self) -> Array:
        return self.broods[:, None] + self.first_age + np.arange(ROWS)

    @cached_property
    def seen(self) -> ByAge:
        return np.arange(ROWS) < self.rows_seen[:, None]

    @cached_property
    def complete(self) -> Array:
        return self.rows_seen == ROWS

    @cached_property
    def still_at_sea(self) -> ByAge:
        """The last observed row of each incomplete brood."""
        return (np.arange(ROWS) == self.rows_seen[:, None] - 1) & ~self.complete[:, None]

    @cached_property
    def strays(self) -> ByAge:
        return self.fish.catch[..., self.is_stray].sum(axis=FISHERY)

    @cached_property
    def averaged_years(self) -> Array:
        """The brood years that end with the last complete brood."""
        return (self.broods[self.complete][-1:, None] - np.arange(self.conventions.averaged)[::-1]).ravel()

    @cached_property
    def shares(self) -> Array:
        """Each brood's share in the averages."""
        counted = np.isin(self.broods, self.averaged_years)
        return ratio(counted, self.conventions.averaged if self.conventions.missing_as_zero else counted.sum())

    def only(self, fisheries: Array) -> "Stock":
        fish = Fish(self.fish.catch.take(fisheries, FISHERY), self.fish.escapement)
        terminal, is_stray = self.terminal.take(fisheries, FISHERY), self.is_stray[fisheries]
        return Stock(self.broods, self.first_age, self.rows_seen, fish, terminal, is_stray, self.conventions)


def _maturation(run: ByAge, size: ByAge) -> ByAge:
    """The run, over the run plus the fish that stayed at sea. 0 in a row with neither."""
    alive = run.copy()
    alive[:, :-1] += size[:, 1:] / SURVIVAL[1:]
    return ratio(run, alive)


@dataclass(frozen=True, eq=False)
class Cohorts:
    """What a stock's total mortality implies."""

    stock: Stock
    mortality: ByAgeFishery
    ocean_deaths: ByAge
    """Strays among them."""
    size: ByAge
    terminal_run: ByAge

    @staticmethod
    def of(stock: Stock, mortality: ByAgeFishery) -> "Cohorts":
        """The complete broods, then their averages, then the incomplete broods (eq. 2.5)."""
        ocean_deaths, terminal_deaths = split_mortality(mortality, stock.terminal)
        run = stock.fish.escapement + terminal_deaths
        first = Cohorts(stock, mortality, ocean_deaths, back_calculate(ocean_deaths, run), run)
        return replace(first, size=back_calculate(ocean_deaths, first.alive_after_fishing))

    @cached_property
    def mean_maturation(self) -> ByAge:
        return np.append((self.stock.shares @ _maturation(self.terminal_run, self.size))[:-1], 1)

    @cached_property
    def mean_ocean_rate(self) -> ByAge:
        return self.stock.shares @ ratio(self.ocean_deaths - self.stock.strays, self.size)

    @property
    def alive_after_fishing(self) -> ByAge:
        """The run. In an incomplete brood's last observed row, the fish that stayed at sea as well."""
        return self.terminal_run / np.where(
            self.stock.still_at_sea & (self.mean_maturation > 0), self.mean_maturation, 1
        )

    def abundance(self, counted: ByAge) -> ByAgeFishery:
        """The fish that meet each fishery's gear. An incomplete brood's `counted` rows include any to be projected."""
        stock, m, h = self.stock, self.mean_maturation, self.mean_ocean_rate
        size = self.size.copy()
        for row in range(1, ROWS):
            if (projected := counted[:, row] & ~stock.seen[:, row]).any():
                from_run = self.terminal_run[:, row - 1] * ratio(1, m[row - 1])
                # The ocean rate is the next row's, as in the legacy program.
                before = np.where(stock.seen[:, row - 1], from_run, size[:, row - 1] * (1 - h[row]))
                size[projected, row] = before[projected] * (1 - m[row - 1]) * SURVIVAL[row]
        return exposed(size, np.where(stock.complete[:, None], self.terminal_run, size * (1 - h) * m), stock.terminal)

    @cached_property
    def maturation(self) -> ByAge:
        return np.where(self.stock.still_at_sea, self.mean_maturation, _maturation(self.terminal_run, self.size))

    def aeq(self, *, last_from_run: Array | bool) -> ByAge:
        """An incomplete brood takes the average AEQ of each next row, never its own."""
        stock, m = self.stock, self.maturation
        own = adult_equivalents(m, np.where(last_from_run, m[:, -1], 1.0))
        mean = np.append((stock.shares @ own)[:-1], 1)
        from_mean = m + (1 - m) * np.append(SURVIVAL[1:] * mean[1:], 0)
        return np.where(stock.complete[:, None], own, from_mean) * stock.seen

    def in_adults(self, deaths: ByAgeFishery, *, last_from_run: Array | bool | None = None) -> ByAgeFishery:
        stock = self.stock
        aeq = self.aeq(last_from_run=stock.conventions.last_aeq_from_run if last_from_run is None else last_from_run)
        return deaths * np.where(stock.terminal | stock.is_stray, 1, aeq[..., None])

    @property
    def values(self) -> Array:
        """The five quantities of an HRJ file, unrounded."""
        stock, catch = self.stock, self.stock.fish.catch
        drawn_on = exposed(self.size, self.terminal_run, stock.terminal) * ~stock.is_stray
        return np.concatenate([self.in_adults(np.stack([catch, self.mortality])), [catch, self.mortality, drawn_on]])


@dataclass(frozen=True, eq=False)
class Season:
    """The landed catch of some broods, and the rules that it was taken under."""

    catch: ByAgeFishery
    seen: ByAge
    years: Years
    weights: Array
    """By brood, with two more axes. They put the broods that share a year on one footing."""
    rules: EraRules
    method: Method

    def encounter_rate(self, abundance: ByAgeFishery) -> Array:
        legal = abundance * self.rules.vulnerable
        if self.method == "brood":
            return encounter_rate(self.catch, legal, brood_totals)
        return encounter_rate(self.catch, legal, lambda values: self.years.totals(self.weights * values))

    def retention(self, abundance: ByAgeFishery, rate: Array) -> ByAgeFishery:
        return retention_deaths(
            self.catch, rate * abundance * self._observed_pnv, self.rules.release_mortality, self.rules.dropoff
        )

    def non_retention(self, abundance: ByAgeFishery, retention: ByAgeFishery) -> ByAgeFishery:
        """The ratio applies to the drop-off of landed fish too: a legacy slip that the shipped table allows for."""
        rules = self.rules
        deaths = self.catch * rules.cnr_legal + retention * rules.cnr_sublegal_ratio
        if (f := self._reporting).size:
            reported = self.catch[..., f] * rules.cnr_sublegal_reported[..., f]
            deaths[..., f] += shared_in_year(reported, retention[..., f], self.years, self.weights)
        if self._has_closed_deaths:
            deaths += abundance * rules.closed_rate * self.seen[..., None]
        return deaths

    @cached_property
    def lethality(self) -> ByAgeFishery:
        """A cell's shakers over its fish, at an encounter rate of 1."""
        return self._observed_pnv * (self.rules.release_mortality + self.rules.dropoff)

    @cached_property
    def _observed_pnv(self) -> ByAgeFishery:
        return self.rules.pnv * self.seen[..., None]

    @cached_property
    def _reporting(self) -> Array:
        return np.flatnonzero(self.rules.cnr_sublegal_reported.any(axis=(0, 1)))

    @cached_property
    def _has_closed_deaths(self) -> bool:
        return bool(self.rules.closed_rate.any())


def rules_of(years: Array, yearly: EraRules, first_year: int, method: Method, fisheries: Array) -> EraRules:
    """By brood, release mortality, drop-off and closure are those of its entry year. All else is the cell's year's."""
    year = years - first_year
    return yearly.by_brood(year, year[:, :1] if method == "brood" else year, fisheries)


@dataclass(frozen=True, eq=False)
class Analysis:
    cohorts: Cohorts
    retention: ByAgeFishery
    non_retention: ByAgeFishery
    runaway: ByAgeFishery
    """Cells left without shakers, because those would outgrow the cohort."""


def analyse(
    stock: Stock, weights: Array, yearly: EraRules, first_year: int, last_covered: int, method: Method
) -> Analysis:
    """`yearly` starts at `first_year`. By brood, rows not yet observed are projected as far as `last_covered`."""
    fished = np.flatnonzero(stock.fish.catch.any(axis=(0, 1)) | yearly.closed_rate.any(axis=(0, 1)))
    rules = rules_of(stock.years, yearly, first_year, method, fished)
    own = stock.only(fished)
    season = Season(own.fish.catch, stock.seen, Years(stock.years), weights[:, None, None], rules, method)
    counted = stock.seen | ((stock.years <= last_covered) & (method == "brood"))
    retention, non_retention = np.zeros((2, *stock.fish.catch.shape))
    runaway = np.zeros(retention.shape, dtype=bool)
    retention[..., fished], non_retention[..., fished], runaway[..., fished] = _settle(own, season, counted)
    return Analysis(Cohorts.of(stock, stock.fish.catch + retention + non_retention), retention, non_retention, runaway)


def _settle(stock: Stock, season: Season, counted: ByAge) -> tuple[ByAgeFishery, ByAgeFishery, ByAgeFishery]:
    """Incidental deaths depend on the cohorts, so iterate."""
    cohorts = Cohorts.of(stock, season.catch)
    runaway = np.zeros(season.catch.shape, dtype=bool)
    for done in range(MOST_PASSES):
        abundance = cohorts.abundance(counted)
        rate = season.encounter_rate(abundance)
        runaway = (rate * season.lethality >= 1) | (runaway if done > PATIENCE else False)
        retention = season.retention(abundance, np.where(runaway, 0, rate) if runaway.any() else rate)
        non_retention = season.non_retention(abundance, retention)
        previous, cohorts = cohorts, Cohorts.of(stock, season.catch + retention + non_retention)
        moved, largest = np.abs(cohorts.size - previous.size), cohorts.size.max()
        if moved.max() <= TOLERANCE * largest:
            return retention, non_retention, runaway
        if largest > 1e100:
            break
    raise InputError(
        f"The analysis does not settle: incidental deaths keep raising brood "
        f"{format_years(stock.broods[moved.max(axis=1) >= moved.max() / 2])}. "
        "Look for a PNV at or near 1, or much non-retention, in a fishery with a large catch."
    )


def exploitation_rates(aeq_total: ByAgeFishery, escapement: ByAge, is_stray: Array) -> Array:
    """By brood: total mortality in adult equivalents, over that plus escapement and strays (eq. 2.1)."""
    everything = aeq_total.sum(axis=(1, 2)) + escapement.sum(axis=1)
    return ratio(aeq_total[..., ~is_stray].sum(axis=(1, 2)), everything, np.nan)
