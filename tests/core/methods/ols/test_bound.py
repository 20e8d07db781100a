"""The bound, on samples whose answer has a closed form and on laws whose true risk is known."""

import numpy as np
import pytest
from scipy import stats

from support import deviations
from support.deviations import LAWS, PATH_M, bound, greatest_top_m, tails

COUNT = 301
ACROSS = 10 * stats.norm.ppf((np.arange(COUNT) + 0.5) / COUNT)
LEVEL = np.full(COUNT, PATH_M)
UNSEEN = 1 - 0.05 ** (1 / COUNT)
# Student's t with 6 degrees that leaves, beyond the tenth flight, the most that its rank allows.
SCALE_M = ACROSS[-10] / stats.t.isf(stats.beta.ppf(0.975, 10, COUNT - 9), 6)


def test_far_out_the_bound_is_students_t_through_the_tenth_outermost_flight():
    assert bound(tails(ACROSS, LEVEL), 400, 500) == pytest.approx(stats.t.sf(400 / SCALE_M, 6))


def test_or_an_unseen_wide_normal_if_that_is_greater():
    found = bound(tails(ACROSS, LEVEL, tail_power=12, unseen_spread=10), 300, 500)
    assert found == pytest.approx(UNSEEN * stats.norm.sf(300 / (10 * np.sqrt(np.mean(ACROSS**2)))))


def test_a_corner_takes_the_distance_in_offset_and_height_together():
    independent = tails(ACROSS, PATH_M + ACROSS / 2 * (-1) ** np.arange(COUNT))
    assert bound(independent, 300, PATH_M - 200) == pytest.approx(stats.t.sf(500 / SCALE_M, 6), rel=0.1)
    low_when_right = tails(ACROSS, PATH_M - ACROSS / 2)
    assert bound(low_when_right, 300, PATH_M - 200) == pytest.approx(stats.t.sf(400 / SCALE_M, 6), rel=0.2)


def test_a_narrow_obstacle_takes_only_the_share_of_the_tail_within_its_width():
    flights = tails(ACROSS, LEVEL)
    truth = stats.t.sf(400 / SCALE_M, 6) - stats.t.sf(410 / SCALE_M, 6)
    assert bound(flights, 400, 500, width_m=10) == pytest.approx(truth, rel=0.02)


def test_one_outlier_raises_the_bound_around_its_own_path_and_nowhere_else():
    usual = tails(ACROSS, LEVEL)
    with_outlier = tails(np.r_[ACROSS[:150], 2000, ACROSS[151:]], LEVEL, unseen_spread=1)
    assert bound(with_outlier, 2400, 500) == pytest.approx(UNSEEN * 2 * stats.t.sf(2, 6), rel=0.01)
    assert bound(usual, 2400, 500) < 1e-12 and bound(with_outlier, 2400, 50) < 1e-12


def test_go_arounds_that_have_climbed_away_do_not_widen_the_tails_of_the_landings():
    is_missed = np.arange(COUNT) % 20 == 0
    flights = tails(np.where(is_missed, 900, ACROSS), np.where(is_missed, 600, LEVEL), is_missed)
    assert bound(flights, 400, PATH_M) < 1e-6 and bound(flights, 850, 590) > 1e-3


def test_a_taller_or_nearer_obstacle_never_has_a_smaller_bound():
    flights = deviations.drawn(LAWS["Dependent t, 8 degrees"], 500, np.random.default_rng(2))
    edges_m, tops_m = np.meshgrid(np.linspace(300, 5, 60), np.linspace(0, 160, 65))
    bounds = np.log(bound(flights, edges_m.ravel(), tops_m.ravel())).reshape(edges_m.shape)
    assert np.diff(bounds, axis=0).min() > -1e-6 and np.diff(bounds, axis=1).min() > -1e-6


@pytest.mark.parametrize("count", [300, 3000])
def test_it_holds_at_its_own_stated_tail(count):
    """With 300 samples, a true coverage of 97.5% is five standard errors above 93%."""
    law, rng = deviations.student(6), np.random.default_rng(count)
    samples = [deviations.drawn(law, count, rng) for _ in range(300)]
    edges_m, tops_m = deviations.places_with_risk(law, 1e-7)
    assert np.mean([bound(each, edges_m, tops_m) >= 1e-7 for each in samples], axis=0).min() >= 0.93


def test_under_normal_errors_the_greatest_top_is_safe_and_near_enough_to_use():
    law = LAWS["Normal"]
    found_m = greatest_top_m(deviations.drawn(law, 3000, np.random.default_rng(1)), 0, 1e-7)
    assert 40 < deviations.top_with_risk(law, 0, 1e-7) - found_m < 90


@pytest.mark.parametrize("name", LAWS)
def test_a_risk_of_a_hundred_times_the_target_does_not_meet_it_and_a_remote_one_does(name):
    edges_m, tops_m = deviations.places_with_risk(LAWS[name], 1e-5)
    rng = np.random.default_rng(5)
    for count in (30, 300, 3000):
        samples = [deviations.drawn(LAWS[name], count, rng) for _ in range(40)]
        assert np.mean([bound(each, edges_m, tops_m) <= 1e-7 for each in samples], axis=0).max() < 0.05
        if count >= 300:
            assert np.mean([bound(each, 400, PATH_M - 100) <= 1e-7 for each in samples]) >= 0.9
