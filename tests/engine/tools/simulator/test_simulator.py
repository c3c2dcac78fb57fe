"""The simulator as a tool: its estimates, its results beside the report's, its files and its refusals."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.cli import main
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import load
from chinook_engine.methods import indices, scoring
from chinook_engine.methods.coast import simulate
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.simulator import recipe as r
from chinook_engine.tools.simulator import views
from chinook_engine.tools.simulator.budget import plan_table
from chinook_engine.tools.simulator.defaults import example_stk
from chinook_engine.tools.simulator.estimating import Estimator
from chinook_engine.tools.simulator.workflow import SimulateWorkflow
from chinook_engine.values.errors import Cancelled, InputError
from chinook_engine.values.fields import with_value
from tests.support import DATA, STK_122, assert_figure, real_data

SMALL = r.SimulateRecipe(stocks=r.Stocks(example=True), design=r.Design((2,), 2, 1), budget=r.Budget(run=False))
REPORTS = r.SimulateRecipe(stocks=r.Stocks(DATA / "bpc-9806/9806STK.STK"))
CENSUS = r.Tags(tagged=1e6, survival=1, sampling_rate=1, escapement_sampling_rate=1)


def small(job=None, **settings):
    recipe = SMALL
    for name, value in settings.items():
        recipe = with_value(recipe, name.replace("__", "."), value)
    return SimulateWorkflow(recipe, job)


def test_the_shipped_stocks_are_the_examples(example):
    shipped, stk = example_stk(), read_stk(load(example / "mdl/example.STK"))
    assert shipped.stocks == stk.stocks
    np.testing.assert_allclose(shipped.initial_cohort, stk.initial_cohort, rtol=1e-6)
    np.testing.assert_allclose(shipped.maturation, stk.maturation, rtol=1e-6)
    np.testing.assert_allclose(shipped.rates, stk.rates[..., [0, 2, 4]], rtol=1e-6)


def test_a_census_rebuilds_the_recruits_of_spring_and_fall_stocks():
    """With no incidental deaths, which the cohort analysis can only approximate."""
    gentle = tuple(r.FisheryEdit(f, release_mortality=0, dropoff=0) for f in (1, 2, 3, 4))
    setup = small(tags=CENSUS, variation=r.Variation(0, 0, 0, 0), fishing__edits=gentle).setup
    coast = setup.coast(1)
    past = simulate(coast, 1, np.random.default_rng(1))
    _, cohort = Estimator(setup).panels(past.tags_landed, past.tags_returned)
    assert coast.spring.any()
    np.testing.assert_allclose(cohort[0, ::4] / (0.6 * coast.cohort[:, :1, None]), 1, rtol=0.01)


def test_a_spring_stock_starts_its_next_brood_in_the_third_period():
    setup = small(tags=CENSUS).setup
    past = simulate(setup.coast(1), 1, np.random.default_rng(1))
    cohort = Estimator(setup).panels(past.tags_landed, past.tags_returned)[1][0]
    spring = setup.as_given.spring.repeat(4)
    np.testing.assert_array_equal(cohort[spring, :-1, 2], cohort[spring, 1:, 0])
    np.testing.assert_array_equal(cohort[~spring, :, 2], cohort[~spring, :, 0])


def test_with_a_census_and_unchanged_seasons_every_index_finds_the_cut():
    trial = small(
        tags=CENSUS,
        variation=r.Variation(0, 0, 0, 0),
        fishing__seasons=tuple(r.SeasonEdit(f, t, 0.3, 0.3) for f in (1, 2, 3, 4) for t in (1, 2, 3)),
        fishing__edits=tuple(r.FisheryEdit(f, harvest_rate=0.02) for f in (1, 2, 3, 4)),
        fishing__steps=tuple(r.StepEdit(f, n, multiplier=1.0) for f in (1, 2, 3, 4) for n in (1, 2, 3)),
    ).trials[2]
    np.testing.assert_allclose(trial.truth[..., -1].mean(axis=(0, 1)), [0.7, 0.7, 0.3, 0.3], rtol=0.02)
    assert np.abs(trial.relative_error.mean(axis=(0, 3))).max() < 3


@pytest.mark.parametrize(("row", "name"), list(enumerate(["simple_average", "ratio_of_means", "over_base_mean"])))
def test_it_scores_the_products_own_indices(monkeypatch, row, name):
    usual, real = small().trials[2].estimate, getattr(indices, name)
    monkeypatch.setattr(indices, name, lambda *arguments: 2 * real(*arguments))
    np.testing.assert_allclose(small().trials[2].estimate, usual * (1 + (np.arange(3) == row))[:, None, None])


def test_the_scenarios_are_alike_until_the_change():
    one, two = small(design__scenarios=(1, 2)).trials.values()
    np.testing.assert_array_equal(one.catch[..., :5], two.catch[..., :5])
    np.testing.assert_allclose(two.catch[..., 5] / one.catch[..., 5], [[0.7, 0.7, 0.3, 0.3]] * 2, rtol=1e-4)


@real_data
def test_the_reports_design_on_the_9806_stk():
    workflow = SimulateWorkflow(REPORTS)
    setup, (one, two) = workflow.setup, workflow.trials.values()
    assert (len(setup.used), [row.stock for row in setup.used if not row.tagged]) == (16, ["FRE", "RBT"])
    scored = np.isin(setup.years, REPORTS.estimates.scored_years)
    later = scored & setup.is_changed
    found = {
        "rate": one.harvest_rate[..., scored].mean(axis=(0, 2)),
        "catch": one.catch[..., scored].mean(axis=(0, 2)) / 1000,
        "fall": 1 - two.harvest_rate[..., later].mean(axis=(0, 2)) / one.harvest_rate[..., later].mean(axis=(0, 2)),
        "median": np.array(views.summary(workflow.trials).column("Mean of median errors (%)")) / 100,
        "rms": np.array(views.summary(workflow.trials).column("RMS relative error (%)")) / 100,
    }
    stated = {
        "rate": "0.38 0.16 0.20 0.20",
        "catch": "200 156 236 236",
        "fall": "21% 13% 62% 62%",
        "median": "-0.4% -1.9% -0.5% -0.7% -2.3% -0.9%",
        "rms": "5.6% 6.3% 8.1% 6.5% 7.4% 8.5%",
    }
    for name, figures in stated.items():
        for value, figure_ in zip(found[name], figures.split(), strict=True):
            assert_figure(name, value, figure_)
    assert views.summary(workflow.trials).column("First by RMSE") == [9, 6, 9, 13, 5, 6]


@real_data
def test_a_census_of_the_9806_stocks():
    workflow = SimulateWorkflow(replace(REPORTS, tags=replace(CENSUS, tagged=1e7), design=r.Design((1,), samples=1)))
    errors = views.summary(workflow.trials).column("RMS relative error (%)")
    for value, figure_ in zip(errors, ("2.5%", "2.2%", "2.3%"), strict=True):
        assert_figure("census", value / 100, figure_)


@real_data
def test_with_even_seasons_the_spfi_is_first():
    even = tuple(r.SeasonEdit(f, t, 1 / 3, 1 / 3) for f in (1, 2, 3, 4) for t in (1, 2, 3))
    summary = views.summary(
        SimulateWorkflow(replace(REPORTS, design=r.Design((1,)), fishing=r.Fishing(seasons=even))).trials
    )
    assert summary.column("First by RMSE") == [0, 0, 24]
    for value, figure_ in zip(summary.column("RMS relative error (%)"), ("5.5%", "6.2%", "4.6%"), strict=True):
        assert_figure("even seasons", value / 100, figure_)


@real_data
def test_what_tags_and_sampling_buy_on_the_9806_stk():
    workflow = SimulateWorkflow(replace(REPORTS, budget=r.Budget(True, (100_000.0, 400_000.0), (0.1, 0.4))))
    rows = [row for row in plan_table(workflow.setup, workflow.plans).rows if row[3] == "All"]
    stated = "6.8% 8.9% 8.7% 3.5% 3.8% 5.4% 5.0% 4.4% 4.4% 2.6% 2.9% 2.7%"
    for row, figure_ in zip(rows, stated.split(), strict=True):
        assert_figure(str(row[:3]), row[4] / 100, figure_)


def test_a_sample_with_no_index_counts_as_the_worst():
    assert scoring.median_size(np.array([1, -2, 3, np.nan, np.nan])) == 3
    assert np.isnan(scoring.median_size(np.array([0, np.nan, np.nan])))


def test_a_plan_that_loses_a_fishery_is_plotted_but_not_flattered():
    workflow = small(budget=r.Budget(True, (50_000.0, 400_000.0), (0.2,)))
    assert np.isnan(workflow.budget_views("ROM", 1)[0].series[0].y).tolist() == [True, False]
    errors, _, estimated = (chart.series[0].y for chart in workflow.budget_views("ROM"))
    assert estimated[0] < estimated[1] == 100
    assert errors[0] > np.nanmedian(np.abs(workflow.plans[50_000, 0.2].relative_error[:, 1, :, 2:]))


def test_the_examples_budget_has_no_gap_and_more_buys_more(example):
    for chart in SimulateWorkflow(load_recipe(example / "simulate.toml")).budget_views("SPFI")[:2]:
        assert all((np.diff(series.y) < 0).all() for series in chart.series)


def test_a_small_coast_is_not_refused_an_spfi_for_its_size():
    """Fishery 2 lands a few hundred fish in October-April."""
    ages = tuple(r.AgeEdit(row.stock, row.age, row.cohort / 10) for row in small().setup.ages)
    assert not small(tags=CENSUS, stocks__ages=ages).trials[2].lacking.any()


def test_the_yearling_stocks_of_phase_2_start_as_spring_stocks(example, tmp_path):
    stk = replace(read_stk(load(example / "mdl/example.STK")), stocks=("NSA", "FS2", "CWS", "URB", "WSH", "SPR"))
    (tmp_path / "two.STK").write_bytes(stk_bytes(stk))
    assert small(stocks__stk=tmp_path / "two.STK").setup.as_given.spring.tolist() == [1, 1, 1, 0, 1, 0]


def test_each_fishery_that_is_only_guessed_is_named(example, tmp_path):
    stk = read_stk(load(example / "mdl/example.STK"))
    (tmp_path / "odd.STK").write_bytes(stk_bytes(replace(stk, rates=stk.rates[..., [0, 2, 4, 5, 7]])))
    workflow = small(stocks__stk=tmp_path / "odd.STK", fishing__edits=(r.FisheryEdit(1, 2),))
    assert any("a guess for fisheries 2, 3, 4" in each.text for each in workflow.messages())


def test_the_same_seed_gives_the_same_bytes_and_another_does_not():
    first = small().files()
    assert small().files() == first
    assert small(design__seed=2).files()["simulation_estimates.csv"] != first["simulation_estimates.csv"]


def test_the_command(tmp_path, monkeypatch):
    short = r.SimulateRecipe.__init__
    monkeypatch.setattr(r.Design.__init__, "__defaults__", ((1, 2), 2, 1, 1, 1979, 1997))
    monkeypatch.setattr(short, "__defaults__", (*short.__defaults__[:-1], r.Budget(run=False)))
    assert main(["simulate", "--scenario", "2", "--seed", "7", "--out", str(tmp_path)]) == 0
    assert load_recipe(tmp_path / "simulation.OUT") == with_value(SMALL, "design.seed", 7)
    assert len((tmp_path / "simulation_estimates.csv").read_text().splitlines()) == 1 + 2 * 4 * 6


def test_a_run_reports_progress_and_can_be_cancelled():
    told = []
    job = Job(lambda fraction, text: (told.append(text), job.cancel()))
    with pytest.raises(Cancelled):
        small(job, design__histories=1000).files()
    assert told == ["Fishing and sampling"]


def test_the_breadcrumb_and_checks_fish_nothing():
    job = Job()
    job.cancel()
    workflow = small(job, budget=r.Budget())
    assert "steps rescaled to these stocks: yes" in workflow.trail()
    assert workflow.messages()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"stocks__example": False}, "Choose an STK"),
        ({"stocks__survival": (0.5,)}, "four numbers"),
        ({"stocks__edits": tuple(r.StockEdit(code, False) for code in example_stk().stocks)}, "No stock is in use"),
        ({"stocks__ages": (r.AgeEdit("ALD", 2, 1e12),)}, "is the most"),
        ({"stocks__ages": (r.AgeEdit("ALD", 5, maturation=0.5),)}, "matures by age 5"),
        ({"fishing__edits": (r.FisheryEdit(1, 9),)}, "no STK fishery 9"),
        ({"fishing__edits": (r.FisheryEdit(2, pnv_2=1, pnv_3=1, pnv_4=1, pnv_5=1),)}, "caught in fishery 2"),
        ({"fishing__steps": (r.StepEdit(3, 3, 5.0),)}, "triggers of fishery 3"),
        ({"fishing__seasons": tuple(r.SeasonEdit(1, t, 0.0) for t in (1, 2, 3))}, "closed in every period"),
        ({"estimates__scored_years": (1996,)}, "complete only in 1982-1993"),
        ({"estimates__base_years": ()}, "base years are blank"),
        ({"design__last_year": 1980}, "needs 8 to 100 years"),
        ({"design__scenarios": ()}, "No scenario"),
        ({"budget": r.Budget(tagged=())}, "no numbers tagged"),
    ],
)
def test_bad_settings_are_refused_on_their_step(settings, words):
    with pytest.raises(InputError, match=words) as refusal:
        small(**settings).files()
    assert refusal.value.setting.startswith(next(iter(settings)).partition("__")[0])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"tags__tagged": 0.0}, "fisheries 1, 2, 3, 4 lacked an index in 2 of 2 samples"),
        ({"stocks__survival": (0.0, 0.0, 0.0, 0.0)}, "lacked an index"),
        ({"tags__tagged": 1e9}, "more tags than fish"),
        ({"fishing__scaled": False, "fishing__steps": (r.StepEdit(1, 1, None, 900.0),)}, "ran out of legal fish"),
        ({"fishing__seasons": (r.SeasonEdit(2, 1, None, 0.03),)}, "fishery 2 do not add to 1"),
        ({"stocks__edits": (r.StockEdit("XYZ", False),)}, "no such stock: edits of XYZ"),
        ({"tags__tagged": 150e3, "budget": r.Budget()}, "list 150000 and 300000 among its numbers tagged"),
        (
            {"tags__tagged": 2e4, "budget": r.Budget(tagged=(2e4, 4e4), sampling_rates=(0.2, 0.4))},
            "see what the tags buy by themselves",
        ),
        ({"fishing__change_year": 2005}, "Nothing changes"),
        ({"fishing__edits": (r.FisheryEdit(3, cut=1.0),)}, "true index of fishery 3 is 0"),
    ],
)
def test_doubtful_settings_run_with_a_warning(settings, words):
    workflow = small(**settings)
    assert not any(b"nan" in data for name, data in workflow.files().items() if name.endswith(".csv"))
    assert any(words in message.text for message in workflow.messages() if message.is_warning)


def test_doubling_sets_the_budgets_plans_side_by_side_from_the_recipes_own():
    workflow = small(budget=r.Budget(tagged=(100_000, 200_000, 400_000), sampling_rates=(0.2, 0.4)))
    table = next(table for table in workflow.tables() if table.title == "Doubling, scenario 2")
    budget = {row[:4]: row[4] for row in plan_table(workflow.setup, workflow.plans).rows}
    plans = ((200_000, 0.2), (400_000, 0.2), (200_000, 0.4), (400_000, 0.4))
    assert table.rows[2][:3] == (200_000, 0.2, "SPFI")
    assert table.rows[2][3:7] == pytest.approx([budget[*plan, "SPFI", "All"] for plan in plans], abs=0.005)
    assert table.rows[2][-1] is None  # two histories cannot tell


@pytest.mark.parametrize(("scale", "fewest", "most"), [(1, 0, 6), (1.5, 57, 60)])
def test_the_margin_is_seldom_passed_by_chance_and_nearly_always_by_a_real_gap(scale, fewest, most):
    rng, passed = np.random.default_rng(3), 0
    for _ in range(60):
        shared = rng.lognormal(0, 0.3, (25, 1))
        first, second = (shared * rng.normal(0, sd, (25, 16)) for sd in (scale, 1))
        passed += abs(scoring.median_size(first) - scoring.median_size(second)) > scoring.gap_margin(first, second)
    assert fewest <= passed <= most


@real_data
def test_the_fisheries_are_named_and_stocks_that_they_never_catch_are_warned_of():
    workflow = small(stocks=r.Stocks(STK_122))
    assert workflow.setup.fishery_names == ["ALASKA T", "NORTH T", "WCVI T", "WCVI T"]
    assert any("no catch of ALS" in each.text and "YAK" in each.text for each in workflow.messages() if each.is_warning)
