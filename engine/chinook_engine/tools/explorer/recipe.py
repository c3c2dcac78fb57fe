"""The explorer's choices."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.fields import year
from chinook_engine.values.sources import HrjSource, TableSource

STRAYS = {"escapement": "count as escapement", "mortality": "count as terminal catch", "ignore": "are left out"}


@dataclass(frozen=True)
class ExplorerRecipe:
    tool: ClassVar[str] = "era"

    name: str = "era"
    stocks: tuple[str, ...] = ()
    side_by_side: tuple[str, ...] = ()
    strays: Literal["escapement", "mortality", "ignore"] = "escapement"
    landed_only: bool = False
    """For the mortality distribution, and so for the calendar-year rate."""
    period_starts: tuple[int, ...] = year((1979, 1985, 1996, 1999, 2009))
    base_years: tuple[int, ...] = year(BASE_YEARS)
    releases: TableSource | None = None
    hrj: HrjSource = HrjSource()
