"""Input that would change a result unseen, or not at all, is refused or reported."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.model.fcs import read_model_fcs
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model.front import ModelWorkflow
from chinook_engine.values import model_rows as rows
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.messages import texts
from chinook_engine.values.sources import TableSource
from tests.engine.tools.model.worlds import FCS, model_of, recipe_9525
from tests.support import DATA, document, real_data


@pytest.fixture
def recipe(example):
    """To 1992, with catches to 1990."""
    calibration = r.Calibrating(tolerance=0.2, last_catch_year=1990)
    whole = load_recipe(example / "model.toml")
    return replace(whole, last_year=1992, calibration=calibration, terminal_catch=r.TerminalCatch())


def warnings_of(recipe):
    return "\n".join(texts(ModelWorkflow(recipe).messages(), "warning"))


def catch(fishery, stock, fish):
    return rows.ObservedCatch(fishery, stock, 1986, fish)


@pytest.mark.parametrize(
    ("setting", "value", "said"),
    [
        ("policy.edits", [rows.PolicyScalar("NORTH T", year=1991, age_4=0.5)], "stage 2 sets it: the FP of NORTH T"),
        ("policy.edits", [rows.PolicyScalar("TCOL R N", "DOG", 1985, age_4=0.5)], "no base rate to scale: the FP of"),
        ("evs.edits", [rows.Ev("ALD", 1991, 0.3)], "mean of the fitted EVs: the EV of ALD 1991"),
        ("runs.kind_edits", [rows.RunKind("ALD", first_age=5, least_ages=4)], "under the stock's first age"),
        ("what_if.runs", [rows.ObservedRun("ALD", 1992, age_2=500)], "under the stock's first age"),
        ("what_if.ceilings", [rows.Ceiling("NORTH T", 1991, 1e8)], "In the what-if: Deaths at sea exceed the fish"),
        ("terminal_catch.edits", [catch("TCOL R N", "ALD", 900), catch("tcol r n", "1", 800)], "given twice"),
        ("terminal_catch.edits", [catch("ALASKA N", "ALD", 900)], "forced ceiling rescales the catch of ALASKA N"),
        ("non_retention.edits", [rows.NonRetentionYear("NORTH T", 1981, "rt", 0.3, 1)], "needs a ceiling"),
        (
            "ceilings.edits",
            [rows.Ceiling("WCVI N", 1979, 50), rows.Ceiling("WCVI N", 1985, 50, "unforced")],
            "no catch to scale: WCVI N in 1985",
        ),
    ],
)
def test_what_has_no_effect_or_an_unseen_one_gets_a_warning(recipe, setting, value, said):
    assert said not in warnings_of(recipe)
    assert said in warnings_of(with_value(recipe, setting, tuple(value)))


def test_a_limit_whose_fishery_has_neither_fp_nor_ceiling_gets_a_warning(recipe):
    said = "There is no FP and no ceiling for "
    limited = replace(recipe, limits=r.Limits(edits=(rows.LimitRow("NBC", intercept=0, slope=100_000),)))
    bare = replace(limited, policy=r.Policy(), ceilings=r.CatchCeilings())
    assert f"{said}NORTH T, so" in warnings_of(bare)
    assert said not in warnings_of(replace(bare, limits=r.Limits()))
    assert said not in warnings_of(replace(bare, ceilings=recipe.ceilings))
    assert said not in warnings_of(
        with_value(bare, "policy.edits", (rows.PolicyScalar("NORTH T", year=1985, age_4=0.5),))
    )


def test_a_year_missing_from_a_fisherys_catches_gets_a_warning(recipe, tmp_path):
    lines = recipe.ceilings.table.path.read_text().splitlines()
    (tmp_path / "c.csv").write_text("\n".join(line for line in lines if not line.startswith("NORTH T,1990")))
    lacking = with_value(recipe, "ceilings.table", TableSource(tmp_path / "c.csv"))
    assert "NORTH T (1990)" in warnings_of(lacking)
    assert "(1990)" not in warnings_of(
        with_value(lacking, "ceilings.edits", (rows.Ceiling("NORTH T", 1990, kind="none"),))
    )


def test_an_accepted_calibration_that_did_not_converge_still_has_its_second_stage(recipe):
    choice = replace(recipe.calibration, tolerance=1e-9, most_iterations=1, accept_unsettled=True)
    model = model_of(replace(recipe, calibration=choice))
    f, first = model.base.fisheries.find("NORTH T"), model.solution.fits["Stage 1"]
    np.testing.assert_allclose(model.outcome.setup.fp[-2:, ..., f], first.run.rt[9:12, f].mean())


def test_stocks_that_are_not_fitted_keep_their_own_evs_and_are_named(recipe):
    runs = r.Runs(
        edits=(
            *(rows.ObservedRun("DOG", year, total=30_000) for year in range(1982, 1993)),
            rows.ObservedRun("CED", 1990, age_2=100),
            rows.ObservedRun("ELM", 1990, age_3=100),
        ),
        kind_edits=(rows.RunKind("BIR", "escapement", counted_with="ALD"), rows.RunKind("ELM", least_ages=2)),
    )
    changed = replace(recipe, runs=runs, evs=r.Evs(edits=(rows.Ev("BIR", 1985, 3.0),)))
    assert model_of(changed).solution.evs[:2, 11].tolist() == [1, 3]
    said = warnings_of(changed)
    assert "ALD, BIR, CED, FIR: no runs" in said
    assert "ELM: no brood from 1979 on has enough runs" in said
    assert "what is counted for BIR" in said


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("terminal_catch.edits", (catch("ALASKA N", "ALL", 900),), "one stock's fish"),
        ("runs.edits", (rows.ObservedRun("all", 1990, total=900),), "one stock's fish"),
        ("indices.seak", "NORTH T", "both SEAK and NBC"),
        ("reports", r.Reports(by_stock="catch", stocks=("XXX",)), "no stock XXX"),
    ],
)
def test_what_can_only_be_a_slip_is_refused_before_writing(recipe, setting, value, message):
    with pytest.raises(InputError, match=message) as error:
        ModelWorkflow(with_value(recipe, setting, value)).messages()
    assert error.value.setting.startswith(setting)


def test_an_fcs_row_that_lost_its_total_is_not_a_run_of_one_fish():
    head = "URB,Brights\n0\n2\n3\n1\n"
    assert [row.total for row in read_model_fcs(document(head + "80,0,1,1\n81,0,7")).runs.rows] == [1, 7]
    with pytest.raises(InputError, match="line 6"):
        read_model_fcs(document(head + "80,0,1,"))


def test_a_yearling_is_known_however_its_rows_spell_it(recipe, tmp_path):
    path = tmp_path / "m.csv"
    changed = replace(recipe, maturation=r.Maturation(table=TableSource(path)))
    path.write_text("stock,year,age,maturation\nced,1990,4,0.25\nCED,1990,6,1")
    assert model_of(changed).inputs.setup.maturation[11, 2, 1] == 0.25
    path.write_text("stock,year,age,maturation\nCED,1990,2,0.25\nCED,1990,6,1")
    with pytest.raises(InputError, match="CED has both age 2 and age 6"):
        model_of(changed).inputs.setup  # noqa: B018


@real_data
def test_a_typed_maturation_rate_renews_the_aeq_of_its_age_and_the_younger():
    usual = recipe_9525()
    typed = with_value(usual, "maturation.edits", (rows.MaturationRate("AKS", 1979, 3, 0.9),))
    age_3 = 0.9 + 0.1 * 0.8 * (0.6903 + 0.3097 * 0.9)
    before, after = (model_of(each).inputs.setup.aeq[:, 0] for each in (usual, typed))
    assert after[0] == pytest.approx([0.0534 + 0.9466 * 0.7 * age_3, age_3, 0.969, 1], abs=1e-4)
    np.testing.assert_array_equal(after[1:], before[1:])


@real_data
def test_an_fcs_file_that_asks_for_yearly_maturation_in_vain(tmp_path):
    text = FCS.read_text()
    (tmp_path / "urb.FCS").write_text(text[text.index("URB") :])
    given = recipe_9525(runs=r.Runs(tmp_path / "urb.FCS"))
    assert "asks for yearly maturation" not in warnings_of(given)
    assert "asks for yearly maturation of URB" in warnings_of(replace(given, maturation=r.Maturation()))


@real_data
def test_an_fpa_file_whose_number_is_another_fishery_here(tmp_path):
    """Fishery 3 is North troll among the 48, and Central troll among the 25."""
    lines = next((DATA / "bpc-v1.22").glob("3NTR17*")).read_text().splitlines()
    lines[3] = "0," + lines[3].partition(",")[2]
    (tmp_path / "north.fpa").write_text("\n".join(lines[:8]))
    recipe = with_value(recipe_9525(), "policy.fpa", (tmp_path / "north.fpa",))
    assert "north.fpa is titled North T, but its number, 3, is that of Centr T" in warnings_of(recipe)


def test_the_breadcrumb_is_in_plain_words(recipe):
    edited = with_value(recipe, "stocks.edits", (rows.ModelStock("ALD", past_optimum=False, optimum=9000.0),))
    text = "\n".join(ModelWorkflow(edited).trail())
    assert "Spawners count past the optimum is no" in text
    assert "Optimum spawners is 9000," in text
    assert "\ncatch limits: catch-limits.xlsx\n" in text
    assert not any(word in text for word in ("NULL", "True", "False", "None"))
