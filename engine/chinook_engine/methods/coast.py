"""Fish a coast whose truth is known (TCCHINOOK (09)-2, chapter 2 and appendix 3), in whole fish.

Axes: h history, y year, t period, s stock, a age row, k untagged or tagged, f ocean fishery.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from chinook_engine.values.arrays import ROWS, Array, ratio

PERIODS = 3
TAGGED = 1
MOST_FISH = 10**9
"""In one fishery at one time: the limit of numpy's hypergeometric draw."""
_FITTING_PASSES = 6


@dataclass(frozen=True, eq=False)
class Gear:
    """`pnv` is `[a, f]`, and the others `[f]`."""

    pnv: Array
    release_mortality: Array
    dropoff: Array
    """Deaths by dropping off, for each fish brought to the boat."""


@dataclass(frozen=True, eq=False)
class Quotas:
    triggers: Array
    """`[f, step]`: the expected catch at which each step starts."""
    multipliers: Array
    """`[f, step]`."""
    scalars: Array
    """`[y, f]`: what is left after a scenario's cuts."""
    seasons: Array
    """`[y, t, f]`: each period's share."""

    def of(self, year: int, expected: Array) -> Array:
        """`[h, t, f]`, from the expected catch `[h, f]`."""
        step = (expected[..., None] >= self.triggers[:, 1:]).sum(axis=-1)
        quota = expected * self.multipliers[np.arange(len(self.multipliers)), step] * self.scalars[year]
        return np.rint(np.minimum(quota[:, None] * self.seasons[year], MOST_FISH)).astype(int)


@dataclass(frozen=True)
class Noise:
    """Coefficients of variation."""

    recruits: float = 0
    distribution: float = 0
    maturation: float = 0
    terminal_rate: float = 0


@dataclass(frozen=True, eq=False)
class Coast:
    cohort: Array
    """`[s, a]` at the start, before natural mortality. The first row is also each year's mean recruitment."""
    maturation: Array
    rates: Array
    """`[s, a, f]`: base-period catch over vulnerable fish."""
    spring: Array
    tagged_share: Array
    survival: Array
    terminal_rate: float
    gear: Gear
    quotas: Quotas
    noise: Noise

    @property
    def distribution(self) -> Array:
        """`[s, a, f]`, in proportion to the rates. An age with none goes where its stock does, or else evenly."""
        weight = self.rates
        for otherwise in (self.rates.sum(axis=1, keepdims=True), 1.0):
            weight = np.where(weight.any(axis=-1, keepdims=True), weight, otherwise)
        return weight / weight.sum(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Histories:
    expected: Array
    """`[h, y, f]`."""
    quota: Array
    """`[h, y, t, f]`, as are `catch` and `vulnerable`."""
    catch: Array
    vulnerable: Array
    tags_landed: Array
    """`[h, y, t, s, a, f]`."""
    tags_returned: Array
    """`[h, y, s, a, 2]`: in the terminal catch, and in the escapement."""
    recruited: Array
    """`[h, s, k]`: every fish that entered the coast."""
    fates: dict[str, Array]
    """`[h, s, k]`: what became of them."""

    @property
    def harvest_rate(self) -> Array:
        """`[h, y, f]` (eq. 5-1 and 5-2)."""
        return 1 - (1 - ratio(self.catch, self.vulnerable)).prod(axis=2)


def fish_to_quota(present: Array, quota: Array, gear: Gear, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """The legal, the landed and the incidentally killed among `present[h, s, a, k, f]`, once `quota[h, f]` is in.

    This has the distribution that hooking one fish at a time has. Let each fish meet the gear at the times of a
    Poisson process. A legal fish's first meeting lands it or kills it, so the catch is a random draw from those it
    would land, and the share `unmet` at the last landing is an order statistic of uniform numbers. An undersized
    fish may be met many times until then.
    """
    drops = gear.dropoff / (1 + gear.dropoff)
    legal = rng.binomial(present, 1 - gear.pnv[:, None])
    landable = rng.binomial(legal, 1 - drops)
    pool = landable.sum(axis=(1, 2, 3))
    catch, landed = np.minimum(quota, pool), np.zeros_like(present)
    for h, f in np.argwhere(catch).tolist():
        draw = rng.multivariate_hypergeometric(landable[h, ..., f].ravel(), catch[h, f])
        landed[h, ..., f] = draw.reshape(present.shape[1:-1])
    unmet = np.where(catch > 0, rng.beta(pool - catch + 1, np.maximum(catch, 1)), 1.0)[:, None, None, None]
    dropped = rng.binomial(legal - landable, 1 - unmet)
    undersized = rng.binomial(present - legal, 1 - unmet ** (drops + (1 - drops) * gear.release_mortality))
    return legal, landed, dropped + undersized


class _Sea:
    """The fish `[h, s, a, k]` of several histories, and an account of every one that comes or goes."""

    def __init__(self, coast: Coast, histories: int, rng: np.random.Generator) -> None:
        self.coast, self.rng, self.distribution = coast, rng, coast.distribution
        self.fish = np.zeros((histories, *coast.cohort.shape, 2), dtype=int)
        self.recruited = self.fish.sum(axis=2)
        self.fates: dict[str, Array] = defaultdict(lambda: np.zeros_like(self.recruited))
        older = np.rint(self._varied(coast.cohort[:, 1:], coast.noise.recruits)).astype(int)
        self.fish[:, :, 1:, 0] = older
        self.recruited[..., 0] += older.sum(axis=2)
        self._start_age(np.arange(len(coast.cohort)))

    def _varied(self, mean: Array, cv: float) -> Array:
        """Lognormal about the mean, for each history."""
        variance = np.log1p(cv**2)
        return mean * self.rng.lognormal(-variance / 2, np.sqrt(variance), (len(self.fish), *mean.shape))

    def _start_age(self, stocks: Array) -> None:
        coast = self.coast
        recruits = np.rint(self._varied(coast.cohort[stocks, 0], coast.noise.recruits)).astype(int)
        tagged = self.rng.binomial(recruits, coast.tagged_share[stocks])
        self.fish[:, stocks, 0] = new = np.stack([recruits - tagged, tagged], axis=-1)
        self.recruited[:, stocks] += new
        dead = self.rng.binomial(self.fish[:, stocks], 1 - coast.survival[:, None])
        self.fish[:, stocks] -= dead
        self.fates["natural deaths"][:, stocks] += dead.sum(axis=2)

    def expected_catch(self) -> Array:
        return np.einsum("hsa,saf->hf", self.fish.sum(axis=-1), (1 - self.coast.gear.pnv) * self.coast.rates)

    def fish_a_period(self, quota: Array) -> tuple[Array, Array, Array]:
        """The catch and the vulnerable fish `[h, f]`, and the tags landed `[h, s, a, f]`."""
        shares = self._varied(self.distribution, self.coast.noise.distribution)
        present = self.rng.multinomial(self.fish, (shares / shares.sum(axis=-1, keepdims=True))[..., None, :])
        legal, landed, killed = fish_to_quota(present, quota, self.coast.gear, self.rng)
        self.fish = (present - landed - killed).sum(axis=-1)
        self.fates["ocean catch"] += landed.sum(axis=(2, 4))
        self.fates["incidental deaths"] += killed.sum(axis=(2, 4))
        return landed.sum(axis=(1, 2, 3)), legal.sum(axis=(1, 2, 3)), landed[..., TAGGED, :]

    def end_age(self, stocks: Array) -> Array:
        """Mature, fish the rivers, and start the next age. Gives the tags `[h, s, a, 2]` caught and escaping."""
        coast = self.coast
        maturation = np.minimum(self._varied(coast.maturation[stocks], coast.noise.maturation), 1)
        maturation[..., -1] = 1
        run = self.rng.binomial(self.fish[:, stocks], maturation[..., None])
        rate = np.minimum(self._varied(np.full(len(stocks), coast.terminal_rate), coast.noise.terminal_rate), 1)
        caught = self.rng.binomial(run, rate[..., None, None])
        self.fates["terminal catch"][:, stocks] += caught.sum(axis=2)
        self.fates["escapement"][:, stocks] += (run - caught).sum(axis=2)
        self.fish[:, stocks] = np.roll(self.fish[:, stocks] - run, 1, axis=2)
        self._start_age(stocks)
        return np.stack([caught, run - caught], axis=-1)[..., TAGGED, :]


def simulate(
    coast: Coast, histories: int, rng: np.random.Generator, each_year: Callable[[], None] = lambda: None
) -> Histories:
    sea, (years, _, fisheries) = _Sea(coast, histories, rng), coast.quotas.seasons.shape
    expected = np.zeros((histories, years, fisheries))
    quota, catch, vulnerable = np.zeros((3, histories, years, PERIODS, fisheries), dtype=int)
    landed = np.zeros((histories, years, PERIODS, *coast.rates.shape), dtype=int)
    returned = np.zeros((histories, years, *coast.cohort.shape, 2), dtype=int)
    maturing = {1: np.flatnonzero(coast.spring), 2: np.flatnonzero(~coast.spring)}
    for y in range(years):
        each_year()
        expected[:, y] = sea.expected_catch()
        quota[:, y] = coast.quotas.of(y, expected[:, y])
        for t in range(PERIODS):
            catch[:, y, t], vulnerable[:, y, t], landed[:, y, t] = sea.fish_a_period(quota[:, y, t])
            if t in maturing:
                returned[:, y, maturing[t]] = sea.end_age(maturing[t])
    fates = {**sea.fates, "still at sea": sea.fish.sum(axis=2)}
    return Histories(expected, quota, catch, vulnerable, landed, returned, sea.recruited, fates)


def quotas_for(coast: Coast, harvest_rates: Array) -> Quotas:
    """The steps, rescaled to a coast of any size. An average year then lies midway between the two upper triggers, on
    the middle step, and is fished at these true rates. It is found by fishing a steady coast with the first seasons."""
    own = coast.quotas
    vulnerable = (coast.cohort * coast.survival)[..., None] * (1 - coast.gear.pnv)
    multiplier = harvest_rates * ratio(
        (vulnerable * coast.distribution).sum(axis=(0, 1)), (vulnerable * coast.rates).sum(axis=(0, 1))
    )
    seasons = own.seasons[[0] * ROWS]
    for _ in range(_FITTING_PASSES):
        flat = Quotas(own.triggers[:, :1], multiplier[:, None], np.ones_like(seasons[:, 0]), seasons)
        steady = replace(coast, quotas=flat, noise=Noise(), tagged_share=0 * coast.tagged_share)
        pilot = simulate(steady, 1, np.random.default_rng(0))
        multiplier = multiplier * ratio(harvest_rates, pilot.harvest_rate[0, -1], 1.0)
    return replace(
        own,
        triggers=own.triggers * ratio(pilot.expected[0, -1], own.triggers[:, 1:].mean(axis=1))[:, None],
        multipliers=own.multipliers * ratio(multiplier, own.multipliers[:, 1])[:, None],
    )
