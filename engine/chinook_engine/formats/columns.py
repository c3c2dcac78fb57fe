"""A table as columns, for downloads that are too long to read a row at a time."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from chinook_engine.formats.layout import Layout
from chinook_engine.formats.long_text import LongText, pieces_under, too_wide
from chinook_engine.formats.numbers import DecimalMark
from chinook_engine.formats.sheets import RawCell, Unusable, cell_text, mark_of
from chinook_engine.formats.tables import parse_cell
from chinook_engine.formats.text import Document
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import InputError, counted
from chinook_engine.values.fields import Spec

LONG_BYTES = 1_000_000
"""Text longer than this is read by pandas. Its layout is found from its first `HEAD_LINES`."""
HEAD_LINES = 200
BLANKS = ("", "NA", "N/A", "#N/A", "NULL")


@dataclass(frozen=True)
class Progress:
    """Told how far a reader has got. All are equal, so that a file read for one job is remembered for the next."""

    report: Callable[[float, float, str], None] = field(default=lambda *_: None, compare=False)


QUIETLY = Progress()


class Wanted(NamedTuple):
    """What to read besides the layout's columns, and how."""

    ids: int | None = None
    numbers: Collection[int] = ()
    """Columns that usually hold whole numbers."""
    later: Collection[int] = ()
    """Columns that only a few rows will be asked for."""


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows under a header: each one's line, and its cells by column."""

    document: Document
    layout: Layout
    lines: Array
    cells: dict[int, Coded[RawCell]]
    is_comment: Array
    ids: Array
    """A hash of each row's id, or 0. Ids are all different, so they would fill the memory as text."""
    mark: DecimalMark
    later: Callable[[Array], dict[int, Coded[RawCell]]]
    """The columns that were put off, for the rows at some of the `lines`, in order."""

    def error(self, problem: str, row: int, column: int) -> InputError:
        return self.document.error(problem, self.layout.sheet.place(int(self.lines[row]), column))

    def parsed(self, spec: Spec, mend: Callable[[Any], Any] | None = None) -> Coded[Any]:
        """A field's values, with None for a blank. `mend` has the last word on the others."""
        if (column := self.layout.columns.get(spec.name)) is None:
            return Coded.filled(None, len(self.lines))
        cells = self.cells[column]

        def parse(cell: RawCell) -> Any:
            try:
                own = cell.shown if isinstance(cell, Unusable) and cell.is_date and "_date" in spec.name else cell
                value = None if own in BLANKS else parse_cell(own, spec, self.mark)
                return mend(value) if mend and value is not None else value
            except InputError as error:
                raise self.error(error.problem, int(cells.array(lambda each: each == cell).argmax()), column) from None

        return cells.map(parse)


def head_of(document: Document) -> Document:
    """What to look for the layout in: the top of a long text, or else the document itself."""
    if not _is_long(document):
        return document
    return Document(document.path, b"\n".join(next(document.pieces()).split(b"\n", HEAD_LINES)[:HEAD_LINES]))


def _is_long(document: Document) -> bool:
    return not document.is_workbook and len(document.data) > LONG_BYTES


def read_columns(document: Document, layout: Layout, wanted: Wanted, progress: Progress) -> Columns:
    """Of the table that `layout` found in `head_of(document)`."""
    read = [i for i in layout.columns.values() if i != wanted.ids]
    columns = (
        _long(document, layout, read, wanted, progress)
        if _is_long(document)
        else _short(document, layout, read, wanted)
    )
    return _without_asides(columns)


def _hashed(ids: list[str]) -> Array:
    """Without the leading zeros that Excel drops. A blank gives 0."""
    hashes = np.fromiter(map(hash, map(str.lstrip, map(str.rstrip, ids), repeat("0 '"))), np.int64, len(ids))
    return np.where(np.isin(hashes, list(map(hash, BLANKS))), 0, hashes)


def _is_comment(cell: RawCell) -> bool:
    return cell_text(cell).startswith("#")


def _width(layout: Layout) -> int:
    return max(len(layout.headings), max(layout.columns.values()) + 1)


def _short(document: Document, layout: Layout, read: list[int], wanted: Wanted) -> Columns:
    rows, width = list(layout.body()), _width(layout)
    for number, cells in () if layout.sheet.name else rows:
        if len(cells) > width:
            raise too_wide(document, len(cells), width, number)

    def column(i: int) -> list[RawCell]:
        return [cells[i] if i < len(cells) else "" for _, cells in rows]

    ids = _hashed(
        [""] * len(rows)
        if wanted.ids is None
        else [cell.shown if isinstance(cell, Unusable) else cell_text(cell) for cell in column(wanted.ids)]
    )
    lines = np.array([number for number, _ in rows], dtype=np.int32)
    others = {i: Coded.of(column(i)) for i in wanted.later}
    return Columns(
        document,
        layout,
        lines,
        {i: Coded.of(column(i)) for i in read},
        Coded.of(column(0)).array(_is_comment),
        ids,
        layout.sheet.mark,
        lambda chosen: {i: cells.only(np.searchsorted(lines, chosen)) for i, cells in others.items()},
    )


def _long(document: Document, layout: Layout, read: list[int], wanted: Wanted, progress: Progress) -> Columns:
    if not (delimiter := layout.sheet.delimiter):
        raise document.error("The columns are lined up with spaces, which a table this long cannot be. Save it as CSV.")
    pieces = list(pieces_under(document, layout.header_row))
    text = LongText(Document(document.path, b""), delimiter, _width(layout), pieces)
    has_comments = any(b"#" in piece.data for piece in pieces)
    lines, cells, ids = text.read(
        {*read, *[0] * has_comments},
        wanted.numbers,
        wanted.ids,
        _hashed,
        lambda done, total: progress.report(done, total, f"Reading {document.path.name}"),
    )
    mark = mark_of(document, (cell for i in read for cell in cells[i].values), delimiter)

    def later(chosen: Array) -> dict[int, Coded[RawCell]]:
        if not len(chosen) or not wanted.later:
            return {i: Coded.filled("", 0) for i in wanted.later}
        return text.cells_at(np.r_[layout.header_row, lines][np.searchsorted(lines, chosen)] + 1, chosen, wanted.later)

    is_comment = cells[0].array(_is_comment) if has_comments else np.zeros(len(lines), dtype=bool)
    return Columns(document, layout, lines, {i: cells[i] for i in read}, is_comment, ids, mark, later)


def _without_asides(columns: Columns) -> Columns:
    """Without blank rows, comments, and the header again where downloads were pasted together."""
    document, headings = columns.document, dict(enumerate(columns.layout.headings))
    blank, header = np.ones((2, len(columns.lines)), dtype=bool)
    for i, column in columns.cells.items():
        blank = blank & column.array(BLANKS.__contains__) if blank.any() else blank
        header = header & column.array([headings.get(i, "")].__contains__) if header.any() else header
    if (comment := columns.is_comment).any():
        document.note(f"Skipped as comments, because they start with #: {counted(int(comment.sum()), 'row')}.")
    kept = ~(blank | header | comment)
    if not kept.any():
        place = columns.layout.sheet.place(columns.layout.header_row)
        raise document.error("The table has a header but no rows. Fill it in, or choose another file.", place)
    _check_last_line(document, columns.layout)
    if kept.all():
        return columns
    cells = {i: column.only(kept) for i, column in columns.cells.items()}
    return replace(columns, lines=columns.lines[kept], cells=cells, is_comment=comment[kept], ids=columns.ids[kept])


def _check_last_line(document: Document, layout: Layout) -> None:
    """A download that was broken off would otherwise end in a tag with no estimate, or a wrong one."""
    delimiter, last = layout.sheet.delimiter, document.data[-5000:].replace(b"\r", b"\n").rpartition(b"\n")[2]
    if delimiter and last.strip(b"\x00\x1a \t") and last.count(delimiter.encode()) < _width(layout) - 1:
        document.warn("The last line is shorter than the header, and has no line end. Was the download cut short?")
