"""Fishery policy scalars (TCCHINOOK (23)-03 V3, sections 3.2.2 and 4.2). Years are on the last axis."""

import numpy as np

from chinook_engine.values.arrays import Array, ByAge, ratio


def scalars_from_strata(recoveries: Array, base_rate: ByAge, spfi: Array) -> Array:
    """Eq. D: the base rate, split by `recoveries[..., age, stratum]` and scaled by each stratum's index, over itself.

    Strata are added one by one. A matrix product would leave the order, and so the 15th digit, to the processor."""
    rate = np.maximum(base_rate, 0)[..., None]
    in_stratum = ratio(recoveries, recoveries.sum(axis=-1, keepdims=True)) * rate
    return ratio(sum(in_stratum[..., x, None] * index for x, index in enumerate(spfi.T)), rate)


def with_projection(scalars: Array, ahead: int, averaged: int) -> Array:
    recent = scalars[..., -averaged:].mean(axis=-1, keepdims=True)
    return np.concatenate([scalars, np.repeat(recent, ahead, axis=-1)], axis=-1)


def matching_catch(scalars: Array, observed: float, modelled: float) -> Array:
    """The terminal scalars with which the model would land the observed catch."""
    return scalars * observed / modelled
