"""The fish ledger: what each step was given, what it says it added and removed, and what it passed on."""

import math
from collections.abc import Iterator

import numpy as np

from chinook_engine.formats.mdl import whole_fish
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import added_and_removed
from chinook_engine.values.fisheries import DROP, ESCAPEMENT
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.views import Table


def _steps(flow: FishFlow) -> Iterator[tuple[str, Array, Fish]]:
    """Each step's name, the changes that it should make, and its result."""
    inputs = flow.inputs
    yield "Join ages", np.zeros(1), Fish.from_columns(inputs.counts)
    yield (
        "Weight within broods",
        inputs.counts.sum(axis=(1, 2)) * (inputs.code_weights - 1),
        inputs.by_brood(inputs.counts),
    )
    yield "First fishery map (dropped)", -inputs.first_map.at_stake[inputs.first_map.goes_to(DROP)], flow.mapped
    yield "Inter-dam loss", flow.mapped.escapement * (1 / inputs.dam_survival - 1), flow.past_dams
    edited = ~np.isnan(inputs.escapement_edits).all(axis=0)
    yield "Escapement edits", (flow.edited.escapement - flow.past_dams.escapement)[edited], flow.edited
    yield "Out of base", (flow.in_base.columns - flow.edited.columns)[inputs.indices.marked], flow.in_base
    yield (
        "Move to escapement (incidental deaths)",
        flow.adjusted.incidental.total * inputs.move_shares[1],
        flow.moved,
    )
    yield "Weight between broods", flow.moved.columns.sum(axis=(1, 2)) * (flow.weights - 1), flow.combined
    second = flow.second_map
    changes = [flow.escaping_deaths.sum(axis=0)[second.goes_to(ESCAPEMENT)], -second.at_stake[second.goes_to(DROP)]]
    yield "Second fishery map (incidental deaths, dropped)", np.concatenate(changes), flow.final
    if flow.recipe.layout != "decimal":
        rounded = whole_fish(flow.final.columns)
        yield "Round to whole fish (integer layout)", rounded - flow.final.columns, Fish.from_columns(rounded)


def ledger(flow: FishFlow) -> Table:
    rows = []
    before = float(sum(group.counts.sum() for group in flow.inputs.groups))
    for step, changes, fish in _steps(flow):
        added, removed = added_and_removed(changes)
        if not math.isclose(before + changes.sum(), fish.total, rel_tol=1e-9, abs_tol=1e-9):
            raise RuntimeError(
                f"The ledger does not balance at '{step}': {before} + {added} - {removed} is not {fish.total}."
            )
        rows.append((step, before, added, removed, fish.total, fish.catch.sum(), fish.escapement.sum()))
        before = fish.total
    return Table.of("Fish ledger", ["Step", "Fish in", "Added", "Removed", "Fish out", "Catch", "Escapement"], rows)
