"""Real RMIS downloads and a real CAS export, against sums made apart from the product and against legacy HRJ files."""

import csv
from collections import Counter

import numpy as np
import pytest
from pytest import approx

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.downloads import read_download
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import load
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.recoveries.recipe import Codes, Home, RecoveriesRecipe, Rules
from chinook_engine.values.sources import TableSource
from tests.engine.tools.recoveries.downloads import found, ledger, said, write_table
from tests.support import DATA, HRJ, assert_figure, real_data

pytestmark = real_data
RMIS, CAS = DATA / "rmis", DATA / "cas/recoveries-2009-2018.xlsx"
MEMORY = Memory()
DROPPING = Rules(unmapped="drop")


def imported(file, *releases, **settings):
    recipe = RecoveriesRecipe((TableSource(file),), tuple(map(TableSource, releases)), **settings)
    return workflow_for(recipe, Job(memory=MEMORY))


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def cents(value):
    return approx(value, abs=0.005)


def test_totals_of_1974(tmp_path):
    codes = {row["tag_code"] for row in rows_of(RMIS / "recoveries-1974.csv")} - {""}
    every = write_table(tmp_path / "codes.csv", [{"tag_code": code, "stock": "ALL", "brood": 1971} for code in codes])
    fates = ledger(imported(RMIS / "recoveries-1974.csv", every.path, rules=DROPPING))
    assert fates["Read"][0] == 9689 and fates["no tag read (status not 1)"][0] == 9689 - 8232
    assert fates["unmapped"][:2] == (1649, cents(3062.40))
    assert fates["Used"][:2] == (8232 - 1649, cents(27524.63 - 3062.40))


def test_spring_creek_against_its_hrj_file(chinook, tmp_path):
    codes = RMIS / "derived/spring-creek-tags.csv"
    chinook("recoveries", RMIS / "recoveries-1974.csv", "--releases", codes, "--out", tmp_path)
    ours = Counter()
    for row in rows_of(tmp_path / "recoveries.csv"):
        assert (row["stock"], row["brood"], row["age"]) == ("SPR", "1972", "2")
        ours[row["fishery"]] += float(row["recoveries"])
    expected = {"N FALCON T": 54.52, "N FALCON S": 2129.42, "PGSDN S": 312.12, "PGSDO S": 210.40, "WA CST N": 3.33}
    assert ours == cents(expected | {"TCOL R N": 117.02})
    hrj = read_hrj(load(HRJ / "SPRB1.HRJ"))
    legacy = hrj.quantity("catch")[hrj.broods == 1972][0, 0]
    assert_figure("SPR", np.abs([ours[name] for name in ERA_NAMES] - legacy).sum() / legacy.sum(), "1.0%")


def test_the_winter_run_loses_no_row():
    files = RMIS / "winter-run-recoveries.csv", RMIS / "winter-run-releases.csv"
    workflow = imported(*files, codes=Codes(("WIN",)), homes=(Home("6FCSA"),), rules=DROPPING)
    fates, fish = ledger(workflow), found(workflow, "fishery")
    assert fates["Read"] == (7721, cents(10748.73), 3477) and "duplicate" not in fates
    assert sum(each[0] for fate, each in fates.items() if fate not in ("Read", "Written")) == 7721
    assert fates["tag code has no release"][0] == 66 and fates["younger than age 2"][1] == cents(17.10)
    assert fish == cents({"S FALCON T": 633.74, "S FALCON S": 2413.48, "ESCAPEMENT": 7622.88 - 17.10})
    assert {len(code) for code in found(workflow, "tag_code")} == {6, 10}
    warnings = said(workflow)
    assert "no release: 66 rows (0.00 fish) of brood 2018" in warnings and "3,477 tags with no estimate" in warnings
    assert "every exploitation rate too high" in warnings and "296 rows" in said(workflow, "note")


@pytest.mark.parametrize(
    ("name", "codes", "tagged", "released"),
    [
        ("winter-run-releases.csv", 308, 3_968_197, 4_118_154),
        ("fraser-summer.xlsx", 256, 8_594_058, 24_187_639),
        ("nooksack-releases.csv", 19, 3_675_448, 4_273_901),
    ],
)
def test_totals_of_the_releases(name, codes, tagged, released):
    (table,) = read_download(load(RMIS / name), TableSource(RMIS / name), True).releases
    assert len({release.code for release in table.releases}) == codes
    assert (sum(r.tagged for r in table.releases), sum(r.released for r in table.releases)) == (tagged, released)
    if name.startswith("nooksack"):
        assert sum(not r.is_clipped for r in table.releases) == 7
        assert sum(r.clipped for r in table.releases) == 2_349_740


def test_totals_of_an_analysts_workbook():
    workflow = imported(RMIS / "fraser-summer.xlsx", codes=Codes(("FRS",)), rules=DROPPING)
    assert ledger(workflow)["Read"][0] == 36 and ledger(workflow)["unmapped"][:2] == (1, cents(4.24))
    fish = {name: value for name, value in found(workflow, "fishery").items() if value}
    assert fish == cents({"NBC AABM S": 152.25, "WCVI AABM S": 15.80})
    assert "from 8 hatcheries" in said(workflow)


def test_a_download_of_coho_writes_nothing(chinook, tmp_path):
    message = chinook("recoveries", RMIS / "coho-2017.csv", "--out", tmp_path / "out", status=2)
    assert "14 rows, but none is of Chinook" in message and not (tmp_path / "out").exists()


def test_totals_of_the_cas_workbook():
    workflow = imported(CAS)
    fates = ledger(workflow)
    assert (fates["Read"][0], fates["unclipped"][1], fates["younger than age 2"][1]) == (
        2833,
        cents(1520.39),
        cents(15.71),
    )
    assert found(workflow, "stock") == cents({"COW": 10928.81, "HAR": 5707.41, "NSF": 4463.87, "SKY": 2148.00})
    expected = {
        (row["stock"], int(row["brood"]), int(row["age"]), row["fishery"]): float(row["recoveries"])
        for row in rows_of(DATA / "cas/derived/recoveries.csv")
    }
    assert found(workflow, "stock", "brood", "age", "fishery") == cents(expected)
    assert "cannot make an MDL" in said(workflow)
    assert set(found(imported(CAS, codes=Codes(("cow",))), "stock")) == {"COW"}


@pytest.mark.parametrize(("last_year", "figure"), [(2015, "6.1%"), (2012, "2.3%")])
def test_cas_against_the_hrj_files(last_year, figure):
    cells, apart, total = found(imported(CAS), "stock", "brood", "age", "fishery"), 0, 0
    for stock in ("COW", "HAR", "NSF", "SKY"):
        hrj = read_hrj(load(HRJ / f"{stock}B1.HRJ"))
        legacy, broods = hrj.quantity("catch"), hrj.broods.tolist()
        ours = np.zeros(legacy.shape)
        for (own, brood, age, fishery), fish in cells.items():
            if own == stock and brood in broods:
                ours[broods.index(brood), min(age, 5) - hrj.first_age, ERA_NAMES.index(fishery)] += fish
        years = (hrj.years >= 2010) & (hrj.years <= last_year)
        apart += np.abs(ours - legacy)[years][:, :77].sum()
        total += legacy[years][:, :77].sum()
    assert_figure(f"2010 to {last_year}", apart / total, figure)
