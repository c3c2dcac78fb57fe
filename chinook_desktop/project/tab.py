"""A project's tab: the chain, each recipe's state, and Rebuild."""

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCursor, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.project.chain import ChainPicture
from chinook_desktop.project.last_change import LastChange
from chinook_desktop.project.shared import save_on_closing, shared_inputs
from chinook_desktop.project.states import BOX_OF, MARKS, StatePane, box_states
from chinook_desktop.project.stocks import StocksPanel
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import Banner, boxed, button, column, finish_typing, label, literal, named, row
from chinook_desktop.widgets.marks import icon
from chinook_desktop.widgets.progress import Progress
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.tabs import Tabs
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.notices import Notice
from chinook_desktop.wizard.store import Store
from chinook_desktop.wizard.tool import Tool
from chinook_engine.formats.text import is_file
from chinook_engine.running.job import Job
from chinook_engine.tools.project.build import Rebuilt, rebuild
from chinook_engine.tools.project.editing import Changed, new_recipe, set_shared
from chinook_engine.tools.project.gathering import gather
from chinook_engine.tools.project.handover import Source
from chinook_engine.tools.project.journal import read_journal
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.report import write_report
from chinook_engine.tools.project.states import State, states
from chinook_engine.tools.project.views import hrj_warning, outside_warning, recipe_table, stock_table, tally
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.project import Project
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.views import Table

T = TypeVar("T")
_TO_BEGIN = " Add stocks below, or press a box of the chain."
_GATHERED = "Copied into the folder inputs. Rebuild, so that the reports name the copies. Copying changes no result."


class Seen(NamedTuple):
    project: OpenProject
    states: list[State]
    moved: Table
    warning: str


def _look(file: Path, job: Job) -> Seen:
    project = OpenProject(file, job)
    warning = f"{hrj_warning(project)} {outside_warning(project)}".strip()
    return Seen(project, states(project), read_journal(project).moved_table(), warning)


class ProjectTab(QWidget):
    wizard_wanted = Signal(object, object, str)
    """A recipe, its file if it has one, and the setting to open it at."""
    refreshed = Signal()
    help_topic = ("project.md", "")

    def __init__(self, file: Path) -> None:
        super().__init__()
        self.file, self.seen = file, cast(Seen | None, None)
        self._reader, self.writer = Worker(self), Worker(self)
        self._jobs: deque[Callable[[], None]] = deque()
        self._working = False
        """From the first job asked for until the states are being read after the last."""
        self._heading, self._tally = label(scale=1.4, bold=True, wrap=False), label("Reading the project…", wrap=False)
        self.chain, self.stocks, self.others, self.moved = (
            ChainPicture(),
            StocksPanel(),
            StatePane("other-steps"),
            TablePane(),
        )
        self.banner, self._outside = Banner(), Banner()
        self.origin = Notice("audit-legacy", "dismiss", taken="ACOPRSU")
        """What there is to say of the legacy folder that the project has just been made from. Builds leave it."""
        self._gather = button("Copy into the project", lambda: self.change(gather, _GATHERED), "gather")
        self._gather.hide()
        self.history = LastChange(self)
        self._undo = button("&Undo the change", self.history.undo, "undo-change")
        self._undo.hide()
        self.history.canUndoChanged.connect(self._undo.setVisible)
        self.history.undoTextChanged.connect(lambda text: self._undo.setText(f"&Undo {literal(text)}"))
        self.may_build: Callable[[], bool] = lambda: True
        self._build_failed = False
        """And the banner says so."""
        self.shared = Store(Project(), self)
        self._shared_sent = self._shared_kept = self.shared.recipe
        """As last handed to the writer, and as last known to be on disk."""
        self._lay_out()
        self.chain.chosen.connect(self.open_tool)
        self.stocks.change_asked.connect(self.change)
        self.stocks.setting_changed.connect(self._change_many)
        self.stocks.wizard_wanted.connect(lambda recipe: self.wizard_wanted.emit(recipe, None, ""))
        for pane in (self.stocks.pane, self.others):
            pane.opened.connect(self.open_state)
        self.shared.settled.connect(self._save_shared)
        self.shared.refused.connect(self.banner.say)
        self._reader.failed.connect(self._not_read)
        self.writer.failed.connect(self._not_done)
        self.writer.busy_changed.connect(lambda busy: None if busy else QTimer.singleShot(0, self, self._next_job))
        self.refresh()

    def _lay_out(self) -> None:
        build = button("&Rebuild", self.rebuild, "rebuild")
        build.setToolTip("Run what is out of date (F7)")
        QShortcut(QKeySequence("F7"), self, lambda: self.rebuild())
        QShortcut(QKeySequence("Ctrl+S"), self, lambda: finish_typing(self))
        progress = Progress(self.writer)
        progress.cancelled.connect(
            lambda: self.banner.say("Stopped. What was built is kept, and Rebuild carries on from there.", "prompt")
        )
        folder = button("Open folder", lambda: dialogs.open_outside(self.file.parent))
        top = row(self._heading, self._tally, None, progress, build, button("Re&port", self.report, "report"), folder)
        add, menu = named(QPushButton("Add a &step"), "add-step"), QMenu(self)
        for tool in (tool for tool in TOOLS.values() if tool.key not in ("mdl", "batch")):
            menu.addAction(literal(tool.title), partial(self.add_step, tool.key))
        add.setMenu(menu)
        remove_step = button("Remove", lambda: self.stocks.remove(self.others.chosen), "remove-step")
        heading = row(
            label("Other steps", bold=True, wrap=False),
            add,
            button("Open", self.others.open_current, "open-step"),
            remove_step,
            None,
        )
        recipes = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        recipes.addWidget(self.stocks)
        recipes.addWidget(boxed(column(heading, self.others, grow=self.others)))
        recipes.setSizes([6800, 3200])
        form = Form(self.shared)
        shared_inputs(form)
        lead = label("Each recipe takes these, unless you give it its own. Changing one here changes it for all.")
        self._moved_lead, self._because = label(), named(Banner(), "because")
        self.moved.view.selectionModel().currentChanged.connect(lambda: self._say_because())
        outside = row(self._outside, self._gather, grow=self._outside)
        self.pages = named(Tabs(), "project-pages")
        self.pages.addTab(boxed(column(recipes, margin=4)), "Recipes")
        self.pages.addTab(boxed(column(lead, form, None, margin=8)), "Shared inputs")
        moved = row(self._moved_lead, self.moved.tools, grow=self._moved_lead)
        self.pages.addTab(boxed(column(moved, self.moved, self._because, grow=self.moved, margin=4)), "What moved")
        said = row(self.banner, self._undo, grow=self.banner)
        said.setAlignment(self._undo, Qt.AlignmentFlag.AlignRight)
        self.setLayout(column(top, self.chain, self.origin, outside, said, self.pages, grow=self.pages, margin=8))

    @property
    def title(self) -> str:
        return self.seen.project.name if self.seen else self.file.parent.name

    @property
    def idle(self) -> bool:
        return not (self._reader.busy or self.stocks.busy or self._working)

    def refresh(self) -> None:
        self._reader.start(partial(_look, self.file), self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def shut_down(self) -> None:
        """A shared input that is still being typed, or waits its turn, is saved."""
        self._jobs.clear()
        self._reader.shut_down()
        self.writer.shut_down()
        finish_typing(self)
        if self.seen and (edited := self.shared.recipe) != self._shared_kept:
            self.writer.shut_down(wait=True)
            save_on_closing(self, self.file, self._shared_kept, edited)

    def _show(self, seen: Seen) -> None:
        before, self.seen, project = self.seen, seen, seen.project
        self.stocks.project = project
        if not self.pages.isEnabled():
            self._set_live(live=True)
            self._clear_banner()
        self._heading.setText(project.name)
        self._tally.setText(f"  {tally(seen.states)}" + _TO_BEGIN * (not seen.states))
        self.chain.show_states(box_states(seen.states))
        stocks, others = ([state for state in seen.states if state.is_stock == wanted] for wanted in (True, False))
        self.stocks.pane.show_states(stocks, stock_table(stocks))
        self.others.show_states(others, recipe_table(project, others))
        self.moved.set_table(seen.moved)
        self._say_because()
        self._moved_lead.setText(
            "The results that changed since the rebuild before, largest first."
            if seen.moved.rows
            else "The last build changed no earlier result."
        )
        self.pages.setTabText(2, "What moved" + f" ({len(seen.moved.rows)})" * bool(seen.moved.rows))
        self._outside.say(seen.warning, "warning")
        self._gather.setVisible(bool(project.outside))
        if self._build_failed and not self._working and all(state.status != "error" for state in seen.states):
            self._clear_banner()
        if not before or project.project != self._shared_kept:
            self._shared_sent = self._shared_kept = project.project
            self.shared.show(project.project)
        self.refreshed.emit()

    def _not_read(self, error: InputError) -> None:
        """The states on show may no longer hold."""
        gone = f"{self.file} is gone. If you have moved it, close this tab and open it from its new place."
        self.banner.say(str(error) if is_file(self.file) else gone)
        self._tally.clear()
        self._set_live(live=False)

    def _set_live(self, *, live: bool) -> None:
        self.chain.setEnabled(live)
        self.pages.setEnabled(live)

    def _say_because(self) -> None:
        """The column may be too narrow for all of it."""
        model = self.moved.model
        cells = model.table.rows[model.order[max(self.moved.view.currentIndex().row(), 0)]] if model.order else None
        self._because.say(
            f"{cells[0]} {cells[1]}".strip() + f" moved because of {cells[-1]}." if cells else "", "prompt"
        )

    def work(self, task: Callable[[OpenProject], T], done: Callable[[T], object] = lambda _: None) -> None:
        """Whatever writes to the project takes its turn, off the UI thread, and sees the files as they then are."""
        self._jobs.append(lambda: self.writer.start(lambda job: task(OpenProject(self.file, job)), done, fresh=True))
        self._next_job()

    def _next_job(self) -> None:
        if not self.writer.busy:
            self._working = bool(self._jobs)
            self._jobs.popleft()() if self._jobs else self.refresh()

    def change(self, task: Callable[[OpenProject], object], done: str = "") -> None:
        """`done` is said once it is."""
        self._clear_banner()
        self.history.clear()
        self.work(task, lambda _: self.banner.say(done, "done"))

    def _not_done(self, error: InputError) -> None:
        self._shared_sent = self._shared_kept
        self.banner.say(str(error))

    def _clear_banner(self) -> None:
        self._build_failed = False
        self.banner.say("")

    def _change_many(self, task: Callable[[OpenProject], Changed]) -> None:
        self._clear_banner()
        self.work(task, self._changed_many)

    def _changed_many(self, changed: Changed) -> None:
        if names := [file.stem for file, recipe in changed.after.items() if recipe != changed.before[file]]:
            self._offer_undo(names, changed.undo, f": {'; '.join(changed.edits)}" * bool(changed.edits))
        else:
            self.banner.say("Nothing was changed: that is the setting already.", "prompt")

    def _offer_undo(self, what: list[str], undo: Callable[[OpenProject], object], how: str = "") -> None:
        self.history.hold(f"the change to {listing(what, 3)}", lambda: self.change(undo, "The change is undone."))
        self.banner.say(f"Changed {listing(what)}{how}.", "prompt")

    def recipe_saved(self) -> None:
        """What was said of an earlier state may no longer hold."""
        if not (self._build_failed or self.history.canUndo()):
            self._clear_banner()
        self.refresh()

    def _save_shared(self) -> None:
        if self.seen and (edited := self.shared.recipe) != self._shared_sent:
            self._shared_sent = edited
            self._clear_banner()
            self.work(partial(set_shared, like=edited), partial(self._shared_saved, edited))

    def _shared_saved(self, after: Project, before: Project) -> None:
        self._shared_kept = after
        what = "the shared inputs" if after.shared != before.shared else "the name"
        self._offer_undo([what], partial(set_shared, like=before))

    def rebuild(self) -> None:
        finish_typing(self)
        if self.may_build():
            self._clear_banner()
            self.work(rebuild, self._built)

    def _built(self, outcome: Rebuilt) -> None:
        moved = len(outcome.journal.moved_table().rows) if outcome.built else 0
        lines = [
            f"Built {listing(link.name for link in outcome.built)}."
            if outcome.built
            else ""
            if outcome.errors
            else "Everything was up to date."
        ]
        if failed := len(outcome.errors) - outcome.waiting:
            waiting = f", which holds up {outcome.waiting} more" * bool(outcome.waiting)
            lines.append(
                f"{counted(failed, 'recipe')} could not be built{waiting}. "
                "Double-click a row with an error to put it right."
            )
        self._build_failed = bool(outcome.errors)
        self.banner.say(" ".join(filter(None, (*lines, *outcome.remarks[:3]))), "error" if outcome.errors else "prompt")
        self.pages.setCurrentIndex(2 if moved and not outcome.errors else 0)
        if self.isVisible() and self.moved.tools.isAncestorOf(self.focusWidget() or self):
            self.moved.view.setFocus()  # the search box would keep Ctrl+Z to itself

    def report(self) -> None:
        def done(path: Path) -> None:
            self.banner.say(f"Wrote {path}.", "done")
            dialogs.open_outside(path)

        self.work(write_report, done)

    def _open_after_building(self, recipe: Recipe, file: Path | None, setting: str) -> None:
        """A wizard previews from its inputs, so the results that it reads are brought up to date first."""

        def build_inputs(project: OpenProject) -> Rebuilt:
            makers = (maker for _, path in paths_of(recipe) for maker in project.chain.makers(path))
            return rebuild(project, [maker for maker in makers if maker.file != file])

        def done(outcome: Rebuilt) -> None:
            self.wizard_wanted.emit(recipe, file, setting)
            if outcome.errors:
                dialogs.warn(
                    self,
                    "\n\n".join(
                        ["Results that this step reads are missing or out of date, because:", *outcome.errors[:4]]
                    ),
                )

        self.work(build_inputs, done)

    def open_state(self, state: State) -> None:
        if state.link:
            self._open_after_building(state.link.recipe, state.file, state.setting)
        else:
            self.banner.say(state.why)

    def add_step(self, tool: str, after: Source | None = None) -> None:
        self.work(
            partial(new_recipe, tool=tool, after=after), lambda recipe: self._open_after_building(recipe, None, "")
        )

    def open_tool(self, tool: Tool, after: Source | None = None) -> None:
        """The project's recipe for this tool, or a new one. For stocks it is always a new one."""
        own = (
            [
                state
                for state in self.seen.states
                if state.link and tool.key in (state.link.recipe.tool, BOX_OF.get(state.link.recipe.tool))
            ]
            if self.seen
            else []
        )
        if tool.key == "mdl" or not own:
            self.add_step(tool.key, after)
        elif len(own) == 1 and tool.key != "policy":
            self.open_state(own[0])
        else:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for state in own:
                menu.addAction(icon(MARKS[state.status]), literal(state.file.stem), partial(self.open_state, state))
            menu.addAction("A new one…", partial(self.add_step, tool.key, after))
            box = self.chain.boxes.get(tool.key)
            menu.popup(box.mapToGlobal(box.rect().bottomLeft()) if box and box.isVisible() else QCursor.pos())
