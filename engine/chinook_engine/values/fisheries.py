"""Fisheries, and what their names say about them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, Literal

from chinook_engine.values.fields import about, fraction

ESCAPEMENT = "ESCAPEMENT"
DROP = "DROP"

Gear = Literal["troll", "net", "sport", "other"]
Kind = Literal["preterminal", "ocean net", "terminal", "stray"]

LEGAL_RELEASE_MORTALITY = {"troll": 0.211, "sport": 0.123, "net": 0.9, "other": 0.0}
FISHERY_HEADINGS = ("fishery", "fishery name", "name", "era name", "model fishery")
PNV_FIELDS = ("pnv_1", "pnv_2", "pnv_3", "pnv_4")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """A name with letter case, underscores and stray spaces taken out and its accents composed, for comparing."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFC", name)).strip().upper()


def is_escapement(name: str) -> bool:
    return name_key(name) in (ESCAPEMENT, "ESCAPE", "ESC")


def gear_of(name: str) -> Gear:
    gears: dict[str, Gear] = {"T": "troll", "TROLL": "troll", "S": "sport", "FS": "sport", "SPORT": "sport"}
    gears.update(dict.fromkeys(("N", "FN", "GN", "SN", "NET"), "net"))
    return gears.get(name_key(name).rpartition(" ")[2], "other")


@lru_cache(maxsize=8192)
def kind_of(name: str) -> Kind:
    """The legacy rule: T starts a terminal fishery's name and X a stray's."""
    if name_key(name).startswith("T"):
        return "terminal"
    if name_key(name).startswith("X"):
        return "stray"
    return "ocean net" if gear_of(name) == "net" else "preterminal"


@dataclass(frozen=True)
class Fishery:
    """A fishery's constant parameters. Blank fields in an edit or an imported table keep their value."""

    name: str = about(label="Fishery", names=FISHERY_HEADINGS)
    gear: Gear | None = None
    kind: Kind | None = None
    pnv_1: float | None = fraction(None, label="PNV 1")
    pnv_2: float | None = fraction(None, label="PNV 2")
    pnv_3: float | None = fraction(None, label="PNV 3")
    pnv_4: float | None = fraction(None, label="PNV 4")
    release_mortality: float | None = fraction(None)
    dropoff: float | None = fraction(None, label="Drop-off")

    LABELS: ClassVar = ("Remark",)


@dataclass(frozen=True)
class FisheryName:
    """A row of the list that names an HRJ file's fisheries."""

    name: str = about(label="Fishery", names=FISHERY_HEADINGS)
    number: int | None = about(None, low=1, names=("fishery number", "no", "era number"))
    group: str | None = about(None, names=("cyer", "fishery group"))


@dataclass(frozen=True)
class Assignment:
    """A row of a fishery map (legacy CMB file)."""

    source: str = about(
        label="From fishery",
        names=(
            "from",
            "source",
            "source fishery",
            "cfile name",
            "cfile fishery",
            "old name",
            "old fishery",
            "era name",
        ),
    )
    target: str | None = about(
        None,
        label="To fishery",
        names=("to", "target", "target fishery", "mdl name", "mdl fishery", "cmb name", "era name", "new name"),
    )

    LABELS: ClassVar = ("Recoveries", "Basis")
