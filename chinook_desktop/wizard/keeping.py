"""A recipe's workflow and its record, kept from page to page until the recipe or a file changes."""

import os
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple

from chinook_engine.formats.disk import stamp
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import naming
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import paths_of
from chinook_engine.values.messages import Message
from chinook_engine.values.recipe import R


class Record(NamedTuple):
    """The breadcrumb and messages as far as they go, and the error that stops them, on whichever step it is."""

    trail: list[str]
    messages: list[Message]
    stop: InputError | None


class Worked(Generic[R]):
    def __init__(self, recipe: R, job: Job) -> None:
        self._places: dict[Path, Hashable] = {path: stamp(path) for _, path in paths_of(recipe)}
        self.workflow: Workflow[R] = workflow_for(recipe, job)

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
        versions = self._places | self.workflow.job.versions
        return not self.record.stop and all(stamp(path) == version for path, version in versions.items())


class Keeper(Generic[R]):
    """Used on the worker's thread alone."""

    def __init__(self) -> None:
        self._kept: Worked[R] | None = None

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
