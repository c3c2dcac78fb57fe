"""Small widget helpers. Users' text is always shown as plain text."""

import html
import re
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from chinook_desktop.widgets.marks import Mark, icon, tint

Widget = TypeVar("Widget", bound=QWidget)

BANNER_MARGINS = (32, 6, 6, 6)
_FLAG = re.compile(r" \(--[a-z](?:[^()]|\([^()]*\))*\)")


def without_flags(text: str) -> str:
    """Messages name command-line flags in brackets, which mean nothing in the window."""
    return _FLAG.sub("", text) if "(--" in text else text


def label(text: str = "", *, scale: float = 1, bold: bool = False, wrap: bool = True) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setText(text)
    if bold or scale != 1:
        font = widget.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        widget.setFont(font)
    return widget


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """Text for a tab, button or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def with_shortcut(text: str, taken: set[str]) -> str:
    """Marks a letter that is not `taken`, and takes it. Qt presses neither of two buttons that share one."""
    letters = sorted(re.finditer("[A-Za-z]", text), key=lambda each: text[: each.start()][-1:].isalpha())
    if (free := next((each for each in letters if each[0].upper() not in taken), None)) is None:
        return literal(text)
    taken.add(free[0].upper())
    return f"{literal(text[: free.start()])}&{literal(text[free.start() :])}"


def button(text: str, action: Callable[[], object], name: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setObjectName(name)
    widget.clicked.connect(lambda: action())
    return widget


def small_button(text: str, action: Callable[[], object], name: str = "") -> QToolButton:
    widget = named(QToolButton(), name)
    widget.setText(text)
    widget.clicked.connect(lambda: action())
    return widget


def named(widget: Widget, name: str, spoken: str = "") -> Widget:
    """Give a widget the name that tests find it by, and the one that screen readers say."""
    widget.setObjectName(name)
    widget.setAccessibleName(spoken)
    return widget


def _fill(
    layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], grow: QWidget | QLayout | None, margin: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(item is grow))
        else:
            layout.addWidget(item, int(item is grow))
    return layout


def row(*items: QWidget | QLayout | None, grow: QWidget | QLayout | None = None, margin: int = 0) -> QBoxLayout:
    """Side by side. None is empty space that stretches."""
    return _fill(QHBoxLayout(), items, grow, margin)


def column(*items: QWidget | QLayout | None, grow: QWidget | QLayout | None = None, margin: int = 0) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, grow, margin)


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def paint_banner(widget: QWidget, mark: Mark) -> None:
    """A tinted box with the mark at its left. It is painted, as a style sheet would freeze the theme's text colour."""
    with QPainter(widget) as painter:
        painter.fillRect(widget.rect(), tint(mark, 45))
        painter.fillRect(0, 0, 4, widget.height(), tint(mark))
        icon(mark).paint(painter, 10, 6 + (widget.fontMetrics().height() - 16) // 2, 16, 16)


class Banner(QLabel):
    """A message in a tinted box that reads on light and dark alike, hidden while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self.kind: Mark = "prompt"
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setContentsMargins(*BANNER_MARGINS)
        self.setMinimumWidth(100)
        self.hide()

    def say(self, text: str, kind: Mark = "error") -> None:
        if text and kind != self.kind:
            self.kind = kind
            self.update()
        self.setText(without_flags(text))
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_banner(self, self.kind)
        super().paintEvent(event)


def finish_typing(within: QWidget) -> None:
    """Take the line that has the focus, as leaving it would. A shortcut or a tab's cross does not move the focus."""
    if isinstance(line := within.focusWidget(), QLineEdit):
        line.editingFinished.emit()
