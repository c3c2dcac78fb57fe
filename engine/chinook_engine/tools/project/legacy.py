"""Turn a folder of legacy MDL, STK and FPA files into a project that rebuilds them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np

from chinook_engine.data.stocks import standard_code
from chinook_engine.loading.mdl_sets import MdlFile, in_order
from chinook_engine.running.job import Job
from chinook_engine.tools.audit.front import UNREADABLE, Item, holding, mdl_files, nearest, take_inventory
from chinook_engine.tools.calibration.front import CalibrationRecipe, CalibrationWorkflow
from chinook_engine.tools.policy.front import PRESETS, FisheryChoice, columns_of, half_unit, model_fishery
from chinook_engine.tools.project.editing import create, free_name, new_recipe, save
from chinook_engine.tools.project.gathering import gather
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.stocks import add_stocks, from_mdl_file
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import with_value
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.recoveries import Mdl


def _with(recipe: Recipe, values: Mapping[str, object]) -> Recipe:
    for setting, value in values.items():
        recipe = with_value(recipe, setting, value)
    return recipe


def _fp_settings(fpa: Fpa, indices: Sequence[Item[SpfiTable]]) -> dict[str, object] | None:
    """For SPFI to FP, if an SPFI file gives this file's block 0."""
    presets = (cast(Any, name) for name in PRESETS)
    choice = next((c for c in map(FisheryChoice, presets) if model_fishery(c, columns_of(c))[0] == fpa.fishery), None)
    half = half_unit(np.array(list(fpa.blocks.values())))
    for item in indices if choice else ():
        _, own, its = np.intersect1d(item.content.years, fpa.years, return_indices=True)
        block = fpa.blocks[0][0, its]
        free = block != 1
        if free.any() and (np.abs(block - item.content.index[own])[free] <= half).all():
            decimals = round(-np.log10(2 * half))
            return {
                "spfi": item.path,
                "fishery": choice,
                "fpa.decimals": decimals if decimals < 10 else None,
                "fpa.projection_years": int(np.clip(fpa.years[-1] - item.content.years[-1], 0, 50)),
                "fpa.base_years_are_one": not free.all(),
            }
    return None


def _stock_files(items: Sequence[Item[object]], stk: Item[Stk] | None) -> tuple[list[MdlFile], list[str]]:
    """One file a stock. Where there are several, the last in the folder's order is taken."""
    every = holding(items, Mdl)
    near = nearest(every, stk) if stk else every
    files = mdl_files(near, stk.content.stocks if stk else ())
    wanted = set(map(standard_code, stk.content.stocks)) if stk else {file.stock for file in files}
    kept = {file.stock: file for file in files if file.stock in wanted}
    paths = {file.path for file in kept.values()}
    return in_order(list(kept.values()), None), [item.name for item in every if item.path not in paths]


def _disagreement(files: list[MdlFile], stk: Item[Stk], job: Job) -> list[str]:
    """Whether the project's first STK will be the legacy one."""
    calibration = CalibrationWorkflow(CalibrationRecipe(like=stk.path, only_listed=False), job).calibration
    calibration.matched = files
    try:
        unlike = calibration.unlike
    except InputError:  # the first build will say why
        return []
    text = (
        f"The rates of {counted(len(unlike), 'stock')} in {stk.name} do not follow from these MDL files, "
        "so the project's STK will differ from it. Audit the legacy folder to see why."
    )
    return [text] * bool(unlike)


def from_legacy(legacy: Path, folder: Path, job: Job) -> list[str]:
    """Make the project in `folder`, with copies of what it needs from elsewhere. Returns what the user should know."""
    items = take_inventory([legacy], job)
    if not (codes := {file.stock for file in mdl_files(holding(items, Mdl))}):
        raise InputError("There are no MDL files here, and a project starts from those. Choose another folder.", legacy)
    stks = holding(items, Stk)
    stk = max(stks, key=lambda item: len(codes.intersection(map(standard_code, item.content.stocks))), default=None)
    stk = stk if stk and codes.intersection(map(standard_code, stk.content.stocks)) else None
    files, spare = _stock_files(items, stk)
    remarks = [f"Not taken, because another file is that stock's or the STK lacks the stock: {listing(spare)}."] * bool(
        spare
    )
    remarks += (f"Not taken, because it cannot be read: {item.name}." for item in items if item.kind == UNREADABLE)
    remarks += (f"Not taken, because a project has one calibration: {item.name}." for item in stks if item is not stk)
    create(folder)
    add_stocks(OpenProject(folder), [from_mdl_file(file.stock, file.path) for file in files])

    def add(tool: str, values: Mapping[str, object]) -> None:
        project = OpenProject(folder)
        recipe = _with(new_recipe(project, tool), values)
        save(project, {free_name(project, recipe): recipe})

    bses = holding(items, Bse)
    bses = nearest(bses, stk) if stk else bses
    add("calibration", {"like": stk and stk.path, "like_bse": bses[0].path if bses else None, "only_listed": False})
    if stk:
        remarks += _disagreement(files, stk, job)
    for item in holding(items, Fpa):
        if settings := _fp_settings(item.content, holding(items, SpfiTable)):
            add("fp", settings)
        else:
            remarks.append(
                f"{item.name} is not rebuilt, because no SPFI file here gives it. "
                "Add Fishery Policy to make it from HRJ files."
            )
    gather(OpenProject(folder, job))
    return remarks
