"""The model's methods on random set-ups, against a plain version and against their own known EVs."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.methods.model.index import change_by_stock, index_terms
from chinook_engine.methods.model.stages import cut_at, modelled_catch, solve
from chinook_engine.methods.model.yearly import Yearly
from chinook_engine.tools.model.ledger import ledger
from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.values.model import Fitting, Problem, SecondStage, TerminalCatches
from tests.engine.tools.model import plain
from tests.engine.tools.model.worlds import own_runs, random_evs, random_setup

TIGHT = Fitting(tolerance=1e-6)
FITTED = slice(0, -3)
"""The last three broods have not reached age 3."""


def world(seed, **sizes):
    rng = np.random.default_rng(seed)
    setup = random_setup(rng, **sizes)
    return setup, random_evs(rng, setup)


def two_stages(setup, evs, fitting=TIGHT):
    """The last two years have no ceiling, and are to be fished like the three before."""
    later = setup.years > setup.years[-3]
    setup = replace(
        setup, ceilings=replace(setup.ceilings, relative=np.where(later[:, None], np.nan, setup.ceilings.relative))
    )
    weights = np.outer(~later & (setup.years > setup.years[-6]), np.ones(len(setup.fisheries))) / 3
    return Problem(setup, np.ones(evs.shape), own_runs(setup, evs), fitting, SecondStage(int(setup.years[-3]), weights))


@pytest.mark.parametrize("seed", range(12))
def test_a_run_is_the_plain_versions_and_no_fish_vanish(seed):
    setup, evs = world(seed, stocks=2 + seed % 5, fisheries=2 + seed % 7, years=8 + seed)
    outcome, expected = Outcome(solve(Problem(setup, evs)), {}), plain.project(setup, evs, 1e-10)
    for name in ("ocean", "mature", "true_terminal", "spawners", "rt"):
        np.testing.assert_allclose(getattr(outcome.run, name), expected[name], rtol=1e-4, atol=0.1, err_msg=name)
    np.testing.assert_allclose(outcome.deaths.swapaxes(0, 1), expected["deaths"], rtol=1e-4, atol=0.01)
    assert not any(ledger(outcome).column("Unaccounted"))
    landed, target = outcome.by_fishery[0], outcome.run.target
    forced, unforced = (~np.isnan(target) & each for each in (setup.ceilings.forced, ~setup.ceilings.forced))
    np.testing.assert_allclose(landed[forced], target[forced], rtol=2e-5)
    assert (landed[unforced] <= target[unforced] * (1 + 2e-5)).all()
    assert (outcome.run.rt[unforced] <= 1).all()


def test_overfishing_shows_in_the_ledger():
    setup, evs = world(1)
    table = ledger(Outcome(solve(Problem(replace(setup, fp=setup.fp * 6), evs)), {}))
    assert max(table.column("Made from nothing")) > 1000
    assert not any(table.column("Unaccounted"))


def test_a_closed_fishery_kills_nothing():
    setup, evs = world(2)
    setup.ceilings.relative[8], setup.ceilings.forced[8] = 0, True
    outcome = Outcome(solve(Problem(setup, evs)), {})
    assert not outcome.deaths[:, 8].any()
    np.testing.assert_array_equal(outcome.run.mature[8], outcome.run.ocean[8] * setup.maturation[8])


@pytest.mark.parametrize("seed", range(3))
def test_calibration_finds_the_evs_and_first_cohorts_that_made_the_runs(seed):
    setup, evs = world(seed)
    evs[:, -3:] = evs[:, -4:-3]
    fitting = replace(TIGHT, recent_broods=1)
    solution = solve(Problem(setup, np.ones(evs.shape), own_runs(setup, evs), fitting))
    assert solution.settled
    np.testing.assert_allclose(solution.evs, evs, rtol=1e-4)


def test_both_stages_are_the_plain_versions():
    problem = two_stages(*world(4), Fitting(tolerance=1e-3))
    solution, (evs, run) = solve(problem), plain.calibrate(problem)
    assert list(solution.fits) == ["Stage 1", "Stage 2"]
    assert len(solution.fits["Stage 2"].history) > 1
    np.testing.assert_allclose(solution.evs, evs, rtol=1e-4)
    np.testing.assert_allclose(solution.run.ocean, run["ocean"], rtol=1e-4)


def test_a_later_ceiling_acts_only_in_the_projection():
    problem = two_stages(*world(4), Fitting())
    relative, f = problem.setup.ceilings.relative.copy(), problem.setup.ceilings.base.any(axis=0).argmax()
    relative[-2, f] = 0.01
    capped = solve(
        replace(problem, setup=replace(problem.setup, ceilings=replace(problem.setup.ceilings, relative=relative)))
    )
    np.testing.assert_array_equal(capped.evs, solve(problem).evs)
    assert capped.run.rt[-2, f] < 0.2


def test_each_member_of_a_batch_ends_as_it_would_alone():
    problem, scales = two_stages(*world(5), Fitting()), np.array([0.5, 1, 1.4])
    setup = problem.setup
    together = solve(replace(problem, setup=replace(setup, rates=setup.rates * scales[:, None, None, None])))
    for number, scale in enumerate(scales):
        alone = solve(replace(problem, setup=replace(setup, rates=setup.rates * scale)))
        np.testing.assert_allclose(together.run.ocean[number], alone.run.ocean, rtol=1e-9)


def test_totals_escapements_and_stocks_counted_together_are_met():
    setup, evs = world(6)
    evs[3] = evs[2]
    evs[:, -3:] = evs[:, -4:-3]
    run, seen = Yearly(setup).run(evs), own_runs(setup, evs)
    seen.is_escapement[1], seen.aged[:, 1] = True, run.spawners[:, 1] * seen.counted[1]
    seen.leader[3], seen.aged[:, 2], seen.aged[:, 3] = 2, seen.aged[:, 2:4].sum(axis=1), 0
    seen.unaged[5::4, 0], seen.aged[5::4, 0] = seen.aged[5::4, 0].sum(axis=-1), 0
    solution = solve(Problem(setup, np.ones(evs.shape), seen, replace(TIGHT, recent_broods=1)))
    np.testing.assert_allclose(solution.evs, evs, rtol=1e-3)


def test_a_young_brood_waits_for_its_least_number_of_ages():
    setup, evs = world(7)
    seen = own_runs(setup, evs)
    seen.least_ages[0] = 2
    solution = solve(Problem(setup, np.ones(evs.shape), seen, replace(TIGHT, recent_broods=2)))
    ratios = solution.fits["Stage 1"].ratios
    assert np.isnan(ratios[:2, -4]).tolist() == [True, False]
    assert not np.isnan(ratios[0, 0])  # the oldest brood has one age too, but no more will come
    assert solution.evs[0, -4:] == pytest.approx(solution.evs[0, -6:-4].mean())


def test_tuning_finds_maturation_rates_that_were_put_off():
    setup, evs = world(8)
    evs[:, -3:] = evs[:, -4:-3]
    seen, wrong = own_runs(setup, evs), setup.maturation.copy()
    wrong[:, 1, 1:3] *= [0.7, 0.85]
    seen.tuned[1, 1:3] = True
    fitting = Fitting(tolerance=1e-4, recent_broods=1)
    solution = solve(Problem(replace(setup, maturation=wrong), np.ones(evs.shape), seen, fitting))
    assert solution.settled
    np.testing.assert_allclose(solution.setup.maturation, setup.maturation, rtol=0.005)


def test_terminal_fp_recovers_a_scalar_that_was_left_out():
    setup, evs = world(9)
    evs[:, -3:], setup.ceilings.relative[:, -1] = evs[:, -4:-3], np.nan
    true = replace(setup, fp=setup.fp.copy())
    true.fp[7:10, 0, :, -1] *= np.array([0.5, 2, 3])[:, None]
    at = TerminalCatches(np.arange(7, 10), np.zeros(3, int), np.full(3, len(setup.fisheries) - 1), np.zeros(3))
    at = replace(at, catch=plain.project(true, evs)["deaths"][7:10, 0, 0, :, -1].sum(axis=-1))
    solution = solve(Problem(setup, np.ones(evs.shape), own_runs(true, evs), replace(TIGHT, recent_broods=1), None, at))
    np.testing.assert_allclose(solution.setup.fp, true.fp, rtol=1e-3)
    np.testing.assert_allclose(modelled_catch(solution.setup, solution.run, at), at.catch, rtol=1e-3)


def test_a_cut_problem_knows_nothing_of_its_year_or_later():
    problem = two_stages(*world(10), Fitting())
    seen, ceilings, y = problem.observations, problem.setup.ceilings, 10
    first = solve(cut_at(problem, 1979 + y))
    seen.aged[y:], ceilings.relative[y:], problem.setup.fp[y + 1 :] = 1, 0.01, 9
    assert first.run.ocean.shape[0] == y + 1
    np.testing.assert_array_equal(solve(cut_at(problem, 1979 + y)).run.ocean, first.run.ocean)
    seen.aged[y - 1] *= 2
    assert solve(cut_at(problem, 1979 + y)).run.ocean[-1].sum() > first.run.ocean[-1].sum()


def test_the_stocks_parts_add_up_to_the_change_in_an_index():
    before = np.random.default_rng(1).uniform(1, 9, (8, 3, 2))
    after = before.copy()
    after[:, 1] *= np.linspace(0.5, 3, 8)[:, None]
    parts, change = change_by_stock(before, after), index_terms(after) - index_terms(before)
    np.testing.assert_allclose(parts[:, 1], change.sum(axis=1))
    assert not parts[:, [0, 2]].any()
    np.testing.assert_allclose(index_terms(before)[:4].sum(axis=1).mean(axis=0), 1)
