"""The choices behind SACE maturation rates."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.sources import HrjSource, TableSource


@dataclass(frozen=True)
class CellChoice:
    """Replace one rate, whatever SACE gives there."""

    stock: str
    brood: int = year()
    age: int = about(low=1, high=9)
    fill: Literal["regression", "average"] | None = about(None, label="Replace by")


@dataclass(frozen=True)
class Filling:
    mean_rates: bool = True
    ratio_estimator: bool = False
    least_run: float = amount(5.0)
    """Fewer of the indicator's tags than this in a terminal run are sparse, for the ratio estimator."""
    least_cohort: float = amount(0.0)
    """A brood of the indicator smaller than this gives no rates of its own."""
    gaps: Literal["leave", "regression", "average"] = "leave"
    cells: tuple[CellChoice, ...] = ()


@dataclass(frozen=True)
class Projection:
    method: Literal["none", "ets", "arima", "mean 3", "mean 6", "mean 9"] = "ets"
    more_broods: int = about(1, low=0, high=20)
    """Beyond the last brood that has begun to return."""
    rank: bool = False
    test_broods: int = about(5, low=2, high=30)


@dataclass(frozen=True)
class EarlierRate:
    stock: str
    brood: int = year()
    age: int = about(low=1, high=9)
    maturation: float | None = fraction(None)

    LABELS: ClassVar = ("Year", "AEQ", "Source")


@dataclass(frozen=True)
class SaceRecipe:
    tool: ClassVar[str] = "sace"

    name: str = "sace"
    runs: TableSource | None = None
    earlier: TableSource | None = None
    indicators: tuple[IndicatorChoice, ...] = ()
    hrj: HrjSource = HrjSource()
    filling: Filling = Filling()
    projection: Projection = Projection()
