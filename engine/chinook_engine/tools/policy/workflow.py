"""Fishery Policy's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.spfi import spfi_bytes
from chinook_engine.formats.stf import stf_bytes
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.policy import views
from chinook_engine.tools.policy.checks import FPA_SETTINGS, index_checks
from chinook_engine.tools.policy.fisheries import fishery_trail
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.recipe import PolicyRecipe
from chinook_engine.values.errors import counted
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.messages import Message
from chinook_engine.values.views import Table, View
from chinook_engine.values.years import format_years

if TYPE_CHECKING:
    from chinook_engine.tools.policy.fpa_file import FpaFile
    from chinook_engine.tools.policy.scalars import Scalars


class PolicyWorkflow(Workflow[PolicyRecipe]):
    recipe_type = PolicyRecipe

    @cached_property
    def index(self) -> Index:
        return Index(self.recipe, self.job)

    @property
    def name(self) -> str:
        return self.recipe.name or self.recipe.fishery.preset

    @cached_property
    def fpa_file(self) -> "FpaFile | None":
        if self.recipe.route == "none":
            return None
        # Imported here, so that `chinook spfi` does not wait for the MDL and STK readers.
        from chinook_engine.tools.policy.fpa_file import FpaFile

        return FpaFile(self.index)

    @property
    def scalars(self) -> "Scalars | None":
        return self.fpa_file.scalars if self.fpa_file else None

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
        yield from self.fpa_file.trail() if self.fpa_file else ["FPA file: none"]

    def checks(self) -> Iterator[Message]:
        yield from index_checks(self.index)
        if self.fpa_file:
            yield from self.fpa_file.checks()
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
        if self.fpa_file:
            files[f"{self.name}.fpa"] = self.fpa_file.written()
        return files | self.workbook()
