"""The line that is typed in over a table's cell. Names complete as in Excel, and Alt+Down lists them."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from chinook_desktop.widgets.basics import named, tip, without_flags
from chinook_desktop.widgets.marks import icon, list_arrow

_KEY = Qt.Key
ENTER, TAB = (_KEY.Key_Return, _KEY.Key_Enter), (_KEY.Key_Tab, _KEY.Key_Backtab)
_ENDING = (*ENTER, *TAB, _KEY.Key_Escape, _KEY.Key_Up, _KEY.Key_Down, _KEY.Key_PageUp, _KEY.Key_PageDown)
_SIDEWAYS = (_KEY.Key_Left, _KEY.Key_Right)
_CORRECTING = (*_SIDEWAYS, _KEY.Key_Home, _KEY.Key_End, _KEY.Key_Backspace, _KEY.Key_Delete, _KEY.Key_F2)


def asks_for_list(event: QKeyEvent) -> bool:
    return event.key() == _KEY.Key_Down and bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)


class CellEditor(QLineEdit):
    ended = Signal(object)
    """By this key event."""
    left = Signal()
    picked = Signal()
    """From the list."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        named(self, "cell")
        self._names: Sequence[str] = ()
        self._several = self._replacing = False
        self._refused: tuple[str, str] | None = None
        """The text and the reason, for as long as the user has only typed on."""
        self._listed = QStringListModel(self)
        self.listing = QCompleter(self._listed, self, maxVisibleItems=14)
        self.listing.setWidget(self)
        self.listing.activated.connect(self._pick)
        side = QLineEdit.ActionPosition.TrailingPosition
        self._arrow = self.addAction(list_arrow(), side)
        self._arrow.setToolTip("List the names (Alt+Down)")
        self._arrow.triggered.connect(self.list_names)
        self._alarm = self.addAction(icon("error"), side)
        self.textEdited.connect(lambda: self._alarm.setVisible(False))
        self.hide()

    def begin(self, text: str, names: Sequence[str], *, several: bool, replacing: bool) -> None:
        """With `several`, the cell holds names with commas between. While `replacing`, arrow keys leave the cell."""
        self._names, self._several, self._replacing, self._refused = names, several, replacing, None
        self._arrow.setVisible(bool(names))
        self._alarm.setVisible(False)
        self.setText(text)
        self.show()
        self.setFocus()

    @property
    def is_refused(self) -> bool:
        """And has not been changed since."""
        return self._alarm.isVisible()

    def refuse(self, why: str) -> None:
        """The text stays unselected, so that whatever is typed next cannot take this cell's place unnoticed."""
        self._alarm.setToolTip(tip(without_flags(why)))
        self._alarm.setVisible(True)
        self._replacing = False
        self._refused = self._refused if self.run_on else (self.text(), why)
        self.end(False)

    @property
    def run_on(self) -> str:
        """Why the text cannot be taken, if it is a refused one with the next cell's number typed on to its end."""
        text, why = self._refused or ("", "")
        more = self.text().removeprefix(text)
        if not (text and self.text().startswith(text) and re.match(r"[0-9.]", more)):
            return ""
        return f"{why} Then {more} was typed on to its end. Correct the cell, or press End and Enter if that is meant."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._refused = None
        super().mousePressEvent(event)

    def _name_being_typed(self) -> tuple[str, str]:
        """The text before it, and the name so far."""
        text = self.text()[: self.selectionStart()] if self.hasSelectedText() else self.text()
        name = (text.rpartition(",")[2] if self._several else text).lstrip()
        return text[: len(text) - len(name)], name

    def _complete(self) -> None:
        """Once only one name starts so. The rest of it is selected, so that typing goes on over it."""
        typed, name = self.text(), self._name_being_typed()[1]
        fits = [each for each in self._names if each.casefold().startswith(name.casefold())]
        if name and not name.isdecimal() and len(fits) == 1 and self.cursorPosition() == len(typed):
            self.insert(fits[0][len(name) :])
            self.setSelection(len(self.text()), len(typed) - len(self.text()))

    def list_names(self) -> None:
        part = self._name_being_typed()[1].casefold() if self.isModified() else ""
        self._listed.setStringList([name for name in self._names if part in name.casefold()] or list(self._names))
        if self._names:
            self.listing.complete()

    def _pick(self, name: str) -> None:
        self.setText(self._name_being_typed()[0] + name)
        self.setModified(True)
        self.picked.emit()

    def event(self, event: QEvent) -> bool:
        """Qt would take Tab to move the focus."""
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in TAB:
            self.keyPressEvent(event)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.listing.popup()
        if popup and popup.isVisible():
            if event.key() == _KEY.Key_Escape or (event.key() in (*ENTER, *TAB) and popup.currentIndex().isValid()):
                event.ignore()  # the list takes it
                return
            popup.hide()
        if event.key() in _CORRECTING:
            self._refused = None
        if asks_for_list(event):
            self.list_names()
        elif event.key() in _ENDING or (event.key() in _SIDEWAYS and self._replacing):
            self.ended.emit(event)
        elif event.key() == _KEY.Key_F2:
            self._replacing = not self._replacing
        else:
            super().keyPressEvent(event)
            if event.text() and event.text().isprintable():
                self._complete()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.left.emit()
