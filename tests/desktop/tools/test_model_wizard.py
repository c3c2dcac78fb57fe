import numpy as np

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.table import TablePane
from chinook_engine.values.model_rows import ObservedRun
from chinook_engine.values.views import Chart, Table
from tests.engine.tools.model.worlds import OPT, RUN_9525, numbers, recipe_9525
from tests.support import real_data


@real_data
def test_the_wizard_gives_the_legacy_catches_from_an_opt_file(user, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "open_file", lambda *_: OPT)
    user.click("start:model")
    user.click("open-opt")
    assert user.recipe == recipe_9525()
    user.go("Fisheries")
    user.choose("focus", "WCVI T")
    legacy = np.loadtxt(RUN_9525 / "protocat.prn")[:, 1:]
    np.testing.assert_allclose(user.view("Catch and ceilings of WCVI T").series[0].y, legacy[:, 3], atol=0.6)
    table = user.view("Catch of WCVI T", Table)
    np.testing.assert_allclose(table.column("Landed"), legacy[:, 3], atol=1)
    assert table.column("Kind")[5:7] == ["base", "forced"]
    user.write(tmp_path / "out")
    np.testing.assert_allclose(
        numbers(tmp_path / "out/fisheries.csv", "catch").reshape(19, 25), legacy, rtol=0, atol=0.6
    )
    user.open(OPT)
    assert user.recipe == recipe_9525()


def test_a_typed_forecast_shows_beside_the_saved_limit(user, example):
    user.open(example / "model.toml")
    user.go("Limit table")
    assert set(user.view("Your table", Table).column("Fishery")) == {"SEAK", "NBC", "WCVI"}
    user.go("What if")
    saved = user.view("What if", Table).rows[0]
    user.edit(("DOG", 2017), "Total", 90000)
    assert user.recipe.what_if.runs == (ObservedRun("DOG", 2017, total=90_000),)
    year, fishery, _, _, old, new, _, why = user.view("What if", Table).rows[0]
    assert (year, fishery, old) == (2017, "SEAK", saved[4])
    assert new > old
    assert why.startswith("DOG +")
    user.window.resize(1366, 768)
    user.wait()
    view = user.wizard.page.preview.decks[0].panes[TablePane].view
    assert view.horizontalHeader().length() <= view.viewport().width()
    assert view.fontMetrics().horizontalAdvance(why) < view.columnWidth(7)
    user.go("Stocks")
    user.choose("focus", "DOG")
    runs = user.view("Runs of DOG", Table)
    last_line = (example / "tables/model-runs.FCS").read_text().partition("ELM,")[0].split()[-1]
    assert runs.column("Observed or forecast")[-1] == sum(map(int, last_line.split(",")[2:]))
    assert runs.column("Modelled to match") == runs.column("Terminal run, ages 3-5")
    user.wizard.saved_recipe = user.recipe


def test_a_calibration_that_fails_shows_how_far_it_got(user, example):
    user.open(example / "model.toml")
    user.go("Calibration")
    user.type("calibration.most_iterations", 2)
    assert len(user.view("Convergence", Chart).series[0].y) == 3
    user.go("Results")
    assert "did not converge in 2 iterations. The worst is" in user.message
    user.wizard.saved_recipe = user.recipe


def test_an_fcs_file_with_a_stock_that_the_model_lacks_can_be_used_without_it(user, example, tmp_path):
    user.open(example / "model.toml")
    user.go("Runs")
    fcs, before = user.recipe.runs.file, user.editor().model.table.rows
    (tmp_path / "more.FCS").write_bytes(fcs.read_bytes() + b"ZZZ\r\n0\r\n1\r\n3\r\n1\r\n85, 0, 1, 500\r\n")
    user.type("runs.file", tmp_path / "more.FCS")
    assert "no stock ZZZ" in user.message
    user.click("offer")
    assert (user.message, user.editor().model.table.rows) == ("", before)
    assert "the BSE file lacks them: ZZZ" in user.warnings
