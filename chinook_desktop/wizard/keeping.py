"""A recipe's workflow and its record, kept from page to page until the recipe or a file changes."""

import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple, Protocol, TypeVar

from chinook_engine.formats.disk import stamp
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import naming
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.staleness import Change, stale_inputs
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import paths_of
from chinook_engine.values.messages import Message
from chinook_engine.values.recipe import R

_MOST_PAGES = 24


class _Page(Protocol):
    error: InputError | None


Shown = TypeVar("Shown", bound=_Page)


class Record(NamedTuple):
    """The breadcrumb and messages as far as they go, and the error that stops them, on whichever step it is."""

    trail: list[str]
    messages: list[Message]
    stop: InputError | None


class Worked(Generic[R]):
    def __init__(self, recipe: R, job: Job) -> None:
        self._places: dict[Path, Hashable] = {path: stamp(path) for _, path in paths_of(recipe)}
        self.workflow: Workflow[R] = workflow_for(recipe, job)
        self._pages = Memory(_MOST_PAGES)
        self._is_sound = True
        self._visited: set[int] = set()

    def page(self, number: int, chosen: Hashable, work_out: Callable[[], Shown]) -> Shown:
        """Slow work waits until its own step is visited, and may then have more to say, so the record is made anew."""
        if number not in self._visited:
            self._visited.add(number)
            vars(self).pop("record", None)
        shown = self._pages.recall((number, chosen), work_out)
        self._is_sound &= not shown.error
        return shown

    @cached_property
    def record(self) -> Record:
        workflow, trail = self.workflow, []
        try:
            for line in workflow.trail():
                trail.append(line)
            messages = workflow.messages()
            for part in workflow.parts():
                with naming(part.recipe_file):
                    messages += part.messages(workflow.recipe, part.workflow.messages())
        except InputError as error:
            return Record(trail, workflow.messages(partly=True), error)
        return Record(trail, messages, None)

    def note_folders(self) -> None:
        """A file that is added to one might be read too."""
        for folder in map(Path, set(map(os.path.dirname, self.workflow.job.versions))):
            self._places.setdefault(folder, stamp(folder))

    @property
    def holds(self) -> bool:
        """An error may pass without a change to any file, as when Excel lets go of one."""
        versions = self._places | self.workflow.job.versions
        return (
            self._is_sound
            and not self.record.stop
            and all(stamp(path) == version for path, version in versions.items())
        )


class Keeper(Generic[R]):
    """Used on the worker's thread alone."""

    def __init__(self) -> None:
        self._kept: Worked[R] | None = None
        self._stale: dict[Path, list[Change]] = {}
        self._stale_as_of: tuple[int, dict[Path, str]] | None = None

    def stale_inputs(self, job: Job, visit: int) -> dict[Path, list[Change]]:
        """Their reports are many, so they are read again only for other inputs, or on another visit."""
        if (now := (visit, dict(job.inputs))) != self._stale_as_of:
            self._stale, self._stale_as_of = stale_inputs(job), now
        return self._stale

    @contextmanager
    def worked(self, recipe: R, job: Job) -> Iterator[Worked[R]]:
        """One whose work was cancelled may be half done, so it is not kept."""
        worked, self._kept = self._kept, None
        if worked and worked.workflow.recipe == recipe and worked.holds:
            worked.workflow.job.carry_on_as(job)
        else:
            worked = Worked(recipe, job)
        yield worked
        worked.note_folders()
        self._kept = worked
