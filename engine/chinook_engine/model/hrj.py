"""The results of the exploitation rate analysis (ERA) for one indicator stock."""

from dataclasses import dataclass

from chinook_engine.model.arrays import ROWS, Array

QUANTITIES = ("aeq_catch", "aeq_total", "catch", "total", "cohort")


@dataclass(frozen=True, eq=False)
class Hrj:
    """Arrays run over brood, age row and fishery. Ages that a brood has not reached hold zeros."""

    broods: Array
    first_age: int
    rows_seen: Array
    escapement: Array
    strays: Array | None
    """Canadian and US strays, where the file has them."""
    values: Array
    """The five `QUANTITIES`, on the first axis."""

    def quantity(self, name: str) -> Array:
        return self.values[QUANTITIES.index(name)]

    @property
    def fishery_count(self) -> int:
        return int(self.values.shape[-1])

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + ROWS)

    @property
    def complete(self) -> Array:
        return self.rows_seen == ROWS
