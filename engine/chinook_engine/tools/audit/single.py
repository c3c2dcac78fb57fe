"""Checks that need only one file."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from chinook_engine.data.fisheries import MODEL_FISHERIES, MODEL_NAMES, names_for
from chinook_engine.data.stocks import COLUMBIA_FISHERIES, COLUMBIA_STOCKS, standard_code
from chinook_engine.formats.cds import code_key
from chinook_engine.formats.mdl import CFile
from chinook_engine.methods.cohort import adult_equivalents, split_mortality, terminal_cells
from chinook_engine.methods.discrepancy import TOLERANCE
from chinook_engine.methods.ricker import SEARCHES
from chinook_engine.tools.audit.inventory import Breadcrumb, Item, holding
from chinook_engine.tools.audit.words import RESTORE, broods_in_words, joined
from chinook_engine.tools.policy.front import base_period
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.findings import Finding, Level
from chinook_engine.values.fisheries import ESCAPEMENT, PNV_FIELDS, name_key
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.views import Table, View, bars
from chinook_engine.values.years import format_years

T = TypeVar("T")


def _finding(item: Item[object], level: Level, kind: str, title: str, detail: str = "", **more: Any) -> Finding:
    return Finding(level, kind, f"{item.name}: {title}", detail, item.name, **more)


def _cells(names: Sequence[str], wrong: Array, unit: str, **values: Array) -> list[View]:
    """A table and plot of the wrong cells among names and age rows."""
    cells = np.argwhere(wrong).tolist()
    heights = {name.capitalize(): array[wrong] for name, array in values.items()}
    table = Table.of(
        "Cells",
        ["Where", "Age row", *heights],
        ((names[i], row + 1, *v) for (i, row), *v in zip(cells, *heights.values(), strict=True)),
    )
    return [bars("Cells", "", unit, [f"{names[i]}, {row + 1}" for i, row in cells], heights), table]


def _columbia_hint(item: Item[object], stock: str, fisheries: Sequence[str], catch: Array) -> Iterator[Finding]:
    river = [f for f, name in enumerate(fisheries) if name_key(name) in COLUMBIA_FISHERIES]
    if standard_code(stock) in COLUMBIA_STOCKS and river and not catch[:, river].any():
        detail = (
            "From November 2014 to May 2015, Coshak4 moved that catch to escapement even when it was not "
            "selected. It may also have been moved on purpose."
        )
        yield _finding(
            item,
            "hint",
            "coshak4-bug",
            f"{stock} is a Columbia stock with no Columbia River catch",
            detail,
            stocks=[stock],
        )


def _mdl(item: Item[Mdl]) -> Iterator[Finding]:
    mdl = item.content
    if (negative := mdl.counts.T < 0).any():
        what = "escapement" if negative[-1].any() else "catch"
        detail, advice = "", RESTORE
        if what == "escapement":
            detail = "Coshak4 wrote negative escapement when an out-of-base rate passed 1."
            advice = "Rebuild the file in the MDL Builder, with a remedy for rates past 1."
        views = _cells((*mdl.fisheries, ESCAPEMENT), negative, "Fish", count=mdl.counts.T)
        yield _finding(
            item,
            "problem",
            "negative",
            f"negative {what}",
            detail,
            stocks=[mdl.stock],
            cells=int(negative.sum()),
            advice=advice,
            views=views,
        )
    yield from _columbia_hint(item, mdl.stock, mdl.fisheries, mdl.counts)


def _share_landed(rates: Array) -> Array:
    """By stock and age row: the larger of the shares landed from the ocean cohort and from the terminal run."""
    pnv = np.array([[getattr(fishery, name) for fishery in MODEL_FISHERIES.values()] for name in PNV_FIELDS])
    if rates.shape[-1] != len(MODEL_NAMES):
        # The fisheries are unknown, so assume the highest PNV, and the kindest split between ocean and river.
        return np.maximum(rates.max(axis=-1), rates.sum(axis=-1) / 2) * (1 - pnv.max(axis=-1))
    terminal = terminal_cells(np.array([fishery.kind for fishery in MODEL_FISHERIES.values()]))
    return np.maximum(*split_mortality(rates * (1 - pnv), terminal))


def _stk(item: Item[Stk]) -> Iterator[Finding]:
    stk = item.content
    expected, landed = adult_equivalents(stk.maturation), _share_landed(stk.rates)
    lowest = np.minimum(stk.rates.min(axis=-1), stk.initial_cohort)
    checks: list[tuple[str, str, Array, dict[str, Array]]] = [
        (
            "aeq",
            "AEQ does not follow from maturation",
            np.abs(stk.aeq - expected) > TOLERANCE,
            {"file": stk.aeq, "expected": expected},
        ),
        (
            "maturation",
            "maturation is outside 0 to 1",
            np.abs(stk.maturation - 0.5) > 0.5 + TOLERANCE,
            {"maturation": stk.maturation},
        ),
        ("overfished", "the rates remove more fish than there are", landed > 1 + TOLERANCE, {"share": landed}),
        ("negative", "a rate or cohort is negative", lowest < 0, {"lowest": lowest}),
    ]
    for kind, title, wrong, values in checks:
        if stocks := [stk.stocks[s] for s in np.flatnonzero(wrong.any(axis=1))]:
            views = _cells(stk.stocks, wrong, "Proportion", **values)
            yield _finding(
                item,
                "problem",
                kind,
                f"{title} in {listing(stocks)}",
                stocks=stocks,
                cells=int(wrong.sum()),
                advice=RESTORE,
                views=views,
            )
    if (above := (stk.rates.max(axis=-1) > 1) & (landed <= 1 + TOLERANCE)).any():
        stocks = [stk.stocks[s] for s in np.flatnonzero(above.any(axis=1))]
        detail = "More fish were caught than the PNV says were vulnerable, though not more than the cohort."
        views = _cells(stk.stocks, above, "Catch / vulnerable fish", rate=stk.rates.max(axis=-1))
        yield _finding(
            item, "hint", "rate-above-1", f"a rate is above 1 in {listing(stocks)}", detail, stocks=stocks, views=views
        )
    for s, stock in enumerate(stk.stocks):
        yield from _columbia_hint(item, stock, names_for(stk.rates.shape[-1], MODEL_NAMES), stk.rates[s])
    data = (stk.rates[s].tobytes() + stk.maturation[s].tobytes() for s in range(len(stk.stocks)))
    for stocks in sharing_a_key(zip(data, stk.stocks, strict=True)):
        yield _finding(
            item,
            "note",
            "identical",
            f"{joined(stocks)} have identical rates",
            "Some stocks share tag data on purpose.",
            stocks=stocks,
        )


def _hrj(item: Item[Hrj]) -> Iterator[Finding]:
    """A row's cohort is its deaths, its escapement, and the next row's cohort before natural mortality."""
    hrj = item.content
    cohort = hrj.ocean_cohort
    expected = hrj.quantity("total").sum(axis=-1) + hrj.escapement + hrj.survivors
    checkable = hrj.complete[:, None] | (np.arange(ROWS) < hrj.rows_seen[:, None] - 1)
    # Each fishery is rounded to whole fish; real files are out by up to 5 with 79 fisheries.
    wrong = checkable & (np.abs(cohort - expected) > 2 + np.sqrt(hrj.fishery_count))
    if wrong.any():
        title = f"the cohorts of {broods_in_words(hrj.broods[wrong.any(axis=1)])} do not add up"
        views = _cells(list(map(str, hrj.broods)), wrong, "Cohort (fish)", file=cohort, expected=expected)
        yield _finding(
            item,
            "problem",
            "cohort",
            title,
            "Deaths, escapement and older fish do not equal the cohort, by more than rounding.",
            advice=RESTORE,
            cells=int(wrong.sum()),
            views=views,
        )


def _bse(item: Item[Bse]) -> Iterator[Finding]:
    bounds = {bound for search in SEARCHES.values() for bound in search[:2]}
    if stuck := {stock.code: stock.ricker_a for stock in item.content.stocks if stock.ricker_a in bounds}:
        views = [
            bars("Ricker a", "", "Ricker a", list(stuck), {"Ricker a": np.array(list(stuck.values()))}),
            Table.of("Cells", ["Stock", "Ricker a"], stuck.items()),
        ]
        detail = (
            "CalibQB6 searched from 1 to 3, later to 6. A value on a bound is probably not a solution, unless it "
            "was fixed by hand."
        )
        yield _finding(
            item,
            "hint",
            "ricker-bound",
            f"Ricker a is on a search bound for {listing(stuck)}",
            detail,
            stocks=list(stuck),
            views=views,
        )


def _fpa(item: Item[Fpa]) -> Iterator[Finding]:
    fpa = item.content
    lowest = np.array([block.min(axis=1) for block in fpa.blocks.values()])
    if (lowest < 0).any():
        yield _finding(
            item,
            "problem",
            "negative",
            "some scalars are negative",
            advice=RESTORE,
            views=_cells([f"Block {n}" for n in fpa.blocks], lowest < 0, "FP", lowest=lowest),
        )
    in_name, in_title = re.match(r"[0-9]{1,2}(?=[A-Za-z])", item.path.name), name_key(fpa.title.partition(":")[0])
    if in_name and int(in_name[0]) != fpa.fishery:
        yield _finding(
            item, "note", "header", f"the header says fishery {fpa.fishery}, but the file name starts with {in_name[0]}"
        )
    if in_title in MODEL_NAMES and MODEL_NAMES.index(in_title) + 1 != fpa.fishery:
        yield _finding(
            item,
            "note",
            "header",
            f"the header says fishery {fpa.fishery}, but its title names fishery "
            f"{MODEL_NAMES.index(in_title) + 1} of the 48",
        )


def _spfi(item: Item[SpfiTable]) -> Iterator[Finding]:
    spfi, own = item.content, base_period(item.content)
    years = own.years if own else BASE_YEARS
    base, named = spfi.index[np.isin(spfi.years, years)], format_years(years)
    if len(base) == len(years) and abs(base.mean() - 1) > 0.01:
        detail = "Its footer gives that base period." if own else "No other base period could be told from it."
        yield _finding(item, "hint", "base-period", f"the index averages {base.mean():.3f} in {named}, not 1", detail)
    elif own and years != BASE_YEARS:
        detail = f"{own.evidence.capitalize()}. The usual one is {format_years(BASE_YEARS)}."
        yield _finding(item, "note", "base-period", f"the base period is {named}", detail)


def _cfile(item: Item[CFile]) -> Iterator[Finding]:
    code, in_name = item.content.group.code, re.fullmatch(r"C([0-9]+)", item.path.stem.upper())
    if in_name and code_key(in_name[1]) != code_key(code):
        yield _finding(item, "note", "header", f"line 1 says tag code {code}")


def _legacy_report(item: Item[Breadcrumb]) -> Iterator[Finding]:
    detail = "Open it in the window, or use 'chinook import', to turn it into a recipe."
    yield _finding(
        item,
        "note",
        "breadcrumb",
        "a Coshak4 breadcrumb",
        detail,
        views=[Table.of("Left unknown", ["Unknown"], zip(item.content.unknown))],
    )


def _unreadable(item: Item[InputError]) -> Iterator[Finding]:
    error = item.content
    where = f"Line {error.where}: " if isinstance(error.where, int) else f"At {error.where}: "
    place = "" if error.where is None else where
    yield _finding(item, "problem", "unreadable", "cannot be read", place + error.problem)


def unreadable(items: Sequence[Item[object]]) -> Iterator[Finding]:
    return _each(items, InputError, _unreadable)


def _each(
    items: Sequence[Item[object]], content: type[T], check: Callable[[Item[T]], Iterator[Finding]]
) -> Iterator[Finding]:
    for item in holding(items, content):
        yield from check(item)


def single_checks(items: Sequence[Item[object]]) -> Iterator[Finding]:
    yield from unreadable(items)
    yield from _each(items, Stk, _stk)
    yield from _each(items, Bse, _bse)
    yield from _each(items, Mdl, _mdl)
    yield from _each(items, Fpa, _fpa)
    yield from _each(items, SpfiTable, _spfi)
    yield from _each(items, Hrj, _hrj)
    yield from _each(items, CFile, _cfile)
    yield from _each(items, Breadcrumb, _legacy_report)
