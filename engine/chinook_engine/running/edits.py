"""How one recipe differs from another, in words."""

import re
from functools import partial
from pathlib import Path
from typing import cast

from chinook_engine.formats.recipe import relative_text, to_plain
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import Spec, leaves, value_at, with_value
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Cell, show_cell
from chinook_engine.values.years import format_years


def _words(value: object, spec: Spec) -> str:
    if isinstance(value, tuple):
        return (format_years(value) if spec.is_year else listing(_words(item, spec) for item in value)) or "none"
    if isinstance(value, Path | TableSource):
        return file_name(value)
    if spec.is_record and value is not None:
        cells = ((own, cell) for _, own, cell in leaves(value) if cell is not None)
        return " ".join(f"{own.label.lower()} {_words(cell, own)}" for own, cell in cells)
    return "blank" if value in (None, "") else show_cell(cast(Cell, value))


def edits_between(old: Recipe, new: Recipe, folder: Path) -> list[str]:
    """Paths are compared as a recipe in `folder` would spell them."""
    if old == new:
        return []
    if old.tool != new.tool:
        return ["it is for another tool"]
    found, spell = [], partial(relative_text, folder=folder)
    for (name, spec, before), (_, _, after) in zip(leaves(old), leaves(new), strict=True):
        if to_plain(before, spell) == to_plain(after, spell):
            continue
        what = re.sub(r"[._]", " ", name)
        if spec.is_record and spec.many:
            added, removed = (
                tuple(row for row in rows if row not in others) for rows, others in ((after, before), (before, after))
            )
            rows = (f"{word} [{_words(each, spec)}]" for word, each in (("now", added), ("no longer", removed)) if each)
            found.append(f"{what}: {', '.join(rows) or 'in another order'}")
        elif _words(before, spec) == _words(after, spec):
            found.append(f"{what} changed")
        else:
            found.append(f"{what} is {_words(after, spec)}, was {_words(before, spec)}")
    return found


def merged(base: R, mine: R, theirs: R) -> R:
    """Two edits of one recipe together. Where both changed a setting, mine stands."""
    for (name, _, was), (_, _, now) in zip(leaves(base), leaves(theirs), strict=True):
        if value_at(mine, name) == was:
            mine = with_value(mine, name, now)
    return mine
