"""The questions that a project asks about its stocks."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets.basics import Banner, button, column, label, named, row
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Steps
from chinook_desktop.wizard.store import Store
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.values.belongings import belongings
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import paths_of


class _Dialog(QDialog):
    def finish(self, text: str, *body: QWidget | QLayout, verb: str) -> None:
        self.setWindowTitle("Chinook Desktop")
        self.ok = button(verb, self.accept, "ok")
        self.ok.setDefault(True)
        self.setLayout(
            column(label(text), *body, row(None, self.ok, button("Cancel", self.reject, "cancel")), margin=14)
        )
        self.finished.connect(self.deleteLater)


class PickStocks(_Dialog):
    def __init__(self, parent: QWidget, recipes: Sequence[MdlRecipe], drawbacks: Sequence[str]) -> None:
        super().__init__(parent)
        self._recipes, self.list = recipes, named(QListWidget(), "found", "Stocks found")
        self.list.setWordWrap(True)
        for recipe, drawback in zip(recipes, drawbacks, strict=True):
            path = next(path for _, path in paths_of(recipe))
            remark = f": {drawback}" * bool(drawback)
            item = QListWidgetItem(f"{recipe.owner}, from {path.name}{remark}", self.list)
            item.setCheckState(Qt.CheckState.Unchecked if remark else Qt.CheckState.Checked)
        ticks = row(
            button("&All", lambda: self._tick(True), "all"), button("&None", lambda: self._tick(False), "none"), None
        )
        self.finish("Tick the stocks to add. Each starts with the usual choices.", self.list, ticks, verb="Add")
        self.resize(640, 520)

    def _tick(self, on: bool) -> None:
        for i in range(self.list.count()):
            self.list.item(i).setCheckState(Qt.CheckState.Checked if on else Qt.CheckState.Unchecked)

    @property
    def ticked(self) -> list[MdlRecipe]:
        return [
            recipe for i, recipe in enumerate(self._recipes) if self.list.item(i).checkState() == Qt.CheckState.Checked
        ]


class LikeAnother(_Dialog):
    def __init__(self, parent: QWidget, recipe: MdlRecipe) -> None:
        super().__init__(parent)
        self.code = named(QLineEdit(placeholderText="such as CWF"), "new-stock", "Code of the new stock")
        self.boxes = {name: QCheckBox(name) for name in belongings(recipe)}
        keep = [label(f"Tick any of {recipe.owner}'s own choices that it should have too:")] * bool(self.boxes)
        text = f"The new stock gets {recipe.owner}'s kind of source and its tables."
        self.finish(text, row(label("Stock code", wrap=False), self.code), *keep, *self.boxes.values(), verb="Continue")
        self.ok.setEnabled(False)
        self.code.textChanged.connect(lambda code: self.ok.setEnabled(code.strip().upper() not in ("", recipe.owner)))

    @property
    def kept(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]


class ChangeMany(_Dialog):
    """Any one control of the MDL Builder's pages, for several stocks at once."""

    _ONE_STOCKS = ("stock", "model_stock", "source.hrj", "source.mdl_files", "tagged", "released")

    def __init__(self, parent: QWidget, names: Sequence[str], first: MdlRecipe) -> None:
        super().__init__(parent)
        self._first, self._store, self._refusal = first, Store(first, self), Banner()
        self._form, self.setting = Form(self._store), named(QComboBox(), "setting", "Setting")
        steps: Steps[MdlRecipe, Workflow[MdlRecipe]] = TOOLS["mdl"].steps()
        for step in steps:
            before = len(self._form.settings)
            if step.form:
                step.form(self._form)
            for setting in self._form.settings[before:]:
                if setting not in self._ONE_STOCKS:
                    self.setting.addItem(f"{self._form.words_for(setting)} ({step.title})", setting)
        self.setting.setMaxVisibleItems(24)
        self.setting.currentIndexChanged.connect(lambda: self._choose())
        text = f"Change one setting of {listing(names, 12)}." + f" The value shown is {names[0]}'s." * (len(names) > 1)
        self.finish(text, self.setting, self._form, self._refusal, verb="Apply")
        self._store.refused.connect(self._refusal.say)
        self._store.refused.connect(lambda why: self.ok.setEnabled(not why))
        self.setMinimumWidth(680)
        self._choose()

    def _choose(self) -> None:
        self._store.show(self._first)
        self._store.refused.emit("")
        self._form.show_only(self.setting.currentData())

    @property
    def change(self) -> Callable[[MdlRecipe], MdlRecipe]:
        setting = self.setting.currentData()
        return self._form.change(setting, self._store.get(setting))
