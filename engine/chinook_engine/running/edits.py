"""How one recipe differs from another, in words."""

import dataclasses
import re
from functools import partial
from pathlib import Path
from typing import Any, cast

from chinook_engine.formats.recipe import relative_text, to_plain
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import Spec, leaves, value_at, with_value
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Cell, show_cell
from chinook_engine.values.years import format_years

_KINDS_OF_FILE = re.compile(r"\b(bse|cds|fcs|fpa|hrj|mdl|spfi|stk|wg4)\b")


def _words(value: object, spec: Spec) -> str:
    if isinstance(value, tuple) and spec.is_year:
        return format_years(value)
    if isinstance(value, tuple):
        return listing(f"({_words(item, spec)})" if _is_row(item) else _words(item, spec) for item in value)
    if isinstance(value, Path | TableSource):
        return file_name(value)
    if spec.is_record and value is not None:
        cells = ((own, cell) for _, own, cell in leaves(value) if cell is not None and cell != own.default)
        return ", ".join(f"{_lower(own.label)} {_words(cell, own)}" for own, cell in cells)
    return _lower(str(value)) if spec.choices and value else show_cell(cast(Cell, value))


def _is_file(value: object) -> bool:
    return isinstance(value, Path | TableSource)


def _is_row(value: object) -> bool:
    return dataclasses.is_dataclass(value) and not isinstance(value, TableSource)


def _lower(label: str) -> str:
    return _KINDS_OF_FILE.sub(
        lambda kind: kind[0].upper(), label if label[:2].isupper() else label[:1].lower() + label[1:]
    )


def _setting(name: str, spec: Spec) -> str:
    """Nearly every recipe has a source, so its settings go by their own names."""
    *groups, own = name.split(".")
    groups = [] if groups == ["source"] and own != "kind" else groups
    words = [_lower(group.replace("_", " ")) for group in groups]
    return " ".join(words if words and own == "apply" else [*words, _lower(spec.label)])


def _edit(spec: Spec, before: Any, after: Any) -> str:
    if spec.is_record and spec.many:
        added, removed = (
            tuple(row for row in after if row not in before),
            tuple(row for row in before if row not in after),
        )
        rows = (f"{word} {_words(each, spec)}" for word, each in (("added", added), ("removed", removed)) if each)
        return " and ".join(rows) or "put in another order"
    old, new = _words(before, spec), _words(after, spec)
    if spec.kind is bool and not spec.optional:
        return "turned on" if after else "turned off"
    if old == new:
        folders = [getattr(each, "path", each).parent.name for each in (before, after) if _is_file(each)]
        return f"changed from {old} in {folders[0]} to the one in {folders[1]}" if len(set(folders)) == 2 else "changed"
    return f"changed from {old} to {new}" if old and new else f"set to {new}" if new else f"cleared, was {old}"


def edits_between(old: Recipe, new: Recipe, folder: Path) -> list[str]:
    """Paths are compared as a recipe in `folder` would spell them."""
    if old == new:
        return []
    if old.tool != new.tool:
        return ["it is for another tool"]
    found, spell = [], partial(relative_text, folder=folder)
    for (name, spec, before), (_, _, after) in zip(leaves(old), leaves(new), strict=True):
        if to_plain(before, spell) != to_plain(after, spell):
            found.append(f"{_setting(name, spec)} {_edit(spec, before, after)}")
    return found


def merged(base: R, mine: R, theirs: R) -> R:
    """Two edits of one recipe together. Where both changed a setting, mine stands."""
    for (name, _, was), (_, _, now) in zip(leaves(base), leaves(theirs), strict=True):
        if value_at(mine, name) == was:
            mine = with_value(mine, name, now)
    return mine
