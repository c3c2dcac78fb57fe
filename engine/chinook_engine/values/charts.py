"""Plots that several tools draw."""

from collections.abc import Sequence

import numpy as np

from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.views import Chart, Series, bars

FISH = "Estimated recoveries (fish)"
_NO_FISH = 1e-5
INDEX = "Index (base period = 1)"
ROW_NAMES = [f"Row {row + 1}" for row in range(ROWS)]
"""The names of the age rows in exported columns. People are shown `age_names`."""


def age_at(row: int, first_age: int | None) -> int | str:
    """The age in a row, from 0. Where the stock is not known, a fall stock's and then a yearling stock's: "2 (3)"."""
    return first_age + row if first_age else f"{row + 2} ({row + 3})"


def age_names(*first_ages: int | None) -> list[str]:
    """For the rows of one stock, or of several side by side."""
    return [f"Age {age_at(row, _shared(first_ages))}" for row in range(ROWS)]


def pnv_labels(*first_ages: int | None) -> dict[str, str]:
    """Headings for the PNV columns. The table reader takes the one kind by age, and the other by row."""
    first = _shared(first_ages)
    return {
        f"PNV {row + 1}": f"PNV age {first + row}" if first else f"PNV {row + 1} (age {row + 2} or {row + 3})"
        for row in range(ROWS)
    }


def _shared(first_ages: Sequence[int | None]) -> int | None:
    return first_ages[0] if len(set(first_ages)) == 1 else None


def added_and_removed(changes: Array) -> tuple[float, float]:
    """For a ledger. Less than `_NO_FISH` is floating-point error, or the rounding of a file's last decimal."""
    added, removed = (float(np.maximum(sign * changes, 0).sum()) for sign in (1, -1))
    return added if added >= _NO_FISH else 0.0, removed if removed >= _NO_FISH else 0.0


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
