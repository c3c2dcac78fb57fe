from chinook_engine.values.views import HeatMap
from tests.engine.tools.audit.test_audit import BREADCRUMB
from tests.support import V122, real_data


@real_data
def test_a_dropped_folder_gives_findings_that_lead_to_their_cells(user, tmp_path):
    user.open(V122)
    assert user.view("Files").column("Recognised as").count("MDL") == 41
    user.go("Findings")
    findings = user.find("options")
    assert "2.54405" in findings.item(0).text()
    findings.setCurrentRow(1)
    user.wait()
    assert set(user.view("Cells").column("Fishery")) == {"NBC AABM S"}
    assert "WVH, WVN" in user.wizard.page.description.text()
    user.go("Parameters")
    assert user.view("Recovered parameters").rows[2][:5] == ("NORTH T", "troll", "preterminal", 0.5938, 0.6561)
    user.write(tmp_path)
    assert (tmp_path / "audit.html").is_file()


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
