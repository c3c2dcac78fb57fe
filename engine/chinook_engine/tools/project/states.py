"""Each recipe's state, from its OUT report and the hashes of its inputs. Nothing is run."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from chinook_engine.formats.disk import file_key
from chinook_engine.formats.out_report import Record, read_report
from chinook_engine.formats.recipe import path_from, recipe_text
from chinook_engine.formats.text import exists, files_in, locate
from chinook_engine.running.chain import Link
from chinook_engine.running.job import Job
from chinook_engine.running.staleness import Change, changed_inputs, changes_since
from chinook_engine.tools.project.journal import Failure, read_journal
from chinook_engine.tools.project.opened import MDL_RESULTS, RESULTS, OpenProject
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.version import VERSION

NOT_BUILT = "has not been built"
Status = Literal["error", "missing", "out of date", "warning", "current"]


@dataclass(frozen=True, eq=False)
class State:
    file: Path
    link: Link | None
    """None if the recipe cannot be read."""
    status: Status
    why: str = ""
    setting: str = ""
    """Where in the recipe to look."""
    record: Record | None = None
    is_stock: bool = False

    @property
    def is_built(self) -> bool:
        return self.status in ("warning", "current")


def record_of(report: Path, job: Job) -> Record | None:
    try:
        return job.read(report, read_report)[0]
    except InputError:
        return None


def own_changes(link: Link, job: Job) -> list[Change]:
    """Why a recipe's results must be made again, leaving aside what is still to be made before it."""
    try:
        version = job.read(link.report, read_report)[0].version
        changes = changes_since(link.report, job, (link.file, link.recipe))
    except InputError:
        return [Change(link.file, NOT_BUILT)]
    return [*changes, *[Change(link.report, f"was made by version {version}")] * (version != VERSION)]


def orphans(project: OpenProject) -> list[Path]:
    """Reports of recipes that are no longer in the project, or now have another name. Others would read their
    results."""
    links = project.chain.links
    current, found = {file_key(str(link.report)) for link in links}, []
    for folder in filter(Path.is_dir, dict.fromkeys([*(link.folder for link in links), project.folder / MDL_RESULTS])):
        for report in files_in(folder, "OUT") if project.holds(folder) else ():
            if file_key(str(report)) not in current and (record := record_of(report, project.job)):
                origins = [path_from(entry.name, folder) for entry in record.recipe_files if not entry.was_at]
                found += [report] * bool(origins and origins[0] not in project.unreadable)
    return found


def blockers(project: OpenProject, link: Link) -> list[Path]:
    """Recipes that cannot be read, but whose results this one may read."""
    folders = {listed.path: listed.results or project.folder / RESULTS for listed in project.unread}
    return [file for file, folder in folders.items() if any(path.is_relative_to(folder) for _, path in link.reads)]


def recipe_signature(link: Link) -> str:
    return hashlib.sha256(recipe_text(link.recipe, link.folder).encode()).hexdigest()


def lacks_hrj(recipe: Recipe) -> bool:
    """Whether this is a stock whose HRJ file is not there."""
    return any(setting == "source.hrj" and not exists(path) for setting, path in paths_of(recipe))


def _error(project: OpenProject, link: Link, failure: Failure | None) -> tuple[str, str] | None:
    for setting, path in link.reads:
        if not project.chain.makers(path) and not exists(locate(path)):
            advice = "Put it back, or choose it again."
            if setting == "source.hrj" and exists(path.parent):
                advice = "If the stock has no HRJ file of its own, choose its indicator's."
            return f"The input {project.plain(path)} is missing. {advice}", setting
    if (
        failure
        and failure.recipe_sha256 == recipe_signature(link)
        and not changed_inputs(failure.inputs, project.folder, project.job)
    ):
        return failure.text, failure.setting
    return None


def states(project: OpenProject) -> list[State]:
    """In the order of building."""
    job, failures = project.job, {failure.recipe: failure for failure in read_journal(project).failures}
    left, found = orphans(project), dict[Link, State]()
    for done, link in enumerate(project.chain.order):
        job.progress(done, len(project.chain.links), f"Checking {link.name}")
        state = partial(
            State, link.file, link, record=(record := record_of(link.report, job)), is_stock=link.recipe.tool == "mdl"
        )
        if fault := project.faults.get(link):
            found[link] = state("error", fault.problem)
            continue
        waits = [needed.name for needed in project.chain.needs[link] if not found[needed].is_built]
        waits += (file.name for file in blockers(project, link))
        changes = own_changes(link, job)
        changes += (
            Change(report.with_suffix(""), "has left the project")
            for report in left
            if any(path == report.parent for _, path in link.reads)
        )
        if changes and (error := _error(project, link, None if waits else failures.get(project.spelled(link.file)))):
            found[link] = state("error", *error)
        elif changes or waits or not record:
            why = [*map(str, changes if record else ()), *[f"waits for {listing(waits, 4)}"] * bool(waits)]
            found[link] = state("out of date" if record else "missing", listing(why, 4) or "not built yet")
        elif record.warnings:
            found[link] = state("warning", " ".join(each.text for each in record.warnings), record.warnings[0].about)
        else:
            found[link] = state("current")
    stocks = {listed.path for listed in project.unread if listed.results == project.folder / MDL_RESULTS}
    return [
        *(
            State(file, None, "error", project.plain(error), is_stock=file in stocks)
            for file, error in project.unreadable.items()
        ),
        *found.values(),
    ]
