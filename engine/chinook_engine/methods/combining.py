"""Joining ages, tag codes, fisheries and broods."""

import numpy as np

from chinook_engine.values.arrays import AGE, FISHERY, ROWS, Array, ByAgeFishery, ratio
from chinook_engine.values.recoveries import Fish


def join_ages(counts: ByAgeFishery, first_age: int, first_row_age: int) -> ByAgeFishery:
    """Fold ages into the four rows: younger fish join the first, older fish the last."""
    row_of_age = np.clip(np.arange(counts.shape[AGE]) + first_age - first_row_age, 0, ROWS - 1)
    return (np.arange(ROWS)[:, None] == row_of_age) @ counts


def within_brood_weights(member: Array, tagged: Array, released: Array) -> Array:
    """Each code's weight: up to its whole release, then down by its brood's tagged share.

    `member[brood, code]` says which brood a code belongs to.
    """
    return released / tagged * (((member @ tagged) / (member @ released)) @ member)


def between_brood_weights(fish: Fish, *, with_escapement: bool) -> Array:
    """`max(T) / T` over the brood axis, so that every brood counts as much as the largest."""
    totals = fish.catch.sum(axis=(AGE, FISHERY)) + with_escapement * fish.escapement.sum(axis=-1)
    return ratio(totals.max(axis=-1, keepdims=True), totals)


def weighted_sum(by_brood: ByAgeFishery, weights: Array) -> ByAgeFishery:
    return (by_brood * weights[..., None, None]).sum(axis=AGE - 1)


def move_to_escapement(fish: Fish, incidental: ByAgeFishery, catch_share: Array, incidental_share: Array) -> Fish:
    """Count a share of each fishery's catch, and of its incidental deaths, as escapement."""
    moved = (fish.catch * catch_share + incidental * incidental_share).sum(axis=FISHERY)
    return Fish(fish.catch * (1 - catch_share), fish.escapement + moved)
