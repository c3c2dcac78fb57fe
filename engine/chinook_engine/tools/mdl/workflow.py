"""The MDL Builder's workflow: what it shows and writes."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import EARLY_TROLL_UNTIL
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.mdl import mdl_bytes, whole_fish
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.mdl import trail, views
from chinook_engine.tools.mdl.checks import checks
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.inputs import MdlInputs
from chinook_engine.tools.mdl.ledger import ledger
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.corrections import MEAN_MATURATION, REPORTED_ENCOUNTERS, TROLL_PNV, Correction
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.messages import Message
from chinook_engine.values.views import Table, View, tables_in
from chinook_engine.values.years import format_years


class MdlWorkflow(Workflow[MdlRecipe]):
    recipe_type = MdlRecipe
    only_alone = ("lessThanHalfRoundUp.csv", "integer/lessThanHalfRoundUp.csv")

    @cached_property
    def flow(self) -> FishFlow:
        return FishFlow(MdlInputs(self.recipe, self.job))

    @property
    def name(self) -> str:
        return (self.recipe.model_stock or self.recipe.stock).strip().upper() or self.recipe.tool

    def summary(self) -> dict[str, str]:
        inputs = self.flow.inputs
        codes = len(inputs.groups) if any(group.code != str(group.brood) for group in inputs.groups) else 0
        return {
            "Broods": format_years(inputs.broods.numbers) if inputs.broods.dated else "",
            "Tag codes": str(codes) if codes and inputs.broods.dated else "",
            "Recoveries": f"{inputs.counts.sum():.0f}",
        }

    def trail(self) -> Iterator[str]:
        return trail.trail(self.flow)

    def checks(self) -> Iterator[Message]:
        return checks(self.flow)

    def corrections(self) -> Iterator[Correction]:
        yield from super().corrections()
        recipe, inputs = self.recipe, self.flow.inputs
        if np.isin(inputs.broods.years, range(BASE_YEARS[-1] + 1, EARLY_TROLL_UNTIL + 1)).any():
            yield TROLL_PNV
        if inputs.rules.has_reported_encounters or inputs.base_rules.has_reported_encounters:
            yield REPORTED_ENCOUNTERS
        if (
            self.flow.incomplete
            and not recipe.source.mean_maturation
            and (recipe.dam_loss.apply or recipe.escapement_edits)
        ):
            yield MEAN_MATURATION

    def views(self) -> list[View]:
        maps = self.flow.inputs.first_map.table("First fishery map"), self.flow.second_map.table("Second fishery map")
        return [ledger(self.flow), *views.results(self.flow), *maps]

    def report_tables(self) -> list[Table]:
        tables = tables_in(views.cohorts(self.flow, self.flow.adjusted))
        rounded = [] if self.recipe.layout == "decimal" else [self._rounded_up()]
        return [ledger(self.flow), *tables, views.mdl_table(self.flow), *rounded]

    def _rounded_up(self) -> Table:
        mdl = self.flow.mdl
        cells = np.argwhere((mdl.counts < 0.5) & (whole_fish(mdl.counts) == 1))
        rows = (
            ((*mdl.fisheries, ESCAPEMENT)[f], self.flow.inputs.broods.ages[row], mdl.counts[row, f], 1)
            for row, f in cells
        )
        return Table.of("Less than half, rounded up", ["Fishery", "Age", "Before", "After"], rows)

    def files(self) -> dict[str, bytes]:
        mdl, layout = self.flow.mdl, self.recipe.layout
        files = {} if layout == "integer" else {f"{self.name}.MDL": mdl_bytes(mdl)}
        if layout != "decimal":
            folder = "integer/" if layout == "both" else ""
            files[f"{folder}{self.name}.MDL"] = mdl_bytes(mdl, integer=True)
            files[f"{folder}lessThanHalfRoundUp.csv"] = csv_bytes(self._rounded_up())
        return files | self.workbook()
