"""Checks of an obstacle file against an airport, for wrong signs, datums and units."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.tables.table import counted

# Distances from the airport: of its own ground, of its surfaces, and of what may concern it at all.
_BESIDE_M = 4000
_NEAR_M = 20_000
_FAR_M = 50_000
_LONGEST_SURFACE_M = 16_000
_TALLEST_STRUCTURE_M = 830


def warnings(frame: pd.DataFrame, airport: Airport) -> tuple[str, ...]:
    """A file that is certainly misplaced is refused."""
    distance_m = _distance_m(frame["lat_deg"].to_numpy(), frame["lon_deg"].to_numpy(), airport)
    return (*_misplaced(frame, distance_m, airport), *_wrong_heights(frame, distance_m, airport))


def is_near(frame: pd.DataFrame, airport: Airport) -> np.ndarray:
    """Which obstacles may lie under the airport's surfaces."""
    ends = [(runway.start.lat_deg, runway.start.lon_deg) for runway in airport.runways]
    distances_m = [geodesy.distance_m(*end, frame["lat_deg"], frame["lon_deg"]) for end in ends]
    return np.min(distances_m, axis=0) <= _LONGEST_SURFACE_M


def _distance_m(lat_deg: np.ndarray, lon_deg: np.ndarray, airport: Airport) -> np.ndarray:
    """Infinite where the latitude is none."""
    distance_m = geodesy.distance_m(
        airport.plane.lat_deg, airport.plane.lon_deg, np.clip(lat_deg, -90, 90), lon_deg
    )
    return np.where(np.abs(lat_deg) <= 90, distance_m, np.inf)


def _misplaced(frame: pd.DataFrame, distance_m: np.ndarray, airport: Airport) -> Iterator[str]:
    lat_deg = frame["lat_deg"].to_numpy()
    lon_deg = frame["lon_deg"].to_numpy()
    mistakes = {
        "the longitude had the other sign (east for west)": (lat_deg, -lon_deg),
        "the latitude had the other sign (north for south)": (-lat_deg, lon_deg),
        "both coordinates had the other sign": (-lat_deg, -lon_deg),
        "the latitude and the longitude changed places": (lon_deg, lat_deg),
        "the coordinates were read as degrees, minutes and seconds (DD.MMSS)": (
            _as_dms(lat_deg),
            _as_dms(lon_deg),
        ),
    }
    is_any_near = (distance_m <= _NEAR_M).any()
    is_explained = False
    for number, (mistake, place) in enumerate(mistakes.items(), 1):
        # In a file that covers a region, some obstacles are mirror images of the airport's by chance.
        is_far = distance_m > (2 * _FAR_M if is_any_near else _NEAR_M)
        would_be_near = is_far & (_distance_m(*place, airport) <= _NEAR_M)
        is_whole_file = would_be_near.mean() > 0.5
        if not would_be_near.any() or (number == len(mistakes) and not would_be_near.all()):
            continue
        names = ", ".join(map(str, frame["name"][would_be_near][:3]))
        said = (
            f"{counted(int(would_be_near.sum()), 'obstacle')} "
            f"({names}{', …' if would_be_near.sum() > 3 else ''}), "
            f"{distance_m[would_be_near].min() / 1000:,.0f} km or more from {airport.code}, "
            f"would be beside it if {mistake}"
        )
        if is_whole_file and distance_m.min() > _FAR_M:
            raise InputError(f"{said}: correct the file", "obstacle_file")
        is_explained = True
        yield f"{said}. As written, they are too far away to be assessed."
    if not is_any_near and not is_explained:
        yield (
            f"No obstacle in the file is within {_NEAR_M // 1000} km of {airport.code}; the nearest is "
            f"{distance_m.min() / 1000:,.0f} km away. The file may be of another place."
        )
    if at_zero := int(((lat_deg == 0) & (lon_deg == 0)).sum()):
        yield (
            f"The file puts {counted(at_zero, 'obstacle')} at 0° N 0° E, "
            "which stands for an unknown position."
        )


def _as_dms(degrees: np.ndarray) -> np.ndarray:
    whole, rest = np.divmod(np.abs(degrees) * 10_000, 10_000)
    minutes, seconds = np.divmod(rest, 100)
    value = np.sign(degrees) * (whole + minutes / 60 + seconds / 3600)
    return np.where((minutes < 60) & (seconds < 60), value, 0.0)


def _wrong_heights(frame: pd.DataFrame, distance_m: np.ndarray, airport: Airport) -> Iterator[str]:
    beside = frame[distance_m <= _BESIDE_M]
    level_m = min(runway.elevation_ft for runway in airport.runways) * M_PER_FT
    tops_m = beside["amsl_m"].dropna()
    ground_m = beside["ground_m"].dropna()
    if len(tops_m) and (tops_m < level_m - 15).mean() > 0.5:
        yield (
            f"Most obstacles beside {airport.code} have their tops below its runways, "
            f"which are {level_m:,.0f} m above "
            "sea level. Their heights may be above the ground, or in metres and headed as feet."
        )
    elif len(ground_m) and ground_m.min() > level_m + max(100, level_m):
        yield (
            f"The ground under every obstacle beside {airport.code} is at least "
            f"{ground_m.min() - level_m:,.0f} m above "
            "its runways. The elevations may be in feet and headed as metres."
        )
    elif len(tops_m) >= 3 and tops_m.min() > max(level_m + 300, 3 * level_m):
        yield (
            f"Every obstacle beside {airport.code} stands at least {tops_m.min() - level_m:,.0f} m above "
            "its runways. "
            "The elevations may be in feet and headed as metres."
        )
    near = frame[distance_m <= _NEAR_M]
    too_tall = near["name"][near["amsl_m"] - near["ground_m"] > _TALLEST_STRUCTURE_M]
    if len(too_tall):
        yield (
            f"{too_tall.iloc[0]} is taller than any structure built. Its height may be in feet and headed "
            "as metres."
        )
