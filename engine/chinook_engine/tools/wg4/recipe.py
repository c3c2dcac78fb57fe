"""The choices behind a WG4 table."""

from dataclasses import dataclass
from typing import ClassVar

from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS
from chinook_engine.values.hrj import Unit
from chinook_engine.values.project import Shared
from chinook_engine.values.regulations import Start
from chinook_engine.values.sources import HrjSource, TableSource


@dataclass(frozen=True)
class FisheryCatch:
    fishery: str = about(names=(*FISHERY_HEADINGS, "fishery number"))
    year: int = year()
    catch: float = amount(names=("landed catch",))


@dataclass(frozen=True)
class Wg4Recipe:
    tool: ClassVar[str] = "wg4"

    name: str = "wg4"
    stocks: tuple[str, ...] = ()
    unit: Unit = "catch"
    base_years: tuple[int, ...] = year(BASE_YEARS)
    last_year: int | None = year(None)
    least_mean: float = amount(35.0)
    """Of a stock-age over all fisheries, and of a fishery in the base period and in all years."""
    catches: TableSource | None = None
    assume_one: bool = False
    hrj: HrjSource = HrjSource()
    regulations: TableSource | None = None
    """For PNV by year. It should be the MDL Builder's table, which adjusts for the same size limits."""
    start: Start = about("constant", label="Start from")
    """The shipped regulations under that table. It should be the MDL Builder's too."""

    @classmethod
    def starting(cls) -> "Wg4Recipe":
        return cls(start="era")

    def takes(self, shared: Shared) -> dict[str, object]:
        return {"regulations": shared.regulations}
