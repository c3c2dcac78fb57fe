"""The cells of a table, which take the keys that Excel's do."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFont, QFontMetrics, QInputMethodEvent, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView

from chinook_desktop.widgets.cell_editor import ENTER, TAB, CellEditor, asks_for_list
from chinook_desktop.widgets.table_model import Edit, Index, TableModel, exact_text, shown_text
from chinook_engine.values.errors import listing

_KEY, _HELD = Qt.Key, Qt.KeyboardModifier
_WIDEST = 700


@dataclass(frozen=True)
class Names:
    """What a column's cells complete to."""

    known: Sequence[str] = ()
    several: bool = False


class Grid(QTableView):
    """Typing goes to one `CellEditor` and is taken at once, with nothing queued, so no speed of typing outruns it."""

    edited = Signal(list)
    """A receiver that cannot take the edits calls `refuse` before it returns."""
    remarked = Signal(str)
    typing_ended = Signal()
    row_entered = Signal(object)
    """By a key. With the current index."""
    copy_asked = Signal()
    paste_asked = Signal()

    def __init__(self, cells: TableModel) -> None:
        super().__init__()
        self.cells, self.editor = cells, CellEditor(self.viewport())
        self.names: Mapping[int, Names] = {}
        self.typing_in: tuple[int, int] | None = None
        """A row and column of the unsorted table."""
        self._refusal = ""
        self._tabbed_from: int | None = None
        self._may_leave = False
        self.setModel(cells)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)
        cells.edited.connect(self.submit)
        self.editor.ended.connect(self._end_typing)
        self.editor.left.connect(self.settle)
        self.editor.picked.connect(lambda: self._take(whole_selection=True))
        self.horizontalHeader().sectionPressed.connect(self.settle)
        self.doubleClicked.connect(self._open_clicked)
        self.pressed.connect(self._forget_keys)
        self.verticalScrollBar().valueChanged.connect(self.widen_to_fit)
        self.horizontalHeader().sortIndicatorChanged.connect(self.widen_to_fit, Qt.ConnectionType.QueuedConnection)

    def fit_columns(self) -> None:
        table, width = self.cells.table, self.fontMetrics().horizontalAdvance
        for c, heading in enumerate(table.headings):
            longest = max(self.names.get(c, Names()).known, key=len, default="")
            self.setColumnWidth(c, min(max(width(heading) + 22, width(longest) + 18), _WIDEST))
        self._widen(range(0, len(self.cells.order), max(len(self.cells.order) // 30, 1)))

    def widen_to_fit(self) -> None:
        """Nothing in sight is cut short. Columns only grow, so that they hold still while values change."""
        top = max(self.rowAt(0), 0)
        in_sight = max(self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2, 2)
        self._widen(range(top, min(top + in_sight, len(self.cells.order))))

    def _widen(self, places: Iterable[int]) -> None:
        model, font = self.cells, QFont(self.font())
        font.setBold(bool(model.marks.edited))
        width = QFontMetrics(font).horizontalAdvance
        for c, cells in enumerate(zip(*(model.table.rows[model.order[place]] for place in places), strict=True)):
            texts = sorted(map(shown_text, set(cells)), key=len)[-4:]
            for_icon = 22 if c == 0 and model.marks.flagged else 0
            if (needed := min(max(map(width, texts)) + 14 + for_icon, _WIDEST)) > self.columnWidth(c):
                self.setColumnWidth(c, needed)

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Qt paints every cell again when many change, even if none of them is in sight."""
        if self.rowViewportPosition(first.row()) < self.viewport().height() and last.row() >= self.rowAt(0):
            super().dataChanged(first, last, roles)

    def go(self, place: int, column: int) -> None:
        index = self.cells.index(min(max(place, 0), len(self.cells.order) - 1), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def selected(self) -> list[tuple[int, int]]:
        """As places and columns on screen."""
        chosen = self.selectedIndexes() or [index for index in [self.currentIndex()] if index.isValid()]
        return sorted((index.row(), index.column()) for index in chosen)

    def submit(self, edits: list[Edit]) -> bool:
        self._refusal = ""
        if edits:
            self.edited.emit(edits)
        return not self._refusal

    def refuse(self, why: str) -> None:
        self._refusal = why

    def _target_column(self) -> int | None:
        """Where typing goes: the current column, or else the first selected one that can be edited."""
        if (current := self.currentIndex().column()) in self.cells.editable:
            return current
        return min({c for _, c in self.selected()} & self.cells.editable, default=None)

    def _say_fixed(self) -> None:
        model = self.cells
        if model.editable and self.currentIndex().isValid():
            others = listing((model.table.headings[c] for c in sorted(model.editable)), 3)
            self.remarked.emit(f"{model.table.headings[self.currentIndex().column()]} cannot be edited. Use {others}.")

    def fill(self, text: str | bool) -> bool:
        """Give the selected cells one value. Whole rows stand for one column, unless they are being cleared."""
        cells, target = self.selected(), self._target_column()
        if target is None:
            self._say_fixed()
            return False
        one_column = isinstance(text, bool) or (text and len({c for _, c in cells}) == self.cells.columnCount())
        columns = {target} if one_column else self.cells.editable
        return self.submit([(self.cells.order[place], c, text) for place, c in cells if c in columns])

    def fill_down(self) -> None:
        """From the top cell selected in each column or, if that is the only one, from the cell above."""
        self.settle()
        model, cells, edits = self.cells, self.selected(), []
        for column in sorted({c for _, c in cells} & model.editable):
            places = [place for place, c in cells if c == column]
            source, *below = places if len(places) > 1 else [places[0] - 1, *places]
            if source >= 0:
                text = exact_text(model.table.rows[model.order[source]][column])
                edits += [(model.order[place], column, text) for place in below]
        if self._target_column() is None:
            self._say_fixed()
        self.submit(list[Edit](edits))

    def start_typing(self, *, replacing: bool = False) -> bool:
        if self.typing_in:
            return True
        if (column := self._target_column()) is None:
            self._say_fixed()
            return False
        current = self.currentIndex()
        index = self.cells.index(current.row() if current.isValid() else self.selected()[0][0], column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.scrollTo(index)
        self.typing_in, names = (self.cells.order[index.row()], column), self.names.get(column, Names())
        self._place_editor()
        self.editor.setAccessibleName(self.cells.table.headings[column])
        text = "" if replacing else exact_text(self.cells.cell(index))
        self.editor.begin(text, names.known, several=names.several, replacing=replacing)
        return True

    def list_names(self) -> None:
        if self.start_typing():
            self.editor.list_names()

    def _place_editor(self) -> None:
        if self.typing_in and self.typing_in[0] in self.cells.order:
            row, column = self.typing_in
            box = self.visualRect(self.cells.index(self.cells.order.index(row), column))
            box.setWidth(max(box.width() + 50 * (column in self.names), 90))
            box.moveLeft(max(min(box.left(), self.viewport().width() - box.width()), 0))
            self.editor.setGeometry(box)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.widen_to_fit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_editor()

    def _take(self, *, whole_selection: bool = False) -> bool:
        """Hand over what was typed. If it is refused, it stays in the cell to be corrected."""
        if (cell := self.typing_in) is None:
            return True
        if why := self.editor.run_on:
            self.editor.refuse(why)
            self.remarked.emit(why)
            return False
        self.typing_in, text = None, self.editor.text()
        typed: list[Edit] = [(*cell, text)] if self.editor.isModified() else []
        if not (self.fill(text) if whole_selection else self.submit(typed)):
            self.typing_in = cell
            self.editor.refuse(self._refusal)
            return False
        self.stop_typing()
        return True

    def stop_typing(self) -> None:
        self.typing_in = None
        if self.window().focusWidget() is self.editor:
            self.setFocus()
        self.editor.hide()
        self.typing_ended.emit()

    def settle(self) -> None:
        """The user has gone elsewhere. A refusal has been explained, so its text need not stay."""
        if self.typing_in and (self.editor.is_refused or not self._take()):
            self.stop_typing()

    def _end_typing(self, event: QKeyEvent) -> None:
        if event.key() == _KEY.Key_Escape:
            self.stop_typing()
            self.remarked.emit("")
        elif event.key() in ENTER and event.modifiers() & _HELD.ControlModifier:
            self._take(whole_selection=True)
        elif self._take():
            self.keyPressEvent(event)

    def _open_clicked(self, index: QModelIndex) -> None:
        if index.column() in self.cells.editable and not isinstance(self.cells.cell(index), bool):
            self.start_typing()

    def _forget_keys(self) -> None:
        self._tabbed_from, self._may_leave = None, False

    def _tab(self, *, back: bool) -> None:
        """Along the row and on to the next, and out of the table at either end or after Escape."""
        place, column = self.currentIndex().row(), self.currentIndex().column()
        started = column if self._tabbed_from is None else self._tabbed_from
        column += -1 if back else 1
        if not 0 <= column < self.cells.columnCount():
            place, column = (place - 1, max(self.cells.editable)) if back else (place + 1, min(self.cells.editable))
            started = column
        if self._may_leave or not 0 <= place < len(self.cells.order):
            self.focusNextPrevChild(not back)
        else:
            self.go(place, column)
            self._tabbed_from = min(started, column)

    def _enter(self, *, up: bool) -> None:
        """After a run of Tabs, to the column where it began."""
        current = self.currentIndex()
        self.go(current.row() + (-1 if up else 1), current.column() if self._tabbed_from is None else self._tabbed_from)

    def event(self, event: QEvent) -> bool:
        """Qt would take Tab to move the focus."""
        is_tab = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in TAB
        if (
            is_tab
            and isinstance(event, QKeyEvent)
            and self.cells.editable
            and not event.modifiers() & _HELD.ControlModifier
        ):
            self.keyPressEvent(event)
            return True
        return super().event(event)

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Ctrl with Down or Up goes to the end of the column."""
        ends = {self.CursorAction.MoveUp: 0, self.CursorAction.MoveDown: len(self.cells.order) - 1}
        if action in ends and modifiers & _HELD.ControlModifier and self.currentIndex().isValid():
            return self.cells.index(ends[action], self.currentIndex().column())
        return super().moveCursor(action, modifiers)

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> QItemSelectionModel.SelectionFlag:
        """Qt would move the cursor there and leave the selection behind."""
        if isinstance(event, QKeyEvent) and event.key() in (_KEY.Key_Up, _KEY.Key_Down):
            held = event.modifiers() & ~_HELD.ControlModifier
            return super().selectionCommand(index, QKeyEvent(event.type(), event.key(), held))
        return super().selectionCommand(index, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        self._press(event)
        if self.currentIndex().row() != before and not event.modifiers() & _HELD.ShiftModifier:
            self.row_entered.emit(self.currentIndex())

    def _press(self, event: QKeyEvent) -> None:
        key, shift = event.key(), bool(event.modifiers() & _HELD.ShiftModifier)
        if self.typing_in:
            self.editor.keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste_asked.emit()
        elif not (self.cells.editable and self.cells.order) or key == _KEY.Key_Shift:
            super().keyPressEvent(event)
        elif key in TAB and not event.modifiers() & _HELD.ControlModifier:
            self._tab(back=shift or key == _KEY.Key_Backtab)
        elif key in ENTER:
            self._enter(up=shift)
            self._forget_keys()
        elif self._edit_by(event):
            self._may_leave = False
        else:
            self._forget_keys()
            self._may_leave = key == _KEY.Key_Escape
            super().keyPressEvent(event)

    def _edit_by(self, event: QKeyEvent) -> bool:
        """Whether this is a key that edits."""
        key, current = event.key(), self.currentIndex()
        # Control and Alt together are AltGr, which types.
        control, alt = (bool(event.modifiers() & held) for held in (_HELD.ControlModifier, _HELD.AltModifier))
        ticks = current.column() in self.cells.editable and isinstance(self.cells.cell(current), bool)
        if key == _KEY.Key_F2:
            self.start_typing()
        elif key == _KEY.Key_Delete:
            self.fill("")
        elif key == _KEY.Key_D and control and not alt:
            self.fill_down()
        elif asks_for_list(event):
            self.list_names()
        elif key == _KEY.Key_Space and ticks:
            self.fill(not self.cells.cell(current))
        elif key == _KEY.Key_Backspace:
            self.editor.setModified(self.start_typing(replacing=True))
        elif event.text() and event.text().isprintable() and control == alt:
            if self.start_typing(replacing=True):
                self.editor.keyPressEvent(event)
        else:
            return False
        return True

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if (event.commitString() or event.preeditString()) and self.start_typing(replacing=True):
            self.editor.inputMethodEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._may_leave = False
        if (
            self.cells.editable
            and not self.currentIndex().isValid()
            and event.reason() != Qt.FocusReason.MouseFocusReason
        ):
            self.go(0, min(self.cells.editable))
        super().focusInEvent(event)
