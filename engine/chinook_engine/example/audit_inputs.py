"""The example's "old calibration", with two faults planted for the audit to find."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import MDL_NAMES
from chinook_engine.example.calibration_inputs import mdl_files, stk_of
from chinook_engine.example.simulation import Coast
from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.formats.stk import stk_bytes
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.tools.audit.compare import CompareRecipe
from chinook_engine.tools.audit.workflow import AuditRecipe
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.recipe import Recipe

SCALED, FACTOR, SPARED = "GEO ST S", 1.25, "BIR"
CHANGED = Fishery("NORTH T", pnv_2=0.3868)


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    files = mdl_files(coast, rng)
    yield from ((f"old-calibration/{mdl.stock}.MDL", mdl_bytes(mdl)) for mdl in files)
    factors = np.where(np.array([*MDL_NAMES, ""]) == SCALED, FACTOR, 1)
    as_run = [mdl if mdl.stock == SPARED else replace(mdl, counts=mdl.counts * factors) for mdl in files]
    yield "old-calibration/old.STK", stk_bytes(stk_of(as_run, (CHANGED,)))
    planted = [
        f"{SCALED} was multiplied by {FACTOR} in every stock but {SPARED}.",
        f"{CHANGED.name} had a PNV of {CHANGED.pnv_2} in age row 2.",
    ]
    yield "truth/old-calibration.txt", legacy_bytes(planted)


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    yield "audit.toml", "An STK with two planted faults.", AuditRecipe(folder=folder / "old-calibration")
    yield (
        "compare.toml",
        "That STK beside a correct one.",
        CompareRecipe(first=folder / "mdl/example.STK", second=folder / "old-calibration/old.STK"),
    )
