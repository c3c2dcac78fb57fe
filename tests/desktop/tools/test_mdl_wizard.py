import openpyxl
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QComboBox

from chinook_desktop.widgets import dialogs
from chinook_desktop.wizard.columns import ColumnsDialog
from chinook_engine.values.views import Table
from tests.desktop.driver import CONTROL
from tests.support import DATA, HRJ, LEGACY_MDL, distance_from_legacy, mdl_at, real_data, write_cfile


@real_data
@pytest.mark.parametrize("kind", ["hrj", "cfiles"])
@pytest.mark.parametrize("stock", LEGACY_MDL)
def test_real_recoveries_through_every_page_give_the_command_lines_bytes(user, chinook, tmp_path, stock, kind):
    broods, strays, _ = LEGACY_MDL[stock]
    source = HRJ / f"{stock}B1.HRJ" if kind == "hrj" else DATA / "cfiles-derived" / stock
    user.click("start:mdl")
    user.choose("source.kind", "An HRJ" if kind == "hrj" else "C-files")
    user.type("source.hrj" if kind == "hrj" else "source.folder", source)
    user.type("source.broods", broods)
    for number in range(2, 12):
        user.click("next")
        assert (user.wizard.list.currentRow() + 1, user.message) == (number, "")
        assert user.wizard.page.preview.views
        if number == 3 and strays == "drop":
            user.choose("strays", "Drop")
    user.write(tmp_path / "window")
    assert distance_from_legacy(mdl_at(tmp_path / "window" / f"{stock}.MDL"), stock) < 0.01
    flags = ("--broods", broods, "--stock", stock, "--strays", strays, "--start", "era")
    chinook("mdl", f"--{kind}", source, *flags, "--out", tmp_path / "cli")
    for path in (tmp_path / "cli").iterdir():
        assert (tmp_path / "window" / path.name).read_bytes() == path.read_bytes()


def test_edits_on_every_page_reach_the_breadcrumb_and_come_back_from_the_out_file(user, example, tmp_path):
    user.open(example / "mdl-base-period.toml")
    user.tick("017901", "Use")
    user.go("Inter-dam loss")
    user.edit(1980, "Survival", "0,5")
    user.go("Edit escapement")
    user.edit((1977, 3), "New escapement", 123)
    user.go("Regulations")
    user.edit("NORTH T", "PNV 2", 0.25)
    user.paste(None, "Fishery", "CENTRL T\t1980\t1980\t0.9\n", editor=1)
    user.go("Move to escapement")
    user.edit("TCOL R S", "Fraction", "70%")
    user.go("Weight broods")
    user.edit(1976, "Typed weight", 2)
    user.go("Second fishery map")
    user.edit("PGSDO S", "To fishery", "DROP")
    trail = user.wizard.trail.toPlainText()
    for line in (
        "017901",
        "survival in 1980 is 0.5, was 0.",
        "user supplied 123",
        "PNV 2 is 0.25, was 0.3868",
        "CENTRL T 1980 PNV 1 is 0.9",
        "moved 0.7",
        "1976: weight 2",
        "PGSDO S goes to DROP",
    ):
        assert line in trail
    user.write(tmp_path / "out")
    recipe = user.recipe
    user.open(tmp_path / "out/ALD.OUT")
    assert user.window.tabs.count() == 3
    assert user.recipe == recipe
    assert user.wizard.trail.toPlainText() == trail


def test_search_bulk_assignment_undo_and_export_of_a_map(user, example, tmp_path, monkeypatch):
    user.open(example / "mdl-base-period.toml")
    user.go("First fishery map")
    pane = user.editor()
    pane.search.setText("ak win1")
    pane.view.setFocus()
    user.keys((Qt.Key.Key_A, CONTROL), "NORTH T", (Qt.Key.Key_Return, CONTROL))
    user.wait()
    assert [(edit.source[:7], edit.target) for edit in user.recipe.first_map.edits] == [("AK WIN1", "NORTH T")] * 4
    edited = user.view("Target fisheries")
    monkeypatch.setattr(dialogs, "save_file", lambda *_: tmp_path / "map.xlsx")
    pane.export()
    user.window.histories.undo()
    user.wait()
    assert user.recipe.first_map.edits == ()
    assert user.view("Target fisheries") != edited
    user.type("first_map.table", tmp_path / "map.xlsx")
    assert user.view("Target fisheries") == edited
    assert "empty: no fishery maps here" in edited.column("Made of")


def test_columns_that_were_not_recognised_can_be_chosen(user, tmp_path):
    write_cfile(tmp_path / "c", "010101", 1977, {"HERE": (1, 2, 3, 4), "ESCAPEMENT": (9,) * 4})
    book = openpyxl.Workbook()
    for cells in (["Our map"], ["Becomes", "Was"], ["NORTH T", "HERE"]):
        book.active.append(cells)
    book.save(tmp_path / "map.xlsx")
    user.click("start:mdl")
    user.type("source.folder", tmp_path / "c")
    user.go("Results")
    assert "HERE (10 fish)" in user.message
    user.click("go-to-problem")
    assert user.editor().model.table.rows == (("HERE", None, 10, "UNMAPPED"),)
    user.type("first_map.table", tmp_path / "map.xlsx")
    assert "No column was recognised" in user.message
    user.window.findChild(ColumnsDialog).reject()  # it opened by itself, and does so only once
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    user.wizard.refresh()
    user.wait()
    assert user.window.findChild(ColumnsDialog) is None
    user.click("choose-columns")
    dialog = user.window.findChild(ColumnsDialog)
    dialog.findChild(QComboBox, "source").activated.emit(2)
    dialog.findChild(QComboBox, "target").activated.emit(1)
    dialog.keep()
    user.wait()
    assert (user.message, user.editor().model.table.rows[0][1]) == ("", "NORTH T")


def test_a_rate_above_one_is_explained_and_remedied(user, example):
    user.open(example / "mdl-out-of-base.toml")
    user.go("Out of base")
    user.edit(("TFRAS FN", 1992), "Index", 0.01, editor=1)
    assert "TFRAS FN (index 0.01)" in user.message
    assert not user.wizard.page.preview.views
    user.choose("out_of_base.remedy", "Cap")
    assert user.message == ""
    assert user.view("Out of base", Table).rows[-1][2] > 0


def test_bad_typing_and_misplaced_pastes_change_nothing(user, example):
    user.open(example / "mdl-base-period.toml")
    recipe = user.recipe
    user.go("Inter-dam loss")
    for typed, message in ((1.5, "from 0.001 to 1"), ("lots", "number is needed")):
        user.edit(1980, "Survival", typed)
        assert message in user.wizard.feedback.text()
    user.paste(1980, "Year", "1981\t0.5\n1982\t0.6\n")
    assert "line up" in user.wizard.feedback.text()
    assert user.recipe == recipe
    user.paste(1980, "Year", "1980\t0.5\n1981\t0.6\n")
    assert [(edit.year, edit.survival) for edit in user.recipe.dam_loss.edits] == [(1980, 0.5), (1981, 0.6)]
