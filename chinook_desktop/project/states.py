"""A table of recipes and their states, whose rows can be selected and opened."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView

from chinook_desktop.widgets.marks import Mark
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.table_model import CellMarks
from chinook_engine.tools.project.states import State, Status
from chinook_engine.tools.project.views import WORDS
from chinook_engine.values.views import Table

MARKS: dict[Status, Mark] = {
    "error": "error",
    "missing": "untouched",
    "out of date": "prompt",
    "warning": "warning",
    "current": "done",
}
"""From the most pressing."""


BOX_OF = {"fp": "policy"}
"""Small tools that count with their parent in the picture."""


def box_states(found: Sequence[State]) -> dict[str, tuple[Mark, str]]:
    """For the chain's picture: each tool's most pressing state."""
    by_tool: dict[str, list[Status]] = {}
    for state in found:
        if tool := "mdl" if state.is_stock else state.link and state.link.recipe.tool:
            by_tool.setdefault(BOX_OF.get(tool, tool), []).append(state.status)
    boxes = {}
    for tool, statuses in by_tool.items():
        worst = min(statuses, key=list(MARKS).index)
        count = statuses.count(worst)
        boxes[tool] = MARKS[worst], WORDS[worst] if len(statuses) == 1 else f"{count} of {len(statuses)} {WORDS[worst]}"
    return boxes


class StatePane(TablePane):
    opened = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.states: Sequence[State] = ()
        self.view.setObjectName(name)
        self.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.doubleClicked.connect(lambda: self.open_current())
        for key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Given to the constructor beside a slot, the context is ignored.
            QShortcut(QKeySequence(key), self.view, self.open_current).setContext(Qt.ShortcutContext.WidgetShortcut)

    def show_states(self, found: Sequence[State], table: Table) -> None:
        """A new error is scrolled into sight."""
        known = {state.file for state in self.states if state.status == "error"}
        self.states = found
        marks = CellMarks(flagged={r: (MARKS[state.status], state.why) for r, state in enumerate(found)})
        self.set_table(table, keys=(0,), marks=marks)
        for place, r in enumerate(self.model.order):
            if found[r].status == "error" and found[r].file not in known:
                self.view.scrollTo(self.model.index(place, 0), QAbstractItemView.ScrollHint.PositionAtCenter)
                break

    @property
    def chosen(self) -> list[State]:
        return [self.states[self.model.order[place]] for place in sorted({place for place, _ in self.view.selected()})]

    def open_current(self) -> None:
        if (index := self.view.currentIndex()).isValid():
            self.opened.emit(self.states[self.model.order[index.row()]])
