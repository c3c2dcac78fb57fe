"""The Chinook Model's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from chinook_engine.formats.export import csv_bytes
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.model import charts, tables
from chinook_engine.tools.model.checks import checks
from chinook_engine.tools.model.inputs import SECTIONS
from chinook_engine.tools.model.intervals import Intervals
from chinook_engine.tools.model.ledger import ledger
from chinook_engine.tools.model.legacy_output import legacy_files
from chinook_engine.tools.model.limits import shipped_table
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.recipe import ModelRecipe
from chinook_engine.tools.model.source import Source
from chinook_engine.tools.model.trail import trail
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.messages import Message
from chinook_engine.values.model_rows import LimitRow
from chinook_engine.values.views import Table, View


class ModelWorkflow(Workflow[ModelRecipe]):
    recipe_type = ModelRecipe

    @cached_property
    def model(self) -> Model:
        return Model(Source(self.recipe, self.job))

    @cached_property
    def what_if(self) -> Alternative:
        return Alternative(self.model)

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self.model)

    def trail(self) -> Iterator[str]:
        return trail(self.model, self.what_if)

    def checks(self) -> Iterator[Message]:
        return checks(self.model, self.what_if, self.intervals)

    def summary(self) -> dict[str, str]:
        """The last year's indices and limits."""
        last = (limit for (year, _), limit in self.model.limits.items() if year == self.model.years[-1])
        return {
            f"{each.fishery} {each.year}": f"index {each.index:.2f}"
            + (f", limit {each.rounded:,.0f}" if each.rounded is not None else "")
            for each in last
        }

    def limit_views(self, *, with_intervals: bool) -> list[View]:
        intervals = self.intervals if with_intervals and self.recipe.uncertainty.apply else None
        return [*charts.indices(self.model, intervals), tables.limits(self.model, intervals)]

    def limit_rows(self) -> list[View]:
        """These show before any model file is chosen."""
        own = self.job.records(self.recipe.limits.table, LimitRow).rows
        return [*([Table.of_records("Your table", LimitRow, own)] if own else []), shipped_table()]

    def calibration_views(self) -> list[View]:
        """These show even if the calibration failed."""
        progress: list[View] = (
            [charts.convergence(self.model), tables.convergence(self.model)] if self.model.solution.fits else []
        )
        return [*progress, charts.all_evs(self.model)]

    def report_tables(self) -> list[Table]:
        model = self.model
        limits = tables.limits(model, self.intervals if self.recipe.uncertainty.apply else None)
        what_if = tables.what_if(self.what_if) if self.what_if.is_asked else None
        return list(filter(None, [limits, what_if, tables.terminal_fp(model), ledger(model.outcome)]))

    def views(self) -> list[View]:
        plots = charts.indices(self.model, self.intervals if self.recipe.uncertainty.apply else None)
        return [*plots, *self.report_tables(), tables.indices(self.model.outcome)]

    def tidy_tables(self) -> dict[str, Table]:
        model, outcome = self.model, self.model.outcome
        found = {
            "abundance-index": tables.indices(outcome),
            "index-by-stock": tables.index_terms(outcome),
            "catch-limits": _headed_plainly(self.report_tables()[0]),
            "fisheries": tables.fisheries(outcome),
            "stocks": tables.stocks(outcome),
            "catch-by-stock": tables.composition(outcome),
            "ev": tables.evs(outcome),
            "runs": tables.runs(model),
            "iterations": _headed_plainly(tables.convergence(model)) if model.solution.fits else None,
        }
        if self.what_if.is_asked:
            found["what-if"] = _headed_plainly(tables.what_if(self.what_if))
            found["what-if-by-stock"] = tables.what_if_by_stock(self.what_if)
        if self.recipe.reports.input_tables:
            found |= {f"inputs/{name.replace('_', '-')}": model.inputs.table(name) for name in SECTIONS}
        return {name: table for name, table in found.items() if table}

    def files(self) -> dict[str, bytes]:
        tidy = {f"{name}.csv": csv_bytes(table) for name, table in self.tidy_tables().items()}
        return tidy | legacy_files(self.model, self.name) | self.workbook()


def _headed_plainly(table: Table) -> Table:
    return replace(table, columns=tuple(c.lower().replace("-", "_").replace(" ", "_") for c in table.columns))
