"""What every tool's workflow offers to the window, the command line and scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from chinook_engine.formats.export import xlsx_bytes
from chinook_engine.running.job import Job
from chinook_engine.values.fields import check
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Table, View, tables_in


class Workflow(ABC, Generic[R]):
    """A recipe being worked out. Each stage is computed when first asked for, so an early page can show its
    preview while a later step is still wrong."""

    recipe_type: type[R]

    def __init__(self, recipe: R, job: Job | None = None) -> None:
        check(recipe)
        self.recipe = recipe
        self.job = job or Job()

    @property
    def name(self) -> str:
        """What the OUT report and the saved recipe are called."""
        return getattr(self.recipe, "name", "") or self.recipe.tool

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


AnyWorkflow: TypeAlias = Workflow[Any]
"""Of whichever tool a recipe names."""


class Part(NamedTuple):
    subfolder: str
    workflow: AnyWorkflow
    recipe_file: Path


W = TypeVar("W", bound=AnyWorkflow)
