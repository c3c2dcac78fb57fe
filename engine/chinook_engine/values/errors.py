"""The errors that the product raises on purpose."""

from collections.abc import Iterable
from pathlib import Path
from typing import Protocol, TypeVar

T = TypeVar("T")


class HasPath(Protocol):
    @property
    def path(self) -> Path: ...


class InputError(Exception):
    """Input that cannot be used. The message says where, what was found and what to do."""

    def __init__(self, problem: str, path: Path | HasPath | None = None, where: int | str | None = None) -> None:
        path = path if path is None or isinstance(path, Path) else path.path
        place = [str(path)] if path else []
        if where is not None:
            place.append(f"line {where}" if isinstance(where, int) else where)
        super().__init__(f"{', '.join(place)}: {problem}" if place else problem)
        self.problem = problem
        self.path = path
        self.where = where


class NotChosen(InputError):
    """A choice that the user has yet to make: a prompt rather than a fault."""


class Cancelled(Exception):
    """The user stopped the work."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items joined for a message, cut short when there are many."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def excerpt(text: str, most: int = 40) -> str:
    """Text from a file, quoted for a message."""
    return repr(text if len(text) <= most else text[:most] + "...")


def chosen(value: T | None, what: str) -> T:
    if not value:
        raise NotChosen(f"Choose {what}.")
    return value
