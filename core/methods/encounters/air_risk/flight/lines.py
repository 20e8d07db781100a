"""A line drawn on a map, in KML or GeoJSON, as a table of points."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import markup
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.unpacking import File

# KML's altitudeMode: the column of the table that an altitude belongs in. Other modes lie on the ground.
_ALTITUDE_COLUMNS = {"absolute": "altitude_msl_m", "relativetoground": "height_m", "": "altitude_m"}
_JOINED_WITHIN_M = 30.0


class _Line(NamedTuple):
    """Each point is a longitude, a latitude and perhaps an altitude in metres."""

    points: Sequence[Sequence[Any]]
    altitude_column: str | None


def from_kml(file: File) -> dict[str, list[Any]]:
    """The columns of the route's table."""
    lines = []
    for closed in markup.elements(decoding.whole_text(file), "KML", file):
        if closed.tag == "LineString":
            tuples = ",".join(
                map(str.strip, markup.text_of(closed.element, "coordinates").split(","))
            ).split()
            mode = markup.text_of(closed.element, "altitudeMode").lower()
            lines.append(_Line([each.split(",") for each in tuples], _ALTITUDE_COLUMNS.get(mode)))
    return _joined(lines, file)


def from_geojson(document: dict[str, Any], file: File) -> dict[str, list[Any]]:
    """The columns of the route's table. Writers disagree on what GeoJSON's third number is measured from."""
    try:
        lines = [_Line(points, "altitude_m") for points in _geojson_lines(document)]
    except (LookupError, TypeError, AttributeError):
        raise InputError(f"{file.name} is not valid GeoJSON") from None
    return _joined(lines, file)


def _geojson_lines(node: dict[str, Any]) -> Iterator[Sequence[Sequence[Any]]]:
    if node["type"] == "LineString":
        yield node["coordinates"]
    elif node["type"] == "MultiLineString":
        yield from node["coordinates"]
    for child in (*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")):
        if child:
            yield from _geojson_lines(child)


def _joined(lines: Sequence[_Line], file: File) -> dict[str, list[Any]]:
    """Several lines are one route only if each starts where the last one ends."""
    try:
        arrays = [np.array(line.points, float).reshape(len(line.points), -1) for line in lines]
        arrays = [np.column_stack([each[:, 0], each[:, 1], each[:, 2:3].sum(axis=1)]) for each in arrays]
    except (ValueError, TypeError, IndexError):
        raise InputError(
            f"{file.name}: every point of its line needs the same two or three numbers"
        ) from None
    if not arrays:
        raise InputError(f"{file.name} has no line: draw the route as a path")
    for earlier, later in itertools.pairwise(arrays):
        if geodesy.distance_m(earlier[-1, 1], earlier[-1, 0], later[0, 1], later[0, 0]) > _JOINED_WITHIN_M:
            raise InputError(f"{file.name} has {len(lines):,} lines that do not join up: keep only the route")
    lon, lat, altitude_m = np.concatenate(arrays).T
    columns: dict[str, list[Any]] = {"latitude": lat.tolist(), "longitude": lon.tolist()}
    kinds = np.repeat(np.array([line.altitude_column for line in lines], object), list(map(len, arrays)))
    # A line that was drawn on the map has an altitude of zero throughout.
    for name in sorted(set(kinds) - {None}) if altitude_m.any() else ():
        columns[name] = [
            each if kind == name else None for each, kind in zip(altitude_m.tolist(), kinds, strict=True)
        ]
    return columns
