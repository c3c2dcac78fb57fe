"""One input on its axes. Rows from files, tables and edits are laid over it in turn, and it reads back as a table."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from chinook_engine.formats.numbers import plain
from chinook_engine.formats.tables import Records, keyed
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.job import Job
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import specs
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.model_rows import ALL, ObservedCatch, ObservedRun
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Cell, Table, show_cell
from chinook_engine.values.years import format_years

_PLURALS = {"stock": "stocks", "fishery": "fisheries"}


@dataclass(frozen=True, eq=False)
class Names:
    """The BSE file's stocks or fisheries. Each goes by its name or its number."""

    noun: str
    labels: tuple[str, ...]
    key: Callable[[str], str]

    @cached_property
    def _places(self) -> dict[str, int]:
        numbers = {str(i + 1): i for i in range(len(self.labels))}
        keys = [self.key(label) for label in self.labels]
        alike = {key: i for i, key in enumerate(keys) if keys.count(key) == 1}
        return numbers | alike | {label.upper(): i for i, label in enumerate(self.labels)}

    def get(self, name: str) -> int | None:
        found = self._places.get(name.strip().upper())
        return self._places.get(self.key(name)) if found is None else found

    def find(self, name: str) -> int:
        if (found := self.get(name)) is None:
            raise InputError(
                f"The BSE file has no {self.noun} {name}. It has {listing(self.labels)}. Correct it, or remove it."
            )
        return found

    @property
    def how_many(self) -> str:
        return f"{len(self)} {self.noun if len(self) == 1 else _PLURALS[self.noun]}"

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, place: SupportsIndex) -> str:
        return self.labels[place]


Axes: TypeAlias = Mapping[str, Names | range]


class Grid:
    """`values` has an array for each of the row's other fields. A blank is NaN for numbers, and otherwise None."""

    def __init__(self, title: str, row_type: type, axes: Axes, **defaults: ArrayLike) -> None:
        self.title, self.row_type, self.axes, self._specs = title, row_type, axes, specs(row_type)
        self.values: dict[str, Array] = {}
        self.shape = tuple(map(len, axes.values()))
        for name, spec in self._specs.items():
            if name not in axes:
                is_number = spec.kind in (int, float)
                self.values[name] = np.empty(self.shape, float if is_number else object)
                self.values[name][...] = defaults.get(name, np.nan if is_number else None)
        self._when = next((name for name in axes if self._specs[name].is_year), "")
        self.messages: list[Message] = []
        self.trail: list[str] = []
        self.outside: dict[str, set[int]] = {}
        """By file: the years that it has and the model has not."""

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def stacked(self, names: Iterable[str], axis: int = -1) -> Array:
        return np.stack([self.values[name] for name in names], axis=axis)

    def cells(self, row: Any) -> tuple[int | slice, ...] | None:
        """None for a row that is wholly outside the model's years."""
        cells: list[int | slice] = []
        inside = True
        for name, axis in self.axes.items():
            if (key := getattr(row, name)) is None:
                raise InputError(f"{self._specs[name].label} is blank. Fill it in.")
            if isinstance(axis, Names):
                is_every = name == "stock" and key.upper() == ALL
                if is_every and self.row_type in (ObservedCatch, ObservedRun):
                    raise InputError(f"A row counts one stock's fish, so its stock cannot be {ALL}. Name the stock.")
                cells.append(slice(None) if is_every else axis.find(key))
            elif name == self._when:
                if (last := getattr(row, "through", None) or key) < key:
                    raise InputError(f"The row runs backwards, from {key} through {last}. Correct it.")
                inside = key <= axis[-1] and last >= axis[0]
                cells.append(slice(max(key - axis[0], 0), last - axis[0] + 1))
            elif key in axis:
                cells.append(key - axis[0])
            else:
                raise InputError(f"{self._specs[name].label} is {key}. It must be from {axis[0]} to {axis[-1]}.")
        return tuple(cells) if inside else None

    def _order(self, row: Any) -> tuple[bool, int]:
        """A later year's row, and a stock's own, take over from the rows that reach them."""
        return str(getattr(row, "stock", "")).upper() != ALL, getattr(row, self._when, 0) or 0

    def _given(self, row: Any) -> dict[str, Any]:
        return {name: value for name in self.values if name != "through" and (value := getattr(row, name)) is not None}

    def put(self, records: Records[Any], path: Path, setting: str) -> None:
        """Rows of a file."""
        outside = set()
        for row, place in sorted(records, key=lambda pair: self._order(pair[0])):
            try:
                cells = self.cells(row)
            except InputError as error:
                raise InputError(error.problem, path, place, setting=setting) from None
            if cells is None:
                outside.add(getattr(row, self._when))
                continue
            for name, value in self._given(row).items():
                self.values[name][cells] = value
        if outside and not any(map(self.cells, records.rows)):
            text = f"{path.name}: not used, because all its years are outside the model's: {format_years(outside)}."
            self.messages.append(warning(text, setting))
        elif outside:
            self.outside[path.name] = outside

    def key_of(self, row: Any) -> tuple[Any, ...]:
        """A row's place, however it spells its names."""
        keys = ((axis, getattr(row, name)) for name, axis in self.axes.items())
        return tuple(
            axis[found] if isinstance(axis, Names) and (found := axis.get(key)) is not None else key
            for axis, key in keys
        )

    def records(self, job: Job, table: TableSource | None) -> Records[Any]:
        """A table's rows. It may not hold two different rows for one place."""
        records: Records[Any] = job.records(table, self.row_type, (self._when,) if self._when else ())
        names = tuple(axis.labels for axis in self.axes.values() if isinstance(axis, Names))
        job.memory.recall((records, names), lambda: len(keyed(records, table, self.key_of)))
        if table and not any(map(self._given, records.rows)):
            wanted = listing(repr(self._specs[name].label) for name in self.values if name != "through")
            raise InputError(f"The table holds no values. Give it any of the columns {wanted}.", table, 1)
        return records

    def edit(self, edits: Sequence[Any], setting: str) -> None:
        typed = set()
        for row in sorted(edits, key=self._order):
            key = tuple(value for name in self.axes if (value := getattr(row, name)) is not None)
            what = " ".join(map(str, key))
            try:
                cells = self.cells(row)
            except InputError as error:
                raise InputError(f"{self.title}, {what}: {error.problem}", setting=setting, rows=[key]) from None
            through, given = getattr(row, "through", None), self._given(row)
            if cells is None or not given:
                why = "it gives no value" if cells else "it is outside the model's years"
                self.messages.append(warning(f"{self.title}, {what}: not used, because {why}.", setting, [key]))
                continue
            for name, value in given.items():
                old, label = np.ravel(self.values[name][cells]).item(0), self._specs[name].label
                was = show_cell(old if old == old else None) or "blank"
                span = f" through {through}" if through else ""
                self.trail.append(f"  edited: {what}{span} {label} is {as_typed(value)}, was {was}")
                if (cell := (self.key_of(row), name)) in typed:
                    text = f"{self.title}, {what}: {label} is given twice, and only the later is used."
                    self.messages.append(warning(text, setting, [key]))
                typed.add(cell)
                self.values[name][cells] = value
            if through:
                self.values["through"][tuple(map(_first_year, cells))] = through

    def overlay(self, job: Job, table: TableSource | None, edits: Sequence[Any], setting: str) -> "Grid":
        """The table and then the edits of a recipe's section. `setting` is their name, up to `table` or `edits`."""
        if table:
            self.put(self.records(job, table), table.path, f"{setting}table")
            self.trail.append(f"  table: {file_name(table)}")
        self.edit(edits, f"{setting}edits")
        return self

    def rows(self, where: Array | None = None) -> Iterator[tuple[Any, ...]]:
        cells = np.nonzero(np.ones(self.shape, bool) if where is None else np.broadcast_to(where, self.shape))
        columns: dict[str, list[Any]] = {
            name: [axis[i] for i in places.tolist()]
            for (name, axis), places in zip(self.axes.items(), cells, strict=True)
        }
        for name, values in self.values.items():
            kind = self._specs[name].kind
            columns[name] = [
                None if value is None or value != value else kind(value) for value in values[cells].tolist()
            ]
        return zip(*(columns[name] for name in self._specs), strict=True)

    def table(self, where: Array | None = None, first: Array | None = None) -> Table:
        """`where` picks cells. `first` marks places on the first axis to list before the others."""
        if first is None:
            return self.table_of(self.rows(where))
        marked = np.broadcast_to(first.reshape(-1, *[1] * (len(self.shape) - 1)), self.shape)
        return self.table_of([*self.rows(marked), *self.rows(~marked)])

    def table_of(self, rows: Iterable[tuple[Any, ...]]) -> Table:
        return Table(self.title, tuple(spec.label for spec in self._specs.values()), tuple(rows))


def as_typed(value: Cell) -> str:
    """With every digit, which a table may not show."""
    return plain(value) if isinstance(value, float) else show_cell(value)


def _first_year(cell: int | slice) -> int | slice:
    return cell.start if isinstance(cell, slice) and cell.start is not None else cell
