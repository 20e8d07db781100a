"""Single flights drawn from a few corner points, so that every height and time is known exactly."""

import numpy as np
import pandas as pd

from aerorisk.core.inputs import runways
from aerorisk.core.inputs.airports import runway_name

START_S = 1_700_000_000.0
SPEED_MPS = 70.0
FT_PER_M = 1 / 0.3048
SLOPE_FT_PER_M = np.tan(np.radians(3)) * FT_PER_M


def runway(airport="KSFO", name="28R"):
    return next(
        way for way in runways.table("faa-nasr").airport(airport).runways if way.name == runway_name(name)
    )


def flight(way, corners, name="A", start_s=0.0, step_s=4.0):
    """Corners are rows of seconds, metres before the threshold, metres to the right and feet above it."""
    corner_s, *columns = np.transpose(corners)
    time_s = np.arange(corner_s[0], corner_s[-1], step_s)
    before_m, right_m, height_ft = (np.interp(time_s, corner_s, column) for column in columns)
    lat_deg, lon_deg = way.threshold.to_geodetic(before_m, right_m)
    altitude_ft = height_ft + way.elevation_at(np.minimum(before_m, 0))
    columns = {"time_s": START_S + start_s + time_s, "lat_deg": lat_deg, "lon_deg": lon_deg}
    return pd.DataFrame({"flight_id": name, **columns, "altitude_ft": altitude_ft})


def on_the_slope(before_m, right_m=0.0):
    """The corner of a 3° approach that would cross the threshold at 50 ft, at time 0."""
    return (-before_m / SPEED_MPS, before_m, right_m, 50 + SLOPE_FT_PER_M * before_m)


def landing(rolls=True):
    if not rolls:
        return [on_the_slope(9000), on_the_slope(300)]
    return [on_the_slope(9000), on_the_slope(-50 / SLOPE_FT_PER_M), (30, -1500, 0, 0), (70, -1900, 0, 0)]


def go_around(before_m, right_m=0.0, joins_from_m=0.0):
    """It comes from 6 km further out and `joins_from_m` to the right, and climbs 2,000 ft straight ahead."""
    low = on_the_slope(before_m, right_m)
    away = (low[0] + 90, before_m - 90 * SPEED_MPS, right_m, low[3] + 2000)
    return [on_the_slope(before_m + 6000, right_m + joins_from_m), low, away]


def take_off(climb_fpm=2400):
    roll = [(t, -1.0 * t**2, 0, 0) for t in range(0, 41, 2)]
    return [*roll, (130, -1600 - 90 * 80, 0, 1.5 * climb_fpm)]


def landings(way, count=6, rolls=True):
    """Ten minutes apart, each with its own address."""
    each = [flight(way, landing(rolls), f"a0000{number}", 600 * number) for number in range(count)]
    return pd.concat(each, ignore_index=True).rename(columns={"flight_id": "icao24"})
