import pytest

from chinook_desktop.shell.window import MainWindow
from chinook_desktop.widgets import dialogs
from tests.desktop.driver import Driver


class Questions(list):
    """What the window asked. It gets the `answers` in turn, and then Discard or the safe answer."""

    def __init__(self):
        super().__init__()
        self.answers = []

    def ask(self, _, text, *options):
        self.append(text)
        return self.answers.pop(0) if self.answers else "Discard" if "Discard" in options else options[-1]


@pytest.fixture
def asked(monkeypatch):
    questions = Questions()
    monkeypatch.setattr(dialogs, "ask", questions.ask)
    return questions


@pytest.fixture
def user(qtbot, asked, monkeypatch, tmp_path):
    monkeypatch.setenv("CHINOOK_DESKTOP_HOME", str(tmp_path / "home"))
    window = MainWindow()
    qtbot.addWidget(window)
    window.resize(1366, 700)
    window.show()
    window.activateWindow()
    qtbot.waitActive(window)
    return Driver(window)
