"""The `chinook-desktop` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chinook_engine.values.threads import use_one_blas_thread

if TYPE_CHECKING:
    from chinook_desktop.shell.window import MainWindow


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="chinook-desktop", description="Open the Chinook Desktop window.")
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="a project, recipe, OUT report, legacy file or folder"
    )
    parser.add_argument("--screenshot", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args(argv)
    use_one_blas_thread()

    from PySide6.QtCore import QEvent
    from PySide6.QtWidgets import QApplication

    from chinook_desktop.shell import faults, theme
    from chinook_desktop.shell.window import MainWindow

    application = QApplication(sys.argv[:1])
    application.setApplicationName("Chinook Desktop")
    faults.install()
    theme.apply(theme.saved())
    window = MainWindow()
    window.show()
    for path in arguments.files:
        window.open_path(path)
    if not arguments.files:
        window.resume()
    status = _check(window, arguments.screenshot) if arguments.screenshot else application.exec()
    # Left to the interpreter's exit, plots are torn down in an order that can crash Qt.
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def _check(window: "MainWindow", screenshot: Path) -> int:
    """For builds: prove that the window draws, and has its manual and icon."""
    from PySide6.QtWidgets import QApplication

    while not window.idle:
        QApplication.processEvents()
    QApplication.processEvents()
    saved = window.grab().save(str(screenshot))
    window.show_help("README.md")
    whole = window.help and window.help.browser.toPlainText() and not window.windowIcon().pixmap(32).isNull()
    window.close()
    return 0 if saved and whole else 2
