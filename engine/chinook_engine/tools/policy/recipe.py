"""The choices behind an index and its FPA file. A `PolicyRecipe` is what the legacy program called a driver."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.hrj import Unit
from chinook_engine.values.matching import IndicatorChoice, Match
from chinook_engine.values.sources import HrjSource


@dataclass(frozen=True)
class Stratum:
    """Fisheries pooled into one stratum, by name or number."""

    name: str = about(label="Stratum")
    fisheries: tuple[str, ...] = about((), label="HRJ fisheries")
    catch_codes: tuple[int, ...] = about((), label="Numbers in the CAT file")
    mdl_fisheries: tuple[str, ...] = about((), label="MDL fisheries")


@dataclass(frozen=True)
class FisheryChoice:
    preset: Literal["seak", "nbc", "wcvi", "custom"] = "seak"
    strata: tuple[Stratum, ...] = ()
    model_fishery: int | None = about(None, low=1)

    @property
    def owner(self) -> str:
        """Editing a preset's strata makes them the user's own, but does not make it another fishery."""
        return "" if self.preset == "custom" else self.preset.upper()


@dataclass(frozen=True)
class StockAge:
    stock: str
    age: int = about(low=1, high=9)
    use: bool | None = None


@dataclass(frozen=True)
class YearChoice:
    """Overrides the yearly test of the ROM and simple average. A blank age or year means all."""

    stock: str
    age: int | None = about(None, low=1, high=9)
    year: int | None = year(None)
    use: bool = True


@dataclass(frozen=True)
class Selection:
    start: Literal["criteria", "christmas tree", "stf", "ctc 2018 seak"] = "criteria"
    stf: Path | None = None
    least_mean: float = amount(35.0)
    least_yearly: float = amount(17.5)
    yearly_test: Literal["predicted", "estimated"] = "predicted"
    overrides: tuple[StockAge, ...] = ()
    year_overrides: tuple[YearChoice, ...] = ()


@dataclass(frozen=True)
class MissingStrata:
    method: Literal["proportion", "least squares"] = "proportion"
    threshold: float = amount(4000.0)
    impute_small: bool = False
    """Also treat a stratum as missing when it has recoveries but its catch is under the threshold."""
    bootstrap: int = about(0, low=0, high=50_000)
    seed: int = about(1, low=0)


@dataclass(frozen=True)
class FpaChoice:
    stk: Path | None = None
    mdl: Path | None = None
    matches: tuple[Match, ...] = ()
    indicators: tuple[IndicatorChoice, ...] = ()
    base_years_are_one: bool = True
    projection_years: int = about(3, low=0, high=50)
    averaged_years: int = about(3, low=1, high=50)
    decimals: int | None = about(None, low=1, high=12)
    title: str | None = None
    skip: tuple[str, ...] = ()


@dataclass(frozen=True)
class PolicyRecipe:
    tool: ClassVar[str] = "policy"

    name: str = ""
    unit: Unit = "aeq_catch"
    base_years: tuple[int, ...] = year(BASE_YEARS)
    last_year: int | None = year(None)
    catch: Path | None = None
    route: Literal["none", "rom", "spfi"] = "none"
    hrj: HrjSource = HrjSource()
    fishery: FisheryChoice = FisheryChoice()
    selection: Selection = Selection()
    missing: MissingStrata = MissingStrata()
    fpa: FpaChoice = FpaChoice()

    BELONGINGS: ClassVar = {
        "Catch file": ("catch",),
        "List of stock-ages": ("selection.start", "selection.stf"),
        "Ticked stock-ages and yearly overrides": ("selection.overrides", "selection.year_overrides"),
        "Settings for missing strata": ("missing",),
        "Name of the files, and title": ("name", "fpa.title"),
    }

    @classmethod
    def starting(cls) -> "PolicyRecipe":
        """With an FPA file, by the route that needs nothing but the HRJ files."""
        return cls(route="rom")

    @property
    def owner(self) -> str:
        return self.fishery.owner
