"""Bad files are refused by name and line, and the product's own files are taken as they are."""

import re
from dataclasses import replace

import numpy as np
import pytest

import chinook_engine
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.model.fcs import read_model_fcs
from chinook_engine.formats.model.opt import read_opt
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.runs import read_fcs
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model.front import ModelWorkflow
from chinook_engine.values import model_rows as rows
from chinook_engine.values.errors import InputError
from chinook_engine.values.sources import TableSource
from tests.engine.formats.samples import SAMPLES
from tests.engine.tools.model.worlds import FCS, OPT, copy_9525, model_of, recipe_9525
from tests.support import document, real_data


def swap(old, new):
    return lambda text: text.replace(old, new, 1) if old in text else pytest.fail(f"no {old!r}")


def first_lines(count):
    return lambda text: "\n".join(text.split("\n")[:count])


FAULTS = [
    ("proto.OPT", swap("clb9501.cei", "gone.cei"), "proto.OPT, line 48: There is no file gone.cei"),
    ("proto.OPT", first_lines(30), "proto.OPT, line 30: The file ends here"),
    ("proto.OPT", swap("1979 ", "1980 "), "proto.OPT, line 2: The first year is 1980"),
    ("proto.OPT", swap("18 ", "27 "), r"sun9501.fp, line 8\d\d: The file ends in 2005, but the model needs it to 2006"),
    ("proto.OPT", swap("7             ,", "8 ,"), "clb9501.cnr, line 177: The file ends after 7 of the 8"),
    ("mat94.msc", swap("hanford", "gone"), "mat94.msc, line 1: There is no file gone.mat"),
    ("mat94.msc", swap("BON", "XXX"), "mat94.msc, line 3: The BSE file has no stock XXX"),
    ("mat94.msc", swap("BON", "LYF"), "mat94.msc, line 3: hanford.mat has no stock LYF"),
    ("hanford.mat", swap("0.1453", "1.1453"), "hanford.mat, line 2: Maturation is 1.1453"),
    ("clb9401.stk", swap("NTH", "XXX"), "clb9401.stk, line 30: Stock 2 is XXX, but the BSE file's is NTH"),
    ("clb9401.stk", first_lines(29 * 29), "clb9401.stk, line 841: The file has 29 stocks"),
    ("clb9401.stk", swap("0.41631317E+00", "-0.4E+00"), "clb9401.stk, line 5: AKS has a value below 0"),
    ("clb9401.bse", swap("0.59680", "1.59680"), "clb9401.bse, line 31: A PNV"),
    ("clb9401.bse", swap("1.400      7400", "7.400      7400"), "clb9401.bse, line 89: AKS is a natural stock"),
    ("9525.evo", first_lines(31), "9525.evo, line 31: The file ends after 29 of the 30"),
    ("9525.evo", swap("2005", "2006"), "9525.evo, line 3: Found 28 values where 29"),
    ("9525.evo", lambda t: t.replace("1979", "1980", 1).replace("2005", "2006", 1), "9525.evo, line 2: .* needs 1979"),
    ("9525.evo", swap(" 30 0.", " 31 0."), "9525.evo, line 32: The BSE file has no stock 31"),
    ("clb9501.idl", swap("SPR", "XXX"), "clb9501.idl, line 6: The BSE file has no stock XXX"),
    ("clb9501.idl", swap("1994", "1995"), "clb9501.idl, line 5: Found 22 values where 23"),
    ("clb9501.enh", swap("     5 ", "    55 "), "clb9501.enh, line 3: The BSE file has no stock 55"),
    ("clb9501.cnr", swap("24,FISHERY", "26,FISHERY"), "clb9501.cnr, line 177: The BSE file has no fishery 26"),
    ("clb9501.cnr", first_lines(190), "clb9501.cnr, line 190: The file ends here, before the line of 1991"),
    ("clb9501.cnr", swap("1,1,66,9", "1,1,0,9"), "clb9501.cnr, line 44: .* above 0"),
    ("aknclb.pnv", swap("0.1989", "-1"), "aknclb.pnv, line 4: Found a PNV of -1"),
    ("aknclb.pnv", swap("7", "6"), "aknclb.pnv, line 1: gstclb.pnv is for fishery 6 too"),
    ("sun9501.fp", first_lines(31 * 10), r"sun9501.fp, line 3\d\d: The file ends in 1988"),
    ("sun9501.fp", first_lines(700), "sun9501.fp, line 700: .* not whole years"),
    ("sun9501.fp", swap(" 1.00000000", ""), "sun9501.fp, line 1: Found 24 values, but the BSE file has 25"),
    ("clb9501.cei", swap("23                 ,", "26 ,"), "clb9501.cei, line 354: The BSE file has no fishery 26"),
    ("clb9501.cei", swap("  300000  , 1980, catch\n", ""), "clb9501.cei, line 11: .* 'catch, 1980'"),
    ("clb9501.cei", swap("16  ", "15  "), "clb9501.cei, line 354: There are more lines"),
]


@real_data
@pytest.mark.parametrize(("name", "damage", "message"), FAULTS, ids=[message[:45] for *_, message in FAULTS])
def test_a_bad_file_is_named_with_its_line_and_nothing_is_written(chinook, tmp_path, name, damage, message):
    folder = copy_9525(tmp_path / "run")
    (folder / name).write_text(damage((folder / name).read_text()))
    assert re.search(message, chinook("model", folder / "proto.OPT", "--out", tmp_path / "out", status=2))
    assert not (tmp_path / "out").exists()


@real_data
def test_runs_of_a_stock_that_the_model_lacks_are_refused(chinook, tmp_path):
    assert "FCS, line 3: The BSE file has no stock FS3" in chinook(
        "model", OPT, "--fcs", FCS, "--out", tmp_path, status=2
    )
    assert read_fcs(load(FCS))["URB"][1979] == {3: 9400, 4: 64500, 5: 15300}


@real_data
def test_the_ninth_enhanced_stock_counts_if_asked():
    usual = recipe_9525()
    landed = [
        model_of(replace(usual, enhancement=replace(usual.enhancement, count=n))).outcome.by_fishery[0]
        for n in (8, None)
    ]
    assert np.abs(landed[1] - landed[0]).max() == pytest.approx(37_000, abs=500)


@real_data
def test_the_audit_runs_an_opt_file_against_its_output(chinook, tmp_path):
    folder = copy_9525(tmp_path / "run")
    assert "protocat.prn follows from proto.OPT" in chinook("audit", folder, status=1)  # the STK's AEQ of NKS is off
    (folder / "clb9501.cei").write_text((folder / "clb9501.cei").read_text().replace("263340", "163340"))
    printed = chinook("audit", folder, status=1)
    assert "protocat.prn differs from a run of proto.OPT" in printed
    assert "The first year that differs is 1990" in printed
    assert ": 1 value differs" in chinook(
        "audit", folder / "clb9501.cei", "--against", OPT.parent / "clb9501.cei", status=1
    )
    (folder / "9525.evo").unlink()
    assert "proto.OPT cannot be run" in chinook("audit", folder, status=1)


@pytest.mark.parametrize(
    "name",
    [name for name in SAMPLES if name.split(".")[1] in ("MAT", "EVO", "CEI", "ENH", "FP", "prn") or "CCC" in name],
)
def test_compare_finds_one_changed_value(chinook, tmp_path, name):
    text = SAMPLES[name]
    at = list(re.finditer(r"(?<=\.)[0-9]|(?<=-2)8|(?<=\t13)1", text))[-1].start()
    for folder, content in (("a", text), ("b", text[:at] + str((int(text[at]) + 1) % 10) + text[at + 1 :])):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_text(content)
    assert ": 1 value differs" in chinook("audit", tmp_path / "a", "--against", tmp_path / "b", status=1)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("a.OPT", "opt"), ("a.CEI", "cei"), ("a.EVO", "evo"), ("a.MAT", "mat"), ("model.FCS", "model fcs")],
)
def test_files_are_known_under_another_name(name, kind):
    assert recognise(document(SAMPLES[name], "copy.txt")) == kind


def test_an_opt_file_that_calibrates():
    text = (
        SAMPLES["a.OPT"].replace("N\nNONE\n", "Y\n0\n1, 2\n19\n1\n0.1\nruns.fcs\n").replace("3\na.bse", "1995\na.bse")
    )
    opt = read_opt(file := document(text))
    assert (opt.last_year, opt.tune_maturation) == (1995, True)
    assert [(each.kind, each.line) for each in opt.files] == [
        ("BSE", 4),
        ("STK", 5),
        ("FCS", 12),
        ("EVO", 14),
        ("FP", 31),
    ]
    assert [each.level for each in file.messages] == ["warning", "note", "warning"]


@pytest.mark.parametrize("heading", ["RBH,a\n1\n4\n2\nRBT,b\n3\n1\n", "RBH,a\nRBT,b\n1\n5\n3\n1\n"])
def test_stocks_reported_together(heading):
    fcs = read_model_fcs(document(f"79\nNONE\n{heading}79,0,500\n80,1,1,2,3\n"))
    assert fcs.kinds.rows == (
        rows.RunKind("RBH", "terminal run", 3, 1, tune="both"),
        rows.RunKind("RBT", counted_with="RBH"),
    )
    assert fcs.runs.rows == (rows.ObservedRun("RBH", 1979, total=500), rows.ObservedRun("RBH", 1980, None, 1, 2, 3))


@pytest.fixture
def recipe(example):
    return load_recipe(example / "model.toml")


def test_an_edit_holds_through_its_years_and_a_later_one_takes_over(recipe):
    edits = (
        rows.PolicyScalar("north_t", "bir", 1995, age_3=0.2),
        rows.PolicyScalar("3", rows.ALL, 1990, age_3=0.5, through=1999),
    )
    fp = model_of(replace(recipe, policy=r.Policy(edits=edits))).inputs.setup.fp
    assert fp[10:22, 1, 1, 2].tolist() == [1, *[0.5] * 5, 0.2, *[0.5] * 4, 1]
    assert (fp != 1).sum() == 60


def test_a_total_rescales_whole_ages_and_fills_blank_ones(recipe):
    edits = (rows.ObservedRun("ALD", 2017, total=1000), rows.ObservedRun("ALD", 2018, age_3=100, total=1000))
    before, after = (
        model_of(replace(recipe, runs=replace(recipe.runs, edits=e))).inputs.problem.observations for e in ((), edits)
    )
    np.testing.assert_allclose(after.aged[-2, 0], before.aged[-1, 0] * 1000 / before.aged[-1, 0].sum())
    assert (after.aged[-1, 0].tolist(), after.unaged[-2:, 0].tolist()) == ([0, 100, 0, 0], [0, 900])


def test_a_yearling_stocks_rates_move_down_an_age_and_later_years_take_their_mean(recipe, tmp_path):
    lines = [
        f"CED,{year},{age},{rate if age == 4 else age / 6}"
        for year, rate in ((1990, 0.9), (1991, 0.2), (1992, 0.4))
        for age in (3, 4, 5, 6)
    ]
    (tmp_path / "m.csv").write_text("\n".join(["stock,year,age,maturation", *lines]))
    choice = r.Maturation(table=TableSource(tmp_path / "m.csv"), recent_years=2)
    model = model_of(replace(recipe, maturation=choice))
    assert model.inputs.setup.maturation[10:16, 2, 1] == pytest.approx(
        [model.base.stk.maturation[2, 1], 0.9, 0.2, 0.4, 0.3, 0.3]
    )
    assert any(
        "end before the model does" in each.text
        for each in ModelWorkflow(replace(recipe, maturation=replace(choice, recent_years=0))).messages()
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (swap("17,", "49,"), "line 1: This is for fishery 49"),
        (lambda text: text, None),
    ],
)
def test_an_fpa_file_must_be_for_this_model(recipe, example, tmp_path, change, message):
    (tmp_path / "a.fpa").write_text(change((example / "tables/river-net.fpa").read_text()))
    recipe = replace(recipe, policy=r.Policy(fpa=(tmp_path / "a.fpa",)))
    if not message:  # it ends in 2016, which will do only if stage 2 sets the forecast year
        assert model_of(recipe).inputs.setup.fp.shape[0] == 39
        recipe, message = replace(recipe, calibration=r.Calibrating(two_stages=False)), "line 3: The years end in 2016"
    with pytest.raises(InputError, match=f"a.fpa, {message}"):
        model_of(recipe).inputs.setup  # noqa: B018


@pytest.mark.parametrize(
    ("setting", "row", "message"),
    [
        (
            "ceilings",
            rows.Ceiling("TPS FN", 1990, 5),
            "TPS FN in 1990 has a ceiling, but the fishery has no catch in base",
        ),
        ("ceilings", rows.Ceiling("NORTH T", 1982, kind="forced"), "before its base years end"),
        ("ceilings", rows.Ceiling("NORTH T", 2017, kind="forced"), "no catch. Fill it in"),
        (
            "non_retention",
            rows.NonRetentionYear("NORTH T", 1990, "season", 0.3, 1),
            "needs its retention season above 0",
        ),
        ("non_retention", rows.NonRetentionYear("NORTH T", 1990, legal=5), "no method"),
        ("enhancement", rows.EnhancedBrood("ALD", 1990, 1000), "Give its productivity"),
        ("dams", rows.DamYear("XYZ", 1990, 0.5), "The BSE file has no stock XYZ"),
        ("dams", rows.DamYear("ALD", 1990, 0.5, 1980), "runs backwards"),
        ("terminal_catch", rows.ObservedCatch("NORTH T", "ALD", 1990, 5), "not a terminal fishery"),
        ("runs", rows.ObservedRun("ALD", 2018, age_3=9, total=5), "add up to more than its total"),
    ],
)
def test_a_row_that_cannot_be_used_is_an_error_on_its_own_step(recipe, setting, row, message):
    with pytest.raises(InputError, match=message) as error:
        model_of(replace(recipe, **{setting: replace(getattr(recipe, setting), edits=(row,))})).inputs.problem  # noqa: B018
    assert error.value.setting == f"{setting}.edits"


def test_the_results_of_terminal_fp_and_the_evs_give_the_same_run_again(recipe, example, tmp_path):
    recipe = replace(recipe, last_year=1990)
    for name, data in ModelWorkflow(recipe).files().items():
        (tmp_path / name).write_bytes(data)
    fpa = tuple(tmp_path.glob("*.fpa"))
    assert 17 in [read_fpa(load(path)).fishery for path in fpa]
    again = replace(
        recipe,
        policy=r.Policy(fpa=fpa),
        terminal_catch=r.TerminalCatch(),
        evs=r.Evs(table=TableSource(tmp_path / "ev.csv")),
        calibration=r.Calibrating(apply=False),
    )
    np.testing.assert_allclose(model_of(again).outcome.deaths, model_of(recipe).outcome.deaths, rtol=1e-9)
    river = chinook_engine.read(example / "tables/model-river-catch.csv")[5]
    assert (river["Fishery"], river["Stock"], river["Year"]) == ("TCOL R N", "ALD", 1984)
    assert model_of(again).outcome.deaths[0, 5, 0, :, 16].sum() == pytest.approx(river["Observed catch"], rel=0.01)


@real_data
def test_a_lone_forecast_says_that_it_replaces_the_stocks_other_evs():
    workflow = ModelWorkflow(recipe_9525(what_if=r.WhatIf(runs=(rows.ObservedRun("URB", 1997, total=90_000),))))
    said = [each.text for each in workflow.messages() if each.setting == "what_if.runs"]
    assert any(text.startswith("In the what-if: These broods") and "URB (1979-1991)" in text for text in said)
