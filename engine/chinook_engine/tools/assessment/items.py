"""The eight items of TCCHINOOK (23)-03 V3, appendix H. Each is worked out when it is first asked for."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from chinook_engine.methods.assessment import brood_rates, correlation, log_fit, whole_broods
from chinook_engine.running.checks import stage
from chinook_engine.tools.assessment.calibration import ByYear, Calibration, by_year
from chinook_engine.tools.assessment.references import CountedRun, Evidence
from chinook_engine.tools.assessment.retrospective import Hindcast, hindcast, testable_years
from chinook_engine.tools.assessment.scalars import ev_item
from chinook_engine.tools.assessment.scores import SIDES, Item, Measure, Pairs, Periods, paired, scored
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.limits import LAST_YEAR
from chinook_engine.values.model import AGES
from chinook_engine.values.views import Chart, Series, Table

TITLES = (
    "Abundance indices",
    "Retrospective",
    "Brood exploitation rates",
    "Stock composition",
    "Terminal runs and escapement",
    "Cohorts",
    "Catch",
    "EVs",
)
LEAST_CATCH, UNSCORED_FISHERIES = 10, ("S FALCON T", "S FALCON S")
DRIVER = 0.05
"""A stock's terms are scored if it makes up this much of an index."""

_EVER = range(LAST_YEAR + 1)
_CATCH_PERIODS = {"1979-84": range(1979, 1985), "1985 on": range(1985, _EVER.stop)}
_STOCK_CCC = "stock CCC file"


def _by_stock(side: Calibration, years: Array, values: Array) -> dict[str, ByYear]:
    return {stock: by_year(years, values[:, s]) for s, stock in enumerate(side.stocks)}


def _model_rates(side: Calibration, ages: slice) -> dict[str, dict[str, ByYear]]:
    if not (side.fish and side.deaths):
        return {}
    fates = side.deaths[0] * side.fish.aeq, side.deaths[1], side.fish.escapement
    at_sea, terminal, escapement = map(whole_broods, fates)
    broods, rates = side.years[: len(at_sea)] - AGES[0], brood_rates(at_sea, terminal, escapement, ages)
    return {kind: _by_stock(side, broods, 100 * rate) for kind, rate in rates.items()}


def _run_pairs(side: Calibration, runs: list[CountedRun], age: int | None) -> dict[str, Pairs]:
    """At one age, or else in total."""
    model, seen = {}, {}
    for run in runs:
        if side.fish and set(run.stocks) <= set(side.stocks):
            fish = side.fish.escapement if run.is_escapement else side.fish.terminal_run
            ages = np.equal(AGES, age) if age else np.greater_equal(AGES, run.first_age)
            name = "+".join(run.stocks)
            model[name] = by_year(side.years, fish[:, list(map(side.stocks.index, run.stocks))].sum(axis=1) @ ages)
            seen[name] = run.by_age.get(age, {}) if age else run.total
    return paired(model, seen)


def _hindcast_pairs(side: Calibration, found: Hindcast | None) -> tuple[dict[str, Pairs], dict[str, Pairs]]:
    """The indices, and their driver stocks' terms."""
    if not found:
        return paired(side.preseason, side.postseason), {}

    def pairs(before: Array, after: Array) -> Pairs:
        return Pairs.of(by_year(found.years, before), by_year(found.years, after))

    indices, terms = {}, {}
    for i, name in enumerate(side.indices):
        before, after = found.preseason[..., i], found.postseason[..., i]
        indices[name] = pairs(before.sum(axis=1), after.sum(axis=1))
        for s in np.flatnonzero(np.nansum(after, axis=0) > DRIVER * np.nansum(after)):
            terms[f"{name} {side.stocks[s]}"] = pairs(before[:, s], after[:, s])
    return {name: each for name, each in indices.items() if each.years.size}, terms


class Items:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.sides, self.recipe = evidence, evidence.sides, evidence.recipe
        recent = self.recipe.scoring.recent_from
        self.periods: Periods = {"All": _EVER, f"{recent} on": range(recent, _EVER.stop)}
        self.too_short: dict[int, dict[str, None]] = {}
        """By item, the series that were left out."""

    def __getitem__(self, number: int) -> Item:
        names = "indices", "retrospective", "exploitation", "composition", "runs", "cohorts", "catch", "evs"
        item: Item = getattr(self, names[number - 1])
        return item

    def _needs(self, what: str, has: Callable[[Calibration], object]) -> list[str]:
        return [
            f"It needs the {name} calibration's {what}."
            for name, side in zip(SIDES, self.sides, strict=True)
            if not has(side)
        ]

    def _long(self, number: int, series: dict[str, Pairs]) -> dict[str, Pairs]:
        short = [name for name, pairs in series.items() if len(pairs.years) < self.recipe.scoring.least_years]
        self.too_short.setdefault(number, {}).update(dict.fromkeys(short))
        return {name: pairs for name, pairs in series.items() if name not in short}

    @cached_property
    def indices(self) -> Item:
        old, new = self.sides
        found, rows, plots = paired(new.indices, old.indices), [], {}
        needs = self._needs("indices, as a table", lambda side: side.indices)
        for name, p in found.items():
            series = [Series("Old", p.years, p.reference), Series("New", p.years, p.model)]
            plots[f"{name} index"] = [Chart(f"{name} index", "Year", "Abundance index", series)]
            for period, years in self.periods.items():
                if (kept := p.years >= years.start).any():
                    was, now = p.reference[kept], p.model[kept]
                    change = (now - was).mean(), np.abs(now - was).max(), correlation(was, now)
                    rows.append((name, period, was.mean(), now.mean(), *change))
        if not found:
            return Item([], [], {}, needs or ["It needs an index and a year that both calibrations have."])
        columns = ["Series", "Years", "Old mean", "New mean", "Mean difference", "Largest difference", "Correlation"]
        values = ((name, *row) for name, p in found.items() for row in zip(p.years, p.reference, p.model, strict=True))
        return Item(
            [*(each[0] for each in plots.values()), Table.of("Item 1 scores", columns, rows)],
            [Table.of("Item 1 values", ["Series", "Year", "Old", "New"], values)],
            plots,
            needs,
        )

    @stage("retrospective.last_year")
    def past_years(self) -> range:
        """The same for both calibrations."""
        choice, spans = self.recipe.retrospective, list(filter(None, map(testable_years, self.sides)))
        if not spans or not choice.years:
            return range(0)
        first, last = max(span[0] for span in spans), min(span[-1] for span in spans)
        if choice.last_year and not first <= choice.last_year <= last:
            raise InputError(f"The retrospective cannot end in {choice.last_year}. Give a year from {first} to {last}.")
        last = choice.last_year or last
        return range(max(first, last - choice.years + 1), last + 1)

    @stage("retrospective.years")
    def hindcasts(self) -> list[Hindcast | None]:
        years = self.past_years
        return [
            hindcast(side.model, years, f"The {name} model") if side.model and years and testable_years(side) else None
            for name, side in zip(SIDES, self.sides, strict=True)
        ]

    @cached_property
    def retrospective(self) -> Item:
        indices, terms = zip(*map(_hindcast_pairs, self.sides, self.hindcasts), strict=True)
        needs = self._needs(
            "recipe with runs to calibrate to, or its preseason and postseason indices as a table",
            lambda side: testable_years(side) or (side.preseason and side.postseason),
        )
        needs += ["It needs a number of years to go back."] * (not self.recipe.retrospective.years)
        measures = [Measure("Preseason index", "Index", indices), Measure("Preseason stock term", "Index", terms)]
        return scored(2, measures, {"All": _EVER}, needs)

    @cached_property
    def exploitation(self) -> Item:
        measures = []
        for label, ages in (("", slice(None)), (", middle ages", slice(1, 3))):
            modelled = [_model_rates(side, ages) for side in self.sides]
            for kind, tags in self.evidence.tag_rates(ages).items():
                sides = tuple(self._long(3, paired(rates.get(kind, {}), tags)) for rates in modelled)
                measures.append(Measure(f"{kind} rate{label}", "%", sides, "Brood"))
        needs = self._needs(f"{_STOCK_CCC} and the CCC files of all its fisheries", lambda s: s.fish and s.deaths)
        needs += ["It needs the indicator stocks' HRJ files."] * (not self.evidence.tagged)
        return scored(3, measures, self.periods, needs)

    def _composition(self, side: Calibration, catch: dict[str, ByYear]) -> Iterator[tuple[str, Pairs]]:
        for (fishery, group), shares in self.evidence.genetics.items():
            members = np.array([self.evidence.groups[stock] == group for stock in side.stocks])
            if fishery in side.landed and members.any():
                landed, seen = side.landed[fishery], catch.get(fishery, {})
                modelled = by_year(side.years, ratio(landed @ members, landed.sum(axis=1), np.nan))
                fish = ({y: share * seen[y] for y, share in each.items() if y in seen} for each in (modelled, shares))
                if (pairs := Pairs.of(*fish)).years.size:
                    yield f"{fishery}, {group}", pairs

    @cached_property
    def composition(self) -> Item:
        sides = tuple(map(dict, map(self._composition, self.sides, self.evidence.catch)))
        needs = self._catch_needs + ["It needs genetic estimates of each group's share of the catch."] * (
            not self.evidence.genetics
        )
        return scored(4, [Measure("Catch of the group", "Fish", sides)], self.periods, needs)

    @cached_property
    def runs(self) -> Item:
        both, measures = list(zip(self.sides, self.evidence.runs, strict=True)), []
        for age in (None, *AGES):
            sides = tuple(self._long(5, _run_pairs(side, runs, age)) for side, runs in both)
            measures.append(Measure(f"Run at age {age}" if age else "Whole run", "Fish", sides))
        needs = self._needs(_STOCK_CCC, lambda side: side.fish)
        needs += ["It needs the observed runs, as an FCS file."] * (not any(self.evidence.runs))
        return scored(5, measures, self.periods, needs)

    @cached_property
    def cohorts(self) -> Item:
        measures = []
        for row, age in enumerate(AGES):
            modelled = (_by_stock(s, s.years, s.fish.cohort[..., row]) if s.fish else {} for s in self.sides)
            sides = tuple(self._long(6, paired(each, self.evidence.cohorts(row))) for each in modelled)
            measures.append(Measure(f"Cohort at age {age}", "Fish", sides, in_logs=True))
        fits = Table.of(
            "Item 6 regressions of logs",
            [
                "Measure",
                "Series",
                "Calibration",
                "Intercept",
                "P of 0",
                "Slope",
                "P of 1",
                "Mean difference",
                "P paired",
            ],
            (
                (measure.title, stock, name, *log_fit(pairs.model, pairs.reference))
                for measure in measures
                for name, side in zip(SIDES, measure.sides, strict=True)
                for stock, pairs in side.items()
            ),
        )
        needs = self._needs(_STOCK_CCC, lambda side: side.fish)
        needs += ["It needs a SACE recipe, for the cohorts."] * (not self.evidence.sace)
        return scored(6, measures, self.periods, needs, [fits])

    @property
    def _catch_needs(self) -> list[str]:
        lacking = ["It needs the observed catch, as a CEI file or a table."] * (not any(self.evidence.catch))
        return self._needs("fishery CCC files", lambda side: side.landed) + lacking

    @cached_property
    def catch(self) -> Item:
        sides = []
        for side, catch in zip(self.sides, self.evidence.catch, strict=True):
            modelled = {name: by_year(side.years, landed.sum(axis=1)) for name, landed in side.landed.items()}
            seen = {
                name: {year: fish for year, fish in series.items() if fish >= LEAST_CATCH}
                for name, series in catch.items()
                if name not in UNSCORED_FISHERIES
            }
            sides.append(self._long(7, paired(modelled, seen)))
        return scored(7, [Measure("Landed catch", "Fish", tuple(sides))], _CATCH_PERIODS, self._catch_needs)

    @cached_property
    def evs(self) -> Item:
        given, least = self.evidence.survival, self.recipe.scoring.least_years
        survival = {stock: given.get(stock) or given.get(name, {}) for stock, name in self.evidence.indicators.items()}
        sides = [{stock: evs for stock, evs in side.evs.items() if len(evs) >= least} for side in self.sides]
        self.too_short[8] = {stock: None for s in self.sides for stock, evs in s.evs.items() if len(evs) < least}
        needs = self._needs("EVO file", lambda side: side.evs)
        needs += ["It needs tag survival indices, for the correlations."] * (not any(survival.values()))
        return ev_item(sides, survival, self.periods, least, needs or ["It needs longer series."] * (not any(sides)))
