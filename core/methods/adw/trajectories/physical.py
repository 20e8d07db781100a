"""The limits within which a generated flight must stay. The paper has no such step.

Independent scores can combine into a flight that no aircraft flies, such as a go-around at 250 kt that does
not climb. So each flight's speeds, accelerations, climb rates and heights are compared with the range of the
model's own flights, widened by a fixed allowance. A flight outside that range is drawn again (rejection
sampling), so that none pile up on a limit.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.base.value import Value

# The seconds, from the reference time, at which a flight is measured.
MEASURED_AT_S = {
    "departure": (10, 25, 40, 55, 70, 90, 120),
    "arrival": (-120, -90, -60, -30, -10, 10, 25),
    "missed": (-40, 0, 15, 30, 50, 80, 120),
}
MEASURES = 30
MOST_DRAWS = 100
"""A flight is drawn at most this often. About three draws in four are within the limits."""

# How far a generated flight may go beyond the most extreme observed one.
SPEED_ALLOWANCE_FPS = 8 * FPS_PER_KT
MEAN_SPEED_ALLOWANCE_FPS = 5 * FPS_PER_KT
ACCELERATION_ALLOWANCE_FPS2 = 0.25 * FPS_PER_KT
CLIMB_ALLOWANCE_FPS = 200 / 60
HEIGHT_ALLOWANCE_FT = 100.0
# Among thousands of tracks, the most extreme are faulty ones. One in this many is passed over on each side.
_ONE_FAULTY_IN = 2000
# A few departures show little of their range, so their allowance is at least this many standard errors of the
# mean. Real go-arounds scatter so widely that the same rule would let impossible ones back in.
_DEPARTURE_STANDARD_ERRORS = 8
_MEANS_UP_TO = slice(3, None)
_HEIGHTS_AT = [1, 4, 6]

_Measures = tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...]


class FlightLimits(Value):
    """The least and the greatest of each of `measures`.

    conditions: the headwind, temperature, elevation and runway length for which they hold. Other conditions
        move a flight and its limits alike.
    """

    conditions: tuple[float, float, float, float]
    low: _Measures = Field(min_length=MEASURES, max_length=MEASURES)
    high: _Measures = Field(min_length=MEASURES, max_length=MEASURES)


def measures(operation: str, start_s: int, speed_fps: np.ndarray, height_ft: np.ndarray) -> np.ndarray:
    """A row for each profile, in feet and seconds. Each measure is linear in the profile.

    The columns are: the speed at each measured time; the acceleration and the climb rate between those times;
    the mean speed and the mean climb rate from the reference time to the last four; and three heights.
    """
    times_s = np.array(MEASURED_AT_S[operation])
    speeds = speed_fps[:, times_s - start_s]
    heights = height_ft[:, times_s - start_s]
    along_ft = np.cumsum(speed_fps, axis=1)
    later_s = times_s[_MEANS_UP_TO]
    return np.hstack(
        [
            speeds,
            np.diff(speeds) / np.diff(times_s),
            np.diff(heights) / np.diff(times_s),
            (along_ft[:, later_s - start_s] - along_ft[:, [-start_s]]) / later_s,
            (height_ft[:, later_s - start_s] - height_ft[:, [-start_s]]) / later_s,
            heights[:, _HEIGHTS_AT],
        ]
    )


def limits_of(operation: str, measured: np.ndarray, conditions: np.ndarray) -> FlightLimits:
    """From the `measures` of the observed flights, adjusted to these conditions."""
    times_s = np.array(MEASURED_AT_S[operation])
    steps = len(times_s) - 1
    means = len(times_s[_MEANS_UP_TO])
    allowance = np.concatenate(
        [
            np.full(len(times_s), SPEED_ALLOWANCE_FPS),
            np.full(steps, ACCELERATION_ALLOWANCE_FPS2),
            np.full(steps, CLIMB_ALLOWANCE_FPS),
            np.full(means, MEAN_SPEED_ALLOWANCE_FPS),
            np.full(means, CLIMB_ALLOWANCE_FPS),
            HEIGHT_ALLOWANCE_FT + CLIMB_ALLOWANCE_FPS * np.abs(times_s[_HEIGHTS_AT]),
        ]
    )
    if operation == "departure":
        standard_errors = measured.std(axis=0) / np.sqrt(len(measured))
        allowance = np.maximum(allowance, _DEPARTURE_STANDARD_ERRORS * standard_errors)
    ordered = np.sort(measured, axis=0)
    faulty = len(measured) // _ONE_FAULTY_IN
    return FlightLimits(
        conditions=conditions.round(2).tolist(),
        low=(ordered[faulty] - allowance).round(2).tolist(),
        high=(ordered[-1 - faulty] + allowance).round(2).tolist(),
    )
