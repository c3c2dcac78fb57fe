"""A `Table` for Qt's item views, sorted and filtered, with some columns editable and some cells marked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFont

from chinook_desktop.widgets.basics import tip, without_flags
from chinook_desktop.widgets.marks import Mark, icon, tint
from chinook_engine.values.views import Cell, Table, show_cell

Index = QModelIndex | QPersistentModelIndex
Edit = tuple[int, int, str | bool]
"""A row and column of the unsorted table, and what was typed or ticked there."""

EMPTY = Table("", (), ())
_ALARMS = {"UNMAPPED", "MISSING", "CONFLICT", "OUT OF DATE", "DIFFERENCE", "PROBLEM", "UNREADABLE"}
_EDITABLE, _EDITED, _ALARM = tint("prompt", 22), tint("done", 75), tint("error", 90)
_FLAGGED = {"warning": tint("warning", 60), "error": tint("error", 60), "prompt": tint("prompt", 60)}
# Looked up once: PySide's enums are slow, and a view asks for every role of every cell.
_DISPLAY, _EDIT, _CHECK, _ALIGN, _BACKGROUND, _TIP, _FONT, _ICON, _SPOKEN = (
    int(getattr(Qt.ItemDataRole, f"{name}Role"))
    for name in (
        "Display",
        "Edit",
        "CheckState",
        "TextAlignment",
        "Background",
        "ToolTip",
        "Font",
        "Decoration",
        "AccessibleDescription",
    )
)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_HORIZONTAL = Qt.Orientation.Horizontal
_CHECKS = (Qt.CheckState.Unchecked, Qt.CheckState.Checked)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TICKED, _TYPED = _FIXED | Qt.ItemFlag.ItemIsUserCheckable, _FIXED | Qt.ItemFlag.ItemIsEditable


@dataclass(frozen=True)
class CellMarks:
    """By row and column of the unsorted table."""

    edited: Collection[tuple[int, int]] = frozenset()
    flagged: Mapping[int, tuple[Mark, str]] = field(default_factory=dict)
    """The rows that a warning or an error is about, and what it says."""


@lru_cache(maxsize=4096, typed=True)
def shown_text(cell: Cell) -> str:
    """Small numbers keep their zeros, as an exponent is easily overlooked."""
    if isinstance(cell, float) and 1e-8 <= abs(cell) < 1e-4:
        return f"{float(f'{cell:.3g}'):.10f}".rstrip("0")
    return without_flags(cell) if isinstance(cell, str) else show_cell(cell)


def exact_text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else shown_text(cell)


class TableModel(QAbstractTableModel):
    edited = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.table, self.marks = EMPTY, CellMarks()
        self.editable: set[int] = set()
        self.order: list[int] = []
        self._row_keys: list[tuple[Cell, ...]] = []
        self._search = ""
        self._sorting = (-1, False)
        self._looks: dict[tuple[int, int], dict[int, object]] = {}
        self._bold = QFont()
        self._bold.setBold(True)

    def set_table(
        self, table: Table, editable: Collection[str] = (), keys: Sequence[int] = (), marks: CellMarks | None = None
    ) -> None:
        """A table with the same rows, by its `keys` columns, keeps its order and selection, so that rows do not jump
        while being edited."""
        marks, columns = marks or CellMarks(), {i for i, name in enumerate(table.columns) if name in editable}
        alike = table.headings == self.table.headings and columns == self.editable
        self.editable = columns
        self._sorting = self._sorting if alike else (-1, False)
        keeps_order = columns or not (self._search or self._sorting[0] >= 0)
        before, self._row_keys = self._row_keys, table.keys(keys)
        if alike and keeps_order and before == self._row_keys:
            self._update(table, marks)
        else:
            self.marks = marks
            self._arrange(table)

    def _update(self, table: Table, marks: CellMarks) -> None:
        """Only the rows that changed are drawn again."""
        old, was = self.table.rows, self.marks
        marked = {r for r, _ in {*was.edited} ^ {*marks.edited}} | {
            r for r, _ in was.flagged.items() ^ marks.flagged.items()
        }
        new = table.rows
        changed = [p for p, r in enumerate(self.order) if r in marked or (old[r] is not new[r] and old[r] != new[r])]
        self.table, self.marks = table, marks
        if changed:
            self._looks.clear()
            self.dataChanged.emit(self.index(changed[0], 0), self.index(changed[-1], len(table.columns) - 1))

    def search(self, text: str) -> None:
        self._search = text.casefold()
        self._arrange(self.table)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange(self.table)

    def _arrange(self, table: Table) -> None:
        self.beginResetModel()
        self.table, rows = table, table.rows
        self._looks.clear()
        # A blank row at the end is for adding to the table, so it stays there.
        spare = [len(rows) - 1] if self.editable and rows and all(cell is None for cell in rows[-1]) else []
        self.order = [
            i
            for i in range(len(rows) - len(spare))
            if not self._search or self._search in " ".join(map(shown_text, rows[i])).casefold()
        ]
        column, descending = self._sorting
        if 0 <= column < len(table.columns):
            self.order.sort(
                key=lambda i: (isinstance(rows[i][column], str), rows[i][column] is not None, rows[i][column]),
                reverse=descending,
            )
        self.order += spare
        self.endResetModel()

    def key_at(self, place: int) -> tuple[Cell, ...]:
        return self._row_keys[self.order[place]]

    def place_of(self, key: tuple[Cell, ...], near: int) -> int:
        """Where the row with this key is shown, or else the row most like it."""

        def likeness(place: int) -> tuple[list[bool], int]:
            return [a == b for a, b in zip(self.key_at(place), key, strict=False)], -abs(place - near)

        return max(range(len(self.order)), key=likeness, default=-1)

    def cell(self, index: Index) -> Cell:
        return self.table.rows[self.order[index.row()]][index.column()]

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        return self.table.headings[section] if role == _DISPLAY and orientation == _HORIZONTAL else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() not in self.editable:
            return _FIXED
        return _TICKED if isinstance(self.cell(index), bool) else _TYPED

    def _look(self, r: int, c: int) -> dict[int, object]:
        """What a cell is painted with, by role."""
        cell, editable = self.table.rows[r][c], c in self.editable
        look: dict[int, object] = (
            {_CHECK: _CHECKS[cell]} if editable and isinstance(cell, bool) else {_DISPLAY: shown_text(cell)}
        )
        if not isinstance(cell, str | bool):
            look[_ALIGN] = _RIGHT
        if editable:
            look[_BACKGROUND] = _EDITABLE
        if (r, c) in self.marks.edited:
            look |= {_BACKGROUND: _EDITED, _FONT: self._bold}
        if flag := self.marks.flagged.get(r):
            look |= {_BACKGROUND: _FLAGGED.get(flag[0]), _ICON: None if c else icon(flag[0])}
        if cell in _ALARMS:
            look[_BACKGROUND] = _ALARM
        return look

    def _remarks(self, index: Index) -> list[str]:
        r = self.order[index.row()]
        edited = ["Edited. Delete restores the default."] * ((r, index.column()) in self.marks.edited)
        return [*edited, *map(without_flags, self.marks.flagged.get(r, ())[1:])]

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _EDIT:
            return exact_text(self.cell(index))
        if role == _TIP:
            return "".join(map(tip, [exact_text(self.cell(index)), *self._remarks(index)]))
        if role == _SPOKEN:
            return " ".join(self._remarks(index))
        place = index.row(), index.column()
        if (look := self._looks.get(place)) is None:
            look = self._looks[place] = self._look(self.order[place[0]], place[1])
        return look.get(role)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        typed = Qt.CheckState(value) == Qt.CheckState.Checked if role == _CHECK else str(value)
        self.edited.emit([(self.order[index.row()], index.column(), typed)])
        return True
