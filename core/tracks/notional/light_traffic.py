"""Notional tracks of light aircraft that cross one place at random: the example for measuring a density."""

import numpy as np
import pandas as pd

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import M_PER_NM

NAME = "notional-light-traffic"
CENTRE = (45.0, -30.0)
"""Open ocean, so that no real place is taken to be meant."""
_FIRST_MIDNIGHT_S = 1_717_200_000
_DAYS = 56
_FLYING_HOURS = (8, 18)
_FLIGHTS_A_DAY = 30
_REACH_NM = 10.0
_REPORTS = 25


def reports(seed: int = 1) -> pd.DataFrame:
    """Eight weeks of straight, level flights by day, at 70 to 110 kt and a median of 1,200 ft."""
    rng = np.random.default_rng(seed)
    day = np.repeat(np.arange(_DAYS), rng.poisson(_FLIGHTS_A_DAY, _DAYS))
    shape = (len(day), 1)
    start_s = _FIRST_MIDNIGHT_S + 86_400 * day[:, None] + 3600 * rng.uniform(*_FLYING_HOURS, shape)
    along_nm = np.linspace(-_REACH_NM, _REACH_NM, _REPORTS)
    time_s = start_s + 3600 * (along_nm + _REACH_NM) / rng.uniform(70, 110, shape)
    across_nm = rng.uniform(-_REACH_NM, _REACH_NM, shape)
    place_m = (along_nm + 1j * across_nm) * np.exp(2j * np.pi * rng.random(shape)) * M_PER_NM
    lat, lon = LocalPlane(*CENTRE).to_geodetic(place_m.real.ravel(), place_m.imag.ravel())
    columns = {
        "flight_id": pd.Categorical(np.repeat([f"LIGHT{number}" for number in range(len(day))], _REPORTS)),
        "time_s": time_s.ravel(),
        "lat_deg": lat,
        "lon_deg": lon,
        "true_altitude_ft": np.repeat(rng.lognormal(np.log(1200), 0.7, len(day)).round(), _REPORTS),
    }
    return pd.DataFrame(columns)
