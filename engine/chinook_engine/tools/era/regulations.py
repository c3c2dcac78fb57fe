"""The workflow that recovers regulations from HRJ files: what it records, shows and writes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.data.regulations import CNR_FIELDS, ERA_FIELDS, FEW_RECOVERIES
from chinook_engine.formats.export import csv_bytes
from chinook_engine.loading.rule_origin import fishery_years
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.era.fitting import Fitting
from chinook_engine.tools.era.recipe import FIT_STARTS, RegulationsRecipe
from chinook_engine.tools.era.rule_views import DEATHS, non_retention_chart, pnv_chart
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.charts import FISH
from chinook_engine.values.errors import listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import RECOVERED
from chinook_engine.values.views import Cell, Chart, HeatMap, Series, Table, View, bars
from chinook_engine.values.years import format_years

POOR_FIT, MANY_DEATHS = 0.15, 300
"""A fishery with that many deaths, which the fit misses by that share, is pointed out."""
FEW_STOCKS = 10


class RegulationsWorkflow(Workflow[RegulationsRecipe]):
    recipe_type = RegulationsRecipe

    @cached_property
    def fitting(self) -> Fitting:
        return Fitting(self.recipe, self.job)

    @cached_property
    def _shown(self) -> Array:
        """The table's years, among those of the start."""
        return np.flatnonzero(np.isin(self.fitting.start.years, self.fitting.years))

    def trail(self) -> Iterator[str]:
        fitting = self.fitting
        yield from fitting.by_brood.trail()
        yield f"stocks: {', '.join(fitting.files)}"
        yield f"C1 files, for closed years: {len(fitting.calendar_files)}"
        yield f"start from: {FIT_STARTS[self.recipe.start]}"
        yield f"table laid over the start: {file_name(self.recipe.table, 'none')}"
        yield f"years fitted: {format_years(fitting.start.years[fitting.free])}"

    def _non_retention(self, f: int) -> Array:
        """The `CNR_FIELDS` by year of the start."""
        return np.array([getattr(self.fitting.fit(f).rules, name)[:, 0, 0] for name in CNR_FIELDS])

    def checks(self) -> Iterator[Message]:
        fitting, start = self.fitting, self.fitting.start
        yield from fitting.by_brood.checks(self.recipe.stocks)
        yield from unused(self.recipe, "the fit is to the B1 files", {"hrj.files": "the kind of HRJ file"})
        yield from (replace(message, setting="table") for message in start.checks())
        if start.from_length.any():
            yield warning("Not used, because the fit takes no lengths: the table's size limits.", "table")
        if not fitting.calendar_files:
            yield note("There are no C1 files to show closed years, so those are the start's.", "hrj.folder")
        if len(fitting.files) < FEW_STOCKS:
            yield note(
                f"With under {FEW_STOCKS} stocks, many fisheries and years have few recoveries and stay near the "
                "start.",
                "stocks",
            )
        few = np.zeros(fitting.landed.shape, dtype=bool)
        for f in fitting.fits:
            few[:, f] = self._non_retention(f).any(axis=0) & fitting.free
        if (few := few & (fitting.landed > 0) & (fitting.landed < FEW_RECOVERIES)).any():
            yield warning(
                f"Non-retention rests on under {FEW_RECOVERIES} recoveries, and can be far too high, in "
                f"{fishery_years(fitting.fisheries, start.years, few)}.",
                "start",
            )
        errors = {fitting.fisheries[f]: fit.errors for f, fit in fitting.fits.items()}
        if poor := [
            f"{n} ({left / real:.0%})"
            for n, (real, _, left) in errors.items()
            if real >= MANY_DEATHS and left > POOR_FIT * real
        ]:
            yield warning(
                f"The fit misses the incidental mortality of {listing(poor)}. Release mortality and drop-off are not "
                "fitted: check them, and that the files are of one analysis.",
                "start",
            )
        if fitting.newly_closed.any():
            closed = fishery_years(fitting.fisheries, start.years, fitting.newly_closed)
            yield note(f"Marked as closed, because a C1 file has deaths there but no catch: {closed}.", "start")
        yield note(
            f"These regulations are {RECOVERED}. The files barely tell PNV from release mortality, so change one only "
            "with the other in mind. A year with few landed recoveries mostly follows its neighbours or the start."
        )

    def _rows(self, f: int) -> Iterator[list[Cell]]:
        fitting, start, fit = self.fitting, self.fitting.start, self.fitting.fits[f]
        rates = start.field("release_mortality")[:, f], start.field("dropoff")[:, f]
        values = np.column_stack([fit.values[:, :ROWS].round(4), *rates, self._non_retention(f).T.round(4)]).tolist()
        fitted = fitting.free & (len(fit.problem.pools.catch) > 0)
        behind = np.where(
            fitted & (fitting.landed[:, f] > 0), fitting.landed[:, f], np.nan_to_num(start.origin.recoveries[:, f])
        )
        for y in self._shown:
            basis = "recovered from these HRJ files" if fitted[y] else "as at the start"
            yield [
                f + 1,
                fitting.fisheries[f],
                start.years[y],
                *values[y],
                int(fitting.closed[y, f]),
                round(behind[y]),
                basis,
            ]

    @cached_property
    def table(self) -> Table:
        rows = (row for f in self.fitting.fits for row in self._rows(f))
        return Table.of("Recovered regulations", ["era_number", "era_name", "year", *ERA_FIELDS, "basis"], rows)

    def errors(self) -> Table:
        each = {self.fitting.fisheries[f]: fit.errors for f, fit in self.fitting.fits.items() if fit.errors[0]}
        ranked = sorted(each.items(), key=lambda item: -item[1][0])
        rows = (
            (name, deaths, *(100 * ratio(errors, deaths, np.nan)).round(2))
            for name, (deaths, *errors) in [("All", np.sum([(0, 0, 0), *each.values()], axis=0)), *ranked]
        )
        return Table.of(
            "Fit by fishery", ["Fishery", "Incidental deaths", "Error at the start (%)", "Error as fitted (%)"], rows
        )

    @property
    def fished(self) -> list[str]:
        fitting = self.fitting
        return [
            fitting.fisheries[f] for f in np.flatnonzero(fitting.landed.any(axis=0) & (fitting.start.kinds != "stray"))
        ]

    def evidence(self) -> list[View]:
        fitting, names = self.fitting, self.fished
        landed = fitting.landed[self._shown][:, [fitting.fisheries.index(name) for name in names]].T
        return [
            HeatMap(
                "Landed recoveries", names, list(map(str, fitting.years)), np.where(landed > 0, landed, np.nan), FISH
            )
        ]

    def fishery_views(self, name: str) -> list[View]:
        fitting, shown, f = self.fitting, self._shown, self.fitting.fisheries.index(name)
        fit, years = fitting.fit(f), fitting.years
        problem, pools = fit.problem, fit.problem.pools

        def by_year(deaths: Array) -> Array:
            return np.bincount(pools.year.ravel(), deaths.ravel(), len(problem.free))[shown]

        deaths = [
            Series("In the files", years, by_year(pools.deaths), "points"),
            Series("As fitted", years, by_year(problem.predict(fit.values)[0]), "curve"),
            Series("At the start", years, by_year(problem.predict(problem.first)[0]), "dashed"),
        ]
        return [
            pnv_chart("Recovered PNV", years, fit.values[shown, :ROWS]),
            pnv_chart("PNV at the start", years, problem.first[shown, :ROWS]),
            Chart("Incidental deaths", "Year", DEATHS, deaths),
            non_retention_chart(years, self._non_retention(f)[:, shown], fitting.closed[shown, f]),
        ]

    def report_tables(self) -> list[Table]:
        return [self.errors()]

    def views(self) -> list[View]:
        errors = self.errors()
        heights = {
            name.removesuffix(" (%)"): np.array(errors.column(name)[:21], dtype=float) for name in errors.columns[2:]
        }
        chart = bars("Largest fisheries", "", "Error in incidental deaths (%)", errors.column("Fishery")[:21], heights)
        return [chart, errors, self.table]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.csv": csv_bytes(self.table)} | self.workbook()
