"""Where operations pass given distances from their runway's threshold."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.tracks.operations import Operation
from aerorisk.core.tracks.spans import Spans

LONGEST_GAP_S = 30.0
ESTABLISHED_DEG = 30.0
# The course at a crossing is that from this long before it to this long after it.
_COURSE_BASE_S = 5.0
_PAUSE_S = 1000.0
_OPERATIONS_AT_ONCE = 500


def crossings(operations: Sequence[Operation], x_m: np.ndarray) -> np.ndarray:
    """Offset to the right and height in metres, with shape (operation, distance, 2); NaN where unseen.

    `x_m` are distances before the threshold. Positions and heights run in straight lines between reports
    that are at most 30 s apart. A departure counts at its first crossing. An approach counts at its last,
    and only if it is then within 30° of the runway's heading.
    """
    places = np.full((len(operations), len(x_m), 2), np.nan)
    for start in range(0, len(operations), _OPERATIONS_AT_ONCE):
        part = slice(start, start + _OPERATIONS_AT_ONCE)
        _fill(places[part], operations[part], np.asarray(x_m, float))
    return places


def _fill(places: np.ndarray, operations: Sequence[Operation], x_m: np.ndarray) -> None:
    """The operations are laid end to end on one clock, so that one interpolation serves all."""
    sizes = np.array([len(each.time_s) for each in operations])
    spans = Spans(np.cumsum(sizes) - sizes, np.cumsum(sizes))
    time_s = np.concatenate([each.time_s for each in operations])
    before_m = np.concatenate([each.before_m for each in operations])
    right_m = np.concatenate([each.right_m for each in operations])
    height_m = np.concatenate([each.height_ft for each in operations]) * M_PER_FT
    is_departure = np.array([each.kind == "departure" for each in operations])
    slot_s = np.ceil(time_s[spans.stop - 1] - time_s[spans.start]) + _PAUSE_S
    clock_s = time_s - spans.spread(np.floor(time_s[spans.start]) - (np.cumsum(slot_s) - slot_s))

    legs = _crossing_legs(spans, before_m, x_m, is_departure)
    operation, distance = np.nonzero(legs >= 0)
    leg = legs[operation, distance]
    leg_s = clock_s[leg + 1] - clock_s[leg]
    when_s = clock_s[leg] + leg_s * (before_m[leg] - x_m[distance]) / (before_m[leg] - before_m[leg + 1])

    early_s = np.maximum(when_s - _COURSE_BASE_S, clock_s[spans.start[operation]])
    late_s = np.minimum(when_s + _COURSE_BASE_S, clock_s[spans.stop[operation] - 1])
    ahead_m = np.interp(early_s, clock_s, before_m) - np.interp(late_s, clock_s, before_m)
    aside_m = np.interp(late_s, clock_s, right_m) - np.interp(early_s, clock_s, right_m)
    is_established = np.abs(np.degrees(np.arctan2(aside_m, ahead_m))) <= ESTABLISHED_DEG

    has_height = np.isfinite(height_m)
    readings_s = np.concatenate([[-np.inf], clock_s[has_height], [np.inf]])
    next_reading = np.searchsorted(readings_s, when_s)
    without_height_s = readings_s[next_reading] - readings_s[next_reading - 1]
    is_seen = (leg_s <= LONGEST_GAP_S) & (without_height_s <= LONGEST_GAP_S)
    is_seen &= is_established | is_departure[operation]
    if is_seen.any():
        seen = places[operation[is_seen], distance[is_seen]]
        seen[:, 0] = np.interp(when_s[is_seen], clock_s, right_m)
        seen[:, 1] = np.interp(when_s[is_seen], clock_s[has_height], height_m[has_height])
        places[operation[is_seen], distance[is_seen]] = seen


def _crossing_legs(
    spans: Spans, before_m: np.ndarray, x_m: np.ndarray, is_departure: np.ndarray
) -> np.ndarray:
    """For each operation and distance, the report after which the crossing that counts is made, or −1."""
    order = np.argsort(x_m)
    still_ahead = np.searchsorted(x_m[order], before_m, side="right")
    # Each leg crosses the distances that are ahead of its first report and behind its second.
    still_ahead_next = np.append(still_ahead[1:], 0)
    still_ahead_next[spans.stop - 1] = len(x_m)
    crossed = Spans(still_ahead_next, still_ahead)
    leg = crossed.spread(spans.rows)
    cell = (spans.spread(np.arange(len(spans)))[leg], order[crossed.rows])
    last = np.full((len(spans), len(x_m)), -1)
    np.maximum.at(last, cell, leg)
    first = last.copy()
    np.minimum.at(first, cell, leg)
    return np.where(is_departure[:, None], first, last)
