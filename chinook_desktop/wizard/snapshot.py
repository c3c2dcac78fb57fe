"""Work out everything that a page shows. This runs off the UI thread and touches no widget."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chinook_desktop.wizard.editors import Choices
from chinook_desktop.wizard.step import Step, Steps
from chinook_engine.running.breadcrumb import as_far_as_possible
from chinook_engine.running.job import Job
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.staleness import status_table
from chinook_engine.running.workflow import W, Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Table, View


@dataclass
class Snapshot:
    tables: dict[int, tuple[Table, Choices]] = field(default_factory=dict)
    views: list[View] = field(default_factory=list)
    focus_views: list[View] = field(default_factory=list)
    options: Sequence[str] = ()
    focus: str = ""
    description: object = None
    trail: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: InputError | None = None
    error_step: int = 0


def take_snapshot(
    recipe: R, steps: Steps[R, Workflow[R]], current: int, focus: str, results_folder: Path | None, job: Job
) -> Snapshot:
    workflow, step, shot = workflow_for(recipe, job), steps[current], Snapshot()
    for number, editor in enumerate(step.editors):
        try:
            if table := editor.table(workflow):
                shot.tables[number] = table, editor.choices(workflow)
        except InputError as error:
            shot.error = shot.error or error
    try:
        shot.views = list(step.preview(workflow))
        if step.focus and (options := step.focus.options(workflow)):
            shot.options, shot.focus = options, focus if focus in options else options[0]
            shot.focus_views = list(step.focus.views(workflow, shot.focus))
            shot.description = step.focus.describe(workflow, shot.focus) if step.focus.describe else None
    except InputError as error:
        shot.error = shot.error or error
    if shot.error:
        shot.error_step = next((i for i in range(current) if _fails_with(steps[i], workflow, shot.error)), current)
    shot.trail, shot.notes = as_far_as_possible(workflow.trail), list(map(str, workflow.messages(partly=True)))
    if results_folder and results_folder.is_dir() and (earlier := status_table(results_folder)).rows:
        shot.views.append(earlier)
        stale = [f"{report} is out of date: {why}." for report, status, why in earlier.rows if why]
        shot.notes = [*stale, *shot.notes]
    return shot


def _fails_with(step: Step[R, W], workflow: W, error: InputError) -> bool:
    try:
        for editor in step.editors:
            editor.table(workflow)
        step.preview(workflow)
    except InputError as other:
        return str(other) == str(error)
    return False
