"""Every choice that goes into HRJ files, and into regulations fitted to them."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.tools.mdl.front import DamSurvival, FisheryMap
from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS
from chinook_engine.values.project import Shared
from chinook_engine.values.regulations import EraRegulation, Start
from chinook_engine.values.sources import HrjSource, TableSource

METHODS = {"brood": "B1", "calendar": "C1"}
"""How the names of each method's files end."""

LifeHistory = Literal["fall", "yearling"]


@dataclass(frozen=True)
class Tags:
    """Recoveries by tag code. They are added to those of any HRJ files."""

    tables: tuple[TableSource, ...] = ()
    cfiles: Path | None = None
    skip: tuple[str, ...] = ()
    within_brood: bool = False
    dam_survival: TableSource | None = None
    fishery_map: FisheryMap = FisheryMap()


@dataclass(frozen=True)
class StockDamSurvival(DamSurvival):
    stock: str | None = None


@dataclass(frozen=True)
class StockSetting:
    """A blank is as the stock's recoveries show, or else as the CTC has it."""

    stock: str
    life_history: LifeHistory | None = None
    last_year: int | None = year(None)
    nets_terminal_from_row: int | None = about(None, low=1, high=5)
    broods_averaged: int | None = about(None, low=1, high=50)

    LABELS: ClassVar = ("Broods", "Recoveries")


@dataclass(frozen=True)
class Length:
    """A row with no stock is for every stock, and one with no year for every year. The more exact row wins."""

    age: int = about(low=1, high=8)
    mean_length: float = amount(names=("mean", "length"))
    sd_length: float = about(low=1e-6, label="SD of length", names=("sd", "standard deviation"))
    stock: str | None = None
    year: int | None = year(None)


@dataclass(frozen=True)
class ClosedEffort:
    """Fishing in a year when no Chinook could be kept. A row with no stock or age is for all of them."""

    fishery: str = about(names=FISHERY_HEADINGS)
    year: int = year()
    effort: float = amount()
    sublegal_catchability: float = amount()
    legal_catchability: float = amount()
    stock: str | None = None
    age: int | None = about(None, low=1, high=8)
    sublegal_selectivity: float = amount(1.0)
    legal_selectivity: float = amount(1.0)
    periods: float = about(1.0, low=1e-6, label="Recapture periods")
    """The season's days, over the days until a released fish can be caught again."""
    legal_release_mortality: float | None = fraction(None)


@dataclass(frozen=True)
class EraRegulations:
    """The shipped regulations named by `start`, then the `table`, then the `edits`."""

    start: Start = about("era", label="Start from")
    table: TableSource | None = None
    edits: tuple[EraRegulation, ...] = ()
    last_year: int | None = year(None)
    """Incomplete broods are projected as far as this. Blank is the last year of the shipped regulations or table."""
    lengths: TableSource | None = None
    closed_effort: TableSource | None = None


@dataclass(frozen=True)
class Faults:
    """The legacy program's. The CTC's files cannot be matched without them."""

    missing_broods_as_zero: bool = True
    zero_last_aeq: bool = True


@dataclass(frozen=True)
class HrjRecipe:
    tool: ClassVar[str] = "hrj"

    name: str = "hrj"
    stocks: tuple[str, ...] = ()
    method: Literal["both", "brood", "calendar"] = "both"
    life_history: LifeHistory | None = None
    """Of the stocks that have no setting of their own, as is `last_year`."""
    last_year: int | None = year(None)
    releases: TableSource | None = None
    weight_by_releases: bool = True
    hrj: HrjSource = HrjSource()
    tags: Tags = Tags()
    stock_settings: tuple[StockSetting, ...] = ()
    regulations: EraRegulations = EraRegulations()
    faults: Faults = Faults()

    def takes(self, shared: Shared) -> dict[str, object]:
        """Not a project's HRJ files: they would be added to the tags, and may be this recipe's own results."""
        fishery_map = shared.first_map if self.tags.tables or self.tags.cfiles else None
        return {"hrj.folder": None, "regulations.table": shared.regulations, "tags.fishery_map.table": fishery_map}


FIT_STARTS = {
    "era": "The ERA's table, recovered from the CTC's HRJ files",
    "era-rates": "Its mortality rates, with one PNV for all years",
    "constant": "The model's constants",
}


@dataclass(frozen=True)
class RegulationsRecipe:
    tool: ClassVar[str] = "regulations"

    name: str = "regulations"
    stocks: tuple[str, ...] = ()
    start: Literal["era", "era-rates", "constant"] = about("era", label="Start from")
    table: TableSource | None = None
    """Laid over the start. It sets the release mortality and drop-off, which are not fitted."""
    first_year: int | None = year(None)
    """Earlier years keep their start."""
    last_year: int | None = year(None)
    """The last that the files' regulations covered, if that is after their last recoveries."""
    hrj: HrjSource = HrjSource()
