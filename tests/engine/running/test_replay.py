import hashlib
import re
import shutil

import pytest

import chinook_engine
from chinook_engine.example.project import recipes
from chinook_engine.formats.digits import checksums
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.viewer.opening import open_as_recipe
from chinook_engine.values.corrections import VULNERABLE_COHORT
from chinook_engine.values.errors import InputError
from chinook_engine.values.version import VERSION
from tests.support import ROOT

EXAMPLES = [name for name, _, _ in recipes(ROOT)]


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.suffix != ".OUT"
    }


@pytest.fixture
def project(example, tmp_path):
    return shutil.copytree(example, tmp_path / "project")


@pytest.mark.parametrize("name", EXAMPLES)
def test_replay_is_byte_identical_after_the_folder_moves(project, name):
    chinook_engine.run(project / name, project / "first")
    report = next((project / "first").glob("*.OUT"))
    assert load_recipe(report) == load_recipe(project / name)
    moved = project.rename(project.with_name("déplacé ici"))
    chinook_engine.replay(moved / "first" / report.name, moved / "second")
    assert contents(moved / "second") == contents(moved / "first")


def test_replay_works_when_only_the_results_move(project, tmp_path):
    chinook_engine.run(project / "mdl-base-period.toml", project / "first")
    moved = (project / "first").rename(tmp_path / "elsewhere")
    chinook_engine.replay(moved / "ALD.OUT", tmp_path / "second")
    assert (tmp_path / "second/ALD.MDL").read_bytes() == (moved / "ALD.MDL").read_bytes()


@pytest.mark.parametrize("how", ["has changed", "is missing"])
def test_replay_names_the_input_that_changed(project, how):
    chinook_engine.run(project / "mdl-base-period.toml", project / "first")
    cfile = project / "cfiles/ALD/C017701.ALD"
    cfile.write_bytes(cfile.read_bytes() + b"\r\n") if how == "has changed" else cfile.unlink()
    with pytest.raises(InputError, match=f"C017701.ALD {how}"):
        chinook_engine.replay(project / "first/ALD.OUT", project / "second")
    assert not (project / "second").exists()


def test_replay_refuses_an_edited_recipe(project):
    chinook_engine.run(project / "mdl-base-period.toml", project / "first")
    report = project / "first/ALD.OUT"
    report.write_bytes(report.read_bytes().replace(b'strays = "escapement"', b'strays = "drop"'))
    with pytest.raises(InputError, match=r"was edited, and ALD\.MDL would differ"):
        chinook_engine.replay(report, project / "second")


def rewrite(report, name, change, release=VERSION, keep_original=True):
    """Make the report and its result `name` what another computer, or release 0.1.0, would have written."""
    before = (report.parent / name).read_bytes()
    after = change(before)
    assert after != before
    text = report.read_bytes().decode().replace(hashlib.sha256(before).hexdigest(), hashlib.sha256(after).hexdigest())
    text = text.replace(checksums(before), checksums(after))
    if release != VERSION:
        text = re.sub(r"(checksums|recipe_sha256) = .*\n", "", text).replace(f'"{VERSION}"', f'"{release}"')
    report.write_bytes(text.encode())
    (report.parent / name).write_bytes(after if keep_original else b"overwritten since")


def last_digits(data):
    return re.sub(rb"(\.[0-9]{13,14})[1-8]\b", rb"\g<1>9", data)


def third_digit(data):
    return re.sub(rb"(\.[0-9]{2})[0-8]", rb"\g<1>9", data, count=1)


def first_report(project, recipe):
    return next(
        path for path in reversed(chinook_engine.run(project / recipe, project / "first")) if path.suffix == ".OUT"
    )


@pytest.mark.parametrize(
    ("change", "release", "keep_original", "said"),
    [
        (last_digits, VERSION, True, "Note: seak_fp.fpa differs from the original only in the last digits"),
        (last_digits, VERSION, False, "Note: seak_fp.fpa differs from the original only in the last digits"),
        (last_digits, "0.1.0", True, "Note: seak_fp.fpa differs from the original only in the last digits"),
        (last_digits, "0.1.0", False, "Warning: NOT IDENTICAL.*put the original seak_fp.fpa beside the report"),
        (third_digit, VERSION, True, "Warning: NOT IDENTICAL.*inputs and the recipe are unchanged"),
        (third_digit, VERSION, False, "Warning: NOT IDENTICAL.*inputs and the recipe are unchanged"),
        (third_digit, "0.1.0", True, "Warning: NOT IDENTICAL.*No correction"),
        (lambda data: data.replace(b"ALASKA", b"NORTH"), "0.1.0", True, "Warning: NOT IDENTICAL"),
    ],
)
def test_replay_says_how_a_result_differs_and_blames_no_one(chinook, project, change, release, keep_original, said):
    report = first_report(project, "spfi-to-fp.toml")
    rewrite(report, "seak_fp.fpa", change, release, keep_original)
    printed = chinook("replay", report, "--out", project / "second")
    assert re.search(said, printed)
    assert ("NOT IDENTICAL" in printed) == ("NOT IDENTICAL" in said)
    assert "edited" not in printed


def test_a_correction_is_named_on_replay_and_on_opening(chinook, project):
    report = first_report(project, "wg4.toml")
    assert open_as_recipe(report).remark == ""
    rewrite(report, "wg4.csv", third_digit, "0.1.0")
    assert f"Corrected in 0.2.0: {VULNERABLE_COHORT.text}" in chinook("replay", report, "--out", project / "second")
    assert VULNERABLE_COHORT.text in open_as_recipe(report).remark
    report.write_bytes(report.read_bytes().replace(b'"0.1.0"', b'"0.2.0.1"'))
    assert "Corrected" not in chinook("replay", report, "--out", project / "third") + open_as_recipe(report).remark


def test_other_wording_in_a_side_file_is_a_note(chinook, project):
    report = first_report(project, "wg4.toml")
    rewrite(report, "wg4.csv", lambda data: data.replace(b"Index", b"Scalar"), "0.1.0")
    printed = chinook("replay", report, "--out", project / "second")
    assert "wg4.csv has the same numbers" in printed
    assert "NOT IDENTICAL" not in printed


def test_a_comment_in_the_recipe_is_no_edit(chinook, project):
    report = first_report(project, "spfi-to-fp.toml")
    report.write_bytes(report.read_bytes().replace(b"\r\n", b"\n") + b"\n# checked\n")
    assert "edited" not in chinook("replay", report, "--out", project / "second")


@pytest.mark.parametrize("release", [VERSION, "0.1.0"])
def test_the_results_of_a_batch_are_compared(chinook, project, release):
    (project / "b.toml").write_text('format = 1\ntool = "batch"\nrecipes = ["wg4.toml"]')
    report, part = first_report(project, "b.toml"), project / "first/wg4"
    before = (part / "wg4.csv").read_bytes()
    rewrite(report, "wg4/wg4.csv", third_digit, release)
    if release != VERSION:
        report.write_bytes(re.sub(rb"\[\[outputs\]\][^\[]*?(?=\[\[|=====)", b"", report.read_bytes()))
        (part / "wg4.csv").write_bytes(before)
        rewrite(part / "wg4.OUT", "wg4.csv", third_digit, release)
    assert "NOT IDENTICAL: wg4/wg4.csv" in chinook("replay", report, "--out", project / "second")
    shutil.rmtree(part)
    said = "NOT IDENTICAL" if release == VERSION else "rebuilt but not compared"
    assert said in chinook("replay", report, "--out", project / "third")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = 2\ntool = "mdl"', "newer"),
        ('tool = "mdl"', "not a recipe"),
        ('format = 1\ntool = "nothing"', "no tool"),
        ('format = 1\ntool = "mdl"\nstok = "A"', "stok: There is no such setting"),
        ('format = 1\ntool = "mdl"\nstrays = "lose"', "Use one of"),
        ('format = 1\ntool = "mdl"\n[[moves]]\nfishery = "A"\nfraction = 2', "moves.fraction: .* from 0 to 1"),
        ('format = 1\ntool = "mdl"\ntagged = nan', "tagged"),
        ('format = 1\ntool = "mdl"\nstock = ', "line 3|end of document"),
    ],
)
def test_bad_recipes(tmp_path, text, message):
    (tmp_path / "r.toml").write_text(text)
    with pytest.raises(InputError, match=f"r.toml.*(?:{message})"):
        load_recipe(tmp_path / "r.toml")
