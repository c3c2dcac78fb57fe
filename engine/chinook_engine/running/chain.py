"""Several recipes as one job: which reads another's results, and so the order to run them in."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from chinook_engine.formats.disk import file_key
from chinook_engine.formats.text import extension
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import paths_of
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Link:
    """A recipe, its file, and the folder for its results."""

    file: Path
    recipe: Recipe
    folder: Path

    @cached_property
    def name(self) -> str:
        return workflow_for(self.recipe).name

    @property
    def report(self) -> Path:
        return self.folder / f"{self.name}.OUT"

    @property
    def reads_subfolders(self) -> bool:
        return getattr(self.recipe, "READS_SUBFOLDERS", False)

    @cached_property
    def reads(self) -> list[tuple[str, Path]]:
        """What it names, and what the recipes that it lists name, by setting."""
        found = list(paths_of(self.recipe))
        for setting, path in found[:]:
            if extension(path) == "TOML":
                with contextlib.suppress(InputError):
                    found += ((setting, each) for _, each in paths_of(load_recipe(path)))
        return found


def _key(path: Path) -> str:
    return file_key(os.path.abspath(path))


class Chain:
    def __init__(self, links: Iterable[Link]) -> None:
        self.links = list(links)
        self._in_folder: dict[str, list[Link]] = {}
        for link in self.links:
            self._in_folder.setdefault(_key(link.folder), []).append(link)

    def shares_folder(self, link: Link) -> bool:
        return len(self._in_folder[_key(link.folder)]) > 1

    def makers(self, path: Path, *, with_subfolders: bool = False) -> list[Link]:
        """The recipes that write this file, or that write into this folder."""
        if with_subfolders and (
            inside := [link for link in self.links if Path(_key(link.folder)).is_relative_to(_key(path))]
        ):
            return inside
        if links := self._in_folder.get(_key(path)):
            return links
        links = next(filter(None, (self._in_folder.get(_key(parent)) for parent in path.parents)), [])
        stem = file_key(path.stem)
        named = [link for link in links if stem == file_key(link.name)]
        return named or [link for link in links if stem.startswith(file_key(link.name))] or links

    @cached_property
    def needs(self) -> dict[Link, list[Link]]:
        def of(link: Link) -> Iterator[Link]:
            for _, path in link.reads:
                yield from self.makers(path, with_subfolders=link.reads_subfolders)

        return {link: list(dict.fromkeys(of(link))) for link in self.links}

    @cached_property
    def _sorted(self) -> tuple[list[Link], list[list[Link]]]:
        """Each recipe after those it needs, otherwise as listed; and the circles met on the way."""
        order: dict[Link, None] = {}
        circles = []

        def visit(link: Link, trail: list[Link]) -> None:
            if link in trail:
                circles.append([*trail[trail.index(link) :], link])
            elif link not in order:
                for needed in self.needs[link]:
                    visit(needed, [*trail, link])
                order[link] = None

        for link in self.links:
            visit(link, [])
        return list(order), circles

    @property
    def order(self) -> list[Link]:
        return self._sorted[0]

    def leading_to(self, wanted: Iterable[Link]) -> list[Link]:
        """These recipes and all that they need, in order."""
        found = set(wanted)
        for link in reversed(self.order):
            found.update(self.needs[link] if link in found else ())
        return [link for link in self.order if link in found]

    def circles(self) -> dict[Link, InputError]:
        faults: dict[Link, InputError] = {}
        for circle in self._sorted[1]:
            names = ", which reads the results of ".join(link.file.name for link in circle[1:])
            problem = (
                "This recipe reads its own results folder. Give it another input, or another folder for its results."
                if len(circle) == 2
                else (
                    f"These recipes form a circle: {circle[0].file.name} reads the results of {names}. "
                    "Give one of them another input."
                )
            )
            faults |= {link: InputError(problem, link.file) for link in circle}
        return faults

    def clashes(self) -> dict[Link, InputError]:
        return {
            link: clash(link, group[link is group[0]], f"{link.name}.OUT")
            for group in sharing_a_key((_key(link.report), link) for link in self.links)
            for link in group
        }


def clash(link: Link, other: Link, names: str) -> InputError:
    problem = f"Another recipe, {other.file.name}, also writes {names} in the folder {link.folder.name}."
    return InputError(f"{problem} Give them different names or results folders.", link.file)
