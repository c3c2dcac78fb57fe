"""A project file with its recipes read, and the folder that it may write in."""

import contextlib
import os
from functools import cached_property
from pathlib import Path, PureWindowsPath

from chinook_engine.formats.output import check_file_name
from chinook_engine.formats.recipe import relative_text
from chinook_engine.formats.text import extension, load, locate
from chinook_engine.running.chain import Chain, Link
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import is_project, naming, read_project, read_saved
from chinook_engine.running.sharing import with_shared
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import paths_of
from chinook_engine.values.project import PROJECT_FILE, Listed
from chinook_engine.values.recipe import Recipe

RESULTS, MDL_RESULTS = "results", "results/mdl"


def project_file(path: Path) -> Path | None:
    """The project that a path is, or that a folder holds."""
    file = locate(path / PROJECT_FILE if path.is_dir() else path)
    with contextlib.suppress(InputError):
        if extension(file) == "TOML" and is_project(load(file)):
            return file
    return None


def usual_results(folder: Path, file: Path, recipe: Recipe) -> Path:
    """Where results go unless the project says otherwise. MDL files go together, as the calibration needs them."""
    return folder / MDL_RESULTS if recipe.tool == "mdl" else folder / RESULTS / file.stem


class OpenProject:
    def __init__(self, path: Path, job: Job | None = None) -> None:
        self.job = job or Job()
        self.file = locate(path / PROJECT_FILE if path.is_dir() else path)
        self.file = self.file.parent.resolve() / self.file.name
        self.folder = self.file.parent
        self.project = self.job.read(self.file, read_project)
        self.unreadable: dict[Path, InputError] = {}
        """The listed recipes that cannot be part of the chain."""
        links = {}
        for listed in self.project.recipes:
            try:
                if listed.path in links:
                    raise InputError(f"{listed.path.name} is listed twice. Remove one.", self.file)
                links[listed.path] = self._link(listed)
            except InputError as error:
                self.unreadable[listed.path] = error
        self.chain = Chain(links.values())

    @property
    def name(self) -> str:
        return self.project.name or self.folder.name

    def holds(self, path: Path) -> bool:
        return locate(path).resolve().is_relative_to(self.folder)

    def inside(self, path: Path, what: str) -> Path:
        """A project may have come from someone else, so it writes nowhere but in its own folder."""
        if (
            not self.holds(path)
            or locate(path).resolve() == self.folder
            or PureWindowsPath(path).drive != PureWindowsPath(self.folder).drive
        ):
            problem = f"{what} is {path}, but a project writes only in the folders under its own. Correct it."
            raise InputError(problem, self.file)
        return locate(path)

    def _link(self, listed: Listed) -> Link:
        saved = self.job.read(listed.path, read_saved)
        recipe = with_shared(saved.recipe, self.project.shared, saved.own)
        folder = self.inside(
            listed.results or usual_results(self.folder, listed.path, recipe),
            f"The results folder of {listed.path.name}",
        )
        link = Link(listed.path, recipe, folder)
        with naming(link.file):
            check_file_name(link.name)
        return link

    def link(self, file: Path) -> Link | None:
        return next((link for link in self.chain.links if link.file == file), None)

    def of_tool(self, tool: str) -> list[Link]:
        return [link for link in self.chain.links if link.recipe.tool == tool]

    def spelled(self, path: Path) -> str:
        return relative_text(path, self.folder)

    def plain(self, text: object) -> str:
        """A message without the place of the project, or of anything else, on this computer."""
        text = str(text).replace(f"{self.folder}{os.sep}", "")
        for path in sorted(self.outside, key=lambda path: -len(str(path))):
            text = text.replace(str(path), path.name)
        return text

    @cached_property
    def unread(self) -> list[Listed]:
        """The entries of the `unreadable` recipes."""
        return [listed for listed in self.project.recipes if listed.path in self.unreadable]

    @cached_property
    def faults(self) -> dict[Link, InputError]:
        return self.chain.circles() | self.chain.clashes()

    @cached_property
    def outside(self) -> list[Path]:
        """The inputs that would stay behind if the folder were moved or sent."""
        named = (*paths_of(self.project.shared), *(pair for link in self.chain.links for pair in paths_of(link.recipe)))
        paths = dict.fromkeys([*(path for _, path in named), *(listed.path for listed in self.project.recipes)])
        found = [path for path in paths if not path.is_relative_to(self.folder)]
        return [path for path in found if set(found).isdisjoint(path.parents)]
