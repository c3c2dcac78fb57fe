"""The example's inputs and recipes for Fishery Policy."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, MODEL_NAMES
from chinook_engine.example.calibration_inputs import mdl_files, stk_of
from chinook_engine.example.simulation import FIRST_YEAR, LAST_YEAR, STOCKS, YEARS, Coast, pnv_in
from chinook_engine.formats.cat import CatchRow, cat_bytes
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.spfi import spfi_bytes
from chinook_engine.formats.stf import stf_bytes
from chinook_engine.formats.stk import stk_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.tools.batch.workflow import BatchRecipe
from chinook_engine.tools.hrj_export.workflow import ExportRecipe
from chinook_engine.tools.policy.fisheries import PRESETS
from chinook_engine.tools.policy.fp import FpRecipe
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice, MissingStrata, PolicyRecipe, Selection
from chinook_engine.tools.terminal_fp.recipe import TerminalCatch, TerminalRecipe
from chinook_engine.tools.wg4.recipe import FisheryCatch, Wg4Recipe
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import Table

CATCH_YEARS: Array = np.arange(BASE_YEARS[0], LAST_YEAR + 1)
UNTAGGED = 60
"""Fish on the coast for each tagged one."""


def total_catch(coast: Coast) -> Array:
    """By `CATCH_YEARS` and ERA fishery."""
    catch = np.zeros((len(YEARS), len(ERA_NAMES)))
    for truth in coast.truths.values():
        np.add.at(catch, truth.years - FIRST_YEAR, truth.catch * UNTAGGED)
    return catch[CATCH_YEARS - FIRST_YEAR]


def by_stratum(values: Array, preset: str) -> Array:
    return np.column_stack(
        [values[:, list(map(ERA_NAMES.index, stratum.fisheries))].sum(axis=1) for stratum in PRESETS[preset]]
    )


def true_spfi(coast: Coast, preset: str) -> SpfiTable:
    """The harvest rate on the fish in all strata together. In each stratum that is its index times a constant."""
    index = coast.index[CATCH_YEARS - FIRST_YEAR][
        :, [ERA_NAMES.index(stratum.fisheries[0]) for stratum in PRESETS[preset]]
    ]
    rates = np.array([truth.rates * (1 - pnv_in(np.full(ROWS, LAST_YEAR))) for truth in coast.truths.values()]).reshape(
        -1, len(ERA_NAMES)
    )
    harvest_rate = index * by_stratum(rates, preset).max(axis=0)
    catch = by_stratum(total_catch(coast), preset)
    overall = catch.sum(axis=1) / (catch / harvest_rate).sum(axis=1)
    return SpfiTable(
        CATCH_YEARS, overall / overall[: len(BASE_YEARS)].mean(), tuple(s.name for s in PRESETS[preset]), index
    )


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    catch = total_catch(coast).round()
    for preset, strata in PRESETS.items():
        codes = [s.catch_codes[0] if s.catch_codes else ERA_NAMES.index(s.fisheries[0]) + 1 for s in strata]
        rows = (
            CatchRow(int(CATCH_YEARS[y]), codes[x], strata[x].name, value, 0)
            for (x, y), value in np.ndenumerate(by_stratum(catch, preset).T)
        )
        yield f"tables/{preset}.CAT", cat_bytes(rows)
    yield "tables/seak.STF", stf_bytes({stock.code: (stock.first_age + 2, stock.first_age + 3) for stock in STOCKS})
    yield "mdl/example.STK", stk_bytes(stk_of(mdl_files(coast, rng)))
    yield "truth/seak-spfi.csv", spfi_bytes(true_spfi(coast, "seak"))
    fished = np.flatnonzero(catch[: len(BASE_YEARS), :-2].any(axis=0))
    catches = (
        FisheryCatch(ERA_NAMES[f], year, value)
        for f in fished
        for year, value in zip(CATCH_YEARS, catch[:, f], strict=True)
    )
    yield "tables/fishery-catch.csv", csv_bytes(Table.of_records("Catch", FisheryCatch, catches))
    river = Fpa(
        MODEL_NAMES.index("TCOL R N") + 1, "Simulated river net", CATCH_YEARS, {0: np.ones((ROWS, len(CATCH_YEARS)))}
    )
    yield "tables/river-net.fpa", fpa_bytes(river)
    observed = catch[:, ERA_NAMES.index("TCOL R N")]
    modelled = (observed / coast.index[CATCH_YEARS - FIRST_YEAR, ERA_NAMES.index("TCOL R N")]).round()
    terminal = (TerminalCatch("ALD", *row) for row in zip(CATCH_YEARS, observed, modelled, strict=True))
    yield "tables/terminal-catch.xlsx", xlsx_bytes([Table.of_records("Terminal catch", TerminalCatch, terminal)])


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    hrj, tables = HrjSource(folder / "hrj"), folder / "tables"
    fpa = FpaChoice(folder / "mdl/example.STK", folder / "mdl")
    selection = Selection("stf", tables / "seak.STF")
    seak = PolicyRecipe(catch=tables / "seak.CAT", route="spfi", hrj=hrj, selection=selection, fpa=fpa)
    yield "policy-seak.toml", "SPFI to FP, as Alaska's trollers move from June to July.", seak
    nbc = PolicyRecipe(catch=tables / "nbc.CAT", route="rom", hrj=hrj, fishery=FisheryChoice("nbc"), fpa=fpa)
    yield "policy-nbc.toml", "An FPA file from the ROM.", nbc
    wcvi = PolicyRecipe(
        catch=tables / "wcvi.CAT",
        route="rom",
        hrj=hrj,
        fishery=FisheryChoice("wcvi"),
        missing=MissingStrata(bootstrap=2000),
        fpa=fpa,
    )
    yield "policy-wcvi.toml", "A stratum closed in 1996-98, and the error of imputing it.", wcvi
    yield (
        "all-drivers.toml",
        "The three fisheries in one action.",
        BatchRecipe(tuple(folder / f"policy-{name}.toml" for name in PRESETS)),
    )
    yield (
        "spfi-to-fp.toml",
        "An FPA file from an existing SPFI file.",
        FpRecipe(spfi=folder / "truth/seak-spfi.csv", fpa=fpa),
    )
    yield (
        "wg4.toml",
        "A WG4 table for the MDL Builder.",
        Wg4Recipe(hrj=hrj, catches=TableSource(tables / "fishery-catch.csv")),
    )
    terminal = TerminalRecipe(
        fpa=tables / "river-net.fpa", stk=fpa.stk, catches=TableSource(tables / "terminal-catch.xlsx")
    )
    yield "terminal-fp.toml", "Scale a terminal FPA to the observed catch.", terminal
    yield "hrj-export.toml", "The HRJ files as tidy tables.", ExportRecipe(hrj)
