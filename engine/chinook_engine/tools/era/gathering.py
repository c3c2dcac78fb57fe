"""One stock's recoveries, from all its sources to the four age rows of its broods. No fish goes unaccounted for."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import default_fishery
from chinook_engine.data.stocks import EARLY_NET_STOCKS
from chinook_engine.loading.hrj_habits import cohorts_of, nets_terminal_from_row
from chinook_engine.loading.pseudo_marks import PseudoMark
from chinook_engine.methods.cohort import terminal_cells
from chinook_engine.methods.combining import join_ages, within_brood_weights
from chinook_engine.methods.era import USUAL_AVERAGE, Conventions, Stock
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.tools.era.overlaps import Mapped, check_once_only
from chinook_engine.tools.era.recipe import StockSetting
from chinook_engine.tools.era.sources import Sources
from chinook_engine.tools.mdl.front import Broods, dam_survival
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError, NotChosen, listing
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, name_key
from chinook_engine.values.hrj import FIRST_AGES
from chinook_engine.values.recoveries import Fish, TagGroup
from chinook_engine.values.sources import TableSource
from chinook_engine.values.years import format_years

FIRST_AGE = {"fall": 2, "yearling": 3}
AGES = np.arange(12)
JOINED = 2
"""Ages this far past the last row join it. Older fish are left out."""


@dataclass
class Ledger:
    """Fish read, then added (+) or left out (−) at each step."""

    read: float = 0
    changes: dict[str, float] = field(default_factory=dict)


STEPS = ("Weighting within broods", "Dropped by the map", "Inter-dam loss", "After the last year", "Too old")


def usual_net_row(code: str) -> int:
    return 2 if code in EARLY_NET_STOCKS else 3


def _brood_of(group: TagGroup, source: TableSource | Path) -> int:
    if group.brood is None:
        raise InputError(f"Tag code {group.code} has no brood year. Add a brood column.", source)
    return group.brood


class Gathering:
    def __init__(self, code: str, sources: Sources, setting: StockSetting) -> None:
        self.code, self.sources, self.setting, self.recipe = code, sources, setting, sources.recipe
        self.fisheries = sources.fisheries
        self.hrj = sources.hrj_of(code)

    @stage("tags.fishery_map.edits")
    def groups(self) -> list[Mapped]:
        mapped = []
        for source, recoveries in self.sources.batches[self.code]:
            mapping = self.sources.mapping
            mapping.check_complete()
            targets = [mapping.targets[mapping.sources.index(name_key(name))] for name in recoveries.fisheries]
            matrix = np.equal.outer([*map(str, targets), ESCAPEMENT], [*self.fisheries, ESCAPEMENT, DROP]).astype(float)
            for group in recoveries.groups:
                counts = (AGES[:, None] == group.first_age + np.arange(len(group.counts))) @ group.counts @ matrix
                mapped.append(Mapped(source, group, counts[:, :-1], counts[:, -1].sum()))
        return mapped

    @cached_property
    def broods(self) -> Array:
        """Of every source, before any is left out."""
        return np.array(sorted(self.read_by_brood))

    @cached_property
    def _from_hrj(self) -> Array:
        counts = np.zeros((len(self.broods), len(AGES), len(self.fisheries) + 1))
        if hrj := self.hrj:
            at = self.broods.searchsorted(hrj.broods)
            counts[at, hrj.first_age : hrj.first_age + ROWS] = Fish(hrj.quantity("catch"), hrj.escapement).columns
        return counts

    def _by_brood(self, weights: Array) -> Array:
        counts = np.zeros(self._from_hrj.shape)
        for each, weight in zip(self.groups, weights, strict=True):
            counts[self.broods.searchsorted(each.group.brood or 0)] += weight * each.counts
        return counts

    @cached_property
    def _is_pseudo(self) -> Array:
        return np.array([each.group.pseudo for each in self.groups], dtype=bool)

    @cached_property
    def _codes(self) -> dict[str, TagGroup]:
        """Each tag code once, from a source that has its releases if one does."""
        return {each.group.code: each.group for each in sorted(self.groups, key=lambda each: each.group.tagged)}

    @stage("tags.within_brood")
    def code_weights(self) -> Array:
        real = [group for group in self._codes.values() if not group.pseudo]
        if not (self.recipe.tags.within_brood and real):
            return np.ones(len(self.groups))
        if bad := [group.code for group in real if not 0 < group.tagged <= group.released]:
            raise InputError(
                "Weighting within broods needs a number tagged, and at least as many released, for "
                f"{self.code} {listing(bad)}. Give them, or turn it off."
            )
        broods, tagged, released = np.array([(g.brood, g.tagged, g.released) for g in real], dtype=float).T
        weights = within_brood_weights(np.equal.outer(np.unique(broods), broods).astype(float), tagged, released)
        of_code = {group.code: weight for group, weight in zip(real, weights, strict=True)}
        return np.array([of_code.get(each.group.code, 1) for each in self.groups])

    @cached_property
    def _from_tags(self) -> Array:
        in_hrj = dict(zip(self.broods.tolist(), self._from_hrj, strict=True))
        check_once_only(self.code, self.groups, in_hrj, (*self.fisheries, ESCAPEMENT))
        return self._by_brood(self.code_weights)

    @cached_property
    def _gathered(self) -> Array:
        """By brood, age and column."""
        counts = self._from_hrj + self._from_tags if self.groups else self._from_hrj
        if not counts.any():
            raise InputError(f"{self.code} has no recoveries. Leave it out.", setting="stocks")
        return counts

    @cached_property
    def _by_age(self) -> Array:
        return self._gathered.sum(axis=-1)

    @cached_property
    def read_by_brood(self) -> dict[int, float]:
        """As the sources have them, whatever the map and the later steps do."""
        read: dict[int, float] = {}
        if hrj := self.hrj:
            fish = hrj.quantity("catch").sum(axis=(1, 2)) + hrj.escapement.sum(axis=1)
            read.update(zip(hrj.broods.tolist(), fish, strict=True))
        for source, recoveries in self.sources.batches[self.code]:
            for group in recoveries.groups:
                brood = _brood_of(group, source)
                read[brood] = read.get(brood, 0) + group.counts.sum()
        return read

    @property
    def origins(self) -> str:
        batches = self.sources.batches[self.code]
        names = (file_name(each) + " (pseudo-recoveries)" * any(g.pseudo for g in own.groups) for each, own in batches)
        return listing([*["its HRJ file"] * bool(self.hrj), *names])

    @property
    def usual_first_age(self) -> int | None:
        """As the stock's files have it, or the CTC."""
        starts = {each.group.first_age for each in self.groups if len(each.group.counts) == ROWS}
        return self.hrj.first_age if self.hrj else starts.pop() if len(starts) == 1 else FIRST_AGES.get(self.code)

    @property
    def _stated_first_age(self) -> int | None:
        life_history = self.setting.life_history or self.recipe.life_history
        return FIRST_AGE[life_history] if life_history else self.usual_first_age

    @stage("stock_settings")
    def first_age(self) -> int:
        if stated := self._stated_first_age:
            return stated
        ages = AGES[self._by_age.any(axis=0)]
        fitting = [first for first in FIRST_AGE.values() if first <= ages[0] and ages[-1] < first + ROWS]
        if len(fitting) == 1:
            return fitting[0]
        raise NotChosen(
            f"Choose the life history of {self.code} (--life-history): "
            "its ages could be a fall stock's 2-5 or a yearling stock's 3-6.",
            rows=[(self.code,)],
        )

    @cached_property
    def _years(self) -> Array:
        return self.broods[:, None] + AGES

    @cached_property
    def last_with_recoveries(self) -> int:
        """A fish that is too old to count does not make the broods after it look complete."""
        found = self._by_age > 0
        counted = found & ((self._stated_first_age or len(AGES)) + ROWS + JOINED > AGES)
        return max(int(self._years[counted if counted.any() else found].max()), self._hrj_until)

    @property
    def _hrj_until(self) -> int:
        return self.hrj.last_year if self.hrj else 0

    @property
    def last_year(self) -> int:
        return self.setting.last_year or self.recipe.last_year or self.last_with_recoveries

    @cached_property
    def _late(self) -> Array:
        """By brood and age. A young fish that joins the first row is of that row's year."""
        return self.broods[:, None] + np.maximum(AGES, self.first_age) > self.last_year

    @cached_property
    def _kept(self) -> Array:
        return ~self._late & (self.first_age + ROWS + JOINED > AGES)

    @property
    def joined(self) -> float:
        """Fish counted at another age than their own."""
        return float((self._by_age * self._kept)[:, (self.first_age > AGES) | (self.first_age + ROWS <= AGES)].sum())

    def _in_rows(self, counts: Array) -> Array:
        return join_ages(counts * self._kept[..., None], 0, self.first_age)

    @stage("tags.dam_survival")
    def _lost_between_dams(self) -> Array:
        """By brood and age row. An HRJ file's escapement has them already."""
        if not (self.groups and (rates := self.sources.dam_survival.get(self.code))):
            return np.zeros((len(self.broods), ROWS))
        escapement = self._in_rows(self._from_tags)[..., -1]
        broods = Broods(
            tuple(self.broods.tolist()), self.first_age, np.full(len(self.broods), ROWS), True, self.first_age
        )
        try:
            return escapement / dam_survival(rates, broods, escapement) - escapement
        except InputError as error:
            raise InputError(f"{self.code}: {error.problem}", self.recipe.tags.dam_survival) from None

    @cached_property
    def kinds(self) -> Array:
        return np.array([default_fishery(name).kind for name in self.fisheries])

    @cached_property
    def net_row(self) -> int:
        usual = usual_net_row(self.code)
        return self.setting.nets_terminal_from_row or (
            nets_terminal_from_row(self.hrj, self.kinds, usual) if self.hrj else usual
        )

    @cached_property
    def averaged(self) -> int:
        if self.setting.broods_averaged or not self.hrj:
            return self.setting.broods_averaged or USUAL_AVERAGE
        shown = cohorts_of(self.hrj, terminal_cells(self.kinds, self.net_row - 1), self.kinds == "stray")
        return shown.stock.conventions.averaged

    @stage("stock_settings")
    def stock(self) -> Stock:
        counts = self._in_rows(self._gathered)
        counts[..., -1] += self._lost_between_dams
        if not (present := counts.any(axis=(1, 2))).any():
            raise InputError(
                f"{self.code} has no recoveries up to {self.last_year}: they are of "
                f"{format_years(self._years[self._by_age > 0])}. Change the last year, or leave the stock out."
            )
        if not self.hrj and not counts[..., -1].any():
            raise InputError(
                f"{self.code} has no escapement in any year, so every exploitation rate would be 1. "
                "Add its escapement, or leave the stock out.",
                setting="stocks",
                rows=[(self.code,)],
            )
        broods, faults = self.broods[present], self.recipe.faults
        return Stock(
            broods,
            self.first_age,
            np.minimum(self.last_year - broods - self.first_age + 1, ROWS),
            Fish.from_columns(counts[present]),
            terminal_cells(self.kinds, self.net_row - 1),
            self.kinds == "stray",
            Conventions(self.averaged, faults.missing_broods_as_zero, faults.zero_last_aeq),
        )

    @property
    def empty_years(self) -> Array:
        """Those that count as sampled but have no fish: at the end, or while most ages are at sea."""
        stock = self.stock
        years, broods = np.unique(stock.years[stock.seen], return_counts=True)
        with_fish = stock.years[stock.fish.columns.any(axis=-1)]
        odd = (years > with_fish.max()) | (broods > ROWS / 2)
        return years[odd & ~np.isin(years, with_fish) & (years > self._hrj_until)]

    def corrected(self, **conventions: bool) -> Stock:
        return replace(self.stock, conventions=replace(self.stock.conventions, **conventions))

    @cached_property
    def ledger(self) -> Ledger:
        totals = np.array([each.counts.sum() for each in self.groups])
        dropped = sum(each.dropped for each in self.groups)
        late, too_old = self._by_age[self._late].sum(), self._by_age[~self._late & ~self._kept].sum()
        changes = (totals @ (self.code_weights - 1), -dropped, self._lost_between_dams.sum(), -late, -too_old)
        return Ledger(self._from_hrj.sum() + totals.sum() + dropped, dict(zip(STEPS, changes, strict=True)))

    @cached_property
    def tagged(self) -> dict[int, float]:
        """By brood, where all its recoveries are of tag codes whose releases are known."""
        found = {}
        for brood in self.broods[~self._from_hrj.any(axis=(1, 2))].tolist():
            own = [group for group in self._codes.values() if group.brood == brood]
            counted = [group for group in own if not group.pseudo] or own
            if counted and all(group.tagged for group in counted):
                found[brood] = sum(group.tagged for group in counted)
        return found

    @cached_property
    def _pseudo(self) -> Array:
        return self._by_brood(self._is_pseudo) * self._kept[..., None]

    @cached_property
    def pseudo(self) -> PseudoMark | None:
        """The broods and years with pseudo-recoveries, of the tables or behind the HRJ file."""
        cells = self._pseudo.sum(axis=-1) > 0 if self._is_pseudo.any() else np.zeros(self._years.shape, dtype=bool)
        broods, years = set(self.broods[cells.any(axis=1)].tolist()), set(self._years[cells].tolist())
        earlier = self.sources.hrj.pseudo.get(self.code) if self.sources.hrj else None
        if earlier and (kept := {year for year in earlier.years if year <= self.last_year}):
            broods, years = broods | (set(earlier.broods) & set(self.stock.broods.tolist())), years | kept
        return PseudoMark(self.code, tuple(sorted(broods)), tuple(sorted(years))) if broods else None

    @property
    def only_pseudo(self) -> Array:
        """The years after the last real recoveries in which real broods would be counted as having none."""
        if not self._is_pseudo.any():
            return np.array([], dtype=int)
        real = (self._from_hrj + self._by_brood(~self._is_pseudo)).sum(axis=-1) > 0
        years = self.stock.years[
            self.stock.seen & ~np.isin(self.stock.broods, self.pseudo.broods if self.pseudo else ())[:, None]
        ]
        return years[years > max(self._years[real].max(initial=0), self._hrj_until)]

    @property
    def pseudo_on_real(self) -> Array:
        """The years in which pseudo-recoveries are added to real ones of the same brood, age and fishery."""
        if not self._is_pseudo.any():
            return np.array([], dtype=int)
        real = self._from_hrj + self._by_brood(~self._is_pseudo)
        return self._years[((self._pseudo > 0) & (real > 0)).any(axis=-1)]
