"""Keys go through the window to whatever has the focus, as a keyboard's do."""

import random

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from chinook_desktop.wizard.editors import parse_typed
from chinook_engine.tools.mdl.recipe import DamSurvival, EscapementEdit
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import Spec
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.regulations import Regulation
from tests.desktop.driver import ALT, CONTROL, SHIFT

KEY = Qt.Key
ENTER, TAB, DOWN = KEY.Key_Return, KEY.Key_Tab, KEY.Key_Down


@pytest.fixture
def on(user, example):
    def go(step, key, column, editor=0):
        user.open(example / "mdl-base-period.toml")
        user.go(step)
        return user.select(key, column, editor)

    return go


def survival(user):
    return {edit.year: edit.survival for edit in user.recipe.dam_loss.edits}


def test_typing_a_fishery_replaces_the_one_in_the_cell(user, on):
    on("Second fishery map", "AK FALL T", "To fishery")
    user.keys("NORTH T", ENTER)
    assert user.recipe.second_map.edits == (Assignment("AK FALL T", "NORTH T"),)


def test_three_numbers_with_enter_between_land_in_three_cells(user, on):
    on("Edit escapement", (1977, 2), "New escapement")
    user.keys("500", ENTER, "1200", ENTER, "1300", ENTER)
    assert user.recipe.escapement_edits == tuple(map(EscapementEdit, [1977] * 3, (2, 3, 4), (500, 1200, 1300)))


@pytest.mark.parametrize("seed", range(3))
def test_no_key_is_lost_whenever_the_previews_arrive(user, on, seed):
    """The table of regulations changes its rows as it is edited, and a sorted one would change their order."""
    rng = random.Random(seed)
    view = on("Regulations", "AK W/S T", "Drop-off")
    view.sortByColumn(view.currentIndex().column(), Qt.SortOrder.DescendingOrder)
    user.select("AK W/S T", "Drop-off")
    top, model = view.currentIndex().row(), user.editor().model
    wanted = {model.key_at(top + n): round(rng.uniform(0.02, 0.09), 4) for n in range(6)}
    for value in wanted.values():
        for key in (*str(value), ENTER):
            user.keys(key)
            rng.choice([user.wait, QApplication.processEvents, lambda: None])()
    user.wait()
    assert {(r.fishery, r.first_year, r.last_year): r.dropoff for r in user.recipe.regulations.edits} == wanted


def test_new_rows_are_typed_with_tab_and_enter_before_any_preview(user, on):
    on("Regulations", None, "Fishery", editor=1)
    user.keys("north t", TAB, "1980", TAB, "1981", TAB, ".5", ENTER, "centrl t", TAB, "1979", TAB, TAB, ".6", ENTER)
    assert user.recipe.regulations.edits == (
        Regulation("NORTH T", 1980, 1981, 0.5),
        Regulation("CENTRL T", 1979, None, 0.6),
    )


def test_shift_reverses_f2_edits_and_escape_cancels(user, on):
    view = on("Inter-dam loss", 1981, "Survival")
    user.keys("0.5", (ENTER, SHIFT), "0.6", TAB, (KEY.Key_Backtab, SHIFT), KEY.Key_F2, KEY.Key_Left, "1", ENTER)
    user.keys("0.9", KEY.Key_Escape)
    assert survival(user) == {1981: 0.5, 1980: 0.16}
    assert view.hasFocus()


def test_fill_down_fill_the_selection_and_delete(user, on):
    on("Inter-dam loss", 1979, "Survival")
    user.keys("0.5", (ENTER, CONTROL), (DOWN, SHIFT), (DOWN, SHIFT), (KEY.Key_D, CONTROL))
    assert survival(user) == {1979: 0.5, 1980: 0.5, 1981: 0.5}
    user.keys("0.7", (ENTER, CONTROL), DOWN, (KEY.Key_D, CONTROL))
    assert survival(user) == dict.fromkeys(range(1979, 1983), 0.7)
    user.keys((KEY.Key_Up, SHIFT), KEY.Key_Delete)
    assert survival(user) == {1979: 0.7, 1980: 0.7}
    user.keys((KEY.Key_A, CONTROL))
    user.click("restore")
    assert survival(user) == {}


def test_a_block_from_excel_pastes_and_undoes_as_one(user, on):
    on("Inter-dam loss", 1980, "Survival")
    user.paste(1980, "Survival", "0.5\t0.4\r\n0.6\t0.3\r\n")
    assert user.recipe.dam_loss.edits == (DamSurvival(1980, 0.5, 0.4), DamSurvival(1981, 0.6, 0.3))
    user.keys((KEY.Key_Z, CONTROL))
    assert survival(user) == {}


def test_a_refused_value_holds_the_cell_so_that_the_next_ones_cannot_slip_a_row(user, on):
    view = on("Inter-dam loss", 1980, "Survival")
    user.keys("15", ENTER, "0.6", ENTER)
    assert (survival(user), view.editor.text()) == ({}, "150.6")
    assert "from 0.001 to 1" in user.wizard.feedback.text()


def test_typing_in_a_fixed_cell_says_so(user, on):
    on("Inter-dam loss", 1980, "Year")
    user.keys("5")
    assert user.wizard.feedback.text().startswith("Year cannot be edited")


def test_leaving_the_page_keeps_what_was_being_typed(user, on, qtbot):
    on("Inter-dam loss", 1980, "Survival")
    user.keys("0.5", (KEY.Key_N, ALT))
    qtbot.waitUntil(lambda: user.wizard.list.currentRow() == 4)  # a button's shortcut shows it pressed first
    assert (survival(user), user.wizard.page.step.title) == ({1980: 0.5}, "Edit escapement")


def test_a_value_refused_on_the_way_out_of_a_page_is_not_dropped_in_silence(user, on):
    on("Inter-dam loss", 1980, "Survival")
    user.keys("15")
    user.click("next")
    assert user.wizard.feedback.text().startswith("Not taken on the page that you left: Survival is 15")
    user.click("next")
    assert user.wizard.feedback.text() == ""


def test_names_complete_and_can_be_picked_or_numbered(user, on):
    view = on("Second fishery map", "AK W/S T", "To fishery")
    user.keys("dr", ENTER, "8", ENTER, "falcon t", (DOWN, ALT))
    popup = view.editor.listing.popup()
    assert popup.model().rowCount() == 2
    for key in (DOWN, DOWN, ENTER):
        QTest.keyClick(popup, key)
    assert [edit.target for edit in user.recipe.second_map.edits] == ["DROP", "NORTH T", "S FALCON T"]


def test_an_unknown_fishery_is_taken_only_once_it_is_confirmed(user, on):
    on("Second fishery map", "AK FALL T", "To fishery")
    user.keys("NROTH T", ENTER, ENTER)
    user.wait()
    assert user.recipe.second_map.edits == ()
    assert "not a known fishery. Did you mean NORTH T" in user.wizard.feedback.text()
    add = user.find("new-name")
    QTest.mouseClick(
        user.window.windowHandle(), Qt.MouseButton.LeftButton, pos=add.mapTo(user.window, add.rect().center())
    )
    assert user.recipe.second_map.edits == (Assignment("AK FALL T", "NROTH T"),)


def test_a_rule_for_an_unknown_fishery_is_refused_even_when_pasted(user, on):
    on("Regulations", None, "Fishery", editor=1)
    user.paste(None, "Fishery", "ALASKA T\t1980\nNOWHERE\t1980\n", editor=1)
    assert (user.recipe.regulations.edits, "'NOWHERE' is not" in user.wizard.feedback.text()) == ((), True)
    with pytest.raises(StopIteration):
        user.find("new-name")


def test_edited_cells_are_bold_wherever_their_rule_reaches_and_delete_restores_them(user, on):
    on("Regulations", None, "Fishery", editor=1)
    user.paste(None, "Fishery", "WCVI T\t1980\t1980\t0.9\n", editor=1)
    model = user.editor().model
    cells = [model.index(r, c) for r in range(model.rowCount()) for c in range(model.columnCount())]
    bold = [cell for cell in cells if cell.data(Qt.ItemDataRole.FontRole)]
    assert [(*model.key_at(cell.row()), cell.data()) for cell in bold] == [
        (f"WCVI {season} T", 1980, 1980, "0.9") for season in ("F/W", "SPR", "SUM")
    ]
    user.select(("WCVI SPR T", 1980, 0.9), "PNV age 2")
    user.keys(KEY.Key_Delete)
    assert user.recipe.regulations.edits == ()


def test_the_keyboard_can_leave_a_table(user, on):
    view = on("Inter-dam loss", 1980, "Survival")
    user.keys(TAB)
    assert view.hasFocus()
    user.keys(KEY.Key_Escape, TAB)
    assert not view.hasFocus()
    user.select(None, "Jack survival")
    user.keys(TAB)
    assert not view.hasFocus()


def test_the_next_value_cannot_turn_a_refused_one_into_a_good_one(user, on):
    on("Inter-dam loss", 1980, "Survival")
    user.keys("0", ENTER, ".6", ENTER, ENTER)
    assert survival(user) == {} and "Then .6 was typed on" in user.wizard.feedback.text()
    user.keys(Qt.Key.Key_End, ENTER)
    assert survival(user) == {1980: 0.6}


def test_a_typed_comma_marks_thousands_unless_the_computer_writes_decimals_so():
    usual, spec = QLocale(), Spec.simple("Fish", float)
    try:
        QLocale.setDefault(QLocale("en_CA"))
        assert [parse_typed(text, spec) for text in ("1,200", "1,2", "0,125")] == [1200, 1.2, 0.125]
        for slip in ("12,00", "1,2000", "5001,200"):
            with pytest.raises(InputError, match="a number is needed"):
                parse_typed(slip, spec)
        QLocale.setDefault(QLocale("fr_CA"))
        assert parse_typed("12,50", spec) == 12.5
        with pytest.raises(InputError, match="could mean"):
            parse_typed("1,200", spec)
    finally:
        QLocale.setDefault(usual)


def test_ctrl_shift_down_selects_to_the_end_of_the_column(user, on):
    view = on("Second fishery map", "AK FALL T", "To fishery")
    start = view.currentIndex()
    user.keys((DOWN, CONTROL | SHIFT))
    assert view.selected() == [(place, start.column()) for place in range(start.row(), view.model().rowCount())]
    user.keys((KEY.Key_Up, CONTROL))
    assert view.selected() == [(0, start.column())]


def test_a_refused_paste_says_that_no_cell_was_changed(user, on):
    on("Second fishery map", "AK FALL T", "To fishery")
    user.paste("AK FALL T", "To fishery", "NORTH T\nN FALKON S\nNORTH T")
    assert user.recipe.second_map.edits == () and "None of the 3 cells was changed" in user.wizard.feedback.text()
