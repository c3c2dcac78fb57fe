"""Changes to a project and its recipe files. Each is written whole or not at all."""

import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from chinook_engine.formats.output import check_file_name, write_files
from chinook_engine.formats.recipe import recipe_text
from chinook_engine.formats.text import extension, is_folder, load, locate
from chinook_engine.loading.hrj_sets import hrj_subfolder
from chinook_engine.running.edits import edits_between, merged
from chinook_engine.running.recipes import text_in_project
from chinook_engine.running.registry import starting_recipe, workflow_for
from chinook_engine.running.sharing import following, with_shared
from chinook_engine.tools.project.handover import SHARED_AS, Source, handed_over
from chinook_engine.tools.project.opened import OpenProject, usual_results
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.project import PROJECT_FILE, Listed, Project
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.sources import TableSource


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


def new_recipe(project: OpenProject, tool: str, after: Source | None = None) -> Recipe:
    """With the shared inputs and the other recipes' results filled in. A stock takes only those that it comes
    `after`."""
    others = () if tool == "mdl" else (Source(link.recipe, link.folder) for link in project.chain.links)
    sources = filter(None, (after, *others))
    return with_shared(handed_over(starting_recipe(tool), sources), project.project.shared)


def remove(project: OpenProject, files: Collection[Path]) -> None:
    """The recipe files stay on disk. The next build sets their results aside."""
    save(
        project,
        {},
        replace(project.project, recipes=tuple(each for each in project.project.recipes if each.path not in files)),
    )


def share(project: OpenProject, source: Source) -> None:
    """Make a recipe's table the one that every stock takes."""
    shared = with_value(project.project.shared, SHARED_AS[source.recipe.tool], TableSource(source.file(".csv")))
    save(project, {}, replace(project.project, shared=shared))


def with_hrj_files(project: Project) -> Project:
    """Its shared HRJ folder has just been chosen. If the files are one folder down, that one is meant."""
    inner = hrj_subfolder(folder) if (folder := project.shared.hrj) and is_folder(folder) else None
    return with_value(project, "shared.hrj", inner) if inner else project


def set_shared(project: OpenProject, like: Project) -> Project:
    """Take another's name and shared inputs. Returns the project as it was."""
    before = project.project
    save(project, {}, replace(before, name=like.name, shared=like.shared))
    return before


@dataclass(frozen=True)
class Changed:
    before: Mapping[Path, Recipe]
    after: Mapping[Path, Recipe]

    @property
    def edits(self) -> list[str]:
        """Those that every changed recipe had, in words."""
        found = [edits_between(old, self.after[file], file.parent) for file, old in self.before.items()]
        made = list(filter(None, found))
        return [edit for edit in made[0] if all(edit in each for each in made)] if made else []

    def undo(self, project: OpenProject) -> None:
        """Edits made to those recipes since are kept."""
        links = (link for link in project.chain.links if link.file in self.before)
        save(project, {link.file: merged(self.after[link.file], link.recipe, self.before[link.file]) for link in links})


def change_many(project: OpenProject, files: Collection[Path], change: Callable[[R], R]) -> Changed:
    before = {link.file: cast(R, link.recipe) for link in project.chain.links if link.file in files}
    after = {file: following(recipe, change(recipe), project.project.shared) for file, recipe in before.items()}
    save(project, after)
    return Changed(before, after)
