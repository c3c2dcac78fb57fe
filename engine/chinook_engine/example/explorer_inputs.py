"""The example's inputs and recipes for the explorer and SACE."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.example.policy_inputs import CATCH_YEARS, UNTAGGED
from chinook_engine.example.recoveries import TAGGED
from chinook_engine.example.simulation import FIRST_YEAR, Coast, Truth, fish_forward, pnv_in
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.runs import RunRow
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.loading.releases import Release
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.tools.sace.recipe import EarlierRate, Filling, SaceRecipe
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import Table

AGGREGATES = ("ALD", "DOG")
UNAGED_YEAR = 1993


def wild_aggregate(coast: Coast, code: str) -> Truth:
    """The wild fish that an indicator stands for: fished like it, but maturing later."""
    tags = coast.truths[code]
    return fish_forward(
        tags.stock,
        tags.cohort[:, 0] * UNTAGGED,
        tags.maturation**1.3,
        tags.rates,
        coast.index[tags.years - FIRST_YEAR],
        pnv_in(tags.years),
    )


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    releases = (Release(code, brood, TAGGED) for code, truth in coast.truths.items() for brood in truth.stock.broods)
    yield "tables/releases.xlsx", xlsx_bytes([Table.of_records("Releases", Release, releases)])
    lines, rows, true_rates = [], [], []
    for code in AGGREGATES:
        wild = wild_aggregate(coast, code)
        lines += [f"{code},{wild.stock.name} (simulated)", "1", "2", str(wild.stock.first_age), "1"]
        for year in CATCH_YEARS[:-1].tolist():
            run = wild.terminal_run[wild.years == year][::-1].round()
            lines.append(
                f"{year - 1900},0,1,{run.sum():.0f}"
                if year == UNAGED_YEAR
                else f"{year - 1900},1," + ",".join(f"{fish:.0f}" for fish in run)
            )
            rows += [
                RunRow(stock=code, year=year, age=age, run=fish) for age, fish in enumerate(run, wild.stock.first_age)
            ]
        true_rates += [
            EarlierRate(code, int(wild.stock.broods[b]), wild.stock.first_age + row, round(rate, 6))
            for (b, row), rate in np.ndenumerate(wild.maturation)
        ]
    yield "tables/runs.FCS", legacy_bytes(lines)
    yield "tables/runs.xlsx", xlsx_bytes([Table.of_records("Terminal runs", RunRow, rows)])
    yield "truth/aggregate-maturation.csv", csv_bytes(Table.of_records("", EarlierRate, true_rates))


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    hrj = HrjSource(folder / "hrj")
    yield (
        "explorer.toml",
        "Exploitation rates, survival and ISBM indices.",
        ExplorerRecipe(hrj=hrj, releases=TableSource(folder / "tables/releases.xlsx")),
    )
    truth = TableSource(folder / "truth/aggregate-maturation.csv")
    sace = SaceRecipe(
        runs=TableSource(folder / "tables/runs.FCS"), earlier=truth, hrj=hrj, filling=Filling(gaps="regression")
    )
    yield "sace.toml", "Maturation of two wild aggregates. The 'earlier run' is the truth.", sace
