"""A zip archive is a folder."""

import contextlib
import re
import shutil
import zipfile

import pytest

import chinook_engine
from chinook_engine.formats.text import files_in, is_folder, load
from chinook_engine.running.job import Job
from chinook_engine.tools.viewer.opening import open_as_recipe
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def zip_of(folder, path):
    """As macOS makes it: in a wrapping folder, with a shadow of each file."""
    files = {f"{folder.name}/{f.relative_to(folder).as_posix()}": f.read_bytes() for f in folder.rglob("*.*")}
    return zipped(path, {f"{folder.name}/": b""} | files | {f"__MACOSX/{name}": b"\0\5" for name in files})


def results(folder):
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.suffix in (".csv", ".MDL", ".STK", ".BSE", ".json")}


@pytest.mark.parametrize(
    ("folder", "command", "inside"),
    [
        ("hrj", ["era"], ""),
        ("hrj", ["mdl", "--stock", "ALD", "--hrj"], "aldb1.hrj"),
        ("hrj", ["mdl", "--stock", "ALD", "--hrj"], "../hrj/ALDB1.HRJ"),
        ("cfiles/ALD", ["mdl", "--stock", "ALD", "--cfiles"], ""),
        ("mdl", ["calibrate"], ""),
        ("mdl", ["collapse"], ""),
        ("mdl", ["collapse"], "A*.MDL"),
        ("mdl", ["audit"], ""),
    ],
)
def test_commands_replay_and_status_take_a_zip(chinook, example, tmp_path, folder, command, inside):
    archive = zip_of(example / folder, tmp_path / "Files.ZIP")
    chinook(*command, example / folder / inside, "--out", tmp_path / "plain")
    chinook(*command, archive / inside.removeprefix("../"), "--out", tmp_path / "zipped")
    chinook("replay", next((tmp_path / "zipped").glob("*.OUT")), "--out", tmp_path / "again")
    assert results(tmp_path / "plain") == results(tmp_path / "zipped") == results(tmp_path / "again") != {}
    assert "up to date" in chinook("status", tmp_path / "zipped")
    archive.write_bytes(archive.read_bytes()[:100])
    assert "cannot be read (The zip archive is damaged" in chinook("status", tmp_path / "zipped")
    zipped(archive, {"other": b""})
    assert "is missing" in chinook("status", tmp_path / "zipped")


def test_compare_takes_a_zip(chinook, example, tmp_path):
    archive = zip_of(example / "mdl", tmp_path / "mdl.zip")
    printed = chinook("audit", archive, "--against", example / "mdl")
    assert len(re.findall(r"MDL \w+: all .* values agree", printed)) == len(files_in(example / "mdl", "MDL"))


def test_a_zipped_project_shows_opens_and_replays(chinook, example, tmp_path):
    shutil.copytree(example / "mdl", tmp_path / "work/mdl")
    chinook("collapse", tmp_path / "work/mdl", "--out", tmp_path / "work/out")
    archive = zip_of(tmp_path / "work", tmp_path / "work.zip")
    shutil.rmtree(tmp_path / "work")
    size = (example / "mdl/ALD.MDL").stat().st_size
    assert chinook_engine.read(archive)[0] == {"File": "mdl/ALD.MDL", "Kind": "MDL", "Bytes": size}
    assert chinook_engine.read(archive / "mdl/ALD.MDL") == chinook_engine.read(example / "mdl/ALD.MDL")
    assert "out/collapse.OUT  up to date" in chinook("status", archive)
    assert "NOT IDENTICAL" not in chinook("replay", archive / "out/collapse.OUT", "--out", tmp_path / "again")
    assert not open_as_recipe(archive / "out/collapse.recipe.toml").is_own_file
    assert "cannot be written into a zip" in chinook("collapse", archive / "mdl", "--out", archive / "new", status=2)


def test_names_as_other_programs_write_them(tmp_path):
    names = ["w\\a.HRJ", "w/XXXX.HRJ", "w/.DS_Store", "Thumbs.db", "../up.HRJ", "./w/sub/b.HRJ"]
    archive = zipped(tmp_path / "a.zip", dict.fromkeys(names, b"1"))
    archive.write_bytes(archive.read_bytes().replace(b"XXXX", "Be\u0301".encode()))
    assert [path.name for path in files_in(archive)] == ["a.HRJ", "Be\u0301.HRJ"]
    assert load(archive / "BÉ.hrj").data == b"1"
    assert [is_folder(archive / name) for name in ("", "w", "SUB", "a.HRJ", "none")] == [True, True, True, False, False]


def test_a_changed_zip_is_read_again(tmp_path):
    job = Job()
    for data in (b"first", b"the second"):
        assert job.read(zipped(tmp_path / "a.zip", {"a": data}) / "a", parse_bytes) == data


def parse_bytes(document):
    return document.data


def encrypted(data):
    flags = data.index(b"PK\x01\x02") + 8
    return data[:flags] + b"\x01" + data[flags + 1 :]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (encrypted, "needs a password"),
        (lambda data: data[:40], "damaged or cut short"),
        (lambda data: b"", "damaged or cut short"),
        (lambda data: data.replace(b"1980", b"1981"), r"AB1\.HRJ: The file is damaged.*--skip"),
        (lambda data: data.replace(b"BB1", b"ab1"), "twice"),
    ],
)
def test_a_bad_archive_says_why(chinook, tmp_path, spoil, message):
    archive = zipped(tmp_path / "a.zip", {"AB1.HRJ": "1980", "BB1.HRJ": "1980"}, zipfile.ZIP_STORED)
    archive.write_bytes(spoil(archive.read_bytes()))
    assert re.search(message, chinook("era", archive, "--out", tmp_path / "out", status=2))


@pytest.mark.parametrize(("limit", "value"), [("FILE_BYTES", 1000), ("ARCHIVE_BYTES", 1000), ("FOLDER_FILES", 1)])
def test_limits(tmp_path, monkeypatch, limit, value):
    archive = zipped(tmp_path / "a.zip", {"a": bytes(2000), "b": b""})
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="limit"):
        load(archive / "a")


def test_a_zip_is_not_called_a_broken_workbook(chinook, example, tmp_path):
    archive = zipped(tmp_path / "a.zip", {"a": b""})
    assert "like a.zip/NAME" in chinook("mdl", "--hrj", archive, "--stock", "A", "--out", tmp_path, status=2)
    assert "like a.zip/NAME" in chinook("era", example / "hrj", "--releases", archive, "--out", tmp_path, status=2)
    assert "zip archive, not an Excel workbook" in chinook("show", archive.rename(tmp_path / "a.dat"), status=2)


def test_damage_anywhere_is_an_input_error(tmp_path):
    whole = zipped(tmp_path / "a.zip", {"w/a.txt": b"abc" * 50}).read_bytes()
    for at in range(len(whole)):
        for byte in (0x01, 0xFF):
            (path := tmp_path / f"{at}-{byte}.zip").write_bytes(whole[:at] + bytes([byte]) + whole[at + 1 :])
            with contextlib.suppress(InputError):
                assert load(path / "a.txt").data == b"abc" * 50
