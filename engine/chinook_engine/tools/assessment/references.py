"""The data that both calibrations are judged against."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.data.model import INDEX_FISHERIES, current_name
from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.model.fcs import Fcs, read_model_fcs
from chinook_engine.formats.tables import keyed
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods.assessment import brood_rates
from chinook_engine.methods.cohort import adult_equivalents, split_mortality
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.assessment.calibration import ByYear, Calibration, blamed_on, by_year
from chinook_engine.tools.assessment.opening import observed_catch
from chinook_engine.tools.assessment.recipe import AssessRecipe, BroodSurvival, GeneticShare, StockGroup
from chinook_engine.tools.sace.front import SaceRecipe, SaceWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import BY_AGE

NONE = "NONE"


@dataclass(frozen=True, eq=False)
class CountedRun:
    """The observed run of one stock, or of several that are reported together."""

    stocks: tuple[str, ...]
    is_escapement: bool
    first_age: int
    total: ByYear
    by_age: dict[int, ByYear]

    @property
    def name(self) -> str:
        return "+".join(self.stocks)


def _runs_of_fcs(fcs: Fcs) -> Iterator[CountedRun]:
    for kind in (kind for kind in fcs.kinds.rows if not kind.counted_with):
        members = (kind.stock, *(other.stock for other in fcs.kinds.rows if other.counted_with == kind.stock))
        rows, first = [row for row in fcs.runs.rows if row.stock == kind.stock], kind.first_age or 3
        aged = {
            age: {row.year: fish for row in rows if (fish := getattr(row, name))}
            for age, name in zip(AGES, BY_AGE, strict=True)
            if age >= first
        }
        totals = {row.year: row.total or sum(each.get(row.year, 0) for each in aged.values()) for row in rows}
        total = {year: fish for year, fish in totals.items() if fish}
        yield CountedRun(tuple(map(standard_code, members)), kind.measure == "escapement", first, total, aged)


def _runs_of_model(side: Calibration) -> Iterator[CountedRun]:
    if not side.model or not (seen := side.model.inputs.returns.observations):
        return
    totals = seen.aged.sum(axis=-1) + seen.unaged
    aged, totals = (np.where(values > 0, values, np.nan) for values in (seen.aged, totals))
    for s in np.unique(seen.leader).tolist():
        members = (s, *(other for other in np.flatnonzero(seen.leader == s).tolist() if other != s))
        by_age = {age: by_year(side.years, aged[:, s, a]) for a, age in enumerate(AGES) if seen.counted[s, a]}
        stocks = tuple(side.stocks[each] for each in members)
        if total := by_year(side.years, totals[:, s]):
            yield CountedRun(stocks, bool(seen.is_escapement[s]), min(by_age), total, by_age)


class Evidence:
    def __init__(self, recipe: AssessRecipe, job: Job, sides: tuple[Calibration, Calibration]) -> None:
        self.recipe, self.choice, self.job, self.sides = recipe, recipe.references, job, sides
        self.stocks = list(dict.fromkeys(stock for side in sides for stock in side.stocks))

    @cached_property
    def catch(self) -> tuple[dict[str, ByYear], ...]:
        """For each side: the user's, or else its own, or else the other's."""
        old, new = self.sides
        if self.choice.catch:
            return (observed_catch(self.choice.catch, self.job, old.fisheries),) * 2
        return old.catch or new.catch, new.catch or old.catch

    @cached_property
    def runs(self) -> tuple[list[CountedRun], ...]:
        """Chosen as the catch is."""
        if self.choice.runs:
            return (list(_runs_of_fcs(self.job.read(self.choice.runs, read_model_fcs))),) * 2
        old, new = self.own_runs
        return old or new, new or old

    @cached_property
    def own_runs(self) -> list[list[CountedRun]]:
        return [list(_runs_of_model(side)) for side in self.sides]

    @cached_property
    def hrj(self) -> HrjSet | None:
        return HrjSet(self.recipe.hrj, self.job) if self.recipe.hrj.folder else None

    @cached_property
    def indicators(self) -> dict[str, str]:
        edits = {standard_code(row.stock): row.indicator.upper() for row in self.recipe.indicators if row.indicator}
        usual = {stock: MODEL_STOCKS.get(stock, {}).get("indicator", stock) for stock in self.stocks}
        filed = self.hrj.stocks if self.hrj else ()
        known = {name for name in usual.values() if name in filed or standard_code(name) in self.survival}
        return {stock: edits.get(stock, name if name in known else NONE) for stock, name in usual.items()}

    @property
    def indicator_choices(self) -> list[str]:
        return list(dict.fromkeys([NONE, *(self.hrj.stocks if self.hrj else ()), *self.survival]))

    @stage("indicators")
    def tagged(self) -> dict[str, Indicator]:
        """An indicator may have only survival indices."""
        if not (hrj := self.hrj):
            return {}
        no_file = {NONE} | {name for name in self.indicators.values() if standard_code(name) in self.survival}
        no_file -= set(hrj.stocks)
        return {stock: Indicator(hrj[name]) for stock, name in self.indicators.items() if name not in no_file}

    def tag_rates(self, ages: slice) -> dict[str, dict[str, ByYear]]:
        """Percentages by kind, stock and brood. As in the model, a brood is two years before its first age row."""
        found: dict[str, dict[str, ByYear]] = {}
        for stock, tags in self.tagged.items():
            hrj, terminal = tags.hrj, split_mortality(tags.hrj.quantity("total"), tags.terminal)[1]
            at_sea = tags.ocean_deaths * adult_equivalents(np.nan_to_num(tags.maturation, nan=1.0))
            for kind, rate in brood_rates(at_sea, terminal, hrj.escapement + tags.strays, ages).items():
                percent = np.where(hrj.complete, 100 * rate, np.nan)
                found.setdefault(kind, {})[stock] = by_year(hrj.years[:, 0] - AGES[0], percent)
        return found

    @cached_property
    def sace(self) -> SaceWorkflow | None:
        if not (path := self.choice.sace):
            return None
        with blamed_on("references.sace", path):
            if not isinstance(recipe := load_recipe(path, self.job), SaceRecipe):
                raise InputError("This recipe is for another tool. Choose one of SACE's.")
            workflow = SaceWorkflow(recipe, self.job.part())
            _ = workflow.aggregates
        return workflow

    def cohorts(self, row: int) -> dict[str, ByYear]:
        found = self.sace.aggregates if self.sace else {}
        return {standard_code(stock): by_year(a.years[:, row], a.computed[0][:, row]) for stock, a in found.items()}

    @cached_property
    def groups(self) -> dict[str, str]:
        """A stock that is in no group is a group of its own."""
        source = self.choice.groups
        records = self.job.records(source, StockGroup)
        for row, place in records:
            if not (row.acronym or row.stock):
                raise InputError("This row has a group but no stock. Give its code.", source, place)
        rows = keyed(records, source, lambda row: standard_code(row.acronym or row.stock or ""))
        return {stock: stock for stock in self.stocks} | {stock: row.group.upper() for stock, row in rows.items()}

    @cached_property
    def genetics(self) -> dict[tuple[str, str], ByYear]:
        """Shares by fishery and group."""
        source = self.choice.genetics

        def key(row: GeneticShare) -> tuple[str, str, int]:
            return current_name(INDEX_FISHERIES.get(row.fishery.upper(), row.fishery)), row.group.upper(), row.year

        found: dict[tuple[str, str], ByYear] = {}
        for (fishery, group, year), row in keyed(self.job.records(source, GeneticShare), source, key).items():
            found.setdefault((fishery, group), {})[year] = row.share
        return found

    @cached_property
    def survival(self) -> dict[str, ByYear]:
        """By model stock or by indicator, as the table has it."""
        source = self.choice.survival
        records = self.job.records(source, BroodSurvival, ("survival",))
        found: dict[str, ByYear] = {}
        for (stock, brood), row in keyed(records, source, lambda r: (standard_code(r.stock), r.brood)).items():
            if row.survival is not None:
                found.setdefault(stock, {})[brood] = row.survival
        return found
