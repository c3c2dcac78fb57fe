"""The verdict, the findings under it in their colours, and what the chosen one means."""

from html import escape
from typing import Literal

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QIcon, QPixmap
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTextBrowser,
)

from chinook_desktop.widgets.basics import Banner, column, named, without_flags
from chinook_desktop.wizard.step import Chooser
from chinook_engine.values.findings import COLOURS, Finding, Level, Outcome

_BANNERS: dict[Level, Literal["error", "warning", "prompt", "done"]] = {
    "difference": "error",
    "problem": "error",
    "reproduced": "done",
    "hint": "warning",
    "note": "prompt",
}


def _swatch(colour: QColor) -> QIcon:
    pixmap, icon = QPixmap(12, 12), QIcon()
    pixmap.fill(colour)
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(pixmap, mode)
    return icon


def _row(number: str, finding: Finding) -> QListWidgetItem:
    colour, is_cause = QColor(COLOURS[finding.level]), "." in number
    item = QListWidgetItem(f"{number} {finding.title}" if is_cause else f"{number}. {finding.heading}")
    item.setIcon(_swatch(QColor(Qt.GlobalColor.transparent) if is_cause else colour))
    if finding.level != "note":
        colour.setAlpha(18 if is_cause else 45)
        item.setBackground(colour)
    font = item.font()
    font.setBold(finding.fails and not is_cause)
    item.setFont(font)
    return item


def _meaning(finding: Finding) -> str:
    advice = finding.advice and f"<p><b>What to do:</b> {escape(without_flags(finding.advice))}</p>"
    return f"<p>{escape(finding.detail or finding.title)}</p>{advice}"


class _WholeText(QStyledItemDelegate):
    """Qt wraps a row's text as if it had no icon, and so cuts the last word off some."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, _: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        item, width = self._view.item(index.row()), self._view.viewport().width() - 2 * self._view.spacing()
        text = QFontMetrics(item.font()).boundingRect(0, 0, width - 32, 0, Qt.TextFlag.TextWordWrap, item.text())
        return QSize(width, text.height() + 4)


class FindingsPanel(Chooser):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[str, Finding]] = []
        self.verdict = named(Banner(), "verdict")
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        self.list = named(QListWidget(), "options", "Findings")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setItemDelegate(_WholeText(self.list))
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.currentRowChanged.connect(self.chosen)
        self.meaning = named(QTextBrowser(openLinks=False), "meaning", "What the finding means")
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.list)
        split.addWidget(self.meaning)
        split.setSizes([5600, 4400])
        self.setLayout(column(self.verdict, split, grow=split))

    def show_options(self, current: int, description: object) -> None:
        outcome = description if isinstance(description, Outcome) else Outcome("", ())
        self.verdict.say(outcome.verdict, _BANNERS[outcome.level])
        self.list.blockSignals(True)
        if (rows := list(outcome.numbered())) != self._rows:
            self._rows = rows
            self.list.clear()
            for number, finding in rows:
                self.list.addItem(_row(number, finding))
        self.list.setCurrentRow(current)
        self.list.blockSignals(False)
        self.meaning.setHtml(_meaning(rows[current][1]) if 0 <= current < len(rows) else "")
