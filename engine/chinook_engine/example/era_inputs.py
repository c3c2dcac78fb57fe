"""The example's inputs and recipes for the exploitation rate analysis."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import EARLY_TROLL_PNV, ERA_NAMES, MODEL_FISHERIES
from chinook_engine.example.recoveries import TAGGED
from chinook_engine.example.simulation import FIRST_YEAR, LAST_YEAR, YEARS, Coast, sampled
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.tools.era.recipe import (
    ClosedEffort,
    EraRegulations,
    HrjRecipe,
    Length,
    RegulationsRecipe,
    StockDamSurvival,
    Tags,
)
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import EraRegulation, Regulation
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import Cell, Table

STOCKS, FIRST_BROOD = ("CED", "DOG"), 1993


def _recoveries(coast: Coast, rng: np.random.Generator) -> Iterator[list[Cell]]:
    """One tag code a brood, of a size that varies. Dams take their toll of the escapement."""
    for code in STOCKS:
        truth, agency = coast.truths[code], list(coast.truths).index(code) + 1
        past_dams = coast.dam_survival[truth.years - FIRST_YEAR] if truth.stock.dams else 1
        expected = Fish(truth.catch, truth.escapement * past_dams).columns * (truth.years <= LAST_YEAR)[..., None]
        for b in np.flatnonzero(truth.stock.broods >= FIRST_BROOD):
            brood, tagged = int(truth.stock.broods[b]), int(rng.integers(2, 9)) * TAGGED // 8
            counts = sampled(expected[b] * tagged / TAGGED, rng)
            for row, f in np.argwhere(counts):
                where = [truth.stock.first_age + row, (*ERA_NAMES, ESCAPEMENT)[f], counts[row, f]]
                yield [code, f"{agency:02d}{brood % 100:02d}09", brood, *where, tagged, 3 * tagged]


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    columns = ["stock", "tag code", "brood", "age", "fishery", "recoveries", "tagged", "released"]
    yield "tables/tag-recoveries.csv", csv_bytes(Table.of("", columns, _recoveries(coast, rng)))
    dams = (
        StockDamSurvival(year, survival, stock="CED")
        for year, survival in zip(YEARS.tolist(), coast.dam_survival, strict=True)
        if FIRST_BROOD < year <= LAST_YEAR
    )
    late = (MODEL_FISHERIES[name] for name in EARLY_TROLL_PNV)
    tables = {
        "dam-survival-by-stock": Table.of_records("Dam survival", StockDamSurvival, dams),
        "size-limits": Table.of_records(
            "Regulations",
            EraRegulation,
            [EraRegulation("NORTH T", 2000, 2016, size_limit=67), EraRegulation("WCVI F/W T", 1997, 1998, closed=True)],
        ),
        "lengths": Table.of_records(
            "Lengths", Length, (Length(age, mean, 7, "DOG") for age, mean in enumerate((48, 65, 80, 90), 2))
        ),
        "closed-effort": Table.of_records("Effort", ClosedEffort, [ClosedEffort("WCVI F/W T", 1998, 500, 2e-6, 1e-5)]),
        "one-troll-pnv": Table.of_records(
            "Regulations",
            Regulation,
            (Regulation(f.name, None, None, f.pnv_1, f.pnv_2, f.pnv_3, f.pnv_4) for f in late),
        ),
    }
    yield from ((f"tables/{name}.xlsx", xlsx_bytes([table])) for name, table in tables.items())


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    tables = folder / "tables"
    tags = Tags(
        (TableSource(tables / "tag-recoveries.csv"),), dam_survival=TableSource(tables / "dam-survival-by-stock.xlsx")
    )
    yield (
        "hrj.toml",
        "Two stocks' tag recoveries to HRJ files, under the constants that the simulation fished by.",
        HrjRecipe(tags=tags, regulations=EraRegulations("constant")),
    )
    yield (
        "regulations.toml",
        "From one troll PNV for all years, the fit finds that it changed in 1987.",
        RegulationsRecipe(
            start="constant", table=TableSource(tables / "one-troll-pnv.xlsx"), hrj=HrjSource(folder / "hrj")
        ),
    )
