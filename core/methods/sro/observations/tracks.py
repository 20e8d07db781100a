"""Landings from tracks: when each arrival crosses the threshold, and when it is clear of the runway."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from aerorisk.core.methods.sro.files import SAME_LANDING_S, Landings

if TYPE_CHECKING:
    from aerorisk.core.tracks.operations import Operation
    from aerorisk.core.tracks.traffic import Traffic

# The tail is clear of the edge when the aircraft's antenna is about this far beyond it.
CLEAR_OF_EDGE_M = 30.0
_LONGEST_GAP_S = 15.0
_WIDEST_CROSSING_M = 300.0
_FASTEST_EXIT_MPS = 40.0
# An approach that is broken off more than 2 NM out is not a go-around for an occupied runway.
_SHORT_FINAL_M = 3704.0


class Occupation(NamedTuple):
    """The two times of one landing, in seconds. One that the track does not show is NaN."""

    threshold_s: float
    clear_s: float


def landings_of(traffic: "Traffic", airport_code: str, runway: str) -> Landings:
    """The landings on one runway and the go-arounds on short final, in order."""
    landed = traffic.on(runway, "arrival")
    missed = [each for each in traffic.on(runway, "missed") if each.before_m[each.low] < _SHORT_FINAL_M]
    arrivals = landed + missed
    times_s = [occupation_of(each) for each in landed] + [
        (due_at_threshold_s(each), np.nan) for each in missed
    ]
    threshold_s, clear_s = np.reshape(times_s, (-1, 2)).T
    # A landing that is lost before the threshold keeps its place, so that no interval spans two.
    order = np.where(np.isnan(threshold_s), [each.low_time_s for each in arrivals], threshold_s).argsort()
    is_repeat = np.diff(threshold_s[order], prepend=np.nan) <= SAME_LANDING_S
    order = order[~is_repeat]
    notes = [
        f"Of {len(landed):,} landings on {airport_code} {runway}, {np.isfinite(clear_s).sum():,} are seen "
        f"until {CLEAR_OF_EDGE_M:.0f} m clear of the runway. Go-arounds within 2 NM: {len(missed):,}."
    ]
    if is_repeat.any():
        notes.append(f"Second tracks of the same landing left out: {is_repeat.sum():,}.")
    return Landings(
        threshold_s=threshold_s[order],
        interval_s=np.diff(threshold_s[order], append=np.nan),
        rot_s=(clear_s - threshold_s)[order],
        goes_around=order >= len(landed),
        aircraft=np.array([traffic.label(each, "aircraft") for each in arrivals], str)[order],
        exit=np.full(len(order), ""),
        runway=np.full(len(order), f"{airport_code} {runway}"),
        notes=tuple(notes),
    )


def due_at_threshold_s(go_around: "Operation") -> float:
    """When the aircraft would have crossed the threshold, had it kept its speed at its lowest point."""
    low = go_around.low
    return go_around.low_time_s + float(go_around.before_m[low] / max(go_around.speed_mps[low], 1))


def occupation_of(arrival: "Operation") -> Occupation:
    """The last crossing of the threshold before touchdown, and the first slow departure from the pavement."""
    time_s = arrival.time_s
    before_m = arrival.before_m
    crosses = (before_m[:-1] > 0) & (before_m[1:] <= 0) & (time_s[:-1] < arrival.low_time_s + 60)
    crossings = np.flatnonzero(crosses & (np.abs(arrival.right_m[:-1]) < _WIDEST_CROSSING_M))
    if not len(crossings):
        return Occupation(np.nan, np.nan)
    start = crossings[-1]
    beside_m = np.abs(arrival.right_m) - arrival.runway.width_m / 2
    beyond_m = -before_m - arrival.runway.landing_length_m
    clear_by_m = np.maximum(beside_m, beyond_m) - CLEAR_OF_EDGE_M
    is_clear = (clear_by_m > 0) & (arrival.speed_mps < _FASTEST_EXIT_MPS)
    leaving = start + np.flatnonzero(is_clear[start + 1 :])
    clear_s = _time_at_zero(time_s, clear_by_m, leaving[0]) if len(leaving) else np.nan
    return Occupation(_time_at_zero(time_s, -before_m, start), clear_s)


def _time_at_zero(time_s: np.ndarray, rising: np.ndarray, index: int) -> float:
    """When a distance passes zero between one report and the next, unless they are too far apart."""
    if time_s[index + 1] - time_s[index] > _LONGEST_GAP_S or rising[index] > 0:
        return np.nan
    return float(np.interp(0, rising[index : index + 2], time_s[index : index + 2]))
