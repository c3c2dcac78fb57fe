"""SACE's workflow: what it records, shows and writes."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.runs import Runs
from chinook_engine.formats.tables import keyed
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods.projection import least_history
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage, unmatched, unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.sace import views
from chinook_engine.tools.sace.aggregate import Aggregate
from chinook_engine.tools.sace.recipe import EarlierRate, SaceRecipe
from chinook_engine.tools.sace.runs import GivenRuns, read_given_runs
from chinook_engine.values.corrections import FCS_AS_THE_MODEL, Correction
from chinook_engine.values.errors import NotChosen, chosen, counted, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model import AGES
from chinook_engine.values.views import Table, View

NONE = "NONE"


class SaceWorkflow(Workflow[SaceRecipe]):
    recipe_type = SaceRecipe

    @cached_property
    def hrj(self) -> HrjSet:
        return HrjSet(self.recipe.hrj, self.job)

    @stage("runs")
    def given(self) -> GivenRuns:
        source = chosen(self.recipe.runs, "the terminal runs: a table or an FCS file")
        return self.job.read(source.path, read_given_runs, source)

    @property
    def runs(self) -> Runs:
        return self.given.runs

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
        return Table.of("Indicators", ["Model stock", "Indicator", "Aged years", "Unaged years"], rows)

    @stage("indicators")
    def aggregates(self) -> dict[str, Aggregate]:
        recipe, found = self.recipe, {}
        for stock, name in self.indicators.items():
            if name != NONE:
                indicator = Indicator(self.hrj[name])
                runs = self.given.at_true_ages(stock, indicator.hrj.ages[0])
                found[stock] = Aggregate(stock, runs, indicator, recipe.filling, recipe.projection, self.job)
        if not found:
            raise NotChosen("Choose an indicator for at least one stock.")
        return found

    @cached_property
    def earlier(self) -> dict[tuple[str, int, int], EarlierRate]:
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
        yield f"where the indicator has no recoveries: {'mean ocean rates' if filling.mean_rates else 'no fill'}"
        sparse = f"where a run's tags are under {filling.least_run:g}"
        yield f"ratio estimator: {sparse if filling.ratio_estimator else 'none'}"
        yield f"smallest usable indicator cohort: {filling.least_cohort:g}"
        yield f"gaps: {filling.gaps}"
        yield from (
            f"  edited: {c.stock} brood {c.brood} age {c.age} is replaced by the {c.fill}"
            for c in filling.cells
            if c.fill
        )
        yield f"projection: {ahead.method}, {counted(ahead.more_broods, 'brood')} beyond those returning"
        yield f"ranking: {f'on the last {ahead.test_broods} broods' if ahead.rank else 'none'}"
        rates = f", {counted(len(self.earlier), 'rate')}" if recipe.earlier else ""
        yield f"earlier run: {file_name(recipe.earlier, 'none')}{rates}"

    @property
    def _yearlings(self) -> list[str]:
        return [stock for stock, a in self.aggregates.items() if a.ages[0] > AGES[0]]

    @property
    def _with_zeros(self) -> list[str]:
        return [stock for stock in self.given.with_zeros if stock in self.aggregates]

    def corrections(self) -> Iterator[Correction]:
        yield from super().corrections()
        if self.given.in_model_ages and (self._yearlings or self._with_zeros):
            yield FCS_AS_THE_MODEL

    def _run_checks(self) -> Iterator[Message]:
        given, found = self.given, self.aggregates
        if given.in_model_ages and (names := listing(self._yearlings, 41)):
            text = f"As in the model, the FCS file's ages 2 to 5 are a yearling's 3 to 6. That applies to {names}."
            yield note(text, "runs")
        if names := listing(
            (s for s in self._yearlings if max(map(max, filter(None, found[s].runs.values()))) < 6), 41
        ):
            yield warning(
                f"The runs of {names} lack age 6, but the indicator is a yearling, of ages 3 to 6. If they use the "
                "model's ages, 2 to 5, give SACE the true ages or the model's own FCS file.",
                "runs",
            )
        if names := listing(self._with_zeros, 41):
            text = f"The runs of {names} have a 0, which in an FCS file is no observation."
            yield warning(f"{text} If no fish returned, give the runs as a table.", "runs")
        if names := listing((k.stock for k in given.kinds if k.measure == "escapement" and k.stock in found), 41):
            text = f"The FCS file gives the escapement of {names}, but SACE needs the terminal run."
            yield warning(f"{text} The rates are off wherever terminal fishing or dams take more of some ages.", "runs")
        if names := listing((f"{k.stock} (with {k.counted_with})" for k in given.kinds if k.counted_with), 41):
            yield warning(f"A stock that is counted with another gets no rates of its own: {names}.", "runs")

    def _gap_checks(self) -> Iterator[Message]:
        found, method = self.aggregates.items(), self.recipe.projection.method
        if names := listing((stock for stock, a in found if a.has_gaps), 41):
            yield warning(
                f"{names}: some rates are gaps. They are blank in the export, with the reason.", "filling.gaps"
            )
        if names := listing((stock for stock, a in found if a.is_too_short), 41):
            text = f"{names}: some rates are not projected, because the method needs {least_history(method)} broods."
            yield warning(f"{text} Give more years by age, or choose a method that needs fewer.", "projection.method")

    def _fill_counts(self) -> Iterator[Message]:
        filling, aggregates = self.recipe.filling, self.aggregates.values()
        sources = Counter(source for a in aggregates for source in a.filled[1].ravel())
        methods = {"mean ocean rate": filling.mean_rates, "ratio estimator": filling.ratio_estimator}
        methods |= {"regression": filling.gaps == "regression", "average": filling.gaps != "leave"}
        counts = [f"{sources[f'filled: {name}'] or 'none'} by the {name}" for name, is_on in methods.items() if is_on]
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
        yield from self._run_checks()
        if without := [stock for stock, name in self.indicators.items() if name == NONE]:
            yield warning(
                f"No rates for {listing(without, 41)}, for lack of an indicator or of runs by age.",
                "indicators",
                zip(without),
            )
        yield from self._gap_checks()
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
