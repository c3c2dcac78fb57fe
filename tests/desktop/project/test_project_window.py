"""A project, through the widgets."""

import shutil

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from chinook_desktop.shell.settings import last_project
from chinook_desktop.widgets import dialogs
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.values.fields import with_value
from tests.desktop.project.helpers import (
    double_click,
    from_hrj_files,
    page,
    press,
    project_tab,
    save_and_build,
    select,
    shown_states,
)
from tests.support import DATA, HRJ, LEGACY_MDL, STK_122, V122, distance_from_legacy, mdl_at, real_data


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
    assert user.wizard.page.step.title == "Findings"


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


def test_the_manuals_walk_through_from_an_rmis_file_to_a_catch_limit(user, asked, example, tmp_path):
    user.open(shutil.copytree(example, tmp_path / "example") / "project.toml")
    user.click("rebuild")
    user.click("chain:recoveries")
    save_and_build(user)
    assert "MDL Builder" in user.find("next-tool-2").text()
    user.click("next-tool-2")
    user.type("stock", "BIR")
    asked.answers.append("Replace")
    save_and_build(user)
    press(user, Qt.Key.Key_F7)
    moved = project_tab(user).moved.model.table
    causes = [row[-1] for row in moved.rows if row[0].endswith("catch-limits.csv")]
    assert causes and all("BIR" in cause for cause in causes)
