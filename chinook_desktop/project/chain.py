"""The chain from tags to catch limits as a picture, in which each box starts its tool."""

import itertools
from collections.abc import Iterator, Mapping
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets.basics import button, literal, tip
from chinook_desktop.widgets.marks import Mark, icon

PLACES = {
    "recoveries": (0, 0),
    "hrj": (0, 1),
    "mdl": (0, 2),
    "calibration": (0, 3),
    "policy": (0, 4),
    "model": (0, 5),
    "pseudo": (1, 0),
    "wg4": (1, 2),
    "sace": (1, 5),
}
"""Row and column. The main line is the first row, and a tool under it feeds the box that `_SIDE` names."""
_SIDE = {"pseudo": "hrj", "wg4": "mdl", "sace": "model"}
_MAKES = {
    "recoveries": "Tag recoveries",
    "hrj": "HRJ files",
    "mdl": "MDL files",
    "calibration": "STK and BSE",
    "policy": "FPA files",
    "model": "Catch limits",
    "pseudo": "Missing years",
    "wg4": "WG4 table",
    "sace": "Maturation",
}


class ChainPicture(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(26)
        grid.setVerticalSpacing(16)
        self.boxes: dict[str, QPushButton] = {}
        for key in sorted(PLACES.keys() & TOOLS.keys(), key=PLACES.__getitem__):
            box = self.boxes[key] = button("", partial(self.chosen.emit, TOOLS[key]), f"chain:{key}")
            box.setToolTip(tip(TOOLS[key].summary))
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            grid.addWidget(box, *PLACES[key])
            grid.setColumnStretch(PLACES[key][1], 1)
        self.show_states({})

    def show_states(self, states: Mapping[str, tuple[Mark, str]]) -> None:
        """A box with no state says what its tool makes."""
        for key, box in self.boxes.items():
            tool, (mark, words) = TOOLS[key], states.get(key, (None, _MAKES[key]))
            legacy = f" ({tool.legacy})" if tool.legacy and not (PLACES[key][0] or mark) else ""
            box.setText(literal(f"{tool.title}\n{words}{legacy}"))
            box.setIcon(icon(mark) if mark else QIcon())

    def _arrows(self) -> Iterator[QLineF]:
        places = {key: QRectF(box.geometry()) for key, box in self.boxes.items()}
        for before, after in itertools.pairwise(place for key, place in places.items() if key not in _SIDE):
            yield QLineF(before.right() + 2, before.center().y(), after.left() - 2, after.center().y())
        for key, fed in _SIDE.items():
            if (start := places.get(key)) and (end := places.get(fed)):
                is_below = PLACES[key][1] == PLACES[fed][1]
                tail = QPointF(start.center().x(), start.top() - 1) if is_below else start.topRight()
                yield QLineF(tail, QPointF(end.center().x(), end.bottom() + 1) if is_below else end.bottomLeft())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().placeholderText().color(), 2, c=Qt.PenCapStyle.RoundCap))
            for arrow in self._arrows():
                painter.drawLine(arrow)
                for turn in (150, -150):
                    painter.drawLine(QLineF.fromPolar(7, arrow.angle() + turn).translated(arrow.p2()))
