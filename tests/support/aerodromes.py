"""A notional aerodrome on the equator, whose surfaces can be worked out by hand."""

import numpy as np
from pyproj import Geod

import aerorisk

FT = 0.3048
GEOD = Geod(ellps="WGS84")
# Runway 09 starts at the origin and runs 3,000 m east. So x is metres west, and y is metres south.
# Runway 36 starts 3,000 m south of its middle and runs 1,000 m north. All is 100 m above sea level.
TWO_RUNWAYS = [("09", "27", (0, 0), (-3000, 0)), ("36", "18", (-1500, 3000), (-1500, 2000))]


def position(x_m, y_m):
    lon, lat, _ = GEOD.fwd(0, 0, np.degrees(np.arctan2(-x_m, -y_m)), np.hypot(x_m, y_m))
    return lat, lon


def aerodrome(folder, runways=TWO_RUNWAYS, far_elevation_m=100, displaced_m=0):
    header = ["airport_ident", "length_ft", "width_ft", "closed"]
    for end in ("le", "he"):
        header += [f"{end}_{name}" for name in ("ident", "latitude_deg", "longitude_deg", "elevation_ft")]
    lines = [[*header, "le_displaced_threshold_ft"]]
    for name, opposite, start, end in runways:
        ends = [
            name,
            *position(*start),
            100 / FT,
            opposite,
            *position(*end),
            far_elevation_m / FT if far_elevation_m else "",
        ]
        lines.append(["ZZZZ", np.hypot(*np.subtract(start, end)) / FT, 150, 0, *ends, displaced_m / FT])
    (folder / "runways.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    place = {"airport": "ZZZZ", "runway": "09", "runways": str(folder / "runways.csv")}
    return {"analysis": "ols", "preset": "none", "standards": ["annex14"], **place}


def at(x_m, y_m, height_m=0, **more):
    return {"distance_m": x_m, "offset_m": y_m, "height_m": height_m, **more}


def summary_of(study, *obstacles, **changes):
    prepared = aerorisk.study(study | {"obstacles": obstacles} | changes)
    return aerorisk.summarise(prepared, aerorisk.run(prepared))
