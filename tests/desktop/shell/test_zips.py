"""Browsing for a zip archive, and dropping one."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QInputDialog

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets import dialogs
from chinook_engine.values.views import tables_in


@pytest.fixture
def archive(example, tmp_path, monkeypatch):
    """The example's HRJ files, which every file dialog picks."""
    name = shutil.make_archive(tmp_path / "hrj", "zip", example, "hrj")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (name, ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([name], ""))
    return Path(name)


def test_a_dropped_zip_is_audited(user, archive):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(archive))])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    )
    user.wait()
    assert (user.recipe.tool, user.recipe.folder) == ("audit", archive)


def test_browsing_for_a_zip_as_a_folder(user, archive):
    user.window.start(TOOLS["era"])
    user.wait()
    user.click("hrj.folder:zip")
    assert user.recipe.hrj.folder == archive
    assert "ALD" in [row[0] for table in tables_in(user.wizard.page.preview.views) for row in table.rows]


def test_browsing_for_a_file_in_a_zip(user, archive, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getItem", lambda *arguments, **_: (arguments[3][0], True))
    user.window.start(TOOLS["mdl"])
    user.wait()
    user.choose("source.kind", "An HRJ")
    user.click("source.hrj:browse")
    assert (user.recipe.source.hrj, user.recipe.stock) == (archive / "ALDB1.HRJ", "ALD")


def test_a_zip_stands_for_its_files_of_the_kind_wanted(user, archive, asked, example):
    chosen = dialogs.open_files(user.window, "", dialogs.files_like("HRJ"))
    assert chosen == sorted(archive / path.name for path in (example / "hrj").glob("*.HRJ"))
    assert dialogs.open_files(user.window, "", dialogs.files_like("MDL")) == []
    assert asked == ["hrj.zip holds no MDL files."]
