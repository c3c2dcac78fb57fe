"""The import and the pseudo-recoveries, worked through their widgets."""

import csv

from PySide6.QtWidgets import QComboBox

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.widgets import dialogs
from chinook_desktop.wizard.columns import ColumnsDialog
from chinook_engine.example import rmis
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.tools.recoveries.recipe import Codes, RecoveriesRecipe, Rule, Rules
from chinook_engine.values.views import Chart, Table
from tests.engine.tools.recoveries.downloads import importing


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))[1:]


def test_from_a_download_to_the_simulated_truth(user, example, tmp_path):
    user.open(example / "rmis/simulated-recoveries.csv")
    user.type("releases", example / "rmis/simulated-releases.csv")
    assert user.view("Tables read").column("Holds") == ["RMIS recoveries", "Releases"]

    user.go("Tag codes")
    assert "RMIS names no stocks" in user.message
    user.paste(None, "Stock", "BIR\tsimulated bir", editor=1)
    user.tick("077601", "Use")
    assert user.view("Broods").column("Brood") == [1977, 1978]

    user.go("Home")
    user.tick(rmis.STOCKS["BIR"], "Home")
    user.go("Results")
    assert "No rule takes" in user.message

    user.go("Fisheries")
    for fishery in ("TPS FN", "TPS FS", "PGSDN N"):
        user.edit(rmis.SITES[fishery][:2], "ERA fishery", fishery)
    user.edit(("10-14 18", "2MS01", "7-9"), "Basis", "confirmed", editor=1)

    user.go("Estimates")
    user.paste(None, "Stock", "BIR\t1977\t5\tTPGSDN TERM S\t12")
    user.write(tmp_path)
    assert "confirmed" in [series.name for series in user.view("BIR by fishery and basis of the rule").series]
    truth = [row for row in rows_of(example / "truth/rmis-recoveries.csv") if row[0] == "BIR" and row[1] != "1976"]
    written = [row[:5] for row in rows_of(tmp_path / "recoveries.csv")]
    assert sorted(written) == sorted([*truth, ["BIR", "1977", "5", "TPGSDN TERM S", "12"]])


def test_a_corrected_column_outlasts_another_file(user, example, tmp_path, monkeypatch):
    text = (example / "rmis/simulated-recoveries.csv").read_text()
    (odd := tmp_path / "odd.csv").write_text(text.replace("estimated_number", "N"))
    user.window.start(TOOLS["recoveries"], RecoveriesRecipe())
    user.wait()
    assert "Choose the RMIS downloads" in user.message
    user.type("files", odd)
    assert "no column was recognised as 'Estimated number'" in user.message
    dialog = user.window.findChild(ColumnsDialog)
    box = dialog.findChild(QComboBox, "estimated_number")
    box.activated.emit(box.findText("AO: N"))
    dialog.keep()
    user.wait()
    monkeypatch.setattr(dialogs, "open_files", lambda *_: [example / "rmis/simulated-releases.csv"])
    user.click("files:browse")
    assert user.view("Tables read").column("Fish")[0] > 0 and len(user.recipe.files) == 2


def test_pseudo_recoveries_from_hrj_files(user, example, tmp_path):
    user.window.start(TOOLS["pseudo"], PseudoRecipe())
    user.wait()
    user.choose("source", "HRJ")
    user.type("hrj.folder", example / "hrj")
    user.go("Untagged broods")
    user.paste(None, "Stock", "ALD\t2014\t18\t400000")
    assert user.view("Made-up tag codes").column("Tag code") == ["18ALD2014"]
    user.go("Methods")
    assert "Give the releases" in user.message
    user.choose("fishery_method", "fishery.broodYr")
    assert len(user.view("Ranks").categories) == 4
    user.go("Plausibility")
    assert user.view("Against the past", Chart).categories[-1] == "All fisheries"
    shown = user.view("Plausibility", Table).rows[-1]
    user.write(tmp_path)
    escapement = rows_of(tmp_path / "pseudo-recoveries.csv")[-1]
    assert escapement[3:] == ["ESCAPEMENT", f"{round(shown[4], 6):.15g}", "18ALD2014", "400000", "400000", "yes"]


def start_import(user, folder, tags, releases=({},), **settings):
    user.window.start(TOOLS["recoveries"], importing(folder, tags, releases, **settings).recipe)
    user.wait()


TWO_STOCKS = [{"stock": "ABC"}, {"tag_code_or_release_id": "050102", "stock": "XYZ"}]
SPAWNERS = [{"fishery": 54, "recovery_location_code": place} for place in ("6FCSA", "6FCSASAF", "6FCSABUT")]


def test_a_tick_changes_one_home_and_no_other(user, tmp_path):
    def homes():
        table = user.editor().model.table
        return {place for place, tick in zip(table.column("Location"), table.column("Home"), strict=True) if tick}

    start_import(user, tmp_path, SPAWNERS)
    user.go("Home")
    assert "no home for ABC" in user.warnings
    user.tick("6FCSA", "Home")
    assert homes() == {"6FCSA"}
    user.tick("6FCSABUT", "Home")
    user.tick("6FCSA", "Home")
    assert homes() == {"6FCSABUT"}
    user.edit(None, "Location prefix", "6FC", editor=1)
    user.tick("6FCSASAF", "Home")
    assert len(homes()) == 3 and "because it starts with 6FC." in user.wizard.feedback.text()


def test_a_tick_that_a_rule_overrides_says_so(user, tmp_path):
    start_import(user, tmp_path, SPAWNERS, rules=Rules(edits=(Rule("54", "6F", target="ESCAPEMENT"),)))
    user.go("Home")
    user.tick("6FCSA", "Home")
    assert "A rule decides what 6FCSA counts as" in user.wizard.feedback.text()


def test_the_unmapped_table_opens_at_its_left(user, tmp_path):
    place = {"recovery_location_code": "3M10510  888888 123", "recovery_location_name": "A VERY LONG NAME " * 3}
    start_import(user, tmp_path, [place | {"fishery": 46, "tag_code": "050102"}, *SPAWNERS], TWO_STOCKS, codes=Codes())
    user.window.resize(1100, 700)
    user.go("Home")
    user.wizard.page.pointed_at.emit("ABC", False)
    user.go("Fisheries")
    view = user.editor().view
    assert view.currentIndex().isValid() and view.horizontalScrollBar().maximum() > 0
    assert view.horizontalScrollBar().value() == 0


def test_results_plot_the_chosen_stock_and_say_what_the_next_tool_lacks(user, tmp_path):
    start_import(user, tmp_path, [{}, {"tag_code": "050102", "estimated_number": 7}], TWO_STOCKS, codes=Codes())
    user.go("Results")
    user.choose("focus", "XYZ")
    charts = [view for view in user.wizard.page.preview.views if isinstance(view, Chart)]
    assert [sum(sum(series.y) for series in chart.series) for chart in charts] == [7, 7, 7]
    user.write(tmp_path / "out")
    assert user.find("next-tool") and "no escapement for ABC, XYZ" in user.wizard.feedback.text()
