import csv
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.data.groups import ERA_GROUPS
from chinook_engine.example.recoveries import TAGGED, as_hrj
from chinook_engine.example.simulation import TERMINAL
from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.text import load
from chinook_engine.loading.indicator import Indicator
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.tools.explorer.views import side_by_side
from chinook_engine.tools.explorer.workflow import ExplorerWorkflow
from chinook_engine.values.arrays import SURVIVAL
from chinook_engine.values.sources import HrjSource
from tests.support import DATA, HRJ, assert_figure, real_data, write_hrj


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


@real_data
def test_urbs_mean_brood_rate_is_the_published_one(chinook, tmp_path):
    chinook("era", DATA / "hrj-older/2013", "--out", tmp_path)
    byer = [float(row["byer"]) for row in rows(tmp_path / "byer.csv")]
    assert_figure("mean brood rate", np.mean(byer), "0.555")
    assert np.mean(byer) == pytest.approx(0.56, abs=0.01)  # TCCHINOOK (14)-1, table 2.10
    assert "no ISBM fisheries" in (tmp_path / "gaps.csv").read_text()


@real_data
def test_all_58_stocks_run_and_gaps_have_reasons(chinook, tmp_path):
    chinook("era", HRJ, "--out", tmp_path)
    byer, distribution, gaps = (rows(tmp_path / f"{name}.csv") for name in ("byer", "distribution", "gaps"))
    assert (len({row["stock"] for row in byer}), len(byer)) == (58, 1522)
    # The 1,523rd complete brood:
    assert ("ELW", "1988", "no recoveries") in {(g["stock"], g["broods_or_years"], g["reason"]) for g in gaps}
    assert min(int(row["broods"]) for row in distribution) == 3
    for row in distribution + rows(tmp_path / "periods.csv"):
        assert sum(map(float, list(row.values())[3:])) == pytest.approx(1, abs=1e-12)
    assert "HAN" not in {row["stock"] for row in rows(tmp_path / "isbm.csv")}
    assert ("HAN", "ISBM index, US", "no tagged broods in the base period") in {
        (g["stock"], g["statistic"], g["reason"]) for g in gaps
    }


@real_data
def test_terminal_cells_and_regimes_agree_with_the_ctcs_fishery_list():
    with (DATA / "fisheries/2018ERA_FisheryLookup.txt").open() as file:
        listed = list(csv.DictReader(file, delimiter="\t"))[:77]
    for row in listed:
        group = ERA_GROUPS[row["FisheryName"]]
        assert (group.startswith("Canada ISBM"), group.startswith("US ISBM"), "AABM" in group) == (
            row["CYER"] == "CAN ISBM",
            row["CYER"] == "US ISBM",
            "AABM" in row["CYER"],
        )
    np.testing.assert_array_equal(Indicator(read_hrj(load(HRJ / "URBB1.HRJ"))).terminal, TERMINAL)


@pytest.fixture(scope="module")
def exact(coast, example, tmp_path_factory):
    """The simulation's expected recoveries, a thousandfold so that whole fish lose nothing."""
    folder, truth = tmp_path_factory.mktemp("exact"), coast.truths["ALD"]
    scaled = replace(truth, catch=truth.catch * 1000, escapement=truth.escapement * 1000)
    (folder / "ALDB1.HRJ").write_bytes(hrj_bytes(as_hrj(scaled, None)))
    return replace(load_recipe(example / "explorer.toml"), hrj=HrjSource(folder)), truth


def true_adults(truth):
    aeq = np.ones(truth.maturation.shape)
    for row in (2, 1, 0):
        aeq[:, row] = truth.maturation[:, row] + (1 - truth.maturation[:, row]) * SURVIVAL[row + 1] * aeq[:, row + 1]
    adults = np.where(TERMINAL, 1, aeq[..., None])[..., :77]
    return aeq, truth.catch[..., :77] * adults, (truth.catch + truth.incidental)[..., :77] * adults


def test_each_brood_statistic_recovers_the_truth(exact):
    recipe, truth = exact
    (s,), (aeq, landed, total) = ExplorerWorkflow(recipe).everything, true_adults(truth)
    complete = truth.years[:, -1] <= 2016
    produced = total.sum(axis=(1, 2)) + truth.escapement.sum(axis=1) + truth.catch[..., 77:].sum(axis=(1, 2))
    parts = [
        (deaths * where).sum(axis=(1, 2)) / produced
        for where in (~TERMINAL[:, :77], TERMINAL[:, :77])
        for deaths in (landed, total - landed)
    ]
    np.testing.assert_allclose(s.byer_parts[complete], np.transpose(parts)[complete], atol=1e-5)
    np.testing.assert_allclose(s.indicator.maturation[complete], truth.maturation[complete], rtol=1e-6)
    np.testing.assert_allclose(s.aeq[complete], aeq[complete], rtol=1e-6)
    survival = (1000 * truth.cohort[:, 0] / 0.6 / TAGGED)[complete]
    np.testing.assert_allclose(np.array(s.survival)[:, complete], [survival, survival / survival.mean()], rtol=1e-6)
    assert np.isnan(s.byer[~complete]).all()


def test_each_year_statistic_recovers_the_truth(exact):
    recipe, truth = exact
    (s,), total = ExplorerWorkflow(recipe).everything, true_adults(truth)[2]
    groups = np.array([ERA_GROUPS[name] for name in ERA_NAMES[:77]])

    def rates(year, start):
        return (total[truth.years == year] @ np.char.startswith(groups, start)) / truth.cohort[truth.years == year]

    for year in (1985, 2005):
        now, y = truth.years == year, list(s.years).index(year)
        everything = total[now].sum() + truth.escapement[now].sum() + truth.catch[now][:, 77:].sum()
        assert s.distribution[y, 0] == pytest.approx(total[now][:, groups == "SEAK AABM"].sum() / everything, abs=1e-5)
        assert s.cyer[y] == pytest.approx(total[now].sum() / everything, abs=1e-5)
        for country in ("Canada", "US"):
            base = np.mean([rates(base_year, f"{country} ISBM") for base_year in range(1979, 1983)], axis=0)
            expected = rates(year, f"{country} ISBM") @ truth.cohort[now] / (base @ truth.cohort[now])
            assert s.isbm[country][0][y] == pytest.approx(expected, rel=1e-4)
    assert next(s.period_averages())[2] == pytest.approx(
        s.distribution[(s.years >= 1979) & (s.years <= 1984)].mean(axis=0)
    )


def test_the_treatment_of_strays(exact):
    recipe, truth = exact
    deaths, escaped, strays = true_adults(truth)[2][5].sum(), truth.escapement[5].sum(), truth.catch[5, :, 77:].sum()
    everything = deaths + escaped + strays
    for choice, byer in {
        "escapement": deaths / everything,
        "mortality": (deaths + strays) / everything,
        "ignore": deaths / (deaths + escaped),
    }.items():
        assert ExplorerWorkflow(replace(recipe, strays=choice)).everything[0].byer[5] == pytest.approx(byer, abs=1e-5)


def test_a_brood_with_no_escapement_and_a_stock_without_its_kind_of_file_are_named(tmp_path):
    for stock in ("URB", "RBT"):
        write_hrj(tmp_path, stock, [100, 100])
    (tmp_path / "RBTB1.HRJ").rename(tmp_path / "RBTC1.HRJ")
    left_out, no_escapement = ExplorerWorkflow(ExplorerRecipe(hrj=HrjSource(tmp_path))).messages()[:2]
    assert left_out.text == "Left out, for lack of a B1 file: RBT."
    assert no_escapement.text.endswith("rate is 1 whatever the fishing: URB 1975-1976.")


@real_data
def test_side_by_side_names_each_stocks_latest_period():
    stocks = ExplorerWorkflow(ExplorerRecipe(hrj=HrjSource(HRJ))).statistics(["URB", "ELW"])
    assert [name[:8] for name in side_by_side(stocks)[2].categories] == ["URB 2009", "ELW 1996"]
