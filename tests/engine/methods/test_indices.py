import numpy as np
import pytest

from chinook_engine.methods import indices, missing_strata
from chinook_engine.values.arrays import ratio
from tests.support import published


def test_table_6_6_of_the_2009_report():
    table = published("09-2-table-6-6")
    years, catch, h, aeq_catch, abundance = table[:, 0], *np.split(table[:, 1:13], 4, axis=1)
    usable = h > 0
    reference = (usable & (catch >= 1000)).all(axis=1)
    assert missing_strata.stratum_shares(abundance, reference)[0].round(5).tolist() == [0.22627, 0.20781, 0.56592]
    for known in (abundance, ratio(catch, h)):
        rate = ratio(aeq_catch.sum(axis=1), missing_strata.by_average_proportion(known, usable, reference))
        index = indices.over_base_mean(rate, years <= 1982)
        assert index.round(2).tolist() == table[:, -1].tolist()
        if known is abundance:  # the printed harvest rates have too few digits for more
            # Half a unit of the fifth decimal, plus what rounding three catches to whole fish can add.
            assert rate == pytest.approx(table[:, -2], abs=0.5e-5 + 1.5 / 1e6)
    assert index[years == 1985].round(2) == 0.91


def test_rom_and_simple_average_use_the_same_stock_ages_above_and_below():
    rate, base = np.array([[0.1, 0.2, 0.2], [0.3, 0.3, 0.3]]), np.array([0.1, 0.3])
    used = np.array([[True, True, True], [True, True, False]])
    assert indices.ratio_of_means(rate, base, used) == pytest.approx([1, 1.25, 2])
    assert indices.simple_average(rate, base, used) == pytest.approx([1, 1.5, 2])


@pytest.mark.parametrize("seed", range(10))
def test_the_fixed_point_recovers_any_harvest_rates_despite_absent_broods(seed):
    rng = np.random.default_rng(seed)
    d, h = rng.uniform(0.05, 1, (8, 1, 3)), rng.uniform(0.01, 0.3, (15, 3))
    cohort = (rng.integers(100, 9000, (8, 15, 1)) * (rng.random((8, 15, 1)) < 0.8)).repeat(3, axis=2)
    found, settled = indices.stratum_harvest_rates(d / d.max(axis=0) * h * cohort, cohort, np.ones(8))
    assert settled.all()
    np.testing.assert_allclose(found, h, rtol=1e-8)


@pytest.mark.parametrize("estimate", [missing_strata.by_average_proportion, missing_strata.by_least_squares])
def test_both_methods_are_exact_when_shares_are_constant(estimate):
    rng = np.random.default_rng(3)
    abundance, usable = np.outer(rng.uniform(1, 9, 20), [2, 3, 5]), rng.random((20, 3)) < 0.75
    usable[:, 0] = True
    np.testing.assert_allclose(estimate(abundance * usable, usable, usable.all(axis=1)), abundance.sum(axis=1))


def test_least_squares_equals_a_general_regression():
    rng = np.random.default_rng(4)
    abundance, usable = rng.lognormal(5, 1, (12, 4)), rng.random((12, 4)) < 0.7
    usable[:, 1] = True
    design = np.hstack([np.eye(12).repeat(4, axis=0), np.tile(np.eye(4), (12, 1))])
    fit = design @ np.linalg.lstsq(design[usable.ravel()], np.log(abundance[usable]))[0]
    expected = np.where(usable, abundance, np.exp(fit).reshape(12, 4)).sum(axis=1)
    np.testing.assert_allclose(missing_strata.by_least_squares(abundance, usable, usable.all(axis=1)), expected)


def test_the_bootstrap_measures_a_known_error():
    # Two equal strata with independent 5% noise: doubling one misses their sum by about 5% / √2.
    rng = np.random.default_rng(5)
    abundance, complete = rng.normal(100, 5, (400, 2)), np.ones(400, dtype=bool)
    error = missing_strata.bootstrap_correction(
        np.ones(400),
        abundance,
        abundance > 0,
        complete,
        np.arange(400) < 4,
        missing_strata.by_average_proportion,
        300,
        rng,
    )
    assert error.cases == pytest.approx(0.2 * 396 * 300, rel=0.03)
    assert error.variance**0.5 == pytest.approx(0.05 / 2**0.5, rel=0.1)
