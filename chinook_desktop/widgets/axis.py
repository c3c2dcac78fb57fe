"""A plot axis of names. Short of space, they turn on their side, shrink, and then stagger. A run of years thins out."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

_WIDEST = 130
_FITS = tuple(itertools.product((1, 2, 3), (0.85, 0.78, 0.7)))
"""The lanes that names are staggered over, and their share of the usual font size, in the order tried."""
_PITCH = 0.76
"""The share of a line's height that capitals need."""


def _is_a_run(names: Sequence[str]) -> bool:
    """Of years, so that those left out can be counted from the rest. Tag codes are digits too."""
    return all(len(name) == 4 and name.isdecimal() for name in names) and all(
        int(after) - int(before) == 1 for before, after in itertools.pairwise(names)
    )


class NameAxis(pg.AxisItem):
    def __init__(self, orientation: str) -> None:
        self.names: Sequence[str] = ()
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.name_font = QFont()
        self._widths: list[int] = []
        self._longest, self._line, self._lanes, self._sideways = 0, 0, 1, False
        self._shown: object = None
        self._may_thin = False

    def set_names(self, names: Sequence[str], room: float) -> None:
        """With no names it is an ordinary axis of numbers. `room` is its likely length in pixels."""
        if (wanted := (list(names), room, self.labelText)) == self._shown:
            return
        self._shown, pitch = wanted, max(room, 1) / max(len(names), 1)
        self._may_thin = bool(names) and self.orientation == "bottom" and _is_a_run(names)
        for lanes, scale in _FITS[:1] if self._may_thin else _FITS:
            self.name_font.setPointSizeF(QFont().pointSizeF() * scale)
            metrics = QFontMetrics(self.name_font)
            if metrics.height() * _PITCH <= pitch * lanes:
                break
        self.names = [metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST) for name in names]
        self._widths = list(map(metrics.horizontalAdvance, self.names))
        self._longest, self._line = max(self._widths, default=0), metrics.height()
        self._sideways = self.orientation == "bottom" and not self._may_thin and (self._longest + 8) * 1.1 > pitch
        self._lanes = lanes
        self.setTicks([[]] if names else None)
        across = (self._longest + 4) * self._lanes if self._sideways or self.orientation == "left" else self._line
        size = across + 6 + (20 if self.labelText else 0) if names else None
        (self.setHeight if self.orientation == "bottom" else self.setWidth)(size)

    def fit_numbers(self, low: float, high: float) -> None:
        """Make room at once for the numbers of this range. Left to itself, the axis finds out only as it paints."""
        places = max(0, 2 - math.floor(math.log10(high - low))) if high > low else 1
        longest = max(QFontMetrics(QFont()).horizontalAdvance(f"{value:,.{places}f}") for value in (low, high))
        if (width := longest + 14 + (20 if self.labelText else 0)) != self.fixedWidth:
            self.setWidth(width)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Years and counts in full, never as 2e+04."""
        places = max(0, math.ceil(-math.log10(spacing) - 1e-9)) if spacing > 0 else 0
        grouped = "," if self.orientation == "left" else ""
        return [f"{value + 0.0:{grouped}.{places}f}" for value in values]

    def tickValues(self, low: float, high: float, size: float) -> Any:
        levels = super().tickValues(low, high, size)[:2]  # a third level is unlabelled, and slow to draw
        is_years = self.labelText in ("Brood", "Year")
        return (
            ([level for level in levels if level[0] >= 1] or [(1, list(range(math.ceil(low), int(high) + 1)))])
            if is_years
            else levels
        )

    def _step(self) -> float:
        low, high = sorted(self.range)
        return (self.size().width() if self.orientation == "bottom" else self.size().height()) / (high - low or 1)

    def in_sight(self) -> range:
        """The names that are drawn."""
        low, high = sorted(self.range)
        upright = self.orientation == "bottom" and not self._sideways
        needed = self._longest + 4 if upright else self._line * (_PITCH - 0.1) / self._lanes
        every = max(math.ceil(needed / max(self._step(), 0.01)), 1)
        first = max(math.ceil(low), 0)
        if self._may_thin:
            every = next((step for step in (1, 2, 5, 10, 20) if step * self._step() >= needed + 4), every)
            first += -(int(self.names[0]) + first) % every
        return range(first, min(int(high) + 1, len(self.names)), every)

    def paint(self, painter: QPainter, *rest: Any) -> None:
        super().paint(painter, *rest)
        if not self.names:
            return
        low, step, drop = min(self.range), self._step(), self._line * 0.28
        painter.save()
        painter.setFont(self.name_font)
        painter.setPen(self.textPen())
        if self._sideways:
            painter.rotate(-90)
        edge = -4 if self._sideways else self.size().width() - 4
        for i in self.in_sight():
            along, lane = (i - low) * step, (self._longest + 4) * (i % self._lanes)
            if self.orientation == "bottom" and not self._sideways:
                start = max(min(along - self._widths[i] / 2, self.size().width() - self._widths[i]), 0)
                painter.drawText(QPointF(start, self._line), self.names[i])
            else:
                painter.drawText(QPointF(edge - lane - self._widths[i], along + drop), self.names[i])
        painter.restore()
