"""The mathematics of pseudo-recoveries, against the memo's tables and against known truth."""

import numpy as np
import pytest
from pytest import approx

from chinook_engine.methods.mixed_model import fit_line
from chinook_engine.methods.pseudo import PERCENTAGES, by_ratio, measures, plausible_ranges, relative_ranks
from tests.support import ROOT, assert_figure


def test_the_memos_ranks_follow_from_its_measures():
    worst = 0
    for part, methods in (("fisheries", 10), ("escapement", 8)):
        table = np.loadtxt(
            ROOT / f"tests/published/pseudo-memo-{part}.csv", delimiter=",", skiprows=2, usecols=range(1, 8)
        )
        ranks = relative_ranks(table[:, :5])
        ours = np.column_stack([ranks.mean(axis=1), ranks[:, PERCENTAGES].mean(axis=1)])
        assert len(table) == methods and ours == approx(table[:, 5:], abs=0.01)
        worst = max(worst, np.abs(ours - table[:, 5:]).max())
    assert_figure("ranks", worst, "0.005")


def test_measures_by_hand():
    estimate, actual = np.array([3.0, 0, 2, 0]), np.array([1.0, 4, 0, 0])
    assert measures(estimate, actual) == approx([0, 6**0.5, 50, 150, 25])
    assert relative_ranks(np.ones((3, 5))).tolist() == [[1] * 5] * 3


@pytest.mark.parametrize(
    ("pooling", "by_brood", "expected"),
    [
        ("fishery", False, [40 * 5 / 50, 0]),
        ("fishery", True, [40 * 5 / 70, 8 * 2 / 8]),
        ("stock", False, [40 * 7 / 50, 8 * 7 / 50]),
        ("stock", True, [40 * 7 / 78, 8 * 7 / 78]),
    ],
)
def test_ratios_by_hand(pooling, by_brood, expected):
    young = np.array([[[99, 99], [2, 1], [3, 1], [99, 99]]])
    old = np.array([[[99, 99], [20, 0], [30, 0], [40, 8]]])
    assert by_ratio(young, old, 3, 2, pooling, by_brood=by_brood)[0] == approx(expected)


def test_plausible_ranges_by_hand():
    sample, lognormal = plausible_ranges(np.expm1([0.0, 1, 2]))
    assert sample == approx((0.05 * np.expm1(1), 0.05 * np.expm1(1) + 0.95 * np.expm1(2)))
    assert lognormal == approx(np.expm1([1 - 1.96, 1 + 1.96]))


def crossed(seed):
    rng = np.random.default_rng(seed)
    factors = {"stock": rng.integers(8, size=300), "fishery": rng.integers(20, size=300)}
    x = rng.normal(-8, 1, 300)
    truth = -4 + 0.6 * x + rng.normal(0, 0.5, 8)[factors["stock"]] + rng.normal(0, 0.8, 20)[factors["fishery"]]
    return x, truth + rng.normal(0, 0.3, 300), factors, truth


@pytest.mark.parametrize("random", [(), ("fishery",), ("stock", "fishery")])
def test_a_fit_finds_the_truth_and_solves_the_mixed_model_equations(random):
    x, y, factors, truth = crossed(len(random))
    fit = fit_line(x, y, factors, random)
    assert fit.converged and fit.slope == approx(0.6, abs=0.05) and fit.residual_variance == approx(0.09, abs=0.02)
    fitted = fit.predict(x, factors)
    assert np.abs(fitted - truth).mean() < 0.1
    for name, levels in factors.items():
        shrinkage = fit.residual_variance / fit.variances[name] if name in random else 0
        assert np.bincount(levels, y - fitted) == approx(shrinkage * np.array([*fit.effects[name].values()]), abs=1e-4)
    unseen = fit.predict(x[:1], {"stock": np.array([99]), "fishery": factors["fishery"][:1]})
    assert np.isnan(unseen[0]) == ("stock" not in random)


def test_too_little_to_fit():
    stock = {"stock": np.zeros(5, dtype=int)}
    assert fit_line(np.ones(5), np.arange(5.0), stock, ["stock"]) is None
    assert fit_line(np.arange(2.0), np.arange(2.0), {"stock": np.arange(2)}, []) is None
    assert fit_line(np.arange(5.0), 1 + 2 * np.arange(5.0), stock, ["stock"]).slope == approx(2)
