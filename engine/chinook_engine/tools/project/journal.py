"""What has been built since the last whole build before it. It is saved as the build goes, so that one that is stopped
loses nothing."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from chinook_engine.formats.out_report import Entry
from chinook_engine.formats.output import write_files
from chinook_engine.formats.recipe import FORMAT, from_plain, to_plain
from chinook_engine.formats.text import load
from chinook_engine.tools.project.opened import RESULTS, OpenProject
from chinook_engine.values.errors import InputError
from chinook_engine.values.views import Table

JOURNAL = "last-build.json"


@dataclass(frozen=True)
class Moved:
    """One stock's share of the change in a result file."""

    file: str
    part: str
    size: float
    """The sum of the changes, over the sum of the values."""
    where: str
    before: float | None = None
    after: float | None = None
    cause: str = ""


@dataclass(frozen=True)
class Built:
    recipe: str
    causes: tuple[str, ...] = ()
    """The edits that called for it, its own or those of recipes that it reads."""
    moved: tuple[Moved, ...] = ()


@dataclass(frozen=True)
class Failure:
    recipe: str
    recipe_sha256: str
    text: str
    setting: str = ""
    inputs: tuple[Entry, ...] = ()


@dataclass(frozen=True)
class Journal:
    format: int = FORMAT
    finished: bool = True
    built: tuple[Built, ...] = ()
    failures: tuple[Failure, ...] = ()

    def moved_table(self) -> Table:
        moved = sorted((each for built in self.built for each in built.moved), key=lambda each: -each.size)
        rows = ((m.file, m.part, float(f"{100 * m.size:.3g}"), m.where, m.before, m.after, m.cause) for m in moved)
        return Table.of(
            "What moved", ["Result", "Part", "Change (%)", "Largest change", "Before", "After", "Because"], rows
        )


def _path(project: OpenProject) -> Path:
    return project.folder / RESULTS / JOURNAL


def read_journal(project: OpenProject) -> Journal:
    """It holds nothing that a build cannot work out again, so one that is missing or damaged counts as empty."""
    try:
        return from_plain(Journal, json.loads(load(_path(project)).text), Path)
    except (InputError, ValueError, AttributeError, RecursionError):
        return Journal()


@lru_cache(maxsize=4096)
def _plain(built: Built) -> object:
    """The whole journal is written again after every recipe."""
    return to_plain(built, str)


def write_journal(project: OpenProject, journal: Journal) -> None:
    text = json.dumps(to_plain(replace(journal, built=()), str) | {"built": list(map(_plain, journal.built))})
    write_files(project.inside(_path(project).parent, "The results folder"), {JOURNAL: text.encode()}, replace=True)
