"""Plots as SVG, for reports that need no program to view."""

import math
from html import escape

import numpy as np

from chinook_engine.values.arrays import Array
from chinook_engine.values.views import PALETTE, Chart, HeatMap, Plot, Series, show_cell

WIDTH, LEFT, TOP, HEIGHT, BOTTOM = 900, 90, 10, 240, 100


def _text(x: float, y: float, text: str, anchor: str = "end", turn: int = 0) -> str:
    return f'<text transform="translate({x:.1f} {y:.1f}) rotate({turn})" text-anchor="{anchor}">{escape(text)}</text>'


def _names(names: list[str], positions: list[float], y: float) -> list[str]:
    return [
        _text(x + 4, y + 6, name, turn=-90)
        for name, x in list(zip(names, positions, strict=True))[:: math.ceil(len(names) / 75) or 1]
    ]


def _ticks(low: float, high: float) -> list[float]:
    step = 10 ** math.floor(math.log10((high - low) / 4))
    step *= next(factor for factor in (1, 2, 5, 10) if (high - low) / (step * factor) <= 8)
    return [round(n * step, 12) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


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


def _chart(chart: Chart) -> tuple[list[str], float]:
    data = [(np.asarray(s.x, dtype=float), np.asarray(s.y, dtype=float)) for s in chart.series]
    xs, ys = (np.nan_to_num(np.concatenate([np.zeros(0), *(pair[i] for pair in data)])) for i in (0, 1))
    boxes = {n: _box_levels(series) for n, series in enumerate(chart.series) if series.style == "box"}
    ys = np.nan_to_num(np.concatenate([ys, *(levels.ravel() for levels in boxes.values())]))
    x0, x1 = (xs.min() - 0.5, xs.max() + 0.5) if xs.size else (0, 1)
    y0, y1 = ys.min(initial=0), ys.max(initial=0) * 1.05 or 1
    across, up = (WIDTH - LEFT - 10) / (x1 - x0), HEIGHT / (y1 - y0)
    parts = [
        _text(14, TOP + HEIGHT / 2, chart.y_label, "middle", -90),
        _text(WIDTH / 2, TOP + HEIGHT + 40, chart.x_label, "middle"),
    ]
    for tick in _ticks(y0, y1):
        y = TOP + (y1 - tick) * up
        parts += [f'<path d="M{LEFT} {y:.1f}H{WIDTH - 10}" stroke="#8884"/>', _text(LEFT - 5, y + 4, f"{tick:g}")]
    if chart.categories:
        parts += _names(
            list(chart.categories), [LEFT + (i - x0) * across for i in range(len(chart.categories))], TOP + HEIGHT
        )
    else:
        parts += [
            _text(LEFT + (tick - x0) * across, TOP + HEIGHT + 16, f"{tick:g}", "middle") for tick in _ticks(x0, x1)
        ]
    for n, (series, (x, y)) in enumerate(zip(chart.series, data, strict=True)):
        colour, width, path, pen = PALETTE[n % len(PALETTE)], 0.8 * across / len(data), "", "M"
        for i, (at, value) in enumerate(zip(x.tolist(), y.tolist(), strict=True)):
            if not math.isfinite(value):
                pen = "M"
                continue
            px, py, hover = (
                LEFT + (at - x0) * across,
                TOP + (y1 - value) * up,
                f"<title>{escape(series.name)}: {show_cell(value)}</title>",
            )
            path, pen = f"{path}{pen}{px:.1f} {py:.1f}", "L"
            if series.style == "bars":
                box = (
                    f'x="{px - 0.4 * across + n * width:.1f}" y="{min(py, TOP + y1 * up):.1f}" width="{width:.1f}" '
                    f'height="{abs(value) * up:.1f}"'
                )
                parts.append(f'<rect {box} fill="{colour}">{hover}</rect>')
            elif series.style == "box":
                levels = (TOP + (y1 - boxes[n][i]) * up).tolist()
                parts.append(_box(px - 0.4 * across + (n + 0.5) * width, 0.8 * width, levels, colour, hover))
            elif series.style in ("line", "points"):
                parts.append(f'<circle cx="{px:.1f}" cy="{py:.1f}" r="3.5" fill="{colour}">{hover}</circle>')
        if series.style in ("line", "curve", "dashed"):
            parts.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.5"/>')
    return parts, TOP + HEIGHT + (BOTTOM if chart.categories else 50)


def _heat_map(heat: HeatMap) -> tuple[list[str], float]:
    width, height, colours = (WIDTH - LEFT - 10) / max(len(heat.columns), 1), 13, heat.colours(heat.values)
    parts = [_text(LEFT - 5, TOP + (r + 0.8) * height, name) for r, name in enumerate(heat.rows)]
    for r, c in np.argwhere(np.nan_to_num(heat.values) != 0).tolist():
        hover = escape(f"{heat.rows[r]}, {heat.columns[c]}: {show_cell(float(heat.values[r, c]))}")
        box = f'x="{LEFT + c * width:.1f}" y="{TOP + r * height}" width="{width:.1f}" height="{height}"'
        parts.append(f'<rect {box} fill="#{bytes(colours[r, c, :3]).hex()}"><title>{hover}</title></rect>')
    bottom = TOP + len(heat.rows) * height
    return parts + _names(
        list(heat.columns), [LEFT + (c + 0.5) * width for c in range(len(heat.columns))], bottom
    ), bottom + BOTTOM


def figure(plot: Plot) -> str:
    """An HTML figure with its title and legend. Bars are drawn side by side."""
    if isinstance(plot, HeatMap):
        (parts, height), keys = _heat_map(plot), [(f"{value:.2g}", colour) for value, colour in plot.legend()]
    else:
        (parts, height), keys = _chart(plot), [(s.name, PALETTE[n % len(PALETTE)]) for n, s in enumerate(plot.series)]
    legend = " ".join(f'<span style="color:{colour}">&#9632;</span> {escape(name)}' for name, colour in keys)
    unit = f"{escape(plot.unit)}: " if isinstance(plot, HeatMap) else ""
    drawing = f'<svg viewBox="0 0 {WIDTH} {height}" font-size="11" role="img">{"".join(parts)}</svg>'
    return f"<figure><figcaption><b>{escape(plot.title)}</b> {unit}{legend}</figcaption>{drawing}</figure>"
