"""Every choice that goes into an MDL file."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.project import Shared
from chinook_engine.values.regulations import Regulations
from chinook_engine.values.sources import Subject, TableSource


@dataclass(frozen=True)
class Source:
    """Where the recoveries come from. With no `broods`, `tag_codes` or `cds`, all of them are used."""

    kind: Literal["cfiles", "hrj", "table", "mdl"] = "cfiles"
    folder: Path | None = None
    hrj: Path | None = None
    fishery_list: TableSource | None = None
    table: TableSource | None = None
    mdl_files: tuple[Path, ...] = ()
    cds: Path | None = None
    broods: tuple[int, ...] | None = year(None)
    tag_codes: tuple[str, ...] | None = None
    life_history: Literal["fall", "yearling"] | None = None
    first_age: int | None = about(None, low=1, high=3, label="Start age in the C-files")
    allow_incomplete: bool = False
    mean_maturation: tuple[float, ...] = about((), low=1e-6, high=1)
    skip: tuple[str, ...] = ()


@dataclass(frozen=True)
class FisheryMap:
    """The shipped map unless a `table` replaces it, then the `edits`."""

    table: TableSource | None = None
    edits: tuple[Assignment, ...] = ()


@dataclass(frozen=True)
class DamSurvival:
    year: int = year(names=("calendar year", "return year", "run year"))
    survival: float | None = about(
        None, low=0.001, high=1, names=("adult survival", "adults", "idl", "dam survival", "conversion rate")
    )
    jack_survival: float | None = about(None, low=0.001, high=1, names=("jacks", "jack idl"))


@dataclass(frozen=True)
class DamLoss:
    apply: bool = False
    table: TableSource | None = None
    edits: tuple[DamSurvival, ...] = ()


@dataclass(frozen=True)
class EscapementEdit:
    """One of the three values is given."""

    brood: int
    age: int
    escapement: float | None = amount(None, label="New escapement")
    exploitation_rate: float | None = about(None, low=1e-6, high=1)
    maturation_rate: float | None = about(None, low=0, high=0.999999)


@dataclass(frozen=True)
class SamplingRatio:
    """The base period's sampling rate over that of the recovery years."""

    fishery: str
    ratio: float = about(1.0, low=1e-6, label="Sampling ratio")


@dataclass(frozen=True)
class OutOfBase:
    broods: tuple[int, ...] = year(())
    wg4: TableSource | None = None
    edits: tuple[IndexRow, ...] = ()
    sampling: tuple[SamplingRatio, ...] = ()
    remedy: Literal["stop", "instantaneous", "cap"] = "stop"
    cap: float = about(0.95, low=0.01, high=1)


@dataclass(frozen=True)
class Move:
    fishery: str
    selected: bool = False
    fraction: float = fraction(1.0)
    move_mortality: bool = about(True, label="Move mortality too")


@dataclass(frozen=True)
class BroodWeight:
    brood: int
    weight: float | None = amount(None, label="Typed weight")


@dataclass(frozen=True)
class Weighting:
    within_brood: bool = False
    between_broods: Literal["largest", "equal", "typed"] = "largest"
    exclude_escapement: bool = False
    weights: tuple[BroodWeight, ...] = ()


@dataclass(frozen=True)
class MdlRecipe:
    tool: ClassVar[str] = "mdl"

    stock: str = ""
    model_stock: str | None = None
    """The code on the MDL file, where it is not the tagged stock's."""
    strays: Literal["escapement", "drop", "keep"] = "escapement"
    layout: Literal["decimal", "integer", "both"] = "decimal"
    tagged: float | None = amount(None)
    released: float | None = amount(None)
    source: Source = Source()
    first_map: FisheryMap = FisheryMap()
    dam_loss: DamLoss = DamLoss()
    escapement_edits: tuple[EscapementEdit, ...] = ()
    regulations: Regulations = Regulations()
    out_of_base: OutOfBase = OutOfBase()
    moves: tuple[Move, ...] = ()
    weighting: Weighting = Weighting()
    second_map: FisheryMap = FisheryMap()

    BELONGINGS: ClassVar = {
        "Broods and tag codes": ("source.broods", "source.tag_codes", "source.cds", "source.skip"),
        "Life history and incomplete broods": (
            "source.life_history",
            "source.first_age",
            "source.allow_incomplete",
            "source.mean_maturation",
        ),
        "Edits to the fishery maps, and strays": ("first_map.edits", "second_map.edits", "strays"),
        "Inter-dam loss": ("dam_loss",),
        "Escapement edits": ("escapement_edits",),
        "Edited regulations, and lengths": (
            "regulations.edits",
            "regulations.nets_terminal_from_row",
            "regulations.mean_length",
            "regulations.sd_length",
        ),
        "Out-of-base adjustment": ("out_of_base",),
        "Moves to escapement": ("moves",),
        "Weights": ("weighting",),
        "Model stock code": ("model_stock",),
        "Numbers tagged and released": ("tagged", "released"),
    }

    @classmethod
    def starting(cls) -> "MdlRecipe":
        return cls(regulations=Regulations(start="era"))

    def takes(self, shared: Shared) -> dict[str, object]:
        """A project's shared inputs, where they apply."""
        kind = self.source.kind
        values: dict[str, object] = {"out_of_base.wg4": shared.wg4} if self.out_of_base.broods else {}
        if kind == "hrj" and shared.hrj and self.owner:
            values["source.hrj"] = shared.hrj / f"{self.owner}B1.HRJ"
        if kind == "hrj" and (self.source.hrj is None or self.source.hrj.parent == shared.hrj):
            values["source.fishery_list"] = shared.fishery_list
        if kind in ("cfiles", "table"):
            values["first_map.table"] = shared.first_map
        if kind != "mdl":
            values |= {"second_map.table": shared.second_map, "regulations.table": shared.regulations}
        return values

    @property
    def owner(self) -> str:
        return self.stock.strip().upper()

    @property
    def subject(self) -> Subject:
        return Subject((self.stock, self.model_stock or ""))
