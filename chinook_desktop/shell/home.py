"""The home page: the tools, recent work, and unsaved work left by a crash."""

import datetime
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QListWidget, QListWidgetItem, QScrollArea, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.shell import settings
from chinook_desktop.shell.autosave import left_behind
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import Banner, boxed, button, column, label, named, row, tip
from chinook_desktop.wizard.tool import Tool
from chinook_engine.values.errors import counted


class Home(QWidget):
    tool_chosen = Signal(object)
    example_chosen = Signal(object)
    path_chosen = Signal(object)
    restore_chosen = Signal(object)
    help_topic = ("README.md", "")
    idle = True

    def __init__(self) -> None:
        super().__init__()
        cards, minor = QGridLayout(), QGridLayout()
        for number, tool in enumerate(tool for tool in TOOLS.values() if not tool.minor):
            cards.addWidget(self._card(tool), *divmod(number, 3))
            cards.setColumnStretch(number % 3, 1)
        for line, tool in enumerate(tool for tool in TOOLS.values() if tool.minor):
            for place, widget in enumerate(
                (label(tool.title, bold=True, wrap=False), *self._buttons(tool), label(tool.summary))
            ):
                minor.addWidget(widget, line, place)
        minor.setColumnStretch(3, 1)
        self._banner = Banner()
        actions = button("Restore", self._restore, "restore"), button("Discard", self._discard, "discard")
        self._unsaved = boxed(row(self._banner, *actions, grow=self._banner))
        self.recent = named(QListWidget(), "recent", "Recent work")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(lambda item: self.path_chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole))))
        example = button("Open the e&xample", lambda: self.example_chosen.emit(next(iter(TOOLS.values()))), "example")
        side = column(
            example,
            label("Six simulated stocks, with the truth to compare against."),
            label("Recent work", bold=True),
            self.recent,
        )
        tools = QScrollArea(widgetResizable=True)
        tools.setFrameShape(QFrame.Shape.NoFrame)
        tools.setWidget(boxed(column(cards, label("Smaller jobs", scale=1.2, bold=True), minor, None)))
        body = row(tools, side)
        body.setStretch(0, 3)
        body.setStretch(1, 1)
        lead = label(
            "Choose a tool, or drop a recipe, an OUT report, a legacy file or a folder on this window. "
            "F1 opens the manual."
        )
        self.setLayout(
            column(label("Chinook Desktop", scale=1.9, bold=True), lead, self._unsaved, body, grow=body, margin=18)
        )
        self.refresh()

    def _buttons(self, tool: Tool) -> tuple[QWidget, QWidget]:
        start = button("Start", lambda: self.tool_chosen.emit(tool), f"start:{tool.key}")
        start.setAccessibleName(f"Start {tool.title}")
        example = button("Example", lambda: self.example_chosen.emit(tool), f"example:{tool.key}")
        example.setAccessibleName(f"Example of {tool.title}")
        return start, example

    def _card(self, tool: Tool) -> QFrame:
        card = QFrame(frameShape=QFrame.Shape.StyledPanel)
        legacy = label(f"Replaces {tool.legacy}" if tool.legacy else "No legacy program does this")
        legacy.setEnabled(False)
        card.setLayout(
            column(
                label(tool.title, scale=1.2, bold=True),
                legacy,
                label(tool.summary),
                None,
                row(*self._buttons(tool), None),
                margin=10,
            )
        )
        return card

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

    def shut_down(self) -> None:
        """The home page has no work to stop."""

    def _restore(self) -> None:
        for path in self._left:
            self.restore_chosen.emit(path)
        self.refresh()

    def _discard(self) -> None:
        if dialogs.ask(self, "Discard the unsaved work for good?", "Discard", "Cancel") == "Discard":
            for path in self._left:
                path.unlink(missing_ok=True)
            self.refresh()
