"""The `chinook-desktop` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="chinook-desktop", description="Open the Chinook Desktop window.")
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="a recipe, OUT report, legacy file or folder"
    )
    parser.add_argument(
        "--screenshot", type=Path, help=argparse.SUPPRESS
    )  # lets builds check the window, help and icon
    arguments = parser.parse_args(argv)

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
    if arguments.screenshot:
        while not window.idle:
            application.processEvents()
        application.processEvents()
        saved = window.grab().save(str(arguments.screenshot))
        window.show_help("README.md")
        saved = saved and bool(window.help and window.help.browser.toPlainText()) and not window.windowIcon().isNull()
        window.close()
        return 0 if saved else 2
    return application.exec()
