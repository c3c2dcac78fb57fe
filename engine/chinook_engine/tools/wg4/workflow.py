"""Build a WG4 table: a Grand SPFI where there are enough tags, and catch ratios elsewhere."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.tables import keyed
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.panel import Panel, panel_of
from chinook_engine.loading.schedule import Schedule
from chinook_engine.methods import indices
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.wg4.recipe import FisheryCatch, Wg4Recipe
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.charts import INDEX
from chinook_engine.values.corrections import VULNERABLE_COHORT, Correction
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fisheries import kind_of, name_key
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import Regulations, start_line
from chinook_engine.values.views import Chart, HeatMap, Series, Table, View
from chinook_engine.values.years import format_years

SOURCES = ("Grand SPFI", "catch ratio", "assumed 1", "none")
SPFI, CATCH_RATIO, ASSUMED, NONE = range(len(SOURCES))


class Wg4Workflow(Workflow[Wg4Recipe]):
    recipe_type = Wg4Recipe

    @cached_property
    def hrj(self) -> HrjSet:
        return HrjSet(self.recipe.hrj, self.job)

    @cached_property
    def fisheries(self) -> dict[str, int]:
        self.hrj.load(self.hrj.among(self.recipe.stocks))
        return {name_key(name): f for f, name in enumerate(self.hrj.names) if kind_of(name) != "stray"}

    @stage("base_years")
    def panel(self) -> Panel:
        recipe, files = self.recipe, self.hrj.load(self.hrj.among(self.recipe.stocks))
        if not recipe.base_years:
            raise InputError("The base period is empty. Give its years.")
        first = min(*recipe.base_years, *(int(hrj.broods[0]) + hrj.first_age for hrj in files.values()))
        years = np.arange(first, (recipe.last_year or max(hrj.last_year for hrj in files.values())) + 1)
        if max(recipe.base_years) not in years:
            raise InputError("The years end before the base period does. Change the base period or the last year.")
        panel = panel_of(files, [[f] for f in self.fisheries.values()], recipe.unit, years)
        panel = panel.only(panel.mean_recoveries >= recipe.least_mean)
        if not panel.landed[:, np.isin(years, recipe.base_years)].any():
            raise InputError(
                f"The base period is empty: there are no recoveries in {format_years(recipe.base_years)}. "
                "Change it, or the stocks."
            )
        return panel

    @cached_property
    def is_base(self) -> Array:
        return np.isin(self.panel.years, self.recipe.base_years)

    @cached_property
    def schedule(self) -> Schedule:
        choice = Regulations(self.recipe.regulations, start=self.recipe.start)
        return Schedule(tuple(self.fisheries), self.panel.years, choice, ROWS, self.job)

    @cached_property
    def pnv(self) -> Array:
        """By year, age row and fishery. NaN in a fishery with no regulations."""
        return self.schedule.pnv[np.isin(self.schedule.years, self.panel.years)]

    @cached_property
    def vulnerable(self) -> Panel:
        """Only the fish of legal size. The out-of-base step adjusts for size limits itself, so the index must not."""
        panel = self.panel
        rows = [age - self.hrj[stock].first_age for stock, age in panel.cells]
        legal = 1 - np.nan_to_num(self.pnv[:, rows].swapaxes(0, 1))
        return Panel(
            panel.cells, panel.years, panel.landed * (legal > 0), panel.deaths * (legal > 0), panel.cohort * legal
        )

    @cached_property
    def grand_spfi(self) -> Array:
        """By fishery and year. NaN where the tags cannot give an index."""
        panel = self.vulnerable
        tags = panel.landed.sum(axis=0)
        enough = np.minimum(tags.mean(axis=0), tags[self.is_base].mean(axis=0)) >= max(self.recipe.least_mean, 1e-9)
        landed, cohort = panel.landed[..., enough], panel.cohort[..., enough]
        h, settled = indices.stratum_harvest_rates(landed, cohort, np.ones(len(panel.cells)), 1000)
        index = indices.over_base_mean(
            (h * ratio(panel.deaths[..., enough].sum(axis=0), tags[:, enough])).T, self.is_base
        )
        exposed = ((cohort > 0) & landed.any(axis=1, keepdims=True)).any(axis=0)
        known = np.where(h > 0, indices.linked_to_base(landed, cohort, self.is_base), exposed) & settled
        grand = np.full(tags.T.shape, np.nan)
        grand[enough] = np.where(known.T, index, np.nan)
        return grand

    @cached_property
    def catch_ratios(self) -> Array:
        source, years = self.recipe.catches, self.panel.years
        rows = {name: row for row, name in enumerate(self.fisheries)} | {
            str(f + 1): row for row, f in enumerate(self.fisheries.values())
        }
        records = self.job.records(source, FisheryCatch)
        for record, place in records:
            if name_key(record.fishery) not in rows:
                raise InputError(f"{record.fishery} is not a fishery of the HRJ files. Correct it.", source, place)
        catch = np.full((len(self.fisheries), len(years)), np.nan)
        for (name, when), record in keyed(
            records, source, lambda r: (list(self.fisheries)[rows[name_key(r.fishery)]], r.year)
        ).items():
            catch[rows[name], years == when] = record.catch
        ratios = indices.over_base_mean(catch, self.is_base)
        for row in np.flatnonzero(np.isfinite(catch).any(axis=1) & np.isnan(ratios).all(axis=1)):
            raise InputError(
                f"{list(self.fisheries)[row]} needs a catch for every base year, and some above 0. "
                "Add them, or remove the fishery.",
                source,
            )
        return ratios

    @cached_property
    def table(self) -> tuple[Array, Array]:
        """The index, and which of the `SOURCES` gave it. A year with catch but no tags takes the catch ratio."""
        grand, ratios = self.grand_spfi, self.catch_ratios
        from_tags = (grand > 0) | ((grand == 0) & ~(ratios > 0))
        source = np.where(
            from_tags, SPFI, np.where(np.isnan(ratios), ASSUMED if self.recipe.assume_one else NONE, CATCH_RATIO)
        )
        return np.choose(source, [grand, ratios, 1.0, np.nan]), source

    def trail(self) -> Iterator[str]:
        recipe = self.recipe
        yield from self.hrj.trail()
        yield f"stocks: {', '.join(self.hrj.among(recipe.stocks))}"
        yield f"unit: {UNITS[recipe.unit]}"
        yield f"base period: {format_years(recipe.base_years)}"
        yield f"mean recoveries needed: {recipe.least_mean:g}, which {len(self.panel.cells)} stock-ages have"
        yield start_line(recipe.start)
        yield f"PNV of the vulnerable cohort: {file_name(recipe.regulations, 'shipped default')}"
        yield f"catch table: {file_name(recipe.catches)}"
        yield f"assume 1 where there is no index: {recipe.assume_one}"

    def corrections(self) -> Iterator[Correction]:
        yield VULNERABLE_COHORT

    def _size_limit_checks(self) -> Iterator[Message]:
        yield from (replace(message, setting="regulations") for message in self.schedule.checks())
        fished = self.schedule.fished(self.panel.years, self.panel.landed.sum(axis=0)) > 0
        yield from (replace(message, setting="start") for message in self.schedule.origin.pnv_checks(fished))
        if self.recipe.regulations:
            yield note("Of the regulations, only PNV is needed here.", "regulations")
        names, source = np.array(list(self.fisheries)), self.table[1]
        changed = (np.abs(self.pnv - self.pnv[self.is_base].mean(axis=0)) > 1e-9).any(axis=1).T
        if twice := names[(changed & (source == CATCH_RATIO)).any(axis=1)].tolist():
            yield warning(
                f"The PNV of {listing(twice)} changes, and a catch ratio includes that change. "
                "The out-of-base step would count it twice.",
                "catches",
            )
        if unknown := names[np.isnan(self.pnv).any(axis=(0, 1)) & (source == SPFI).any(axis=1)].tolist():
            yield warning(
                f"No PNV is known for {listing(unknown)}, so any change of size limit is in the index.", "regulations"
            )
        if self.recipe.unit != "catch":
            yield warning(
                f"The index is in {UNITS[self.recipe.unit]}, but the out-of-base step scales nominal landed catch.",
                "unit",
            )

    def checks(self) -> Iterator[Message]:
        yield from self.hrj.checks()
        yield from self._size_limit_checks()
        if self.recipe.catches:
            rows = np.isfinite(self.catch_ratios).any(axis=1) & ~(self.table[1] == CATCH_RATIO).any(axis=1)
            if spare := np.array(list(self.fisheries))[rows].tolist():
                yield note(
                    f"The catch of {listing(spare)} was not needed: the tags give every year's index.", "catches"
                )
            if outside := {row.year for row in self.job.records(self.recipe.catches, FisheryCatch).rows} - set(
                self.panel.years.tolist()
            ):
                yield note(
                    f"The catch of {format_years(outside)} was not used: the table ends before or starts after it.",
                    "catches",
                )
        yield note(
            "The Grand SPFI follows the published description. "
            "The CTC's own WG4 file is not public, so it could not be compared."
        )
        for kind, advice in (
            (NONE, "have no index"),
            (ASSUMED, "are assumed to be 1, which leaves their rates unadjusted"),
        ):
            if names := [name for name, row in zip(self.fisheries, self.table[1], strict=True) if (row == kind).all()]:
                yield warning(
                    f"{len(names)} fisheries have too few tags and no catch in the table, and {advice}: "
                    f"{listing(names)}.",
                    "catches",
                )

    def report_tables(self) -> list[Table]:
        rows = (
            (name, *np.bincount(row, minlength=len(SOURCES)))
            for name, row in zip(self.fisheries, self.table[1], strict=True)
        )
        return [Table.of("Years from each source", ["Fishery", *SOURCES], rows).labelled()]

    def long_table(self) -> Table:
        (index, source), names = self.table, list(self.fisheries)
        rows = (
            (names[f], self.panel.years[y], float(f"{index[f, y]:.7g}"), SOURCES[source[f, y]])
            for f, y in np.argwhere(source != NONE)
        )
        return Table.of("WG4", ["Fishery", "Year", "Index", "Source"], rows)

    def fishery_views(self, name: str) -> list[View]:
        index, source = (values[list(self.fisheries).index(name)] for values in self.table)
        series = [
            Series(SOURCES[kind], self.panel.years, np.where(source == kind, index, np.nan))
            for kind in np.unique(source)
            if kind != NONE
        ]
        return [Chart(name, "Year", INDEX, series)]

    def views(self) -> list[View]:
        shown = np.flatnonzero((self.table[1] < ASSUMED).any(axis=1))
        names, years = np.array(list(self.fisheries))[shown].tolist(), list(map(str, self.panel.years))
        return [
            HeatMap("All fisheries", names, years, self.table[0][shown], INDEX),
            *self.report_tables(),
            self.long_table(),
        ]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.csv": csv_bytes(self.long_table())} | self.workbook()
