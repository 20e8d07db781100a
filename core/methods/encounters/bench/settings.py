"""A study's bench in feet, seconds and radians, as the kernel reads it."""

import math
from typing import NamedTuple

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM, G_FPS2
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.numerics.counter import key_of

NO_LOGIC = 0
TCAS = 1
DAA = 2

LONGEST_LEAD_IN_S = 40
"""Each encounter begins up to this much earlier, at random, so that a logic cannot time it."""
LONGEST_RUN_OUT_S = 60
"""A turn can put off the closest approach, so the two are followed for this long while they converge."""
COAST_S = 5.0
"""A track without a new report is carried straight on for this long, and then dropped."""
UNSEEN_FT = 1e6
"""How far off, and how far below, an intruder reads while it is not tracked."""
LEVEL_OFF_S = 2.0
"""A descent towards the floor eases off this much earlier than the acceleration alone would need."""

# The reference detect-and-avoid logic.
MARGIN = 1.25
"""It guards a cylinder this much larger than well clear."""
TURN_STEP = math.radians(15)
TURN_STEPS = 8
REPLAN_S = 4.0
HOLD_S = 10.0
"""An advisory stands for this long after the last sign of a threat."""
LEAST_ACTION_S = 5.0
"""A vertical sense is chosen for a moment at least this long after the pilot is expected to act."""
WORTHWHILE_FT = 1.0
"""A larger turn must gain this much over a smaller one."""

# An encounter owns SLOTS random numbers. Each look of each aircraft's sensor takes SLOTS_PER_LOOK of them.
SLOTS = 1 << 16
LEAD_IN_SLOT = 0
LEADER_SLOT = 1
COMPLIANCE_SLOT = 2
ALTIMETER_SLOT = 4
DELAY_SLOT = 6
CLOCK_SLOT = 8
ORDER_SLOT = 9
LOOK_SLOT = 16
SLOTS_PER_LOOK = 8
# A study's seed is under this, so the bench's stream is never that of the model's sampler.
_STREAM = 1 << 32


class Bench(NamedTuple):
    """`azimuth` and `elevation` are half-angles. A limit that the study leaves out is infinite."""

    key: int
    logic: int
    may_turn: bool
    may_climb: bool
    look_ahead_s: float
    radius_ft: float
    height_ft: float
    tau_s: float
    range_ft: float
    azimuth: float
    elevation: float
    detection_probability: float
    position_error_ft: float
    height_error_ft: float
    velocity_error_fps: float
    climb_error_fps: float
    error_correlation_s: float
    has_errors: bool
    latency_s: int
    has_altimetry_error: bool
    delay_s: float
    delay_spread: float
    compliance: float
    acceleration_fps2: float
    turn_per_s: float
    max_climb_fps: float
    max_descent_fps: float
    escape_fps: float
    floor_ft: float

    @classmethod
    def of(cls, study: BenchFields, seed: int) -> "Bench":
        """`delay_spread` is the delay's standard deviation over its mean."""
        volume = study.volume
        errors = (
            study.position_error_ft,
            study.height_error_ft,
            study.velocity_error_kt,
            study.climb_error_fpm,
        )
        return cls(
            key=key_of(_STREAM + seed),
            logic={"none": NO_LOGIC, "tcas": TCAS, "daa": DAA}[study.logic],
            may_turn=study.manoeuvres != "climb",
            may_climb=study.manoeuvres != "turn",
            look_ahead_s=study.look_ahead_s,
            radius_ft=volume.radius_ft,
            height_ft=volume.height_ft,
            tau_s=volume.tau_s,
            range_ft=_or_unlimited(study.sensor_range_nm) * FT_PER_NM,
            azimuth=math.radians(study.sensor_azimuth_deg),
            elevation=math.radians(study.sensor_elevation_deg),
            detection_probability=study.detection_probability,
            position_error_ft=study.position_error_ft,
            height_error_ft=study.height_error_ft,
            velocity_error_fps=study.velocity_error_kt * FPS_PER_KT,
            climb_error_fps=study.climb_error_fpm / 60,
            error_correlation_s=study.error_correlation_s,
            has_errors=any(errors),
            latency_s=math.ceil(study.sensor_latency_s),
            has_altimetry_error=study.altimetry_error,
            delay_s=study.pilot_delay_s,
            delay_spread=study.pilot_delay_sd_s / study.pilot_delay_s if study.pilot_delay_s else 0.0,
            compliance=study.pilot_compliance,
            acceleration_fps2=study.pilot_acceleration_g * G_FPS2,
            turn_per_s=math.radians(study.max_turn_dps),
            max_climb_fps=_or_unlimited(study.max_climb_fpm) / 60,
            max_descent_fps=_or_unlimited(study.max_descent_fpm) / 60,
            escape_fps=study.escape_speed_kt * FPS_PER_KT,
            floor_ft=study.floor_ft,
        )


def _or_unlimited(limit: float | None) -> float:
    return math.inf if limit is None else limit
