"""Long columns of few distinct values, so that work is done once a value and not once a row."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Generic, TypeVar

import numpy as np

from chinook_engine.values.arrays import Array

T = TypeVar("T", covariant=True)
U = TypeVar("U")


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """Row `i` holds `values[codes[i]]`. Some values may be in no row."""

    values: Sequence[T]
    codes: Array

    @staticmethod
    def of(items: Iterable[U]) -> "Coded[U]":
        listed = list(items)
        numbers = {value: number for number, value in enumerate(dict.fromkeys(listed))}
        codes = np.fromiter(map(numbers.__getitem__, listed), np.min_scalar_type(len(numbers)), len(listed))
        return Coded(list(numbers), codes)

    @staticmethod
    def filled(value: U, rows: int) -> "Coded[U]":
        return Coded([value], np.zeros(rows, dtype=np.uint8))

    @staticmethod
    def joined(parts: "Sequence[Coded[U]]") -> "Coded[U]":
        """One after another."""
        if len(parts) == 1:
            return parts[0]
        whole = Coded.of(chain.from_iterable(part.values for part in parts))
        starts = np.cumsum([0, *(len(part.values) for part in parts)])
        codes = [whole.codes[start:][part.codes] for start, part in zip(starts, parts, strict=False)]
        return Coded(whole.values, np.concatenate(codes))

    @staticmethod
    def zipped(*columns: "Coded[Any]") -> "Coded[tuple[Any, ...]]":
        """Each row's values in several columns."""
        first, codes = distinct_rows(*(column.codes for column in columns))
        return Coded(list(zip(*(column.only(first).tolist() for column in columns), strict=True)), codes)

    def map(self, change: Callable[[T], U]) -> "Coded[U]":
        changed = Coded.of(map(change, self.values))
        return Coded(changed.values, changed.codes.take(self.codes))

    def array(self, change: Callable[[T], object], dtype: type = bool) -> Array:
        return np.array([change(value) for value in self.values], dtype=dtype).take(self.codes)

    def only(self, rows: Array) -> "Coded[T]":
        """Of these rows, without the values that are left in none."""
        codes = self.codes[rows]
        held = np.zeros(len(self.values), dtype=bool)
        held[codes] = True
        renumbered = (np.cumsum(held) - held).astype(self.codes.dtype)
        return Coded([self.values[i] for i in np.flatnonzero(held).tolist()], renumbered[codes])

    def at(self, row: int) -> T:
        return self.values[self.codes[row]]

    def tolist(self) -> list[T]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def sums(self, weights: Array | None = None) -> Array:
        """By value: the sum of its rows' weights, or their count."""
        return np.bincount(self.codes, weights, len(self.values))


def distinct_rows(*columns: Array) -> tuple[Array, Array]:
    """For columns of whole numbers from 0: the first row of each combination, and the combination that each row has."""
    key, size = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        if size * (width := int(column.max(initial=0)) + 1) >= 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * width + column, size * width
    import pandas

    codes, found = pandas.factorize(key)
    example = np.zeros(len(found), dtype=np.int64)
    example[codes[::-1]] = np.arange(len(key))[::-1]
    return example, codes
