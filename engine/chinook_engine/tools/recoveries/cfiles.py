"""The result as C-files: one a tag code, in the ERA's fisheries, in whole fish."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.mdl import cfile_bytes
from chinook_engine.formats.stock_table import Recovered
from chinook_engine.tools.recoveries.recipe import YOUNGEST
from chinook_engine.tools.recoveries.result import FISHERIES
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import TagGroup

LAST_AGE = YOUNGEST + ROWS
"""A C-file has five rows at most. Older fish join the last."""
_CENTURY = range(1950, 2050)


def tag_groups(rows: list[Recovered]) -> list[tuple[str, TagGroup]]:
    """With each one's stock. A stock's files have five rows if any of its fish is older than 5."""
    found = []
    for stock, of_stock in groupby(rows, lambda row: row.stock):
        own = list(of_stock)
        last_age = LAST_AGE if max(row.age for row in own) >= LAST_AGE else LAST_AGE - 1
        for (brood, code, tagged, released), cells in groupby(own, lambda r: (r.brood, r.tag_code, *r[-2:])):
            counts = np.zeros((last_age - YOUNGEST + 1, len(FISHERIES)))
            for cell in cells:
                counts[min(cell.age, last_age) - YOUNGEST, FISHERIES.index(cell.fishery)] += cell.recoveries
            found.append((stock, TagGroup(code or str(brood), brood, YOUNGEST, counts, tagged or 0, released or 0)))
    return found


def cfiles(groups: Iterable[tuple[str, TagGroup]]) -> dict[str, bytes]:
    files = {}
    for stock, group in groups:
        if not re.fullmatch(r"[\w-]+", stock):
            raise InputError(
                f"The stock {stock!r} cannot be a C-file's extension. Give it a short code.", setting="cfiles"
            )
        if group.brood not in _CENTURY:
            raise InputError(f"A C-file's two digits cannot hold brood {group.brood}. Correct it.", setting="cfiles")
        files[f"cfiles/C{re.sub(r'[^A-Z0-9]', '_', group.code)}.{stock}"] = cfile_bytes(group, ERA_NAMES)
    return files
