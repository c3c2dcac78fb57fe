"""Tables and plots as plain values, which the window, workbooks and HTML reports all draw."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from chinook_engine.values.arrays import Array
from chinook_engine.values.fields import specs

Cell: TypeAlias = str | int | float | bool | None

PALETTE = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#999999", "#B8A900")
"""After Okabe and Ito: distinct under the common kinds of colour blindness."""

_RISING = ((244, 244, 238), (170, 215, 190), (60, 160, 190), (35, 85, 165), (10, 25, 85))
_SIGNED = ((0, 75, 135), (115, 175, 215), (244, 244, 238), (240, 175, 95), (165, 60, 0))


_AS_THEY_ARE = {str, int, bool, type(None)}


def _plain_row(row: Iterable[Any]) -> tuple[Cell, ...]:
    """Most cells need nothing done, and a call for each would be most of a preview's time."""
    return tuple([v if (kind := type(v)) in _AS_THEY_ARE or (kind is float and v - v == 0) else _plain(v) for v in row])


def _plain(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Table:
    """Rows of text, numbers and blanks. A number that does not exist is a blank, never NaN."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    labels: tuple[str, ...] = ()
    """Headings for people, where the `columns` are names that files and scripts rely on."""

    @staticmethod
    def of(title: str, columns: Iterable[object], rows: Iterable[Iterable[Any]]) -> "Table":
        return Table(title, tuple(map(str, columns)), tuple(map(_plain_row, rows)))

    @staticmethod
    def of_columns(title: str, columns: Mapping[str, Array]) -> "Table":
        """Quicker than `of`, since whole columns are checked at once."""
        cells = (
            map(_plain, each.tolist()) if each.dtype.kind == "f" and not np.isfinite(each).all() else each.tolist()
            for each in columns.values()
        )
        return Table(title, tuple(columns), tuple(zip(*cells, strict=True)))

    @staticmethod
    def of_records(title: str, row_type: type, records: Iterable[object]) -> "Table":
        fields = specs(row_type).values()
        return Table.of(title, (f.label for f in fields), ([getattr(r, f.name) for f in fields] for r in records))

    @property
    def headings(self) -> tuple[str, ...]:
        """What the window and workbooks show."""
        return self.labels or self.columns

    def labelled(self, labels: Mapping[str, str] | None = None) -> "Table":
        """With these headings for people. Any other column named like `this_one` is headed "This one"."""
        words = (name.replace("_", " ").capitalize() if name.islower() else name for name in self.columns)
        return replace(self, labels=tuple(map((labels or {}).get, self.columns, words)))

    def column(self, name: str) -> list[Any]:
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def keys(self, columns: Sequence[int]) -> list[tuple[Cell, ...]]:
        """Each row's cells in these columns."""
        cells = (map(operator.itemgetter(c), self.rows) for c in columns)
        return list(zip(*cells, strict=True)) if columns else [()] * len(self.rows)


@dataclass(frozen=True, eq=False)
class Series:
    """NaN in `y` is a gap. `low` and `high` draw an interval; `rings` circle the points of another series.

    A `box` spans the `quartiles` about the median `y`, and its interval is the whiskers.
    """

    name: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "curve", "dashed", "points", "bars", "rings", "box"] = "line"
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    quartiles: tuple[ArrayLike, ArrayLike] | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    """With `categories`, x counts from 0 along those names."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    categories: Sequence[str] = ()
    stacked: bool = False

    @property
    def from_zero(self) -> bool:
        """Whether the vertical axis takes in 0. That would only squash a scatter plot."""
        styles = {series.style for series in self.series}
        return bool(self.categories) or "points" not in styles or not styles.isdisjoint(("line", "bars", "box"))


@dataclass(frozen=True, eq=False)
class HeatMap:
    title: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Array
    unit: str
    signed: bool = False

    @property
    def largest(self) -> float:
        return float(np.abs(np.nan_to_num(self.values)).max(initial=0)) or 1.0

    def colours(self, values: Array) -> Array:
        """RGBA bytes, on a square-root scale so that small values still show. NaN is clear."""
        known = np.nan_to_num(values)
        depth = np.sign(known) * np.sqrt(np.abs(known) / self.largest)
        ramp = np.array(_SIGNED if self.signed else _RISING)
        stops = np.linspace(-1 if self.signed else 0, 1, len(ramp))
        channels = [np.interp(depth, stops, channel) for channel in ramp.T]
        return np.stack([*channels, np.where(np.isnan(values), 0, 255)], axis=-1).astype(np.uint8)

    def legend(self) -> list[tuple[float, str]]:
        values = np.array([-1, -0.25, 0, 0.25, 1] if self.signed else [0, 0.04, 0.2, 0.5, 1]) * self.largest
        return [(value, "#" + bytes(rgba[:3]).hex()) for value, rgba in zip(values, self.colours(values), strict=True)]


Plot: TypeAlias = Chart | HeatMap
View: TypeAlias = Table | Chart | HeatMap


def bars(
    title: str, x_label: str, y_label: str, names: Sequence[object], heights: dict[str, Array], *, stacked: bool = False
) -> Chart:
    """A bar chart over named categories."""
    series = [Series(name, np.arange(len(names)), values, "bars") for name, values in heights.items()]
    return Chart(title, x_label, y_label, series, [str(name) for name in names], stacked)


def lines(title: str, x_label: str, y_label: str, x: ArrayLike, values: dict[str, Array]) -> Chart:
    return Chart(title, x_label, y_label, [Series(name, x, y) for name, y in values.items()])


def show_cell(value: Cell) -> str:
    """A cell as people read it: about five significant digits, and whole numbers as they are."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 1000:
        return f"{value:,.1f}".removesuffix(".0")
    return f"{value + 0.0:.5g}"


def tables_in(views: Iterable[View]) -> list[Table]:
    return [view for view in views if isinstance(view, Table)]
