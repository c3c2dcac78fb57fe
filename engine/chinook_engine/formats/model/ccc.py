"""CCC files: deaths by year, stock, fishery and age; or cohorts by year and stock. Both name things by number."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.model.lines import fields_of, leading_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import excerpt
from chinook_engine.values.model import AGES, DEATHS

_KEYS = ("year", "stock", "fishery", "age")
_KINDS = (
    "shakers",
    "legal dropoffs",
    "sublegal dropoffs",
    "CNRlegal",
    "CNRlegal dropoffs",
    "CNRsublegal",
    "CNRsublegal dropoffs",
)
COLUMNS = ("preTerm catch", "Term catch", *(f"{phase} {kind}" for kind in _KINDS for phase in ("preterm", "term")))
STOCK_COLUMNS = ("aeq", "cohort", "termrun", "escape")


@dataclass(frozen=True, eq=False)
class FisheryCcc:
    years: Array
    stocks: Array
    fisheries: Array
    deaths: Array
    """[kind, preterminal or terminal, y, s, a, f], with the kinds of `DEATHS`."""


@dataclass(frozen=True, eq=False)
class StockCcc:
    """By [y, s, a]."""

    years: Array
    stocks: Array
    aeq: Array
    cohort: Array
    terminal_run: Array
    escapement: Array


def _body(document: Document, width: int) -> tuple[Array, list[int]]:
    """The numbers under the header, and their lines. Empty fields are passed over."""
    numbered = [pair for pair in enumerate(document.text.split("\n"), 1) if pair[1].strip(" \t,;")]
    if len(numbered) < 2:
        raise document.error("The file has no rows. It is cut short: use a whole copy.", 1)
    numbers, lines = zip(*numbered[1:], strict=True)
    try:
        values = np.loadtxt(io.StringIO("\n".join(lines)), delimiter=",", comments=None, ndmin=2)
    except ValueError:
        values = np.zeros((0, 0))
    if values.shape[1] != width:
        rows = [leading_numbers(fields_of(line)) for line in lines]
        for number, line, found in zip(numbers, lines, rows, strict=True):
            if len(found) != width:
                raise document.error(f"Found {excerpt(line)} where {width} numbers should be. Correct it.", number)
        values = np.array(rows)
    for row in np.flatnonzero(~(np.abs(values) <= limits.LARGEST_NUMBER).all(axis=1)):
        raise document.error("A value is not a usable number. Correct it.", numbers[row])
    return values, list(numbers)


def _gridded(document: Document, keys: Array, values: Array, lines: list[int]) -> tuple[list[Array], Array]:
    """Each key's values, and the rows on a grid of them. Every combination must come once."""
    for row in np.flatnonzero(((keys != keys.round()) | (keys < 1)).any(axis=1)):
        raise document.error("A year, stock, fishery or age is not a whole number above 0. Correct it.", lines[row])
    axes, places = zip(*(np.unique(key.astype(int), return_inverse=True) for key in keys.T), strict=True)
    shape = tuple(map(len, axes))
    if np.prod(shape, dtype=float) > len(keys):
        problem = f"{' × '.join(map(str, shape))} rows are needed, but the file has {len(keys):,}."
        raise document.error(f"{problem} It is cut short or lacks rows: use a whole copy.", lines[-1])
    cells = np.ravel_multi_index(places, shape)
    order = np.argsort(cells, kind="stable")
    for row in order[1:][np.diff(np.take(cells, order)) == 0]:
        raise document.error("This row's year, stock, fishery and age came before. Remove one.", lines[row])
    return list(axes), values[order].reshape(*shape, -1)


def _header(document: Document) -> tuple[int, list[str]]:
    for number, line in enumerate(document.text[:20_000].split("\n"), 1):
        if line.strip(" \t,;"):
            return number, list(filter(None, map(heading_key, line.replace(";", ",").replace("\t", ",").split(","))))
    raise document.error("The file is empty. Choose another file.")


def read_fishery_ccc(document: Document) -> FisheryCcc:
    line, header = _header(document)
    wanted = [heading_key(name) for name in (*_KEYS, *COLUMNS)]
    if missing := [name for name, key in zip((*_KEYS, *COLUMNS), wanted, strict=True) if key not in header]:
        raise document.error(f"The header has no column {missing[0]!r}. Is this a fishery CCC file?", line)
    values, lines = _body(document, len(header))
    values = values[:, list(map(header.index, wanted))]
    (years, stocks, fisheries, ages), grid = _gridded(document, values[:, :4], values[:, 4:], lines)
    if tuple(ages) != AGES:
        raise document.error("The ages are not 2 to 5. Use a whole copy.", lines[-1])
    deaths = grid.reshape(*grid.shape[:-1], len(DEATHS), 2).transpose(4, 5, 0, 1, 3, 2)
    return FisheryCcc(years, stocks, fisheries, deaths)


def read_stock_ccc(document: Document) -> StockCcc:
    line, header = _header(document)
    columns = [[i for i, heading in enumerate(header) if word in heading] for word in STOCK_COLUMNS]
    if any(len(found) != ROWS or found[0] < 2 for found in columns):
        raise document.error(
            "The header needs a year, a stock, and four columns each of AEQ, cohort, term run and escapement. "
            "Is this a stock CCC file?",
            line,
        )
    values, lines = _body(document, len(header))
    (years, stocks), grid = _gridded(document, values[:, :2], values, lines)
    aeq, cohort, run, escapement = (grid[..., found] for found in columns)
    return StockCcc(years, stocks, aeq, cohort, run, escapement)


def fishery_ccc_bytes(years: Array, deaths: Array, terminal: Array, fisheries: Sequence[int]) -> bytes:
    """`deaths[kind, y, s, a, f]` in the chosen `fisheries`, which count from 0. `terminal` is by [s, a, f]."""
    values = deaths[..., fisheries].transpose(1, 2, 4, 3, 0).reshape(-1, len(DEATHS)).round(2)
    is_terminal = np.tile(terminal[..., fisheries].swapaxes(1, 2).ravel(), len(years))
    cells = [f"{s + 1},{f + 1},{age}," for s in range(len(terminal)) for f in fisheries for age in AGES]
    tails = [",".join("0" * len(COLUMNS))] * len(values)
    forms = [",".join([pair] * len(DEATHS)) for pair in ("%.12g,0", "0,%.12g")]
    filled = np.flatnonzero(values.any(axis=1))
    for row, phase, kinds in zip(filled.tolist(), is_terminal[filled].tolist(), values[filled].tolist(), strict=True):
        tails[row] = forms[phase] % tuple(kinds)
    heads = (f"{year},{cell}" for year in years.tolist() for cell in cells)
    header = ",".join(f'"{name}"' for name in (*_KEYS, *COLUMNS))
    return legacy_bytes([header, *map(str.__add__, heads, tails)])


def stock_ccc_bytes(ccc: StockCcc) -> bytes:
    """The rows have an empty field after the tenth and at the end, as the CTC's readers expect."""
    names = ("AEQ", "Cohort", "TermRun", "Escape")
    lines = [",".join(["year", "stock", *(f"{name} {age}" for name in names for age in AGES)])]
    form = ",".join(["%d"] * 2 + ["%.6f"] * ROWS + ["%.2f"] * ROWS + [""] + ["%.2f"] * 2 * ROWS + [""])
    values = np.concatenate([ccc.aeq, ccc.cohort, ccc.terminal_run, ccc.escapement], axis=-1)
    for y, s in np.ndindex(values.shape[:2]):
        lines.append(form % (ccc.years[y], ccc.stocks[s], *values[y, s].tolist()))
    return legacy_bytes(lines)
