"""Open and save recipes, whether on their own or inside an OUT report."""

import contextlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from chinook_engine.formats.out_report import Entry, is_report, read_report
from chinook_engine.formats.output import write_files
from chinook_engine.formats.recipe import Saved, parse_recipe, path_from, recipe_text
from chinook_engine.formats.text import Document, exists, is_file, load, locate
from chinook_engine.running.job import Job
from chinook_engine.running.registry import recipe_type, workflow_for
from chinook_engine.running.sharing import with_shared, without_shared
from chinook_engine.running.workflow import AnyWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.project import Project, Shared
from chinook_engine.values.recipe import Recipe

RESULTS_COPY = ".recipe.toml"
"""How the name ends of the recipe that is written with its results, and describes them."""


def is_results_copy(path: Path) -> bool:
    return path.name.lower().endswith(RESULTS_COPY)


def find_entry(entry: Entry, folder: Path) -> Path:
    """Where a report's input is now: in its place relative to the report, or else where it was."""
    nearby = locate(path_from(entry.name, folder))
    if exists(nearby) or not entry.was_at:
        return nearby
    original = locate(path_from(entry.was_at, folder))
    return original if exists(original) else nearby


def _only_projects(tool: str) -> type[Recipe]:
    if tool != Project.tool:
        raise InputError("This is a recipe, not a project. Run it with 'chinook run', or open it in the window.")
    return Project


def _only_tools(tool: str) -> type[Recipe]:
    if tool == Project.tool:
        raise InputError("This is a project, not a recipe. Use 'chinook build', or open it in the window.")
    return recipe_type(tool)


def is_project(document: Document) -> bool:
    return not document.is_workbook and bool(
        re.search(r"""^tool *= *["']project["']""", document.text[:5000], re.MULTILINE)
    )


def read_project(document: Document) -> Project:
    return cast(Project, parse_recipe(document.text, document.path, _only_projects).recipe)


def read_saved(document: Document) -> Saved:
    if not is_report(document):
        return parse_recipe(document.text, document.path, _only_tools)
    record, text = read_report(document)
    places = {entry.name: entry for entry in record.places}
    return parse_recipe(
        text, document.path, _only_tools, lambda name: find_entry(places.get(name, Entry(name)), document.path.parent)
    )


def _whole(saved: Saved, file: Path, job: Job) -> Recipe:
    if not saved.project:
        return saved.recipe
    if not is_file(locate(saved.project)):
        problem = f"The recipe takes shared inputs from {saved.project}, which is missing."
        raise InputError(
            f"{problem} Put it back in its project, or delete its 'project' line and choose them again.", file
        )
    return with_shared(saved.recipe, job.read(saved.project, read_project).shared, saved.own)


def read_recipe(document: Document) -> Recipe:
    return _whole(read_saved(document), document.path, Job())


def load_recipe(path: Path, job: Job | None = None) -> Recipe:
    job = job or Job()
    return _whole(job.read(path, read_saved), path, job)


def text_in_project(recipe: Recipe, path: Path, project_file: Path, shared: Shared) -> str:
    """Shared inputs are left out, so that the recipe follows the project when they change."""
    bare, own = without_shared(recipe, shared)
    return recipe_text(bare, path.parent, project_file, own)


def save_recipe(recipe: Recipe, path: Path) -> None:
    """A file that belongs to a project stays in it."""
    text = recipe_text(recipe, path.parent)
    with contextlib.suppress(InputError):
        if project := read_saved(load(path)).project:
            text = text_in_project(recipe, path, project, read_project(load(project)).shared)
    write_files(path.parent, {path.name: text.encode()}, replace=True)


def part_workflow(path: Path, job: Job) -> AnyWorkflow:
    """The workflow of a recipe that another recipe points at."""
    return workflow_for(load_recipe(path, job), job.part())


@contextmanager
def naming(recipe_file: Path) -> Iterator[None]:
    """Say which of several recipes an error came from."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), recipe_file) from None
