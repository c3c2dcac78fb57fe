"""States and rebuilding, on the example project."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from chinook_engine.formats.recipe import recipe_text
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import load
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.runner import Results
from chinook_engine.running.sharing import with_shared
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.tools.mdl.recipe import EscapementEdit, Move
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import change_many, remove, save
from chinook_engine.tools.project.journal import JOURNAL, read_journal
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.report import write_report
from chinook_engine.tools.project.states import states
from chinook_engine.tools.project.views import stock_table
from chinook_engine.values.errors import Cancelled
from chinook_engine.values.fields import with_value
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.project import Listed
from chinook_engine.values.regulations import Regulation
from chinook_engine.values.sources import TableSource
from tests.support import mdl_at


def status(folder):
    return {state.file.stem: state.status for state in states(OpenProject(folder)) if not state.is_built}


def build(folder):
    return rebuild(OpenProject(folder))


def built(folder):
    outcome = build(folder)
    assert outcome.errors == []
    return [link.file.stem for link in outcome.built]


def edit(folder, name, setting, value):
    path = folder / ("stocks" if name.isupper() else "recipes") / f"{name}.toml"
    save_recipe(with_value(load_recipe(path), setting, value), path)


def edit_project(folder, change):
    project = OpenProject(folder)
    project.file.write_text(recipe_text(change(project.project), folder))


def results(folder):
    files = (folder / "results").rglob("*")
    return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file() and path.name != JOURNAL}


AFTER_A_STOCK = ["base-calibration", "seak"]


def test_a_moved_project_is_current_holds_no_full_path_and_matches_single_runs(
    folder, built_example, chinook, tmp_path
):
    assert (status(folder), built(folder)) == ({}, [])
    chinook("build", folder / "project.toml", "--report")
    for path in folder.rglob("*"):
        assert path.is_dir() or built_example.parent.name.encode() not in path.read_bytes(), path
        assert path.is_dir() or tmp_path.name.encode() not in path.read_bytes(), path
    for recipe, result in (("stocks/DOG.toml", "mdl/DOG.MDL"), ("recipes/seak.toml", "seak/seak.fpa")):
        chinook("run", folder / recipe, "--out", tmp_path / "alone")
        assert (tmp_path / "alone" / Path(result).name).read_bytes() == (folder / "results" / result).read_bytes()
    assert "Warning" not in chinook(
        "replay", folder / "results/base-calibration/calibration.OUT", "--out", tmp_path / "again"
    )


def test_an_edit_rebuilds_only_what_follows_from_it_and_is_named_as_the_cause(folder):
    edit(folder, "DOG", "source.broods", (1977, 1978))
    edit(folder, "BIR", "escapement_edits", (EscapementEdit(1977, 4, 9000.0),))
    assert status(folder) == dict.fromkeys(["BIR", "DOG", *AFTER_A_STOCK], "out of date")
    before = mdl_at(folder / "results/mdl/DOG.MDL").counts
    assert built(folder) == ["BIR", "DOG", *AFTER_A_STOCK]
    moved = read_journal(OpenProject(folder)).moved_table()
    assert moved.column("Change (%)") == sorted(moved.column("Change (%)"), reverse=True)
    rows = {row[:2]: row[2:] for row in moved.rows}
    after = mdl_at(folder / "results/mdl/DOG.MDL").counts
    assert rows["DOG.MDL", ""][0] == pytest.approx(
        100 * np.abs(after - before).sum() / np.maximum(after, before).sum(), rel=0.005
    )
    for key in (("DOG.MDL", ""), ("calibration.STK", "DOG rates"), ("seak.fpa", "DOG")):
        assert rows[key][-1] == "DOG: broods set to 1977-1978"
    assert (
        rows["calibration.STK", "BIR rates"][-1]
        == "BIR: escapement edits added (brood 1977, age 4, new escapement 9,000)"
    )
    assert not any("ALD" in part for _, part in rows)


def test_stocks_built_one_at_a_time_are_still_the_causes_at_the_next_rebuild(folder):
    for setting, value in (("source.broods", (1977, 1978)), ("strays", "drop")):
        edit(folder, "DOG", setting, value)
        project = OpenProject(folder)
        rebuild(project, [project.link(folder / "stocks/DOG.toml")])
    assert built(folder) == AFTER_A_STOCK
    causes = {(row[0], row[-1]) for row in read_journal(OpenProject(folder)).moved_table().rows}
    first, second = "DOG: broods set to 1977-1978", "DOG: strays changed from escapement to drop"
    assert causes >= {("DOG.MDL", first), ("DOG.MDL", second), ("calibration.STK", f"{first}, {second}")}
    edit(folder, "BIR", "source.broods", (1977,))
    built(folder)
    assert "DOG" not in str(read_journal(OpenProject(folder)).moved_table().column("Because"))


def test_a_rebuild_that_a_failure_holds_up_keeps_its_causes_for_the_next(folder):
    edit(folder, "DOG", "source.broods", (1977, 1978))
    edit(folder, "BIR", "source.broods", (1901,))
    assert build(folder).waiting
    edit(folder, "BIR", "source.broods", (1977,))
    edit(folder, "base-calibration", "ricker", "fine search")
    built(folder)
    rows = {row[:2]: row[-1] for row in read_journal(OpenProject(folder)).moved_table().rows}
    assert rows["DOG.MDL", ""] == "DOG: broods set to 1977-1978"
    assert rows["calibration.STK", "DOG rates"].startswith("DOG: broods set to 1977-1978, calibration: ")


def test_rounding_is_not_a_move(folder):
    edit(folder, "base-calibration", "sport.apply", True)
    built(folder)
    assert all(size > 1e-7 for size in read_journal(OpenProject(folder)).moved_table().column("Change (%)"))


def test_a_stock_with_a_stray_fishery_is_named_with_it(folder):
    edit(folder, "DOG", "second_map.edits", (Assignment("NORTH T", "NORF T"),))
    assert "Stock DOG has 56 fisheries, but ALD has 55. It has NORF T too." in build(folder).errors[0]


def test_an_edit_that_leaves_the_mdl_as_it_was_stops_there(folder):
    edit(folder, "DOG", "regulations.edits", (Regulation("NORTH T", pnv_1=0.4),))
    assert built(folder) == ["DOG"]
    (folder / "stocks/DOG.toml").write_text("# A remark\n" + (folder / "stocks/DOG.toml").read_text())
    assert status(folder) == {}


def test_changed_and_new_input_files_make_their_readers_out_of_date(folder):
    hrj = folder / "hrj/FIRB1.HRJ"
    hrj.write_bytes(hrj.read_bytes() + b"\r\n")
    cfile = next((folder / "cfiles/ELM").iterdir())
    (folder / "cfiles/ELM/C999999.ELM").write_bytes(b"999999" + cfile.read_bytes()[6:])
    why = {state.file.stem: state.why for state in states(OpenProject(folder))}
    assert (why["FIR"], why["ELM"], why["BIR"]) == ("FIRB1.HRJ has changed", "C999999.ELM is new", "")


def test_a_shared_input_is_chosen_once(folder, tmp_path):
    (folder / "hrj").rename(folder / "hrj 2019")
    assert status(folder)["DOG"] == "error"
    assert "The input hrj/DOGB1.HRJ is missing".replace("/", os.sep) in states(OpenProject(folder))[3].why
    edit_project(folder, lambda project: with_value(project, "shared.hrj", folder / "hrj 2019"))
    assert built(folder) == ["BIR", "DOG", "FIR", "seak"]
    assert load_recipe(folder / "stocks/DOG.toml").source.hrj == folder / "hrj 2019/DOGB1.HRJ"


def test_a_stock_can_do_without_a_shared_table(folder):
    edit_project(
        folder,
        lambda project: with_value(project, "shared.regulations", TableSource(folder / "tables/regulations.xlsx")),
    )
    edit(folder, "DOG", "regulations.table", None)
    tables = {link.name: link.recipe.regulations.table for link in OpenProject(folder).of_tool("mdl")}
    assert [name for name, table in tables.items() if table is None] == ["DOG"]


def test_a_stock_that_fails_does_not_stop_the_others_and_nothing_is_built_on_it(folder, chinook):
    edit(folder, "BIR", "source.broods", (1950,))
    edit(folder, "FIR", "strays", "drop")
    stk = (folder / "results/base-calibration/calibration.STK").read_bytes()
    message = chinook("build", folder / "project.toml", status=2)
    assert "stocks/BIR.toml: There are no recoveries for brood 1950" in message
    assert "base-calibration.toml: Not built, because it needs BIR.toml" in message
    assert status(folder) == {"BIR": "error", **dict.fromkeys(AFTER_A_STOCK, "out of date")}
    assert states(OpenProject(folder))[1].setting == "source.broods"
    assert (folder / "results/base-calibration/calibration.STK").read_bytes() == stk
    assert re.search(r"stocks/BIR.toml +error", chinook("status", folder))
    edit(folder, "BIR", "source.broods", None)
    assert built(folder) == AFTER_A_STOCK


def test_a_recipe_that_cannot_be_read_holds_back_what_might_need_it(folder):
    (folder / "stocks/BIR.toml").write_text("format = ")
    edit(folder, "FIR", "strays", "drop")
    assert [link.name for link in build(folder).built] == ["FIR"]
    assert status(folder) == {"BIR": "error", **dict.fromkeys(AFTER_A_STOCK, "out of date")}
    assert (folder / "results/mdl/BIR.MDL").exists()
    assert stock_table(states(OpenProject(folder))).rows[0][:2] == ("BIR", "error")


def test_a_stock_that_leaves_the_project_leaves_the_calibration(folder):
    edit(folder, "base-calibration", "stock_table", None)
    remove(OpenProject(folder), [folder / "stocks/BIR.toml"])
    assert "results/mdl/earlier" in build(folder).remarks[0]
    assert "BIR" not in read_stk(load(folder / "results/base-calibration/calibration.STK")).stocks
    assert (folder / "results/mdl/earlier/BIR.MDL").exists()
    assert (folder / "results/base-calibration/earlier/calibration.BSE").exists()


def test_a_result_that_was_changed_by_hand_is_kept_and_made_again(folder):
    path = folder / "results/mdl/DOG.MDL"
    original = path.read_bytes()
    path.write_bytes(b"mine")
    assert built(folder) == ["DOG"]
    assert (path.read_bytes(), (path.parent / "earlier/DOG.MDL").read_bytes()) == (original, b"mine")


def test_stocks_in_whole_fish_share_their_folder(folder):
    project = OpenProject(folder)
    change_many(project, [link.file for link in project.of_tool("mdl")], lambda recipe: replace(recipe, layout="both"))
    assert len(built(folder)) == 6
    assert len(list((folder / "results/mdl/integer").iterdir())) == 6


def test_a_circle_is_an_error(folder, chinook):
    edit(folder, "DOG", "out_of_base.wg4", TableSource(folder / "results/seak/seak_indices.csv"))
    message = chinook("build", folder, status=2)
    assert "These recipes form a circle: DOG.toml reads the results of seak.toml, which reads the results of" in message
    edit(folder, "DOG", "out_of_base.wg4", None)
    edit(folder, "base-calibration", "like", folder / "results/base-calibration/calibration.STK")
    assert "reads its own results" in chinook("build", folder, status=2)


def test_two_recipes_that_write_one_file_are_an_error(folder, chinook):
    before = results(folder)
    edit(folder, "DOG", "model_stock", "bir")
    assert "Another recipe, DOG.toml, also writes BIR.OUT" in chinook("build", folder, status=2)
    assert (folder / "results/mdl/BIR.MDL").read_bytes() == before[Path("results/mdl/BIR.MDL")]


def test_recipes_with_other_names_cannot_write_one_file_either(folder):
    project = OpenProject(folder)
    recipes = {folder / f"recipes/{name}.toml": ExplorerRecipe(name, ("ALD",)) for name in ("one", "two")}
    listed = tuple(Listed(file, folder / "results/both") for file in recipes)
    save(
        project,
        {file: with_shared(recipe, project.project.shared) for file, recipe in recipes.items()},
        replace(project.project, recipes=listed),
    )
    (error,) = build(folder).errors
    assert "Another recipe, one.toml, also writes byer.csv" in error


@pytest.mark.parametrize("place", ["..", "../out", ".", "/somewhere", "C:/Users/Public", "link", "link/deeper"])
def test_a_project_cannot_write_outside_its_folder(folder, tmp_path, chinook, place):
    (tmp_path / "out").mkdir()
    if "link" in place:
        try:
            (folder / "link").symlink_to(tmp_path / "out", target_is_directory=True)
        except OSError:
            pytest.skip("this user may not make links")
    (folder / "project.toml").write_text(
        f'format = 1\ntool = "project"\n[[recipes]]\npath = "stocks/ALD.toml"\nresults = "{place}"'
    )
    assert "a project writes only in the folders under its own" in chinook("build", folder, status=2)
    assert sorted(path.name for path in tmp_path.rglob("*") if folder not in path.parents) == ["déplacé", "out"]


def test_a_report_from_someone_else_cannot_move_files_outside_the_folder(folder, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    report = folder / "results/mdl/DOG.OUT"
    report.write_bytes(report.read_bytes().replace(b'"DOG.xlsx"', b'"../../../mine.txt"'))
    built(folder)
    assert (tmp_path / "mine.txt").exists()
    assert not list(folder.rglob("mine.txt"))


KILLED = """
import itertools, os, sys
from chinook_engine.cli import main
rename, count = os.replace, itertools.count()
os.replace = lambda *paths: os._exit(9) if next(count) == int(sys.argv[2]) else rename(*paths)
main(["build", sys.argv[1]])
"""


@pytest.mark.parametrize("renames", [0, 2, 4, 7])
def test_a_killed_rebuild_loses_nothing_and_the_next_carries_on(folder, tmp_path, renames):
    edit(folder, "DOG", "source.broods", (1977, 1978))
    whole = shutil.copytree(folder, tmp_path / "whole")
    built(whole)
    assert subprocess.run([sys.executable, "-c", KILLED, folder, str(renames)], check=False).returncode == 9
    assert built(folder) == ["DOG"] * (renames <= 4) + AFTER_A_STOCK
    assert results(folder) == results(whole)
    assert read_journal(OpenProject(folder)) == read_journal(OpenProject(whole))


def test_a_cancelled_rebuild_keeps_what_it_had_built(folder, monkeypatch):
    for name in ("BIR", "DOG"):
        edit(folder, name, "strays", "drop")
    job, write = Job(), Results.write
    with monkeypatch.context() as patch, pytest.raises(Cancelled):
        patch.setattr(Results, "write", lambda *all_, **options: (write(*all_, **options), job.cancel()))
        rebuild(OpenProject(folder, job))
    assert built(folder) == ["DOG", *AFTER_A_STOCK]


def test_the_report_has_each_stocks_choices_plots_warnings_and_hashes(folder):
    edit(folder, "DOG", "moves", (Move("TWCVI FS", fraction=0.5),))
    built(folder)
    edit(folder, "FIR", "strays", "drop")
    sections = dict(
        re.findall(
            r"<section[^>]*><h2>(.*?)</h2>(.*?)</section>",
            write_report(OpenProject(folder)).read_text(encoding="utf-8"),
            re.DOTALL,
        )
    )
    for part in ("brood years: 1975-1979", "<svg", "Warning: Nothing moves", load(folder / "hrj/DOGB1.HRJ").sha256):
        assert part in sections["DOG"]
    assert "Out of date" in sections["FIR"]
    assert "<svg" not in sections["FIR"]


def test_running_a_project_writes_the_same_results_elsewhere(folder, chinook, tmp_path):
    fpa = (folder / "results/seak/seak.fpa").read_bytes()
    shutil.rmtree(folder / "results")
    chinook("run", folder / "project.toml", "--out", tmp_path / "out")
    assert ((tmp_path / "out/seak/seak.fpa").read_bytes(), (folder / "results").exists()) == (fpa, False)


def test_what_moved_stays_until_the_change_has_reached_a_recipe_that_failed(folder):
    seak = (folder / "recipes/seak.toml").read_bytes()
    edit(folder, "BIR", "strays", "drop")
    edit(folder, "seak", "base_years", (1901,))
    assert (len(build(folder).errors), build(folder).waiting) == (1, 0)
    (folder / "recipes/seak.toml").write_bytes(seak)
    moved = build(folder).journal.moved_table()
    assert {Path(name).suffix for name in moved.column("Result")} >= {".MDL", ".STK"}
    assert all("BIR: strays" in cause for cause in moved.column("Because"))
