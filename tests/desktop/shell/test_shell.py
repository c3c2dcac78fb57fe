import os
import subprocess
import sys
import threading
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from chinook_desktop.bundled import DOCS
from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets.plot import PlotPane
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.widgets.worker import Worker
from chinook_engine.example.project import recipes
from chinook_engine.running import registry
from chinook_engine.values.views import Table, bars
from tests.support import ROOT


def test_every_workflow_has_a_tool():
    assert set(TOOLS) == set(registry.TOOLS)


@pytest.mark.parametrize("name", [name for name, _, _ in recipes(ROOT)])
def test_every_page_and_view_of_the_example_draws_and_fits_a_small_screen(user, example, name):
    user.open(example / name)
    for step in user.wizard.steps:
        user.go(step.title)
        assert user.message == ""
        for deck in user.wizard.page.preview.decks:
            for index in range(deck.tabs.count()):
                deck.tabs.setCurrentIndex(index)
                assert not deck.grab().isNull()
        needed = user.window.tabs.minimumSizeHint()
        assert needed.boundedTo(user.window.tabs.size()) == needed
        assert user.window.size().toTuple() == (1366, 700)
    assert not user.wizard.modified


@pytest.mark.parametrize("key", TOOLS)
def test_an_empty_wizard_prompts_on_every_page_and_each_page_has_help(user, key):
    user.click(f"start:{key}")
    manual = (DOCS / TOOLS[key].help_page).read_text(encoding="utf-8").splitlines()
    for step in user.wizard.steps:
        user.go(step.title)
        assert any(line.startswith("#") and line.endswith(step.title) for line in manual), step.title
        assert not user.message or user.wizard.banner.kind == "prompt"
    assert user.message.startswith("Choose")
    QTest.keyClick(user.window, Qt.Key.Key_F1)
    assert user.window.help.browser.textCursor().block().text().endswith("Results")


def test_the_example_opens_from_the_home_page_and_is_remembered(user):
    user.click("example:mdl")
    assert (user.recipe.stock, user.message) == ("ALD", "")
    assert user.wizard.feedback.text().startswith("Simulated example.")
    assert user.window.home.recent.item(0).text().startswith("mdl-base-period.toml")


def test_a_dropped_file_opens_in_the_viewer(user, example):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(example / "cfiles/ALD/C017701.ALD"))])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )
    user.wait()
    assert user.window.current.panel.views[-1].rows[0][:2] == ("017701", 1977)


def test_replacing_results_asks_first(user, asked, example, tmp_path):
    user.open(example / "mdl-yearling.toml")
    user.write(tmp_path)
    first = (tmp_path / "CED.MDL").read_bytes()
    user.choose("layout", "Whole")
    user.click("write")
    assert "Replace CED.MDL" in asked[-1]
    assert (tmp_path / "CED.MDL").read_bytes() == first
    asked.answers.append("Replace")
    user.click("write")
    assert (tmp_path / "CED.MDL").read_bytes() != first


def test_work_runs_off_the_ui_thread_and_can_be_cancelled(qtbot, qapp):
    worker, results, started, stopped = Worker(qapp), [], threading.Event(), threading.Event()

    def endless(job):
        started.set()
        try:
            while True:
                job.progress(1, 2, "")
                stopped.wait(0.01)
        finally:
            stopped.set()

    worker.start(endless, results.append)
    assert started.wait(30)
    worker.cancel()
    worker.start(lambda _: threading.current_thread(), results.append)
    qtbot.waitUntil(lambda: bool(results), timeout=30_000)
    assert stopped.is_set()
    assert results != [threading.main_thread()]
    assert len(results) == 1


def test_a_table_sorts_and_copies_at_full_precision(qtbot):
    pane = TablePane()
    qtbot.addWidget(pane)
    pane.set_table(Table.of("T", ["Name", "Value"], [("=1+1", 10.0), ("b", 1 / 3), ("c", None)]))
    pane.view.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    pane.view.selectAll()
    pane.copy()
    assert QApplication.clipboard().text() == "Name\tValue\nc\t\nb\t0.333333333333333\n'=1+1\t10\n"


def test_a_plot_gives_hover_values_and_exports(qtbot):
    pane = PlotPane()
    qtbot.addWidget(pane)
    pane.resize(600, 400)
    pane.show()
    pane.set_plot(bars("Catch", "", "Fish", ["A", "B"], {"<b>": [1.0, 7.5]}))
    QApplication.processEvents()
    pane.canvas.scene().sigMouseMoved.emit(QPointF(450, 200))
    assert pane.readout.text() == "<b>, B: 7.5"
    assert QImage.fromData(pane.png()).width() == 1200
    assert "<b>" in "".join(ElementTree.fromstring(pane.svg()).itertext())


def test_the_command_opens_on_a_file_and_exits_cleanly(example, tmp_path):
    command = [
        sys.executable,
        "-m",
        "chinook_desktop",
        example / "mdl-base-period.toml",
        "--screenshot",
        tmp_path / "a.png",
    ]
    done = subprocess.run(
        command, env=os.environ | {"CHINOOK_DESKTOP_HOME": str(tmp_path)}, capture_output=True, timeout=120, check=False
    )
    assert (done.returncode, b"Traceback" in done.stderr, (tmp_path / "a.png").is_file()) == (0, False, True)
