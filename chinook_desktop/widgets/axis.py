"""A plot axis of names, which turn on their side or thin out when space is short."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

_WIDEST = 130
_ALIGN = Qt.AlignmentFlag


class NameAxis(pg.AxisItem):
    def __init__(self, orientation: str) -> None:
        self.names: Sequence[str] = ()
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.name_font = QFont()
        self.name_font.setPointSizeF(self.name_font.pointSizeF() * 0.85)
        self._metrics = QFontMetrics(self.name_font)
        self._longest, self._sideways = 0, False
        self._shown: object = None

    def set_names(self, names: Sequence[str], room: float) -> None:
        """With no names it is an ordinary axis of numbers. `room` is its likely length in pixels."""
        if (wanted := (list(names), room, self.labelText)) == self._shown:
            return
        self._shown = wanted
        self.names = [self._metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST) for name in names]
        self._longest = max(map(self._metrics.horizontalAdvance, self.names), default=0)
        self._sideways = self.orientation == "bottom" and (self._longest + 8) * len(names) * 1.1 > room
        self.setTicks([[]] if names else None)
        across = self._longest if self._sideways or self.orientation == "left" else self._metrics.height()
        size = across + 8 + (20 if self.labelText else 0) if names else None
        (self.setHeight if self.orientation == "bottom" else self.setWidth)(size)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Years and counts in full, never as 2e+04."""
        places = max(0, math.ceil(-math.log10(spacing) - 1e-9)) if spacing > 0 else 0
        grouped = "," if self.orientation == "left" else ""
        return [f"{value + 0.0:{grouped}.{places}f}" for value in values]

    def tickValues(self, low: float, high: float, size: float) -> Any:
        levels = super().tickValues(low, high, size)
        is_years = self.labelText in ("Brood", "Year")
        return (
            ([level for level in levels if level[0] >= 1] or [(1, list(range(math.ceil(low), int(high) + 1)))])
            if is_years
            else levels
        )

    def paint(self, painter: QPainter, *rest: Any) -> None:
        super().paint(painter, *rest)
        low, high = sorted(self.range)
        if not self.names or high <= low:
            return
        across = self.orientation == "bottom"
        step = (self.size().width() if across else self.size().height()) / (high - low)
        line = self._metrics.height()
        needed = self._longest + 4 if across and not self._sideways else line * 0.72
        painter.setFont(self.name_font)
        painter.setPen(self.textPen())
        for i in range(
            max(math.ceil(low), 0), min(int(high) + 1, len(self.names)), max(math.ceil(needed / max(step, 0.01)), 1)
        ):
            painter.save()
            painter.translate(*(((i - low) * step, 4) if across else (self.size().width() - 4, (i - low) * step)))
            if across and not self._sideways:
                painter.drawText(QRectF(-_WIDEST, 0, 2 * _WIDEST, line), _ALIGN.AlignHCenter, self.names[i])
            else:
                painter.rotate(-90 if across else 0)
                painter.drawText(QRectF(-_WIDEST - 2, -line / 2, _WIDEST + 2, line), _ALIGN.AlignRight, self.names[i])
            painter.restore()
