"""From one tool to the next and back again, with no project."""

import shutil

import pytest

from chinook_desktop.widgets import dialogs


@pytest.fixture
def copy(example, tmp_path):
    return shutil.copytree(example, tmp_path / "example")


def calibrate(user, copy):
    user.click("start:calibration")
    user.type("folder", copy / "mdl")
    user.write(copy / "stk")
    return user.wizard


def test_the_model_is_given_the_stk_and_every_fpa_on_the_way_to_it(user, copy):
    calibrate(user, copy)
    user.click("next-tool")
    user.type("hrj.folder", copy / "hrj")
    user.write(copy / "fpa")
    user.write(copy / "fpa-again")
    user.go("Fishery")
    user.choose("fishery.preset", "Northern")
    user.write(copy / "fpa-again")
    user.click("next-tool")
    assert {path.relative_to(copy).as_posix() for path in user.recipe.policy.fpa} == {
        "fpa-again/seak.fpa",
        "fpa-again/nbc.fpa",
    }
    assert (user.recipe.stk, user.recipe.bse) == (copy / "stk/calibration.STK", None)
    assert "Base Calibration writes one once" in user.message


def test_browsing_adds_to_a_list_of_files(user, example, monkeypatch):
    asked_in = []
    user.click("start:collapse")
    for name in ("ALD", "BIR"):
        chosen = [example / f"mdl/{name}.MDL"]
        monkeypatch.setattr(dialogs, "open_files", lambda *all_, chosen=chosen: asked_in.append(all_[-1]) or chosen)
        user.click("files:browse")
    assert ([path.stem for path in user.recipe.files], asked_in) == (["ALD", "BIR"], [None, example / "mdl"])


def test_a_tab_follows_its_files_and_says_when_an_input_is_out_of_date(user, copy):
    calibration = calibrate(user, copy)
    user.click("next-tool")
    policy = user.wizard
    user.type("hrj.folder", copy / "hrj")
    user.go("Results")
    assert "out of date" not in user.warnings
    mdl = copy / "mdl/ALD.MDL"
    mdl.write_bytes(mdl.read_bytes().replace(b"1", b"2", 1) + b"\r\n")
    for wizard, words in ((calibration, "calibration.OUT"), (policy, "calibration.STK")):
        user.window.tabs.setCurrentWidget(wizard)
        user.wait()
        assert f"{words} is out of date" in user.warnings and "ALD.MDL has changed" in user.warnings


def test_a_finished_mdl_offers_another_stock(user, example, tmp_path):
    user.open(example / "mdl-base-period.toml")
    user.write(tmp_path)
    user.click("another-stock")
    assert user.find("stock").hasFocus() and user.find("stock").selectedText() == "ALD"


def test_what_was_written_is_still_said_after_a_look_at_another_step_but_not_after_an_edit(user, example, tmp_path):
    user.open(example / "mdl-base-period.toml")
    user.write(tmp_path)
    wrote = user.wizard.feedback.text()
    user.go("Recoveries")
    assert not user.wizard.feedback.text()
    user.go("Results")
    assert user.wizard.feedback.text() == wrote and user.find("next-tool").isVisible()
    user.click("another-stock")
    user.type("source.broods", "1977")
    user.go("Results")
    assert not user.wizard.feedback.text()


def test_a_refused_write_does_not_repeat_the_error(user, tmp_path):
    user.click("start:mdl")
    user.go("Results")
    user.type("out", tmp_path)
    user.click("write")
    assert user.wizard.feedback.text() == "Nothing was written, for the reason above."


def test_an_import_asks_before_its_choices_or_its_results_pass_to_another_stock(user, copy, asked):
    user.open(copy / "recoveries.toml")
    user.write(copy / "out")
    user.go("Tag codes")
    user.type("codes.stocks", "DOG")
    user.go("Results")
    user.click("write")
    assert "Since they were written: codes stocks set to DOG." in asked[-1]
    user.go("Files")
    user.type("files", shutil.copy(user.recipe.files[0].path, copy / "another.csv"))
    user.click("keep-ticked")
    assert (user.recipe.codes.stocks, user.recipe.codes.picks, user.recipe.homes) == ((), (), ())
