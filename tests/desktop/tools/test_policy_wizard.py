import shutil

import numpy as np

from chinook_engine.values.views import Chart
from tests.support import DATA, HRJ, STK_122, V122, real_data


@real_data
def test_real_hrj_files_to_the_legacy_spfi_and_fpa(user, tmp_path):
    user.click("start:policy")
    user.type("hrj.folder", HRJ)
    user.go("Fishery")
    user.type("catch", DATA / "era-2018/seakTroll7916.CAT")
    user.go("Stock-ages")
    user.choose("selection.start", "An STF")
    user.type("selection.stf", DATA / "era-2018/seak-as-run.STF")
    user.go("FPA file")
    user.choose("route", "From the SPFI")
    user.type("fpa.stk", STK_122)
    user.type("fpa.mdl", V122 / "mdl")
    user.type("fpa.decimals", 3)
    user.write(tmp_path)
    assert (tmp_path / "seak_spfi.csv").read_text().splitlines()[:40] == (
        V122 / "seak_spfi_lc_bpc.CSV"
    ).read_text().splitlines()[:40]
    assert (tmp_path / "seak.fpa").read_text() == next(V122.glob("1AK*")).read_text()


def test_ticking_a_stock_age_moves_the_index_by_what_the_grid_said(user, example):
    user.open(example / "policy-seak.toml")
    user.go("Stock-ages")
    before = user.view("Indices", Chart).series
    promised = next(row[-2:] for row in user.editor().model.table.rows if row[1:3] == ("FIR", 5))
    user.tick(("FIR", 5), "Use")
    after = user.view("Indices", Chart).series
    assert tuple(round(np.abs(after[i].y - before[i].y).mean(), 4) for i in (0, 2)) == promised
    assert "FIR age 5 is out" in user.wizard.trail.toPlainText()


def test_editing_a_presets_strata_defines_a_new_fishery(user, example):
    user.open(example / "policy-nbc.toml")
    user.go("Fishery")
    user.type("catch", "")
    north_alone = user.view("Recoveries by stratum").series[0].y.sum()
    user.edit("Total", "HRJ fisheries", "north t, 9")
    assert user.recipe.fishery.preset == "custom"
    assert "Total: NORTH T, 9" in user.wizard.trail.toPlainText()
    assert user.view("Recoveries by stratum").series[0].y.sum() > north_alone


def test_the_wg4_builders_output_goes_straight_into_the_mdl_builder(user, example, tmp_path):
    user.open(example / "wg4.toml")
    user.go("Sparse fisheries")
    user.click("assume_one")  # nothing was tagged in this stock's river in the base period
    user.write(tmp_path)
    user.open(example / "mdl-out-of-base.toml")
    user.go("Out of base")
    user.type("out_of_base.wg4", tmp_path / "wg4.csv")
    assert user.message == ""
    assert "WG4 File: wg4.csv" in user.wizard.trail.toPlainText()


@real_data
def test_a_new_wizard_writes_an_fpa_and_the_ctcs_list_gives_their_index(user, tmp_path):
    def index_of_2011():
        spfi = user.view("Indices", Chart).series[2]
        return round(spfi.y[list(spfi.x).index(2011)], 3)

    user.click("start:policy")
    user.type("hrj.folder", HRJ)
    user.go("Fishery")
    user.type("catch", DATA / "era-2018/seakTroll7916.CAT")
    user.go("Stock-ages")
    assert (index_of_2011(), "not the CTC's 2018 SEAK list" in user.warnings) == (0.310, True)
    user.choose("selection.start", "The CTC's 2018")
    assert (index_of_2011(), user.warnings) == (0.393, "")
    for text in (
        user.find("list-in-use").text(),
        user.wizard.trail.toPlainText(),
        user.wizard.sidebar.notes.toPlainText(),
    ):
        assert "the CTC's 2018 SEAK list" in text
    user.write(tmp_path)
    ours, legacy = (
        path.read_text().splitlines() for path in (tmp_path / "seak_spfi.csv", V122 / "seak_spfi_lc_bpc.CSV")
    )
    assert ours[:40] == legacy[:40]
    assert (tmp_path / "seak.fpa").is_file()


def test_a_recipe_that_omits_the_route_still_writes_no_fpa(user, example, tmp_path):
    (tmp_path / "old.toml").write_text(f'format = 1\ntool = "policy"\nhrj.folder = "{(example / "hrj").as_posix()}"\n')
    user.open(tmp_path / "old.toml")
    user.write(tmp_path / "out")
    assert (tmp_path / "out/seak_indices.csv").is_file()
    assert not list((tmp_path / "out").glob("*.fpa"))


@real_data
def test_spfi_to_fp_takes_a_correction_of_a_files_stock(user, tmp_path):
    mdl = shutil.copytree(V122 / "mdl", tmp_path / "mdl")
    shutil.copy(mdl / "CURB-adj.MDL", mdl / "URB old.MDL")
    user.click("start:fp")
    user.type("spfi", V122 / "seak_spfi_lc_bpc.CSV")
    user.type("fpa.stk", STK_122)
    user.type("fpa.mdl", mdl)
    user.type("fpa.decimals", 3)
    user.edit("URB old.MDL", "Stock", "SKIP", editor=1)
    user.write(tmp_path / "out")
    assert (tmp_path / "out/seak_fp.fpa").read_text() == next(V122.glob("1AK*")).read_text()
