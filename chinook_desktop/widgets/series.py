"""Paint a chart's bars, boxes, lines, whiskers and markers as one item. An item for each costs more."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from chinook_engine.values.arrays import Array

# Corners, in marker widths. A circle has none.
_SHAPES = (
    (),
    ((-0.45, -0.45), (0.45, -0.45), (0.45, 0.45), (-0.45, 0.45)),
    ((-0.55, -0.45), (0.55, -0.45), (0, 0.55)),
    ((0, -0.65), (0.5, 0), (0, 0.65), (-0.5, 0)),
    ((0, -0.55), (0.55, 0.45), (-0.55, 0.45)),
    ((-0.45, -0.55), (0.55, 0), (-0.45, 0.55)),
)
GLYPHS = "●■▼◆▲▶"
"""The same shapes, for a legend."""
_MARKER_WIDTHS = {"line": 6, "points": 8, "rings": 13}
_FAR = 1e6
"""Pixels. Zooming in may put a point further off than Qt can draw."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """A series as it stands on the plot."""

    style: str
    colour: QColor
    x: Array
    y: Array
    floor: Array
    """Where each bar starts."""
    width: float = 0
    interval: tuple[Array, Array, QColor] | None = None
    quartiles: tuple[Array, Array] | None = None


class SeriesItem(pg.GraphicsObject):
    def __init__(self) -> None:
        super().__init__()
        self.series: Sequence[Drawn] = ()
        self._bounds = QRectF()
        self._has_zero_line = False

    def set_series(self, series: Sequence[Drawn], *, zero_line: bool = False) -> None:
        self.series, self._has_zero_line = series, zero_line
        self.update()

    def cover(self, bounds: QRectF) -> None:
        self.prepareGeometryChange()
        self._bounds = bounds

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        """In the view's pixels, where lines and markers keep their size."""
        box = self.parentItem()
        (left, right), (bottom, top) = box.viewRange()
        width, height = self._bounds.width(), self._bounds.height()

        def across(x: Array) -> Array:
            return np.clip((x - left) * (width / (right - left)), -_FAR, _FAR)

        def down(y: Array) -> Array:
            return np.clip((top - y) * (height / (top - bottom)), -_FAR, _FAR)

        if self._has_zero_line:
            zero = down(np.zeros(1))
            _lines(painter, QPen(QColor(Qt.GlobalColor.gray), 1), np.zeros(1), zero, np.full(1, width), zero)
        for number, each in enumerate(self.series):
            x, y = across(each.x), down(each.y)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, each.style != "bars")
            if each.style == "bars":
                _bars(
                    painter,
                    each.colour,
                    across(each.x - each.width / 2),
                    across(each.x + each.width / 2),
                    y,
                    down(each.floor),
                )
            elif each.style in ("line", "curve", "dashed"):
                dashes = Qt.PenStyle.DashLine if each.style == "dashed" else Qt.PenStyle.SolidLine
                _lines(painter, QPen(each.colour, 2, dashes, Qt.PenCapStyle.FlatCap), x[:-1], y[:-1], x[1:], y[1:])
            if each.interval:
                _lines(painter, QPen(each.interval[2], 1.5), x, down(each.interval[0]), x, down(each.interval[1]))
            if each.quartiles:
                sides = across(each.x - each.width / 2), across(each.x + each.width / 2)
                _boxes(painter, each.colour, *sides, down(each.quartiles[1]), y, down(each.quartiles[0]))
            if each.style in _MARKER_WIDTHS:
                _markers(painter, each, number, _known(x, y))


def _known(*columns: Array) -> list[list[float]]:
    """The rows with no gap."""
    rows = np.column_stack(columns)
    return rows[np.isfinite(rows).all(axis=1)].tolist()


def _bars(painter: QPainter, colour: QColor, left: Array, right: Array, top: Array, bottom: Array) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRects([QRectF(*box) for box in _known(left, top, right - left, bottom - top) if box[3]])


def _boxes(
    painter: QPainter, colour: QColor, left: Array, right: Array, top: Array, median: Array, bottom: Array
) -> None:
    _bars(painter, colour, left, right, top, bottom)
    _lines(
        painter, QPen(colour.darker(250), 2, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap), left, median, right, median
    )


def _lines(painter: QPainter, pen: QPen, *ends: Array) -> None:
    painter.setPen(pen)
    painter.drawLines([QLineF(*line) for line in _known(*ends)])


def _markers(painter: QPainter, series: Drawn, number: int, points: list[list[float]]) -> None:
    size, is_ring = _MARKER_WIDTHS[series.style], series.style == "rings"
    painter.setPen(QPen(series.colour, 1) if is_ring else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(Qt.BrushStyle.NoBrush if is_ring else series.colour)
    shape = QPolygonF([QPointF(x * size, y * size) for x, y in (() if is_ring else _SHAPES[number % len(_SHAPES)])])
    is_round = shape.isEmpty()
    for x, y in points:
        if is_round:
            painter.drawEllipse(QPointF(x, y), size / 2, size / 2)
        else:
            painter.drawConvexPolygon(shape.translated(x, y))
