"""Plots as SVG, for reports that need no program to view."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from chinook_engine.values.arrays import Array
from chinook_engine.values.views import PALETTE, Chart, HeatMap, Plot, Series, show_cell

WIDTH, LEFT, TOP, HEIGHT = 900, 90, 10, 240
_LETTER = 6.5
"""The width of a character, near enough."""
_RING = "#16191c"


def _text(x: float, y: float, text: str, anchor: str = "end", turn: int = 0) -> str:
    return f'<text transform="translate({x:.1f} {y:.1f}) rotate({turn})" text-anchor="{anchor}">{escape(text)}</text>'


def _names(names: Sequence[str], positions: Sequence[float], y: float) -> tuple[list[str], float]:
    """The names under a plot, turned if they would touch, and where they end."""
    placed = list(zip(names, positions, strict=True))[:: math.ceil(len(names) / 75) or 1]
    longest = _LETTER * max(map(len, names), default=0)
    if (longest + _LETTER) * len(names) < WIDTH - LEFT:
        return [_text(x, y + 16, name, "middle") for name, x in placed], y + 20
    return [_text(x + 4, y + 6, name, turn=-90) for name, x in placed], y + longest + 12


def _ticks(low: float, high: float, least_step: float = 0) -> list[float]:
    step = 10 ** math.floor(math.log10((high - low) / 4))
    step = max(step * next(factor for factor in (1, 2, 5, 10) if (high - low) / (step * factor) <= 8), least_step)
    return [round(n * step, 12) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _number(tick: float) -> str:
    """Years have no comma."""
    return f"{tick:,.10g}" if abs(tick) >= 3000 else f"{tick:g}"


def _finite(parts: Iterable[Array]) -> Array:
    values = np.concatenate([np.zeros(0), *(np.ravel(each) for each in parts)])
    return values[np.isfinite(values)]


def _box_levels(series: Series) -> Array:
    """`[point, level]`: the ends of the whiskers, the quartiles and the median, from the bottom up."""
    lower, upper = series.quartiles or (series.y, series.y)
    low, high = (lower, upper) if series.low is None or series.high is None else (series.low, series.high)
    return np.array([low, lower, series.y, upper, high], dtype=float).T


def _box(middle: float, width: float, levels: list[float], colour: str, hover: str) -> str:
    (low, lower, median, upper, high), left = (f"{level:.1f}" for level in levels), f"{middle - width / 2:.1f}"
    whiskers = f"M{middle:.1f} {low}V{lower}M{middle:.1f} {upper}V{high}"
    box = f"M{left} {lower}h{width:.1f}V{upper}H{left}ZM{left} {median}h{width:.1f}"
    return f'<path d="{whiskers}{box}" stroke="{colour}" stroke-width="1.5" fill="{colour}55">{hover}</path>'


class _Frame:
    """The scales of a chart."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.slotted = chart, [each for each in chart.series if each.style in ("bars", "box")]
        xs = _finite(np.asarray(each.x, dtype=float) for each in chart.series)
        ys = _finite(map(_box_levels, chart.series))
        low, high = (xs.min(), xs.max()) if xs.size else (0, 1)
        edge = 0.5 if self.slotted or chart.categories or low == high else 0.02 * (high - low)
        self.x0, self.x1, self.is_whole = low - edge, high + edge, bool((xs == xs.round()).all())
        if chart.from_zero or not ys.size or ys.min() == ys.max():
            self.y0 = ys.min(initial=0)
            self.y1 = ys.max(initial=0) * 1.05 or -0.05 * self.y0 or 1
        else:
            self.y0, self.y1 = ys.min() - 0.03 * np.ptp(ys), ys.max() + 0.03 * np.ptp(ys)
        self.across = (WIDTH - LEFT - 10) / (self.x1 - self.x0)

    def x(self, values: ArrayLike) -> Array:
        return LEFT + (np.asarray(values, dtype=float) - self.x0) * self.across

    def y(self, values: ArrayLike) -> Array:
        return TOP + (self.y1 - np.asarray(values, dtype=float)) * HEIGHT / (self.y1 - self.y0)

    def axes(self) -> tuple[list[str], float]:
        """With the height of the whole drawing."""
        chart, parts = self.chart, []
        for tick in _ticks(self.y0, self.y1):
            y = float(self.y(tick))
            parts += [f'<path d="M{LEFT} {y:.1f}H{WIDTH - 10}" stroke="#8884"/>', _text(LEFT - 5, y + 4, _number(tick))]
        ticks = list(range(len(chart.categories))) or _ticks(self.x0, self.x1, self.is_whole)
        names, bottom = _names(chart.categories or list(map(_number, ticks)), self.x(ticks).tolist(), TOP + HEIGHT)
        parts += [*names, _text(14, TOP + HEIGHT / 2, chart.y_label, "middle", -90)]
        return [*parts, _text((LEFT + WIDTH) / 2, bottom + 14, chart.x_label, "middle")], bottom + 20

    def marks(self, series: Series, colour: str) -> Iterator[str]:
        """A bar, box or point for each value, which shows it on hover."""
        x, width, floor = self.x(series.x), 0.8 * self.across / max(len(self.slotted), 1), float(self.y(0))
        if series in self.slotted:
            x = x - 0.4 * self.across + (self.slotted.index(series) + 0.5) * width
        values, heights = np.asarray(series.y, dtype=float).tolist(), self.y(_box_levels(series)).tolist()
        for at, value, levels in zip(x.tolist(), values, heights, strict=True):
            if not math.isfinite(at + value):
                continue
            y, hover = levels[2], f"<title>{escape(series.name)}: {show_cell(value)}</title>"
            if series.style == "box":
                yield _box(at, 0.8 * width, levels, colour, hover)
                continue
            if series.style == "bars":
                box = f'x="{at - width / 2:.1f}" y="{min(y, floor):.1f}" width="{width:.1f}"'
                yield f'<rect {box} height="{abs(y - floor):.1f}" fill="{colour}">{hover}</rect>'
            else:
                paint = f'fill="none" stroke="{colour}"' if series.style == "rings" else f'fill="{colour}"'
                yield f'<circle cx="{at:.1f}" cy="{y:.1f}" r="3.5" {paint}>{hover}</circle>'
            if levels[0] > levels[-1]:
                yield f'<path d="M{at:.1f} {levels[0]:.1f}V{levels[-1]:.1f}" stroke="{_RING}"/>'

    def line(self, series: Series, colour: str) -> str:
        path, pen = [], "M"
        for x, y in zip(self.x(series.x).tolist(), self.y(series.y).tolist(), strict=True):
            if is_known := math.isfinite(x + y):
                path.append(f"{pen}{x:.1f} {y:.1f}")
            pen = "L" if is_known else "M"
        dashes = ' stroke-dasharray="6 4"' * (series.style == "dashed")
        return f'<path d="{"".join(path)}" fill="none" stroke="{colour}" stroke-width="1.5"{dashes}/>'


def _colours(chart: Chart) -> list[str]:
    return [_RING if each.style == "rings" else PALETTE[n % len(PALETTE)] for n, each in enumerate(chart.series)]


def _chart(chart: Chart) -> tuple[list[str], float]:
    frame = _Frame(chart)
    parts, height = frame.axes()
    for series, colour in zip(chart.series, _colours(chart), strict=True):
        if series.style in ("line", "curve", "dashed"):
            parts.append(frame.line(series, colour))
        if series.style not in ("curve", "dashed"):
            parts += frame.marks(series, colour)
    return parts, height


def _heat_map(heat: HeatMap) -> tuple[list[str], float]:
    width, height, colours = (WIDTH - LEFT - 10) / max(len(heat.columns), 1), 13, heat.colours(heat.values)
    parts = [_text(LEFT - 5, TOP + (r + 0.8) * height, name) for r, name in enumerate(heat.rows)]
    for r, c in np.argwhere(np.nan_to_num(heat.values) != 0).tolist():
        hover = escape(f"{heat.rows[r]}, {heat.columns[c]}: {show_cell(float(heat.values[r, c]))}")
        box = f'x="{LEFT + c * width:.1f}" y="{TOP + r * height}" width="{width:.1f}" height="{height}"'
        parts.append(f'<rect {box} fill="#{bytes(colours[r, c, :3]).hex()}"><title>{hover}</title></rect>')
    across = [LEFT + (c + 0.5) * width for c in range(len(heat.columns))]
    names, bottom = _names(heat.columns, across, TOP + len(heat.rows) * height)
    return parts + names, bottom


def figure(plot: Plot) -> str:
    """An HTML figure with its title and legend. Bars are drawn side by side."""
    if isinstance(plot, HeatMap):
        (parts, height), keys = _heat_map(plot), [(f"{value:.2g}", colour) for value, colour in plot.legend()]
    else:
        (parts, height), keys = _chart(plot), list(zip((s.name for s in plot.series), _colours(plot), strict=True))
    legend = " ".join(f'<span style="color:{colour}">&#9632;</span> {escape(name)}' for name, colour in keys)
    unit = f"{escape(plot.unit)}: " if isinstance(plot, HeatMap) else ""
    drawing = f'<svg viewBox="0 0 {WIDTH} {height:.0f}" font-size="11" role="img">{"".join(parts)}</svg>'
    return f"<figure><figcaption><b>{escape(plot.title)}</b> {unit}{legend}</figcaption>{drawing}</figure>"
