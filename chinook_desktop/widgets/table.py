"""A table that sorts, searches, copies to and pastes from Excel, and exports."""

import csv
import io
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QLineEdit, QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import boxed, column, row, small_button
from chinook_desktop.widgets.grid import Grid, Names
from chinook_desktop.widgets.table_model import CellMarks, Edit, Index, TableModel
from chinook_engine.formats.export import csv_bytes, guarded
from chinook_engine.formats.sheets import unguarded
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.values.views import Table, show_cell

_NAMING = ("Stock", "Model stock", "Fishery")
"""Headings of the columns, beside the first, that say what a row is about."""


class TablePane(QWidget):
    edited = Signal(list)
    row_chosen = Signal(str)

    def __init__(self, *, editing: bool = False, narrow: bool = False) -> None:
        super().__init__()
        self.model = TableModel()
        self.view = Grid(self.model)
        self.view.edited.connect(self.edited)
        self.view.clicked.connect(self._choose_row)
        self.view.activated.connect(self._choose_row)
        self.view.row_entered.connect(self._choose_row)
        self.view.typing_ended.connect(self._catch_up)
        self._waiting: Callable[[], None] | None = None
        self._pointed_at = ""
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the table")
        self.search.textChanged.connect(self._search)
        self.search.setMaximumWidth(120)
        self.search.setMinimumWidth(60)
        tools = row(self.search, small_button("Export…", self.export, "export"))
        self.tools = boxed(tools)
        self.setLayout(column(self.tools, self.view) if editing else column(self.view))
        self._add_menu(editing)
        if editing:
            fill = small_button("Fill down", self.view.fill_down, "fill-down")
            fill.setToolTip("Copy the top selected cell to those under it (Ctrl+D)")
            restore = small_button("Default" if narrow else "Restore default", lambda: self.view.fill(""), "restore")
            restore.setToolTip("Take back the edits of the selected cells (Delete)")
            for push in (fill, restore):
                push.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.edit_buttons = row(fill, restore, None)
            tools.insertLayout(0, self.edit_buttons, 1)

    def _add_menu(self, editing: bool) -> None:
        view = self.view
        entries: dict[str, Callable[[], object]] = {"Copy\tCtrl+C": self.copy}
        if editing:
            entries |= {
                "Paste\tCtrl+V": self.paste,
                "Edit\tF2": view.start_typing,
                "Pick from the list\tAlt+Down": view.list_names,
                "Fill down\tCtrl+D": view.fill_down,
                "Restore default\tDelete": lambda: view.fill(""),
            }
        for text, act in entries.items():
            action = QAction(text, view)
            action.triggered.connect(lambda _=False, act=act: act())
            view.addAction(action)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.copy_asked.connect(self.copy)
        view.paste_asked.connect(self.paste)

    def set_table(
        self,
        table: Table,
        editable: Collection[str] = (),
        choices: Mapping[str, Names] | None = None,
        keys: Sequence[int] = (),
        marks: CellMarks | None = None,
    ) -> None:
        """The cursor stays on its row, which the `keys` columns identify. While a cell is being typed in, the new
        table waits."""
        model, view = self.model, self.view
        if view.typing_in:
            self._waiting = partial(self.set_table, table, editable, choices, keys, marks)
            return
        self._waiting, before, current = None, model.table, view.currentIndex()
        marked = model.marks
        place, c, top = current.row(), current.column(), view.verticalScrollBar().value()
        key = model.key_at(place) if current.isValid() else None
        if choices is not None:
            view.names = {i: choices[name] for i, name in enumerate(table.columns) if name in choices}
        model.set_table(table, editable, keys, marks)
        view.setAccessibleName(table.title)
        if table.headings != before.headings:
            self._pointed_at = ""
            view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            view.fit_columns()
        elif key is not None and editable and not view.currentIndex().isValid():
            view.updateGeometries()
            view.verticalScrollBar().setValue(top)
            view.go(model.place_of(key, place), c)
        if (table, model.marks) != (before, marked):
            view.widen_to_fit()

    def _catch_up(self) -> None:
        if self._waiting:
            self._waiting()

    def _search(self, text: str) -> None:
        self.view.settle()
        self.model.search(text)
        self.view.widen_to_fit()

    def show_row(self, number: int) -> None:
        """Scroll to a row of the unsorted table, and put the cursor on its first cell that can be edited."""
        if number not in self.model.order:
            self.search.clear()
        place = self.model.order.index(number)
        self.view.go(place, min(self.model.editable, default=0))
        self.view.scrollTo(self.model.index(place, 0), Grid.ScrollHint.PositionAtCenter)

    def _naming_columns(self) -> list[int]:
        return [c for c, heading in enumerate(self.model.table.headings) if not c or heading in _NAMING]

    def _choose_row(self, index: Index) -> None:
        cells = self.model.table.rows[self.model.order[index.row()]]
        names = [cells[c] for c in reversed(self._naming_columns())]
        for name in [show_cell(name) for name in names if not isinstance(name, bool | None)]:
            self._pointed_at = name
            self.row_chosen.emit(name)

    def point_at(self, names: Sequence[str]) -> None:
        """Go to the row of the first of these stocks or fisheries that the table has, unless the user is in it."""
        model, columns = self.model, self._naming_columns()
        if not names or self.view.hasFocus() or self.view.typing_in:
            return
        places = {model.table.rows[r][c]: place for place, r in reversed(list(enumerate(model.order))) for c in columns}
        name = next((name for name in names if name in places), "")
        if name and name != self._pointed_at and len(set(places.values())) > 1:
            self._pointed_at = name
            self.show_row(model.order[places[name]])
            if not model.editable:
                self.view.selectRow(places[name])

    def copy(self) -> None:
        """At full precision, with headings when whole columns are selected."""
        chosen = self.view.selected()
        rows, columns = sorted({r for r, _ in chosen}), sorted({c for _, c in chosen})
        table = self.model.table
        lines = [[guarded(table.rows[self.model.order[r]][c]) for c in columns] for r in rows]
        if len(rows) == self.model.rowCount() > 1:
            lines.insert(0, [guarded(table.headings[c]) for c in columns])
        out = io.StringIO()
        csv.writer(out, delimiter="\t", lineterminator="\n").writerows(lines)
        QGuiApplication.clipboard().setText(out.getvalue())

    def paste(self) -> None:
        lines = [
            [unguarded(cell) for cell in cells] or [""]
            for cells in csv.reader(io.StringIO(QGuiApplication.clipboard().text(), newline=""), delimiter="\t")
        ]
        chosen, table = self.view.selected(), self.model.table
        if not (lines and chosen and self.model.editable):
            return
        if len(lines) == len(lines[0]) == 1:
            self.view.fill(lines[0][0])
            return
        top, left = min(r for r, _ in chosen), min(c for _, c in chosen)
        if any(tuple(lines[0]) == names[left : left + len(lines[0])] for names in (table.headings, table.columns)):
            del lines[0]
        total = len(table.rows)
        places = [*self.model.order[top:], *range(total, total + len(lines))]
        edits: list[Edit] = [
            (place, c, text) for place, cells in zip(places, lines, strict=False) for c, text in enumerate(cells, left)
        ]
        self.view.submit(edits)

    def export(self) -> None:
        table = replace(self.model.table, columns=self.model.table.headings)
        dialogs.export(self, table.title, {"xlsx": lambda: xlsx_bytes([table]), "csv": lambda: csv_bytes(table)})
