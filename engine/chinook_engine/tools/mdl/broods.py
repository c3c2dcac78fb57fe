"""The chosen broods, and how their age rows fall in the calendar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array
from chinook_engine.values.charts import age_names
from chinook_engine.values.errors import InputError
from chinook_engine.values.years import format_years


@dataclass(frozen=True, eq=False)
class Broods:
    """MDL files being combined count as broods 1, 2, ... with no dates, fished in the base period."""

    numbers: tuple[int, ...]
    first_age: int
    rows_seen: Array
    dated: bool
    true_first_age: int | None
    """None for MDL files of an unknown stock: they do not say whether their rows are ages 2-5 or 3-6."""

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + ROWS)

    @property
    def age_names(self) -> list[str]:
        return age_names(self.true_first_age)

    @cached_property
    def years(self) -> Array:
        if not self.dated:
            return np.full((len(self.numbers), ROWS), BASE_YEARS[0])
        return np.add.outer(self.numbers, self.ages)

    @property
    def seen(self) -> Array:
        return np.arange(ROWS) < self.rows_seen[:, None]

    def position(self, brood: int, what: str) -> int:
        if brood not in self.numbers:
            raise InputError(
                f"{what} names brood {brood}, but the chosen broods are {format_years(self.numbers)}. "
                "Remove it, or choose that brood.",
                rows=[(brood,)],
            )
        return self.numbers.index(brood)
