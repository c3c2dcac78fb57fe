import shutil

import pytest

import chinook_engine
from chinook_engine.example.project import recipes
from chinook_engine.running.recipes import load_recipe
from chinook_engine.values.errors import InputError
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
    with pytest.raises(InputError, match=r"ALD\.MDL would differ"):
        chinook_engine.replay(report, project / "second")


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
