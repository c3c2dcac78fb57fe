"""The figures and tables of appendix H, and what could make a score mislead."""

import numpy as np

from chinook_engine.methods import assessment as method
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.assessment import items, plots
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.tools.assessment.calibration import Pairs
from chinook_engine.tools.assessment.scalars import ev_item
from chinook_engine.tools.assessment.scores import Measure
from chinook_engine.values.sources import TableSource
from tests.engine.tools.assessment.helpers import assess, said, score, scores

EVER = {"All": range(3000)}


def subject(old, new, reference):
    return plots.Subject("", "", "", "", {"Old": Pairs.of(old, reference), "New": Pairs.of(new, reference)})


def test_the_spline_of_figure_h5_is_scipys():
    from scipy.interpolate import CubicSpline

    years, rates = np.array([1980, 1981, 1983, 1984, 1989, 1990]), np.random.default_rng(3).uniform(20, 60, 6)
    series = dict(zip(years.tolist(), rates, strict=True))
    curve = plots.smoothed(subject(series, {}, series)).series[0]
    assert set(years) < set(curve.x)
    np.testing.assert_allclose(curve.y, CubicSpline(years, rates, bc_type="natural")(curve.x))


def test_the_line_of_figure_h9_is_the_regression():
    reference = {2000: 1e3, 2001: 1e4, 2002: 1e5, 2003: 0}
    chart = plots.regression(subject({y: 30 * n**0.5 for y, n in reference.items()}, reference, reference))
    lines = {each.name: 1000 * np.exp([each.x, each.y]) for each in chart.series}
    np.testing.assert_allclose(lines["Old fit"], [[1e3, 1e5], 30 * np.sqrt([1e3, 1e5])])
    np.testing.assert_allclose(lines["New fit"], lines["Equal"])


def test_figure_h3_has_preseason_less_postseason():
    old, new = plots.deviations(subject({2010: 1.5}, {2010: 0.75}, {2010: 1.0})).series
    assert (list(old.y), list(new.y)) == ([0.5], [-0.25])


def test_a_series_that_only_the_new_model_has_keeps_its_colour_and_its_gaps():
    fish = {2000: 1.0, 2002: 2.0}
    chart = plots.over_time(subject({}, fish, fish))
    assert [each.name for each in chart.series] == ["Old", "New", "Reference"]
    np.testing.assert_array_equal(chart.series[1].y, [1, np.nan, 2])


def test_stars_are_those_of_table_h20():
    rmse = ((163.0, 101.8), (152.6, 102.9), (67.4, 38.8), (175.3, 150.5), (63.9, 41.3), (207.7, 191.6))
    assert [method.better_in_proportion(*pair) for pair in rmse] == ["new ***"] * 5 + ["new *"]
    assert [method.better_in_proportion(0, new) for new in (0, 9, np.nan)] == [method.NO_DIFFERENCE, "old ***", ""]


def test_table_h22_scores_escapements_and_terminal_runs_apart():
    def off_by(share):
        return Pairs.of({2000: 100 * (1 + share)}, {2000: 100})

    sides = {"A": off_by(0.1), "B": off_by(0.3)}, {"A": off_by(0.2), "B": off_by(0.4)}
    kinds = {"A": "Escapement", "B": "Escapement"}, {"A": "Escapement", "B": "Terminal run"}
    found = {row[1]: row[3:5] for row in Measure("", "", sides, subsets=kinds).pooled_rows(EVER, None)}
    np.testing.assert_equal(
        found, {"All": [20, 30], "Escapement": [20, 20], "Escapement, common": [10, 20], "Terminal run": [np.nan, 40]}
    )


def test_table_h26_sums_the_preterminal_catch_before_scoring_it():
    caught = {"ALASKA T": (90, 100), "NORTH T": (130, 100), "WCVI T": (0, 200), "TCOL R N": (999, 1)}
    new = {name: Pairs.of({1990: model}, {1990: seen}) for name, (model, seen) in caught.items()}
    old = {name: pairs for name, pairs in new.items() if name != "WCVI T"}
    rows = [row for each in items._summed_catch(Measure("", "", (old, new))) for row in each.pooled_rows(EVER, None)]
    assert [(row[0], *row[3:5]) for row in rows] == [
        ("Summed catch", 10, -45),
        ("Summed catch of common fisheries", 10, 10),
    ]


def test_the_recent_broods_are_those_of_table_h18(same):
    assert {row["Years"] for n in (3, 8) for row in scores(assess(same), n)} == {"All", "1994 on"}


def test_dam_losses_are_no_part_of_a_brood_rate(same):
    """The tags' escapement is before the dams, which ALD and CED pass. The model's spawners are after them."""
    workflow = assess(same)
    errors = {stock: score(workflow, 3, stock, "Total rate")["New MPE %"] for stock in workflow.evidence.stocks}
    assert max(map(abs, errors.values())) < 6


def test_a_fishery_that_is_terminal_only_for_the_tags_is_pointed_out(example):
    """DOG's TWCVI TERM S is the model's WCVI ISBM S."""
    workflow = assess(load_recipe(example / "assess.toml"))
    assert score(workflow, 3, "DOG", "Total rate")["Better by MAPE"].startswith("new")
    assert "For DOG, the preterminal and terminal errors cancel" in said(workflow)
    assert b"<p class=needs>For DOG" in workflow.page()


def test_evs_are_compared_on_the_broods_that_both_have():
    old, new = {"A": {1: 1.0, 2: 1.0}}, {"A": {1: 1.0, 2: 1.0, 3: 7.0, 4: 0.0}}
    item = ev_item([old, new], {}, EVER, 1, [])
    assert [row[1:] for row in item.summary[1].rows if row[0] == "Mean EV"] == [
        ("All", "All", 1, 2.25, "old ***"),
        ("Common to both", "All", 1, 1, method.NO_DIFFERENCE),
    ]
    assert item.is_uneven
    assert np.isnan(item.plots["EVs: A"][1].series[1].y[-1])


def test_the_rows_of_1999_keep_their_own_net_allowance(same, tmp_path):
    """At an index of 0 the limit is the allowance, whatever becomes of the troll catch."""
    rows = (f"{name},{y},9000,0.4,0.8\n" for name in ("SEAK", "NBC", "WCVI") for y in range(1985, 1998))
    (path := tmp_path / "hri.csv").write_text("Fishery,Year,Troll catch,Old HRI,New HRI\n" + "".join(rows))
    for agreement, net in (("1999", 20_000), ("2009", 17_000)):
        carried = assess(same, limits=r.CarryOver("1", agreement=agreement, harvest=TableSource(path))).carried
        assert carried.rows[0].intercept == net
