"""What every tool's workflow offers to the window, the command line and scripts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from chinook_engine.formats.export import xlsx_bytes
from chinook_engine.formats.tables import Records
from chinook_engine.model.errors import InputError, NotChosen
from chinook_engine.model.fields import check, given, specs_of
from chinook_engine.model.sources import TableSource
from chinook_engine.model.views import Table, View
from chinook_engine.workflows.job import Job

R = TypeVar("R")
T = TypeVar("T")


class Workflow(ABC, Generic[R]):
    """A recipe being worked out. Each stage is computed when first asked for, so an early page can show its
    preview while a later step is still wrong."""

    title: ClassVar[str]
    recipe_type: ClassVar[Any]

    def __init__(self, recipe: R, job: Job | None = None) -> None:
        check(recipe)
        self.recipe = recipe
        self.job = job or Job()

    @property
    def name(self) -> str:
        """What the OUT report and the saved recipe are called."""
        recipe: Any = self.recipe
        return getattr(recipe, "name", "") or recipe.tool

    @abstractmethod
    def trail(self) -> Iterator[str]:
        """The breadcrumb: every choice, in the order it takes effect."""

    @abstractmethod
    def views(self) -> list[View]:
        """The results, as plots and tables."""

    @abstractmethod
    def files(self) -> dict[str, bytes]:
        """The result files by name, without the OUT report and recipe."""

    def notes(self) -> Iterator[str]:
        """What the user should know before relying on the result."""
        return iter(())

    def report_tables(self) -> list[Table]:
        """The tables that the OUT report prints."""
        return []

    @property
    def found_differences(self) -> bool:
        """Whether the command line should exit with status 1."""
        return any(part.workflow.found_differences for part in self.parts())

    def parts(self) -> list["Part"]:
        """Other recipes whose results are written in the same action."""
        return []

    def workbook(self) -> dict[str, bytes]:
        tables = tables_in(self.views())
        text = [Table.of("Breadcrumb", ["Choice"], zip(self.trail())), Table.of("Notes", ["Note"], zip(self.notes()))]
        return {f"{self.name}.xlsx": xlsx_bytes(tables + text)}


class Part(NamedTuple):
    subfolder: str
    workflow: Workflow[Any]
    recipe_file: Path


def tables_in(views: Iterable[View]) -> list[Table]:
    return [view for view in views if isinstance(view, Table)]


def edit_lines(what: str, before: object, edit: object, keys: Iterable[str]) -> list[str]:
    """Breadcrumb lines for a row of edits, each with the value that it replaced."""
    return [
        f"  edited: {what} {specs_of(edit)[name].label} is {value}, was {'blank' if old is None else old}"
        for name, value in given(edit, keys).items()
        for old in [getattr(before, name, None)]
    ]


def as_far_as_possible(lines: Iterable[str]) -> list[str]:
    """A breadcrumb or notes, up to the step that cannot be worked out yet."""
    found = []
    try:
        for line in lines:
            found.append(line)
    except InputError:
        pass
    return found


def chosen(value: T | None, what: str) -> T:
    if not value:
        raise NotChosen(f"Choose {what}.")
    return value


def file_name(source: TableSource | Path | None, otherwise: str = "NULL") -> str:
    """A file for the breadcrumb. NULL is the legacy programs' word for none."""
    if isinstance(source, TableSource):
        return source.path.name + (f", sheet {source.sheet}" if source.sheet else "")
    return source.name if source else otherwise


def keyed(records: Records[T], source: TableSource | None, key: Callable[[T], Hashable]) -> dict[Any, T]:
    """A table's rows by key. A key that comes twice with different values is an error."""
    rows: dict[Hashable, T] = {}
    places: dict[Hashable, str] = {}
    for row, place in records:
        name = key(row)
        if rows.setdefault(name, row) != row:
            shown = " ".join(map(str, name)) if isinstance(name, tuple) else name
            raise InputError(f"{shown} is also at {places[name]}, with other values. Keep one.", source, place)
        places.setdefault(name, place)
    return rows
