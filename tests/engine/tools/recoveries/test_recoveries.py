"""The import, on downloads whose right result is known."""

import csv
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import chinook_engine
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.mdl import read_cfile
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.runner import prepare
from chinook_engine.tools.recoveries import views
from chinook_engine.tools.recoveries.recipe import (
    CodeEdit,
    Codes,
    Estimate,
    Estimates,
    Home,
    Pick,
    RecoveriesRecipe,
    Rule,
    Rules,
)
from chinook_engine.tools.recoveries.rules import numbers_in, spans
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.sources import TableSource
from tests.engine.tools.recoveries.downloads import TAG, found, importing, ledger, said, write_table
from tests.support import mdl_at

HATCHERY = {"fishery": 50, "recovery_location_code": "3F105 H"}
SECOND = {"tag_code_or_release_id": "050102"}
FULL = dict.fromkeys(("cwt_2nd_mark_count", "non_cwt_1st_mark_count", "non_cwt_2nd_mark_count"), 0)


def test_the_example_gives_what_was_simulated(example):
    workflow = workflow_for(load_recipe(example / "recoveries.toml"))
    with (example / "truth/rmis-recoveries.csv").open() as file:
        truth = {(s, int(b), int(a), f): float(fish) for s, b, a, f, fish in list(csv.reader(file))[1:]}
    assert found(workflow, "stock", "brood", "age", "fishery") == truth
    assert any(fishery == "AK W/S T" for *_, fishery in truth)
    fates = ledger(workflow)
    assert [fates[fate][0] for fate in ("not Chinook", "no tag read (status not 1)", "no estimate")] == [3, 12, 2]


def test_the_result_and_its_cfiles_give_the_mdl_builder_the_same_fish(example, chinook, tmp_path):
    recipe = replace(load_recipe(example / "recoveries.toml"), cfiles=True)
    prepare(recipe, tmp_path).write()
    printed = chinook("mdl", "--table", tmp_path / "recoveries.csv", "--stock", "BIR", "--out", tmp_path / "table")
    assert "not used" not in printed.lower().replace("were used, not", "")
    chinook("mdl", "--cfiles", tmp_path / "cfiles", "--stock", "BIR", "--out", tmp_path / "cfile")
    one, other = mdl_at(tmp_path / "table/BIR.MDL"), mdl_at(tmp_path / "cfile/BIR.MDL")
    np.testing.assert_allclose(one.counts, other.counts)
    assert (one.tagged, one.released) == (other.tagged, other.released) and one.tagged > 0


def test_every_row_has_one_fate(tmp_path):
    tags = [
        {"recovery_id": "same"},
        {"recovery_id": "same"},
        {"recovery_id": "same", "length": 701},
        {"species": 2},
        {"tag_status": 7},
        {"tag_code": "999999"},
        {"tag_code": "050102"},
        {"sample_type": 5},
        {"run_year": 2011},
        {"run_year": 2030},
        {"fishery": 60},
        {"fishery": 61},
        {"estimated_number": ""},
    ]
    rules = Rules(edits=(Rule("60", target="drop"),), unmapped="drop")
    workflow = importing(tmp_path, tags, [{}, SECOND | {"cwt_1st_mark": "500"}], rules=rules)
    reasons = (
        "duplicate|not Chinook|no tag read (status not 1)|tag code has no release|unclipped|sample type 5 (counted "
        "twice)"
    )
    reasons += "|younger than age 2|older than age 8|dropped by a rule|unmapped"
    assert ledger(workflow) == dict.fromkeys(reasons.split("|"), (1, 2.5, 0)) | {
        "Read": (13, 30, 1),
        "no estimate": (1, 0, 1),
        "Used": (2, 5, 0),
        "Written": (None, 5, None),
    }
    assert views.no_estimate(workflow.sorting).rows == (("ABC", 2010, 3, "N FALCON T", 1, 5),)
    assert "impossible age: 1 row (2.50 fish). The first is age 20, at tags.csv, line 11" in said(workflow)


@pytest.mark.parametrize("seed", range(5))
def test_random_downloads_add_up_as_a_row_at_a_time(tmp_path, seed):
    rng = random.Random(seed)
    places = {"3M322": "N FALCON T", "6MO": "S FALCON T", "2MN06": "NORTH T", "4F": None}
    broods, tags, expected = {"050101": 2010, "050102": 2009}, [], Counter()
    for _ in range(300):
        code, place, year, month = (
            rng.choice(list(broods)),
            rng.choice(list(places)),
            rng.randint(2010, 2015),
            rng.randint(1, 12),
        )
        fish, status = rng.choice(["", 1, 2.25, 7.5]), rng.choice([1, 1, 1, 7])
        tags.append({"tag_code": rng.choice([code, int(code)]), "recovery_location_code": place, "run_year": year})
        tags[-1] |= {"recovery_date": f"{year}{month:02d}", "estimated_number": fish, "tag_status": status}
        age = year - broods[code] + (place == "2MN06" and month >= 10)
        if fish and status == 1 and places[place] and age >= 2:
            expected[code, age, places[place]] += fish
    workflow = importing(tmp_path, tags, [{}, SECOND | {"brood_year": 2009}], rules=Rules(unmapped="drop"))
    assert found(workflow, "tag_code", "age", "fishery") == approx(dict(expected))
    read, *fates, _ = workflow.ledger.rows
    assert np.sum([fate[1:] for fate in fates], axis=0) == approx(read[1:])


@pytest.mark.parametrize(
    ("place", "date", "run_year", "age"),
    [
        ("1M1", 20131015, 2013, 4),
        ("1M1", 20131015, 2014, 4),
        ("1M1", 20130915, 2013, 3),
        ("1M1", 20130115, 2013, 3),
        ("2MS01", "2013-12-01", 2013, 4),
        ("2MN06", 201311, 2013, 4),
        ("2MN06", 2013, 2013, 3),
        ("3M3", 20131115, 2013, 3),
        ("3M3", 20140115, 2013, 3),
    ],
)
def test_autumn_troll_counts_in_the_next_year(tmp_path, place, date, run_year, age):
    workflow = importing(tmp_path, [{"recovery_location_code": place, "recovery_date": date, "run_year": run_year}])
    assert found(workflow, "age") == {age: 2.5}
    assert ("give no month" in said(workflow)) == (date == 2013)


@pytest.mark.parametrize(
    ("rules", "fishery"),
    [
        ([Rule("10", "3M32", target="GEO ST T")], "GEO ST T"),
        ([Rule("10", "3M", target="GEO ST T")], "N FALCON T"),
        ([Rule("10", "3", stock="abc", target="GEO ST T")], "GEO ST T"),
        ([Rule("10", "3M322", stock="XYZ", target="GEO ST T")], "N FALCON T"),
        ([Rule("10", "3M322", "8-9", target="GEO ST T")], "N FALCON T"),
        ([Rule("10", "3M322", target="CENTRL T"), Rule("10", "3M322", "6 to 7", target="GEO ST T")], "GEO ST T"),
        ([Rule("10-12", "3m3", target="geo st t")], "GEO ST T"),
    ],
)
def test_which_rule_wins(tmp_path, rules, fishery):
    workflow = importing(tmp_path, [{}], rules=Rules(edits=tuple(rules)))
    assert found(workflow, "fishery") == {fishery: 2.5}
    assert ("takes no recovery" in said(workflow)) == (fishery == "N FALCON T" or len(rules) > 1)


def test_rules_with_an_equal_claim_are_refused(tmp_path):
    rules = Rule("10-11", "3M32", target="GEO ST T"), Rule("9-10", "3M32", target="CENTRL T")
    with pytest.raises(InputError, match="Two rules take the same recoveries"):
        importing(tmp_path, [{}], rules=Rules(edits=rules)).files()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("10,3M3,08-Sep,NORTH T", "line 2: The months are '08-Sep'.*write 1 to 5"),
        ("10,3M3,,NORTH TROL", "line 2: 'NORTH TROL' is not an ERA fishery. Did you mean NORTH T"),
        ("10,3M3,,", "line 2: The rule has no ERA fishery"),
        ("10,3M3,,NORTH T\n10,3m3,,DROP", "line 3: An earlier row sends"),
    ],
)
def test_a_bad_rule_names_its_line(tmp_path, row, message):
    (tmp_path / "rules.csv").write_text(f"fishery_codes,location_prefix,months,era_name\n{row}\n")
    with pytest.raises(InputError, match=message):
        importing(tmp_path, [{}], rules=Rules(TableSource(tmp_path / "rules.csv"))).files()


def test_lists_of_numbers_are_written_as_they_are_read():
    rng = random.Random(1)
    for _ in range(200):
        numbers = frozenset(rng.sample(range(13), rng.randint(1, 13)))
        assert numbers_in(spans(numbers)) == numbers_in(spans(numbers, " to ")) == numbers


def test_nothing_unmapped_passes_and_each_listed_row_is_the_rule_that_mends_it(tmp_path):
    sport = {"fishery": 40, "recovery_location_code": "2MS27"}
    tags = [
        sport | {"estimated_number": 3},
        sport | {"recovery_date": 20130501},
        sport | {"recovery_date": 2013, "estimated_number": 1},
        {"recovery_location_code": "3M", "estimated_number": 9},
        {},
    ]
    workflow = importing(tmp_path, tags)
    with pytest.raises(
        InputError, match=r"3 rows \(13.00 fish\). The largest: code 10 \(troll\) at 3M \(only\): 9.00"
    ) as error:
        workflow.files()
    assert error.value.offer.value == "drop"
    assert [row[:4] for row in workflow.unmapped.rows] == [
        ("10", "3M (only)", None, "ABC"),
        ("40", "2MS27", "none 7", "ABC"),
    ]
    rules = tuple(Rule(*row[:4], "WCVI ISBM S") for row in workflow.unmapped.rows)
    mended = importing(tmp_path, tags, rules=Rules(edits=rules))
    assert found(mended, "fishery") == {"WCVI ISBM S": 13, "WCVI AABM S": 2.5, "N FALCON T": 2.5}


def test_unchecked_rules_are_pointed_out_until_confirmed(tmp_path):
    tags = [{"recovery_location_code": "6MO"}, {}]
    assert "2.50 fish follow rules that only match place names" in said(importing(tmp_path, tags))
    confirmed = importing(tmp_path, tags, rules=Rules(edits=(Rule("10", "6M", basis="confirmed"),)))
    assert "place names" not in said(confirmed) and found(confirmed, "fishery")["S FALCON T"] == 2.5


def test_escapement_at_home_and_strays_elsewhere(tmp_path):
    places = {"3F105 H": 1, "3M105": 2, "3F2": 4, "2FS": 8}
    tags = [
        {"fishery": 54, "recovery_location_code": place, "estimated_number": fish} for place, fish in places.items()
    ]
    with pytest.raises(InputError, match="name the home"):
        importing(tmp_path, tags).files()
    workflow = importing(tmp_path, tags, homes=(Home("3f105", "ABC"), Home("3M105"), Home("6")))
    assert found(workflow, "fishery") == {"ESCAPEMENT": 3, "XUS ESC STRAY": 4, "XCA ESC STRAY": 8}
    assert "no escapement was recovered there: the home 6." in said(workflow)
    assert "ABC has more strays (12.00) than escapement (3.00)" in said(workflow)
    assert "more strays" not in said(importing(tmp_path, tags, homes=(Home("2"),)))


def test_saved_rules_give_a_colleague_the_same_result(example, tmp_path):
    recipe = load_recipe(example / "recoveries.toml")
    files = workflow_for(recipe).files()
    (tmp_path / "rules.csv").write_bytes(files["rules.csv"])
    again = workflow_for(replace(recipe, homes=(), rules=Rules(TableSource(tmp_path / "rules.csv"))))
    assert again.files() == files and "not used" not in said(again).lower()


RELEASES = [
    {"hatchery_location_name": "UPPER HATCHERY", "stock_location_code": "3F1 A"},
    SECOND | {"hatchery_location_name": "LOWER HATCHERY", "stock_location_code": "3F1 B"},
    {"tag_code_or_release_id": "050103", "brood_year": 2009, "hatchery_location_name": "UPPER HATCHERY"},
    {"tag_code_or_release_id": "050104", "cwt_1st_mark": 0, "hatchery_location_name": "UPPER HATCHERY"},
]


@pytest.mark.parametrize(
    ("codes", "expected"),
    [
        (Codes(("A",)), "A1 A2 A3"),
        (Codes(("A",), marks="all"), "A1 A2 A3 A4"),
        (Codes(("A",), marks="unclipped"), "A4"),
        (Codes(("A",), broods=(2009,)), "A3"),
        (Codes(picks=(Pick("A", "upper"), Pick("B", "lower"))), "A1 A3 B2"),
        (Codes(("B",), picks=(Pick("A", "upper"), Pick("B", "lower"))), "B2"),
        (Codes(picks=(Pick("A", "upper", broods=(2010,)),)), "A1"),
        (Codes(picks=(Pick("A", stock_location="3F1 B"),)), "A2"),
        (Codes(("A",), edits=(CodeEdit("50101", False), CodeEdit("050104", True))), "A2 A3 A4"),
        (Codes(("A",), edits=(CodeEdit("050105", True, brood=2010),)), "A1 A2 A3 A5"),
    ],
)
def test_choosing_tag_codes(tmp_path, codes, expected):
    workflow = importing(tmp_path, [{"tag_code": f"05010{n}"} for n in range(1, 6)], RELEASES, codes=codes)
    assert sorted(stock + code[-1] for stock, code in found(workflow, "stock", "tag_code")) == expected.split()


@pytest.mark.parametrize(
    ("codes", "releases", "message"),
    [
        (Codes(), RELEASES, "RMIS names no stocks"),
        (Codes(("A", "B")), RELEASES, "RMIS names no stocks"),
        (Codes(("A",)), (), "050101 has no brood year"),
        (Codes(picks=(Pick("A", "upper"), Pick("B", "hatchery"))), RELEASES, "fits the picks of A, B"),
        (Codes(("A",)), [{"stock": "COW"}], "The files name COW"),
        (Codes(("A",)), [{}, {"brood_year": 2011}], "line 3: Tag code 050101 has brood 2011 here, but 2010"),
    ],
)
def test_a_choice_that_is_not_whole_is_refused(tmp_path, codes, releases, message):
    with pytest.raises(InputError, match=message):
        importing(tmp_path, [{}], releases, codes=codes).files()


def test_a_downloads_own_brood_is_used_without_a_release_and_reported_against_one(tmp_path):
    assert found(importing(tmp_path, [{"brood_year": 2009}], ()), "brood") == {2009: 2.5}
    workflow = importing(tmp_path, [{"brood_year": 2009}])
    assert found(workflow, "brood") == {2010: 2.5} and "050101 is taken as 2010, not 2009" in said(workflow)


def test_a_code_with_no_recoveries_still_counts_as_tagged(tmp_path):
    untagged = {"tag_code_or_release_id": "!0401", "cwt_1st_mark_count": ""}
    second = SECOND | {
        "cwt_2nd_mark": 0,
        "cwt_2nd_mark_count": 50,
        "non_cwt_1st_mark_count": 7,
        "tagged_adclipped": 1000,
    }
    workflow = importing(tmp_path, [{}], [{}, second, untagged])
    assert found(workflow, "tag_code", "tagged", "released") == {("050101", 1000, 1000): 2.5, ("050102", 1050, 1057): 0}


def test_a_duplicate_is_known_across_files_however_each_was_saved(tmp_path):
    as_excel = {name: value for name, value in TAG.items() if name != "sample_type"}
    same = {"recovery_id": "77", "tag_code": 50101, "estimated_number": "2.50", "length": "700.0", "My notes": "x"}
    other = write_table(tmp_path / "excel.csv", [same, same | {"recovery_id": "78", "run_year": 2014}], as_excel)
    workflow = importing(tmp_path, [{"recovery_id": "0077"}], more_files=(other,))
    assert found(workflow, "age") == {3: 2.5, 4: 2.5} and "The first is at excel.csv, line 2" in said(workflow)


def test_the_same_fish_under_other_ids_are_pointed_out(tmp_path):
    workflow = importing(tmp_path, [{}], more_files=(write_table(tmp_path / "other.csv", [{}], TAG),))
    assert found(workflow, "age") == {3: 5} and "they are counted twice" in said(workflow)


def test_a_resubmitted_year_stops_and_offers_the_later(tmp_path):
    later = write_table(
        tmp_path / "later.csv", [{"recovery_id": "a", "submission_date": 20160101, "estimated_number": 4}], TAG
    )
    tags = [{"recovery_id": "a"}, {"recovery_id": "withdrawn"}, {"tag_code": "050102"}, {"run_year": 2014}]
    with pytest.raises(InputError, match="later submission of 2 rows") as error:
        importing(tmp_path, tags, [{}, SECOND], (later,)).files()
    offer = error.value.offer
    workflow = importing(tmp_path, tags, [{}, SECOND], (later,), **{offer.setting: offer.value})
    assert found(workflow, "tag_code", "age") == {("050101", 3): 4, ("050101", 4): 2.5, ("050102", 3): 2.5}


@pytest.mark.parametrize(("overlap", "escapement"), [("add", 102.5), ("replace", 100)])
def test_estimates(tmp_path, overlap, escapement):
    rows = [{"Brood": 2010, "Age": 3, "Fishery": "Escapement", "Recoveries": 100, "Stock": "ABC"}]
    table = write_table(tmp_path / "estimates.csv", [*rows, rows[0] | {"Stock": "XYZ"}])
    typed = Estimate(None, None, 4, "TPS FN", 7, "50101"), Estimate("ABC")
    workflow = importing(tmp_path, [{}, HATCHERY], homes=(Home("3F105"),), estimates=Estimates(table, typed, overlap))
    assert found(workflow, "fishery") == {"N FALCON T": 2.5, "ESCAPEMENT": escapement, "TPS FN": 7}
    assert set(found(workflow, "tag_code")) == {"050101"} and ledger(workflow)["Written"][1] == escapement + 9.5
    warnings = said(workflow)
    assert "XYZ 2010 age 3" in warnings and "not filled in" in warnings
    assert ("let the estimates replace them" in warnings) == (overlap == "add")


def test_an_estimate_for_a_brood_of_several_codes_stays_the_broods(tmp_path):
    estimates = Estimates(rows=(Estimate("ABC", 2010, 3, "ESC", 100),), overlap="replace")
    tags = [HATCHERY, HATCHERY | {"tag_code": "050102"}]
    workflow = importing(tmp_path, tags, [{}, SECOND], homes=(Home("3F105"),), estimates=estimates)
    assert found(workflow, "tag_code", "tagged") == {(None, None): 100, ("050101", 1000): 0, ("050102", 1000): 0}
    assert "belong to no one tag code" in said(workflow)


def test_cfiles_join_old_fish_and_say_what_rounding_did(tmp_path):
    tags = [{"tag_code": "BLRD*2", "run_year": 2017}, {"tag_code": "BLRD*2", "estimated_number": 0.2}]
    workflow = importing(tmp_path, tags, [{"tag_code_or_release_id": "blrd*2"}], cfiles=True)
    (tmp_path / "c").write_bytes(workflow.files()["cfiles/CBLRD_2.ABC"])
    group = read_cfile(load(tmp_path / "c")).group
    assert (group.code, group.brood, group.first_age) == ("BLRD*2", 2010, 2)
    assert group.counts.sum(axis=1).tolist() == [0, 1, 0, 0, 3]
    assert "4 for these 2.70. 2.50 older fish joined age 6" in said(workflow, "note")


def test_the_file_is_the_table_whatever_a_stock_is_called(tmp_path):
    workflow = importing(tmp_path, [{}, {"run_year": 2014}], codes=Codes(('=É, "1"',)))
    assert workflow.files()["recoveries.csv"] == csv_bytes(workflow.table)


def cas(tmp_path, rows, releases, **settings):
    files = (write_table(tmp_path / "cas.csv", rows), write_table(tmp_path / "codes.csv", releases))
    return workflow_for(RecoveriesRecipe(files, **settings))


CAS_RELEASE = {"TagCode": 50101, "Stock": "SKS", "BroodYear": 2010, "CWTMark1": 5000, "CWTMark1Count": 900}


def test_cas_rows_of_single_tags(tmp_path):
    tag = {
        "RunYear": 2013,
        "TagCode": 50101,
        "Age": 4,
        "CWDBFishery": 10,
        "EstimatedNumber": 2,
        "AdjustedEstimatedNumber": 3,
    }
    rows = [tag | {"Fishery": 1101}, tag | {"Fishery": 2219}, tag | {"Fishery": 1101, "TagCode": 50102}]
    releases = [
        CAS_RELEASE | {"ExcludeTagCodeFromERA": 0},
        CAS_RELEASE | {"TagCode": 50102, "ExcludeTagCodeFromERA": -1},
    ]
    with pytest.raises(InputError, match=r"2219 TBC JDF N: 3\.00"):
        cas(tmp_path, rows, releases).files()
    rules = Rules(cas_edits=(Assignment("2219 TBC JDF N", "BC JF N"),))
    workflow = cas(tmp_path, rows, releases, rules=rules, codes=Codes(picks=(Pick("SKY", named="SKS"),)))
    assert found(workflow, "stock", "age", "fishery") == {("SKY", 4, "AK W/S T"): 3, ("SKY", 4, "BC JF N"): 3}
    assert "an older database numbers them differently" in said(workflow)


def test_a_camp_export_whose_dates_mean_nothing(tmp_path):
    row = {"run_year": 2013, "age": 3, "tag_code": 50101, "adjusted_estimated_number": 3, "recovery_date": "1970-01-01"}
    workflow = cas(tmp_path, [row | {"fishery_era_id": 8}, row | {"fishery_era_id": 80}], [CAS_RELEASE])
    assert found(workflow, "brood", "fishery") == {(2010, "NORTH T"): 3, (2010, "ESCAPEMENT"): 3}


def test_summed_cas_rows_get_their_brood_and_its_releases(tmp_path):
    row = {"Stock": "SKS", "Recovery_Year": 2013, "Recovery_Month": 11, "Age": 4, "Release_Status": "Adclipped"}
    row |= {"ObservedTotal": 6, "SumOfAdjustedEstimatedNumber": 3, "Total_Expanded": 99}
    rows = [row | {"CFileFishery_Id": n} for n in (4, 5)] + [
        row | {"CFileFishery_Id": 4, "SumOfAdjustedEstimatedNumber": ""}
    ]
    workflow = cas(
        tmp_path, rows, [CAS_RELEASE, CAS_RELEASE | {"TagCode": 50102}, CAS_RELEASE | {"TagCode": 50103, "CWTMark1": 0}]
    )
    assert found(workflow, "brood", "tag_code", "tagged") == {(2010, None, 1800): 3, (2009, None, None): 3}
    assert "6 tags with no estimate" in said(workflow)


def test_the_commands_flags(example, chinook, tmp_path):
    files = example / "rmis/simulated-recoveries.csv", "--releases", example / "rmis/simulated-releases.csv"
    assert "need one --stock" in chinook("recoveries", *files, "--hatchery", "BIR", "--out", tmp_path, status=2)
    flags = "--stock BIR --hatchery BIR --broods 1977 --home 3F105 --unmapped drop --cfiles"
    printed = chinook("recoveries", *files, *flags.split(), "--out", tmp_path)
    assert "Dropped as you chose" in printed and printed.count("columns not needed") == 1
    frame = chinook_engine.read_frame(tmp_path / "recoveries.csv")
    assert list(frame) == ["stock", "brood", "age", "fishery", "recoveries", "tag code", "tagged", "released"]
    assert set(frame["tag code"]) == {"077701"} and "ESCAPEMENT" in set(frame.fishery)
    assert (tmp_path / "cfiles/C077701.BIR").exists()


def test_a_home_or_rule_can_be_for_one_place_alone(tmp_path):
    places = {"3F1": 1, "3F105 H": 2, "": 4}
    tags = [HATCHERY | {"recovery_location_code": place, "estimated_number": fish} for place, fish in places.items()]
    workflow = importing(tmp_path, tags, homes=(Home("3F1 (only)"), Home("none")))
    assert found(workflow, "fishery") == {"ESCAPEMENT": 5, "XUS ESC STRAY": 2} and "Not used" not in said(workflow)
    (tmp_path / "rules.csv").write_bytes(workflow.files()["rules.csv"])
    assert importing(tmp_path, tags, rules=Rules(TableSource(tmp_path / "rules.csv"))).table == workflow.table
    for row in importing(tmp_path, tags).unmapped.rows:
        one = Rules(edits=(Rule(*row[:4], "TPS FN"),), unmapped="drop")
        assert found(importing(tmp_path, tags, rules=one), "fishery") == {"TPS FN": row[6]}


def test_a_stock_with_no_home_is_told_so_and_a_blank_home_is_refused(tmp_path):
    workflow = importing(tmp_path, [{}, HATCHERY], rules=Rules(unmapped="drop"))
    assert any(m.setting == "homes" and "no home for ABC" in m.text for m in workflow.messages())
    with pytest.raises(InputError, match="A home has no location"):
        importing(tmp_path, [HATCHERY], homes=(Home(""),)).files()


def test_unmapped_rows_of_no_fish_are_named(tmp_path):
    with pytest.raises(InputError, match=r"The largest: code 61 \(test\) at 3M322: 0.00"):
        importing(tmp_path, [{}, {"fishery": 61, "estimated_number": 0}]).files()


@pytest.mark.parametrize("code", [-500, 1000])
def test_a_fishery_code_that_no_rule_could_take_names_its_line(tmp_path, code):
    with pytest.raises(InputError, match=r"line 3.*RMIS's codes run up to 999"):
        importing(tmp_path, [{}, {"fishery": code}]).files()


def test_two_fish_with_one_spoiled_id_stay_two_beside_a_narrower_download(tmp_path):
    two = [{"recovery_id": "Dec-43"}, {"recovery_id": "Dec-43", "length": 650}]
    narrow = {name: value for name, value in TAG.items() if name != "length"}
    wide, short = write_table(tmp_path / "wide.csv", two, TAG), write_table(tmp_path / "short.csv", two[:1], narrow)
    for files in ((wide, short), (short, wide)):
        workflow = workflow_for(replace(importing(tmp_path, [{}]).recipe, files=files))
        assert found(workflow, "age") == {3: 5}


def test_a_resubmission_is_found_in_downloads_that_were_pasted_together(tmp_path):
    later = {"recovery_id": "a", "submission_date": 20160101, "estimated_number": 4}
    tags = [{"recovery_id": "a"}, {"recovery_id": "withdrawn"}, {"tag_code": "050102"}, later]
    with pytest.raises(InputError, match="later submission of 2 rows"):
        importing(tmp_path, tags, [{}, SECOND]).files()
    workflow = importing(tmp_path, tags, [{}, SECOND], resubmitted="later")
    assert found(workflow, "tag_code") == {"050101": 4, "050102": 2.5}


def test_releases_that_lack_some_counts_say_so(tmp_path):
    warnings = said(importing(tmp_path, [{}], [{"cwt_2nd_mark_count": 0}]))
    assert "no column 'Non-CWT 1st mark count', 'Non-CWT 2nd mark count'" in warnings
    assert "number released may be too low" in warnings
    workflow = importing(tmp_path, [{}], [{"cwt_2nd_mark_count": 0, "released": 5000}])
    assert found(workflow, "tagged", "released") == {(1000, 5000): 2.5} and "no column" not in said(workflow)


def test_an_unknown_mark_is_not_taken_as_unclipped(tmp_path):
    workflow = importing(tmp_path, [{}], [{"cwt_1st_mark": 9000, "cwt_2nd_mark": 0}])
    assert found(workflow, "age") == {3: 2.5} and "do not say whether the fish of 1 tag code" in said(workflow)


def test_a_list_of_codes_may_have_a_location(tmp_path):
    assert found(importing(tmp_path, [{}], [{"Location": "Upper pond"}]), "tagged") == {1000: 2.5}


def test_autumn_troll_with_no_month_says_nothing_of_a_tags_brood(tmp_path):
    tag = {"RunYear": 2013, "TagCode": 50101, "Age": 4, "AdjustedEstimatedNumber": 3, "Fishery": 1101}
    assert "another brood" not in said(cas(tmp_path, [tag], [CAS_RELEASE]))
    with pytest.raises(InputError, match="050101 has no brood year"):
        cas(tmp_path, [tag], [{"TagCode": 50101, "Stock": "SKS"}]).files()


SUMMED = {"Stock": "SKS", "Recovery_Year": 2013, "Age": 3, "CFileFishery_Id": 43, "Release_Status": "Adclipped"}
SUMMED |= {"SumOfAdjustedEstimatedNumber": 3}


def test_a_summed_brood_counts_all_its_releases_as_tagged(tmp_path):
    other = CAS_RELEASE | {"TagCode": 50102, "Stock": "SKF"}
    unclipped = CAS_RELEASE | {"TagCode": 50103, "CWTMark1": 0}
    rows = [SUMMED, SUMMED | {"Stock": "SKF", "Age": 4}]
    codes = Codes(marks="all", picks=(Pick("SKY", named="SKS"), Pick("SKY", named="SKF")))
    workflow = cas(tmp_path, rows, [CAS_RELEASE, other, unclipped], codes=codes)
    assert found(workflow, "brood", "tagged") == {(2010, 2700): 3, (2009, None): 3}
    unmarked = {"TagCode": 50101, "Stock": "SKS", "Brood": 2010, "Tagged": 900}
    assert found(cas(tmp_path, [SUMMED], [unmarked]), "tagged") == {900: 3}


def test_low_escapement_is_said_first_and_until_an_estimate_fills_it(tmp_path):
    tags = [{"recovery_location_code": "6MO"}, HATCHERY, HATCHERY | {"estimated_number": ""}]
    first = importing(tmp_path, tags, [FULL], homes=(Home("3F"),)).messages()[0]
    assert first.text.startswith("Escapement may be too low") and "1 tag in escapement has no" in first.text
    for age, is_low in ((3, False), (4, True)):
        estimates = Estimates(rows=(Estimate("ABC", 2010, age, "ESC", 100),), overlap="replace")
        assert ("Escapement may" in said(importing(tmp_path, tags, homes=(Home("3F"),), estimates=estimates))) == is_low


def test_the_files_are_checked_while_a_later_step_is_wrong(tmp_path):
    workflow = importing(tmp_path, [{"recovery_id": "a"}] * 2, codes=Codes())
    assert any("every field repeats" in each.text for each in workflow.messages(partly=True))


def test_a_whole_brood_with_no_escapement_and_a_missing_run_year_are_pointed_out(tmp_path):
    tags = [{"run_year": year, "tag_code": code} for year in range(2011, 2016) for code in ("050101", "050102")]
    releases = [{}, SECOND | {"brood_year": 2009}]
    workflow = importing(tmp_path, [*tags, HATCHERY], releases, homes=(Home("3F"),))
    assert "There is no escapement for ABC brood 2009," in said(workflow) and "span" not in said(workflow, "note")
    notes = said(importing(tmp_path, [tag for tag in tags if tag["run_year"] != 2013], releases), "note")
    assert "are 2011-2012, 2014-2015, which do not span ages 2 to 5 of broods 2009-2010" in notes


def test_estimates_that_repeat_or_are_for_a_brood_not_in_use_are_pointed_out(tmp_path):
    rows = (*[Estimate("ABC", 2010, 3, "ESC", 100)] * 2, Estimate("ABC", 2001, 3, "ESC", 7))
    warnings = said(importing(tmp_path, [{}], estimates=Estimates(rows=rows)))
    assert "same fish, and were added together: ABC 2010 050101 age 3 ESCAPEMENT" in warnings
    assert "no tag code or recovery in use: ABC 2001" in warnings and "no one tag code" not in warnings


def test_a_run_with_nothing_left_says_where_the_rows_went(tmp_path):
    with pytest.raises(InputError, match=r"younger than age 2 \(1 row\), no estimate \(2 rows\)"):
        importing(tmp_path, [{"run_year": 2011}, *[{"estimated_number": ""}] * 2]).files()


def test_a_pick_with_no_place_warns_of_two_hatcheries(tmp_path):
    releases = [{"hatchery_location_name": "ONE"}, SECOND | {"hatchery_location_name": "TWO"}]
    workflow = importing(tmp_path, [{}, {"tag_code": "050102"}], releases, codes=Codes(picks=(Pick("ABC"),)))
    assert "from 2 hatcheries: ONE, TWO" in said(workflow)


def test_a_brood_older_than_the_files_is_a_warning(tmp_path):
    assert "lack ages 2 and 3 of ABC brood 2010" in said(importing(tmp_path, [{"run_year": 2014}]))
    assert "lack ages" not in said(importing(tmp_path, [{"run_year": 2013}]))
