"""MAVLink missions as a table of points: Mission Planner's .waypoints and QGroundControl's .plan."""

import io
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.methods.encounters.air_risk.flight.route import Home

WAYPOINTS_MARK = "QGC WPL"
# MAV_FRAME: the column of the table that an item's altitude belongs in.
_ALTITUDE_COLUMNS = {
    **dict.fromkeys((0, 5), "altitude_msl_m"),
    **dict.fromkeys((3, 6), "above_takeoff_m"),
    **dict.fromkeys((10, 11), "height_m"),
}
# MAV_CMD. The first parameter of those in _HOLDS is a time in seconds.
_WAYPOINT = 16
_HOLDS = (_WAYPOINT, 19, 82)
_LOITERS = (17, 18, 31)
_RETURN_TO_LAUNCH = 20
_LANDINGS = (21, 85)
_TAKE_OFFS = (22, 84)
_JUMPS = (177, 601)
_CHANGE_SPEED = 178
_HORIZONTAL_SPEEDS = (0, 1)
_FIELDS_A_LINE = 12
# A landing pattern glides to this height. Zero would mean the present altitude.
_JUST_ABOVE_M = 0.01


class Item(NamedTuple):
    """A mission item. A latitude and longitude of zero mean the aircraft's present position."""

    frame: float
    command: float
    first: float
    second: float
    lat_deg: float
    lon_deg: float
    altitude_m: float


class Mission(NamedTuple):
    """The points as columns of the route's table."""

    columns: dict[str, list[Any]]
    home: Home | None


def from_waypoints(file: File) -> Mission:
    """The first line of the mission is the home position, which is not flown to."""
    lines = decoding.whole_text(file).lstrip().partition("\n")[2]
    try:
        rows = np.loadtxt(io.StringIO(lines), ndmin=2, usecols=range(_FIELDS_A_LINE - 1))
    except ValueError as error:
        raise InputError(
            f"{file.name} must have {_FIELDS_A_LINE} numbers a line ({str(error)[:80]})"
        ) from None
    items = [Item(*row) for row in np.nan_to_num(rows[:, [2, 3, 4, 5, 8, 9, 10]]).tolist()]
    if items and items[0].command == _WAYPOINT and items[0].frame == 0:
        return _flown(items[1:], _home(*items[0][-3:]), file)
    return _flown(items, None, file)


def from_plan(document: dict[str, Any], file: File) -> Mission:
    """Surveys and corridor scans are flown as the items that QGroundControl saved for them."""
    try:
        mission = document["mission"]
        items = list(_plan_items(mission["items"], file))
        home = _home(*map(float, mission.get("plannedHomePosition") or (0, 0, 0)))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{file.name} is not a whole QGroundControl plan ({error!r:.80})") from None
    return _flown(items, home, file)


def _plan_items(entries: Sequence[dict[str, Any]], file: File) -> Iterator[Item]:
    for entry in entries:
        if "command" in entry:
            numbers = [*entry["params"], *entry.get("coordinate", ())]
            first, second, _, _, lat, lon, altitude_m = (float(number or 0) for number in numbers[:7])
            yield Item(float(entry["frame"]), float(entry["command"]), first, second, lat, lon, altitude_m)
        elif saved := entry.get("TransectStyleComplexItem", {}).get("Items"):
            yield from _plan_items(saved, file)
        elif "landCoordinate" in entry:
            frame = 3 if entry.get("altitudesAreRelative", True) else 0
            approach = entry.get("landingApproachCoordinate") or entry["loiterCoordinate"]
            yield Item(frame, _WAYPOINT, 0, 0, *map(float, approach))
            lat, lon = map(float, entry["landCoordinate"][:2])
            yield Item(10, _WAYPOINT, 0, 0, lat, lon, _JUST_ABOVE_M)
        else:
            raise InputError(
                f"{file.name} has a {str(entry['complexItemType'])[:40]} pattern without its waypoints: "
                "load the mission back from the vehicle, and save that"
            )


def _home(lat_deg: float, lon_deg: float, elevation_m: float) -> Home | None:
    """Planners write zeros for what they do not know."""
    return Home(lat_deg, lon_deg, elevation_m * FT_PER_M or math.nan) if lat_deg or lon_deg else None


def _flown(items: Sequence[Item], home: Home | None, file: File) -> Mission:
    """Take-offs and landings are vertical, and the way home is flown at the last height."""
    points: list[dict[str, float]] = []
    at_home = {"latitude": home.lat_deg, "longitude": home.lon_deg} if home else {}
    place = at_home
    level: dict[str, float] = {}
    speed: dict[str, float] = {}
    for number, item in enumerate(items, 1):
        if item.command == _CHANGE_SPEED and item.first in _HORIZONTAL_SPEEDS and item.second > 0:
            speed = {"speed_mps": item.second}
            points[-1:] = [point | speed for point in points[-1:]]
        elif item.command in (*_LOITERS, *_JUMPS):
            file.note(
                "The mission's jumps are not followed, and its loiters without a time are flown through."
            )
        if item.command not in (*_HOLDS, *_LOITERS, *_TAKE_OFFS, *_LANDINGS, _RETURN_TO_LAUNCH):
            continue
        target = (
            {"latitude": item.lat_deg, "longitude": item.lon_deg} if item.lat_deg or item.lon_deg else place
        )
        if item.command == _RETURN_TO_LAUNCH:
            target = at_home or {key: points[0][key] for key in place}
        if not target:
            continue
        if item.command in (*_LANDINGS, _RETURN_TO_LAUNCH):
            points += [target | level | speed] if level else []
            level = {"height_m": 0.0}
        elif item.frame in _ALTITUDE_COLUMNS:
            if item.command in _TAKE_OFFS:
                points.append((place or target) | {"height_m": 0.0} | speed)
            # An altitude of zero keeps the present one.
            if item.altitude_m or not level:
                level = {_ALTITUDE_COLUMNS[int(item.frame)]: item.altitude_m}
        else:
            raise InputError(
                f"{file.name}, item {number}: its frame {item.frame:g} has no latitude and longitude"
            )
        place = target
        points.append(place | level | speed)
        if item.command in _HOLDS and item.first > 0:
            points.append(points[-1] | {"hold_s": item.first})
    if not points:
        raise InputError(f"{file.name} has no waypoints")
    table = pd.DataFrame(points)
    return Mission(
        {name: [None if math.isnan(cell) else cell for cell in table[name]] for name in table}, home
    )
