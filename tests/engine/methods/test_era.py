"""The exploitation rate analysis, on broods fished forward here and on cases worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.methods.cohort import cohort_analysis
from chinook_engine.methods.era import Cohorts, Conventions, Stock, analyse
from chinook_engine.methods.incidental import closed_season_rate, shares_by_length
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import EraRules, Rules

FIRST, YEARS = 2000, 20
TERMINAL = np.tile([False, False, True], (4, 1))
SURVIVAL = (0.6, 0.7, 0.8, 0.9)


def rules(pnv=(0.6, 0.3, 0.1, 0), **others):
    """For two ocean fisheries and a river. Each value broadcasts over year, age row and fishery."""
    pnv = np.array(pnv, dtype=float)[:, None] if np.ndim(pnv) == 1 else pnv
    values = dict.fromkeys(EraRules.__annotations__, 0.0) | {"release_mortality": 0.25, "dropoff": 0.05}
    values |= {"pnv": pnv, "vulnerable": 1 - pnv} | others
    return EraRules(**{name: np.broadcast_to(value, (YEARS, 4, 3)) for name, value in values.items()})


def stock(catch, escapement, rows_seen=4, broods=None, **conventions):
    """Entering the fishery from the year `FIRST`."""
    broods = np.arange(len(catch)) if broods is None else np.array(broods)
    rows_seen = np.broadcast_to(rows_seen, len(catch))
    seen = np.arange(4) < rows_seen[:, None]
    fish = Fish(catch * seen[..., None], escapement * seen)
    return Stock(broods + FIRST - 2, 2, rows_seen, fish, TERMINAL, np.zeros(3, bool), Conventions(**conventions))


def run(stock, rules, method, weights=None, covered=0):
    return analyse(stock, np.ones(len(stock.broods)) if weights is None else weights, rules, FIRST, covered, method)


def fished(recruits, maturation, met, pnv):
    """`met[brood, row, fishery]` is the share of the fish that meet the gear."""
    catch, deaths = np.zeros((2, *met.shape))
    size, escapement = np.zeros((2, *met.shape[:2]))
    alive = recruits
    for row in range(4):
        size[:, row] = alive
        p = pnv[np.arange(len(met)) + row, row]
        landed, dying = met[:, row] * (1 - p), met[:, row] * ((1 - p) * 0.05 + p * 0.3)
        left = alive * (1 - (landed + dying)[:, :2].sum(axis=1))
        mature = left * maturation[row]
        pool = np.column_stack([alive, alive, mature])
        catch[:, row], deaths[:, row] = pool * landed, pool * dying
        escapement[:, row] = mature - catch[:, row, 2] - deaths[:, row, 2]
        alive = (left - mature) * SURVIVAL[min(row + 1, 3)]
    return catch, escapement, size, deaths


def coast(seed, method, broods=12):
    """Encounter rates that are the same through a brood's life, or for all the broods of a year."""
    rng = np.random.default_rng(seed)
    pnv, by_year = rng.uniform(0, 0.7, (YEARS, 4, 3)), rng.uniform(0.02, 0.25, (YEARS, 3))
    met = by_year[np.add.outer(np.arange(broods), np.arange(4) * (method == "calendar"))]
    return pnv, *fished(rng.uniform(500, 9000, broods), (0.05, 0.3, 0.7, 1), met, pnv)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("method", "other"), [("brood", "calendar"), ("calendar", "brood")])
def test_each_method_finds_the_truth_when_its_assumption_holds(seed, method, other):
    pnv, catch, escapement, size, deaths = coast(seed, method)
    weights = np.random.default_rng(seed).uniform(1, 4, len(catch))
    found = run(stock(catch, escapement), rules(pnv), method, weights)
    np.testing.assert_allclose(found.cohorts.size, size, rtol=1e-7)
    np.testing.assert_allclose(found.retention, deaths, rtol=1e-6)
    assert np.abs(run(stock(catch, escapement), rules(pnv), other).retention / deaths - 1).max() > 0.1


@pytest.mark.parametrize("seed", range(3))
def test_by_brood_it_is_the_mdl_builders_cohort_analysis(seed):
    pnv, catch, escapement, *_ = coast(seed, "calendar")
    own = pnv[np.add.outer(np.arange(len(catch)), np.arange(4)), np.arange(4)]
    theirs = cohort_analysis(Fish(catch, escapement), Rules(TERMINAL, own, 0.25, 0.05, 0.1))
    ours = run(stock(catch, escapement), rules(pnv, cnr_legal=0.1), "brood").cohorts
    np.testing.assert_allclose(ours.mortality, theirs.mortality, rtol=1e-7)
    np.testing.assert_allclose(ours.aeq(last_from_run=True), theirs.aeq, rtol=1e-7)


def test_weights_undo_a_difference_in_the_size_of_releases():
    pnv, catch, escapement, *_ = coast(0, "brood")
    size = np.random.default_rng(1).uniform(0.2, 1, len(catch))
    regulations = rules(pnv, cnr_sublegal_reported=0.2)
    even = run(stock(catch, escapement), regulations, "calendar").cohorts.size
    uneven = stock(catch * size[:, None, None], escapement * size[:, None])
    np.testing.assert_allclose(run(uneven, regulations, "calendar", 1 / size).cohorts.size, even * size[:, None], 1e-7)
    assert np.abs(run(uneven, regulations, "calendar").cohorts.size / (even * size[:, None]) - 1).max() > 0.01


@pytest.mark.parametrize("method", ["brood", "calendar"])
def test_reported_non_retention_kills_its_share_in_its_own_year_only(method):
    pnv, catch, escapement, *_ = coast(2, method)
    reported = np.zeros((YEARS, 1, 3))
    reported[6, :, 0] = 0.4
    broods = stock(catch, escapement)
    deaths, in_year = (
        run(broods, rules(pnv, cnr_sublegal_reported=reported), method).non_retention,
        broods.years == FIRST + 6,
    )
    assert deaths.sum() == pytest.approx(deaths[in_year, 0].sum()) == pytest.approx(0.4 * catch[in_year, 0].sum())


def test_a_closed_year_spares_its_entering_brood_by_brood_and_its_own_cells_by_calendar_year():
    pnv, catch, escapement, *_ = coast(3, "brood")
    is_open = (np.arange(YEARS) != 5)[:, None, None]
    closed, broods = rules(pnv, release_mortality=0.25 * is_open, dropoff=0.05 * is_open), stock(catch, escapement)
    spared = {method: ~run(broods, closed, method).retention.any(axis=-1) for method in ("brood", "calendar")}
    assert (spared["brood"] == (broods.years[:, :1] == FIRST + 5)).all()
    assert (spared["calendar"] == (broods.years == FIRST + 5)).all()


def steady(broods):
    """Identical broods, so that the averages are each brood's own rates."""
    pnv = np.broadcast_to(np.array([0.6, 0.3, 0.1, 0])[:, None], (YEARS, 4, 3))
    return fished(np.full(broods, 1000.0), (0.1, 0.3, 0.7, 1), np.full((broods, 4, 3), 0.1), pnv)


def test_incomplete_broods_like_their_elders_come_out_right():
    catch, escapement, size, _ = steady(12)
    broods = stock(catch, escapement, [4] * 9 + [3, 2, 1])
    found = run(broods, rules(), "calendar").cohorts
    np.testing.assert_allclose(found.size[broods.seen], size[broods.seen], rtol=1e-7)
    assert found.mean_maturation == pytest.approx([0.1, 0.3, 0.7, 1])
    aeq = 0.1 + 0.9 * 0.7 * (0.3 + 0.7 * 0.8 * (0.7 + 0.3 * 0.9))
    assert found.aeq(last_from_run=True)[:, 0] == pytest.approx([aeq] * 12)


def test_projected_rows_count_only_as_far_as_the_regulations_run():
    catch, escapement, _, deaths = steady(12)
    broods = stock(catch, escapement, [4] * 9 + [3, 2, 1])
    short, covered = (run(broods, rules(), "brood", covered=FIRST + year) for year in (11, 12))
    assert short.retention[9, :3] == pytest.approx(deaths[9, :3])
    # The catch of three ages is spread over the legal fish of four.
    size, landed = covered.cohorts.size[9], catch[9, :3, 0]
    legal = size @ (0.4, 0.7, 0.9, 0) + covered.cohorts.terminal_run[9, 2] * 0.3 / 0.7 * 0.9
    assert covered.retention[9, 0, 0] == pytest.approx(landed.sum() / legal * size[0] * 0.6 * 0.3 + 0.05 * landed[0])


def test_a_missing_brood_lowers_the_averages_unless_that_is_corrected():
    catch, escapement, size, deaths = steady(9)
    years, seen = [0, 1, 2, 3, 5, 6, 7, 8, 11], [4] * 8 + [1]
    for as_zero, share in ((True, 8 / 9), (False, 1)):
        broods = stock(catch, escapement, seen, years, missing_as_zero=as_zero)
        cohorts = Cohorts.of(broods, (catch + deaths) * broods.seen[..., None])
        assert cohorts.mean_maturation[:3] == pytest.approx(np.array([0.1, 0.3, 0.7]) * share)
        assert (cohorts.size[-1, 0] == pytest.approx(size[-1, 0])) != as_zero


def test_a_last_age_with_no_run_has_no_aeq_unless_that_is_corrected():
    catch = np.zeros((1, 4, 3))
    catch[0, 3, 0] = 9
    cohorts = Cohorts.of(stock(catch, np.array([[0, 0, 30.0, 0]])), catch)
    assert cohorts.aeq(last_from_run=True)[0] == pytest.approx([0.42, 0.6, 0.75, 0])
    assert cohorts.aeq(last_from_run=False)[0] == pytest.approx([0.546, 0.78, 0.975, 1])


def test_catch_where_pnv_is_1_counts_and_a_runaway_cell_gets_no_shakers():
    catch = np.zeros((1, 4, 3))
    catch[0, 0, 0], regulations = 20, rules((1, 0, 0, 0), dropoff=0.0)
    found = run(stock(catch, np.array([[0, 70.0, 0, 0]])), regulations, "brood")
    assert found.cohorts.size[0, 0] == pytest.approx(120 / (1 - 20 / 70 * 0.25))
    found = run(stock(catch, np.array([[0, 3.5, 0, 0]])), regulations, "brood")
    assert (found.runaway.sum(), found.cohorts.size[0, 0]) == (1, pytest.approx(25))
    with pytest.raises(InputError, match="keep raising brood 1998"):
        run(stock(catch, np.array([[0, 7.0, 0, 0]])), replace(regulations, cnr_sublegal_ratio=regulations.pnv), "brood")


@pytest.mark.parametrize(
    ("limits", "pnv", "vulnerable"),
    [
        ((60, None, None), 0.5, 0.5),
        ((60, None, 50), 0.5 - 0.158655, 0.5),
        ((None, 70, None), 0.158655, 0.841345),
        ((50, 80, None), 0.158655 + 0.022750, 0.818595),
        ((50, None, 60), 0, 0.841345),
    ],
)
def test_shares_by_length(limits, pnv, vulnerable):
    shares = shares_by_length(*np.array(limits, dtype=float), np.array(60), np.array(10))
    assert shares == pytest.approx((pnv, vulnerable), abs=1e-6)


def test_a_released_fish_can_die_in_any_period_of_a_closed_season():
    rate = closed_season_rate(np.log(1 / 0.9), 2 * np.log(2), np.array(2), np.array(0.2))
    assert rate == pytest.approx(0.1 + 1 - 0.9**2)
