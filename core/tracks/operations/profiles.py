"""An operation's speed and height each second, from its reference time (Henry et al. 2013, IV.B.1)."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.tracks.enroute.smoothing import smooth
from aerorisk.core.tracks.operations import Operation

_POSITION_SIGMA_S, _HEIGHT_SIGMA_S = 4.0, 2.0
_ROLL_MPS = (12.0, 62.0)
_ACCELERATION_MPS2 = (0.6, 4.5)
_CLEAR_FT, _FLARE_S, _LONGEST_GAP_S = 75.0, 3.0, 40.0
# A track must cover this share of the span on each side of the reference time; the rest is extrapolated.
_COVERED = 0.4
_TURN_FROM_FT = 400.0
_TURN_OVER_S = 45
_CLIMB_OUT_S = 10


class UnusableError(Exception):
    """Says, in a few words, why an operation gives no profile."""


@dataclass(frozen=True)
class Profile:
    """`before_m` is the distance before the threshold at the reference time.

    `offset_ft` is how far right of the centreline the climb begins, and `track_deg` the track over its first
    10 s. `turn_deg` is the track over the 45 s from 400 ft. Tracks are to the right of the runway's, or NaN.
    """

    reference_s: float
    before_m: float
    speed_fps: np.ndarray
    height_ft: np.ndarray
    turn_deg: float
    offset_ft: float
    track_deg: float


def profile(operation: Operation, seconds: np.ndarray) -> Profile:
    """The operation at these seconds from brake release, touchdown or the lowest point."""
    if np.isnan(operation.offset_ft):
        raise UnusableError("no altitude correction")
    t, before, right = operation.time_s, operation.before_m, operation.right_m
    if operation.kind == "departure":
        reference_s, t, before, right = _from_the_roll(operation)
    height_t, height = _aloft(operation)
    if operation.kind != "departure":
        reference_s = operation.low_time_s if operation.kind == "missed" else height_t[-1]
    grid = reference_s + seconds
    if t[0] > reference_s + _COVERED * seconds[0] or t[-1] < reference_s + _COVERED * seconds[-1]:
        raise UnusableError("the track is too short")
    if np.diff(t)[(t[1:] > grid[0]) & (t[:-1] < grid[-1]) & (t[:-1] < height_t[-1])].max() > _LONGEST_GAP_S:
        raise UnusableError("a gap in the track")
    x, y = (_curve(t, values, _POSITION_SIGMA_S, grid) for values in (before, right))
    heights = np.maximum(_curve(height_t, height, _HEIGHT_SIGMA_S, grid), 0)
    heights[
        grid <= height_t[0] if operation.kind == "departure" else (grid >= height_t[-1]) & (height[-1] == 0)
    ] = 0

    def track_deg(begun: np.ndarray, over_s: int) -> float:
        """The mean track to the right of the runway's, from the first second of the climb in `begun`."""
        start = int(np.argmax(begun & (seconds > 0)))
        end = start + over_s
        if not begun[start] or seconds[start] <= 0 or end >= len(grid) or grid[end] > t[-1]:
            return np.nan
        return float(np.degrees(np.arctan2(y[end] - y[start], x[start] - x[end])))

    climbs_from = int(np.argmax((heights > 0) & (seconds > 0)))
    return Profile(
        reference_s=float(reference_s),
        before_m=float(np.interp(reference_s, grid, x)),
        speed_fps=np.hypot(np.gradient(x), np.gradient(y)) * FT_PER_M,
        height_ft=heights,
        turn_deg=track_deg(heights >= _TURN_FROM_FT, _TURN_OVER_S),
        offset_ft=float(y[climbs_from]) * FT_PER_M,
        track_deg=track_deg(heights > 0, _CLIMB_OUT_S),
    )


def _curve(t: np.ndarray, values: np.ndarray, sigma_s: float, grid: np.ndarray) -> np.ndarray:
    """Smoothed where there are reports, and continued in a straight line past them."""
    even = np.linspace(t[0], t[-1], max(int(t[-1] - t[0]), 2) + 1)
    smoothed = smooth(even, np.interp(even, t, values), sigma_s, even)
    base = min(10, len(even) - 1)
    early, late = ((smoothed[b] - smoothed[a]) / (even[b] - even[a]) for a, b in ((0, base), (-1 - base, -1)))
    return (
        np.interp(grid, even, smoothed)
        + early * np.minimum(grid - t[0], 0)
        + late * np.maximum(grid - t[-1], 0)
    )


def _from_the_roll(operation: Operation) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The time of brake release, and the track with the start of the roll put before it.

    A constant acceleration is fitted to the roll, and continued backwards to rest.
    """
    t, speed = operation.time_s, operation.speed_mps
    airborne = np.searchsorted(t, _aloft(operation)[0][0])
    start = np.flatnonzero(speed[:airborne] < _ROLL_MPS[0]).max(initial=-1) + 1
    roll = start + np.flatnonzero(speed[start:airborne] < _ROLL_MPS[1])
    if len(roll) < 4 or speed[roll].min() > 45:
        raise UnusableError("the take-off roll is not seen")
    fitted = np.polyfit(t[roll] - t[start], -operation.before_m[roll], 2)
    if not _ACCELERATION_MPS2[0] < 2 * fitted[0] < _ACCELERATION_MPS2[1]:
        raise UnusableError("the take-off roll is irregular")
    reference_s = -fitted[1] / (2 * fitted[0])
    lead = np.arange(min(reference_s, 0) - 4 * _POSITION_SIGMA_S, -0.5)
    return (
        t[start] + reference_s,
        np.r_[t[start] + lead, t[start:]],
        np.r_[-np.polyval(fitted, lead), operation.before_m[start:]],
        np.r_[np.full(len(lead), np.median(operation.right_m[roll])), operation.right_m[start:]],
    )


def _aloft(operation: Operation) -> tuple[np.ndarray, np.ndarray]:
    """Times and heights in the air. A departure's start at lift-off, and an arrival's end at touchdown.

    Altitude is unreliable or missing near the ground, so both come from the climb or descent above it.
    """
    known = np.isfinite(operation.altitude_ft)
    t, height = operation.time_s[known], operation.height_ft[known]
    if operation.kind == "missed":
        return t, height
    # An arrival is a departure backwards in time.
    order = 1 if operation.kind == "departure" else -1
    t, height = t[::order], height[::order]
    lowest = np.flatnonzero(order * (t - operation.low_time_s) <= 0).max(initial=0)
    climbed = lowest + np.flatnonzero(height[lowest:] > 4 * _CLEAR_FT).min(initial=len(t))
    first = np.flatnonzero(height[:climbed] <= _CLEAR_FT).max(initial=-1) + 1
    t, height = t[first:], height[first:]
    if len(t) < 4 or height[0] > 5 * _CLEAR_FT:
        raise UnusableError("not seen near the ground")
    rate = (np.interp(10, np.abs(t - t[0]), height) - height[0]) / 10
    to_ground_s = height[0] / np.clip(rate, 8, 60) + (_FLARE_S if order < 0 else 0)
    return np.r_[t[0] - order * to_ground_s, t][::order], np.r_[0, height][::order]
