"""The example's inputs and recipes for the Chinook Model, and the true abundance indices to judge it by."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, MODEL_FISHERIES, MODEL_NAMES, model_name
from chinook_engine.data.model import INDEX_FISHERIES
from chinook_engine.example import calibration_inputs
from chinook_engine.example.explorer_inputs import AGGREGATES, wild_aggregate
from chinook_engine.example.simulation import FIRST_YEAR, LAST_YEAR, TERMINAL, Coast, Truth, fish_forward, pnv_in
from chinook_engine.formats.bse import bse_bytes
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.stk import stk_bytes
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.loading.mdl_sets import MdlFile, match_files
from chinook_engine.running.job import Job
from chinook_engine.tools.calibration.calibration import Calibration
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, StockRow
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.tools.model import recipe as r
from chinook_engine.values import model_rows as rows
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table

FORECAST_YEAR = LAST_YEAR + 1
MODEL_YEARS: Array = np.arange(BASE_YEARS[0], FORECAST_YEAR + 1)
UNMODELLED = 1.25
"""Every fishery also lands stocks that the model lacks."""

TO_MODEL = np.equal.outer([model_name(name) or "" for name in ERA_NAMES], MODEL_NAMES)
_IN_RIVER = np.array([fishery.kind == "terminal" for fishery in MODEL_FISHERIES.values()])
_LIMIT_SLOPES = {"SEAK": 30_000, "NBC": 16_000, "WCVI": 24_000}


def by_year(truth: Truth, values: Array) -> Array:
    """Values by brood and age row, as `MODEL_YEARS` and age row."""
    return values[MODEL_YEARS[:, None] - truth.years[0], np.arange(ROWS)]


def whole_stock(coast: Coast, row: StockRow) -> Truth:
    """All the stock's fish, tagged or not, with its base escapement. Broods that had no tags repeat others."""
    tags = wild_aggregate(coast, row.code) if row.code in AGGREGATES else coast.truths[row.code]
    first_age = tags.stock.first_age
    broods = range(MODEL_YEARS[0] - first_age - ROWS + 1, FORECAST_YEAR - first_age + 1)
    stock, own = (
        replace(tags.stock, first_brood=broods[0], last_brood=broods[-1]),
        np.array(broods) - tags.stock.first_brood,
    )
    years = stock.broods[:, None] + first_age + np.arange(ROWS)
    fishing = tags.rates, coast.index[np.maximum(years - FIRST_YEAR, 0)], pnv_in(years)
    recruits, maturation = tags.cohort[own % len(tags.cohort), 0], tags.maturation.take(own, axis=0, mode="clip")
    unscaled = fish_forward(stock, recruits, maturation, *fishing)
    base = by_year(unscaled, unscaled.escapement)[: len(BASE_YEARS), 1:].sum(axis=1).mean()
    return fish_forward(stock, recruits * (row.base_escapement or base) / base, maturation, *fishing)


def true_indices(stocks: list[Truth]) -> Array:
    """By year and index: the catch that base-period fishing would take, over its base-period mean."""
    legal = 1 - pnv_in(np.full(ROWS, BASE_YEARS[0]))
    catch = sum(by_year(truth, truth.cohort) @ (truth.rates * legal) for truth in stocks) @ TO_MODEL
    trolls = catch[:, list(map(MODEL_NAMES.index, INDEX_FISHERIES.values()))]
    return trolls / trolls[: len(BASE_YEARS)].mean(axis=0)


def _fcs(stocks: list[Truth]) -> bytes:
    """Runs to the river, counted without error. The last year stands for a perfect forecast."""
    lines = [f"{MODEL_YEARS[0] - 1900},First year", "NONE,Maturation file"]
    for truth in stocks:
        on_the_way = ((truth.catch + truth.incidental) * (TERMINAL & ~(TO_MODEL @ _IN_RIVER))).sum(axis=-1)
        lines += [f"{truth.stock.code},{truth.stock.name} (simulated)", "0,Maturation", "2,Terminal run", "3,First age"]
        lines.append("1,Least number of ages")
        for year, run in zip(MODEL_YEARS, by_year(truth, truth.terminal_run - on_the_way), strict=True):
            lines.append(f"{year - 1900},1," + ",".join(f"{fish:.0f}" for fish in run[1:]))
    return legacy_bytes(lines)


def model_tables(coast: Coast, stocks: list[Truth]) -> Iterator[tuple[str, bytes]]:
    """Ocean fisheries have their catch in total, and river fisheries by stock."""
    catches = {truth.stock.code: by_year(truth, truth.catch).sum(axis=1)[:-1] @ TO_MODEL for truth in stocks}
    in_river, total, years = (
        _IN_RIVER,
        np.sum(list(catches.values()), axis=0),
        MODEL_YEARS.tolist(),
    )
    ocean = np.argwhere((total * ~in_river).T).tolist()
    ceilings = ((MODEL_NAMES[f], years[y], round(total[y, f] * UNMODELLED)) for f, y in ocean)
    river = (
        rows.ObservedCatch(MODEL_NAMES[f], code, years[y], round(catch[y, f]))
        for code, catch in catches.items()
        for f, y in np.argwhere((catch * in_river).T).tolist()
    )
    dams = (
        rows.DamYear(truth.stock.code, year, coast.dam_survival[year - FIRST_YEAR])
        for truth in stocks
        if truth.stock.dams
        for year in years
    )
    yield "tables/model-runs.FCS", _fcs(stocks)
    yield "tables/model-catch.csv", csv_bytes(Table.of("", ["Fishery", "Year", "Catch"], ceilings))
    yield "tables/model-river-catch.csv", csv_bytes(Table.of_records("", rows.ObservedCatch, river))
    yield "tables/model-dams.csv", csv_bytes(Table.of_records("", rows.DamYear, dams))


def _base_files(mdls: list[Mdl], table: list[StockRow]) -> Iterator[tuple[str, bytes]]:
    """What `base-calibration.toml` gives, so that the model's recipe can stand alone."""
    calibration = Calibration(CalibrationRecipe(stock_edits=tuple(table)), Job())
    calibration.matched = match_files([MdlFile.of(Path(f"{mdl.stock}.MDL"), mdl) for mdl in mdls])
    assert calibration.bse
    yield "model/base.STK", stk_bytes(calibration.stk)
    yield "model/base.BSE", bse_bytes(calibration.bse)


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    """`rng` is as Base Calibration's inputs get it, so these are its MDL files and its stock table."""
    mdls, table = calibration_inputs.mdl_files(coast, rng), calibration_inputs.stock_rows(rng)
    stocks = [whole_stock(coast, row) for row in table]
    yield from _base_files(mdls, table)
    yield from model_tables(coast, stocks)
    limits = (
        rows.LimitRow(name, None, None, low, high, 0, slope * rate)  # type: ignore[arg-type]
        for name, slope in _LIMIT_SLOPES.items()
        for low, high, rate in ((0, 1, 1), (1.01, None, 1.1))
    )
    yield "tables/catch-limits.xlsx", xlsx_bytes([Table.of_records("Invented catch limits", rows.LimitRow, limits)])
    truth = zip(MODEL_YEARS, *true_indices(stocks).T.round(6), strict=True)
    yield "truth/abundance-index.csv", csv_bytes(Table.of("", ["year", *map(str.lower, INDEX_FISHERIES)], truth))


def model_recipe(folder: Path, stk: Path) -> r.ModelRecipe:
    def table(name: str) -> TableSource:
        return TableSource(folder / "tables" / name)

    return r.ModelRecipe(
        title="The simulated coast",
        bse=stk.with_suffix(".BSE"),
        stk=stk,
        dams=r.Dams(table=table("model-dams.csv")),
        terminal_catch=r.TerminalCatch(table("model-river-catch.csv")),
        ceilings=r.CatchCeilings(table=table("model-catch.csv")),
        runs=r.Runs(folder / "tables/model-runs.FCS"),
        calibration=r.Calibrating(tolerance=0.005),
        limits=r.Limits("none", table("catch-limits.xlsx")),
    )


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    base, later = folder / "model/base-calibration.toml", folder / "model/DOG-later-broods.toml"
    table = TableSource(folder / "tables/stocks.xlsx")
    yield (
        "model/" + base.name,
        "What made the model's STK and BSE.",
        CalibrationRecipe("base", folder / "mdl", stock_table=table),
    )
    source = Source("hrj", hrj=folder / "hrj/DOGB1.HRJ", broods=(1990, 1991, 1992))
    yield (
        "model/" + later.name,
        "A poor choice: later broods, not adjusted to the base period.",
        MdlRecipe("DOG", source=source),
    )
    model = replace(model_recipe(folder, folder / "model/base.STK"), base_calibration=base)
    yield "model.toml", "From the STK to catch limits, by an invented table. The true indices are in truth.", model
    yield (
        "model-what-if.toml",
        "What a poor choice of broods in one MDL does to the limits, with intervals.",
        replace(model, what_if=r.WhatIf(mdl_recipes=(later,)), uncertainty=r.Resampling(apply=True, resamples=20)),
    )
