"""Age-1 fish from spawners, before the EV."""

import numpy as np

from chinook_engine.methods.ricker import equilibrium
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.model import Production, Setup


def adults_per_recruit(survival: Array, maturation: Array) -> Array:
    """The share of age-1 fish that would mature, with no fishing."""
    immature = np.cumprod(1 - maturation[..., :-1], axis=-1)
    at_sea = np.concatenate([np.ones_like(maturation[..., :1]), immature], axis=-1)
    return (maturation * at_sea) @ np.cumprod(survival)[1:]


def broodstock_needed(production: Production) -> Array:
    """[y, s]: the spawners that the change in smolts calls for."""
    return production.smolts * production.smolt_survival / np.exp(production.productivity)


class Recruitment:
    def __init__(self, setup: Setup, maturation: Array) -> None:
        p = self._p = setup.production
        self._dam_survival = setup.dam_survival
        self._a = np.where(p.hatchery, 1.0, p.ricker_a)  # a hatchery's a is not on a Ricker curve
        self._b = np.array(list(map(equilibrium, self._a, p.optimum)))
        self._peak = self._b / self._a
        self._most = np.where(p.past_optimum, np.inf, p.optimum)
        self._base_yield, self._extra_yield = np.exp(p.ricker_a), np.exp(p.productivity)
        self._needed = broodstock_needed(p)
        self._extra = np.maximum(self._needed, 0)
        self._capacity = np.maximum(p.optimum + np.minimum(self._needed, 0), 0)
        adults = adults_per_recruit(setup.survival, maturation)
        self._per_adult = ratio(1, adults)
        self._as_wild = adults * self._extra_yield / self._base_yield

    def _ricker(self, spawners: Array, y: int, s: int | slice = slice(None)) -> Array:
        """The legacy program tests for the peak with dam loss applied a second time, and so does this."""
        x = np.where(spawners * self._dam_survival[y, s] > self._peak[s], self._peak[s], spawners)
        return x * np.exp(self._a[s] * (1 - x / self._b[s])) * self._per_adult[..., y, s]

    def _hatchery(self, spawners: Array, y: int) -> Array:
        p = self._p
        spare = np.maximum(spawners - p.optimum, 0)
        recruits = self._base_yield * np.minimum(spawners, self._capacity[y])
        recruits += self._extra_yield[y] * np.minimum(spare, self._extra[y])
        if p.surplus and (needed := self._needed[y, p.surplus.hatchery]) >= 0:
            strays = np.minimum(np.maximum(spare[..., p.surplus.hatchery] - needed, 0), p.surplus.most)
            recruits[..., p.surplus.hatchery] += self._ricker(strays, y, p.surplus.river)
        return recruits

    def _natural(self, spawners: Array, y: int) -> Array:
        p = self._p
        broodstock = np.minimum(self._extra[y], p.broodstock_share[y] * spawners)
        wild = np.minimum(spawners - broodstock, self._most)
        if p.density_dependence:
            return self._ricker(wild + broodstock * self._as_wild[..., y, :], y)
        return self._ricker(wild, y) + (broodstock > 0) * p.smolts[y] * p.smolt_survival[y]

    def __call__(self, spawners: Array, y: int) -> Array:
        """`spawners[..., s]` are of ages 3-5."""
        return np.where(self._p.hatchery, self._hatchery(spawners, y), self._natural(spawners, y))
