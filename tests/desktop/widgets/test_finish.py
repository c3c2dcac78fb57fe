import random

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QToolButton

from chinook_desktop.shell import theme
from chinook_desktop.shell.help import HelpWindow
from chinook_desktop.widgets.basics import Banner, boxed, column, without_flags
from chinook_desktop.widgets.plot import PlotPane
from chinook_desktop.widgets.table import TablePane
from chinook_desktop.wizard.sidebar import Sidebar
from chinook_engine.data.fisheries import MODEL_NAMES
from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.values.views import PALETTE, HeatMap, Table, bars


def shown(qtbot, widget, width, height):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    QApplication.processEvents()
    return widget


def test_a_banner_reads_after_a_change_of_theme(qtbot):
    theme.apply("light")
    banner = Banner()
    box = shown(qtbot, boxed(column(banner)), 300, 40)
    banner.say("MMMM MMMM MMMM", "warning")
    for name in ("dark", "light"):
        theme.apply(name)
        QApplication.processEvents()
        image = box.grab().toImage()
        lightness = [image.pixelColor(x, y).lightness() for x in range(34, 120) for y in range(4, 24)]
        assert max(lightness) - min(lightness) > 130


def test_flags_are_stripped_and_other_brackets_stay():
    text = "Give escapements (--stocks) (10 fish). Or go on (--skip QUIB1 (2).HRJ)."
    assert without_flags(text) == "Give escapements (10 fish). Or go on."


@pytest.mark.parametrize("height", [260, 330, 600])
def test_a_heat_map_labels_every_stock_and_fishery(qtbot, height):
    pane = shown(qtbot, PlotPane(), 900, height)
    pane.set_plot(HeatMap("All", list(MODEL_STOCKS), MODEL_NAMES, np.ones((41, 48)), "Share"))
    QApplication.processEvents()
    assert [len(pane.canvas.ci.getItem(1, 0).getAxis(side).in_sight()) for side in ("left", "bottom")] == [41, 48]


def names_drawn(pane, side):
    axis = pane.canvas.ci.getItem(1, 0).getAxis(side)
    return [axis.names[i] for i in axis.in_sight()]


def test_crowded_years_thin_to_round_ones_but_tag_codes_do_not(qtbot):
    pane = shown(qtbot, PlotPane(), 450, 300)
    pane.set_plot(bars("Catch", "Year", "Fish", range(1979, 2017), {"Landed": np.ones(38)}))
    QApplication.processEvents()
    assert names_drawn(pane, "bottom") == [str(year) for year in range(1980, 2016, 5)]
    codes = [str(code) for code in range(630101, 630141)]
    pane.set_plot(bars("Catch", "Tag code", "Fish", codes, {"Landed": np.ones(40)}))
    QApplication.processEvents()
    assert names_drawn(pane, "bottom") == codes


def test_a_plot_enlarges_to_the_window_and_escape_goes_back(qtbot):
    pane = PlotPane()
    pane.setFixedSize(400, 250)
    window = shown(qtbot, boxed(column(pane.tools, pane)), 1200, 700)
    pane.set_plot(HeatMap("All", list(MODEL_STOCKS), MODEL_NAMES, np.ones((41, 48)), "Share"))
    pane.point_at(["URB"])
    QTest.mouseClick(window.findChild(QToolButton, "enlarge"), Qt.MouseButton.LeftButton)
    QApplication.processEvents()
    large = window.findChild(QDialog).findChild(PlotPane)
    assert (large.plot, large.outlined) == (pane.plot, ["URB"])
    assert large.height() > 600
    QTest.keyClick(large.window(), Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: window.findChild(QDialog) is None)


def test_a_narrowed_plot_still_shows_its_last_bar_to_scale(qtbot):
    pane = shown(qtbot, PlotPane(), 1000, 400)
    pane.set_plot(bars("Catch", "", "Fish", ["A", "B"], {"Landed": [1.0, 0.0], "Incidental": [0.0, 4.0]}))
    pane.resize(400, 400)
    QApplication.processEvents()
    image = pane.grab().toImage()
    first, last = (
        sum(image.pixelColor(x, y) == QColor(c) for x in range(400) for y in range(40, 400)) for c in PALETTE[:2]
    )
    assert last / first == pytest.approx(4, rel=0.1)


def test_a_column_grows_to_fit_a_new_number_and_small_ones_keep_their_zeros(qtbot):
    pane = shown(qtbot, TablePane(), 400, 200)
    for value, text in ((1.0, "1"), (123_456_789.5, "123,456,789.5"), (0.0000123, "0.0000123")):
        pane.set_table(Table.of("T", ["N"], [[value]]))
        assert pane.model.index(0, 0).data() == text
        assert pane.view.columnWidth(0) >= pane.view.sizeHintForColumn(0)


def test_the_breadcrumb_reads_as_its_lines_after_any_change(qtbot):
    sidebar, rng = shown(qtbot, Sidebar(), 300, 300), random.Random(1)
    for _ in range(300):
        lines = rng.choices("abc", k=rng.randint(1, 6))
        sidebar.show_record(lines, ())
        assert sidebar.trail.toPlainText() == "\n".join(lines)


def test_the_manual_is_searched(qtbot):
    window = shown(qtbot, HelpWindow(None), 800, 600)
    window.show_topic("README.md")
    QTest.keyClicks(window.search, "inter-dam LOSS")
    QTest.keyClick(window.search, Qt.Key.Key_Return)
    assert window.matches.currentItem().text() == "MDL Builder › 4. Inter-dam loss"
    assert window.browser.textCursor().block().text() == "4. Inter-dam loss"
    assert window.browser.extraSelections()
    QTest.keyClicks(window.search, " zzz")
    assert window.matches.item(0).text().startswith("Nothing")
