"""Coverage of the intervals, on stocks whose true rates are known."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES, MODEL_NAMES, model_name
from chinook_engine.example.simulation import KINDS, fish_forward, pnv_in, sampled
from chinook_engine.formats.mdl import cfile_bytes, mdl_bytes
from chinook_engine.running.recipes import save_recipe
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, SamplingRate, Uncertainty
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.values.messages import texts
from chinook_engine.values.recoveries import Fish, Mdl, TagGroup
from tests.support import assert_figure

ROUTE = np.equal.outer([*(model_name(name) or "" for name in ERA_NAMES), "E"], [*MODEL_NAMES, "E"]).astype(float)


def known_stock(truth, recruits):
    """Broods fished at the same rates under the model's constant PNV."""
    rates = truth.rates * (KINDS != "stray") * np.array([name != "TWCVI TERM S" for name in ERA_NAMES])
    pnv = pnv_in(np.full((len(recruits), 4), 2000))
    maturation = np.tile(truth.maturation[0], (len(recruits), 1))
    fished = fish_forward(truth.stock, np.array(recruits, dtype=float), maturation, rates, np.ones(pnv.shape), pnv)
    return Fish(fished.catch, fished.escapement).columns, rates @ ROUTE[:-1, :-1], maturation[0]


def coverage(recipe, truths):
    resampler = CalibrationWorkflow(recipe).resampler
    hits = {"rates": [], "maturation": []}
    for s, stock in enumerate(resampler.calibration.stocks):
        spread, (rates, maturation) = resampler.intervals(s), truths[stock]
        hits["rates"] += list(((spread.rates[0] <= rates) & (rates <= spread.rates[1]))[spread.rate_tags >= 10])
        inside = (spread.maturation[0] <= maturation) & (maturation <= spread.maturation[1])
        hits["maturation"] += list(inside[:3][spread.maturation_tags[:3] >= 10])
    return {name: np.mean(found) for name, found in hits.items()}


def test_ninety_percent_intervals_cover_the_truth(coast, tmp_path):
    rng, truths = np.random.default_rng(7), {}
    for number in range(120):
        expected, *truths[f"S{number}X"] = known_stock(list(coast.truths.values())[number % 6], [15_000])
        counts = sampled(expected[0] @ ROUTE, rng)
        (tmp_path / f"S{number}X.MDL").write_bytes(mdl_bytes(Mdl(f"S{number}X", 0, 0, MODEL_NAMES, counts)))
    shares = coverage(CalibrationRecipe(folder=tmp_path, uncertainty=Uncertainty(True, 300)), truths)
    for (name, share), stated in zip(shares.items(), ("91%", "90%"), strict=True):
        assert_figure(name, share, stated)
        assert 0.85 <= share <= 0.95


def test_weighted_broods_need_their_recipe(chinook, coast, tmp_path):
    rng, truths = np.random.default_rng(8), {}
    for number in range(48):
        code = f"S{number}X"
        expected, *truths[code] = known_stock(list(coast.truths.values())[number % 6], [30_000, 8_000, 5_000])
        for b, counts in enumerate(sampled(expected, rng)):
            (tmp_path / f"C{b}.{code}").write_bytes(cfile_bytes(TagGroup(f"T{b}", 1990 + b, 2, counts), ERA_NAMES))
        save_recipe(MdlRecipe(code, source=Source(folder=tmp_path)), tmp_path / f"{code}.toml")
    recipe = CalibrationRecipe(mdl_recipes=tuple(sorted(tmp_path.glob("*.toml"))), uncertainty=Uncertainty(True, 200))
    share = coverage(recipe, truths)["rates"]
    assert 0.85 <= share <= 0.95
    assert_figure("with the recipe", share, "90%")
    for file in CalibrationWorkflow(recipe).calibration.files:
        (tmp_path / f"{file.stock}.MDL").write_bytes(mdl_bytes(file.mdl))
    alone = replace(recipe, mdl_recipes=(), folder=tmp_path)
    share = coverage(alone, truths)["rates"]
    assert share < 0.8
    assert_figure("without", share, "63%")
    assert any("too narrow" in text for text in texts(CalibrationWorkflow(alone).messages(), "warning"))


def test_intervals_are_seeded_and_narrow_with_better_sampling(example):
    def widths(**choices):
        resampler = CalibrationWorkflow(
            CalibrationRecipe(folder=example / "mdl", uncertainty=Uncertainty(True, **choices))
        ).resampler
        return np.diff(resampler.intervals(0).rates, axis=0)[0, 2, MODEL_NAMES.index("GEO ST T")]

    assert widths() == widths() != widths(seed=2)
    assert widths(edits=(SamplingRate("GEO ST T", 0.8),)) == pytest.approx(widths() / 2, rel=0.15)
