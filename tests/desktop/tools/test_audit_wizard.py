from chinook_engine.running.recipes import save_recipe
from chinook_engine.tools.policy.fp import FpRecipe
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice
from chinook_engine.values.views import HeatMap
from tests.engine.tools.audit.reading import BASE_79_81, write_spfi
from tests.engine.tools.audit.test_audit import BREADCRUMB
from tests.support import V122, real_data


@real_data
def test_a_dropped_folder_gives_findings_that_lead_to_their_cells(user, tmp_path):
    user.open(V122)
    assert user.view("Files").column("Recognised as").count("MDL") == 41
    user.go("Findings")
    findings = user.find("options")
    assert user.find("verdict").text().startswith("Not reproduced")
    assert findings.item(0).text().startswith("1. Difference: The sport adjustment differs")
    assert "What to do" in user.find("meaning").toPlainText()
    assert "2.54405" in findings.item(1).text()
    assert findings.item(0).background().color() != findings.item(3).background().color()
    findings.setCurrentRow(2)
    user.wait()
    assert set(user.view("Cells").column("Fishery")) == {"NBC AABM S"}
    assert "WVH, WVN" in user.find("meaning").toPlainText()
    user.go("Parameters")
    assert user.view("Fitted parameters").rows[2][:5] == ("NORTH T", "troll", "preterminal", 0.5938, 0.6561)
    user.write(tmp_path)
    assert (tmp_path / "audit.html").is_file()


def test_an_audit_with_no_findings_still_gives_its_verdict(user, example):
    user.click("start:audit")
    user.type("folder", example / "hrj")
    user.go("Findings")
    assert user.find("verdict").text().startswith("No problem found")


def test_spfi_to_fp_takes_the_base_from_the_spfi_until_one_is_typed(user, example, tmp_path):
    spfi = write_spfi(tmp_path / "nbc.csv", BASE_79_81)
    recipe = FpRecipe(
        spfi=spfi, fishery=FisheryChoice("nbc"), fpa=FpaChoice(example / "mdl/example.STK", example / "mdl")
    )
    save_recipe(recipe, tmp_path / "fp.toml")
    user.open(tmp_path / "fp.toml")
    assert user.view("FP scalars").column("1982")[0] == 0.8
    user.type("base_years", "1979-82")
    assert user.view("FP scalars").column("1982")[0] == 1
    user.type("base_years", "")
    assert user.recipe == recipe


def test_comparing_two_files_shows_a_heat_map(user, example):
    user.click("start:compare")
    user.type("first", example / "mdl/ALD.MDL")
    user.type("second", example / "mdl/BIR.MDL")
    user.go("Findings")
    assert user.view("Differences", HeatMap).values.shape == (4, 56)


def test_a_legacy_out_file_opens_in_the_mdl_builder(user, tmp_path):
    (tmp_path / "FSS.OUT").write_text(BREADCRUMB)
    user.open(tmp_path / "FSS.OUT")
    assert user.find("stock").text() == "CKO"
    assert "DOMBY.CCF" in user.wizard.feedback.text()
