"""Every choice that goes into pseudo-recoveries."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from chinook_engine.tools.pseudo.catalogue import FOR_ESCAPEMENT, FOR_FISHERIES, Method
from chinook_engine.values.fields import about, year
from chinook_engine.values.sources import HrjSource, TableSource


@dataclass(frozen=True)
class Untagged:
    """A brood to estimate. Its made-up tag code is the agency's prefix, the stock and the brood: 18CHI2019."""

    stock: str
    brood: int | None = year(None)
    agency: int | None = about(None, label="Agency prefix", low=0, high=99)
    tagged: float | None = about(None, label="Pseudo-release", low=1)


@dataclass(frozen=True)
class PseudoRecipe:
    tool: ClassVar[str] = "pseudo"

    name: str = "pseudo-recoveries"
    source: Literal["tables", "hrj"] = "tables"
    tables: tuple[TableSource, ...] = ()
    releases: TableSource | None = None
    stocks: tuple[str, ...] = ()
    """Those that the regressions are fitted to and the methods ranked on. With none, all of them."""
    untagged: tuple[Untagged, ...] = ()
    ages: tuple[int, ...] = about((2,), low=2, high=5)
    release_broods: int = about(5, low=1, high=50, label="Broods in the pseudo-release")
    fishery_method: Method = FOR_FISHERIES
    escapement_method: Method = FOR_ESCAPEMENT
    ratio_years: int = about(5, low=1, high=50, label="Years in a ratio")
    first_year: int = year(2000)
    """Of the regressions' training."""
    compared_from: int = year(2000)
    """The first year of the plausible ranges."""
    ranked: tuple[Method, ...] = ()
    """With none, every method."""
    test_years: tuple[int, ...] = year(())
    """With none, the four before the first estimate."""
    hrj: HrjSource = HrjSource()
