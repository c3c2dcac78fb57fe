"""From tag recoveries to HRJ files: every source, the ledger, the messages, and the mark of pseudo-recoveries."""

import csv
import random
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import load
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.era.recipe import EraRegulations, Faults, HrjRecipe, StockSetting, Tags
from chinook_engine.tools.era.views import PSEUDO
from chinook_engine.tools.era.workflow import HrjWorkflow
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.tools.mdl.recipe import FisheryMap, MdlRecipe, Source
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.messages import texts
from chinook_engine.values.regulations import EraRegulation
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import tables_in
from tests.engine.formats.test_fuzz import damaged
from tests.support import write_cfile

HEAD = "stock,tag code,brood,age,fishery,recoveries,tagged,released,pseudo"
NORTH = ERA_NAMES.index("NORTH T")


def brood(year, stock="ABC", code=None, tagged=1000, ages=(2, 3, 4, 5)):
    code = code or f"{stock}{year}"
    fish = {"NORTH T": 10, "ESCAPEMENT": 30}
    return [
        f"{stock},{code},{year},{age},{name},{count},{tagged},{2 * tagged},"
        for age in ages
        for name, count in fish.items()
    ]


@pytest.fixture
def table(tmp_path):
    def write(name, *lines, head=HEAD):
        (tmp_path / name).write_text("\n".join([head, *lines]) + "\n")
        return TableSource(tmp_path / name)

    return write


def of(*tables, **settings):
    return HrjWorkflow(HrjRecipe(tags=Tags(tables), **settings))


def warnings(workflow):
    return "\n".join(texts(workflow.messages(), "warning"))


def titled(workflow, title):
    return next(table for table in tables_in(workflow.views()) if table.title == title)


def test_the_example_finds_the_simulated_cohorts(example, coast):
    era = HrjWorkflow(load_recipe(example / "hrj.toml")).era
    for code in ("CED", "DOG"):
        stock, truth = era.stocks[code], coast.truths[code]
        true = truth.cohort[np.isin(truth.stock.broods, stock.broods), 0] * era.releases(code) / 400_000
        found = era.hrj(code, "brood").ocean_cohort[:, 0]
        assert stock.first_age == truth.stock.first_age
        assert stock.rows_seen[-1] < 4
        assert found[stock.complete].sum() == pytest.approx(true[stock.complete].sum(), rel=0.02)


def test_c_files_a_table_and_an_hrj_file_give_the_same_files(chinook, table, tmp_path):
    lines = [line for year in (1990, 1991, 1992) for line in brood(year)]
    for year in (1990, 1991, 1992):
        write_cfile(tmp_path / "c", f"01{year}", year, {"NORTH T": [10] * 4, "ESCAPEMENT": [30] * 4}, stock="ABC")
    chinook("hrj", "--recoveries", table("r.csv", *lines).path, "--out", tmp_path / "table")
    chinook("hrj", "--cfiles", tmp_path / "c", "--out", tmp_path / "cfiles")
    chinook("hrj", tmp_path / "table", "--out", tmp_path / "again")
    (tmp_path / "table/ABCB1.HRJ").rename(tmp_path / "ABCB1.HRJ")
    chinook("hrj", tmp_path / "table", "--method", "brood", "--out", tmp_path / "from C1")
    made = (tmp_path / "ABCB1.HRJ").read_bytes()
    assert all((tmp_path / name / "ABCB1.HRJ").read_bytes() == made for name in ("cfiles", "again", "from C1"))
    assert read_hrj(load(tmp_path / "ABCB1.HRJ")).quantity("catch")[..., NORTH].tolist() == [[10] * 4] * 3
    assert "Give a folder" in chinook("hrj", "--out", tmp_path / "none", status=2)


def test_the_ledger_accounts_for_every_fish(table):
    odd = [
        "ABC,X,1990,1,NORTH T,1,1000,4000,",
        "ABC,X,1990,7,NORTH T,2,1000,4000,",
        "ABC,X,1990,8,NORTH T,4,1000,4000,",
    ]
    source = table("r.csv", *brood(1990), *brood(1994), *odd, "ABC,X,1990,3,MOON N,8,1000,4000,")
    dams = table("d.csv", *(f"{year},0.5" for year in range(1990, 2000)), head="year,survival")
    tags = Tags((source,), dam_survival=dams, fishery_map=FisheryMap(edits=(Assignment("MOON N", "DROP"),)))
    workflow = HrjWorkflow(HrjRecipe(tags=tags, life_history="fall", last_year=1998))
    ledger = titled(workflow, "Ledger")
    assert dict(zip(ledger.columns, ledger.rows[0], strict=True)) == {
        "Stock": "ABC",
        "Read": 335,
        "Dropped by the map": -8,
        "Inter-dam loss": 210,
        "After the last year": -40,
        "Too old": -4,
        "Analysed": 493,
    }
    assert workflow.era.stocks["ABC"].fish.catch[..., NORTH].tolist() == [[11, 10, 10, 12], [10, 10, 10, 0]]
    assert all(
        words in warnings(workflow) for words in ("past the last age: recoveries of ABC (4 fish)", "ABC (40 fish)")
    )
    weighted = HrjWorkflow(replace(workflow.recipe, tags=replace(tags, within_brood=True)))
    read, *changes, analysed = titled(weighted, "Ledger").rows[0][1:]
    assert read + sum(changes) == pytest.approx(analysed)
    assert weighted.era.stocks["ABC"].fish.catch[0, 1, NORTH] == pytest.approx(10 * 2 / 3)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (brood(1990), "counted twice"),
        (["ABC,,1990,3,NORTH T,5,,,"], "counted twice"),
        (brood(1991, code="ABC1990"), "is brood 1991 here but 1990"),
        (["ABC,ABC1990,1990,3,CENTRL T,5,9000,,"], "has 9,000 tagged here but 1,000 in a.csv"),
        (["ABC,Z,1990,3,MOON N,5,,,"], "MOON N .5 fish.: no target"),
        (["ABC,Z,,3,NORTH T,5,,,"], "no brood year"),
        ([",Z,1990,3,NORTH T,5,,,"], "names no stock"),
        ([",Z,1990,3,NORTH T,5,,,", "ABC,Y,1990,3,NORTH T,5,,,"], "line 2: Other rows name a stock"),
        (brood(1990, "NEW", ages=(3, 4, 5)), "Choose the life history of NEW"),
        (["NEW,Z,1990,3,NORTH T,0,,,"], "NEW has no recoveries"),
    ],
)
def test_sources_that_cannot_be_used(table, second, message):
    with pytest.raises(InputError, match=message):
        of(table("a.csv", *brood(1990)), table("b.csv", *second)).files()


def test_a_later_year_of_the_same_tag_code_is_added_and_its_release_counted_once(table):
    era = of(
        table("a.csv", *brood(1990, ages=(2, 3)), *brood(1989, tagged=3000)), table("b.csv", *brood(1990, ages=(4, 5)))
    ).era
    assert era.stocks["ABC"].fish.total == 320
    assert era.weights("ABC").tolist() == [1, 3]


def test_a_releases_table_wins_and_unknown_releases_are_named(table):
    source = table("r.csv", *brood(1990), *brood(1991), *brood(1992, tagged=0))
    workflow = of(source, releases=table("t.csv", "abc,1991,3000", "XYZ,1991,5", head="stock,brood,tagged"))
    assert workflow.era.weights("ABC").tolist() == [3, 1, 1.5]
    assert "releases of ABC (1992) are not known" in warnings(workflow)
    assert "the releases of XYZ" in warnings(workflow)


def test_a_stock_does_not_depend_on_the_others_nor_on_an_earlier_preview(table):
    source, memory = table("r.csv", *brood(1990), *brood(1991), *brood(2005, "XYZ")), Memory()
    both = HrjRecipe(tags=Tags((source,)))
    files = HrjWorkflow(both, Job(memory=memory)).files()
    assert of(source, stocks=("abc",)).files()["ABCC1.HRJ"] == files["ABCC1.HRJ"]
    for edited in (
        replace(both, regulations=EraRegulations(edits=(EraRegulation("NORTH T", pnv_1=0.1),))),
        replace(both, stock_settings=(StockSetting("ABC", last_year=1994),)),
        replace(both, last_year=2008, faults=Faults(False, False)),
    ):
        assert files != HrjWorkflow(edited, Job(memory=memory)).files() == HrjWorkflow(edited).files()


def test_years_after_the_shipped_regulations_carry_pnv_forward_and_warn(table):
    workflow = of(table("r.csv", *brood(2014), "ABC,Z,2014,5,AK JLO T,9,,,"))
    schedule, alaska = workflow.era.rules.schedule, ERA_NAMES.index("AK JLO T")
    assert "There is catch in 2018-2019, which the regulations do not cover" in warnings(workflow)
    assert (schedule.pnv[-1] == schedule.pnv[-3])[:, :77].all()
    assert schedule.non_retention[:, -3, alaska].any()
    assert not schedule.non_retention[:, -2:].any()


def test_a_newer_fitted_table_is_carried_forward_in_their_place(table):
    rules = table(
        "t.csv",
        "NORTH T,2018,0.1,0.2,0.3,0.4,0.5,700",
        head="era_name,year,pnv_1,pnv_2,pnv_3,pnv_4,cnr_legal,landed_recoveries",
    )
    workflow = of(table("r.csv", *brood(2014)), regulations=EraRegulations(table=rules))
    assert "There is catch in 2019, which" in warnings(workflow)
    assert workflow.era.rules.schedule.pnv[-1, :, NORTH].tolist() == [0.1, 0.2, 0.3, 0.4]
    assert workflow.era.result("ABC", "brood").non_retention[0, 2:, NORTH].tolist() == [5, 0]
    assert workflow.era.rules.last_covered == 2018


def test_size_limits_take_each_stocks_own_lengths(table):
    source = table("r.csv", *brood(1990), *brood(1990, "XYZ"))
    lengths = table(
        "l.csv", *(f"ABC,{age},60,10," for age in (2, 3, 4, 5)), "ABC,3,70,10,1993", head="stock,age,mean,sd,year"
    )
    limit = EraRegulation("NORTH T", size_limit=60, pnv_4=0.01)
    workflow = of(source, regulations=EraRegulations(edits=(limit,), lengths=lengths))
    rules, y = workflow.era.rules, 1993 - workflow.era.rules.first_year
    assert rules.of("ABC").pnv[y, :, NORTH] == pytest.approx([0.5, 0.158655, 0.5, 0.01], abs=1e-6)
    assert rules.of("XYZ").pnv[y, 1, NORTH] == pytest.approx(0.66, abs=0.01)
    assert "not used for some ages or years of XYZ" in warnings(workflow)
    with pytest.raises(InputError, match="maximum size is not above the minimum"):
        of(source, regulations=EraRegulations(edits=(replace(limit, maximum_size=50),))).files()


def test_effort_gives_the_deaths_of_a_closed_year(table):
    source, head = table("r.csv", *brood(1992)), "fishery,year,effort,sublegal catchability,legal catchability"
    effort = table("e.csv", "WCVI SUM T,1996,100,0.001,0", head=head)
    result = of(source, regulations=EraRegulations(closed_effort=effort)).era.result("ABC", "calendar")
    expected = [0, 0, result.cohorts.size[0, 2] * (1 - np.exp(-0.1)), 0]
    assert result.non_retention[0, :, ERA_NAMES.index("WCVI SUM T")] == pytest.approx(expected)
    with pytest.raises(InputError, match=r"line 2: WCVI SUM T is not closed in 1995"):
        of(source, regulations=EraRegulations(closed_effort=table("f.csv", "WCVI SUM T,1995,1,1,1", head=head))).files()


def test_a_last_year_without_escapement_is_pointed_out(table):
    lines = [*brood(1990), *brood(1992, ages=(2, 3)), "ABC,A,1992,4,NORTH T,5,,,", "ABC,B,1993,3,NORTH T,5,,,"]
    assert "no escapement in the last year of ABC (1996)" in warnings(of(table("r.csv", *lines)))


def test_pseudo_recoveries_mark_every_result_that_rests_on_them(chinook, table, tmp_path):
    real = table("r.csv", *brood(1980), *brood(1989), *brood(1990, ages=(2, 3, 4)), *brood(1990, "XYZ"))
    pseudo = table("p.csv", "ABC,PSEUDO,1990,5,ESCAPEMENT,25,,,yes")
    named = "rest on pseudo-recoveries, which are estimates and not tags: ABC (brood 1990, in 1995)"
    workflow = of(real, pseudo, method="brood")
    assert titled(workflow, "Broods").column(PSEUDO) == ["no", "indirectly", "yes", "no"]
    assert titled(workflow, "Stocks").column(PSEUDO) == ["yes", "no"]
    assert workflow.era.releases("ABC").tolist() == [1000] * 3
    assert PSEUDO not in titled(of(real), "Broods").columns

    out = tmp_path / "hrj"
    assert named in chinook("hrj", "--recoveries", real.path, pseudo.path, "--out", out)
    assert named in chinook("hrj", out, "--out", tmp_path / "again")

    def downstream(folder, stock="ABC"):
        mdl = MdlRecipe(stock, source=Source("hrj", hrj=folder / f"{stock}B1.HRJ", broods=(1990,)))
        explorer = ExplorerRecipe(stocks=(stock,), hrj=HrjSource(folder))
        return [named in warnings(workflow_for(recipe)) for recipe in (mdl, explorer)]

    assert downstream(out) == downstream(tmp_path / "again") == [True, True]
    assert downstream(out, "XYZ") == [False, False]
    # A file that has been replaced is no longer the report's.
    chinook("hrj", "--recoveries", real.path, "--last-year", 1995, "--out", tmp_path / "real")
    shutil.copy(tmp_path / "real/ABCB1.HRJ", out)
    assert downstream(out) == [False, False]


def test_pseudo_recoveries_on_top_of_real_ones_are_pointed_out(table):
    workflow = of(table("r.csv", *brood(1990)), table("p.csv", "ABC,PSEUDO,1990,5,ESCAPEMENT,25,,,yes"))
    assert "added to real ones of the same brood, age and fishery in ABC (1995)" in warnings(workflow)


def test_pseudo_recoveries_ahead_of_the_real_ones_are_pointed_out(table):
    real = table("r.csv", *brood(1990), *brood(1992, ages=(2, 3)))
    workflow = of(real, table("p.csv", "ABC,PSEUDO,1994,2,ESCAPEMENT,25,,,yes"))
    assert "only pseudo-recoveries in ABC (1996)" in warnings(workflow)


def test_the_import_and_the_pseudo_recoveries_feed_the_analysis(chinook, example, tmp_path):
    chinook("run", example / "recoveries.toml", "--out", tmp_path / "rmis")
    imported = tmp_path / "rmis/recoveries.csv"
    era = of(TableSource(imported)).era
    assert sum(stock.fish.total for stock in era.stocks.values()) == pytest.approx(
        sum(float(row["recoveries"]) for row in csv.DictReader(imported.read_text().splitlines()))
    )
    chinook("run", example / "pseudo-recoveries.toml", "--out", tmp_path / "pseudo")
    flags = ("--recoveries", tmp_path / "pseudo/pseudo-recoveries.csv", "--stocks", "ALD", "--method", "brood")
    assert "not tags: ALD (brood 2014, in 2016)" in chinook("hrj", example / "hrj", *flags, "--out", tmp_path / "hrj")
    assert read_hrj(load(tmp_path / "hrj/ALDB1.HRJ")).broods[-1] == 2014


def test_damaged_tables_give_files_or_the_products_own_error(table):
    source = table("r.csv", *brood(1990), *brood(1993, ages=(2, 3)), "ABC,P,1993,3,TCOL R N,5,,,yes")
    rng, whole, outcomes = random.Random(14), source.path.read_bytes(), set()
    for _ in range(120):
        source.path.write_bytes(data := damaged(whole, rng))
        try:
            workflow = of(source, method="brood")
            outcomes.add(bool(workflow.views() and workflow.messages() and list(workflow.trail())))
        except InputError:
            outcomes.add("error")
        except Exception as error:
            error.add_note(repr(data))
            raise
    assert outcomes == {True, "error"}


def test_two_sheets_of_one_workbook_are_two_sources(tmp_path):
    book = openpyxl.Workbook()
    for name, lines in (("a", brood(1990)), ("b", brood(1990)), ("c", brood(1990, "XYZ"))):
        sheet = book.create_sheet(name)
        for line in (HEAD, *lines):
            sheet.append(line.split(","))
    book.save(tmp_path / "r.xlsx")
    a, b, c = (TableSource(tmp_path / "r.xlsx", name) for name in "abc")
    with pytest.raises(InputError, match=r"both here and in r\.xlsx, sheet a"):
        of(a, b).files()
    assert "the recoveries in r.xlsx, sheet c" in warnings(of(a, c, stocks=("ABC",)))


def test_a_copy_of_pseudo_recoveries_is_refused(table):
    copies = (table(name, "ABC,PSEUDO,1989,5,ESCAPEMENT,25,,,yes") for name in ("p.csv", "q.csv"))
    with pytest.raises(InputError, match="pseudo-recoveries at age 5 in ESCAPEMENT both here and in p"):
        of(table("r.csv", *brood(1990)), *copies).files()


@pytest.mark.parametrize(("last", "years"), [(1996, "1996"), (1997, "1996-1997"), (2005, "1996-1997")])
def test_a_last_year_past_the_recoveries_is_pointed_out(table, last, years):
    source = table("r.csv", *brood(1990), *brood(1991, ages=(2, 3, 4)), *brood(1992, ages=(2, 3)))
    said = warnings(of(source, last_year=last))
    assert f"no recoveries at all for ABC ({years})" in said
    assert "no escapement in the last year" not in said
    assert "no recoveries at all" not in warnings(of(source))


def test_a_year_that_is_missing_between_two_sources_is_pointed_out(table):
    lines = [line for year in range(1990, 1995) for line in brood(year, ages={2, 3, 4, 5} - {1995 - year})]
    assert "no recoveries at all for ABC (1995)" in warnings(of(table("r.csv", *lines)))


def test_a_fish_too_old_to_count_does_not_complete_the_later_broods(table):
    source = table("r.csv", *brood(1988), *brood(1990, ages=(2, 3)), "ABC,ABC1988,1988,8,NORTH T,1,,,")
    assert of(source, life_history="fall").era.stocks["ABC"].rows_seen.tolist() == [4, 2]


def test_a_stock_with_only_the_other_kind_of_file_is_named(chinook, example, tmp_path):
    for name in ("ALDB1.HRJ", "BIRC1.HRJ"):
        shutil.copy(example / "hrj" / name.replace("C1", "B1"), tmp_path / name)
    for tool in ("hrj", "regulations"):
        out = ("--out", tmp_path / tool, "--replace")
        assert "Left out, for lack of a B1 file: BIR." in chinook(tool, tmp_path, *out)
        assert "Left out" not in chinook(tool, tmp_path, "--stocks", "ALD", *out)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"size_limit": 60}, ""),
        ({"size_limit": 600}, "NORTH T (1992-1995), where next to no fish of any age could be kept"),
        ({"size_limit": 24}, "NORTH T (1992-1995), where the size limit spares next to no fish"),
        ({"size_limit": 60, "pnv_1": 1, "pnv_2": 1, "pnv_3": 1}, ""),
        ({"pnv_1": 1, "pnv_2": 1, "pnv_3": 1, "pnv_4": 1}, "next to no fish of any age could be kept"),
    ],
)
def test_limits_in_another_unit_than_the_lengths(table, rule, words):
    lengths = table("l.csv", *(f"{age},{25 + 12 * age},6" for age in (2, 3, 4, 5)), head="age,mean,sd")
    rules = EraRegulations(edits=(EraRegulation("NORTH T", **rule),), lengths=lengths)
    said = warnings(of(table("r.csv", *brood(1990)), regulations=rules))
    assert words in said
    assert ("next to no" in said) == bool(words)


def test_rules_that_nothing_reads_are_named_and_the_breadcrumb_is_in_words(table):
    edits = (
        EraRegulation(ERA_NAMES[-1], dropoff=0.5),
        EraRegulation("NORTH T", 1996, 1996, release_mortality=0.5),
        EraRegulation("CENTRL T", 1994, 1994, closed=True),
    )
    workflow = of(table("r.csv", *brood(1991), *brood(1991, "XYZ")), regulations=EraRegulations(edits=edits))
    assert f"strays have no incidental deaths: the rules for {ERA_NAMES[-1]}" in warnings(workflow)
    assert "marked as closed then: the release mortality of NORTH T" in warnings(workflow)
    trail = "\n".join(workflow.trail())
    assert "Closed is yes, was no" in trail
    assert "ABC, XYZ: first age 2" in trail
    assert not any(word in trail for word in ("NULL", "True", "False"))
