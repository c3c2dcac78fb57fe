"""Changes to a project and its recipe files. Each is written whole or not at all."""

import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from chinook_engine.formats.disk import file_bytes
from chinook_engine.formats.output import check_file_name, write_files
from chinook_engine.formats.recipe import recipe_text
from chinook_engine.formats.text import extension, files_in, load, locate, on_disk
from chinook_engine.running.edits import merged
from chinook_engine.running.recipes import text_in_project
from chinook_engine.running.registry import starting_recipe, workflow_for
from chinook_engine.running.sharing import following, with_shared
from chinook_engine.tools.project.handover import Source, handed_over
from chinook_engine.tools.project.opened import OpenProject, usual_results
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_paths
from chinook_engine.values.project import PROJECT_FILE, Listed, Project
from chinook_engine.values.recipe import R, Recipe

INPUTS = "inputs"


def create(folder: Path) -> OpenProject:
    if locate(folder / PROJECT_FILE).exists():
        raise InputError("This folder has a project already. Open it, or choose another folder.", folder)
    write_files(folder, {PROJECT_FILE: recipe_text(Project(folder.resolve().name), folder).encode()})
    return OpenProject(folder / PROJECT_FILE)


def save(
    project: OpenProject,
    recipes: Mapping[Path, Recipe],
    changed: Project | None = None,
    more: Mapping[Path, bytes] | None = None,
) -> None:
    """Write these recipes, listing any that are new, with any other change to the project."""
    new = changed or project.project
    listed = {each.path for each in new.recipes}
    added = (
        Listed(file, usual_results(project.folder, file, recipe))
        for file, recipe in recipes.items()
        if file not in listed
    )
    new = replace(new, recipes=(*new.recipes, *added))
    files = dict(more or {})
    for file, recipe in recipes.items():
        if extension(file) != "TOML":
            raise InputError("Only a .toml file can be saved as a recipe. List one in the project instead.", file)
        files[file] = (_comment(file) + text_in_project(recipe, file, project.file, new.shared)).encode()
    if new != project.project:
        files[project.file] = (_comment(project.file) + recipe_text(new, project.folder)).encode()
    names = {
        project.inside(file, "The file").relative_to(project.folder).as_posix(): data for file, data in files.items()
    }
    write_files(project.folder, names, replace=True)


def _comment(file: Path) -> str:
    """What the user wrote at the top of a file."""
    lines = load(file).text.split("\n") if file.is_file() else []
    return "".join(f"{line}\n" for line in itertools.takewhile(lambda line: line.startswith("#"), lines))


def free_name(project: OpenProject, recipe: Recipe, taken: Collection[Path] = ()) -> Path:
    """A file for a new recipe."""
    name = check_file_name(workflow_for(recipe).name)
    folder = project.folder / ("stocks" if recipe.tool == "mdl" else "recipes")
    options = (folder / f"{name}{f'-{n}' if n > 1 else ''}.toml" for n in itertools.count(1))
    return next(
        file for file in options if file not in taken and not locate(file).exists() and file.stem.lower() != "mdl"
    )


def new_recipe(project: OpenProject, tool: str) -> Recipe:
    """With the shared inputs and the other recipes' results filled in. A stock takes a WG4 only once it needs one."""
    sources = [] if tool == "mdl" else [Source(link.recipe, link.folder) for link in project.chain.links]
    return with_shared(handed_over(starting_recipe(tool), sources), project.project.shared)


def remove(project: OpenProject, files: Collection[Path]) -> None:
    """The recipe files stay on disk. The next build sets their results aside."""
    save(
        project,
        {},
        replace(project.project, recipes=tuple(each for each in project.project.recipes if each.path not in files)),
    )


@dataclass(frozen=True)
class Changed:
    before: Mapping[Path, Recipe]
    after: Mapping[Path, Recipe]

    def undo(self, project: OpenProject) -> None:
        """Edits made to those recipes since are kept."""
        links = (link for link in project.chain.links if link.file in self.before)
        save(project, {link.file: merged(self.after[link.file], link.recipe, self.before[link.file]) for link in links})


def change_many(project: OpenProject, files: Collection[Path], change: Callable[[R], R]) -> Changed:
    before = {link.file: cast(R, link.recipe) for link in project.chain.links if link.file in files}
    after = {file: following(recipe, change(recipe), project.project.shared) for file, recipe in before.items()}
    save(project, after)
    return Changed(before, after)


def gather(project: OpenProject) -> list[Path]:
    """Copy the inputs that are outside the folder into it, and point the recipes at the copies."""
    places: dict[Path, Path] = {}
    files: dict[Path, bytes] = {}
    recipes = {link.file for link in project.chain.links}
    for path in dict.fromkeys(on_disk(locate(path)) for path in project.outside if path not in recipes):
        if extension(path) == "TOML" or project.folder.is_relative_to(path):
            raise InputError(
                "This cannot be copied into the project. Move what is needed there yourself, and choose it again.", path
            )
        folder = project.folder / INPUTS / ("" if path.is_dir() or extension(path) == "ZIP" else path.parent.name)
        options = (folder / (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}") for n in itertools.count(1))
        places[path] = next(each for each in options if not locate(each).exists() and each not in places.values())
        for file in files_in(path) if path.is_dir() else [path]:
            project.job.progress(len(places), len(project.outside), f"Copying {file.name}")
            files[places[path] / file.relative_to(path)] = file_bytes(file)

    def move(path: Path) -> Path:
        path = locate(path)
        old = next((each for each in (path, *path.parents) if each in places), None)
        return places[old] / path.relative_to(old) if old else path

    homes = {
        link.file: link.file if project.holds(link.file) else free_name(project, link.recipe)
        for link in project.chain.links
    }
    moved = {homes[link.file]: with_paths(link.recipe, move) for link in project.chain.links}
    changed = {
        homes[link.file]
        for link in project.chain.links
        if homes[link.file] != link.file or moved[homes[link.file]] != link.recipe
    }
    listed = tuple(replace(each, path=homes.get(each.path, each.path)) for each in project.project.recipes)
    new = replace(project.project, shared=with_paths(project.project.shared, move), recipes=listed)
    save(project, {file: moved[file] for file in changed}, new, files)
    return list(places.values())
