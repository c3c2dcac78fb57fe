"""Plots and tables of each step of an MDL run."""

from typing import Any

import numpy as np

from chinook_engine.data.fisheries import COLLAPSE
from chinook_engine.methods.cohort import Cohort, cohort_analysis
from chinook_engine.tools.mdl import escapement, sources
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.recipe import DamSurvival, Move, SamplingRatio
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.charts import FISH, by_brood, by_fishery, pnv_labels
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.views import Chart, HeatMap, Table, View, bars


def age_table(title: str, names: tuple[str, ...], age_names: list[str], values: Array) -> Table:
    rows = ((name, *column, sum(column)) for name, column in zip(names, values.T.tolist(), strict=True))
    return Table.of(title, ["Fishery", *age_names, "Total"], rows)


def _before_after(flow: FishFlow, title: str, unit: str, before: Array, after: Array) -> Chart:
    return bars(title, "Brood", unit, flow.inputs.broods.numbers, {"Before": before, "After": after})


def _brood_table(flow: FishFlow, title: str, columns: dict[str, Array]) -> Table:
    broods = flow.inputs.broods
    keys = {"Brood": np.repeat(broods.numbers, ROWS), "Age": np.tile(broods.ages, len(broods.numbers))}
    return Table.of_columns(title, {name: v.ravel()[broods.seen.ravel()] for name, v in (keys | columns).items()})


def tag_groups(flow: FishFlow) -> Table:
    inputs = flow.inputs
    try:
        used = sources.select(inputs.available, flow.recipe.source, inputs.job)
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
        for g in inputs.available.groups
    )
    return Table.of(
        "Tag codes and broods",
        ["Use", "Tag code", "Brood", "Catch", "Escapement", "Tagged", "Released", "Remark"],
        rows,
    )


def recoveries(flow: FishFlow) -> list[View]:
    inputs = flow.inputs
    by_age = (inputs.member @ inputs.counts.sum(axis=-1)).T
    return [
        bars(
            "Recoveries by brood",
            "Brood",
            FISH,
            inputs.broods.numbers,
            dict(zip(inputs.broods.age_names, by_age, strict=True)),
            stacked=True,
        )
    ]


def code_weights(flow: FishFlow) -> list[View]:
    inputs = flow.inputs
    totals = inputs.counts.sum(axis=(1, 2))
    weighted = totals * inputs.code_weights
    rows = (
        (g.code, g.brood, g.tagged or None, g.released or None, *rest)
        for g, *rest in zip(inputs.groups, inputs.code_weights, totals, weighted, strict=True)
    )
    return [
        bars(
            "Recoveries by tag code",
            "Tag code",
            FISH,
            [g.code for g in inputs.groups],
            {"Before": totals, "After": weighted},
        ),
        Table.of("Tag code weights", ["Tag code", "Brood", "Tagged", "Released", "Weight", "Before", "After"], rows),
    ]


def first_map(flow: FishFlow) -> list[View]:
    inputs = flow.inputs
    return [
        by_fishery("Catch by fishery", inputs.fisheries, inputs.broods.age_names, flow.mapped.catch.sum(axis=0)),
        inputs.first_map.target_table(),
    ]


def dam_survival(flow: FishFlow) -> Table:
    known = escapement.dam_rows(flow.recipe, flow.inputs.job)
    years = np.unique(flow.inputs.broods.years).tolist()
    return Table.of_records("Dam survival", DamSurvival, (known.get(year, DamSurvival(year)) for year in years))


def dam_loss(flow: FishFlow) -> list[View]:
    before, after = flow.mapped.escapement, flow.past_dams.escapement
    return [
        _before_after(flow, "Escapement by brood", "Escapement (fish)", before.sum(axis=1), after.sum(axis=1)),
        _brood_table(
            flow,
            "Inter-dam loss",
            {"Year": flow.inputs.broods.years, "Survival": flow.inputs.dam_survival, "Before": before, "After": after},
        ),
    ]


def escapement_cells(flow: FishFlow) -> Table:
    edits: dict[Any, object] = {(edit.brood, edit.age): edit for edit in flow.recipe.escapement_edits}
    table = _brood_table(
        flow, "Escapement", {"Catch": flow.past_dams.catch.sum(axis=-1), "Escapement": flow.past_dams.escapement}
    )
    cells: dict[Any, Any] = {row[:2]: row for row in table.rows}
    # An edit of a brood that is no longer chosen stays in view, so that it can be cleared.
    cells |= {key: (*key, None, None) for key in edits if key not in cells}
    rows = (
        (*row, *(getattr(edits.get(key), kind, None) for kind in escapement.EDIT_KINDS)) for key, row in cells.items()
    )
    return Table.of(table.title, [*table.columns, "New escapement", "Exploitation rate", "Maturation rate"], rows)


def escapement_edits(flow: FishFlow) -> list[View]:
    before, after = flow.past_dams.escapement, flow.edited.escapement
    return [
        _before_after(flow, "Escapement by brood", "Escapement (fish)", before.sum(axis=1), after.sum(axis=1)),
        _brood_table(flow, "Edited escapement", {"Before": before, "After": after}),
    ]


def regulations(flow: FishFlow) -> Table:
    schedule = flow.inputs.schedule
    return schedule.table(schedule.fished(flow.inputs.broods.years, flow.mapped.catch)).labelled(pnv_by_age(flow))


def pnv_by_age(flow: FishFlow) -> dict[str, str]:
    broods = flow.inputs.broods
    return pnv_labels(broods.first_age if broods.dated else None)


def cohorts(flow: FishFlow, cohort: Cohort) -> list[View]:
    broods = flow.inputs.broods
    size, maturation = (
        [
            by_brood(name, np.array(broods.numbers), values)
            for name, values in zip(broods.age_names, np.where(broods.seen, v, np.nan).T, strict=True)
        ]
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
        Chart("Cohort by brood", "Brood", "Cohort before fishing (fish)", size),
        Chart("Maturation by brood", "Brood", "Maturation rate (proportion)", maturation),
        _brood_table(
            flow,
            "Cohort analysis",
            columns | {"Catch": cohort.fish.catch.sum(axis=-1), "Escapement": cohort.fish.escapement} | parts,
        ),
    ]


def fishery_choices(flow: FishFlow) -> dict[str, tuple[str, ...]]:
    """A rule may also name a fishery of the model, for all of its strata."""
    names = flow.inputs.fisheries
    return {"Fishery": tuple(dict.fromkeys([*names, *(COLLAPSE[name] for name in names if name in COLLAPSE)]))}


def brood_periods(flow: FishFlow) -> Table:
    broods, marked = flow.inputs.broods, flow.recipe.out_of_base.broods
    remarks = {
        brood: f"{years[0]}-{years[-1]}" + ("" if sources.is_base_brood(brood, broods.first_age) else ", out of base")
        for brood, years in zip(broods.numbers, broods.years, strict=True)
        if broods.dated
    }
    rows = ((brood in marked, brood, remarks.get(brood, "not chosen")) for brood in sorted({*remarks, *marked}))
    return Table.of("Broods", ["Adjust", "Brood", "Fished in"], rows)


def sampling_ratios(flow: FishFlow) -> Table:
    typed = {name_key(each.fishery): each.ratio for each in flow.recipe.out_of_base.sampling}
    fished = [
        name
        for name, any_catch in zip(flow.inputs.fisheries, flow.inputs.indices.catch.any(axis=(0, 1)), strict=True)
        if any_catch
    ]
    return Table.of_records(
        "Sampling ratios",
        SamplingRatio,
        (SamplingRatio(name, typed.get(name, 1.0)) for name in dict.fromkeys([*fished, *typed])),
    )


def out_of_base(flow: FishFlow) -> list[View]:
    marked = flow.inputs.indices.marked if flow.recipe.out_of_base.broods else slice(None)
    before, after = (fish.columns[marked].sum(axis=(0, 1)) for fish in (flow.edited, flow.in_base))
    shown = np.union1d(np.flatnonzero(before + after), [len(before) - 1])
    names = [(*flow.inputs.fisheries, ESCAPEMENT)[f] for f in shown]
    catch = {"As recovered": before[shown[:-1]], "Base-period fishing": after[shown[:-1]]}
    return [
        bars("Catch before and after", "", FISH, names[:-1], catch),
        Table.of(
            "Out of base",
            ["Fishery", "As recovered", "Base-period fishing"],
            zip(names, before[shown], after[shown], strict=True),
        ),
    ]


def terminal_fisheries(flow: FishFlow) -> Table:
    moves = {name_key(move.fishery): move for move in flow.recipe.moves}
    catch, deaths = (
        dict(zip(flow.inputs.fisheries, v.sum(axis=(0, 1)), strict=True))
        for v in (flow.in_base.catch, flow.adjusted.incidental.total)
    )
    names = sorted(dict.fromkeys([*flow.inputs.movable, *moves]), key=lambda name: -catch.get(name, 0))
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


def moves(flow: FishFlow) -> list[View]:
    before, after = (fish.escapement.sum(axis=1) for fish in (flow.in_base, flow.moved))
    return [_before_after(flow, "Escapement by brood", "Escapement (fish)", before, after)]


def brood_totals(flow: FishFlow) -> Table:
    typed = {each.brood: each.weight for each in flow.recipe.weighting.weights}
    fish = flow.moved
    totals = dict(
        zip(
            flow.inputs.broods.numbers,
            zip(fish.catch.sum(axis=(1, 2)), fish.escapement.sum(axis=1), strict=True),
            strict=True,
        )
    )
    rows = ((brood, *totals.get(brood, (None, None)), typed.get(brood)) for brood in sorted({*totals, *typed}))
    return Table.of("Broods", ["Brood", "Catch", "Escapement", "Typed weight"], rows)


def brood_weights(flow: FishFlow) -> list[View]:
    totals = flow.moved.columns.sum(axis=(1, 2))
    rows = zip(flow.inputs.broods.numbers, totals, flow.weights, totals * flow.weights, strict=True)
    return [
        _before_after(flow, "Recoveries by brood", FISH, totals, totals * flow.weights),
        Table.of("Brood weights", ["Brood", "Before", "Weight", "After"], rows),
    ]


def _final_chart(flow: FishFlow) -> Chart:
    return by_fishery("Catch by fishery", flow.second_map.fisheries, flow.inputs.broods.age_names, flow.final.catch)


def second_map(flow: FishFlow) -> list[View]:
    return [_final_chart(flow), flow.second_map.target_table()]


def mdl_table(flow: FishFlow) -> Table:
    return age_table("MDL", (*flow.second_map.fisheries, ESCAPEMENT), flow.inputs.broods.age_names, flow.final.columns)


def exploitation(flow: FishFlow) -> list[View]:
    """Rates of the combined broods, under base-period regulations."""
    inputs = flow.inputs
    fish = flow.combined
    rules = inputs.schedule.rules(inputs.broods.years[:1], np.array([True]), fish.catch[None] > 0)
    rates = cohort_analysis(Fish(fish.catch[None], fish.escapement[None]), rules).exploitation[0]
    shown = np.flatnonzero(rates.any(axis=0))
    names = [inputs.fisheries[f] for f in shown]
    return [
        HeatMap("Exploitation rates", inputs.broods.age_names, names, rates[:, shown], "Catch / vulnerable fish"),
        Table.of(
            "Exploitation rates", ["Fishery", *inputs.broods.age_names], zip(names, *rates[:, shown], strict=True)
        ),
    ]


def results(flow: FishFlow) -> list[View]:
    adjusted = out_of_base(flow) if flow.recipe.out_of_base.broods else []
    return [_final_chart(flow), mdl_table(flow), *cohorts(flow, flow.adjusted), *exploitation(flow), *adjusted]
