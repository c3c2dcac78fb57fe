"""Broods whose recoveries are too few or too patchy to stand for the stock."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import agreeing, listing
from chinook_engine.values.limits import FEW_FISH
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.years import years_named

_HEAVY = 10
"""A weight from which a brood of few fish is remarked on."""


def _ended_early(flow: FishFlow, totals: Array) -> Iterator[Message]:
    """Only an HRJ file says which broods are incomplete. In other sources, the last year with any fish suggests it."""
    broods = flow.inputs.broods
    last = max(
        (
            group.brood + group.first_age + int(row)
            for group in flow.inputs.available.groups
            if group.brood
            for row in np.flatnonzero(group.counts.any(axis=1))
        ),
        default=0,
    )
    if young := np.array(broods.numbers)[(broods.years[:, -1] > last) & (totals >= FEW_FISH)].tolist():
        yield warning(
            f"The recoveries end in {last}, before the last age of {years_named('brood', young)}. If the older fish "
            f"are missing, the MDL will look younger than the stock is: leave {agreeing(young, 'it', 'them')} out.",
            "source.broods",
        )


def thin_broods(flow: FishFlow) -> Iterator[Message]:
    if not flow.inputs.broods.dated:
        return
    broods, fish = np.array(flow.inputs.broods.numbers), flow.moved
    by_age = fish.columns.sum(axis=-1)
    totals = by_age.sum(axis=1)
    if late := broods[~by_age[:, :2].any(axis=1) & (totals >= FEW_FISH)].tolist():
        yield warning(
            f"{years_named('Brood', late)} {agreeing(late, 'has', 'have')} no fish at the first two ages. If the "
            "recoveries start too late for them, the MDL will look older than the stock is.",
            "source.broods",
        )
    if flow.recipe.source.kind != "hrj":
        yield from _ended_early(flow, totals)
    is_whole = flow.inputs.broods.rows_seen == ROWS
    if bare := broods[is_whole & (totals > 0) & ~fish.escapement.any(axis=1)].tolist():
        yield warning(
            f"{years_named('Brood', bare)} {agreeing(bare, 'has', 'have')} catch but no escapement, which raises every "
            f"exploitation rate. Type an escapement, or leave {agreeing(bare, 'it', 'them')} out.",
            "escapement_edits",
            zip(bare),
        )
    is_inflated = (totals < FEW_FISH) & (flow.weights > _HEAVY)
    if flow.recipe.weighting.between_broods == "largest" and is_inflated.any():
        rows = np.column_stack([broods, totals, flow.weights])[is_inflated]
        each = (f"{brood:.0f} ({total:.3g} fish, weight {weight:.0f})" for brood, total, weight in rows)
        yield warning(
            f"A few fish count as much as the largest brood in {listing(each)}. Leave such broods out, or use equal "
            "weights.",
            "weighting.between_broods",
            zip(broods[is_inflated].tolist()),
        )
