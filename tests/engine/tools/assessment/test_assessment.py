import shutil
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.methods import assessment as method
from chinook_engine.methods.carrying_limits import Restatement
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.tools.assessment import retrospective
from chinook_engine.tools.assessment.workflow import NUMBERS
from chinook_engine.tools.model.front import Limits, LimitTable, ModelWorkflow, shipped_rows
from chinook_engine.values import model_rows as rows
from chinook_engine.values.errors import Cancelled, InputError
from chinook_engine.values.sources import TableSource
from tests.engine.tools.assessment.helpers import MEMORY, assess, score, scores
from tests.engine.tools.model.worlds import OPT, RUN_1702
from tests.support import assert_figure, real_data


@real_data
def test_item_7_on_the_calibration_of_2017(chinook, tmp_path):
    ccc = RUN_1702 / "1702P_fish_AABM_CCC.csv"
    said = chinook("assess", ccc, RUN_1702, "--out", tmp_path)
    assert "It needs the old calibration's stock CCC file." in said
    found = scores(assess(load_recipe(next(tmp_path.glob("*.toml")))), 7, "by series")
    later = {row["Series"]: row["Old MPE %"] / 100 for row in found if row["Years"] == "1985 on"}
    for fishery, stated in (("ALASKA T", "15.6%"), ("NORTH T", "4.4%"), ("WCVI T", "16.7%")):
        assert_figure(fishery, -later[fishery], stated)


@real_data
def test_an_opt_file_is_run():
    workflow = assess(r.AssessRecipe(old=r.Side(OPT), new=r.Side(OPT)))
    assert [n for n in NUMBERS if workflow.items[n].summary] == [1, 7, 8]
    said = [each.text for each in workflow.messages() if "clb9501.enh" in each.text]
    assert len(said) == 1 and said[0].startswith("Both models: ")


def test_a_calibration_does_not_differ_from_itself(same):
    workflow = assess(same)
    assert {row["Largest difference"] for row in scores(workflow, 1)} == {0}
    for number in NUMBERS[1:]:
        assert not workflow.items[number].needs
        for row in scores(workflow, number) + scores(workflow, number, "by series"):
            assert all(row[name] == row[name.replace("Old", "New")] for name in row)
            assert {row[name] for name in row if name.startswith("Better")} <= {method.NO_DIFFERENCE, ""}


def test_ccc_output_scores_as_the_recipe_that_made_it(same, example, tmp_path):
    prepare(load_recipe(same.new.file), tmp_path, Job(memory=MEMORY)).write()
    with pytest.raises(InputError, match="BSE file"):
        _ = assess(same, old=r.Side(tmp_path)).sides
    shutil.copy(example / "model/base.BSE", tmp_path)
    (tmp_path / "past.csv").write_text("Fishery,Year,Preseason,Postseason\nSEAK,2010,1.2,1\nSEAK,2011,0.9,1\n")
    tables = {"indices": "abundance-index.csv", "retrospective": "past.csv"}
    side = r.Side(tmp_path / "model_stock_CCC.csv", **{k: TableSource(tmp_path / v) for k, v in tables.items()})
    workflow = assess(same, old=side, new=r.Side(next(tmp_path.glob("*.OUT"))))
    assert max(row["Largest difference"] for row in scores(workflow, 1)) < 1e-6
    assert [scores(workflow, 2)[0][name] for name in ("Old MPE %", "Old MAPE %")] == [5, 15]
    for number in range(3, 8):
        row = scores(workflow, number)[0]
        assert (row["Old count"], row["Old MAPE %"]) == (row["New count"], pytest.approx(row["New MAPE %"], abs=0.1))
    for row in scores(workflow, 3, "by series"):
        assert row["Old MPE %"] == pytest.approx(row["New MPE %"], abs=0.05)
    assert scores(workflow, 8)[0]["Old"]


def test_early_maturation_shows_in_that_stock_at_each_age(example):
    workflow = assess(load_recipe(example / "assess.toml"))
    assert score(workflow, 5, "DOG", "Run at age 3")["Better by MAPE"] == "new ***"
    assert score(workflow, 6, "DOG", "Cohort at age 4")["Better by MAPE"] == "new ***"
    assert score(workflow, 5, "ALD", "Run at age 3")["Better by MAPE"] == method.NO_DIFFERENCE


def test_a_doubled_run_shows_in_the_index_composition_cohorts_and_evs(planted, same):
    seen = assess(same).evidence.runs[0]
    total = next(run.total for run in seen if run.stocks == ("DOG",))
    workflow = planted("runs.edits", *(rows.ObservedRun("DOG", y, total=2 * n) for y, n in total.items() if y > 1990))
    assert scores(workflow, 1)[0]["Mean difference"] > 0.05
    assert scores(workflow, 4)[0]["Better by MAPE"].startswith("old")
    assert score(workflow, 6, "DOG", "Cohort at age 4")["Better by MAPE"] == "old ***"
    assert score(workflow, 8, "DOG")["New correlation"] < score(workflow, 8, "DOG")["Old correlation"]


def test_a_collapse_that_could_not_be_foreseen_shows_in_the_retrospective(planted, same):
    seen = assess(same).evidence.runs[0]
    workflow = planted("runs.edits", *(rows.ObservedRun(c.stocks[0], 2016, total=c.total[2016] / 3) for c in seen))
    sound, hit = workflow.items.hindcasts
    np.testing.assert_array_equal(hit.preseason, sound.preseason)
    assert scores(workflow, 2)[0]["Better by MAPE"].startswith("old")


def test_wrong_base_catches_show_in_catch_and_exploitation(planted, same):
    catch = assess(same).evidence.catch[0]["WCVI T"]
    workflow = planted("ceilings.edits", *(rows.Ceiling("WCVI T", y, catch[y] * 4) for y in range(1979, 1985)))
    later = {row["Series"]: row for row in scores(workflow, 7, "by series") if row["Years"] == "1985 on"}
    assert later["WCVI T"]["Better by MPE"] == "old ***"
    assert later["NORTH T"]["Better by MPE"] == method.NO_DIFFERENCE
    at_sea = next(row for row in scores(workflow, 3) if row["Measure"] == "Preterminal rate")
    assert at_sea["New MPE %"] < at_sea["Old MPE %"] - 5


def test_an_edit_does_not_repeat_the_retrospective_and_it_can_be_cancelled(same, monkeypatch):
    first = scores(assess(same), 2)
    monkeypatch.setattr(retrospective, "solve", None)
    assert scores(assess(same, verdicts=(r.Verdict(2, "eroded"),)), 2) == first
    workflow = assess(same)
    _ = workflow.sides
    workflow.job.cancel()
    with pytest.raises(Cancelled):
        _ = workflow.items[2]


def test_projections_are_ranked_by_error_in_the_indices(same):
    workflow = assess(same, retrospective=r.Retrospective(2), ranking=r.Ranking(True, False))
    (_, ranked, by_index), failed = workflow.ranking
    assert not failed
    assert sorted(ranked.column("Scenario")) == [f"mean {n}, 12 EVs" for n in (3, 6, 9)]
    assert ranked.column("Sum of ordinal ranks") == sorted(ranked.column("Sum of ordinal ranks"))
    assert len(set(by_index.column("MAE"))) == 9


@pytest.mark.parametrize(
    ("how", "index", "limit"), [("1", 1.2, 93_000), ("2a", 1.2, 169_000), ("2b", 1.2, 169_000), ("3", 2.4, 169_000)]
)
def test_a_carried_table_is_read_by_the_limit_command(same, tmp_path, chinook, how, index, limit):
    """A doubled HRI halves exp(PC): the troll catch of 152,000 is halved, or needs twice the index."""
    old, harvest = tmp_path / "old.csv", tmp_path / "hri.csv"
    old.write_text("Fishery,Index from,Index to,Intercept,Slope\nSEAK,0,1,0,1000\nSEAK,1.01,,49000,100000\n")
    harvest.write_text(
        "Fishery,Year,Troll catch,Old HRI,New HRI\n" + "".join(f"SEAK,{y},9000,0.4,0.8\n" for y in range(1985, 1998))
    )
    workflow = assess(same, limits=r.CarryOver(how, TableSource(old), harvest=TableSource(harvest)))
    (path := tmp_path / "new.csv").write_bytes(workflow.files()["assessment_limits.csv"])
    assert chinook("limit", "--year", 2020, "--fishery", "seak", "--index", index, "--table", path).split()[0] == str(
        limit
    )
    model = ModelWorkflow(
        replace(load_recipe(same.new.file), limits=Limits("none", TableSource(path))), Job(memory=MEMORY)
    )
    assert model.model.limits[2017, "SEAK"].fish


def test_carried_rows_neither_overlap_nor_leave_gaps():
    rng, old = np.random.default_rng(1), [row for row in shipped_rows()["2009"] if row.fishery == "SEAK"]
    for shift, stretch in rng.uniform([-0.3, 0.5], [0.3, 2], (30, 2)).tolist():
        carried = tuple(filter(None, (Restatement(shift, stretch).row(row, 17_000) for row in old)))
        table = LimitTable(Limits("none", edits=carried), Job())
        assert all(table.limit("SEAK", 2010, n / 100).fish is not None for n in range(400))


@pytest.mark.parametrize(("t", "freedom"), [(12.706, 1), (4.303, 2), (2.571, 5), (2.228, 10), (2.042, 30)])
def test_the_tabled_points_of_students_t(t, freedom):
    assert method.two_sided_p(t, freedom) == pytest.approx(0.05, abs=1e-4)


def test_the_regression_of_logs_agrees_with_statsmodels():
    from statsmodels.regression.linear_model import OLS

    x, noise = np.random.default_rng(2).normal(size=(2, 20))
    y, fit = x + 0.3 * noise, method.log_fit(np.exp(x + 0.3 * noise), np.exp(x))
    expected = OLS(y - x, np.stack([np.ones(20), x], axis=1)).fit()
    np.testing.assert_allclose([fit.p_intercept, fit.p_slope], expected.pvalues)
    np.testing.assert_allclose([fit.se_intercept, fit.se_slope], expected.bse)
    np.testing.assert_allclose([fit.t_intercept, fit.t_slope], expected.tvalues)
    np.testing.assert_allclose(fit.r_squared, OLS(y, np.stack([np.ones(20), x], axis=1)).fit().rsquared)
    np.testing.assert_allclose(fit.p_paired, OLS(y - x, np.ones(20)).fit().pvalues[0])


def test_stars_are_those_of_table_h27():
    assert method.better(-0.147, -0.145) == method.better(-0.045, 0.076) == method.NO_DIFFERENCE
    assert (method.better(0.207, 0.146), method.better(-0.171, -0.056)) == ("new *", "new **")


def test_the_wrong_kind_of_file_is_refused_at_its_setting(same, example):
    for name, problem in (("sace.toml", "another tool"), ("model/base.STK", "not a calibration")):
        with pytest.raises(InputError, match=problem) as caught:
            _ = assess(same, new=r.Side(example / name)).sides
        assert caught.value.setting == "new.file"


def test_runs_and_catch_given_as_files_score_as_the_models_own(same, example):
    given = replace(
        same.references, runs=example / "tables/model-runs.FCS", catch=TableSource(example / "tables/model-catch.csv")
    )
    for number in (5, 7):
        assert scores(assess(same, references=given), number) == scores(assess(same), number)


@real_data
def test_calibrations_of_different_years_are_compared_on_the_years_they_share():
    workflow = assess(r.AssessRecipe(old=r.Side(OPT), new=r.Side(RUN_1702 / "1702P_fish_AABM_CCC.csv")))
    rows = [row for row in scores(workflow, 7) if row["Series"] == "Common to both" and row["Years"] == "1985 on"]
    assert [(row["Old count"], row["New count"]) for row in rows] == [(70, 70)]
    assert any("Nor/Cen S as NBC AABM S" in each.text for each in workflow.messages())
    assert any("cover different years" in each.text for each in workflow.messages() if each.is_warning)


@real_data
def test_years_that_a_model_only_projects_are_not_scored_as_catch():
    references = r.References(catch=TableSource(RUN_1702 / "clb1702obsCatch.csv"))
    workflow = assess(r.AssessRecipe(old=r.Side(OPT), new=r.Side(RUN_1702), references=references))
    item = workflow.items[7]
    assert max(row[3] for row in item.details[-1].rows if row[2] == "old") == 1994  # the CEI's last forced year
    assert "cover different years" in item.cautions[0] and "only projects 1995-1997" in item.cautions[1]
