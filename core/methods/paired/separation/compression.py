"""The two aircraft along the approach, and the front gate that follows (Madden 2014, section III.A).

Both hold the assigned speed until the lead reaches the final approach fix, at time 0. The lead then slows
steadily, to reach its final speed at the stable height. The trail matches it, after the response delay, down
to its own final speed. A trail that reaches its own fix first slows from there by itself (section II).

Places are feet before the lead's threshold. Everything is in closed form, and arguments broadcast.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.paired.separation.parameters import Numbers, Schedule

CROSSING_HEIGHT_FT = 50.0
# On a standard day, indicated over true airspeed is (1 − _LAPSE_PER_FT · height) ** _SPEED_EXPONENT.
_LAPSE_PER_FT = 6.87559e-6
_SPEED_EXPONENT = 2.12794
# The spacing is held to its limit at these shares of the lead's time from the fix to the threshold.
_MOMENTS = np.linspace(0, 1, 33)
_LEAST_SLOWING_FPS = 1e-6


@dataclass(frozen=True)
class GlidePath:
    """A straight descent to a threshold at sea level.

    An aircraft covers more ground than its indicated speed says. The *indicated distance* of a place is what
    that speed adds up to from there to the threshold, so the schedules can be worked out without the height.
    """

    slope: Numbers
    true_airspeed: bool

    @classmethod
    def of(cls, schedule: Schedule) -> Self:
        """The path that both aircraft fly, each to its own threshold."""
        return cls(np.tan(np.radians(schedule.glide_path_deg)), schedule.true_airspeed)

    def height_ft(self, before_ft: Numbers) -> Numbers:
        """The height above the threshold at this distance before it."""
        return CROSSING_HEIGHT_FT + self.slope * before_ft

    def before_ft(self, height_ft: Numbers) -> Numbers:
        """The distance before the threshold at which the path has this height."""
        return (height_ft - CROSSING_HEIGHT_FT) / self.slope

    def indicated_ft(self, before_ft: Numbers) -> Numbers:
        """The indicated distance: the integral of indicated over true airspeed along the path."""
        if not self.true_airspeed:
            return before_ft
        power = _SPEED_EXPONENT + 1
        at_threshold = (1 - _LAPSE_PER_FT * CROSSING_HEIGHT_FT) ** power
        aloft = (1 - _LAPSE_PER_FT * self.height_ft(before_ft)) ** power
        return (at_threshold - aloft) / (power * _LAPSE_PER_FT * self.slope)

    def ground_ft(self, indicated_ft: Numbers) -> Numbers:
        """The distance before the threshold that has this indicated distance."""
        if not self.true_airspeed:
            return indicated_ft
        power = _SPEED_EXPONENT + 1
        at_threshold = (1 - _LAPSE_PER_FT * CROSSING_HEIGHT_FT) ** power
        aloft = at_threshold - indicated_ft * power * _LAPSE_PER_FT * self.slope
        return self.before_ft((1 - aloft ** (1 / power)) / _LAPSE_PER_FT)


@dataclass(frozen=True)
class Slowing:
    """A steady speed, a steady deceleration, and a steady speed again (Fig. 4), less any headwind.

    Times and indicated distances count from the start of the deceleration, and are negative before it.
    """

    start_fps: Numbers
    final_fps: Numbers
    rate_fps2: Numbers

    @property
    def duration_s(self) -> Numbers:
        """How long the deceleration lasts."""
        return (self.start_fps - self.final_fps) / self.rate_fps2

    def speed_fps(self, time_s: Numbers) -> Numbers:
        """The speed at this time."""
        return self.start_fps - self.rate_fps2 * np.clip(time_s, 0, self.duration_s)

    def flown_ft(self, time_s: Numbers) -> Numbers:
        """The distance flown by this time."""
        slowing_s = np.clip(time_s, 0, self.duration_s)
        lost_ft = self.rate_fps2 * slowing_s * (time_s - slowing_s / 2)
        return self.start_fps * time_s - lost_ft

    def time_s(self, flown_ft: Numbers) -> Numbers:
        """The time at which this distance has been flown."""
        length_ft = (self.start_fps + self.final_fps) / 2 * self.duration_s
        slowing_ft = np.clip(flown_ft, 0, length_ft)
        speed_fps = np.sqrt(self.start_fps**2 - 2 * self.rate_fps2 * slowing_ft)
        before_s = np.minimum(flown_ft, 0) / self.start_fps
        slowing_s = 2 * slowing_ft / (self.start_fps + speed_fps)
        after_s = np.maximum(flown_ft - length_ft, 0) / self.final_fps
        return before_s + slowing_s + after_s


@dataclass(frozen=True)
class Flight:
    """One aircraft's progress. It starts to slow at `slows_at_s`, at the indicated distance `slows_at_ft`."""

    path: GlidePath
    threshold_ft: Numbers
    slowing: Slowing
    slows_at_s: Numbers
    slows_at_ft: Numbers

    def place_ft(self, time_s: Numbers) -> Numbers:
        """Where it is at this time."""
        indicated_ft = self.slows_at_ft - self.slowing.flown_ft(time_s - self.slows_at_s)
        return self.threshold_ft + self.path.ground_ft(indicated_ft)

    def time_s(self, place_ft: Numbers) -> Numbers:
        """When it passes this place."""
        indicated_ft = self.path.indicated_ft(place_ft - self.threshold_ft)
        return self.slows_at_s + self.slowing.time_s(self.slows_at_ft - indicated_ft)

    def speed_kt(self, time_s: Numbers) -> Numbers:
        """Its indicated speed less the headwind, which is never more than its ground speed."""
        return self.slowing.speed_fps(time_s - self.slows_at_s) / FPS_PER_KT

    @property
    def stable_s(self) -> Numbers:
        """When it reaches its final speed."""
        return self.slows_at_s + self.slowing.duration_s


def lead_flight(schedule: Schedule, bias_kt: Numbers) -> Flight:
    """The lead's progress when the difference of the final speeds is `bias_kt` more than planned."""
    path = GlidePath.of(schedule)
    final_kt = schedule.lead_final_kt - schedule.lead_bias_share * bias_kt
    return Flight(path, 0.0, _own_slowing(schedule, final_kt), 0.0, path.indicated_ft(schedule.fix_ft))


def trail_flight(schedule: Schedule, bias_kt: Numbers, spacing_ft: Numbers) -> Flight:
    """The trail's progress from a spacing that it holds behind the lead until either of them slows."""
    path = GlidePath.of(schedule)
    matching = _matching_slowing(schedule, bias_kt)
    own = _own_slowing(schedule, _trail_final_kt(schedule, bias_kt))
    start_ft = path.indicated_ft(schedule.fix_ft + spacing_ft + schedule.stagger_ft)
    own_fix_s = (start_ft - path.indicated_ft(schedule.fix_ft)) / own.start_fps
    is_matching = own_fix_s >= schedule.response_delay_s
    rate_fps2 = np.where(is_matching, matching.rate_fps2, own.rate_fps2)
    slows_at_s = np.minimum(own_fix_s, schedule.response_delay_s)
    return Flight(
        path=path,
        threshold_ft=-schedule.stagger_ft,
        slowing=Slowing(own.start_fps, own.final_fps, rate_fps2),
        slows_at_s=slows_at_s,
        slows_at_ft=start_ft - own.start_fps * slows_at_s,
    )


def front_gate_ft(schedule: Schedule, limit_ft: Numbers) -> Numbers:
    """The least spacing at the fix that stays behind `limit_ft` until the lead's threshold (Fig. 2).

    It is the limit plus the compression, with the bias on the side that closes the pair. Each moment asks
    for a spacing at the fix, found by flying the trail backwards from the limit, and the greatest counts.
    The result has a last axis of length one.
    """
    lead = lead_flight(schedule, schedule.bias_kt)
    path = lead.path
    times_s = lead.time_s(0.0) * _MOMENTS
    at_limit_ft = path.indicated_ft(lead.place_ft(times_s) + limit_ft + schedule.stagger_ft)
    fix_ft = path.indicated_ft(schedule.fix_ft)

    matching = _matching_slowing(schedule, schedule.bias_kt)
    delay_ft = matching.start_fps * schedule.response_delay_s
    starts_ft = at_limit_ft + delay_ft + matching.flown_ft(times_s - schedule.response_delay_s)
    if_matching_ft = starts_ft.max(axis=-1, keepdims=True)

    own = _own_slowing(schedule, _trail_final_kt(schedule, schedule.bias_kt))
    own_fix_s = times_s - own.time_s(fix_ft - at_limit_ft)
    if_alone_ft = fix_ft + own.start_fps * own_fix_s.max(axis=-1, keepdims=True)

    # From any further back than this, the trail sees the lead slow before it reaches its own fix.
    boundary_ft = fix_ft + delay_ft
    start_ft = np.where(if_matching_ft >= boundary_ft, if_matching_ft, np.minimum(if_alone_ft, boundary_ft))
    return path.ground_ft(start_ft) - schedule.stagger_ft - schedule.fix_ft


def _trail_final_kt(schedule: Schedule, bias_kt: Numbers) -> Numbers:
    return schedule.trail_final_kt + (1 - schedule.lead_bias_share) * bias_kt


def _own_slowing(schedule: Schedule, final_kt: Numbers) -> Slowing:
    """From the fix to this final speed at the stable height. An aircraft never speeds up on final."""
    path = GlidePath.of(schedule)
    start_fps = (schedule.assigned_kt - schedule.headwind_kt) * FPS_PER_KT
    final_fps = np.minimum((final_kt - schedule.headwind_kt) * FPS_PER_KT, start_fps - _LEAST_SLOWING_FPS)
    stable_ft = path.before_ft(schedule.stable_height_ft)
    length_ft = path.indicated_ft(schedule.fix_ft) - path.indicated_ft(stable_ft)
    return Slowing(start_fps, final_fps, (start_fps**2 - final_fps**2) / (2 * length_ft))


def _matching_slowing(schedule: Schedule, bias_kt: Numbers) -> Slowing:
    """At the lead's rate, down to the trail's final speed."""
    own = _own_slowing(schedule, _trail_final_kt(schedule, bias_kt))
    return Slowing(own.start_fps, own.final_fps, lead_flight(schedule, bias_kt).slowing.rate_fps2)
