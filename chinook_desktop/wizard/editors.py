"""How edits to a table become changes to the recipe. Nothing here is a widget."""

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from PySide6.QtCore import QLocale

from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.naming import known_name
from chinook_engine.formats.numbers import decimal_mark
from chinook_engine.formats.tables import parse_cell
from chinook_engine.running.workflow import W
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import Spec, spec_at, specs, value_at, with_edit, with_value
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import RowKey
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Cell, Table, show_cell

Choices = Mapping[str, Sequence[str]]


def parse_typed(typed: str | bool, spec: Spec) -> Any:
    """1,200 is 1200, as the tables show it, and 12,00 is a slip, unless this computer writes decimals with a comma."""
    if isinstance(typed, bool):
        return typed
    writes_commas = QLocale().decimalPoint() != "."
    if not writes_commas and re.fullmatch(r"[+-]?[1-9][0-9]*,[0-9]{2,}", typed.strip()):
        return parse_cell(typed, spec, ".")
    return parse_cell(typed, spec, decimal_mark([typed], ".", commas_cast_doubt=writes_commas))


def _comparable(cell: object) -> object:
    return name_key(cell) if isinstance(cell, str) else cell


def _as_cell(value: object) -> object:
    return ", ".join(map(str, value)) if isinstance(value, tuple) else value


@dataclass(frozen=True)
class Editor(ABC, Generic[R, W]):
    title: str
    path: str
    """The recipe field that holds the edits."""
    choices: Callable[[W], Choices] = field(default=lambda _: {}, kw_only=True)
    """By heading, the names that a column completes to and is checked against."""
    closed: bool = field(default=False, kw_only=True)
    """Any other name is refused. Otherwise it is taken once the user confirms that it is a new one."""
    labels: Callable[[W], Mapping[str, str]] = field(default=lambda _: {}, kw_only=True)
    """Headings to show in place of the fields' own, such as real ages."""

    @abstractmethod
    def table(self, workflow: W) -> Table | None:
        """None when the editor does not apply to this recipe."""

    @abstractmethod
    def editable(self, recipe: R) -> dict[str, Spec]:
        """The field behind each column that can be edited, by heading."""

    @abstractmethod
    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R: ...

    def key_columns(self, recipe: R, table: Table) -> list[int]:
        """The columns that tell the rows apart. With none, a row is known by its place."""
        return []

    def edited(self, recipe: R, table: Table) -> set[tuple[int, int]]:
        """The cells whose values the user gave."""
        return set()

    def without_strays(self, recipe: R, table: Table) -> R:
        """Without the edits that show in no row of the table, and so cannot be taken back there."""
        return recipe

    def rows_of(self, recipe: R, table: Table, keys: Sequence[RowKey]) -> list[int]:
        """The rows that a message picks out."""
        if not keys:
            return []
        columns = self.key_columns(recipe, table) or range(len(table.columns))
        wanted, sizes = {frozenset(map(_comparable, key)) for key in keys}, {len(set(key)) for key in keys}
        own = ({_comparable(cells[c]) for c in columns} for cells in table.rows)
        return [
            r
            for r, values in enumerate(own)
            if any(frozenset(some) in wanted for size in sizes for some in itertools.combinations(values, size))
        ]

    def name_for(self, typed: str, names: Sequence[str], heading: str, confirmed: Collection[str]) -> str:
        noun = "fishery" if "fisher" in heading.lower() else heading.lower()
        return known_name(typed, names, noun, None if self.closed else confirmed)

    def with_known_names(
        self, recipe: R, table: Table, edits: list[Edit], choices: Choices, confirmed: Collection[str]
    ) -> list[Edit]:
        """The edits with each name as the `choices` spell it. `confirmed` names are new ones."""
        editable, checked = self.editable(recipe), []
        for row, column, typed in edits:
            heading = table.columns[column] if column < len(table.columns) else ""
            if isinstance(typed, str) and heading in editable and (names := choices.get(heading)):
                parts = filter(str.strip, re.split("[,;]", typed) if editable[heading].many else [typed])
                typed = ", ".join(self.name_for(part, names, heading, confirmed) for part in parts)
            checked.append((row, column, typed))
        return checked

    def meanwhile(self, recipe: R, table: Table, edits: list[Edit]) -> Table:
        """The table with its edits, until the one that follows from the new `recipe` has been worked out."""
        rows, editable = list(table.rows), self.editable(recipe)
        for r, c, typed in edits:
            if r < len(rows) and (spec := editable.get(table.columns[c])):
                value: Any = _as_cell(parse_typed(typed, spec))
                rows[r] = (*rows[r][:c], bool(value) if isinstance(rows[r][c], bool) else value, *rows[r][c + 1 :])
        return replace(table, rows=tuple(rows))

    def _row_type(self, recipe: R) -> type:
        return spec_at(type(recipe), self.path).kind

    def _parsed(
        self, recipe: R, table: Table, edits: list[Edit], *, can_grow: bool = False
    ) -> list[tuple[int, Spec, object]]:
        """All the edits or none. Pasted text that would land nowhere is an error rather than lost."""
        editable, parsed = self.editable(recipe), []
        for row, column, typed in edits:
            if column >= len(table.columns) or (row >= len(table.rows) and not can_grow):
                raise InputError("What was pasted is larger than the table. Select the cell where it should start.")
            if spec := editable.get(table.columns[column]):
                parsed.append((row, spec, parse_typed(typed, spec)))
            elif (
                row < len(table.rows)
                and isinstance(cell := table.rows[row][column], str | int)
                and str(typed).casefold() != show_cell(cell).casefold()
            ):
                raise InputError(
                    f"{typed!r} was pasted on {table.columns[column]} {cell!r}, which cannot be edited. "
                    "Check that the rows line up."
                )
        return parsed


@dataclass(frozen=True)
class Overrides(Editor[R, W]):
    """A worked-out table. An edit is kept as a row that names its cell by the `keys` fields."""

    keys: tuple[str, ...]
    source: Callable[[W], Table | None]

    def table(self, workflow: W) -> Table | None:
        return self.source(workflow)

    def editable(self, recipe: R) -> dict[str, Spec]:
        return {spec.label: spec for spec in specs(self._row_type(recipe)).values() if spec.name not in self.keys}

    def key_columns(self, recipe: R, table: Table) -> list[int]:
        return [table.columns.index(specs(self._row_type(recipe))[name].label) for name in self.keys]

    def reach(self, kept: Sequence[Any], keys: Sequence[tuple[Cell, ...]]) -> Iterator[tuple[Any, int]]:
        """Each of the recipe's edits, with each row that it shows in. `keys` has the rows' key cells."""
        rows = {tuple(map(_comparable, key)): r for r, key in enumerate(keys)}
        for edit in kept:
            if (r := rows.get(tuple(_comparable(getattr(edit, name)) for name in self.keys))) is not None:
                yield edit, r

    def _keys(self, recipe: R, table: Table) -> list[tuple[Cell, ...]]:
        return table.keys(self.key_columns(recipe, table))

    def edited(self, recipe: R, table: Table) -> set[tuple[int, int]]:
        kept = value_at(recipe, self.path)
        shown = [
            (table.columns.index(name), spec) for name, spec in self.editable(recipe).items() if name in table.columns
        ]
        reached = self.reach(kept, self._keys(recipe, table)) if kept else ()
        return {(r, c) for edit, r in reached for c, spec in shown if getattr(edit, spec.name) != spec.default}

    def without_strays(self, recipe: R, table: Table) -> R:
        kept = value_at(recipe, self.path)
        shown = [edit for edit, _ in self.reach(kept, self._keys(recipe, table))]
        return with_value(recipe, self.path, tuple(edit for edit in kept if edit in shown))

    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R:
        row_type, rows, keys = self._row_type(recipe), value_at(recipe, self.path), self._keys(recipe, table)
        for row, spec, value in self._parsed(recipe, table, edits):
            # An edit may spell its key otherwise than the table does, or reach further.
            own = [tuple(getattr(edit, name) for name in self.keys) for edit, _ in self.reach(rows, [keys[row]])]
            alike = [key for key in own if list(map(_comparable, key)) == list(map(_comparable, keys[row]))]
            for key in own if value is None else alike[-1:] or [keys[row]]:
                rows = with_edit(rows, row_type, dict(zip(self.keys, key, strict=True)), spec.name, value)
        return with_value(recipe, self.path, rows)


@dataclass(frozen=True)
class Ticks(Editor[R, W]):
    """A table whose first column is a tick. The recipe keeps the `key` column of the ticked rows."""

    heading: str
    key: str
    source: Callable[[W], Table]

    def table(self, workflow: W) -> Table:
        return self.source(workflow)

    def editable(self, recipe: R) -> dict[str, Spec]:
        return {self.heading: Spec.simple(self.heading, bool)}

    def key_columns(self, recipe: R, table: Table) -> list[int]:
        return [table.columns.index(self.key)]

    def edited(self, recipe: R, table: Table) -> set[tuple[int, int]]:
        kept = value_at(recipe, self.path) or ()
        return {(r, table.columns.index(self.heading)) for r, key in enumerate(table.column(self.key)) if key in kept}

    def ticked(self, recipe: R, table: Table, edits: list[Edit]) -> tuple[Cell, ...]:
        ticks = table.column(self.heading)
        for row, _, value in self._parsed(recipe, table, edits):
            ticks[row] = bool(value)
        return tuple(key for key, tick in zip(table.column(self.key), ticks, strict=True) if tick)

    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R:
        return with_value(recipe, self.path, self.ticked(recipe, table, edits))


@dataclass(frozen=True)
class Rows(Editor[R, W]):
    """The recipe's own rows, with a blank one at the end for adding more. Clearing a row's first cell removes it."""

    def rows(self, recipe: R) -> Sequence[object]:
        return value_at(recipe, self.path)

    def table(self, workflow: W) -> Table:
        return self._table(workflow.recipe)

    def _table(self, recipe: R) -> Table:
        fields = specs(self._row_type(recipe)).values()
        rows = ([_as_cell(getattr(row, spec.name)) for spec in fields] for row in self.rows(recipe))
        return Table.of(self.title, (spec.label for spec in fields), [*rows, [None] * len(fields)])

    def meanwhile(self, recipe: R, table: Table, edits: list[Edit]) -> Table:
        return replace(table, rows=self._table(recipe).rows)

    def edited(self, recipe: R, table: Table) -> set[tuple[int, int]]:
        if (rows := self.rows(recipe)) != value_at(recipe, self.path):
            return set()
        fields = list(enumerate(specs(self._row_type(recipe)).values()))
        return {(r, c) for r, row in enumerate(rows) for c, spec in fields if getattr(row, spec.name) != spec.default}

    def editable(self, recipe: R) -> dict[str, Spec]:
        return {spec.label: spec for spec in specs(self._row_type(recipe)).values()}

    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R:
        row_type = self._row_type(recipe)
        first = next(iter(specs(row_type).values()))
        rows = {i: dict(vars(row)) for i, row in enumerate(value_at(recipe, self.path))}
        removed = set()
        for row, spec, value in self._parsed(recipe, table, edits, can_grow=True):
            if spec is first and value is None:
                removed.add(row)
            elif value is not None or row in rows:
                rows.setdefault(row, {})[spec.name] = spec.default if value is None else value
        kept = [values for row, values in sorted(rows.items()) if row not in removed]
        if any(first.name not in values for values in kept):
            raise InputError(f"Start a new row with its {first.label.lower()}.")
        return with_value(recipe, self.path, tuple(row_type(**values) for values in kept))
