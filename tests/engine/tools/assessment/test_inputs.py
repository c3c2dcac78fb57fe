"""What the user gives the assessment is used, or they are told why not."""

import re
import shutil
from dataclasses import replace

import pytest

from chinook_engine.data.model import current_name
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.tools.assessment.calibration import matched_names
from chinook_engine.values.errors import InputError
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.sources import HrjSource, TableSource
from tests.engine.tools.assessment.helpers import MEMORY, assess, said, score, scores
from tests.engine.tools.model.worlds import OPT, RUN_1702
from tests.support import real_data

PAST = "Fishery,Year,Preseason,Postseason\nSEAK,2010,1.2,1\nSEAK,2011,0.9,1\n"


@pytest.fixture
def table(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text)
        return TableSource(tmp_path / name)

    return write


@pytest.fixture
def output(same, example, tmp_path):
    """The sound model's CCC files."""
    prepare(load_recipe(same.new.file), tmp_path / "run", Job(memory=MEMORY)).write()
    shutil.copy(example / "model/base.BSE", tmp_path / "run")
    return tmp_path / "run"


def test_past_indices_serve_a_model_that_is_not_calibrated_again(same, table):
    side = replace(same.old, retrospective=table(PAST))
    workflow = assess(same, old=side, new=side, retrospective=r.Retrospective(0))
    assert (scores(workflow, 2)[0]["Old MAPE %"], workflow.items[2].needs) == (15, [])
    assert "the old model is calibrated again: its past indices" in said(assess(same, old=side))


def test_survival_by_indicator_needs_no_hrj_files(same, table):
    text = same.references.survival.path.read_text(encoding="utf-8-sig").replace("DOG", "LRH")
    references = replace(same.references, survival=table(text))
    expected = score(assess(same), 8, "DOG")["New correlation"]
    for hrj in (HrjSource(), same.hrj):
        workflow = assess(same, hrj=hrj, references=references, indicators=(IndicatorChoice("DOG", "LRH"),))
        assert score(workflow, 8, "DOG")["New correlation"] == expected
        assert "Not used" not in said(workflow)


def test_doubtful_genetic_estimates_are_named(same, table):
    rows = "Fishery,Year,Group,Share\nSEAK,2010,ALD,0.7\nSEAK,2010,DOG,0.7\nSEAK,2030,DOG,0.2\n"
    text = said(assess(same, references=r.References(genetics=table(rows))))
    assert "add to more than 1 for ALASKA T in 2010" in text
    assert "the genetic estimates of ALASKA T in 2030" in text


def test_a_catch_row_that_runs_backwards_is_refused(same, table):
    catch = table("Fishery,Year,Catch,Through\nALASKA T,1990,500,1985\n")
    with pytest.raises(InputError, match="backwards, from 1990 through 1985"):
        assess(same, references=r.References(catch)).files()


def test_harvest_rate_indices_must_cover_each_fishery(same, table):
    rows = "".join(f"SEAK,{year},9000,0.4,0.8\n" for year in range(1985, 1998))
    limits = r.CarryOver("3", harvest=table("Fishery,Year,Troll catch,Old HRI,New HRI\n" + rows))
    with pytest.raises(InputError, match="no year of NBC") as caught:
        _ = assess(same, limits=limits).carried
    assert caught.value.setting == "limits.harvest"


def test_what_ccc_output_lacks_or_has_twice_is_said(same, output, table):
    for name in ("a", "b"):
        (output / f"{name}obsCatch.csv").write_text("Fishery,Year,Catch\n1,1990,500\n")
    side = r.Side(output, indices=table("Year,SEAK\n1990,1\n"), retrospective=table(PAST, "past.csv"))
    text = said(assess(same, old=side, limits=r.CarryOver()))
    assert "not clear which belongs to the old output: aobsCatch.csv, bobsCatch.csv" in text
    assert "The old calibration has no observed catches, and is judged by the new one's" in text
    assert "It needs the old calibration's index of NBC, WCVI" in text
    assert "past indices come from a table" in text
    shutil.copy(output / "model_stock_CCC.csv", output / "model_stock2_CCC.csv")
    with pytest.raises(InputError, match="second stock CCC"):
        _ = assess(same, old=side).sides


def test_two_fisheries_cannot_share_a_name():
    with pytest.raises(InputError, match="Nor/Cen S and NBC AABM S are both"):
        matched_names(["Nor/Cen S", "NBC AABM S"], current_name, "old.bse")


def test_the_report_has_no_word_of_a_program_and_tells_like_names_apart(same, output, tmp_path):
    other = shutil.copytree(output, tmp_path / "other")
    sides = {"old": r.Side(output / "model_stock_CCC.csv"), "new": r.Side(other / "model_stock_CCC.csv")}
    page = assess(r.AssessRecipe(), **sides).page().decode()
    assert not re.search(r"\b(NULL|True|False|None|nan)\b", page)
    assert "Old: <b>run/model_stock_CCC.csv</b>" in page


@real_data
def test_the_ctcs_stock_map_gives_the_groups():
    references = r.References(groups=TableSource(RUN_1702 / "9806stockmap.txt"))
    workflow = assess(r.AssessRecipe(old=r.Side(OPT), new=r.Side(RUN_1702), references=references))
    assert [workflow.evidence.groups[stock] for stock in ("RBH", "SPR")] == ["WCVI", "CR-TULE"]
    assert "the group of LRH." in said(workflow)  # the models call it BON
    assert "The old model fits no EVs here" in said(workflow)


def test_a_group_needs_its_stock(same, table):
    with pytest.raises(InputError, match="a group but no stock"):
        _ = assess(same, references=r.References(groups=table("Stock,Group\nALD,A\n,B\n"))).evidence.groups
