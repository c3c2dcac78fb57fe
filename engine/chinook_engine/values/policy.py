"""Harvest rate indices and fishery policy scalars."""

from dataclasses import dataclass

from chinook_engine.values.arrays import Array


@dataclass(frozen=True, eq=False)
class SpfiTable:
    years: Array
    index: Array
    strata: tuple[str, ...]
    by_stratum: Array
    details: tuple[tuple[str, str], ...] = ()
    stocks: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """From the footer: each stock's name, and its ages in the index."""


@dataclass(frozen=True, eq=False)
class Fpa:
    fishery: int
    title: str
    years: Array
    blocks: dict[int, Array]
    """Scalars by age row and year, under each stock's position in the STK. Block 0 serves stocks without one."""
    flag: int = 1
