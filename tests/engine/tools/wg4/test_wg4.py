"""The WG4 Builder, alone and with the out-of-base step that it feeds."""

import csv
import itertools
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.example.policy_inputs import CATCH_YEARS
from chinook_engine.example.recoveries import as_hrj
from chinook_engine.example.simulation import FIRST_YEAR, fish_forward, pnv_in, under_base_fishing
from chinook_engine.formats.hrj import hrj_bytes
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.mdl.recipe import MdlRecipe, OutOfBase, Source
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.tools.wg4.recipe import Wg4Recipe
from chinook_engine.tools.wg4.workflow import Wg4Workflow
from chinook_engine.values.arrays import ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import texts
from chinook_engine.values.sources import HrjSource, TableSource
from tests.support import HRJ, LEGACY_MDL, V122, assert_figure, mdl_at, real_data, write_hrj


def test_the_wg4_recovers_the_simulated_indices_and_records_its_sources(coast, example):
    workflow = Wg4Workflow(replace(load_recipe(example / "wg4.toml"), least_mean=300))
    rows = [row for row in workflow.long_table().rows if row[0] == "AK JLO T" and row[1] >= 1979]
    truth = coast.index[CATCH_YEARS - FIRST_YEAR, ERA_NAMES.index("AK JLO T")]
    assert np.abs([row[2] for row in rows] / truth - 1).mean() < 0.08
    assert {row[3] for row in rows} == {"Grand SPFI"}
    with (example / "tables/fishery-catch.csv").open() as file:
        catch = np.array([float(row[2]) for row in csv.reader(file) if row[0] == "NBC AABM S"])
    sparse = [row for row in workflow.long_table().rows if row[0] == "NBC AABM S"]
    assert [row[2] for row in sparse] == pytest.approx(catch / catch[:4].mean())
    assert {row[3] for row in sparse} == {"catch ratio"}


def test_a_base_year_with_no_tagged_stock_is_not_a_rate_of_zero(tmp_path):
    write_hrj(tmp_path, "URB", [100, 100, 50], first_year=1981)
    workflow = Wg4Workflow(Wg4Recipe(last_year=1983, hrj=HrjSource(tmp_path)))
    assert [row[1:3] for row in workflow.long_table().rows] == [(1981, 1), (1982, 1), (1983, 0.5)]
    assert "could be caught: NORTH T (1979-1980)" in texts(workflow.messages(), "warning")[0]
    with pytest.raises(InputError, match="No stock-age has a mean of 500 recoveries"):
        Wg4Workflow(replace(workflow.recipe, least_mean=500)).files()


def test_a_wg4_that_ends_before_its_base_period_says_so(example):
    with pytest.raises(InputError, match="end before the base period"):
        Wg4Workflow(replace(load_recipe(example / "wg4.toml"), last_year=1975)).files()


def test_with_constant_effort_and_a_size_limit_change_the_chain_gives_the_true_catch(coast, chinook, tmp_path):
    """Canadian troll PNV rises in 1987 and nothing else changes, so an index that counted that too would overstate
    it."""
    truths = {
        code: fish_forward(
            t.stock, t.cohort[:, 0] * 100, t.maturation, t.rates, np.ones(t.catch.shape), pnv_in(t.years)
        )
        for code, t in coast.truths.items()
    }
    for code, truth in truths.items():
        (tmp_path / f"{code}B1.HRJ").write_bytes(hrj_bytes(as_hrj(truth, None)))
    chinook("wg4", tmp_path, "--assume-one", "--out", tmp_path / "wg4")
    broods = (1988, 1989, 1990)
    recipe = MdlRecipe(
        "ELM",
        strays="keep",
        source=Source("hrj", hrj=tmp_path / "ELMB1.HRJ", broods=broods),
        out_of_base=OutOfBase(broods, TableSource(tmp_path / "wg4/wg4.csv")),
    )
    flow, base = MdlWorkflow(recipe).flow, under_base_fishing(truths["ELM"])
    true = base.catch[np.isin(base.stock.broods, broods)].sum(axis=(0, 1))
    unadjusted, adjusted = (
        ratio(fish.catch.sum(axis=(0, 1)), true, 1) - 1 for fish in (flow.edited, flow.adjusted.fish)
    )
    assert unadjusted[ERA_NAMES.index("NORTH T")] < -0.1
    assert np.abs(adjusted).max() < 0.01
    assert_figure("catch in the worst fishery", np.abs(adjusted).max(), "0.04%")


def test_a_catch_ratio_across_a_size_limit_change_is_a_warning(example, tmp_path):
    (tmp_path / "r.csv").write_text("Fishery,First year,PNV 1,PNV 2\nNBC AABM S,1990,0.9,0.4\n")
    workflow = Wg4Workflow(
        replace(load_recipe(example / "wg4.toml"), least_mean=300, regulations=TableSource(tmp_path / "r.csv"))
    )
    assert any("NBC AABM S" in text and "count it twice" in text for text in texts(workflow.messages(), "warning"))


def distance(counts, other):
    """Of the catch, scaled to the same total, and without the AABM sport columns, which the legacy files have
    adjusted."""
    kept = np.delete(np.arange(55), [35, 37])
    return np.abs(counts * other.sum() / counts.sum() - other)[:, kept].sum() / other[:, kept].sum()


def real_mdl(stock, first, wg4=None):
    broods = tuple(range(first, first + 3))
    choice = OutOfBase(broods, wg4, remedy="instantaneous") if wg4 else OutOfBase()
    recipe = MdlRecipe(
        stock,
        strays=LEGACY_MDL[stock][1],
        source=Source("hrj", hrj=HRJ / f"{stock}B1.HRJ", broods=broods),
        out_of_base=choice,
    )
    return MdlWorkflow(recipe).flow.mdl.counts


@real_data
def test_the_real_chain_from_hrj_files_to_an_out_of_base_mdl(chinook, tmp_path):
    chinook("wg4", HRJ, "--assume-one", "--out", tmp_path)
    wg4, found = TableSource(tmp_path / "wg4.csv"), {}
    with pytest.raises(InputError, match=r"missing or zero, in WA CST N \(1992\)"):
        real_mdl("CWF", 1987, wg4)
    for stock, first in sorted(set(itertools.product(LEGACY_MDL, range(1981, 2009, 3))) - {("CWF", 1987)}):
        legacy = mdl_at(V122 / "mdl" / LEGACY_MDL[stock][2]).counts
        found[stock, first] = [distance(real_mdl(stock, first, table), legacy) for table in (None, wg4)]
    before, after = np.array(list(found.values())).T
    assert after.mean() < before.mean()
    assert (len(found), (after < before - 0.1).sum(), (after > before + 0.1).sum()) == (19, 7, 1)
    assert_figure("mean unadjusted", before.mean(), "95%")
    assert_figure("mean adjusted", after.mean(), "87%")
    for name, value, stated in zip(("unadjusted", "adjusted"), found["URB", 1984], ("124%", "81%"), strict=True):
        assert_figure(f"URB 1984-86 {name}", value, stated)
    for name, value, stated in zip(("unadjusted", "adjusted"), found["URB", 1990], ("87%", "106%"), strict=True):
        assert_figure(f"URB 1990-92 {name}", value, stated)
    assert_figure("URB 1978-80", distance(real_mdl("URB", 1978), mdl_at(V122 / "mdl/CURB-adj.MDL").counts), "55%")
    assert_figure("URB 1984-86 from 1981-83", distance(real_mdl("URB", 1984), real_mdl("URB", 1981)), "43%")
