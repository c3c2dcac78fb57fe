import pytest

from chinook_engine.formats.sheets import read_sheets
from chinook_engine.formats.text import load
from chinook_engine.tools.assessment.recipe import Verdict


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
