"""Routes as a kind of data set. Every format becomes the one table of points."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.inputs.tables import columns, decoding, jsonfiles, quantities, sheets, table, unpacking
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Column, Reading, Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.methods.encounters.air_risk.flight import lines, missions
from aerorisk.core.methods.encounters.air_risk.flight.route import (
    GROUND,
    HIGHEST_FT,
    SEA,
    TAKE_OFF,
    UNSTATED,
    UNTIMED_CLIMB_FPM,
    Home,
    Route,
    legs_ft,
)
from aerorisk.core.methods.encounters.air_risk.traffic.model import FASTEST_KT
from aerorisk.core.storage.datakinds import Builtin, DataKind, Preview, Source

NOTIONAL = "notional-route"
NOTIONAL_AT_SAN_FRANCISCO = "notional-bay-route"
MOST_POINTS = 100_000
STEEPEST_FPM = 20_000.0
_LOWEST_FT = -1500.0
# A point's height is the first of these that it has.
_DATUMS = {"height_ft": GROUND, "altitude_msl_ft": SEA, "above_takeoff_ft": TAKE_OFF, "altitude_ft": UNSTATED}
_GEOJSON_TYPES = ("FeatureCollection", "Feature", "LineString", "MultiLineString", "GeometryCollection")
_HEIGHT = "(alt|altitude|height|elevation|z)"
_ABOVE_SEA = "(a?msl|asl|(above)?(mean)?sealevel|absolute|abs)"
_ABOVE_TAKE_OFF = "(ato|rel|relative|above(takeoff|home|launch))"


_POINT_COLUMNS = ("lat_deg", "lon_deg", "height_ft")
# This delivery lies in the open ocean, so that no real place is taken to be meant.
_DELIVERY = (
    (45.000, -30.000, 0),
    (45.000, -30.000, 300),
    (45.030, -29.960, 300),
    (45.045, -29.900, 400),
    (45.070, -29.900, 400),
    (45.070, -29.900, 0),
)
_DOWN_THE_BAY = (
    (37.720, -122.360, 200),
    (37.690, -122.310, 200),
    (37.655, -122.285, 300),
    (37.615, -122.290, 400),
    (37.590, -122.325, 400),
    (37.560, -122.300, 200),
)


def _length(name: str, *aliases: str, pattern: str = "", lowest_ft: float = _LOWEST_FT) -> Column:
    bounds = (lowest_ft, HIGHEST_FT)
    return Column(
        name, aliases=aliases, pattern=pattern, quantity=quantities.ALTITUDE, unit="ft", bounds=bounds
    )


_COLUMNS = (
    Column("time_s", "time", ("time", "t", "timestamp")),
    Column("lat_deg", "latitude", ("latitude",)),
    Column("lon_deg", "longitude", ("longitude", "lng", "long")),
    _length("height_ft", "agl", "h", pattern=f"{_HEIGHT}(agl|aboveground(level)?)", lowest_ft=0),
    _length("altitude_msl_ft", pattern=f"{_HEIGHT}?{_ABOVE_SEA}{_HEIGHT}?"),
    _length("above_takeoff_ft", pattern=f"{_HEIGHT}?{_ABOVE_TAKE_OFF}{_HEIGHT}?"),
    _length("altitude_ft", "alt"),
    _length(
        "ground_elevation_ft",
        "elevation",
        "elev",
        pattern=f"(ground|terrain|dem)(elev|level|{_HEIGHT})?{_ABOVE_SEA}?",
    ),
    Column(
        "speed_kt",
        aliases=("ground speed", "airspeed", "v"),
        quantity=quantities.SPEED,
        unit="kt",
        bounds=(0, FASTEST_KT),
    ),
    Column(
        "heading_deg",
        aliases=("track", "course", "psi"),
        quantity=quantities.ANGLE,
        unit="deg",
        bounds=(-360, 720),
    ),
    Column("hold_s", quantity=quantities.DURATION, unit="s", bounds=(0, 86_400)),
    Column("altitude_mode", "text"),
)


def read(source: Source) -> Route:
    """A route, refused where it lacks a value or could not be flown."""
    with unpacking.only_file(source) as file:
        sheet, home = _planners_sheet(file)
        is_planned = sheet is not None
        sheet = sheet or table.open_sheet(file, _COLUMNS)
        found = table.read_sheet(file, sheet, _COLUMNS, one_of=[] if is_planned else [tuple(_DATUMS)])
    frame = found.frame.dropna(axis="columns", how="all")
    notes = list(found.notes)
    if any(columns.key(header).startswith("curvesize") for header in sheet.headers):
        is_planned = True
        frame = _from_litchi(frame)
        notes.append(
            "This is read as a Litchi mission that takes off at its first point. Actions take no time."
        )
    frame = _points(frame, source.name)
    required = frame[["lat_deg", "lon_deg"]] if is_planned and "lat_deg" in frame else frame
    if (gaps := required.isna().any(axis=1)).any():
        raise InputError(f"{source.name}, row {gaps.idxmax()}: a value is missing")
    if "time_s" in frame:
        frame = frame.drop_duplicates().sort_values("time_s", kind="stable")
        _check_pace(frame, source.name)
    elif np.any(np.abs(np.diff(frame["height_ft"])) > np.abs(legs_ft(frame))):
        notes.append(f"The route has no times, so it climbs and descends at {UNTIMED_CLIMB_FPM:,.0f} ft/min.")
    return Route(Table(frame, dataclasses.replace(found.reading, notes=tuple(notes))), home)


def _planners_sheet(file: File) -> tuple[Sheet | None, Home | None]:
    """The points of a mission or of a line on a map. None for any other file, which is read as a table."""
    if table.is_binary_table(file):
        return None, None
    opening = decoding.opening(file)
    if opening.upper().startswith(missions.WAYPOINTS_MARK):
        mission = missions.from_waypoints(file)
        return sheets.from_columns("MAVLink waypoints", mission.columns, file), mission.home
    if opening.startswith("<") and "kml" in opening.lower():
        return sheets.from_columns("KML", lines.from_kml(file), file), None
    if opening.startswith("{") and any(
        mark in decoding.whole_text(file) for mark in ('"fileType"', '"coordinates"')
    ):
        document = jsonfiles.document(file)
        if "mission" in document:
            mission = missions.from_plan(document, file)
            return sheets.from_columns("QGroundControl plan", mission.columns, file), mission.home
        if document.get("type") in _GEOJSON_TYPES:
            return sheets.from_columns("GeoJSON", lines.from_geojson(document, file), file), None
    return None, None


def _from_litchi(frame: pd.DataFrame) -> pd.DataFrame:
    """Altitudes are above the take-off point, or in mode 1 above the ground. A speed of 0 means cruise."""
    frame = frame.copy()
    if "altitude_ft" in frame:
        mode = pd.to_numeric(frame.get("altitude_mode", pd.Series(0, frame.index)), errors="coerce")
        frame["height_ft"] = frame["altitude_ft"].where(mode == 1)
        frame["above_takeoff_ft"] = frame.pop("altitude_ft").where(mode != 1)
    if "speed_kt" in frame:
        frame["speed_kt"] = frame["speed_kt"].where(frame["speed_kt"] > 0)
    return frame


def _points(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """The columns that the flight needs, with one height for each point and what it is measured from."""
    if "lat_deg" in frame and "lon_deg" in frame:
        used = ["lat_deg", "lon_deg", *(["time_s"] if "time_s" in frame else ["speed_kt", "hold_s"])]
    elif "time_s" in frame and "speed_kt" in frame:
        used = ["time_s", "speed_kt", "heading_deg"]
    else:
        raise InputError(f"{name} needs latitudes and longitudes, or else times and speeds")
    if not 2 <= len(frame) <= MOST_POINTS:
        raise InputError(f"{name} has {len(frame):,} points, and a route has 2 to {MOST_POINTS:,}")
    heights = frame.reindex(columns=list(_DATUMS)).astype(float)
    return frame[[column for column in (*used, "ground_elevation_ft") if column in frame]].assign(
        height_ft=heights.bfill(axis=1).iloc[:, 0], datum=heights.notna().idxmax(axis=1).map(_DATUMS)
    )


def _check_pace(frame: pd.DataFrame, name: str) -> None:
    steps_s = np.diff(frame["time_s"])
    faults = {"its time is there twice, so this is not one route": steps_s == 0}
    if "lat_deg" in frame:
        too_fast = np.abs(legs_ft(frame)) > FASTEST_KT * FPS_PER_KT * steps_s
        faults[f"it is reached at over {FASTEST_KT:,.0f} kt; check the times and positions"] = too_fast
    too_steep = np.abs(np.diff(frame["height_ft"])) > STEEPEST_FPM / 60 * steps_s
    faults[f"it is reached at over {STEEPEST_FPM:,.0f} ft/min; check the times and heights"] = too_steep
    for why, is_faulty in faults.items():
        if is_faulty.any():
            raise InputError(f"{name}, row {frame.index[is_faulty.argmax() + 1]}: {why}")


def _preview(route: Route) -> Preview:
    frame = route.table.frame
    summary = f"A route of {len(frame):,} points"
    if frame["height_ft"].isna().all():
        return route.table.preview(f"{summary}, without heights")
    highest = frame.iloc[frame["height_ft"].argmax()]
    above = {UNSTATED: "", SEA: " above sea level"}.get(highest["datum"], f" above the {highest['datum']}")
    return route.table.preview(f"{summary}, at up to {highest['height_ft']:,.0f} ft{above}")


def _notional(points: Sequence[Sequence[float]]) -> Route:
    frame = pd.DataFrame(points, columns=_POINT_COLUMNS, dtype=float)
    return Route(Table(frame.assign(datum=GROUND), Reading("generated")))


KIND = DataKind(
    name="route",
    label="Route",
    accepts="A QGroundControl .plan, a Mission Planner .waypoints file, a Litchi CSV, a KML or GeoJSON line, "
    "or a table of latitude, longitude and height (or of time, height, speed and heading)",
    read=read,
    preview=_preview,
    sample=lambda: ("notional-route.csv", to_csv(_POINT_COLUMNS, _DELIVERY)),
    builtins={
        NOTIONAL: Builtin(
            "A delivery flight (notional)",
            "notional",
            "A vertical take-off, three legs at 300 to 400 ft, and a vertical landing.",
            lambda: _notional(_DELIVERY),
        ),
        NOTIONAL_AT_SAN_FRANCISCO: Builtin(
            "A flight down San Francisco Bay (notional)",
            "notional",
            "Five legs at 200 to 400 ft that cross the final approaches of San Francisco.",
            lambda: _notional(_DOWN_THE_BAY),
        ),
    },
)
