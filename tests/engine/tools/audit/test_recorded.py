"""An OUT report vouches for a file only if its recipe still gives that file."""

import shutil

import pytest

from chinook_engine.running.job import Job, Memory
from chinook_engine.tools.audit.workflow import AuditRecipe, AuditWorkflow
from tests.engine.tools.audit.reading import BASE_79_82, about, kinds, write_spfi

CHANGED = (*BASE_79_82[:-1], 0.65)


@pytest.fixture
def made(fp, work):
    write_spfi(work / "nbc.csv", BASE_79_82)
    fp()
    return work


@pytest.mark.parametrize("audited", [".", "out"])
def test_an_fpa_whose_spfi_has_changed_fails(audit, made, audited):
    assert [level for level, _ in about(audit(made / audited), ".fpa")] == ["reproduced"]
    write_spfi(made / "nbc.csv", CHANGED)
    ((level, title),) = about(audit(made / audited, status=1), ".fpa")
    assert level == "difference"
    assert "out of date: nbc.csv has changed" in title


def test_a_change_that_moves_no_value_is_only_a_hint(audit, made):
    write_spfi(made / "nbc.csv", BASE_79_82, "Checked by,me\n")
    findings = audit(made / "out")
    assert (kinds(findings, "reproduced"), kinds(findings, "hint")) == (["fpa"], ["out-of-date"])


def test_a_report_with_a_missing_input_vouches_for_nothing(audit, made):
    (made / "nbc.csv").unlink()
    assert not kinds(audit(made / "out"), "reproduced")
    write_spfi(made / "renamed.csv", CHANGED)
    assert kinds(audit(made, status=1), "difference") == ["fpa"]


def test_an_input_that_the_user_names_outranks_the_report(audit, made, tmp_path):
    other = write_spfi(tmp_path / "other.csv", CHANGED)
    ((level, title),) = about(audit(made / "out", "--with", other, made / "mdl", status=1), ".fpa")
    assert (level, "other.csv" in title) == ("difference", True)


def test_an_edited_result_fails(audit, made):
    path = made / "out/nbc_fp.fpa"
    path.write_bytes(path.read_bytes().replace(b"\t0.7\t", b"\t0.75\t", 1))
    (finding,) = (f for f in audit(made / "out", status=1) if f["level"] == "difference")
    assert ("has been changed" in finding["title"], finding["cells"]) == (True, 1)


def test_the_window_notices_a_change_outside_the_audited_folder(made):
    memory = Memory()

    def run():
        workflow = AuditWorkflow(AuditRecipe(folder=made / "out"), Job(memory=memory))
        return workflow.found_differences, workflow.as_json()

    assert run() == run()
    assert not run()[0]
    write_spfi(made / "nbc.csv", CHANGED)
    assert run()[0]


def test_an_spfi_and_a_rom_fpa_are_run_again(chinook, audit, example, tmp_path):
    project = shutil.copytree(example, tmp_path / "project")
    chinook("run", project / "policy-nbc.toml", "--out", tmp_path / "out")
    assert {"fpa", "spfi"} <= set(kinds(audit(tmp_path / "out"), "reproduced"))
    shutil.copy(project / "hrj/BIRB1.HRJ", project / "hrj/ALDB1.HRJ")
    assert {"fpa", "spfi"} <= set(kinds(audit(tmp_path / "out", status=1), "difference"))


def test_an_fpa_fails_when_the_spfi_written_with_it_is_edited(chinook, audit, example, tmp_path):
    chinook("run", example / "policy-seak.toml", "--out", tmp_path)
    (spfi,) = tmp_path.glob("*_spfi.csv")
    spfi.write_bytes(spfi.read_bytes().replace(b"\n1990,", b"\n1990,1"))
    findings = audit(tmp_path, "--with", example / "mdl", status=1)
    assert [level for level, _ in about(findings, ".fpa") + about(findings, "_spfi.csv")] == ["difference"] * 2


def test_an_stk_is_judged_by_its_own_parameters_unless_others_are_given(chinook, audit, work, tmp_path):
    (work / "mdl/example.STK").unlink()
    for name, pnv in (("as-run", 0.4), ("assumed", 0.5)):
        (tmp_path / f"{name}.csv").write_text(f"Fishery,PNV 2\nNORTH T,{pnv}\n")
    chinook("calibrate", work / "mdl", "--fisheries", tmp_path / "as-run.csv", "--out", work / "out")
    assert about(audit(work), ".STK")[0][0] == "reproduced"
    assert "pnv" in kinds(audit(work, "--fisheries", tmp_path / "assumed.csv", status=1))
    (work / "mdl/BIR.MDL").unlink()
    assert "BIR.MDL is missing" in about(audit(work / "out", status=1), ".STK")[0][1]
