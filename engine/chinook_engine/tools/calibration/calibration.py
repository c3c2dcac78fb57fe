"""From a set of MDL files to the STK and BSE. Arrays run over stock, age row and fishery."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.data.stock_names import first_age_of
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.mdl import mdl_bytes, read_mdl
from chinook_engine.formats.stk import STOCK_CODE, read_stk
from chinook_engine.formats.text import Document
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.mdl_sets import MdlFile, in_order, left_over, load_folder, match_files, refuse_negative
from chinook_engine.methods.cohort import Cohort, cohort_analysis, cohort_before_natural_mortality
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import naming, part_workflow
from chinook_engine.tools.calibration.bse_file import bse_of, bse_stocks
from chinook_engine.tools.calibration.parameters import FisherySettings
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, StockRow
from chinook_engine.tools.calibration.stocks import USUAL_NET_ROW, RickerFit, StockTable, fit_ricker
from chinook_engine.tools.calibration.strata import Reshaping
from chinook_engine.tools.mdl.front import MdlWorkflow
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.errors import InputError, NotChosen, Offer, excerpt, listing
from chinook_engine.values.recoveries import Fish

EXPANDED, IN_TAG_UNITS = "expanded by base escapement", "left in tag units"


class Calibration:
    def __init__(self, recipe: CalibrationRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.stock_table = StockTable(recipe, job)

    @cached_property
    def like(self) -> Stk | None:
        return self.job.read(self.recipe.like, read_stk) if self.recipe.like else None

    @cached_property
    def builders(self) -> dict[Path, MdlWorkflow]:
        workflows = {}
        for path in self.recipe.mdl_recipes:
            if not isinstance(workflow := part_workflow(path, self.job), MdlWorkflow):
                raise InputError("This is not an MDL Builder recipe. Remove it from the list.", path)
            workflows[path] = workflow
        return workflows

    def _built(self, path: Path) -> MdlFile:
        """An MDL recipe's result, rounded as its file will be."""
        with naming(path):
            builder = self.builders[path]
            written = mdl_bytes(builder.flow.mdl, integer=builder.recipe.layout == "integer")
        return MdlFile.of(path, read_mdl(Document(path, written)))

    def with_mdl_recipes(self, paths: tuple[Path, ...]) -> tuple["Calibration", list[int]]:
        """This calibration with those recipes in place of their stocks' files, and the stocks' positions."""
        other, matched = Calibration(replace(self.recipe, mdl_recipes=paths), self.job), list(self.files)
        places: list[int] = []
        for path in paths:
            file = other._built(path)
            if (stock := standard_code(file.mdl.stock)) not in self.stocks or self.stocks.index(stock) in places:
                what = "has another recipe here" if stock in self.stocks else "is not in the STK file"
                raise InputError(f"Stock {stock} {what}. Correct its model stock, or remove the recipe.", path)
            places.append(self.stocks.index(stock))
            matched[places[-1]] = replace(file, stock=stock)
        other.matched = matched
        return other, places

    @cached_property
    def folder(self) -> Folder | None:
        return Folder(self.recipe.folder, "MDL", self.recipe.skip, "skip") if self.recipe.folder else None

    @stage("folder")
    def matched(self) -> list[MdlFile]:
        recipe = self.recipe
        if not recipe.folder and not recipe.mdl_recipes:
            raise NotChosen("Choose a folder of MDL files, or some MDL recipes.")
        files = load_folder(self.folder, self.job) if self.folder else []
        expected = [*(self.like.stocks if self.like else ()), *self.stock_table.listed]
        return match_files([*files, *map(self._built, self.builders)], expected, recipe.matches)

    @cached_property
    def listed(self) -> list[str]:
        """The stocks of the earlier STK, or else of the stock table."""
        return list(map(standard_code, self.like.stocks)) if self.like else list(self.stock_table.listed)

    @property
    def listed_in(self) -> str:
        return file_name(self.recipe.like or self.recipe.stock_table, "the phase II model")

    def _as_listed(self) -> list[MdlFile]:
        offer = Offer("Use the stocks that have files", "only_listed", False)
        files = in_order(self.matched, self.listed, self.listed_in, offer)
        if extra := left_over(self.matched, files):
            raise InputError(
                f"There is an MDL file for {listing(file.stock for file in extra)}, which {self.listed_in} does not "
                "list. Skip what is extra, or use the stocks that have files.",
                rows=[(file.path.name,) for file in extra],
                offer=offer,
            )
        return files

    def _listed_first(self) -> list[MdlFile]:
        places = {code: place for place, code in enumerate(self.listed)}
        return sorted(in_order(self.matched, None), key=lambda file: places.get(file.stock, len(self.listed)))

    @stage("matches")
    def files(self) -> list[MdlFile]:
        files = self._as_listed() if self.listed and self.recipe.only_listed else self._listed_first()
        refuse_negative(files)
        for file in files:
            if not STOCK_CODE.fullmatch(file.stock):
                raise InputError(
                    f"An STK file cannot hold the stock code {excerpt(file.stock)}. "
                    "Match the file to a code of one word that starts with a letter.",
                    file.path,
                    setting="matches",
                    rows=[(file.path.name,)],
                )
            if not file.mdl.counts.any():
                raise InputError(
                    f"Stock {file.stock} has no recoveries. Rebuild its file, or skip it.",
                    file.path,
                    rows=[(file.path.name,)],
                )
        return files

    @cached_property
    def stocks(self) -> list[str]:
        return [file.stock for file in self.files]

    @cached_property
    def first_ages(self) -> list[int | None]:
        """Each stock's youngest age, where its recipe or its code tells."""
        builders = (self.builders.get(file.path) for file in self.files)
        return [
            (builder and builder.flow.inputs.broods.true_first_age) or first_age_of(stock)
            for builder, stock in zip(builders, self.stocks, strict=True)
        ]

    @cached_property
    def rows(self) -> list[StockRow]:
        return [self.stock_table.row(code) for code in self.stocks]

    @cached_property
    def reshape(self) -> Reshaping:
        return Reshaping(self.files[0].mdl.fisheries, self.recipe.sport)

    @stage("sport.apply")
    def fish(self) -> Fish:
        return Fish.from_columns(
            self.reshape.of_stocks(np.array([file.mdl.counts for file in self.files]), self.stocks)
        )

    @stage("parameters.edits")
    def settings(self) -> FisherySettings:
        return FisherySettings(self.reshape.fisheries, self.stocks, self.recipe.parameters, self.job)

    @property
    def net_rows(self) -> list[int]:
        return [row.nets_terminal_from_row or USUAL_NET_ROW for row in self.rows]

    @stage("parameters.edits")
    def cohort(self) -> Cohort:
        return cohort_analysis(self.fish, self.settings.rules(self.fish.catch, self.net_rows))

    @cached_property
    def expansion(self) -> tuple[Array, Array]:
        """Each stock's base escapement or NaN, and the age rows that it counts."""
        escapement = np.array([row.base_escapement for row in self.rows], dtype=float)
        return escapement, np.arange(1, ROWS + 1) >= np.array([row.counted_from_row for row in self.rows])[:, None]

    @cached_property
    def in_like(self) -> dict[int, int]:
        """For each stock that the earlier STK has, its place here and its place there."""
        return {s: self.listed.index(code) for s, code in enumerate(self.stocks) if self.like and code in self.listed}

    @cached_property
    def copied(self) -> dict[int, Array]:
        """The initial cohorts that come from the earlier STK, by place."""
        like = self.like if self.recipe.initial_cohorts == "stk" else None
        return {s: like.initial_cohort[there] for s, there in self.in_like.items()} if like else {}

    @property
    def unlike(self) -> list[str]:
        """The stocks whose rates differ from the earlier STK's by more than its rounding."""
        like, rates = self.like, self.cohort.exploitation
        if like is None or like.rates.shape[1:] != rates.shape[1:]:
            return []
        return [
            self.stocks[s] for s, there in self.in_like.items() if not np.allclose(rates[s], like.rates[there], 1e-4)
        ]

    @stage("stock_edits")
    def initial(self) -> tuple[Array, list[str]]:
        """The initial cohorts, and where each stock's came from."""
        (escapement, counted), copied = self.expansion, self.copied
        escapement = np.where([s in copied for s in range(len(self.stocks))], np.nan, escapement)
        for s in np.flatnonzero(~np.isnan(escapement) & ~(self.fish.escapement * counted).any(axis=1)):
            raise InputError(
                f"Stock {self.stocks[s]} has no tags in the escapement at the ages counted, so its cohort "
                "cannot be expanded. Count from an earlier row.",
                rows=[(self.stocks[s],)],
            )
        sources = [EXPANDED if row.base_escapement else IN_TAG_UNITS for row in self.rows]
        cohorts = cohort_before_natural_mortality(self.cohort, escapement, counted).copy()
        for place, cohort in copied.items():
            cohorts[place], sources[place] = cohort, f"copied from {file_name(self.recipe.like)}"
        return cohorts, sources

    @cached_property
    def stk(self) -> Stk:
        spelled = dict(zip(self.listed, self.like.stocks, strict=True)) if self.like else {}
        codes = tuple(spelled.get(code, code) for code in self.stocks)
        return Stk(codes, self.initial[0], self.cohort.maturation, self.cohort.aeq, self.cohort.exploitation)

    def ricker(self, s: int) -> RickerFit:
        return fit_ricker(self.rows[s], float(self.harvest_rates[s]), self.recipe.ricker)

    @cached_property
    def harvest_rates(self) -> Array:
        return self.cohort.aeq_exploitation

    @stage("stock_edits")
    def fits(self) -> list[RickerFit]:
        """One a stock, or none at all when the stock table has no production figures."""
        started = any(row.optimum_spawners or row.fixed_a or row.pre_base_escapement for row in self.rows)
        return [self.ricker(s) for s in range(len(self.stocks))] if started else []

    @cached_property
    def bse(self) -> Bse | None:
        if not self.fits:
            return None
        stocks = bse_stocks(self.stk.stocks, self.rows, self.fits, self.stock_table)
        return bse_of(stocks, self.net_rows, self.settings, self.cohort.rules.pnv, self.stock_table.is_phase_2)
