"""Score the three indices on a simulated coast, and find what more tags or more sampling would buy."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from html import escape
from itertools import product

import numpy as np

from chinook_engine.formats.export import csv_bytes, guarded
from chinook_engine.formats.html_page import html_table, page_bytes
from chinook_engine.formats.svg import figure
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage, unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.simulator import budget, views
from chinook_engine.tools.simulator.estimating import INDICES
from chinook_engine.tools.simulator.recipe import Budget, SimulateRecipe
from chinook_engine.tools.simulator.setup import FISHERIES, Setup, fisheries_in
from chinook_engine.tools.simulator.trials import Trial, run_trial
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.views import Chart, Table, View
from chinook_engine.values.years import format_years

SKETCH_HISTORIES, SKETCH_SAMPLES = 4, 2
TYPICAL = "Half of the samples are within the typical error. One with no index counts as outside it."
BOXES = "Boxes span the quartiles, and whiskers the 5th to 95th percentiles."
_MANY_MORE = 1.5


def _settings(record: object) -> str:
    fields = specs_of(record)
    return ", ".join(f"{fields[name].label} {guarded(value)}" for name, value in given(record).items())


def _plan(plan: tuple[float, float]) -> str:
    return f"{plan[0]:,.0f} tagged at {100 * plan[1]:g}%"


def _budget_of(index: str, where: str = "all fisheries") -> str:
    return f"Budget: {index}, {where}"


def _commonest(refusals: Counter[str]) -> str:
    return "".join(f" The commonest reason: {why[0].lower()}{why[1:]}" for why, _ in refusals.most_common(1))


class SimulateWorkflow(Workflow[SimulateRecipe]):
    """The breadcrumb and the checks fish nothing, because the window asks for them at every change."""

    recipe_type = SimulateRecipe

    @cached_property
    def setup(self) -> Setup:
        return Setup(self.recipe, self.job)

    @cached_property
    def sketch(self) -> "SimulateWorkflow":
        """The same coast with a few histories and samples, for previews."""
        design = self.recipe.design
        few = replace(
            design, histories=min(design.histories, SKETCH_HISTORIES), samples=min(design.samples, SKETCH_SAMPLES)
        )
        return SimulateWorkflow(replace(self.recipe, design=few, budget=Budget(run=False)), self.job)

    @stage("design.scenarios")
    def scenarios(self) -> list[int]:
        if not self.recipe.design.scenarios:
            raise InputError("No scenario is given. Give 1, 2 or both.")
        return list(dict.fromkeys(self.recipe.design.scenarios))

    @cached_property
    def plan_setups(self) -> dict[tuple[float, float], Setup]:
        recipe, wanted = self.recipe, self.recipe.budget
        if not wanted.run:
            return {}
        for setting, words in (("tagged", "numbers tagged"), ("sampling_rates", "sampling rates")):
            if not getattr(wanted, setting):
                raise InputError(f"The budget has no {words} to try. Give some.", setting=f"budget.{setting}")
        small = replace(recipe, design=replace(recipe.design, samples=wanted.samples))
        return {
            (n, rate): Setup(replace(small, tags=replace(recipe.tags, tagged=n, sampling_rate=rate)), self.job)
            for n in sorted(set(wanted.tagged))
            for rate in sorted(set(wanted.sampling_rates))
        }

    def _run(self, runs: Sequence[tuple[Setup, int]], doing: str) -> list[Trial]:
        """Each is remembered, so that a change that does not bear on it costs nothing."""

        def run(done: int, setup: Setup, scenario: int) -> Trial:
            recipe = setup.recipe
            key = replace(recipe, name="", budget=Budget(), design=replace(recipe.design, scenarios=(scenario,)))
            return self.job.memory.recall(
                (setup.stk, key),
                lambda: run_trial(setup, scenario, lambda part: self.job.progress(done + part, len(runs), doing)),
            )

        return [run(done, *each) for done, each in enumerate(runs)]

    @cached_property
    def trials(self) -> views.Trials:
        runs = [(self.setup, scenario) for scenario in self.scenarios]
        return dict(zip(self.scenarios, self._run(runs, "Fishing and sampling"), strict=True))

    @cached_property
    def plans(self) -> budget.Plans:
        runs = [(setup, self.scenarios[0]) for setup in self.plan_setups.values()]
        return dict(zip(self.plan_setups, self._run(runs, "Trying other tags and sampling"), strict=True))

    def trail(self) -> Iterator[str]:
        recipe, setup, design = self.recipe, self.setup, self.recipe.design
        yield "stocks from: " + file_name(recipe.stocks.stk, "the example" if recipe.stocks.example else "none")
        yield f"stocks: {', '.join(row.stock + ' (spring)' * bool(row.spring) for row in setup.used)}"
        yield f"natural survival: {', '.join(map(str, recipe.stocks.survival))}"
        yield from (f"  edited: {_settings(edit)}" for edit in (*recipe.stocks.edits, *recipe.stocks.ages))
        yield "fisheries 1 to 4:"
        yield f"  Rates of: {', '.join(setup.fishery_names)}"
        for name, spec in list(specs_of(setup.fisheries[0]).items())[1:]:
            yield f"  {spec.label}: {', '.join(guarded(getattr(row, name)) for row in setup.fisheries)}"
        yield from (f"  edited: {_settings(edit)}" for edit in (*recipe.fishing.steps, *recipe.fishing.seasons))
        yield f"steps rescaled to these stocks: {guarded(recipe.fishing.scaled)}"
        yield f"seasons change, and scenario 2 cuts, in: {recipe.fishing.change_year}"
        yield f"terminal harvest rate: {recipe.fishing.terminal_rate:g}"
        yield f"coefficients of variation: {_settings(recipe.variation)}"
        yield f"tags: {_settings(recipe.tags)}"
        yield f"years fished: {format_years(setup.years)}; in the indices: {format_years(setup.index_years)}"
        choice = recipe.estimates
        yield f"base period: {format_years(choice.base_years)}; years scored: {format_years(choice.scored_years)}"
        yield f"mean recoveries needed in the base period: {choice.least_mean:g}"
        yield f"missing strata: {choice.missing_strata}; least catch of a full stratum: {choice.least_catch:g}"
        yield f"scenarios: {', '.join(map(str, self.scenarios))}"
        yield f"histories: {design.histories}; samples of each: {design.samples}; seed: {design.seed}"
        plans, each = ", ".join(map(_plan, self.plan_setups)), f"with {recipe.budget.samples} of each history's samples"
        yield f"budget, in scenario {self.scenarios[0]} {each}: {plans}" if plans else "no budget"

    def checks(self) -> Iterator[Message]:
        yield from self.setup.checks()
        yield from self._budget_checks()
        yield note(
            "The legacy simulator's inputs are not public. Tagging, sampling, the terminal rate and most of the "
            "variation start from chosen values, so the results are not the report's."
        )
        if "trials" in vars(self):
            yield from self._result_checks()

    def _budget_checks(self) -> Iterator[Message]:
        recipe = self.recipe
        if not self.plan_setups:
            settings = {"budget.tagged": "numbers tagged", "budget.sampling_rates": "sampling rates"}
            yield from unused(recipe, "the budget is off", settings | {"budget.samples": "its samples"}, minor=True)
            return
        own = [edit.stock for edit in recipe.stocks.edits if edit.tagged]
        own += [f"fishery {edit.fishery}" for edit in recipe.fishing.edits if edit.sampling_rate]
        if own:
            yield warning(f"The budget does not vary the tags or sampling that you gave {listing(own)}.", "budget.run")
        n, rate = recipe.tags.tagged, recipe.tags.sampling_rate
        if not {(n, rate), (2 * n, rate), (n, 2 * rate)} <= self.plan_setups.keys() and n > 0 and rate <= 0.5:
            is_usual = (recipe.budget.tagged, recipe.budget.sampling_rates) == (Budget.tagged, Budget.sampling_rates)
            yield (warning if is_usual else note)(
                f"The budget does not try doubling your own plan, {_plan((n, rate))}. For that, list {n:.0f} and "
                f"{2 * n:.0f} among its numbers tagged, and {rate:g} and {2 * rate:g} among its shares sampled.",
                "budget.tagged",
            )
        if over := self.plan_setups[max(self.plan_setups)].overtagged():
            yield warning(
                f"At the budget's most, {listing(over)} would have more tags than fish, so every fish is tagged.",
                "budget.tagged",
            )

    def _result_checks(self) -> Iterator[Message]:
        for scenario, trial in self.trials.items():
            if trial.short.any():
                yield warning(
                    f"In scenario {scenario}, {fisheries_in(trial.short)} ran out of legal fish before the quota was "
                    f"landed, in {counted(trial.short.sum(), 'period')}. Lower the harvest rate or the multipliers.",
                    "fishing.edits",
                )
            if (closed := (~(trial.truth > 0)).any(axis=(0, 1, 3))).any():
                yield warning(
                    f"In scenario {scenario}, the true index of {fisheries_in(closed)} is 0, or does not exist, in a "
                    "scored year. There is no relative error then.",
                    "fishing.edits",
                )
            if (lacking := trial.lacking).any():
                yield warning(
                    f"In scenario {scenario}, {fisheries_in(lacking.any(axis=0))} lacked an index in "
                    f"{lacking.any(axis=1).sum():,} of {counted(len(lacking), 'sample')}. The scores are of the rest."
                    + _commonest(trial.refusals),
                    "tags.tagged",
                )
        plans, (n, rate) = vars(self).get("plans", {}), (self.recipe.tags.tagged, self.recipe.tags.sampling_rate)
        if {(2 * n, rate), (n, 2 * rate)} <= plans.keys():
            by_tags, by_sampling = (plans[plan].stock_ages.mean() for plan in ((2 * n, rate), (n, 2 * rate)))
            if by_tags > _MANY_MORE * by_sampling:
                yield warning(
                    f"Twice the tags put {by_tags:.3g} stock-ages in a fishery's index, and twice the sampling only "
                    f"{by_sampling:.3g}: the mean recoveries needed are of estimated fish, which sampling does not "
                    "raise. Lower that number to see what the tags buy by themselves.",
                    "estimates.least_mean",
                )
        if failing := [trial.lacking for trial in plans.values() if trial.lacking.any()]:
            where = fisheries_in(np.concatenate(failing).any(axis=0))
            yield note(
                f"In {len(failing)} of the budget's {counted(len(self.plans), 'plan')}, {where} sometimes lacked "
                "an index. The typical "
                "error counts that as the worst result, but the RMS error and SD are of the other samples.",
                "budget.run",
            )

    def report_tables(self) -> list[Table]:
        return [views.summary(self.trials), *self._doubling]

    @cached_property
    def _doubling(self) -> list[Table]:
        table = budget.doubling(self.setup, self.plans, self.scenarios[0]) if self.plans else None
        return [table] if table and table.rows else []

    def fishery_views(self, name: str) -> list[Chart]:
        f = views.FISHERY_NAMES.index(name)
        return [*views.error_boxes(self.setup, self.trials, f), views.truth_boxes(self.setup, self.trials, f)]

    def budget_views(self, index: str, f: int | None = None) -> list[Chart]:
        return budget.charts(self.setup, self.plans, index, f) if self.plans else []

    @property
    def subjects(self) -> dict[str, Callable[[], list[Chart]]]:
        """What can be plotted, by name."""
        found = {_budget_of(index): partial(self.budget_views, index) for index in INDICES[::-1] if self.plan_setups}
        found |= {name: partial(self.fishery_views, name) for name in views.FISHERY_NAMES}
        for f, index in product(range(FISHERIES), INDICES[::-1]) if self.plan_setups else ():
            found[_budget_of(index, f"fishery {f + 1}")] = partial(self.budget_views, index, f)
        return {**found}

    def _tables(self) -> list[Table]:
        plans = [budget.plan_table(self.setup, self.plans)] if self.plans else []
        return [views.scores(self.setup, self.trials), *plans, views.truth(self.setup, self.trials)]

    def tables(self) -> list[Table]:
        return [*self.report_tables(), *self._tables(), views.fates(self.trials)]

    def views(self) -> list[View]:
        return [*self.budget_views("SPFI"), *self.tables()]

    def _report(self) -> bytes:
        design, sections = self.recipe.design, []
        for name, stk_name in zip(views.FISHERY_NAMES, self.setup.fishery_names, strict=True):
            sections += [f"<h2>{name}, with the rates of {stk_name}</h2>", *map(figure, self.fishery_views(name))]
        if self.plans:
            sections += [f"<h2>Budget, in scenario {self.scenarios[0]}</h2><p>{TYPICAL}</p>"]
            sections += [*map(html_table, self._doubling), *map(figure, self.budget_views("SPFI"))]
        for name, plots in self.subjects.items():
            if name not in views.FISHERY_NAMES and name != _budget_of("SPFI"):
                sections.append(f"<details><summary>{name}</summary>{''.join(map(figure, plots()))}</details>")
        body = [
            *(f"<p><b>{each.level.capitalize()}.</b> {escape(each.text)}</p>" for each in self.messages()),
            html_table(views.summary(self.trials)),
            f"<p>{BOXES}</p>",
            *sections,
        ]
        about = {"Histories": str(design.histories), "Samples of each": str(design.samples), "Seed": str(design.seed)}
        return page_bytes("Harvest rate indices against a simulated truth", about, "", body)

    def files(self) -> dict[str, bytes]:
        tables = [*self._tables(), views.estimates(self.setup, self.trials)]
        files = {f"{self.name}_{table.title.lower()}.csv": csv_bytes(table) for table in tables}
        return files | {f"{self.name}.html": self._report()} | self.workbook()
