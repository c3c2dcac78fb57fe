"""A project of 41 stocks, each built from the C-files of three broods, with a calibration and the SEAK FPA."""

import shutil
from dataclasses import replace

import numpy as np

from chinook_engine.data.fisheries import CFILE_NAMES
from chinook_engine.example.recoveries import tag_groups
from chinook_engine.example.simulation import simulate
from chinook_engine.formats.mdl import cfile_bytes
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.tools.mdl.recipe import EscapementEdit
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import create, free_name, new_recipe, save
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.states import states
from chinook_engine.tools.project.stocks import add_stocks, found_in
from chinook_engine.values.fields import with_value
from tests.benchmarks.timing import report, seconds


def make(example, folder, count):
    groups = [
        group for group in tag_groups(simulate(), "ALD", np.random.default_rng(1)) if group.brood in (1976, 1977, 1978)
    ]
    (folder / "cfiles").mkdir(parents=True)
    for code in (f"S{number}X" for number in range(count)):
        (folder / "cfiles" / code).mkdir()
        for group in groups:
            (folder / "cfiles" / code / f"C{group.code}.{code}").write_bytes(cfile_bytes(group, CFILE_NAMES))
    add_stocks(create(folder), found_in(folder / "cfiles", Job()))
    seak = {"spfi": example / "truth/seak-spfi.csv"}
    for tool, values in (("calibration", {}), ("fp", seak)):
        project = OpenProject(folder)
        recipe = replace(new_recipe(project, tool), **values)
        save(project, {free_name(project, recipe): recipe})


def from_nothing(folder, _):
    shutil.rmtree(folder / "results", ignore_errors=True)
    assert not rebuild(OpenProject(folder)).errors


def after_an_edit(folder, turn):
    path = folder / "stocks/S0X.toml"
    save_recipe(with_value(load_recipe(path), "escapement_edits", (EscapementEdit(1977, 4, 500.0 + turn),)), path)
    assert len(rebuild(OpenProject(folder)).built) == 3


TASKS = {
    "build everything": from_nothing,
    "open, with states": lambda folder, _: states(OpenProject(folder)),
    "rebuild after one stock's edit": after_an_edit,
}


def run(example):
    small, large = example / "project-41", example / "project-410"
    make(example, small, 41)
    make(example, large, 410)
    whole = None
    for name, task in TASKS.items():
        # By turns, so that both sizes meet the same load.
        turns = [
            [
                seconds(lambda n, t=task, turn=turn: t(small, 3 * turn + n), 3),
                seconds(lambda _, t=task, turn=turn: t(large, turn), 1),
            ]
            for turn in range(3 if whole is None else 5)
        ]
        few, many = np.median(turns, axis=0)
        whole = whole or few
        report(f"41 stocks: {name}", few, whole, "building everything")
        report(f"410 stocks: {name}", many, few, "41 stocks")
