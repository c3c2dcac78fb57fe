"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from chinook_desktop.shell import theme
from chinook_desktop.tools import TOOLS
from chinook_desktop.widgets import dialogs
from chinook_engine.model.version import VERSION

if TYPE_CHECKING:
    from chinook_desktop.shell.window import MainWindow

_ABOUT = (
    f"Chinook Desktop {VERSION}\n\nIts methods and default tables follow the reports of the Pacific Salmon "
    "Commission's "
    "Chinook Technical Committee. The manual's Validation page says what has been checked against legacy output.\n\n"
    "It uses Qt and PySide6 under the LGPL, version 3."
)


def _add(menu: QMenu, text: str, action: Callable[[], object], keys: str = "") -> QAction:
    item = menu.addAction(text)
    item.setShortcut(QKeySequence(keys))
    item.triggered.connect(lambda: action())
    return item


def add_menus(window: "MainWindow") -> list[QAction]:
    """Returns the actions that only apply to a wizard."""
    bar = window.menuBar()
    file = bar.addMenu("&File")
    new = file.addMenu("&New")
    for tool in TOOLS.values():
        _add(new, tool.title, partial(window.start, tool))
    _add(
        file,
        "&Open…",
        lambda: window.open_path(path) if (path := dialogs.open_file(window, "Open")) else None,
        "Ctrl+O",
    )
    for_wizards = [
        _add(file, "&Save recipe", window.save, "Ctrl+S"),
        _add(file, "Save recipe &as…", lambda: window.save(ask=True), "Ctrl+Shift+S"),
    ]
    _add(file, "&Replay an OUT report…", window.replay)
    file.addSeparator()
    _add(file, "&Close tab", lambda: window.close_tab(window.tabs.currentIndex()), "Ctrl+W")
    _add(file, "E&xit", window.close, "Ctrl+Q")

    edit = bar.addMenu("&Edit")
    undo, redo = window.histories.createUndoAction(window, "&Undo"), window.histories.createRedoAction(window, "&Redo")
    undo.setShortcuts(QKeySequence.StandardKey.Undo)
    redo.setShortcuts(QKeySequence.StandardKey.Redo)
    edit.addActions([undo, redo])

    view = bar.addMenu("&View")
    _add(view, "&Home", lambda: window.tabs.setCurrentIndex(0), "Alt+Home")
    _add(view, "&Read the files again", lambda: window.current.refresh(), "F5")
    view.addSeparator()
    themes = QActionGroup(window)
    for name in theme.THEMES:
        item = themes.addAction(_add(view, f"{name.capitalize()} colours", partial(theme.choose, name)))
        item.setCheckable(True)
        item.setChecked(name == theme.saved())

    help_menu = bar.addMenu("&Help")
    _add(help_menu, "Help for this &page", lambda: window.show_help(*window.current.help_topic), "F1")
    _add(help_menu, "&Manual", lambda: window.show_help("README.md"))
    _add(help_menu, "&About", lambda: dialogs.warn(window, _ABOUT))
    return for_wizards
