"""The nominal tracks of many encounters: what a model hands to the bench."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

_ROUNDING_FT = 1e-6


class Motion(NamedTuple):
    """In feet and seconds. Places and velocities are north + i·east, and altitudes are above the ground."""

    place: np.ndarray
    velocity: np.ndarray
    altitude: np.ndarray
    climb: np.ndarray


@dataclass(frozen=True)
class Pairs:
    """`place`, `velocity`, `altitude` and `climb` are as in `Motion`, by encounter, aircraft and second. The
    climb holds until the next second. The other arrays are by encounter.

    first, last: the seconds between which the encounter is scored. Before second 0 and after `last` both
        aircraft fly straight on, so `first` may be negative, and cells after `last` are never read.
    index: the encounter's number in its run, which fixes its pilots and its sensor's errors.
    weight: what the encounter counts for, in any unit.
    heading_deg: the way that an aircraft faces while it hovers. North if absent.
    equipped: by encounter and aircraft, who carries the logic. Aircraft 0 alone if absent.
    group: a number from 0, such as the altitude layer, by which the ratios are broken down.
    """

    place: np.ndarray
    velocity: np.ndarray
    altitude: np.ndarray
    climb: np.ndarray
    first: np.ndarray
    last: np.ndarray
    index: np.ndarray
    weight: np.ndarray
    heading_deg: np.ndarray | None = None
    equipped: np.ndarray | None = None
    group: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.index)

    @property
    def is_under_ground(self) -> np.ndarray:
        """Whether either aircraft is below the ground at any scored second."""
        seconds = np.arange(self.altitude.shape[2])
        lowest_ft = self.altitude.min(axis=(1, 2), where=seconds <= self.last[:, None, None], initial=0)
        at_start_ft = self.at(self.first[:, None]).altitude.min(axis=(1, 2))
        return np.minimum(lowest_ft, at_start_ft) < -_ROUNDING_FT

    def only(self, rows: np.ndarray | slice) -> "Pairs":
        """Some of the encounters."""
        chosen = {name: values[rows] for name, values in vars(self).items() if values is not None}
        return Pairs(**chosen)

    def at(self, seconds: np.ndarray) -> Motion:
        """The nominal motion at whole `seconds`, given by encounter and moment: by encounter, aircraft and
        moment.
        """
        columns = np.clip(seconds, 0, self.last[:, None])[:, None, :]
        straight_s = seconds[:, None, :] - columns
        velocity = np.take_along_axis(self.velocity, columns, axis=2)
        climb = np.take_along_axis(self.climb, columns, axis=2)
        place = np.take_along_axis(self.place, columns, axis=2) + straight_s * velocity
        altitude = np.take_along_axis(self.altitude, columns, axis=2) + straight_s * climb
        return Motion(place, velocity, altitude, climb)


Source = Callable[[np.ndarray], Pairs]
"""Gives the encounters with these indices. It must be picklable, so that a cluster can run it."""
