"""Work out which column of a table means what."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from chinook_engine.values.arrays import ROWS
from chinook_engine.values.fields import specs

Spellings: TypeAlias = tuple[str, str]
"""A column's heading alone, and joined to the heading above it, as `heading_key` gives them."""

_PNV = re.compile(r"pnv(?:at)?(age)?([1-7])|(age)([1-7])pnv")
STOCK_HEADINGS = ("stock", "stockcode", "modelstock", "indicatorstock", "stockname", "stockacronym", "erastock")


def heading_key(text: str) -> str:
    """A heading without case, punctuation or a bracketed unit."""
    return re.sub(r"\((?!age ?[0-9]\)).*\)|[^a-z0-9]", "", text[:200].lower())


def _pnv_columns(headings: Sequence[Spellings]) -> dict[int, tuple[int, bool]]:
    """By column: the number in its heading, and whether the heading calls it an age."""
    found = {i: next(filter(None, map(_PNV.fullmatch, heading)), None) for i, heading in enumerate(headings)}
    return {i: (int(m[2] or m[4]), bool(m[1] or m[3])) for i, m in found.items() if m}


def pnv_ages(headings: Sequence[Spellings]) -> dict[int, int]:
    """The age of each PNV column, if they are headed by age: they say so, or run past the four rows."""
    columns = _pnv_columns(headings)
    by_age = any(is_age or number > ROWS for number, is_age in columns.values())
    return {i: number for i, (number, _) in columns.items()} if by_age else {}


def by_age_row(headings: Sequence[Spellings], ages: dict[int, int], first_age: int | None) -> list[Spellings]:
    """The headings, with ages turned into age rows. With no stock in view, ages 3-6 are a yearling's."""
    first_age = first_age or (3 if 6 in ages.values() and 2 not in ages.values() else 2)
    return [(f"pnv{ages[i] - first_age + 1}", "") if i in ages else heading for i, heading in enumerate(headings)]


def match_columns(headings: Sequence[Spellings], row_type: type) -> tuple[dict[str, int], list[str]]:
    """Give each field the column with its best-fitting name. Each column has one or more spellings."""
    columns: dict[str, int] = {}
    doubts = []
    names = {spec: [heading_key(n) for n in (spec.name, spec.label, *spec.names)] for spec in specs(row_type).values()}
    for rank in range(max(map(len, names.values()))):
        for spec, keys in names.items():
            if spec.name not in columns and rank < len(keys):
                fits = [i for i, heading in enumerate(headings) if keys[rank] in heading and i not in columns.values()]
                if fits:
                    columns[spec.name] = fits[0]
                if len(fits) > 1:
                    doubts.append(spec.name)
    return columns, doubts
