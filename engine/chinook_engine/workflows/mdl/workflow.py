"""The MDL Builder's workflow: what it shows and writes."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.mdl import mdl_bytes, whole_fish
from chinook_engine.model.fisheries import ESCAPEMENT
from chinook_engine.model.views import Table, View
from chinook_engine.workflows.base import Workflow, tables_in
from chinook_engine.workflows.mdl import trail, views
from chinook_engine.workflows.mdl.build import Build
from chinook_engine.workflows.mdl.ledger import ledger
from chinook_engine.workflows.mdl.plan import Plan
from chinook_engine.workflows.mdl.recipe import MdlRecipe


class MdlWorkflow(Workflow[MdlRecipe]):
    title = "MDL Builder"
    recipe_type = MdlRecipe

    @cached_property
    def build(self) -> Build:
        return Build(Plan(self.recipe, self.job))

    @property
    def name(self) -> str:
        return self.build.mdl.stock

    def trail(self) -> Iterator[str]:
        return trail.trail(self.build)

    def notes(self) -> Iterator[str]:
        return trail.notes(self.build)

    def views(self) -> list[View]:
        maps = self.build.plan.first_map.table("First fishery map"), self.build.second_map.table("Second fishery map")
        return [ledger(self.build), *views.results(self.build), *maps]

    def report_tables(self) -> list[Table]:
        tables = tables_in(views.cohorts(self.build, self.build.adjusted))
        rounded = [] if self.recipe.layout == "decimal" else [self._rounded_up()]
        return [ledger(self.build), *tables, views.mdl_table(self.build), *rounded]

    def _rounded_up(self) -> Table:
        mdl = self.build.mdl
        cells = np.argwhere((mdl.counts < 0.5) & (whole_fish(mdl.counts) == 1))
        rows = (
            ((*mdl.fisheries, ESCAPEMENT)[f], self.build.plan.broods.ages[row], mdl.counts[row, f], 1)
            for row, f in cells
        )
        return Table.of("Less than half, rounded up", ["Fishery", "Age", "Before", "After"], rows)

    def files(self) -> dict[str, bytes]:
        mdl, layout = self.build.mdl, self.recipe.layout
        files = {} if layout == "integer" else {f"{self.name}.MDL": mdl_bytes(mdl)}
        if layout != "decimal":
            folder = "integer/" if layout == "both" else ""
            files[f"{folder}{self.name}.MDL"] = mdl_bytes(mdl, integer=True)
            files[f"{folder}lessThanHalfRoundUp.csv"] = csv_bytes(self._rounded_up())
        return files | self.workbook()
