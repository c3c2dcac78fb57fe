"""The MDL Builder against real legacy files and against the simulation's truth."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.example.simulation import under_base_fishing
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.mdl.recipe import MdlRecipe, OutOfBase, Source
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.sources import TableSource
from tests.support import DATA, HRJ, LEGACY_MDL, V122, assert_figure, distance_from_legacy, mdl_at, real_data


@real_data
@pytest.mark.parametrize("kind", ["hrj", "cfiles"])
@pytest.mark.parametrize("stock", LEGACY_MDL)
def test_catch_is_within_one_percent_of_the_real_mdl(chinook, tmp_path, stock, kind):
    broods, strays, _ = LEGACY_MDL[stock]
    source = HRJ / f"{stock}B1.HRJ" if kind == "hrj" else DATA / "cfiles-derived" / stock
    chinook("mdl", f"--{kind}", source, "--broods", broods, "--stock", stock, "--strays", strays, "--out", tmp_path)
    mdl = mdl_at(tmp_path / f"{stock}.MDL")
    ours, legacy = mdl.counts[:, -1], mdl_at(V122 / "mdl" / LEGACY_MDL[stock][2]).counts[:, -1]
    miss = np.abs(ours / legacy - 1)
    catch, first_age, older = {"URB": ("0.55%", "23%", "0.7%"), "CWF": ("0.71%", "3.8%", "1.3%")}[stock]
    assert_figure("catch", distance_from_legacy(mdl, stock), catch)
    assert_figure("escapement at age 2", miss[0], first_age)
    assert_figure("escapement at the worst older age", miss[1:].max(), older)
    assert distance_from_legacy(mdl, stock) < 0.01


@real_data
def test_urb_first_row_cohorts_from_landed_catch():
    path = HRJ / "URBB1.HRJ"
    flow = MdlWorkflow(MdlRecipe("URB", source=Source("hrj", hrj=path, broods=(1975, 1976, 1977)))).flow
    theirs = read_hrj(load(path)).quantity("cohort")[:3, 0, 0]
    assert_figure("cohorts", np.abs(flow.cohort.size[:, 0] / theirs - 1).max(), "0.58%")
    np.testing.assert_allclose(flow.cohort.size[:, 0], theirs, rtol=0.006)


@real_data
def test_incomplete_broods_and_other_fishery_counts_must_be_asked_for():
    recipe = MdlRecipe("URB", source=Source("hrj", hrj=HRJ / "URBB1.HRJ", broods=(2010, 2011, 2012)))
    with pytest.raises(InputError, match="2012 is incomplete"):
        MdlWorkflow(recipe).files()
    flow = MdlWorkflow(with_value(recipe, "source.allow_incomplete", True)).flow
    assert flow.cohort.maturation[2, 2] == pytest.approx(flow.cohort.maturation[:2, 2].mean())
    with pytest.raises(InputError, match=r"69 fisheries.*fishery list"):
        MdlWorkflow(with_value(recipe, "source.hrj", DATA / "hrj-older/2013/URBB1.HRJ")).files()


def test_out_of_base_recovers_the_true_pattern_from_expected_recoveries(coast, example, tmp_path):
    truth, broods = coast.truths["ELM"], (1988, 1989, 2003)
    chosen = np.isin(truth.stock.broods, broods)
    counts = Fish(truth.catch, truth.escapement).columns[chosen]
    rows = (
        f"{broods[b]},{row + 2},{(*ERA_NAMES, 'ESCAPEMENT')[f]},{counts[b, row, f]:.12f}"
        for b, row, f in np.argwhere(counts)
    )
    (tmp_path / "t.csv").write_text("\n".join(["Brood,Age,Fishery,Recoveries", *rows]))
    source = Source("table", table=TableSource(tmp_path / "t.csv"))
    recipe = MdlRecipe(
        "ELM", strays="keep", source=source, out_of_base=OutOfBase(broods, TableSource(example / "tables/wg4.xlsx"))
    )
    base = under_base_fishing(truth)
    # The WG4 table has six decimals.
    np.testing.assert_allclose(
        MdlWorkflow(recipe).flow.adjusted.fish.columns, Fish(base.catch, base.escapement).columns[chosen], rtol=1e-5
    )


def test_out_of_base_recovers_the_true_pattern_from_sampled_tags(coast, example):
    recipe = load_recipe(example / "mdl-out-of-base.toml")
    base = under_base_fishing(coast.truths["ELM"])
    truth = base.catch[np.isin(base.stock.broods, recipe.source.broods)].sum(axis=(0, 1))[:-2]

    def miss(recipe):
        return np.abs(MdlWorkflow(recipe).flow.adjusted.fish.catch.sum(axis=(0, 1))[:-2] - truth).sum() / truth.sum()

    adjusted, unadjusted = miss(recipe), miss(replace(recipe, out_of_base=OutOfBase()))
    assert_figure("adjusted", adjusted, "8%")
    assert_figure("unadjusted", unadjusted, "44%")
    assert adjusted < 0.1 < 0.25 < unadjusted
