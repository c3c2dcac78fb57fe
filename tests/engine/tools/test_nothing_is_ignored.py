"""Whatever the user gives changes the result or raises a message: each field of a recipe, each column of a table."""

import csv
import itertools
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from chinook_engine.example.project import recipes
from chinook_engine.formats.long_table import RecoveryRow
from chinook_engine.formats.runs import RunRow
from chinook_engine.formats.tables import read_records
from chinook_engine.formats.text import load
from chinook_engine.formats.wg4 import IndexRow, read_wg4
from chinook_engine.loading.releases import Release
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.registry import TOOLS, workflow_for
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.calibration.recipe import (
    CalibrationRecipe,
    Catches,
    Parameters,
    SamplingRate,
    SportAdjustment,
    StockRow,
    TerminalFlag,
    Uncertainty,
)
from chinook_engine.tools.era.recipe import ClosedEffort, EraRegulations, Length, StockDamSurvival, StockSetting, Tags
from chinook_engine.tools.mdl.recipe import (
    BroodWeight,
    DamSurvival,
    EscapementEdit,
    FisheryMap,
    MdlRecipe,
    Move,
    SamplingRatio,
    Source,
)
from chinook_engine.tools.policy.recipe import PolicyRecipe, StockAge, Stratum, YearChoice
from chinook_engine.tools.pseudo.recipe import Untagged
from chinook_engine.tools.recoveries.recipe import CodeEdit, Estimate, Home, Pick, Rule
from chinook_engine.tools.sace.recipe import CellChoice, EarlierRate
from chinook_engine.tools.simulator import recipe as simulator
from chinook_engine.tools.terminal_fp.recipe import TerminalCatch
from chinook_engine.tools.wg4.recipe import FisheryCatch
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import leaves, specs, with_value
from chinook_engine.values.fisheries import Assignment, Fishery, FisheryName
from chinook_engine.values.matching import IndicatorChoice, Match
from chinook_engine.values.regulations import EraRegulation, Regulation, Regulations
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import Table, tables_in
from tests.engine.tools.assessment import bases as assessment_bases
from tests.engine.tools.model import bases as model_bases
from tests.support import ROOT

LABELS = {
    "name",  # of the files, where the only result is the report or workbook
    "title",
    "side_by_side",  # which stocks a page of the explorer plots
    "earlier",  # SACE's earlier rates are only plotted
    "stock_edits.indicator",
    "stock_table.indicator",
    "source.fishery_list.group",  # only the explorer groups fisheries
    "regulations.release_mortality",  # the WG4 Builder takes the MDL Builder's table, and says that it reads only PNV
    "regulations.dropoff",
    "regulations.closed",
}
"""Settings and columns that are only labels."""

ROW_TYPES = {
    "source.table": RecoveryRow,
    "source.fishery_list": FisheryName,
    "hrj.fishery_list": FisheryName,
    "first_map.table": Assignment,
    "second_map.table": Assignment,
    "dam_loss.table": DamSurvival,
    "regulations.table": Regulation,
    "hrj regulations.table": EraRegulation,
    "regulations.lengths": Length,
    "regulations.closed_effort": ClosedEffort,
    "tags.dam_survival": StockDamSurvival,
    "tags.fishery_map.table": Assignment,
    "regulations table": Regulation,
    "regulations": Regulation,
    "out_of_base.wg4": IndexRow,
    "stock_table": StockRow,
    "parameters.table": Fishery,
    "parameters.flag_table": TerminalFlag,
    "uncertainty.table": SamplingRate,
    "releases": Release,
    "runs": RunRow,
    "earlier": EarlierRate,
    "wg4 catches": FisheryCatch,
    "terminal-fp catches": TerminalCatch,
    **model_bases.ROW_TYPES,
    **assessment_bases.ROW_TYPES,
}


def sample_rows(recipe):
    """For each kind of edit, a row that this recipe has a place for."""
    brood = 1989 if getattr(recipe, "stock", "") == "ELM" else 1977
    return {
        **model_bases.SAMPLE_ROWS,
        **assessment_bases.SAMPLE_ROWS,
        Assignment: Assignment("NORTH T", "CENTRL T"),
        DamSurvival: DamSurvival(brood + 2 + (getattr(recipe, "stock", "") == "CED"), 0.5),
        EscapementEdit: EscapementEdit(brood, 4, 900.0),
        Regulation: Regulation("NORTH T", pnv_2=0.5),
        EraRegulation: EraRegulation("NORTH T", 1998, pnv_2=0.5),
        StockSetting: StockSetting("DOG", broods_averaged=5),
        IndexRow: IndexRow("NORTH T", brood + 3, 0.8),
        SamplingRatio: SamplingRatio("NORTH T", 0.8),
        Move: Move("TFRAS FN" if brood == 1989 else "TCOL R N", fraction=0.5),
        BroodWeight: BroodWeight(brood, 3.0),
        Match: Match("ALD.MDL", "SKIP"),
        StockRow: StockRow("ALD", base_escapement=61_000.0),
        Catches: Catches(1979, nbc_sport=900.0),
        Fishery: Fishery("NORTH T", pnv_2=0.5),
        TerminalFlag: TerminalFlag("ALD", "NORTH T", True),
        SamplingRate: SamplingRate("NORTH T", 0.9),
        Stratum: Stratum("Mine", ("NORTH T",)),
        StockAge: StockAge("ALD", 4, False),
        YearChoice: YearChoice("ALD", 4, 1990, False),
        IndicatorChoice: IndicatorChoice("ALD", "DOG"),
        Pick: Pick("NEW", "NO SUCH"),
        CodeEdit: CodeEdit("077702", True),
        Home: Home("5F333", "BIR"),
        Rule: Rule("10", "3M322", target="GEO ST T"),
        Estimate: Estimate("BIR", 1977, 3, "TPS FN", 9.0),
        Untagged: Untagged("DOG", 2014),
        CellChoice: CellChoice("ALD", 1985, 3, "average"),
        simulator.StockEdit: simulator.StockEdit("ALD", True, True, 90_000.0),
        simulator.AgeEdit: simulator.AgeEdit("ALD", 3, maturation=0.3),
        simulator.FisheryEdit: simulator.FisheryEdit(1, cut=0.5),
        simulator.StepEdit: simulator.StepEdit(1, 2, multiplier=7.0),
        simulator.SeasonEdit: simulator.SeasonEdit(1, 1, 0.1),
    }


def bases(example):
    """Every tool's example, and variants with the optional steps on or off."""
    found = {name.removesuffix(".toml"): recipe for name, _, recipe in recipes(example) if "/" not in name}

    def table(name):
        return TableSource(example / "tables" / f"{name}.xlsx")

    ets = "projection.method"
    found["sace"] = replace(with_value(found["sace"], ets, "mean 3"), runs=table("runs"))
    found["calibration"] = CalibrationRecipe(folder=example / "mdl")
    found["calibration, all on"] = CalibrationRecipe(
        folder=example / "mdl",
        stock_table=table("stocks"),
        sport=SportAdjustment(True),
        parameters=Parameters(table("fisheries"), flag_table=table("terminal-flags")),
        uncertainty=Uncertainty(True, 20, table=table("sampling-rates")),
    )
    found["calibration, like an STK"] = replace(found["calibration"], like=example / "mdl/example.STK")
    found["mdl-out-of-base"] = replace(
        found["mdl-out-of-base"],
        regulations=Regulations(table("regulations")),
        second_map=FisheryMap(table("second-map")),
    )
    found["mdl from an HRJ file"] = MdlRecipe(
        "ALD", source=Source("hrj", hrj=example / "hrj/ALDB1.HRJ", fishery_list=table("fishery-list"))
    )
    found["mdl combined"] = MdlRecipe(
        "ALD", source=Source("mdl", mdl_files=(example / "mdl/ALD.MDL", example / "mdl/BIR.MDL"))
    )
    found["policy, indices only"] = PolicyRecipe(hrj=HrjSource(example / "hrj"))
    found["wg4"] = replace(found["wg4"], regulations=table("regulations"))
    found["hrj, all on"] = replace(
        found["hrj"],
        stocks=("DOG",),
        method="calendar",
        releases=table("releases"),
        tags=Tags(found["hrj"].tags.tables),
        regulations=EraRegulations(
            "constant", table("size-limits"), (), None, table("lengths"), table("closed-effort")
        ),
    )
    found["regulations"] = replace(found["regulations"], stocks=("FIR",), first_year=2010)
    found["hrj-export"] = replace(found["hrj-export"], stocks=("ALD",))
    found["policy-wcvi"] = with_value(found["policy-wcvi"], "missing.bootstrap", 20)
    found["assess"] = assessment_bases.quick(found["assess"])
    found["simulate"] = replace(
        found["simulate"],
        estimates=simulator.Estimates(scored_years=(1985,), least_catch=4000.0),
        design=simulator.Design((2,), 1, 1, last_year=1989),
        budget=simulator.Budget(True, (50_000.0,), (0.1,)),
    )
    del found["model-what-if"]
    return found | model_bases.bases(found["model"])


@pytest.fixture
def outcome(monkeypatch):
    """A recipe's result files, tables and messages, or its error. The breadcrumb does not count."""
    memory = Memory()
    monkeypatch.setattr(Workflow, "workbook", lambda _: {})
    monkeypatch.setattr("chinook_engine.tools.assessment.workflow.AssessWorkflow.page", lambda _: b"")
    monkeypatch.setattr("chinook_engine.methods.projection.LEAST_FOR_A_MODEL", 99)  # fitting them is slow

    def run(recipe):
        try:
            workflow = workflow_for(recipe, Job(memory=memory))
            files = {name: data for name, data in workflow.files().items() if not name.endswith(".html")}
            return files, tables_in(workflow.views()), [message.text for message in workflow.messages()]
        except InputError as error:
            return str(error)

    return run


def other(spec, value, missing):
    """A value far from this one. A file that does not exist shows whether anything tries to read it."""
    if spec.choices:
        return next(choice for choice in reversed(spec.choices) if choice != value)
    if spec.kind in (Path, TableSource):
        return missing if spec.kind is Path else TableSource(missing)
    if spec.kind is bool:
        return not value
    if spec.kind is str:
        return "ZZZ"
    if spec.is_year or spec.name == "brood":
        return value + 9 if value else 1980
    options = (
        (value * 0.37, value * 30 + 7, value + 1, value - 1) if value else (0.77, spec.high if spec.high < 9 else 2)
    )
    options = (*options[1:], options[0]) if value and spec.high > 1 else (*options, 0.6)
    return next(
        spec.kind(each)
        for each in options
        if spec.low <= each <= spec.high and spec.kind(each) != value and (each >= 1 or spec.kind is float)
    )


def changed(spec, value, missing):
    if not spec.many:
        return other(spec, value, missing)
    return (
        (*value[:-1], other(spec, value[-1], missing))
        if value
        else (other(spec, None, missing),) * (4 if spec.kind is float else 1)
    )


def pairs(recipe, missing):
    """Each setting's name, with two recipes that differ in it alone."""
    for name, spec, value in leaves(recipe):
        if spec.is_record and spec.many and spec.kind is not TableSource:
            row = sample_rows(recipe)[spec.kind]
            with_row = with_value(recipe, name, (*value, row))
            yield name, recipe, with_row
            for field, own, cell in leaves(row):
                yield (
                    f"{name}.{field}",
                    with_row,
                    with_value(recipe, name, (*value, with_value(row, field, changed(own, cell, missing)))),
                )
        else:
            yield name, recipe, with_value(recipe, name, changed(spec, value, missing))


def is_label(name):
    return name in LABELS or name.partition(".")[0] in LABELS


def test_every_tool_has_a_base():
    assert {recipe.tool for recipe in bases(ROOT).values()} == set(TOOLS)


@pytest.mark.parametrize("base", bases(ROOT))
def test_every_setting_changes_the_result_or_raises_a_message(example, tmp_path, outcome, base):
    recipe, outcome = bases(example)[base], cache(outcome)
    usual = outcome(recipe)
    assert not isinstance(usual, str), usual
    ignored = []
    for name, before, after in pairs(recipe, tmp_path / "missing.txt"):
        # A row that is refused, or named as unused, needs no second message for each of its cells.
        already_told = isinstance(outcome(before), str) or (
            outcome(before)[:2] == usual[:2] and outcome(before) != usual
        )
        if not already_told and not is_label(name) and outcome(before) == outcome(after):
            ignored.append(name)
    assert not ignored, " ".join(ignored)


def tables_of(recipe):
    for name, _, source in leaves(recipe):
        if isinstance(source, TableSource):
            yield name, source, ROW_TYPES.get(f"{recipe.tool} {name}") or ROW_TYPES[name]


@pytest.mark.parametrize("base", [name for name, recipe in bases(ROOT).items() if any(tables_of(recipe))])
def test_every_column_changes_the_result_or_raises_a_message(example, tmp_path, outcome, base):
    recipe, ignored, count = bases(example)[base], [], itertools.count()

    def with_table(name, headings, rows):
        path = tmp_path / str(next(count)) / "table.csv"
        path.parent.mkdir()
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([headings, *rows])
        return outcome(with_value(recipe, name, TableSource(path)))

    for name, source, row_type in tables_of(recipe):
        document = load(source.path)
        records = (
            read_wg4(document, source) if row_type is IndexRow else read_records(document, source, row_type)
        ).rows
        table = Table.of_records("", row_type, records)
        usual = with_table(name, table.columns, table.rows)
        assert not isinstance(usual, str), usual
        extra = with_table(name, [*table.columns, "Surprise"], ([*row, 1] for row in table.rows))
        assert any("'Surprise' was not used" in text for text in extra[2]), name
        for i, spec in enumerate(specs(row_type).values()):
            rows = ([*row[:i], other(spec, row[i], None), *row[i + 1 :]] for row in table.rows)
            if not is_label(f"{name}.{spec.name}") and with_table(name, table.columns, rows) == usual:
                ignored.append(f"{name}.{spec.name}")
    assert not ignored, " ".join(ignored)
