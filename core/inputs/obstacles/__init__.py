"""Obstacles as a kind of data set. Every height says what it is above."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aerorisk.core.base import remarks
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.obstacles import aixm, checks, columns, faa, geojson
from aerorisk.core.inputs.tables import table, unpacking
from aerorisk.core.inputs.tables.table import Reading, Table, counted
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.inputs.terrain import Ground
from aerorisk.core.storage.datakinds import DataKind, Preview, Source

_ACCURACIES = ("horizontal_accuracy_m", "vertical_accuracy_m")


@dataclass(frozen=True)
class Obstacles:
    """`frame` has all of `columns.COLUMNS`, with NaN for what is not known.

    An accuracy is NaN if the file states none at all, and infinite if it is unknown for this obstacle.
    """

    frame: pd.DataFrame
    reading: Reading


def read(source: Source) -> Obstacles:
    with unpacking.only_file(source) as file:
        found = _rows(file).without_duplicates()
    frame = found.frame.reindex(columns=[column.name for column in columns.COLUMNS])
    frame["ground_m"] = frame["ground_m"].fillna(frame["amsl_m"] - frame["agl_m"])
    frame["amsl_m"] = frame["amsl_m"].fillna(frame["ground_m"] + frame["agl_m"])
    mismatch_m = (frame["ground_m"] + frame["agl_m"] - frame["amsl_m"]).abs()
    # A national AIXM file has a few structures without a height, which matter only near the airport.
    needs_height = found.reading.format != aixm.FORMAT
    faults = {
        "it has no position": frame[["lat_deg", "lon_deg"]].isna().any(axis=1),
        "its height is missing": frame[list(columns.TOPS)].isna().all(axis=1) & needs_height,
        "its height is not one on Earth": frame[list(columns.TOPS)].abs().max(axis=1) > 10_000,
        "the ground's elevation and the height above it do not add up to the top": mismatch_m > 1,
        "the radius is negative": frame["radius_m"] < 0,
    }
    for why, rows in faults.items():
        if rows.any():
            raise InputError(f"{source.name}, row {frame.index[rows.to_numpy()][0]:,}: {why}")
    for name in _ACCURACIES:
        if frame[name].notna().any():
            frame[name] = frame[name].fillna(np.inf)
    names = frame["name"].astype(object).where(frame["name"].notna(), [f"Row {row}" for row in frame.index])
    return Obstacles(frame.assign(name=names, radius_m=frame["radius_m"].fillna(0)), found.reading)


def _rows(file: File) -> Table:
    if aixm.is_aixm(file):
        return aixm.read(file)
    if geojson.is_geojson(file):
        sheet = geojson.open_sheet(file)
    elif faa.is_fixed_width(file):
        return faa.read_fixed_width(file)
    else:
        sheet = table.open_sheet(file, columns.ANY_COLUMN)
    return faa.read_export(file, sheet) if faa.is_export(sheet) else columns.read(file, sheet)


def with_tops(found: Obstacles, airport: Airport, ground: Ground | None) -> Obstacles:
    """With the terrain under obstacles that lack a ground elevation, which places a height above ground.

    Those still without a top are left out if they are too far from the airport to matter.
    """
    frame = found.frame.copy()
    if ground:
        terrain_m = pd.Series(ground.heights_m(frame["lat_deg"], frame["lon_deg"]), frame.index)
        frame["ground_m"] = frame["ground_m"].fillna(terrain_m)
        frame["amsl_m"] = frame["amsl_m"].mask(_has_no_top(frame), frame["ground_m"] + frame["agl_m"])
    is_near = checks.is_near(frame, airport)
    is_left_out = _has_no_top(frame) & ~is_near & is_near.any()
    if is_left_out.any():
        remarks.note(f"{counted(int(is_left_out.sum()), 'distant obstacle')} left out: the top is not known.")
    return replace(found, frame=frame[~is_left_out])


def check_at(found: Obstacles, airport: Airport) -> tuple[str, ...]:
    """Warnings about obstacles that do not fit the airport. An obstacle without a top is refused."""
    if found.frame.empty:
        return ()
    warnings = checks.warnings(found.frame, airport)
    if len(names := found.frame["name"][_has_no_top(found.frame)]):
        raise InputError(
            f"the top of {names.iloc[0]} is not known: a height above ground also needs the ground's "
            "elevation, from the file or from terrain that covers it",
            "obstacle_file",
        )
    remarks.warn(*warnings)
    return warnings


def _has_no_top(frame: pd.DataFrame) -> pd.Series:
    return frame[["amsl_m", "above_threshold_m"]].isna().all(axis=1)


def _preview(found: Obstacles) -> Preview:
    return found.reading.preview(
        counted(len(found.frame), "obstacle"), frame=found.frame.dropna(axis=1, how="all")
    )


def _sample() -> tuple[str, bytes]:
    rows = (
        ("Notional crane", 45.3040, -75.6920, 62, 112, 25),
        ("Notional mast", 45.2975, -75.7010, 45, 104, 0),
    )
    headers = ("name", "latitude", "longitude", "height_agl_m", "ground_elevation_m", "radius_m")
    return "notional-obstacles-ottawa.csv", to_csv(headers, rows)


KIND = DataKind(
    name="obstacles",
    label="Obstacles",
    accepts="An FAA Digital Obstacle File, AIXM 5.1, GeoJSON points, or a table of positions and tops: "
    "above sea level, above the threshold or above ground",
    read=read,
    preview=_preview,
    sample=_sample,
)
