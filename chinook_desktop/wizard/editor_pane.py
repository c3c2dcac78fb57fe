"""An editor's table on screen: its edits go to the recipe, and its cells show what is edited or at fault."""

from collections.abc import Sequence
from typing import Generic

from PySide6.QtCore import Signal

from chinook_desktop.widgets.basics import small_button
from chinook_desktop.widgets.grid import Names
from chinook_desktop.widgets.marks import Mark
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.table_model import CellMarks, Edit
from chinook_desktop.wizard.editors import Choices, Editor
from chinook_desktop.wizard.naming import NewName
from chinook_desktop.wizard.placing import Remark
from chinook_desktop.wizard.store import Store
from chinook_engine.running.checks import NOT_USED
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Table


class EditorPane(TablePane, Generic[R]):
    asked = Signal(str, object)
    """A name that is not known: the text of a button that takes it as a new one, and what that does."""

    def __init__(self, editor: Editor[R, Workflow[R]], store: Store[R], *, narrow: bool) -> None:
        super().__init__(editing=True, narrow=narrow)
        self.editor, self._store = editor, store
        self._choices: Choices = {}
        self._flagged: dict[int, tuple[Mark, str]] = {}
        self._clear = small_button("Clear unused edits", self._clear_strays, "clear-unused")
        self._clear.setToolTip("Take back the edits that are for no row of this table")
        self._clear.hide()
        self.edit_buttons.insertWidget(2, self._clear)
        self.edited.connect(self._edit)
        self.view.remarked.connect(store.refused)
        store.settled.connect(self.view.settle)

    def show_table(self, table: Table, choices: Choices, remarks: Sequence[Remark]) -> None:
        self._choices = choices
        self._flagged = {
            r: (remark.level, remark.text)
            for remark in reversed(remarks)
            for r in self.editor.rows_of(self._store.recipe, table, remark.rows)
        }
        recipe = self._store.recipe
        is_remarked = any(each.setting == self.editor.path and each.text.startswith(NOT_USED) for each in remarks)
        self._clear.setVisible(is_remarked and self.editor.without_strays(recipe, table) != recipe)
        self._show(table, recipe)

    def _clear_strays(self) -> None:
        self._store.replace(self.editor.without_strays(self._store.recipe, self.model.table), self._clear.text())

    def _show(self, table: Table, recipe: R) -> None:
        editor, editable = self.editor, self.editor.editable(recipe)
        names = {
            heading: Names(known, spec.many)
            for heading, spec in editable.items()
            if (known := self._choices.get(heading) or spec.choices or ("yes", "no") * (spec.kind is bool))
        }
        marks = CellMarks(editor.edited(recipe, table), self._flagged)
        self.set_table(table, editable, names, editor.key_columns(recipe, table), marks)

    def rows_of(self, remark: Remark) -> list[int]:
        return self.editor.rows_of(self._store.recipe, self.model.table, remark.rows)

    def _edit(self, edits: list[Edit]) -> None:
        self._apply(self.model.table, edits, ())

    def _apply(self, table: Table, typed: list[Edit], new_names: tuple[str, ...]) -> None:
        try:
            edits = self.editor.with_known_names(self._store.recipe, table, typed, self._choices, new_names)
            recipe = self.editor.apply(self._store.recipe, table, edits)
        except InputError as error:
            self.view.refuse(str(error))
            self._store.refused.emit(f"{error}" + f" None of the {len(typed)} cells was changed." * (len(typed) > 1))
            if isinstance(error, NewName):
                confirmed = (*new_names, error.name)
                self.asked.emit(error.question, lambda: self._confirm(table, typed, confirmed))
            return
        self._store.refused.emit("")
        if recipe != self._store.recipe:
            # Shown at once: the next key or click may come before the recipe's new table does.
            self._show(self.editor.meanwhile(recipe, table, edits), recipe)
            self._store.replace(recipe, self.editor.title)

    def _confirm(self, table: Table, typed: list[Edit], new_names: tuple[str, ...]) -> None:
        self.view.stop_typing()
        self.view.setFocus()
        self._apply(table, typed, new_names)
