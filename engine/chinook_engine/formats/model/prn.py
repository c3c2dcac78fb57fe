"""PRN files: rows of a year and a value for each fishery or stock. Some have several blocks, each under a heading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chinook_engine.formats.model.lines import Lines, fields_of, leading_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import counted


@dataclass(frozen=True, eq=False)
class PrnBlock:
    heading: str
    years: Array
    columns: tuple[int, ...]
    """Fishery or stock numbers, from 1."""
    values: Array


def _block(lines: Lines[None]) -> PrnBlock:
    heading, columns = "", []
    while lines.ahead and not leading_numbers(lines.ahead):
        first, *rest = fields_of(text := lines.text("")) or [""]
        if first.lower() == "year":
            columns = [lines.whole(value, "a fishery's number") + 1 for value in leading_numbers(rest)]
        else:
            heading = text.strip('"')
    rows: dict[int, list[float]] = {}
    while not rows or leading_numbers(lines.ahead):
        year, *values = lines.leading("a year and its values") or [0]
        columns = columns or list(range(1, len(values) + 1))
        if not values or len(values) != len(columns) or len(values) + 1 != len(fields_of(lines.line)) or year in rows:
            raise lines.unexpected(f"a new year and {counted(len(columns), 'value') if columns else 'its values'}")
        rows[lines.whole(year, "the year", limits.FIRST_YEAR, limits.LAST_YEAR)] = values
    return PrnBlock(heading, np.array(list(rows)), tuple(columns), np.array(list(rows.values())))


def read_prn(document: Document) -> tuple[PrnBlock, ...]:
    lines: Lines[None] = Lines(document)
    blocks = [_block(lines)]
    while lines.ahead:
        blocks.append(_block(lines))
    return tuple(blocks)


def prn_bytes(years: Array, blocks: Mapping[str, Array], decimals: int = 0) -> bytes:
    """Each block is by year and column, under its heading if it has one."""
    lines = []
    for heading, values in blocks.items():
        lines += [heading] if heading else []
        rows = zip(years.tolist(), values.tolist(), strict=True)
        lines += (f"{year}\t" + "".join(f"{value:.{decimals}f}\t" for value in row) for year, row in rows)
    return legacy_bytes(lines)


def stock_prn_bytes(years: Array, fisheries: Sequence[int], values: Array) -> bytes:
    """One stock's deaths by year and fishery. The header numbers `fisheries` from 0."""
    header = "Year" + "".join(f"{f:11d}" for f in fisheries)
    rows = zip(years.tolist(), values[:, fisheries].tolist(), strict=True)
    return legacy_bytes([header, *(f"{year}" + "".join(f" {value:10.0f}" for value in row) for year, row in rows)])
