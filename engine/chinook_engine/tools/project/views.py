"""A project's states as tables."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence

from chinook_engine.formats.text import files_in, is_folder, locate
from chinook_engine.running.registry import title_of
from chinook_engine.tools.mdl.front import MdlRecipe
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.states import State, Status
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.views import Cell, Table
from chinook_engine.values.years import format_years

WORDS: dict[Status, str] = {
    "error": "with an error",
    "missing": "not built",
    "out of date": "out of date",
    "warning": "with a warning",
    "current": "current",
}
_SOURCES = {"cfiles": "C-files", "hrj": "HRJ file", "table": "Table", "mdl": "MDL file"}


def _last_change(state: State) -> str:
    try:
        return f"{datetime.datetime.fromtimestamp(locate(state.file).stat().st_mtime):%Y-%m-%d %H:%M}"
    except OSError:
        return ""


def stock_table(found: Iterable[State]) -> Table:
    """Broods and tags are those of the last build, unless the recipe lists its broods."""
    rows: list[tuple[Cell, ...]] = []
    for state in found:
        if state.link and isinstance(recipe := state.link.recipe, MdlRecipe):
            facts = {each.about: each.text for each in state.record.summary} if state.record else {}
            source = _SOURCES[recipe.source.kind] + ", out of base" * bool(recipe.out_of_base.broods)
            broods = format_years(recipe.source.broods or ()) or facts.get("Broods")
            tags = (
                float(text) if (text := facts.get(name, "")).isdecimal() else None
                for name in ("Tag codes", "Recoveries")
            )
            rows.append((state.link.name, state.status, source, broods, *tags, _last_change(state), state.why))
        elif state.is_stock:
            rows.append((state.file.stem, state.status, "", None, None, None, _last_change(state), state.why))
    return Table.of(
        "Stocks", ["Stock", "State", "Source", "Broods", "Tag codes", "Recoveries", "Last change", "Why"], rows
    )


def recipe_table(project: OpenProject, found: Iterable[State]) -> Table:
    rows = (
        (
            project.spelled(s.file),
            s.status,
            s.link and title_of(s.link.recipe),
            s.link and project.spelled(s.link.folder),
            _last_change(s),
            s.why,
        )
        for s in found
    )
    return Table.of("Recipes", ["Recipe", "State", "Tool", "Results in", "Last change", "Why"], rows)


def tally(found: Sequence[State]) -> str:
    counts = Counter(state.status for state in found)
    parts = [f"{counts[status]} {text}" for status, text in WORDS.items() if counts[status]]
    return f"{counted(len(found), 'recipe')}: {', '.join(parts)}." if found else "The project has no recipes yet."


def outside_warning(project: OpenProject) -> str:
    names = listing(path.name for path in project.outside)
    return names and f"Outside the project's folder, and so left behind if it is moved or sent: {names}."


def hrj_warning(project: OpenProject) -> str:
    """An empty folder is as it should be if a recipe is to fill it."""
    folder = project.project.shared.hrj
    if not folder or project.chain.makers(folder) or (is_folder(folder) and files_in(folder, "HRJ")):
        return ""
    return f"The shared folder {folder.name} has no HRJ files. Choose the one that has them."
