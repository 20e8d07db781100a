"""Checks of a row of runway data against its own length, headings and names, and against its neighbours.

A certain error is corrected and noted. What only looks wrong is kept, with a warning.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import RunwayFrame
from aerorisk.core.base.units import FT_PER_M, M_PER_FT, M_PER_NM
from aerorisk.core.inputs.airports import USUAL_WIDTH_FT, Approach, Declared, Runway

# A name gives the magnetic heading, so it may differ from the true one by this much, or more near a pole.
_NAME_WITHIN_DEG = 45.0
_NAMES_HOLD_BETWEEN_LAT_DEG = (-60.0, 66.0)
_HEADING_WITHIN_DEG = 5.0
_LENGTH_WITHIN_FT = 200.0
_ONE_AIRPORT_M = 10_000.0
_SAME_END_M = 10.0
# An end lies on a built-in runway if it is this near to its centreline, and to its pavement.
_ASIDE_M = 40.0
_BEYOND_M = 100.0
# Coordinates are thresholds if displacements of at least this size explain the shortfall this closely.
_LEAST_SHORTFALL_FT = 200.0
_EXPLAINED_WITHIN_FT = 35.0


@dataclass(frozen=True)
class _End:
    name: str
    lat_deg: float
    lon_deg: float
    heading_deg: float
    displaced_ft: float
    elevation_ft: float
    threshold_elevation_ft: float
    approach: Approach
    declared: Declared


def runway(row: Mapping[Any, Any], level_ft: float, built_in: Sequence[Runway] = ()) -> Runway:
    """The direction that starts at the row's `le` end.

    An end without an elevation takes that of the `built_in` runway on which it lies, or else `level_ft`.
    """
    start = _end(row, "le")
    end = _end(row, "he")
    corrections: list[str] = []
    doubts: list[str] = []
    if _is_backwards(start, end):
        corrections.append("had the coordinates of its two ends swapped, and they are changed back")
        if abs(geodesy.turn_deg(_stated_deg(start, end), _course_deg(start, end))) < 90:
            doubts.append(
                "has headings that oppose its names, so its elevations and displacements may be swapped"
            )
        start, end = _placed_at(start, end), _placed_at(end, start)
    at_thresholds = _ends_at_thresholds(start, end, row["length_ft"])
    if at_thresholds:
        names = " and ".join(each.name for each in at_thresholds)
        corrections.append(
            f"is {row['length_ft'] - _apart_ft(start, end):,.0f} ft longer than its ends are apart, so the "
            f"coordinates of {names} are the displaced threshold, and the displacement is not applied again"
        )
        start, end = _extended(start, end, at_thresholds), _extended(end, start, at_thresholds)
    doubts += _doubts(start, end, row["length_ft"])

    unknown = [each.name for each in (start, end) if not _has_elevation(each)]
    start, end = _with_elevation(start, built_in), _with_elevation(end, built_in)
    is_slope_known = _has_elevation(start) and _has_elevation(end)
    if unknown:
        instead = "the built-in data's is used" if is_slope_known else "its slope is not known"
        corrections.append(f"has no elevation for {' and '.join(unknown)} in the runway data, so {instead}")

    length_ft = _apart_ft(start, end)
    start, end = (
        replace(each, displaced_ft=0.0) if each.displaced_ft >= length_ft else each for each in (start, end)
    )
    start_ft, threshold_ft, opposite_ft, end_ft = _profile_ft(start, end, level_ft, row["airport"])
    return Runway(
        name=start.name,
        opposite=end.name,
        start=RunwayFrame(start.lat_deg, start.lon_deg, _course_deg(start, end)),
        length_m=_apart_m(start, end),
        width_m=M_PER_FT * (row["width_ft"] if row["width_ft"] > 0 else USUAL_WIDTH_FT),
        displaced_m=M_PER_FT * start.displaced_ft,
        opposite_displaced_m=M_PER_FT * end.displaced_ft,
        elevation_ft=threshold_ft,
        opposite_elevation_ft=opposite_ft,
        start_elevation_ft=start_ft,
        end_elevation_ft=end_ft,
        is_slope_known=is_slope_known,
        published_length_m=M_PER_FT * row["length_ft"] if row["length_ft"] > 0 else None,
        surface=row["surface"],
        approach=start.approach,
        opposite_approach=end.approach,
        declared=start.declared,
        opposite_declared=end.declared,
        corrections=tuple(corrections),
        doubts=tuple(doubts),
    )


def together(runways: Sequence[Runway]) -> list[Runway]:
    """An airport's runways under distinct names, with a doubt on each that lies far from all the others."""
    runways = _named_apart(runways)
    lat_deg = np.array([each.start.lat_deg for each in runways])
    lon_deg = np.array([each.start.lon_deg for each in runways])
    apart_m = geodesy.distance_m(lat_deg[:, None], lon_deg[:, None], lat_deg, lon_deg)
    np.fill_diagonal(apart_m, np.inf)
    return [
        replace(each, doubts=(*each.doubts, f"lies {nearest_m / M_PER_NM:,.0f} NM from the other runways"))
        if _ONE_AIRPORT_M < nearest_m < np.inf
        else each
        for each, nearest_m in zip(runways, apart_m.min(axis=1), strict=True)
    ]


def _named_apart(runways: Sequence[Runway]) -> list[Runway]:
    """A second runway 09/27 becomes 09-2/27-2. One that is only listed from its other end is dropped."""
    kept: list[Runway] = []
    uses = Counter[str]()
    for each in runways:
        if any(_is_same(each, way) for other in kept for way in (other, other.reversed())):
            continue
        uses.update((each.name, each.opposite))
        number = max(uses[each.name], uses[each.opposite])
        if number > 1:
            each = replace(
                each,
                name=f"{each.name}-{number}",
                opposite=f"{each.opposite}-{number}",
                corrections=(*each.corrections, "has the same name as another runway, so it is numbered"),
            )
        kept.append(each)
    return kept


def _is_same(one: Runway, other: Runway) -> bool:
    if one.name != other.name:
        return False
    before_m, aside_m = one.start.to_frame(*other.start.to_geodetic([0.0, -other.length_m], 0.0))
    return bool(np.hypot(before_m + np.array([0.0, one.length_m]), aside_m).max() < _SAME_END_M)


def _has_elevation(end: _End) -> bool:
    return not (math.isnan(end.elevation_ft) and math.isnan(end.threshold_elevation_ft))


def _with_elevation(end: _End, built_in: Sequence[Runway]) -> _End:
    """Runways are matched by place, because they are renumbered as the magnetic variation changes."""
    if _has_elevation(end):
        return end
    for way in built_in:
        before_m, aside_m = way.threshold.to_frame(end.lat_deg, end.lon_deg)
        is_alongside = -way.landing_length_m - _BEYOND_M < before_m < way.displaced_m + _BEYOND_M
        if way.is_slope_known and is_alongside and abs(aside_m) < _ASIDE_M:
            return replace(end, elevation_ft=round(float(way.elevation_at(before_m)), 1))
    return end


def _profile_ft(start: _End, end: _End, level_ft: float, code: str) -> list[float]:
    """The elevations of the pavement's start, the two thresholds and the pavement's end.

    Those that are missing lie on the straight line through their neighbours.
    """
    start, end = (
        each if _has_elevation(each) else replace(each, elevation_ft=level_ft) for each in (start, end)
    )
    if not (_has_elevation(start) and _has_elevation(end)):
        raise InputError(f"the runway data gives no elevation for {code}", "airport")
    length_ft = _apart_ft(start, end)
    along_ft = np.array([0.0, start.displaced_ft, length_ft - end.displaced_ft, length_ft])
    given_ft = np.array(
        [start.elevation_ft, start.threshold_elevation_ft, end.threshold_elevation_ft, end.elevation_ft]
    )
    known = np.flatnonzero(np.isfinite(given_ft))
    known = known[np.argsort(along_ft[known])]
    first, last = known[0], known[-1]
    slope = (given_ft[last] - given_ft[first]) / max(along_ft[last] - along_ft[first], 1.0)
    beyond_ft = along_ft - np.clip(along_ft, along_ft[first], along_ft[last])
    profile_ft = np.interp(along_ft, along_ft[known], given_ft[known]) + slope * beyond_ft
    return [float(each) for each in profile_ft]


def _end(row: Mapping[Any, Any], end: str) -> _End:
    def metres(name: str) -> float | None:
        return M_PER_FT * row[f"{end}_{name}"] if row[f"{end}_{name}"] > 0 else None

    displaced_ft = row[f"{end}_displaced_ft"]
    return _End(
        name=row[f"{end}_ident"],
        lat_deg=row[f"{end}_lat_deg"],
        lon_deg=row[f"{end}_lon_deg"],
        heading_deg=row[f"{end}_heading_deg"],
        displaced_ft=displaced_ft if displaced_ft > 0 else 0.0,
        elevation_ft=row[f"{end}_elevation_ft"],
        threshold_elevation_ft=row[f"{end}_threshold_elevation_ft"] if displaced_ft > 0 else math.nan,
        approach=Approach(row[f"{end}_part77"] or None, row[f"{end}_ils"], row[f"{end}_marking"]),
        declared=Declared(tora_m=metres("tora_ft"), toda_m=metres("toda_ft"), lda_m=metres("lda_ft")),
    )


def _apart_m(start: _End, end: _End) -> float:
    return geodesy.distance_m(start.lat_deg, start.lon_deg, end.lat_deg, end.lon_deg)


def _apart_ft(start: _End, end: _End) -> float:
    return FT_PER_M * _apart_m(start, end)


def _course_deg(start: _End, end: _End) -> float:
    return geodesy.bearing_deg(start.lat_deg, start.lon_deg, end.lat_deg, end.lon_deg)


def _stated_deg(start: _End, end: _End) -> float:
    """The true heading that the data gives, from either end, or NaN."""
    return (end.heading_deg + 180) % 360 if math.isnan(start.heading_deg) else start.heading_deg


def _named_deg(start: _End) -> float:
    """The heading that a name such as 09L stands for, or NaN."""
    number = re.match(r"(0[1-9]|[12]\d|3[0-6])(?!\d)", start.name)
    return 10.0 * int(number[1]) if number else math.nan


def _names_hold(start: _End) -> bool:
    return _NAMES_HOLD_BETWEEN_LAT_DEG[0] < start.lat_deg < _NAMES_HOLD_BETWEEN_LAT_DEG[1]


def _is_backwards(start: _End, end: _End) -> bool:
    """The coordinates run against the name. Near a pole the stated heading must say so too."""
    course_deg = _course_deg(start, end)
    against_name = abs(geodesy.turn_deg(_named_deg(start), course_deg)) > 180 - _NAME_WITHIN_DEG
    against_heading = abs(geodesy.turn_deg(_stated_deg(start, end), course_deg)) > 180 - _NAME_WITHIN_DEG
    return against_name and (against_heading or _names_hold(start))


def _placed_at(end: _End, place: _End) -> _End:
    return replace(end, lat_deg=place.lat_deg, lon_deg=place.lon_deg)


def _ends_at_thresholds(start: _End, end: _End, length_ft: float) -> tuple[_End, ...]:
    """The ends whose displacements, and no others, make up what the coordinates lack of the length."""
    shortfall_ft = length_ft - _apart_ft(start, end)
    if not shortfall_ft >= _LEAST_SHORTFALL_FT:
        return ()
    displaced = tuple(each for each in (start, end) if each.displaced_ft)
    explanations = {
        ends
        for ends in (displaced, displaced[:1], displaced[1:])
        if abs(shortfall_ft - sum(each.displaced_ft for each in ends)) <= _EXPLAINED_WITHIN_FT
    }
    return explanations.pop() if len(explanations) == 1 else ()


def _extended(start: _End, end: _End, at_thresholds: tuple[_End, ...]) -> _End:
    """If `start` is at its threshold, move it back to the pavement's start, without its elevation."""
    if start not in at_thresholds:
        return start
    threshold = RunwayFrame(start.lat_deg, start.lon_deg, _course_deg(start, end))
    pavement = geodesy.moved(threshold, -M_PER_FT * start.displaced_ft)
    if math.isnan(start.threshold_elevation_ft):
        start = replace(start, elevation_ft=math.nan, threshold_elevation_ft=start.elevation_ft)
    return replace(start, lat_deg=pavement.lat_deg, lon_deg=pavement.lon_deg)


def _doubts(start: _End, end: _End, length_ft: float) -> list[str]:
    doubts = []
    apart_ft = _apart_ft(start, end)
    course_deg = _course_deg(start, end)
    stated_deg = _stated_deg(start, end)
    if length_ft > 0 and abs(length_ft - apart_ft) > _LENGTH_WITHIN_FT:
        doubts.append(f"is listed as {length_ft:,.0f} ft long, but its ends are {apart_ft:,.0f} ft apart")
    runs = f"runs {course_deg:03.0f}° true from {start.name}"
    off_name_deg = abs(geodesy.turn_deg(_named_deg(start), course_deg))
    off_heading_deg = abs(geodesy.turn_deg(stated_deg, course_deg))
    # Where the name bears the coordinates out, a heading that is given the wrong way round does no harm.
    if off_name_deg <= _NAME_WITHIN_DEG:
        off_heading_deg = min(off_heading_deg, 180 - off_heading_deg)
    if off_name_deg > _NAME_WITHIN_DEG and _names_hold(start):
        doubts.append(f"{runs}, which does not fit its name")
    elif off_heading_deg > _HEADING_WITHIN_DEG:
        doubts.append(f"{runs}, but is listed as {stated_deg:03.0f}°")
    for each in (start, end):
        if each.displaced_ft >= apart_ft:
            doubts.append(f"has the threshold of {each.name} displaced past its far end, which is ignored")
    return doubts
