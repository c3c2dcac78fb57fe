from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from chinook_desktop.catalogue import TOOLS
from chinook_engine.formats.sheets import read_sheets
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.assessment.recipe import Retrospective, Verdict
from tests.support import DATA, real_data


def test_a_verdict_reaches_the_recipe_the_report_and_the_workbook(user, example, tmp_path):
    user.open(example / "assess.toml")
    user.go("Verdicts")
    user.edit(5, "Verdict", "improved")
    user.edit(5, "Reason", "Ages fit <better>")
    assert user.recipe.verdicts == (Verdict(5, "improved", "Ages fit <better>"),)
    user.write(tmp_path)
    assert "<b>improved</b>. Ages fit &lt;better&gt;" in (tmp_path / "assessment.html").read_text(encoding="utf-8")
    assert any(
        "Ages fit <better>" in cells
        for sheet in read_sheets(load(tmp_path / "assessment.xlsx"))
        for _, cells in sheet.rows
    )
    user.wizard.saved_recipe = user.recipe


def test_the_files_of_ccc_output_are_asked_for_only_with_it(user, example):
    user.open(example / "assess.toml")
    user.go("Calibrations")
    with pytest.raises(StopIteration):
        user.find("old.bse")
    user.type("old.file", example / "run_stock_CCC.csv")
    assert user.find("old.bse").isVisible()
    user.wizard.saved_recipe = user.recipe


def test_verdicts_by_keyboard_bring_up_their_evidence_and_do_not_pass_unasked_to_other_files(user, example):
    recipe = load_recipe(example / "assess.toml")
    user.window.start(TOOLS["assess"], replace(recipe, retrospective=Retrospective(years=0)))
    user.wait()
    user.go("Verdicts")
    user.select(2, "Verdict")
    user.keys("2", Qt.Key.Key_Tab, "Closer", Qt.Key.Key_Return)
    user.wait()
    assert user.recipe.verdicts == (Verdict(2, "improved", "Closer"),)
    assert user.find("focus").currentText().startswith("3.")
    user.go("Results")
    assert user.view("Tally").rows == ((1, 0, 0, 7, 2, 1),)
    user.go("Calibrations")
    user.type("old.file", recipe.new.file)
    user.click("keep-ticked")
    assert user.recipe.verdicts == () and "the very same file" in user.warnings


@real_data
def test_one_calibration_can_be_scored_alone_and_item_7_says_what_it_measures(user):
    user.click("start:assess")
    user.type("old.file", DATA / "model-1702/1702P_fish_AABM_CCC.csv")
    user.click("offer")
    assert user.recipe.new == user.recipe.old
    user.go("Verdicts")
    user.choose("focus", "7.")
    said = " ".join(user.view("Item 7 notes").column("Before you judge"))
    assert "the stocks that the model lacks" in said and "NBC AABM S is its" in said
