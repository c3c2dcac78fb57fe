"""Work out everything that a page shows. This runs off the UI thread and touches no widget."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from chinook_desktop.wizard.editors import Choices
from chinook_desktop.wizard.keeping import Worked
from chinook_desktop.wizard.placing import Owners, Remark, remark_of
from chinook_desktop.wizard.step import Step, Steps
from chinook_engine.running.job import Job
from chinook_engine.running.staleness import Change, status_table
from chinook_engine.running.workflow import W, Workflow
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import setting_of
from chinook_engine.values.messages import texts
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
    remarks: list[Remark] = field(default_factory=list)
    """Of every step: errors, then warnings."""
    error: InputError | None = None
    """What spoils this page, or is to be put right on it. It is the first of the `remarks`."""


def take_snapshot(
    worked: Worked[R],
    steps: Steps[R, Workflow[R]],
    owners: Owners,
    current: int,
    chosen: Sequence[str],
    results_folder: Path | None,
    stale_inputs: Callable[[Job], dict[Path, list[Change]]],
) -> Snapshot:
    """`chosen` has the stocks and fisheries that the user has pointed at, the latest first."""
    workflow, recipe, last = worked.workflow, worked.workflow.recipe, len(steps) - 1
    page = worked.page(current, tuple(chosen), lambda: _page(steps[current], workflow, chosen))
    shot = replace(page, views=list(page.views), remarks=[])

    def place(error: InputError, otherwise: int) -> Remark:
        return owners.place(error, recipe, current) or remark_of(
            error, next((i for i in range(otherwise) if _fails_with(steps[i], workflow, error)), otherwise)
        )

    shot.trail, messages, stop = worked.record
    if shot.error:
        shot.remarks.append(place(shot.error, current))
    if stop and str(stop) != str(shot.error):
        shot.remarks.append(owners.place(stop, recipe, current) or remark_of(stop, last))
        if current in (shot.remarks[-1].step, last):
            shot.error = shot.error or stop
    for each in messages:
        if each.is_warning:
            step = owners.step_of(each.setting, 0 if current == last else current)
            shot.remarks.append(Remark(last if step is None else step, "warning", each.text, each.setting, each.rows))
    shot.notes = texts(messages, "note")
    for path, changes in stale_inputs(workflow.job).items():
        text = f"{path.name} is out of date, because {listing(changes, 3)}. Write or rebuild it first."
        step = owners.step_of(setting := setting_of(recipe, path))
        shot.remarks.append(Remark(last if step is None else step, "warning", text, setting))
    if results_folder and results_folder.is_dir() and (earlier := status_table(results_folder)).rows:
        shot.views.append(earlier)
        stale = (f"{report} is out of date: {why}." for report, _, why in earlier.rows if why)
        shot.remarks += (Remark(last, "warning", text) for text in stale)
    return shot


def _page(step: Step[R, W], workflow: W, chosen: Sequence[str]) -> Snapshot:
    shot = Snapshot()
    for number, editor in enumerate(step.editors):
        try:
            if table := editor.table(workflow):
                shot.tables[number] = table, {}
                with contextlib.suppress(InputError):
                    labels = editor.labels(workflow)
                    shot.tables[number] = table.labelled(labels) if labels else table, editor.choices(workflow)
        except InputError as error:
            shot.error = shot.error or error
    try:
        shot.views = list(step.preview(workflow))
        if step.focus and (options := step.focus.options(workflow)):
            shot.options, shot.focus = options, next((name for name in chosen if name in options), options[0])
            shot.focus_views = list(step.focus.views(workflow, shot.focus))
            shot.description = step.focus.describe(workflow, shot.focus) if step.focus.describe else None
    except InputError as error:
        shot.error = shot.error or error
    return shot


def _fails_with(step: Step[R, W], workflow: W, error: InputError) -> bool:
    """For an error that names no setting, which goes on the first step that it spoils."""
    return str(_page(step, workflow, ()).error) == str(error)
