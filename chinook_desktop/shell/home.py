"""The home page: the chain of tools, projects, recent work, and unsaved work left by a crash."""

import datetime
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QListWidget, QListWidgetItem, QScrollArea, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.project.chain import PLACES, ChainPicture
from chinook_desktop.shell import settings
from chinook_desktop.shell.autosave import left_behind, remove
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import Banner, boxed, button, column, label, named, row, tip
from chinook_desktop.wizard.tool import Tool
from chinook_engine.values.errors import counted
from chinook_engine.values.project import PROJECT_FILE


class Home(QWidget):
    tool_chosen = Signal(object)
    example_chosen = Signal(object)
    new_project_chosen = Signal()
    legacy_chosen = Signal()
    path_chosen = Signal(object)
    restore_chosen = Signal(object)
    help_topic = ("README.md", "")
    idle = True

    def __init__(self) -> None:
        super().__init__()
        self.chain, every = ChainPicture(), QGridLayout()
        self.chain.chosen.connect(self.tool_chosen)
        every.setVerticalSpacing(3)
        for line, tool in enumerate(
            sorted(TOOLS.values(), key=lambda tool: (tool.minor, PLACES.get(tool.key, (9, 0))))
        ):
            summary = tool.summary + f" Replaces {tool.legacy}." * bool(tool.legacy)
            for place, widget in enumerate(
                (label(tool.title, bold=True, wrap=False), *self._buttons(tool), label(summary))
            ):
                every.addWidget(widget, line, place)
        every.setColumnStretch(3, 1)
        self._banner = Banner()
        actions = button("Restore", self._restore, "restore"), button("Discard", self._discard, "discard")
        self._unsaved = boxed(row(self._banner, *actions, grow=self._banner))
        self.recent = named(QListWidget(), "recent", "Recent work")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(lambda item: self.path_chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole))))
        side = column(
            label("Projects", scale=1.2, bold=True),
            label("A project holds a whole calibration, and rebuilds what is out of date."),
            button("&New project…", self.new_project_chosen.emit, "new-project"),
            button("&Open a project…", self._open, "open-project"),
            button("From &legacy files…", self.legacy_chosen.emit, "from-legacy"),
            button("Open the e&xample", lambda: self.example_chosen.emit(PROJECT_FILE), "example"),
            label("Recent work", bold=True),
            self.recent,
        )
        tools = QScrollArea(widgetResizable=True)
        tools.setFrameShape(QFrame.Shape.NoFrame)
        tools.setWidget(boxed(column(every, None)))
        body = row(side, column(label("One tool at a time", scale=1.2, bold=True), tools))
        body.setSpacing(18)
        body.setStretch(0, 1)
        body.setStretch(1, 3)
        lead = label(
            "From tags to catch limits: each box starts its tool. "
            "Or drop a project, a recipe, a legacy file or a folder "
            "on this window. F1 opens the manual."
        )
        heading = label("Chinook Desktop", scale=1.9, bold=True)
        self.setLayout(column(heading, lead, self._unsaved, self.chain, body, grow=body, margin=14))
        self.refresh()

    def _buttons(self, tool: Tool) -> tuple[QWidget, QWidget]:
        start = button("Start", lambda: self.tool_chosen.emit(tool), f"start:{tool.key}")
        start.setAccessibleName(f"Start {tool.title}")
        example = button("Example", lambda: self.example_chosen.emit(tool.example), f"example:{tool.key}")
        example.setAccessibleName(f"Example of {tool.title}")
        return start, example

    def refresh(self) -> None:
        self.recent.clear()
        for path in settings.recent():
            item = QListWidgetItem(f"{path.name}  ({path.parent.name})", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tip(str(path)))
        self._left = left_behind()
        self._unsaved.setVisible(bool(self._left))
        if self._left:
            when = datetime.datetime.fromtimestamp(max(path.stat().st_mtime for path in self._left))
            self._banner.say(
                f"Chinook Desktop closed with unsaved work ({counted(len(self._left), 'recipe')}, last changed "
                f"{when:%Y-%m-%d %H:%M}).",
                "prompt",
            )

    @property
    def has_unsaved_work(self) -> bool:
        return bool(self._left)

    def shut_down(self) -> None:
        """The home page has no work to stop."""

    def _open(self) -> None:
        if path := dialogs.open_file(self, "Open a project", f"Projects and recipes (*.toml);;{dialogs.ANY_FILE}"):
            self.path_chosen.emit(path)

    def _restore(self) -> None:
        for path in self._left:
            self.restore_chosen.emit(path)
        self.refresh()

    def _discard(self) -> None:
        if dialogs.ask(self, "Discard the unsaved work for good?", "Discard", "Cancel") == "Discard":
            for path in self._left:
                remove(path)
            self.refresh()
