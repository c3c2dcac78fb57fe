"""The Chinook Model's files as tables and a plot. An input's table is one that a model recipe can take."""

from collections.abc import Callable
from functools import partial

import numpy as np

from chinook_engine.formats.model.ccc import COLUMNS, read_fishery_ccc, read_stock_ccc
from chinook_engine.formats.model.fcs import read_model_fcs
from chinook_engine.formats.model.fp import read_fp
from chinook_engine.formats.model.kinds import ROW_READERS
from chinook_engine.formats.model.mat import read_msc
from chinook_engine.formats.model.opt import read_opt
from chinook_engine.formats.model.prn import read_prn
from chinook_engine.formats.text import Document
from chinook_engine.tools.model.front import tidy
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import BY_AGE, RunKind
from chinook_engine.values.views import HeatMap, Table, View

_SHOWN = {
    "mat": ("Maturation", "Mean maturation, ages 2-4", ("maturation",)),
    "evo": ("EVs", "EV", ("ev",)),
    "idl": ("Dam survival", "Survival", ("survival",)),
    "enh": ("Enhancement", "Change in smolts", ("smolts",)),
    "cnr": ("Non-retention", "1 has non-retention", ("method",)),
    "pnv": ("PNV", "Mean PNV, ages 2-5", BY_AGE),
    "cei": ("Ceilings", "Catch", ("catch",)),
    "model fcs": ("Runs", "Fish", (*BY_AGE, "total")),
}
"""Each kind's title, and what its heat map shows."""


def _rows(kind: str, document: Document) -> list[View]:
    rows, (title, unit, fields) = ROW_READERS[kind](document).rows, _SHOWN[kind]
    table, cells = Table.of_records(title, type(rows[0]), rows), dict[tuple[object, object], list[float]]()
    for row, (owner, year, *_) in zip(rows, table.rows, strict=True):
        values = [value for name in fields if (value := getattr(row, name)) is not None]
        cells.setdefault((owner, year), []).extend(v != "none" if isinstance(v, str) else v for v in values)
    owners, years = list(dict.fromkeys(row[0] for row in table.rows)), sorted(set(table.column(table.columns[1])))
    pool = np.mean if unit.startswith("Mean") else np.sum
    grid = np.array([[pool(cells.get((owner, year)) or [np.nan]) for year in years] for owner in owners], dtype=float)
    names = [f"{table.columns[0]} {owner}" if str(owner).isdigit() else str(owner) for owner in owners]
    kinds = (
        [Table.of_records("What the runs count", RunKind, read_model_fcs(document).kinds.rows)] if "fcs" in kind else []
    )
    return [
        table,
        HeatMap(f"{title} by year", names, list(map(str, years)), grid, unit, bool((grid < 0).any())),
        *kinds,
    ]


def _opt(document: Document) -> list[View]:
    opt = read_opt(document)
    settings = [(name.replace("_", " "), value) for name, value in vars(opt).items() if isinstance(value, str | int)]
    rows = [(name, value, None) for name, value in settings if not name.endswith(" line")]
    files = [(f"{each.kind} file", each.name, each.count) for each in opt.files]
    return [Table.of("Settings", ["Setting", "Value", "Count"], [*rows, *files])]


def _msc(document: Document) -> list[View]:
    msc = read_msc(document)
    return [Table.of("Stocks", ["Stock", "MAT file"], ((code, msc.mat) for code in msc.stocks))]


def _fp(document: Document) -> list[View]:
    """The file does not say how many stocks make a year, so its rows are only numbered."""
    fp = read_fp(document)
    widest, rows = max(fp.widths.values()), np.split(fp.values, np.cumsum(list(fp.widths.values()))[:-1])
    padded = ((number, *row, *[None] * (widest - len(row))) for number, row in enumerate(rows, 1))
    return [Table.of("FP", ["Row", *(f"Fishery {f + 1}" for f in range(widest))], padded)]


def _prn(document: Document) -> list[View]:
    blocks = read_prn(document)
    rows = ((b.heading, b.years[y], b.columns[c], value) for b in blocks for (y, c), value in np.ndenumerate(b.values))
    maps = (
        HeatMap(b.heading or "By year", list(map(str, b.columns)), list(map(str, b.years)), b.values.T, "Value")
        for b in blocks[:6]
    )
    return [Table.of("Values", ["Block", "Year", "Fishery or stock", "Value"], rows), *maps]


def _ccc(document: Document) -> list[View]:
    ccc = read_fishery_ccc(document)
    axes = {"year": ccc.years.tolist(), "stock": ccc.stocks.tolist(), "fishery": ccc.fisheries.tolist(), "age": AGES}
    values = dict(zip(COLUMNS, ccc.deaths.reshape(-1, *ccc.deaths.shape[2:]).swapaxes(-1, -2), strict=True))
    names, landed = [f"Fishery {f}" for f in ccc.fisheries], ccc.deaths[0].sum(axis=(0, 2, 3)).T
    return [tidy("Deaths", axes, values), HeatMap("Landed catch", names, list(map(str, ccc.years)), landed, "Fish")]


def _stock_ccc(document: Document) -> list[View]:
    ccc = read_stock_ccc(document)
    axes = {"year": ccc.years.tolist(), "stock": ccc.stocks.tolist(), "age": AGES}
    values = {name: getattr(ccc, name) for name in ("aeq", "cohort", "terminal_run", "escapement")}
    names, adults = [f"Stock {s}" for s in ccc.stocks], ccc.escapement[..., 1:].sum(axis=-1).T
    return [tidy("Cohorts", axes, values), HeatMap("Escapement", names, list(map(str, ccc.years)), adults, "Ages 3-5")]


MODEL_VIEWERS: dict[str, Callable[[Document], list[View]]] = {
    **{kind: partial(_rows, kind) for kind in ROW_READERS},
    "opt": _opt,
    "msc": _msc,
    "fp": _fp,
    "prn": _prn,
    "ccc": _ccc,
    "stock ccc": _stock_ccc,
}
