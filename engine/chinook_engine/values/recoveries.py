"""Coded-wire-tag recoveries, from tag groups to a finished MDL."""

from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import Array, ByAge, ByAgeFishery
from chinook_engine.values.messages import Message


@dataclass(frozen=True, eq=False)
class TagGroup:
    """Estimated recoveries of one tag code or brood: a row an age, a column a fishery, escapement last."""

    code: str
    brood: int | None
    first_age: int
    counts: Array
    tagged: float = 0
    released: float = 0
    last_age_seen: int | None = None
    """Set for an incomplete brood."""
    pseudo: bool = False
    """The counts are pseudo-recoveries: estimates for a brood that had no tags."""


@dataclass(frozen=True, eq=False)
class Recoveries:
    fisheries: tuple[str, ...]
    groups: tuple[TagGroup, ...]
    messages: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Fish:
    """Landed catch and escapement, with any leading axes."""

    catch: ByAgeFishery
    escapement: ByAge

    @staticmethod
    def from_columns(counts: Array) -> "Fish":
        return Fish(counts[..., :-1], counts[..., -1])

    @property
    def columns(self) -> Array:
        return np.concatenate([self.catch, self.escapement[..., None]], axis=-1)

    @property
    def total(self) -> float:
        return float(self.catch.sum() + self.escapement.sum())


@dataclass(frozen=True, eq=False)
class Mdl:
    """A stock's base-period recoveries: four age rows, a column a fishery, escapement last."""

    stock: str
    tagged: float
    released: float
    fisheries: tuple[str, ...]
    counts: Array
    max_age: int = 5
