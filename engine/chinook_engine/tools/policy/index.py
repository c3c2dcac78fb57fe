"""One fishery's three indices, from HRJ files."""

from functools import cached_property

import numpy as np

from chinook_engine.data.stocks import CHRISTMAS_TREE
from chinook_engine.formats.cat import CatchRow, read_cat
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.panel import Panel, panel_of
from chinook_engine.methods import indices
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.fisheries import Column, catch_codes, columns_of, positions, strata_of
from chinook_engine.tools.policy.recipe import PolicyRecipe
from chinook_engine.tools.policy.selection import Selector
from chinook_engine.tools.policy.spfi import Spfi, treaty_catch
from chinook_engine.values.arrays import Array, mean_where
from chinook_engine.values.errors import InputError
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.years import format_years


class Index:
    def __init__(self, recipe: PolicyRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.hrj = HrjSet(recipe.hrj, job)
        self.selector = Selector(recipe.selection, self.hrj)

    @cached_property
    def catch_rows(self) -> tuple[CatchRow, ...]:
        return self.job.read(self.recipe.catch, read_cat) if self.recipe.catch else ()

    @stage("fishery.strata")
    def strata(self) -> tuple[tuple[int, ...], ...]:
        self.hrj.load(self.selector.stocks())
        return positions(self.recipe.fishery, self.hrj.names)

    @stage("base_years")
    def years(self) -> Array:
        """The catch file's years, or else from the base period to the last year of the HRJ files."""
        base = self.recipe.base_years
        if not base:
            raise InputError("The base period is empty. Give its years.")
        listed = [row.year for row in self.catch_rows]
        last = self.recipe.last_year or max(
            listed or [hrj.last_year for hrj in self.hrj.load(self.selector.stocks()).values()]
        )
        if last < max(base):
            raise InputError(
                f"The years end in {last}, before the base period does. Change the base period or the last year."
            )
        return np.arange(min(*base, *listed, last), last + 1)

    @cached_property
    def is_base(self) -> Array:
        return np.isin(self.years, self.recipe.base_years)

    def panel(self, stocks: list[str]) -> Panel:
        files = self.hrj.load(stocks)
        key = (tuple(files.items()), self.strata, self.recipe.unit, self.years.tobytes())
        return self.job.memory.recall(key, lambda: panel_of(files, self.strata, self.recipe.unit, self.years))

    @stage("selection.overrides")
    def chosen(self) -> Panel:
        candidates = self.panel(self.selector.stocks())
        panel = candidates.only(self.selector.used(candidates))
        if not panel.cells:
            best, least = candidates.mean_recoveries.max(initial=0), self.selector.choice.least_mean
            if not self.selector.has_list and 0 < best < least:
                raise InputError(
                    f"No stock-age is in the index: the best has a mean of {best:.3g} recoveries a year, and "
                    f"{least:g} are needed. Choose HRJ files with more stocks or broods, "
                    "tick some stock-ages, or lower the mean recoveries needed."
                )
            raise InputError("No stock-age is in the index. Tick some, or lower the mean recoveries needed.")
        if not panel.deaths[:, self.is_base].any():
            raise InputError(
                "The base period is empty: the chosen stock-ages have no recoveries in "
                f"{format_years(self.recipe.base_years)}. Change either."
            )
        return panel

    @cached_property
    def base_rate(self) -> Array:
        return indices.base_rate(self.chosen.rate, self.chosen.at_sea, self.is_base)

    @cached_property
    def qualifying(self) -> Array:
        return self.selector.qualifying(self.chosen, self.is_base)

    @cached_property
    def rom(self) -> Array:
        return indices.ratio_of_means(self.chosen.rate, self.base_rate, self.qualifying)

    @cached_property
    def simple_average(self) -> Array:
        return indices.simple_average(self.chosen.rate, self.base_rate, self.qualifying)

    @stage("missing.method")
    def spfi(self) -> Spfi | None:
        if not self.recipe.catch:
            return None
        strata = strata_of(self.recipe.fishery)
        codes = catch_codes(self.recipe.fishery, self.strata)
        catch = treaty_catch(self.catch_rows, codes, self.years, self.recipe.catch)
        if (lacking := ~self.chosen.at_sea.any(axis=0)).any():
            problem = (
                f"There is catch for {format_years(self.years[lacking])}, but the HRJ files have no cohort of the "
                "chosen stock-ages then."
            )
            raise InputError(
                f"{problem} Set an earlier last year (--last-year), or use newer HRJ files.",
                self.recipe.catch,
                setting="last_year",
            )
        return Spfi(self.chosen, catch, self.is_base, [stratum.name for stratum in strata], self.recipe.missing)

    @cached_property
    def influence(self) -> dict[tuple[str, int], tuple[float, float]]:
        """How far the ROM and the SPFI move, on average over the years, if each stock-age is left out."""
        without = self.qualifying & ~np.eye(len(self.chosen.cells), dtype=bool)[..., None]
        rom = indices.ratio_of_means(self.chosen.rate, self.base_rate, without) - self.rom
        spfi = self.spfi.leaving_out_each() - self.spfi.index if self.spfi and len(without) > 1 else rom * np.nan
        means = (mean_where(np.abs(change), ~np.isnan(change), axis=-1).tolist() for change in (rom, spfi))
        return dict(zip(self.chosen.cells, zip(*means, strict=True), strict=True))

    @cached_property
    def ages_by_stock(self) -> dict[str, tuple[int, ...]]:
        cells = self.chosen.cells
        return {stock: tuple(age for each, age in cells if each == stock) for stock, _ in cells}

    @cached_property
    def columns(self) -> list[Column]:
        return columns_of(self.recipe.fishery, self.hrj.names)

    def spfi_table(self, spfi: Spfi) -> SpfiTable:
        recipe = self.recipe
        details = (
            ("HRJ Files", recipe.hrj.files),
            ("Unit", UNITS[recipe.unit]),
            ("Base Period", format_years(recipe.base_years)),
            ("Catch File", file_name(recipe.catch)),
            ("Imputed Years", format_years(self.years[spfi.imputed]) or "none"),
        )
        stocks = tuple((CHRISTMAS_TREE.get(stock, stock), ages) for stock, ages in self.ages_by_stock.items())
        by_stratum = spfi.by_stratum[:, [column.stratum for column in self.columns]]
        return SpfiTable(
            self.years, spfi.index, tuple(column.name for column in self.columns), by_stratum, details, stocks
        )
