"""What every simulated pair has in common: its steps along the approach, its monitors and its errors in time.

A step is a place. Both aircraft's errors are those that they have when they pass it, since that is where the
one leaves its wake and the other meets it. The steps are even in time for a trail that flies as planned, and
cover the procedure's duration up to the first threshold.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.paired.separation import equations, monitoring
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.equations import Bounds
from aerorisk.core.methods.paired.simulation.study import SimulationStudy

_LONGEST_S = 900.0
_MOST_STEPS = 720
_LONGEST_STEP_S = 5.0
_STEPS_A_PERIOD = 12
# The bias on the speed difference is drawn evenly from this many values between its two limits.
_BIASES = 41
_NEGLIGIBLE_VARIANCE = 1e-7


@dataclass(frozen=True)
class Course:
    """Arrays have a row a step. Those that depend on the speed bias have a column for each of its values.

    headway_s: how long after the lead the trail passes the place, with no error in its spacing.
    lead_fps: the lead's ground speed there, which turns an error in the spacing into time.
    monitors: the errors and bounds, with a column for each of the three monitors.
    flying, navigation: matrices that turn independent normal scores into an error's score at each step.
    is_continuous: errors change smoothly, so a deviation reaches its alert bound before it passes it.
    room_ft: the runway separation less the safe encounter distance.
    """

    place_ft: np.ndarray
    lead_time_s: np.ndarray
    headway_s: np.ndarray
    lead_fps: np.ndarray
    self_transport_kt: np.ndarray
    monitors: Bounds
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


def course_of(study: SimulationStudy, assessment: Assessment, separation_ft: float) -> Course:
    """The course of a study. The trail aims for the middle of the separation window (Madden 2014, Fig. 2)."""
    pair = assessment.pair
    errors = pair.errors
    _, planned = assessment.planned_flights()
    end_s = np.asarray(planned.time_s(assessment.end_ft)).item()
    duration_s = _duration_s(study, end_s)
    steps = _steps(study, duration_s)
    times_s = (np.arange(steps) + 0.5) * duration_s / steps
    place_ft = planned.place_ft(end_s - duration_s + times_s)

    biases_kt = study.speed_bias_kt * ((2 * np.arange(_BIASES) + 1) / _BIASES - 1)
    lead, trail = assessment.flights(biases_kt, assessment.planned_spacing_ft)
    column_ft = place_ft[:, np.newaxis]
    lead_time_s = lead.time_s(column_ft)
    # Until either aircraft slows, the trail holds its spacing.
    held_ft = np.minimum(column_ft, trail.place_ft(np.minimum(trail.slows_at_s, 0)))
    lead_fps = lead.place_ft(lead_time_s - 0.5) - lead.place_ft(lead_time_s + 0.5)

    if study.errors_in_time == "independent":
        flying = np.repeat(np.eye(study.samples), steps // study.samples, axis=0)
        navigation = flying
    else:
        flying = correlating(times_s, study.period_s)
        navigation = correlating(times_s, study.ne_correlation_s)

    lead_share = errors.lead.narrowing.share_at(place_ft)
    trail_share = errors.trail.narrowing.share_at(place_ft + pair.schedule.stagger_ft)
    bounds = (
        monitoring.lateral_bounds(errors.lead, errors.lateral, lead_share),
        monitoring.lateral_bounds(errors.trail, errors.lateral, trail_share),
        assessment.spacing_bounds,
    )
    by_step = (
        np.column_stack([np.broadcast_to(one, steps) for one in three]) for three in zip(*bounds, strict=True)
    )
    return Course(
        place_ft=place_ft,
        lead_time_s=lead_time_s,
        headway_s=trail.time_s(held_ft) - lead.time_s(held_ft),
        lead_fps=lead_fps,
        self_transport_kt=equations.transport_kt(
            0.0, study.self_transport_kt, place_ft <= assessment.ground_effect_ft
        ),
        monitors=Bounds(*by_step),
        flying=flying,
        navigation=navigation,
        is_continuous=study.errors_in_time == "correlated",
        crosswind_kt=study.crosswind_kt,
        is_wind_steady=study.wind == "greatest",
        gust_sd_kt=study.gust_sd_kt,
        lead_vortex_ft=equations.vortex_reach_ft(pair.wake.lead_wingspan_ft),
        trail_vortex_ft=equations.vortex_reach_ft(pair.wake.trail_wingspan_ft),
        room_ft=separation_ft - study.safe_encounter_ft,
    )


def reach_ft(course: Course, headway_s: np.ndarray, transport_kt: np.ndarray) -> np.ndarray:
    """How far the wake of whichever aircraft is ahead has come towards the other (eqs. 1 and 16)."""
    vortex_ft = np.where(headway_s >= 0, course.lead_vortex_ft, course.trail_vortex_ft)
    return vortex_ft + np.abs(headway_s) * transport_kt * FPS_PER_KT


def correlating(times_s: np.ndarray, period_s: float) -> np.ndarray:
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


def _duration_s(study: SimulationStudy, after_fix_s: float) -> float:
    duration_s = study.samples * study.sample_duration_s
    if not after_fix_s <= duration_s <= _LONGEST_S:
        raise InputError(
            f"{study.samples} samples of {study.sample_duration_s:g} s last {duration_s:,.0f} s. A simulated "
            f"procedure must last from {math.ceil(after_fix_s)} s (from the fix) to {_LONGEST_S:.0f} s",
            "samples",
        )
    return duration_s


def _steps(study: SimulationStudy, duration_s: float) -> int:
    if study.errors_in_time == "correlated":
        steps = math.ceil(duration_s / min(_LONGEST_STEP_S, study.period_s / _STEPS_A_PERIOD))
        if steps > _MOST_STEPS:
            raise InputError(
                "errors with so short a period cannot be simulated: type 15 s or more", "correlation_s"
            )
        return steps
    if study.samples > _MOST_STEPS:
        raise InputError(f"at most {_MOST_STEPS} samples can be simulated", "samples")
    return study.samples * math.ceil(study.sample_duration_s / _LONGEST_STEP_S)
