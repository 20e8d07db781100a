"""What a collision avoidance logic sees and says. docs/avoidance.md shows how to write one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Observation:
    """One second as one aircraft sees it, in many encounters: an array entry each, in feet and seconds.

    time_s: a clock with a random origin, so only its differences mean anything.
    offset_ft, velocity_fps: the intruder's as tracked, relative to the own aircraft, as north + i·east.
    above_ft: the measured height over the intruder, with both altimetry errors.
    intruder_sense: of the intruder's advisory: 1 up, −1 down, 0 none.
    leads: true for the one of an equipped pair that decides first, which a fair coin picks, and for an
        aircraft that is equipped alone.
    is_active: false until the intruder is first tracked, after the encounter's end, and where this aircraft
        is not equipped. Advice there is ignored.
    is_tracked: false while the sensor has no track. The intruder then reads as far away and not closing.
    own_velocity_fps, track_deg: the own aircraft's. While it hovers, the track is the way that it faces.
    """

    time_s: float
    offset_ft: np.ndarray
    velocity_fps: np.ndarray
    altitude_ft: np.ndarray
    above_ft: np.ndarray
    climb_fps: np.ndarray
    intruder_climb_fps: np.ndarray
    intruder_sense: np.ndarray
    leads: np.ndarray
    is_active: np.ndarray
    is_tracked: np.ndarray = field(default_factory=lambda: np.array(True))
    own_velocity_fps: np.ndarray = field(default_factory=lambda: np.array(0j))
    track_deg: np.ndarray = field(default_factory=lambda: np.array(0.0))


class Advice(NamedTuple):
    """What a logic returns, as a plain tuple of two or three: an array entry for each encounter.

    sense: 1 up, −1 down, 0 none. rate_fps: the least vertical speed that way.
    track_deg: the track to turn to and hold, clockwise from north, or NaN for no turn.
    """

    sense: ArrayLike
    rate_fps: ArrayLike
    track_deg: ArrayLike = np.nan


Logic = Callable[[Observation], tuple[ArrayLike, ...]]
MakeLogic = Callable[[], Logic]
