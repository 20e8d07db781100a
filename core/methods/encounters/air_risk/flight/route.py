"""A route as a table of points, and that route flown second by second over the ground."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FPS_PER_KT, FT_PER_M
from aerorisk.core.inputs.tables.table import Table
from aerorisk.core.methods.encounters.air_risk.flight import own_flight
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight, Positions

LONGEST_S = 86_400
SHORTEST_S = 2
HIGHEST_FT = 120_000.0
UNTIMED_CLIMB_FPM = 1000.0
"""A leg between points without times takes long enough to climb or descend at this rate."""
# What a point's height is measured from.
GROUND = "ground"
SEA = "sea level"
TAKE_OFF = "take-off point"
UNSTATED = "not stated"
# An elevation model is wrong by this much, so a route may dip as far under it.
_GROUND_ERROR_FT = 50.0
# Over lower ground it hardly matters whether an altitude is above the ground or above the sea.
_LOW_GROUND_FT = 100.0

Elevations = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""The ground's elevation in feet at these latitudes and longitudes."""


class Home(NamedTuple):
    """A mission's take-off point. Its elevation is NaN if the file has none."""

    lat_deg: float
    lon_deg: float
    elevation_ft: float


@dataclass(frozen=True)
class Route:
    """The points in flying order.

    `table.frame` has `height_ft` and its `datum`, and either positions or times and speeds. A missing speed
    or height is the study's. `hold_s` is the least time of the leg that ends at a point.
    """

    table: Table
    home: Home | None = None

    @property
    def has_positions(self) -> bool:
        """Whether the route lies somewhere on the earth."""
        return "lat_deg" in self.table.frame

    @property
    def lat_lon_deg(self) -> tuple[np.ndarray, np.ndarray]:
        return self.table.frame["lat_deg"].to_numpy(float), self.table.frame["lon_deg"].to_numpy(float)


@dataclass(frozen=True)
class Setting:
    """What the study adds to a route's file.

    datum: what all its heights are measured from, whatever the file says.
    nearby_ground_ft: gives a rough elevation, only to tell whether an unstated datum is ambiguous.
    """

    speed_kt: float
    height_ft: float | None
    datum: str | None
    terrain_ft: Elevations | None
    ground_ft: float | None
    nearby_ground_ft: Elevations


def fly(route: Route, setting: Setting) -> OwnFlight:
    """The route second by second, with its heights above the ground."""
    frame = route.table.frame
    ground_ft = _ground_ft(route, setting)
    datum = _datums(route, setting, ground_ft)
    height_ft = _heights_ft(route, setting, datum, ground_ft)
    time_s = _times_s(frame, height_ft, setting.speed_kt)
    if not SHORTEST_S <= time_s[-1] <= LONGEST_S:
        raise InputError(
            f"it lasts {time_s[-1]:,.0f} s, and a route must last from {SHORTEST_S} s to 24 hours", "route"
        )
    seconds = np.linspace(0, time_s[-1], round(time_s[-1]) + 1)
    height_ft = np.interp(seconds, time_s, height_ft)
    positions = None
    if route.has_positions:
        place_ft = np.interp(seconds, time_s, np.append(0, np.cumsum(legs_ft(frame))))
        lat, lon = route.lat_lon_deg
        plane = LocalPlane(lat[len(lat) // 2], lon[len(lon) // 2])
        lat, lon = plane.to_geodetic(*(np.interp(seconds, time_s, axis) for axis in plane.to_plane(lat, lon)))
        straight_ft = np.interp(seconds, time_s, ground_ft)
        under_ft = setting.terrain_ft(lat, lon) if setting.terrain_ft else straight_ft
        if setting.terrain_ft:
            # Only between two heights above the ground does the aircraft follow the terrain.
            flies_straight = np.interp(seconds, time_s, datum != GROUND) > 0
            height_ft = height_ft + np.where(flies_straight, straight_ft - under_ft, 0)
        positions = Positions(lat, lon, under_ft)
    else:
        place_ft = _dead_reckoning_ft(frame, time_s, seconds)
    if np.isnan(height_ft).any():
        raise InputError("it has a void under the route, or ends before the route does", "terrain")
    if height_ft.min() < -_GROUND_ERROR_FT:
        point = np.searchsorted(time_s, seconds[height_ft.argmin()]) + 1
        raise InputError(
            f"it is {-height_ft.min():,.0f} ft under the ground on its way to point {point}: check the "
            "ground's elevation or the terrain, and what its heights are measured from",
            "route",
        )
    point_s = np.searchsorted(seconds, time_s - 0.5)
    return own_flight.along(place_ft, np.maximum(height_ft, 0), point_s, positions)


def legs_ft(frame: pd.DataFrame) -> np.ndarray:
    """Each leg on the ellipsoid, as north + i·east."""
    lat = frame["lat_deg"].to_numpy(float)
    lon = frame["lon_deg"].to_numpy(float)
    ends = (lat[:-1], lon[:-1], lat[1:], lon[1:])
    return geodesy.distance_m(*ends) * FT_PER_M * np.exp(1j * np.radians(geodesy.bearing_deg(*ends)))


def _ground_ft(route: Route, setting: Setting) -> np.ndarray:
    """Under each point: the terrain, else the file's own, else the typed or take-off elevation, else NaN."""
    frame = route.table.frame
    if setting.terrain_ft and route.has_positions:
        return setting.terrain_ft(*route.lat_lon_deg)
    if "ground_elevation_ft" in frame:
        return frame["ground_elevation_ft"].to_numpy(float)
    if setting.ground_ft is not None:
        return np.full(len(frame), setting.ground_ft)
    return np.full(len(frame), route.home.elevation_ft if route.home else np.nan)


def _datums(route: Route, setting: Setting, ground_ft: np.ndarray) -> np.ndarray:
    """What each height is measured from. An altitude that could be above the ground or the sea is refused."""
    frame = route.table.frame
    datum = frame["datum"].to_numpy(object)
    if setting.datum:
        return np.where(frame["height_ft"].isna(), GROUND, setting.datum)
    is_unstated = datum == UNSTATED
    if not is_unstated.any():
        return datum
    is_known = not np.isnan(ground_ft).all()
    if not is_known and route.has_positions:
        ground_ft = setting.nearby_ground_ft(*route.lat_lon_deg)
    altitude_ft = frame["height_ft"].to_numpy(float)[is_unstated]
    is_over_the_ground = np.all(~(altitude_ft < ground_ft[is_unstated] / 2))
    is_above_sea = is_over_the_ground and (
        "ground_elevation_ft" in frame or (ground_ft > _LOW_GROUND_FT).any()
    )
    if is_above_sea and not is_known:
        raise InputError(
            f"the route's altitudes could be above the ground or above sea level, and the ground there is at "
            f"about {np.median(ground_ft):,.0f} ft: say which",
            "route_heights",
        )
    remarks.note(
        f"The route's altitudes are taken to be above {'sea level' if is_above_sea else 'the ground'}."
    )
    return np.where(is_unstated, SEA if is_above_sea else GROUND, datum)


def _heights_ft(route: Route, setting: Setting, datum: np.ndarray, ground_ft: np.ndarray) -> np.ndarray:
    """Of each point, above the ground under it."""
    height_ft = route.table.frame["height_ft"].to_numpy(float)
    if np.isnan(height_ft).any():
        if setting.height_ft is None:
            raise InputError("the route has no heights, so give one above the ground", "own_height_ft")
        height_ft = np.nan_to_num(height_ft, nan=setting.height_ft)
    elif setting.height_ft is not None:
        remarks.note("The route gives the heights, so the typed height is not used.")
    if SEA in datum and np.isnan(ground_ft).all():
        raise InputError(
            "the route's altitudes are above sea level, so give the ground's elevation, or the terrain",
            "ground_elevation_ft",
        )
    take_off_ft = ground_ft[0]
    if route.home and setting.terrain_ft:
        take_off_ft = setting.terrain_ft(np.array([route.home.lat_deg]), np.array([route.home.lon_deg]))[0]
    is_flat = not setting.terrain_ft and "ground_elevation_ft" not in route.table.frame
    if is_flat and (datum != GROUND).any():
        level = f"{take_off_ft:,.0f} ft" if SEA in datum else "the take-off point's elevation"
        remarks.note(f"No terrain was given, so the ground under the route is taken as flat at {level}.")
    rise_ft = np.zeros(len(datum)) if is_flat else ground_ft - take_off_ft
    return height_ft - np.select([datum == SEA, datum == TAKE_OFF], [ground_ft, rise_ft])


def _times_s(frame: pd.DataFrame, height_ft: np.ndarray, speed_kt: float) -> np.ndarray:
    """Seconds from the first point to each point. A point's speed holds for the leg that it starts."""
    if "time_s" in frame:
        return (frame["time_s"] - frame["time_s"].iloc[0]).to_numpy(float)
    lengths_ft = np.abs(legs_ft(frame))
    in_file_kt = frame["speed_kt"].to_numpy(float)[:-1] if "speed_kt" in frame else np.nan
    speeds_kt = np.nan_to_num(in_file_kt, nan=speed_kt)
    if np.any((lengths_ft > 0) & (speeds_kt == 0)):
        field = "route" if np.any(in_file_kt == 0) else "own_speed_kt"
        raise InputError("a leg of the route cannot be flown at 0 kt: give it a speed, or times", field)
    level_s = lengths_ft / np.maximum(speeds_kt * FPS_PER_KT, 1e-9)
    climbing_s = np.nan_to_num(np.abs(np.diff(height_ft))) / (UNTIMED_CLIMB_FPM / 60)
    hold_s = frame["hold_s"].fillna(0).to_numpy(float)[1:] if "hold_s" in frame else 0
    return np.append(0, np.cumsum(np.maximum(np.maximum(level_s, climbing_s), hold_s)))


def _dead_reckoning_ft(frame: pd.DataFrame, time_s: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The place at each second, from the speeds and headings."""
    middles = (seconds[1:] + seconds[:-1]) / 2
    speed_fps = np.interp(middles, time_s, frame["speed_kt"]) * FPS_PER_KT
    heading_deg = np.zeros(len(middles))
    if "heading_deg" in frame:
        heading_deg = np.interp(middles, time_s, np.unwrap(frame["heading_deg"], period=360))
    return np.append(0, np.cumsum(speed_fps * np.exp(1j * np.radians(heading_deg))))
