"""Where every fish of each year went."""

import numpy as np

from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.values.views import Table


def ledger(outcome: Outcome) -> Table:
    """The deaths are worked out apart from the run, and the survivors from next year's cohorts, so it can fail."""
    run, setup = outcome.run, outcome.setup
    ocean, age_1 = run.ocean.sum(axis=(1, 2)), run.recruits.sum(axis=1)
    start = np.divide(run.ocean, setup.survival[1:], where=setup.survival[1:] > 0, out=np.zeros(run.ocean.shape))
    at_sea = np.maximum(run.ocean - outcome.by_phase[0], 0) - run.mature
    carried = age_1 * setup.survival[0] + at_sea[..., :-1].sum(axis=(1, 2))
    carried[:-1] = start[1:].sum(axis=(1, 2))
    held = start.sum(axis=(1, 2))
    gains = {
        "At sea, ages 2-5": held,
        "Age 1": age_1,
        "Made from nothing": np.sum(outcome.from_nothing, axis=(0, 2, 3)),
    }
    losses = {
        "Natural deaths": held - ocean + age_1 * (1 - setup.survival[0]),
        "Landed": outcome.by_fishery[0].sum(axis=-1),
        "Incidental deaths": outcome.by_fishery[1:].sum(axis=(0, 2)),
        "Lost at dams": (outcome.before_dams * (1 - setup.dam_survival[..., None])).sum(axis=(1, 2)),
        "Spawners": run.spawners.sum(axis=(1, 2)),
        "Past age 5": at_sea[..., -1].sum(axis=1),
        "To next year": carried,
    }
    balance = np.round(sum(gains.values()) - sum(losses.values()), 3) + 0.0
    columns = [np.round(values, 1) + 0.0 for values in (gains | losses).values()]
    return Table.of(
        "Ledger", ["Year", *gains, *losses, "Unaccounted"], zip(setup.years, *columns, balance, strict=True)
    )
