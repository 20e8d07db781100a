"""Two tracks under one name: two feeds whose clocks differ, or two aircraft with one label.

In time order such a flight jumps to and fro. It is split into the two smooth paths that it is made of, and
the one with more reports is kept. A flight that is merely noisy does not split so, and stays as it is.
"""

import numpy as np

_M_PER_DEG = 111_195.0
# A flight is looked at if this share of its corners, and this many, turn back between legs of this length.
_REVERSED_SHARE = 0.2
_FEWEST_REVERSALS = 6
_SHORTEST_LEG_M = 50.0
# A path is smooth if each report lies this near to where the two before it point, at this acceleration.
_SLACK_M = 60.0
_ACCELERATION_MPS2 = 4.0
_FASTEST_MPS = 350.0
# A path may skip this many reports of the other.
_REACH = 12
# The two paths must hold this share of the flight's reports together, and the smaller one this share.
_BOTH_SHARE = 0.85
_SMALLER_SHARE = 0.1
# The scatter of a parked aircraft's reports is no path.
_LEAST_TRAVEL_M = 2000.0
_FLIGHTS_AT_ONCE = 500


def main_paths(first: np.ndarray, time_s: np.ndarray, lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
    """Which reports to keep. Flight i is the reports `first[i]:first[i + 1]`, in time order."""
    kept = np.ones(len(time_s), bool)
    for start in range(0, len(first) - 1, _FLIGHTS_AT_ONCE):
        edges = first[start : start + _FLIGHTS_AT_ONCE + 1]
        part = slice(edges[0], edges[-1])
        kept[part] = _main_paths(edges - edges[0], time_s[part], lat_deg[part], lon_deg[part])
    return kept


def _main_paths(
    first: np.ndarray, time_s: np.ndarray, lat_deg: np.ndarray, lon_deg: np.ndarray
) -> np.ndarray:
    kept = np.ones(len(time_s), bool)
    north_m = np.diff(lat_deg, prepend=lat_deg[0]).astype(np.float32) * _M_PER_DEG
    east_deg = np.diff(lon_deg, prepend=lon_deg[0])
    # A leg over the date line goes the short way round.
    east_deg -= 360 * np.round(east_deg / 360)
    east_m = east_deg.astype(np.float32) * np.cos(np.radians(lat_deg, dtype=np.float32)) * _M_PER_DEG
    legs = east_m + 1j * north_m
    legs[first[:-1]] = 0
    for flight in _jumping(first, legs):
        rows = np.arange(first[flight], first[flight + 1])
        points = np.cumsum(legs[rows], dtype=complex)
        main = _longest_smooth_path(time_s[rows], points)
        if np.abs(points[main] - points[main[0]]).max() < _LEAST_TRAVEL_M:
            continue
        rest = np.delete(np.arange(len(rows)), main)
        second = _longest_smooth_path(time_s[rows[rest]], points[rest])
        if len(main) + len(second) >= _BOTH_SHARE * len(rows) and len(second) >= _SMALLER_SHARE * len(rows):
            kept[rows[rest]] = False
    return kept


def _jumping(first: np.ndarray, legs: np.ndarray) -> np.ndarray:
    """The flights that often turn straight back. `legs` lead to each report, as east + i·north."""
    is_long = np.abs(legs) > _SHORTEST_LEG_M
    is_corner = is_long & np.roll(is_long, 1)
    turns_back = is_corner & ((legs * np.roll(legs, 1).conj()).real < 0)
    corners = np.add.reduceat(is_corner, first[:-1], dtype=np.int32)
    reversals = np.add.reduceat(turns_back, first[:-1], dtype=np.int32)
    return np.flatnonzero(reversals >= np.maximum(_FEWEST_REVERSALS, _REVERSED_SHARE * corners))


def _longest_smooth_path(time_s: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The most reports that one aircraft could have made, by dynamic programming over the last leg."""
    count = len(time_s)
    if count < 3:
        return np.arange(count)
    # Leg [i, k] leads to report i from the one that is k + 1 places before it.
    origin = np.maximum(np.arange(count)[:, None] - np.arange(1, _REACH + 1), 0)
    duration_s = time_s[:, None] - time_s[origin]
    velocity = (points[:, None] - points[origin]) / np.maximum(duration_s, 1e-3)
    is_leg = (duration_s > 0) & (np.abs(velocity) < _FASTEST_MPS)
    reports = np.where(is_leg, 2, 0)
    previous_leg = np.full(reports.shape, -1)
    for report in range(2, count):
        # The rows are the legs into this report, and the columns the legs into where those begin.
        earlier = origin[report]
        this_s = duration_s[report, :, None]
        missed_by_m = np.abs(velocity[report, :, None] - velocity[earlier]) * this_s
        allowed_m = _SLACK_M + _ACCELERATION_MPS2 * this_s * (this_s + duration_s[earlier]) / 2
        so_far = np.where(missed_by_m <= allowed_m, reports[earlier], 0)
        most = so_far.max(axis=1)
        extends = is_leg[report] & (most > 0)
        reports[report, extends] = most[extends] + 1
        previous_leg[report, extends] = so_far.argmax(axis=1)[extends]
    report, leg = divmod(int(reports.argmax()), _REACH)
    path = [report]
    while leg >= 0:
        path.append(int(origin[report, leg]))
        leg = int(previous_leg[report, leg])
        report = path[-1]
    return np.unique(path)
