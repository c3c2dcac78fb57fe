"""Work on one stock or fishery never passes unasked into another."""

import pytest

from chinook_desktop.widgets import dialogs
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.mdl.recipe import MdlRecipe, Move, Source


def start_ald(user, example):
    user.click("start:mdl")
    user.choose("source.kind", "An HRJ")
    user.type("source.hrj", example / "hrj/ALDB1.HRJ")


def turn_to_dog(user, example):
    user.go("Recoveries")
    user.type("source.hrj", example / "hrj/DOGB1.HRJ")


@pytest.fixture
def save_as(monkeypatch, tmp_path):
    """The names that the Save dialog was opened with. It takes each."""
    offered = []
    monkeypatch.setattr(
        dialogs, "save_file", lambda _, __, path, ___: offered.append(path.name) or tmp_path / path.name
    )
    return offered


def test_saving_after_a_second_stock_leaves_the_first_ones_recipe(user, example, tmp_path, save_as):
    start_ald(user, example)
    user.write(tmp_path)
    turn_to_dog(user, example)
    user.window.save()
    user.write(tmp_path)
    user.window.save()
    assert save_as == ["DOG.toml"]
    assert [load_recipe(tmp_path / f"{code}.recipe.toml").stock for code in ("ALD", "DOG")] == ["ALD", "DOG"]


def test_a_recipes_own_file_is_not_saved_over_by_another_stock(user, example, tmp_path, save_as):
    start_ald(user, example)
    user.window.save()
    turn_to_dog(user, example)
    user.window.save()
    assert [load_recipe(tmp_path / name).stock for name in save_as] == ["ALD", "DOG"]


def test_a_second_output_folder_leaves_the_first_ones_recipe(user, example, tmp_path, save_as):
    user.click("start:policy")
    user.type("hrj.folder", example / "hrj")
    user.write(tmp_path / "a")
    first = (tmp_path / "a/seak.recipe.toml").read_bytes()
    user.go("Fishery")
    user.choose("unit", "Nominal landed")
    user.write(tmp_path / "b")
    user.window.save()
    user.go("Fishery")
    user.choose("unit", "Nominal total")
    user.window.save()
    assert (tmp_path / "a/seak.recipe.toml").read_bytes() == first
    assert (load_recipe(tmp_path / "b/seak.recipe.toml").unit, load_recipe(tmp_path / "SEAK.toml").unit) == (
        "catch",
        "total",
    )


@pytest.fixture
def edited(user, example):
    start_ald(user, example)
    user.go("Edit escapement")
    user.edit((1977, 3), "New escapement", 123)
    user.go("Move to escapement")
    user.edit("TCOL R S", "Fraction", 0.5)
    user.go("Results")
    user.type("model_stock", "XYZ")
    assert user.recipe.moves == (Move("TCOL R S", True, 0.5),)
    return user.recipe


def test_a_new_stock_keeps_only_what_is_ticked_and_undo_brings_the_old_one_back(user, example, edited):
    turn_to_dog(user, example)
    boxes = user.wizard.carry_over.asking.boxes
    assert list(boxes) == ["Escapement edits", "Moves to escapement", "Model stock code"]
    boxes["Moves to escapement"].click()
    user.click("keep-ticked")
    source, regulations = Source("hrj", hrj=example / "hrj/DOGB1.HRJ"), MdlRecipe.starting().regulations
    assert user.recipe == MdlRecipe("DOG", source=source, regulations=regulations, moves=edited.moves)
    for _ in ("the new file", "clearing the old one"):
        user.window.histories.undo()
    assert (user.recipe, user.wizard.carry_over.asking) == (edited, None)


def test_a_typed_stock_code_asks_once_it_is_finished_and_cancel_goes_back(user, edited):
    user.go("Recoveries")
    user.type("stock", "DOG")
    user.wizard.carry_over.asking.reject()
    assert (user.recipe, user.find("stock").text()) == (edited, "ALD")


@pytest.mark.parametrize(("typed", "file"), [("dog", "DOGB1.HRJ"), ("DOGS", "ALDB1.HRJ")])
def test_a_typed_stock_code_takes_its_own_hrj_file_if_there_is_one(user, example, typed, file):
    start_ald(user, example)
    before = user.recipe
    user.type("stock", typed)
    assert user.recipe.source.hrj == example / "hrj" / file
    assert ("the HRJ file is named for ALD" in user.warnings) == (file == "ALDB1.HRJ")
    user.window.histories.undo()
    assert user.recipe == before


def test_another_fishery_asks_too(user, example):
    user.open(example / "policy-seak.toml")
    user.go("Fishery")
    user.choose("fishery.preset", "Northern")
    user.click("keep-ticked")
    assert (user.recipe.catch, user.recipe.selection.stf) == (None, None)


def test_cancelling_quit_leaves_every_tab(user, asked, example):
    for name in ("mdl-yearling.toml", "mdl-base-period.toml"):
        user.open(example / name)
        user.type("source.broods", "1977")
    user.open(example / "wg4.toml")
    asked.answers += ["Discard", "Cancel"]
    assert not user.window.close()
    assert [user.window.tabs.widget(i).modified for i in (1, 2, 3)] == [True, True, False]


def test_results_with_a_warning_do_not_get_the_green_banner(user, example, tmp_path):
    user.click("start:calibration")
    user.type("folder", example / "mdl")
    user.write(tmp_path)
    assert user.wizard.feedback.kind == "warning"
