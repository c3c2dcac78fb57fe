"""The fish ledger: what each step was given, what it says it added and removed, and what it passed on."""

import math
from collections.abc import Iterator

import numpy as np

from chinook_engine.formats.mdl import whole_fish
from chinook_engine.model.arrays import Array
from chinook_engine.model.fisheries import DROP, ESCAPEMENT
from chinook_engine.model.recoveries import Fish
from chinook_engine.model.views import Table
from chinook_engine.workflows.mdl.build import Build


def _steps(build: Build) -> Iterator[tuple[str, Array, Fish]]:
    """Each step's name, the changes that it should make, and its result."""
    plan = build.plan
    yield "Join ages", np.zeros(1), Fish.from_columns(plan.counts)
    yield "Weight within broods", plan.counts.sum(axis=(1, 2)) * (plan.code_weights - 1), plan.by_brood(plan.counts)
    yield "First fishery map (dropped)", -plan.first_map.at_stake[plan.first_map.goes_to(DROP)], build.mapped
    yield "Inter-dam loss", build.mapped.escapement * (1 / plan.dam_survival - 1), build.past_dams
    edited = ~np.isnan(plan.escapement_edits).all(axis=0)
    yield "Escapement edits", (build.edited.escapement - build.past_dams.escapement)[edited], build.edited
    yield "Out of base", (build.adjusted.fish.columns - build.edited.columns)[plan.indices.marked], build.adjusted.fish
    yield (
        "Move to escapement (incidental deaths)",
        build.adjusted.incidental.total * plan.move_shares[1],
        build.moved[0],
    )
    yield "Weight between broods", build.moved[0].columns.sum(axis=(1, 2)) * (build.weights - 1), build.combined[0]
    second = build.second_map
    changes = [build.combined[1].sum(axis=0)[second.goes_to(ESCAPEMENT)], -second.at_stake[second.goes_to(DROP)]]
    yield "Second fishery map (incidental deaths, dropped)", np.concatenate(changes), build.final
    if build.recipe.layout != "decimal":
        rounded = whole_fish(build.final.columns)
        yield "Round to whole fish (integer layout)", rounded - build.final.columns, Fish.from_columns(rounded)


def ledger(build: Build) -> Table:
    rows = []
    before = float(sum(group.counts.sum() for group in build.plan.groups))
    for step, changes, fish in _steps(build):
        added, removed = float(changes[changes > 0].sum()), float(-changes[changes < 0].sum())
        if not math.isclose(before + added, fish.total + removed, rel_tol=1e-9, abs_tol=1e-9):
            raise RuntimeError(
                f"The ledger does not balance at '{step}': {before} + {added} - {removed} is not {fish.total}."
            )
        rows.append((step, before, added, removed, fish.total, fish.catch.sum(), fish.escapement.sum()))
        before = fish.total
    return Table.of("Fish ledger", ["Step", "Fish in", "Added", "Removed", "Fish out", "Catch", "Escapement"], rows)
