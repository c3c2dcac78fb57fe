"""An HRJ recipe, worked out stock by stock."""

from functools import cached_property

import numpy as np

from chinook_engine.loading.releases import tagged_releases
from chinook_engine.methods.era import Analysis, Method, Stock, analyse
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.era.gathering import Gathering
from chinook_engine.tools.era.recipe import HrjRecipe, StockSetting
from chinook_engine.tools.era.rules import StockRules
from chinook_engine.tools.era.sources import Sources
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import overlay
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.hrj import Hrj

STRAY_COLUMNS = 2


class Era:
    def __init__(self, recipe: HrjRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.sources = Sources(recipe, job)
        self.methods: tuple[Method, ...] = ("brood", "calendar") if recipe.method == "both" else (recipe.method,)
        self._done: dict[tuple[str, Method], Analysis] = {}

    @cached_property
    def gathered(self) -> dict[str, Gathering]:
        settings = {code: StockSetting(code) for code in self.sources.stocks}
        for row in self.recipe.stock_settings:
            if (code := name_key(row.stock)) in settings:
                settings[code] = overlay(settings[code], row)
        return {code: Gathering(code, self.sources, setting) for code, setting in settings.items()}

    @cached_property
    def stocks(self) -> dict[str, Stock]:
        return {code: gathering.stock for code, gathering in self.gathered.items()}

    @cached_property
    def rules(self) -> StockRules:
        return StockRules(self.recipe, self.sources.fisheries, self.stocks, self.job)

    @stage("releases")
    def release_table(self) -> dict[str, dict[int, float]]:
        return tagged_releases(self.recipe.releases, self.job) if self.recipe.weight_by_releases else {}

    def releases(self, code: str) -> Array:
        """Tagged fish by brood: the table's, or else those of its tag codes. NaN where neither says."""
        known = self.gathered[code].tagged | self.release_table.get(code, {})
        return np.array([known.get(brood, np.nan) for brood in self.stocks[code].broods.tolist()])

    def weights(self, code: str) -> Array:
        """The largest release over the brood's own. A brood of unknown size is taken to be of the mean size."""
        releases = self.releases(code)
        if not self.recipe.weight_by_releases or np.isnan(releases).all():
            return np.ones(len(releases))
        return np.nanmax(releases) / np.nan_to_num(releases, nan=float(np.nanmean(releases)))

    def analyse(self, code: str, stock: Stock, method: Method) -> Analysis:
        """Kept between previews, so that an edit redoes only the stocks that it changes."""
        rules, weights = self.rules, self.weights(code)
        yearly = rules.of(code)
        purpose = f"analysis of {code} by {method}, {stock.conventions.missing_as_zero=}"
        try:
            return reusing(self.job, purpose, analyse)(
                stock, weights, yearly, rules.first_year, rules.last_covered, method
            )
        except InputError as error:
            raise InputError(f"{code}: {error.problem}", setting="regulations.edits") from None

    def result(self, code: str, method: Method) -> Analysis:
        if (code, method) not in self._done:
            self._done[code, method] = self.analyse(code, self.stocks[code], method)
        return self._done[code, method]

    @cached_property
    def results(self) -> dict[tuple[str, Method], Analysis]:
        for done, code in enumerate(self.stocks):
            self.job.progress(done, len(self.stocks), f"Analysing {code}")
            for method in self.methods:
                self.result(code, method)
        return {(code, method): self._done[code, method] for code in self.stocks for method in self.methods}

    def hrj(self, code: str, method: Method) -> Hrj:
        """Unrounded. A brood that the source file lists with no ages yet stays listed."""
        stock, source = self.stocks[code], self.gathered[code].hrj
        waiting = source.broods[source.rows_seen == 0] if source else stock.broods[:0]
        broods = np.union1d(stock.broods, waiting)
        at = broods.searchsorted(stock.broods)

        def listed(values: Array) -> Array:
            every = np.zeros((len(broods), *values.shape[1:]), dtype=values.dtype)
            every[at] = values
            return every

        strays = listed(stock.fish.catch[..., stock.is_stray]) if stock.is_stray.sum() == STRAY_COLUMNS else None
        values = np.array([listed(quantity) for quantity in self.result(code, method).cohorts.values])
        return Hrj(broods, stock.first_age, listed(stock.rows_seen), listed(stock.fish.escapement), strays, values)

    def rests_on_pseudo(self, code: str) -> list[str]:
        """By brood: whether it has pseudo-recoveries, or shares a year or its averages with a brood that has."""
        stock, mark = self.stocks[code], self.gathered[code].pseudo
        own = np.isin(stock.broods, mark.broods if mark else ())
        shares_a_year = (np.isin(stock.years, stock.years[own[:, None] & stock.seen]) & stock.seen).any(axis=1)
        through_averages = ~stock.complete & stock.shares[own | shares_a_year].any()
        return np.where(own, "yes", np.where(shares_a_year | through_averages, "indirectly", "no")).tolist()
