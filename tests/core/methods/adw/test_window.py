from dataclasses import replace

import numpy as np
import pytest

from aerorisk.core.methods.adw.result import Basis
from aerorisk.core.methods.adw.simulation.tally import Job, fly
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.shifts import Outcome
from aerorisk.core.numerics.counter import key_of
from aerorisk.core.study.context import Context, Threads
from support.flights import crossing_with_speeds, true_window_nm, violating_stretch_nm

BASIS = Basis(unit="NM", event_rate=1e-3, width=6, range=(-2, 4), approach_speed_kt=140)


def sections_of(scenario, trials):
    return fly(Job.of(scenario, trials), Context(Threads(1))).sections


def test_the_95_percent_interval_covers_the_true_bounds_in_200_seeds():
    scores = np.linspace(-3.2, 3.2, 20)
    speeds = 280 + 30 * scores
    scenario = crossing_with_speeds(speeds, np.exp(-(scores**2) / 2), clear_share=0.5)
    scenario, tail = replace(scenario, low=0.0, high=0.1), 4e-4
    truth = true_window_nm(speeds, scenario.second.shares[:-1], tail)
    found = [sections_of(replace(scenario, key=key_of(seed)), 6000).window(2 * tail) for seed in range(200)]
    for end, true in zip(("inner", "outer"), truth, strict=True):
        covered = np.mean([getattr(each, end).low <= true <= getattr(each, end).high for each in found])
        assert 0.90 <= covered <= 0.99, (end, covered)


def test_one_window_spans_two_humps():
    found = sections_of(crossing_with_speeds([160, 400], [1, 1]), 2000).window(1e-4)
    expected = violating_stretch_nm(400)[0], violating_stretch_nm(160)[1]
    assert (found.inner.value, found.outer.value) == pytest.approx(expected, abs=0.011)


def test_on_a_flat_curve_a_section_with_more_risk_moves_each_bound_outward_in_proportion():
    lengths = np.outer([11.0, 9.0], np.ones(100))
    sections = window.Sections(window.Grid(0, 0.01, 100), lengths, np.array([100, 100]), np.ones((2, 100)))
    outcome = Outcome(sections, allowance=0.04)
    # Each bound lies 0.2 from its end of the curve, so a tenth more risk moves it by 0.02.
    np.testing.assert_allclose(outcome.influences(outcome.window), [[-0.02, 0.02], [0.02, -0.02]], atol=1e-9)


def test_a_window_leaves_exactly_its_allowance_and_a_wider_one_less():
    tails = sections_of(crossing_with_speeds([250, 280, 310], [1, 2, 1]), 2000).tails
    found = tails.window(window.allowance(BASIS, 1e-7))
    inner, outer = found.inner.value, found.outer.value
    assert window.risk(BASIS, tails.outside(inner, outer)).value == pytest.approx(1e-7)
    assert window.risk(BASIS, tails.outside(inner - 0.004, outer)).value < 1e-7
    assert tails.window(2 * tails.total.value) is None


def test_rounding_goes_outward_on_both_sides_of_the_threshold():
    assert window.rounded_outward(-0.21, 1.51, BASIS) == (-0.3, 1.6)
    assert window.rounded_outward(0.49, 0.91, BASIS) == (0.4, 1.0)


def test_sections_of_unequal_size_that_agree_have_no_error():
    trials = np.array([100, 100, 200, 400])
    sections = window.Sections(
        window.Grid(0, 0.1, 3), np.outer(trials, [0.1, 0.3, 0.2]), trials, np.zeros((2, 3))
    )
    total = sections.tails.total
    assert (total.low, total.value, total.high) == pytest.approx((0.06, 0.06, 0.06))
