from chinook_desktop.catalogue import TOOLS
from chinook_engine.tools.simulator import workflow
from chinook_engine.tools.simulator.recipe import FisheryEdit, SimulateRecipe, StockEdit, Stocks


def test_pages_preview_a_sketch_and_the_design_runs_once(user, tmp_path, monkeypatch):
    runs, real = [], workflow.run_trial

    def counted(setup, *rest):
        trial = real(setup, *rest)
        runs.append(setup.recipe.design.histories)
        return trial

    monkeypatch.setattr(workflow, "run_trial", counted)
    user.click("start:simulate")
    user.click("stocks.example")
    user.edit("ELM", "Tagged", 0)
    assert user.recipe.stocks.edits == (StockEdit("ELM", tagged=0),)
    user.go("Fisheries")
    user.edit("0.39", "Harvest rate", 0.1)
    assert user.recipe.fishing.edits == (FisheryEdit(1, harvest_rate=0.1),)
    assert 0.08 < user.view("True rates, scenario 1").series[0].y[3:].mean() < 0.12
    user.go("Design and budget")
    user.type("design.scenarios", 2)
    user.type("design.histories", 5)
    user.type("design.samples", 2)
    user.click("budget.run")
    assert max(runs) == workflow.SKETCH_HISTORIES
    user.go("Results")
    user.type("name", "mine")
    user.choose("focus", "Fishery 4")
    assert [series.style for series in user.view("Fishery 4, scenario 2").series] == ["box"] * 3
    assert runs.count(5) == 1
    user.write(tmp_path / "out")
    assert len((tmp_path / "out/mine_estimates.csv").read_text().splitlines()) == 1 + 5 * 2 * 4 * 6


def test_the_results_open_on_the_budget_and_offer_every_index(user, example):
    user.open(example / "simulate.toml")
    user.go("Results")
    assert user.wizard.page.preview.views[0].title == "What tags buy: SPFI"
    user.choose("focus", "Budget: ROM, fishery 2")
    assert len(user.view("What sampling buys: ROM, fishery 2").series) == 3


def test_an_edit_that_has_lost_its_row_can_be_cleared(user):
    user.window.start(TOOLS["simulate"], SimulateRecipe(stocks=Stocks(example=True, edits=(StockEdit("XYZ", False),))))
    user.wait()
    user.edit("ELM", "Tagged", 0)
    assert "edits of XYZ" in user.warnings
    user.click("clear-unused")
    assert (user.recipe.stocks.edits, user.warnings) == ((StockEdit("ELM", tagged=0),), "")


def test_what_only_the_whole_run_can_warn_of_is_shown_with_its_results(user, example):
    user.open(example / "simulate.toml")
    user.go("Tags and chance")
    user.type("tags.survival", 0.002)
    user.go("Results")
    assert "lacked an index" in user.warnings
    user.go("Tags and chance")
    assert "lacked an index" in user.warnings


def test_the_example_sets_tags_against_sampling(user, example):
    user.open(example / "simulate.toml")
    user.go("Results")
    own = user.view("Doubling, scenario 1").rows[0]
    assert own[:2] == (200_000, 0.2) and own[-1] in ("tags", "sampling", "too close to call")
