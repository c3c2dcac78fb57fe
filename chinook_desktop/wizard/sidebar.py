"""The breadcrumb beside a page, with the notes behind it."""

import itertools
from collections.abc import Sequence

from PySide6.QtGui import QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QCheckBox, QTextBrowser

from chinook_desktop.widgets.basics import boxed, column, named, without_flags
from chinook_desktop.widgets.tabs import Tabs
from chinook_engine.running.breadcrumb import chosen_lines
from chinook_engine.values.errors import counted

_MOST_LINES = 250


def _alike(first: list[str], second: list[str]) -> int:
    """How many lines they start with in common."""
    return sum(itertools.takewhile(bool, map(str.__eq__, first, second)))


class _Lines(QTextBrowser):
    """Plain lines with hanging indents. Only those that change are laid out again."""

    def __init__(self, gap: int) -> None:
        super().__init__()
        self._lines: list[str] = []
        self._shapes = QTextBlockFormat(), QTextBlockFormat()
        for shape, margin in zip(self._shapes, (10, 20), strict=True):
            shape.setLeftMargin(margin)
            shape.setTextIndent(-10)
            shape.setBottomMargin(gap)
        self.setTabChangesFocus(True)
        self.document().setUndoRedoEnabled(False)

    def set_lines(self, lines: list[str]) -> None:
        old, self._lines = self._lines, lines
        if len(lines) == len(old):
            for is_changed, run in itertools.groupby(range(len(old)), lambda n: old[n] != lines[n]):
                if is_changed and (numbers := list(run)):
                    self._replace(numbers[0], numbers[-1], [lines[n] for n in numbers])
            return
        # At least one line is replaced by at least one, which keeps the paragraph marks in step.
        most = max(min(len(old), len(lines)) - 1, 0)
        head = min(_alike(old, lines), most)
        tail = min(_alike(old[::-1], lines[::-1]), most - head)
        self._replace(head, max(len(old) - tail - 1, 0), lines[head : len(lines) - tail])

    def _replace(self, first: int, last: int, lines: list[str]) -> None:
        cursor, end = QTextCursor(self.document().findBlockByNumber(first)), self.document().findBlockByNumber(last)
        cursor.beginEditBlock()
        cursor.setPosition(end.position() + end.length() - 1, QTextCursor.MoveMode.KeepAnchor)
        cursor.removeSelectedText()
        for number, line in enumerate(lines):
            shape = self._shapes[line.startswith(" ")]
            cursor.insertBlock(shape) if number else cursor.setBlockFormat(shape)
            cursor.insertText(" ".join(line.split()))
        cursor.endEditBlock()


class Sidebar(Tabs):
    def __init__(self) -> None:
        super().__init__()
        self.trail, self.notes = named(_Lines(2), "breadcrumb", "Breadcrumb"), named(_Lines(8), "notes", "Notes")
        self._unfold = named(QCheckBox(), "unfold")
        self._unfold.setToolTip("Files not given and steps not taken. The OUT report always has them.")
        self._unfold.setMinimumWidth(60)
        self._unfold.toggled.connect(lambda: self._show_trail())
        self._whole: Sequence[str] = ()
        self.addTab(boxed(column(self.trail, self._unfold)), "Breadcrumb")
        self.addTab(self.notes, "Notes")
        self.show_record((), ())

    def show_record(self, trail: Sequence[str], notes: Sequence[str]) -> None:
        self._whole = trail
        self._show_trail()
        self.notes.set_lines(list(map(without_flags, notes)) or ["There are no notes."])
        if (title := f"Notes ({len(notes)})" if notes else "Notes") != self.tabText(1):
            self.setTabText(1, title)

    def _show_trail(self) -> None:
        chosen = chosen_lines(self._whole)
        folded = len(self._whole) - len(chosen)
        self._unfold.setText(f"Show {counted(folded, 'unused option')}")
        self._unfold.setVisible(bool(folded))
        lines = self._whole if self._unfold.isChecked() else chosen
        more = [f"... and {len(lines) - _MOST_LINES} more lines in the OUT report"] * (len(lines) > _MOST_LINES)
        self.trail.set_lines([*lines[:_MOST_LINES], *more] or ["Your choices will be recorded here."])
