"""The rows that every runway file is read into: one a runway, with its two ends `le` and `he`.

An end's coordinates and `elevation_ft` are those of the end of the pavement. A displaced threshold has its
own `threshold_elevation_ft`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.airports import runway_name
from aerorisk.core.inputs.tables.table import Reading, counted

ENDS = ("le", "he")
COORDINATES = ("le_lat_deg", "le_lon_deg", "he_lat_deg", "he_lon_deg")
NAMES = ("title", "city", "iata", "other_codes", "country")
"""`other_codes` are an FAA identifier and former codes, divided by spaces."""

_END_NUMBERS = (
    "lat_deg",
    "lon_deg",
    "elevation_ft",
    "threshold_elevation_ft",
    "displaced_ft",
    "heading_deg",
    "tora_ft",
    "toda_ft",
    "lda_ft",
)
_END_TEXTS = ("ident", "part77", "ils", "marking")
TEXTS = ("airport", *(f"{end}_{name}" for end in ENDS for name in _END_TEXTS), "surface", *NAMES, "unplaced")
"""`unplaced` lists the airport's open runways that lack coordinates."""

NUMBERS = (
    "airport_elevation_ft",
    "military",
    "length_ft",
    "width_ft",
    *(f"{end}_{name}" for end in ENDS for name in _END_NUMBERS),
)
_SHORTEST_M = 150
_LONGEST_M = 10_000


@dataclass(frozen=True)
class RunwayFile:
    """dated: a sentence on when the data is from. quality: what was left out or assumed."""

    frame: pd.DataFrame
    reading: Reading
    dated: str = "The file states no date."
    quality: tuple[str, ...] = ()


def usable(found: RunwayFile, name: str) -> RunwayFile:
    """With every column, and without the runways that are closed or cannot be placed. Each is counted."""
    frame = found.frame.reindex(columns=[*TEXTS, *NUMBERS, "closed"])
    frame[list(NUMBERS)] = frame[list(NUMBERS)].astype(float)
    for column in TEXTS:
        frame[column] = frame[column].astype(object).fillna("").astype("str")
    for column in ("airport", "surface", "country"):
        frame[column] = frame[column].str.upper()
    for column in ("le_ident", "he_ident"):
        frame[column] = frame[column].map({typed: runway_name(typed) for typed in frame[column].unique()})
    is_closed = frame.pop("closed") == 1
    is_unplaced = frame[list(COORDINATES)].isna().any(axis=1)
    is_unnamed = (frame[["airport", "le_ident", "he_ident"]] == "").any(axis=1)
    length_m = geodesy.distance_m(*(frame[column].fillna(0) for column in COORDINATES))
    reasons = {
        "closed": is_closed,
        "without a name or coordinates for both ends": is_unplaced | is_unnamed,
        "under 150 m or over 10 km between the ends": ~((length_m >= _SHORTEST_M) & (length_m <= _LONGEST_M)),
    }
    kept = np.ones(len(frame), bool)
    quality = list(found.quality)
    for why, dropped in reasons.items():
        if count := int((kept & dropped).sum()):
            quality.append(f"{counted(count, 'runway')} left out: {why}.")
        kept &= ~np.asarray(dropped)
    if not kept.any():
        raise InputError(f"{name} has no usable runway. {' '.join(quality)}")

    is_runway = frame["le_ident"].str.match(r"(0[1-9]|[12]\d|3[0-6])") & ~is_unnamed
    unplaced = frame[is_unplaced & is_runway & ~is_closed & frame["airport"].isin(frame["airport"][kept])]
    listed = (unplaced["le_ident"] + "/" + unplaced["he_ident"]).groupby(unplaced["airport"]).agg(", ".join)
    frame = frame[kept]
    frame = frame.assign(unplaced=listed.astype("str").reindex(frame["airport"], fill_value="").to_numpy())
    is_repeat = frame.duplicated(["airport", "le_ident", *COORDINATES])
    if is_repeat.any():
        quality.append(f"{counted(int(is_repeat.sum()), 'runway')} left out: listed twice.")
    frame = frame[~is_repeat].sort_values(["airport", "le_ident"], ignore_index=True)
    return RunwayFile(frame, found.reading, found.dated, tuple(quality))
