"""Backward cohort analysis, shared by the MDL Builder and the calibration (TCCHINOOK (14)-1, section 2.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.methods.incidental import Incidental
from chinook_engine.values.arrays import FISHERY, ROWS, SURVIVAL, Array, ByAge, ByAgeFishery, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules

TOLERANCE = 1e-13
MOST_PASSES = 2000


@dataclass(frozen=True, eq=False)
class Incomplete:
    """Broods whose older ages are still at sea, and the average maturation rates that stand in for them."""

    rows_seen: Array
    mean_maturation: ByAge

    @property
    def seen(self) -> ByAge:
        return np.arange(ROWS) < self.rows_seen[..., None]

    @property
    def estimated(self) -> ByAge:
        """The last observed row of an incomplete brood, and the rows after it."""
        return (np.arange(ROWS) >= self.rows_seen[..., None] - 1) & (self.rows_seen[..., None] < ROWS)


def terminal_cells(kinds: Array, first_terminal_net_row: Array | int = 2) -> ByAgeFishery:
    """Which catch comes from the terminal run. Ocean nets switch over at a row counted from 0."""
    mature = np.arange(ROWS) >= np.asarray(first_terminal_net_row)[..., None]
    return (kinds == "terminal") | ((kinds == "ocean net") & mature[..., None])


def split_mortality(mortality: ByAgeFishery, terminal: ByAgeFishery) -> tuple[ByAge, ByAge]:
    """Deaths at sea (strays among them) and deaths in the terminal run."""
    return np.einsum("...f,...f->...", mortality, ~terminal), np.einsum("...f,...f->...", mortality, terminal)


def back_calculate(ocean_deaths: ByAge, mature: ByAge) -> ByAge:
    """The cohort after natural mortality and before fishing, from the oldest row down."""
    size = ocean_deaths + mature
    for row in reversed(range(ROWS - 1)):
        size[..., row] += size[..., row + 1] / SURVIVAL[row + 1]
    return size


def exposed(size: ByAge, terminal_run: ByAge, terminal: ByAgeFishery) -> ByAgeFishery:
    """The fish that each fishery draws on: the terminal run or the ocean cohort."""
    return np.where(terminal, terminal_run[..., None], size[..., None])


def adult_equivalents(maturation: ByAge, last_row: Array | float = 1.0) -> ByAge:
    """The chance that a fish would return to its river if there were no more fishing (eq. 2.2)."""
    aeq = np.ones_like(maturation)
    aeq[..., -1] = last_row
    for row in reversed(range(ROWS - 1)):
        rate = maturation[..., row]
        aeq[..., row] = rate + (1 - rate) * SURVIVAL[row + 1] * aeq[..., row + 1]
    return aeq


@dataclass(frozen=True, eq=False)
class Cohort:
    fish: Fish
    rules: Rules
    incidental: Incidental
    size: ByAge
    terminal_run: ByAge
    maturation: ByAge

    @cached_property
    def abundance(self) -> ByAgeFishery:
        return exposed(self.size, self.terminal_run, self.rules.terminal)

    @cached_property
    def aeq(self) -> ByAge:
        return adult_equivalents(self.maturation)

    @cached_property
    def exploitation(self) -> ByAgeFishery:
        """Landed catch over the vulnerable fish."""
        return ratio(self.fish.catch, self.abundance * (1 - self.rules.pnv))

    @cached_property
    def mortality(self) -> ByAgeFishery:
        return self.fish.catch + self.incidental.total

    def in_adults(self, deaths: ByAgeFishery) -> ByAgeFishery:
        return deaths * np.where(self.rules.terminal, 1.0, self.aeq[..., None])

    @property
    def aeq_exploitation(self) -> Array:
        """The brood's total mortality in adult equivalents, over that plus escapement (eq. 2.1)."""
        deaths = self.in_adults(self.mortality).sum(axis=FISHERY).sum(axis=-1)
        return ratio(deaths, deaths + self.fish.escapement.sum(axis=-1))


def cohort_analysis(
    fish: Fish, rules: Rules, incomplete: Incomplete | None = None, near: Cohort | None = None
) -> Cohort:
    """Rebuild the cohort from its catch and escapement. Incidental deaths depend on the cohort, so iterate.

    Starting from the deaths of a `near` cohort saves passes.
    """
    mature_share: Array | float = 1.0
    if incomplete:
        mature_share = np.where(incomplete.estimated & incomplete.seen, incomplete.mean_maturation, 1.0)
    ocean_catch, terminal_catch = split_mortality(fish.catch, rules.terminal)
    ocean_deaths, terminal_deaths = (
        split_mortality(near.mortality, rules.terminal) if near else (ocean_catch, terminal_catch)
    )
    terminal_run = fish.escapement + terminal_deaths
    size = back_calculate(ocean_deaths, terminal_run / mature_share)
    for _ in range(MOST_PASSES):
        incidental = Incidental.of(fish.catch, exposed(size, terminal_run, rules.terminal), rules)
        ocean_extra, terminal_extra = split_mortality(incidental.total, rules.terminal)
        ocean_deaths, terminal_run = ocean_catch + ocean_extra, fish.escapement + terminal_catch + terminal_extra
        previous, size = size, back_calculate(ocean_deaths, terminal_run / mature_share)
        if np.all(np.abs(size - previous) <= TOLERANCE * np.abs(size)):
            maturation = _maturation(size, ocean_deaths, terminal_run, incomplete)
            return Cohort(fish, rules, incidental, size, terminal_run, maturation)
        if not np.all(np.abs(size) < 1e100):
            break
    raise InputError(
        "The cohort analysis does not settle: incidental deaths keep raising the cohort. "
        "Look for a PNV at or near 1 in a fishery with a large catch."
    )


def _maturation(size: ByAge, ocean_deaths: ByAge, terminal_run: ByAge, incomplete: Incomplete | None) -> ByAge:
    fish_follow = np.zeros(size.shape, dtype=bool)
    fish_follow[..., :-1] = size[..., 1:] != 0
    maturation = np.where(fish_follow, ratio(terminal_run, size - ocean_deaths), 1.0)
    return np.where(incomplete.estimated, incomplete.mean_maturation, maturation) if incomplete else maturation


def cohort_before_natural_mortality(cohort: Cohort, escapement: Array, counted: ByAge) -> ByAge:
    """Scale the tag cohort up to the whole stock, whose `escapement` covers the `counted` age rows."""
    tags = (cohort.fish.escapement * counted).sum(axis=-1)
    return cohort.size / SURVIVAL * np.where(np.isnan(escapement), 1, ratio(escapement, tags))[..., None]
