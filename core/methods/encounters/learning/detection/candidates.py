"""The second stage of filtering: each close pair smoothed, tested again and measured (3.1 to 3.5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from aerorisk.core.methods.encounters.learning.detection import airspace, features, filters
from aerorisk.core.methods.encounters.learning.detection.airspace import Volume
from aerorisk.core.methods.encounters.learning.detection.filters import AFTER_S, Pair
from aerorisk.core.methods.encounters.learning.detection.search import Job
from aerorisk.core.methods.encounters.model.correlated import C1, C2, A
from aerorisk.core.methods.encounters.model.rules import BEFORE_S, filter_thresholds
from aerorisk.core.tracks.enroute import smoothing
from aerorisk.core.tracks.enroute.scans import east_north, to_geodetic

# The tracks are taken from this long before the first alert until this long after the last.
_AROUND_S = 150.0
_SCAN_S = 4.0
_FEWEST_SCANS = 10
_FEWEST_SECONDS = 45
_FEWEST_SECONDS_AFTER = 3
_LEAST_COVERAGE = 0.6
_HORIZONTAL_SIGMA_S = 5.0
_VERTICAL_SIGMA_S = 15.0
# The outlier limits of 3.2: 5,000 ft/min, 800 kt, 10°/s and 6 kt/s.
_STEEPEST_FPS = 5000 / 60
_HORIZONTAL_LIMITS = (
    (smoothing.SPEED, 800 / 3600),
    (smoothing.TURN_RATE, 10.0),
    (smoothing.ACCELERATION, 6 / 3600),
)
_ALTITUDE_STEP_FT = 100
# An airport's runways reach this far from its centre.
_AIRPORT_SIZE_NM = 3


class Stage(Enum):
    """What a close pair must satisfy, in the order of testing."""

    SCANS = "Have ten scans of each aircraft"
    DURATION = "Last 45 s around a closest approach"
    THREAT = "Pass the TCAS-like test when smoothed"
    ALTITUDES = "Have 60% of their altitude reports"
    AIRSPACE = "Are outside special-use airspace"
    RUNWAYS = "Are not parallel-runway operations"
    FORMATION = "Are not formation flights"


class Event(NamedTuple):
    """Two tracks, and the first and last times at which they passed the TCAS-like test unsmoothed."""

    one: int
    other: int
    first_s: float
    last_s: float


@dataclass(frozen=True)
class Encounter:
    """`tracks` has AC1's first. `values` and `rates` are those of `features.extract`."""

    tracks: tuple[int, int]
    time_s: float
    lat_deg: float
    lon_deg: float
    values: np.ndarray
    rates: np.ndarray
    is_crossing: bool
    is_slow: bool
    pair: Pair


@dataclass(frozen=True)
class _Plane:
    """A flat map in NM. `axes` has the earth-centred directions of east and north as columns."""

    origin: np.ndarray
    axes: np.ndarray

    def flattened(self, positions: np.ndarray) -> np.ndarray:
        return (positions - self.origin) @ self.axes


@dataclass(frozen=True)
class _Smoothed:
    track: int
    xy_nm: PchipInterpolator
    altitude_ft: PchipInterpolator
    scans_s: np.ndarray
    is_vfr: bool


def examine(job: Job, volumes: Sequence[Volume], reach_nm: float, event: Event) -> Encounter | Stage:
    """The encounter, or the first stage that the event fails (3.1).

    `reach_nm` is how far from an airport aircraft on parallel centrelines are left out.
    """
    origin = job.paths.at(np.array([event.one]), np.array([event.first_s])).position[0]
    plane = _Plane(origin, east_north(origin))
    one = _smoothed(job, event.one, event, plane)
    other = _smoothed(job, event.other, event, plane)
    if one is None or other is None:
        return Stage.SCANS
    tca_s = _closest_approach_s(one, other, event)
    if tca_s is None:
        return Stage.DURATION
    # AC1 is the higher at the closest approach (2.2).
    both = [one, other] if one.altitude_ft(tca_s)[0] >= other.altitude_ft(tca_s)[0] else [other, one]
    pair = _pair(both, tca_s)

    position = plane.origin + plane.axes @ pair.xy_nm[0, pair.tca]
    lat, lon = to_geodetic(position[None])
    ground_ft = job.surroundings.ground_ft(lat, lon)[0]
    top_ft = pair.altitude_ft[:1, pair.tca]
    if not pair.is_threat(ground_ft).any() or top_ft[0] - ground_ft < filters.LOWEST_AGL_FT:
        return Stage.THREAT
    if min(_coverage(each.scans_s - tca_s) for each in both) < _LEAST_COVERAGE:
        return Stage.ALTITUDES
    located = airspace.classify(volumes, lat, lon, top_ft, top_ft - ground_ft)
    if located.is_special_use[0]:
        return Stage.AIRSPACE
    if _uses_parallel_runways(job, pair, plane, position, reach_nm):
        return Stage.RUNWAYS
    if filters.is_formation(pair):
        return Stage.FORMATION

    measured = features.extract(pair, ground_ft)
    measured.values[A] = located.bins[0]
    measured.values[[C1, C2]] = [not each.is_vfr for each in both]
    start = int(pair.modelled.argmax())
    above_ft = pair.altitude_ft[0, start] - pair.altitude_ft[1, start]
    z_ft, dm_nm, _ = filter_thresholds(pair.altitude_ft[:, start].min())
    return Encounter(
        tracks=(both[0].track, both[1].track),
        time_s=tca_s,
        lat_deg=lat[0],
        lon_deg=lon[0],
        values=measured.values,
        rates=measured.rates,
        is_crossing=bool(above_ft < 0),
        is_slow=bool(abs(above_ft) < z_ft and pair.range_nm[start] < dm_nm),
        pair=Pair(
            pair.time_s[pair.modelled], pair.xy_nm[:, pair.modelled], pair.altitude_ft[:, pair.modelled]
        ),
    )


def _smoothed(job: Job, track: int, event: Event, plane: _Plane) -> _Smoothed | None:
    """One track around the event, without its outliers (3.2) and smoothed (3.3). None if it is too short."""
    paths = job.paths
    first = paths.first[track]
    around_s = (event.first_s - _AROUND_S, event.last_s + _AROUND_S)
    rows = first + np.arange(*np.searchsorted(paths.time_s[first : paths.first[track + 1]], around_s))
    if len(rows) < _FEWEST_SCANS:
        return None
    # The report's limits suit radar scans. At one report a second, timing noise alone would pass them.
    usual_s = np.median(np.diff(paths.time_s[rows]))
    if usual_s < _SCAN_S / 2:
        rows = rows[:: round(_SCAN_S / usual_s)]
    time_s = paths.time_s[rows]

    heights = np.column_stack([paths.altitude_ft[rows], np.zeros(len(rows))])
    # A step of the reported altitude can come between any two scans, however slow the climb.
    steepest_fps = _STEEPEST_FPS + _ALTITUDE_STEP_FT / max(usual_s, _SCAN_S)
    has_altitude = smoothing.inliers(time_s, heights, smoothing.SPEED, steepest_fps)
    placed_s = time_s
    xy_nm = plane.flattened(paths.position[rows])
    for measure, limit in _HORIZONTAL_LIMITS:
        kept = smoothing.inliers(placed_s, xy_nm, measure, limit)
        placed_s = placed_s[kept]
        xy_nm = xy_nm[kept]
    if min(len(placed_s), has_altitude.sum()) < _FEWEST_SCANS:
        return None
    return _Smoothed(
        track=track,
        xy_nm=smoothing.smooth_curve(placed_s, xy_nm, _HORIZONTAL_SIGMA_S),
        altitude_ft=smoothing.smooth_curve(
            time_s[has_altitude], heights[has_altitude, :1], _VERTICAL_SIGMA_S
        ),
        scans_s=time_s[has_altitude],
        is_vfr=bool(job.is_vfr[rows].mean() > 0.5),
    )


def _shared_span_s(both: Sequence[_Smoothed]) -> tuple[float, float]:
    """The first and last times at which both aircraft have a place and an altitude."""
    curves = [curve for each in both for curve in (each.xy_nm, each.altitude_ft)]
    return max(curve.x[0] for curve in curves), min(curve.x[-1] for curve in curves)


def _closest_approach_s(one: _Smoothed, other: _Smoothed, event: Event) -> float | None:
    """The time of the least horizontal range, or None if the tracks do not last around it."""

    def closest_of(times_s: np.ndarray) -> float:
        return float(times_s[np.linalg.norm(one.xy_nm(times_s) - other.xy_nm(times_s), axis=1).argmin()])

    start_s, end_s = _shared_span_s([one, other])
    seconds = np.arange(
        max(start_s, event.first_s - BEFORE_S), min(end_s, event.last_s + filters.PROXIMITY_TAU_S)
    )
    if end_s - start_s < _FEWEST_SECONDS or not len(seconds):
        return None
    # At 600 kt of closure, the nearest whole second could overstate the miss by 500 ft.
    tca_s = closest_of(closest_of(seconds) + np.linspace(-1, 1, 81))
    return tca_s if start_s + AFTER_S <= tca_s <= end_s - _FEWEST_SECONDS_AFTER else None


def _pair(both: Sequence[_Smoothed], tca_s: float) -> Pair:
    """Both tracks at each whole second from the closest approach (3.4)."""
    start_s, end_s = _shared_span_s(both)
    time_s = np.arange(np.ceil(start_s - tca_s), end_s - tca_s)
    return Pair(
        time_s=time_s,
        xy_nm=np.array([each.xy_nm(tca_s + time_s) for each in both]),
        altitude_ft=np.array([each.altitude_ft(tca_s + time_s)[:, 0] for each in both]),
    )


def _coverage(scans_s: np.ndarray) -> float:
    """The share of the scans due in the model's 50 s that have an altitude."""
    seen = np.count_nonzero((scans_s >= -BEFORE_S) & (scans_s <= AFTER_S))
    return float(seen * np.median(np.diff(scans_s)) / (BEFORE_S + AFTER_S))


def _uses_parallel_runways(
    job: Job, pair: Pair, plane: _Plane, position: np.ndarray, reach_nm: float
) -> bool:
    within_nm = max(reach_nm, filters.AIRPORT_RADIUS_NM) + _AIRPORT_SIZE_NM
    return any(
        filters.is_parallel_operation(pair, plane.flattened(airport.position))
        or filters.is_on_parallel_centrelines(pair, plane.flattened(airport.ends), reach_nm)
        for airport in job.surroundings.parallel_runways(position, within_nm)
    )
