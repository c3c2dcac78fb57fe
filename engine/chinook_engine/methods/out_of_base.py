"""What a brood's recoveries would have been under base-period fishing (TCCHINOOK (23)-03 V3, appendices B and C).

An age's fisheries fall in two stages, ocean and terminal, on the last axis of arrays "by stage".
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from chinook_engine.methods.cohort import MOST_PASSES, Cohort, exposed, split_mortality
from chinook_engine.methods.incidental import Incidental
from chinook_engine.values.arrays import ROWS, SURVIVAL, Array, ByAge, ByAgeFishery, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules

Remedy = Literal["stop", "instantaneous", "cap"]
OCEAN, TERMINAL = 0, 1
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Projection:
    fish: Fish
    asked: Array
    """By stage: the share of the fish that would die with no remedy."""
    taken: Array
    """By stage: the share that dies in `fish`."""
    remedied: Array

    @property
    def impossible(self) -> Array:
        """By stage: more deaths than fish. `fish` is meaningless if any is set."""
        return self.taken > 1 + ROUNDING


def project_to_base(
    cohort: Cohort,
    index: ByAgeFishery,
    base: Rules,
    remedy: Remedy = "stop",
    cap: float = 0.95,
    seen: ByAge | bool = True,
) -> Projection:
    """Fish the first-row cohort forward at `rate / index`. A remedy touches only stages whose deaths pass 1."""
    # Catch where PNV is 1 has no rate on the vulnerable fish, so it keeps its rate on all of them.
    on_all = ratio(cohort.fish.catch, cohort.abundance)
    landed_rate = ratio(np.where(cohort.rules.pnv < 1, cohort.exploitation * (1 - base.pnv), on_all), index)
    nowhere = np.zeros((*cohort.size.shape, 2), dtype=bool)
    fish, asked = _settle(cohort, landed_rate, base, seen, nowhere, np.ones(nowhere.shape))
    result = Projection(fish, asked, asked, nowhere)
    observed = np.minimum(_by_stage(ratio(cohort.mortality, cohort.abundance), cohort.rules), 1)
    # One stage's remedy shifts the shakers of other ages, which can push another stage past 1.
    while remedy != "stop" and (new := result.impossible & ~result.remedied).any():
        asked = np.where(new, result.taken, asked)
        target = np.full(asked.shape, cap) if remedy == "cap" else 1 - (1 - observed) ** ratio(asked, observed, 1.0)
        remedied = result.remedied | new
        fish, taken = _settle(cohort, landed_rate, base, seen, remedied, target)
        result = Projection(fish, asked, taken, remedied)
    return result


def _by_stage(rate: ByAgeFishery, rules: Rules) -> Array:
    return np.stack(split_mortality(rate, rules.terminal), axis=-1)


def _settle(
    cohort: Cohort, landed_rate: ByAgeFishery, base: Rules, seen: ByAge | bool, held: Array, target: Array
) -> tuple[Fish, Array]:
    """Iterate catch and incidental deaths, scaling the catch of `held` stages until they kill their `target`."""
    scale = np.ones(held.shape)
    death_rate = np.where(held, target, _by_stage(landed_rate, base))
    for _ in range(MOST_PASSES):
        size, run = _forward(cohort.size[..., 0], cohort.maturation, death_rate[..., OCEAN])
        abundance = exposed(size * seen, run * seen, base.terminal)
        catch = abundance * landed_rate * exposed(scale[..., OCEAN], scale[..., TERMINAL], base.terminal)
        deaths = catch + Incidental.of(catch, abundance, base).total
        previous, death_rate = death_rate, _by_stage(ratio(deaths, abundance), base)
        if np.all(np.abs(death_rate - previous) <= 1e-13 * np.maximum(death_rate, 1)):
            # The clip removes rounding error only: callers refuse a death rate above 1.
            escapement = run * seen * np.maximum(1 - death_rate[..., TERMINAL], 0)
            return Fish(catch, escapement), death_rate
        scale = np.where(held, np.minimum(scale * ratio(target, death_rate, 1.0), 1), 1.0)
    raise InputError("The out-of-base projection does not settle. Check the WG4 indices and the base-period PNV.")


def _forward(first_cohort: Array, maturation: ByAge, ocean_death_rate: ByAge) -> tuple[ByAge, ByAge]:
    """Cohort and terminal run by age. A trace always survives, so that later ages' rates can still be checked."""
    surviving = np.maximum(1 - ocean_death_rate, 1e-30)
    size = np.empty(maturation.shape)
    size[..., 0] = first_cohort
    for row in range(1, ROWS):
        size[..., row] = size[..., row - 1] * surviving[..., row - 1] * (1 - maturation[..., row - 1]) * SURVIVAL[row]
    return size, size * surviving * maturation
