"""`run` for any file: a recipe, an OUT report, or a whole project, whose own results it leaves alone."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from chinook_engine.running.chain import Chain, Link
from chinook_engine.running.recipes import naming
from chinook_engine.running.runner import Results, prepare_file, prepare_link
from chinook_engine.tools.project.opened import RESULTS, OpenProject, project_file
from chinook_engine.values.fields import with_paths


def _of_project(project: OpenProject, out: Path) -> Iterator[Results]:
    for fault in (*project.unreadable.values(), *project.faults.values()):
        raise fault
    top = project.folder / RESULTS
    places = {
        link.folder: out / link.folder.relative_to(top if link.folder.is_relative_to(top) else project.folder)
        for link in project.chain.links
    }

    def move(path: Path) -> Path:
        old = next((each for each in (path, *path.parents) if each in places), None)
        return places[old] / path.relative_to(old) if old else path

    chain = Chain(Link(link.file, with_paths(link.recipe, move), places[link.folder]) for link in project.chain.order)
    for link in chain.links:
        with naming(link.file):
            results = prepare_link(link, chain, project.job.share(0, 1, link.name))
        yield results


def prepare_each(path: Path, out: Path) -> Iterable[Results]:
    """Each must be written before the next is asked for, which may read it."""
    return _of_project(OpenProject(path), out) if project_file(path) else [prepare_file(path, out)]
