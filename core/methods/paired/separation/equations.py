"""Equations 1 to 17 of Madden (2014), in feet and knots. Arguments broadcast; impossible ones give NaN."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr, ndtri

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_M, SECONDS_PER_HOUR
from aerorisk.core.methods.paired.separation.parameters import Budget, Errors, Numbers
from aerorisk.core.numerics.quadrature import nodes_around

SIGMAS_IN_95 = 1.96
SIGMAS_IN_EPU = 2.447
GROUND_EFFECT_FT = 400.0
_NEWTON_STEPS = 30
_NODES_A_SIDE = 14
# A normal density is negligible this many standard deviations out.
_REACH = 7
# A normal tail is negligible once it has fallen by a factor of e this many times.
_NEGLIGIBLE_DECAYS = 8


class Bounds(NamedTuple):
    """One monitored deviation: the SDs of what is observed and of the navigation error, and its bounds."""

    sigma_ft: Numbers
    sigma_ne_ft: Numbers
    alert_ft: Numbers
    integrity_ft: Numbers

    @property
    def design_ft(self) -> Numbers:
        """The design-to bound is the larger of the two (section III.B.2)."""
        return np.maximum(self.alert_ft, self.integrity_ft)


class SeparationErrors(NamedTuple):
    """The independent parts of the observed spacing's error, as standard deviations in feet."""

    lead_flying: Numbers
    trail_flying: Numbers
    latency: Numbers
    response: Numbers


def vortex_reach_ft(wingspan_ft: Numbers) -> Numbers:
    """How far the vortex reaches from the centreline of the aircraft that sheds it (eq. 1).

    It forms π/8 of the span out, and its radius is half of that.
    """
    forms_at_ft = math.pi / 8 * wingspan_ft
    return 1.5 * forms_at_ft


def transport_kt(crosswind_kt: Numbers, self_transport_kt: Numbers, in_ground_effect: Numbers) -> Numbers:
    """The speed at which the wake moves sideways (eq. 3)."""
    return crosswind_kt + np.where(in_ground_effect, self_transport_kt, 0.0)


def wake_age_s(spacing_ft: Numbers, ground_speed_kt: Numbers) -> Numbers:
    """The time in which an aircraft covers its distance behind the other (eq. 4, solved for the time)."""
    return spacing_ft / (ground_speed_kt * FPS_PER_KT)


def wake_travel_ft(age_s: Numbers, transport_kt: Numbers) -> Numbers:
    """The sideways drift of a wake of this age (eq. 16)."""
    return age_s * transport_kt * FPS_PER_KT


def sigma_ft(error_95_m: Numbers) -> Numbers:
    """The standard deviation, in feet, of a normal error with this 95% bound (section III.B.2)."""
    return error_95_m * FT_PER_M / SIGMAS_IN_95


def sample_alert_rate(budget: Budget) -> Numbers:
    """The chance of an alert that one sample may have, once the hardware has had its share (eq. 6)."""
    log_no_drift_alert = np.log1p(-budget.alert_rate) - np.log1p(-budget.hardware_alert_rate)
    rate = -np.expm1(log_no_drift_alert / budget.samples)
    return np.where(rate > 0, rate, np.nan)


def sample_integrity_rate(budget: Budget) -> Numbers:
    """The chance of an unalerted loss, from position uncertainty, that one sample may have (Table 2)."""
    per_hour = budget.integrity_per_h * (1 - budget.hardware_integrity_share)
    return per_hour * budget.sample_duration_s / SECONDS_PER_HOUR


def alert_bound(sigma: Numbers, rate: Numbers, two_sided: bool) -> Numbers:
    """The observed deviation that raises an alert, in the unit of `sigma` (eqs. 7 and 13).

    The paper puts the whole rate on each side. `two_sided` shares it between them.
    """
    rate_a_side = rate / 2 if two_sided else rate
    return -sigma * ndtri(rate_a_side)


class Unalerted(NamedTuple):
    """The true deviation z, in its own standard deviations, while there is no alert (eqs. 8, 9 and 14).

    P(no alert | z) falls from 1 to 0 around z = `edge`, over a width of about `blur`.
    """

    sigma_true: Numbers
    edge: Numbers
    blur: Numbers

    @classmethod
    def of(cls, sigma: Numbers, sigma_ne: Numbers, alert: Numbers) -> Self:
        sigma_true = np.hypot(sigma, sigma_ne)
        return cls(sigma_true, edge=alert * sigma_true / sigma**2, blur=sigma_ne / sigma)

    def density(self, z: Numbers) -> Numbers:
        """2 φ(z) · P(no alert | z), for both sides together."""
        no_alert = ndtr((self.edge - z) / self.blur) - ndtr((-self.edge - z) / self.blur)
        return math.sqrt(2 / math.pi) * np.exp(-z * z / 2) * no_alert

    def beyond(self, z: Numbers) -> Numbers:
        """The integral of the density beyond z: the probability of an unalerted loss in one sample."""
        end = np.minimum(np.maximum(self.edge, z) + _REACH * self.blur, z + _REACH)
        width = np.minimum(self.blur, 1 / np.maximum(z, 1))
        # The nodes gather at the edge, unless it is gentler than the normal tail or lies far out in it.
        is_edge_sharp = (self.blur * z < 1) & ((self.edge - z) * z < _NEGLIGIBLE_DECAYS)
        centre = np.where(is_edge_sharp, np.clip(self.edge, z, end), z)
        nodes, weights = nodes_around(centre, width, z, end, _NODES_A_SIDE)
        return (weights * self.density(nodes)).sum(axis=0)


def integrity_bound(sigma: Numbers, sigma_ne: Numbers, alert: Numbers, rate: Numbers) -> Numbers:
    """The bound that the true position passes unalerted at this rate, in the unit of `sigma` (eqs. 8, 9, 14).

    The rate's logarithm is concave, so Newton's method converges from any bound that is too wide.
    """
    unalerted = Unalerted.of(sigma, sigma_ne, alert)
    # Two bounds are certainly wide enough: one that ignores the alerts, and one that adds a rare navigation
    # error to the alert bound.
    without_alerts = -ndtri(rate / 2)
    z = np.minimum(without_alerts, (alert + without_alerts * sigma_ne) / unalerted.sigma_true)
    for _ in range(_NEWTON_STEPS):
        rate_beyond = unalerted.beyond(z)
        step = np.log(rate_beyond / rate) * rate_beyond / unalerted.density(z)
        z = z + step
        if not (np.abs(step) > 1e-4 * np.minimum(unalerted.blur, 0.1)).any():
            break
    return z * unalerted.sigma_true


def bounds(sigma: Numbers, sigma_ne: Numbers, budget: Budget) -> Bounds:
    """The alert and integrity bounds of a deviation, from its standard deviations in feet (eqs. 6 to 9)."""
    with np.errstate(invalid="ignore", divide="ignore"):
        alert_ft = alert_bound(sigma, sample_alert_rate(budget), budget.two_sided)
        integrity_ft = integrity_bound(sigma, sigma_ne, alert_ft, sample_integrity_rate(budget))
    return Bounds(sigma, sigma_ne, alert_ft * budget.widening, integrity_ft * budget.widening)


def separation_errors_ft(errors: Errors) -> SeparationErrors:
    """The parts of the spacing's error: each aircraft's flying, ADS-B latency and speed (eqs. 10 to 12)."""
    sigma_epu_ft = errors.epu_m * FT_PER_M / SIGMAS_IN_EPU
    with np.errstate(invalid="ignore"):
        latency_ft = np.sqrt(sigma_epu_ft**2 - sigma_ft(errors.lead.longitudinal_ne_95_m) ** 2)
    return SeparationErrors(
        lead_flying=sigma_ft(errors.lead.longitudinal_fte_95_m),
        trail_flying=sigma_ft(errors.trail.longitudinal_fte_95_m),
        latency=latency_ft,
        response=errors.response_delay_s * errors.speed_difference_sd_kt * FPS_PER_KT,
    )


def longitudinal_sigmas_ft(errors: Errors) -> tuple[Numbers, Numbers]:
    """The SD of the observed spacing (eq. 12), and that of both navigation errors together (eq. 14)."""
    sigma_sep_ft = errors.sigma_sep_ft
    if sigma_sep_ft is None:
        sigma_sep_ft = np.sqrt(sum(part**2 for part in separation_errors_ft(errors)))
    sigma_pair_ne_ft = np.hypot(
        sigma_ft(errors.lead.longitudinal_ne_95_m), sigma_ft(errors.trail.longitudinal_ne_95_m)
    )
    return sigma_sep_ft, sigma_pair_ne_ft


def runway_separation_ft(
    deviation_ft: Numbers, vortex_ft: Numbers, travel_ft: Numbers, safe_encounter_ft: Numbers
) -> Numbers:
    """The least distance between the centrelines (eq. 17). `deviation_ft` is both aircraft's together."""
    return safe_encounter_ft + vortex_ft + travel_ft + deviation_ft
