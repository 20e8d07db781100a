"""GeoJSON points as a table: a row a point, with its feature's properties as columns."""

import re
from typing import Any

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.obstacles.columns import ANY_COLUMN
from aerorisk.core.inputs.tables import decoding, jsonfiles, table
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.unpacking import File

_LATITUDE_AND_LONGITUDE = re.compile(r"CRS:?8[34]|\b(4326|4979|4269|4258)\b")


def is_geojson(file: File) -> bool:
    if table.is_binary_table(file) or not jsonfiles.is_json(file):
        return False
    return bool(re.search(r'"Feature(Collection)?"|"features"\s*:\s*\[', decoding.opening(file)))


def open_sheet(file: File) -> Sheet:
    """A point's third coordinate is its elevation, unless the properties give one."""
    content = jsonfiles.document(file)
    if isinstance(content, list):
        content = {"features": content}
    if not _LATITUDE_AND_LONGITUDE.search(str(content.get("crs") or "CRS84")):
        raise InputError(f"{file.name} is in grid coordinates: export it in WGS 84 latitude and longitude")
    features = content.get("features", [content])
    if not isinstance(features, list) or not features:
        raise InputError(f"{file.name} has no features")
    records = []
    elevations_m = []
    for number, feature in enumerate(features, 1):
        try:
            for lon_deg, lat_deg, *elevation_m in _points(feature["geometry"]):
                records.append({**(feature.get("properties") or {}), "lat_deg": lat_deg, "lon_deg": lon_deg})
                elevations_m.append(next(iter(elevation_m), None))
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"{file.name}, feature {number:,} is not a point: give each obstacle as a point with a radius"
            ) from None
    sheet = jsonfiles.sheet_of(records, file)
    stated = {"amsl_m", "above_threshold_m", "ground_m", "elevation_m"} & set(
        table.recognised(file, sheet, ANY_COLUMN)
    )
    if stated or not any(elevations_m):
        return sheet
    for record, elevation_m in zip(records, elevations_m, strict=True):
        record["Elevation (m)"] = elevation_m
    return jsonfiles.sheet_of(records, file)


def _points(geometry: Any) -> list[Any]:
    coordinates = geometry["coordinates"]
    return list({"Point": [coordinates], "MultiPoint": coordinates}[geometry["type"]])
