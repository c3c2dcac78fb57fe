"""The indices against the simulation's true ones; what-if; and the intervals."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.example import calibration_inputs, model_inputs
from chinook_engine.example.simulation import sampled
from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, StockRow
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model import tables
from chinook_engine.tools.model.front import ModelWorkflow
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import new_recipe
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values import model_rows as rows
from chinook_engine.values.errors import Cancelled, InputError
from chinook_engine.values.fields import with_value
from tests.engine.tools.model.worlds import model_of, numbers, write_fcs
from tests.support import assert_figure


@pytest.fixture(scope="module", autouse=True)
def no_workbooks():
    """They are the slow part of the other tools' results, and nothing here reads them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Workflow, "workbook", lambda _: {})
        yield


@pytest.fixture(scope="module")
def chain(example, tmp_path_factory):
    """The example project, built: its model takes the STK, BSE, FPA and SACE files that its other recipes make."""
    folder = shutil.copytree(example, tmp_path_factory.mktemp("chain") / "example")
    assert rebuild(OpenProject(folder)).errors == []
    return folder, load_recipe(folder / "recipes/model.toml")


def test_the_index_follows_the_truth(chain, coast):
    folder, recipe = chain
    truth = numbers(folder / "truth/abundance-index.csv", "seak", "nbc", "wcvi")
    workflow = ModelWorkflow(replace(recipe, uncertainty=r.Resampling(True, 50)))
    error, (low, high) = workflow.model.outcome.index / truth - 1, workflow.intervals.bounds
    assert not [message for message in workflow.messages() if message.is_warning]
    without = model_of(replace(recipe, maturation=r.Maturation())).outcome.index / truth - 1
    stocks = (model_inputs.whole_stock(coast, StockRow(code)) for code in coast.truths)
    true_rates = tuple(
        rows.MaturationRate(stock.stock.code, 1979 + y, 2 + a, rate)
        for stock in stocks
        for (y, a), rate in np.ndenumerate(model_inputs.by_year(stock, stock.maturation))
    )
    knowing = model_of(replace(recipe, maturation=r.Maturation(edits=true_rates))).outcome.index / truth - 1
    assert np.abs(error[:-1]).mean() < 0.05
    assert_figure("past years", np.abs(error[:-1]).mean(), "2.9%")
    assert_figure("forecast year", error[-1].mean(), "17%")
    assert_figure("covered", ((low <= truth) & (truth <= high)).mean(), "48%")
    assert_figure("past years, STK maturation", np.abs(without[:-1]).mean(), "4.2%")
    assert_figure("forecast year, STK maturation", without[-1].mean(), "21%")
    assert_figure("past years, true maturation", np.abs(knowing[:-1]).mean(), "1.1%")
    assert_figure("forecast year, true maturation", np.abs(knowing[-1]).mean(), "3.2%")


def test_intervals_cover_the_index_when_tags_are_the_only_error(example, coast, tmp_path, monkeypatch):
    """The truth is the model itself, on the STK of the expected tags. Each trial samples the tags afresh."""
    monkeypatch.setattr(calibration_inputs, "sampled", lambda expected, _: expected)
    expected, rng = calibration_inputs.mdl_files(coast, None), np.random.default_rng(1)
    stocks = tuple(calibration_inputs.stock_rows(rng))

    def recipe_from(name, mdls):
        (folder := tmp_path / name).mkdir()
        for mdl in mdls:
            (folder / f"{mdl.stock}.MDL").write_bytes(mdl_bytes(mdl))
        save_recipe(base := CalibrationRecipe(folder=folder, stock_edits=stocks), folder / "base.toml")
        for file, data in CalibrationWorkflow(base).files().items():
            (folder / file).write_bytes(data)
        return r.ModelRecipe(
            bse=folder / "calibration.BSE",
            stk=folder / "calibration.STK",
            base_calibration=folder / "base.toml",
            last_year=1992,
        )

    evs = tuple(rows.Ev(row.code, brood, rng.lognormal(0, 0.45)) for row in stocks for brood in range(1974, 1993))
    true = model_of(replace(recipe_from("true", expected), evs=r.Evs(edits=evs))).outcome
    runs, covered = (
        r.Runs(write_fcs(tmp_path / "runs.FCS", true.setup.stocks, true.setup.years, true.run.true_terminal)),
        [],
    )
    for trial in range(20):
        recipe = recipe_from(str(trial), [replace(mdl, counts=sampled(mdl.counts, rng)) for mdl in expected])
        recipe = replace(
            recipe, runs=runs, calibration=r.Calibrating(tolerance=0.001), uncertainty=r.Resampling(True, 50, trial)
        )
        low, high = ModelWorkflow(recipe).intervals.bounds
        covered.append(((low <= true.index) & (true.index <= high))[:-1])
    assert np.mean(covered) > 0.8
    assert_figure("covered", np.mean(covered), "85%")


@pytest.mark.parametrize(
    ("section", "row", "stock"),
    [
        ("runs", rows.ObservedRun("DOG", 2017, total=90_000), "DOG"),
        ("ceilings", rows.Ceiling("ALASKA T", 2016, 10_000), None),
        ("size_limits", rows.SizeLimit("ALASKA T", 2015, age_3=0.1, through=2017), None),
    ],
)
def test_a_what_if_gives_what_the_change_itself_would(example, section, row, stock):
    recipe, job = load_recipe(example / "model.toml"), Job(memory=Memory())
    other = ModelWorkflow(replace(recipe, what_if=r.WhatIf(**{section: (row,)})), job).what_if
    made = model_of(with_value(recipe, f"{section}.edits", (row,)))
    np.testing.assert_array_equal(other.model.outcome.index, made.outcome.index)
    np.testing.assert_array_equal(other.saved.outcome.index, model_of(recipe, job).outcome.index)
    year, name, before, after, old, new, change, why = tables.what_if(other).rows[0]
    assert (year, name, new, change) == (2017, "SEAK", made.limits[2017, "SEAK"].rounded, new - old)
    assert other.by_stock[-1, :, 0].sum() == pytest.approx(after - before, abs=1e-4)
    assert after != before
    assert not stock or (why.startswith(f"{stock} +") and change > 0)


def test_an_mdl_recipe_edited_in_place_gives_what_a_rebuild_then_does(chain, tmp_path):
    folder = shutil.copytree(chain[0], tmp_path / "example")
    recipe, path = replace(load_recipe(folder / "recipes/model.toml"), policy=r.Policy()), folder / "stocks/DOG.toml"
    what_if = replace(recipe, what_if=r.WhatIf(mdl_recipes=(path,)))
    assert not ModelWorkflow(what_if).what_if.by_stock.any()
    save_recipe(with_value(load_recipe(path), "source.broods", (1990, 1991, 1992)), path)
    other = (workflow := ModelWorkflow(what_if)).what_if
    assert any(each.text.startswith("DOG.toml: Broods 1990-1992") for each in workflow.messages())
    assert np.abs(other.by_stock).sum(axis=(0, 2)).argmax() == other.saved.base.stocks.find("DOG")
    prepare(load_recipe(path), folder / "results/mdl").write(replace=True)
    with pytest.raises(InputError, match="no longer gives the STK file's rates of DOG"):
        ModelWorkflow(replace(recipe, uncertainty=r.Resampling(True))).intervals.bounds  # noqa: B018
    prepare(load_recipe(folder / "recipes/base-calibration.toml"), recipe.stk.parent).write(replace=True)
    np.testing.assert_array_equal(other.model.outcome.index, model_of(recipe).outcome.index)


def test_a_new_model_in_a_project_takes_the_other_recipes_results(chain):
    folder, recipe = chain
    new = new_recipe(OpenProject(folder), "model")
    assert (new.bse, new.stk, new.policy) == (recipe.bse, recipe.stk, recipe.policy)
    assert new.maturation.table == recipe.maturation.table


def test_intervals_need_the_tags_behind_the_stk(example):
    recipe = replace(load_recipe(example / "model.toml"), base_calibration=None, uncertainty=r.Resampling(True))
    with pytest.raises(InputError, match="no OUT report of its Base Calibration is beside it") as error:
        ModelWorkflow(recipe).files()
    assert error.value.setting == "base_calibration"


def test_progress_names_the_worst_brood_and_can_be_cancelled(example, monkeypatch):
    monkeypatch.setattr("chinook_engine.running.job._REPORT_EVERY", 0)
    said = []
    job = Job(lambda _, text: said.append(text) or (len(said) == 3 and job.cancel()))
    with pytest.raises(Cancelled):
        model_of(load_recipe(example / "model.toml"), job).outcome  # noqa: B018
    assert re.fullmatch(
        r"Stage 1 before terminal FP, iteration 2: the worst is [A-Z]{3} brood \d{4}, [\d.]+% off", said[-1]
    )
