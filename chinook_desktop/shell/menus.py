"""The menu bar and its shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QMenu

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.shell import theme
from chinook_desktop.widgets import dialogs
from chinook_desktop.wizard.tool import Tool
from chinook_engine.values.version import VERSION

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


@dataclass(frozen=True)
class Actions:
    """What the window does for each item."""

    start: Callable[[Tool], object]
    new_project: Callable[[], object]
    from_legacy: Callable[[], object]
    open: Callable[[Path], object]
    save: Callable[[], object]
    save_as: Callable[[], object]
    replay: Callable[[], object]
    close_tab: Callable[[], object]
    go_home: Callable[[], object]
    refresh: Callable[[], object]
    page_help: Callable[[], object]
    manual: Callable[[], object]


def add_menus(window: QMainWindow, histories: QUndoGroup, do: Actions) -> list[QAction]:
    """Returns the items that only apply to a wizard."""
    bar = window.menuBar()
    file = bar.addMenu("&File")
    new = file.addMenu("&New")
    _add(new, "&Project…", do.new_project)
    _add(new, "Project from &legacy files…", do.from_legacy)
    new.addSeparator()
    for tool in TOOLS.values():
        _add(new, tool.title, partial(do.start, tool))
    _add(
        file,
        "&Open…",
        lambda: do.open(path) if (path := dialogs.open_file(window, "Open")) else None,
        "Ctrl+O",
    )
    for_wizards = [
        _add(file, "&Save recipe", do.save, "Ctrl+S"),
        _add(file, "Save recipe &as…", do.save_as, "Ctrl+Shift+S"),
    ]
    _add(file, "&Replay an OUT report…", do.replay)
    file.addSeparator()
    _add(file, "&Close tab", do.close_tab, "Ctrl+W")
    _add(file, "E&xit", window.close, "Ctrl+Q")

    edit = bar.addMenu("&Edit")
    undo, redo = histories.createUndoAction(window, "&Undo"), histories.createRedoAction(window, "&Redo")
    undo.setShortcuts(QKeySequence.StandardKey.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    edit.addActions([undo, redo])

    view = bar.addMenu("&View")
    _add(view, "&Home", do.go_home, "Alt+Home")
    _add(view, "&Read the files again", do.refresh, "F5")
    view.addSeparator()
    themes = QActionGroup(window)
    for name in theme.THEMES:
        item = themes.addAction(_add(view, f"{name.capitalize()} colours", partial(theme.choose, name)))
        item.setCheckable(True)
        item.setChecked(name == theme.saved())

    help_menu = bar.addMenu("&Help")
    _add(help_menu, "Help for this &page", do.page_help, "F1")
    _add(help_menu, "&Manual", do.manual)
    _add(help_menu, "&About", lambda: dialogs.warn(window, _ABOUT))
    return for_wizards
