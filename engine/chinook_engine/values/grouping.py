"""Find the things that share their data."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T")


def sharing_a_key(pairs: Iterable[tuple[Hashable, T]]) -> list[list[T]]:
    """The groups of two or more things with one key, in the order first met."""
    groups: dict[Hashable, list[T]] = {}
    for key, thing in pairs:
        groups.setdefault(key, []).append(thing)
    return [group for group in groups.values() if len(group) > 1]
