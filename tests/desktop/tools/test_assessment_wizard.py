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
