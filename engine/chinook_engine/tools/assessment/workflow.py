"""The assessment's workflow: what it records, shows and writes."""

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
from chinook_engine.tools.assessment.recipe import AssessRecipe, Verdict
from chinook_engine.tools.assessment.references import Evidence
from chinook_engine.tools.assessment.report import report_bytes
from chinook_engine.tools.assessment.retrospective import rank_projections, testable_years
from chinook_engine.tools.assessment.scores import SIDES
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import leaves
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.views import Table, View, tables_in
from chinook_engine.values.years import format_years

NUMBERS = range(1, len(TITLES) + 1)
_SCORES = {"improved": 2, "maintained": 1, "eroded": 0, None: None}


class AssessWorkflow(Workflow[AssessRecipe]):
    recipe_type = AssessRecipe

    @cached_property
    def sides(self) -> tuple[Calibration, Calibration]:
        return open_calibration(self.recipe.old, self.job, "old"), open_calibration(self.recipe.new, self.job, "new")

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
        rows = ((f"{n}. {TITLES[n - 1]}", " ".join(self.items[n].needs) or "Nothing") for n in NUMBERS)
        return Table.of("What each item needs", ["Item", "Missing"], rows)

    def verdict_table(self) -> Table:
        given = {n: Verdict(n) for n in NUMBERS} | {row.item: row for row in self.recipe.verdicts}
        rows = ((n, TITLES[n - 1], row.verdict, row.reason, _SCORES[row.verdict]) for n, row in given.items())
        return Table.of("Verdicts", ["Item", "Title", "Verdict", "Reason", "Score"], rows)

    def item_views(self, number: int) -> list[View]:
        item = self.items[number]
        needs = [Table.of(f"Item {number} needs", ["Missing"], zip(item.needs))] if item.needs else []
        return [*item.summary, *needs, *item.details]

    def trail(self) -> Iterator[str]:
        recipe, limits = self.recipe, self.recipe.limits
        for name, side in zip(SIDES, (recipe.old, recipe.new), strict=True):
            yield f"{name} calibration: {file_name(side.file)}"
            yield from (f"  {part}: {file_name(file)}" for part, _, file in leaves(side) if file and part != "file")
        yield from (f"reference {name}: {file_name(file)}" for name, _, file in leaves(recipe.references))
        yield f"HRJ files: {recipe.hrj.files if recipe.hrj.folder else 'NULL'}"
        yield from (f"  {stock}: indicator {self.evidence.indicators[stock]}" for stock in self.evidence.tagged)
        yield f"shortest series: {recipe.scoring.least_years}; recent years from {recipe.scoring.recent_from}"
        yield f"retrospective: {format_years(self.items.past_years) or 'none'}"
        yield f"ranking of maturation projections: {recipe.ranking.apply}"
        yield f"catch limits carried over by method: {limits.method}"
        if self.carried:
            yield f"  from: {file_name(limits.table, f'the {limits.agreement} agreement')}"
            yield f"  years: {limits.first_year} to {limits.last_year}; SEAK net allowance {limits.seak_net:g}"
            yield f"  harvest rate indices: {file_name(limits.harvest)}"
        yield from (f"verdict on item {row.item}: {row.verdict or 'none'}" for row in recipe.verdicts)

    def checks(self) -> Iterator[Message]:
        yield from checks.of_inputs(self.evidence)
        yield from checks.of_items(self.items)
        if failed := self.ranking[1]:
            yield warning(f"Not ranked, because a calibration did not converge: {'; '.join(failed)}.", "ranking.apply")
        yield from self.carried.messages if self.carried else ()
        yield from checks.of_choices(self.recipe)

    def summary(self) -> dict[str, str]:
        return {"Items scored": listing(n for n in NUMBERS if self.items[n].summary) or "none"}

    def report_tables(self) -> list[Table]:
        return [self.verdict_table(), *tables_in(view for n in NUMBERS for view in self.items[n].summary)]

    def views(self) -> list[View]:
        details = (table for n in NUMBERS for table in self.items[n].details)
        limits = self.carried.tables() if self.carried else []
        return [*self.report_tables(), self.needs_table(), *tables_in(self.ranking[0]), *limits, *details]

    def page(self) -> bytes:
        about = {"Old": file_name(self.recipe.old.file), "New": file_name(self.recipe.new.file)}
        sections = {"Maturation projections": self.ranking[0], "Catch limits": self.limit_views()}
        items = [self.items[n] for n in NUMBERS]
        return report_bytes(about, self.verdict_table(), items, sections, self.messages(), self.trail())

    def files(self) -> dict[str, bytes]:
        limits = {f"{self.name}_limits.csv": csv_bytes(self.carried.table)} if self.carried else {}
        return {f"{self.name}.html": self.page()} | limits | self.workbook()
