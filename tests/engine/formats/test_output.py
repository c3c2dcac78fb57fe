"""Outputs are written whole or not at all, only where they belong, and text stays text."""

import errno
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from chinook_engine.formats import disk
from chinook_engine.formats.audit_report import html_bytes
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.output import check_file_name, write_files
from chinook_engine.formats.recipe import path_from, relative_text
from chinook_engine.formats.text import load
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.values.errors import InputError
from chinook_engine.values.findings import Finding, Outcome
from chinook_engine.values.views import HeatMap, Table, bars

OLD, NEW = {"a.MDL": b"old a", "b.xlsx": b"old b"}, {"a.MDL": b"new a", "new.OUT": b"new", "b.xlsx": b"new b"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


IN_USE = PermissionError(errno.EACCES, "In use")
TRIES = len(disk.WAITS) + 1


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(disk.time, "sleep", lambda _: None)


def failing_on_call(number, error, real, times=TRIES):
    calls = iter(range(1, 999))

    def call(*arguments, **options):
        if number <= next(calls) < number + times:
            raise error
        return real(*arguments, **options)

    return call


@pytest.mark.parametrize(
    ("owner", "function", "number", "error", "message"),
    [
        (os, "fsync", 3, OSError(errno.ENOSPC, "No space"), "disk is full"),
        (Path, "mkdir", 1, OSError(errno.EROFS, "Read-only"), "folder is read-only"),
        (
            os,
            "replace",
            3,
            PermissionError(errno.EACCES, "In use"),
            r"b\.xlsx: The file is open in another program, such as Excel",
        ),
    ],
)
def test_a_failure_leaves_earlier_outputs_intact(tmp_path, monkeypatch, owner, function, number, error, message):
    write_files(tmp_path, OLD)
    monkeypatch.setattr(owner, function, failing_on_call(number, error, getattr(owner, function)))
    with pytest.raises(InputError, match=message):
        write_files(tmp_path, NEW, replace=True)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize(("owner", "function"), [(os, "replace"), (Path, "open")])
@pytest.mark.parametrize("number", range(1, 8))
def test_a_file_that_is_held_for_a_moment_is_tried_again(tmp_path, monkeypatch, owner, function, number):
    write_files(tmp_path, OLD)
    with monkeypatch.context() as patch:
        patch.setattr(owner, function, failing_on_call(number, IN_USE, getattr(owner, function), times=3))
        write_files(tmp_path, NEW, replace=True)
    assert contents(tmp_path) == NEW


def test_reading_is_tried_again_but_not_for_ever(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    monkeypatch.setattr(Path, "open", failing_on_call(1, IN_USE, Path.open, times=2 * TRIES - 1))
    with pytest.raises(InputError, match="Close it in other programs"):
        load(tmp_path / "a.MDL")
    assert load(tmp_path / "a.MDL").data == b"old a"


def test_a_failed_rollback_names_what_changed_and_keeps_the_backup(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    monkeypatch.setattr(os, "replace", failing_on_call(3, IN_USE, os.replace, times=99))
    with pytest.raises(InputError, match=r"a\.MDL was replaced, and the earlier file is kept as") as caught:
        write_files(tmp_path, NEW, replace=True)
    (backup,) = tmp_path.glob("*.old")
    assert contents(tmp_path) == {"a.MDL": b"new a", backup.name: b"old a", "b.xlsx": b"old b"}
    assert str(backup) in str(caught.value)
    assert "Nothing was changed" not in str(caught.value)


def test_a_drive_that_numbers_every_file_0(tmp_path, monkeypatch):
    write_files(tmp_path, OLD | {"input": b"input"})
    real = os.stat

    def webdav(*arguments, **options):
        status = real(*arguments, **options)
        return os.stat_result((status[0], 0, *status[2:]), {"st_atime_ns": 0, "st_mtime_ns": 0})

    monkeypatch.setattr(os, "stat", webdav)
    assert (tmp_path / "a.MDL").samefile(tmp_path / "input")
    write_files(tmp_path, NEW, replace=True, inputs=[tmp_path / "input"])
    assert contents(tmp_path) == NEW | {"input": b"input"}
    with pytest.raises(InputError, match="overwrite this input"):
        write_files(tmp_path, {"INPUT": b""}, replace=True, inputs=[tmp_path / ".." / tmp_path.name / "input"])


def test_killing_the_process_mid_write_leaves_earlier_outputs_intact(tmp_path):
    write_files(tmp_path, OLD)
    script = f"""
import os, pathlib, sys
from chinook_engine.formats.output import write_files
calls = []
os.fsync = lambda _: calls.append(1) or len(calls) < 3 or os._exit(9)
write_files(pathlib.Path(sys.argv[1]), {NEW!r}, replace=True)"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    assert {name: data for name, data in contents(tmp_path).items() if not name.startswith(".")} == OLD


def test_an_input_is_never_overwritten_whatever_its_letter_case(chinook, example, tmp_path):
    shutil.copy(example / "mdl/ALD.MDL", tmp_path / "ALD.mdl")
    assert "overwrite this input" in chinook("collapse", tmp_path / "ALD.mdl", "--out", tmp_path, "--replace", status=2)
    assert contents(tmp_path) == {"ALD.mdl": (example / "mdl/ALD.MDL").read_bytes()}


@pytest.mark.parametrize(
    "name", ["../escape", "..\\escape", "/escape", "C:escape", "sub/name", "CON", "nul.txt", "end.", "a\nb"]
)
def test_a_recipe_cannot_write_outside_the_chosen_folder(chinook, example, tmp_path, name):
    recipe = tmp_path / "theirs.toml"
    for tool, settings in (
        ("calibration", f"name = '''{name}'''\nfolder = '{example / 'mdl'}'"),
        ("mdl", f"stock = '''{name}'''\n[source]\nkind = 'hrj'\nhrj = '{example / 'hrj/ALDB1.HRJ'}'"),
    ):
        recipe.write_text(f"format = 1\ntool = '{tool}'\n{settings}", encoding="utf-8")
        assert "cannot be a file name" in chinook("run", recipe, "--out", tmp_path / "deep/out", status=2)
    assert list(tmp_path.iterdir()) == [recipe]


@pytest.mark.skipif(os.name == "nt", reason="making links needs a privilege on Windows")
def test_a_link_in_the_folder_is_not_followed_out_of_it(tmp_path):
    for name in ("out", "elsewhere"):
        (tmp_path / name).mkdir()
    (tmp_path / "out/mdl").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="outside the chosen folder"):
        write_files(tmp_path / "out", {"mdl/A.MDL": b""})


def test_windows_paths_in_recipes(tmp_path, monkeypatch):
    assert path_from("..\\Données 2018\\a.hrj", tmp_path / "x") == tmp_path.resolve() / "Données 2018" / "a.hrj"
    assert path_from("D:\\data\\a.hrj", tmp_path).as_posix() == "D:/data/a.hrj"
    assert check_file_name("Été 2018 - adj.MDL")
    monkeypatch.setattr(os.path, "relpath", failing_on_call(1, ValueError("another drive"), None))
    assert relative_text(tmp_path / "a.hrj", tmp_path) == (tmp_path / "a.hrj").as_posix()


def test_a_narrow_console_code_page_does_not_stop_a_command(tmp_path):
    (tmp_path / "t.csv").write_text("Name,Value\nŁódź 鮭,1\n", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run(
        [sys.executable, "-m", "chinook_engine.cli", "show", tmp_path / "t.csv"],
        capture_output=True,
        env=environment,
        check=True,
    )
    assert "Łódź 鮭" in done.stdout.decode()


def test_names_stay_text_in_xlsx_csv_and_html():
    table = Table.of("=T/<b>", ["=1+1", "<b>"], [("=1+1", -2.0), ("050439", 1.0)])
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([table]))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [("=1+1", "s"), ("=1+1", "s"), ("050439", "s")]
    assert csv_bytes(table) == b"'=1+1,<b>\r\n'=1+1,-2\r\n050439,1\r\n"
    name = "<i>"
    views = [
        Table.of(name, [name], [[name]]),
        bars(name, name, name, [name], {name: np.ones(1)}),
        HeatMap(name, [name], [name], np.ones((1, 1)), name),
    ]
    finding = Finding("note", "", name, name, views=views, advice=name, causes=[Finding("note", "", name, name)])
    page = html_bytes(name, {name: name}, Outcome(name, [finding], [name]), views[0]).decode()
    assert name not in page
    assert "&lt;i&gt;" in page


@pytest.mark.parametrize("seed", range(5))
def test_a_workbook_reads_back_as_it_was_written(seed):
    rng = np.random.default_rng(seed)
    cells = [None, True, False, 0, -7, 1 / 3, 1e-300, 2.5e14, "=1+1", ' a < b & "c" ', "007", "é×−", "two\nlines"]
    rows = [[cells[i] for i in rng.integers(len(cells), size=30)] for _ in range(20)]
    tables = [Table.of(title, map(str, range(30)), rows) for title in ("A & <B>", "a & <b>")]
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes(tables)))
    assert book.sheetnames == ["A & <B>", "a & <b> 2"]
    for sheet in book:
        assert [[(type(cell), cell) for cell in row] for row in list(sheet.values)[1:]] == [
            [(type(cell), cell) for cell in row] for row in rows
        ]
        assert (sheet.freeze_panes, sheet["A1"].font.b, sheet["A2"].font.b) == ("A2", True, False)
        assert not any(cell.data_type == "f" for row in sheet.iter_rows() for cell in row)
