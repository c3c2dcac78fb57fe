"""An unexpected error shows a dialog with details to copy, and the application carries on."""

import platform
import sys
import traceback
from types import TracebackType

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit

from chinook_desktop.widgets.basics import button, column, label, row
from chinook_engine.values.version import VERSION


class FaultDialog(QDialog):
    def __init__(self, details: str) -> None:
        super().__init__(QApplication.activeWindow())
        self.setWindowTitle("Chinook Desktop")
        self.resize(720, 420)
        text = label(
            "Something went wrong inside Chinook Desktop. Your recipe is still open and you can carry on. "
            "To report the fault, copy the details below."
        )
        copy = button("Copy details", lambda: QGuiApplication.clipboard().setText(details), "copy")
        self.setLayout(
            column(
                text,
                QPlainTextEdit(details, readOnly=True),
                row(None, copy, button("Carry on", self.accept, "close")),
                margin=12,
            )
        )


_showing: list[FaultDialog] = []


def show_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    details = (
        f"Chinook Desktop {VERSION} on "
        f"{platform.platform()}\n\n{''.join(traceback.format_exception(kind, error, trace))}"
    )
    if sys.stderr:
        print(details, file=sys.stderr)
    if not _showing:  # a fault in painting would otherwise open dialogs without end
        _showing.append(FaultDialog(details))
        _showing[0].finished.connect(lambda: _showing.pop().deleteLater())
        _showing[0].show()


def install() -> None:
    sys.excepthook = show_fault
