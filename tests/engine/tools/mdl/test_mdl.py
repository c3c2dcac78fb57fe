"""The MDL Builder's steps on small hand-made C-files, and the bugs of TCCHINOOK (23)-03 V3, appendix A."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.mdl import read_mdl
from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.tools.mdl.ledger import ledger
from chinook_engine.tools.mdl.recipe import (
    BroodWeight,
    DamLoss,
    DamSurvival,
    EscapementEdit,
    FisheryMap,
    MdlRecipe,
    Move,
    OutOfBase,
    SamplingRatio,
    Source,
    Weighting,
)
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.regulations import Regulation, Regulations
from chinook_engine.values.sources import TableSource
from tests.support import document, write_cfile

BROOD = {
    "NORTH T": (3, 40, 60, 10),
    "TCOL R N": (5, 20, 30, 10),
    "TCOL R S": (2, 4, 6, 2),
    "ESCAPEMENT": (10, 50, 100, 40),
}


@pytest.fixture
def recipe(tmp_path):
    write_cfile(tmp_path / "c", "010101", 1977, BROOD)
    return MdlRecipe("TST", source=Source(folder=tmp_path / "c"))


def result(recipe):
    """The written MDL's columns by name, and the breadcrumb."""
    workflow = MdlWorkflow(recipe)
    ledger(workflow.flow)
    mdl = read_mdl(document(workflow.files()["TST.MDL"]))
    return dict(zip((*mdl.fisheries, "ESCAPEMENT"), mdl.counts.T.tolist(), strict=True)), "\n".join(workflow.trail())


def indices(brood, value, fisheries=("NORTH T", "TCOL R N", "TCOL R S")):
    return tuple(IndexRow(name, brood + age, value) for name in fisheries for age in range(2, 6))


def test_one_brood_passes_through_unchanged(recipe):
    columns, _ = result(recipe)
    assert len(columns) == 56
    assert {name: tuple(values) for name, values in columns.items() if any(values)} == BROOD


def test_bug_broods_after_1999_use_their_own_years(recipe):
    write_cfile(recipe.source.folder, "010301", 2003, BROOD)
    late = replace(
        recipe, source=replace(recipe.source, broods=(2003,)), out_of_base=OutOfBase((2003,), edits=indices(2003, 2.0))
    )
    flow = MdlWorkflow(late).flow
    assert flow.inputs.broods.years.tolist() == [[2005, 2006, 2007, 2008]]
    np.testing.assert_allclose(flow.adjusted.exploitation, flow.cohort.exploitation / 2)


def test_bug_base_and_out_of_base_codes_mix(recipe):
    write_cfile(recipe.source.folder, "018801", 1988, BROOD)
    mixed = replace(
        recipe, out_of_base=OutOfBase((1988,), edits=indices(1988, 0.8)), weighting=Weighting(between_broods="equal")
    )
    alone, _ = result(with_value(mixed, "source.broods", (1988,)))
    together, _ = result(mixed)
    assert alone["NORTH T"] != list(BROOD["NORTH T"])
    for name, base in BROOD.items():
        assert together[name] == pytest.approx(np.add(base, alone[name]), abs=2e-6)


def test_bug_unmapped_fisheries_do_not_vanish(tmp_path):
    write_cfile(
        tmp_path / "c",
        "010101",
        1977,
        {"COST REC": (1, 2, 3, 4), "NEW PLACE S": (0, 7, 0, 0), "EMPTY S": (0,) * 4} | BROOD,
    )
    recipe = MdlRecipe("TST", source=Source(folder=tmp_path / "c"))
    with pytest.raises(InputError, match=r"^NEW PLACE S \(7 fish\): no target"):
        result(recipe)
    dropped = replace(recipe, first_map=FisheryMap(edits=(Assignment("new place s", "drop"),)))
    columns, trail = result(dropped)
    assert columns["ESCAPEMENT"] == [11, 52, 103, 44]
    assert "NEW PLACE S: 7 recoveries dropped" in trail
    assert sum(ledger(MdlWorkflow(dropped).flow).column("Removed")) == 7


def test_a_map_that_omits_a_fishery_stops_the_second_stage_too(recipe, tmp_path):
    (tmp_path / "map.csv").write_text("From,To\nNORTH T,NORTH T\nTCOL R N,TCOL R N\n")
    with pytest.raises(InputError, match=r"TCOL R S \(14 fish\)"):
        result(replace(recipe, second_map=FisheryMap(TableSource(tmp_path / "map.csv"))))


def test_bug_an_unselected_fishery_moves_nothing(recipe):
    ticked_but_unselected = Move("TCOL R N", selected=False, fraction=1, move_mortality=True)
    assert result(replace(recipe, moves=(ticked_but_unselected,)))[0] == result(recipe)[0]
    sport = Move("TCOL R S", selected=True)
    assert (
        result(replace(recipe, moves=(ticked_but_unselected, sport)))[0] == result(replace(recipe, moves=(sport,)))[0]
    )


def test_bug_the_log_names_the_fishery_that_moved(recipe):
    _, trail = result(replace(recipe, moves=(Move("TCOL R N"), Move("TCOL R S", selected=True, fraction=0.5))))
    assert "terminal fishery: TCOL R S\n  moved 0.5 of the landed catch to escapement: 7\n" in trail
    assert "TCOL R N" not in trail


def test_bug_ages_five_and_six_round_up_once(tmp_path):
    rows = ["1977,2,ESCAPEMENT,10", "1977,4,ESCAPEMENT,10", "1977,5,NORTH T,0.2", "1977,6,NORTH T,0.2"]
    (tmp_path / "t.csv").write_text("\n".join(["brood,age,fishery,recoveries", *rows]))
    recipe = MdlRecipe(
        "TST", layout="integer", source=Source("table", table=TableSource(tmp_path / "t.csv"), life_history="fall")
    )
    assert result(recipe)[0]["NORTH T"] == [0, 0, 0, 1]
    assert MdlWorkflow(recipe).files()["lessThanHalfRoundUp.csv"] == b"Fishery,Age,Before,After\r\nNORTH T,5,0.4,1\r\n"


@pytest.mark.parametrize(("history", "expected"), [("fall", [1, 2, 4, 24]), ("yearling", [3, 4, 8, 16])])
def test_five_ages_join_by_life_history(tmp_path, history, expected):
    write_cfile(tmp_path / "c", "010101", 1977, {"NORTH T": (1, 2, 4, 8, 16), "ESCAPEMENT": (9,) * 5}, max_age=6)
    recipe = MdlRecipe("TST", source=Source(folder=tmp_path / "c"))
    with pytest.raises(InputError, match="life history"):
        result(recipe)
    assert result(with_value(recipe, "source.life_history", history))[0]["NORTH T"] == expected


def test_five_ages_are_not_guessed_even_when_the_oldest_is_empty(tmp_path):
    write_cfile(tmp_path / "c", "010101", 1977, {"NORTH T": (1, 2, 4, 8, 0), "ESCAPEMENT": (9, 9, 9, 9, 0)}, max_age=6)
    with pytest.raises(InputError, match="life history"):
        result(MdlRecipe("TST", source=Source(folder=tmp_path / "c")))


def test_a_yearling_stock_run_as_fall_gets_a_note(recipe):
    assert any("usually start at 3" in each.text for each in MdlWorkflow(replace(recipe, model_stock="WSH")).messages())


def test_moving_catch_with_and_without_its_mortality(recipe):
    # With no undersized fish, the only incidental deaths are drop-offs: 10% of the catch.
    rules = Regulations(edits=(Regulation("TCOL R N", pnv_1=0, pnv_2=0, pnv_3=0, pnv_4=0, dropoff=0.1),))
    for mortality, per_fish in ((False, 0.7), (True, 0.77)):
        columns, _ = result(replace(recipe, regulations=rules, moves=(Move("TCOL R N", True, 0.7, mortality),)))
        assert columns["TCOL R N"] == pytest.approx([1.5, 6, 9, 3])
        assert columns["ESCAPEMENT"] == pytest.approx(BROOD["ESCAPEMENT"] + per_fish * np.array(BROOD["TCOL R N"]))
    to_escapement = FisheryMap(edits=(Assignment("TCOL R N", "ESCAPEMENT"),))
    assert result(replace(recipe, regulations=rules, first_map=to_escapement))[0]["ESCAPEMENT"] == [15, 70, 130, 50]
    assert result(replace(recipe, regulations=rules, second_map=to_escapement))[0]["ESCAPEMENT"] == [15.5, 72, 133, 51]


def test_weighting_within_a_brood(recipe):
    # Expansions of 1 and 3; half of the brood's release was tagged.
    write_cfile(recipe.source.folder, "010102", 1977, BROOD | {"NORTH T": (0, 10, 0, 0)}, released=3000)
    assert result(replace(recipe, weighting=Weighting(within_brood=True)))[0]["NORTH T"] == [1.5, 35, 30, 5]


@pytest.mark.parametrize(
    ("weighting", "weight"),
    [
        (Weighting(), 392 / 98),
        (Weighting(exclude_escapement=True), 192 / 64),
        (Weighting(between_broods="equal"), 1),
        (Weighting(between_broods="typed", weights=(BroodWeight(1978, 2.5),)), 2.5),
    ],
)
def test_weighting_between_broods(recipe, weighting, weight):
    write_cfile(
        recipe.source.folder,
        "010201",
        1978,
        dict.fromkeys(BROOD, (0,) * 4) | {"NORTH T": (0, 64, 0, 0), "ESCAPEMENT": (0, 0, 34, 0)},
    )
    assert result(replace(recipe, weighting=weighting))[0]["NORTH T"] == [3, 40 + 64 * weight, 60, 10]


def test_dam_loss_applies_once_with_its_own_jack_rate(recipe):
    rates = tuple(DamSurvival(year, 0.8, 0.5) for year in range(1979, 1983))
    columns, _ = result(replace(recipe, dam_loss=DamLoss(True, edits=rates)))
    assert (columns["ESCAPEMENT"], columns["TCOL R N"]) == ([20, 62.5, 125, 50], [5, 20, 30, 10])
    with pytest.raises(InputError, match="no dam survival in 1982"):
        result(replace(recipe, dam_loss=DamLoss(True, edits=rates[:3])))


def test_escapement_from_a_number_and_an_exploitation_rate(tmp_path):
    """Appendix A's log: catches of 3, 17 and 55 at a rate of 0.1 gave 27, 153 and 495."""
    write_cfile(tmp_path / "c", "010101", 1977, {"NORTH T": (3, 17, 55, 5), "ESCAPEMENT": (1,) * 4})
    edits = (*(EscapementEdit(1977, age, exploitation_rate=0.1) for age in (2, 3, 4)), EscapementEdit(1977, 5, 6))
    columns, trail = result(MdlRecipe("TST", source=Source(folder=tmp_path / "c"), escapement_edits=edits))
    assert columns["ESCAPEMENT"] == [27, 153, 495, 6]
    assert "for brood year 1977 calculated 27 for age 2 from 0.1 exploitation rate (was 1)" in trail


def test_escapement_from_maturation_rates(recipe):
    write_cfile(recipe.source.folder, "010201", 1978, BROOD)
    rates = {2: 0.1, 3: 0.3, 4: 0.5}
    edits = tuple(EscapementEdit(1977, age, maturation_rate=rate) for age, rate in rates.items())
    assert MdlWorkflow(replace(recipe, escapement_edits=edits)).flow.cohort.maturation[0] == pytest.approx(
        [0.1, 0.3, 0.5, 1]
    )


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (EscapementEdit(1977, 5, maturation_rate=0.5), "last row"),
        (EscapementEdit(1977, 4, maturation_rate=0.01), "escapement of -"),
        (EscapementEdit(1977, 4, 5, 0.5), "exactly one"),
        (EscapementEdit(1990, 4, 5), "brood 1990"),
        (EscapementEdit(1977, 7, 5), "does not have"),
    ],
)
def test_impossible_escapement_edits(recipe, edit, message):
    with pytest.raises(InputError, match=message):
        result(replace(recipe, escapement_edits=(edit,)))


def test_regulations_apply_by_calendar_year(recipe):
    rows = (
        Regulation("NORTH T", only_year=1980, non_retention="ratio", season_ratio=0.5, legal_selectivity=0.2),
        Regulation(
            "north t",
            1981,
            non_retention="encounters",
            legal_encounters=100,
            sublegal_encounters=0,
            reported_catch=1000,
        ),
    )
    workflow = MdlWorkflow(replace(recipe, regulations=Regulations(edits=rows)))
    deaths = workflow.flow.cohort.incidental.parts["legal non-retention"].sum(axis=-1)[0]
    assert deaths == pytest.approx(np.array([0, 40, 60, 10]) * 0.1 * (0.211 + 0.017))
    assert "  edited: NORTH T 1980 Non-retention is ratio, was none" in list(workflow.trail())
    with pytest.raises(InputError, match="NORTH T in 1979 needs its season ratio"):
        result(replace(recipe, regulations=Regulations(edits=(Regulation("NORTH T", non_retention="ratio"),))))


def test_a_new_fishery_needs_regulations(recipe):
    renamed = replace(recipe, first_map=FisheryMap(edits=(Assignment("NORTH T", "NEW T"),)))
    with pytest.raises(InputError, match="NEW T: there are recoveries but no regulations"):
        result(renamed)


@pytest.mark.parametrize("remedy", ["instantaneous", "cap"])
def test_a_rate_above_one_stops_with_an_explanation_and_each_remedy_works(tmp_path, remedy):
    write_cfile(tmp_path / "c", "018901", 1989, {"TCENTRAL FN": (0, 600, 0, 0), "ESCAPEMENT": (0, 400, 0, 0)})
    choice = OutOfBase((1989,), edits=(IndexRow("TCENTRAL FN", 1992, 0.3),))
    recipe = MdlRecipe("TST", source=Source(folder=tmp_path / "c"), out_of_base=choice)
    with pytest.raises(
        InputError, match=r"brood 1989, age 3 \(1992\): TCENTRAL FN \(index 0.3\).*terminal run.*remedy"
    ):
        result(recipe)
    columns, trail = result(with_value(recipe, "out_of_base.remedy", remedy))
    assert 0 < columns["ESCAPEMENT"][1] < 60
    assert "remedy applied to brood 1989, age 3" in trail


@pytest.mark.parametrize("bad", [(), (IndexRow("TCOL R S", 1980, 0),)])
def test_a_missing_or_zero_index_stops_the_run(recipe, bad):
    edits = tuple(row for row in indices(1977, 1.0) if (row.fishery, row.year) != ("TCOL R S", 1980))
    with pytest.raises(InputError, match=r"missing or zero, in TCOL R S \(1980\)"):
        result(replace(recipe, out_of_base=OutOfBase((1977,), edits=edits + bad)))


def test_a_closed_fishery_is_a_warning_and_a_sampling_ratio_offsets_an_index(recipe):
    edits = indices(1977, 1.0) + indices(1977, 0.5, ["NORTH T"]) + (IndexRow("CENTRL T", 1980, 0),)
    adjusted = replace(recipe, out_of_base=OutOfBase((1977,), edits=edits, sampling=(SamplingRatio("NORTH T", 0.5),)))
    assert result(adjusted)[0] == result(recipe)[0]
    assert any("Closed" in each.text and "CENTRL T (1980)" in each.text for each in MdlWorkflow(adjusted).messages())


def test_combining_mdl_files(recipe, tmp_path):
    paths = (tmp_path / "a.MDL", tmp_path / "b.MDL")
    for path, layout in zip(paths, ("decimal", "integer"), strict=True):
        path.write_bytes(MdlWorkflow(replace(recipe, layout=layout)).files()["TST.MDL"])
    assert result(MdlRecipe("TST", source=Source("mdl", mdl_files=paths)))[0]["NORTH T"] == [6, 80, 120, 20]


@pytest.mark.parametrize("seed", range(8))
def test_the_ledger_balances_under_any_choices(tmp_path, seed):
    rng = np.random.default_rng(seed)
    total = 0
    for n, brood in enumerate((1977, 1977, 1978, 1990)):
        counts = {name: rng.integers(1, 40, 4) for name in ("XUS ESC STRAY", *BROOD)} | {
            "ESCAPEMENT": rng.integers(100, 300, 4)
        }
        write_cfile(tmp_path / "c", f"01010{n}", brood, counts, released=int(rng.integers(1000, 9000)))
        total += sum(map(sum, counts.values()))
    recipe = MdlRecipe(
        "TST",
        strays=("escapement", "drop", "keep")[seed % 3],
        layout="both",
        source=Source(folder=tmp_path / "c"),
        dam_loss=DamLoss(True, edits=tuple(DamSurvival(year, rng.uniform(0.5, 1)) for year in range(1979, 1996))),
        escapement_edits=(EscapementEdit(1978, 3, 77.0),),
        out_of_base=OutOfBase((1990,), edits=indices(1990, rng.uniform(0.6, 2))),
        moves=(Move("TCOL R N", True, rng.random()),),
        weighting=Weighting(within_brood=True),
        second_map=FisheryMap(edits=(Assignment("TCOL R S", ("DROP", "ESCAPEMENT")[seed % 2]),)),
    )
    table = ledger(MdlWorkflow(recipe).flow)
    written = read_mdl(document(MdlWorkflow(recipe).files()["integer/TST.MDL"])).counts.sum()
    assert total + sum(table.column("Added")) - sum(table.column("Removed")) == pytest.approx(written)
