import pytest

import chinook_engine
from chinook_engine.tools.era.recipe import StockSetting
from chinook_engine.values.views import Table


def test_recoveries_to_hrj_files(user, example, tmp_path):
    user.click("start:hrj")
    user.type("tags.tables", example / "tables/tag-recoveries.csv")
    assert user.view("Sources", Table).column("Stock") == ["CED", "DOG"]
    user.tick("CED", "Use")
    user.go("Ages and years")
    user.edit("DOG", "Last year", 2012)
    assert user.recipe.stock_settings == (StockSetting("DOG", last_year=2012),)
    user.go("Regulations")
    user.choose("focus", "NORTH T")
    assert "recovered from HRJ files" in user.wizard.page.preview.views[0].title
    user.edit(("NORTH T", 2000), "PNV 2", 0.25)
    assert 0.25 in user.wizard.page.preview.views[0].series[1].y
    user.go("Incomplete broods")
    assert user.view("Averages", Table).rows[0][:3] == ("DOG", "2008-2010", "1999-2007")
    user.click("faults.zero_last_aeq")
    user.write(tmp_path / "window")
    assert (user.recipe.stocks, user.recipe.faults.zero_last_aeq) == (("DOG",), False)
    chinook_engine.replay(tmp_path / "window/hrj.OUT", tmp_path / "again")
    assert (tmp_path / "again/DOGC1.HRJ").read_bytes() == (tmp_path / "window/DOGC1.HRJ").read_bytes()


def test_an_unknown_fishery_and_life_history_are_settled_on_their_pages(user, tmp_path):
    (table := tmp_path / "r.csv").write_text(
        "stock,brood,age,fishery,recoveries\nNEW,1990,3,MOON T,5\nNEW,1990,5,ESCAPEMENT,9\n"
    )
    user.click("start:hrj")
    user.type("tags.tables", table)
    user.go("Fisheries and dams")
    assert "MOON T (5 fish): no target" in user.message
    user.edit("MOON T", "To fishery", "NORTH T")
    user.go("Ages and years")
    assert "Choose the life history of NEW" in user.message
    user.edit("NEW", "Life history", "fall")
    user.write(tmp_path / "out")


def test_a_new_mdl_recipe_starts_from_the_eras_regulations(user, example):
    user.click("start:mdl")
    assert user.recipe.regulations.start == "era"
    user.go("Regulations")
    assert "recovered from the CTC's HRJ files" in user.find("regulations.start").currentText()


def test_regulations_from_hrj_files(user, example, tmp_path):
    user.click("start:regulations")
    user.type("stocks", "ALD")
    user.type("hrj.folder", example / "hrj")
    user.go("Fit")
    user.choose("start", "The model's constants")
    user.choose("focus", "NORTH T")
    assert user.view("Recovered PNV").series[1].y[-1] == pytest.approx(0.6561, abs=0.01)
    user.write(tmp_path / "out")
    assert (tmp_path / "out/regulations.csv").is_file()
