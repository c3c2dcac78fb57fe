"""FPA files: a fishery's policy scalars by stock, age and year."""

import re

import numpy as np

from chinook_engine.formats.numbers import line_integer, plain, split_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import counted, excerpt
from chinook_engine.values.policy import Fpa

HEADER_LINES = 4


def _years(document: Document, line: int, labels: list[int], first: int, last: int) -> Array:
    """The columns' years. Some real files start them in 1979, although their second line says 1980."""
    for start in (first, last - len(labels) + 1) if labels else ():
        years = np.arange(start, start + len(labels))
        is_in_range = start >= limits.FIRST_YEAR and years[-1] <= limits.LAST_YEAR
        if is_in_range and [label % 100 for label in labels] == list(years % 100):
            if len(years) != last - first + 1:
                document.warn(
                    f"The columns run from {years[0]} to {years[-1]}, but lines 2 and 3 say {first} to {last}. It was "
                    "read by its columns. A program that goes by those lines may use other years: make them agree.",
                    line,
                )
            return years
    raise document.error(f"The years here are not {first} to {last}, as lines 2 and 3 say. Make them agree.", line)


def read_fpa(document: Document) -> Fpa:
    lines = document.lines()
    head = re.fullmatch(r'[ "]*([0-9]{1,4}) *[,;\t][ \t]*([0-9]{1,4})(?: *[,;\t](.*))?', lines[0][1])
    if not head:
        raise document.error(
            f"Found {excerpt(lines[0][1])} where an FPA file has 'fishery, 1, title'. Is this one?", lines[0][0]
        )
    if not int(head[1]):
        raise document.error("The fishery is number 0, but fisheries count from 1. Correct it.", lines[0][0])
    if len(lines) < HEADER_LINES + ROWS:
        raise document.error("The file ends before its first block. It is cut short: use a whole copy.", lines[-1][0])
    first, last = (line_integer(document, *line, "a year") for line in lines[1:3])
    if not limits.FIRST_YEAR <= first <= last <= limits.LAST_YEAR:
        raise document.error(f"The years run from {first} to {last}. Correct them.", lines[2][0])
    stated, *labels = (
        line_integer(document, lines[3][0], word, "a block count or year")
        for word in re.findall(r'[^\s,;"]+', lines[3][1]) or [""]
    )
    years = _years(document, lines[3][0], labels, first, last)
    body = lines[HEADER_LINES:]
    if len(body) != ROWS * (stated + 1):
        problem = (
            f"The header promises {counted(stated, 'stock block')} after block 0, which is "
            f"{ROWS * (stated + 1)} rows, but there are {len(body)}."
        )
        raise document.error(f"{problem} Use a whole copy, or correct the count.", lines[-1][0])
    blocks: dict[int, Array] = {}
    for start in range(0, len(body), ROWS):
        rows = [split_numbers(document, *line) for line in body[start : start + ROWS]]
        position, rows[0] = rows[0][0], rows[0][1:]
        for (number, _), row in zip(body[start:], rows, strict=False):
            if len(row) != len(years):
                raise document.error(
                    f"Found {counted(len(row), 'value')} for {counted(len(years), 'year')}. Use a whole copy.", number
                )
        if position != int(position) or position < 0 or position in blocks or (not blocks and position):
            raise document.error(
                f"Found block {position:g}. Blocks start with 0, and each stock's comes once. Correct it.",
                body[start][0],
            )
        blocks[int(position)] = np.array(rows)
    return Fpa(int(head[1]), (head[3] or "").strip(' "\t'), years, blocks, int(head[2]))


def fpa_bytes(fpa: Fpa, decimals: int | None = None) -> bytes:
    labels = "".join(f"\t{year % 100:02d}" for year in fpa.years)
    title = " ".join(fpa.title.split())
    lines = [
        f"{fpa.fishery},    {fpa.flag},    {title}",
        str(fpa.years[0]),
        str(fpa.years[-1]),
        f"{len(fpa.blocks) - 1},{labels}",
    ]
    for position, block in sorted(fpa.blocks.items()):
        for lead, row in zip((position, *[""] * (ROWS - 1)), block.tolist(), strict=True):
            lines.append("\t".join([str(lead), *(plain(value, decimals) for value in row)]))
    return legacy_bytes(lines)
