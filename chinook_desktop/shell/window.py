"""The main window: the home page, and a tab for each recipe or file. Tools are imported on first use."""

import contextlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QTabBar

from chinook_desktop.bundled import ICON
from chinook_desktop.catalogue import TOOLS
from chinook_desktop.shell import settings
from chinook_desktop.shell.autosave import Autosave, origin_of, remove
from chinook_desktop.shell.help import HelpWindow
from chinook_desktop.shell.home import Home
from chinook_desktop.shell.menus import Actions, add_menus
from chinook_desktop.shell.projects import Projects
from chinook_desktop.shell.tab import Tab
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import literal
from chinook_desktop.widgets.progress import Progress
from chinook_desktop.widgets.tabs import Tabs
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.path_edit import dropped_paths
from chinook_desktop.wizard.tool import Tool
from chinook_engine.running.registry import starting_recipe
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.recipe import Recipe

if TYPE_CHECKING:
    from chinook_desktop.wizard.wizard import Wizard
    from chinook_engine.running.runner import Results
    from chinook_engine.tools.project.handover import Source


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Chinook Desktop")
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().shrunkBy(QMargins(0, 40, 0, 0)).boundedTo(QSize(1500, 900)))
        self.tabs, self.home = Tabs(), Home()
        self.tabs.setTabsClosable(True)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setMinimumSize(640, 420)  # or a long message could push the window off the screen
        self.histories, self.worker = QUndoGroup(self), Worker(self)
        self.help: HelpWindow | None = None
        self._autosaves: dict[Wizard[Recipe], Autosave] = {}
        self.projects = Projects(self.tabs, self.worker, self.start)
        self._wizard_actions = add_menus(
            self,
            self.histories,
            Actions(
                start=self.start,
                new_project=self.projects.new,
                from_legacy=self.projects.from_legacy,
                open=self.open_path,
                save=self.save,
                save_as=lambda: self.save(ask=True),
                replay=self.replay,
                close_tab=lambda: self.close_tab(self.tabs.currentIndex()),
                go_home=lambda: self.tabs.setCurrentIndex(0),
                refresh=lambda: self.current.refresh(),
                page_help=lambda: self.show_help(*self.current.help_topic),
                manual=lambda: self.show_help("README.md"),
            ),
        )
        self.tabs.currentChanged.connect(lambda: self._tab_changed())
        self.tabs.tabCloseRequested.connect(self.close_tab)
        self.tabs.addTab(self.home, "Home")
        self.tabs.tabBar().setTabButton(0, QTabBar.ButtonPosition.RightSide, None)
        self.tabs.setCornerWidget(Progress(self.worker))
        self.setCentralWidget(self.tabs)
        self.worker.failed.connect(lambda error: dialogs.warn(self, str(error)))
        self.home.tool_chosen.connect(self.start)
        self.home.example_chosen.connect(self.open_example)
        self.home.new_project_chosen.connect(self.projects.new)
        self.home.legacy_chosen.connect(self.projects.from_legacy)
        self.projects.opened.connect(self._remember)
        self.home.path_chosen.connect(self.open_path)
        self.home.restore_chosen.connect(self.restore)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._follow_files)

    def _follow_files(self, state: Qt.ApplicationState) -> None:
        """On coming back from Excel."""
        if state == Qt.ApplicationState.ApplicationActive and (wizard := self._wizard_at(self.tabs.currentIndex())):
            wizard.follow_files()

    @property
    def current(self) -> Tab:
        return cast(Tab, self.tabs.currentWidget())

    def _wizard_at(self, index: int) -> "Wizard[Recipe] | None":
        return next((wizard for wizard in self._autosaves if wizard is self.tabs.widget(index)), None)

    @property
    def idle(self) -> bool:
        return bool(self.current.idle and self.projects.idle and not self.worker.busy)

    def _tab_changed(self) -> None:
        wizard = self._wizard_at(self.tabs.currentIndex())
        project = next((tab for tab in self.projects.tabs if tab is self.tabs.currentWidget()), None)
        history = wizard.store.history if wizard else project.history if project else None
        if history is not None:
            self.histories.addStack(history)
        self.histories.setActiveStack(history)  # type: ignore[arg-type]
        for action in self._wizard_actions:
            action.setEnabled(wizard is not None)

    def _name_tab(self, wizard: "Wizard[Recipe]") -> None:
        index, text = self.tabs.indexOf(wizard), literal(wizard.title) + (" *" if wizard.modified else "")
        if text != self.tabs.tabText(index):  # setting it paints the whole window again
            self.tabs.setTabText(index, text)

    def _remember(self, path: Path) -> None:
        settings.remember(path)
        self.home.refresh()

    def start(
        self, tool: Tool, recipe: Recipe | None = None, path: Path | None = None, earlier: "Sequence[Source]" = ()
    ) -> "Wizard[Recipe]":
        """`earlier` are the results that the user has come from."""
        from chinook_desktop.shell.onward import Onward
        from chinook_desktop.wizard.wizard import Wizard

        wizard = Wizard(tool, recipe or starting_recipe(tool.key), path)
        self._autosaves[wizard] = Autosave(wizard, lambda: self.projects.file_of(wizard))
        self._autosaves[wizard].failed.connect(wizard.feedback.say)
        wizard.state_changed.connect(lambda: self._name_tab(wizard))
        wizard.saved_to.connect(lambda path: None if wizard in self.projects.members else self._remember(path))
        Onward(wizard, self.start, earlier)
        self.tabs.setCurrentIndex(self.tabs.addTab(wizard, literal(wizard.title)))
        return wizard

    def open_path(self, path: Path) -> None:
        """A recipe or OUT report opens in its wizard; any other file opens in the viewer."""
        from chinook_desktop.shell.viewer import Viewer
        from chinook_engine.tools.project.opened import project_file
        from chinook_engine.tools.viewer.opening import open_as_recipe

        path = path.absolute()
        try:
            if project := project_file(path):
                self.projects.open(project)
                return
            opened = open_as_recipe(path)
        except InputError as error:
            dialogs.warn(self, str(error))
            return
        if opened is None:
            self.tabs.setCurrentIndex(self.tabs.addTab(Viewer(path), literal(path.name)))
        elif opened.project:
            self.projects.open_member(
                self.projects.open(opened.project), opened.recipe, path.parent.resolve() / path.name, ""
            )
        else:
            wizard = self.start(TOOLS[opened.recipe.tool], opened.recipe, path if opened.is_own_file else None)
            wizard.feedback.say(opened.remark, "prompt")
        self._remember(path)

    def open_example(self, name: str) -> None:
        from chinook_engine.example.project import write_example

        folder = settings.example_folder()
        path = folder / name
        self.worker.start(
            lambda _: path.exists() or write_example(folder, missing_only=True), lambda _: self.open_path(path)
        )

    def resume(self) -> None:
        """Open the last project, but not in front of the offer of unsaved work."""
        if project := settings.last_project():
            self.open_path(project)
        if self.home.has_unsaved_work:
            self.tabs.setCurrentWidget(self.home)

    def restore(self, copy: Path) -> None:
        """As an edit of the recipe that it came from, unless that has been edited since."""
        from chinook_engine.running.recipes import load_recipe

        try:
            recipe = load_recipe(copy)
        except InputError as error:
            dialogs.warn(self, str(error))
            return
        (file, project), saved = origin_of(copy), None
        if file and not any(wizard.own_file == file and wizard.modified for wizard in self._autosaves):
            with contextlib.suppress(InputError):
                saved = load_recipe(file)
        if saved is None or saved.tool != recipe.tool:
            saved, file = starting_recipe(recipe.tool), None
        if project:
            wizard = self.projects.open_member(self.projects.open(project), saved, file, "")
        else:
            wizard = self.start(TOOLS[recipe.tool], saved, file)
        wizard.store.restore(recipe)
        if self._autosaves[wizard].save():
            remove(copy)

    def replay(self) -> None:
        from chinook_desktop.wizard.saving import write_asking
        from chinook_engine.running.replay import prepare_replay

        def finish(results: "Results") -> None:
            try:
                if paths := write_asking(self, results):
                    dialogs.warn(
                        self,
                        "\n\n".join([f"Rebuilt {listing(path.name for path in paths)}.", *map(str, results.messages)]),
                    )
            except InputError as error:
                dialogs.warn(self, str(error))

        report = dialogs.open_file(self, "OUT report to replay", "OUT reports (*.OUT *.out)")
        if report and (folder := dialogs.open_folder(self, "Folder for the rebuilt results")):
            self.worker.start(lambda job: prepare_replay(report, folder, job), finish, fresh=True)

    def save(self, *, ask: bool = False) -> bool:
        from chinook_engine.running.recipes import save_recipe

        if (wizard := self._wizard_at(self.tabs.currentIndex())) is None:
            return False
        if not wizard.settle():
            return False
        if not ask and (member := self.projects.members.get(wizard)):
            return member.save() is not None
        if wizard.path and not (ask or wizard.modified or wizard.own_file):
            return True  # it is saved already, with its results
        path = wizard.own_file
        if ask or path is None:
            path = dialogs.save_file(self, "Save recipe", wizard.suggested_file, "Recipes (*.toml)")
        if path is None:
            return False
        try:
            save_recipe(wizard.store.recipe, path)
        except InputError as error:
            dialogs.warn(self, str(error))
            return False
        if wizard not in self.projects.members:  # for a project's recipe, Save as makes a copy
            wizard.mark_saved(wizard.store.recipe, path)
        return True

    def _may_close(self, index: int) -> bool:
        if (wizard := self._wizard_at(index)) and not wizard.settle():
            return False
        if wizard and wizard.modified:
            self.tabs.setCurrentIndex(index)
            answer = dialogs.ask(self, f"{wizard.title} has unsaved changes.", "Save", "Discard", "Cancel")
            return answer == "Discard" or (answer == "Save" and self.save())
        return True

    def _close(self, index: int) -> None:
        if wizard := self._wizard_at(index):
            self._autosaves.pop(wizard).discard()
        if tab := self.tabs.widget(index):
            self.projects.forget(tab)
            cast(Tab, tab).shut_down()
            self.tabs.removeTab(index)
            tab.deleteLater()

    def _close_all(self, indices: Iterable[int]) -> bool:
        """Ask about every tab before closing any, so that Cancel leaves them all."""
        last_first = sorted(indices, reverse=True)
        if not all(map(self._may_close, last_first)):
            return False
        for index in last_first:
            self._close(index)
        return True

    def close_tab(self, index: int) -> None:
        if index > 0 and (tab := self.tabs.widget(index)):
            is_project = tab in self.projects.tabs
            if self._close_all([*map(self.tabs.indexOf, self.projects.going_with(tab)), index]) and is_project:
                settings.remember_project(next((each.file for each in self.projects.tabs), None))

    def show_help(self, page: str, heading: str = "") -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_topic(page, heading)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._close_all(range(1, self.tabs.count())))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        for path in dropped_paths(event.mimeData()):
            self.open_path(path)
