"""The errors that the product raises on purpose."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

from chinook_engine.values.messages import RowKey

T = TypeVar("T")


class HasPath(Protocol):
    @property
    def path(self) -> Path: ...


@dataclass(frozen=True)
class Offer:
    """A change to the recipe that would get past an error."""

    label: str
    setting: str
    value: object


class InputError(Exception):
    """Input that cannot be used. The message says where, what was found and what to do."""

    def __init__(
        self,
        problem: str,
        path: Path | HasPath | None = None,
        where: int | str | None = None,
        *,
        setting: str = "",
        rows: Iterable[RowKey] = (),
        offer: Offer | None = None,
    ) -> None:
        """`setting` and `rows` place it in the recipe, as they do a `Message`."""
        path = path if path is None or isinstance(path, Path) else path.path
        super().__init__(placed(problem, path, where))
        self.problem = problem
        self.path = path
        self.where = where
        self.setting = setting
        self.rows = tuple(rows)
        self.offer = offer


def placed(text: str, file: Path | str | None, where: int | str | None) -> str:
    """A message that starts with its file and its line or cell."""
    place = [str(file)] if file else []
    if where is not None:
        place.append(f"line {where}" if isinstance(where, int) else where)
    return f"{', '.join(place)}: {text}" if place else text


class NotChosen(InputError):
    """A choice that the user has yet to make: a prompt rather than a fault."""


class UnknownColumns(InputError):
    """A table whose headings do not say which column is which, so the user has to."""


class Cancelled(Exception):
    """The user stopped the work."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items joined for a message, cut short when there are many."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(singular: str, plural: str, items: Iterable[object]) -> str:
    """As in "fishery 2" and "fisheries 2, 4"."""
    names = list(items)
    return f"{singular if len(names) == 1 else plural} {listing(names)}"


def agreeing(items: Collection[object], one: str, several: str) -> str:
    return one if len(items) == 1 else several


def excerpt(text: str, most: int = 40) -> str:
    """Text from a file, quoted for a message."""
    return repr(text if len(text) <= most else text[:most] + "...")


def chosen(value: T | None, what: str, setting: str = "") -> T:
    if not value:
        raise NotChosen(f"Choose {what}.", setting=setting)
    return value
