"""What every tool's workflow offers to the window, the command line and scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.running.breadcrumb import as_far_as_possible
from chinook_engine.running.caveats import inherited
from chinook_engine.running.job import Job
from chinook_engine.values.corrections import Correction
from chinook_engine.values.fields import check, setting_of
from chinook_engine.values.messages import Message, texts, warnings_first
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.views import Table, View, tables_in


class Workflow(ABC, Generic[R]):
    """A recipe being worked out. Each stage is computed when first asked for, so an early page can show its
    preview while a later step is still wrong."""

    recipe_type: type[R]
    only_alone: ClassVar[tuple[str, ...]] = ()
    """Files with fixed names, left out of a folder that several recipes share. The OUT report holds their tables."""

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

    def checks(self) -> Iterator[Message]:
        """What the user should know before relying on the result, in the order of the steps."""
        return iter(())

    def messages(self, *, partly: bool = False) -> list[Message]:
        """The checks, and what was said of the files read so far. With `partly`, an error only ends the checks."""
        own = as_far_as_possible(self.checks) if partly else list(self.checks())
        said = (*self.job.messages, *inherited(self.job.inputs))
        of_files = (replace(each, setting=setting_of(self.recipe, each.path)) for each in said)
        return warnings_first([*of_files, *own])

    def corrections(self) -> Iterator[Correction]:
        """The corrections of earlier releases that could change this recipe's result. Ask once it has run."""
        yield from filter(None, (message.correction for message in self.job.messages))
        for part in self.parts():
            yield from part.workflow.corrections()

    def summary(self) -> dict[str, str]:
        """A few figures by heading, for a project's table."""
        return {}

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
        trail = Table.of("Breadcrumb", ["Choice"], zip(self.trail()))
        messages = self.messages()
        warnings, notes = (
            Table.of(f"{word}s", [word], zip(texts(messages, word.lower()))) for word in ("Warning", "Note")
        )
        return {f"{self.name}.xlsx": xlsx_bytes([*[warnings] * bool(warnings.rows), *tables, trail, notes])}


AnyWorkflow: TypeAlias = Workflow[Any]
"""Of whichever tool a recipe names."""


class Part(NamedTuple):
    subfolder: str
    workflow: AnyWorkflow
    recipe_file: Path

    def messages(self, whole: Recipe, own: Iterable[Message]) -> list[Message]:
        """This part's messages, as those of the recipe that lists it."""
        setting = setting_of(whole, self.recipe_file)
        return [Message(each.level, f"{self.workflow.name}: {each.text}", setting) for each in own]


W = TypeVar("W", bound=AnyWorkflow)
