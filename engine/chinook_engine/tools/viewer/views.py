"""Any supported file as tables and a plot. The first table is what `chinook show` prints."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, MODEL_NAMES, names_for
from chinook_engine.data.stock_names import first_age_of
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.cat import read_cat
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.hrj import hrj_name, read_hrj
from chinook_engine.formats.mdl import read_cfile, read_mdl
from chinook_engine.formats.numbers import parse_number
from chinook_engine.formats.recipe import flattened, relative_text, to_plain
from chinook_engine.formats.recognise import kind_by_extension, recognise
from chinook_engine.formats.runs import read_fcs
from chinook_engine.formats.sheets import RawCell, Sheet, Unusable, cell_text, read_sheets
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.stf import AGES, read_stf
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document, files_under, is_folder, load, locate
from chinook_engine.loading import hrj_tables
from chinook_engine.running.recipes import is_project, read_project, read_recipe
from chinook_engine.tools.mdl.front import recipe_from_legacy
from chinook_engine.tools.policy.front import OTHERS, Scalars, spfi_chart
from chinook_engine.tools.viewer.model_files import MODEL_VIEWERS
from chinook_engine.values.charts import ROW_NAMES, age_names, by_fishery, pnv_labels
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.messages import Message, warnings_first
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.views import Cell, Chart, HeatMap, Series, Table, View, bars, tables_in


def _mdl(document: Document) -> list[View]:
    mdl = read_mdl(document, negative_ok=True)
    names = (*mdl.fisheries, ESCAPEMENT)
    rows = ((mdl.stock, name, *counts) for name, counts in zip(names, mdl.counts.T, strict=True))
    ages = age_names(first_age_of(mdl.stock))
    return [
        Table.of("Recoveries", ["Stock", "Fishery", *ROW_NAMES], rows).labelled(
            dict(zip(ROW_NAMES, ages, strict=True))
        ),
        by_fishery("Recoveries", names, ages, mdl.counts),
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
    names = names_for(hrj.fishery_count, ERA_NAMES)
    catch = hrj.quantity("catch").sum(axis=(1, 2))
    fates = {
        "Escapement": hrj.escapement.sum(axis=1),
        "Landed": catch,
        "Incidental": hrj.quantity("total").sum(axis=(1, 2)) - catch,
    }
    return [
        Table("Mortality and cohort", hrj_tables.COLUMNS, tuple(hrj_tables.all_rows(stock, hrj, names))).labelled(
            hrj_tables.HEADINGS
        ),
        bars("Fate of each brood", "Brood", "Tagged fish", hrj.broods.tolist(), fates, stacked=True),
    ]


def _stk(document: Document) -> list[View]:
    stk = read_stk(document)
    names = names_for(stk.rates.shape[-1], MODEL_NAMES)
    rows = (
        (stock, name, *values)
        for s, stock in enumerate(stk.stocks)
        for name, values in zip(
            ("Initial cohort", "Maturation", "AEQ", *names),
            (stk.initial_cohort[s], stk.maturation[s], stk.aeq[s], *stk.rates[s].T),
            strict=True,
        )
    )
    ages = age_names(*map(first_age_of, stk.stocks))
    maps = (
        HeatMap(f"Rates, {name.lower()}", stk.stocks, names, stk.rates[:, row], "Catch / vulnerable fish")
        for row, name in enumerate(ages)
    )
    maturation = bars(
        "Maturation", "", "Maturation rate", stk.stocks, dict(zip(ages[:-1], stk.maturation.T, strict=False))
    )
    table = Table.of("Stocks", ["Stock", "Quantity", *ROW_NAMES], rows)
    return [table.labelled(dict(zip(ROW_NAMES, ages, strict=True))), maturation, *maps]


def _bse(document: Document) -> list[View]:
    bse = read_bse(document)
    columns = [
        "Stock",
        "Name",
        "Ricker a",
        "Optimum spawners",
        "Inter-dam survival",
        "Hatchery",
        "Truncate at maximum",
        "Age 2 to 1 factor",
    ]
    rows = (
        (s.code, s.name, s.ricker_a, s.optimum_spawners, s.dam_survival, s.hatchery, s.truncate, s.age_2_to_1)
        for s in bse.stocks
    )
    codes = [stock.code for stock in bse.stocks]
    return [
        Table.of("Stocks", columns, rows),
        Table.of(
            "Fisheries",
            ["Fishery", "PNV 1", "PNV 2", "PNV 3", "PNV 4", "Ocean net"],
            zip(bse.fisheries, *bse.pnv, bse.ocean_net, strict=True),
        ).labelled(pnv_labels(None)),
        bars("Productivity", "", "Ricker a", codes, {"Ricker a": np.array([stock.ricker_a for stock in bse.stocks])}),
        HeatMap("Terminal flags", codes, bse.fisheries, bse.terminal.astype(float), "1 is terminal"),
    ]


def _fpa(document: Document) -> list[View]:
    scalars = Scalars(read_fpa(document))
    return [*scalars.views(), *scalars.stock_views(OTHERS)]


def _spfi(document: Document) -> list[View]:
    spfi = read_spfi(document)
    footer = [*spfi.details, *((name, f"ages {listing(ages)}") for name, ages in spfi.stocks)]
    return [
        Table.of("SPFI", ["Year", "SPFI", *spfi.strata], zip(spfi.years, spfi.index, *spfi.by_stratum.T, strict=True)),
        Table.of("Footer", ["Item", "Value"], footer),
        spfi_chart(spfi),
    ]


def _stf(document: Document) -> list[View]:
    chosen, ages = read_stf(document), [f"Age {age}" for age in AGES]
    flags = np.array([[int(age in each) for age in AGES] for each in chosen.values()])
    table = Table.of("Stock-ages", ["Stock", *ages], zip(chosen, *flags.T, strict=True))
    return [table, HeatMap("Stock-ages", list(chosen), ages, flags.astype(float), "1 is in the index")]


def _cat(document: Document) -> list[View]:
    rows = read_cat(document)
    names = {row.code: row.name for row in rows}
    series = [
        Series(name, *np.array(sorted((r.year, r.catch) for r in rows if r.code == code)).T)
        for code, name in names.items()
    ]
    return [
        Table.of("Catch", ["Year", "Stratum", "Name", "Catch", "Add-on"], rows),
        Chart("Catch", "Year", "Landed catch (fish)", series),
    ]


def _fcs(document: Document) -> list[View]:
    runs = read_fcs(document)
    rows = (
        (stock, year, *cell)
        for stock, years in runs.items()
        for year, by_age in years.items()
        for cell in by_age.items() or [(None, None)]
    )
    series = [
        Series(stock, list(years), [sum(by_age.values()) if by_age else np.nan for by_age in years.values()])
        for stock, years in runs.items()
    ]
    return [
        Table.of("Runs", ["Stock", "Year", "Age", "Terminal run"], rows),
        Chart("Aged runs", "Year", "Terminal run (fish)", series),
    ]


def _legacy_out(document: Document) -> list[View]:
    recipe, unknown = recipe_from_legacy(document)
    return [*_recipe(document, recipe), Table.of("Left unknown", ["Unknown"], zip(unknown))]


def _recipe(document: Document, recipe: Recipe | None = None) -> list[View]:
    recipe = recipe or (read_project if is_project(document) else read_recipe)(document)
    plain = to_plain(recipe, lambda path: relative_text(path, document.path.parent))
    return [Table.of("Recipe", ["Setting", "Value"], [("tool", recipe.tool), *flattened(plain)])]


def sheet_cell(document: Document, sheet: Sheet, row: int, column: int, cell: RawCell) -> Cell:
    if isinstance(cell, Unusable):
        if not cell.is_date:
            raise document.error(f"The cell is {cell.reason}.", sheet.place(row, column))
        return cell.shown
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
        if start:
            document.note(
                f"This is taken as the header. Not shown: {counted(start, 'row')} above it.",
                sheet.place(sheet.rows[start][0]),
            )
        header, *body = ((number, [*cells, *[""] * (width - len(cells))]) for number, cells in sheet.rows[start:])
        rows = (
            [sheet_cell(document, sheet, number, i, cell) for i, cell in enumerate(cells)] for number, cells in body
        )
        headings = (cell.shown if isinstance(cell, Unusable) else cell_text(cell) for cell in header[1])
        tables.append(Table.of(sheet.name or "Table", headings, rows))
    return tables


VIEWERS: dict[str, Callable[[Document], list[View]]] = {
    "mdl": _mdl,
    "cfile": _cfile,
    "hrj": _hrj,
    "stk": _stk,
    "bse": _bse,
    "fpa": _fpa,
    "spfi": _spfi,
    "stf": _stf,
    "cat": _cat,
    "fcs": _fcs,
    "recipe": _recipe,
    "out": _recipe,
    "legacy out": _legacy_out,
    "table": _tables,
    **MODEL_VIEWERS,
}


def _folder(folder: Path) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for path in files_under(folder):
        name = path.relative_to(folder).as_posix()
        try:
            document = load(path)
        except InputError as error:
            if error.path != path:
                raise
            rows.append((name, error.problem, None))
            continue
        try:
            kind = recognise(document)
        except InputError:
            kind = kind_by_extension(path)
        rows.append((name, "table or other" if kind == "table" else kind.upper(), len(document.data)))
    return Table.of("Files", ["File", "Kind", "Bytes"], rows)


def file_views(path: Path) -> tuple[list[View], list[Message]]:
    """A folder or zip archive shows as a list of its files."""
    if is_folder(path):
        return [_folder(locate(path))], []
    document = load(path)
    return VIEWERS[recognise(document)](document), warnings_first(document.messages)


def main_table(path: Path) -> tuple[Table, list[Message]]:
    views, messages = file_views(path)
    return tables_in(views)[0], messages
