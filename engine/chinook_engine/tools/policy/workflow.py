"""Fishery Policy's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from functools import cached_property

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.spfi import read_spfi, spfi_bytes
from chinook_engine.formats.stf import stf_bytes
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage, unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.policy import rom_route, scalars, spfi_route, views
from chinook_engine.tools.policy.checks import FPA_SETTINGS, index_checks
from chinook_engine.tools.policy.fisheries import fishery_trail, model_fishery
from chinook_engine.tools.policy.fpa_checks import fpa_checks
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.recipe import PolicyRecipe
from chinook_engine.values.errors import chosen, counted
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.views import Table, View
from chinook_engine.values.years import format_years


class PolicyWorkflow(Workflow[PolicyRecipe]):
    recipe_type = PolicyRecipe

    @cached_property
    def index(self) -> Index:
        return Index(self.recipe, self.job)

    @property
    def name(self) -> str:
        return self.recipe.name or self.recipe.fishery.preset

    @stage("route")
    def scalars(self) -> scalars.Scalars | None:
        recipe, index = self.recipe, self.index
        if recipe.route == "none":
            return None
        fishery = model_fishery(recipe.fishery, index.columns)
        if recipe.route == "rom":
            return rom_route.from_rom(index, fishery)
        # Through the file's six decimals, so that this FPA equals one made later from the SPFI file.
        written = spfi_bytes(index.spfi_table(chosen(index.spfi, "a catch file, which the SPFI needs", "catch")))
        stk = self.job.read(path := chosen(recipe.fpa.stk, "the STK file", "fpa.stk"), read_stk)
        files = spfi_route.mdl_files_of(stk, recipe.fpa, self.job)
        return spfi_route.from_spfi(
            read_spfi(Document(path, written)), index.columns, fishery, stk, files, recipe.fpa, recipe.base_years
        )

    def trail(self) -> Iterator[str]:
        recipe, index = self.recipe, self.index
        yield from index.hrj.trail()
        yield from fishery_trail(recipe.fishery)
        yield f"unit: {UNITS[recipe.unit]}"
        yield f"base period: {format_years(recipe.base_years)}"
        yield f"years: {format_years(index.years)}"
        yield from index.selector.trail()
        yield "in the index: " + "; ".join(
            f"{stock} {', '.join(map(str, ages))}" for stock, ages in index.ages_by_stock.items()
        )
        yield f"catch file: {file_name(recipe.catch, 'none')}"
        if recipe.catch:
            missing = recipe.missing
            yield f"missing strata: {missing.method}, from years with a catch of {missing.threshold:g} in every stratum"
            yield f"  strata under that catch that are imputed too: {'all' if missing.impute_small else 'none'}"
            bootstrap = f"{counted(missing.bootstrap, 'resample')}, seed {missing.seed}"
            yield f"  bootstrap: {bootstrap if missing.bootstrap else 'none'}"
        yield f"FPA file: {'none' if recipe.route == 'none' else f'from the {recipe.route.upper()}'}"
        yield from scalars.fpa_trail(recipe.fpa) if recipe.route != "none" else ()

    def checks(self) -> Iterator[Message]:
        yield from index_checks(self.index)
        if self.recipe.route == "rom" and self.recipe.fishery.preset == "seak":
            yield warning(
                "The FPA file is made from the ROM, but the CTC makes this fishery's from the SPFI. "
                f"To do the same, {'' if self.recipe.catch else 'give a catch file and '}choose that route.",
                "route",
            )
        if self.scalars:
            yield from fpa_checks(self.recipe, self.scalars, self.job, from_rom=self.recipe.route == "rom")
        else:
            yield from unused(self.recipe, "no FPA file is asked for", FPA_SETTINGS)

    def views(self) -> list[View]:
        index = self.index
        rows = (
            (*cell, mean, *index.influence[cell])
            for cell, mean in zip(index.chosen.cells, index.chosen.mean_recoveries, strict=True)
        )
        return [
            views.index_chart(index),
            views.index_table(index),
            *(views.strata(index.spfi) if index.spfi else ()),
            Table.of("Stock-ages", ["Stock", "Age", "Mean recoveries", "Moves ROM", "Moves SPFI"], rows),
            *(self.scalars.views() if self.scalars else ()),
        ]

    def report_tables(self) -> list[Table]:
        return [views.index_table(self.index)]

    def files(self) -> dict[str, bytes]:
        index = self.index
        files = {f"{self.name}_spfi.csv": spfi_bytes(index.spfi_table(index.spfi))} if index.spfi else {}
        files[f"{self.name}_indices.csv"] = csv_bytes(views.index_table(index))
        files[f"{self.name}_used.STF"] = stf_bytes(index.ages_by_stock)
        if self.scalars:
            files[f"{self.name}.fpa"] = fpa_bytes(self.scalars.fpa, self.recipe.fpa.decimals)
        return files | self.workbook()
