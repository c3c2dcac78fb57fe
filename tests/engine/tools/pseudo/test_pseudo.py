"""Pseudo-recoveries on the real HRJ files, against values worked out apart from the product, and on known truth."""

import csv
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.runner import prepare
from chinook_engine.tools.era.recipe import HrjRecipe
from chinook_engine.tools.pseudo import views
from chinook_engine.tools.pseudo.catalogue import WORDS
from chinook_engine.tools.pseudo.recipe import PseudoRecipe, Untagged
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.sources import HrjSource, TableSource
from tests.engine.tools.recoveries.downloads import write_table
from tests.support import HRJ, assert_figure, real_data

SEVEN = ("BQR", "CHI", "HAR", "MSH", "PPS", "RBT", "SHU")
RETROSPECTIVE = {
    "fishery.broodYr": ((0.53, 16.36, 14.65, 1.47), (21.65, 266.30, 13.20, 3.12)),
    "fishery.runYr": ((1.54, 25.31, 16.54, 2.47), (85.76, 384.63, 19.61, 5.13)),
    "stock.broodYr": ((6.82, 24.26, 155.02, 4.83), (-57.27, 236.69, -11.47, 2.35)),
    "stock.runYr": ((8.94, 30.24, 156.54, 6.00), (-9.65, 299.14, -2.83, 2.52)),
    "lm.rate.age3": ((2.29, 9.29, 80.62, 1.82), (-137.56, 244.66, -32.43, 3.01)),
    "glmm.rate2.age3": ((1.74, 8.70, 79.96, 1.63), (-143.86, 250.64, -28.85, 3.15)),
}
"""Mean error, RMSE, MRPD and rank in 2014-17: in the fisheries, and in escapement."""
TABLE_1 = {
    "BQR": "3 2 4 2 3 1 5 1 1 1 2",
    "CHI": "7 4 9 5 6 4 12 3 10 8 8",
    "HAR": "1 1 2 3 3 0 2 4 9 3 1",
    "MSH": "0 0 0 0 0 0 0 0 0 0 0",
    "PPS": "2 1 2 2 1 1 3 1 2 1 1",
    "RBT": "1 1 2 3 3 1 5 1 2 3 1",
    "SHU": "1 1 0 1 2 1 4 2 1 2 4",
}
MEMORY = Memory()


def run(recipe, **changes):
    return workflow_for(replace(recipe, **changes), Job(memory=MEMORY))


def warnings_of(workflow):
    return "\n".join(message.text for message in workflow.messages() if message.is_warning)


@pytest.fixture(scope="module")
def chilliwack(tmp_path_factory):
    rows = [{"stock": stock, "brood": brood, "tagged": 200_000} for stock in SEVEN for brood in range(1995, 2016)]
    return PseudoRecipe(
        source="hrj",
        hrj=HrjSource(HRJ),
        releases=write_table(tmp_path_factory.mktemp("pseudo") / "releases.csv", rows),
        stocks=SEVEN,
        untagged=(Untagged("CHI", 2015, 18),),
        ranked=tuple(RETROSPECTIVE),
        test_years=(2014, 2015, 2016, 2017),
    )


@real_data
def test_chilliwack_in_2017(chilliwack):
    workflow = run(chilliwack)
    (counts,) = (each.counts for each in workflow.estimates.values())
    assert_figure("escapement", counts[-1], "519.65")
    assert counts[:-1].sum() == approx(184.9, abs=0.05)
    (fit,) = workflow.regressions()[0].rows
    assert fit[4:6] == (147, 22) and fit[6] == approx(-7.585, abs=5e-4)
    assert_figure("slope", fit[7], "0.3187")
    assert (*fit[8:10], fit[11]) == approx((0.060, 0.249, 0.632), abs=5e-4)
    assert set(workflow.table.column("tag code")) == {"18CHI2015"} and "has real recoveries" in warnings_of(workflow)
    for method, fish in {"stock.runYr": 574.32, "fishery.broodYr": 665.84, "fishery.runYr": 705.35}.items():
        assert run(chilliwack, escapement_method=method).table.rows[-1][3:5] == ("ESCAPEMENT", approx(fish, abs=0.005))


@real_data
def test_the_retrospective(chilliwack):
    rankings = run(chilliwack).rankings
    assert [len(ranking.actual) for ranking in rankings] == [362, 26]
    for part, ranking in enumerate(rankings):
        ours = np.column_stack([ranking.measures[:, [0, 1, 4]], ranking.ranks[:, 0]])
        assert ours == approx(np.array([each[part] for each in RETROSPECTIVE.values()]), abs=0.01)
    assert rankings[0].estimates[-1].sum() == approx(1381, abs=0.5)
    assert rankings[0].actual.sum() == 750


@real_data
def test_the_memos_count_of_fisheries_with_age_2(chilliwack):
    history = run(chilliwack).history
    first = history.years.index(2001)
    ours = (history.at_age(2)[0][:, first : first + 11] > 0).sum(axis=-1)
    memo = np.array([counts.split() for counts in TABLE_1.values()], dtype=int)
    assert [(SEVEN[s], 2001 + y) for s, y in np.argwhere(ours != memo)] == [("HAR", 2008)]


PER_FISH = {"NORTH T": 0.002, "TFRAS FN": 0.001, "XUS ESC STRAY": 0.0005, "ESCAPEMENT": 0.01}
BY_AGE = {2: 0.25, 3: 1, 4: 2, 5: 0.5}


def steady(folder, broods=range(2000, 2012), last_year=2014, more=()):
    """Broods differ only in size, so that each ratio method is exact."""
    rows = [
        {"stock": stock, "brood": brood, "age": age, "fishery": fishery, "recoveries": 1e5 * size * share * rate}
        | {"tag code": f"18{brood}", "tagged": 1e5}
        for stock, size in (("AAA", 1), ("BBB", 3))
        for brood in broods
        for age, share in BY_AGE.items()
        for fishery, rate in PER_FISH.items()
        if brood + age <= last_year
    ]
    table = write_table(folder / "recoveries.csv", [*rows, *more])
    return PseudoRecipe(
        tables=(table,), untagged=(Untagged("aaa", 2012),), fishery_method="fishery.broodYr", ranked=("stock.runYr",)
    )


@pytest.mark.parametrize("method", [method for method in WORDS if method.endswith("Yr")])
def test_ratio_methods_are_exact_on_steady_broods(tmp_path, method):
    workflow = run(steady(tmp_path), fishery_method=method, escapement_method=method)
    assert workflow.table.rows == tuple(
        ("AAA", 2012, 2, fishery, approx(fish), "18AAA2012", 1e5, 1e5, True)
        for fishery, fish in {"NORTH T": 50, "TFRAS FN": 25, "ESCAPEMENT": 250}.items()
    )
    assert set(views.estimates(workflow.estimates.values()).column("Inside")) == {"both"}
    assert workflow.rankings[0].measures == approx(0)


@pytest.mark.parametrize("method", [method for method in WORDS if "rate" in method])
def test_each_regression_finds_the_line_that_made_the_fish(tmp_path, method):
    rng, rows, truth = np.random.default_rng(1), [], {}
    for stock, own in {"AAA": 0.3, "BBB": -0.2, "CCC": 0}.items():
        tagged = dict(zip(range(1999, 2013), rng.uniform(1e5, 3e5, 14).round(), strict=True))
        for fishery, effect in {"NORTH T": -0.4, "GEO ST S": 0.1, "TFRAS FN": 0.5, "ESCAPEMENT": 1}.items():
            young = 50
            for brood in range(2000, 2013):
                old = rng.lognormal(5, 0.7)
                rate = (old + young * (not method.endswith("age3"))) / tagged[brood - 1]
                line = -4 + 0.6 * np.log(rate / (1 - rate)) + own + effect + rng.normal(0, 0.002)
                cell = {"stock": stock, "brood": brood - 1, "fishery": fishery, "tagged": tagged[brood - 1]}
                rows += [cell | {"age": 2, "recoveries": young}, cell | {"age": 3, "recoveries": old}]
                young = truth[stock, fishery] = tagged[brood] / (1 + np.exp(-line))
        if stock == "AAA":
            untagged = Untagged("AAA", 2012, tagged=tagged[2012])
    recipe = PseudoRecipe(tables=(write_table(tmp_path / "a.csv", rows),), untagged=(untagged,))
    table = run(recipe, fishery_method=method, escapement_method=method).table
    assert {("AAA", row[3]): row[4] for row in table.rows} == approx(
        {k: v for k, v in truth.items() if "AAA" in k}, rel=0.01
    )


def test_an_older_age_comes_from_the_next_and_is_ranked_afresh(tmp_path):
    workflow = run(steady(tmp_path, last_year=2016), ages=(2, 3, 5))
    assert [row[2:5:2] for row in workflow.table.rows if row[3] == "ESCAPEMENT"] == [(2, 250), (3, 1000)]
    assert {ranking.age for ranking in workflow.rankings} == {2, 3}
    warnings = warnings_of(workflow)
    assert "at age 2 only" in warnings and "no older age" in warnings and "reached age 4" in warnings


def test_nothing_is_trained_on_pseudo_recoveries(tmp_path):
    usual = run(steady(tmp_path)).table
    made_up = {
        "stock": "AAA",
        "brood": 2011,
        "age": 2,
        "fishery": "NORTH T",
        "recoveries": 9e3,
        "tag code": "X",
        "pseudo": "yes",
    }
    assert run(steady(tmp_path, more=[made_up])).table == usual


def test_an_estimate_outside_both_ranges_is_pointed_out(tmp_path):
    boom = {"stock": "AAA", "brood": 2011, "age": 3, "fishery": "NORTH T", "recoveries": 9e3, "tag code": "182011"}
    workflow = run(steady(tmp_path, more=[boom]), fishery_method="fishery.runYr")
    assert "outside both ranges of the stock's past in NORTH T (2,300)" in warnings_of(workflow)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"untagged": ()}, "Choose the stock and brood"),
        ({"untagged": (Untagged("CCC", 2012),)}, "no recoveries of CCC"),
        ({"untagged": (Untagged("AAA", 2013),)}, "brood 2012 has no real recoveries"),
        ({"untagged": (Untagged("AAA", 2012),) * 2}, "listed twice"),
        ({"ages": (3,)}, "it is fished in 2015, and the stock's recoveries end in 2014"),
        ({"fishery_method": "lm.rate", "first_year": 2014}, "too few years"),
    ],
)
def test_what_cannot_be_estimated_says_why(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        run(steady(tmp_path), **changes).files()


def test_a_year_that_is_only_partly_reported(tmp_path):
    row = {"stock": "AAA", "brood": 2011, "age": 3, "recoveries": 9, "tag code": "182011"}
    with pytest.raises(InputError, match="the stock's recoveries end in 2013"):
        run(steady(tmp_path, last_year=2013, more=[row | {"fishery": "AK W/S T"}])).files()
    assert "gets no escapement" in warnings_of(
        run(steady(tmp_path, last_year=2013, more=[row | {"fishery": "TFRAS FN"}]))
    )


def test_a_rate_of_one_is_refused(tmp_path):
    releases = write_table(tmp_path / "releases.csv", [{"stock": "AAA", "brood": 2005, "tagged": 300}])
    with pytest.raises(InputError, match="AAA's brood 2005 has 1,000 recoveries in ESCAPEMENT from 300 tagged"):
        run(steady(tmp_path), releases=releases, fishery_method="lm.rate.age3").files()


def test_without_releases_only_the_ratios_are_offered(example, chinook, tmp_path):
    command = "pseudo", example / "hrj", "--stock", "ALD", "--brood", 2014, "--out", tmp_path
    assert "--fishery-method fishery.broodYr" in chinook(*command, status=2)
    printed = chinook(*command, "--fishery-method", "fishery.broodYr", "--agency", 7)
    assert "only the ratio methods" in printed and "07ALD2014" in printed
    assert "glmm" not in (tmp_path / "pseudo-recoveries.OUT").read_text()


def test_every_method_estimates_the_example(example):
    recipe = load_recipe(example / "pseudo-recoveries.toml")
    workflow = run(recipe, ranked=(), test_years=(2015,))
    assert [len(ranking.methods) for ranking in workflow.rankings] == [11, 8]
    assert "converge" not in warnings_of(workflow) and "too few" not in warnings_of(workflow)


def test_an_mdl_and_a_calibration_that_rest_on_them_say_so(example, chinook, tmp_path):
    rows = [
        {"tag code": "01ALD1977", "brood": 1977, "age": age, "fishery": fishery, "recoveries": 50, "pseudo": "yes"}
        for age in (2, 3, 4, 5)
        for fishery in ("NORTH T", "ESCAPEMENT")
    ]
    real = [row | {"tag code": "017801", "brood": 1978, "pseudo": "no"} for row in rows]
    command = "mdl", "--table", write_table(tmp_path / "both.csv", rows + real).path, "--stock", "ALD", "--out"
    assert "pseudo" not in chinook(*command, tmp_path / "real", "--broods", 1978).replace(str(tmp_path), "")
    assert "which are estimates and not tags: tag code 01ALD1977" in chinook(*command, tmp_path / "mdl")
    shutil.copy(example / "mdl/BIR.MDL", tmp_path / "mdl")
    assert "which are estimates and not tags: ALD.MDL" in chinook(
        "calibrate", tmp_path / "mdl", "--out", tmp_path / "stk"
    )
    shutil.copy(tmp_path / "real/ALD.MDL", tmp_path / "mdl")
    assert "pseudo-" not in chinook("calibrate", tmp_path / "mdl", "--out", tmp_path / "other")


def rewritten(recipe, change):
    """With the table's rows as `change` leaves them."""
    with recipe.tables[0].path.open() as file:
        rows = change(list(csv.DictReader(file)))
    return replace(recipe, tables=(write_table(recipe.tables[0].path.with_name("changed.csv"), rows),))


@pytest.mark.parametrize("method", ["stock.broodYr", "stock.runYr"])
def test_the_years_before_a_download_starts_are_unknown_and_not_zero(tmp_path, method):
    recipe = rewritten(steady(tmp_path), lambda rows: [r for r in rows if int(r["brood"]) + int(r["age"]) >= 2011])
    workflow = run(recipe, escapement_method=method, ranked=(method,))
    (each,) = workflow.estimates.values()
    assert each.counts[-1] == approx(250) and each.past[0].tolist() == [2011, 2012, 2013]
    assert workflow.rankings[1].measures == approx(0) and "only 3 of the 5 years" in warnings_of(workflow)


def test_a_run_year_ratio_says_when_the_older_age_is_missing(tmp_path):
    recipe = steady(tmp_path, broods=range(2007, 2012))
    assert "only 4 of the 5 years" in warnings_of(run(recipe, escapement_method="stock.runYr"))
    assert "of the 5 years" not in warnings_of(run(recipe))


def test_a_brood_is_not_rated_on_the_release_of_only_some_of_its_codes(tmp_path):
    row = {"stock": "AAA", "brood": 2005, "age": 3, "fishery": "NORTH T", "recoveries": 9, "tag code": "180002"}
    workflow = run(steady(tmp_path, more=[row]))
    assert 2005 not in workflow.history.stocks["AAA"].tagged and "not known: AAA 2005" in warnings_of(workflow)


@pytest.mark.parametrize(
    ("row", "is_apart", "message"),
    [
        ({"tagged": 1234567}, False, "tagged 1,234,567 here but 100,000 earlier"),
        ({"tagged": 5, "age": 6}, True, "recoveries.csv has another number tagged for tag code 182005"),
        ({"fishery": "esc"}, True, "recoveries.csv also has tag code 182005 at age 3 in ESCAPEMENT"),
        ({"brood": "", "tag code": "180002"}, False, "Tag code 180002 has no brood"),
    ],
)
def test_tables_that_disagree_are_refused(tmp_path, row, is_apart, message):
    row = {"stock": "AAA", "brood": 2005, "age": 3, "fishery": "NORTH T", "recoveries": 9, "tag code": "182005"} | row
    recipe = steady(tmp_path, more=[] if is_apart else [row])
    with pytest.raises(InputError, match=message):
        run(recipe, tables=(*recipe.tables, *[write_table(tmp_path / "more.csv", [row])] * is_apart)).files()


def test_a_release_counts_each_tag_code_once(tmp_path):
    recipe = steady(tmp_path)
    assert run(recipe, releases=recipe.tables[0]).history.stocks["AAA"].tagged[2005] == 1e5
    row = {"stock": "AAA", "brood": 2005, "tagged": 6e4}
    workflow = run(recipe, releases=write_table(tmp_path / "twice.csv", [row, row]))
    assert workflow.history.stocks["AAA"].tagged[2005] == 12e4 and "counted twice" in warnings_of(workflow)
    rows = [row | {"tag code": 50101}, row | {"tag code": "050101", "tagged": 5}]
    with pytest.raises(InputError, match="line 3: Tag code 050101 is also at line 2"):
        run(recipe, releases=write_table(tmp_path / "two.csv", rows)).files()


def test_nothing_is_trained_on_the_made_up_brood_of_an_hrj_file(chinook, tmp_path):
    recipe = steady(tmp_path)
    (tmp_path / "made-up.csv").write_bytes(run(recipe).files()["pseudo-recoveries.csv"])
    tables = TableSource(tmp_path / "made-up.csv"), *recipe.tables
    prepare(with_value(HrjRecipe(), "tags.tables", tables), tmp_path / "hrj").write()
    workflow = run(recipe, source="hrj", tables=(), hrj=HrjSource(tmp_path / "hrj"))
    assert max(workflow.history.stocks["AAA"].counts) == 2011 and "has real recoveries" not in warnings_of(workflow)


def test_the_command_takes_a_zip_of_hrj_files(example, chinook, tmp_path):
    archive = shutil.make_archive(tmp_path / "hrj", "zip", example / "hrj")
    flags = "--stock ALD --brood 2014 --fishery-method fishery.broodYr --out"
    assert "00ALD2014" in chinook("pseudo", archive, *flags.split(), tmp_path / "out")


def test_a_method_has_the_rank_of_its_twin_in_escapement(example):
    workflow = run(load_recipe(example / "pseudo-recoveries.toml"), ranked=("glmm.rate", "stock.runYr"))
    assert np.min([series.y for series in views.ranking_chart(workflow.rankings).series]) >= 1
