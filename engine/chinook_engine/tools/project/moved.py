"""How far a result has moved since the last build."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.out_report import is_compared
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document, extension
from chinook_engine.running.chain import Link
from chinook_engine.running.job import Job
from chinook_engine.tools.audit.front import GRID_KINDS, READERS, Grid, Item, align, grid_of
from chinook_engine.tools.project.journal import Moved
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, listing

_BY_STOCK = ("stk", "fpa")
"""Kinds of file whose rows are stocks, each of which gets a line of its own."""
_NEW, _GONE = "all of it is new", "all of it is gone"
_LEAST_OF_A_CELL, _LEAST_OF_ALL = 1e-6, 1e-9
"""Smaller changes come of rounding in a file on the way."""


def _table_grid(document: Document) -> Grid | None:
    """One of our own CSV files. Its leading columns of text and whole numbers name each row."""
    header, *rows = csv.reader(io.StringIO(document.text))
    numeric = [all(re.fullmatch(r"[-+.e0-9]*", row[i]) for row in rows) for i in range(len(header))]
    is_key = [
        not number or heading_key(name) in ("year", "brood", "age", "fishery", "stock")
        for name, number in zip(header, numeric, strict=True)
    ]
    if all(is_key) or not rows:
        return None
    first = is_key.index(False)
    values = [i for i in range(first, len(header)) if not is_key[i]]
    by_name = {" ".join(row[:first]): [float(row[i] or "nan") for i in values] for row in rows}
    return Grid((list(by_name), [header[i] for i in values], [""]), np.array(list(by_name.values()))[..., None])


def _grid(document: Document, stocks: Sequence[str]) -> tuple[str, Grid | None]:
    try:
        if (kind := recognise(document)) in GRID_KINDS:
            return kind, grid_of(Item(document.path, "", kind, READERS[kind](document)), stocks)
        return kind, _table_grid(document) if extension(document.path) == "CSV" else None
    except (InputError, ValueError, IndexError):  # the old file was changed by hand
        return "", None


def _line(file: str, part: str, labels: Sequence[Sequence[str]], before: Array, after: Array) -> Moved | None:
    gap, scale = (
        np.abs(np.nan_to_num(after) - np.nan_to_num(before)),
        np.nan_to_num(np.fmax(np.abs(before), np.abs(after))),
    )
    if not (gap > _LEAST_OF_A_CELL * scale).any() or gap.sum() < _LEAST_OF_ALL * scale.sum():
        return None
    if np.isnan(before).all() or np.isnan(after).all():
        return Moved(file, part, 1.0, _NEW if np.isnan(before).all() else _GONE)
    cell = np.unravel_index(gap.argmax(), gap.shape)
    where = ", ".join(filter(None, (axis[i] for axis, i in zip(labels, cell, strict=True))))
    old, new = (None if np.isnan(values[cell]) else float(values[cell]) for values in (before, after))
    return Moved(file, part, float(gap.sum() / scale.sum()), where, old, new)


def _lines(file: str, kind: str, first: Grid, second: Grid) -> Iterator[Moved | None]:
    labels, before, after = align(first, second)
    if kind not in _BY_STOCK:
        yield _line(file, "", labels, before, after)
        return
    # An STK's first column counts fish, and would swamp its rates.
    spans = {" cohorts": slice(0, 1), " rates": slice(1, None)} if kind == "stk" else {"": slice(None)}
    for s in np.flatnonzero(~((before == after) | np.isnan(before) & np.isnan(after)).all(axis=(1, 2))):
        for what, span in spans.items():
            yield _line(file, labels[0][s] + what, (labels[1][span], labels[2]), before[s, span], after[s, span])


def _is_renumbered(stk: Path, upstream: Iterable[Moved]) -> bool:
    return any(each.file == stk.name and each.where in (_NEW, _GONE) for each in upstream)


def what_moved(
    old: Document, new: bytes, link: Link, causes: Sequence[str], upstream: Iterable[Moved], job: Job
) -> list[Moved]:
    """A stock's line is put down to that stock's own edits, and to those that are no one stock's. `upstream` is what
    has moved in the inputs that changed."""
    if not is_compared(old.path.name):
        return []
    stks = [path for _, path in link.reads if extension(path) == "STK" and path in job.inputs]
    stocks = job.read(stks[0], read_stk).stocks if stks and extension(old.path) == "FPA" else ()
    (kind, first), (_, second) = (_grid(document, stocks) for document in (old, Document(old.path, new)))
    if not (first and second):
        return []
    if stocks and _is_renumbered(stks[0], upstream):  # the old blocks are not those of the same stocks
        whole = _line(old.path.name, "", *align(first, second))
        where = "the STK has other stocks, so blocks were compared by number"
        return [Moved(whole.file, "", whole.size, where, cause=listing(causes, 5))] if whole else []
    every = {*first.labels[0], *second.labels[0]} if kind in _BY_STOCK else set()
    found = []
    for line in filter(None, _lines(old.path.name, kind, first, second)):
        stock = line.part.partition(" ")[0]
        own = [cause for cause in causes if cause.partition(":")[0] == stock]
        common = [cause for cause in causes if cause.partition(":")[0] not in {*every, stock}]
        found.append(replace(line, cause=listing([*own, *common] or causes, 5)))
    return found
