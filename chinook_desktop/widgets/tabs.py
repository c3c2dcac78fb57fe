"""Tabs whose current one is underlined. The style's own shading barely shows on dark."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar, QTabWidget


class TabBar(QTabBar):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.count() > 1:
            tab = self.tabRect(self.currentIndex())
            with QPainter(self) as painter:
                painter.fillRect(tab.left() + 1, tab.bottom() - 2, tab.width() - 2, 3, self.palette().highlight())


class Tabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setTabBar(TabBar())
        self.setDocumentMode(True)
