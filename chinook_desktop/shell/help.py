"""The manual, offline."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from chinook_desktop.bundled import DOCS
from chinook_desktop.widgets.basics import button, column, row

CONTENTS = "README.md"
_IMAGE_WIDTH = 820


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Screenshots are scaled to fit."""
        path = name.path() if isinstance(name, QUrl) else name
        if not path.endswith(".png"):
            return super().loadResource(kind, name)
        image = QImage(str(DOCS / "images" / path.rpartition("/")[2]))
        scaled = image.scaledToWidth(
            int(_IMAGE_WIDTH * self.devicePixelRatioF()), Qt.TransformationMode.SmoothTransformation
        )
        scaled.setDevicePixelRatio(self.devicePixelRatioF())
        return scaled


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chinook Desktop manual")
        self.resize(_IMAGE_WIDTH + 70, 640)
        self.browser = _Browser()
        tools = row(
            button("&Back", self.browser.backward), button("&Contents", lambda: self.show_topic(CONTENTS)), None
        )
        self.setLayout(column(tools, self.browser, margin=8))

    def show_topic(self, page: str, heading: str = "") -> None:
        self.browser.setSource(QUrl.fromLocalFile(str(DOCS / page)))
        self.show()
        self.raise_()
        block = self.browser.document().begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and block.text().endswith(heading):
                self.browser.moveCursor(
                    QTextCursor.MoveOperation.End
                )  # coming from below leaves the heading at the top
                self.browser.setTextCursor(QTextCursor(block))
                break
            block = block.next()
