"""The recipe being edited, and its undo history."""

from collections.abc import Callable
from typing import Any, Generic, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from chinook_engine.running.edits import merged
from chinook_engine.values.fields import value_at, with_value
from chinook_engine.values.recipe import R

_AMENDING = "*"


class _Change(QUndoCommand, Generic[R]):
    def __init__(self, store: "Store[R]", after: R, text: str, typing_in: str) -> None:
        super().__init__(text)
        self.store, self.before, self.after, self.typing_in = store, store.recipe, after, typing_in

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        """Keystrokes in one field undo together, as does a change with what amends it."""
        if not (isinstance(other, _Change) and other.typing_in and other.typing_in in (self.typing_in, _AMENDING)):
            return False
        if other.before != self.after:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self._move(self.before, self.after)

    def undo(self) -> None:
        self._move(self.after, self.before)

    def _move(self, start: R, end: R) -> None:
        """A setting that the project has changed since stays as it is."""
        now = self.store.recipe
        self.store.show(end if now == start else merged(start, now, end))


class Store(QObject, Generic[R]):
    changed = Signal()
    settled = Signal()
    """An edit is complete: for typing, that is when the user leaves the field."""
    restored = Signal()
    """By undo or redo."""
    refused = Signal(str)
    """Something was typed or pasted that the recipe cannot take."""

    def __init__(self, recipe: R, parent: QObject) -> None:
        super().__init__(parent)
        self.recipe = recipe
        self.history = QUndoStack(self)
        self._editing = False
        self.adjust: Callable[[R, R], R] = lambda _, after: after
        """What follows from an edit, given the recipe before and after it."""

    def show(self, recipe: R) -> None:
        self.recipe = recipe
        self.changed.emit()
        if not self._editing:
            self.restored.emit()

    def translate(self, change: Callable[[R], R]) -> None:
        """Change the recipe and all its history, so that neither undo nor redo takes the change back."""
        for number in range(self.history.count()):
            edit = cast(_Change[R], self.history.command(number))
            edit.before, edit.after = change(edit.before), change(edit.after)
        if (recipe := change(self.recipe)) != self.recipe:
            self.show(recipe)

    def replace(self, recipe: R, text: str, typing_in: str = "") -> None:
        if (recipe := self.adjust(self.recipe, recipe)) != self.recipe:
            self._editing = True
            self.history.push(_Change(self, recipe, text, typing_in))
            self._editing = False
            if not typing_in:
                self.settled.emit()

    def restore(self, recipe: R) -> None:
        """Take a whole recipe as it is, as an edit that can be undone."""
        if recipe != self.recipe:
            self.history.push(_Change(self, recipe, "Restore", ""))

    def amend(self, recipe: R) -> None:
        self.replace(recipe, "", _AMENDING)

    def get(self, field: str) -> Any:
        return value_at(self.recipe, field)

    def set(self, field: str, value: object, text: str, *, typing: bool = False) -> None:
        self.replace(with_value(self.recipe, field, value), text, field if typing else "")
