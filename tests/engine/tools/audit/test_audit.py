import hashlib
import itertools
import re
import shutil
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest

from chinook_engine.data import shipped
from chinook_engine.formats.fpa import fpa_bytes, read_fpa
from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import load
from chinook_engine.methods.discrepancy import decode, encode
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.audit.fitted import fitted_tables
from chinook_engine.tools.audit.sport import SportShare, sport_advice, sport_share
from chinook_engine.tools.calibration.collapse import CollapseWorkflow
from chinook_engine.tools.calibration.recipe import (
    CalibrationRecipe,
    Catches,
    CollapseRecipe,
    Parameters,
    SportAdjustment,
)
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.tools.mdl.recipe import EscapementEdit
from chinook_engine.values.findings import Finding
from chinook_engine.values.sources import TableSource
from tests.engine.tools.audit.planting import KINDS, check_of, real, trial
from tests.engine.tools.audit.reading import kinds
from tests.support import DATA, ROOT, STK_118, STK_122, V118, V122, mdl_at, real_data


@real_data
@pytest.mark.parametrize("arguments", [(V118,), (STK_118, "--mdl", V118 / "mdl")])
def test_v118_is_reproduced_with_notes_on_two_headers(audit, arguments):
    findings = audit(*arguments)
    assert (findings[0]["level"], len(findings[0]["stocks"])) == ("reproduced", 40)
    assert {finding["level"] for finding in findings} == {"reproduced", "note"}
    assert [finding["stocks"] for finding in findings if finding["kind"] == "header"] == [["MCB"], ["UGS"]]


@real_data
def test_v122_is_explained_by_two_sport_factors(audit):
    findings = audit(V122, status=1)
    assert [(f["fishery"], f["value"], f["exceptions"], len(f["stocks"])) for f in findings[:2]] == [
        ("WCVI AABM S", 2.54405, ["WVH", "WVN"], 34),
        ("NBC AABM S", 0.51144, ["WVH", "WVN"], 36),
    ]
    assert kinds(findings, "difference") == ["scaled", "scaled", "stk"]
    assert kinds(findings, "reproduced") == ["fpa", "fpa"]
    assert [(f["number"], f["cause_of"]) for f in findings[:3]] == [("1.1", "1"), ("1.2", "1"), ("1", None)]
    assert "Nothing is left unexplained" in findings[2]["detail"]


@real_data
def test_v122_reads_as_one_finding_whose_advice_works(chinook, audit, tmp_path):
    printed = chinook("audit", V122, status=1)
    verdict = f"Not reproduced: {STK_122.name} does not follow from its inputs, because its sport adjustment differs."
    assert printed.startswith(verdict)
    assert printed.count("Difference:") == 1
    assert "1. Difference: The sport adjustment differs" in printed
    words = " ".join(printed.split())
    # The published means of the base period.
    assert all(f"the MDL files imply a sport catch of {fish} fish a year" in words for fish in ("200", "7,250"))
    advice = re.search(
        r"set WCVI sport to (\S+) and NBC sport to (\S+) in every year, and type WVH, WVN under Except", words
    )
    wcvi, nbc = (float(catch.replace(",", "")) for catch in advice.groups())
    catches = tuple(Catches(year, nbc_sport=nbc, wcvi_sport=wcvi) for year in range(1979, 1983))
    sport = SportAdjustment(True, catches, ("WVH", "wvn"))
    calibration = CalibrationWorkflow(CalibrationRecipe(folder=V122 / "mdl", like=STK_122, sport=sport)).calibration
    assert calibration.unlike == []
    for name, data in CollapseWorkflow(CollapseRecipe(tuple((V122 / "mdl").iterdir()), sport=sport)).files().items():
        if name.endswith(".MDL"):
            (tmp_path / name).write_bytes(data)
    (now,) = (f for f in audit(STK_122, "--mdl", tmp_path) if f["kind"] == "stk")
    assert (now["level"], len(now["stocks"])) == ("reproduced", 41)


@real_data
def test_a_check_that_lacks_inputs_names_them_and_says_how_to_give_them(audit, tmp_path):
    def unchecked(*arguments):
        (finding,) = (each for each in audit(*arguments) if each["kind"] == "not-checked")
        return f"{finding['detail']} {finding['advice']}"

    spfi = V122 / "NBC15LC_CT, 79-82 BP.CSV"
    assert re.search(r"HRJ files of ELK, QUE.*Other inputs on the Files page \(--with\)", unchecked(spfi))
    some = (DATA / f"era-2018/hrj/{stock}B1.HRJ" for stock in ["ELK", "QUE", "RBT", "SHU", "SRH", "SUM", "URB"])
    assert "the HRJ file of WSH, with" in unchecked(spfi, "--with", *some)
    assert "(--mdl)" in unchecked(STK_122)
    assert re.search(r"SPFI file, the STK and the MDL files.*--with", unchecked(next(V122.glob("1AK*"))))


@real_data
def test_one_sport_fishery_without_the_adjustment_is_not_called_the_sport_adjustment():
    check = check_of(real().like)
    counts = real().fish.columns
    counts[..., check.fisheries.index("NBC AABM S")] += 1
    cause = Finding("difference", "scaled", "", fishery="NBC AABM S", value=2)
    assert sport_share(cause, check.fisheries, counts) is None


def test_the_sport_advice_names_its_stocks_if_only_some_differ():
    cause = Finding("difference", "scaled", "", stocks=["AAA", "BBB"], fishery="WCVI AABM S", value=2)
    advice = sport_advice([SportShare(cause, "WCVI T", 0.01, 0.02)], 40)
    assert advice.endswith("set WCVI sport to 9,626.5 (for AAA, BBB) in every year.")  # 2% of 481,325


def test_the_audit_does_not_know_the_answer():
    engine = ROOT / "engine/chinook_engine"
    for path in engine.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        assert not any(word in text for word in ("2.544", "0.511"))
        if {"audit", "methods"} & set(path.relative_to(engine).parts):
            assert not any(word in text for word in ("AABM", "WVH"))


@real_data
def test_planted_faults_are_named_singly_and_in_pairs():
    cases = [(kind,) for kind in KINDS] * 2 + list(itertools.combinations_with_replacement(KINDS, 2))
    planted, missed, false = (
        [item for part in parts for item in part] for parts in zip(*map(trial, cases, itertools.count()), strict=True)
    )
    assert (len(planted), missed, false) == (70, [], [])
    assert trial((), 0) == ([], [], [])


@real_data
def test_what_no_cause_explains_is_listed_as_such():
    stk = read_stk(load(STK_118))
    s = stk.stocks.index("LRW")
    stk.rates[s] *= np.random.default_rng(0).uniform(0.9, 1.1, stk.rates[s].shape)
    (whole,) = check_of(stk).findings()
    findings = [*whole.causes, whole]
    assert [(finding.kind, finding.stocks) for finding in findings] == [("unexplained", ["LRW"]), ("stk", ["LRW"])]


@real_data
def test_parameters_are_fitted_from_wrong_values_and_one_known_fishery():
    check = check_of(real().like)
    truth = decode(check.usual.coded)
    wrong = np.clip(truth + np.random.default_rng(1).uniform(-0.2, 0.2, truth.shape), 0.01, 0.9)
    wrong[:, 0] = truth[:, 0]
    table = fitted_tables(check, "ALASKA T", replace(check.usual, coded=encode(wrong)))[0]
    found = np.array([row[3:9] for row in table.rows], dtype=float).T
    assert (np.isfinite(found[:4]).sum(), found[:4].size) == (176, 192)
    determined = np.isfinite(found[:4])
    np.testing.assert_array_equal(found[:4][determined], truth[:4].round(5)[determined])
    assert np.nanmax(np.abs(found - truth)) <= 1e-4
    # Where one stock alone has a terminal fishery, its PNV can trade off against release mortality.
    assert np.isfinite(found[:4][(real().fish.catch > 0).sum(axis=0) > 1]).all()
    for f, row in enumerate(shipped("model-fisheries")):
        for age in row["pnv_assumed_at"].split():
            assert f"PNV {age}" in table.rows[f][-1]


def test_fitted_parameters_rebuild_the_old_stk(chinook, example, tmp_path):
    files = shutil.copytree(example / "mdl", tmp_path / "old", ignore=shutil.ignore_patterns("*.STK"))
    (tmp_path / "as-run.csv").write_text("Fishery,PNV 2\nNORTH T,0.3868\n")
    chinook("calibrate", files, "--fisheries", tmp_path / "as-run.csv", "--out", tmp_path / "run")
    shutil.copy(tmp_path / "run/calibration.STK", files)
    assert "NORTH T was run with a PNV in age row 2 of 0.3868, not 0.6561" in chinook(
        "audit", files, "--out", tmp_path / "audit", status=1
    )
    book = TableSource(tmp_path / "audit/audit.xlsx")
    again = CalibrationWorkflow(
        CalibrationRecipe(folder=files, parameters=Parameters(book, flag_table=book))
    ).calibration.stk
    np.testing.assert_allclose(again.rates, read_stk(load(files / "calibration.STK")).rates, rtol=1e-4)


@real_data
def test_the_9806_stk_gets_the_single_file_checks(audit):
    findings = audit(DATA / "bpc-9806/9806STK.STK")
    assert kinds(findings) == ["rate-above-1", "not-checked", "identical", "identical", "identical"]
    assert findings[0]["stocks"] == ["PSF", "PSN", "NKS"]


@real_data
def test_real_hrj_files_raise_nothing_and_explain_the_seak_spfi(audit):
    assert [(each["level"], each["kind"]) for each in audit(DATA / "hrj-older")] == [
        ("note", "not-checked"),
        ("note", "aeq"),
    ]
    (finding,) = audit(V122 / "seak_spfi_lc_bpc.CSV", "--against", DATA / "era-2018")
    assert (finding["level"], finding["kind"]) == ("reproduced", "spfi")
    assert "B1 HRJ files, in AEQ landed catch" in finding["title"]
    assert kinds(audit(V122 / "NBC15LC_CT, 79-82 BP.CSV", "--with", DATA / "era-2018", status=1)) == ["spfi"]


@real_data
def test_one_changed_scalar_in_an_fpa_is_found(audit, tmp_path):
    fpa = read_fpa(load(next(V122.glob("1AK*"))))
    fpa.blocks[32][2, 20] += 0.002
    (tmp_path / "renamed.txt").write_bytes(fpa_bytes(fpa, 3))
    findings = audit(
        tmp_path / "renamed.txt", "--mdl", V122 / "mdl", "--with", STK_122, V122 / "seak_spfi_lc_bpc.CSV", status=1
    )
    (finding,) = (each for each in findings if each["kind"] == "fpa")
    assert (finding["stocks"], finding["cells"], "1999" in finding["detail"]) == (["URB"], 1, True)


def test_each_single_file_check_and_an_unreadable_file(audit, example, tmp_path):
    mdl, stk, hrj = (
        mdl_at(example / "mdl/BIR.MDL"),
        read_stk(load(example / "mdl/example.STK")),
        read_hrj(load(example / "hrj/ALDB1.HRJ")),
    )
    (tmp_path / "SPR.MDL").write_bytes(mdl_bytes(replace(mdl, stock="SPR")))
    mdl.counts[1, -1] = -5
    (tmp_path / "BIR.MDL").write_bytes(mdl_bytes(mdl))
    stk.aeq[0, 1] += 0.01
    stk.rates[1, 2, :2] = stk.rates[1, 2, 2] = 0.6
    (tmp_path / "a.dat").write_bytes(stk_bytes(stk))
    hrj.escapement[5, 2] += 100
    for name in ("ALDB1.HRJ", "TWOB1.HRJ"):
        (tmp_path / name).write_bytes(hrj_bytes(hrj))
    (tmp_path / "a.BSE").write_text(
        "1\n5\n1\n1979\n4\nSEA T\n0 0 0 0\n.5 .4 .3 .2 .1\n0\n0\nOne , 3 900 1 0 0 ,ONE ,2\n"
    )
    (tmp_path / "cut.MDL").write_bytes(mdl_bytes(mdl)[:300])
    (tmp_path / "junk.STK").write_bytes(bytes(range(256)))
    (tmp_path / "photo.png").write_bytes(bytes(range(256)))
    findings = audit(tmp_path, status=1)
    assert sorted(kinds(findings, "problem")) == [
        "aeq",
        "cohort",
        "cohort",
        "negative",
        "overfished",
        "unreadable",
        "unreadable",
    ]
    assert sorted(kinds(findings, "hint")) == ["coshak4-bug", "incidental", "ricker-bound", "survivors"]
    assert {"identical", "not-examined"} <= set(kinds(findings, "note"))
    assert "brood 1979" in next(finding["title"] for finding in findings if finding["kind"] == "cohort")


def test_the_products_own_results_audit_clean(chinook, audit, example, tmp_path):
    for name in ("calibration", "all-drivers"):
        chinook("run", example / f"{name}.toml", "--out", tmp_path / name)
    assert {"stk", "bse"} <= set(kinds(audit(tmp_path / "calibration"), "reproduced"))
    findings = audit(tmp_path / "all-drivers", "--with", example / "hrj", example / "tables", example / "mdl")
    results = {path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("all-drivers/*/*.fpa")}
    assert len(results) == 3
    assert results <= {f["file"] for f in findings if f["level"] == "reproduced"}
    assert kinds(findings, "reproduced").count("spfi") == 3


def test_the_reports_are_self_contained_and_carry_the_hashes(chinook, example, tmp_path):
    chinook("run", example / "audit.toml", "--out", tmp_path, status=1)
    page, tags = (tmp_path / "audit.html").read_text(encoding="utf-8"), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert any(tag == "svg" for tag, _ in tags)
    assert not any(tag in ("script", "link") or {"src", "href"} & attributes.keys() for tag, attributes in tags)
    assert "GEO ST S behaves as if its recoveries were multiplied by 1.25000 in 5 stocks, but not in BIR" in page
    sha256 = hashlib.sha256((example / "old-calibration/old.STK").read_bytes()).hexdigest()
    assert sha256 in page
    assert sha256 in (tmp_path / "audit.json").read_text()
    assert ("old.STK", sha256) in list(openpyxl.load_workbook(tmp_path / "audit.xlsx")["Inputs"].values)


@real_data
def test_comparing_real_files_and_folders(audit):
    (stk,) = audit(STK_118, "--against", STK_122, status=1)
    assert "Only the second has ALS" in stk["detail"]
    folders = audit(V118 / "mdl", "--against", V122 / "mdl", status=1)
    assert {f["file"] for f in folders if f["level"] == "difference"} == {
        "",
        "MDL ALS",
        "MDL WVH",
        "MDL WVN",
        "MDL YAK",
    }
    (fpa,) = audit(next(V118.glob("1AK*")), "--against", next(V122.glob("1AK*")), status=1)
    assert "Only the second has 2019" in fpa["detail"]
    assert kinds(audit(DATA / "era-2018/hrj/URBB1.HRJ", "--against", DATA / "era-2018/hrj/URBC1.HRJ", status=1)) == [
        "differs"
    ]


def test_comparison_aligns_by_name_within_a_tolerance(chinook, audit, example, tmp_path):
    mdl = mdl_at(example / "mdl/ALD.MDL")
    counts = mdl.counts.copy()
    counts[2, -1] *= 1.001
    (tmp_path / "b.MDL").write_bytes(
        mdl_bytes(replace(mdl, fisheries=mdl.fisheries[::-1], counts=counts[:, [*range(54, -1, -1), 55]]))
    )
    pair = (example / "mdl/ALD.MDL", "--against", tmp_path / "b.MDL")
    assert audit(*pair, status=1)[0]["cells"] == 1
    assert kinds(audit(*pair, "--tolerance", 0.01)) == ["same"]
    assert "unit" not in (
        detail := audit(example / "policy-nbc.toml", "--against", example / "policy-wcvi.toml", status=1)[0]["detail"]
    )
    assert "fishery.preset" in detail
    assert "Choose two of one" in chinook("audit", tmp_path / "b.MDL", "--against", example / "hrj/ALDB1.HRJ", status=2)


# The options and values of the example in TCCHINOOK (23)-03 V3, appendix A.
BREADCRUMB = """yearling stock: True apply IDL to escapement: False
Weight within Brood Year by production releases: False
Exclude Escapements from Between Brood Year Weighting: True
use fishery specific PNV
use shaker method 1
CDS File: CKO_BY77_78_noOOB.CDS
search for Cfiles with the the following extension: .CKO
start age in Cfile or MDL file: 2
name for .out and .MDL file: FSS
1st CMB File: STD69FNov18new.cmb
CCF File: DOMBY.CCF
for brood year 77 calculated 26.9999995529652 for age 3 from 0.100000001490116 exploitation rate
for brood year 78 user supplied 220 escapement for age 5
for brood year 79 calculated 69.9880952380952 escapement for age 4 from 0.3 maturity rate
for brood year 79 calculated 45 escapement for age 6 from 0.1 maturity rate
terminal fishery: TCOL R N
WG4 File: NULL
"""


def test_a_legacy_breadcrumb_becomes_a_recipe_with_its_unknowns(chinook, tmp_path):
    (tmp_path / "FSS.OUT").write_text(BREADCRUMB)
    printed = chinook("import", tmp_path / "FSS.OUT", "--out", tmp_path)
    recipe = load_recipe(tmp_path / "FSS.toml")
    assert (recipe.stock, recipe.model_stock, recipe.source.cds.name) == ("CKO", "FSS", "CKO_BY77_78_noOOB.CDS")
    assert (recipe.source.life_history, recipe.source.first_age) == ("yearling", 2)
    assert (recipe.weighting.exclude_escapement, recipe.weighting.within_brood, recipe.dam_loss.apply) == (
        True,
        False,
        False,
    )
    assert recipe.escapement_edits == (
        EscapementEdit(1977, 3, exploitation_rate=0.1),
        EscapementEdit(1978, 5, 220),
        EscapementEdit(1979, 4, maturation_rate=0.3),
        EscapementEdit(1979, 6, 45),
    )
    assert all(name in printed for name in ("STD69FNov18new.cmb", "DOMBY.CCF", "TCOL R N"))
    assert "WG4" not in printed
