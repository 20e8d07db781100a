"""Steps in a track: a position or an altitude that freezes or lags and then catches up, or that just jumps.

The reports before a catch-up are wrong, and are dropped. Any other step leaves both sides as they are, but is
not counted as motion. Flight i is the reports `first[i]:first[i + 1]`, in time order.
"""

from typing import NamedTuple

import numpy as np

from aerorisk.core.tracks.spans import Spans

# A step differs from the motion on both sides by this much, and by what an acceleration can add in its time.
POSITION_STEP_M = 300.0
ALTITUDE_STEP_FT = 200.0
_TURNING_MPS2 = 2.5
_PULLING_FPS2 = 2.0
# Speeds and climb rates beside a step are measured over this time. A slower climb than this is level flight.
_TREND_S = 12.0
_LEVEL_FPS = 5.0
# Positions lag if they move at under this share of the speed after a step straight ahead, or hardly at all
# before any step. They are dropped back to one from which the flight reaches the step at nearly that speed.
_LAGGING_SHARE = 0.9
_AHEAD_COSINE = 0.97
_STUCK_SHARE = 0.1
_CAUGHT_UP_SHARE = 1.05
LONGEST_LAG_S = 60.0
_PAUSE_S = 10_000.0


class PositionOffsets(NamedTuple):
    """The sum of the steps before each report, as east + i·north, and of their parts across the course.

    A step along the course may be only a late time stamp. A step across it puts one side in the wrong place.
    """

    whole: np.ndarray
    sideways: np.ndarray


class _AltitudeSteps(NamedTuple):
    """report: the first after each step. frozen_s: how long the altitude had been stuck before it.

    is_with_trend: the flight was climbing or descending the same way, just before or just after.
    """

    report: np.ndarray
    size_ft: np.ndarray
    frozen_s: np.ndarray
    is_with_trend: np.ndarray


def lagging_positions(first: np.ndarray, time_s: np.ndarray, places_m: np.ndarray) -> np.ndarray:
    """Which reports fall behind before a step forward. `places_m` has a row of coordinates a report."""
    clock_s = _clock_s(first, time_s)
    is_lagging = np.zeros(len(time_s), bool)
    for step, size_m in zip(*_position_steps(clock_s, places_m), strict=True):
        later = np.searchsorted(clock_s, clock_s[step] + _TREND_S, "right") - 1
        earlier = np.arange(np.searchsorted(clock_s, clock_s[step] - LONGEST_LAG_S), step - 1)
        if later == step or not len(earlier):
            continue
        velocity = (places_m[later] - places_m[step]) / (clock_s[later] - clock_s[step])
        speed_mps = np.linalg.norm(velocity)
        apart_m = np.linalg.norm(places_m[earlier] - places_m[step], axis=1)
        is_in_reach = apart_m <= _CAUGHT_UP_SHARE * speed_mps * (clock_s[step] - clock_s[earlier])
        sound = earlier[is_in_reach].max(initial=earlier[0])
        moved_m = np.linalg.norm(np.diff(places_m[sound:step], axis=0), axis=1).sum()
        is_ahead = size_m @ velocity > _AHEAD_COSINE * np.linalg.norm(size_m) * speed_mps
        if moved_m < (_LAGGING_SHARE if is_ahead else _STUCK_SHARE) * speed_mps * (
            clock_s[step - 1] - clock_s[sound]
        ):
            is_lagging[sound + 1 : step] = True
    return is_lagging


def frozen_altitudes(first: np.ndarray, time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """Which reports repeat an altitude that then catches up with a climb or a descent."""
    known = np.flatnonzero(np.isfinite(altitude_ft))
    clock_s = _clock_s(first, time_s)[known]
    found = _altitude_steps(clock_s, altitude_ft[known])
    report = found.report[found.is_with_trend]
    since_s = clock_s[report] - found.frozen_s[found.is_with_trend]
    is_frozen = np.zeros(len(time_s), bool)
    is_frozen[known[Spans(np.searchsorted(clock_s, since_s + 1e-3), report).rows]] = True
    return is_frozen


def altitude_offsets_ft(first: np.ndarray, clock_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """What the steps against a flight's trend add to each altitude, compared with most of the flight's."""
    found = _altitude_steps(_clock_s(first, clock_s), altitude_ft)
    offset_ft = np.zeros(len(clock_s))
    offset_ft[found.report] = np.where(found.is_with_trend, 0.0, found.size_ft)
    offset_ft = offset_ft.cumsum()
    if offset_ft.any():
        flights = Spans(first[:-1], first[1:])
        offset_ft -= flights.spread(flights.median(offset_ft, np.ones(len(clock_s), bool)))
    return offset_ft


def position_offsets(first: np.ndarray, clock_s: np.ndarray, points: np.ndarray) -> PositionOffsets:
    """`points` are metres east + i·north."""
    report, size_m = _position_steps(_clock_s(first, clock_s), points.view(float).reshape(-1, 2))
    size = size_m[:, 0] + 1j * size_m[:, 1]
    course = np.exp(1j * np.angle(points[report + 1] - points[report]))
    offsets = np.zeros((2, len(points)), complex)
    offsets[:, report] = size, 1j * course * (size / course).imag
    return PositionOffsets(*offsets.cumsum(axis=1, out=offsets))


def _clock_s(first: np.ndarray, time_s: np.ndarray) -> np.ndarray:
    """One rising clock, with so long a pause between flights that nothing across it is a step."""
    legs_s = np.diff(time_s, prepend=0.0)
    legs_s[first[:-1][first[:-1] < len(time_s)]] = _PAUSE_S
    return legs_s.cumsum()


def _position_steps(clock_s: np.ndarray, places_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first report after each step, and the step. The legs on its two sides must be much alike."""
    legs_m = np.diff(places_m, axis=0)
    legs_s = np.diff(clock_s)
    # A step's leg differs much from a neighbour. Few legs do, so only they are looked at.
    change_m = np.diff(legs_m, axis=0)
    is_uneven = np.einsum("ij,ij->i", change_m, change_m) > (POSITION_STEP_M / 2) ** 2
    leg = 1 + np.flatnonzero(is_uneven[:-1] | is_uneven[1:])
    before_m, after_m = (legs_m[side] * (legs_s[leg] / legs_s[side])[:, None] for side in (leg - 1, leg + 1))
    size_m = legs_m[leg] - (before_m + after_m) / 2
    least_m = POSITION_STEP_M + _TURNING_MPS2 * legs_s[leg] ** 2
    is_step = np.linalg.norm(size_m, axis=1) > np.maximum(least_m, np.linalg.norm(before_m - after_m, axis=1))
    return leg[is_step] + 1, size_m[is_step]


def _altitude_steps(clock_s: np.ndarray, altitude_ft: np.ndarray) -> _AltitudeSteps:
    legs_ft = np.diff(altitude_ft)
    legs_s = np.diff(clock_s)
    leg = np.flatnonzero(np.abs(legs_ft) > ALTITUDE_STEP_FT)
    # At an end of a flight the one neighbouring leg stands for both.
    sides = np.clip([leg - 1, leg + 1], 0, len(legs_s) - 1)
    sides = np.where((legs_s[sides] > _PAUSE_S / 2) | (sides == leg), sides[::-1], sides)
    expected_ft = legs_ft[sides] / legs_s[sides] * legs_s[leg]
    size_ft = legs_ft[leg] - np.clip(legs_ft[leg], expected_ft.min(axis=0), expected_ft.max(axis=0))
    is_step = np.abs(size_ft) > ALTITUDE_STEP_FT + _PULLING_FPS2 * legs_s[leg] ** 2
    report = leg[is_step] + 1
    size_ft = size_ft[is_step]

    changes = np.append(0, 1 + np.flatnonzero((legs_ft != 0) | (legs_s > _PAUSE_S / 2)))
    stuck = changes[np.searchsorted(changes, report) - 1]
    before = np.searchsorted(clock_s, clock_s[stuck] - _TREND_S)
    after = np.searchsorted(clock_s, clock_s[report] + _TREND_S, "right") - 1
    rates_fps = [
        (altitude_ft[end] - altitude_ft[start]) / np.maximum(clock_s[end] - clock_s[start], _TREND_S / 2)
        for start, end in ((before, stuck), (report, after))
    ]
    rate_fps = (np.sign(size_ft) * rates_fps).max(axis=0)
    # Level flight also repeats its altitude, so a freeze is no longer than the step would take at that rate.
    climb_s = np.abs(legs_ft[report - 1]) / np.maximum(rate_fps, _LEVEL_FPS)
    frozen_s = np.minimum(clock_s[report] - clock_s[stuck], 2 * climb_s)
    return _AltitudeSteps(report, size_ft, frozen_s, rate_fps > _LEVEL_FPS)
