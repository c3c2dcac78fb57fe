"""What the MDL Builder is given is used, or the user is told."""

from dataclasses import replace

import numpy as np
import pytest

import chinook_engine
from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.loading.schedule import Schedule
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.tools.mdl.recipe import DamLoss, DamSurvival, EscapementEdit, MdlRecipe, Move, OutOfBase, Source
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.tools.wg4.recipe import FisheryCatch
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.messages import texts
from chinook_engine.values.regulations import Regulations
from chinook_engine.values.sources import TableSource
from tests.support import write_cfile

RECOVERIES = "Brood,Age,Fishery,Recoveries\n" + "".join(
    f"1988,{age},NORTH T,{catch}\n1988,{age},ESCAPEMENT,{spawners}\n"
    for age, catch, spawners in ((2, 6, 30), (3, 50, 280), (4, 110, 850), (5, 25, 390))
)


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / f"t{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text)
        return TableSource(path)

    return write


@pytest.fixture
def recipe(table):
    indices = tuple(IndexRow("NORTH T", year, 1.0) for year in range(1990, 1995))
    return MdlRecipe(
        "AAA", source=Source("table", table=table(RECOVERIES)), out_of_base=OutOfBase((1988,), edits=indices[:4])
    )


def run(recipe):
    workflow = MdlWorkflow(recipe)
    return workflow.files()["AAA.MDL"], "\n".join(texts(workflow.messages(), "warning"))


def with_rules(recipe, source):
    return run(with_value(recipe, "regulations.table", source))


@pytest.mark.parametrize(
    "headings",
    [
        "PNV 2,PNV 3,PNV 4,PNV 5",
        "PNV age 2,PNV age 3,PNV age 4,PNV age 5",
        "PNV (age 2),PNV (age 3),PNV (age 4),PNV (age 5)",
        "Age 2 PNV,Age 3 PNV,Age 4 PNV,Age 5 PNV",
    ],
)
def test_pnv_headed_by_age_is_read_by_age(recipe, table, headings):
    by_row = with_rules(recipe, table("Fishery,First year,PNV 1,PNV 2,PNV 3,PNV 4\nNORTH T,1989,0.9,0.5,0.2,0.02\n"))
    assert with_rules(recipe, table(f"Fishery,First year,{headings}\nNORTH T,1989,0.9,0.5,0.2,0.02\n")) == by_row
    assert by_row[0] != run(recipe)[0]
    assert by_row[1] == ""


def test_a_yearlings_ages_start_a_year_later(recipe, table):
    yearling = with_value(recipe, "source.life_history", "yearling")
    source = table("Fishery,PNV age 2,PNV age 3,PNV age 4\nNORTH T,0.99,0.8,0.3\n")
    workflow = MdlWorkflow(replace(yearling, regulations=Regulations(source), out_of_base=OutOfBase()))
    assert workflow.flow.inputs.rules.pnv[0, :2, ERA_NAMES.index("NORTH T")].tolist() == [0.8, 0.3]
    assert "no such age: 'PNV age 2'" in workflow.messages()[0].text


def test_pnv_that_could_be_by_age_or_by_row_says_how_it_was_read(recipe, table):
    assert (
        "'PNV 2', 'PNV 3' was read by age row" in with_rules(recipe, table("Fishery,PNV 2,PNV 3\nNORTH T,0.5,0.2\n"))[1]
    )


def test_a_column_that_is_not_used_is_named_first_and_on_its_step(recipe, table, chinook, tmp_path):
    source = table("Fishery,Starting year,Empty,,PNV 1\nNORTH T,2015,,7,0.9\n")
    save_recipe(with_value(recipe, "regulations.table", source), tmp_path / "r.toml")
    first = chinook("run", tmp_path / "r.toml", "--out", tmp_path / "out").splitlines()[0]
    assert first.startswith(f"Warning: {source.path.name}: The columns 'Starting year', D (no heading) were not used")
    report = (tmp_path / "out/AAA.OUT").read_text()
    assert report.index("WARNINGS") < report.index("Starting year") < report.index("BREADCRUMB")
    assert MdlWorkflow(load_recipe(tmp_path / "r.toml")).messages()[0].setting == "regulations.table"


def test_scripts_get_warnings_through_logging(recipe, tmp_path, caplog):
    save_recipe(replace(recipe, out_of_base=OutOfBase()), tmp_path / "r.toml")
    chinook_engine.run(tmp_path / "r.toml", tmp_path / "out")
    assert "Brood 1988 was fished mostly outside 1979-82" in caplog.text


def test_a_table_of_several_stocks_is_filtered_or_refused(recipe, table):
    header, *rows = RECOVERIES.splitlines()
    lines = [f"Stock,{header}", *(f"aaa,{row}" for row in rows), "BBB,1988,3,GEO ST S,500"]
    mixed = with_value(recipe, "source.table", table("\n".join(lines)))
    assert run(mixed) == run(recipe)
    with pytest.raises(InputError, match=r"several stocks: AAA, BBB\. None is CCC"):
        run(replace(mixed, stock="CCC"))
    with pytest.raises(InputError, match=r"line 11, column 1: .* names none"):
        run(with_value(recipe, "source.table", table("\n".join([*lines, ",1988,3,GEO ST S,1"]))))
    other = table("\n".join(lines[:-1]).replace("aaa", "BBB"))
    assert "is for BBB, but it was used for AAA" in run(with_value(recipe, "source.table", other))[1]


def test_every_other_table_is_filtered_by_stock_too(recipe, table):
    own = with_rules(recipe, table("Fishery,First year,PNV 1\nNORTH T,1989,0.9\n"))
    assert (
        with_rules(recipe, table("Stock,Fishery,First year,PNV 1\nAAA,NORTH T,1989,0.9\nBBB,NORTH T,1989,0.1\n")) == own
    )
    with pytest.raises(InputError, match="several stocks"):
        Job().records(table("Stock,Fishery,Year,Catch\nAAA,NORTH T,1979,5\nBBB,NORTH T,1980,6\n"), FisheryCatch)


def test_a_fraction_without_its_tick_and_a_wg4_without_a_brood_are_warnings(recipe, table):
    assert (
        "Nothing moves to escapement from TCOL R N" in run(replace(recipe, moves=(Move("TCOL R N", fraction=0.5),)))[1]
    )
    wg4 = table("Fishery,Year,Index\nNORTH T,1990,1\n")
    idle = replace(recipe, out_of_base=OutOfBase(wg4=wg4))
    assert f"no brood is marked to be adjusted: the WG4 table ({wg4.path.name})" in run(idle)[1]
    assert f"WG4 File: {wg4.path.name} (not used: no brood is adjusted)" in MdlWorkflow(idle).trail()


def test_dam_loss_on_an_hrj_file_is_a_warning(example):
    dams = DamLoss(True, TableSource(example / "tables/dam-survival.xlsx"))
    assert (
        "counted twice"
        in run(MdlRecipe("ALD", "AAA", source=Source("hrj", hrj=example / "hrj/ALDB1.HRJ"), dam_loss=dams))[1]
    )


def test_canadian_troll_pnv_changes_in_1987():
    pnv = Schedule(("NORTH T", "CENTRL T", "WCVI SUM T"), np.array([1986, 1987]), Regulations(), 3, Job()).pnv[-2:, 1]
    np.testing.assert_allclose(pnv, [[0.39, 0.37, 0.36], [0.66, 0.62, 0.61]], atol=0.005)


def test_an_incomplete_broods_maturation_comes_after_dam_loss_and_edits(example):
    source = Source("hrj", hrj=example / "hrj/ALDB1.HRJ", broods=(2010, 2011, 2013), allow_incomplete=True)
    edits = (
        EscapementEdit(2010, 3, maturation_rate=0.5),
        EscapementEdit(2011, 3, maturation_rate=0.3),
        EscapementEdit(2011, 4, 9000.0),
    )
    dams = DamLoss(True, edits=tuple(DamSurvival(year, 0.4 + year % 3 / 4) for year in range(2012, 2017)))
    maturation = MdlWorkflow(
        MdlRecipe("ALD", source=source, dam_loss=dams, escapement_edits=edits)
    ).flow.cohort.maturation
    assert maturation[2, 1:3] == pytest.approx([0.4, maturation[:2, 2].mean()])


def test_one_bad_cfile_can_be_left_out(chinook, tmp_path):
    write_cfile(tmp_path / "c", "010101", 1977, {"NORTH T": (1, 2, 3, 4), "ESCAPEMENT": (9,) * 4})
    (tmp_path / "c/C000001.TST").write_text("damaged")
    command = ("mdl", "--cfiles", tmp_path / "c", "--stock", "TST", "--out", tmp_path / "out")
    assert "(--skip C000001.TST)" in chinook(*command, status=2)
    assert chinook(*command, "--skip", "c000001.tst").startswith("Warning: Left out, as you chose: C000001.TST")
