"""Every choice that goes into a calibration or a collapse."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.data.stocks import standard_code
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS, Fishery
from chinook_engine.values.matching import Match
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class Catches:
    """One base-period year's landed catch."""

    year: int = year()
    nbc_troll: float | None = amount(None, label="NBC troll")
    nbc_sport: float | None = amount(None, label="NBC sport")
    wcvi_troll: float | None = amount(None, label="WCVI troll")
    wcvi_sport: float | None = amount(None, label="WCVI sport")


@dataclass(frozen=True)
class SportAdjustment:
    apply: bool = False
    edits: tuple[Catches, ...] = ()
    except_stocks: tuple[str, ...] = ()

    def spares(self, stock: str) -> bool:
        return standard_code(stock) in map(standard_code, self.except_stocks)


@dataclass(frozen=True)
class StockRow:
    """A row of the stock table (legacy CLB file). Blanks keep their defaults."""

    code: str = about(label="Stock", names=("stock code", "model stock", "acronym"))
    name: str | None = about(None, names=("stock name",))
    base_escapement: float | None = about(None, low=1e-6, names=("base period escapement",))
    pre_base_escapement: float | None = about(
        None, low=1e-6, label="Pre-base escapement", names=("pre base period escapement",)
    )
    optimum_spawners: float | None = about(None, low=1e-6, names=("optimum", "optimum escapement"))
    fixed_a: float | None = about(None, low=1e-6, high=7)
    dam_survival: float | None = about(None, low=0.001, high=1, label="Inter-dam survival", names=("idl",))
    hatchery: bool | None = about(None, names=("hatchery flag",))
    truncate: bool | None = about(None, label="Truncate at maximum")
    counted_from_row: int | None = about(None, low=1, high=4, label="Escapement counts from row")
    nets_terminal_from_row: int | None = about(None, low=1, high=5)
    age_2_to_1: float | None = about(None, low=1e-6, label="Age 2 to 1 factor")
    indicator: str | None = about(None, names=("indicator stock",))


@dataclass(frozen=True)
class TerminalFlag:
    stock: str
    fishery: str = about(names=FISHERY_HEADINGS)
    terminal: bool | None = about(None, names=("terminal flag", "flag"))

    LABELS: ClassVar = ("Recoveries",)


@dataclass(frozen=True)
class SamplingRate:
    fishery: str = about(names=FISHERY_HEADINGS)
    rate: float | None = about(None, low=0.001, high=1, label="Sampling rate")


@dataclass(frozen=True)
class Uncertainty:
    apply: bool = False
    resamples: int = about(1000, low=20, high=20_000)
    seed: int = about(1, low=0)
    level: float = about(0.9, low=0.5, high=0.999)
    sampling_rate: float = about(0.2, low=0.001, high=1)
    table: TableSource | None = None
    edits: tuple[SamplingRate, ...] = ()


@dataclass(frozen=True)
class Parameters:
    """The shipped fishery parameters, then the tables, then the edits."""

    table: TableSource | None = None
    edits: tuple[Fishery, ...] = ()
    flag_table: TableSource | None = None
    flag_edits: tuple[TerminalFlag, ...] = ()


@dataclass(frozen=True)
class CalibrationRecipe:
    tool: ClassVar[str] = "calibration"

    name: str = "calibration"
    folder: Path | None = None
    mdl_recipes: tuple[Path, ...] = ()
    matches: tuple[Match, ...] = ()
    like: Path | None = None
    only_listed: bool = True
    """Otherwise the stocks are those with files, and the earlier STK or the stock table only orders them."""
    initial_cohorts: Literal["stk", "escapement"] = "stk"
    like_bse: Path | None = None
    stock_table: TableSource | None = None
    stock_edits: tuple[StockRow, ...] = ()
    ricker: Literal["exact", "fine search", "coarse search"] = "exact"
    sport: SportAdjustment = SportAdjustment()
    parameters: Parameters = Parameters()
    uncertainty: Uncertainty = Uncertainty()
    skip: tuple[str, ...] = ()


@dataclass(frozen=True)
class CollapseRecipe:
    tool: ClassVar[str] = "collapse"

    files: tuple[Path, ...] = ()
    collapse: bool = True
    sport: SportAdjustment = SportAdjustment()
