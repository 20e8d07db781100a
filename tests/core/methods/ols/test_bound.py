"""The bound, on samples whose answer has a closed form and on laws whose true risk is known."""

import numpy as np
import pytest
from scipy import stats

from aerorisk.core.methods.ols import rounding
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.risk.bound import Assumption, Flank
from support import deviations
from support.deviations import LAWS, PATH_M

COUNT = 301
ACROSS = 10 * stats.norm.ppf((np.arange(COUNT) + 0.5) / COUNT)
UNSEEN = 1 - 0.05 ** (1 / COUNT)


def upper(flank, edge_m, top_m):
    return flank.risk_upper(np.array([edge_m], float), np.array([top_m], float))[0]


def level_flights(assumed):
    return Flank.of(ACROSS, np.full(COUNT, 100.0), COUNT, assumed)


@pytest.mark.parametrize(("hits", "flights"), [(0, 300), (1, 300), (10, 310), (29, 30)])
def test_the_limits_of_a_count_leave_five_percent_in_each_binomial_tail(hits, flights):
    assert stats.binom.cdf(hits, flights, bound.upper_limit(hits, flights)) == pytest.approx(0.05)
    lower = bound.lower_limit(hits, flights)
    assert stats.binom.sf(hits - 1, flights, lower) == pytest.approx(0.05) if hits else lower == 0
    assert bound.upper_limit(flights, flights) == 1


def test_past_the_nearest_flight_the_share_falls_as_a_power_of_the_distance():
    flank = level_flights(Assumption(power=5, unseen_spread=1))
    assert upper(flank, 10 * ACROSS.max(), 500) == pytest.approx(UNSEEN * 1e-5)


def test_or_as_a_wide_normal_component_if_that_is_slower():
    spread_m = np.sqrt(ACROSS @ ACROSS / stats.chi2.ppf(0.05, COUNT - 1))
    flank = level_flights(Assumption(power=12, unseen_spread=4))
    assert upper(flank, ACROSS.max() + 3 * 4 * spread_m, 500) == pytest.approx(UNSEEN * 2 * stats.norm.sf(3))


def test_with_hits_the_bound_is_that_of_their_count():
    assert upper(level_flights(deviations.USUAL), ACROSS[-3] - 0.01, 500) == bound.upper_limit(3, COUNT)


def test_flights_that_landed_short_of_a_section_count_as_clear_of_it():
    flank = Flank.of(ACROSS, np.full(COUNT, 100.0), 10 * COUNT, deviations.USUAL)
    assert upper(flank, ACROSS[-1] - 0.01, 500) == bound.upper_limit(1, 10 * COUNT)


def test_the_nearest_flight_is_nearest_in_offset_and_height_together():
    assumed = Assumption(power=6, unseen_spread=1)
    low_when_aside = Flank.of(ACROSS, 100 - ACROSS / 2, COUNT, assumed)
    high_when_aside = Flank.of(ACROSS, 100 + ACROSS / 2, COUNT, assumed)
    corner = (4 * ACROSS.max(), 100 - 2 * ACROSS.max())
    assert upper(low_when_aside, *corner) == pytest.approx(UNSEEN / 4**6)
    assert 0 < upper(high_when_aside, *corner) < 1e-15


def test_high_flights_do_not_widen_the_spread_below_the_path():
    heights_m = 100 + np.where(ACROSS > 15, 10, 1) * ACROSS / 2
    assert Flank.of(ACROSS, heights_m, COUNT, deviations.USUAL).down.spread_m == pytest.approx(5.5, abs=0.2)


def test_flights_far_above_the_path_do_not_widen_the_spread_aside_but_can_hit():
    is_missed = np.arange(COUNT) % 100 == 0
    flank = Flank.of(
        np.where(is_missed, 900, ACROSS), np.where(is_missed, 400, 100.0), COUNT, deviations.USUAL
    )
    assert flank.outward.spread_m == pytest.approx(10.4, abs=0.3)
    assert upper(flank, 800, 399) > 0 and upper(flank, 800, 120) < 1e-7
    assert upper(flank, 800, 401) == bound.upper_limit(4, COUNT)


def test_the_power_is_lowered_for_a_small_sample_and_for_a_heavy_one():
    rng = np.random.default_rng(3)
    assert deviations.flank(LAWS["Normal"], 100, rng).outward.power == 3
    assert deviations.flank(LAWS["Normal"], 20, rng).outward.power == 1
    assert deviations.flank(LAWS["Normal"], 200, rng).outward.power == 6
    pareto = stats.genpareto.ppf((np.arange(10_000) + 0.5) / 10_000, 0.5)
    least_shape = 0.5 - 1.645 * 1.5 / 300**0.5
    flank = Flank.of(pareto, rng.normal(100, 5, 10_000), 10_000, deviations.USUAL)
    assert 1 / flank.outward.power == pytest.approx(least_shape, abs=0.03)
    assert upper(flank, 0, 40) == pytest.approx(
        upper(Flank.of(0 * pareto, -flank.down.values_m, 10_000, deviations.USUAL), 0, 40)
    )


@pytest.mark.parametrize("target", [1e-7, 1e-4, 0.02])
def test_the_greatest_top_and_the_extremes_are_where_the_bound_reaches_the_target(target):
    flank = deviations.flank(LAWS["Laplace"], 1000, np.random.default_rng(1))
    edges_m = np.array([-50.0, 0, 15])
    tops_m = flank.greatest_top_m(edges_m, target)
    assert (flank.risk_upper(edges_m, tops_m) <= target).all()
    assert (flank.risk_upper(edges_m, tops_m + 0.05) > target).all()
    wall_m = flank.extreme_m(flank.outward, target)
    assert upper(flank, wall_m + 0.01, 5000) <= target < upper(flank, wall_m - 0.01, 5000)
    assert flank.greatest_top_m(np.array([wall_m + 0.01]), target) == np.inf
    floor_m = -flank.extreme_m(flank.down, target)
    assert upper(flank, -5000, floor_m - 0.01) <= target < upper(flank, -5000, floor_m + 0.01)


def test_a_taller_or_nearer_obstacle_never_has_a_smaller_bound():
    flank = deviations.flank(LAWS["Dependent t, 8 degrees"], 500, np.random.default_rng(2))
    edges_m, tops_m = np.meshgrid(np.linspace(300, -30, 56), np.linspace(0, 160, 65))
    bounds = np.log(flank.risk_upper(edges_m.ravel(), tops_m.ravel())).reshape(edges_m.shape)
    assert np.diff(bounds, axis=0).min() > -1e-9 and np.diff(bounds, axis=1).min() > -1e-9


@pytest.mark.parametrize("name", LAWS)
def test_a_risk_of_a_hundred_times_the_target_does_not_meet_it_and_a_remote_one_does(name):
    edges_m, tops_m = deviations.places_with_risk(LAWS[name], 1e-5)
    rng = np.random.default_rng(5)
    for count in (30, 300, 3000):
        flanks = [deviations.flank(LAWS[name], count, rng) for _ in range(40)]
        assert np.mean([each.risk_upper(edges_m, tops_m) <= 1e-7 for each in flanks], axis=0).max() <= 0.05
        if count >= 300:
            assert np.mean([upper(each, 400, PATH_M - 100) <= 1e-7 for each in flanks]) >= 0.9


def test_limits_and_bounds_are_rounded_to_the_safe_side():
    assert (rounding.down_m(86.39), rounding.down_m(-0.01), rounding.down_m(0.1 + 0.2)) == (86.3, -0.1, 0.3)
    assert (rounding.up_m(3.41), rounding.up_m(-4.59)) == (3.5, -4.5)
    assert (rounding.up(1.01e-7, 1e-7), rounding.up(2.3e-5, 1e-7), rounding.up(1e-30, 1e-7)) == (
        1.1e-7,
        2.3e-5,
        1e-12,
    )
    assert rounding.up(1.231e-7, 1.25e-7) == 1.25e-7
