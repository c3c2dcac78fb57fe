"""How the window shows a level, such as a warning: by a shape as well as a colour, on light and dark alike."""

from functools import cache
from typing import Literal, TypeAlias

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QPolygonF

Mark: TypeAlias = Literal["untouched", "done", "prompt", "warning", "error"]

_COLOURS = {"untouched": "#8A9096", "done": "#009E73", "prompt": "#0072B2", "warning": "#E69F00", "error": "#D53E00"}
# On a square of 16.
_OUTLINES = {
    "warning": ((8, 1), (15.5, 14.5), (0.5, 14.5)),
    "error": ((5, 1), (11, 1), (15, 5), (15, 11), (11, 15), (5, 15), (1, 11), (1, 5)),
}
_STROKES = {
    "done": ((4.7, 8.3, 7, 10.7), (7, 10.7, 11.3, 5.7)),
    "prompt": ((4.5, 8, 11.3, 8), (8.5, 5, 11.5, 8), (8.5, 11, 11.5, 8)),
    "warning": ((8, 6, 8, 9.5), (8, 12.2, 8, 12.3)),
    "error": ((5.3, 5.3, 10.7, 10.7), (5.3, 10.7, 10.7, 5.3)),
}


def tint(mark: Mark, alpha: int = 255) -> QColor:
    colour = QColor(_COLOURS[mark])
    colour.setAlpha(alpha)
    return colour


def _picture(mark: Mark, pixels: int) -> QPixmap:
    picture = QPixmap(pixels, pixels)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(pixels / 16, pixels / 16)
        if mark == "untouched":
            painter.setPen(QPen(tint(mark), 1.4))
            painter.drawEllipse(QRectF(3, 3, 10, 10))
            return picture
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint(mark))
        if mark in _OUTLINES:
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _OUTLINES[mark]]))
        else:
            painter.drawEllipse(QRectF(1, 1, 14, 14))
        ink = QColor("black" if mark == "warning" else "white")
        painter.setPen(QPen(ink, 1.8, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        for x, y, to_x, to_y in _STROKES[mark]:
            painter.drawLine(QPointF(x, y), QPointF(to_x, to_y))
    return picture


@cache
def list_arrow() -> QIcon:
    """In a grey that shows on light and dark."""
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint("untouched"))
        painter.drawPolygon(QPolygonF([QPointF(6, 11), QPointF(26, 11), QPointF(16, 23)]))
    return QIcon(picture)


@cache
def icon(mark: Mark) -> QIcon:
    made = QIcon()
    for pixels in (16, 24, 32, 48):
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
            made.addPixmap(_picture(mark, pixels), mode)
    return made
