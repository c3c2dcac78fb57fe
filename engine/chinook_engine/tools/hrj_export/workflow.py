"""A folder of HRJ files as tidy tables, in place of the legacy Access database."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import ClassVar, Literal

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.sqlite import sqlite_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.loading import hrj_tables
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.messages import Message
from chinook_engine.values.sources import HrjSource
from chinook_engine.values.views import Table, View


@dataclass(frozen=True)
class ExportRecipe:
    tool: ClassVar[str] = "hrj-export"

    hrj: HrjSource = HrjSource()
    stocks: tuple[str, ...] = ()
    by: Literal["brood", "year"] = "brood"
    file_format: Literal["csv", "xlsx", "sqlite"] = "csv"
    keep_zeros: bool = False


class ExportWorkflow(Workflow[ExportRecipe]):
    recipe_type = ExportRecipe

    @cached_property
    def hrj(self) -> HrjSet:
        return HrjSet(self.recipe.hrj, self.job)

    def tables(self, stocks: list[str]) -> list[Table]:
        """Both tables have the brood and the year; the one that they are `by` comes first and sorts them."""
        mortality, escapement = [], []
        for stock, hrj in self.hrj.load(stocks).items():
            mortality += hrj_tables.fishery_rows(stock, hrj, self.hrj.names, skip_zeros=not self.recipe.keep_zeros)
            escapement += hrj_tables.escapement_rows(stock, hrj)
        tables = []
        for title, columns, rows in (
            ("mortality", hrj_tables.COLUMNS, mortality),
            ("escapement", hrj_tables.ESCAPEMENT_COLUMNS, escapement),
        ):
            order = itemgetter(0, *((1, 2) if self.recipe.by == "brood" else (2, 1)), *range(3, len(columns)))
            tables.append(Table(title, order(columns), tuple(sorted(map(order, rows), key=itemgetter(0, 1, 3)))))
        return tables

    def trail(self) -> Iterator[str]:
        yield from self.hrj.trail()
        yield f"stocks: {', '.join(self.hrj.among(self.recipe.stocks))}"
        yield f"by: {self.recipe.by}"
        yield f"rows with no mortality: {'kept' if self.recipe.keep_zeros else 'left out'}"
        yield f"format: {self.recipe.file_format}"

    def checks(self) -> Iterator[Message]:
        return self.hrj.checks()

    def views(self) -> list[View]:
        return list(self.report_tables())

    def report_tables(self) -> list[Table]:
        return [hrj_tables.summary(self.hrj.load(self.hrj.among(self.recipe.stocks)))]

    def files(self) -> dict[str, bytes]:
        tables = self.tables(self.hrj.among(self.recipe.stocks))
        if self.recipe.file_format == "csv":
            return {f"{table.title}.csv": csv_bytes(table) for table in tables}
        return {
            f"hrj.{self.recipe.file_format}": (xlsx_bytes if self.recipe.file_format == "xlsx" else sqlite_bytes)(
                tables
            )
        }
