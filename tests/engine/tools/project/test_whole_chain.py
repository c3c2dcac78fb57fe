"""From an RMIS download to catch limits."""

import shutil

import pytest

import chinook_engine
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.tools.era.recipe import HrjRecipe, Tags
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import save
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values.fields import with_value
from chinook_engine.values.sources import TableSource
from tests.support import DATA, mdl_at, real_data

DOWNLOAD = "rmis/simulated-recoveries.csv"


def test_a_change_to_the_download_reaches_the_catch_limits(example, tmp_path):
    folder = shutil.copytree(example, tmp_path / "example")
    tags = Tags(tables=(TableSource(folder / "results/rmis/recoveries.csv"),))
    save(OpenProject(folder), {folder / "recipes/tags.toml": HrjRecipe(name="tags", tags=tags)})
    for stock in ("BIR", "DOG"):
        path = folder / f"stocks/{stock}.toml"
        save_recipe(with_value(load_recipe(path), "source.hrj", folder / f"results/tags/{stock}B1.HRJ"), path)

    def build():
        rebuilt = rebuild(OpenProject(folder))
        assert rebuilt.errors == []
        in_mdls = sum(mdl_at(folder / f"results/mdl/{stock}.MDL").counts.sum() for stock in ("BIR", "DOG"))
        by_brood = chinook_engine.read_frame(folder / "results/rmis/recoveries.csv").groupby(["stock", "brood"])
        largest = by_brood.recoveries.sum().groupby("stock").max()
        assert in_mdls == pytest.approx(3 * largest.sum(), abs=1e-3)  # three broods, each weighted up to the largest
        limits = chinook_engine.read(folder / "results/model/catch-limits.csv")
        return [link.file.stem for link in rebuilt.built], in_mdls, [row["limit"] for row in limits]

    _, fish, limits = build()
    lines = (folder / DOWNLOAD).read_bytes().splitlines(keepends=True)
    (folder / DOWNLOAD).write_bytes(b"".join(line for line in lines if b"1M1N" not in line))  # northern Alaska
    built, fewer_fish, new_limits = build()
    assert built[:2] == ["rmis", "tags"] and built[-1] == "model" and "ALD" not in built
    assert fewer_fish < fish and new_limits != limits


def test_the_commands_take_each_others_files(chinook, example, tmp_path):
    chinook("run", example / "recoveries.toml", "--out", tmp_path)
    chinook("hrj", tmp_path / "recoveries.csv", "--out", tmp_path)
    chinook("mdl", "--stock", "BIR", "--hrj", tmp_path / "BIRB1.HRJ", "--out", tmp_path / "through-hrj")
    chinook("mdl", "--stock", "BIR", "--table", tmp_path / "recoveries.csv", "--out", tmp_path / "direct")
    through_hrj, direct = (mdl_at(tmp_path / name / "BIR.MDL").counts for name in ("through-hrj", "direct"))
    assert through_hrj == pytest.approx(direct, abs=1e-5)


@real_data
def test_recoveries_without_escapement_make_no_hrj_file(chinook, tmp_path):
    chinook("recoveries", DATA / "cas/recoveries-2009-2018.xlsx", "--out", tmp_path)
    assert "no escapement in any year" in chinook("hrj", tmp_path / "recoveries.csv", "--out", tmp_path, status=2)


def test_escapement_tags_with_no_estimate_are_warned_of_down_the_chain(chinook, example, tmp_path):
    rows = chinook_engine.read_frame(example / DOWNLOAD)
    rows.loc[rows.index[rows.fishery >= 50][::3], "estimated_number"] = None
    rows.to_csv(tmp_path / "download.csv", index=False)
    recipe = with_value(load_recipe(example / "recoveries.toml"), "files", (TableSource(tmp_path / "download.csv"),))
    save_recipe(recipe, tmp_path / "import.toml")
    assert chinook("run", tmp_path / "import.toml", "--out", tmp_path).startswith("Warning: Escapement may be too low")
    for command in (["hrj"], ["mdl", "--stock", "BIR", "--table"]):
        assert "Escapement may be too low" in chinook(*command, tmp_path / "recoveries.csv", "--out", tmp_path / "next")
    assert "Escapement may be too low" in chinook("era", tmp_path / "next", "--out", tmp_path / "later")


def test_low_escapement_is_not_blamed_on_another_stocks_hrj_file(chinook, example, tmp_path):
    rows = chinook_engine.read_frame(example / DOWNLOAD)
    at_birs_home = (rows.fishery >= 50) & rows.recovery_location_code.str.startswith("3F")
    rows.loc[rows.index[at_birs_home][::3], "estimated_number"] = None
    rows.to_csv(tmp_path / "download.csv", index=False)
    recipe = with_value(load_recipe(example / "recoveries.toml"), "files", (TableSource(tmp_path / "download.csv"),))
    save_recipe(recipe, tmp_path / "import.toml")
    chinook("run", tmp_path / "import.toml", "--out", tmp_path)
    chinook("hrj", tmp_path / "recoveries.csv", "--out", tmp_path / "hrj")
    for stock in ("BIR", "DOG"):
        said = chinook("mdl", "--stock", stock, "--hrj", tmp_path / f"hrj/{stock}B1.HRJ", "--out", tmp_path / stock)
        assert ("too low for BIR, and" in said) == ("too low" in said) == (stock == "BIR")
