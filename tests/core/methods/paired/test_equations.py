import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import aerorisk
from aerorisk.core.methods.paired.separation import equations
from aerorisk.core.runs import verification
from support import pairs, quadrature

STUDY = {"analysis": "paired", "runway_separation_ft": 750, **pairs.AT_THE_FIX}
FT = 1 / 0.3048


@given(st.floats(3, 300), st.floats(0.02, 10), st.floats(-8, -2), st.floats(-12, -4), st.booleans())
def test_the_integrity_bound_matches_adaptive_quadrature(sigma, ratio, alerts, losses, two_sided):
    case = sigma, ratio * sigma, float(equations.alert_bound(sigma, 10**alerts, two_sided)), 10**losses
    assert equations.integrity_bound(*case) == pytest.approx(quadrature.integrity_bound(*case), rel=1e-5)


@pytest.mark.parametrize("analysis", ["paired", "paired-simulation", "paired-check"])
def test_the_papers_figures_and_the_independent_ones_hold(analysis):
    assert [check.quantity for check in verification.lines(analysis) if not check.holds] == []


def test_each_aircraft_has_its_own_errors():
    own = {"fte_95_m": 30, "ne_95_m": 3, "trail_fte_95_m": 12, "trail_ne_95_m": 6, "epu_m": 20}
    result = aerorisk.run(STUDY | own)
    sigmas = norm.isf(1 - (0.9999 / (1 - 5e-6)) ** (1 / 6))
    lead, lead_ne, trail, trail_ne = (metres * FT / 1.96 for metres in (30, 3, 12, 6))
    latency_squared = (20 * FT / 2.447) ** 2 - lead_ne**2
    spacing = math.sqrt(lead**2 + trail**2 + latency_squared + (3.5 * 3.4 * 1.68781) ** 2)

    def bound(sigma, sigma_ne):
        return quadrature.integrity_bound(sigma, sigma_ne, sigmas * sigma, 5e-6 / 60)

    window = 2 * bound(spacing, math.hypot(lead_ne, trail_ne))
    expected = 224.535 + bound(lead, lead_ne) + bound(trail, trail_ne) + (3500 + window) * 10 / 177
    assert result.trail_y_alert_ft == pytest.approx(sigmas * trail)
    assert result.x_window_ft == pytest.approx(window, abs=0.01)
    assert result.min_runway_separation_ft == pytest.approx(expected, abs=0.01)


def test_a_longitudinal_error_holds_for_both_aircraft_unless_the_trail_has_its_own():
    both = aerorisk.run(STUDY | {"trail_fte_95_m": 5, "longitudinal_fte_95_m": 37})
    assert both.sigma_sep_ft == pytest.approx(90.67, abs=0.01)
    own = aerorisk.run(STUDY | {"trail_longitudinal_fte_95_m": 18.5})
    assert own.sigma_sep_ft == pytest.approx(math.sqrt(90.667**2 - 0.75 * 61.934**2), abs=0.01)


def test_a_factor_widens_every_bound():
    result = aerorisk.run(STUDY | {"bound_factor": 1.2})
    assert result.y_alert_ft == pytest.approx(1.2 * 257.72, abs=0.02)
    assert result.x_window_ft == pytest.approx(1.2 * 790.04, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "count"),
    [({}, 4), ({"two_sided": True, "fte_95_m": 12, "ne_95_m": 6, "epu_m": 30, "trail_fte_95_m": 25}, 6)],
)
def test_importance_sampling_confirms_the_probabilities(changes, count):
    study = {"analysis": "paired-check", "trials": 200_000, **changes}
    result = aerorisk.run(study, workers=1)
    alerts = 1.5834e-5 * (1 if changes else 2)
    for each, expected in zip(result.probabilities, [alerts, 5e-6 / 60] * (count // 2), strict=True):
        assert each.analytic == pytest.approx(expected, rel=1e-4)
        # Two half-widths are about four standard errors.
        assert abs(each.estimate.value - expected) < 2 * each.estimate.half_width < 0.15 * expected
        assert each.history[-1][:2] == (200_000, pytest.approx(each.estimate.value))
    assert aerorisk.summarise(study, result).finding == "meets"
