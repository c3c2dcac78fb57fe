"""Every choice that goes into an import of recoveries."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from chinook_engine.formats.long_table import OLDEST
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS, Assignment
from chinook_engine.values.sources import TableSource

YOUNGEST = 2
"""Fish of age 1 are left out, as the CTC's cohort program leaves them."""
MARKS = {"clipped": "Adipose-clipped", "unclipped": "Unclipped", "all": "Clipped and unclipped"}


@dataclass(frozen=True)
class Pick:
    """The codes that fit everything given here belong to the stock. A place is part of a name, or starts a code."""

    stock: str
    hatchery: str | None = None
    stock_location: str | None = None
    broods: tuple[int, ...] = year(())
    named: str | None = about(None, label="Stock in the files")
    """For a CAS stock that is part of an ERA stock with another code."""


@dataclass(frozen=True)
class CodeEdit:
    tag_code: str
    use: bool | None = None
    stock: str | None = None
    brood: int | None = year(None)


@dataclass(frozen=True)
class Codes:
    """Where the files name no stocks and nothing is picked, the one of `stocks` gets every code."""

    stocks: tuple[str, ...] = ()
    broods: tuple[int, ...] = year(())
    marks: Literal["clipped", "unclipped", "all"] = "clipped"
    picks: tuple[Pick, ...] = ()
    edits: tuple[CodeEdit, ...] = ()


@dataclass(frozen=True)
class Home:
    """Escapement at a location that starts like this is the stock's own. With no stock, it is every stock's.

    Here and in a rule, `6FCSA (only)` is that location alone, and `none` is a blank one.
    """

    location_prefix: str
    stock: str | None = None


@dataclass(frozen=True)
class Rule:
    """Sends RMIS recoveries to a fishery. Codes and months are lists such as `10-14 18`."""

    fishery_codes: str = about(names=("codes", "fishery code", "rmis fishery", "rmis codes"))
    location_prefix: str | None = about(None, names=("prefix", "location", "recovery location code", "location code"))
    months: str | None = about(None, names=("month",))
    stock: str | None = None
    target: str | None = about(None, label="ERA fishery", names=("era name", "to fishery", "target fishery"))
    basis: str | None = None

    LABELS: ClassVar = ("Rows", "Fish", "No estimate", "Place", "Gear")


@dataclass(frozen=True)
class Rules:
    """The shipped rules unless a `table` replaces them, then the `edits`. An edit may also add a rule."""

    table: TableSource | None = None
    edits: tuple[Rule, ...] = ()
    cas_edits: tuple[Assignment, ...] = ()
    fine_fisheries_confirmed: bool = False
    unmapped: Literal["stop", "drop"] = "stop"


@dataclass(frozen=True)
class Estimate:
    """Tagged fish that the downloads lack. It needs a brood or a tag code, and everything else."""

    stock: str | None = None
    brood: int | None = year(None, names=("brood year", "by"))
    age: int | None = about(None, low=YOUNGEST, high=OLDEST)
    fishery: str | None = about(None, names=FISHERY_HEADINGS)
    recoveries: float | None = amount(None, names=("estimated recoveries", "estimated number", "estimate"))
    tag_code: str | None = about(None, names=("code", "cwt code"))

    LABELS: ClassVar = ("Tagged", "Released", "Source", "Remark", "Tags with no estimate", "Fish of the other tags")


@dataclass(frozen=True)
class Estimates:
    table: TableSource | None = None
    rows: tuple[Estimate, ...] = ()
    overlap: Literal["add", "replace"] = "add"
    """What an estimate does to the downloads' fish of the same brood or tag code, age and fishery."""


@dataclass(frozen=True)
class RecoveriesRecipe:
    tool: ClassVar[str] = "recoveries"

    files: tuple[TableSource, ...] = ()
    releases: tuple[TableSource, ...] = ()
    resubmitted: Literal["stop", "later"] = "stop"
    cfiles: bool = False
    codes: Codes = Codes()
    homes: tuple[Home, ...] = ()
    rules: Rules = Rules()
    estimates: Estimates = Estimates()

    BELONGINGS: ClassVar = {
        "Releases": ("releases",),
        "Stocks and broods": ("codes.stocks", "codes.broods"),
        "Picks and ticked tag codes": ("codes.picks", "codes.edits"),
        "Homes": ("homes",),
        "Your rules": ("rules.edits", "rules.cas_edits"),
        "Estimates": ("estimates.table", "estimates.rows"),
    }

    @property
    def made_for(self) -> str:
        return self.files[0].path.name if self.files else ""
