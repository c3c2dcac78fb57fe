"""Steps at the side, the current page in the middle, and the breadcrumb growing beside it."""

import html
import re
from pathlib import Path
from typing import Generic

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QSplitter, QStackedWidget, QTextBrowser, QWidget

from chinook_desktop.widgets.basics import Banner, boxed, button, column, named, row
from chinook_desktop.widgets.progress import Progress
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.carry_over import CarryOver
from chinook_desktop.wizard.page import Page
from chinook_desktop.wizard.saving import SaveBar, results_folder
from chinook_desktop.wizard.snapshot import Snapshot, take_snapshot
from chinook_desktop.wizard.step import Steps
from chinook_desktop.wizard.store import Store
from chinook_desktop.wizard.tool import Tool
from chinook_engine.running.recipes import is_results_copy
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.belongings import owner_of
from chinook_engine.values.errors import InputError, NotChosen
from chinook_engine.values.recipe import R

_MOST_LINES = 250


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
        self._error_step, self._trail_html = 0, ""
        self.list = named(QListWidget(), "steps", "Steps")
        self.list.setSpacing(2)
        self.list.addItems([f"{number}. {step.title}" for number, step in enumerate(self.steps, 1)])
        self.list.setFixedWidth(self.list.sizeHintForColumn(0) + 22)
        self._stack, self.banner, self.feedback = QStackedWidget(), Banner(), Banner()
        self.trail = named(QTextBrowser(openLinks=False), "breadcrumb", "Breadcrumb")
        self.save_bar = SaveBar(self.store, self.feedback, results_folder(path))
        self._go = button("", lambda: self.list.setCurrentRow(self._error_step), "go-to-problem")
        self._back = button("&Back", lambda: self.list.setCurrentRow(self.list.currentRow() - 1), "back")
        self._next = button("&Next", lambda: self.list.setCurrentRow(self.list.currentRow() + 1), "next")
        self._lay_out()
        self.list.currentRowChanged.connect(self._turn_to)
        self.store.changed.connect(self.refresh)
        self.store.changed.connect(self.state_changed)
        self.store.refused.connect(self.feedback.say)
        self.store.changed.connect(lambda: self.feedback.say(""))
        self.worker.failed.connect(lambda error: self._report(error, self.list.currentRow()))
        self.save_bar.written.connect(self._written)
        self.save_bar.folder_changed.connect(self.refresh)
        self.list.setCurrentRow(0)

    def _lay_out(self) -> None:
        bars = [Progress(self.worker), Progress(self.save_bar.worker)]
        bars[0].cancelled.connect(self._cancelled)
        bars[1].cancelled.connect(lambda: self.feedback.say("Cancelled. Nothing was written.", "prompt"))
        self._go.hide()
        foot = row(self.save_bar, *bars, self._go, None, self._back, self._next)
        foot.setStretch(0, 100)
        middle = column(self._stack, self.feedback, self.banner, foot, grow=self._stack)
        split = QSplitter(Qt.Orientation.Horizontal)
        split.addWidget(boxed(middle))
        split.addWidget(self.trail)
        split.setCollapsible(0, False)
        split.setSizes([7900, 2100])
        self.setLayout(row(self.list, split, grow=split, margin=6))

    @property
    def page(self) -> Page[R]:
        return self._pages[self.list.currentRow()]

    @property
    def title(self) -> str:
        return self.path.name if self.path and self._is_same_owner else self.tool.title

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

    def shut_down(self) -> None:
        self.worker.shut_down()
        self.save_bar.worker.shut_down()

    def mark_saved(self, recipe: R, path: Path) -> None:
        self.saved_recipe, self.path = recipe, path
        self.state_changed.emit()
        self.saved_to.emit(path)

    def _written(self, recipe: R, copy: Path) -> None:
        """Results carry a copy of the recipe. That saves a new recipe, but not one that has a file of its own."""
        if self.own_file is None:
            self.mark_saved(recipe, copy)
        else:
            self.saved_to.emit(copy)

    def _turn_to(self, number: int) -> None:
        if number not in self._pages:
            page = self._pages[number] = Page(self.steps[number], self.store)
            page.focus_changed.connect(self.refresh)
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(self.page)
        last = number == len(self.steps) - 1
        self._back.setEnabled(number > 0)
        self._next.setVisible(not last)
        self.save_bar.setVisible(last)
        self.feedback.say("")
        self.store.settled.emit()
        self.refresh()

    def refresh(self) -> None:
        recipe, number, page = self.store.recipe, self.list.currentRow(), self.page
        focus, folder = page.focus.currentText(), self.save_bar.folder if number == len(self.steps) - 1 else None
        self.worker.start(lambda job: take_snapshot(recipe, self.steps, number, focus, folder, job), self._show)

    def _cancelled(self) -> None:
        self.page.preview.set_views([])
        self.banner.say("Cancelled. Press F5 to work the preview out again.", "prompt")

    def _report(self, error: InputError | None, step: int) -> None:
        # Messages name command-line flags in brackets, which mean nothing here.
        text = re.sub(r" \(--[a-z-]+\)", "", str(error or ""))
        self.banner.say(text, "prompt" if isinstance(error, NotChosen) else "error")
        self._error_step = step
        self._go.setText(f"Go to step {step + 1}: {self.steps[step].title}")
        self._go.setVisible(error is not None and step != self.list.currentRow())

    def _show(self, shot: Snapshot) -> None:
        self.page.show_snapshot(shot)
        self._report(shot.error, shot.error_step)
        more = [f"... and {len(shot.trail) - _MOST_LINES} more lines in the OUT report"] * (
            len(shot.trail) > _MOST_LINES
        )
        lines = [*shot.trail[:_MOST_LINES], *more] or ["Your choices will be recorded here."]
        notes = "".join(f'<p style="margin:0 0 6px 0">{html.escape(note)}</p>' for note in shot.notes)
        trail = "".join(
            f'<p style="margin:0 0 1px {20 if line.startswith(" ") else 10}px; '
            f'text-indent:-10px">{html.escape(line)}</p>'
            for line in lines
        )
        text = (f"<h4>Notes</h4>{notes}" if notes else "") + f"<h4>Breadcrumb</h4>{trail}"
        if text != self._trail_html:
            position = self.trail.verticalScrollBar().value()
            self.trail.setHtml(text)
            self.trail.verticalScrollBar().setValue(position)
            self._trail_html = text
