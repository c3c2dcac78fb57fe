"""Catch and incidental deaths in one phase of a year: at sea, or in the terminal run.

A stock is caught in few of the fisheries, so arrays run over the pairs `p` of a stock and a fishery that catches it.
Fish are by [..., a, s] here, which keeps the long axis last.
"""

from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import ROWS, Array, any_along
from chinook_engine.values.model import Setup

Year = int | slice


def over(top: Array, bottom: Array) -> Array:
    """`top / bottom` for a `bottom` that is never negative, and 0 where it is 0. Quicker than `ratio`."""
    return top / np.where(bottom > 0, bottom, np.inf)


@dataclass(eq=False, slots=True)
class Encounters:
    """What a phase's fisheries would meet with RT at 1. All of it is in proportion to RT."""

    catch: Array
    """[..., a, p]"""
    undersized: Array
    """[..., a, p]: times `weight` and the fishery's `rate`, these are the sublegal encounters."""
    weight: Array
    landed: Array
    """[..., f]"""
    rate: Array
    landed_per_sublegal: Array


class Phase:
    def __init__(self, setup: Setup, cells: Array) -> None:
        """`cells[s, a, f]` says which catch belongs to this phase."""
        stocks, _, fisheries = cells.shape
        fished = any_along((setup.rates > 0).reshape(-1, *cells.shape).any(axis=0) & cells, 1)
        self.has_fishery = fished.any(axis=0)
        fished[~fished.any(axis=1), 0] = True  # `reduceat` needs a pair for every stock
        self.stock, self.fishery = np.nonzero(fished)
        self._first_pairs = np.searchsorted(self.stock, np.arange(stocks))
        self._to_fishery = np.equal.outer(self.fishery, np.arange(fisheries)).astype(float)
        self.cell = (self.stock * ROWS + np.arange(ROWS)[:, None]) * fisheries + self.fishery
        """[a, p]: each pair's places in a flattened [s, a, f]."""
        inside, pnv = self._by_pair(cells), setup.pnv.take(self.fishery, axis=-1)
        self._undersized, self._legal = pnv * inside, (1 - pnv) * inside
        self._harvest = self._by_pair(setup.rates)[..., None, :, :] * (self._by_pair(setup.fp) * self._legal)
        self._setup = setup
        self._any_from_rt = any_along(setup.non_retention.legal_from_rt + setup.non_retention.sublegal_from_rt, -1)

    def _by_pair(self, values: Array) -> Array:
        return values.reshape(*values.shape[:-3], -1).take(self.cell, axis=-1)

    def by_stock(self, values: Array) -> Array:
        return np.add.reduceat(values, self._first_pairs, axis=-1)

    def landed(self, fish: Array, y: int) -> Array:
        """The catch by fishery with RT at 1."""
        exposed = fish.take(self.stock, axis=-1)
        return np.einsum("...ap,...ap->...p", exposed, self._harvest[..., y, :, :]) @ self._to_fishery

    def encounters(self, fish: Array, y: Year) -> Encounters:
        """Undersized fish meet the gear at the rate that legal fish do, pooled over the stocks in the catch."""
        exposed = fish.take(self.stock, axis=-1)
        catch, undersized = exposed * self._harvest[..., y, :, :], exposed * self._undersized[y]
        own_catch = catch.sum(axis=-2)
        weight = own_catch if self._setup.shakers_by_share else np.sign(own_catch)
        landed = own_catch @ self._to_fishery
        legal = (weight * np.einsum("...ap,...ap->...p", exposed, self._legal[y])) @ self._to_fishery
        sublegal = (weight * undersized.sum(axis=-2)) @ self._to_fishery
        return Encounters(catch, undersized, weight, landed, over(landed, legal), over(legal, sublegal))

    def non_retention(self, met: Encounters, rt: Array, y: Year) -> tuple[Array, Array]:
        """Encounters without retention: legal for each fish landed, and sublegal for each sublegal encounter."""
        cnr = self._setup.non_retention
        legal, sublegal = cnr.legal[y], cnr.sublegal[y] + cnr.sublegal_per_landed[y] * met.landed_per_sublegal
        if isinstance(y, int) and not self._any_from_rt[y]:
            return legal, sublegal
        closed = over(np.maximum(1 - rt, 0), rt)
        return legal + cnr.legal_from_rt[y] * closed, sublegal + cnr.sublegal_from_rt[y] * closed

    def deaths(self, met: Encounters, rt: Array, y: int) -> Array:
        """The sum of `kinds`, by [..., a, p]. It is factored, because every pass of every year asks for it."""
        rates, (legal, sublegal) = self._setup.death_rates, self.non_retention(met, rt, y)
        dropoff = rates.dropoff[y]
        per_landed = rt * (1 + dropoff + legal * (rates.legal[y] + dropoff))
        per_undersized = rt * met.rate * (1 + sublegal) * (rates.sublegal[y] + dropoff)
        deaths = met.catch * per_landed.take(self.fishery, axis=-1)[..., None, :]
        deaths += met.undersized * (met.weight * per_undersized.take(self.fishery, axis=-1))[..., None, :]
        return deaths

    def kinds(self, fish: Array, rt: Array) -> Array:
        """The eight kinds of death in every year, by [kind, ..., y, a, p]."""

        def spread(by_fishery: Array) -> Array:
            return by_fishery.take(self.fishery, axis=-1)[..., None, :]

        met, rates = self.encounters(fish, slice(None)), self._setup.death_rates
        legal_ratio, sublegal_ratio = map(spread, self.non_retention(met, rt, slice(None)))
        sublegal, legal, dropoff = map(spread, (rates.sublegal, rates.legal, rates.dropoff))
        c, u = met.catch * spread(rt), met.undersized * met.weight[..., None, :] * spread(rt * met.rate)
        cnr_c, cnr_u = c * legal_ratio, u * sublegal_ratio
        return np.array(
            [
                c,
                u * sublegal,
                c * dropoff,
                u * dropoff,
                cnr_c * legal,
                cnr_c * dropoff,
                cnr_u * sublegal,
                cnr_u * dropoff,
            ]
        )
