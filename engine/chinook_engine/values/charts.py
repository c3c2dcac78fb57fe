"""Plots that several tools draw."""

from collections.abc import Sequence

import numpy as np

from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.views import Chart, Series, bars

FISH = "Estimated recoveries (fish)"
INDEX = "Index (base period = 1)"
ROW_NAMES = [f"Row {row + 1}" for row in range(ROWS)]
"""For files that do not say whether their rows are ages 2-5 or 3-6."""


def by_fishery(title: str, fisheries: Sequence[str], age_names: Sequence[str], catch: Array) -> Chart:
    """Stacked by age, leaving out fisheries with nothing."""
    shown = np.flatnonzero(catch.any(axis=0)).tolist()
    return bars(
        title, "", FISH, [fisheries[f] for f in shown], dict(zip(age_names, catch[:, shown], strict=True)), stacked=True
    )


def by_brood(name: str, broods: Array, values: Array) -> Series:
    """A line that breaks at absent broods instead of bridging them."""
    filled = np.full(broods[-1] - broods[0] + 1, np.nan)
    filled[broods - broods[0]] = values
    return Series(name, np.arange(broods[0], broods[-1] + 1), filled)
