"""The main window's projects: starting and opening them, and the wizards that belong to them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.shell import settings
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import literal
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.tool import Tool
from chinook_engine.running.registry import starting_recipe
from chinook_engine.values.belongings import owner_of
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import with_value
from chinook_engine.values.project import PROJECT_FILE
from chinook_engine.values.recipe import Recipe

if TYPE_CHECKING:
    from chinook_desktop.project.member import Member
    from chinook_desktop.project.tab import ProjectTab
    from chinook_desktop.wizard.wizard import Wizard


class Projects(QObject):
    opened = Signal(object)

    def __init__(
        self, tabs: QTabWidget, worker: Worker, start: "Callable[[Tool, Recipe, Path | None], Wizard[Recipe]]"
    ) -> None:
        super().__init__(tabs)
        self._tabs, self._worker, self._start = tabs, worker, start
        self.tabs: list[ProjectTab] = []
        self.members: dict[QWidget, Member] = {}

    @property
    def idle(self) -> bool:
        return all(tab.idle for tab in self.tabs)

    def open(self, file: Path) -> "ProjectTab":
        from chinook_desktop.project.tab import ProjectTab

        file = file.parent.resolve() / file.name
        if (tab := next((tab for tab in self.tabs if tab.file == file), None)) is None:
            tab = ProjectTab(file)
            tab.may_build = partial(self._save_edits, tab)
            self.tabs.append(tab)
            self._tabs.addTab(tab, literal(tab.title))
            tab.refreshed.connect(lambda: self._tabs.setTabText(self._tabs.indexOf(tab), literal(tab.title)))
            tab.wizard_wanted.connect(partial(self.open_member, tab))
        self._tabs.setCurrentWidget(tab)
        settings.remember_project(file)
        self.opened.emit(file)
        return tab

    def open_member(self, tab: "ProjectTab", recipe: Recipe, file: Path | None, setting: str) -> "Wizard[Recipe]":
        from chinook_desktop.project.member import Member

        wizard = next(
            (member.wizard for member in self.members.values() if file and member.wizard.own_file == file), None
        )
        if wizard is None:
            wizard = self._start(TOOLS[recipe.tool], recipe, file)
            self.members[wizard] = Member(wizard, tab)
            self.members[wizard].back_asked.connect(partial(self._back, wizard, tab))
            QShortcut(QKeySequence("F7"), wizard, partial(self._rebuild_from, wizard, tab))
        self._tabs.setCurrentWidget(wizard)
        wizard.go_to(setting)
        if file is None:
            wizard.say_filled_in()
            if recipe.tool == "mdl" and owner_of(recipe):
                wizard.mark_unsaved()
        return wizard

    def file_of(self, wizard: QWidget) -> Path | None:
        """Of the project that a wizard belongs to."""
        return member.tab.file if (member := self.members.get(wizard)) else None

    def _save_edits(self, tab: "ProjectTab") -> bool:
        """A build reads the saved recipes. False if the user calls it off."""
        edited = [member for member in self.members.values() if member.tab is tab and member.would_be_missed]
        if not edited:
            return True
        question = f"There are unsaved edits in {listing(member.wizard.title for member in edited)}. Save them first?"
        answer = dialogs.ask(tab, question, "Save", "Build without them", "Cancel")
        return answer == "Build without them" or (answer == "Save" and all(member.save() for member in edited))

    def _rebuild_from(self, wizard: "Wizard[Recipe]", tab: "ProjectTab") -> None:
        if wizard.settle():
            self._tabs.setCurrentWidget(tab)
            tab.rebuild()

    def _back(self, wizard: QWidget, tab: QWidget) -> None:
        self._tabs.tabCloseRequested.emit(self._tabs.indexOf(wizard))
        self._tabs.setCurrentWidget(tab)

    def going_with(self, tab: QWidget) -> list[QWidget]:
        """The wizards that close when this tab does."""
        return [wizard for wizard, member in self.members.items() if member.tab is tab]

    def forget(self, tab: QWidget) -> None:
        self.members.pop(tab, None)
        self.tabs = [each for each in self.tabs if each is not tab]

    def new(self) -> None:
        from chinook_engine.tools.project.editing import create

        if folder := dialogs.open_folder(self._tabs, "A folder for the new project"):
            self._worker.start(lambda _: create(folder).file, self.open)

    def from_legacy(self) -> None:
        from chinook_engine.tools.project.legacy import from_legacy

        legacy = dialogs.open_folder(self._tabs, "Folder of legacy MDL, STK and FPA files")
        if legacy and (folder := dialogs.open_folder(self._tabs, "A folder for the new project", legacy.parent)):
            made = partial(self._open_made, folder, legacy)
            self._worker.start(lambda job: from_legacy(legacy, folder, job), made, fresh=True)

    def _open_made(self, folder: Path, legacy: Path, remarks: list[str]) -> None:
        def audit() -> None:
            wizard = self._start(TOOLS["audit"], with_value(starting_recipe("audit"), "folder", legacy), None)
            wizard.list.setCurrentRow(1)  # the findings

        def dismiss() -> None:
            notice.banner.say("")
            notice.offer({})

        notice = self.open(folder / PROJECT_FILE).origin
        if remarks:
            notice.banner.say(" ".join(remarks), "warning")
            notice.offer({"audit-legacy": ("Audit the legacy folder", audit), "dismiss": ("Dismiss", dismiss)})
