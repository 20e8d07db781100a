"""The valleys in flights' altitudes. Every take-off, landing and go-around lies in one.

A valley is a low point with a climb or the end of the track on each side, and its floor is its lowest 200 ft.
Only differences of altitude are used, so nothing here depends on the altitude's datum. The sizes of the
descent and the climb are those of Henry et al. (2013), section IV.A.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.numerics import compiling
from aerorisk.core.numerics.interpolation import advance, value_after
from aerorisk.core.tracks.operations.motion import Motion
from aerorisk.core.tracks.spans import Spans

DESCENT_FT = 500.0
CLIMB_FT = 450.0
# The floor of a valley is the part within this height of its lowest report.
FLOOR_FT = 200.0
# An aircraft that is slower than this, or unseen for longer than this, has stopped on the floor.
STOPPED_MPS = 18.0
LOST_S = 120.0
# A climb has to last: valleys are sought in the median of the altitudes at these offsets in time.
LASTING_S = np.linspace(-12, 12, 7)
NONE = -1


@dataclass(frozen=True)
class Valleys:
    """One value a valley, in the order of the flights and of time. Whole numbers are reports of a `Motion`.

    before, after: the lowest reports of the neighbouring valleys, or the ends of the flight.
    enters, leaves: the last report above the floor before `low`, and the first after it.
    first_halt, last_halt: reports on the floor at which the aircraft stopped, or NONE.
    """

    before: np.ndarray
    enters: np.ndarray
    low: np.ndarray
    leaves: np.ndarray
    after: np.ndarray
    first_halt: np.ndarray
    last_halt: np.ndarray
    descent_ft: np.ndarray
    climb_ft: np.ndarray


def find(motion: Motion, speed_mps: np.ndarray) -> Valleys:
    altitude = motion.flown_ft
    low = _lowest_reports(motion)
    flight = motion.flight[low]
    before = np.maximum(np.append(0, low[:-1]), motion.first[flight])
    after = np.minimum(np.append(low[1:], len(altitude)), motion.first[flight + 1] - 1)

    way_in = Spans(before, low + 1)
    way_out = Spans(low, after + 1)
    top_before = way_in.highest(altitude[way_in.rows])
    top_after = way_out.highest(altitude[way_out.rows])
    floor_ft = altitude[low] + FLOOR_FT
    enters = way_in.last(altitude[way_in.rows] > way_in.spread(floor_ft), otherwise=top_before)
    leaves = way_out.first(altitude[way_out.rows] > way_out.spread(floor_ft), otherwise=after)

    floor = Spans(enters, leaves)
    unseen_s = motion.clock_s[floor.rows + 1] - motion.clock_s[floor.rows]
    is_halt = (speed_mps[floor.rows] < STOPPED_MPS) | (unseen_s > LOST_S)
    return Valleys(
        before=before,
        enters=enters,
        low=low,
        leaves=leaves,
        after=after,
        first_halt=floor.first(is_halt, otherwise=NONE),
        last_halt=floor.last(is_halt, otherwise=NONE),
        descent_ft=altitude[top_before] - altitude[low],
        climb_ft=altitude[top_after] - altitude[low],
    )


def _lowest_reports(motion: Motion) -> np.ndarray:
    is_dip = np.zeros(len(motion.clock_s), bool)
    lasting_ft = lasting_altitude_ft(motion.first, motion.clock_s, motion.flown_ft)
    mark_dips(motion.first, lasting_ft, CLIMB_FT, is_dip)
    lows = np.flatnonzero(is_dip)
    # The median flattens the bottom, so the lowest report is sought around it in the readings themselves.
    around = Spans(
        np.searchsorted(motion.clock_s, motion.clock_s[lows] + LASTING_S[0]),
        np.searchsorted(motion.clock_s, motion.clock_s[lows] + LASTING_S[-1]),
    )
    return np.unique(around.lowest(motion.flown_ft[around.rows]))


def lasting_altitude_ft(first: np.ndarray, time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """A running median within each flight, in which a few seconds of bad altitudes make no valley."""
    lasting_ft = np.empty(len(time_s))
    points = np.empty(len(LASTING_S), np.int64)
    _fill_medians(first, time_s, altitude_ft, points, np.empty(len(LASTING_S)), lasting_ft)
    return lasting_ft


@compiling.compiled
def _fill_medians(
    first: np.ndarray,
    time_s: np.ndarray,
    altitude_ft: np.ndarray,
    points: np.ndarray,
    ordered_ft: np.ndarray,
    lasting_ft: np.ndarray,
) -> None:
    """For each offset in time, `points` follows the report before it. `ordered_ft` is sorted as it fills."""
    for flight in range(len(first) - 1):
        start = first[flight]
        own_s = time_s[start : first[flight + 1]]
        own_ft = altitude_ft[start : first[flight + 1]]
        for k in range(len(LASTING_S)):
            points[k] = 0
        for report in range(len(own_s)):
            for k in range(len(LASTING_S)):
                when_s = min(max(own_s[report] + LASTING_S[k], own_s[0]), own_s[-1])
                points[k] = advance(own_s, points[k], when_s)
                carried_ft = value_after(own_s, own_ft, points[k], when_s)
                for lower in range(k):
                    there_ft = ordered_ft[lower]
                    ordered_ft[lower] = min(there_ft, carried_ft)
                    carried_ft = max(there_ft, carried_ft)
                ordered_ft[k] = carried_ft
            lasting_ft[start + report] = ordered_ft[len(LASTING_S) // 2]


@compiling.compiled
def mark_dips(first: np.ndarray, level_ft: np.ndarray, climb_ft: float, is_dip: np.ndarray) -> None:
    """Mark the low points that have, on each side, a climb of `climb_ft` or the end of their flight.

    Of equally low points that no such climb divides, the first counts. A level stretch counts at its middle.
    """
    for flight in range(len(first) - 1):
        is_descending = True
        # The reports `start` to `end` are the lowest so far on the way down, or the highest on the way up.
        start = first[flight]
        end = start
        for i in range(first[flight] + 1, first[flight + 1]):
            turned_ft = level_ft[i] - level_ft[start] if is_descending else level_ft[start] - level_ft[i]
            if turned_ft >= climb_ft:
                is_dip[(start + end) // 2] = is_descending
                is_descending = not is_descending
            if turned_ft >= climb_ft or turned_ft < 0:
                start = i
                end = i
            elif turned_ft == 0 and end == i - 1:
                end = i
        is_dip[(start + end) // 2] = is_descending
