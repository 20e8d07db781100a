"""Learning's lines of the verification list: one scripted encounter, measured from its tracks."""

import math
import tempfile
from pathlib import Path

from aerorisk.core.methods.encounters.learning.result import LearningResult
from aerorisk.core.methods.encounters.model.correlated import BETA, HDOT1, HMD, V1, V2, VMD
from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

# On the equator, where the ellipsoid's minute of longitude is 1.0018 NM and that of latitude 0.9951 NM.
_NM_PER_DEG_EAST = 111_319.5 / 1852
_NM_PER_DEG_NORTH = 110_574.3 / 1852
_HALF_S = 120
_SOURCE = "The script of the tracks"


def _tracks() -> str:
    """The higher aircraft flies east at 200 kt and climbs at 600 ft/min. The other flies north at 150 kt.

    At the closest approach the second is 300 ft lower, and 0.25 NM away across their relative velocity.
    """
    lines = ["flight_id,time_s,latitude,longitude,altitude_ft"]
    for time_s in range(-_HALF_S, _HALF_S + 1, 5):
        hours = time_s / 3600
        places = {
            "EAST": (200 * hours, 0.0, 6000 + 10 * time_s),
            "NORTH": (0.25 * 0.6, 0.25 * 0.8 + 150 * hours, 5700),
        }
        for name, (east_nm, north_nm, altitude_ft) in places.items():
            lat = north_nm / _NM_PER_DEG_NORTH
            lon = east_nm / _NM_PER_DEG_EAST - 30
            lines.append(f"{name},{1_600_000_000 + time_s},{lat:.7f},{lon:.7f},{altitude_ft}")
    return "\n".join(lines)


def lines(compute: Compute) -> list[Line]:
    """The variables of section 3.5, and the flight hours."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scripted-encounter.csv")
        path.write_text(_tracks())
        study = {"analysis": "learn-encounters", "model": "demonstration", "tracks": str(path)}
        result: LearningResult = compute(study | {"ground_elevation_ft": 0})
    values = result.encounters[0].values if result.encounters else [math.nan] * (VMD + 1)
    return [
        Line("Encounters in a scripted crossing", "", result.encounters_found, 1, 0, _SOURCE),
        Line("Its flight time", "", 3600 * result.flight_hours, 4 * _HALF_S, 15, _SOURCE, "s"),
        Line("Its horizontal miss distance", "", values[HMD], 0.25, 0.005, _SOURCE, "NM"),
        Line("Its vertical miss distance", "", values[VMD], 300, 5, _SOURCE, "ft"),
        Line("Its approach angle", "", values[BETA], 270, 0.5, _SOURCE, "°"),
        Line("Airspeed of the higher aircraft", "", values[V1], 200.09, 0.5, _SOURCE, "kt"),
        Line("Airspeed of the lower aircraft", "", values[V2], 150, 0.5, _SOURCE, "kt"),
        Line("Vertical rate of the higher aircraft", "", values[HDOT1], 600, 10, _SOURCE, "ft/min"),
    ]
