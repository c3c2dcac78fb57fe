import shutil

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from chinook_desktop.widgets.plot import PlotPane
from chinook_desktop.widgets.table import TablePane
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.text import load
from chinook_engine.values.views import Chart
from tests.support import STK_118, V118, V122, assert_reproduces_the_real_stk, mdl_at, real_data


@real_data
def test_the_wizard_reproduces_the_real_stk(user, tmp_path):
    user.click("start:calibration")
    user.type("folder", V118 / "mdl")
    user.type("like", STK_118)
    assert [row[1] for row in user.editor().model.table.rows if row[3]] == ["MCB", "UGS"]
    for _ in range(5):
        user.click("next")
        assert user.message == ""
    user.write(tmp_path)
    assert_reproduces_the_real_stk(tmp_path / "calibration.STK", like=True)


def test_a_conflict_is_shown_and_corrected_and_a_pasted_stock_table_gives_a_bse(user, example, tmp_path):
    for name in ("ALD.MDL", "ALD old.MDL"):
        shutil.copy(example / "mdl/ALD.MDL", tmp_path / name)
    user.click("start:calibration")
    user.type("folder", tmp_path)
    assert user.editor().model.table.column("Check") == ["CONFLICT"] * 2
    user.edit("ALD old.MDL", "Stock", "SKIP")
    assert user.message == ""
    user.go("Stocks")
    user.paste("ALD", "Base escapement", "60,000.0\t50000\t40000\t1.75\n")
    assert user.view("ALD Ricker curve").series[0].name == "a = 1.7500"
    user.write(tmp_path / "out")
    assert read_bse(load(tmp_path / "out/calibration.BSE")).stocks[0].optimum_spawners == 40_000


def test_clicking_the_heat_map_drills_down_to_a_stock_with_its_intervals(user, example):
    user.open(example / "calibration.toml")
    user.go("Results")
    deck = user.wizard.page.preview.decks[0]
    deck.tabs.setCurrentIndex([view.title for view in deck.views].index("All stocks"))
    user.wait()
    pane = deck.panes[PlotPane]
    point = pane.canvas.mapFromScene(pane.canvas.ci.getItem(1, 0).vb.mapViewToScene(QPointF(5, 3)))
    QTest.mouseClick(pane.canvas.viewport(), Qt.MouseButton.LeftButton, pos=point)
    user.wait()
    assert pane.plot is user.view("DOG by age", Chart)
    assert pane.plot.series[0].low is not None
    assert pane.plot.series[-1].name == "Under 10 tags"


def test_the_results_page_says_what_is_out_of_date(user, example, tmp_path):
    shutil.copytree(example / "mdl", tmp_path / "mdl")
    user.click("start:collapse")
    user.type("files", tmp_path / "mdl/ALD.MDL")
    user.write(tmp_path / "out")
    assert len(mdl_at(tmp_path / "out/ALD.MDL").fisheries) == 48
    shutil.copy(tmp_path / "mdl/BIR.MDL", tmp_path / "mdl/ALD.MDL")
    QTest.keyClick(user.window, Qt.Key.Key_F5)
    user.wait()
    assert "collapse.OUT is out of date: ALD.MDL has changed" in user.warnings


@real_data
def test_real_stocks_have_real_ages_and_a_ledger_without_specks_of_fish(user):
    user.click("start:calibration")
    user.type("folder", V122 / "mdl")
    user.go("Collapse and sport")
    user.click("sport.apply")
    ledger = user.view("Fish ledger")
    assert not [fish for row in ledger.rows for fish in row[1:] if 0 < fish < 1e-4]
    user.go("Results")
    assert user.view("Maturation", Chart).series[0].name == "Age 2 (3)"
    for stock, youngest in (("URB", "Age 2"), ("WSH", "Age 3")):
        user.choose("focus", stock)
        assert user.view(f"{stock} by age").series[0].name == youngest


@real_data
def test_the_pages_show_the_sport_factors_and_leave_the_results_table_room(user):
    user.window.resize(1366, 768)
    user.click("start:calibration")
    user.type("folder", V122 / "mdl")
    user.go("Collapse and sport")
    user.click("sport.apply")
    assert user.find("sport-factors").text() == "NBC AABM S = NORTH T x 0.001267 and WCVI AABM S = WCVI T x 0.015063."
    user.go("Results")
    table = user.wizard.page.preview.decks[1].panes[TablePane].view
    assert table.viewport().height() >= 6 * table.rowHeight(0)
