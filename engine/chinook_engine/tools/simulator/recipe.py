"""The choices behind a simulation. A blank in a row of edits keeps the default."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.values.fields import about, amount, fraction, year


@dataclass(frozen=True)
class StockEdit:
    stock: str
    use: bool | None = None
    spring: bool | None = None
    """It matures after the second period, and not the third."""
    tagged: float | None = amount(None)


@dataclass(frozen=True)
class AgeEdit:
    stock: str
    age: int = about(low=2, high=5)
    cohort: float | None = amount(None)
    maturation: float | None = fraction(None)
    rate_1: float | None = amount(None)
    rate_2: float | None = amount(None)
    rate_3: float | None = amount(None)
    rate_4: float | None = amount(None)


@dataclass(frozen=True)
class FisheryEdit:
    fishery: int = about(low=1, high=4)
    stk_fishery: int | None = about(None, low=1, label="STK fishery")
    harvest_rate: float | None = about(None, low=0.001, high=0.9)
    cut: float | None = fraction(None)
    """In scenario 2."""
    sampling_rate: float | None = about(None, low=0.001, high=1, label="Sampled")
    release_mortality: float | None = fraction(None)
    dropoff: float | None = fraction(None, label="Drop-off")
    pnv_2: float | None = fraction(None, label="PNV age 2")
    pnv_3: float | None = fraction(None, label="PNV age 3")
    pnv_4: float | None = fraction(None, label="PNV age 4")
    pnv_5: float | None = fraction(None, label="PNV age 5")


@dataclass(frozen=True)
class StepEdit:
    fishery: int = about(low=1, high=4)
    step: int = about(low=1, high=3)
    trigger: float | None = amount(None)
    multiplier: float | None = about(None, low=0.001, high=1000)


@dataclass(frozen=True)
class SeasonEdit:
    fishery: int = about(low=1, high=4)
    period: int = about(low=1, high=3)
    share_before: float | None = fraction(None)
    share_after: float | None = fraction(None)


@dataclass(frozen=True)
class Stocks:
    stk: Path | None = None
    example: bool = False
    """With no STK, fish the example's six stocks."""
    survival: tuple[float, ...] = fraction((0.6, 0.7, 0.8, 0.9))
    edits: tuple[StockEdit, ...] = ()
    ages: tuple[AgeEdit, ...] = ()


@dataclass(frozen=True)
class Fishing:
    scaled: bool = True
    """Rescale the steps to these stocks and to each fishery's harvest rate. Otherwise they stand as given."""
    change_year: int = year(1984)
    terminal_rate: float = fraction(0.3)
    edits: tuple[FisheryEdit, ...] = ()
    steps: tuple[StepEdit, ...] = ()
    seasons: tuple[SeasonEdit, ...] = ()


@dataclass(frozen=True)
class Variation:
    """Coefficients of variation."""

    recruits: float = fraction(0.3)
    distribution: float = fraction(0.1)
    maturation: float = fraction(0.1)
    terminal_rate: float = fraction(0.1)


@dataclass(frozen=True)
class Tags:
    tagged: float = amount(200_000.0)
    """Of each stock and brood, at release."""
    survival: float = fraction(0.05)
    """From release to age 2."""
    sampling_rate: float = about(0.2, low=0.001, high=1)
    """Of the ocean and terminal catch."""
    escapement_sampling_rate: float = about(0.2, low=0.001, high=1)


@dataclass(frozen=True)
class Estimates:
    base_years: tuple[int, ...] = year((1982, 1983))
    scored_years: tuple[int, ...] = year((1982, 1983, 1985, 1986, 1991, 1992))
    least_mean: float = amount(35.0)
    """Estimated recoveries of a stock-age in a fishery, over the base years."""
    missing_strata: Literal["proportion", "least squares"] = "proportion"
    least_catch: float = amount(0.0)
    """Of each stratum, in the years from which the SPFI estimates a missing one. A coast can be of any size."""


@dataclass(frozen=True)
class Design:
    scenarios: tuple[int, ...] = about((1, 2), low=1, high=2)
    histories: int = about(25, low=1, high=1000)
    samples: int = about(10, low=1, high=100)
    seed: int = amount(1)
    first_year: int = year(1979)
    last_year: int = year(1997)


@dataclass(frozen=True)
class Budget:
    """Each number tagged is tried with each sampling rate, in the first of the scenarios."""

    run: bool = True
    tagged: tuple[float, ...] = amount((50_000.0, 100_000.0, 200_000.0, 400_000.0))
    sampling_rates: tuple[float, ...] = about((0.05, 0.1, 0.2, 0.4), low=0.001, high=1)
    samples: int = about(1, low=1, high=100)


@dataclass(frozen=True)
class SimulateRecipe:
    tool: ClassVar[str] = "simulate"

    name: str = "simulation"
    stocks: Stocks = Stocks()
    fishing: Fishing = Fishing()
    variation: Variation = Variation()
    tags: Tags = Tags()
    estimates: Estimates = Estimates()
    design: Design = Design()
    budget: Budget = Budget()
