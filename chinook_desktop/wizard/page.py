"""One step on screen: its sentence, its controls, its editable tables and its preview."""

from collections.abc import Sequence
from typing import Generic

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QSplitter, QWidget

from chinook_desktop.widgets.basics import boxed, column, label, named, row
from chinook_desktop.widgets.tabs import Tabs
from chinook_desktop.widgets.views import ViewPanel
from chinook_desktop.wizard.editor_pane import EditorPane
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.notices import Notice
from chinook_desktop.wizard.placing import Remark
from chinook_desktop.wizard.snapshot import Snapshot
from chinook_desktop.wizard.step import Step
from chinook_desktop.wizard.store import Store
from chinook_engine.running.workflow import Workflow
from chinook_engine.values.recipe import R
from chinook_engine.values.views import View


class Page(QWidget, Generic[R]):
    pointed_at = Signal(str, bool)
    """A stock or fishery was chosen, and whether that changes this page's preview."""

    def __init__(self, step: Step[R, Workflow[R]], store: Store[R]) -> None:
        super().__init__()
        self.step, self.store, self._reveal = step, store, False
        self.form = Form(store)
        if step.form:
            step.form(self.form)
        self.form.follow_recipe()
        self.editors = [EditorPane(editor, store, narrow=step.narrow) for editor in step.editors]
        self.tabs = Tabs()
        for pane in self.editors:
            self.tabs.addTab(pane, pane.editor.title)
            pane.row_chosen.connect(self._look_at)
        self.preview = ViewPanel(together=not step.editors)
        self.preview.row_chosen.connect(self._look_at)
        # An error stands where the results that it spoils would be. The stretch counts only while there are none.
        self.notice = Notice("go-to-problem", "show-rows", "choose-columns", "offer", taken="ABKLNORUW")
        results = column(self.notice, self.preview, None)
        results.setStretch(1, 10_000)
        results.setSpacing(0)
        self._results = boxed(results)
        body = QSplitter(Qt.Orientation.Vertical if step.wide else Qt.Orientation.Horizontal, childrenCollapsible=False)
        body.addWidget(self.tabs)
        body.addWidget(self._results)
        body.setSizes([3300, 6700] if step.narrow else [5200, 4800])
        self.tabs.hide()
        self.focus = named(QComboBox(), "focus")
        self.focus.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.focus.setMinimumContentsLength(18)
        self.focus.currentIndexChanged.connect(lambda: self.pointed_at.emit(self.focus.currentText(), True))
        self._focus_row = boxed(focus_row := row())
        heading = row(label(step.title, scale=1.3, bold=True, wrap=False), None, self._focus_row)
        self.chooser = step.focus.chooser() if step.focus and step.focus.chooser else None
        if self.chooser:
            self.chooser.chosen.connect(self.focus.setCurrentIndex)
            body.insertWidget(0, self.chooser)
            body.setSizes([5000, 0, 5000])
        elif step.focus:
            self.focus.setAccessibleName(step.focus.label)
            focus_row.addWidget(label(step.focus.label, wrap=False))
            focus_row.addWidget(self.focus)
        self.setLayout(column(heading, label(step.sentence), self.form, body, grow=body))

    def _look_at(self, name: str) -> None:
        """A click on a row of a plot or table turns the focus to it, here and on the other pages."""
        options = [self.focus.itemText(i) for i in range(self.focus.count())]
        found = next((option for option in options if option == name or option.startswith(f"{name}. ")), None)
        self._reveal |= found is not None
        self.pointed_at.emit(found or name, found is not None)

    def _panes_with(self, remark: Remark) -> list[EditorPane[R]]:
        """The tables that have the remark's rows: its setting's own, or else any."""
        panes = [pane for number, pane in enumerate(self.editors) if self.tabs.isTabVisible(number)]
        having = [pane for pane in panes if pane.rows_of(remark)]
        return [pane for pane in having if pane.editor.path == remark.setting] or having

    def can_show(self, remark: Remark) -> bool:
        return bool(self._panes_with(remark))

    def show_rows(self, remark: Remark, *, focus: bool) -> None:
        """Scroll to the rows at fault. With `focus`, go there, or else to the setting's control or table."""
        own = [pane for pane in self.editors if pane.editor.path == remark.setting]
        having = self._panes_with(remark)
        if not having and (not focus or self.form.focus_on(remark.setting)):
            return
        for pane in (having or own)[:1]:
            self.tabs.setCurrentWidget(pane)
            if rows := pane.rows_of(remark):
                pane.show_row(next((r for r in pane.model.order if r in rows), rows[0]))
            if focus:
                pane.view.setFocus()

    @property
    def is_in_a_table(self) -> bool:
        return any(pane.view.typing_in or pane.view.hasFocus() for pane in self.editors)

    def _show_tables(self, shot: Snapshot, remarks: Sequence[Remark]) -> None:
        shown = []
        for number, pane in enumerate(self.editors):
            own = [remark for remark in remarks if remark.setting == pane.editor.path]
            others = [remark for remark in remarks if all(remark.setting != each.path for each in self.step.editors)]
            if number in shot.tables:
                pane.show_table(*shot.tables[number], [*own, *others])
            # An edit that spoils its own table leaves the table in sight, so that the edit can be taken back.
            spoiled = shot.error and shot.remarks[0] in own and pane.model.table.rows
            shown.append(bool(number in shot.tables or spoiled or pane.view.typing_in))
            if shown[-1] != self.tabs.isTabVisible(number):
                self.tabs.setTabVisible(number, shown[-1])
        self.tabs.setVisible(any(shown))

    def point_at(self, chosen: Sequence[str]) -> None:
        self.preview.point_at(chosen)
        for pane in self.editors:
            pane.point_at(chosen)

    def show_results(self, views: Sequence[View], chosen: Sequence[str], *, spoiled: bool) -> None:
        self.preview.set_views(views)
        self.preview.setVisible(bool(views))
        self._results.setVisible(bool(views) or spoiled or self.tabs.isHidden())
        self.point_at(chosen)

    def show_snapshot(self, shot: Snapshot, remarks: Sequence[Remark], chosen: Sequence[str]) -> None:
        """`remarks` are this step's, and `chosen` the stocks and fisheries that the user has pointed at."""
        self._show_tables(shot, remarks)
        if list(shot.options) != [self.focus.itemText(i) for i in range(self.focus.count())]:
            self.focus.blockSignals(True)
            self.focus.clear()
            self.focus.addItems(list(shot.options))
            self.focus.setMinimumContentsLength(min(max([18, *map(len, shot.options)]), 44))
            self.focus.blockSignals(False)
        with QSignalBlocker(self.focus):
            self.focus.setCurrentText(shot.focus)
        self._focus_row.setVisible(bool(shot.options))
        if self.chooser:
            self.chooser.setVisible(bool(shot.options))
            self.chooser.show_options(self.focus.currentIndex(), shot.description)
        self.show_results([*shot.views, *shot.focus_views], chosen, spoiled=bool(shot.error))
        if self._reveal:
            self.preview.reveal(shot.focus_views)
            self._reveal = False
