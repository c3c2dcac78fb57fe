"""A project, through the widgets."""

import shutil
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu, QWidget

from chinook_desktop.shell.settings import last_project
from chinook_desktop.widgets import dialogs
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values.fields import with_value
from tests.desktop.driver import CONTROL
from tests.support import DATA, HRJ, LEGACY_MDL, STK_122, V122, distance_from_legacy, mdl_at, real_data


@pytest.fixture
def folders(monkeypatch):
    """What the next folder dialogs return."""
    chosen = []
    monkeypatch.setattr(dialogs, "open_folder", lambda *_: chosen.pop(0))
    monkeypatch.setattr(dialogs, "open_outside", lambda _: None)
    return chosen


def project_tab(user):
    return user.window.projects.tabs[-1]


def panes(user):
    return project_tab(user).stocks.pane, project_tab(user).others


def shown_states(user):
    return {Path(row[0]).stem: row[1] for pane in panes(user) for row in pane.model.table.rows}


def place(user, name):
    pane, r = next((p, r) for p in panes(user) for r, row in enumerate(p.model.table.rows) if Path(row[0]).stem == name)
    index = pane.model.index(pane.model.order.index(r), 0)
    pane.view.scrollTo(index)
    return pane.view.viewport(), pane.view.visualRect(index).center()


def select(user, *names):
    for n, name in enumerate(names):
        viewport, point = place(user, name)
        QTest.mouseClick(
            viewport,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.ControlModifier if n else Qt.KeyboardModifier.NoModifier,
            point,
        )


def double_click(user, name):
    select(user, name)
    viewport, point = place(user, name)
    QTest.mouseDClick(viewport, Qt.MouseButton.LeftButton, pos=point)
    user.wait()


def page(user, number):
    project_tab(user).pages.setCurrentIndex(number)
    user.wait()


def from_hrj_files(user, folders, legacy, hrj, folder, stocks):
    folders += [legacy, folder]
    user.click("from-legacy")
    page(user, 1)
    user.type("shared.hrj", hrj)
    user.click("gather")
    page(user, 0)
    select(user, *stocks)
    user.click("change-many")
    user.choose("setting", "Recoveries from")
    user.choose("source.kind", "An HRJ")
    user.click("ok")


def save_and_build(user):
    user.go("Results")
    user.click("write")
    assert user.wizard.feedback.text().startswith("Saved, and built"), user.wizard.feedback.text()


@real_data
def test_the_41_real_stocks_with_two_rebuilt_go_to_an_stk_and_the_seak_fpa(user, folders, tmp_path):
    folder = tmp_path / "calibration"
    from_hrj_files(user, folders, V122, HRJ, folder, ("URB", "CWF"))
    for stock, (broods, strays, _) in LEGACY_MDL.items():
        double_click(user, stock)
        user.type("source.broods", broods)
        if strays == "drop":
            user.go("First fishery map")
            user.choose("strays", "Drop")
        save_and_build(user)
        user.click("to-project")
        assert distance_from_legacy(mdl_at(folder / f"results/mdl/{stock}.MDL"), stock) < 0.01
    user.click("rebuild")
    assert shown_states(user)["calibration"] == "warning"
    page(user, 0)
    double_click(user, "calibration")
    assert user.wizard.page.step.title == "Collapse and sport"
    user.click("sport.apply")
    save_and_build(user)
    user.window.tabs.setCurrentWidget(project_tab(user))
    user.click("chain:policy")
    menu = project_tab(user).findChildren(QMenu)[-1]
    assert [action.text() for action in menu.actions()] == ["seak_fp", "nbc_fp", "A new one…"]
    menu.actions()[-1].trigger()
    menu.close()
    user.wait()
    user.go("Fishery")
    user.type("catch", DATA / "era-2018/seakTroll7916.CAT")
    user.go("Stock-ages")
    user.choose("selection.start", "The CTC")
    user.go("FPA file")
    user.choose("route", "From the SPFI")
    save_and_build(user)
    user.click("to-project")
    user.click("rebuild")
    assert len(shown_states(user)) == 45
    assert set(shown_states(user).values()) <= {"current", "warning"}
    ours, legacy = (read_stk(load(path)) for path in (folder / "results/calibration/calibration.STK", STK_122))
    assert ours.stocks == legacy.stocks
    rebuilt = [legacy.stocks.index(stock) + 1 for stock in LEGACY_MDL]
    np.testing.assert_allclose(ours.maturation, legacy.maturation, atol=0.015)
    ours, legacy = (read_fpa(load(path)) for path in (folder / "results/seak/seak.fpa", next(V122.glob("1AK*"))))
    assert ours.blocks.keys() == legacy.blocks.keys()
    for block, scalars in legacy.blocks.items():
        np.testing.assert_allclose(ours.blocks[block], scalars, atol=0.1 if block in rebuilt else 0.000501)


def test_the_manuals_walk_through(user, folders, example, tmp_path):
    from_hrj_files(user, folders, example / "mdl", example / "hrj", tmp_path / "p", ("BIR", "DOG"))
    assert set(shown_states(user).values()) == {"missing"}
    user.click("rebuild")
    user.click("chain:policy")
    user.go("Fishery")
    user.type("catch", example / "tables/seak.CAT")
    user.go("FPA file")
    user.choose("route", "From the SPFI")
    save_and_build(user)
    user.click("to-project")
    page(user, 0)
    double_click(user, "DOG")
    assert user.wizard.page.step.title == "Second fishery map"
    user.go("Recoveries")
    user.type("source.broods", "1977-1978")
    user.window.save()
    user.window.tabs.setCurrentWidget(project_tab(user))
    user.wait()
    assert [name for name, state in shown_states(user).items() if state == "out of date"] == [
        "DOG",
        "calibration",
        "seak",
    ]
    user.click("rebuild")
    moved = project_tab(user).moved
    assert moved.isVisible()
    assert set(moved.model.table.column("Because")) == {"DOG: broods set to 1977-1978"}
    assert user.find("because").text().endswith("moved because of DOG: broods set to 1977-1978.")
    user.click("report")
    assert "brood years: 1977-1978" in (tmp_path / "p/results/report.html").read_text(encoding="utf-8")


@pytest.fixture
def started(user, folders, example, tmp_path):
    """A new project with ALD and BIR, from a folder of HRJ files."""
    folders += [tmp_path / "p", shutil.copytree(example / "hrj", tmp_path / "p/hrj")]
    user.click("new-project")
    project_tab(user).stocks.add_folder()
    user.wait()
    user.click("none")
    for r in (0, 1):
        user.find("found").item(r).setCheckState(Qt.CheckState.Checked)
    user.click("ok")
    assert shown_states(user) == {"ALD": "missing", "BIR": "missing"}
    return tmp_path / "p"


def test_a_stock_from_scratch_takes_its_hrj_file_from_the_project(user, started):
    user.click("chain:mdl")
    user.choose("source.kind", "An HRJ")
    user.type("stock", "fir")
    assert (user.recipe.source.hrj, user.message) == (started / "hrj/FIRB1.HRJ", "")
    save_and_build(user)
    user.click("next-tool")
    assert (user.recipe.folder, user.message) == (started / "results/mdl", "")
    assert user.editor().model.table.column("Stock") == ["ALD", "BIR", "FIR"]


def test_a_stock_like_another_and_a_wizard_turned_to_another_stock_leave_the_first_alone(user, started):
    before = (started / "stocks/ALD.toml").read_bytes()
    select(user, "ALD")
    project_tab(user).stocks.add_like()
    user.find("new-stock").setText("dog")
    user.click("ok")
    user.window.save()
    user.window.tabs.setCurrentWidget(project_tab(user))
    double_click(user, "ALD")
    user.type("stock", "CED")
    save_and_build(user)
    user.click("to-project")
    assert list(shown_states(user)) == ["ALD", "BIR", "DOG", "CED"]
    assert (started / "stocks/ALD.toml").read_bytes() == before
    assert load_recipe(started / "stocks/CED.toml").source.hrj.name == "CEDB1.HRJ"


def test_an_open_wizard_takes_a_change_for_many_and_keeps_its_own_edits(user, started):
    double_click(user, "ALD")
    user.type("source.broods", "1977")
    wizard = user.wizard
    user.window.tabs.setCurrentWidget(project_tab(user))
    select(user, "ALD", "BIR")
    user.click("change-many")
    user.choose("setting", "Strays")
    user.choose("strays", "Drop")
    user.click("ok")
    assert (wizard.store.recipe.strays, wizard.store.recipe.source.broods, wizard.modified) == ("drop", (1977,), True)


def test_an_error_opens_at_its_step_and_a_removed_stock_leaves_the_table(user, asked, started):
    path = started / "stocks/BIR.toml"
    save_recipe(with_value(load_recipe(path), "dam_loss.apply", True), path)
    user.click("rebuild")
    assert shown_states(user) == {"ALD": "current", "BIR": "error"}
    double_click(user, "BIR")
    assert user.wizard.page.step.title == "Inter-dam loss"
    user.window.close_tab(user.window.tabs.currentIndex())
    select(user, "BIR")
    asked.answers.append("Remove")
    user.click("remove-stock")
    assert (list(shown_states(user)), path.exists()) == (["ALD"], True)


def test_the_window_remembers_its_project_until_that_tab_is_closed(user, started):
    user.open(started / "stocks/ALD.toml")
    assert (user.find("steps").count(), last_project()) == (11, started / "project.toml")
    user.window.close_tab(1)
    assert (user.window.tabs.count(), last_project()) == (1, None)


def test_without_a_project_a_finished_wizard_offers_the_next_tool(user, example, tmp_path):
    user.open(example / "mdl-yearling.toml")
    user.write(tmp_path / "mdl")
    user.click("next-tool")
    user.write(tmp_path / "stk")
    user.click("next-tool")
    assert (user.recipe.fpa.stk, user.recipe.fpa.mdl) == (tmp_path / "stk/calibration.STK", tmp_path / "mdl")


def test_the_next_tool_says_where_its_input_went_and_a_project_can_share_it(user, started, example, tmp_path):
    user.open(example / "wg4.toml")
    user.write(tmp_path / "wg4")
    user.click("next-tool")
    assert user.wizard.feedback.text() == "Filled in for you: wg4.csv in step 7."
    user.window.tabs.setCurrentWidget(project_tab(user))
    user.click("chain:wg4")
    save_and_build(user)
    user.click("share")
    assert project_tab(user).seen.project.project.shared.wg4.path == started / "results/wg4/wg4.csv"


def test_an_analysis_goes_on_to_the_mdl_builder(user, example, tmp_path):
    user.open(example / "hrj.toml")
    user.write(tmp_path / "hrj")
    user.click("next-tool")
    assert (user.recipe.source.hrj, user.recipe.stock) == (tmp_path / "hrj/CEDB1.HRJ", "CED")
    assert user.message.startswith("Choose broods")


@pytest.fixture
def from_mdls(user, folders, example, tmp_path):
    """A built project of the example's old MDL files and STK."""
    folders += [example / "old-calibration", tmp_path / "p"]
    user.click("from-legacy")
    user.click("rebuild")
    page(user, 0)
    return tmp_path / "p"


def test_a_change_to_many_stocks_can_be_undone(user, from_mdls):
    before = load_recipe(from_mdls / "stocks/ALD.toml")
    select(user, "ALD", "BIR")
    user.click("change-many")
    user.choose("setting", "Recoveries from")
    user.choose("source.kind", "An HRJ")
    user.click("ok")
    user.click("rebuild")
    assert "2 recipes could not be built, which holds up" in project_tab(user).banner.text()
    user.click("undo-change")
    assert load_recipe(from_mdls / "stocks/ALD.toml") == before and before.source.mdl_files
    assert "error" not in shown_states(user).values() and project_tab(user).banner.text() == "The change is undone."
    assert not project_tab(user).findChild(QWidget, "undo-change").isVisible()


def test_ctrl_z_undoes_a_change_and_what_moved_explains_the_new_table(user, started):
    def change_and_rebuild(*keys):
        user.keys(*keys)
        user.wait()
        user.click("rebuild")
        return user.find("because").text()

    user.click("rebuild")
    page(user, 0)
    select(user, "BIR")
    user.click("change-many")
    user.choose("setting", "Weights")
    user.choose("weighting.between_broods", "Equal")
    user.click("ok")
    assert "from largest to equal" in project_tab(user).banner.text()
    assert "from largest to equal" in change_and_rebuild()
    user.window.activateWindow()
    user.wait()
    assert "from equal to largest" in change_and_rebuild((Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier))


def test_a_table_shared_later_reaches_a_stock_whose_unsaved_edits_need_it(user, from_mdls, example):
    page(user, 1)
    user.type("shared.hrj", example)  # the files are one folder down
    assert project_tab(user).seen.project.project.shared.hrj == example / "hrj"
    page(user, 0)
    double_click(user, "BIR")
    wizard = user.wizard
    user.choose("source.kind", "An HRJ")
    user.type("source.broods", "1990")
    user.go("Out of base")
    user.tick("1990", "Adjust")
    assert "The WG4 Builder makes one" in user.message
    user.window.tabs.setCurrentWidget(project_tab(user))
    page(user, 1)
    user.type("shared.wg4", example / "tables/wg4.xlsx")
    user.window.tabs.setCurrentWidget(wizard)
    user.wait()
    assert user.recipe.out_of_base.wg4.path == example / "tables/wg4.xlsx"
    user.window.save()
    assert "own" not in (from_mdls / "stocks/BIR.toml").read_text().split()


def test_a_shared_folder_without_hrj_files_is_remarked_on(user, from_mdls, example):
    page(user, 1)
    user.type("shared.hrj", example / "tables")
    assert "The shared folder tables has no HRJ files" in project_tab(user).seen.warning


def test_the_second_maps_template_is_the_shipped_map(user, started, tmp_path, monkeypatch):
    user.click("rebuild")
    before = (started / "results/mdl/BIR.MDL").read_bytes()
    monkeypatch.setattr(dialogs, "save_file", lambda *_: tmp_path / "map.xlsx")
    page(user, 1)
    user.click("shared.second_map:template")
    user.type("shared.second_map", tmp_path / "map.xlsx")
    user.click("rebuild")
    assert "BIR" in project_tab(user).banner.text() and "error" not in shown_states(user).values()
    assert (started / "results/mdl/BIR.MDL").read_bytes() == before


def test_what_is_wrong_with_the_legacy_folder_outlasts_a_rebuild_and_leads_to_its_audit(user, from_mdls, example):
    assert "do not follow from these MDL files" in project_tab(user).origin.banner.text()
    user.click("audit-legacy")
    assert (user.recipe.tool, user.recipe.folder) == ("audit", example / "old-calibration")


def test_a_removed_stock_leaves_the_stk_and_the_open_tab(user, from_mdls, monkeypatch):
    before = read_stk(load(from_mdls / "results/calibration/calibration.STK"))
    double_click(user, "calibration")
    wizard, pane = user.wizard, user.editor()
    user.window.tabs.setCurrentWidget(project_tab(user))
    user.wait()
    monkeypatch.setattr(dialogs, "ask", lambda *_: "Remove")
    select(user, "BIR")
    user.click("remove-stock")
    user.click("rebuild")
    after = read_stk(load(from_mdls / "results/calibration/calibration.STK"))
    assert after.stocks == tuple(code for code in before.stocks if code != "BIR")
    np.testing.assert_array_equal(after.initial_cohort, np.delete(before.initial_cohort, before.stocks.index("BIR"), 0))
    user.window.tabs.setCurrentWidget(wizard)
    user.wait()
    assert len(pane.model.table.rows) == len(after.stocks) and "without BIR" in str(user.warnings)


def test_an_indicator_can_stand_for_a_stock_and_rebuild_offers_to_save_it(user, from_mdls, example, monkeypatch):
    double_click(user, "ALD")
    user.choose("source.kind", "An HRJ")
    user.type("source.hrj", example / "hrj/BIRB1.HRJ")
    assert "now stock BIR" in user.wizard.feedback.text()
    user.click("stand-in")
    user.window.tabs.setCurrentWidget(project_tab(user))
    user.wait()
    asked = []
    monkeypatch.setattr(dialogs, "ask", lambda _, text, first, *__: asked.append(text) or first)
    user.click("rebuild")
    saved = load_recipe(from_mdls / "stocks/ALD.toml")
    assert len(asked) == 1 and "unsaved edits" in asked[0] and (saved.stock, saved.model_stock) == ("BIR", "ALD")


UNDO, REDO = (Qt.Key.Key_Z, CONTROL), (Qt.Key.Key_Y, CONTROL)


def turn_to(user, tab):
    user.window.tabs.setCurrentWidget(tab)
    user.window.activateWindow()
    user.wait()


def press(user, *keys):
    user.keys(*keys)
    user.wait()


def change_strays(user, stock):
    turn_to(user, project_tab(user))
    page(user, 0)
    select(user, stock)
    user.click("change-many")
    user.choose("setting", "Strays")
    user.choose("strays", "Drop")
    user.click("ok")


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
