"""Turns of phrase that the findings share."""

from collections.abc import Sequence

from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.years import format_years

RESTORE = "The file may have been edited or damaged. Make it again, or restore a copy."


def joined(words: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) if len(words) <= 8 else listing(words)


def few(files: Sequence[str]) -> str:
    return joined(files) if len(files) <= 2 else counted(len(files), "file")


def plural(number: int, one: str, several: str) -> str:
    """The words that go with a count."""
    return one if number == 1 else several


def broods_in_words(broods: Array) -> str:
    return f"{plural(len(broods), 'brood', 'broods')} {format_years(broods)}"
