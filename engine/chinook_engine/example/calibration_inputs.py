"""The example's inputs and recipes for Base Calibration."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, ERA_TO_MDL, MDL_NAMES, MODEL_FISHERIES
from chinook_engine.example.recoveries import TAGGED
from chinook_engine.example.simulation import STOCKS, Coast, sampled, under_base_fishing
from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.methods.cohort import cohort_analysis
from chinook_engine.running.job import Job
from chinook_engine.tools.calibration import recipe as r
from chinook_engine.tools.calibration.parameters import FisherySettings
from chinook_engine.tools.calibration.strata import Reshaping
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.values.calibration import Stk
from chinook_engine.values.fisheries import ESCAPEMENT, Fishery
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.recoveries import Fish, Mdl
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table

FROM_HRJ = ("BIR", "DOG", "FIR")


def mdl_files(coast: Coast, rng: np.random.Generator) -> list[Mdl]:
    """Each stock's first three broods under base-period fishing."""
    route = np.equal.outer([*map(ERA_TO_MDL.__getitem__, ERA_NAMES), ESCAPEMENT], [*MDL_NAMES, ESCAPEMENT])
    files = []
    for code, truth in coast.truths.items():
        base = under_base_fishing(truth)
        counts = sampled(Fish(base.catch, base.escapement).columns[:3].sum(axis=0) @ route, rng)
        files.append(Mdl(code, 3 * TAGGED, 18 * TAGGED, MDL_NAMES, counts))
    return files


def stk_of(files: list[Mdl], fisheries: tuple[Fishery, ...] = ()) -> Stk:
    """What a calibration of these files gives, with any changes to the fishery parameters."""
    reshape = Reshaping(MDL_NAMES, r.SportAdjustment())
    fish, stocks = (
        Fish.from_columns(reshape(np.array([mdl.counts for mdl in files]))),
        tuple(mdl.stock for mdl in files),
    )
    rules = FisherySettings(reshape.fisheries, stocks, r.Parameters(edits=fisheries), Job()).rules(
        fish.catch, [3] * len(files)
    )
    cohort = cohort_analysis(fish, rules)
    return Stk(stocks, cohort.size * 10, cohort.maturation, cohort.aeq, cohort.exploitation)


def stock_rows(rng: np.random.Generator) -> list[r.StockRow]:
    stocks = []
    for stock in STOCKS:
        base = round(rng.uniform(10_000, 80_000), -2)
        pre_base, optimum = (round(base * rng.uniform(*span), -2) for span in ((0.8, 1.0), (0.8, 1.2)))
        hatchery = stock.code == "BIR"
        stocks.append(
            r.StockRow(
                stock.code,
                stock.name,
                base,
                pre_base,
                optimum,
                3.2 if hatchery else None,
                0.8 if stock.dams else 1,
                hatchery,
                indicator=stock.code,
            )
        )
    return stocks


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    yield from ((f"mdl/{mdl.stock}.MDL", mdl_bytes(mdl)) for mdl in mdl_files(coast, rng))
    tables = {
        "stocks": Table.of_records("Stock table", r.StockRow, stock_rows(rng)),
        "fisheries": Table.of_records("Fisheries", Fishery, MODEL_FISHERIES.values()),
        "terminal-flags": Table.of_records("Terminal flags", r.TerminalFlag, [r.TerminalFlag("BIR", "PGSDN N", True)]),
        "sampling-rates": Table.of_records(
            "Sampling rates", r.SamplingRate, [r.SamplingRate(name, 0.2) for name in ("ALASKA T", ESCAPEMENT)]
        ),
    }
    yield from ((f"tables/{name}.xlsx", xlsx_bytes([table])) for name, table in tables.items())


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    for code in FROM_HRJ:
        yield (
            f"mdl-recipes/{code}.toml",
            "A stock from its HRJ file.",
            MdlRecipe(code, source=Source("hrj", hrj=folder / f"hrj/{code}B1.HRJ")),
        )
    names = ("mdl-base-period", "mdl-yearling", "mdl-out-of-base", *(f"mdl-recipes/{code}" for code in FROM_HRJ))
    yield (
        "calibration.toml",
        "Rebuilds six MDL files, then the STK and BSE, with intervals.",
        r.CalibrationRecipe(
            mdl_recipes=tuple(folder / f"{name}.toml" for name in names),
            stock_table=TableSource(folder / "tables/stocks.xlsx"),
            uncertainty=r.Uncertainty(apply=True, resamples=200),
        ),
    )
    files = tuple(folder / f"mdl/{stock.code}.MDL" for stock in STOCKS)
    yield (
        "collapse.toml",
        "Collapse 56 to 48, with the sport adjustment.",
        r.CollapseRecipe(files, sport=r.SportAdjustment(apply=True)),
    )
