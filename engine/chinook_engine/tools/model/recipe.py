"""Every choice in a run of the Chinook Model. An input is its legacy file, then its table, then its edits."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.values import model_rows as rows
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class ModelRules:
    """Where the model of 1995 and today's differ."""

    shakers: Literal["current", "1995"] = "current"
    incidental: Literal["current", "1995"] = "current"
    first_cohorts: Literal["fitted", "fixed"] = "fitted"


RULES_OF_1995 = ModelRules("1995", "1995", "fixed")


@dataclass(frozen=True)
class Stocks:
    table: TableSource | None = None
    edits: tuple[rows.ModelStock, ...] = ()


@dataclass(frozen=True)
class Fisheries:
    table: TableSource | None = None
    edits: tuple[rows.ModelFishery, ...] = ()


@dataclass(frozen=True)
class BaseRates:
    table: TableSource | None = None
    edits: tuple[rows.BaseRate, ...] = ()


@dataclass(frozen=True)
class Maturation:
    file: Path | None = None
    """MAT, or an MSC file that names one."""
    table: TableSource | None = None
    edits: tuple[rows.MaturationRate, ...] = ()
    recent_years: int = about(0, low=0, high=300)
    """Years after a stock's last rate take the mean of this many. With 0 they take the STK's."""


@dataclass(frozen=True)
class Dams:
    file: Path | None = None
    table: TableSource | None = None
    edits: tuple[rows.DamYear, ...] = ()


@dataclass(frozen=True)
class HatcherySurplus:
    """A hatchery stock whose spare spawners use a natural stock's river."""

    hatchery: str = "GSH"
    river: str = "GST"
    most: float = amount(5000.0)


@dataclass(frozen=True)
class Enhancement:
    file: Path | None = None
    count: int | None = about(None, low=1)
    """Only the file's first stocks count, as in an OPT file."""
    table: TableSource | None = None
    edits: tuple[rows.EnhancedBrood, ...] = ()
    density_dependence: bool = True
    surplus: HatcherySurplus = HatcherySurplus()


@dataclass(frozen=True)
class Policy:
    file: Path | None = None
    fpa: tuple[Path, ...] = ()
    table: TableSource | None = None
    edits: tuple[rows.PolicyScalar, ...] = ()


@dataclass(frozen=True)
class TerminalCatch:
    table: TableSource | None = None
    edits: tuple[rows.ObservedCatch, ...] = ()


@dataclass(frozen=True)
class SizeLimits:
    files: tuple[Path, ...] = ()
    table: TableSource | None = None
    edits: tuple[rows.SizeLimit, ...] = ()


@dataclass(frozen=True)
class Incidental:
    table: TableSource | None = None
    edits: tuple[rows.IncidentalRate, ...] = ()


@dataclass(frozen=True)
class Cnr:
    file: Path | None = None
    count: int | None = about(None, low=1)
    table: TableSource | None = None
    edits: tuple[rows.NonRetentionYear, ...] = ()


@dataclass(frozen=True)
class CatchCeilings:
    file: Path | None = None
    table: TableSource | None = None
    edits: tuple[rows.Ceiling, ...] = ()


@dataclass(frozen=True)
class Evs:
    """Those of a projection, or those that a calibration starts from."""

    file: Path | None = None
    count: int | None = about(None, low=1)
    table: TableSource | None = None
    edits: tuple[rows.Ev, ...] = ()


@dataclass(frozen=True)
class Runs:
    file: Path | None = None
    table: TableSource | None = None
    edits: tuple[rows.ObservedRun, ...] = ()
    kind_table: TableSource | None = None
    kind_edits: tuple[rows.RunKind, ...] = ()
    skip_others: bool = False
    """Leave out the FCS file's stocks that the BSE file lacks."""


@dataclass(frozen=True)
class Calibrating:
    apply: bool = True
    """If there are runs to fit."""
    flat_start: bool = False
    tolerance: float = about(0.05, low=1e-12, high=1)
    damping: float = about(0.5, low=0.01, high=1)
    most_iterations: int = about(500, low=1, high=100_000)
    accept_unsettled: bool = False
    recent_broods: int = about(12, low=0, high=300)
    tune_maturation: bool = False
    two_stages: bool = True
    last_catch_year: int | None = year(None)
    averaged_years: int = about(3, low=1, high=300)
    averages: tuple[rows.AveragedYears, ...] = ()


@dataclass(frozen=True)
class Indices:
    """The troll fishery behind each index, where its name is not the usual one."""

    seak: str = about("", label="SEAK")
    nbc: str = about("", label="NBC")
    wcvi: str = about("", label="WCVI")
    others: tuple[str, ...] = ()


Agreement = Literal["by year", "1999", "2009", "none"]


@dataclass(frozen=True)
class Limits:
    agreement: Agreement = "by year"
    """Which shipped rows serve where the user's own do not. A named agreement serves any year and model."""
    table: TableSource | None = None
    edits: tuple[rows.LimitRow, ...] = ()


@dataclass(frozen=True)
class WhatIf:
    """Changes for a second run, which is shown beside the first."""

    runs: tuple[rows.ObservedRun, ...] = ()
    ceilings: tuple[rows.Ceiling, ...] = ()
    size_limits: tuple[rows.SizeLimit, ...] = ()
    mdl_recipes: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Resampling:
    apply: bool = False
    resamples: int = about(200, low=20, high=5000)
    seed: int = about(1, low=0)
    level: float = about(0.9, low=0.5, high=0.999)


StockReport = Literal["none", "total mortality", "catch", "incidental mortality"]


@dataclass(frozen=True)
class Reports:
    youngest_age: int = about(3, low=2, high=5)
    rates: Literal["total mortality", "cohort"] = "total mortality"
    by_stock: StockReport = "none"
    in_adults: bool = False
    stocks: tuple[str, ...] = ()
    input_tables: bool = False


@dataclass(frozen=True)
class ModelRecipe:
    tool: ClassVar[str] = "model"

    name: str = "model"
    title: str = ""
    bse: Path | None = None
    stk: Path | None = None
    base_calibration: Path | None = None
    """The recipe that made the STK. Without it, the OUT report beside the STK is used."""
    last_year: int | None = year(None)
    rules: ModelRules = ModelRules()
    stocks: Stocks = Stocks()
    fisheries: Fisheries = Fisheries()
    base_rates: BaseRates = BaseRates()
    maturation: Maturation = Maturation()
    dams: Dams = Dams()
    enhancement: Enhancement = Enhancement()
    policy: Policy = Policy()
    terminal_catch: TerminalCatch = TerminalCatch()
    size_limits: SizeLimits = SizeLimits()
    incidental: Incidental = Incidental()
    non_retention: Cnr = Cnr()
    ceilings: CatchCeilings = CatchCeilings()
    evs: Evs = Evs()
    runs: Runs = Runs()
    calibration: Calibrating = Calibrating()
    indices: Indices = Indices()
    limits: Limits = Limits()
    what_if: WhatIf = WhatIf()
    uncertainty: Resampling = Resampling()
    reports: Reports = Reports()
