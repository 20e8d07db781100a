"""Spreads and standard errors that have a closed form."""

import numpy as np
import pytest
from scipy import stats

import aerorisk
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.sensitivity import analysis as sensitivity
from aerorisk.core.methods.adw.simulation import drivers
from aerorisk.core.methods.adw.traffic.streams import Traffic
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.study.context import Context


def test_typed_turns_are_a_truncated_normal_about_their_middle():
    study = aerorisk.study({"analysis": "adw", "departure_turn_deg": 15, "max_turn_deg": 6, "turn_sd_deg": 4})
    traffic = Traffic(study, "departure", inputs.site(study), inputs.resolve(study, Context()).supply)
    turns_deg = traffic.stream().steering.turns_deg
    expected = stats.truncnorm.ppf(np.linspace(0, 1, len(turns_deg)), -1.5, 1.5, 15, 4)
    np.testing.assert_allclose(turns_deg, expected, atol=1e-6)


def test_with_equal_stretches_a_share_of_the_risk_has_a_binomial_error():
    counts = np.array([30.0, 70.0])
    shares = drivers._shares(["a", "b"], np.array([0.5, 0.5]), np.array([2 * counts, 4 * counts]))
    assert [share.error for share in shares] == pytest.approx([(0.3 * 0.7 / 100) ** 0.5] * 2)


def test_on_a_flat_curve_a_section_with_more_risk_pulls_each_bound_outward_in_proportion():
    lengths = np.outer([11.0, 9.0], np.ones(100))
    sections = window.Sections(window.Grid(0, 0.01, 100), lengths, np.array([100, 100]), np.ones((2, 100)))
    outcome = sensitivity._Outcome(sections, allowance=0.04)
    # Each bound lies 0.2 from its end of the curve, so a tenth more risk moves it by 0.02.
    np.testing.assert_allclose(outcome.pulls(outcome.window), [[-0.02, 0.02], [0.02, -0.02]], atol=1e-9)
