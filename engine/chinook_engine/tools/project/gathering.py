"""Bring a project's outside inputs into its folder, so that it can be moved or sent."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from chinook_engine.formats.disk import file_bytes
from chinook_engine.formats.out_report import without_full_paths
from chinook_engine.formats.text import extension, files_in, files_under, load, locate, on_disk
from chinook_engine.running.caveats import has_caveat
from chinook_engine.running.provenance import report_folder, written_in
from chinook_engine.tools.project.editing import free_name, save
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import paths_of, with_paths

INPUTS = "inputs"


def _copies(path: Path, place: Path, *, with_subfolders: bool) -> Iterator[tuple[Path, bytes]]:
    """A single file takes along the report beside it, if that has a warning which later steps must repeat."""
    if path.is_dir():
        for file in files_under(path) if with_subfolders else files_in(path):
            yield place / file.relative_to(path), file_bytes(file, limits.DOWNLOAD_BYTES)
        return
    document = load(path, limits.DOWNLOAD_BYTES)
    yield place, document.data
    written = written_in(report_folder(path.parent)).get(document.sha256)
    if written and has_caveat(written.report):
        report = report_folder(place.parent) / f"{place.name}.OUT"
        yield report, without_full_paths(load(written.report_file))


def gather(project: OpenProject) -> list[Path]:
    """Copy the inputs that are outside the folder into it, and point the recipes at the copies."""
    places: dict[Path, Path] = {}
    files: dict[Path, bytes] = {}
    links = project.chain.links
    recipes = {link.file for link in links}
    deep = [locate(path) for link in links if link.reads_subfolders for _, path in paths_of(link.recipe)]
    named = [locate(path) for link in links for _, path in paths_of(link.recipe)]
    for path in dict.fromkeys(on_disk(locate(path)) for path in project.outside if path not in recipes):
        if extension(path) == "TOML" or project.folder.is_relative_to(path):
            raise InputError(
                "This cannot be copied into the project. Move what is needed there yourself, and choose it again.", path
            )
        project.job.progress(len(places), len(project.outside), f"Copying {path.name}")
        folder = project.folder / INPUTS / ("" if path.is_dir() or extension(path) == "ZIP" else path.parent.name)
        options = (folder / (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}") for n in itertools.count(1))
        places[path] = next(each for each in options if not locate(each).exists() and each not in places.values())
        # Subfolders come too if a recipe reads them, or names something in one.
        below = (each for each in named if path in each.parents and (each.parent != path or each.is_dir()))
        files |= _copies(path, places[path], with_subfolders=path in deep or any(below))

    def move(path: Path) -> Path:
        path = locate(path)
        old = next((each for each in (path, *path.parents) if each in places), None)
        return places[old] / path.relative_to(old) if old else path

    homes: dict[Path, Path] = {}
    for link in links:
        homes[link.file] = link.file if project.holds(link.file) else free_name(project, link.recipe, homes.values())
    moved = {link: with_paths(link.recipe, move) for link in links}
    changed = {
        homes[link.file]: new for link, new in moved.items() if (homes[link.file], new) != (link.file, link.recipe)
    }
    listed = tuple(replace(each, path=homes.get(each.path, each.path)) for each in project.project.recipes)
    new = replace(project.project, shared=with_paths(project.project.shared, move), recipes=listed)
    save(project, changed, new, files)
    return list(places.values())
