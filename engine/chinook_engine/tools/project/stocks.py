"""Recipes for many stocks at once, from the files of a folder or from another stock."""

import contextlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.text import extension, files_in, folders_in, load
from chinook_engine.loading.mdl_sets import load_files, match_files
from chinook_engine.running.chain import Link
from chinook_engine.running.job import Job
from chinook_engine.running.registry import starting_recipe, workflow_for
from chinook_engine.running.sharing import following, with_shared
from chinook_engine.tools.mdl.front import MdlRecipe, available, select
from chinook_engine.tools.project.editing import free_name, save
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values.belongings import belongings, without
from chinook_engine.values.errors import InputError
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.recipe import Recipe

_NOT_CFILES = ("CSV", "XLSX", "TXT", "CDS", "MDL", "OUT", "TOML", "HRJ", "STK", "BSE", "FPA", "CAT", "STF", "ZIP", "")


def _new(stock: str, **source: Any) -> MdlRecipe:
    recipe = cast(MdlRecipe, starting_recipe("mdl"))
    return replace(recipe, stock=stock, source=replace(recipe.source, **source))


def from_mdl_file(stock: str, path: Path) -> MdlRecipe:
    """A finished MDL file as a stock of the project, unchanged until it is rebuilt from its recoveries."""
    return _new(stock, kind="mdl", mdl_files=(path,))


def found_in(folder: Path, job: Job) -> list[MdlRecipe]:
    """A recipe for each stock that has C-files or a B1 HRJ file in the folder or its subfolders, or else an MDL
    file."""
    found: dict[tuple[str, Path], MdlRecipe] = {}
    files = [file for parent in (folder, *folders_in(folder)) for file in files_in(parent)]
    for file in files:
        if (name := hrj_name(file)) and name[1] == "B":
            found[name[0], file] = _new(name[0], kind="hrj", hrj=file)
        elif extension(file) not in _NOT_CFILES and (extension(file), file.parent) not in found:
            with contextlib.suppress(InputError):
                if recognise(load(file)) == "cfile":
                    found[extension(file), file.parent] = _new(extension(file), kind="cfiles", folder=file.parent)
    if not found:
        mdl = match_files(load_files([file for file in files if extension(file) == "MDL"], job, negative_ok=True))
        found = {(file.stock, file.path): from_mdl_file(file.stock, file.path) for file in mdl}
    if not found:
        raise InputError(
            "There are no C-files, MDL files or HRJ files named like URBB1.HRJ here. Choose another folder.", folder
        )
    return [found[key] for key in sorted(found)]


def _stocks(project: OpenProject) -> dict[str, Link]:
    return {standard_code(link.name): link for link in project.of_tool("mdl")}


def _code(recipe: MdlRecipe) -> str:
    """As the calibration will know the stock, which may have two spellings."""
    return standard_code(workflow_for(recipe).name)


def drawbacks(project: OpenProject, recipes: Iterable[MdlRecipe], job: Job) -> list[str]:
    """For each recipe, any reason to think twice before adding it."""
    stocks = _stocks(project)

    def of(recipe: MdlRecipe) -> Iterator[str]:
        if link := stocks.get(_code(recipe)):
            yield f"replaces the project's {link.name}, and its edits"
        try:
            if recipe.source.kind == "hrj" and not select(available(recipe, job), recipe.source, job):
                yield "has no base-period broods, so you must choose others"
        except InputError:
            yield "needs attention before it can be built"

    return ["; ".join(of(recipe)) for recipe in recipes]


def add_stocks(project: OpenProject, recipes: Sequence[MdlRecipe]) -> list[Path]:
    """A stock that is there already gets the new recipe. The first HRJ folder used becomes the shared one."""
    shared, stocks = project.project.shared, _stocks(project)
    for group in sharing_a_key((_code(recipe), recipe) for recipe in recipes):
        raise InputError(
            f"Stock {workflow_for(group[0]).name} is chosen twice. Leave one out, or give it another model stock code."
        )
    shared = replace(
        shared, hrj=shared.hrj or next((recipe.source.hrj.parent for recipe in recipes if recipe.source.hrj), None)
    )
    files: dict[Path, Recipe] = {}
    for recipe in recipes:
        link = stocks.get(_code(recipe))
        files[link.file if link else free_name(project, recipe, files)] = with_shared(recipe, shared)
    save(project, files, replace(project.project, shared=shared))
    return list(files)


def like_another(project: OpenProject, recipe: MdlRecipe, stock: str, kept: Collection[str]) -> MdlRecipe:
    """A new stock with another's kind of source and tables, and those groups of its own choices that are `kept`."""
    cleared = [setting for name, settings in belongings(recipe).items() if name not in kept for setting in settings]
    new, source = without(replace(recipe, stock=stock), cleared), recipe.source
    folder = source.folder
    if folder and folder.name.upper() == recipe.owner:
        folder = folder.with_name(new.owner)
    hrj = source.hrj and source.hrj.with_name(f"{new.owner}B1.HRJ")
    return following(
        recipe, replace(new, source=replace(new.source, folder=folder, hrj=hrj, mdl_files=())), project.project.shared
    )
