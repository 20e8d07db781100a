"""Bounds that keep their budgets when errors are monitored continuously (Rice 1945).

Madden (2014) draws each error once a sample. A real monitor sees it all the time, so it also alerts on the
excursions between samples. A smooth normal error with the correlation exp(−π (Δt / period)²) crosses the
level z upwards φ(z) times a period (Rice's formula). Over n periods,

    P(it ever exceeds z) ≤ Q(z) + n φ(z)

which is nearly an equality at these levels. Lengths are feet, and arguments broadcast.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from aerorisk.core.methods.paired.separation import equations
from aerorisk.core.methods.paired.separation.equations import Bounds, Unalerted
from aerorisk.core.methods.paired.separation.parameters import Aircraft, Budget, Errors, Numbers
from aerorisk.core.numerics.quadrature import normal_pdf

_NEWTON_STEPS = 30
_GREATEST_BUDGET = 0.1


class Rates(NamedTuple):
    """One monitor's probabilities of an alert, and of an unalerted loss of containment."""

    alert: Numbers
    loss: Numbers


def exceedance(z: Numbers, periods: Numbers) -> Numbers:
    """The probability that a standard normal error exceeds z, on one side, within this many periods."""
    return ndtr(-z) + periods * normal_pdf(z)


def level(probability: Numbers, periods: Numbers) -> Numbers:
    """The z that has this `exceedance`, by Newton's method on its logarithm."""
    z = np.sqrt(2 * np.log((periods + 1) / probability))
    for _ in range(_NEWTON_STEPS):
        found = exceedance(z, periods)
        step = np.log(found / probability) * found / (normal_pdf(z) * (1 + periods * z))
        z = z + step
        if not (np.abs(step) > 1e-6).any():
            break
    return z


def budgets(budget: Budget) -> Rates:
    """What position errors may have of each budget in a whole procedure (Tables 2 and 4)."""
    return Rates(
        alert=-np.expm1(budget.samples * np.log1p(-equations.sample_alert_rate(budget))),
        loss=np.minimum(budget.samples * equations.sample_integrity_rate(budget), _GREATEST_BUDGET),
    )


def rates(found: Bounds, budget: Budget) -> Rates:
    """The probabilities that these bounds give in a procedure, under continuous monitoring."""
    unalerted = Unalerted.of(found.sigma_ft, found.sigma_ne_ft, found.alert_ft)
    z = found.integrity_ft / unalerted.sigma_true
    periods = _true_periods(found.sigma_ft, found.sigma_ne_ft, budget)
    return Rates(
        alert=np.minimum(2 * exceedance(found.alert_ft / found.sigma_ft, budget.periods), 1),
        loss=np.minimum(unalerted.beyond(z) + periods * unalerted.density(z), 1),
    )


def sample_rates(found: Bounds) -> Rates:
    """The probabilities that these bounds give in one sample, on both sides (eqs. 7 to 9)."""
    unalerted = Unalerted.of(found.sigma_ft, found.sigma_ne_ft, found.alert_ft)
    loss = unalerted.beyond(found.integrity_ft / unalerted.sigma_true)
    return Rates(alert=2 * ndtr(-found.alert_ft / found.sigma_ft), loss=loss)


def alert_sigmas(budget: Budget) -> Numbers:
    """The alert bound in standard deviations: by Rice's formula, or by eq. 7 before any widening."""
    if budget.widening is not None:
        return equations.alert_bound(1.0, equations.sample_alert_rate(budget), budget.two_sided)
    sides = 2 if budget.two_sided else 1
    return level(budget.share_used * budgets(budget).alert / sides, budget.periods)


def integrity_bound(sigma: Numbers, sigma_ne: Numbers, alert: Numbers, budget: Budget) -> Numbers:
    """The bound that the true deviation crosses with no alert, at the budget's probability.

    The deviation starts beyond the bound (eq. 8), or crosses it later. Rice's formula counts the crossings
    with the same density as eq. 8 integrates.
    """
    unalerted = Unalerted.of(sigma, sigma_ne, alert)
    periods = _true_periods(sigma, sigma_ne, budget)
    probability = budget.share_used * budgets(budget).loss

    without_alerts = level(probability / 2, periods)
    z = np.minimum(without_alerts, (alert + without_alerts * sigma_ne) / unalerted.sigma_true)
    small = 1e-4 * np.minimum(unalerted.blur, 0.1)
    for _ in range(_NEWTON_STEPS):
        density = unalerted.density(z)
        found = unalerted.beyond(z) + periods * density
        fall = density + periods * (density - unalerted.density(z + small)) / small
        step = np.log(found / probability) * found / fall
        z = z + step
        if not (np.abs(step) > small).any():
            break
    return z * unalerted.sigma_true


def bounds(sigma: Numbers, sigma_ne: Numbers, budget: Budget) -> Bounds:
    """A deviation's alert and integrity bounds. They are the paper's if the budget has a widening factor."""
    if budget.widening is not None:
        return equations.bounds(sigma, sigma_ne, budget)
    with np.errstate(invalid="ignore", divide="ignore"):
        alert_ft = sigma * alert_sigmas(budget)
        return Bounds(sigma, sigma_ne, alert_ft, integrity_bound(sigma, sigma_ne, alert_ft, budget))


def lateral_bounds(aircraft: Aircraft, budget: Budget, share: Numbers | None = None) -> Bounds:
    """One aircraft's lateral bounds at the fix (Table 3), or at this share of its `Narrowing`."""
    fte_95_m = aircraft.fte_95_m
    if share is not None:
        fte_95_m = aircraft.threshold_fte_95_m + share * (fte_95_m - aircraft.threshold_fte_95_m)
    return bounds(equations.sigma_ft(fte_95_m), equations.sigma_ft(aircraft.ne_95_m), budget)


def narrowing_periods(aircraft: Aircraft) -> Numbers:
    """The periods that the true deviation gains as its mix of the two errors changes along the approach.

    It then varies even if neither error does. A change of the mix by the angle θ is worth θ / √(2π) periods.
    """
    at_the_fix = np.arctan2(aircraft.ne_95_m, aircraft.fte_95_m)
    at_threshold = np.arctan2(aircraft.ne_95_m, aircraft.threshold_fte_95_m)
    return np.abs(at_threshold - at_the_fix) / math.sqrt(2 * math.pi)


def longitudinal_bounds(errors: Errors) -> Bounds:
    """The bounds on the pair's spacing (Table 5)."""
    return bounds(*equations.longitudinal_sigmas_ft(errors), errors.longitudinal)


def reliability_index(probability: Numbers, budget: Budget) -> Numbers:
    """The standard deviations that any sum of the errors exceeds with at most this probability."""
    return level(budget.share_used * probability, np.maximum(budget.periods, budget.ne_periods))


def greatest_sum(index: Numbers, monitored: Sequence[Numbers], z: Numbers, others: Numbers) -> Numbers:
    """The greatest sum of independent normal errors within a reliability index, while there is no alert.

    This is the first-order reliability method. `monitored` are the SDs of the errors that alert at `z`
    standard deviations, and so stop there. `others` is the variance of the rest.
    """
    variance = others + sum(sigma**2 for sigma in monitored)
    stopped = 0.0
    for sigma in np.sort(np.broadcast_arrays(*monitored), axis=0)[::-1]:
        is_stopped = index * sigma > z * np.sqrt(variance)
        stopped = stopped + is_stopped * z * sigma
        variance = variance - is_stopped * sigma**2
        index = np.sqrt(index**2 - is_stopped * z**2)
    return stopped + index * np.sqrt(variance)


def _true_periods(sigma: Numbers, sigma_ne: Numbers, budget: Budget) -> Numbers:
    """The periods in a procedure of the true deviation, which is the sum of two independent errors."""
    steady = np.hypot(sigma * budget.periods, sigma_ne * budget.ne_periods) / np.hypot(sigma, sigma_ne)
    return steady + budget.narrowing_periods
