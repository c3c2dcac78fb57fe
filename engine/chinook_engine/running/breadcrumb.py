"""Lines that every tool's breadcrumb words alike."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.sources import TableSource

T = TypeVar("T")


def file_name(source: TableSource | Path | None, otherwise: str = "NULL") -> str:
    """A file for the breadcrumb. NULL is the legacy programs' word for none."""
    if isinstance(source, TableSource):
        return source.path.name + (f", sheet {source.sheet}" if source.sheet else "")
    return source.name if source else otherwise


def edit_lines(what: str, before: object, edit: object, keys: Iterable[str]) -> list[str]:
    """Breadcrumb lines for a row of edits, each with the value that it replaced."""
    return [
        f"  edited: {what} {specs_of(edit)[name].label} is {value}, was {'blank' if old is None else old}"
        for name, value in given(edit, keys).items()
        for old in [getattr(before, name, None)]
    ]


def as_far_as_possible(lines: Callable[[], Iterable[T]]) -> list[T]:
    """A breadcrumb or messages, up to the step that cannot be worked out yet."""
    found = []
    try:
        for line in lines():
            found.append(line)
    except InputError:
        pass
    return found
