"""The choices behind an assessment, and the rows of its tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.sources import HrjSource, TableSource


@dataclass(frozen=True)
class IndexYear:
    """As in the model's `abundance-index.csv`."""

    year: int = year()
    seak: float | None = amount(None, label="SEAK")
    nbc: float | None = amount(None, label="NBC")
    wcvi: float | None = amount(None, label="WCVI")


@dataclass(frozen=True)
class PastIndex:
    fishery: Literal["SEAK", "NBC", "WCVI"]
    year: int = year()
    preseason: float = amount()
    postseason: float = amount()


@dataclass(frozen=True)
class GeneticShare:
    fishery: str
    year: int = year()
    group: str = about(names=("stock group", "reporting group"))
    share: float = fraction(names=("proportion",))


@dataclass(frozen=True)
class StockGroup:
    group: str = about(names=("stock group", "reporting group"))
    stock: str | None = None
    acronym: str | None = about(None, names=("stock acro",))
    """The code, in the CTC's stock map. Its `stock` is a number."""

    LABELS: ClassVar = ("Stock name", "Stock group order")


@dataclass(frozen=True)
class BroodSurvival:
    stock: str
    brood: int = year(names=("brood year",))
    survival: float | None = amount(None, names=("survival index",))


@dataclass(frozen=True)
class HarvestYear:
    fishery: Literal["SEAK", "NBC", "WCVI"]
    year: int = year()
    troll_catch: float = about(low=1)
    old_hri: float = about(low=1e-6, label="Old HRI")
    new_hri: float = about(low=1e-6, label="New HRI")


SCORES = {"improved": 2, "maintained": 1, "eroded": 0}


@dataclass(frozen=True)
class Verdict:
    item: int = about(low=1, high=8)
    verdict: Literal["improved", "maintained", "eroded"] | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Side:
    file: Path | None = None
    """A model recipe, OUT report or OPT file; or a CCC file, or a folder with one calibration's."""
    bse: Path | None = None
    """Names the stocks and fisheries of CCC output."""
    indices: TableSource | None = None
    retrospective: TableSource | None = None
    """Past indices, for a calibration that is not calibrated again here."""
    evo: Path | None = None


@dataclass(frozen=True)
class References:
    catch: TableSource | None = None
    runs: Path | None = None
    genetics: TableSource | None = None
    groups: TableSource | None = None
    survival: TableSource | None = None
    sace: Path | None = None


@dataclass(frozen=True)
class Scoring:
    least_years: int = about(10, low=1, high=300)
    recent_from: int = year(1999)


@dataclass(frozen=True)
class Retrospective:
    years: int = about(10, low=0, high=100)
    last_year: int | None = year(None)


@dataclass(frozen=True)
class Ranking:
    apply: bool = False
    time_series: bool = True
    """Exponential smoothing and ARIMA, as well as the means."""
    recent_broods: tuple[int, ...] = about((), low=0, high=300)
    """The numbers of EVs to average. With none, the new model's own."""


@dataclass(frozen=True)
class CarryOver:
    method: Literal["none", "1", "2a", "2b", "3"] = "none"
    table: TableSource | None = None
    agreement: Literal["1999", "2009"] = "2009"
    harvest: TableSource | None = None
    first_year: int = year(1985)
    last_year: int = year(1997)
    seak_net: float | None = amount(None)
    """With none, that of the shipped rows' agreement, or the 2009 one's for your own table."""


@dataclass(frozen=True)
class AssessRecipe:
    tool: ClassVar[str] = "assess"

    name: str = "assessment"
    indicators: tuple[IndicatorChoice, ...] = ()
    verdicts: tuple[Verdict, ...] = ()
    old: Side = Side()
    new: Side = Side()
    hrj: HrjSource = HrjSource()
    references: References = References()
    scoring: Scoring = Scoring()
    retrospective: Retrospective = Retrospective()
    ranking: Ranking = Ranking()
    limits: CarryOver = CarryOver()

    BELONGINGS: ClassVar = {"Verdicts and reasons": ("verdicts",)}

    @property
    def made_for(self) -> str:
        old, new = self.old.file, self.new.file
        return f"{new.parent.name}/{new.name} against {old.parent.name}/{old.name}" if old and new else ""
