"""A `Table` for Qt's item views, sorted and filtered, with some columns editable."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from chinook_desktop.widgets.basics import tip
from chinook_engine.values.views import Cell, Table, show_cell

Index = QModelIndex | QPersistentModelIndex
Edit = tuple[int, int, str | bool]
"""A row and column of the unsorted table, and what was typed or ticked there."""

EMPTY = Table("", (), ())
_ALARMS = {"UNMAPPED", "MISSING", "CONFLICT", "OUT OF DATE", "DIFFERENCE", "PROBLEM", "UNREADABLE"}
_EDITABLE, _ALARM = QColor(230, 159, 0, 28), QColor(213, 94, 0, 90)
# Looked up once: PySide's enums are slow, and a view asks for every role of every cell.
_ROLE = Qt.ItemDataRole
_DISPLAY, _EDIT, _CHECK, _ALIGN, _BACKGROUND, _TIP = map(
    int,
    (
        _ROLE.DisplayRole,
        _ROLE.EditRole,
        _ROLE.CheckStateRole,
        _ROLE.TextAlignmentRole,
        _ROLE.BackgroundRole,
        _ROLE.ToolTipRole,
    ),
)
_ROLES = {_DISPLAY, _EDIT, _CHECK, _ALIGN, _BACKGROUND, _TIP}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TICKED, _TYPED = _FIXED | Qt.ItemFlag.ItemIsUserCheckable, _FIXED | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    edited = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.table = EMPTY
        self.editable: set[int] = set()
        self.order: list[int] = []
        self._search = ""
        self._sorting = (-1, False)

    def set_table(self, table: Table, editable: Collection[str] = ()) -> None:
        """A table of the same shape keeps its order and selection, so that rows do not jump while being edited."""
        same_columns = table.columns == self.table.columns
        in_place = same_columns and editable and len(table.rows) == len(self.table.rows)
        self.editable = {i for i, name in enumerate(table.columns) if name in editable}
        self._sorting = self._sorting if same_columns else (-1, False)
        if in_place:
            self.table = table
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.order) - 1, len(table.columns) - 1))
        else:
            self._arrange(table)

    def search(self, text: str) -> None:
        self._search = text.casefold()
        self._arrange(self.table)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange(self.table)

    def _arrange(self, table: Table) -> None:
        self.beginResetModel()
        self.table, rows = table, table.rows
        self.order = [
            i
            for i, cells in enumerate(rows)
            if not self._search or self._search in " ".join(map(show_cell, cells)).casefold()
        ]
        column, descending = self._sorting
        if 0 <= column < len(table.columns):
            self.order.sort(
                key=lambda i: (isinstance(rows[i][column], str), rows[i][column] is not None, rows[i][column]),
                reverse=descending,
            )
        self.endResetModel()

    def cell(self, index: Index) -> Cell:
        return self.table.rows[self.order[index.row()]][index.column()]

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        return self.table.columns[section] if role == _DISPLAY and orientation == Qt.Orientation.Horizontal else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() not in self.editable:
            return _FIXED
        return _TICKED if isinstance(self.cell(index), bool) else _TYPED

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ROLES:
            return None
        cell, editable = self.cell(index), index.column() in self.editable
        is_tick = editable and isinstance(cell, bool)
        if role == _DISPLAY:
            return None if is_tick else show_cell(cell)
        if role == _ALIGN:
            return None if isinstance(cell, str | bool) else _RIGHT
        if role == _BACKGROUND:
            return _ALARM if cell in _ALARMS else _EDITABLE if editable else None
        if role == _CHECK:
            return (Qt.CheckState.Checked if cell else Qt.CheckState.Unchecked) if is_tick else None
        exact = f"{cell:.12g}" if isinstance(cell, float) else show_cell(cell)
        return exact if role == _EDIT else tip(exact)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role == _EDIT and value == self.data(index, _EDIT):
            return False
        typed = Qt.CheckState(value) == Qt.CheckState.Checked if role == _CHECK else str(value)
        self.edited.emit([(self.order[index.row()], index.column(), typed)])
        return True
