import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.example.explorer_inputs import wild_aggregate
from chinook_engine.example.recoveries import as_hrj
from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.runs import read_fcs
from chinook_engine.formats.text import load
from chinook_engine.methods import projection, sace
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.sace import views
from chinook_engine.tools.sace.recipe import CellChoice, Filling, Projection, SaceRecipe
from chinook_engine.tools.sace.workflow import SaceWorkflow
from chinook_engine.values.corrections import FCS_AS_THE_MODEL
from chinook_engine.values.errors import InputError
from chinook_engine.values.sources import HrjSource, TableSource
from tests.support import DATA, HRJ, document, published, real_data

NO_PROJECTION = Projection("none")


@real_data
def test_table_3_of_the_2023_report(tmp_path):
    rows = (f"MCB,2003,{age},{run}\n" for age, run in enumerate((1906, 15833, 23565, 14524), 2))
    (tmp_path / "runs.csv").write_text("Stock,Brood,Age,Run\n" + "".join(rows))
    mcb = SaceWorkflow(SaceRecipe(runs=TableSource(tmp_path / "runs.csv"), hrj=HrjSource(HRJ))).aggregates["MCB"]
    cohort, maturation = (values[list(mcb.broods).index(2003)] for values in mcb.computed)
    assert cohort.round() == pytest.approx([162_937, 109_139, 70_499, 22_168], abs=1)
    assert maturation.round(4).tolist() == [0.0121, 0.1523, 0.4889, 1]


def test_appendix_f2_gives_the_ranks_of_f3_and_f4():
    errors, ordinal, relative = (published(f"23-03-appendix-f{n}")[:, 1:] for n in (2, 3, 4))
    # F2 prints the RMSE and MSE of scenarios 28 and 29 in the opposite order to that which both F3 and F4 rank.
    errors[[27, 28], 4:] = errors[[28, 27], 4:]
    # Half of the last printed digit, in an error, in the best error and in the rank.
    half = np.array([0.0005, 0.0005, 0.05, 0.05, 0.0005, 0.0005])
    rounding = 0.005 + relative[:, :6] * (half / errors + half / errors.min(axis=0))
    assert (np.abs(projection.relative_ranks(errors) - relative[:, :6]) <= rounding).all()
    assert (np.abs(projection.median_ranks(errors)[1] - relative[:, 6]) <= rounding.max(axis=1)).all()
    untied = (errors[:, None] == errors).sum(axis=1) == 1
    np.testing.assert_array_equal(projection.ordinal_ranks(errors)[untied], ordinal[:, :6][untied])


def test_the_six_error_measures():
    measures = projection.error_measures(np.array([0.3, 0.1]), np.array([0.2, 0.4]))
    assert measures == pytest.approx([-0.1, 0.2, -12.5, 62.5, 0.05**0.5, 0.05])


@pytest.mark.parametrize("method", projection.METHODS)
def test_projections_find_a_new_level_and_stay_within_0_and_1(method):
    rng = np.random.default_rng(2)
    shifted = np.r_[np.full(20, 0.2), np.full(12, 0.5)] + rng.normal(0, 0.01, 32)
    assert projection.project(shifted, 2, method) == pytest.approx([0.5, 0.5], abs=0.04)
    for history in (np.linspace(0.2, 1, 20), np.linspace(0.8, 0, 20), np.ones(12), rng.random(15)):
        ahead = projection.project(history, 8, method)
        assert ((ahead >= 0) & (ahead <= 1)).all()
    assert np.isnan(projection.project(np.array([0.2, 0.3]), 1, method)).all()


def test_the_means_are_of_the_last_broods():
    assert [projection.project(np.arange(10) / 10, 1, f"mean {n}")[0] for n in (3, 6, 9)] == pytest.approx(
        [0.8, 0.65, 0.5]
    )


def test_on_the_simulation_sace_recovers_the_wild_fishs_maturation(coast, example, tmp_path):
    """Not exactly: strays are not fishing deaths, and shakers depend a little on a stock's own age structure."""
    recipe = replace(
        load_recipe(example / "sace.toml"), runs=TableSource(example / "tables/runs.xlsx"), projection=NO_PROJECTION
    )
    (tmp_path / "ALDB1.HRJ").write_bytes(hrj_bytes(as_hrj(coast.truths["ALD"], None)))
    wild = wild_aggregate(coast, "ALD")
    for folder, most in ((tmp_path, 0.003), (example / "hrj", 0.03)):
        found = SaceWorkflow(replace(recipe, hrj=HrjSource(folder))).aggregates["ALD"]
        error = found.computed[1][np.isin(found.broods, range(1977, 2011))] - wild.maturation[3:37]
        assert np.abs(error).max() < most
    assert np.abs(coast.truths["ALD"].maturation - wild.maturation).max() > 0.08


def test_a_year_without_ages_is_a_gap_with_a_reason_until_it_is_filled(coast, example):
    recipe = replace(load_recipe(example / "sace.toml"), projection=NO_PROJECTION)

    def rows(filling):
        table = views.export_table([SaceWorkflow(replace(recipe, filling=filling)).aggregates["ALD"]])
        return {(brood, age): (rate, source) for _, _, age, brood, rate, _, source in table.rows}

    left, averaged, regressed = rows(Filling()), rows(Filling(gaps="average")), rows(Filling(gaps="regression"))
    assert left[1989, 4] == left[1989, 2] == (None, "gap: a year's run has no ages")
    assert left[1991, 3][1] == "SACE"
    assert left[2012, 3] == (None, "gap: the brood is incomplete")
    known = [rate for (_, age), (rate, source) in left.items() if age == 4 and rate]
    assert averaged[1989, 4] == (pytest.approx(np.mean(known), abs=1e-6), "filled: average")
    assert regressed[1989, 4] == (
        pytest.approx(wild_aggregate(coast, "ALD").maturation[15, 2], abs=0.04),
        "filled: regression",
    )
    assert rows(Filling(cells=(CellChoice("ald", 2000, 3, "average"),)))[2000, 3][1] == "filled: average"


def test_mean_rates_keep_to_their_side_of_1999():
    rate = np.array([[0.2], [0.4], [0], [0.1], [0]])
    assert sace.period_means(rate, rate > 0, np.arange(1996, 2001))[:, 0] == pytest.approx([0.3, 0.3, 0.3, 0.1, 0.1])


def test_the_ratio_estimator_restores_a_missed_run():
    deaths, run = np.array([[10.0, 20, 30, 10]]), np.array([[1000.0, 5000, 9000, 4000]])
    rates = sace.rates_with_expanded_run(
        deaths, np.array([[10.0, 50, 90, 0]]), run, np.array([[False, False, False, True]])
    )
    assert rates[0, 2:] == pytest.approx([30 / (120 + 50 / 0.9), 10 / 50])


def test_sparse_indicator_data_is_filled_and_marked(example, tmp_path):
    hrj = read_hrj(load(example / "hrj/ALDB1.HRJ"))
    ocean = hrj.values[4, 10, 3] == hrj.ocean_cohort[10, 3]
    hrj.values[:4, 10, 3, ocean] = 0
    hrj.values[4, 12, 3, ~ocean] = 0
    (tmp_path / "ALDB1.HRJ").write_bytes(hrj_bytes(hrj))
    recipe = replace(load_recipe(example / "sace.toml"), hrj=HrjSource(tmp_path), filling=Filling(ratio_estimator=True))
    found = SaceWorkflow(recipe).aggregates["ALD"]
    sources = dict(zip(found.broods.tolist(), found.filled[1][:, 2], strict=True))
    assert [sources[brood] for brood in (1984, 1985, 1986)] == [
        "filled: mean ocean rate",
        "SACE",
        "filled: ratio estimator",
    ]


def test_incomplete_broods_are_projected_and_the_methods_ranked(example):
    recipe = replace(load_recipe(example / "sace.toml"), projection=Projection(rank=True, test_broods=2))
    found = SaceWorkflow(recipe).aggregates["DOG"]
    assert found.broods[found.incomplete].tolist() == [2011, 2012, 2013, 2014]
    assert set(found.final[1][found.incomplete, :3].ravel()) == {"projected: ets"}
    ranks, errors = views.ranking([found])
    assert sorted(ranks.column("Method")) == sorted(projection.METHODS)
    history = found.computed[1][np.isin(found.broods, range(2006, 2011)), 0]
    mean_3 = next(row for row in errors.rows if row[1:3] == (2, "mean 3"))
    assert mean_3[3] == pytest.approx((history[:3].mean() - history[3] + history[1:4].mean() - history[4]) / 2)


def test_fcs_rows():
    text = "URB,Upriver Brights\n1\n2 , notes\n3 , first age\n1\n99,1,10,20,30\n100,0,1,500\n"
    assert read_fcs(document(text)) == {"URB": {1999: {3: 10, 4: 20, 5: 30}, 2000: {}}}
    for bad, message in (
        ("101,1,10,20", "line 8: Found 2 ages"),
        ("101,1,5,-1,2", "line 8"),
        ("99,0,1,5", "1999 twice"),
        ("ABC,x\n1", "four setting lines"),
    ):
        with pytest.raises(InputError, match=message):
            read_fcs(document(text + bad))


def test_statsmodels_is_loaded_only_for_a_model(example):
    script = """
import sys, dataclasses, pathlib
from chinook_engine.running import recipes, registry
recipe = recipes.load_recipe(pathlib.Path(sys.argv[1]))
registry.workflow_for(dataclasses.replace(recipe, projection=type(recipe.projection)("mean 3"))).files()
sys.exit("statsmodels" in sys.modules or "pandas" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script, example / "sace.toml"], check=False).returncode == 0


def test_a_yearlings_runs_that_end_at_age_5_draw_a_warning(example, tmp_path):
    for last, is_warned in ((5, True), (6, False)):
        rows = (f"CED,1990,{age},1000\n" for age in range(last - 3, last + 1))
        (tmp_path / "runs.csv").write_text("Stock,Brood,Age,Run\n" + "".join(rows))
        recipe = SaceRecipe(
            runs=TableSource(tmp_path / "runs.csv"), hrj=HrjSource(example / "hrj"), projection=NO_PROJECTION
        )
        assert any("give SACE the true ages" in str(each) for each in SaceWorkflow(recipe).messages()) == is_warned


def of_fcs(example, path, text):
    path.write_text(text)
    return SaceWorkflow(SaceRecipe(runs=TableSource(path), hrj=HrjSource(example / "hrj"), projection=NO_PROJECTION))


def test_a_yearlings_runs_in_the_models_fcs_file_give_its_true_maturation(coast, example, tmp_path):
    """To within what strays and shakers add, as for the wild fish above. A file with true ages still gives the same."""
    truth, found = coast.truths["CED"], []
    (tmp_path / "CEDB1.HRJ").write_bytes(hrj_bytes(as_hrj(truth, None)))
    runs = {year: truth.terminal_run[truth.years == year][::-1].tolist() for year in range(1982, 2011)}
    body = "".join(f"{year - 1900},1,{','.join(map(str, run))}\n" for year, run in runs.items())
    for first_age in (2, 3):
        recipe = of_fcs(example, tmp_path / f"{first_age}.FCS", f"CED,Cedar\n0\n2\n{first_age}\n1\n{body}").recipe
        found.append(workflow := SaceWorkflow(replace(recipe, hrj=HrjSource(tmp_path))))
        rates = workflow.aggregates["CED"].computed[1][np.isin(workflow.aggregates["CED"].broods, range(1980, 2001))]
        assert np.abs(rates - truth.maturation[np.isin(truth.stock.broods, range(1980, 2001))]).max() < 0.003
    assert [list(each.corrections()) for each in found] == [[FCS_AS_THE_MODEL], []]


def test_a_0_in_an_fcs_file_is_no_observation(example, tmp_path):
    body = "".join(f"{year},1,500,900,{0 if year == 95 else 300}\n" for year in range(85, 100))
    workflow = of_fcs(example, tmp_path / "runs.FCS", f"ALD,Alder\n0\n2\n3\n1\n{body}100,1,0,0,0\n")
    found = workflow.aggregates["ALD"]
    assert found.filled[1][found.broods == 1990, 2] == "gap: no run is given for this or an older age"
    assert found.broods[found.incomplete][0] == 1995
    assert any("is no observation" in each.text for each in workflow.messages())


@real_data
def test_the_real_fcs_file_has_an_escapement_and_too_few_aged_years_to_project():
    workflow = SaceWorkflow(SaceRecipe(runs=TableSource(DATA / "model-fcs/three-stocks.FCS"), hrj=HrjSource(HRJ)))
    said = "\n".join(each.text for each in workflow.messages() if each.is_warning)
    assert "the escapement of FS0, but" in said
    assert "\nFS0: some rates are not projected" in said
    assert workflow.runs == read_fcs(load(workflow.recipe.runs.path))
    assert not any(word in line for line in workflow.trail() for word in ("NULL", "True", "False"))
