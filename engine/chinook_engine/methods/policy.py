"""Fishery policy scalars (TCCHINOOK (23)-03 V3, sections 3.2.2 and 4.2). Years are on the last axis."""

import numpy as np

from chinook_engine.values.arrays import Array, ByAge, ratio


def scalars_from_strata(recoveries: Array, base_rate: ByAge, spfi: Array) -> Array:
    """Eq. D: each stratum's index, weighted by the stock-age's base-period `recoveries[..., age, stratum]`."""
    share = ratio(recoveries, recoveries.sum(axis=-1, keepdims=True))
    return (share * (base_rate > 0)[..., None]) @ spfi.T


def with_projection(scalars: Array, ahead: int, averaged: int) -> Array:
    recent = scalars[..., -averaged:].mean(axis=-1, keepdims=True)
    return np.concatenate([scalars, np.repeat(recent, ahead, axis=-1)], axis=-1)


def matching_catch(scalars: Array, observed: float, modelled: float) -> Array:
    """The terminal scalars with which the model would land the observed catch."""
    return scalars * observed / modelled
