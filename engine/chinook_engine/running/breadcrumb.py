"""Lines that every tool's breadcrumb words alike."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import given, specs_of
from chinook_engine.values.sources import TableSource

T = TypeVar("T")
_NOTHING_DONE = re.compile(r": (NULL|False|none)(, 0 \w+)?$|^no .* was | was not edited ")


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


@lru_cache(maxsize=2048)
def _as_chosen(line: str) -> str:
    if "edited:" not in line and _NOTHING_DONE.search(line):
        return ""
    return re.sub(r"\b(True|False)\b", lambda word: "yes" if word[0] == "True" else "no", line)


def chosen_lines(trail: Iterable[str]) -> list[str]:
    """For reading: without the lines that say that a file was not given or a step not taken. An edit always stays."""
    return list(filter(None, map(_as_chosen, trail)))


def as_far_as_possible(lines: Callable[[], Iterable[T]]) -> list[T]:
    """A breadcrumb or messages, up to the step that cannot be worked out yet."""
    found = []
    try:
        for line in lines():
            found.append(line)
    except InputError:
        pass
    return found
