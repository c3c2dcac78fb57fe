"""The table of a project's stocks, and the buttons that add, change and remove them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from chinook_desktop.project.dialogs import ChangeMany, LikeAnother, PickStocks
from chinook_desktop.project.states import StatePane
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import button, column, label, named, row
from chinook_desktop.widgets.worker import Worker
from chinook_engine.running.chain import Link
from chinook_engine.running.job import Job
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.tools.project.editing import change_many, new_recipe, remove
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.states import State
from chinook_engine.tools.project.stocks import add_stocks, drawbacks, found_in, like_another
from chinook_engine.values.errors import listing


class StocksPanel(QWidget):
    change_asked = Signal(object, str)
    """With a function of the project, to be run off the UI thread, and what to say once it has."""
    setting_changed = Signal(object)
    """With such a function, for a change that can be undone."""
    wizard_wanted = Signal(object)
    """With the recipe of a new stock."""

    def __init__(self) -> None:
        super().__init__()
        self.project: OpenProject | None = None
        self.pane, self._worker = StatePane("stocks"), Worker(self)
        self._worker.failed.connect(lambda error: dialogs.warn(self, str(error)))
        add, menu = named(QPushButton("&Add"), "add-stock"), QMenu(self)
        menu.addAction("From &scratch", self.add_new)
        self._like = menu.addAction("&Like the selected stock…", self.add_like)
        menu.addAction("From a &folder of C-files, HRJ files or MDL files…", self.add_folder)
        add.setMenu(menu)
        self._for_chosen = [
            button("&Open", self.pane.open_current, "open-stock"),
            button("&Change…", self.change_many, "change-many"),
            button("Remove", lambda: self.remove(self.pane.chosen), "remove-stock"),
        ]
        self.pane.view.selectionModel().selectionChanged.connect(lambda: self._enable())
        self.pane.model.modelReset.connect(self._enable)
        heading = row(label("Stocks", bold=True, wrap=False), add, *self._for_chosen, None, self.pane.tools)
        self.setLayout(column(heading, self.pane, grow=self.pane))
        self._enable()

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def _enable(self) -> None:
        self._like.setEnabled(bool(self.pane.view.selectedIndexes()))
        for push in self._for_chosen:
            push.setEnabled(self._like.isEnabled())

    def _recipes(self) -> dict[Link, MdlRecipe]:
        return {s.link: s.link.recipe for s in self.pane.chosen if s.link and isinstance(s.link.recipe, MdlRecipe)}

    def add_new(self) -> None:
        if self.project:
            self.wizard_wanted.emit(new_recipe(self.project, "mdl"))

    def add_like(self) -> None:
        if (project := self.project) and (recipe := next(iter(self._recipes().values()), None)):
            dialog = LikeAnother(self, recipe)
            dialog.accepted.connect(
                lambda: self.wizard_wanted.emit(
                    like_another(project, recipe, dialog.code.text().strip().upper(), dialog.kept)
                )
            )
            dialog.open()

    def add_folder(self) -> None:
        def look(project: OpenProject, folder: Path, job: Job) -> tuple[list[MdlRecipe], list[str]]:
            recipes = found_in(folder, job)
            return recipes, drawbacks(project, recipes, job)

        def pick(found: tuple[list[MdlRecipe], list[str]]) -> None:
            dialog = PickStocks(self, *found)
            dialog.accepted.connect(lambda: add(dialog.ticked))
            dialog.open()

        def add(recipes: list[MdlRecipe]) -> None:
            done = f"Added {listing(recipe.owner for recipe in recipes)}." if recipes else ""
            self.change_asked.emit(partial(add_stocks, recipes=recipes), done)

        title = "Folder of C-files, HRJ files or MDL files"
        if (project := self.project) and (folder := dialogs.open_folder(self, title, project.project.shared.hrj)):
            self._worker.start(partial(look, project, folder), pick)

    def change_many(self) -> None:
        if recipes := self._recipes():
            dialog = ChangeMany(self, [link.name for link in recipes], next(iter(recipes.values())))
            files = [link.file for link in recipes]
            dialog.accepted.connect(
                lambda: self.setting_changed.emit(partial(change_many, files=files, change=dialog.change))
            )
            dialog.open()

    def remove(self, chosen: Sequence[State]) -> None:
        names = listing(state.link.name if state.link else state.file.name for state in chosen)
        question = f"Take {names} out of the project? The recipe files stay on disk."
        if chosen and dialogs.ask(self, question, "Remove", "Cancel") == "Remove":
            self.change_asked.emit(partial(remove, files=[state.file for state in chosen]), "")
