"""Open and save recipes, whether on their own or inside an OUT report."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chinook_engine.formats.out_report import Entry, is_report, read_report
from chinook_engine.formats.output import write_files
from chinook_engine.formats.recipe import parse_recipe, path_from, recipe_text
from chinook_engine.formats.text import Document, exists, load, locate
from chinook_engine.running.job import Job
from chinook_engine.running.registry import recipe_type, workflow_for
from chinook_engine.running.workflow import AnyWorkflow
from chinook_engine.values.errors import InputError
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


def read_recipe(document: Document) -> Recipe:
    if not is_report(document):
        return parse_recipe(document.text, document.path, recipe_type)
    record, text = read_report(document)
    places = {entry.name: entry for entry in record.places}
    return parse_recipe(
        text, document.path, recipe_type, lambda name: find_entry(places.get(name, Entry(name)), document.path.parent)
    )


def load_recipe(path: Path) -> Recipe:
    return read_recipe(load(path))


def save_recipe(recipe: Recipe, path: Path) -> None:
    write_files(path.parent, {path.name: recipe_text(recipe, path.parent).encode()}, replace=True)


def part_workflow(path: Path, job: Job) -> AnyWorkflow:
    """The workflow of a recipe that another recipe points at."""
    return workflow_for(job.read(path, read_recipe), job.part())


@contextmanager
def naming(recipe_file: Path) -> Iterator[None]:
    """Say which of several recipes an error came from."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), recipe_file) from None
