"""The example's inputs and recipes for the MDL Builder."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import CFILE_NAMES, CFILE_TO_ERA, ERA_NAMES, ERA_TO_MDL
from chinook_engine.example.recoveries import tag_groups
from chinook_engine.example.simulation import LAST_YEAR, YEARS, Coast, under_base_fishing
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.long_table import RecoveryRow
from chinook_engine.formats.mdl import cfile_bytes
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.tools.mdl.recipe import (
    DamLoss,
    DamSurvival,
    FisheryMap,
    MdlRecipe,
    OutOfBase,
    Source,
    Weighting,
)
from chinook_engine.values.fisheries import ESCAPEMENT, Assignment, FisheryName, name_key
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.recoveries import TagGroup
from chinook_engine.values.regulations import Regulation
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table

BASE_BROODS = (1976, 1977, 1978)
LATER_BROODS = (1988, 1989, 1990)


def _long_rows(groups: list[TagGroup]) -> Iterator[RecoveryRow]:
    for g in groups:
        for row, f in np.argwhere(g.counts):
            name = (*CFILE_NAMES, ESCAPEMENT)[f]
            yield RecoveryRow(
                tag_code=g.code,
                brood=g.brood,
                age=g.first_age + row,
                fishery=name,
                recoveries=g.counts[row, f],
                tagged=g.tagged,
                released=g.released,
            )


def _truth(coast: Coast) -> Iterator[tuple[str, bytes]]:
    broods, rates = [], []
    for code, truth in coast.truths.items():
        base = under_base_fishing(truth)
        for b, row in np.ndindex(truth.cohort.shape):
            values = (
                v[b, row].sum().round(6)
                for v in (truth.cohort, truth.maturation, truth.catch, truth.escapement, base.catch, base.escapement)
            )
            broods.append((code, truth.stock.broods[b], truth.stock.first_age + row, *values))
        rates += [
            (code, ERA_NAMES[f], truth.stock.first_age + row, truth.rates[row, f].round(8))
            for f, row in np.argwhere(truth.rates.T)
        ]
    columns = [
        "Stock",
        "Brood",
        "Age",
        "Cohort",
        "Maturation",
        "Catch",
        "Escapement",
        "Catch under base fishing",
        "Escapement under base fishing",
    ]
    yield "truth/broods.csv", csv_bytes(Table.of("", columns, broods))
    yield (
        "truth/base-period-rates.csv",
        csv_bytes(Table.of("", ["Stock", "Fishery", "Age", "Exploitation rate"], rates)),
    )


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    groups = {code: tag_groups(coast, code, rng) for code in ("ALD", "CED", "ELM")}
    for code in ("ALD", "ELM"):
        yield from ((f"cfiles/{code}/C{g.code}.{code}", cfile_bytes(g, CFILE_NAMES)) for g in groups[code])
    listed = [f"{g.code}  brood {g.brood}" for g in groups["ALD"] if g.brood in BASE_BROODS]
    yield "tables/ALD-base-period.cds", legacy_bytes(["Simulated tag codes of Alder River Fall", *listed])
    years = YEARS[YEARS <= LAST_YEAR]
    non_retention = Regulation(
        "ALASKA T", 1985, 1995, non_retention="ratio", season_ratio=0.4, legal_selectivity=0.34, sublegal_selectivity=1
    )
    tables = {
        "CED-recoveries": Table.of_records(
            "Recoveries", RecoveryRow, _long_rows([g for g in groups["CED"] if (g.brood or 0) + 1 in BASE_BROODS])
        ),
        "first-map": Table.of_records(
            "Map", Assignment, (Assignment(name, CFILE_TO_ERA[name_key(name)]) for name in CFILE_NAMES)
        ),
        "second-map": Table.of_records("Map", Assignment, (Assignment(*pair) for pair in ERA_TO_MDL.items())),
        "regulations": Table.of_records(
            "Regulations", Regulation, [non_retention, Regulation("GEO ST S", 1989, pnv_1=0.95, pnv_2=0.2)]
        ),
        "dam-survival": Table.of_records("Dam survival", DamSurvival, map(DamSurvival, years, coast.dam_survival)),
        "wg4": Table.of(
            "WG4", ["Year", *ERA_NAMES], ((year, *row.round(6)) for year, row in zip(years, coast.index, strict=False))
        ),
        "fishery-list": Table.of_records(
            "Fisheries", FisheryName, (FisheryName(name, n) for n, name in enumerate(ERA_NAMES, 1))
        ),
    }
    yield from ((f"tables/{name}.xlsx", xlsx_bytes([table])) for name, table in tables.items())
    yield from _truth(coast)


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    def table(name: str) -> TableSource:
        return TableSource(folder / "tables" / f"{name}.xlsx")

    dams = DamLoss(apply=True, table=table("dam-survival"))
    listed = Source(folder=folder / "cfiles/ALD", cds=folder / "tables/ALD-base-period.cds")
    yield (
        "mdl-base-period.toml",
        "A fall stock above dams, from C-files and a CDS list.",
        MdlRecipe(
            "ALD",
            source=listed,
            first_map=FisheryMap(table("first-map")),
            dam_loss=dams,
            weighting=Weighting(within_brood=True),
        ),
    )
    later = Source(folder=folder / "cfiles/ELM", broods=LATER_BROODS)
    yield (
        "mdl-out-of-base.toml",
        "A stock first tagged after the base period, scaled back with a WG4 table.",
        MdlRecipe("ELM", source=later, out_of_base=OutOfBase(LATER_BROODS, table("wg4"))),
    )
    yearling = Source("table", table=table("CED-recoveries"), life_history="yearling")
    yield "mdl-yearling.toml", "A yearling stock, from a long table.", MdlRecipe("CED", source=yearling, dam_loss=dams)
