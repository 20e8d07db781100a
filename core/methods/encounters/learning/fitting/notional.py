"""Sampled encounters as radar tracks: the page's example, and the round trip that checks the learning."""

import numpy as np
import pandas as pd

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.methods.encounters.learning.detection.airspace import NOTIONAL_CENTRES
from aerorisk.core.methods.encounters.model.correlated import C1, C2, A
from aerorisk.core.methods.encounters.model.rules import BEFORE_S, STEPS
from aerorisk.core.methods.encounters.sampling.plan import Tables
from aerorisk.core.methods.encounters.simulation import outcomes

START_S = 1_200_000_000.0
EVERY_S = 300.0
SCAN_S = 5.0
NOISE_M = 15.0
ALTITUDE_STEP_FT = 100.0
# One centre for each airspace class. The last lies in no volume.
_CENTRES = (*NOTIONAL_CENTRES.values(), (45.6, -31.6))
_SCATTER_M = 7000
_FURTHEST_M = 15_000
_FROM_S = -90.0
_TO_S = 50.0
_TURNING_S = 25.0


def radar_tracks(tables: Tables, count: int, seed: int = 2008) -> pd.DataFrame:
    """Encounter i has its TCA at START_S + i · EVERY_S, in the notional volume of its airspace class.

    Before and after the model's 50 s the aircraft fly straight, but for 25 s of their first turn. Arrays
    are by scan, aircraft and encounter.
    """
    rng = np.random.default_rng(seed)
    numbers = np.arange(count)
    drawn = outcomes.tracks(tables, numbers)
    tracks = drawn.motion
    time_s = np.arange(_FROM_S, _TO_S, SCAN_S)[:, None, None] + SCAN_S * rng.random((2, count))
    second = np.clip(np.floor(time_s + BEFORE_S).astype(int), 0, STEPS)
    since_s = time_s - (second - BEFORE_S)
    at = (numbers, np.arange(2)[:, None], second)
    moved_ft = _turning_seconds(since_s, np.radians(drawn.turn_dps[..., 0].T)) * tracks.velocity[at]
    bearing = np.exp(2j * np.pi * rng.random(count))
    north_m, east_m = rng.normal(0, _SCATTER_M, (2, count)).clip(-_FURTHEST_M, _FURTHEST_M)
    place_m = (tracks.place[at] + moved_ft) * M_PER_FT * bearing + north_m + 1j * east_m
    place_m += rng.normal(0, NOISE_M, time_s.shape) + 1j * rng.normal(0, NOISE_M, time_s.shape)
    lat = np.empty(time_s.shape)
    lon = np.empty(time_s.shape)
    for airspace_class, centre in enumerate(_CENTRES):
        is_there = drawn.bins[A] == airspace_class
        there_m = place_m[..., is_there]
        lat[..., is_there], lon[..., is_there] = LocalPlane(*centre).to_geodetic(there_m.imag, there_m.real)

    altitude_ft = tracks.altitude[at] + since_s * tracks.climb[at]
    columns = {
        "time_s": START_S + EVERY_S * numbers + time_s,
        "lat_deg": lat,
        "lon_deg": lon,
        "altitude_ft": (altitude_ft / ALTITUDE_STEP_FT).round() * ALTITUDE_STEP_FT,
        "flight_id": np.array([[f"N{number}{letter}" for number in numbers] for letter in "AB"]),
        "squawk": np.where(drawn.bins[[C1, C2]] == 0, "1200", [["3101"], ["4502"]]),
    }
    frame = pd.DataFrame(
        {name: np.broadcast_to(values, time_s.shape).ravel() for name, values in columns.items()}
    )
    return frame.astype({"flight_id": "category", "squawk": "category"})


def _turning_seconds(since_s: np.ndarray, turn_rad_per_s: np.ndarray) -> np.ndarray:
    """The complex factor that turns a velocity into the way flown in `since_s`: an arc, then a straight line.

    Only the time before the start is turned through. Smoothing mixes those seconds in, so a turn that began
    only at the start would be measured as half of itself.
    """
    turning_s = np.clip(since_s, -_TURNING_S, 0)
    angle = turn_rad_per_s * turning_s
    chord = turning_s * np.sinc(angle / (2 * np.pi)) * np.exp(0.5j * angle)
    return chord + (since_s - turning_s) * np.exp(1j * angle)
