"""Work the window as a user does, through its widgets."""

import time

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from chinook_engine.values.views import show_cell

CONTROL, SHIFT, ALT = (getattr(Qt.KeyboardModifier, f"{name}Modifier") for name in ("Control", "Shift", "Alt"))


class Driver:
    def __init__(self, window):
        self.window = window

    @property
    def wizard(self):
        return self.window.current

    @property
    def recipe(self):
        return self.wizard.store.recipe

    @property
    def message(self):
        return self.wizard.banner.text()

    @property
    def warnings(self):
        return self.wizard.warnings.browser.toPlainText() if self.wizard.warnings.isVisible() else ""

    def wait(self):
        deadline = time.monotonic() + 120
        QApplication.processEvents()
        while not self.window.idle:
            assert time.monotonic() < deadline
            # As the real event loop does. Polling would take the interpreter from the worker.
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        for _ in range(3):  # nested layouts settle, and then paint, over several turns
            QApplication.processEvents()

    def find(self, name):
        return next(widget for widget in self.window.findChildren(QWidget, name) if widget.isVisible())

    def open(self, path):
        self.window.open_path(path)
        self.wait()

    def click(self, name):
        widget = self.find(name)
        widget.setFocus()
        QTest.keyClick(widget, Qt.Key.Key_Space)
        self.wait()

    def type(self, name, text):
        widget = self.find(name)
        widget.setFocus()
        widget.selectAll()
        QTest.keyClick(widget, Qt.Key.Key_Delete)
        QTest.keyClicks(widget, str(text))
        QTest.keyClick(widget, Qt.Key.Key_Return)
        self.wait()

    def choose(self, name, start):
        box = self.find(name)
        index = box.findText(start, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, start
        box.setCurrentIndex(index)
        self.wait()

    def go(self, title):
        steps = self.wizard.list
        item = steps.item([step.title for step in self.wizard.steps].index(title))
        QTest.mouseClick(steps.viewport(), Qt.MouseButton.LeftButton, pos=steps.visualItemRect(item).center())
        self.wait()

    def editor(self, number=0):
        self.wizard.page.tabs.setCurrentIndex(number)
        return self.wizard.page.editors[number]

    def select(self, key, column, editor=0):
        """Go to the cell under `column` in the first row that has all the `key` values, or with None the last."""
        pane = self.editor(editor)
        pane.view.stop_typing()
        model, wanted = pane.model, set(map(str, key if isinstance(key, tuple) else [key]))
        rows = (r for r, i in enumerate(model.order) if wanted <= set(map(show_cell, model.table.rows[i])))
        row = len(model.order) - 1 if key is None else next(rows)
        pane.view.setFocus()
        pane.view.setCurrentIndex(
            model.index(
                row, (model.table.headings if column in model.table.headings else model.table.columns).index(column)
            )
        )
        return pane.view

    def tick(self, key, column, editor=0):
        QTest.keyClick(self.select(key, column, editor), Qt.Key.Key_Space)
        self.wait()

    def edit(self, key, column, text, editor=0):
        self.select(key, column, editor)
        self.keys(str(text) or Qt.Key.Key_Backspace, Qt.Key.Key_Return)
        self.wait()

    def keys(self, *keys):
        """Text, keys, and (key, modifier) pairs. They go through the window to whatever has the focus, with no wait."""
        window = self.window.windowHandle()
        for each in keys:
            for key in each if isinstance(each, str) else [each]:
                QTest.keyClick(window, *(key if isinstance(key, tuple) else [key]))

    def follow(self, number):
        """The link of a warning, by the keyboard."""
        self.find("warnings").setFocus()
        self.keys(*[Qt.Key.Key_Tab] * (number + 1), Qt.Key.Key_Return)
        self.wait()

    def paste(self, key, column, text, editor=0):
        QApplication.clipboard().setText(text)
        QTest.keyClick(self.select(key, column, editor), Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        self.wait()

    def view(self, title, kind=object):
        return next(view for view in self.wizard.page.preview.views if view.title == title and isinstance(view, kind))

    def write(self, folder):
        self.go("Results")
        self.type("out", folder)
        self.click("write")
        assert self.wizard.feedback.text().startswith("Wrote"), self.wizard.feedback.text()
