"""What the own aircraft flies: one speed and height, or a route."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FPS_PER_KT, M_PER_NM

_MOST_LEGS = 200


class Positions(NamedTuple):
    """Where the flight is at each second, or its one place. The ground's elevation is NaN if unknown."""

    lat_deg: np.ndarray
    lon_deg: np.ndarray
    ground_ft: np.ndarray

    @property
    def plane(self) -> LocalPlane:
        """Centred on the middle of the flight."""
        middle = len(self.lat_deg) // 2
        return LocalPlane(float(self.lat_deg[middle]), float(self.lon_deg[middle]))

    def on(self, plane: LocalPlane) -> np.ndarray:
        """Rows of east and north, in NM."""
        return np.column_stack(plane.to_plane(self.lat_deg, self.lon_deg)) / M_PER_NM


@dataclass(frozen=True, eq=False)
class OwnFlight:
    """An entry for each second of a flight that repeats for ever. Steady flight has one entry.

    height_ft: above the ground when the second starts, or None for a flight among all of a model's layers.
    speed_fps, heading_rad, climb_fps: during the second. The speed is horizontal.
    duration_s: of one flight along a route, and None for steady flight.
    point_s: the second at which each of the route's points is passed.
    """

    height_ft: np.ndarray | None
    speed_fps: np.ndarray
    heading_rad: np.ndarray
    climb_fps: np.ndarray
    duration_s: int | None = None
    point_s: np.ndarray | None = None
    positions: Positions | None = None

    def __len__(self) -> int:
        return len(self.speed_fps)

    @property
    def once(self) -> slice:
        """The entries of one flight, without the way back."""
        return slice(self.duration_s or 1)

    @property
    def leg_ends(self) -> np.ndarray:
        """The points that bound the reported legs. A route of very many points has several to a leg."""
        if self.point_s is None:
            return np.zeros(0, int)
        count = len(self.point_s)
        points = np.linspace(0, count - 1, min(count, _MOST_LEGS + 1)).round().astype(int)
        return points[np.unique(self.point_s[points], return_index=True)[1]]

    @property
    def leg_of_second(self) -> np.ndarray:
        """For each second of one flight, its leg from 0."""
        if self.point_s is None or self.duration_s is None:
            return np.zeros(1, int)
        return np.searchsorted(self.point_s[self.leg_ends], np.arange(self.duration_s), side="right") - 1


def steady(speed_kt: float, height_ft: float | None) -> OwnFlight:
    """Level flight to the north."""
    return OwnFlight(
        height_ft=None if height_ft is None else np.array([float(height_ft)]),
        speed_fps=np.array([speed_kt * FPS_PER_KT]),
        heading_rad=np.zeros(1),
        climb_fps=np.zeros(1),
    )


def along(
    place_ft: np.ndarray, height_ft: np.ndarray, point_s: np.ndarray, positions: Positions | None
) -> OwnFlight:
    """The flight through a place (north + i·east) and a height at each second.

    An encounter that outlasts the route goes on from its start. The height must not jump there, so a route
    that ends at another height than it began is flown out and back.
    """
    duration_s = len(place_ft) - 1
    if not np.isclose(height_ft[0], height_ft[-1], rtol=0, atol=1e-6):
        place_ft = np.concatenate([place_ft, place_ft[-2::-1]])
        height_ft = np.concatenate([height_ft, height_ft[-2::-1]])
    velocity = np.diff(place_ft)
    # While it hovers, the aircraft keeps the heading on which it last moved.
    is_moving = np.abs(velocity) > 0
    last_moved = np.maximum.accumulate(np.where(is_moving, np.arange(len(velocity)), is_moving.argmax()))
    return OwnFlight(
        height_ft=height_ft[:-1].copy(),
        speed_fps=np.abs(velocity),
        heading_rad=np.angle(velocity[last_moved]),
        climb_fps=np.diff(height_ft),
        duration_s=duration_s,
        point_s=point_s,
        positions=positions,
    )
