"""The eight items of TCCHINOOK (23)-03 V3, appendix H. Each is worked out when it is first asked for."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.data.model import SPLIT_FISHERIES
from chinook_engine.data.stocks import standard_code
from chinook_engine.methods.assessment import brood_rates, log_fit, whole_broods
from chinook_engine.running.checks import stage
from chinook_engine.tools.assessment import plots
from chinook_engine.tools.assessment.calibration import ByYear, Calibration, Pairs, by_year, fishery_kind, paired
from chinook_engine.tools.assessment.indices import index_item
from chinook_engine.tools.assessment.references import CountedRun, Evidence
from chinook_engine.tools.assessment.retrospective import Hindcast, hindcast, testable_years
from chinook_engine.tools.assessment.scalars import ev_item
from chinook_engine.tools.assessment.scores import SIDES, Item, Measure, Periods, scored
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.limits import LAST_YEAR
from chinook_engine.values.model import AGES
from chinook_engine.values.views import Cell, Table
from chinook_engine.values.years import format_years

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
_RATE_AGES = {"": slice(None), " at age 3": slice(1, 2), " at age 4": slice(2, 3)}
_RATE_PLOTS = plots.over_time, plots.smoothed, plots.one_to_one
_MISPLACED = 5
"""Points of a brood's rate."""
_FIT_COLUMNS = (
    *("Measure", "Series", "Regression", "R²"),
    *("Intercept", "SE of intercept", "t against 0", "P of 0", "Slope", "SE of slope", "t against 1", "P of 1"),
    *("Mean difference", "t paired", "P paired"),
)


def _by_stock(side: Calibration, years: Array, values: Array) -> dict[str, ByYear]:
    return {stock: by_year(years, values[:, s]) for s, stock in enumerate(side.stocks)}


def _model_rates(side: Calibration, ages: slice) -> dict[str, dict[str, ByYear]]:
    if not side.fates:
        return {}
    at_sea, terminal, escapement = map(whole_broods, side.fates)
    broods, rates = side.years[: len(at_sea)] - AGES[0], brood_rates(at_sea, terminal, escapement, ages)
    return {kind: _by_stock(side, broods, 100 * rate) for kind, rate in rates.items()}


def _misplaced(preterminal: Measure, terminal: Measure) -> list[str]:
    """The stocks whose two rates err in opposite ways by about as much, in either calibration."""
    found = []
    for at_sea, in_river in zip(preterminal.sides, terminal.sides, strict=True):
        for stock in at_sea.keys() & in_river.keys():
            sea, river = ((p.model - p.reference).mean() for p in (at_sea[stock], in_river[stock]))
            if min(abs(sea), abs(river)) > max(_MISPLACED, 2 * abs(sea + river)):
                found.append(stock)
    return sorted(set(found))


def _fits(measure: Measure) -> Iterator[tuple[Cell, ...]]:
    for stock in measure.names:
        for name, side in zip(SIDES, measure.sides, strict=True):
            if pairs := side.get(stock):
                yield measure.title, stock, f"{name} on SACE", *log_fit(pairs.model, pairs.reference)
        if stock in measure.common[0]:
            yield measure.title, stock, "old on new", *log_fit(*(side[stock].model for side in measure.common))


def _summed(series: Iterable[Pairs]) -> Pairs:
    model: ByYear = defaultdict(float)
    seen: ByYear = defaultdict(float)
    for p in series:
        for year, modelled, observed in zip(p.years.tolist(), p.model, p.reference, strict=True):
            model[year] += modelled
            seen[year] += observed
    return Pairs.of(model, seen)


def _summed_catch(catch: Measure) -> Iterator[Measure]:
    """Table H26's pooled catch. Sums of different fisheries get different names, so that they are not paired."""
    for title, sides in (("Summed catch", catch.sides), ("Summed catch of common fisheries", catch.common)):
        old, new = ({n: p for n, p in side.items() if fishery_kind(n) != "terminal"} for side in sides)
        is_alike = old.keys() == new.keys()
        names = ["Preterminal"] * 2 if is_alike else [f"Preterminal, in the {side}" for side in SIDES]
        sums = ({name: _summed(side.values())} if side else {} for name, side in zip(names, (old, new), strict=True))
        yield Measure(title, "Fish", tuple(sums))
        if is_alike:
            return


def _run_pairs(side: Calibration, runs: list[CountedRun], age: int | None) -> dict[str, Pairs]:
    """At one age, or else in total."""
    model, seen = {}, {}
    for run in runs:
        if side.fish and set(run.stocks) <= set(side.stocks):
            fish = side.fish.escapement if run.is_escapement else side.fish.terminal_run
            ages = np.equal(AGES, age) if age else np.greater_equal(AGES, run.first_age)
            name = run.name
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
        first = recent - AGES[-1]
        self.brood_periods: Periods = {"All": _EVER, f"{first} on": range(first, _EVER.stop)}
        """The recent broods are those that are at sea in the recent years."""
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
        return index_item(*self.sides, self.periods, self._needs("indices, as a table", lambda side: side.indices))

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
            "recipe with runs to fit, or its past indices as a table",
            lambda side: testable_years(side) or side.preseason,
        )
        if not self.past_years and any(testable_years(side) and not side.preseason for side in self.sides):
            needs.append("It needs some years to go back, in which both calibrations have data.")
        drawn = plots.deviations, plots.over_time, plots.one_to_one
        by_index = {name: name.split()[0] for side in terms for name in side}
        measures = [
            Measure("Preseason index", "Index", indices, plotters=drawn),
            Measure("Preseason stock term", "Index", terms, plotters=drawn, subsets=(by_index,) * 2),
        ]
        item = scored(2, measures, {"All": _EVER}, needs, also="MSE")
        if all(indices) and any(self.hindcasts) and not all(self.hindcasts):
            caution = (
                "One calibration's past indices come from a table. "
                "If they drew on agency forecasts, they have an advantage: the other's do not."
            )
            return replace(item, cautions=[*item.cautions, caution])
        return item

    @cached_property
    def exploitation(self) -> Item:
        measures = []
        for label, ages in _RATE_AGES.items():
            modelled, tagged = [_model_rates(side, ages) for side in self.sides], self.evidence.tag_rates(ages)
            for kind in ("Total", "Preterminal", "Terminal"):
                sides = tuple(self._long(3, paired(rates.get(kind, {}), tagged.get(kind, {}))) for rates in modelled)
                measures.append(Measure(f"{kind} rate{label}", "Rate (%)", sides, "Brood", _RATE_PLOTS))
        needs = self._needs(f"{_STOCK_CCC} and the CCC files of all its fisheries", lambda side: side.fates)
        needs += ["It needs the indicator stocks' HRJ files."] * (not self.evidence.tagged)
        item = scored(3, measures, self.brood_periods, needs)
        if stocks := _misplaced(*measures[1:3]):
            caution = (
                f"For {listing(stocks, 41)}, the preterminal and terminal errors cancel. "
                "That happens when a fishery is "
                "terminal for the tags but not in the model, as some marine sport is. Judge by the total rate."
            )
            return replace(item, cautions=[*item.cautions, caution])
        return item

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
        by_fishery = {f"{fishery}, {group}": fishery for fishery, group in self.evidence.genetics}
        measure = Measure("Catch of the group", "Fish", sides, subsets=(by_fishery,) * 2)
        return scored(4, [measure], self.periods, needs, also="RMSE")

    @cached_property
    def runs(self) -> Item:
        both, measures = list(zip(self.sides, self.evidence.runs, strict=True)), []
        kinds = tuple({r.name: "Escapement" if r.is_escapement else "Terminal run" for r in runs} for _, runs in both)
        for age in (None, *AGES):
            sides = tuple(self._long(5, _run_pairs(side, runs, age)) for side, runs in both)
            measures.append(Measure(f"Run at age {age}" if age else "Whole run", "Fish", sides, subsets=kinds))
        unaged = tuple(
            {name: pairs for name, pairs in whole.items() if not any(name in m.sides[n] for m in measures[1:])}
            for n, whole in enumerate(measures[0].sides)
        )
        if any(m.names for m in measures[1:]):
            measures.append(Measure("Whole run of stocks without ages", "Fish", unaged, plotters=(), subsets=kinds))
        needs = self._needs(_STOCK_CCC, lambda side: side.fish)
        needs += ["It needs the observed runs, as an FCS file."] * (not any(self.evidence.runs))
        return scored(5, measures, self.periods, needs)

    @cached_property
    def cohorts(self) -> Item:
        measures = []
        for row, age in enumerate(AGES):
            modelled = (_by_stock(s, s.years, s.fish.cohort[..., row]) if s.fish else {} for s in self.sides)
            sides = tuple(self._long(6, paired(each, self.evidence.cohorts(row))) for each in modelled)
            measures.append(
                Measure(f"Cohort at age {age}", "Fish", sides, plotters=(plots.over_time, plots.regression))
            )
        fits = Table.of("Item 6 regressions of logs", _FIT_COLUMNS, (row for m in measures for row in _fits(m)))
        needs = self._needs(_STOCK_CCC, lambda side: side.fish)
        needs += ["It needs a SACE recipe, for the cohorts."] * (not self.evidence.sace)
        return scored(6, measures, self.periods, needs, [fits])

    @property
    def _catch_needs(self) -> list[str]:
        lacking = ["It needs the observed catch, as a CEI file or a table."] * (not any(self.evidence.catch))
        return self._needs("fishery CCC files", lambda side: side.landed) + lacking

    @cached_property
    def catch(self) -> Item:
        sides, cautions = [], []
        for label, side, catch in zip(SIDES, self.sides, self.evidence.catch, strict=True):
            modelled = {name: by_year(side.years, landed.sum(axis=1)) for name, landed in side.landed.items()}
            last = (side.model.inputs.regime.last_catch_year if side.model else None) or LAST_YEAR
            if projected := {year for series in catch.values() for year in series if last < year <= side.years[-1]}:
                cautions.append(f"The {label} model only projects {format_years(projected)}, so that is not scored.")
            seen = {
                name: {year: fish for year, fish in series.items() if fish >= LEAST_CATCH and year <= last}
                for name, series in catch.items()
                if name not in UNSCORED_FISHERIES
            }
            sides.append(self._long(7, paired(modelled, seen)))
            cautions += (
                f"The {label} model's {now} is its {own}, which covers more."
                for own, now in zip(side.own_names, side.fisheries, strict=True)
                if now in SPLIT_FISHERIES and now in sides[-1] and now != name_key(own)
            )
        measure = Measure("Landed catch", "Fish", tuple(sides))
        item = scored(7, [measure, *_summed_catch(measure)], _CATCH_PERIODS, self._catch_needs)
        if item.summary:
            cautions.append("From 1985, the error in a fishery with ceilings measures the stocks that the model lacks.")
        return replace(item, cautions=[*item.cautions, *cautions])

    @cached_property
    def evs(self) -> Item:
        given, least = self.evidence.survival, self.recipe.scoring.least_years
        indicators = self.evidence.indicators.items()
        survival = {stock: given.get(stock) or given.get(standard_code(name), {}) for stock, name in indicators}
        sides = [{stock: evs for stock, evs in side.evs.items() if len(evs) >= least} for side in self.sides]
        self.too_short[8] = {stock: None for s in self.sides for stock, evs in s.evs.items() if len(evs) < least}
        needs = self._needs("EVO file", lambda side: side.evs)
        needs += ["It needs tag survival indices, for the correlations."] * (not any(survival.values()))
        needs = needs or ["It needs longer series."] * (not any(sides))
        return ev_item(sides, survival, self.brood_periods, least, needs)
