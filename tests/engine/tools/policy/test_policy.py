from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.example.policy_inputs import CATCH_YEARS, true_spfi
from chinook_engine.example.recoveries import as_hrj
from chinook_engine.example.simulation import FIRST_YEAR
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.text import load
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import starting_recipe
from chinook_engine.tools.policy.recipe import (
    FisheryChoice,
    FpaChoice,
    MissingStrata,
    PolicyRecipe,
    Selection,
    StockAge,
    Stratum,
    YearChoice,
)
from chinook_engine.tools.policy.workflow import PolicyWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.sources import HrjSource, TableSource
from tests.support import DATA, HRJ, SMALL, V118, V122, assert_figure, document, real_data, write_hrj

ERA = DATA / "era-2018"


@real_data
def test_the_seak_spfi_matches_the_legacy_file_and_its_layout(chinook, tmp_path):
    chinook(
        "spfi",
        HRJ,
        "--fishery",
        "seak",
        "--stocks",
        ERA / "seak-as-run.STF",
        "--catch",
        ERA / "seakTroll7916.CAT",
        "--out",
        tmp_path,
    )
    ours, legacy = (
        path.read_text().splitlines() for path in (tmp_path / "seak_spfi.csv", V122 / "seak_spfi_lc_bpc.CSV")
    )
    assert ours[:40] == legacy[:40]
    assert read_spfi(load(tmp_path / "seak_spfi.csv")).stocks == read_spfi(load(V122 / "seak_spfi_lc_bpc.CSV")).stocks
    assert (tmp_path / "seak.OUT").read_text().count(".HRJ\n") == 13


@real_data
@pytest.mark.parametrize(
    ("folder", "fishery", "spfi", "fpa", "decimals"),
    [
        (V118, "seak", "SEAK15*", "1AK*", ()),
        (V122, "seak", "seak*", "1AK*", ("--decimals", 3)),
        (V122, "nbc", "NBC*", "3N*", ("--decimals", 3)),
    ],
)
def test_the_real_fpa_files_to_their_last_digit(chinook, tmp_path, folder, fishery, spfi, fpa, decimals):
    spfi, fpa, stk = (next(folder.glob(pattern)) for pattern in (spfi, fpa, "*.STK"))
    chinook(
        "fp", "--fishery", fishery, "--spfi", spfi, "--stk", stk, "--mdl", folder / "mdl", *decimals, "--out", tmp_path
    )
    ours, legacy = (tmp_path / f"{fishery}_fp.fpa").read_text().splitlines(), fpa.read_text().splitlines()
    assert ours[1:4] == legacy[1:4]
    if decimals:
        assert ours[4:] == legacy[4:]
    else:
        # Fifteen digits are all that a double holds, so the order of a sum can move the last by one.
        pairs = list(zip(*(map(Decimal, " ".join(lines[4:]).split()) for lines in (ours, legacy)), strict=True))
        assert (sum(a != b for a, b in pairs), len(pairs)) == (109, 5957)
        assert all(abs(a - b) <= Decimal(10) ** (b.adjusted() - 14) for a, b in pairs)
    assert ours[0] == legacy[0].replace("SEAK Troll", "ALASKA_T")


@real_data
@pytest.mark.parametrize("unit", ["aeq_catch", "aeq_total", "catch", "total"])
@pytest.mark.parametrize("fishery", ["nbc", "wcvi"])
def test_the_other_presets_run_in_every_unit_and_write_only_numbers(fishery, unit):
    selection = Selection("stf", ERA / f"{fishery}TrollbpP2.STF")
    recipe = PolicyRecipe(
        unit=unit,
        catch=ERA / f"{fishery}Troll7916.cat",
        route="rom",
        hrj=HrjSource(HRJ),
        fishery=FisheryChoice(fishery),
        selection=selection,
    )
    files = PolicyWorkflow(recipe).files()
    spfi = read_spfi(document(files[f"{fishery}_spfi.csv"]))
    assert (spfi.index[:4].mean(), spfi.index[spfi.years == 1996]) == pytest.approx((1, 0), abs=1e-6)
    # The years that TCCHINOOK (09)-2 lists for WCVI.
    assert dict(spfi.details)["Imputed Years"] == {"nbc": "1996", "wcvi": "1985, 1987-2000, 2003"}[fishery]
    assert read_fpa(document(files[f"{fishery}.fpa"])).years[-1] == 2019
    assert not any(
        word in data.lower() for name, data in files.items() if "xlsx" not in name for word in (b"nan", b"inf")
    )


@real_data
def test_older_files_need_their_fishery_list_and_own_strata(chinook, tmp_path):
    old = DATA / "hrj-older/2011"
    assert "32 fisheries" in chinook("rom", old, "--fishery", "seak", "--out", tmp_path, status=2)
    (tmp_path / "list.csv").write_text("Number,Fishery\n" + "".join(f"{n},F{n} T\n" for n in range(1, 33)))
    recipe = PolicyRecipe(
        selection=Selection(least_mean=1), hrj=HrjSource(old, fishery_list=TableSource(tmp_path / "list.csv"))
    )
    with pytest.raises(InputError, match="presets are for 79"):
        PolicyWorkflow(recipe).files()
    index = PolicyWorkflow(replace(recipe, fishery=FisheryChoice("custom", (Stratum("All", ("1", "f2 t")),)))).index
    assert index.chosen.landed[index.chosen.cells.index(("URB", 4)), 0, 0] == 143 + 45


@real_data
def test_preferred_is_c1_but_b1_for_incomplete_broods():
    mixed = HrjSet(HrjSource(HRJ, "preferred"), Job())["URB"]
    by_brood, by_year = (read_hrj(load(HRJ / f"URB{basis}1.HRJ")).values for basis in "BC")
    np.testing.assert_array_equal(mixed.values, np.concatenate([by_year[:, :-3], by_brood[:, -3:]], axis=1))


def test_on_the_simulation_the_spfi_follows_the_truth_as_fishing_shifts(coast, example, tmp_path):
    recipe, truth = load_recipe(example / "policy-seak.toml"), true_spfi(coast, "seak")
    recipe = replace(recipe, unit="catch", selection=Selection())
    for code, stock in coast.truths.items():
        (tmp_path / f"{code}B1.HRJ").write_bytes(hrj_bytes(as_hrj(stock, None)))
    # The last three years rest on incomplete broods, whose cohorts are only estimates even without sampling.
    exact = PolicyWorkflow(replace(recipe, hrj=HrjSource(tmp_path))).index.spfi
    sampled = PolicyWorkflow(recipe).index.spfi
    assert_figure("expected tags, at most", np.abs(exact.index / truth.index - 1)[:-3].max(), "0.52%")
    assert_figure("sampled, on average", np.abs(sampled.index / truth.index - 1).mean(), "4.8%")
    assert truth.by_stratum[-10:, 1].mean() < 0.2 < 1 < truth.by_stratum[-10:, 3].mean()
    np.testing.assert_allclose(exact.index[:-3], truth.index[:-3], rtol=0.01)
    np.testing.assert_allclose(exact.by_stratum[:-3], truth.by_stratum[:-3], atol=0.02)
    assert np.abs(sampled.index / truth.index - 1).mean() < 0.05


def test_on_the_simulation_rom_and_spfi_recover_a_known_change(coast, example):
    one = FisheryChoice("custom", (Stratum("June", ("AK JNO T",), (2,)),))
    index = PolicyWorkflow(replace(load_recipe(example / "policy-seak.toml"), unit="catch", fishery=one)).index
    truth = coast.index[CATCH_YEARS - FIRST_YEAR, ERA_NAMES.index("AK JNO T")]
    for name, values, stated in (
        ("truth", truth, "0.152"),
        ("ROM", index.rom, "0.157"),
        ("SPFI", index.spfi.index, "0.163"),
    ):
        assert_figure(name, values[-20:].mean(), stated)
    for estimate in (index.rom, index.simple_average, index.spfi.index):
        assert estimate[-20:].mean() == pytest.approx(truth[-20:].mean(), rel=0.15)
        assert np.corrcoef(estimate, truth)[0, 1] > 0.95


@pytest.fixture
def small(tmp_path):
    for stock, catches in SMALL.items():
        write_hrj(tmp_path, stock, catches)
    (tmp_path / "c.cat").write_text("".join(f"{year},8,YEAR,9000,0\n" for year in range(1979, 1985)))
    return PolicyRecipe(unit="catch", last_year=1984, hrj=HrjSource(tmp_path), fishery=FisheryChoice("nbc"))


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        (Selection(), [350 / 400, 160 / 400]),
        (Selection(yearly_test="estimated"), [350 / 400, 0.5]),
        (Selection(overrides=(StockAge("rbt", 4, False),)), [0.5, 0.1]),
        (
            Selection(overrides=(StockAge("LOW", 4, True),), year_overrides=(YearChoice("LOW", year=1984),)),
            [350 / 400, 170 / 410],
        ),
        (Selection("christmas tree", least_mean=1, least_yearly=1), [350 / 400, 160 / 400]),
    ],
)
def test_the_criteria_and_their_overrides(small, selection, expected):
    assert PolicyWorkflow(replace(small, selection=selection)).index.rom[4:] == pytest.approx(expected)


def test_influence_is_the_mean_change_without_a_stock_age(small):
    assert PolicyWorkflow(small).index.influence["URB", 4][0] == pytest.approx((0.125 + 0.1) / 6)


def test_a_model_stock_takes_its_indicators_own_ratio_where_it_qualifies(small):
    choice = FpaChoice(indicators=(IndicatorChoice("WVN", "none"),), projection_years=1, averaged_years=2)
    blocks = PolicyWorkflow(
        replace(small, route="rom", fpa=choice, selection=Selection(yearly_test="estimated"))
    ).scalars.fpa.blocks
    assert sorted(blocks) == [0, 13, 32, 38]  # WVH, URB and MCB
    assert blocks[32][2] == pytest.approx([1, 1, 1, 1, 0.5, 0.5, 0.5])
    assert blocks[32][1] == pytest.approx([1, 1, 1, 1, 0.875, 0.5, 0.6875])


def test_a_stratum_under_the_threshold_is_imputed_only_on_request(example):
    recipe = load_recipe(example / "policy-wcvi.toml")
    spfi = PolicyWorkflow(recipe).index.spfi
    assert CATCH_YEARS[spfi.imputed].tolist() == [1996, 1997, 1998]
    strict = PolicyWorkflow(replace(recipe, missing=MissingStrata(threshold=15_000, impute_small=True))).index.spfi
    assert strict.imputed.tolist() == (spfi.catch < 15_000).any(axis=1).tolist() != spfi.imputed.tolist()


def test_each_failure_gives_its_cause(small, tmp_path):
    def fails(recipe, message):
        with pytest.raises(InputError, match=message):
            PolicyWorkflow(recipe).files()

    (tmp_path / "s.stf").write_text("Stock\tAge2\tAge3\tAge4\tAge5\tAge6\nXYZ\t0\t0\t1\t0\t0\n")
    fails(replace(small, selection=Selection("stf", tmp_path / "s.stf")), "lists XYZ, for which there is no HRJ file")
    fails(replace(small, base_years=(1970, 1971)), "base period is empty")
    fails(replace(small, base_years=()), "base period is empty")
    fails(replace(small, fishery=FisheryChoice("wcvi")), "No stock-age is in the index")
    fails(replace(small, selection=Selection(least_mean=99999)), "the best has a mean of .* and 99999 are needed")
    fails(replace(small, catch=tmp_path / "c.cat", fishery=FisheryChoice("wcvi")), "no catch for stratum 10")
    (tmp_path / "c.cat").write_text("".join(f"{year},8,YEAR,9000,0\n" for year in range(1979, 1988)))
    with_catch = replace(small, catch=tmp_path / "c.cat", last_year=None)
    fails(with_catch, "catch for 1985-1987, but the HRJ files have no cohort")
    write_hrj(tmp_path, "NEW", [90] * 3, 1985)
    fails(with_catch, "no stock-age ties 1985-1987 to the base period")
    # The only overlap is a year in which the new stock has no recoveries, so its level runs off to infinity.
    write_hrj(tmp_path, "NEW", [0, 90, 90, 90], 1984)
    fails(with_catch, "does not converge")
    fails(with_value(replace(small, last_year=1986), "route", "rom"), "No stock-age qualifies in 1985-1986")


def test_one_action_gives_each_drivers_own_bytes(chinook, example, tmp_path):
    chinook("run", example / "all-drivers.toml", "--out", tmp_path / "all")
    chinook("run", example / "policy-nbc.toml", "--out", tmp_path / "one")
    assert sorted(path.name for path in (tmp_path / "all").glob("*/*.fpa")) == ["nbc.fpa", "seak.fpa", "wcvi.fpa"]
    assert (tmp_path / "all/policy-nbc/nbc.fpa").read_bytes() == (tmp_path / "one/nbc.fpa").read_bytes()


@real_data
def test_a_startling_scalar_and_the_unusual_route_are_warned_of():
    recipe = replace(starting_recipe("policy"), hrj=HrjSource(HRJ), route="rom")
    said = " ".join(str(message) for message in PolicyWorkflow(recipe).messages() if message.is_warning)
    assert "WSH in 2015 (up to 22.2)" in said and "give a catch file and choose that route" in said
