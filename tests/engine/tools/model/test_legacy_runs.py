"""The model against real output: the run of 1995, and the CCC file of 2017."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.model.ccc import read_fishery_ccc, read_stock_ccc
from chinook_engine.formats.model.evo import read_evo
from chinook_engine.formats.model.prn import read_prn
from chinook_engine.formats.text import load
from chinook_engine.methods.model.fitting import with_others_averaged
from chinook_engine.methods.model.yearly import Yearly
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model.inputs import SECTIONS
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.model import NonRetention
from chinook_engine.values.model_rows import ALL, Ev, ModelFishery
from chinook_engine.values.sources import TableSource
from tests.engine.tools.model.worlds import (
    FCS,
    OPT,
    RUN_1702,
    RUN_9525,
    model_of,
    numbers,
    recipe_9525,
    rows_of,
    write_fcs,
)
from tests.support import DATA, assert_figure, real_data

pytestmark = real_data


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    from chinook_engine.cli import main

    folder = tmp_path_factory.mktemp("proto")
    assert main(["model", str(OPT), "--input-tables", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def ccc():
    return read_fishery_ccc(load(RUN_1702 / "1702P_fish_AABM_CCC.csv"))


def legacy_evs():
    return np.loadtxt(RUN_9525 / "9525.evo", skiprows=2)[:, 1:]


def test_all_475_legacy_catches(written):
    legacy = np.loadtxt(RUN_9525 / "protocat.prn")[:, 1:]
    ours = numbers(written / "fisheries.csv", "catch").reshape(legacy.shape)
    assert legacy.size == 475
    assert_figure("catch", np.abs(ours - legacy).max(), "0.499")
    assert (written / "protocat.prn").read_text() == (RUN_9525 / "protocat.prn").read_text()


@pytest.mark.parametrize("name", ["fisheries.csv", "stocks.csv", "abundance-index.csv"])
def test_the_tidy_tables_have_the_agreed_columns_and_order(written, name):
    expected, ours = rows_of(RUN_9525 / "derived" / name), rows_of(written / name)
    assert [row.get("stock") for row in ours] == [row.get("stock") for row in expected]
    columns = [column for column in expected[0] if column != "stock"]
    np.testing.assert_allclose(
        numbers(written / name, *columns), numbers(RUN_9525 / "derived" / name, *columns), rtol=1e-4, atol=0.006
    )


def test_the_legacy_files_read_back(written):
    outcome = model_of(recipe_9525()).outcome
    evs = [row.ev for row in read_evo(load(written / "proto.EVO")).records.rows]
    np.testing.assert_array_equal(np.reshape(evs, (30, -1)), legacy_evs()[:, :19])
    aabm, isbm = (read_fishery_ccc(load(written / f"proto_fish_{regime}_CCC.csv")) for regime in ("AABM", "ISBM"))
    assert aabm.fisheries.tolist() == [1, 2, 4, 7, 18, 19, 20]
    for each in (aabm, isbm):
        deaths, terminal = outcome.deaths[..., each.fisheries - 1], outcome.setup.terminal[..., each.fisheries - 1]
        np.testing.assert_allclose(each.deaths, np.stack([deaths * ~terminal, deaths * terminal], 1), atol=0.00501)
    headers = (
        path.read_text().partition("\n")[0]
        for path in (written / "proto_fish_AABM_CCC.csv", RUN_1702 / "1702P_fish_AABM_CCC.csv")
    )
    assert len(set(headers)) == 1
    np.testing.assert_allclose(
        read_stock_ccc(load(written / "proto_stock_CCC.csv")).escapement, outcome.run.spawners, atol=0.00501
    )
    derived = numbers(RUN_9525 / "derived/stocks.csv", "spawners").reshape(19, 30, 4)
    np.testing.assert_allclose(
        read_prn(load(written / "protoesc.prn"))[0].values, derived[..., 1:].sum(axis=-1), atol=0.6
    )
    at_sea, terminal = read_prn(load(written / "protort.prn"))
    assert (at_sea.heading, terminal.heading) == ("PreTerminal RT", "Terminal RT")
    assert (terminal.values[:, 0] == 1).all()
    assert (terminal.values[6:16, 6] == at_sea.values[6:16, 6]).all()
    seak = read_prn(load(written / "protoabd.prn"))[0].values[:, 0]
    np.testing.assert_allclose(
        seak / seak[:4].mean(), numbers(RUN_9525 / "derived/abundance-index.csv", "seak")[:, 0], atol=1e-4
    )


def test_the_exported_tables_alone_give_the_same_run(written):
    recipe = r.ModelRecipe(bse=recipe_9525().bse, stk=recipe_9525().stk, rules=r.ModelRules(shakers="1995"))
    for section in set(SECTIONS) - {"runs", "run_kinds"}:
        recipe = with_value(
            recipe, f"{section}.table", TableSource(written / f"inputs/{section.replace('_', '-')}.csv")
        )
    np.testing.assert_allclose(model_of(recipe).outcome.deaths, model_of(recipe_9525()).outcome.deaths, rtol=1e-9)


def test_the_report_replays_and_warns(written, chinook, tmp_path):
    assert load_recipe(written / "proto.OUT") == with_value(recipe_9525(), "reports.input_tables", True)
    report = (written / "proto.OUT").read_text(encoding="utf-8")
    assert "the number to use is 8, so MCB is left out" in report
    assert "in 20 cases" in report
    assert "MCB at age 4 in 1988 (6,801)" in report
    chinook("replay", written / "proto.OUT", "--out", tmp_path)
    assert (tmp_path / "stocks.csv").read_bytes() == (written / "stocks.csv").read_bytes()


def model_1702(last_year, **changes):
    """Today's rules, with the 9806 STK and the terminal flags of 1995."""
    pnv = numbers(RUN_1702 / "derived/fisheries-1979-1981.csv", "pnv_2", "pnv_3", "pnv_4", "pnv_5")
    edits = tuple(ModelFishery(str(f), None, *row) for f, row in enumerate(pnv.tolist(), 1))
    recipe = r.ModelRecipe(
        bse=RUN_9525 / "clb9401.bse",
        stk=DATA / "bpc-9806/9806STK.STK",
        last_year=last_year,
        fisheries=r.Fisheries(edits=edits),
        evs=r.Evs(edits=(Ev(ALL, 1979, 1.0, last_year),)),
    )
    return model_of(replace(recipe, **changes))


def test_current_rules_give_the_1702_deaths_and_cohorts(ccc):
    problem = model_1702(1982, non_retention=r.Cnr(RUN_9525 / "clb9501.cnr")).inputs.problem
    setup, fisheries = problem.setup, ccc.fisheries - 1
    cohorts = numbers(RUN_1702 / "derived/cohorts-1979-1981.csv", "ocean_cohort").reshape(3, 30, 4)
    six = [setup.stocks.index(code) for code in ("FRE", "GSQ", "WCH", "SUM", "WCN", "LYF")]
    deaths, terminal, next_year = [], [], []
    for y, ocean in enumerate(cohorts):
        cnr = NonRetention(*(values[[y] * 4] for values in vars(setup.non_retention).values()))
        initial = np.column_stack([np.ones(30), ocean / setup.survival[1:]])
        model = Yearly(replace(setup, initial=initial, non_retention=cnr))
        run = model.run(problem.start)
        ours, theirs = model.deaths(run)[:4, 0][..., fisheries], ccc.deaths[:4, :, y]
        at_sea = ~setup.terminal[..., fisheries]
        deaths.append(np.abs(ours * at_sea - theirs[:, 0]).max())
        terminal.append(np.abs(ours * ~at_sea - theirs[:, 1])[0, six, :, 3].max())
        next_year += [np.abs(run.ocean[1, six, 1:] / each[six, 1:] - 1).max() for each in cohorts[y + 1 : y + 2]]
    assert max(deaths) < 0.1
    assert max(terminal) < 0.01
    assert max(next_year) < 1e-4
    assert_figure("deaths", max(deaths), "0.042")
    assert_figure("cohorts", max(next_year), "4e-5")


def test_the_1702_ceilings(ccc, tmp_path):
    """The CCC's own base catch, put through our ceilings, must give its catch of every later year."""
    table = tmp_path / "catch.csv"
    rows = [row for row in rows_of(RUN_1702 / "clb1702obsCatch.csv") if int(row["fishery"]) in ccc.fisheries]
    table.write_text("\n".join(["fishery,year,catch", *(",".join(row.values()) for row in rows)]))
    ceilings = model_1702(2016, ceilings=r.CatchCeilings(table=TableSource(table))).inputs.regime.ceilings
    landed, fisheries = ccc.deaths[0].sum(axis=(0, 2, 3))[:38], ccc.fisheries - 1
    targets = ceilings.relative[:, fisheries] * (ceilings.base[:, fisheries] * landed).sum(axis=0)
    assert ceilings.forced[6:, fisheries].all()
    assert np.abs(targets - landed)[6:].max() < 0.2
    assert_figure("ceilings", np.abs(targets - landed)[6:].max(), "0.13")


def test_a_flat_start_recovers_the_evs_of_9525(chinook, tmp_path):
    outcome = model_of(recipe_9525()).outcome
    fcs = write_fcs(tmp_path / "own.FCS", outcome.setup.stocks, outcome.setup.years, outcome.run.true_terminal)
    printed = chinook("model", OPT, "--fcs", fcs, "--flat-start", "--tolerance", 1e-6, "--out", tmp_path / "out")
    assert "Stage 1: " in printed
    ours, legacy = numbers(tmp_path / "out/ev.csv", "ev").reshape(30, 19)[:, :14], legacy_evs()[:, :14]
    worst = np.abs(ours / legacy - 1)[legacy > 0.01].max()
    assert worst < 1e-5
    assert_figure("EVs", worst, "1.3e-6")


def test_urbs_real_returns_give_its_evs(chinook, tmp_path):
    text = FCS.read_text()
    (tmp_path / "urb.FCS").write_text("79\nNONE\n" + text[text.index("URB,") :])
    printed = chinook(
        "model", OPT, "--fcs", tmp_path / "urb.FCS", "--flat-start", "--tolerance", 1e-4, "--out", tmp_path / "out"
    )
    assert "no runs, so the starting EVs are kept" in printed
    ours, legacy = numbers(tmp_path / "out/ev.csv", "ev").reshape(30, 19), legacy_evs()[:, :19]
    worst = np.abs(ours[18, :11] / legacy[18, :11] - 1).max()
    assert worst < 0.05
    assert_figure("URB", worst, "3.8%")
    np.testing.assert_array_equal(np.delete(ours, 18, 0), np.delete(legacy, 18, 0))


def test_the_later_evs_of_9525_are_the_mean_of_its_fitted_ones():
    evs = np.column_stack([np.ones((30, 5)), legacy_evs()])
    fitted = ~np.logical_and.accumulate((evs == evs[:, -1:])[:, ::-1], axis=1)[:, ::-1]
    np.testing.assert_allclose(with_others_averaged(np.where(fitted, evs, 7), fitted, 0), evs, rtol=1e-5)


def test_the_reports_own_step_diverges_and_the_worst_brood_is_named(tmp_path):
    outcome = model_of(recipe_9525()).outcome
    fcs = write_fcs(tmp_path / "own.FCS", outcome.setup.stocks, outcome.setup.years, outcome.run.true_terminal)
    choice = replace(recipe_9525().calibration, flat_start=True, damping=1, most_iterations=30)
    model = model_of(recipe_9525(runs=r.Runs(fcs), calibration=choice))
    with pytest.raises(
        InputError, match=r"did not converge in 30 iterations. The worst is [A-Z]{3} brood 19\d\d"
    ) as error:
        model.outcome  # noqa: B018
    assert error.value.offer.setting == "calibration.accept_unsettled"
