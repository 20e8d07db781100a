"""The volume in which traffic is counted, and the moments that the tracks spend over it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FT_PER_NM, M_PER_NM
from aerorisk.core.methods.encounters.air_risk.flight.route import Elevations
from aerorisk.core.tracks.flights import Flights

_STEP_S = 2.0
_LEGS_AT_ONCE = 20_000
_SIDES_A_QUARTER = 32


@dataclass(frozen=True, eq=False)
class Site:
    """All within `radius_nm` of a place or a route, between two heights above the ground.

    spine_nm: the place or the route's points, as rows of east and north of the centre.
    own_height_ft: where in the volume the own aircraft mostly is.
    ground_ft: the ground's elevation, wherever `terrain_ft` gives none.
    """

    centre_lat_deg: float
    centre_lon_deg: float
    spine_nm: np.ndarray
    radius_nm: float
    floor_ft: float
    ceiling_ft: float
    own_height_ft: float
    ground_ft: float
    terrain_ft: Elevations | None = None

    @property
    def plane(self) -> LocalPlane:
        return LocalPlane(self.centre_lat_deg, self.centre_lon_deg)

    def ground_under(self, east_nm: np.ndarray, north_nm: np.ndarray) -> np.ndarray | float:
        """The ground's elevation in feet."""
        if self.terrain_ft is None:
            return self.ground_ft
        known_ft = self.terrain_ft(*self.plane.to_geodetic(east_nm * M_PER_NM, north_nm * M_PER_NM))
        return np.nan_to_num(known_ft, nan=self.ground_ft)

    @cached_property
    def outline(self) -> Any:
        """The shapely polygon in NM."""
        return self._within(self.radius_nm)

    @cached_property
    def middle(self) -> Any:
        """The part within half the radius."""
        return self._within(self.radius_nm / 2)

    @property
    def volume_nm3(self) -> float:
        """Of the whole site."""
        return self.outline.area * (self.ceiling_ft - self.floor_ft) / FT_PER_NM

    def _within(self, radius_nm: float) -> Any:
        # A line whose points coincide is buffered as a point.
        spine = shapely.linestrings(np.vstack([self.spine_nm, self.spine_nm[-1:]]))
        area = shapely.buffer(spine.simplify(radius_nm / 100), radius_nm, quad_segs=_SIDES_A_QUARTER)
        shapely.prepare(area)
        return area


@dataclass(frozen=True)
class Moments:
    """Short stretches of flight over the site, at any height.

    altitude_ft: NaN for a flight with none. velocity_kt: east + i·north.
    """

    flight: np.ndarray
    time_s: np.ndarray
    hours: np.ndarray
    east_nm: np.ndarray
    north_nm: np.ndarray
    altitude_ft: np.ndarray
    velocity_kt: np.ndarray


def moments_over(site: Site, flights: Flights) -> Iterator[Moments]:
    """The legs between reports, cut into stretches of at most 2 s, a few thousand legs at a time.

    Time is counted and not reports, so the rate of reporting makes no difference.
    """
    plane = site.plane
    west, south, east, north = site.outline.bounds
    altitude_ft = _filled_altitudes(flights)
    for start in range(0, len(flights.time_s) - 1, _LEGS_AT_ONCE):
        rows = np.arange(start, min(start + _LEGS_AT_ONCE + 1, len(flights.time_s)))
        flight = np.searchsorted(flights.first, rows, side="right") - 1
        east_nm, north_nm = np.divide(plane.to_plane(flights.lat_deg[rows], flights.lon_deg[rows]), M_PER_NM)
        time_s = flights.time_s[rows]
        is_leg = (np.diff(flight) == 0) & ~(flights.on_ground[rows][1:] & flights.on_ground[rows][:-1])
        is_near = _overlaps(east_nm, west, east) & _overlaps(north_nm, south, north)
        legs = np.flatnonzero(is_leg & is_near & (np.diff(time_s) > 0))

        leg_s = np.diff(time_s)[legs]
        leg_nm = np.diff(east_nm + 1j * north_nm)[legs]
        parts = np.ceil(leg_s / _STEP_S).astype(int)
        leg = np.repeat(np.arange(len(legs)), parts)
        part = np.arange(len(leg)) - (np.cumsum(parts) - parts)[leg]
        # The middle of each stretch, as a fractional number of a report.
        at = legs[leg] + (part + 0.5) / parts[leg]
        reports = np.arange(len(rows))
        is_over = shapely.contains_xy(
            site.outline, np.interp(at, reports, east_nm), np.interp(at, reports, north_nm)
        )
        at = at[is_over]
        leg = leg[is_over]
        yield Moments(
            flight=flight[legs[leg]],
            time_s=np.interp(at, reports, time_s),
            hours=(leg_s / parts)[leg] / 3600,
            east_nm=np.interp(at, reports, east_nm),
            north_nm=np.interp(at, reports, north_nm),
            altitude_ft=np.interp(at, reports, altitude_ft[rows]),
            velocity_kt=(3600 * leg_nm / leg_s)[leg],
        )


def _overlaps(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """Whether each leg between successive values reaches into the range."""
    return (np.maximum(values[1:], values[:-1]) >= low) & (np.minimum(values[1:], values[:-1]) <= high)


def _filled_altitudes(flights: Flights) -> np.ndarray:
    """Altitudes with each flight's gaps interpolated."""
    altitude_ft = flights.altitude_ft.copy()
    has_gaps = np.logical_or.reduceat(np.isnan(altitude_ft), flights.first[:-1])
    for flight in np.flatnonzero(has_gaps):
        rows = slice(flights.first[flight], flights.first[flight + 1])
        is_known = ~np.isnan(altitude_ft[rows])
        if is_known.any():
            time_s = flights.time_s[rows]
            altitude_ft[rows] = np.interp(time_s, time_s[is_known], altitude_ft[rows][is_known])
    return altitude_ft
