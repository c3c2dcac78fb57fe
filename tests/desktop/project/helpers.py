"""Work a project's tab as a user does."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def project_tab(user):
    return user.window.projects.tabs[-1]


def panes(user):
    return project_tab(user).stocks.pane, project_tab(user).others


def shown_states(user):
    return {Path(row[0]).stem: row[1] for pane in panes(user) for row in pane.model.table.rows}


def place(user, name):
    pane, r = next((p, r) for p in panes(user) for r, row in enumerate(p.model.table.rows) if Path(row[0]).stem == name)
    index = pane.model.index(pane.model.order.index(r), 0)
    pane.view.scrollTo(index)
    return pane.view.viewport(), pane.view.visualRect(index).center()


def select(user, *names):
    for n, name in enumerate(names):
        viewport, point = place(user, name)
        QTest.mouseClick(
            viewport,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.ControlModifier if n else Qt.KeyboardModifier.NoModifier,
            point,
        )


def double_click(user, name):
    select(user, name)
    viewport, point = place(user, name)
    QTest.mouseDClick(viewport, Qt.MouseButton.LeftButton, pos=point)
    user.wait()


def page(user, number):
    project_tab(user).pages.setCurrentIndex(number)
    user.wait()


def from_hrj_files(user, folders, legacy, hrj, folder, stocks):
    folders += [legacy, folder]
    user.click("from-legacy")
    page(user, 1)
    user.type("shared.hrj", hrj)
    user.click("gather")
    page(user, 0)
    select(user, *stocks)
    user.click("change-many")
    user.choose("setting", "Recoveries from")
    user.choose("source.kind", "An HRJ")
    user.click("ok")


def save_and_build(user):
    user.go("Results")
    user.click("write")
    assert user.wizard.feedback.text().startswith("Saved, and built"), user.wizard.feedback.text()


def turn_to(user, tab):
    user.window.tabs.setCurrentWidget(tab)
    user.window.activateWindow()
    user.wait()


def press(user, *keys):
    user.window.activateWindow()  # shortcuts reach only the active window
    user.wait()
    user.keys(*keys)
    user.wait()


def change_strays(user, stock):
    turn_to(user, project_tab(user))
    page(user, 0)
    select(user, stock)
    user.click("change-many")
    user.choose("setting", "Strays")
    user.choose("strays", "Drop")
    user.click("ok")
