"""A message has a level and a place."""

import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets.plot import PlotPane
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import starting_recipe
from chinook_engine.values.fields import leaves, with_value
from chinook_engine.values.views import Chart


def start(user, example, name, **changes):
    recipe = load_recipe(example / name)
    for setting, value in changes.items():
        recipe = with_value(recipe, setting.replace("__", "."), value)
    user.window.start(TOOLS[recipe.tool], recipe)
    user.wait()


def marked(user):
    states = zip(user.wizard.steps, user.wizard.list.states, strict=True)
    return {step.title: state for step, state in states if state != "untouched"}


def cursor(user):
    """The table that has the focus, and the key of its current row, which must be in sight."""
    pane = user.wizard.page.tabs.currentWidget()
    assert pane.view.hasFocus()
    assert pane.view.viewport().rect().intersects(pane.view.visualRect(pane.view.currentIndex()))
    return pane.editor.title, pane.model.key_at(pane.view.currentIndex().row())


@pytest.mark.parametrize("key", TOOLS)
def test_every_setting_has_a_control_or_a_table(qapp, key):
    recipe = starting_recipe(key)
    reachable = {setting for step in TOOLS[key].steps() for setting in step.settings(recipe)}
    assert {name for name, _, _ in leaves(recipe)} <= reachable


def test_steps_are_marked_as_the_work_goes(user, example):
    user.click("start:mdl")
    assert marked(user) == {}
    user.choose("source.kind", "An HRJ")
    assert marked(user) == {"Recoveries": "needs a choice"}
    user.type("source.hrj", example / "hrj/ALDB1.HRJ")
    user.type("source.broods", "1977, 1990")
    assert (marked(user)["Recoveries"], marked(user)["Out of base"]) == ("edited", "warning")
    user.go("Inter-dam loss")
    user.click("dam_loss.apply")
    user.go("Recoveries")
    assert (marked(user)["Inter-dam loss"], user.message) == ("error", "")
    item = user.wizard.list.item(3)
    assert item.data(Qt.ItemDataRole.AccessibleTextRole) == "4. Inter-dam loss: error"
    assert "no dam survival" in item.toolTip()
    assert item.icon().pixmap(16).toImage() != user.wizard.list.item(1).icon().pixmap(16).toImage()


def test_a_warning_is_on_its_step_and_rows_and_beside_write_results(user, example):
    start(user, example, "mdl-out-of-base.toml", out_of_base__broods=(), out_of_base__wg4=None)
    assert user.warnings == ""
    user.go("Results")
    assert user.warnings.startswith("7. Out of base: Broods 19")
    user.follow(0)
    title, (brood,) = cursor(user)
    assert (user.wizard.page.step.title, title) == ("Out of base", "Broods")
    assert f"Broods {brood}" in user.warnings
    assert "not adjusted" in user.editor().view.currentIndex().data(Qt.ItemDataRole.ToolTipRole)


def test_the_warnings_of_recipes_that_run_together_are_beside_write_results(user, example):
    start(user, example, "all-drivers.toml", recipes=(example / "wg4.toml",))
    assert "too few tags" in user.warnings


def test_missing_indices_cover_the_results_and_link_to_their_rows(user, example, tmp_path):
    start(user, example, "mdl-out-of-base.toml")
    user.go("Out of base")
    rows = user.editor(1).model.table.rows
    (tmp_path / "wg4.csv").write_text("fishery,year,index\n" + "".join(f"{r[0]},{r[1]},{r[3]}\n" for r in rows[:-1]))
    user.editor(0)
    user.type("out_of_base.wg4", tmp_path / "wg4.csv")
    user.go("Results")
    assert ("index is missing" in user.message, user.wizard.page.preview.isVisible()) == (True, False)
    user.click("go-to-problem")
    assert cursor(user) == ("Indices", rows[-1][:2])
    user.keys("1", Qt.Key.Key_Return)
    user.wait()
    assert user.message == ""


@pytest.mark.parametrize(
    ("name", "changes", "step"),
    [
        ("policy-seak.toml", {"selection__stf": None}, "Stock-ages"),
        ("policy-seak.toml", {"selection__stf": "absent.STF"}, "Stock-ages"),
        ("policy-seak.toml", {"selection__start": "ctc 2018 seak"}, "Stock-ages"),
        ("policy-seak.toml", {"catch": "absent.CAT"}, "Fishery"),
        ("policy-seak.toml", {"catch": None}, "Fishery"),
        ("policy-seak.toml", {"base_years": ()}, "Fishery"),
        ("policy-seak.toml", {"fpa__averaged_years": 50}, "FPA file"),
        ("policy-seak.toml", {"hrj__folder": "absent"}, "HRJ files"),
        ("mdl-base-period.toml", {"dam_loss__table": None}, "Inter-dam loss"),
        ("mdl-out-of-base.toml", {"out_of_base__wg4": None}, "Out of base"),
        ("calibration.toml", {"like_bse": "absent.BSE"}, "Stocks"),
        ("calibration.toml", {"like": "absent.STK"}, "MDL files"),
        ("wg4.toml", {"base_years": ()}, "Grand SPFI"),
        ("sace.toml", {"runs": None}, "Runs and indicators"),
        ("terminal-fp.toml", {"catches": None}, "Terminal catch"),
        ("explorer.toml", {"stocks": ("NONE",)}, "HRJ files"),
    ],
)
def test_an_error_links_to_the_step_that_can_fix_it(user, example, name, changes, step):
    start(user, example, name, **{k: example / v if str(v).startswith("absent") else v for k, v in changes.items()})
    user.go("Results")
    message = user.message
    user.click("go-to-problem")
    assert (user.wizard.page.step.title, user.message) == (step, message)
    assert marked(user)[step] in ("error", "needs a choice")


def test_go_to_turns_to_a_setting_and_its_control(user, example):
    start(user, example, "mdl-base-period.toml")
    user.wizard.go_to("out_of_base.remedy")
    user.wait()
    assert user.find("out_of_base.remedy").hasFocus()
    for setting, title in {
        "dam_loss": "Inter-dam loss",
        "moves": "Move to escapement",
        "": "Move to escapement",
    }.items():
        user.wizard.go_to(setting)
        assert user.wizard.page.step.title == title


@pytest.mark.parametrize(
    ("tool", "folder", "skip", "bad"),
    [("era", "hrj.folder", "hrj.skip", "hrj/BIRB1.HRJ"), ("calibration", "folder", "skip", "mdl/BIR.MDL")],
)
def test_an_offer_is_a_button_and_can_be_taken_back(user, example, tmp_path, tool, folder, skip, bad):
    bad = tmp_path / bad
    shutil.copytree(example / bad.parent.name, bad.parent)
    bad.write_text("spoiled")
    user.click(f"start:{tool}")
    user.type(folder, bad.parent)
    assert (user.find("offer").text(), "--" in user.message.replace(str(bad), "")) == (
        f"&Go on without {bad.name}",
        False,
    )
    user.click("offer")
    assert (user.message, user.find(skip).text()) == ("", bad.name)
    assert f"Left out, as you chose: {bad.name}" in user.warnings
    user.type(skip, "")
    assert bad.name in user.message


def test_the_breadcrumb_folds_what_was_not_done_and_the_report_keeps_it(user, example, tmp_path):
    start(user, example, "mdl-yearling.toml")
    idle = ("WG4 File: NULL", "Between Brood Year Weighting: False", "escapement was not edited")
    assert not any(line in user.wizard.trail.toPlainText() for line in idle)
    assert "yearling stock: yes" in user.wizard.trail.toPlainText()
    user.click("unfold")
    user.write(tmp_path)
    for text in (user.wizard.trail.toPlainText(), (tmp_path / "CED.OUT").read_text()):
        assert all(line in text for line in idle)


def test_a_stock_chosen_in_one_view_is_chosen_in_all(user, example):
    start(user, example, "calibration.toml", uncertainty__apply=False)
    user.go("Uncertainty")
    user.choose("focus", "DOG")
    user.go("Results")
    assert user.view("DOG by age", Chart)
    assert user.wizard.page.preview.decks[0].panes[PlotPane].outlined == ["DOG"]
    user.go("Stocks")
    pane = user.editor()
    assert pane.model.key_at(pane.view.currentIndex().row()) == ("DOG",)
    pane.view.clicked.emit(pane.model.index(pane.model.table.column("Stock").index("BIR"), 0))
    user.go("Uncertainty")
    assert user.find("focus").currentText() == "BIR"


def test_tabs_name_their_stock_and_ages_are_real(user, example):
    user.open(example / "mdl-yearling.toml")
    assert user.window.tabs.tabText(1) == "CED · mdl-yearling.toml"
    user.go("Regulations")
    for editor in (0, 1):
        assert [h for h in user.editor(editor).model.table.headings if "PNV" in h] == [
            f"PNV age {age}" for age in range(3, 7)
        ]
    user.window.start(TOOLS["mdl"], replace(user.recipe, stock="XYZ"))
    assert user.window.tabs.tabText(2) == "XYZ · MDL Builder"


def test_an_empty_page_keeps_its_controls_at_the_top(user):
    user.click("start:mdl")
    for step in user.wizard.steps:
        user.go(step.title)
        page = user.wizard.page
        assert page.form.y() < 80
        assert page.form.height() <= max(page.form.sizeHint().height(), 0)


def test_open_report_shows_once_there_is_one(user, example, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("chinook_desktop.widgets.dialogs.open_outside", opened.append)
    user.open(example / "compare.toml")
    user.go("Results")
    with pytest.raises(StopIteration):
        user.find("open-report")
    user.write(tmp_path)
    user.click("open-report")
    assert opened == list(tmp_path.glob("*.html"))
