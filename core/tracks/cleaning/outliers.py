"""Reports that no aircraft could have made. Ordinary scatter stays: it is what the analyses measure.

Throughout, flight i is the reports `first[i]:first[i + 1]`, in time order.
"""

import math

import numpy as np

from aerorisk.core.numerics import compiling

EARTH_RADIUS_M = 6_371_000.0
# Twice the speed of the fastest airliner, because a position is often stamped a second late.
FASTEST_MPS = 700.0
POSITION_SLACK_M = 500.0
STEEPEST_FPS = 170.0
ALTITUDE_SLACK_FT = 200.0
# A report may lie off the line through its neighbours by this much, and by what a 1 g turn adds.
SWERVE_SLACK_M = 150.0
SWERVE_MPS2 = 10.0
LONG_LEG_SHARE = 0.7
PIECES_BRIDGED = 100
# What lies beyond an impossible jump is kept if it outlasts the jump at the greatest rate by this much.
SHORTEST_SIDE_S = 10.0
FEWEST_ON_A_SIDE = 3
# A stretch that is left by the opposite of the jump that led to it is wrong, unless it lasts this long.
_LONGEST_EXCURSION_S = 120.0
_BEYOND_ANY_ALTITUDE_FT = 100_000
_REPORTS_AT_ONCE = 100_000


def places_in_space_m(lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
    """Coordinates from the centre of the Earth, a row a report."""
    # Single precision is good to a metre or two, which is far less than any slack.
    places_m = np.empty((len(lat_deg), 3), np.float32)
    for start in range(0, len(lat_deg), _REPORTS_AT_ONCE):
        part = slice(start, start + _REPORTS_AT_ONCE)
        lat = np.radians(lat_deg[part]).astype(np.float32)
        lon = np.radians(lon_deg[part]).astype(np.float32)
        from_axis_m = EARTH_RADIUS_M * np.cos(lat)
        places_m[part, 0] = from_axis_m * np.cos(lon)
        places_m[part, 1] = from_axis_m * np.sin(lon)
        places_m[part, 2] = EARTH_RADIUS_M * np.sin(lat)
    return places_m


def sound_positions(first: np.ndarray, time_s: np.ndarray, places_m: np.ndarray) -> np.ndarray:
    """Which reports are neither cut off by impossible jumps nor a spike to one side."""
    kept = _connected(first, time_s, places_m, FASTEST_MPS, POSITION_SLACK_M)
    drop_swerves(first, time_s, places_m, kept)
    return kept


def sound_altitudes(first: np.ndarray, time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """Which reports have an altitude that the flight could have climbed or descended to."""
    known = np.flatnonzero(np.abs(altitude_ft) < _BEYOND_ANY_ALTITUDE_FT)
    first_known = np.searchsorted(known, first)
    kept = np.zeros(len(time_s), bool)
    kept[known] = _connected(
        first_known, time_s[known], altitude_ft[known, None], STEEPEST_FPS, ALTITUDE_SLACK_FT
    )
    return kept


def _connected(
    first: np.ndarray, time_s: np.ndarray, values: np.ndarray, rate: float, slack: float
) -> np.ndarray:
    """The longest chain of each flight, without the stretches that it jumps out to and straight back from."""
    kept = np.zeros(len(time_s), bool)
    jumped_from = np.full(len(time_s), -1, np.int32)
    mark_longest_chains(first, time_s, values, rate, slack, kept, jumped_from)
    jumps = np.flatnonzero(jumped_from >= 0)
    sizes = values[jumps] - values[jumped_from[jumps]]
    flight = np.searchsorted(first, jumps, "right")
    is_return = np.linalg.norm(sizes[:-1] + sizes[1:], axis=1) < np.linalg.norm(sizes[1:], axis=1) / 2
    is_return &= (np.diff(flight) == 0) & (np.diff(time_s[jumps]) < _LONGEST_EXCURSION_S)
    last_return = -1
    for out in np.flatnonzero(is_return).tolist():
        if out != last_return:
            kept[jumps[out] : jumps[out + 1]] = False
            last_return = out + 1
    return kept


@compiling.kernel(inline="always")
def _apart(values: np.ndarray, one: int, other: int) -> float:
    total = 0.0
    for axis in range(values.shape[1]):
        total += (float(values[other, axis]) - float(values[one, axis])) ** 2
    return math.sqrt(total)


@compiling.kernel(inline="always")
def _lacking_s(
    time_s: np.ndarray, values: np.ndarray, one: int, other: int, rate: float, slack: float
) -> float:
    """How much longer the jump between two reports would have to take to be possible."""
    return (_apart(values, one, other) - slack) / rate - (time_s[other] - time_s[one])


@compiling.kernel()
def mark_longest_chains(
    first: np.ndarray,
    time_s: np.ndarray,
    values: np.ndarray,
    rate: float,
    slack: float,
    kept: np.ndarray,
    jumped_from: np.ndarray,
) -> None:
    """Cut each flight at its impossible jumps, and mark the pieces that join up into the most reports.

    A jump is possible if it is within `slack` and `rate` a second. Unlike a test of each report against its
    neighbours, this also removes a run of equally wrong values. A chain may take an impossible jump, at the
    cost of the reports of the time that it lacks and of SHORTEST_SIDE_S. `jumped_from` records those jumps.
    """
    # Piece p of the flight at hand is the reports edges[p]:edges[p + 1]. The best chain that ends with it
    # scores totals[p], and the piece before it in that chain is links[p].
    edges = np.empty(len(time_s) + 1, np.int32)
    totals = np.empty(len(time_s), np.float64)
    links = np.empty(len(time_s), np.int32)
    for flight in range(len(first) - 1):
        pieces = 0
        for i in range(first[flight], first[flight + 1]):
            if i == first[flight] or _lacking_s(time_s, values, i - 1, i, rate, slack) > 0:
                edges[pieces] = i
                pieces += 1
        if pieces == 0:
            continue
        edges[pieces] = first[flight + 1]
        reports_per_s = (edges[pieces] - edges[0]) / max(time_s[edges[pieces] - 1] - time_s[edges[0]], 1.0)
        best = 0
        for piece in range(pieces):
            links[piece] = -1
            longest = 0.0
            for earlier in range(max(piece - PIECES_BRIDGED, 0), piece):
                total = totals[earlier]
                lacking_s = _lacking_s(time_s, values, edges[earlier + 1] - 1, edges[piece], rate, slack)
                if lacking_s > 0:
                    total -= max((lacking_s + SHORTEST_SIDE_S) * reports_per_s, FEWEST_ON_A_SIDE)
                if total > longest:
                    links[piece] = earlier
                    longest = total
            totals[piece] = longest + edges[piece + 1] - edges[piece]
            if totals[piece] > totals[best]:
                best = piece
        while best >= 0:
            start = edges[best]
            for i in range(start, edges[best + 1]):
                kept[i] = True
            best = links[best]
            if best >= 0 and _lacking_s(time_s, values, edges[best + 1] - 1, start, rate, slack) > 0:
                jumped_from[start] = edges[best + 1] - 1


@compiling.kernel()
def drop_swerves(first: np.ndarray, time_s: np.ndarray, places_m: np.ndarray, kept: np.ndarray) -> None:
    """Unmark each report that lies further from the line through its neighbours than a turn could take it."""
    for flight in range(len(first) - 1):
        for i in range(first[flight] + 1, first[flight + 1] - 1):
            if not (kept[i - 1] and kept[i + 1]):
                continue
            chord_m = _apart(places_m, i - 1, i + 1)
            leg_in_m = _apart(places_m, i - 1, i)
            leg_out_m = _apart(places_m, i, i + 1)
            # A spike bends the line through each of its neighbours too, so it is told by its two long legs.
            if min(leg_in_m, leg_out_m) <= LONG_LEG_SHARE * chord_m:
                continue
            along_m = (leg_in_m**2 - leg_out_m**2 + chord_m**2) / (2 * chord_m) if chord_m > 0 else 0.0
            aside_m = math.sqrt(max(leg_in_m**2 - along_m**2, 0.0))
            turn_m = SWERVE_MPS2 * (time_s[i] - time_s[i - 1]) * (time_s[i + 1] - time_s[i]) / 2
            if aside_m > SWERVE_SLACK_M + turn_m:
                kept[i] = False
