"""How edits to a table become changes to the recipe. Nothing here is a widget."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from chinook_desktop.widgets.table_model import Edit
from chinook_engine.formats.numbers import decimal_mark
from chinook_engine.formats.tables import parse_cell
from chinook_engine.running.workflow import W
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import Spec, spec_at, specs, value_at, with_edit, with_value
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Cell, Table, show_cell

Choices = Mapping[str, Sequence[str]]


def parse_typed(typed: str | bool, spec: Spec) -> Any:
    return typed if isinstance(typed, bool) else parse_cell(typed, spec, decimal_mark([typed], "."))


@dataclass(frozen=True)
class Editor(ABC, Generic[R, W]):
    title: str
    path: str
    """The recipe field that holds the edits."""
    choices: Callable[[W], Choices] = field(default=lambda _: {}, kw_only=True)

    @abstractmethod
    def table(self, workflow: W) -> Table | None:
        """None when the editor does not apply to this recipe."""

    @abstractmethod
    def editable(self, recipe: R) -> dict[str, Spec]:
        """The field behind each column that can be edited, by heading."""

    @abstractmethod
    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R: ...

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
                isinstance(cell := table.rows[row][column], str | int)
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

    def apply(self, recipe: R, table: Table, edits: list[Edit]) -> R:
        row_type, rows = self._row_type(recipe), value_at(recipe, self.path)
        key_columns = {name: table.columns.index(specs(row_type)[name].label) for name in self.keys}
        for row, spec, value in self._parsed(recipe, table, edits):
            rows = with_edit(
                rows, row_type, {name: table.rows[row][c] for name, c in key_columns.items()}, spec.name, value
            )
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
        fields = specs(self._row_type(workflow.recipe)).values()
        values = ([getattr(row, spec.name) for spec in fields] for row in self.rows(workflow.recipe))
        rows = ([", ".join(map(str, cell)) if isinstance(cell, tuple) else cell for cell in cells] for cells in values)
        return Table.of(self.title, (spec.label for spec in fields), [*rows, [None] * len(fields)])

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
