"""Calibrate again on the data as they stood before each past season, and rank maturation projections by the result."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from chinook_engine.data.stocks import standard_code
from chinook_engine.methods import projection
from chinook_engine.running.job import Memory
from chinook_engine.tools.assessment.calibration import ByYear, Calibration, by_year
from chinook_engine.tools.assessment.recipe import Ranking
from chinook_engine.tools.model.front import Model, Outcome, cut_at, fingerprint, solve
from chinook_engine.tools.sace.front import Projection, SaceWorkflow, as_known_before
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import counted
from chinook_engine.values.fields import with_value
from chinook_engine.values.model import Problem
from chinook_engine.values.views import Table, View, bars

EARLIEST = 8
"""Years of data before the first cut: the ceilings' six base years, and two more."""


def testable_years(side: Calibration) -> range:
    """Those with an observed catch and a next year. None for output that cannot be calibrated again."""
    if not (model := side.model) or not model.inputs.problem.observations:
        return range(0)
    last = min(model.years[-1] - 1, model.inputs.regime.last_catch_year or model.years[-1])
    return range(model.years[0] + EARLIEST, last + 1)


@dataclass(frozen=True, eq=False)
class Hindcast:
    """The indices' terms by [year, stock, index], before each season and a year later."""

    years: range
    preseason: Array
    postseason: Array
    unsettled: list[int]
    """The cuts whose calibration did not converge. What rests on them is NaN."""


def hindcast(model: Model, years: range, label: str, alter: Callable[[Problem], Problem] = lambda p: p) -> Hindcast:
    """Each calibration is kept by its numbers, so that no other edit repeats it."""
    cuts, job, choice = range(years[0], years[-1] + 2), model.job, model.recipe.calibration
    kept = job.memory.recall(Hindcast, Memory)

    def last_two_years(year: int) -> Array:
        def tell(*_: object) -> None:
            job.progress(year - cuts[0], len(cuts), f"{label}: calibrating as before {year}")

        def calibrate() -> tuple[Array, bool]:
            solution = solve(problem, tell)
            return Outcome(solution, model.index_fisheries).terms[-2:].copy(), bool(solution.settled)

        tell()
        problem = alter(cut_at(model.inputs.problem, year, choice.averaged_years))
        terms, settled = kept.recall((fingerprint(problem), *model.index_fisheries.values()), calibrate)
        if not settled:
            unsettled.append(year)
        return terms if settled or choice.accept_unsettled else terms * np.nan

    unsettled: list[int] = []
    found = np.array([last_two_years(year) for year in cuts])
    return Hindcast(years, found[:-1, 1], found[1:, 0], unsettled)


def _with_projection(sace: SaceWorkflow, ahead: Projection, broods: int) -> Callable[[Problem], Problem]:
    """Gives a cut problem the rates that SACE would then have had. Its gaps keep the model's own."""
    kept = sace.job.memory.recall(Projection, lambda: Memory(20_000))

    def known(stock: str, year: int) -> list[ByYear]:
        if not (a := as_known_before(sace.aggregates[stock], year, ahead)):
            return []
        return [by_year(years, rates) for years, rates in zip(a.years.T, a.final[0].T, strict=True)][:-1]

    def alter(problem: Problem) -> Problem:
        setup, inputs = problem.setup, (sace.recipe, *sace.job.inputs.values(), ahead)
        maturation, first, year = setup.maturation.copy(), int(setup.years[0]), int(setup.years[-1])
        stocks = list(map(standard_code, setup.stocks))
        for stock in (stock for stock in sace.aggregates if standard_code(stock) in stocks):
            for row, rates in enumerate(kept.recall((inputs, stock, year), partial(known, stock, year))):
                for when in rates.keys() & range(first, year + 1):
                    maturation[when - first, stocks.index(standard_code(stock)), row] = rates[when]
        fitting = replace(problem.fitting, recent_broods=broods)
        return replace(problem, setup=replace(setup, maturation=maturation), fitting=fitting)

    return alter


def rank_projections(model: Model, sace: SaceWorkflow, years: range, choice: Ranking) -> tuple[list[View], list[str]]:
    """Section 4.4.1: in each index, a scenario's median rank over six measures. Also those that did not converge."""
    methods = [method for method in projection.METHODS if choice.time_series or method.startswith("mean")]
    errors, failed = {}, []
    for method in methods:
        for broods in dict.fromkeys(choice.recent_broods or (model.recipe.calibration.recent_broods,)):
            name = f"{method}, {counted(broods, 'EV') if broods else 'all EVs'}"
            ahead = with_value(Projection(), "method", method)
            found = hindcast(model, years, name, _with_projection(sace, ahead, broods))
            before, after = (terms.sum(axis=1).T for terms in (found.preseason, found.postseason))
            if np.isnan(before + after).any():
                failed.append(name)
            else:
                errors[name] = projection.error_measures(before, after)
    if not errors or not model.index_fisheries:
        return [], failed
    names, by_index = list(errors), np.array(list(errors.values())).swapaxes(0, 1)
    ranks = np.array([projection.median_ranks(each) for each in by_index])
    ordinal, relative = ranks.sum(axis=0)
    order = np.lexsort((relative, ordinal)).tolist()
    rows = (
        (names[n], index, *by_index[i, n], *ranks[i, :, n])
        for i, index in enumerate(model.index_fisheries)
        for n in order
    )
    title, ranked = "Maturation projections", ["Ordinal rank", "Relative rank"]
    return [
        bars(title, "", "Sum of median ranks (least is best)", [names[n] for n in order], {"Rank": ordinal[order]}),
        Table.of(
            f"{title} ranked",
            ["Scenario", "Sum of ordinal ranks", "Sum of relative ranks"],
            ((names[n], ordinal[n], relative[n]) for n in order),
        ),
        Table.of(f"{title} by index", ["Scenario", "Index", *projection.MEASURES, *ranked], rows),
    ], failed
