"""FP files of 1995: for each year from the model's first, a row a stock and a column a fishery. Nothing says so."""

from dataclasses import dataclass

import numpy as np

from chinook_engine.formats.model.lines import Lines, fields_of
from chinook_engine.formats.text import Document
from chinook_engine.values.arrays import Array


@dataclass(frozen=True, eq=False)
class Fp:
    values: Array
    """In the file's order."""
    widths: dict[int, int]
    """How many values each line has, by its number."""


def read_fp(document: Document) -> Fp:
    lines: Lines[None] = Lines(document)
    values: list[float] = []
    widths = {}
    for _ in document.lines():
        row = lines.leading("")
        if not row or len(row) != len(fields_of(lines.line)) or min(row) < 0:
            raise lines.unexpected("a row of scalars, none below 0,")
        values += row
        widths[lines.number] = len(row)
    return Fp(np.array(values), widths)
