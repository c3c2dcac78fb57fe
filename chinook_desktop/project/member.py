"""A wizard that was opened from a project: it follows the shared inputs, and saves and builds into the project."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from shiboken6 import isValid

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.project.tab import ProjectTab
from chinook_desktop.widgets import dialogs
from chinook_desktop.wizard.following_on import next_ways
from chinook_desktop.wizard.notices import Way
from chinook_desktop.wizard.wizard import Wizard
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.text import load
from chinook_engine.running.caveats import before_going_on
from chinook_engine.running.chain import Link
from chinook_engine.running.edits import edits_between, merged
from chinook_engine.running.recipes import read_project
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.sharing import following
from chinook_engine.tools.project.build import Rebuilt, rebuild
from chinook_engine.tools.project.editing import free_name, save, share
from chinook_engine.tools.project.handover import SHARED_AS, Source
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.states import State, lacks_hrj, states
from chinook_engine.values.belongings import owner_of
from chinook_engine.values.errors import InputError, chosen, counted
from chinook_engine.values.project import Shared
from chinook_engine.values.recipe import Recipe


class Member(QObject):
    back_asked = Signal()

    def __init__(self, wizard: Wizard[Recipe], tab: ProjectTab) -> None:
        super().__init__(wizard)
        self.wizard, self.tab = wizard, tab
        self._shared = tab.seen.project.project.shared if tab.seen else _shared_of(tab.file)
        wizard.store.adjust = lambda before, after: following(before, after, self._shared)
        wizard.save_bar.in_project(self.build)
        self._owner = owner_of(wizard.store.recipe)
        self._stand_in = ("", "")
        """A stock, and the one whose recipe the user has said that it replaces."""
        tab.refreshed.connect(self._follow_project)
        wizard.store.settled.connect(self._follow_owner)

    @property
    def would_be_missed(self) -> bool:
        """By a build. A new step may be complete as it was filled in; a new stock needs at least its code."""
        return self.wizard.modified or (self.wizard.path is None and self.wizard.tool.key != "mdl")

    def _follow_owner(self) -> None:
        """Another stock's file may be the next stock, or the indicator that is to stand for this one."""
        wizard, recipe, was = self.wizard, self.wizard.store.recipe, self._owner
        self._owner = owner_of(recipe)
        if recipe.tool != "mdl" or not wizard.path or wizard.own_file or self._owner == was:
            return
        if (saved := workflow_for(wizard.saved_recipe).name) == self._owner:
            return
        if lacks_hrj(wizard.saved_recipe) and not lacks_hrj(recipe):
            self._stand_for(saved)
            wizard.feedback.say(f"{self._owner} now stands for {saved}, which has no HRJ file of its own.", "prompt")
        else:
            wizard.has_question = True
            text = f"This is now stock {self._owner}, and will be saved as a recipe of its own."
            wizard.feedback.say(text, "prompt")
            wizard.offer({"stand-in": (f"Let {self._owner} stand for {saved}", partial(self._stand_for, saved))})

    def _stand_for(self, stock: str) -> None:
        self._stand_in = self._owner, stock
        self.wizard.store.set("model_stock", stock, "model stock code")

    def _follow_project(self) -> None:
        """Take in what the project has changed in this recipe, and keep the user's own edits."""
        wizard, seen = self.wizard, self.tab.seen
        was, self._shared = self._shared, seen.project.project.shared if seen else self._shared
        # Unsaved edits may call for a shared input that the saved recipe has no use for.
        if was != self._shared:
            wizard.saved_recipe = following(wizard.saved_recipe, wizard.saved_recipe, self._shared, was)
            wizard.store.translate(lambda recipe: following(recipe, recipe, self._shared, was))
            wizard.state_changed.emit()
        link = seen.project.link(wizard.own_file) if seen and wizard.own_file and self.tab.idle else None
        if (
            link
            and link.recipe.tool == wizard.tool.key
            and edits_between(wizard.saved_recipe, link.recipe, link.folder)
        ):
            self._take_in(link)
        wizard.follow_files()

    def _take_in(self, link: Link) -> None:
        """Where both changed a setting, the project's change is the later one."""
        wizard, saved, edited = self.wizard, self.wizard.saved_recipe, self.wizard.store.recipe
        mine, theirs = merged(saved, edited, link.recipe), merged(saved, link.recipe, edited)
        wizard.store.show(theirs)
        wizard.mark_saved(link.recipe, link.file)
        if clashes := edits_between(mine, theirs, link.folder):
            wizard.feedback.say(f"A change on the project replaced your unsaved edit: {'; '.join(clashes)}.", "warning")
            wizard.offer({"keep-mine": ("Keep my edit", partial(wizard.store.replace, mine, "keeping my edit"))})

    def save(self) -> Path | None:
        """Into the project, under a name of its own if it is new or has turned to another stock."""
        wizard, recipe = self.wizard, self.wizard.store.recipe
        try:
            project = OpenProject(self.tab.file)
            if recipe.tool == "mdl":
                chosen(owner_of(recipe), "the stock code first: it names the recipe")
            file, name = wizard.own_file, workflow_for(recipe).name
            rival = next(
                (
                    link
                    for link in project.of_tool("mdl")
                    if recipe.tool == "mdl" and standard_code(link.name) == standard_code(name) and link.file != file
                ),
                None,
            )
            if (
                rival
                and self._stand_in != (owner_of(recipe), name)
                and dialogs.ask(
                    wizard,
                    f"The project has {rival.name} already. Replace its recipe with this one?",
                    "Replace",
                    "Cancel",
                )
                != "Replace"
            ):
                return None
            old = project.link(file) if file and not rival and recipe.tool == "mdl" else None
            if old and old.name != name:
                question = f"This recipe now makes {name}, so the project would no longer have {old.name}."
                if dialogs.ask(wizard, question, "Save", "Cancel") != "Save":
                    return None
            file = rival.file if rival else file or free_name(project, recipe)
            save(project, {file: recipe})
        except InputError as error:
            dialogs.warn(wizard, str(error))
            return None
        wizard.mark_saved(recipe, file)
        self.tab.recipe_saved()
        return file

    def build(self) -> None:
        if file := self.save():
            self.wizard.feedback.say("Saved. Building…", "prompt")
            self.tab.work(partial(_build, file), self._built)

    def _built(self, found: tuple[Rebuilt, State | None]) -> None:
        (outcome, state), wizard = found, self.wizard
        if not isValid(wizard):
            return
        ways: dict[str, Way] = {"to-project": ("Back to the project", self.back_asked.emit)}
        if state and state.link and state.record and state.is_built:
            wrote = f"Saved, and built into {state.link.folder}"
            count = len(state.record.warnings)
            wrote += f", with {counted(count, 'warning')}" * bool(count) + "."
            wrote += before_going_on(each.text for each in state.record.warnings)
            wizard.feedback.say(wrote, "warning" if count else "done")
            wizard.save_bar.show_written(
                state.link.folder, [state.link.folder / entry.name for entry in state.record.outputs]
            )
            source = Source(state.link.recipe, state.link.folder)
            ways |= next_ways(wizard.tool.key, lambda key: self.tab.open_tool(TOOLS[key], source))
            if wizard.tool.key in SHARED_AS:
                ways["share"] = "Use for every stock", partial(self._share, source)
        else:
            wizard.feedback.say(" ".join(["Saved, but not built.", *outcome.errors[:2]]))
        wizard.conclude(wizard.saved_recipe, ways)

    def _share(self, source: Source) -> None:
        done = f"{source.file('.csv').name} is now a shared input. Rebuild to bring the stocks up to date."
        self.tab.change(partial(share, source=source), done)
        self.back_asked.emit()


def _shared_of(project: Path) -> Shared:
    """While the project's tab is still reading it. That tab says why, if it cannot be read."""
    try:
        return read_project(load(project)).shared
    except InputError:
        return Shared()


def _build(file: Path, project: OpenProject) -> tuple[Rebuilt, State | None]:
    outcome = rebuild(project, filter(None, [project.link(file)]))
    return outcome, next((state for state in states(project) if state.file == file), None)
