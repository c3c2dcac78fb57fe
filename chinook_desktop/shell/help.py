"""The manual, offline."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QTextEdit, QWidget

from chinook_desktop.bundled import DOCS
from chinook_desktop.widgets.basics import button, column, named, row
from chinook_desktop.widgets.marks import tint

CONTENTS = "README.md"
_IMAGE_WIDTH = 820


class Section(NamedTuple):
    page: str
    heading: str
    earlier_namesakes: int
    title: str
    text: str


@cache
def _sections() -> list[Section]:
    found = []
    for path in sorted(DOCS.glob("*.md")):
        text = re.sub(r"\]\([^)]*\)|[`*\[]", "", path.read_text(encoding="utf-8").replace("\n```", "\n~~~"))
        # A line that starts with # in a block of code is no heading.
        text = re.sub(r"(?s)\n~~~.*?\n~~~", lambda code: code[0].replace("\n", " "), text)
        parts = re.split(r"(?m)^#+ +(.*)$", text)
        headings = parts[1::2]
        for number, (heading, body) in enumerate(zip(headings, parts[2::2], strict=True)):
            namesakes = sum(other.endswith(heading) for other in headings[:number])
            title = f"{headings[0]} › {heading}" if number else heading
            found.append(Section(path.name, heading, namesakes, title, f"{heading} {body}".casefold()))
    return found


def sections_with(words: Sequence[str]) -> list[Section]:
    """Those that have every word: first where the headings do, then where they come most often."""
    words = [word.casefold() for word in words]
    found = (section for section in _sections() if words and all(word in section.text for word in words))
    return sorted(
        found,
        key=lambda each: (sum(word in each.heading.casefold() for word in words), sum(map(each.text.count, words))),
        reverse=True,
    )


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
        self.search = named(
            QLineEdit(placeholderText="Search the manual (Ctrl+F)", clearButtonEnabled=True),
            "search",
            "Search the manual",
        )
        self.search.textChanged.connect(self._list_matches)
        self.search.returnPressed.connect(self._next_match)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._start_search)
        self.matches = named(QListWidget(), "matches", "Sections found")
        self.matches.setMaximumHeight(7 * self.fontMetrics().lineSpacing())
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.matches.currentRowChanged.connect(self._show_match)
        self.matches.hide()
        self._found: list[Section] = []
        buttons = button("&Back", self.browser.backward), button("&Contents", lambda: self.show_topic(CONTENTS))
        for push in buttons:
            push.setAutoDefault(False)  # or Enter in the search box would press it
        tools = row(*buttons, self.search, grow=self.search)
        self.setLayout(column(tools, self.matches, self.browser, grow=self.browser, margin=8))

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _list_matches(self, text: str) -> None:
        self._found = []
        self.matches.clear()
        self._found = sections_with(text.split())
        self.matches.addItems(
            [section.title for section in self._found] or ["Nothing in the manual has all of those words."]
        )
        self.matches.setVisible(bool(text.strip()))
        self._highlight()

    def _next_match(self) -> None:
        if self._found:
            self.matches.setCurrentRow((self.matches.currentRow() + 1) % len(self._found))

    def _show_match(self, number: int) -> None:
        if 0 <= number < len(self._found):
            section = self._found[number]
            self.show_topic(section.page, section.heading, section.earlier_namesakes)
            first = self.browser.document().find(self.search.text().split()[0], self.browser.textCursor())
            if not first.isNull():
                first.clearSelection()
                self.browser.setTextCursor(first)

    def _highlight(self) -> None:
        marked, look = [], QTextCharFormat()
        look.setBackground(tint("warning", 110))
        for word in (word for word in self.search.text().split() if len(word) > 1):
            place = QTextCursor(self.browser.document())
            while not (place := self.browser.document().find(word, place)).isNull():
                marked.append(QTextEdit.ExtraSelection())
                marked[-1].cursor, marked[-1].format = place, look
        self.browser.setExtraSelections(marked)

    def show_topic(self, page: str, heading: str = "", skip: int = 0) -> None:
        """At the heading that ends so, after `skip` others that do."""
        self.browser.setSource(QUrl.fromLocalFile(str(DOCS / page)))
        self.show()
        self.raise_()
        self._highlight()
        block = self.browser.document().begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and block.text().endswith(heading) and (skip := skip - 1) < 0:
                self.browser.moveCursor(
                    QTextCursor.MoveOperation.End
                )  # coming from below leaves the heading at the top
                self.browser.setTextCursor(QTextCursor(block))
                break
            block = block.next()
