"""What every simulated pair has in common: its steps along the approach, its monitors and its errors' memory.

A step is a place. Both aircraft's errors are those that they have when they pass it, since that is where the
one leaves its wake and the other meets it. The steps are even in time for a trail that flies as planned, and
cover the procedure's duration up to the first threshold.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.paired.inputs.layout import Layout
from aerorisk.core.methods.paired.separation import equations, pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.pairing import Setting
from aerorisk.core.methods.paired.separation.parameters import Aircraft, Budget
from aerorisk.core.methods.paired.study import SimulationStudy

MONITORS = ("Lead, lateral", "Trail, lateral", "Spacing")
LONGEST_PROCEDURE_S = 900.0
_MOST_STEPS = 720
_LONGEST_STEP_S = 5.0
_STEPS_A_PERIOD = 12
# The bias on the speed difference is drawn evenly from this many values between its two limits.
_BIASES = 41
_NEGLIGIBLE_VARIANCE = 1e-7


class Monitors(NamedTuple):
    """The three monitored deviations, in feet. Each array has a row a step and a column a monitor."""

    sigma_ft: np.ndarray
    sigma_ne_ft: np.ndarray
    alert_ft: np.ndarray
    integrity_ft: np.ndarray


@dataclass(frozen=True)
class Course:
    """Arrays have a row a step. Those that depend on the speed bias have a column for each of its values.

    headway_s: how long after the lead the trail passes the place, with no error in its spacing.
    lead_fps: the lead's ground speed there, which turns an error in the spacing into time.
    flying, navigation: matrices that turn independent normal scores into an error's score at each step.
    is_continuous: errors change smoothly, so a deviation reaches its alert bound before it passes it.
    room_ft: the runway separation less the safe encounter distance.
    """

    place_ft: np.ndarray
    lead_time_s: np.ndarray
    headway_s: np.ndarray
    lead_fps: np.ndarray
    self_transport_kt: np.ndarray
    monitors: Monitors
    flying: np.ndarray
    navigation: np.ndarray
    is_continuous: bool
    crosswind_kt: float
    is_wind_steady: bool
    gust_sd_kt: float
    lead_vortex_ft: float
    trail_vortex_ft: float
    room_ft: float

    def moved_by(self, wider_ft: float) -> Self:
        """The same course on runways that are this much further apart."""
        return replace(self, room_ft=self.room_ft + wider_ft)


def course_of(study: SimulationStudy, layout: Layout) -> Course:
    """The course of a study. The trail aims for the middle of the separation window (Madden 2014, Fig. 2)."""
    assessment = Assessment(pairing.pair_of(study, Setting(layout.stagger_ft)))
    pair = assessment.pair
    spacing_ft = assessment.window_start_ft + assessment.window_ft / 2
    _, planned = assessment.flights(0.0, spacing_ft)
    end_s = np.asarray(planned.time_s(assessment.end_ft)).item()
    duration_s = _duration_s(study, end_s)
    steps = _steps(study, duration_s)
    times_s = (np.arange(steps) + 0.5) * duration_s / steps
    place_ft = planned.place_ft(end_s - duration_s + times_s)

    biases_kt = study.speed_bias_kt * ((2 * np.arange(_BIASES) + 1) / _BIASES - 1)
    lead, trail = assessment.flights(biases_kt, spacing_ft)
    column_ft = place_ft[:, np.newaxis]
    lead_time_s = lead.time_s(column_ft)
    # Until either aircraft slows, the trail holds its spacing.
    held_ft = np.minimum(column_ft, trail.place_ft(np.minimum(trail.slows_at_s, 0)))
    lead_fps = lead.place_ft(lead_time_s - 0.5) - lead.place_ft(lead_time_s + 0.5)

    if study.errors_in_time == "independent":
        flying = np.repeat(np.eye(study.samples), steps // study.samples, axis=0)
        navigation = flying
    else:
        flying = memory(times_s, study.correlation_s)
        navigation = memory(times_s, study.ne_correlation_s)

    lead_bounds = _lateral(pair.errors.lead, pair.errors.lateral, place_ft)
    trail_bounds = _lateral(pair.errors.trail, pair.errors.lateral, place_ft + layout.stagger_ft)
    bounds = (lead_bounds, trail_bounds, assessment.spacing_bounds)
    columns = {
        name: np.column_stack([np.broadcast_to(getattr(each, name), steps) for each in bounds])
        for name in Monitors._fields
    }
    return Course(
        place_ft=place_ft,
        lead_time_s=lead_time_s,
        headway_s=trail.time_s(held_ft) - lead.time_s(held_ft),
        lead_fps=lead_fps,
        self_transport_kt=equations.transport_kt(
            0.0, study.self_transport_kt, place_ft <= assessment.ground_effect_ft
        ),
        monitors=Monitors(**columns),
        flying=flying,
        navigation=navigation,
        is_continuous=study.errors_in_time == "correlated",
        crosswind_kt=study.crosswind_kt,
        is_wind_steady=study.wind == "greatest",
        gust_sd_kt=study.gust_sd_kt,
        lead_vortex_ft=equations.vortex_reach_ft(pair.wake.lead_wingspan_ft),
        trail_vortex_ft=equations.vortex_reach_ft(pair.wake.trail_wingspan_ft),
        room_ft=layout.separation_ft - study.safe_encounter_ft,
    )


def reach_ft(course: Course, headway_s: np.ndarray, transport_kt: np.ndarray) -> np.ndarray:
    """How far the wake of whichever aircraft is ahead has come towards the other (eqs. 1 and 16)."""
    vortex_ft = np.where(headway_s >= 0, course.lead_vortex_ft, course.trail_vortex_ft)
    return vortex_ft + np.abs(headway_s) * transport_kt * FPS_PER_KT


def memory(times_s: np.ndarray, period_s: float) -> np.ndarray:
    """A matrix that turns independent normal scores into one smooth error's scores at these times.

    Their correlation is exp(−π (Δt / period)²). Its integral is the period, so a long average of the error
    is as precise as one of independent samples a period apart.
    """
    lags = (times_s[:, np.newaxis] - times_s) / period_s
    variances, shapes = np.linalg.eigh(np.exp(-math.pi * lags**2))
    kept = variances > _NEGLIGIBLE_VARIANCE * variances.max()
    # The sign of an eigenvector depends on the linear algebra library, and a seed's draws must not.
    matrix = shapes[:, kept] * np.sign(shapes[0, kept]) * np.sqrt(variances[kept])
    return matrix / np.linalg.norm(matrix, axis=1, keepdims=True)


def _lateral(aircraft: Aircraft, budget: Budget, before_ft: np.ndarray) -> equations.Bounds:
    share = aircraft.narrowing.share_at(before_ft)
    fte_m = aircraft.threshold_fte_95_m + share * (aircraft.fte_95_m - aircraft.threshold_fte_95_m)
    return equations.bounds(equations.sigma_ft(fte_m), equations.sigma_ft(aircraft.ne_95_m), budget)


def _duration_s(study: SimulationStudy, after_fix_s: float) -> float:
    duration_s = study.samples * study.sample_duration_s
    if not after_fix_s <= duration_s <= LONGEST_PROCEDURE_S:
        raise InputError(
            f"{study.samples} samples of {study.sample_duration_s:g} s make a procedure of "
            f"{duration_s:,.0f} s. "
            f"To be flown it must last from {math.ceil(after_fix_s)} s, the time from the fix, "
            f"to {LONGEST_PROCEDURE_S:.0f} s",
            "samples",
        )
    return duration_s


def _steps(study: SimulationStudy, duration_s: float) -> int:
    if study.errors_in_time == "correlated":
        return math.ceil(duration_s / min(_LONGEST_STEP_S, study.correlation_s / _STEPS_A_PERIOD))
    if study.samples > _MOST_STEPS:
        raise InputError(f"at most {_MOST_STEPS} samples can be flown", "samples")
    return study.samples * math.ceil(study.sample_duration_s / _LONGEST_STEP_S)
