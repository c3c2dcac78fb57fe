import dataclasses
from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.stocks import EARLY_NET_STOCKS
from chinook_engine.example.simulation import FISHERIES, KINDS, TERMINAL, pnv_in
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import load
from chinook_engine.methods.cohort import Incomplete, back_calculate, cohort_analysis, split_mortality, terminal_cells
from chinook_engine.methods.incidental import Incidental, pnv_from_length
from chinook_engine.values.arrays import SURVIVAL
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules
from tests.support import HRJ, assert_figure, random_brood, real_data

OCEAN = np.zeros((4, 1), dtype=bool)


def test_a_brood_worked_by_hand():
    fish = Fish(np.array([[10.0], [20], [30], [9]]), np.array([5.0, 40, 50, 81]))
    cohort = cohort_analysis(fish, Rules(OCEAN, np.zeros((4, 1)), np.zeros(1), np.zeros(1)))
    assert cohort.size == pytest.approx([15 + 285 / 0.7, 285, 180, 90])
    assert cohort.maturation == pytest.approx([5 / (5 + 285 / 0.7), 40 / 265, 1 / 3, 1])
    assert cohort.aeq[2] == pytest.approx(1 / 3 + 2 / 3 * 0.9)
    assert cohort.exploitation[:, 0] == pytest.approx([10 / (15 + 285 / 0.7), 20 / 285, 1 / 6, 0.1])


def test_recovers_the_simulated_truth(coast):
    release, dropoff = np.array([(f.release_mortality, f.dropoff) for f in FISHERIES]).T
    for truth in coast.truths.values():
        cohort = cohort_analysis(
            Fish(truth.catch, truth.escapement), Rules(TERMINAL, pnv_in(truth.years), release, dropoff)
        )
        np.testing.assert_allclose(cohort.size, truth.cohort, rtol=1e-9)
        np.testing.assert_allclose(cohort.maturation, truth.maturation, rtol=1e-9)
        np.testing.assert_allclose(cohort.incidental.total, truth.incidental, rtol=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_every_fish_is_accounted_for_and_a_batch_equals_its_members(seed):
    fish, rules = random_brood(np.random.default_rng(seed), (3,))
    cohort = cohort_analysis(fish, rules)
    deaths = (fish.catch + sum(cohort.incidental.parts.values())).sum(axis=-1)
    survivors = cohort.size - deaths - fish.escapement
    np.testing.assert_allclose(survivors[:, :-1] * SURVIVAL[1:], cohort.size[:, 1:])
    np.testing.assert_allclose(survivors[:, -1], 0, atol=1e-8)
    one = Rules(rules.terminal, *(getattr(rules, field.name)[1] for field in dataclasses.fields(rules)[1:-1]))
    np.testing.assert_allclose(cohort_analysis(Fish(fish.catch[1], fish.escapement[1]), one).size, cohort.size[1])


def test_incidental_parts_by_hand():
    # 500 undersized and 1,500 legal fish; a catch of 150 meets a tenth of each.
    catch, abundance = np.array([[50.0], [100], [0], [0]]), np.array([[1000.0], [1000], [0], [0]])
    rules = Rules(OCEAN, np.array([[0.5], [0], [0], [0]]), np.array([0.25]), np.array([0.02]), 0.1, 0.4)
    parts = {name: deaths.sum() for name, deaths in Incidental.of(catch, abundance, rules).parts.items()}
    assert list(parts.values()) == pytest.approx([12.5, 1, 3, 15, 5.4])
    reported = Incidental.of(catch, abundance, replace(rules, sublegal_cnr_ratio=0, sublegal_cnr_encounters=2))
    assert reported.parts["sublegal non-retention"][:, 0] == pytest.approx([50 * 2 * 0.27, 100 * 2 * 0.27, 0, 0])


def test_reported_encounters_are_shared_among_the_broods_of_their_own_year():
    # In 1980 the older brood lands 100 and has no undersized fish. The younger lands none, and is half undersized.
    catch, abundance, pnv, reported = np.zeros((4, 2, 4, 1))
    years = np.add.outer([1977, 1978], [2, 3, 4, 5])
    catch[:, 1], abundance[:], pnv[:, 0], reported[years == 1980] = 100, 1000, 0.5, 3
    rules = Rules(OCEAN, pnv, np.array([0.25]), np.array([0.0]), sublegal_cnr_encounters=reported, years=years)
    expected = np.zeros((2, 4))
    expected[1, 0] = 100 * 3 * 0.25
    for batch in (catch, np.stack([catch, catch])):
        deaths = Incidental.of(batch, abundance, rules).parts["sublegal non-retention"]
        np.testing.assert_allclose(deaths[..., 0], np.broadcast_to(expected, batch.shape[:-1]))


def test_pnv_is_the_normal_tail():
    assert pnv_from_length(np.array(66), np.array([66, 61]), np.array([5, 5])) == pytest.approx([0.5, 0.841345])


def test_an_incomplete_brood_uses_the_average_maturation():
    fish = Fish(np.array([[0.0], [10], [0], [0]]), np.array([0.0, 50, 0, 0]))
    rules = Rules(OCEAN, np.zeros((4, 1)), np.zeros(1), np.zeros(1))
    cohort = cohort_analysis(fish, rules, Incomplete(np.array(2), np.array([0.1, 0.25, 0.6, 1])))
    assert cohort.size[:2] == pytest.approx([300, 210])


def test_maturation_is_one_where_no_fish_follow():
    fish = Fish(np.array([[5.0], [10], [0], [0]]), np.array([5.0, 0, 0, 0]))
    assert (
        list(cohort_analysis(fish, Rules(OCEAN, np.zeros((4, 1)), np.zeros(1), np.zeros(1))).maturation[1:]) == [1] * 3
    )


def test_runaway_shakers_are_an_error():
    fish = Fish(np.array([[0.0], [0], [0], [1000]]), np.zeros(4))
    with pytest.raises(InputError, match="does not settle"):
        cohort_analysis(fish, Rules(OCEAN, np.array([[1], [1], [1], [0.0]]), np.ones(1), np.zeros(1)))


@real_data
def test_the_real_hrj_cohorts():
    """The files round each of 79 fisheries to whole fish. One age's error is under 5; over four ages it adds up."""
    run, one_age, chained = [], [], []
    for path in HRJ.glob("*B1.HRJ"):
        hrj = read_hrj(load(path))
        total, theirs = (hrj.quantity(name)[hrj.complete] for name in ("total", "cohort"))
        ocean, river = split_mortality(total, terminal_cells(KINDS, 1 if path.name[:3] in EARLY_NET_STOCKS else 2))
        ours, size = river + hrj.escapement[hrj.complete], theirs[..., 0]
        older = np.pad(size[:, 1:] / SURVIVAL[1:], ((0, 0), (0, 1)))
        run.append(ours - theirs[..., 30])
        one_age.append(ocean + ours + older - size)
        chained.append(back_calculate(ocean, ours) - size)
    run, one_age, chained = (np.abs(np.concatenate(errors)) for errors in (run, one_age, chained))
    for name, errors, stated in (("run", run, "1.6"), ("one age", one_age, "5.0"), ("chained", chained, "12.1")):
        assert_figure(name, errors.max(), stated)
    assert len(run) == 1523
    assert run.max() < 2
    assert one_age.max() < 5
    assert (chained <= back_calculate(np.full(4, 5.0), np.zeros(4))).all()
