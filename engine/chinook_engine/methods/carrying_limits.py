"""Restate a catch-limit table for a new model (TCCHINOOK (23)-03 V3, appendix H, item 1).

Behind the table, troll catch = exp(PC) · HRI · AI, and the limit is a net allowance plus troll catch over its share.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from chinook_engine.values.arrays import Array
from chinook_engine.values.model_rows import LimitRow


def proportionality(troll_catch: Array, index: Array, harvest_rate: Array) -> float:
    return float(np.log(troll_catch / (index * harvest_rate)).mean())


@dataclass(frozen=True)
class Restatement:
    """The old index is `shift + stretch · new index`, and troll catch is multiplied by `catch`."""

    shift: float = 0.0
    stretch: float = 1.0
    catch: float = 1.0

    def new_index(self, old: float) -> float:
        return (old - self.shift) / self.stretch

    def _first_from(self, old: float) -> int:
        """In hundredths, the least new index that rounds to this old one or more."""
        return math.ceil(self.new_index(old - 0.005) * 100 - 1e-9)

    def row(self, row: LimitRow, net: float) -> LimitRow | None:
        """None if no new index falls in the row. Rows that met still meet."""

        def limit(old: float) -> float:
            return round(net + self.catch * (old - net), 2)

        if row.index is not None:
            index = round(self.new_index(row.index), 6)
            return replace(row, index=index, limit=max(limit(row.limit or 0), 0)) if index >= 0 else None
        low = max(self._first_from(row.ai_from), 0) / 100 if row.ai_from else row.ai_from
        high = None if row.ai_to is None else (self._first_from(row.ai_to + 0.01) - 1) / 100
        if high is not None and high < (low or 0):
            return None
        slope = row.slope or 0
        intercept = limit((row.intercept or 0) + slope * self.shift)
        return replace(
            row, ai_from=low, ai_to=high, intercept=intercept, slope=round(slope * self.stretch * self.catch, 2)
        )


def restatement(method: str, gain: float, old_index: Array, new_index: Array) -> Restatement:
    """`gain` is exp(new PC - old PC). The report does not say how 2b adjusts the index: here it is by least squares."""
    if method == "2b":
        stretch, shift = np.polyfit(new_index, old_index, 1).tolist()
        return Restatement(shift, stretch)
    return {"1": Restatement(catch=gain), "2a": Restatement(), "3": Restatement(stretch=gain)}[method]
