import shutil

import pytest
from PySide6.QtCore import Qt

from chinook_desktop.widgets import dialogs
from tests.desktop.project.helpers import (
    page,
    project_tab,
    shown_states,
)


@pytest.fixture
def folders(monkeypatch):
    """What the next folder dialogs return."""
    chosen = []
    monkeypatch.setattr(dialogs, "open_folder", lambda *_: chosen.pop(0))
    monkeypatch.setattr(dialogs, "open_outside", lambda _: None)
    return chosen


@pytest.fixture
def started(user, folders, example, tmp_path):
    """A new project with ALD and BIR, from a folder of HRJ files."""
    folders += [tmp_path / "p", shutil.copytree(example / "hrj", tmp_path / "p/hrj")]
    user.click("new-project")
    project_tab(user).stocks.add_folder()
    user.wait()
    user.click("none")
    for r in (0, 1):
        user.find("found").item(r).setCheckState(Qt.CheckState.Checked)
    user.click("ok")
    assert shown_states(user) == {"ALD": "missing", "BIR": "missing"}
    return tmp_path / "p"


@pytest.fixture
def from_mdls(user, folders, example, tmp_path):
    """A built project of the example's old MDL files and STK."""
    folders += [example / "old-calibration", tmp_path / "p"]
    user.click("from-legacy")
    user.click("rebuild")
    page(user, 0)
    return tmp_path / "p"
