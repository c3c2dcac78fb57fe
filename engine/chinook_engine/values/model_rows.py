"""The Chinook Model's inputs as rows. Legacy files, tables and edits all come to these.

A stock or fishery is its name, or its number in the BSE file. A blank keeps the value that it had.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS

ALL = "ALL"
"""In place of a stock: every stock. Not for a catch or a run, where it would read as their sum."""
BY_AGE = ("age_2", "age_3", "age_4", "age_5")


def _stock(**facts: Any) -> Any:
    return about(names=("stock code", "model stock", "code", "stock number"), **facts)


def _fishery() -> Any:
    return about(names=(*FISHERY_HEADINGS, "fishery number"))


def _year(**facts: Any) -> Any:
    return year(names=("calendar year", "first year", "from year", "return year"), **facts)


def _through() -> Any:
    """The row holds for every year up to this one."""
    return year(None, names=("last year", "to year"))


def _pnv(age: int) -> Any:
    return fraction(None, label=f"Age {age}", names=(f"pnv age {age}", f"pnv at age {age}"))


@dataclass(frozen=True)
class ModelStock:
    """What the BSE and STK files say of a stock."""

    stock: str = _stock()
    hatchery: bool | None = None
    ricker_a: float | None = about(None, low=1e-6, high=20)
    optimum: float | None = about(None, low=1e-6, label="Optimum spawners")
    past_optimum: bool | None = about(None, label="Spawners count past the optimum")
    dam_survival: float | None = about(None, low=0, high=10)
    age_2_to_1: float | None = amount(None, label="Age 2 to 1 factor")
    cohort_2: float | None = amount(None, label="Cohort, age 2")
    cohort_3: float | None = amount(None, label="Cohort, age 3")
    cohort_4: float | None = amount(None, label="Cohort, age 4")
    cohort_5: float | None = amount(None, label="Cohort, age 5")
    maturation_2: float | None = fraction(None, label="Maturation, age 2")
    maturation_3: float | None = fraction(None, label="Maturation, age 3")
    maturation_4: float | None = fraction(None, label="Maturation, age 4")


@dataclass(frozen=True)
class ModelFishery:
    """What the BSE file says of a fishery."""

    fishery: str = _fishery()
    ocean_net: bool | None = None
    age_2: float | None = fraction(None, label="Base PNV, age 2")
    age_3: float | None = fraction(None, label="Base PNV, age 3")
    age_4: float | None = fraction(None, label="Base PNV, age 4")
    age_5: float | None = fraction(None, label="Base PNV, age 5")


@dataclass(frozen=True)
class BaseRate:
    stock: str = _stock()
    fishery: str = _fishery()
    terminal: bool | None = None
    age_2: float | None = amount(None)
    age_3: float | None = amount(None)
    age_4: float | None = amount(None)
    age_5: float | None = amount(None)


@dataclass(frozen=True)
class MaturationRate:
    """The rate in a calendar year, as SACE exports it."""

    stock: str = _stock()
    year: int = _year()
    age: int = about(low=2, high=6)
    maturation: float | None = fraction(None, names=("maturation rate",))
    aeq: float | None = about(None, low=0, high=1.001, label="AEQ")
    through: int | None = _through()

    LABELS: ClassVar = ("Brood", "Source")


@dataclass(frozen=True)
class PolicyScalar:
    fishery: str = _fishery()
    stock: str = _stock(default=ALL)
    year: int | None = _year(default=None)
    age_2: float | None = amount(None)
    age_3: float | None = amount(None)
    age_4: float | None = amount(None)
    age_5: float | None = amount(None)
    through: int | None = _through()


@dataclass(frozen=True)
class ObservedCatch:
    """A stock's catch in a terminal fishery."""

    fishery: str = _fishery()
    stock: str | None = _stock(default=None)
    year: int | None = _year(default=None)
    catch: float | None = amount(None, label="Observed catch", names=("observed",))

    LABELS: ClassVar = ("Modelled catch",)


@dataclass(frozen=True)
class SizeLimit:
    """The share of each age that is too small to keep (PNV)."""

    fishery: str = _fishery()
    year: int = _year()
    age_2: float | None = _pnv(2)
    age_3: float | None = _pnv(3)
    age_4: float | None = _pnv(4)
    age_5: float | None = _pnv(5)
    through: int | None = _through()


@dataclass(frozen=True)
class IncidentalRate:
    fishery: str = _fishery()
    year: int = _year()
    sublegal: float | None = fraction(None, label="Sublegal release mortality")
    legal: float | None = fraction(None, label="Legal release mortality")
    dropoff: float | None = fraction(None, label="Drop-off")
    through: int | None = _through()


@dataclass(frozen=True)
class NonRetentionYear:
    """`season` uses the two seasons, in days or effort. `encounters` uses the last three numbers."""

    fishery: str = _fishery()
    year: int = _year()
    method: Literal["none", "rt", "season", "encounters"] | None = None
    legal_selectivity: float | None = amount(None)
    sublegal_selectivity: float | None = amount(None)
    retention: float | None = amount(None, label="Retention season")
    non_retention: float | None = amount(None, label="Non-retention season")
    legal: float | None = amount(None, label="Legal encounters")
    sublegal: float | None = amount(None, label="Sublegal encounters")
    catch: float | None = amount(None, label="Reported catch")
    through: int | None = _through()


@dataclass(frozen=True)
class Ceiling:
    """A `base` catch sets the scale. A `forced` ceiling is met exactly; an `unforced` one only caps the catch."""

    fishery: str = _fishery()
    year: int = _year()
    catch: float | None = amount(None, names=("ceiling", "observed catch", "obs catch nom"))
    kind: Literal["base", "forced", "unforced", "none"] | None = None
    through: int | None = _through()


@dataclass(frozen=True)
class DamYear:
    stock: str = _stock()
    year: int = _year()
    survival: float | None = about(None, low=0, high=10, label="Dam survival", names=("idl",))
    through: int | None = _through()


@dataclass(frozen=True)
class EnhancedBrood:
    stock: str = _stock()
    brood: int = year(names=("brood year",))
    smolts: float | None = about(None, label="Change in smolts")
    productivity: float | None = about(None, low=0, high=20)
    smolt_survival: float | None = fraction(None)
    broodstock_share: float | None = fraction(None, label="Largest broodstock share")
    through: int | None = _through()


@dataclass(frozen=True)
class Ev:
    """A brood before the first year has a scalar on its first cohort instead."""

    stock: str = _stock()
    brood: int = year(names=("brood year",))
    ev: float | None = about(None, low=0, high=1e6, label="EV")
    through: int | None = _through()


@dataclass(frozen=True)
class ObservedRun:
    """An observation or a forecast. 0 is none. With a total, the ages that are blank share the rest of it."""

    stock: str = _stock()
    year: int = _year()
    age_2: float | None = amount(None)
    age_3: float | None = amount(None)
    age_4: float | None = amount(None)
    age_5: float | None = amount(None)
    total: float | None = amount(None)


Tuning = Literal["none", "age 3", "age 4", "both"]


@dataclass(frozen=True)
class RunKind:
    """What a stock's runs count."""

    stock: str = _stock()
    measure: Literal["terminal run", "escapement"] | None = None
    first_age: int | None = about(None, low=2, high=5)
    least_ages: int | None = about(None, low=0, high=4, label="Least ages in a brood")
    counted_with: str | None = None
    tune: Tuning | None = about(None, label="Tune maturation")


@dataclass(frozen=True)
class AveragedYears:
    """The years whose fishing the second stage carries forward."""

    fishery: str = _fishery()
    first_year: int | None = year(None)
    last_year: int | None = year(None)
    keep: bool | None = about(None, label="Keep its FP")


@dataclass(frozen=True)
class LimitRow:
    """A line over a range of the index, or else one index with its limit. Blank years are every year."""

    fishery: Literal["SEAK", "NBC", "WCVI"]
    first_year: int | None = year(None)
    last_year: int | None = year(None)
    ai_from: float | None = amount(None, label="Index from")
    ai_to: float | None = amount(None, label="Index to")
    intercept: float | None = None
    slope: float | None = None
    index: float | None = amount(None, names=("ai", "abundance index"))
    limit: float | None = amount(None, names=("catch limit", "catch"))

    LABELS: ClassVar = ("Agreement", "Published pairs")
