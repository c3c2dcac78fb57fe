"""The steps at the side of a wizard, each marked with its state."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget

from chinook_desktop.widgets.basics import named, tip, without_flags
from chinook_desktop.widgets.marks import Mark, icon
from chinook_desktop.wizard.placing import Remark, State

_MARKS: dict[State, Mark] = {
    "untouched": "untouched",
    "edited": "done",
    "needs a choice": "prompt",
    "warning": "warning",
    "error": "error",
}


class StepList(QListWidget):
    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        named(self, "steps", "Steps")
        self.states: list[State] = []
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems([f"{number}. {title}" for number, title in enumerate(titles, 1)])
        self.mark(["untouched"] * len(titles), ())
        self.setFixedWidth(self.sizeHintForColumn(0) + 12)

    def mark(self, states: list[State], remarks: Sequence[Remark]) -> None:
        for number, state in enumerate(states):
            item, said = self.item(number), [without_flags(each.text) for each in remarks if each.step == number]
            if self.states[number : number + 1] != [state]:
                item.setIcon(icon(_MARKS[state]))
                item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{item.text()}: {state}")
            item.setToolTip("".join(map(tip, [state.capitalize(), *said])))
        self.states = states
