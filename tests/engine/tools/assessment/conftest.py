from dataclasses import replace

import pytest

from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.values.fields import with_value
from tests.engine.tools.assessment.helpers import assess


@pytest.fixture
def same(example):
    recipe = load_recipe(example / "assess.toml")
    return replace(recipe, old=recipe.new)


@pytest.fixture
def planted(same, tmp_path):
    """The sound model as the old, and the same with edits as the new."""

    def plant(setting, *edits):
        save_recipe(with_value(load_recipe(same.new.file), setting, edits), tmp_path / "planted.toml")
        return assess(same, new=r.Side(tmp_path / "planted.toml"))

    return plant
