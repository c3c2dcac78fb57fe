"""Abundance indices (TCCHINOOK (14)-1, eq. 3.6, with the mean of the base years where it prints their sum)."""

from collections.abc import Sequence

import numpy as np

from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.model import INDEX_YEARS, Setup


def vulnerable_catch(setup: Setup, ocean: Array, fisheries: Sequence[int]) -> Array:
    """[..., y, s, fishery]: the catch at base-period rates and size limits."""
    rates = (setup.rates * (1 - setup.base_pnv)).take(fisheries, axis=-1)
    return np.einsum("...ysa,...saf->...ysf", ocean, rates)


def _base(catch: Array) -> Array:
    return catch[..., :INDEX_YEARS, :, :].mean(axis=-3, keepdims=True)


def index_terms(catch: Array) -> Array:
    """Each stock's part of the index. Their sum is the index, and NaN if the base years have no catch."""
    return ratio(catch, _base(catch).sum(axis=-2, keepdims=True), np.nan)


def change_by_stock(before: Array, after: Array) -> Array:
    """Each stock's part in the change of an index, through that year's catch and through the base years'.

    The parts add up to the change, and a stock whose own fish did not change has none.
    """
    index = index_terms(before).sum(axis=-2, keepdims=True)
    change = after - before
    return ratio(change - index * _base(change), _base(after).sum(axis=-2, keepdims=True), np.nan)
