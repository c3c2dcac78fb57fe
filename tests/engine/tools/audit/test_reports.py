"""What the audit says of what it was given, and where it says it."""

import datetime
import json
import shutil
from types import SimpleNamespace

import pytest

from chinook_engine.formats.audit_report import text_lines
from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.audit import inventory, reporting
from chinook_engine.tools.audit.compare import CompareRecipe
from chinook_engine.tools.audit.workflow import AuditRecipe
from chinook_engine.values.findings import Finding, Outcome
from chinook_engine.values.messages import texts
from tests.engine.tools.audit.reading import about

SAME = "mdl/ALD.MDL --against old-calibration/ALD.MDL"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("mdl", ""),
        ("mdl/example.STK --mdl mdl --fisheries tables/fisheries.xlsx", ""),
        (f"{SAME} --tolerance 0.5", ""),
        ("mdl --tolerance 0.1", "--tolerance"),
        ("mdl/example.STK --against mdl --tolerance 0", "--tolerance"),
        ("mdl --replace", "--replace"),
        (f"{SAME} --tolerance 0.5 --with hrj", "--with"),
        (f"{SAME} --tolerance 0.5 --fisheries tables/fisheries.xlsx", "--fisheries"),
        (f"{SAME} --tolerance 5", "any two values"),
        ("mdl/ALD.MDL --against mdl/ALD.MDL", "very same"),
        ("mdl/example.STK --against mdl/example.STK --mdl mdl", "--against"),
        ("mdl/ALD.MDL --fisheries tables/fisheries.xlsx", "the fishery table (fisheries.xlsx)"),
        ("hrj/ALDB1.HRJ --mdl mdl/ALD.MDL", "checked against ALD.MDL"),
        ("mdl --with hrj/ALDB1.HRJ", "checked against ALDB1.HRJ"),
    ],
)
def test_each_flag_is_used_or_named_under_the_verdict(chinook, report, example, monkeypatch, arguments, words):
    monkeypatch.chdir(example)
    warnings = report(*arguments.split())["warnings"]
    assert [words in text for text in warnings] == [True] * bool(words)
    verdict, then = chinook("audit", *arguments.split()).splitlines()[:2]
    assert verdict.startswith(("Reproduced", "The same", "No problem found"))
    assert then == (f"Warning: {warnings[0]}" if words else "")


def test_each_field_is_used_or_named(report, example, tmp_path):
    def warnings(recipe):
        return " ".join(texts(workflow_for(recipe).messages(), "warning"))

    assert "taken as known" in warnings(AuditRecipe(folder=example / "mdl/ALD.MDL", known_fishery="NORTH T"))
    recipes = {"first": example / "policy-nbc.toml", "second": example / "policy-wcvi.toml"}
    assert "absolute tolerance" in warnings(CompareRecipe(**recipes, absolute_tolerance=1))
    (tmp_path / "f.csv").write_text("Fishery,PNV 1\nNROTH T,0.4\n")
    assert "NROTH T" in report(example / "mdl", "--fisheries", tmp_path / "f.csv")["warnings"][0]
    shutil.copytree(example / "mdl", tmp_path / "b")
    catch = shutil.copy(min(example.glob("*/*.CAT")), tmp_path / "b/catch.CAT")
    assert catch.name in warnings(CompareRecipe(first=example / "mdl", second=tmp_path / "b"))


def test_a_readers_warning_is_a_finding_on_its_own_file(report, tmp_path, monkeypatch):
    read = inventory.READERS["fpa"]

    def warn(document):
        document.warn("The years disagree.", 2)
        return read(document)

    monkeypatch.setitem(inventory.READERS, "fpa", warn)
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.fpa").write_text("1, 1, T\n1979\n1980\n0,\t79\t80\n0" + "\t1\t0.5\n" * 4)
    audited, compared = report(tmp_path), report(tmp_path / "a", "--against", tmp_path / "b")
    assert about(audited["findings"], "x.fpa") == [("hint", f"{f}/x.fpa, line 2: The years disagree.") for f in "ab"]
    assert about(compared["findings"], "second: x.fpa") == [("hint", "second: x.fpa, line 2: The years disagree.")]
    assert audited["warnings"] == compared["warnings"] == ["x.fpa, line 2: The years disagree."]


@pytest.mark.parametrize("out", ["report", "mdl/report", "mdl"])
def test_the_report_is_dated_and_still_replays_later_and_elsewhere(chinook, work, monkeypatch, out):
    def today_is(day):
        monkeypatch.setattr(reporting, "datetime", SimpleNamespace(date=SimpleNamespace(today=lambda: day)))

    today_is(datetime.date(2031, 5, 6))
    for _ in range(2):
        chinook("audit", work / "mdl", "--tolerance", 0.1, "--out", work / out, "--replace")
    page, findings = ((work / out / f"audit.{kind}").read_text(encoding="utf-8") for kind in ("html", "json"))
    places = [
        page.index(text)
        for text in ("Folder: <b>mdl<", "2031-05-06", "Reproduced: everything", "--tolerance", "<section")
    ]
    assert places == sorted(places)
    assert "--tolerance" in json.loads(findings)["warnings"][0]
    assert work.parent.name not in page + findings
    today_is(datetime.date(2032, 1, 1))
    moved = work.rename(work.with_name("moved"))
    assert "NOT IDENTICAL" not in chinook("replay", moved / out / "audit.OUT", "--out", moved / "again")
    assert (moved / "again/audit.json").read_text(encoding="utf-8") == findings


def test_colour_is_only_for_a_terminal(chinook, example):
    outcome = Outcome("Not reproduced.", [Finding("difference", "stk", "A")])
    assert next(text_lines(outcome, colour=True)) == "\x1b[1;31mNot reproduced.\x1b[0m"
    assert "\x1b" not in chinook("audit", example / "mdl")
