"""A project and its open tabs: each follows the other, and nothing typed is lost."""

import shutil
from dataclasses import astuple

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.project.opened import OpenProject
from tests.desktop.driver import CONTROL
from tests.desktop.project.helpers import (
    change_strays,
    double_click,
    from_hrj_files,
    page,
    press,
    project_tab,
    save_and_build,
    select,
    shown_states,
    turn_to,
)

UNDO, REDO = (Qt.Key.Key_Z, CONTROL), (Qt.Key.Key_Y, CONTROL)


def test_undo_and_redo_in_a_tab_leave_what_the_project_changed(user, started):
    newer = shutil.copytree(started / "hrj", started / "newer")
    double_click(user, "ALD")
    wizard, broods = user.wizard, user.recipe.source.broods
    user.type("source.broods", "1977")
    user.choose("source.kind", "A table")
    change_strays(user, "ALD")
    page(user, 1)
    user.type("shared.hrj", newer)
    turn_to(user, wizard)
    wizard.list.setFocus()
    press(user, UNDO, UNDO)
    source = user.recipe.source
    assert (source.broods, source.hrj, user.recipe.strays) == (broods, newer / "ALDB1.HRJ", "drop")
    assert not wizard.modified
    press(user, REDO)
    source = user.recipe.source
    assert (source.broods, source.hrj, user.recipe.strays) == ((1977,), newer / "ALDB1.HRJ", "drop")
    user.window.save()
    assert "ALDB1" not in (started / "stocks/ALD.toml").read_text()


def test_a_change_of_shared_input_is_named_by_its_folders_and_can_be_undone(user, started):
    user.click("rebuild")
    turn_to(user, project_tab(user))
    page(user, 1)
    user.find("shared.hrj").setFocus()
    user.find("shared.hrj").selectAll()
    press(user, str(shutil.copytree(started / "hrj", started / "newer")), Qt.Key.Key_Return)
    assert "from ALDB1.HRJ in hrj to the one in newer" in project_tab(user).seen.states[0].why
    assert user.find("undo-change").text() == "&Undo the change to the shared inputs"
    press(user, UNDO)
    assert user.find("shared.hrj").text() == str(started / "hrj")
    assert "out of date" not in shown_states(user).values()


def test_a_shared_input_that_is_half_typed_is_saved_on_closing(user, started, example):
    page(user, 1)
    user.find("shared.wg4").setFocus()
    QTest.keyClicks(user.find("shared.wg4"), str(example / "tables/wg4.xlsx"))
    user.window.close_tab(1)
    assert OpenProject(started / "project.toml").project.shared.wg4.path == example / "tables/wg4.xlsx"


def test_a_cell_that_is_half_typed_is_asked_about_on_closing(user, asked, started):
    double_click(user, "ALD")
    user.window.activateWindow()
    user.go("Edit escapement")
    pane = user.editor()
    user.select(str(pane.model.table.rows[0][0]), next(iter(pane.editor.editable(user.recipe))))
    asked.answers.append("Save")
    press(user, "123", (Qt.Key.Key_W, CONTROL))
    assert user.window.tabs.count() == 2
    assert 123 in astuple(load_recipe(started / "stocks/ALD.toml").escapement_edits[0])


def test_a_path_that_is_half_typed_is_saved(user, started):
    double_click(user, "ALD")
    user.go("Recoveries")
    line = user.find("source.hrj")
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, str(started / "hrj/ALDC1.HRJ"))
    user.window.save()
    assert load_recipe(started / "stocks/ALD.toml").source.hrj.name == "ALDC1.HRJ"


def test_an_open_tab_says_at_once_that_its_input_is_out_of_date_and_stops_when_it_is_built(user, started):
    user.click("chain:calibration")
    wizard = user.wizard
    user.window.save()
    change_strays(user, "ALD")
    turn_to(user, wizard)
    assert wizard.list.currentRow() == 0 and "ALD.MDL is out of date" in user.warnings
    save_and_build(user)
    assert "out of date" not in user.warnings


def test_a_stock_without_an_hrj_file_is_pointed_to_its_indicator(user, started):
    user.click("chain:mdl")
    user.choose("source.kind", "An HRJ")
    user.type("stock", "WVH")
    assert "choose the HRJ file of the stock's indicator" in user.message


def test_what_a_change_said_goes_when_a_recipe_is_saved(user, from_mdls, example):
    page(user, 1)
    user.type("shared.hrj", example / "hrj")
    user.click("gather")
    assert "Copying changes no result" in project_tab(user).banner.text()
    page(user, 0)
    double_click(user, "ALD")
    user.window.save()
    assert not project_tab(user).banner.text()


def test_a_later_change_on_the_project_replaces_an_unsaved_edit_and_says_so(user, started):
    double_click(user, "ALD")
    wizard = user.wizard
    user.type("source.broods", "1977")
    turn_to(user, project_tab(user))
    user.click("change-many")
    user.choose("setting", "Broods")
    user.type("source.broods", "1978")
    turn_to(user, wizard)
    assert (user.recipe.source.broods, wizard.modified) == ((1978,), False)
    assert "replaced your unsaved edit: broods changed from 1977 to 1978" in wizard.feedback.text()
    user.click("keep-mine")
    assert (user.recipe.source.broods, wizard.modified) == ((1977,), True)


def test_a_change_that_changes_nothing_says_so(user, started):
    change_strays(user, "ALD")
    change_strays(user, "ALD")
    assert project_tab(user).banner.text().startswith("Nothing was changed")


def test_saving_neither_adds_nor_drops_a_stock_unseen(user, asked, from_mdls, example):
    stocks = list(shown_states(user))
    double_click(user, "ALD")
    user.choose("source.kind", "An HRJ")
    user.find("source.hrj").setFocus()
    QTest.keyClicks(user.find("source.hrj"), str(example / "hrj/BIRB1.HRJ"))
    assert not user.window.save() and user.wizard.feedback.text().startswith("Not saved yet. This is now stock BIR")
    user.click("stand-in")
    assert user.window.save()
    user.wait()
    assert list(shown_states(user)) == stocks


def test_a_recipe_that_would_make_another_stock_is_asked_about(user, asked, started):
    double_click(user, "ALD")
    user.wizard.go_to("model_stock")
    user.wait()
    user.type("model_stock", "NEW")
    asked.answers.append("Cancel")
    assert not user.window.save() and not asked.answers
    assert "NEW" not in (started / "stocks/ALD.toml").read_text()


def test_a_half_typed_folder_does_not_replace_the_shared_one_unasked(user, asked, started):
    page(user, 1)
    user.find("shared.hrj").setFocus()
    QTest.keyClicks(user.find("shared.hrj"), "-ne")
    asked.answers.append("Discard")
    user.window.close_tab(1)
    assert not asked.answers and OpenProject(started / "project.toml").project.shared.hrj == started / "hrj"


def test_ctrl_s_saves_the_projects_name_and_f7_rebuilds_from_a_stocks_tab(user, started):
    turn_to(user, project_tab(user))
    page(user, 1)
    user.find("name").setFocus()
    user.find("name").selectAll()
    press(user, "trial", (Qt.Key.Key_S, CONTROL))
    assert OpenProject(started / "project.toml").name == "trial"
    page(user, 0)
    double_click(user, "ALD")
    press(user, Qt.Key.Key_F7)
    assert user.wizard is project_tab(user) and "missing" not in shown_states(user).values()


def test_what_moved_names_a_removal_and_does_not_mistake_the_fpas_stocks(user, asked, folders, example, tmp_path):
    from_hrj_files(user, folders, example / "mdl", example / "hrj", tmp_path / "p", ("DOG",))
    user.click("chain:policy")
    user.go("Fishery")
    user.type("catch", example / "tables/seak.CAT")
    user.go("FPA file")
    user.choose("route", "From the SPFI")
    save_and_build(user)
    user.click("to-project")
    user.click("rebuild")
    change_strays(user, "DOG")
    select(user, "BIR")
    asked.answers.append("Remove")
    user.click("remove-stock")
    user.click("rebuild")
    rows = project_tab(user).moved.model.table.rows
    gone = [row for row in rows if row[3] == "all of it is gone" and row[0].endswith("STK")]
    assert {row[1] for row in gone} == {"BIR cohorts", "BIR rates"}
    assert all("BIR.MDL is missing" in row[-1] and "DOG" not in row[-1] for row in gone)
    assert [row[3] for row in rows if row[0].endswith(".fpa")] == [
        "the STK has other stocks, so blocks were compared by number"
    ]


def test_a_stock_like_another_is_unsaved_work_from_the_start(user, asked, started):
    select(user, "ALD")
    project_tab(user).stocks.add_like()
    user.find("new-stock").setText("dog")
    user.click("ok")
    assert user.wizard.modified
    asked.answers.append("Save")
    press(user, Qt.Key.Key_F7)
    assert list(shown_states(user)) == ["ALD", "BIR", "DOG"]


def test_rebuild_offers_to_save_a_new_step_that_needed_no_edit(user, asked, started):
    user.click("chain:calibration")
    asked.answers.append("Save")
    press(user, Qt.Key.Key_F7)
    assert (started / "results/calibration/calibration.STK").exists()


def test_the_indicator_of_a_stock_with_no_hrj_file_stands_for_it(user, started):
    (started / "hrj/ALDB1.HRJ").unlink()
    user.click("rebuild")
    assert "choose its indicator's" in project_tab(user).seen.states[0].why
    double_click(user, "ALD")
    user.type("source.hrj", started / "hrj/DOGB1.HRJ")
    assert user.wizard.feedback.text() == "DOG now stands for ALD, which has no HRJ file of its own."
    assert user.window.save()
    user.wait()
    assert list(shown_states(user)) == ["ALD", "BIR"]
    assert load_recipe(started / "stocks/ALD.toml").stock == "DOG"


def test_a_project_that_is_moved_while_open_says_so_and_shows_no_state_as_current(user, started):
    tab, away = project_tab(user), started.rename(started.with_name("away"))
    press(user, Qt.Key.Key_F5)
    assert "is gone. If you have moved it" in tab.banner.text() and not tab.stocks.isEnabled()
    away.rename(started)
    press(user, Qt.Key.Key_F5)
    assert (tab.banner.text(), tab.stocks.isEnabled()) == ("", True)


def test_enter_opens_the_selected_stock(user, started):
    select(user, "BIR")
    press(user, Qt.Key.Key_Return)
    assert user.recipe.stock == "BIR"
