"""Plots above tables, each chosen by a tab. Only what is in sight is drawn."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from chinook_desktop.widgets.basics import column, literal, row
from chinook_desktop.widgets.plot import PlotPane
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.tabs import TabBar
from chinook_engine.values.views import HeatMap, Table, View


class Deck(QWidget):
    """Several views that share one plot pane and one table pane."""

    row_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.views: Sequence[View] = ()
        self._chosen: Sequence[str] = ()
        self.tabs = TabBar(expanding=False, drawBase=False, usesScrollButtons=True)
        self.tabs.currentChanged.connect(lambda: self._draw())
        self.panes: dict[type, Any] = {}
        self._top = row(self.tabs, grow=self.tabs)
        self._layout = column(self._top)
        self._layout.setSpacing(0)
        self.setLayout(self._layout)
        self.hide()

    def set_views(self, views: Sequence[View]) -> None:
        titles, before = [view.title for view in views], [view.title for view in self.views]
        if titles != before:
            index = self.tabs.currentIndex()
            showing = before[index] if before else ""
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(literal(title))
            self.tabs.setCurrentIndex(
                titles.index(showing) if showing in titles else index if len(titles) == len(before) else 0
            )
            self.tabs.blockSignals(False)
        self.views = views
        self.setVisible(bool(views))
        self._draw()

    def _draw(self) -> None:
        if not self.views:
            return
        view = self.views[self.tabs.currentIndex()]
        kind: Any = TablePane if isinstance(view, Table) else PlotPane
        if kind not in self.panes:
            self.panes[kind] = kind()
            self.panes[kind].row_chosen.connect(self.row_chosen)
            self._layout.addWidget(self.panes[kind], 1)
            self._top.addWidget(self.panes[kind].tools)
        for other, pane in self.panes.items():
            pane.setVisible(other is kind)
            pane.tools.setVisible(other is kind)
        self.panes[kind].set_table(view) if isinstance(view, Table) else self.panes[kind].set_plot(view)
        self.panes[kind].point_at(self._chosen)

    def point_at(self, names: Sequence[str]) -> None:
        if names != self._chosen:
            self._chosen = names
            for pane in self.panes.values():
                pane.point_at(names)


class ViewPanel(QSplitter):
    """With `together`, a plot and a table show at once; otherwise they share one row of tabs."""

    row_chosen = Signal(str)

    def __init__(self, *, together: bool) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.decks = [Deck() for _ in range(1 + together)]
        self.setChildrenCollapsible(False)
        for deck in self.decks:
            self.addWidget(deck)
            deck.row_chosen.connect(self.row_chosen)
        self._top_share: int | None = 0
        """In hundredths; None once the user has dragged the divider."""
        self.splitterMoved.connect(self._leave_to_user)
        self.decks[0].tabs.currentChanged.connect(lambda: self._share_height())

    def _leave_to_user(self) -> None:
        self._top_share = None

    def _share_height(self) -> None:
        """A heat map of many rows needs the height, to name them all."""
        deck = self.decks[0]
        view = deck.views[deck.tabs.currentIndex()] if deck.views else None
        share = 76 if isinstance(view, HeatMap) and len(view.rows) > 20 else 62
        if self._top_share not in (None, share):
            self._top_share = share
            self.setSizes([100 * share, 100 * (100 - share)])

    @property
    def views(self) -> list[View]:
        return [view for deck in self.decks for view in deck.views]

    def set_views(self, views: Sequence[View]) -> None:
        if len(self.decks) == 1:
            self.decks[0].set_views(views)
        else:
            self.decks[0].set_views([view for view in views if not isinstance(view, Table)])
            self.decks[1].set_views([view for view in views if isinstance(view, Table)])
            self._share_height()

    def point_at(self, names: Sequence[str]) -> None:
        """Pick out, in each view, the first of these stocks or fisheries that it has."""
        for deck in self.decks:
            deck.point_at(names)

    def reveal(self, wanted: Sequence[View]) -> None:
        """Turn the upper deck to the first of these views that it holds."""
        deck = self.decks[0]
        if (
            index := next((i for i, view in enumerate(deck.views) if any(view is each for each in wanted)), None)
        ) is not None:
            deck.tabs.setCurrentIndex(index)
