"""SACE's workflow: what it records, shows and writes."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.runs import Runs, read_runs
from chinook_engine.formats.tables import keyed
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.indicator import Indicator
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage, unmatched, unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.sace import views
from chinook_engine.tools.sace.aggregate import Aggregate
from chinook_engine.tools.sace.recipe import EarlierRate, SaceRecipe
from chinook_engine.values.errors import NotChosen, chosen, counted, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.views import Table, View

NONE = "NONE"


class SaceWorkflow(Workflow[SaceRecipe]):
    recipe_type = SaceRecipe

    @cached_property
    def hrj(self) -> HrjSet:
        return HrjSet(self.recipe.hrj, self.job)

    @stage("runs")
    def runs(self) -> Runs:
        source = chosen(self.recipe.runs, "the terminal runs: a table or an FCS file")
        return self.job.read(source.path, read_runs, source)

    @cached_property
    def indicators(self) -> dict[str, str]:
        """A stock with no aged run, or whose usual indicator has no file, has none until the user gives one."""
        edits = {standard_code(edit.stock): edit.indicator.upper() for edit in self.recipe.indicators if edit.indicator}
        found = {}
        for stock, years in self.runs.items():
            usual = MODEL_STOCKS.get(standard_code(stock), {}).get("indicator", stock)
            found[stock] = edits.get(
                standard_code(stock), usual if usual in self.hrj.stocks and any(years.values()) else NONE
            )
        return found

    def indicator_table(self) -> Table:
        rows = (
            (stock, name, sum(map(bool, self.runs[stock].values())), sum(not v for v in self.runs[stock].values()))
            for stock, name in self.indicators.items()
        )
        return Table.of("Indicators", ["Model stock", "Indicator", "Aged years", "Unaged"], rows)

    @stage("indicators")
    def aggregates(self) -> dict[str, Aggregate]:
        recipe = self.recipe
        found = {
            stock: Aggregate(
                stock, self.runs[stock], Indicator(self.hrj[name]), recipe.filling, recipe.projection, self.job
            )
            for stock, name in self.indicators.items()
            if name != NONE
        }
        if not found:
            raise NotChosen("Choose an indicator for at least one stock.")
        return found

    @cached_property
    def earlier(self) -> dict[Any, EarlierRate]:
        source = self.recipe.earlier
        return keyed(
            self.job.records(source, EarlierRate, ("maturation",)),
            source,
            lambda row: (row.stock.upper(), row.brood, row.age),
        )

    def stock_views(self, stock: str) -> list[View]:
        a = self.aggregates[stock]
        return [
            views.by_brood(a, *a.final),
            views.against_indicator(a),
            *(views.against_earlier(a, self.earlier) if self.earlier else ()),
        ]

    def trail(self) -> Iterator[str]:
        recipe, filling, ahead = self.recipe, self.recipe.filling, self.recipe.projection
        yield f"terminal runs: {file_name(recipe.runs)}"
        yield f"HRJ files: {recipe.hrj.files}"
        yield from (f"  {stock}: indicator {name}" for stock, name in self.indicators.items())
        yield f"mean ocean rates where the indicator has no recoveries: {filling.mean_rates}"
        yield (
            f"ratio estimator: {filling.ratio_estimator}"
            + f", for runs under {filling.least_run:g} tags" * filling.ratio_estimator
        )
        yield f"smallest usable indicator cohort: {filling.least_cohort:g}"
        yield f"gaps: {filling.gaps}"
        yield from (
            f"  edited: {c.stock} brood {c.brood} age {c.age} is replaced by the {c.fill}" for c in filling.cells
        )
        yield f"projection: {ahead.method}, {counted(ahead.more_broods, 'brood')} beyond those returning"
        yield f"ranking: {ahead.rank}" + f", on the last {ahead.test_broods} broods" * ahead.rank
        yield f"earlier run: {file_name(recipe.earlier)}, {len(self.earlier)} rates"

    def _fill_counts(self) -> Iterator[Message]:
        filling, aggregates = self.recipe.filling, self.aggregates.values()
        sources = Counter(source for a in aggregates for source in a.filled[1].ravel())
        methods = {"mean ocean rate": filling.mean_rates, "ratio estimator": filling.ratio_estimator}
        methods |= {"regression": filling.gaps == "regression", "average": filling.gaps != "leave"}
        counts = [f"{sources[f'filled: {name}']} by the {name}" for name, is_on in methods.items() if is_on]
        if counts:
            yield note(f"Rates filled in: {listing(counts)}.", "filling.gaps")
        if filling.least_cohort:
            small = sum(
                (a.indicator.cohort[a.indicator.hrj.complete, 0] < filling.least_cohort).sum() for a in aggregates
            )
            yield note(f"Left out as too small: {counted(small, 'indicator brood')}.", "filling.least_cohort")

    def checks(self) -> Iterator[Message]:
        recipe, stocks = self.recipe, set(map(standard_code, self.runs))
        yield from self.hrj.checks()
        yield from unused(recipe, "SACE needs no fishery names", {"hrj.fishery_list": "the fishery list"}, minor=True)
        unknown = (edit.stock for edit in recipe.indicators if standard_code(edit.stock) not in stocks)
        yield from unmatched("the indicator of", unknown, "the runs have no such stock", "indicators")
        idle = (
            f"{cell.stock} {cell.brood} age {cell.age}"
            for cell in recipe.filling.cells
            if not (
                (a := self.aggregates.get(cell.stock.upper())) and cell.brood in a.broods and cell.age in a.ages[:-1]
            )
        )
        yield from unmatched("the replacement of", idle, "there is no such rate", "filling.cells")
        if not recipe.filling.ratio_estimator:
            yield from unused(recipe, "the ratio estimator is off", {"filling.least_run": "its threshold"}, minor=True)
        if not recipe.projection.rank:
            yield from unused(
                recipe, "no ranking is asked for", {"projection.test_broods": "the broods to test on"}, minor=True
            )
        unknown = (stock for stock, _, _ in self.earlier if stock not in self.aggregates)
        yield from unmatched("the earlier rates of", unknown, "this run has no such stock", "earlier")
        yield from self._fill_counts()
        if early := [
            stock
            for stock, a in self.aggregates.items()
            if a.ages[-1] == 6 and max(age for by_age in a.runs.values() for age in by_age) == 5
        ]:
            yield warning(
                f"The runs of {listing(early, 41)} end at age 5, but the indicator is a yearling, of ages 3 to 6. "
                "The model's FCS files call those ages 2 to 5. If these do, give SACE the true ages.",
                "runs",
            )
        if without := [stock for stock, name in self.indicators.items() if name == NONE]:
            yield warning(
                f"No rates for {listing(without, 41)}, for lack of an indicator or of runs by age.",
                "indicators",
                zip(without),
            )
        if gappy := [
            stock
            for stock, a in self.aggregates.items()
            if np.isnan(a.filled[0][~a.incomplete & (a.years[:, 0] >= min(a.runs))]).any()
        ]:
            yield warning(
                f"{listing(gappy, 41)}: some rates are gaps. They are blank in the export, with the reason.",
                "filling.gaps",
            )
        if self.recipe.projection.method in ("ets", "arima"):
            yield note(
                "The projection uses statsmodels. It has not been compared with the CTC's own forecasts.",
                "projection.method",
            )

    def views(self) -> list[View]:
        aggregates = list(self.aggregates.values())
        return [
            views.export_table(aggregates),
            views.cohort_table(aggregates),
            *(views.ranking(aggregates) if self.recipe.projection.rank else ()),
        ]

    def files(self) -> dict[str, bytes]:
        return {
            f"{self.name}_maturation.csv": csv_bytes(views.export_table(list(self.aggregates.values())))
        } | self.workbook()
