"""Regulations fitted to HRJ files of known regulations, and the tools that start from fitted ones."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import chinook_engine
from chinook_engine.data import shipped
from chinook_engine.data.fisheries import ERA_NAMES, MDL_NAMES, MODEL_NAMES
from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.text import load
from chinook_engine.loading.schedule import Schedule
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.sharing import with_shared
from chinook_engine.tools.era.recipe import EraRegulations, HrjRecipe, RegulationsRecipe
from chinook_engine.tools.era.regulations import RegulationsWorkflow
from chinook_engine.tools.mdl.recipe import MdlRecipe, OutOfBase, Source
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.tools.project.editing import create, new_recipe, save
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.tools.project.stocks import found_in
from chinook_engine.tools.wg4.recipe import Wg4Recipe
from chinook_engine.tools.wg4.workflow import Wg4Workflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import texts
from chinook_engine.values.regulations import EraRegulation, Regulation, Regulations
from chinook_engine.values.sources import HrjSource, TableSource
from tests.support import write_cfile


def by_fishery_and_year(rows):
    return {(row["era_name"], int(row["year"])): row for row in rows}


def test_the_example_finds_the_troll_size_limit_of_1987(example, tmp_path):
    chinook_engine.run(example / "regulations.toml", tmp_path)
    with (tmp_path / "regulations.csv").open(newline="") as file:
        rows = by_fishery_and_year(csv.DictReader(file))
    assert list(rows["NORTH T", 1986]) == [*shipped("era-regulations")[0], "basis"]
    found = [float(rows["NORTH T", year]["pnv_2"]) for year in (1980, 1986, 1987, 2010)]
    assert found == pytest.approx([0.3868, 0.3868, 0.6561, 0.6561], abs=0.01)
    assert not any(float(row["cnr_legal"]) or float(row["cnr_sublegal_ratio"]) for row in rows.values())


def test_the_fit_returns_the_regulations_that_made_the_files(example, chinook, tmp_path):
    made_under = (
        EraRegulation("NORTH T", 2006, pnv_2=0.4),
        EraRegulation("NORTH T", 2003, 2003, cnr_legal=0.2),
        EraRegulation("AK JLO T", 2005, 2005, cnr_sublegal_reported=0.5),
        EraRegulation("WCVI F/W T", 1997, 1998, closed=True),
    )
    effort = TableSource(example / "tables/closed-effort.xlsx")
    rules = EraRegulations("constant", edits=made_under, closed_effort=effort)
    save_recipe(
        replace(load_recipe(example / "hrj.toml"), regulations=rules, weight_by_releases=False), tmp_path / "r.toml"
    )
    chinook_engine.run(tmp_path / "r.toml", tmp_path / "hrj")
    assert "recovered from HRJ files" in chinook(
        "regulations", tmp_path / "hrj", "--start", "constant", "--out", tmp_path / "fit"
    )
    with (tmp_path / "fit/regulations.csv").open(newline="") as file:
        rows = by_fishery_and_year(csv.DictReader(file))
    assert [float(rows["NORTH T", year]["pnv_2"]) for year in (2005, 2006)] == pytest.approx([0.6561, 0.4], abs=0.02)
    assert float(rows["NORTH T", 2003]["cnr_legal"]) == pytest.approx(0.2, abs=0.02)
    assert float(rows["AK JLO T", 2005]["cnr_sublegal_reported"]) == pytest.approx(0.5, abs=0.03)
    assert [key for key, row in rows.items() if row["closed"] == "1"] == [("WCVI F/W T", 1998)]

    table = tmp_path / "fit/regulations.csv"
    said = chinook("hrj", tmp_path / "hrj", "--stocks", "DOG", "--regulations", table, "--out", tmp_path / "again")
    assert "regulations.csv: The column" not in said
    assert "Not used" not in said


def test_years_before_the_first_to_fit_keep_the_shipped_values(example):
    recipe = RegulationsRecipe(stocks=("ELM",), first_year=2010, hrj=HrjSource(example / "hrj"))
    table, start = RegulationsWorkflow(recipe).table, by_fishery_and_year(shipped("era-regulations"))
    kept = [row for row in table.rows if row[2] < 2010]
    assert all(row[3:-1] == tuple(map(float, list(start[row[1:3]].values())[3:])) for row in kept)
    assert {row[-1] for row in kept} == {"as at the start"} != set(table.column("basis"))
    with pytest.raises(InputError, match="before the first year to fit"):
        RegulationsWorkflow(replace(recipe, first_year=2030)).files()


def test_new_recipes_start_from_the_era_and_saved_ones_keep_their_constants(example, chinook, tmp_path):
    assert MdlRecipe.starting().regulations.start == Wg4Recipe.starting().start == "era"
    (tmp_path / "old.toml").write_text('format = 1\ntool = "mdl"\n[regulations]\nnets_terminal_from_row = 2\n')
    assert load_recipe(tmp_path / "old.toml").regulations.start == "constant"
    for flags, start in (((), "constant"), (("--start", "era"), "era")):
        said = chinook("mdl", "--hrj", example / "hrj/ALDB1.HRJ", "--stock", "ALD", *flags, "--out", tmp_path / start)
        assert load_recipe(tmp_path / start / "ALD.OUT").regulations.start == start
        assert ("not the CTC's own inputs" in said) == (start == "era")


def test_a_project_gives_new_stocks_the_eras_regulations_and_the_analysis_its_recoveries(example):
    project = OpenProject(example / "project.toml")
    assert {recipe.regulations.start for recipe in found_in(example / "hrj", Job())} == {"era"}
    assert new_recipe(project, "wg4").start == "era"
    assert project.project.shared.hrj
    assert with_shared(HrjRecipe(), project.project.shared).hrj.folder is None
    assert [table.path.name for table in new_recipe(project, "hrj").tags.tables] == [
        "recoveries.csv",
        "pseudo-recoveries.csv",
    ]


def test_in_a_project_the_fit_takes_the_analysiss_files(example, chinook, tmp_path):
    project = create(tmp_path)
    save(project, {tmp_path / "recipes/era.toml": replace(load_recipe(example / "hrj.toml"), stocks=("CED",))})
    project = OpenProject(project.file)
    save(project, {tmp_path / "recipes/fit.toml": new_recipe(project, "regulations")})
    chinook("build", project.file)
    assert (tmp_path / "results/fit/regulations.csv").is_file()
    assert load_recipe(tmp_path / "results/fit/regulations.OUT").hrj.folder == tmp_path / "results/era"


@pytest.mark.parametrize("names", [ERA_NAMES, MDL_NAMES, MODEL_NAMES])
def test_every_standard_fishery_has_regulations_from_the_era(names):
    schedule = Schedule(names, np.array([1990]), Regulations(start="era"), 3, Job())
    assert not np.isnan(schedule.pnv).any()
    assert schedule.pnv[-1, 0, names.index("GEO ST S")] == 1
    assert "recovered from HRJ files" in schedule.table(np.zeros(schedule.values.shape[1:])).title


def mdl(tmp_path, year, fishery, *edits, **settings):
    write_cfile(tmp_path / "c", "010101", year, {fishery: [8, 20, 10, 2], "ESCAPEMENT": [20, 90, 200, 60]})
    recipe = MdlRecipe("TST", source=Source(folder=tmp_path / "c"), regulations=Regulations(edits=edits, start="era"))
    return MdlWorkflow(replace(recipe, **settings))


@pytest.mark.parametrize(
    ("year", "fishery", "words"),
    [
        (1998, "JNST N", "JNST N (2000-2002), where non-retention was fitted to under 30"),
        (2015, "NORTH T", "catch in 2018-2020"),
    ],
)
def test_the_mdl_builder_says_where_the_table_is_weak(tmp_path, year, fishery, words):
    assert words in "".join(texts(mdl(tmp_path, year, fishery).messages(), "warning"))


def test_a_rule_of_the_users_own_replaces_fitted_non_retention(tmp_path):
    workflow = mdl(tmp_path, 1998, "JNST N", Regulation("JNST N", non_retention="none"))
    assert not workflow.flow.cohort.incidental.parts["legal non-retention"].any()
    assert not any("under 30" in message.text for message in workflow.messages())


def test_catch_where_the_eras_pnv_is_1_is_kept_even_out_of_base(tmp_path):
    (wg4 := tmp_path / "wg4.csv").write_text(
        "fishery,year,index\n" + "".join(f"GEO ST S,{y},1\n" for y in range(1992, 1996))
    )
    workflow = mdl(tmp_path, 1990, "GEO ST S", out_of_base=OutOfBase((1990,), TableSource(wg4)))
    assert workflow.flow.mdl.counts[0, MDL_NAMES.index("GEO ST S")] == pytest.approx(8)
    assert "No fish was of legal size in GEO ST S at age 2" in "".join(texts(workflow.messages(), "warning"))
    with pytest.raises(InputError, match="PNV of 1"):
        mdl(tmp_path, 1990, "GEO ST S", Regulation("GEO ST S", pnv_2=1)).files()


def test_a_wg4_built_on_other_regulations_is_pointed_out(example, chinook, tmp_path):
    chinook("wg4", example / "hrj", "--assume-one", "--start", "era", "--out", tmp_path)
    built = Wg4Workflow(load_recipe(tmp_path / "wg4.OUT")).index
    assert built.pnv[-1, 0, list(built.fisheries).index("GEO ST S")] == 1
    recipe = load_recipe(example / "mdl-out-of-base.toml")
    recipe = replace(recipe, out_of_base=replace(recipe.out_of_base, wg4=TableSource(tmp_path / "wg4.csv")))
    for start in ("constant", "era"):
        said = MdlWorkflow(replace(recipe, regulations=Regulations(start=start))).messages()
        assert any("built on other regulations" in message.text for message in said) == (start == "constant")


def test_nothing_to_fit_is_refused(example, tmp_path):
    recipe = RegulationsRecipe(stocks=("ALD",), hrj=HrjSource(example / "hrj"), first_year=2030, last_year=2040)
    with pytest.raises(InputError, match="before the first year to fit"):
        RegulationsWorkflow(recipe).files()
    hrj = read_hrj(load(example / "hrj/ALDB1.HRJ"))
    (tmp_path / "ALDB1.HRJ").write_bytes(hrj_bytes(replace(hrj, values=hrj.values * 0)))
    with pytest.raises(InputError, match="no landed catch to fit"):
        RegulationsWorkflow(RegulationsRecipe(hrj=HrjSource(tmp_path))).files()
