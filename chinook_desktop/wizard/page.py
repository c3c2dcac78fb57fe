"""One step on screen: its sentence, its controls, its editable tables and its preview."""

from dataclasses import replace
from typing import Generic

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QSplitter, QTabWidget, QWidget

from chinook_desktop.widgets.basics import column, label, named, row
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.table_model import EMPTY, Edit
from chinook_desktop.widgets.views import ViewPanel
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.snapshot import Snapshot
from chinook_desktop.wizard.step import Step
from chinook_desktop.wizard.store import Store
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import R


class Page(QWidget, Generic[R]):
    focus_changed = Signal()

    def __init__(self, step: Step[R, Workflow[R]], store: Store[R]) -> None:
        super().__init__()
        self.step, self.store, self._reveal = step, store, False
        self.form = Form(store)
        if step.form:
            step.form(self.form)
        self.form.follow_recipe()
        self.editors = [TablePane(editing=True, narrow=step.narrow) for _ in step.editors]
        self.tabs = QTabWidget(documentMode=True)
        for number, (editor, pane) in enumerate(zip(step.editors, self.editors, strict=True)):
            self.tabs.addTab(pane, editor.title)
            pane.edited.connect(lambda edits, n=number: self._edit(n, edits))
        self.preview = ViewPanel(together=not step.editors)
        self.preview.row_chosen.connect(self._look_at)
        body = QSplitter(Qt.Orientation.Vertical if step.wide else Qt.Orientation.Horizontal, childrenCollapsible=False)
        body.addWidget(self.tabs)
        body.addWidget(self.preview)
        body.setSizes([3300, 6700] if step.narrow else [5200, 4800])
        self.tabs.hide()
        self.focus = named(QComboBox(), "focus")
        self.focus.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.focus.setMinimumContentsLength(18)
        self.focus.currentIndexChanged.connect(lambda: self.focus_changed.emit())
        heading = row(label(step.title, scale=1.3, bold=True, wrap=False), None)
        self.chooser = step.focus.chooser() if step.focus and step.focus.chooser else None
        if self.chooser:
            self.chooser.chosen.connect(self.focus.setCurrentIndex)
            body.insertWidget(0, self.chooser)
            body.setSizes([5000, 0, 5000])
        elif step.focus:
            self.focus.setAccessibleName(step.focus.label)
            heading.addWidget(label(step.focus.label, wrap=False))
            heading.addWidget(self.focus)
        self.setLayout(column(heading, label(step.sentence), self.form, body, grow=body))

    def _look_at(self, name: str) -> None:
        """A click on a row of a plot or table turns the focus to it."""
        options = [self.focus.itemText(i) for i in range(self.focus.count())]
        found = next((i for i, option in enumerate(options) if option == name or option.startswith(f"{name}. ")), None)
        if found is not None:
            self._reveal = True
            self.focus.setCurrentIndex(found)
            self.focus_changed.emit()

    def _edit(self, number: int, edits: list[Edit]) -> None:
        editor, model = self.step.editors[number], self.editors[number].model
        try:
            recipe = editor.apply(self.store.recipe, model.table, edits)
        except InputError as error:
            self.store.refused.emit(str(error))
            return
        # Show ticks at once: a second click may come before the recipe's new table does.
        rows = [list(cells) for cells in model.table.rows]
        for r, c, typed in edits:
            if isinstance(typed, bool):
                rows[r][c] = typed
        model.table = replace(model.table, rows=tuple(map(tuple, rows)))
        self.store.refused.emit("")
        self.store.replace(recipe, editor.title)

    def show_snapshot(self, shot: Snapshot) -> None:
        for number, (editor, pane) in enumerate(zip(self.step.editors, self.editors, strict=True)):
            table, choices = shot.tables.get(number, (EMPTY, {}))
            editable = editor.editable(self.store.recipe)
            pane.set_table(
                table, editable, {heading: spec.choices for heading, spec in editable.items()} | dict(choices)
            )
        self.tabs.setVisible(bool(shot.tables))
        if list(shot.options) != [self.focus.itemText(i) for i in range(self.focus.count())]:
            self.focus.blockSignals(True)
            self.focus.clear()
            self.focus.addItems(list(shot.options))
            self.focus.setCurrentText(shot.focus)
            self.focus.blockSignals(False)
        if self.chooser:
            self.chooser.show_options(self.focus.currentIndex(), shot.description)
        self.preview.set_views([*shot.views, *shot.focus_views])
        if self._reveal:
            self.preview.reveal(shot.focus_views)
            self._reveal = False
