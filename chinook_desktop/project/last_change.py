"""The project's last change, as the Edit menu and Ctrl+Z know it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtGui import QUndoCommand, QUndoStack


class _Saved(QUndoCommand):
    def __init__(self, text: str, take_back: Callable[[], object]) -> None:
        super().__init__(text)
        self._take_back = take_back

    def undo(self) -> None:
        self.setObsolete(True)
        self._take_back()


class LastChange(QUndoStack):
    """It is on disk already, so there is only one, and no redo."""

    def hold(self, text: str, take_back: Callable[[], object]) -> None:
        self.clear()
        # Not at once: taking it back clears this stack, which is then in the middle of its undo.
        self.push(_Saved(text, lambda: QTimer.singleShot(0, self, take_back)))
