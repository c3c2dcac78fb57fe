"""A line for a file or folder, which can be typed, browsed for or dropped."""

import os
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from chinook_desktop.widgets.basics import tip


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class PathEdit(QLineEdit):
    chosen = Signal(list)

    def __init__(self, placeholder: str) -> None:
        super().__init__(placeholderText=placeholder, clearButtonEnabled=True)
        self.editingFinished.connect(self._typed)
        self.textEdited.connect(lambda text: None if text else self._typed())
        self._shown = ""

    def show_paths(self, paths: list[Path]) -> None:
        # No Windows path can hold a bar, so it is safe between names.
        if (text := " | ".join(map(str, paths))) != self._shown:
            self._shown = text
            self.setText(text)
            self.setToolTip(tip(text))

    def _typed(self) -> None:
        if self.text() != self._shown:
            names = (name.strip(' "') for name in self.text().split("|"))
            self.chosen.emit([Path(os.path.abspath(os.path.expanduser(name))) for name in names if name])

    def event(self, event: QEvent) -> bool:
        """With nothing half typed, undo and redo are the window's."""
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self.text() == self._shown
            and any(map(event.matches, (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)))
        ):
            event.ignore()
            return True
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.chosen.emit(dropped_paths(event.mimeData()))
        event.accept()
