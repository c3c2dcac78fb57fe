"""Steps at the side, the current page in the middle, and the breadcrumb growing beside it."""

import itertools
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Generic, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from chinook_desktop.widgets.basics import Banner, boxed, button, column, finish_typing, row, without_flags
from chinook_desktop.widgets.marks import Mark
from chinook_desktop.widgets.progress import Progress
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.carry_over import CarryOver
from chinook_desktop.wizard.following_on import NEXT_BUTTONS
from chinook_desktop.wizard.keeping import Keeper
from chinook_desktop.wizard.notices import Notice, Warnings, Way
from chinook_desktop.wizard.page import Page
from chinook_desktop.wizard.placing import Owners, Remark, remark_of
from chinook_desktop.wizard.saving import SaveBar, results_folder
from chinook_desktop.wizard.sidebar import Sidebar
from chinook_desktop.wizard.snapshot import Snapshot, take_snapshot
from chinook_desktop.wizard.step import Steps
from chinook_desktop.wizard.step_list import StepList
from chinook_desktop.wizard.store import Store
from chinook_desktop.wizard.tool import Tool
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import is_results_copy
from chinook_engine.running.registry import starting_recipe
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.belongings import owner_of
from chinook_engine.values.errors import InputError, NotChosen, UnknownColumns, listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.recipe import R, Recipe

_MOST_CHOSEN = 20


def _subject(recipe: Recipe) -> str:
    """For a tool that takes several stocks: them, if they are few."""
    stocks = getattr(recipe, "stocks", None)
    is_few = isinstance(stocks, tuple) and len(stocks) <= 3 and all(isinstance(stock, str) for stock in stocks)
    return ", ".join(stocks or ()) if is_few else ""


class Wizard(QWidget, Generic[R]):
    state_changed = Signal()
    """The recipe, or whether it is saved."""
    saved_to = Signal(object)

    def __init__(self, tool: Tool, recipe: R, path: Path | None = None) -> None:
        super().__init__()
        self.tool, self.path = tool, path
        self.steps: Steps[R, Workflow[R]] = tool.steps()
        self.store, self.worker = Store(recipe, self), Worker(self)
        self.saved_recipe, self.carry_over = recipe, CarryOver(self.store, self)
        self._pages: dict[int, Page[R]] = {}
        self._keeper: Keeper[R] = Keeper()
        self._start = starting_recipe(tool.key)
        self.owners = Owners(tuple(step.settings(recipe) for step in self.steps))
        self.chosen: list[str] = []
        """The stocks and fisheries that the user has pointed at, the latest first. Every view follows them."""
        self.has_question = False
        """Set by whoever answers an edit with an offer that should be seen before saving."""
        self._visit = 0
        """Counts the times that files may have changed out of sight."""
        self._refusal = ""
        self._outcome: tuple[R, str, Mark, Mapping[str, Way]] | None = None
        self._sought: Remark | None = None
        self._revealed: Remark | None = None
        self.list, self._stack = StepList([step.title for step in self.steps]), QStackedWidget()
        self.sidebar, self.warnings = Sidebar(), Warnings()
        self._answers = Notice(
            "new-name", "stand-in", "keep-mine", *NEXT_BUTTONS, "another-stock", "share", "to-project", taken="BGRSW"
        )
        self.trail, self.feedback = self.sidebar.trail, self._answers.banner
        self.save_bar = SaveBar(self.store, self.feedback, results_folder(path), self.settle)
        self._back = button("&Back", lambda: self.list.setCurrentRow(self.list.currentRow() - 1), "back")
        self._next = button("&Next", lambda: self.list.setCurrentRow(self.list.currentRow() + 1), "next")
        self._lay_out()
        self.list.currentRowChanged.connect(self._turn_to)
        self.store.changed.connect(self._preview)
        self.store.changed.connect(self.state_changed)
        self.store.refused.connect(self._say)
        self.store.changed.connect(lambda: self._say(""))
        self.warnings.followed.connect(self._follow)
        self.worker.failed.connect(self._show_only)
        self.save_bar.written.connect(self._written)
        self.save_bar.worker.failed.connect(self._not_written)
        self.save_bar.folder_changed.connect(self._preview)
        self.list.setCurrentRow(0)

    def _lay_out(self) -> None:
        bars = [Progress(self.worker), Progress(self.save_bar.worker)]
        bars[0].cancelled.connect(self._cancelled)
        bars[1].cancelled.connect(lambda: self.feedback.say("Cancelled. Nothing was written.", "prompt"))
        foot = row(self.save_bar, *bars, None, self._back, self._next)
        foot.setStretch(0, 100)
        middle = column(self._stack, self._answers, self.warnings, foot, grow=self._stack)
        split = QSplitter(Qt.Orientation.Horizontal)
        split.addWidget(boxed(middle))
        split.addWidget(self.sidebar)
        split.setCollapsible(0, False)
        split.setSizes([7900, 2100])
        self.setLayout(row(self.list, split, grow=split, margin=6))

    @property
    def page(self) -> Page[R]:
        return self._pages[self.list.currentRow()]

    @property
    def banner(self) -> Banner:
        """The current page's error or prompt."""
        return self.page.notice.banner

    @property
    def title(self) -> str:
        """It names the stock or fishery, unless the file's name does."""
        name = self.own_file.name if self.own_file else self.tool.title
        owner = owner_of(self.store.recipe) or _subject(self.store.recipe)
        is_named = self.own_file and owner.upper() in re.split(r"[\W_]+", name.upper())
        return f"{owner} · {name}" if owner and not is_named else name

    @property
    def modified(self) -> bool:
        return bool(self.store.recipe != self.saved_recipe)

    @property
    def idle(self) -> bool:
        return not (self.worker.busy or self.save_bar.worker.busy)

    @property
    def help_topic(self) -> tuple[str, str]:
        return self.tool.help_page, self.page.step.title

    @property
    def _is_same_owner(self) -> bool:
        return len({owner_of(self.store.recipe), owner_of(self.saved_recipe)} - {""}) < 2

    @property
    def own_file(self) -> Path | None:
        """What Save may write without asking: neither the copy that goes with some results, nor another stock's
        recipe."""
        return self.path if self.path and not is_results_copy(self.path) and self._is_same_owner else None

    @property
    def suggested_file(self) -> Path:
        name = owner_of(self.store.recipe) or self.tool.key
        return self.own_file or (self.path.parent if self.path else Path()) / f"{name}.toml"

    def settle(self) -> bool:
        """Take whatever is half typed. False if that has raised a question, which must be answered first."""
        self.has_question = False
        finish_typing(self)
        self.store.settled.emit()
        if self.has_question:
            self.feedback.say(f"Not saved yet. {self.feedback.text()}", "warning")
        return not (self.has_question or self.carry_over.asking)

    def shut_down(self) -> None:
        self.worker.shut_down()
        self.save_bar.worker.shut_down()

    def mark_saved(self, recipe: R, path: Path) -> None:
        self.saved_recipe, self.path = recipe, path
        self.state_changed.emit()
        self.saved_to.emit(path)

    def mark_unsaved(self) -> None:
        """For a new recipe that already holds the user's choices."""
        self.saved_recipe = cast(R, self._start)
        self.state_changed.emit()

    def _written(self, recipe: R, copy: Path) -> None:
        """Results carry a copy of the recipe. That saves a new recipe, but not one that has a file of its own."""
        if self.own_file is None:
            self.mark_saved(recipe, copy)
        else:
            self.saved_to.emit(copy)

    def _not_written(self, error: InputError) -> None:
        is_in_sight = without_flags(str(error)) == self.banner.text()
        self.feedback.say("Nothing was written, for the reason above." if is_in_sight else str(error))

    def go_to(self, setting: str) -> None:
        """Turn to the step that edits a dotted recipe field, and to the rows of any warning or error about it."""
        if (number := self.owners.step_of(setting, self.list.currentRow())) is not None:
            self._follow(Remark(number, "prompt", "", setting))

    def _follow(self, remark: Remark) -> None:
        self.list.setCurrentRow(remark.step)
        self._sought = remark
        self._preview()

    def _turn_to(self, number: int) -> None:
        if number not in self._pages:
            page = self._pages[number] = Page(self.steps[number], self.store)
            page.pointed_at.connect(self._point_at)
            for pane in page.editors:
                pane.asked.connect(lambda text, act: self._answers.offer({"new-name": (text, act)}))
            self._stack.addWidget(page)
            self._order_tabs(page)
        self._stack.setCurrentWidget(self.page)
        last = number == len(self.steps) - 1
        self._back.setEnabled(number > 0)
        self._next.setVisible(not last)
        self.save_bar.setVisible(last)
        self._sought = self._revealed = None
        self.store.settled.emit()
        # Leaving a page may be what had its last value refused, so that is said once more.
        self._say(f"Not taken on the page that you left: {self._refusal}" if self._refusal else "")
        if last and not self._refusal and self._outcome and self._outcome[0] == self.store.recipe:
            _, text, kind, ways = self._outcome
            self.feedback.say(text, kind)
            self.offer(ways)
        self._refusal = ""
        self._preview()

    def _order_tabs(self, page: Page[R]) -> None:
        """A page is made late, but the Tab key should reach it straight after the steps."""
        chain, widget = [], page.nextInFocusChain()
        while widget and widget is not page:
            if page.isAncestorOf(widget) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                chain.append(widget)
            widget = widget.nextInFocusChain()
        for before, after in itertools.pairwise([self.list, *chain]):
            QWidget.setTabOrder(before, after)

    def _point_at(self, name: str, changes_preview: bool) -> None:
        self.chosen = [name, *(other for other in self.chosen if other != name)][:_MOST_CHOSEN]
        if changes_preview:
            self._preview()
        else:
            self.page.point_at(self.chosen)

    def offer(self, ways: Mapping[str, Way]) -> None:
        """Buttons under the last answer, until the next edit."""
        self._answers.offer(ways)

    def conclude(self, recipe: R, ways: Mapping[str, Way]) -> None:
        """Offer these under what was said of a recipe's results. The last step shows both while the recipe stands."""
        self._outcome = recipe, self.feedback.text(), self.feedback.kind, ways
        self.offer(ways)

    def say_filled_in(self) -> None:
        """For a new recipe that was given earlier results: some of them may be on later steps."""
        steps: dict[int, list[str]] = {}
        for setting, path in paths_of(self.store.recipe):
            steps.setdefault(self.owners.step_of(setting) or 0, []).append(path.name)
        if any(steps):
            places = (f"{listing(names, 4)} in step {number + 1}" for number, names in sorted(steps.items()))
            self.feedback.say(f"Filled in for you: {'; '.join(places)}.", "prompt")

    def _say(self, refusal: str) -> None:
        self._refusal = refusal
        self.feedback.say(refusal)
        self._answers.offer({})

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_files()

    def follow_files(self) -> None:
        """Another tab or program may have changed them. If none has, the work that was kept is shown again."""
        self._visit += 1
        if self.isVisible() and not self.worker.busy:
            self._preview()

    def refresh(self) -> None:
        """Work everything out again."""
        self._keeper = Keeper()
        self._preview()

    def _preview(self) -> None:
        recipe, number, chosen, keeper = self.store.recipe, self.list.currentRow(), self.chosen, self._keeper
        folder = self.save_bar.folder if number == len(self.steps) - 1 else None
        self._visit += number == len(self.steps) - 1
        visit = self._visit

        def work(job: Job) -> Snapshot:
            with keeper.worked(recipe, job) as worked:
                stale = partial(keeper.stale_inputs, visit=visit)
                return take_snapshot(worked, self.steps, self.owners, number, chosen, folder, stale)

        def done(shot: Snapshot) -> None:
            self._show(shot)
            if self._visit != visit and self.isVisible():
                self._preview()

        self.worker.start(work, done)

    def _cancelled(self) -> None:
        self._show_only(NotChosen("Cancelled. Press F5 to work the preview out again."))

    def _show_only(self, error: InputError) -> None:
        """When there is no snapshot to show."""
        remark = remark_of(error, self.list.currentRow())
        self.page.show_results([], self.chosen, spoiled=True)
        self._report(error, remark)

    def _report(self, error: InputError, remark: Remark) -> None:
        """An error, with the ways to put it right."""
        page, ways = self.page, dict[str, Way]()
        if remark.step != self.list.currentRow():
            ways["go-to-problem"] = (
                f"Go to step {remark.step + 1}: {self.steps[remark.step].title}",
                lambda: self._follow(remark),
            )
        elif page.can_show(remark):
            ways["show-rows"] = "Show the rows", lambda: page.show_rows(remark, focus=True)
        elif isinstance(error, UnknownColumns) and (dialog := page.form.column_dialog(remark.setting)):
            ways["choose-columns"] = "Say which column is which…", dialog
            page.form.ask_for_columns(remark.setting)
        if offer := error.offer:
            ways["offer"] = offer.label, lambda: self.store.set(offer.setting, offer.value, offer.label)
        self.banner.say(remark.text, remark.level)
        page.notice.offer(ways)

    def _show(self, shot: Snapshot) -> None:
        page, number = self.page, self.list.currentRow()
        own = [remark for remark in shot.remarks if remark.step == number]
        page.show_snapshot(shot, own, self.chosen)
        if shot.error:
            self._report(shot.error, shot.remarks[0])
        else:
            self.banner.say("")
            page.notice.offer({})
        self._show_warnings([remark for remark in shot.remarks if remark.level == "warning"])
        self.list.mark(self.owners.states(self.store.recipe, self._start, shot.remarks), shot.remarks)
        self.sidebar.show_record(shot.trail, shot.notes)
        self._scroll_to_fault(own)

    def _show_warnings(self, warnings: list[Remark]) -> None:
        """Each on its own step, and all of them beside Write results."""
        number = self.list.currentRow()
        shown = sorted(
            (each for each in warnings if number in (each.step, len(self.steps) - 1)), key=lambda each: each.step
        )
        links = [
            self.list.item(each.step).text() if each.step != number else "Show the rows" * self.page.can_show(each)
            for each in shown
        ]
        self.warnings.show_remarks(shown, links)

    def _scroll_to_fault(self, own: list[Remark]) -> None:
        """To what a link asked for, or else to a new error's rows, though never from under the user's hands."""
        sought, self._sought = self._sought, None
        error = next((remark for remark in own if remark.level == "error"), None)
        if sought:
            about = (each for each in own if each.setting == sought.setting and each.rows)
            self.page.show_rows(sought if sought.rows else next(about, sought), focus=True)
        elif error and error != self._revealed and not self.page.is_in_a_table:
            self.page.show_rows(error, focus=False)
        self._revealed = error
