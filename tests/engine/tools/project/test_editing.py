"""Starting a project and adding to it."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.text import load
from chinook_engine.running.caveats import MARK
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.tools.audit.workflow import AuditRecipe
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import create, new_recipe, save
from chinook_engine.tools.project.gathering import gather
from chinook_engine.tools.project.legacy import from_legacy
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.states import states
from chinook_engine.tools.project.stocks import add_stocks, drawbacks, found_in, like_another
from chinook_engine.tools.project.views import outside_warning, stock_table
from chinook_engine.values.errors import InputError
from chinook_engine.values.project import Listed
from tests.support import HRJ, V118, V122, assert_reproduces_the_real_stk, mdl_at, real_data


@real_data
def test_a_legacy_folder_becomes_a_project_that_rebuilds_its_files(chinook, tmp_path):
    assert "Warning" not in chinook("project", tmp_path / "p", "--from", V118)
    project = OpenProject(shutil.move(tmp_path / "p", tmp_path / "moved"))
    assert (len(project.of_tool("mdl")), project.outside) == (40, [])
    assert "Warning" not in chinook("build", project.file)
    results = project.folder / "results"
    assert_reproduces_the_real_stk(results / "calibration/calibration.STK", like=True)
    np.testing.assert_array_equal(
        mdl_at(results / "mdl/BON.MDL").counts, mdl_at(V118 / "mdl/BON56-adj.MDL").counts.round(6)
    )
    ours, legacy = (read_fpa(load(next(folder.glob("*.fpa")))) for folder in (results / "seak_fp", V118))
    assert ours.blocks.keys() == legacy.blocks.keys()
    np.testing.assert_allclose(list(ours.blocks.values()), list(legacy.blocks.values()), rtol=1e-13)


def test_what_a_legacy_folder_holds_and_the_project_does_not_take_is_named(example, tmp_path):
    legacy = shutil.copytree(example / "mdl", tmp_path / "old")
    shutil.copy(example / "tables/river-net.fpa", legacy)
    shutil.copy(legacy / "ALD.MDL", legacy / "ALD 2.MDL")
    remarks = " ".join(from_legacy(legacy, legacy, Job()))
    assert "ALD 2.MDL" in remarks
    assert "river-net.fpa is not rebuilt" in remarks
    assert rebuild(OpenProject(legacy)).errors == []
    with pytest.raises(InputError, match="has a project already"):
        from_legacy(legacy, legacy, Job())


def test_many_stocks_from_a_folder_and_their_inputs_copied_in(example, tmp_path):
    create(tmp_path)
    add_stocks(OpenProject(tmp_path), found_in(example / "hrj", Job())[:3])
    from_cfiles = found_in(example / "cfiles", Job())
    assert drawbacks(OpenProject(tmp_path), from_cfiles, Job()) == [
        "replaces the project's ALD, and its edits" if recipe.stock == "ALD" else "" for recipe in from_cfiles
    ]
    assert "ALD" in (recipe.stock for recipe in from_cfiles)
    add_stocks(OpenProject(tmp_path), from_cfiles)
    project = OpenProject(tmp_path)
    assert {link.name: link.recipe.source.kind for link in project.chain.links} == {
        "ALD": "cfiles",
        "BIR": "hrj",
        "CED": "hrj",
        "ELM": "cfiles",
    }
    assert "left behind if it is moved or sent: hrj, ALD, ELM" in outside_warning(project)
    gather(project)
    project = OpenProject(tmp_path)
    assert (project.outside, project.project.shared.hrj, rebuild(project).errors) == ([], tmp_path / "inputs/hrj", [])
    assert stock_table(states(project)).rows[0][2:5] == ("C-files", "1974-2011", 76)


def test_a_stock_like_another_keeps_only_what_is_asked(folder):
    project = OpenProject(folder)
    dog = replace(project.link(folder / "stocks/DOG.toml").recipe, strays="drop", model_stock="X", layout="both")
    new = like_another(project, dog, "CED", ["Edits to the fishery maps, and strays"])
    assert new == MdlRecipe("CED", None, "drop", "both", source=Source("hrj", hrj=folder / "hrj/CEDB1.HRJ"))


def test_a_new_step_has_the_shared_inputs_and_earlier_results_filled_in(folder):
    recipe = new_recipe(OpenProject(folder), "policy")
    assert (recipe.hrj.folder, recipe.fpa.mdl) == (folder / "hrj", folder / "results/mdl")
    assert recipe.fpa.stk.is_file()


def test_a_recipe_taken_from_its_project_says_so(folder, tmp_path, chinook):
    (tmp_path / "a/b").mkdir(parents=True)
    copy = shutil.copy(folder / "stocks/DOG.toml", tmp_path / "a/b")
    assert "takes shared inputs from" in chinook("run", copy, "--out", tmp_path, status=2)
    assert "not a project" in chinook("build", copy, status=2)


@real_data
def test_a_legacy_stk_that_does_not_follow_from_its_mdl_files_is_named(tmp_path):
    assert any("do not follow from these MDL files" in remark for remark in from_legacy(V122, tmp_path, Job()))


def test_copying_inputs_in_keeps_subfolders_warnings_and_recipes_of_one_name(example, tmp_path):
    away, folder = tmp_path / "away", tmp_path / "p"
    shutil.copytree(example / "old-calibration", away / "old/deeper")
    marked = prepare(load_recipe(example / "mdl-yearling.toml"), away / "mdl")
    report = marked.write()[-2]
    report.write_bytes(MARK.encode() + report.read_bytes())
    audits = {away / name / "check.toml": AuditRecipe(folder=away / "old") for name in ("a", "b")}
    for path, recipe in audits.items():
        save_recipe(recipe, path)
    project = create(folder)
    save(project, {}, replace(project.project, recipes=tuple(Listed(p, folder / p.parent.name) for p in audits)))
    add_stocks(OpenProject(folder), found_in(away / "mdl", Job()))
    gather(OpenProject(folder))
    before = sorted(path.name for path in (away / "old/deeper").iterdir())
    shutil.rmtree(away)
    project = OpenProject(folder)
    assert (len(project.of_tool("audit")), project.outside) == (2, [])
    assert sorted(path.name for path in (folder / "inputs/old/deeper").iterdir()) == before
    rebuild(project, project.of_tool("mdl"))
    assert MARK in next(state.why for state in states(project) if state.is_stock)
    assert str(example.parent).encode() not in next((folder / "inputs/mdl").glob("*.OUT")).read_bytes()


@real_data
def test_a_stock_with_two_spellings_or_no_base_broods_is_pointed_out_before_it_is_added(tmp_path):
    create(tmp_path)
    add_stocks(OpenProject(tmp_path), [recipe for recipe in found_in(V122 / "mdl", Job()) if recipe.stock == "TST"])
    found = {recipe.stock: recipe for recipe in found_in(HRJ, Job())}
    said = drawbacks(OpenProject(tmp_path), [found[code] for code in ("TBR", "LYF", "URB")], Job())
    assert ("project's TST" in said[0], "no base-period broods" in said[1], said[2]) == (True, True, "")
    add_stocks(OpenProject(tmp_path), [found["TBR"]])
    assert [link.name for link in OpenProject(tmp_path).chain.links] == ["TBR"]
