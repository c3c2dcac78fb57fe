"""When a recipe turns to another stock or fishery, ask which of the last one's choices to keep."""

from collections.abc import Iterable
from typing import Generic

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from chinook_desktop.widgets.basics import button, column, label, row
from chinook_desktop.wizard.store import Store
from chinook_engine.values.belongings import belongings, made_for, without
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.recipe import R


class KeepDialog(QDialog):
    def __init__(self, parent: QWidget, text: str, names: Iterable[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chinook Desktop")
        self.boxes = {name: QCheckBox(name) for name in names}
        keep = button("&Keep only the ticked", self.accept, "keep-ticked")
        keep.setDefault(True)
        buttons = row(
            None, keep, button("Keep &all", self._keep_all, "keep-all"), button("Cancel", self.reject, "cancel")
        )
        self.setLayout(column(label(text), *self.boxes.values(), buttons, margin=14))

    def _keep_all(self) -> None:
        for box in self.boxes.values():
            box.setChecked(True)
        self.accept()


class CarryOver(QObject, Generic[R]):
    def __init__(self, store: Store[R], parent: QWidget) -> None:
        super().__init__(parent)
        self._store, self._widget = store, parent
        self._before = store.recipe
        """As it last was with its owner settled."""
        self.asking: KeepDialog | None = None
        store.settled.connect(self._look)
        store.restored.connect(self._accept)

    def _accept(self) -> None:
        if made_for(self._store.recipe):
            self._before = self._store.recipe

    def _look(self) -> None:
        if self.asking:
            return
        old, new = made_for(self._before), made_for(self._store.recipe)
        if not (old and new and old != new and (groups := belongings(self._store.recipe))):
            self._accept()
            return
        text = f"These choices were made for {old}. Tick any that {new} should keep; the rest are cleared."
        bare = without(self._store.recipe, (setting for group in groups.values() for setting in group))
        if staying := sorted({path.name for _, path in set(paths_of(bare)) & set(paths_of(self._before))}):
            text += f" These stay in use either way: {listing(staying)}."
        self.asking = dialog = KeepDialog(self._widget, text, groups)
        dialog.finished.connect(lambda accepted: self._answered(dialog, groups, bool(accepted)))
        dialog.open()

    def _answered(self, dialog: KeepDialog, groups: dict[str, tuple[str, ...]], accepted: bool) -> None:
        cleared = (setting for name, box in dialog.boxes.items() if not box.isChecked() for setting in groups[name])
        self._store.amend(without(self._store.recipe, cleared) if accepted else self._before)
        self._accept()
        self.asking = None
        dialog.deleteLater()
