"""Plots and tables of each step of an MDL run."""

from typing import Any

import numpy as np

from chinook_engine.methods.cohort import Cohort, cohort_analysis
from chinook_engine.model.arrays import ROWS, Array
from chinook_engine.model.errors import InputError
from chinook_engine.model.fisheries import ESCAPEMENT, name_key
from chinook_engine.model.recoveries import Fish
from chinook_engine.model.views import Chart, HeatMap, Table, View, bars, lines
from chinook_engine.workflows.charts import FISH, by_fishery
from chinook_engine.workflows.mdl import escapement, sources
from chinook_engine.workflows.mdl.build import Build
from chinook_engine.workflows.mdl.recipe import DamSurvival, Move, SamplingRatio


def age_table(title: str, names: tuple[str, ...], age_names: list[str], values: Array) -> Table:
    rows = ((name, *column, sum(column)) for name, column in zip(names, values.T.tolist(), strict=True))
    return Table.of(title, ["Fishery", *age_names, "Total"], rows)


def _before_after(build: Build, title: str, unit: str, before: Array, after: Array) -> Chart:
    return bars(title, "Brood", unit, build.plan.broods.numbers, {"Before": before, "After": after})


def _brood_table(build: Build, title: str, columns: dict[str, Array]) -> Table:
    broods = build.plan.broods
    cells = [
        np.repeat(broods.numbers, ROWS),
        np.tile(broods.ages, len(broods.numbers)),
        *(v.ravel() for v in columns.values()),
    ]
    return Table.of(
        title, ["Brood", "Age", *columns], zip(*(c[broods.seen.ravel()].tolist() for c in cells), strict=True)
    )


def tag_groups(build: Build) -> Table:
    plan = build.plan
    try:
        used = sources.select(plan.available, build.recipe.source, plan.job)
    except InputError:
        used = ()
    rows = (
        (
            g in used,
            g.code,
            g.brood,
            g.counts[:, :-1].sum(),
            g.counts[:, -1].sum(),
            float(g.tagged) or None,
            float(g.released) or None,
            "incomplete" if g.last_age_seen else "",
        )
        for g in plan.available.groups
    )
    return Table.of(
        "Tag codes and broods",
        ["Use", "Tag code", "Brood", "Catch", "Escapement", "Tagged", "Released", "Remark"],
        rows,
    )


def recoveries(build: Build) -> list[View]:
    plan = build.plan
    by_age = (plan.member @ plan.counts.sum(axis=-1)).T
    return [
        bars(
            "Recoveries by brood",
            "Brood",
            FISH,
            plan.broods.numbers,
            dict(zip(plan.broods.age_names, by_age, strict=True)),
            stacked=True,
        )
    ]


def code_weights(build: Build) -> list[View]:
    plan = build.plan
    totals = plan.counts.sum(axis=(1, 2))
    weighted = totals * plan.code_weights
    rows = (
        (g.code, g.brood, g.tagged, g.released, *rest)
        for g, *rest in zip(plan.groups, plan.code_weights, totals, weighted, strict=True)
    )
    return [
        bars(
            "Recoveries by tag code",
            "Tag code",
            FISH,
            [g.code for g in plan.groups],
            {"Before": totals, "After": weighted},
        ),
        Table.of("Tag code weights", ["Tag code", "Brood", "Tagged", "Released", "Weight", "Before", "After"], rows),
    ]


def first_map(build: Build) -> list[View]:
    plan = build.plan
    return [
        by_fishery("Catch by fishery", plan.fisheries, plan.broods.age_names, build.mapped.catch.sum(axis=0)),
        plan.first_map.target_table(),
    ]


def dam_survival(build: Build) -> Table:
    known = escapement.dam_rows(build.recipe.dam_loss, build.plan.job)
    years = np.unique(build.plan.broods.years).tolist()
    return Table.of_records("Dam survival", DamSurvival, (known.get(year, DamSurvival(year)) for year in years))


def dam_loss(build: Build) -> list[View]:
    before, after = build.mapped.escapement, build.past_dams.escapement
    return [
        _before_after(build, "Escapement by brood", "Escapement (fish)", before.sum(axis=1), after.sum(axis=1)),
        _brood_table(
            build,
            "Inter-dam loss",
            {"Year": build.plan.broods.years, "Survival": build.plan.dam_survival, "Before": before, "After": after},
        ),
    ]


def escapement_cells(build: Build) -> Table:
    edits: dict[Any, object] = {(edit.brood, edit.age): edit for edit in build.recipe.escapement_edits}
    table = _brood_table(
        build, "Escapement", {"Catch": build.past_dams.catch.sum(axis=-1), "Escapement": build.past_dams.escapement}
    )
    cells: dict[Any, Any] = {row[:2]: row for row in table.rows}
    # An edit of a brood that is no longer chosen stays in view, so that it can be cleared.
    cells |= {key: (*key, None, None) for key in edits if key not in cells}
    rows = (
        (*row, *(getattr(edits.get(key), kind, None) for kind in escapement.EDIT_KINDS)) for key, row in cells.items()
    )
    return Table.of(table.title, [*table.columns, "New escapement", "Exploitation rate", "Maturation rate"], rows)


def escapement_edits(build: Build) -> list[View]:
    before, after = build.past_dams.escapement, build.edited.escapement
    return [
        _before_after(build, "Escapement by brood", "Escapement (fish)", before.sum(axis=1), after.sum(axis=1)),
        _brood_table(build, "Edited escapement", {"Before": before, "After": after}),
    ]


def regulations(build: Build) -> Table:
    return build.plan.schedule.table(build.mapped.catch.sum(axis=(0, 1)))


def cohorts(build: Build, cohort: Cohort) -> list[View]:
    broods = build.plan.broods
    size, maturation = (
        dict(zip(broods.age_names, np.where(broods.seen, v, np.nan).T, strict=True))
        for v in (cohort.size, cohort.maturation)
    )
    parts = {name.capitalize(): deaths.sum(axis=-1) for name, deaths in cohort.incidental.parts.items()}
    columns = {
        "Cohort": cohort.size,
        "Terminal run": cohort.terminal_run,
        "Maturation": cohort.maturation,
        "AEQ": cohort.aeq,
    }
    return [
        lines("Cohort by brood", "Brood", "Cohort before fishing (fish)", broods.numbers, size),
        lines("Maturation by brood", "Brood", "Maturation rate (proportion)", broods.numbers, maturation),
        _brood_table(
            build,
            "Cohort analysis",
            columns | {"Catch": cohort.fish.catch.sum(axis=-1), "Escapement": cohort.fish.escapement} | parts,
        ),
    ]


def fishery_choices(build: Build) -> dict[str, tuple[str, ...]]:
    return {"Fishery": build.plan.fisheries}


def brood_periods(build: Build) -> Table:
    broods, marked = build.plan.broods, build.recipe.out_of_base.broods
    remarks = {
        brood: f"{years[0]}-{years[-1]}" + ("" if sources.is_base_brood(brood, broods.first_age) else ", out of base")
        for brood, years in zip(broods.numbers, broods.years, strict=True)
        if broods.dated
    }
    rows = ((brood in marked, brood, remarks.get(brood, "not chosen")) for brood in sorted({*remarks, *marked}))
    return Table.of("Broods", ["Adjust", "Brood", "Fished in"], rows)


def sampling_ratios(build: Build) -> Table:
    typed = {name_key(each.fishery): each.ratio for each in build.recipe.out_of_base.sampling}
    fished = [
        name
        for name, any_catch in zip(build.plan.fisheries, build.plan.indices.catch.any(axis=(0, 1)), strict=True)
        if any_catch
    ]
    return Table.of_records(
        "Sampling ratios",
        SamplingRatio,
        (SamplingRatio(name, typed.get(name, 1.0)) for name in dict.fromkeys([*fished, *typed])),
    )


def out_of_base(build: Build) -> list[View]:
    marked = build.plan.indices.marked if build.recipe.out_of_base.broods else slice(None)
    before, after = (fish.columns[marked].sum(axis=(0, 1)) for fish in (build.edited, build.adjusted.fish))
    shown = np.union1d(np.flatnonzero(before + after), [len(before) - 1])
    names = [(*build.plan.fisheries, ESCAPEMENT)[f] for f in shown]
    catch = {"As recovered": before[shown[:-1]], "Base-period fishing": after[shown[:-1]]}
    return [
        bars("Catch before and after", "", FISH, names[:-1], catch),
        Table.of(
            "Out of base",
            ["Fishery", "As recovered", "Base-period fishing"],
            zip(names, before[shown], after[shown], strict=True),
        ),
    ]


def terminal_fisheries(build: Build) -> Table:
    moves = {name_key(move.fishery): move for move in build.recipe.moves}
    catch, deaths = (
        dict(zip(build.plan.fisheries, v.sum(axis=(0, 1)), strict=True))
        for v in (build.adjusted.fish.catch, build.adjusted.incidental.total)
    )
    names = sorted(dict.fromkeys([*build.plan.movable, *moves]), key=lambda name: -catch.get(name, 0))
    rows = (
        (n, m.selected, m.fraction, m.move_mortality, catch.get(n), deaths.get(n))
        for n in names
        for m in [moves.get(n, Move(n))]
    )
    return Table.of(
        "Terminal fisheries",
        ["Fishery", "Selected", "Fraction", "Move mortality too", "Catch", "Incidental deaths"],
        rows,
    )


def moves(build: Build) -> list[View]:
    before, after = (fish.escapement.sum(axis=1) for fish in (build.adjusted.fish, build.moved[0]))
    return [_before_after(build, "Escapement by brood", "Escapement (fish)", before, after)]


def brood_totals(build: Build) -> Table:
    typed = {each.brood: each.weight for each in build.recipe.weighting.weights}
    fish = build.moved[0]
    totals = dict(
        zip(
            build.plan.broods.numbers,
            zip(fish.catch.sum(axis=(1, 2)), fish.escapement.sum(axis=1), strict=True),
            strict=True,
        )
    )
    rows = ((brood, *totals.get(brood, (None, None)), typed.get(brood)) for brood in sorted({*totals, *typed}))
    return Table.of("Broods", ["Brood", "Catch", "Escapement", "Typed weight"], rows)


def brood_weights(build: Build) -> list[View]:
    totals = build.moved[0].columns.sum(axis=(1, 2))
    rows = zip(build.plan.broods.numbers, totals, build.weights, totals * build.weights, strict=True)
    return [
        _before_after(build, "Recoveries by brood", FISH, totals, totals * build.weights),
        Table.of("Brood weights", ["Brood", "Before", "Weight", "After"], rows),
    ]


def _final_chart(build: Build) -> Chart:
    return by_fishery("Catch by fishery", build.second_map.fisheries, build.plan.broods.age_names, build.final.catch)


def second_map(build: Build) -> list[View]:
    return [_final_chart(build), build.second_map.target_table()]


def mdl_table(build: Build) -> Table:
    return age_table("MDL", (*build.second_map.fisheries, ESCAPEMENT), build.plan.broods.age_names, build.final.columns)


def exploitation(build: Build) -> list[View]:
    """Rates of the combined broods, under base-period regulations."""
    plan = build.plan
    fish = build.combined[0]
    rules = plan.schedule.rules(plan.broods.years[:1], np.array([True]), fish.catch[None] > 0)
    rates = cohort_analysis(Fish(fish.catch[None], fish.escapement[None]), rules).exploitation[0]
    shown = np.flatnonzero(rates.any(axis=0))
    names = [plan.fisheries[f] for f in shown]
    return [
        HeatMap("Exploitation rates", plan.broods.age_names, names, rates[:, shown], "Catch / vulnerable fish"),
        Table.of("Exploitation rates", ["Fishery", *plan.broods.age_names], zip(names, *rates[:, shown], strict=True)),
    ]


def results(build: Build) -> list[View]:
    adjusted = out_of_base(build) if build.recipe.out_of_base.broods else []
    return [_final_chart(build), mdl_table(build), *cohorts(build, build.adjusted), *exploitation(build), *adjusted]
