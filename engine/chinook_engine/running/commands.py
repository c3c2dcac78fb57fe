"""How a tool adds its commands. Building the grammar imports no tool and no numpy, so start-up stays quick."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import TableSource


class Commands:
    def __init__(self, top: ArgumentParser, run: Callable[[Recipe, Namespace], int]) -> None:
        self._run = run
        self._parsers = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(self, name: str, summary: str, act: Callable[[Namespace], int], *, writes: bool = True) -> ArgumentParser:
        """`act` returns the exit status."""
        command = self._parsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(act=act)
        if writes:
            command.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the results")
            command.add_argument("--replace", action="store_true", help="replace earlier results without asking")
        return command

    def add_recipe(self, name: str, summary: str, recipe: Callable[[Namespace], Recipe]) -> ArgumentParser:
        """A command that makes a recipe of its arguments and runs it."""
        return self.add(name, summary, lambda arguments: self._run(recipe(arguments), arguments))


def table_at(path: Path | None) -> TableSource | None:
    return TableSource(path) if path else None


def add_start(command: ArgumentParser, default: str) -> None:
    words = "the shipped regulations: era, recovered from the CTC's HRJ files, or the model's constants"
    command.add_argument("--start", choices=("era", "constant"), default=default, help=f"{words} (default: {default})")


def add_skip(command: ArgumentParser) -> None:
    command.add_argument(
        "--skip",
        action="append",
        default=[],
        metavar="FILE",
        help="go on without this file of the folder; may be repeated",
    )
