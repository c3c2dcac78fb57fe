"""A project: the recipes of one calibration, and the inputs that they share."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from chinook_engine.values.fields import about
from chinook_engine.values.sources import TableSource

PROJECT_FILE = "project.toml"


@dataclass(frozen=True)
class Shared:
    hrj: Path | None = about(None, label="Folder of HRJ files")
    fishery_list: TableSource | None = None
    first_map: TableSource | None = about(None, label="First fishery map")
    second_map: TableSource | None = about(None, label="Second fishery map")
    regulations: TableSource | None = None
    wg4: TableSource | None = about(None, label="WG4 table")


@dataclass(frozen=True)
class Listed:
    """A recipe file, and the folder for its results."""

    path: Path
    results: Path | None = None


@dataclass(frozen=True)
class Project:
    tool: ClassVar[str] = "project"

    name: str = ""
    shared: Shared = Shared()
    recipes: tuple[Listed, ...] = ()
