"""A table that sorts, searches, copies to and pastes from Excel, and exports."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import boxed, column, label, row, small_button
from chinook_desktop.widgets.table_model import Edit, Index, TableModel
from chinook_engine.formats.export import csv_bytes, guarded, xlsx_bytes
from chinook_engine.formats.sheets import unguarded
from chinook_engine.values.views import Table, show_cell


def _choice_box(choices: Sequence[str], parent: QWidget | None = None) -> QComboBox:
    box = QComboBox(parent)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.addItems(list(choices))
    return box


class _Choices(QStyledItemDelegate):
    def __init__(self, pane: "TablePane") -> None:
        super().__init__(pane)
        self._pane = pane

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        choices = self._pane.choices_for(index.column())
        return _choice_box(choices, parent) if choices else super().createEditor(parent, option, index)


class _View(QTableView):
    def __init__(self, pane: "TablePane") -> None:
        super().__init__()
        self._pane = pane
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._pane.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self._pane.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._pane.fill("")
        else:
            super().keyPressEvent(event)


class TablePane(QWidget):
    edited = Signal(list)
    row_chosen = Signal(str)

    def __init__(self, *, editing: bool = False, narrow: bool = False) -> None:
        super().__init__()
        self.model, self.view = TableModel(), _View(self)
        self.view.setModel(self.model)
        self.view.setItemDelegate(_Choices(self))
        self.model.edited.connect(self.edited)
        self.view.clicked.connect(self._choose_row)
        self.view.activated.connect(self._choose_row)
        self._choices: Mapping[str, Sequence[str]] = {}
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the table")
        self.search.textChanged.connect(self.model.search)
        self.search.setMaximumWidth(1000 if narrow else 120)
        tools = row(self.search, small_button("Export…", self.export, "export"))
        self.tools = boxed(tools)
        layout = column(self.tools, self.view) if editing else column(self.view)
        self.setLayout(layout)
        if editing:
            self.bulk = _choice_box(())
            self.bulk.setAccessibleName("Value for the selected rows")
            self.bulk.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.view.selectionModel().currentColumnChanged.connect(lambda: self._offer_choices())
            set_all = small_button("Set", lambda: self.fill(self.bulk.currentText()), "set-selected")
            reset = small_button("Reset", lambda: self.fill(""), "reset-selected")
            self.bulk.setToolTip("Select rows, choose or type a value, and press Set. Reset restores their defaults.")
            bulk = row(label("Selected", wrap=False), self.bulk, set_all, reset, grow=self.bulk)
            layout.addLayout(bulk) if narrow else tools.insertLayout(0, bulk, 1)
        self._editing = editing

    def set_table(
        self, table: Table, editable: Collection[str] = (), choices: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        before = self.model.table
        self._choices = choices or {}
        self.model.set_table(table, editable)
        self.view.setAccessibleName(table.title)
        if table.columns != before.columns:
            self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        if table.columns != before.columns or len(table.rows) != len(before.rows):
            self._fit_columns()
        if self._editing:
            self._offer_choices()

    def _fit_columns(self) -> None:
        table, width = self.model.table, self.view.fontMetrics().horizontalAdvance
        sample = table.rows[:: max(len(table.rows) // 60, 1)]
        for i, heading in enumerate(table.columns):
            longest = max([*(show_cell(cells[i]) for cells in sample), *self.choices_for(i)], key=len, default="")
            self.view.setColumnWidth(i, min(max(width(heading) + 22, width(longest) + 18), 700))

    def choices_for(self, column_number: int) -> Sequence[str]:
        return self._choices.get(self.model.table.columns[column_number], ())

    def _selected(self) -> list[QModelIndex]:
        return self.view.selectedIndexes() or [index for index in [self.view.currentIndex()] if index.isValid()]

    def _target_column(self) -> int | None:
        """The column that bulk edits go to: the current one, or else the first that can be edited."""
        current = self.view.currentIndex().column()
        return current if current in self.model.editable else min(self.model.editable, default=None)

    def _offer_choices(self) -> None:
        target = self._target_column()
        choices = [] if target is None else list(self.choices_for(target))
        if target is not None and self.model.table.rows and isinstance(self.model.table.rows[0][target], bool):
            choices = ["yes", "no"]
        if choices != [self.bulk.itemText(i) for i in range(self.bulk.count())]:
            self.bulk.clear()
            self.bulk.addItems(choices)

    def _choose_row(self, index: Index) -> None:
        self.row_chosen.emit(show_cell(self.model.cell(self.model.index(index.row(), 0))))

    def fill(self, text: str) -> None:
        """Give the selected cells one value. Whole rows, or cells that cannot be edited, stand for the target
        column."""
        cells = {(index.row(), index.column()) for index in self._selected()}
        if (text and len({c for _, c in cells}) == self.model.columnCount()) or not {
            c for _, c in cells
        } & self.model.editable:
            cells = {(r, target) for r, _ in cells if (target := self._target_column()) is not None}
        if edits := [(self.model.order[r], c, text) for r, c in sorted(cells) if c in self.model.editable]:
            self.edited.emit(edits)

    def copy(self) -> None:
        """At full precision, with headings when whole columns are selected."""
        chosen = self._selected()
        rows, columns = sorted({i.row() for i in chosen}), sorted({i.column() for i in chosen})
        table = self.model.table
        lines = [[guarded(table.rows[self.model.order[r]][c]) for c in columns] for r in rows]
        if len(rows) == self.model.rowCount() > 1:
            lines.insert(0, [guarded(table.columns[c]) for c in columns])
        out = io.StringIO()
        csv.writer(out, delimiter="\t", lineterminator="\n").writerows(lines)
        QGuiApplication.clipboard().setText(out.getvalue())

    def paste(self) -> None:
        lines = [
            [unguarded(cell) for cell in cells] or [""]
            for cells in csv.reader(io.StringIO(QGuiApplication.clipboard().text()), delimiter="\t")
        ]
        chosen = self._selected()
        if not lines or not chosen:
            return
        if len(lines) == len(lines[0]) == 1:
            self.fill(lines[0][0])
            return
        top, left = min(i.row() for i in chosen), min(i.column() for i in chosen)
        if tuple(lines[0]) == self.model.table.columns[left : left + len(lines[0])]:
            del lines[0]
        total = len(self.model.table.rows)
        places = [*self.model.order[top:], *range(total, total + len(lines))]
        edits: list[Edit] = [
            (place, c, text) for place, cells in zip(places, lines, strict=False) for c, text in enumerate(cells, left)
        ]
        self.edited.emit(edits)

    def export(self) -> None:
        table = self.model.table
        dialogs.export(self, table.title, {"xlsx": lambda: xlsx_bytes([table]), "csv": lambda: csv_bytes(table)})
