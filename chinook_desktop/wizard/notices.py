"""A page's error with the ways past it, and its warnings with links to their steps."""

import html
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QTextBrowser, QWidget

from chinook_desktop.widgets.basics import (
    BANNER_MARGINS,
    Banner,
    column,
    named,
    paint_banner,
    row,
    with_shortcut,
    without_flags,
)
from chinook_desktop.wizard.placing import Remark

Way = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

_MOST_LINES = 5
_MENUS = "FEVH"


class Notice(QWidget):
    """A banner with buttons under it. `taken` has the letters that other buttons in sight use with Alt."""

    def __init__(self, *names: str, taken: str) -> None:
        super().__init__()
        self._taken = _MENUS + taken
        self.banner = Banner()
        self._ways: Mapping[str, Way] = {}
        self._buttons = {name: named(QPushButton(), name) for name in names}
        for name, push in self._buttons.items():
            push.clicked.connect(lambda _=False, name=name: self._ways[name][1]())
        self.setLayout(column(self.banner, row(*self._buttons.values(), None)))
        self.offer({})

    def offer(self, ways: Mapping[str, Way]) -> None:
        self._ways, taken = ways, set(self._taken)
        for name, push in self._buttons.items():
            push.setText(with_shortcut(ways[name][0], taken) if name in ways else "")
            push.setVisible(name in ways)


class Warnings(QWidget):
    """As tall as its text, up to a few lines, and then it scrolls."""

    followed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.remarks: Sequence[Remark] = ()
        self._links: Sequence[str] = ()
        self.browser = named(QTextBrowser(openLinks=False), "warnings", "Warnings")
        self.browser.setFrameShape(QFrame.Shape.NoFrame)
        self.browser.viewport().setAutoFillBackground(False)
        self.browser.document().setDocumentMargin(0)
        self.browser.anchorClicked.connect(self._follow)
        layout = column(self.browser)
        layout.setContentsMargins(*BANNER_MARGINS)
        self.setLayout(layout)
        self.hide()

    def show_remarks(self, remarks: Sequence[Remark], links: Sequence[str]) -> None:
        """Each has the text of its link, if it has one."""
        if (remarks, links) != (self.remarks, self._links):
            self.remarks, self._links = remarks, links
            self.setVisible(bool(remarks))
            self._write()
            self.update()

    def _write(self) -> None:
        paragraphs = (
            f'<a href="{number}" style="color:{self.palette().link().color().name()}">{html.escape(link)}</a>: '
            * bool(link)
            + html.escape(without_flags(remark.text))
            for number, (remark, link) in enumerate(zip(self.remarks, self._links, strict=True))
        )
        self.browser.setHtml("".join(f'<p style="margin:0 0 2px 0">{each}</p>' for each in paragraphs))
        self._fit()

    def _fit(self) -> None:
        text = self.browser.document().clone()
        text.setTextWidth(max(self.width() - BANNER_MARGINS[0] - BANNER_MARGINS[2], 200))
        height, block, bottoms = text.size().height(), text.begin(), list[float]()
        while block.isValid() and len(bottoms) <= _MOST_LINES:
            lines = block.layout()
            bottoms += (lines.position().y() + lines.lineAt(n).rect().bottom() for n in range(lines.lineCount()))
            block = block.next()
        self.browser.setFixedHeight(int(bottoms[_MOST_LINES - 1] if len(bottoms) > _MOST_LINES else height) + 1)

    def _follow(self, link: QUrl) -> None:
        self.followed.emit(self.remarks[int(link.toString())])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.remarks:
            self._write()

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_banner(self, "warning")
        if len(self.remarks) > 1:  # some may be scrolled out of sight
            with QPainter(self) as painter:
                painter.drawText(4, 22, BANNER_MARGINS[0] - 4, 20, Qt.AlignmentFlag.AlignCenter, str(len(self.remarks)))
