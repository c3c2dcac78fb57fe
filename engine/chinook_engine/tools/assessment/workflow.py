"""The assessment's workflow: what it records, shows and writes."""

import re
from collections.abc import Iterator
from functools import cached_property

from chinook_engine.formats.export import csv_bytes
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.assessment import checks
from chinook_engine.tools.assessment.calibration import Calibration
from chinook_engine.tools.assessment.carry_over import CarriedTable
from chinook_engine.tools.assessment.items import TITLES, Items
from chinook_engine.tools.assessment.opening import open_calibration
from chinook_engine.tools.assessment.recipe import SCORES, AssessRecipe, Verdict
from chinook_engine.tools.assessment.references import NONE, Evidence
from chinook_engine.tools.assessment.report import report_bytes
from chinook_engine.tools.assessment.retrospective import rank_projections, testable_years
from chinook_engine.tools.assessment.scores import SIDES
from chinook_engine.values.errors import InputError, NotChosen, Offer, counted, listing
from chinook_engine.values.fields import leaves
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.views import Table, View, tables_in
from chinook_engine.values.years import format_years

NUMBERS = range(1, len(TITLES) + 1)
_FILES = {
    "bse": "BSE file",
    "indices": "indices",
    "retrospective": "past indices",
    "evo": "EVO file",
    "catch": "observed catch",
    "runs": "observed runs",
    "genetics": "genetic estimates",
    "groups": "stock groups",
    "survival": "survival indices",
    "sace": "SACE recipe",
}


class AssessWorkflow(Workflow[AssessRecipe]):
    recipe_type = AssessRecipe

    @cached_property
    def sides(self) -> tuple[Calibration, Calibration]:
        old, new = open_calibration(self.recipe.old, self.job, "old"), self.recipe.new
        if not new.file:
            alone = Offer("Score the old one alone", "new", self.recipe.old)
            raise NotChosen("Choose the new calibration.", setting="new.file", offer=alone)
        return old, open_calibration(new, self.job, "new")

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.recipe, self.job, self.sides)

    @cached_property
    def items(self) -> Items:
        return Items(self.evidence)

    @stage("ranking.apply")
    def ranking(self) -> tuple[list[View], list[str]]:
        """Its views, and the scenarios that did not converge."""
        if not self.recipe.ranking.apply:
            return [], []
        new, sace, years = self.sides[1], self.evidence.sace, self.items.past_years
        if not (new.model and testable_years(new) and years):
            raise InputError("Ranking needs a retrospective of the new model. Choose its recipe, and some years.")
        if not sace or not self.evidence.cohorts(0).keys() & new.stocks:
            raise InputError(
                "Ranking needs a SACE recipe with stocks of the new model. Choose one.", setting="references.sace"
            )
        return rank_projections(new.model, sace, years, self.recipe.ranking)

    @stage("limits.method")
    def carried(self) -> CarriedTable | None:
        return None if self.recipe.limits.method == "none" else CarriedTable(self.recipe.limits, self.job, *self.sides)

    def limit_views(self) -> list[View]:
        return self.carried.views() if self.carried else []

    def calibration_table(self) -> Table:
        rows = (
            (
                name,
                "run here" if s.model else "CCC output",
                format_years(s.years.tolist()),
                len(s.stocks),
                len(s.landed),
            )
            for name, s in zip(SIDES, self.sides, strict=True)
        )
        return Table.of("Calibrations", ["Calibration", "Source", "Years", "Stocks", "Fisheries"], rows)

    def indicator_table(self) -> Table:
        return Table.of("Indicators", ["Model stock", "Indicator"], self.evidence.indicators.items())

    def needs_table(self) -> Table:
        rows = ((f"{n}. {TITLES[n - 1]}", need) for n in NUMBERS for need in self.items[n].needs or ["Nothing"])
        return Table.of("What each item needs", ["Item", "Missing"], rows)

    def verdict_table(self) -> Table:
        given = {n: Verdict(n) for n in NUMBERS} | {row.item: row for row in self.recipe.verdicts}
        rows = ((n, TITLES[n - 1], SCORES.get(row.verdict or ""), row.verdict, row.reason) for n, row in given.items())
        return Table.of("Verdicts", ["Item", "Title", "Score", "Verdict", "Reason"], rows)

    def tally_table(self) -> Table:
        table = self.verdict_table()
        counts = [table.column("Verdict").count(each) for each in (*SCORES, None)]
        columns = [*map(str.title, SCORES), "Not judged", "Total score", "If all were maintained"]
        total = sum(filter(None, table.column("Score")))
        return Table.of("Tally", columns, [[*counts, total, len(table.rows) - counts[-1]]])

    def item_views(self, number: int) -> list[View]:
        item = self.items[number]
        said = [*item.needs, *(part for each in item.cautions for part in re.split(r"(?<=\.) ", each))]
        notes = [Table.of(f"Item {number} notes", ["Before you judge"], zip(said))] if said else []
        return [*item.summary, *notes, *item.details[:-1]]

    def _file_names(self) -> dict[str, str]:
        """With their folders, if the names alone are alike."""
        old, new = self.recipe.old.file, self.recipe.new.file
        if old and new and old != new and old.name == new.name:
            return {"Old": f"{old.parent.name}/{old.name}", "New": f"{new.parent.name}/{new.name}"}
        return {"Old": file_name(old, "none"), "New": file_name(new, "none")}

    def trail(self) -> Iterator[str]:
        recipe, limits = self.recipe, self.recipe.limits
        for (name, shown), side in zip(self._file_names().items(), (recipe.old, recipe.new), strict=True):
            yield f"{name.lower()} calibration: {shown}"
            yield from (f"  {_FILES[part]}: {file_name(f)}" for part, _, f in leaves(side) if f and part != "file")
        yield from (f"{_FILES[name]}: {file_name(file, 'none')}" for name, _, file in leaves(recipe.references))
        yield f"HRJ files: {recipe.hrj.files if recipe.hrj.folder else 'none'}"
        yield from (f"  {stock}: indicator {name}" for stock, name in self.evidence.indicators.items() if name != NONE)
        yield f"shortest series: {counted(recipe.scoring.least_years, 'year')}"
        yield f"recent years: from {recipe.scoring.recent_from}"
        yield f"retrospective: {format_years(self.items.past_years) or 'none'}"
        methods = "every method" if recipe.ranking.time_series else "the means"
        yield f"maturation projections ranked: {methods if recipe.ranking.apply else 'none'}"
        if recipe.ranking.apply and recipe.ranking.recent_broods:
            yield f"  EVs averaged: {listing(recipe.ranking.recent_broods, 99)}"
        yield f"catch limits carried over by method: {limits.method}"
        if self.carried:
            yield f"  from: {file_name(limits.table, f'the {limits.agreement} agreement')}"
            yield f"  years: {limits.first_year} to {limits.last_year}"
            yield from [f"  SEAK net allowance: {self.carried.seak_net:,g}"] * (limits.method == "1")
            yield f"  harvest rate indices: {file_name(limits.harvest, 'none')}"
        yield from (f"verdict on item {row.item}: {row.verdict or 'none'}" for row in recipe.verdicts)

    def checks(self) -> Iterator[Message]:
        yield from checks.of_calibrations(self.evidence)
        yield from checks.of_references(self.evidence)
        yield from checks.of_items(self.items)
        if failed := self.ranking[1]:
            yield warning(f"Not ranked, because a calibration did not converge: {'; '.join(failed)}.", "ranking.apply")
        yield from self.carried.messages if self.carried else ()
        yield from checks.of_choices(self.recipe)

    def summary(self) -> dict[str, str]:
        return {"Items scored": listing(n for n in NUMBERS if self.items[n].summary) or "none"}

    def report_tables(self) -> list[Table]:
        return [
            self.verdict_table(),
            self.tally_table(),
            *tables_in(view for n in NUMBERS for view in self.items[n].summary),
        ]

    def views(self) -> list[View]:
        details = (table for n in NUMBERS for table in self.items[n].details)
        limits = self.carried.tables() if self.carried else []
        return [*self.report_tables(), self.needs_table(), *tables_in(self.ranking[0]), *limits, *details]

    def page(self) -> bytes:
        sections = {"Maturation projections": self.ranking[0], "Catch limits": self.limit_views()}
        items = [self.items[n] for n in NUMBERS]
        return report_bytes(
            self._file_names(), self.verdict_table(), self.tally_table(), items, sections, self.messages(), self.trail()
        )

    def files(self) -> dict[str, bytes]:
        limits = {f"{self.name}_limits.csv": csv_bytes(self.carried.table)} if self.carried else {}
        return {f"{self.name}.html": self.page()} | limits | self.workbook()
