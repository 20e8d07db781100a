"""Pairs flown along the course, and what happens to each."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.paired.simulation.aiming import ERRORS, GUST, NAVIGATION, OBSERVED, Aims
from aerorisk.core.methods.paired.simulation.course import Course, reach_ft


@dataclass(frozen=True)
class Draws:
    """Pairs as drawn. `scores` are by step, pair and error; `bias` indexes the course's speed biases.

    wind_place: where a variable crosswind lies in its range, from 0 (most favourable) to 1 (most adverse).
    """

    scores: np.ndarray
    bias: np.ndarray
    wind_place: np.ndarray
    aim: np.ndarray
    weight: np.ndarray


@dataclass(frozen=True)
class Flown:
    """Arrays are by step and pair, and then by monitor where there are three.

    true_ft: the lateral deviations, each positive towards the other aircraft, and the error in the spacing.
    alerts, losses: where each happens. A loss counts until its own monitor alerts.
    wake_gap_ft: what is left between the wake and the encounter zone; infinite once any monitor has alerted,
        because the pair then breaks off.
    """

    true_ft: np.ndarray
    headway_s: np.ndarray
    transport_kt: np.ndarray
    alerts: np.ndarray
    losses: np.ndarray
    wake_gap_ft: np.ndarray

    @property
    def encounters(self) -> np.ndarray:
        """Where the wake has reached the encounter zone, or passed it."""
        return self.wake_gap_ft <= 0

    @property
    def events(self) -> np.ndarray:
        """For each pair, whether it had each of the three alerts, the three losses and a wake encounter."""
        return np.column_stack(
            [self.alerts.any(axis=0), self.losses.any(axis=0), self.encounters.any(axis=0)]
        )


def draw(course: Course, aims: Aims, count: int, rng: np.random.Generator) -> Draws:
    """Pairs from the mixture of aims, with the weights that undo it."""
    chosen = rng.choice(aims.chance.size, count, p=aims.chance.ravel())
    aim, step = np.unravel_index(chosen, aims.chance.shape)
    scores = np.empty((len(course.place_ft), count, ERRORS))
    for error in range(ERRORS):
        to_steps = course.navigation if NAVIGATION.start <= error < NAVIGATION.stop else course.flying
        independent = rng.standard_normal((count, to_steps.shape[1]))
        # A row of that matrix has unit length, so a move along it changes the score at that step by as much.
        direction = to_steps[step]
        at_step = (independent * direction).sum(axis=1)
        wanted = aims.mean[aim, step, error] + aims.spread[aim, step, error] * at_step
        independent += (wanted - at_step)[:, np.newaxis] * direction
        scores[:, :, error] = to_steps @ independent.T
    wind_place = rng.random(count) ** (1 / aims.wind_power[aim])
    bias = rng.integers(course.headway_s.shape[1], size=count)
    return Draws(scores, bias, wind_place, aim, aims.weights(scores, wind_place))


def fly(course: Course, draws: Draws) -> Flown:
    """The alerts (Madden 2014, eqs. 7, 13), unalerted losses (eqs. 8, 14) and wake encounters (eq. 1)."""
    sigma_ft, sigma_ne_ft, alert_ft, integrity_ft = (each[:, np.newaxis] for each in course.monitors)
    observed_ft = draws.scores[:, :, OBSERVED] * sigma_ft
    alerts = np.abs(observed_ft) > alert_ft
    is_unalerted = ~np.logical_or.accumulate(alerts, axis=0)
    if course.is_continuous:
        # The step of the first alert stands for the instant before it, with the deviation at the alert bound.
        # A pair that starts beyond the bound has no such instant.
        is_unalerted = np.concatenate([is_unalerted[:1], is_unalerted[:-1]])
        observed_ft = observed_ft.clip(-alert_ft, alert_ft)
    true_ft = observed_ft + draws.scores[:, :, NAVIGATION] * sigma_ne_ft

    steady_kt = (
        course.crosswind_kt if course.is_wind_steady else course.crosswind_kt * (2 * draws.wind_place - 1)
    )
    gust_kt = course.gust_sd_kt * draws.scores[:, :, GUST]
    transport_kt = steady_kt + gust_kt + course.self_transport_kt[:, np.newaxis]
    headway_s = course.headway_s[:, draws.bias] + true_ft[:, :, 2] / course.lead_fps[:, draws.bias]
    closed_ft = true_ft[:, :, 0] + true_ft[:, :, 1] + reach_ft(course, headway_s, transport_kt)
    is_paired = is_unalerted[:, :, 0] & is_unalerted[:, :, 1] & is_unalerted[:, :, 2]
    return Flown(
        true_ft=true_ft,
        headway_s=headway_s,
        transport_kt=transport_kt,
        alerts=alerts,
        losses=is_unalerted & (np.abs(true_ft) > integrity_ft),
        wake_gap_ft=np.where(is_paired, course.room_ft - closed_ft, np.inf),
    )
