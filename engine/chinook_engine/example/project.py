"""Write the example project: simulated inputs for every tool, and recipes that use them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.example import (
    assessment_inputs,
    audit_inputs,
    calibration_inputs,
    era_inputs,
    explorer_inputs,
    mdl_inputs,
    model_inputs,
    policy_inputs,
    recovery_inputs,
    simulator_inputs,
)
from chinook_engine.example.recoveries import as_hrj
from chinook_engine.example.simulation import SEED, Coast, simulate
from chinook_engine.example.whole_calibration import project_files
from chinook_engine.formats.hrj import hrj_bytes
from chinook_engine.formats.output import write_files
from chinook_engine.formats.recipe import recipe_text
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.values.recipe import Recipe

PARTS = (
    recovery_inputs,
    era_inputs,
    mdl_inputs,
    calibration_inputs,
    policy_inputs,
    audit_inputs,
    explorer_inputs,
    simulator_inputs,
    model_inputs,
    assessment_inputs,
)

INTRODUCTION = """Chinook Desktop example

Everything here is SIMULATED. The six stocks do not exist, and no number may be used for management.
Open project.toml in the window, or build it:  chinook build project.toml
The recipes listed below stand alone:  chinook run mdl-base-period.toml --out single

stocks, recipes  the project's recipes; their results go in the folder results
cfiles, hrj   recoveries of tags sampled at 20%
rmis          a download of two stocks' releases and recoveries
mdl           base-period MDL files, and the STK made from them
tables        a sample of each input table, to copy as a template
truth         what the simulation really did, to compare with your results

Recipes"""


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    """Each recipe's file name, what it shows, and the recipe."""
    for part in PARTS:
        yield from part.recipes(folder)


def _inputs(coast: Coast) -> Iterator[tuple[str, bytes]]:
    rng = np.random.default_rng(SEED)
    for code, truth in coast.truths.items():
        yield f"hrj/{code}B1.HRJ", hrj_bytes(as_hrj(truth, rng))
    for part in PARTS:
        yield from part.inputs(coast, np.random.default_rng(SEED))


def write_example(folder: Path, *, replace: bool = False, missing_only: bool = False) -> list[Path]:
    files = dict(_inputs(simulate()))
    readme = INTRODUCTION.split("\n")
    for name, purpose, recipe in recipes(folder):
        files[name] = f"# Simulated example. {purpose}\n{recipe_text(recipe, (folder / name).parent)}".encode()
        readme.append(f"{name:28}{purpose}")
    files |= project_files(folder, (recipe for _, _, recipe in recipes(folder)))
    files["README.txt"] = legacy_bytes(readme)
    wanted = {name: data for name, data in files.items() if not (missing_only and (folder / name).exists())}
    return write_files(folder, wanted, replace=replace)
