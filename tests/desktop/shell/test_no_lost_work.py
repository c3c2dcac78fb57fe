import os
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from chinook_desktop.shell import faults, theme
from chinook_desktop.shell.autosave import left_behind
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.plot import PlotPane
from chinook_desktop.wizard import wizard
from chinook_engine.running.recipes import load_recipe
from tests.support import ROOT, write_cfile

CRASH = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from chinook_desktop.shell import settings
from chinook_desktop.shell.window import MainWindow
from chinook_desktop.catalogue import TOOLS
application = QApplication([])
window = MainWindow()
window.start(TOOLS["mdl"]).store.set("stock", "UNSAVED", "")
timer = QTimer(interval=50)
timer.timeout.connect(lambda: any(settings.home().glob("unsaved/*.lock")) and os._exit(9))
timer.start()
application.exec()
"""


def test_work_is_offered_back_after_a_crash(user):
    assert (
        subprocess.run([sys.executable, "-c", CRASH], cwd=ROOT, env=os.environ, timeout=120, check=False).returncode
        == 9
    )
    user.window.home.refresh()
    user.click("restore")
    assert (user.recipe.stock, user.wizard.modified) == ("UNSAVED", True)
    assert left_behind() == []


def test_closing_with_unsaved_changes_asks(user, asked, monkeypatch, tmp_path):
    user.click("start:mdl")
    user.type("stock", "ABC")
    asked.answers += ["Cancel", "Save", "Save"]
    assert not user.window.close()
    monkeypatch.setattr(dialogs, "save_file", lambda *_: None)
    assert not user.window.close()
    monkeypatch.setattr(dialogs, "save_file", lambda *_: tmp_path / "mine.toml")
    assert user.window.close()
    assert load_recipe(tmp_path / "mine.toml").stock == "ABC"
    assert not list((tmp_path / "home").rglob("unsaved/*"))


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_shows_its_details_and_the_window_carries_on(user, example, monkeypatch):
    user.open(example / "mdl-yearling.toml")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", faults.show_fault)
        patch.setattr(wizard, "take_snapshot", lambda *_: 1 / 0)
        user.go("Results")
    (dialog,) = (widget for widget in QApplication.topLevelWidgets() if isinstance(widget, faults.FaultDialog))
    dialog.findChild(QPushButton, "copy").click()
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    dialog.accept()
    user.go("Weight broods")
    assert user.view("Brood weights").rows


def test_markup_in_a_name_stays_text(user, tmp_path):
    write_cfile(tmp_path / "c", "010101", 1977, {"<b>X": (1, 2, 3, 4), "ESCAPEMENT": (9,) * 4})
    user.click("start:mdl")
    user.type("source.folder", tmp_path / "c")
    user.go("First fishery map")
    assert "<b>X" in user.message
    user.edit("<b>X", "To fishery", "DROP")
    assert "<b>X: 10 recoveries dropped" in user.wizard.trail.toPlainText()
    assert {label.textFormat() for label in user.window.findChildren(QLabel) if label.text()} == {
        Qt.TextFormat.PlainText
    }


def test_plots_follow_the_dark_theme(user, example):
    user.open(example / "mdl-yearling.toml")
    pane = user.window.findChild(PlotPane)
    for name, is_dark in (("dark", True), ("light", False)):
        theme.apply(name)
        user.wait()
        assert (pane.canvas.backgroundBrush().color().lightness() < 128) == is_dark
