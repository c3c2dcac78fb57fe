"""The WG4 Builder's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.formats.export import csv_bytes
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.wg4.index import ASSUMED, CATCH_RATIO, NONE, SOURCES, SPFI, Wg4Index
from chinook_engine.tools.wg4.recipe import FisheryCatch, Wg4Recipe
from chinook_engine.values.charts import INDEX
from chinook_engine.values.corrections import BASE_YEARS_WITH_TAGS, VULNERABLE_COHORT, Correction
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import start_line
from chinook_engine.values.views import Chart, HeatMap, Series, Table, View, bars
from chinook_engine.values.years import format_years


class Wg4Workflow(Workflow[Wg4Recipe]):
    recipe_type = Wg4Recipe

    @cached_property
    def index(self) -> Wg4Index:
        return Wg4Index(self.recipe, self.job)

    def trail(self) -> Iterator[str]:
        recipe = self.recipe
        yield from self.index.hrj.trail()
        yield f"stocks: {', '.join(self.index.hrj.among(recipe.stocks))}"
        yield f"unit: {UNITS[recipe.unit]}"
        yield f"base period: {format_years(recipe.base_years)}"
        panel = self.index.panel
        yield f"years: {format_years(panel.years)}"
        yield f"mean recoveries needed: {recipe.least_mean:g}, met by {counted(len(panel.cells), 'stock-age')}"
        yield start_line(recipe.start)
        yield f"PNV of the vulnerable cohort: {file_name(recipe.regulations, 'shipped default')}"
        yield f"catch table: {file_name(recipe.catches, 'none')}"
        yield f"index assumed where there is no other: {1 if recipe.assume_one else 'none'}"

    def corrections(self) -> Iterator[Correction]:
        yield from super().corrections()
        yield VULNERABLE_COHORT
        if self._short_base:
            yield BASE_YEARS_WITH_TAGS

    @property
    def _short_base(self) -> list[str]:
        """The fisheries whose Grand SPFI lacks some base years, with those years."""
        index = self.index
        unknown = np.isnan(index.grand_spfi[:, index.is_base])
        return [
            f"{name} ({format_years(index.panel.years[index.is_base][gaps])})"
            for name, gaps in zip(index.fisheries, unknown, strict=True)
            if gaps.any() and not gaps.all()
        ]

    def _size_limit_checks(self) -> Iterator[Message]:
        yield from (replace(message, setting="regulations") for message in self.index.schedule.checks())
        fished = self.index.schedule.fished(self.index.panel.years, self.index.panel.landed.sum(axis=0)) > 0
        yield from (replace(message, setting="start") for message in self.index.schedule.origin.pnv_checks(fished))
        if self.recipe.regulations:
            yield note("Of the regulations, only PNV is needed here.", "regulations")
        names, source = np.array(list(self.index.fisheries)), self.index.table[1]
        changed = (np.abs(self.index.pnv - self.index.pnv[self.index.is_base].mean(axis=0)) > 1e-9).any(axis=1).T
        if twice := names[(changed & (source == CATCH_RATIO)).any(axis=1)].tolist():
            yield warning(
                f"The PNV of {listing(twice)} changes, and a catch ratio includes that change. "
                "The out-of-base step would count it twice.",
                "catches",
            )
        if unknown := names[np.isnan(self.index.pnv).any(axis=(0, 1)) & (source == SPFI).any(axis=1)].tolist():
            yield warning(
                f"No PNV is known for {listing(unknown)}, so any change of size limit is in the index.", "regulations"
            )
        if self.recipe.unit != "catch":
            yield warning(
                f"The index is in {UNITS[self.recipe.unit]}, but the out-of-base step scales nominal landed catch.",
                "unit",
            )

    def _catch_checks(self) -> Iterator[Message]:
        index, source = self.index, self.index.table[1]
        names = np.array(list(index.fisheries))
        if spare := names[np.isfinite(index.catch_ratios).any(axis=1) & ~(source == CATCH_RATIO).any(axis=1)].tolist():
            yield note(f"The catch of {listing(spare)} was not needed: the tags give every year's index.", "catches")
        given = {row.year for row in self.job.records(self.recipe.catches, FisheryCatch).rows}
        if outside := given - set(index.panel.years.tolist()):
            covered = format_years(index.panel.years)
            yield note(f"The catch of {format_years(outside)} was not used: the WG4 covers {covered}.", "catches")
        for kind, outcome in ((NONE, "there is no index"), (ASSUMED, "1 is assumed, which leaves rates unadjusted,")):
            if sparse := names[(source == kind).all(axis=1)].tolist():
                yield warning(
                    f"With too few tags and no catch in the table, {outcome} for {len(sparse)} of the fisheries: "
                    f"{listing(sparse)}.",
                    "catches",
                )

    def checks(self) -> Iterator[Message]:
        yield from self.index.hrj.checks(self.recipe.stocks)
        if self._short_base:
            yield warning(
                f"The base mean leaves out years when no tagged stock could be caught: {listing(self._short_base)}.",
                "base_years",
            )
        yield from self._size_limit_checks()
        yield from self._catch_checks()
        yield note(
            "The Grand SPFI follows the published description. "
            "The CTC's own WG4 file is not public, so it could not be compared."
        )

    def report_tables(self) -> list[Table]:
        rows = (
            (name, *np.bincount(row, minlength=len(SOURCES)))
            for name, row in zip(self.index.fisheries, self.index.table[1], strict=True)
        )
        return [Table.of("Years from each source", ["Fishery", *SOURCES], rows).labelled()]

    def long_table(self) -> Table:
        (index, source), names = self.index.table, list(self.index.fisheries)
        rows = (
            (names[f], self.index.panel.years[y], float(f"{index[f, y]:.7g}"), SOURCES[source[f, y]])
            for f, y in np.argwhere(source != NONE)
        )
        return Table.of("WG4", ["Fishery", "Year", "Index", "Source"], rows)

    def fishery_views(self, name: str) -> list[View]:
        index, source = (values[list(self.index.fisheries).index(name)] for values in self.index.table)
        series = [
            Series(SOURCES[kind], self.index.panel.years, np.where(source == kind, index, np.nan))
            for kind in np.unique(source)
            if kind != NONE
        ]
        return [Chart(name, "Year", INDEX, series)]

    def heat_map(self) -> HeatMap:
        (index, source), years = self.index.table, list(map(str, self.index.panel.years))
        shown = np.flatnonzero((source < ASSUMED).any(axis=1))
        return HeatMap(
            "All fisheries", np.array(list(self.index.fisheries))[shown].tolist(), years, index[shown], INDEX
        )

    def source_chart(self) -> Chart:
        source = self.index.table[1]
        counts = {SOURCES[kind]: (source == kind).sum(axis=0) for kind in np.unique(source)}
        return bars("Sources of the index", "Year", "Fisheries", self.index.panel.years.tolist(), counts, stacked=True)

    def views(self) -> list[View]:
        return [self.source_chart(), self.heat_map(), *self.report_tables(), self.long_table()]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.csv": csv_bytes(self.long_table())} | self.workbook()
