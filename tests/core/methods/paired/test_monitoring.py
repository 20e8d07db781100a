"""The bounds for continuous monitoring, against Rice's formula by plain quadrature and root finding."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize
from scipy.special import ndtr

import aerorisk
from aerorisk.core.methods.paired.separation import monitoring
from aerorisk.core.methods.paired.separation.parameters import Budget
from support import pairs
from support.quadrature import normal_pdf

SIGMA_FT = 37 / 0.3048 / 1.96
SIGMA_NE_FT = 3.5 / 0.3048 / 1.96


def alerts(alert, sigma, periods):
    return 2 * ndtr(-alert / sigma) + 2 * periods * normal_pdf(alert / sigma, 0, 1)


def losses(bound, alert, sigma, sigma_ne, periods, ne_periods):
    """Over the observed deviation: the true one starts beyond the bound, or crosses it outwards."""
    outward_ft = math.hypot(sigma * periods, sigma_ne * ne_periods)

    def lost(observed):
        crossing = outward_ft * normal_pdf(bound - observed, 0, sigma_ne)
        return normal_pdf(observed, 0, sigma) * (ndtr((observed - bound) / sigma_ne) + crossing)

    points = [min(max(bound + step * sigma_ne, -alert), alert) for step in (-8, 0, 8)]
    return 2 * integrate.quad(lost, -alert, alert, epsabs=0, epsrel=1e-8, points=points)[0]


@given(st.floats(-1.7, 1), st.floats(-7, -1.1), st.floats(-11, -2), st.floats(-2, 2.5), st.floats(-2, 1))
def test_the_bounds_use_exactly_their_share_of_each_budget(ratio, alert_rate, per_h, periods, ne_periods):
    budget = Budget(10**alert_rate, 0, 10**per_h, 0.5, 6, 60, True, None, 0.8, 10**periods, 10**ne_periods)
    found = monitoring.bounds(50, 50 * 10**ratio, budget)
    lost = losses(found.integrity_ft, found.alert_ft, 50, 50 * 10**ratio, 10**periods, 10**ne_periods)
    assert alerts(found.alert_ft, 50, 10**periods) == pytest.approx(0.8 * 10**alert_rate, rel=1e-5)
    assert lost == pytest.approx(0.8 * 0.05 * 10**per_h, rel=1e-3, abs=0)


def test_the_papers_fleet_gets_the_bounds_that_root_finding_gives():
    alert = optimize.brentq(lambda ft: alerts(ft, SIGMA_FT, 6) - 9.50005e-5, 100, 500)
    bound = optimize.brentq(lambda ft: losses(ft, alert, SIGMA_FT, SIGMA_NE_FT, 6, 1) - 5e-7, alert, 400)
    result = aerorisk.run({"analysis": "paired", "budget_share": 1})
    assert (result.y_alert_ft, result.y_integrity_ft) == pytest.approx((alert, bound), abs=0.01)
    assert (
        1150
        < result.min_runway_separation_ft
        < aerorisk.run({"analysis": "paired"}).min_runway_separation_ft
        < 1260
    )


def test_the_papers_own_bounds_exceed_their_budgets_and_are_not_feasible():
    result = aerorisk.run({"analysis": "paired", "runway_separation_ft": 2000, **pairs.PAPERS_BOUNDS})
    lead = result.monitors[0]
    assert lead.alert == pytest.approx(alerts(257.72, SIGMA_FT, 6), rel=1e-3)
    assert lead.loss == pytest.approx(losses(270.34, 257.72, SIGMA_FT, SIGMA_NE_FT, 6, 1), rel=1e-2)
    assert result.margin_ft > 0 and not result.feasible


def test_the_period_of_the_errors_is_the_duration_of_a_sample_unless_typed():
    short = {"analysis": "paired", "samples": 12, "sample_duration_s": 30}
    for changes, periods in (({}, 12), ({"correlation_s": 120}, 3)):
        alert_ft = aerorisk.run(short | changes).y_alert_ft
        assert alerts(alert_ft, SIGMA_FT, periods) == pytest.approx(0.8 * 9.5e-5, rel=1e-4)


@pytest.mark.parametrize("sigmas", [(10, 10, 3), (2, 60, 5), (60, 4, 58), (1, 1, 1)])
def test_the_greatest_sum_is_that_of_a_constrained_search(sigmas):
    effects = np.array([*sigmas, 8.0])
    within = {"type": "ineq", "fun": lambda scores: 7**2 - scores @ scores}
    limits = [(0, 4.2)] * 3 + [(0, None)]
    best = optimize.minimize(
        lambda scores: -effects @ scores / 100, np.ones(4), bounds=limits, constraints=within
    )
    assert monitoring.greatest_sum(7, sigmas, 4.2, 8**2) == pytest.approx(-100 * best.fun, rel=1e-4)


def test_the_allowance_for_gusts_is_needed_and_not_far_too_large():
    study = {"fte_95_m": 5}
    point = aerorisk.run({"analysis": "paired", **study}).approach.worst

    def encounters(closer_ft):
        apart = {"runway_separation_ft": point.separation_ft - closer_ft, "trials": 10_000}
        return aerorisk.run({"analysis": "paired-simulation", **study, **apart}, workers=1).rates[-1].estimate

    assert encounters(0).high < 1e-9 < encounters(45).low
    assert 45 < point.allowance_ft < 90
