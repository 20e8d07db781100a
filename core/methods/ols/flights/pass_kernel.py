"""Where each flight's pass along the runway's line crosses the sections, compiled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.numerics.compiling import compiled
from aerorisk.core.numerics.interpolation import advance, value_after
from aerorisk.core.tracks.operations import Operation

LONGEST_GAP_S = 30.0
# A pass ends where the flight has turned back by this much.
TURNED_BACK_M = 300.0
# Below this share of its flying speed an aircraft on the runway may be taxiing, and is not counted.
TAXIING_SHARE = 0.6
TAXIING_MPS = 18.0
AIRBORNE_M = 60.0
_ARRIVAL, _MISSED, _DEPARTURE = range(3)
_KINDS = {"arrival": _ARRIVAL, "missed": _MISSED, "departure": _DEPARTURE}


class Traced(NamedTuple):
    """right_m, height_m: by flight and station. The height is NaN where the flight was not seen.

    landed_by_m: the distance past which an arrival has landed, and −∞ for any other flight.
    """

    right_m: np.ndarray
    height_m: np.ndarray
    landed_by_m: np.ndarray


class _Reports(NamedTuple):
    """Those of one flight, or of several laid end to end."""

    time_s: np.ndarray
    before_m: np.ndarray
    right_m: np.ndarray
    height_m: np.ndarray
    speed_mps: np.ndarray


def trace(operations: Sequence[Operation], x_m: np.ndarray) -> Traced:
    """Where each operation's pass crosses the stations, which are in order of distance."""
    sizes = [len(each.time_s) for each in operations]
    reports = _Reports(
        time_s=np.concatenate([each.time_s for each in operations]),
        before_m=np.concatenate([each.before_m for each in operations]),
        right_m=np.concatenate([each.right_m for each in operations]),
        height_m=np.concatenate([each.height_ft for each in operations]) * M_PER_FT,
        speed_mps=np.concatenate([each.speed_mps for each in operations]),
    )
    kinds = np.array([_KINDS[each.kind] for each in operations])
    lows = np.array([each.low for each in operations])
    far_end_m = np.array([-each.runway.landing_length_m for each in operations])
    traced = Traced(
        right_m=np.full((len(operations), len(x_m)), np.nan),
        height_m=np.full((len(operations), len(x_m)), np.nan),
        landed_by_m=np.where(kinds == _ARRIVAL, far_end_m, -np.inf),
    )
    _trace_all(reports, np.cumsum([0, *sizes]), kinds, lows, x_m, np.empty((3, max(sizes))), traced)
    return traced


@compiled
def _trace_all(
    reports: _Reports,
    first: np.ndarray,
    kinds: np.ndarray,
    lows: np.ndarray,
    x_m: np.ndarray,
    scratch: np.ndarray,
    traced: Traced,
) -> None:
    for flight in range(len(kinds)):
        whole = _part(reports, first[flight], first[flight + 1])
        start, stop = _pass(whole, kinds[flight], lows[flight])
        passed = _part(whole, start, stop)
        _cross(passed, x_m, scratch, traced.right_m[flight], traced.height_m[flight])
        has_slowed = kinds[flight] == _ARRIVAL and stop < len(whole.time_s)
        if has_slowed:
            last_m = 0.0
            for before_m in passed.before_m:
                last_m = min(last_m, before_m)
            traced.landed_by_m[flight] = last_m


@compiled
def _part(reports: _Reports, start: int, stop: int) -> _Reports:
    return _Reports(
        reports.time_s[start:stop],
        reports.before_m[start:stop],
        reports.right_m[start:stop],
        reports.height_m[start:stop],
        reports.speed_mps[start:stop],
    )


@compiled
def _is_taxiing(flight: _Reports, report: int) -> bool:
    return flight.speed_mps[report] < TAXIING_MPS and not flight.height_m[report] > AIRBORNE_M


@compiled
def _under_way(flight: _Reports, kind: int, low: int) -> tuple[int, int, int]:
    """The first report at speed, the one that the pass is found from, and the first that has slowed again."""
    count = len(flight.time_s)
    if kind == _DEPARTURE:
        start = count
        while start > 0 and not _is_taxiing(flight, start - 1):
            start -= 1
        start = min(start, count - 1)
        return start, max(low, start), count
    if kind == _MISSED:
        return 0, low, count
    at_threshold = 0
    for report in range(low + 1):
        if _is_taxiing(flight, report):
            break
        if flight.before_m[report] > 0:
            at_threshold = report
    stop = at_threshold + 1
    while stop < count and not flight.speed_mps[stop] < TAXIING_SHARE * flight.speed_mps[at_threshold]:
        stop += 1
    return 0, at_threshold, stop


@compiled
def _pass(flight: _Reports, kind: int, low: int) -> tuple[int, int]:
    """The reports `start:stop` over which the flight keeps on and is not taxiing."""
    earliest, middle, latest = _under_way(flight, kind, low)
    before_m = flight.before_m
    stop = middle
    reached_m = before_m[middle]
    while stop < latest and before_m[stop] - reached_m <= TURNED_BACK_M:
        reached_m = min(reached_m, before_m[stop])
        stop += 1
    start = middle
    reached_m = before_m[middle]
    while start > earliest and reached_m - before_m[start - 1] <= TURNED_BACK_M:
        start -= 1
        reached_m = max(reached_m, before_m[start])
    return start, stop


@compiled
def _cross(
    passed: _Reports, x_m: np.ndarray, scratch: np.ndarray, right_m: np.ndarray, height_m: np.ndarray
) -> None:
    """Fill in the offset and the height at the stations that the pass reaches."""
    count = len(passed.time_s)
    flown_m = scratch[0, :count]
    known = 0
    for report in range(count):
        flown_m[report] = max(-passed.before_m[report], flown_m[report - 1] if report else -np.inf)
        if np.isfinite(passed.height_m[report]):
            scratch[1, known] = passed.time_s[report]
            scratch[2, known] = passed.height_m[report]
            known += 1
    if known < 2:
        return
    known_s = scratch[1, :known]
    known_m = scratch[2, :known]
    by_distance = by_time = by_reading = 0
    for station in range(len(x_m) - 1, -1, -1):
        along_m = -x_m[station]
        if not flown_m[0] <= along_m <= flown_m[-1]:
            continue
        by_distance = advance(flown_m, by_distance, along_m)
        when_s = min(value_after(flown_m, passed.time_s, by_distance, along_m), passed.time_s[-1])
        by_time = advance(passed.time_s, by_time, when_s)
        right_m[station] = value_after(passed.time_s, passed.right_m, by_time, when_s)
        if known_s[0] <= when_s <= known_s[-1]:
            by_reading = advance(known_s, by_reading, when_s)
            if (
                when_s == known_s[by_reading]
                or known_s[by_reading + 1] - known_s[by_reading] <= LONGEST_GAP_S
            ):
                height_m[station] = value_after(known_s, known_m, by_reading, when_s)
