"""The simulated coast: no fish is made or lost, and whole counts behave as single fish do."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from chinook_engine.methods import scoring
from chinook_engine.methods.coast import Coast, Gear, Noise, Quotas, fish_to_quota, quotas_for, simulate
from tests.engine.tools.simulator import one_by_one
from tests.support import assert_figure

TINY = Coast(
    cohort=np.array([[200.0, 100, 50, 20], [150, 70, 40, 10]]),
    maturation=np.array([[0.1, 0.3, 0.6, 1], [0.05, 0.4, 0.8, 1]]),
    rates=np.array(
        [[[0.02, 0.01], [0.1, 0.05], [0.2, 0.1], [0.2, 0.05]], [[0.01, 0.03], [0.05, 0.2], [0.1, 0.2], [0.1, 0.3]]]
    ),
    spring=np.array([False, True]),
    tagged_share=np.array([0.5, 0.8]),
    survival=np.array([0.6, 0.7, 0.8, 0.9]),
    terminal_rate=0.3,
    gear=Gear(np.array([[0.6, 0.7], [0.4, 0.5], [0.1, 0.2], [0, 0.05]]), np.array([0.25, 0.5]), np.array([0.1, 0.3])),
    quotas=Quotas(
        np.array([[0, 14.0, 18], [0, 12, 15]]),
        np.array([[1.0, 1.5, 2], [0.8, 1.2, 1.6]]),
        np.array([[1, 1], [1, 1], [0.7, 0.3], [0.7, 0.3]]),
        np.array([[[0.2, 0.3], [0.3, 0.3], [0.5, 0.4]]] * 2 + [[[0.4, 0.7], [0.2, 0.3], [0.4, 0]]] * 2),
    ),
    noise=Noise(),
)


def standard_errors_apart(ours, theirs):
    error = np.sqrt(ours.var(axis=0) / len(ours) + theirs.var(axis=0) / len(theirs))
    return np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) / np.maximum(error, 1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_the_coast_conserves_fish(seed):
    """Also when quotas exceed the fish, and when every stock is of one kind."""
    rng = np.random.default_rng(seed)
    coast = replace(
        TINY,
        cohort=TINY.cohort * 10 ** rng.uniform(-2, 4),
        spring=rng.random(2) < 0.5,
        noise=Noise(*rng.random(4)),
        quotas=replace(TINY.quotas, multipliers=TINY.quotas.multipliers * 10 ** rng.uniform(-1, 2)),
    )
    past = simulate(coast, 5, rng)
    assert all((fish >= 0).all() for fish in past.fates.values())
    np.testing.assert_array_equal(sum(past.fates.values()), past.recruited)
    np.testing.assert_array_equal(past.catch.sum(axis=(1, 2, 3)), past.fates["ocean catch"].sum(axis=(1, 2)))
    np.testing.assert_array_equal(past.tags_landed.sum(axis=(1, 2, 4, 5)), past.fates["ocean catch"][..., 1])
    for n, fate in enumerate(("terminal catch", "escapement")):
        np.testing.assert_array_equal(past.tags_returned[..., n].sum(axis=(1, 3)), past.fates[fate][..., 1])
    assert (past.catch <= np.minimum(past.quota, past.vulnerable)).all()


def test_whole_histories_agree_with_one_fish_at_a_time():
    past, random = simulate(TINY, 1000, np.random.default_rng(1)), Random(1)
    np.testing.assert_array_equal(past.catch, past.quota)
    ours = {name: fish.sum(axis=(1, 2)) for name, fish in past.fates.items()}
    for name, values in (
        ("tags", past.tags_landed.sum(axis=1)),
        ("returned", past.tags_returned.sum(axis=1)),
        ("rate", past.harvest_rate),
    ):
        ours |= {(name, *cell): values[:, *cell] for cell in np.ndindex(values.shape[1:])}
    singly = [one_by_one.history(TINY, random) for _ in range(200)]
    theirs = np.array([[counts[name] for name in ours] for counts in singly])
    apart = standard_errors_apart(np.array(list(ours.values())).T, theirs)
    assert len(apart) == 78
    assert apart.max() < 3.7  # passed by chance 98 times in 100
    assert_figure("standard errors", apart.max(), "3.4")


def test_one_quota_agrees_with_one_fish_at_a_time_in_mean_and_spread():
    present, quota, count, random = [30, 20, 15, 10], 12, 3000, Random(2)
    fish = np.broadcast_to(np.array(present)[:, None, None], (count, 1, 4, 1, 2))
    _, landed, killed = fish_to_quota(fish, np.full((count, 2), quota), TINY.gear, np.random.default_rng(2))
    ours = np.hstack([landed[:, 0, :, 0, 1], killed[:, 0, :, 0, 1]])
    school = [one_by_one.Fish(0, row, False) for row, n in enumerate(present) for _ in range(n)]
    runs = (one_by_one.hook_until(quota, school, TINY.gear, 1, random)[1:3] for _ in range(count))
    theirs = np.array([[sum(f.row == row for f in each) for each in run for row in range(4)] for run in runs])
    ours, theirs = (np.column_stack([each, each[:, 4:].sum(axis=1)]) for each in (ours, theirs))
    assert standard_errors_apart(ours, theirs).max() < 3.5
    assert standard_errors_apart(*((each - each.mean(axis=0)) ** 2 for each in (ours, theirs))).max() < 3.5


def test_recruits_vary_as_asked_about_their_mean():
    one_year = replace(TINY.quotas, seasons=TINY.quotas.seasons[:1])
    coast = replace(TINY, cohort=TINY.cohort * [1000, 0, 0, 0], noise=Noise(recruits=0.3), quotas=one_year)
    two_broods = simulate(coast, 2000, np.random.default_rng(3)).recruited[:, 0].sum(axis=-1)
    assert two_broods.mean() == pytest.approx(400_000, rel=0.015)
    assert two_broods.std() / two_broods.mean() == pytest.approx(0.3 / np.sqrt(2), rel=0.05)


@pytest.mark.parametrize("size", [300, 30_000])
def test_rescaled_steps_fish_a_coast_of_any_size_at_the_rates_asked(size):
    steady = replace(TINY.quotas, scalars=np.ones((8, 2)), seasons=TINY.quotas.seasons[[0] * 8])
    coast = replace(TINY, cohort=TINY.cohort * size, quotas=steady)
    past = simulate(replace(coast, quotas=quotas_for(coast, np.array([0.4, 0.15]))), 5, np.random.default_rng(4))
    np.testing.assert_allclose(past.harvest_rate[:, -1].mean(axis=0), [0.4, 0.15], rtol=0.03)


def test_scores_by_hand():
    estimate, truth = np.array([2.0, 0.5, np.nan]), np.ones(3)
    np.testing.assert_allclose(scoring.relative_error(estimate, truth), [100, -50, np.nan])
    assert scoring.root_mean_square(estimate - truth) == pytest.approx(np.sqrt(1.25 / 2))
    density = np.exp(-0.5) / np.sqrt(2 * np.pi * np.log(2) ** 2)
    assert scoring.log_likelihood(estimate, truth) == pytest.approx(2 * np.log(density))
    assert scoring.aic(538.49, 113.515) == pytest.approx(-849.95)  # the first row of table 5-6
    np.testing.assert_array_equal(scoring.quantiles(np.array([[1, np.nan], [3, np.nan]]), (0.5,)), [[2, np.nan]])
