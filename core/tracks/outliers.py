"""Reports that no aircraft could have made. Ordinary scatter stays: it is what the analyses measure."""

import math

import numpy as np
from numba import njit

_M_PER_DEG = 111_195.0
# Twice the fastest airliner: a position is often stamped a second late.
_FASTEST_MPS, _POSITION_SLACK_M = 700.0, 500.0
_STEEPEST_FPS, _ALTITUDE_SLACK_FT = 170.0, 200.0
_SWERVE_SLACK_M, _SWERVE_MPS2 = 150.0, 10.0
_PIECES_BRIDGED = 100


def sound_positions(
    first: np.ndarray, time_s: np.ndarray, lat_deg: np.ndarray, lon_deg: np.ndarray
) -> np.ndarray:
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    places = np.empty((len(lat), 3), np.float32)
    places[:, 0], places[:, 1], places[:, 2] = (
        np.cos(lat) * np.cos(lon),
        np.cos(lat) * np.sin(lon),
        np.sin(lat),
    )
    places *= math.degrees(_M_PER_DEG)
    kept = longest_chains(first, time_s, places, _FASTEST_MPS, _POSITION_SLACK_M)
    _drop_swerves(first, time_s, places, kept)
    return kept


def sound_altitudes(first: np.ndarray, time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(np.abs(altitude_ft) < 1e5)
    kept = np.zeros(len(time_s), bool)
    kept[known] = longest_chains(
        np.searchsorted(known, first),
        time_s[known],
        altitude_ft[known, None],
        _STEEPEST_FPS,
        _ALTITUDE_SLACK_FT,
    )
    return kept


@njit(nogil=True, cache=True)
def _apart(values: np.ndarray, i: int, j: int) -> float:
    total = 0.0
    for axis in range(values.shape[1]):
        total += (float(values[j, axis]) - float(values[i, axis])) ** 2
    return math.sqrt(total)


@njit(nogil=True, cache=True)
def longest_chains(
    first: np.ndarray, t: np.ndarray, values: np.ndarray, rate: float, slack: float
) -> np.ndarray:
    """Cut each flight at its impossible jumps, and keep the pieces that join up into the most reports.

    Unlike a test of each report against its neighbours, this also removes a run of equally wrong values.
    """
    kept = np.zeros(len(t), np.bool_)
    edges, totals, links = (
        np.empty(len(t) + 1, np.int32),
        np.empty(len(t), np.int32),
        np.empty(len(t), np.int32),
    )
    for flight in range(len(first) - 1):
        pieces, best = 0, -1
        for i in range(first[flight], first[flight + 1]):
            if i == first[flight] or _apart(values, i - 1, i) > slack + rate * (t[i] - t[i - 1]):
                edges[pieces] = i
                pieces += 1
        edges[pieces] = first[flight + 1]
        for piece in range(pieces):
            start, links[piece], longest = edges[piece], -1, 0
            for earlier in range(max(piece - _PIECES_BRIDGED, 0), piece):
                end = edges[earlier + 1] - 1
                if totals[earlier] > longest and _apart(values, end, start) <= slack + rate * (
                    t[start] - t[end]
                ):
                    links[piece], longest = earlier, totals[earlier]
            totals[piece] = longest + edges[piece + 1] - start
            if best < 0 or totals[piece] > totals[best]:
                best = piece
        while best >= 0:
            kept[edges[best] : edges[best + 1]] = True
            best = links[best]
    return kept


@njit(nogil=True, cache=True)
def _swerve(t: np.ndarray, places: np.ndarray, i: int) -> float:
    """How much further a report lies from the line through its neighbours than a 1 g turn could take it."""
    base, left, right = _apart(places, i - 1, i + 1), _apart(places, i - 1, i), _apart(places, i, i + 1)
    along = (left**2 - right**2 + base**2) / (2 * base) if base > 0 else 0.0
    aside = math.sqrt(max(left**2 - along**2, 0.0))
    return aside - _SWERVE_SLACK_M - _SWERVE_MPS2 * (t[i] - t[i - 1]) * (t[i + 1] - t[i]) / 2


@njit(nogil=True, cache=True)
def _drop_swerves(first: np.ndarray, t: np.ndarray, places: np.ndarray, kept: np.ndarray) -> None:
    for flight in range(len(first) - 1):
        for i in range(first[flight] + 1, first[flight + 1] - 1):
            # A spike bends the line through each of its neighbours too, so it is told by its two long legs.
            if kept[i - 1] and kept[i + 1] and _swerve(t, places, i) > 0:
                legs = min(_apart(places, i - 1, i), _apart(places, i, i + 1))
                if legs > 0.7 * _apart(places, i - 1, i + 1):
                    kept[i] = False
