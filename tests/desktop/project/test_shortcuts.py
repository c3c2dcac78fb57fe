"""Every Alt key in sight does one thing."""

from collections import Counter

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractButton

from chinook_engine.running.recipes import load_recipe
from tests.desktop.driver import ALT
from tests.desktop.project.helpers import double_click, press, save_and_build


def shared_keys(user):
    keys = [push.shortcut() for push in user.window.findChildren(QAbstractButton) if push.isVisible()]
    keys += [QKeySequence.mnemonic(menu.text()) for menu in user.window.menuBar().actions()]
    return [key for key, count in Counter(key.toString() for key in keys).items() if key and count > 1]


def test_no_two_buttons_or_menus_share_a_key(user, from_mdls, example, tmp_path):
    assert user.find("audit-legacy") and shared_keys(user) == []
    double_click(user, "ALD")
    save_and_build(user)
    assert user.find("to-project") and shared_keys(user) == []
    user.open(example / "hrj.toml")
    user.write(tmp_path / "hrj")
    assert user.find("next-tool-3") and shared_keys(user) == []


def test_alt_w_saves_and_builds(user, qtbot, started):
    double_click(user, "BIR")
    user.type("source.broods", "1977")
    user.go("Results")
    press(user, ("w", ALT))
    qtbot.waitUntil(lambda: user.wizard.feedback.text().startswith("Saved, and built"), timeout=20_000)
    assert load_recipe(started / "stocks/BIR.toml").source.broods == (1977,)
