"""Draw a `Chart` or `HeatMap`, with a legend, hover values and PNG or SVG export."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QDialog, QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.axis import NameAxis
from chinook_desktop.widgets.basics import boxed, column, label, row, small_button
from chinook_desktop.widgets.marks import tint
from chinook_desktop.widgets.series import GLYPHS, Drawn, SeriesItem
from chinook_desktop.widgets.table_model import shown_text
from chinook_engine.values.views import PALETTE, Chart, HeatMap, Plot, show_cell

_GAP = "#8A9096"
"""Behind a heat map. Against the page, its gaps would look like 0 on light and like its highest values on dark."""


def _key(mark: str, colour: str, name: str, backdrop: str | None = None) -> str:
    whole = html.escape(name).replace(" ", "&nbsp;").replace("-", "-&#8288;")  # a line may not break within a name
    return f'<span style="color:{colour}; background:{backdrop or "transparent"}">{mark}</span>&nbsp;{whole}'


class PlotPane(QWidget):
    row_chosen = Signal(str)

    def __init__(self, *, may_enlarge: bool = True) -> None:
        super().__init__()
        self.plot: Plot | None = None
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setAntialiasing(True)
        self.canvas.setMinimumSize(200, 140)
        self.canvas.ci.setContentsMargins(4, 2, 10, 2)
        self.canvas.ci.setSpacing(0)
        self._legend = self.canvas.addLabel("", row=0, col=0, justify="left")
        self._axes = {side: NameAxis(side) for side in ("bottom", "left")}
        self._item = self.canvas.addPlot(row=1, col=0, axisItems=self._axes, enableMenu=False)
        self._item.hideButtons()
        self._item.disableAutoRange()
        self._legend_shown: object = None
        self._backdrop_shown: str | None = None
        self._series = SeriesItem()
        self._series.setParentItem(self._item.vb)
        self._item.vb.sigResized.connect(lambda box: self._series.cover(box.rect()))
        self._item.vb.sigRangeChanged.connect(lambda: self._series.update())
        self._chosen: Sequence[str] = ()
        self.outlined: list[str] = []
        """The chosen stocks and fisheries that this plot has, and picks out."""
        self.readout = label(wrap=False)
        self.readout.setParent(self.canvas)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.setAutoFillBackground(True)
        self.readout.setMargin(3)
        self.readout.hide()
        enlarge = [small_button("Enlarge", self.enlarge, "enlarge")] if may_enlarge else []
        self.tools = boxed(
            row(small_button("Fit", self._redraw), *enlarge, small_button("Export…", self.export, "export"))
        )
        self.setLayout(column(self.canvas))
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        self._colour_frame()

    def _colour_frame(self) -> None:
        self._ink = self.palette().text().color()
        self.canvas.setBackground(self.palette().base().color())
        for axis in self._axes.values():
            axis.setPen(self._ink)
            axis.setTextPen(self._ink)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            self._colour_frame()
            self._redraw()

    def resizeEvent(self, event: Any) -> None:
        self._redraw()

    def set_plot(self, plot: Plot) -> None:
        if plot is not self.plot:
            self.plot = plot
            self.canvas.setAccessibleName(plot.title)
            self._redraw()

    def point_at(self, names: Sequence[str]) -> None:
        if names != self._chosen:
            self._chosen = names
            self._redraw()

    def _outline_chosen(self, plot: Plot) -> None:
        sides = (
            {"horizontal": plot.rows, "vertical": plot.columns}
            if isinstance(plot, HeatMap)
            else {"vertical": plot.categories}
        )
        self.outlined = []
        for direction, names in sides.items():
            if name := next((name for name in self._chosen if name in names), None):
                at = list(names).index(name)
                shade = tint("untouched", 0 if isinstance(plot, HeatMap) else 40)
                pen = pg.mkPen(tint("error" if isinstance(plot, HeatMap) else "untouched"))
                band = pg.LinearRegionItem((at - 0.5, at + 0.5), direction, brush=shade, pen=pen, movable=False)
                self._item.vb.addItem(band, ignoreBounds=True)
                self.outlined.append(name)

    def _redraw(self) -> None:
        if self.plot is None:
            return
        self._item.vb.clear()
        self._item.invertY(isinstance(self.plot, HeatMap))
        if (backdrop := _GAP if isinstance(self.plot, HeatMap) else None) != self._backdrop_shown:
            self._backdrop_shown = backdrop
            self._item.vb.setBackgroundColor(backdrop)
        keys = self._draw_map(self.plot) if isinstance(self.plot, HeatMap) else self._draw_chart(self.plot)
        self._outline_chosen(self.plot)
        legend = (f"<b>{html.escape(self.plot.title)}</b> &nbsp; {keys}", max(self.width() - 40, 150), self._ink)
        if legend != self._legend_shown:  # setting it lays the whole plot out again
            self._legend_shown = legend
            self._legend.item.setTextWidth(legend[1])
            self._legend.setText(legend[0], color=self._ink)
            self._legend.setMaximumHeight(self._legend.itemRect().height())
            self.canvas.ci.layout.invalidate()
            self.canvas.resizeEvent(None)  # the old legend may have held the plot wider than the pane
        taken = self._legend.itemRect().height() + self._axes["bottom"].maximumHeight() + 8
        self._axes["left"].set_names(
            *((self.plot.rows, self.height() - taken) if isinstance(self.plot, HeatMap) else ((), 0))
        )
        if isinstance(self.plot, Chart):
            self._axes["left"].fit_numbers(*self._item.vb.viewRange()[1])
        # Left until the painting, these would ask for a second one.
        self.canvas.ci.layout.activate()
        self._item.layout.activate()
        self._item.vb.prepareForPaint()

    def _frame(self, x_label: str, y_label: str, columns: Sequence[str]) -> None:
        for axis, text in zip(self._axes.values(), (x_label, y_label), strict=True):
            if axis.labelText != html.escape(text):
                axis.setLabel(html.escape(text))
        self._axes["bottom"].set_names(columns, self.width() - 110)

    def _draw_chart(self, chart: Chart) -> str:
        # A unit too long for a short plot's axis moves up beside the title.
        room = self.height() - (130 if len(chart.categories) > 12 else 80)
        fits = self.fontMetrics().horizontalAdvance(chart.y_label) < room
        self._frame(chart.x_label, chart.y_label if fits else "", chart.categories)
        bar_count = sum(series.style == "bars" for series in chart.series)
        boxes = [n for n, series in enumerate(chart.series) if series.style == "box"]
        keys, extent, drawn = [] if fits else [html.escape(chart.y_label)], [np.zeros(0)], list[Drawn]()
        for n, series in enumerate(chart.series):
            x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
            colour = self._ink if series.style == "rings" else QColor(PALETTE[n % len(PALETTE)])
            if n >= len(PALETTE) and series.style != "rings":
                colour = colour.lighter(150) if n // len(PALETTE) % 2 else colour.darker(170)
            floor, width, interval, quartiles = y, 0.0, None, None
            if series.style == "bars":
                earlier = [each for each in drawn if each.style == "bars"]
                width = 0.8 if chart.stacked else 0.8 / bar_count
                x = x if chart.stacked else x - 0.4 + width * (len(earlier) + 0.5)
                floor = earlier[-1].y if chart.stacked and earlier else np.zeros_like(y)
                y = floor + np.where(np.isfinite(y), y, 0)
            if series.style == "box":
                x, width = x - 0.4 + 0.8 * (boxes.index(n) + 0.5) / len(boxes), 0.64 / len(boxes)
                lower, upper = np.asarray(series.quartiles or (y, y), dtype=float)
                quartiles = lower, upper
                extent += quartiles
            if series.low is not None and series.high is not None:
                low, high = np.asarray(series.low, dtype=float), np.asarray(series.high, dtype=float)
                interval = low, high, self._ink if series.style == "bars" else colour
                extent += [low, high]
            drawn.append(Drawn(series.style, colour, x, y, floor, width, interval, quartiles))
            extent.append(y)
            mark = {"bars": "■", "box": "■", "rings": "○", "points": GLYPHS[n % len(GLYPHS)], "dashed": "╌"}.get(
                series.style, "━"
            )
            keys.append(_key(mark, colour.name(), series.name))
        xs, ys = np.concatenate([np.zeros(0), *(each.x for each in drawn)]), np.concatenate(extent)
        xs, ys = xs[np.isfinite(xs)], ys[np.isfinite(ys)]
        self._series.set_series(drawn, zero_line=bool((ys < 0).any()))
        edge = 0.5 if bar_count or boxes or chart.categories or (xs.size and xs.min() == xs.max()) else 0
        x_range = (xs.min() - edge, xs.max() + edge) if xs.size else (0, 1)
        ys = ys if ys.size and np.ptp(ys) and not chart.from_zero else np.append(ys, 0)
        self._item.vb.setRange(xRange=x_range, yRange=(ys.min(), ys.max() + 0.03 * np.ptp(ys) or 1), padding=0.02)
        return " &nbsp; ".join(keys) if any(np.isfinite(each.y).any() for each in drawn) else "(nothing to show)"

    def _draw_map(self, heat: HeatMap) -> str:
        self._frame("", "", heat.columns)
        self._series.set_series([])
        if not heat.values.size:
            return "(nothing to show)"
        image = pg.ImageItem(heat.colours(heat.values), axisOrder="row-major", levels=(0, 255))
        image.setRect(QRectF(-0.5, -0.5, len(heat.columns), len(heat.rows)))
        self._item.vb.addItem(image)
        self._item.vb.setRange(xRange=(-0.5, len(heat.columns) - 0.5), yRange=(-0.5, len(heat.rows) - 0.5), padding=0)
        keys = (_key("■", colour, shown_text(float(f"{value:.2g}")), _GAP) for value, colour in heat.legend())
        gaps = [_key("■", _GAP, "no value")] * bool(np.isnan(heat.values).any())
        return f"{html.escape(heat.unit)}: {' '.join([*keys, *gaps])}"

    def _cell_at(self, position: QPointF) -> tuple[int, int] | None:
        point = self._item.vb.mapSceneToView(position)
        r, c = round(point.y()), round(point.x())
        return (
            (r, c)
            if isinstance(self.plot, HeatMap) and 0 <= r < len(self.plot.rows) and 0 <= c < len(self.plot.columns)
            else None
        )

    def _hover(self, position: QPointF) -> None:
        plot, text = self.plot, ""
        if isinstance(plot, HeatMap) and (cell := self._cell_at(position)):
            value = float(plot.values[cell])
            text = (
                f"{plot.rows[cell[0]]}, {plot.columns[cell[1]]}: {'no value' if np.isnan(value) else show_cell(value)}"
            )
        elif isinstance(plot, Chart):
            text = self._nearest(plot, self._item.vb.mapSceneToView(position)) or text
        self.readout.setText(text)
        self.readout.adjustSize()
        left = min(position.x() + 14, self.canvas.width() - self.readout.width())
        self.readout.move(int(max(left, 0)), int(max(position.y() - 32, 0)))
        self.readout.setVisible(bool(text))

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()

    def _nearest(self, chart: Chart, point: QPointF) -> str:
        pixel_x, pixel_y = self._item.vb.viewPixelSize()
        best, text = np.inf, ""
        for series, drawn in zip(chart.series, self._series.series, strict=True):
            x, top, values = drawn.x, drawn.y, np.asarray(series.y, dtype=float)
            bottom = top - values if series.style == "bars" else top
            above = np.maximum(np.maximum(point.y() - top, bottom - point.y()), 0)
            distance = np.nan_to_num(np.hypot(3 * (x - point.x()) / pixel_x, above / pixel_y), nan=np.inf)
            if distance.size and distance.min() < best:
                i, best = int(distance.argmin()), distance.min()
                at = float(np.asarray(series.x)[i])
                text = (
                    f"{series.name}, {chart.categories[round(at)] if chart.categories else f'{at:g}'}: "
                    f"{show_cell(float(values[i]))}"
                )
                if series.low is not None and series.high is not None:
                    text += f" ({np.asarray(series.low)[i]:.4g} to {np.asarray(series.high)[i]:.4g})"
        return text

    def _click(self, event: Any) -> None:
        if isinstance(self.plot, HeatMap) and (cell := self._cell_at(event.scenePos())):
            if not (name := self.plot.columns[cell[1]]).isdecimal():
                self.row_chosen.emit(name)
            self.row_chosen.emit(self.plot.rows[cell[0]])
        elif isinstance(self.plot, Chart):
            at = round(self._item.vb.mapSceneToView(event.scenePos()).x())
            if 0 <= at < len(self.plot.categories):
                self.row_chosen.emit(self.plot.categories[at])

    def enlarge(self) -> None:
        """Over the whole window, where a map of 58 stocks has room for their names."""
        if self.plot is None:
            return
        dialog, pane = QDialog(self), PlotPane(may_enlarge=False)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(self.plot.title)
        dialog.setLayout(column(row(None, pane.tools, small_button("Close", dialog.accept)), pane, grow=pane, margin=4))
        dialog.setGeometry(self.window().geometry())
        pane.point_at(self._chosen)
        pane.set_plot(self.plot)
        dialog.open()

    def _paint_on(self, device: Any) -> None:
        painter = QPainter(device)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.canvas.render(painter)
        painter.end()

    def png(self) -> bytes:
        image, buffer = QImage(self.canvas.size() * 2, QImage.Format.Format_RGB32), QBuffer()
        image.fill(self.palette().base().color())
        self._paint_on(image)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        generator, buffer = QSvgGenerator(), QBuffer()
        generator.setOutputDevice(buffer)
        generator.setSize(self.canvas.size())
        generator.setViewBox(self.canvas.rect())
        generator.setResolution(self.logicalDpiX())
        self._paint_on(generator)
        return bytes(buffer.data().data())

    def export(self) -> None:
        if self.plot:
            dialogs.export(self, self.plot.title, {"png": self.png, "svg": self.svg})
