"""Unsaved work comes back where it belongs."""

import shutil

import pytest

from chinook_desktop.shell import settings
from chinook_desktop.shell.autosave import left_behind
from chinook_engine.running.recipes import load_recipe
from tests.desktop.driver import CONTROL
from tests.desktop.project.helpers import double_click, press, project_tab, shown_states


@pytest.fixture
def crash(user, qtbot, tmp_path):
    """Leaves the folder of unsaved work as a killed window would, and starts again."""

    def crash():
        unsaved, project = settings.home() / "unsaved", settings.last_project()
        qtbot.waitUntil(lambda: any(unsaved.glob("*.lock")), timeout=30_000)
        shutil.copytree(unsaved, tmp_path / "left", ignore=shutil.ignore_patterns("*.lock"))
        while user.window.tabs.count() > 1:
            user.window.close_tab(1)
        shutil.copytree(tmp_path / "left", unsaved, dirs_exist_ok=True)
        settings.remember_project(project)
        user.window.home.refresh()

    return crash


def test_a_stocks_edits_come_back_in_its_project_and_save_there(user, asked, started, crash):
    double_click(user, "BIR")
    user.type("source.broods", "1977")
    crash()
    user.window.resume()
    user.wait()
    assert user.wizard is user.window.home and project_tab(user)
    user.click("restore")
    assert (user.wizard.own_file, user.wizard.modified) == (started / "stocks/BIR.toml", True)
    asked.clear()
    press(user, ("s", CONTROL))
    assert load_recipe(started / "stocks/BIR.toml").source.broods == (1977,)
    assert (asked, list(shown_states(user)), left_behind()) == ([], ["ALD", "BIR"], [])


def test_a_new_stock_comes_back_in_its_project_though_that_is_not_open(user, started, crash):
    user.click("chain:mdl")
    user.choose("source.kind", "An HRJ")
    user.type("stock", "FIR")
    crash()
    user.click("restore")
    press(user, ("s", CONTROL))
    assert load_recipe(started / "stocks/FIR.toml").source.hrj == started / "hrj/FIRB1.HRJ"


def test_edits_made_since_the_crash_are_left_alone(user, started, crash):
    double_click(user, "BIR")
    user.type("source.broods", "1977")
    crash()
    user.open(started / "stocks/BIR.toml")
    user.type("source.broods", "1978")
    since = user.wizard
    user.window.tabs.setCurrentIndex(0)
    user.click("restore")
    assert (since.store.recipe.source.broods, user.recipe.source.broods) == ((1978,), (1977,))


@pytest.mark.parametrize("is_gone", [False, True])
def test_a_lone_recipes_edits_come_back_to_its_file_if_that_is_still_there(user, example, tmp_path, crash, is_gone):
    file = shutil.copy(example / "mdl-yearling.toml", tmp_path / "mine.toml")
    user.open(file)
    user.go("Results")
    user.type("model_stock", "XYZ")
    crash()
    if is_gone:
        file.unlink()
    user.click("restore")
    assert (user.recipe.model_stock, user.wizard.own_file) == ("XYZ", None if is_gone else file)
