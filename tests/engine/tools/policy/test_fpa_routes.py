"""What goes into an FPA file is used as meant, or the user is told."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.formats.spfi import spfi_bytes
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import load
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.policy.fp import FpRecipe
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice, PolicyRecipe, Stratum
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import with_value
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.messages import texts
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.sources import HrjSource
from tests.support import SMALL, mdl_at, write_hrj

SEAK = {"WIN/SPR": 0.1, "JUNE OUT": 0.2, "JUNE IN": 0.3, "JULY OUT": 0.4, "JULY IN": 0.5}


def warnings_of(recipe):
    return "\n".join(texts(workflow_for(recipe).messages(), "warning"))


@pytest.fixture
def with_strata(example, tmp_path):
    """A recipe whose SPFI file has these indices in 1983, after a base period of 1."""
    shutil.copytree(example / "mdl", tmp_path / "mdl")

    def recipe(strata, fishery=FisheryChoice()):  # noqa: B008
        by_stratum = np.vstack([np.ones((4, len(strata))), list(strata.values())])
        table = SpfiTable(np.arange(1979, 1984), by_stratum.mean(axis=1), tuple(strata), by_stratum)
        (tmp_path / "s.csv").write_bytes(spfi_bytes(table))
        choice = FpaChoice(example / "mdl/example.STK", tmp_path / "mdl")
        return FpRecipe(spfi=tmp_path / "s.csv", fishery=fishery, fpa=choice)

    return recipe


@pytest.mark.parametrize("strata", [SEAK, SEAK | {"FALL": 0.4}])
def test_strata_are_found_by_name_in_any_order(with_strata, example, strata):
    recipe = with_strata(dict(reversed(strata.items())))
    tags = mdl_at(example / "mdl/ALD.MDL").counts[2, :6]
    expected = tags @ [0.1, 0.2, 0.3, 0.4, 0.5, 0.4] / tags.sum()
    assert workflow_for(recipe).scalars.fpa.blocks[1][2, 4] == pytest.approx(expected)
    assert warnings_of(recipe) == ""


def test_strata_with_other_names_are_taken_by_position_with_a_warning(with_strata):
    recipe = with_strata({"FALL/WIN": 0.1, "SUMMER": 0.2, "LATE": 0.3}, FisheryChoice("wcvi"))
    assert "by position: SUMMER as SPRING, LATE as SUMMER." in warnings_of(recipe)


def test_strata_that_overlap_or_leave_a_gap_or_have_no_mdl_fishery(with_strata):
    def custom(*fisheries):
        strata = tuple(Stratum(name, mdl_fisheries=own) for name, own in zip("AB", fisheries, strict=True))
        return with_strata({"A": 0.1, "B": 0.2}, FisheryChoice("custom", strata))

    said = warnings_of(custom(("WCVI SUM T",), ("WCVI SUM T", "WCVI SPR T")))
    assert "share the recoveries in WCVI SUM T" in said and "No stratum covers WCVI F/W T" in said
    with pytest.raises(InputError, match="Choose the MDL fisheries of stratum B"):
        workflow_for(custom(("WCVI SUM T",), ())).files()


def test_an_mdl_file_of_no_stock_is_a_warning_and_negative_catch_an_error(with_strata, tmp_path):
    recipe, mdl = with_strata(SEAK), mdl_at(tmp_path / "mdl/ALD.MDL")
    (tmp_path / "mdl/NEW.MDL").write_bytes(mdl_bytes(replace(mdl, stock="NEW")))
    mdl.counts[1, -1] = -5  # escapement plays no part
    (tmp_path / "mdl/ALD.MDL").write_bytes(mdl_bytes(mdl))
    assert "the STK has no such stock: the recoveries of NEW (NEW.MDL)" in warnings_of(recipe)
    mdl.counts[1, 0] = -50
    (tmp_path / "mdl/ALD.MDL").write_bytes(mdl_bytes(mdl))
    with pytest.raises(InputError, match=r"negative AK W/S T \(-50\) in age row 2"):
        workflow_for(recipe).files()


@pytest.fixture
def rom(tmp_path):
    for stock, catches in SMALL.items():
        write_hrj(tmp_path, stock, catches)
    return PolicyRecipe(last_year=1984, route="rom", hrj=HrjSource(tmp_path), fishery=FisheryChoice("nbc"))


def test_a_chosen_indicator_that_is_not_in_the_rom_is_a_warning(rom):
    assert warnings_of(with_value(rom, "fpa.indicators", (IndicatorChoice("SUM", "RBT"),))) == ""
    said = warnings_of(with_value(rom, "fpa.indicators", (IndicatorChoice("SUM", "LOW"),)))
    assert "none of its ages is in the ROM: the indicator of SUM (LOW)" in said


def test_an_stk_of_another_model_casts_doubt_on_the_fisherys_number(rom, example, tmp_path):
    stk = read_stk(load(example / "mdl/example.STK"))
    (tmp_path / "old.STK").write_bytes(stk_bytes(replace(stk, rates=stk.rates[..., :25])))
    recipe = with_value(rom, "fpa.stk", tmp_path / "old.STK")
    assert "fishery 3, as numbered among the 48 of phase II, but the STK has 25" in warnings_of(recipe)
    strata = (Stratum("Total", ("NORTH T",)),)
    assert warnings_of(replace(recipe, fishery=FisheryChoice("custom", strata, 2))) == ""
    assert "the STK's last is 25" in warnings_of(replace(recipe, fishery=FisheryChoice("custom", strata, 30)))


def test_no_catch_counts_in_two_strata(example):
    strata = (Stratum("A", ("1",), (2,)), Stratum("B", ("2",)))
    recipe = replace(load_recipe(example / "policy-seak.toml"), fishery=FisheryChoice("custom", strata))
    with pytest.raises(InputError, match="catch under 2 in the CAT file would count twice"):
        workflow_for(recipe).files()
