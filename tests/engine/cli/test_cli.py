import shutil
import subprocess
import sys

import pytest

import chinook_engine
from chinook_engine.cli import main


def test_example_run_and_show(chinook, tmp_path):
    chinook("example", tmp_path)
    assert "SIMULATED" in (tmp_path / "README.txt").read_text()
    chinook("run", tmp_path / "mdl-yearling.toml", "--out", tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"CED.MDL", "CED.OUT", "CED.xlsx", "CED.recipe.toml"}
    assert chinook("show", tmp_path / "out/CED.MDL").startswith("Stock,Fishery,Row 1,Row 2,Row 3,Row 4\nCED,AK W/S T,")
    assert chinook_engine.read(tmp_path / "out/CED.MDL")[-1]["Fishery"] == "ESCAPEMENT"


def test_the_example_is_the_same_every_time(chinook, example, tmp_path):
    chinook("example", tmp_path)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert len(files) > 100
    assert all(path.read_bytes() == (example / path.relative_to(tmp_path)).read_bytes() for path in files)


def test_results_are_replaced_only_when_asked(chinook, example, tmp_path):
    command = ("mdl", "--hrj", example / "hrj/BIRB1.HRJ", "--stock", "BIR", "--out", tmp_path)
    chinook(*command)
    first = (tmp_path / "BIR.MDL").read_bytes()
    assert "would be replaced" in chinook(*command, "--broods", "1977", status=2)
    assert (tmp_path / "BIR.MDL").read_bytes() == first
    chinook(*command, "--broods", "1977", "--replace")
    assert (tmp_path / "BIR.MDL").read_bytes() != first


@pytest.mark.parametrize(
    ("broods", "message"), [("1950", "broods at hand are 1974-2013"), ("77-75", "backwards"), ("x", "not a year")]
)
def test_bad_broods(chinook, example, tmp_path, broods, message):
    assert message in chinook(
        "mdl", "--hrj", example / "hrj/BIRB1.HRJ", "--stock", "B", "--broods", broods, "--out", tmp_path, status=2
    )


def test_the_command_runs_without_qt_or_a_traceback(example, tmp_path):
    script = "import sys; sys.modules['PySide6'] = None; from chinook_engine.cli import main; sys.exit(main())"
    for recipe, status in (("mdl-yearling.toml", 0), ("absent.toml", 2)):
        done = subprocess.run(
            [sys.executable, "-c", script, "run", example / recipe, "--out", tmp_path], capture_output=True, text=True
        )
        assert (done.returncode, "Traceback" in done.stderr) == (status, False)


def test_the_public_api():
    assert chinook_engine.__all__ == ["InputError", "__version__", "read", "read_frame", "replay", "run"]


def test_an_unexpected_error_has_its_own_exit_status(capsys, example, monkeypatch):
    monkeypatch.setattr("chinook_engine.tools.viewer.views.file_views", lambda _: 1 / 0)
    assert main(["show", str(example / "mdl/ALD.MDL")]) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize(("command", "folder", "bad"), [("era", "hrj", "ALDB1.HRJ"), ("calibrate", "mdl", "ALD.MDL")])
def test_one_bad_file_in_a_folder_can_be_left_out(chinook, example, tmp_path, command, folder, bad):
    copy = shutil.copytree(example / folder, tmp_path / folder)
    (copy / bad).write_text("damaged")
    assert f"go on without this file (--skip {bad})" in chinook(command, copy, "--out", tmp_path / "out", status=2)
    assert f"Warning: Left out, as you chose: {bad}" in chinook(command, copy, "--skip", bad, "--out", tmp_path / "out")


def test_replacing_a_report_says_which_results_would_lose_their_record(chinook, example, tmp_path):
    chinook("mdl", "--stock", "ALD", "--hrj", example / "hrj/ALDB1.HRJ", "--layout", "both", "--out", tmp_path)
    message = chinook("mdl", "--stock", "ALD", "--hrj", example / "hrj/ALDB1.HRJ", "--out", tmp_path, status=2)
    assert "That would leave integer/ALD.MDL, integer/lessThanHalfRoundUp.csv with no report" in message


def test_show_says_which_rows_it_took_for_titles(capsys, tmp_path):
    (tmp_path / "t.csv").write_text("Dam counts,,\nyear,adults,jacks\n1980,0.8,0.9\n")
    assert main(["show", str(tmp_path / "t.csv")]) == 0
    shown, said = capsys.readouterr()
    assert shown == "year,adults,jacks\n1980,0.8,0.9\n"
    assert "line 2: This is taken as the header. Not shown: 1 row above it." in said
