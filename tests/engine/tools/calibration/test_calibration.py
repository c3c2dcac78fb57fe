import shutil
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.bse import bse_bytes, read_bse
from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.runner import prepare
from chinook_engine.running.staleness import status_table
from chinook_engine.tools.calibration.recipe import (
    CalibrationRecipe,
    Catches,
    CollapseRecipe,
    Parameters,
    SportAdjustment,
    StockRow,
    TerminalFlag,
)
from chinook_engine.tools.calibration.stocks import fit_ricker
from chinook_engine.tools.calibration.strata import sport_factors
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.matching import Match
from chinook_engine.values.messages import texts
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.sources import TableSource
from tests.support import (
    DATA,
    HRJ,
    STK_118,
    STK_122,
    V118,
    V122,
    assert_reproduces_the_real_stk,
    document,
    mdl_at,
    real_data,
)


@real_data
@pytest.mark.parametrize("like", [False, True])
def test_the_real_stk_is_reproduced(chinook, tmp_path, like):
    printed = chinook("calibrate", V118 / "mdl", *(("--like", STK_118) if like else ()), "--out", tmp_path)
    assert_reproduces_the_real_stk(tmp_path / "calibration.STK", like=like)
    assert "taken as MCB, although its line 1 says URB" in printed
    assert "taken as UGS, although its line 1 says GSQ" in printed
    assert ("tag units" in printed) != like


@real_data
def test_all_41_real_files_match_the_shipped_stocks_in_order():
    stocks = CalibrationWorkflow(CalibrationRecipe(folder=V122 / "mdl")).calibration.stocks
    assert stocks == list(MODEL_STOCKS) == list(map(standard_code, read_stk(load(next(V122.glob("*.STK")))).stocks))


@real_data
def test_the_three_real_stk_files_are_written_back_digit_for_digit():
    paths = list(DATA.glob("*/*.STK"))
    assert len(paths) == 3
    for path in paths:
        assert stk_bytes(read_stk(load(path))).split() == path.read_bytes().split()


@real_data
def test_collapsing_conserves_fish(chinook, tmp_path):
    chinook("collapse", V122 / "mdl" / "*.mdl", "--out", tmp_path)
    for path in (V122 / "mdl").iterdir():
        before, after = mdl_at(path).counts, mdl_at(tmp_path / f"{path.stem.strip()}.MDL").counts
        assert after.shape == (4, 49)
        expected = np.column_stack(
            [before[:, :6].sum(axis=1), before[:, 6:9], before[:, 9:12].sum(axis=1), before[:, 12:]]
        )
        np.testing.assert_allclose(after, expected, rtol=0, atol=1e-9)


@real_data
def test_the_sport_adjustment_restores_the_real_adjusted_columns(chinook, tmp_path):
    real = [mdl_at(path) for path in sorted(DATA.glob("bpc-*/mdl/*.MDL"))]
    for number, mdl in enumerate(real):
        spoiled = mdl.counts.copy()
        spoiled[:, [35, 37]] = 99
        (tmp_path / f"{number}.MDL").write_bytes(mdl_bytes(replace(mdl, counts=spoiled)))
    chinook("collapse", tmp_path, "--sport-adjust", "--keep-strata", "--out", tmp_path / "once")
    chinook("collapse", tmp_path / "once", "--sport-adjust", "--keep-strata", "--out", tmp_path / "twice")
    for number, mdl in enumerate(real):
        name = f"{number} - adj.MDL"
        np.testing.assert_allclose(mdl_at(tmp_path / "once" / name).counts, mdl.counts, rtol=0, atol=1.01e-6)
        assert (tmp_path / "twice" / name).read_bytes() == (tmp_path / "once" / name).read_bytes()


def test_the_published_sport_factors_and_edited_ones():
    assert sport_factors(SportAdjustment()) == {"NBC AABM S": 0.001267, "WCVI AABM S": 0.015063}
    assert sport_factors(SportAdjustment(edits=(Catches(1979, wcvi_sport=33_100),)))["WCVI AABM S"] == 0.030125


@pytest.mark.parametrize(("method", "a"), [("exact", 1.998085), ("fine search", 1.998), ("coarse search", 2.0)])
def test_ricker_a(method, a):
    assert fit_ricker(StockRow("A", None, 60_000, 50_000, 40_000), 0.6, method).a == pytest.approx(a, abs=5e-7)


def test_ricker_bounds_and_missing_roots():
    assert "bound of 3" in fit_ricker(StockRow("A", None, 600_000, 50_000, 40_000), 0.6, "coarse search").warning
    for base, cause in ((5_000, "too few"), (1e9, "so many")):
        with pytest.raises(InputError, match=f"Stock ABC: the Ricker equation has no usable root.*{cause}"):
            fit_ricker(StockRow("ABC", None, base, 50_000, 40_000), 0.6, "exact")


@pytest.fixture
def tiny(tmp_path):
    """One stock and one fishery with no incidental deaths: cohorts of 600, 350, 200 and 90."""
    counts = np.array([[50, 50], [50, 50], [50, 50], [45, 45]], dtype=float)
    (tmp_path / "ONE.MDL").write_bytes(mdl_bytes(Mdl("ONE", 0, 0, ("SEA T",), counts)))
    return CalibrationRecipe(
        folder=tmp_path, parameters=Parameters(edits=(Fishery("SEA T", None, None, 0, 0, 0, 0, 0, 0),))
    )


def test_initial_cohorts_in_tag_units_and_expanded(tiny):
    in_tags = np.array([1000, 500, 250, 100])
    assert CalibrationWorkflow(tiny).calibration.stk.initial_cohort[0] == pytest.approx(in_tags)
    expanded = replace(tiny, stock_edits=(StockRow("ONE", base_escapement=1450, counted_from_row=2),))
    assert CalibrationWorkflow(expanded).calibration.stk.initial_cohort[0] == pytest.approx(in_tags * 10)


def test_a_terminal_flag_changes_what_a_rate_is_taken_from(tiny):
    flagged = replace(tiny, parameters=replace(tiny.parameters, flag_edits=(TerminalFlag("one", "sea t", True),)))
    assert CalibrationWorkflow(tiny).calibration.stk.rates[0, :, 0] == pytest.approx([1 / 12, 1 / 7, 1 / 4, 1 / 2])
    assert CalibrationWorkflow(flagged).calibration.stk.rates[0, :, 0] == pytest.approx([0.5] * 4)


def test_the_bse_layouts(tiny, tmp_path):
    recipe = replace(
        tiny, stock_edits=(StockRow("ONE", "One River", optimum_spawners=900, fixed_a=1.5, hatchery=True),)
    )
    text = "1\n5\n1\n1979\n4\nSEA T\n0 0 0 0\n0.5 0.4 0.3 0.2 0.1\n0 0 0\n0\n0\nOne River , 1.5 900 1 1 0 ,ONE ,2\n"
    assert CalibrationWorkflow(recipe).files()["calibration.BSE"] == text.replace("\n", "\r\n").encode()
    phase_2 = text.replace("\n0 0 0\n", "\n").replace(",2\n", ",2 0.25 7\n").replace("\n", "\r\n").encode()
    assert bse_bytes(read_bse(document(phase_2))) == phase_2
    (tmp_path / "old.BSE").write_bytes(phase_2)
    assert CalibrationWorkflow(replace(tiny, like_bse=tmp_path / "old.BSE")).files()["calibration.BSE"] == phase_2


def test_exported_tables_import_to_the_same_result(chinook, example, tmp_path):
    first = CalibrationRecipe(
        folder=example / "mdl",
        stock_table=TableSource(example / "tables/stocks.xlsx"),
        parameters=Parameters(
            edits=(Fishery("NORTH T", pnv_1=0.3),), flag_edits=(TerminalFlag("BIR", "PGSDN N", True),)
        ),
    )
    files = CalibrationWorkflow(first).files()
    book = tmp_path / "book.xlsx"
    book.write_bytes(files["calibration.xlsx"])
    second = replace(
        first, stock_table=TableSource(book), parameters=Parameters(TableSource(book), flag_table=TableSource(book))
    )
    again = CalibrationWorkflow(second).files()
    assert (again["calibration.STK"], again["calibration.BSE"]) == (files["calibration.STK"], files["calibration.BSE"])


def test_a_recipes_stock_is_what_it_says_whatever_its_file_is_called(example, tmp_path):
    save_recipe(replace(load_recipe(example / "mdl-recipes/BIR.toml"), model_stock="MCB"), tmp_path / "URB tags.toml")
    assert CalibrationWorkflow(CalibrationRecipe(mdl_recipes=(tmp_path / "URB tags.toml",))).calibration.stocks == [
        "MCB"
    ]


def spoil_missing(folder):
    (folder / "BIR.MDL").unlink()


def spoil_duplicate(folder):
    shutil.copy(folder / "BIR.MDL", folder / "CBIR56 copy.MDL")


def spoil_count(folder):
    mdl = mdl_at(folder / "BIR.MDL")
    (folder / "BIR.MDL").write_bytes(mdl_bytes(replace(mdl, fisheries=mdl.fisheries[7:], counts=mdl.counts[:, 7:])))


def spoil_escapement(folder):
    mdl = mdl_at(folder / "BIR.MDL")
    mdl.counts[1, -1] = -1000
    (folder / "BIR.MDL").write_bytes(mdl_bytes(mdl))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (spoil_missing, "stocks.xlsx lists BIR, for which there is no MDL file"),
        (spoil_duplicate, "Stock BIR has two files"),
        (spoil_count, "Stock BIR has 48 fisheries, but ALD has 55"),
        (spoil_escapement, "Stock BIR has negative escapement (-1000) in age row 2"),
    ],
)
def test_a_bad_set_names_the_stock_and_the_cause(chinook, example, tmp_path, spoil, message):
    spoil(shutil.copytree(example / "mdl", tmp_path / "mdl"))
    assert message in chinook(
        "calibrate", tmp_path / "mdl", "--stocks", example / "tables/stocks.xlsx", "--out", tmp_path / "out", status=2
    )
    assert not (tmp_path / "out").exists()


def test_one_action_rebuilds_everything_and_status_says_what_is_stale(chinook, example, tmp_path):
    project = shutil.copytree(example, tmp_path / "project")
    chinook("run", project / "calibration.toml", "--out", project / "out")
    chinook(
        "calibrate",
        project / "out/mdl",
        "--stocks",
        project / "tables/stocks.xlsx",
        "--resamples",
        200,
        "--out",
        project / "again",
    )
    for name in ("calibration.STK", "calibration.BSE"):
        assert (project / "again" / name).read_bytes() == (project / "out" / name).read_bytes()
    assert "too narrow" not in (project / "again/calibration.OUT").read_text()
    assert "OUT OF DATE" not in chinook("status", project / "out")
    hrj, recipe = project / "hrj/DOGB1.HRJ", project / "mdl-yearling.toml"
    hrj.write_bytes(hrj.read_bytes() + b"\n")
    save_recipe(replace(load_recipe(recipe), strays="drop"), recipe)
    stale = {report: why for report, _, why in status_table(project / "out").rows if why}
    assert stale.keys() == {"calibration.OUT", "mdl/DOG.OUT", "mdl/CED.OUT"}
    assert stale["mdl/CED.OUT"] == "mdl-yearling.toml has changed (strays changed from escapement to drop)"
    assert stale["mdl/DOG.OUT"] == "DOGB1.HRJ has changed"


def warnings_of(recipe):
    return "\n".join(texts(workflow_for(recipe).messages(), "warning"))


def test_typed_escapements_give_the_same_new_ricker_a_as_a_table(tiny, tmp_path):
    first = replace(tiny, stock_edits=(StockRow("ONE", optimum_spawners=40_000, fixed_a=1.698),))
    (tmp_path / "old.BSE").write_bytes(CalibrationWorkflow(first).files()["calibration.BSE"])
    earlier = replace(tiny, like_bse=tmp_path / "old.BSE")
    (tmp_path / "both.csv").write_text("Stock,Base escapement,Pre-base escapement\nONE,60000,50000\n")
    (tmp_path / "one.csv").write_text("Stock,Base escapement\nONE,60000\n")
    ways = (
        replace(earlier, stock_table=TableSource(tmp_path / "both.csv")),
        replace(earlier, stock_edits=(StockRow("ONE", None, 60_000, 50_000),)),
        replace(
            earlier, stock_table=TableSource(tmp_path / "one.csv"), stock_edits=(StockRow("ONE", None, None, 50_000),)
        ),
    )
    for recipe in ways:
        calibration = CalibrationWorkflow(recipe).calibration
        a, h = calibration.bse.stocks[0].ricker_a, calibration.harvest_rates[0]
        assert a * (1 - 1.25 * (0.5 - 0.07 * a)) == pytest.approx(np.log(1.2 / (1 - h)))
    half = replace(earlier, stock_edits=(StockRow("ONE", None, None, 50_000),))
    assert CalibrationWorkflow(half).calibration.bse.stocks[0].ricker_a == 1.698
    assert "until both escapements are given: the pre-base escapement of ONE" in warnings_of(half)


def test_an_stk_in_tag_units_is_a_warning(tiny):
    assert "in tag units" in warnings_of(tiny)
    assert warnings_of(replace(tiny, stock_edits=(StockRow("ONE", base_escapement=1450),))) == ""


@real_data
@pytest.mark.parametrize("layout", ["decimal", "integer"])
def test_an_mdl_without_the_sport_adjustment_among_those_with_it(tmp_path, layout):
    recipe = CalibrationRecipe(folder=V122 / "mdl", like=STK_122)
    assert warnings_of(recipe) == ""
    save_recipe(MdlRecipe("URB", layout=layout, source=Source("hrj", hrj=HRJ / "URBB1.HRJ")), tmp_path / "URB.toml")
    mixed = replace(recipe, mdl_recipes=(tmp_path / "URB.toml",), matches=(Match("CURB-adj.MDL", "SKIP"),))
    assert warnings_of(mixed).startswith("URB does not have the sport adjustment, which 38 other stocks have.")
    assert warnings_of(replace(mixed, sport=SportAdjustment(True))) == ""


def test_the_sport_adjustment_is_recognised_with_the_users_own_factors(chinook, example, tmp_path):
    files = tuple(sorted((example / "mdl").glob("*.MDL")))
    assert "sport" not in warnings_of(CollapseRecipe(files))
    own = SportAdjustment(True, (Catches(1979, nbc_sport=9000, wcvi_sport=50_000),))
    prepare(CollapseRecipe(files[1:], False, own), tmp_path).write()
    assert warnings_of(CollapseRecipe((files[0], *tmp_path.glob("*.MDL")))).startswith("ALD does not have the sport")


def test_a_stock_that_the_earlier_stk_lacks_comes_last_and_the_others_keep_their_cohorts(example, tmp_path):
    recipe = CalibrationRecipe(folder=example / "mdl", stock_table=TableSource(example / "tables/stocks.xlsx"))
    whole = CalibrationWorkflow(recipe).calibration.stk
    arrays = (2 * whole.initial_cohort, whole.maturation, whole.aeq, whole.rates)
    (tmp_path / "old.STK").write_bytes(stk_bytes(Stk(whole.stocks[1:], *(each[1:] for each in arrays))))
    with pytest.raises(InputError, match=f"MDL file for {whole.stocks[0]}, which old.STK does not list") as caught:
        CalibrationWorkflow(recipe := replace(recipe, like=tmp_path / "old.STK")).files()
    workflow = CalibrationWorkflow(replace(recipe, **{caught.value.offer.setting: caught.value.offer.value}))
    stk = workflow.calibration.stk
    assert stk.stocks == (*whole.stocks[1:], whole.stocks[0]) and workflow.calibration.unlike == []
    np.testing.assert_allclose(stk.initial_cohort, [*2 * whole.initial_cohort[1:], whole.initial_cohort[0]], rtol=1e-6)
    assert any("must be made again" in str(message) for message in workflow.messages())


def test_a_code_that_an_stk_cannot_hold_stops_the_run_until_it_is_matched(tiny, tmp_path):
    mdl = mdl_at(tmp_path / "ONE.MDL")
    (tmp_path / "ONE.MDL").write_bytes(mdl_bytes(replace(mdl, stock="Up river")))
    with pytest.raises(InputError, match="cannot hold the stock code 'UP RIVER'"):
        CalibrationWorkflow(tiny).files()
    written = CalibrationWorkflow(replace(tiny, matches=(Match("ONE.MDL", "UPR"),))).files()["calibration.STK"]
    assert read_stk(document(written)).stocks == ("UPR",)


def test_a_net_age_that_the_bse_cannot_hold_is_a_warning(example):
    recipe = CalibrationRecipe(folder=example / "mdl", stock_table=TableSource(example / "tables/stocks.xlsx"))
    assert warnings_of(recipe) == ""
    early = replace(recipe, stock_edits=(StockRow("ALD", nets_terminal_from_row=2),))
    assert "for all stocks, here row 3. The net rates of ALD assume another row" in warnings_of(early)
    stocks = CalibrationWorkflow(recipe).calibration.stocks
    all_early = replace(recipe, stock_edits=tuple(StockRow(code, nets_terminal_from_row=2) for code in stocks))
    assert (warnings_of(all_early), CalibrationWorkflow(all_early).calibration.bse.net_maturity_age) == ("", 3)


def test_collapsing_a_file_with_no_strata_says_so(tiny, tmp_path):
    assert "no troll strata to collapse in ONE.MDL" in warnings_of(CollapseRecipe((tmp_path / "ONE.MDL",)))
