"""One stock's exploitation statistics. Each is NaN where it cannot be had, and `gaps` says why."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from chinook_engine.data.groups import GROUP_ORDER
from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods import exploitation
from chinook_engine.methods.cohort import adult_equivalents, split_mortality
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.values.arrays import Array, mean_where
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.years import format_years

PARTS = ("ocean_landed", "ocean_incidental", "terminal_landed", "terminal_incidental")
COUNTRIES = {"Canada": "CAN", "US": "US"}
STRAYS, ESCAPEMENT = "Strays", "Escapement"


class Statistics:
    def __init__(
        self, stock: str, hrj: Hrj, groups: Sequence[str] | None, tagged: dict[int, float], recipe: ExplorerRecipe
    ) -> None:
        """`groups` names each fishery's group, if the fisheries are known."""
        self.stock, self.hrj, self.groups, self.recipe = stock, hrj, groups, recipe
        self.indicator = Indicator(hrj)
        self.tagged = np.array([tagged.get(brood, np.nan) for brood in hrj.broods.tolist()])
        self.years = np.arange(min(hrj.years.min(), *recipe.base_years, hrj.last_year), hrj.last_year + 1)

    def _adults(self, quantity: str) -> Array:
        return self.hrj.quantity(quantity) * ~self.indicator.is_stray

    @cached_property
    def byer_parts(self) -> Array:
        """By brood and `PARTS`."""
        landed, total = (
            split_mortality(self._adults(name), self.indicator.terminal) for name in ("aeq_catch", "aeq_total")
        )
        strays, how = self.indicator.strays, self.recipe.strays
        fates = [
            landed[0],
            total[0] - landed[0],
            landed[1] + strays * (how == "mortality"),
            total[1] - landed[1],
            self.hrj.escapement + strays * (how == "escapement"),
        ]
        return np.where(
            self.hrj.complete[:, None], exploitation.shares(np.stack(fates, axis=-1).sum(axis=1))[:, :-1], np.nan
        )

    @property
    def byer(self) -> Array:
        return self.byer_parts.sum(axis=1)

    @property
    def unescaped(self) -> Array:
        """The complete broods that have deaths but no escapement."""
        return self.hrj.broods[self.byer > 1 - 1e-12]

    @cached_property
    def group_names(self) -> list[str]:
        named = set(filter(None, self.groups or ()))
        fisheries = (
            [*(g for g in GROUP_ORDER if g in named), *sorted(named - set(GROUP_ORDER))]
            if self.groups
            else ["Ocean fisheries", "Terminal fisheries"]
        )
        return [*fisheries, STRAYS, ESCAPEMENT]

    @cached_property
    def broods_present(self) -> Array:
        return self.hrj.by_year(self.indicator.cohort > 0, self.years).sum(axis=1)

    @cached_property
    def distribution(self) -> Array:
        """By year and `group_names`."""
        deaths = self._adults("aeq_catch" if self.recipe.landed_only else "aeq_total")
        grouped = (
            deaths @ np.equal.outer(self.groups, self.group_names[:-2])
            if self.groups
            else np.stack(split_mortality(deaths, self.indicator.terminal), axis=-1)
        )
        strays = self.indicator.strays * (self.recipe.strays != "ignore")
        fates = self.hrj.by_year(np.dstack([grouped, strays, self.hrj.escapement]), self.years).sum(axis=1)
        return np.where(self.broods_present[:, None] >= exploitation.LEAST_BROODS, exploitation.shares(fates), np.nan)

    @property
    def cyer(self) -> Array:
        return self.distribution[:, : -1 if self.recipe.strays == "mortality" else -2].sum(axis=1)

    def period_averages(self) -> Iterator[tuple[str, int, Array]]:
        """Each period's name, its years with a distribution, and their mean."""
        starts = sorted(set(self.recipe.period_starts))
        for start, end in zip(starts, [*starts[1:], max([self.hrj.last_year, *starts]) + 1], strict=False):
            counted = (self.years >= start) & (self.years < end) & ~np.isnan(self.cyer)
            yield (
                format_years(range(start, end)),
                int(counted.sum()),
                mean_where(self.distribution, counted[:, None], axis=0),
            )

    @cached_property
    def aeq(self) -> Array:
        maturation = self.indicator.maturation
        return np.where(np.isnan(maturation), np.nan, adult_equivalents(np.nan_to_num(maturation, nan=1)))

    @cached_property
    def survival(self) -> tuple[Array, Array]:
        return exploitation.survival(np.where(self.hrj.complete, self.indicator.cohort[:, 0], np.nan), self.tagged)

    @cached_property
    def isbm(self) -> dict[str, tuple[Array, Array]]:
        """By country: the index, and the reason for each gap."""
        cohort, is_base = (
            self.hrj.by_year(self.indicator.cohort, self.years),
            np.isin(self.years, self.recipe.base_years),
        )
        found = {}
        for country, prefix in COUNTRIES.items():
            own = np.array(
                [
                    g.upper().startswith(prefix) and "ISBM" in g.upper()
                    for g in self.groups or [""] * self.hrj.fishery_count
                ]
            )
            index, ages = exploitation.isbm_index(
                self.hrj.by_year(self._adults("aeq_total") @ own, self.years), cohort, is_base
            )
            reasons: dict[str, Array | np.bool | bool] = {
                "the fishery list names no ISBM fisheries": not own.any(),
                "no tagged broods in the base period": not cohort[is_base].any(),
                "no base-period mortality in these fisheries": np.isnan(index).all(),
                "under three ages with both a cohort and base-period data": (ages < exploitation.LEAST_BROODS)
                | np.isnan(index),
            }
            why = np.select(
                [np.broadcast_to(test, index.shape) for test in reasons.values()], list(reasons), np.array("")
            )
            found[country] = np.where(why == "", index, np.nan), why
        return found

    def gaps(self) -> Iterator[tuple[str, str, str]]:
        """The statistic, its missing broods or years, and why."""
        hrj, untagged = self.hrj, np.setdiff1d(np.arange(self.hrj.broods[0], self.hrj.broods[-1]), self.hrj.broods)
        few = self.broods_present < exploitation.LEAST_BROODS
        cases = [
            ("Brood statistics", untagged, "the brood is not in the file"),
            ("Brood statistics", hrj.broods[~hrj.complete], "the brood is incomplete"),
            ("Brood statistics", hrj.broods[hrj.complete & np.isnan(self.byer)], "no recoveries"),
            ("Survival", hrj.broods[hrj.complete & np.isnan(self.tagged)], "no release number was given"),
            ("Distribution", self.years[few], "fewer than three broods"),
            ("Distribution", self.years[~few & np.isnan(self.cyer)], "no recoveries"),
            *(
                (f"ISBM index, {country}", self.years[why == reason], reason)
                for country, (_, why) in self.isbm.items()
                for reason in np.unique(why)
                if reason
            ),
        ]
        return ((name, format_years(when), str(reason)) for name, when, reason in cases if when.size)
