"""Decide what opening a file means."""

from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import read_recipe
from chinook_engine.running.staleness import changed_inputs, changes_in_words
from chinook_engine.tools.audit.front import AuditRecipe
from chinook_engine.tools.mdl.front import recipe_from_legacy
from chinook_engine.values.recipe import Recipe


@dataclass(frozen=True)
class Opened:
    recipe: Recipe
    is_own_file: bool = False
    """Whether saving the recipe may write back to the file."""
    remark: str = ""
    """The recipe's opening comment, or what to know before relying on it."""


def open_as_recipe(path: Path) -> Opened | None:
    """The recipe that a path holds or suggests, or None for a file that can only be viewed."""
    if path.is_dir():
        return Opened(AuditRecipe(folder=path))
    document = load(path)
    kind = recognise(document)
    if kind == "recipe":
        comment = takewhile(lambda line: line.startswith("#"), document.text.split("\n")[:20])
        return Opened(read_recipe(document), True, "\n".join(line.lstrip("# ")[:300] for line in comment))
    if kind == "out":
        changes = changes_in_words(changed_inputs(read_report(document)[0].inputs, path.parent))
        return Opened(read_recipe(document), remark=f"Since this report was written, {changes}." if changes else "")
    if kind == "legacy out":
        recipe, unknown = recipe_from_legacy(document)
        return Opened(recipe, remark="\n• ".join(["This Coshak4 breadcrumb leaves these unknown:", *unknown]))
    return None
