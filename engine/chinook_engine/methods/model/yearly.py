"""The model run forward, a year at a time."""

from dataclasses import dataclass

import numpy as np

from chinook_engine.methods.model.fishing import Encounters, Phase
from chinook_engine.methods.model.production import Recruitment
from chinook_engine.values.arrays import ROWS, Array, any_along
from chinook_engine.values.errors import InputError
from chinook_engine.values.model import DEATHS, EARLY_BROODS, Setup

CEILING_TOLERANCE = 1e-5
MOST_PASSES = 200


@dataclass(frozen=True, eq=False)
class Run:
    """Fish by [..., y, s, a]."""

    ocean: Array
    """After natural mortality, and before fishing."""
    mature: Array
    true_terminal: Array
    """The mature run, less what the ocean nets kill."""
    spawners: Array
    """Past the dams."""
    recruits: Array
    """[..., y, s]: age 1, before natural mortality."""
    rt: Array
    """[..., y, f]"""
    target: Array
    """[..., y, f]: the ceiling in the model's own fish, or NaN."""


class Yearly:
    """A set-up, prepared for many runs."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.sea, self.river = Phase(setup, ~setup.terminal), Phase(setup, setup.terminal)
        self._in_nets = ~setup.flagged[self.river.stock, self.river.fishery]
        limited = ~np.isnan(setup.ceilings.relative)
        self._most_rt = np.where(setup.ceilings.forced & limited, np.inf, 1.0)
        self._in_both = limited & self.sea.has_fishery & self.river.has_fishery
        self._must_repeat = any_along(self._in_both, -1)

    def _rt(self, target: Array, landed: Array, y: int) -> Array:
        """1 where there is no ceiling, or no catch to scale."""
        rt = target / np.where(landed > 0, landed, np.nan)
        return np.where(np.isnan(rt), 1.0, np.minimum(rt, self._most_rt[y]))

    def _at_sea(self, met: Encounters, ocean: Array, maturing: Array, target: Array, y: int) -> tuple[Array, Array]:
        """RT and the fish left at sea. A fishery with catch in both phases alters its own terminal run, so repeat."""
        rt = np.where(self.river.has_fishery, 1.0, self._rt(target, met.landed, y))
        for _ in range(MOST_PASSES):
            left = np.maximum(ocean - self.sea.by_stock(self.sea.deaths(met, rt, y)), 0)
            if not self._must_repeat[y]:
                return rt, left
            better = self._rt(target, met.landed + self.river.landed(left * maturing, y), y)
            off = (np.abs(better - rt) > CEILING_TOLERANCE * rt) & self._in_both[y]
            if not off.any():
                return rt, left
            rt = np.where(off.any(axis=-1, keepdims=True) & self._in_both[y], better, rt)
        fishery = self.setup.fisheries[np.nonzero(off)[-1][0]]
        raise InputError(
            f"No RT meets the ceiling of {fishery} in {self.setup.years[y]}: its catch at sea leaves too few fish for "
            "its terminal catch. Check that ceiling, and the EVs of the broods that it takes."
        )

    def run(self, evs: Array, maturation: Array | None = None) -> Run:
        """`evs[..., s, b]`. `maturation` replaces the set-up's."""
        setup, sea, river = self.setup, self.sea, self.river
        maturation = setup.maturation if maturation is None else maturation
        recruitment, maturing = Recruitment(setup, maturation), np.ascontiguousarray(maturation.swapaxes(-1, -2))
        batch = np.broadcast_shapes(evs.shape[:-2], batch_of(setup), maturation.shape[:-3])
        years, stocks, fisheries = len(setup.years), len(setup.stocks), len(setup.fisheries)
        fish = np.empty((4, *batch, years, ROWS, stocks))
        recruits, (rts, targets) = np.empty((*batch, years, stocks)), np.empty((2, *batch, years, fisheries))
        cohort, base_catch = np.empty((*batch, ROWS + 1, stocks)), np.zeros((*batch, fisheries))
        cohort[...] = (setup.initial * evs[..., EARLY_BROODS - 1 :: -1]).swapaxes(-1, -2)
        for y in range(years):
            recruits[..., y, :] = cohort[..., 0, :]
            survivors = cohort * setup.survival[:, None]
            ocean, target = survivors[..., 1:, :], setup.ceilings.relative[y] * base_catch
            at_sea = sea.encounters(ocean, y)
            rt, left = self._at_sea(at_sea, ocean, maturing[..., y, :, :], target, y)
            mature = left * maturing[..., y, :, :]
            in_river = river.encounters(mature, y)
            rt = np.where(sea.has_fishery, rt, self._rt(target, in_river.landed, y))
            deaths = river.deaths(in_river, rt, y)
            true_terminal = np.maximum(mature - river.by_stock(deaths * self._in_nets), 0)
            spawners = np.maximum(mature - river.by_stock(deaths), 0) * setup.dam_survival[y]
            base_catch += setup.ceilings.base[y] * (at_sea.landed + in_river.landed)
            cohort[..., 0, :] = evs[..., y + EARLY_BROODS] * recruitment(spawners[..., 1:, :].sum(axis=-2), y)
            cohort[..., 1, :] = survivors[..., 0, :]
            cohort[..., 2:, :] = (left - mature)[..., :-1, :]
            for kept, values in zip(fish, (ocean, mature, true_terminal, spawners), strict=True):
                kept[..., y, :, :] = values
            rts[..., y, :], targets[..., y, :] = rt, target
        ocean, mature, true_terminal, spawners = fish.swapaxes(-1, -2)
        return Run(ocean, mature, true_terminal, spawners, recruits, rts, targets)

    def deaths(self, run: Run) -> Array:
        """The eight kinds of death, by [kind, ..., y, s, a, f]."""
        cells = self.setup.terminal
        deaths = np.zeros((len(DEATHS), *run.rt.shape[:-1], cells.size))
        for phase, fish in ((self.sea, run.ocean), (self.river, run.mature)):
            deaths[..., phase.cell] += phase.kinds(fish.swapaxes(-1, -2), run.rt)
        return deaths.reshape(*deaths.shape[:-1], *cells.shape)


def batch_of(setup: Setup) -> tuple[int, ...]:
    return np.broadcast_shapes(
        setup.initial.shape[:-2], setup.rates.shape[:-3], setup.fp.shape[:-4], setup.maturation.shape[:-3]
    )
