import numpy as np
import pytest

from chinook_engine.methods.cohort import cohort_analysis
from chinook_engine.methods.out_of_base import project_to_base
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules
from tests.support import random_brood


@pytest.mark.parametrize("seed", range(25))
def test_indices_of_one_and_unchanged_regulations_return_the_input(seed):
    fish, rules = random_brood(np.random.default_rng(seed), (2,))
    result = project_to_base(cohort_analysis(fish, rules), np.ones(fish.catch.shape), rules)
    np.testing.assert_allclose(result.fish.columns, fish.columns, rtol=1e-9)


@pytest.mark.parametrize("remedy", ["instantaneous", "cap"])
@pytest.mark.parametrize("seed", range(25))
def test_the_result_has_the_same_first_cohort_and_maturation(seed, remedy):
    rng = np.random.default_rng(seed)
    (fish, rules), (_, base) = random_brood(rng, (2,)), random_brood(rng, (2,))
    cohort = cohort_analysis(fish, rules)
    result = project_to_base(cohort, rng.uniform(0.25, 2, fish.catch.shape), base, remedy)
    assert not result.impossible.any()
    assert result.fish.columns.min() >= 0
    again = cohort_analysis(result.fish, base)
    np.testing.assert_allclose(again.size[:, 0], cohort.size[:, 0], rtol=1e-9)
    np.testing.assert_allclose(again.maturation, cohort.maturation, rtol=1e-8)


@pytest.mark.parametrize("terminal", [True, False])
@pytest.mark.parametrize(("remedy", "caught"), [("instantaneous", 1000 * (1 - 0.4 ** (1 / 0.3))), ("cap", 900)])
def test_the_case_of_appendix_c(terminal, remedy, caught):
    """A rate of 0.6, an index of 0.3 and 1,000 fish, for which Coshak4 wrote a catch of 2,000."""
    fish = Fish(np.array([[0.0], [0], [0], [600]]), np.array([0.0, 0, 0, 400]))
    rules = Rules(np.full((4, 1), terminal), np.zeros((4, 1)), np.zeros(1), np.zeros(1))
    cohort, index = cohort_analysis(fish, rules), np.full((4, 1), 0.3)
    stopped = project_to_base(cohort, index, rules)
    assert np.argwhere(stopped.impossible).tolist() == [[3, int(terminal)]]
    assert stopped.asked.max() == pytest.approx(2)
    assert project_to_base(cohort, index, rules, remedy, 0.9).fish.columns[3] == pytest.approx([caught, 1000 - caught])
