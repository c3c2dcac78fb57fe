"""Any supported file as tables and a plot. The first table is what `chinook show` prints."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.hrj import hrj_name, read_hrj
from chinook_engine.formats.mdl import read_cfile, read_mdl
from chinook_engine.formats.numbers import parse_number
from chinook_engine.formats.recipe import relative_text, to_plain
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.sheets import RawCell, Sheet, Unusable, cell_text, read_sheets
from chinook_engine.formats.text import Document, load
from chinook_engine.model.errors import InputError
from chinook_engine.model.fisheries import ESCAPEMENT
from chinook_engine.model.views import Cell, Table, View, bars
from chinook_engine.workflows import hrj_tables
from chinook_engine.workflows.charts import ROW_NAMES, by_fishery
from chinook_engine.workflows.recipes import read_recipe


def _mdl(document: Document) -> list[View]:
    mdl = read_mdl(document, negative_ok=True)
    names = (*mdl.fisheries, ESCAPEMENT)
    rows = ((mdl.stock, name, *counts) for name, counts in zip(names, mdl.counts.T, strict=True))
    return [
        Table.of("Recoveries", ["Stock", "Fishery", *ROW_NAMES], rows),
        by_fishery("Recoveries", names, ROW_NAMES, mdl.counts),
    ]


def _cfile(document: Document) -> list[View]:
    cfile = read_cfile(document)
    group, names = cfile.group, (*cfile.fisheries, ESCAPEMENT)
    ages = [f"Age {group.first_age + row}" for row in range(len(group.counts))]
    rows = ((group.code, group.brood, name, *counts) for name, counts in zip(names, group.counts.T, strict=True))
    return [
        Table.of("Recoveries", ["Tag code", "Brood", "Fishery", *ages], rows),
        by_fishery("Recoveries", names, ages, group.counts),
    ]


def _hrj(document: Document) -> list[View]:
    hrj = read_hrj(document)
    stock = (hrj_name(document.path) or (document.path.stem,))[0]
    names = ERA_NAMES if hrj.fishery_count == len(ERA_NAMES) else [f"Fishery {f + 1}" for f in range(hrj.fishery_count)]
    catch = hrj.quantity("catch").sum(axis=(1, 2))
    fates = {
        "Escapement": hrj.escapement.sum(axis=1),
        "Landed": catch,
        "Incidental": hrj.quantity("total").sum(axis=(1, 2)) - catch,
    }
    return [
        Table("Mortality and cohort", hrj_tables.COLUMNS, tuple(hrj_tables.all_rows(stock, hrj, names))),
        bars("Fate of each brood", "Brood", "Tagged fish", hrj.broods.tolist(), fates, stacked=True),
    ]


def settings(value: Any, prefix: str = "") -> Iterator[tuple[str, Cell]]:
    """Nested settings as dotted names and values."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from settings(item, f"{prefix}.{name}" if prefix else name)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for number, item in enumerate(value, 1):
            yield from settings(item, f"{prefix}[{number}]")
    elif value != []:
        yield prefix, ", ".join(map(str, value)) if isinstance(value, list) else value


def _recipe(document: Document) -> list[View]:
    recipe = read_recipe(document)
    plain = to_plain(recipe, lambda path: relative_text(path, document.path.parent))
    return [Table.of("Recipe", ["Setting", "Value"], [("tool", recipe.tool), *settings(plain)])]


def _sheet_cell(document: Document, sheet: Sheet, row: int, column: int, cell: RawCell) -> Cell:
    if isinstance(cell, Unusable):
        raise document.error(f"The cell is {cell.reason}.", sheet.place(row, column))
    if not isinstance(cell, str) or (cell.startswith("0") and cell[1:2].isdigit()):
        return cell
    try:
        return parse_number(cell, sheet.mark)
    except InputError:
        return cell or None


def _tables(document: Document) -> list[View]:
    """Each sheet from its header, taken as the first row that fills over half of the table's width."""
    tables: list[View] = []
    for sheet in read_sheets(document):
        width = max(len(cells) for _, cells in sheet.rows)
        if width == 1 and not sheet.name:
            raise document.error("This is not a kind of file that Chinook Desktop knows, nor a table with columns.")
        start = next((i for i, (_, cells) in enumerate(sheet.rows) if sum(cell != "" for cell in cells) > width / 2), 0)
        header, *body = ((number, [*cells, *[""] * (width - len(cells))]) for number, cells in sheet.rows[start:])
        rows = (
            [_sheet_cell(document, sheet, number, i, cell) for i, cell in enumerate(cells)] for number, cells in body
        )
        tables.append(Table.of(sheet.name or "Table", map(cell_text, header[1]), rows))
    return tables


VIEWERS: dict[str, Callable[[Document], list[View]]] = {
    "mdl": _mdl,
    "cfile": _cfile,
    "hrj": _hrj,
    "recipe": _recipe,
    "out": _recipe,
    "table": _tables,
}


def file_views(path: Path) -> list[View]:
    document = load(path)
    return VIEWERS[recognise(document)](document)


def main_table(path: Path) -> Table:
    return next(view for view in file_views(path) if isinstance(view, Table))
