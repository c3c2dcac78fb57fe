"""What users saved with an earlier release opens whole."""

import tomllib
from functools import partial

import pytest

from chinook_engine.formats.recipe import flattened, relative_text, to_plain
from chinook_engine.running.recipes import load_recipe
from tests.support import ROOT

SAVED = ROOT / "tests/saved/format-1"


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.toml")), ids=lambda path: path.name)
def test_every_saved_setting_survives(path):
    saved = tomllib.loads(path.read_text(encoding="utf-8"))
    recipe = load_recipe(path)
    opened = {"format": 1, "tool": recipe.tool, **to_plain(recipe, partial(relative_text, folder=SAVED))}
    assert dict(flattened(saved)).items() <= dict(flattened(opened)).items()


def test_a_saved_report_replays_to_the_same_bytes(chinook, tmp_path):
    assert "NOT IDENTICAL" not in chinook("replay", SAVED / "ABC.OUT", "--out", tmp_path)
    assert (tmp_path / "ABC.MDL").read_text().splitlines()[-1].split(",")[7] == "3"
