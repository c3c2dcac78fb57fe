"""The audit does an HRJ file's exploitation rate analysis again."""

import shutil
from dataclasses import replace

import pytest

from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.text import load
from chinook_engine.tools.audit.workflow import AuditRecipe, AuditWorkflow
from tests.support import DATA, HRJ, real_data

pytestmark = real_data


def findings(folder):
    return AuditWorkflow(AuditRecipe(folder=folder)).findings


def serious(folder):
    return {finding.kind: finding.title for finding in findings(folder) if finding.level != "note"}


def test_the_116_real_hrj_files_pass():
    found = {
        finding.title: finding.level
        for finding in findings(HRJ)
        if finding.kind in ("aeq", "incidental", "pair", "survivors")
    }
    assert found == {
        "The AEQ values of 116 HRJ files follow from their nominal values and cohorts": "note",
        "The incidental mortality of 58 B1 files is close to what the shipped regulations give": "note",
    }


def test_a_legacy_fault_is_named_until_it_is_corrected(chinook, tmp_path):
    for name, flags in (("legacy", ()), ("corrected", ("--correct", "missing-broods", "last-aeq"))):
        chinook("hrj", HRJ, "--stocks", "COW", *flags, "--out", tmp_path / name)
        (tmp_path / name / "hrj.OUT").unlink()
        assert not serious(tmp_path / name)
        faults = [f.views[0].rows[0] for f in findings(tmp_path / name) if f.kind == "legacy-fault"]
        assert len(faults) == (2 if name == "legacy" else 0)
        assert name == "corrected" or faults[0] == ("COWB1.HRJ", "2013-2015")


@pytest.mark.parametrize(
    ("cell", "change", "kinds", "words"),
    [
        ((1, 5, 1, 7), 9, {"aeq"}, "AEQ values of brood 1980"),
        ((2, 5, 2, 7), 60, {"aeq", "negative", "pair"}, "brood 1980 is not that of URBB1.HRJ"),
        ((4, -1, 0, 0), 200, {"survivors"}, "incomplete broods of URBB1.HRJ"),
    ],
)
def test_an_edited_hrj_file(tmp_path, cell, change, kinds, words):
    shutil.copy(HRJ / "URBC1.HRJ", tmp_path)
    hrj = read_hrj(load(HRJ / "URBB1.HRJ"))
    values = hrj.values.copy()
    values[cell[:3] if cell[0] == 4 else cell] += change * (values[cell[:3]] == values[cell] if cell[0] == 4 else 1)
    (tmp_path / "URBB1.HRJ").write_bytes(hrj_bytes(replace(hrj, values=values)))
    assert set(serious(tmp_path)) == kinds
    assert words in " ".join(serious(tmp_path).values())


def test_files_made_under_other_regulations_get_a_hint(chinook, tmp_path):
    chinook("hrj", HRJ, "--stocks", "URB", "--start", "constant", "--out", tmp_path)
    (tmp_path / "hrj.OUT").unlink()
    assert serious(tmp_path) == {
        "incidental": "The incidental mortality of URBB1.HRJ is not what the shipped regulations give"
    }


def test_what_was_not_done_again_is_said():
    def skipped(folder):
        return [finding.title for finding in findings(DATA / folder) if finding.kind == "not-checked"]

    assert skipped("hrj-five-ages") == ["The AEQ and incidental mortality of QUIB1.HRJ were not checked"]
    assert skipped("hrj-older/2011") == ["The incidental mortality of URBB1.HRJ was not checked"]


def test_files_are_still_checked_when_the_other_inputs_take_them_in():
    recipe = AuditRecipe(folder=DATA / "hrj-older/2011/URBC1.HRJ", also=(DATA / "hrj-older",))
    titles = [finding.title for finding in AuditWorkflow(recipe).findings]
    assert titles == ["The AEQ values of 1 HRJ file follow from its nominal values and cohorts"]
