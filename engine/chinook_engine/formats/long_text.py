"""Long delimited text, which pandas reads a piece at a time. Only the columns that are asked for take time."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from chinook_engine.formats.sheets import RawCell, unguarded
from chinook_engine.formats.text import Document
from chinook_engine.values import limits
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import InputError

THREADS = 2
"""pandas lets go of Python's lock while it splits lines, which is about half of its work."""


class Piece(NamedTuple):
    """Whole rows, as UTF-8."""

    data: bytes
    lines_before: int
    lines: int


class Part(NamedTuple):
    lines: Array
    """Of each row's end."""
    cells: dict[int, Coded[Any]]
    ids: Array


def too_wide(document: Document, fields: int, width: int, line: int) -> InputError:
    problem = f"The line has {fields} fields but the header has {width}. Look for a comma inside a name or number."
    return document.error(problem, line)


def _count(data: bytes, letter: str) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(letter)))


def pieces_under(document: Document, header_row: int) -> Iterator[Piece]:
    """A piece never ends inside quotes."""
    before, held, quotes = header_row, [], 0
    for number, data in enumerate(document.pieces()):
        held.append(data if number else b"".join(data.split(b"\n", header_row)[header_row:]))
        quotes += _count(held[-1], '"') if b'"' in held[-1] else 0
        if quotes % 2 == 0:
            yield (piece := _piece(document, held, before))
            before, held = before + piece.lines, []
    if held:
        yield _piece(document, held, before)


def _piece(document: Document, held: list[bytes], before: int) -> Piece:
    data = b"".join(held)
    data += b"" if data.endswith(b"\n") else b"\n"
    if before + (lines := _count(data, "\n")) > limits.DOWNLOAD_ROWS:
        raise document.error(f"The table is past the limit of {limits.DOWNLOAD_ROWS:,} rows. Split it.")
    return Piece(data, before, lines)


def _cell(value: object) -> RawCell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return unguarded(str(value))


@dataclass(frozen=True, eq=False)
class LongText:
    document: Document
    """For messages: it need not hold the text."""
    delimiter: str
    width: int
    pieces: Sequence[Piece]

    def _rows(self, lines: list[str]) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def _check_widths(self, piece: Piece) -> None:
        """pandas would not notice a line that is too long, whose later cells are then in the wrong columns."""
        if _count(piece.data, self.delimiter) == piece.lines * (self.width - 1):
            return
        delimiter = self.delimiter.encode()
        for number, line in enumerate(piece.data.split(b"\n"), piece.lines_before + 1):
            if line.count(delimiter) >= self.width:
                cells = next(self._rows([line.decode().rstrip()]))
                if "".join(cells[self.width :]).strip():
                    raise too_wide(self.document, len(cells), self.width, number)

    def _frame(self, data: bytes, columns: Collection[int], numbers: Collection[int] = ()) -> Any:
        """All is text but `numbers`. Not "category", whose text newer versions of pandas turn into numbers."""
        import pandas

        header = (self.delimiter * (self.width - 1) + "x\n").encode()
        return pandas.read_csv(
            io.BytesIO(header + data),
            sep=self.delimiter,
            header=0,
            names=range(self.width),
            index_col=False,
            usecols=list(columns),
            dtype={i: object for i in columns if i not in numbers},
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )

    @staticmethod
    def _coded(frame: Any, column: int) -> Coded[Any]:
        """Text is never missing, and looking for that would take time."""
        import pandas

        codes, values = pandas.factorize(cells := frame[column].to_numpy(), use_na_sentinel=cells.dtype == object)
        return Coded(values.tolist(), codes.astype(np.min_scalar_type(len(values))))

    def _part(
        self,
        piece: Piece,
        columns: Collection[int],
        numbers: Collection[int],
        id_column: int | None,
        hashed: Callable[[list[str]], Array],
    ) -> Part:
        try:
            self._check_widths(piece)
            frame = self._frame(piece.data, columns if id_column is None else {*columns, id_column}, numbers)
            ends = np.arange(1, piece.lines + 1)
            if len(frame) != piece.lines:  # some cell holds a line end
                rows = self._rows(re.findall(r"[^\n]*\n", piece.data.decode()))
                ends = np.array([rows.line_num for _ in rows])
            if len(frame) != len(ends):
                raise ValueError("its line ends are mixed")
        except (ValueError, csv.Error) as error:
            problem = f"The table cannot be read from here on ({str(error).strip()}). Check its quotes."
            raise self.document.error(problem, piece.lines_before + 1) from None
        lines = (piece.lines_before + ends).astype(np.int32)
        ids = np.zeros(len(frame), dtype=np.int64) if id_column is None else hashed(frame[id_column].tolist())
        return Part(lines, {i: self._coded(frame, i) for i in columns}, ids)

    def read(
        self,
        columns: Collection[int],
        numbers: Collection[int],
        id_column: int | None,
        hashed: Callable[[list[str]], Array],
        report: Callable[[int, int], None],
    ) -> Part:
        """`numbers` are those of the `columns` that usually hold whole numbers, which are quicker to read as such."""
        import pandas  # noqa: F401 (once, before the threads ask for it)

        workers = ThreadPoolExecutor(THREADS)
        parts: list[Part] = []
        try:
            for part in workers.map(lambda piece: self._part(piece, columns, numbers, id_column, hashed), self.pieces):
                report(len(parts), len(self.pieces))
                parts.append(part)
        finally:
            workers.shutdown(cancel_futures=True)
        cells = {i: Coded.joined([part.cells[i] for part in parts]).map(_cell) for i in columns}
        return Part(np.concatenate([p.lines for p in parts]), cells, np.concatenate([p.ids for p in parts]))

    def cells_at(self, firsts: Array, lasts: Array, columns: Collection[int]) -> dict[int, Coded[RawCell]]:
        """Other columns, of the few rows that run over these lines. There must be a row, and they must be in order."""
        parts: dict[int, list[Coded[Any]]] = {i: [] for i in columns}
        for piece in self.pieces:
            own = (firsts > piece.lines_before) & (firsts <= piece.lines_before + piece.lines)
            if own.any():
                starts = np.r_[0, np.flatnonzero(np.frombuffer(piece.data, np.uint8) == ord("\n")) + 1]
                spans = zip(
                    starts[firsts[own] - piece.lines_before - 1], starts[lasts[own] - piece.lines_before], strict=True
                )
                frame = self._frame(b"".join(piece.data[start:end] for start, end in spans), columns)
                for i, part in parts.items():
                    part.append(self._coded(frame, i))
        return {i: Coded.joined(part).map(_cell) for i, part in parts.items()}
