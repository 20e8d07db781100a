"""Landings from tracks: when each arrival crosses the threshold, and when it is clear of the runway."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from aerorisk.core.methods.sro.files import Landings

if TYPE_CHECKING:
    from aerorisk.core.tracks.operations import Operation
    from aerorisk.core.tracks.traffic import Traffic

# The tail is clear of the edge when the aircraft's antenna is about this far beyond it.
CLEAR_OF_EDGE_M = 30.0
_LONGEST_GAP_S = 15.0
_WIDEST_CROSSING_M = 300.0
_FASTEST_EXIT_MPS = 40.0


class Occupation(NamedTuple):
    """The two times of one landing, in seconds. One that the track does not show is NaN."""

    threshold_s: float
    clear_s: float


def landings_of(traffic: "Traffic", airport_code: str, runway: str) -> Landings:
    """The arrivals on one runway, in order."""
    arrivals = traffic.on(runway, "arrival")
    threshold_s, clear_s = np.reshape([occupation_of(each) for each in arrivals], (-1, 2)).T
    # A landing that is lost before the threshold keeps its place, so that no interval spans two.
    lowest_s = [each.low_time_s for each in arrivals]
    order = np.where(np.isnan(threshold_s), lowest_s, threshold_s).argsort()
    aircraft = np.array([traffic.label(each, "aircraft") for each in arrivals], str)
    note = (
        f"Of {len(arrivals):,} arrivals on {airport_code} {runway}, {np.isfinite(threshold_s).sum():,} "
        f"are seen at the threshold and {np.isfinite(clear_s).sum():,} until {CLEAR_OF_EDGE_M:.0f} m clear "
        "of the runway's edge."
    )
    return Landings(
        threshold_s=threshold_s[order],
        interval_s=np.diff(threshold_s[order], append=np.nan),
        rot_s=(clear_s - threshold_s)[order],
        aircraft=aircraft[order],
        exit=np.full(len(order), ""),
        runway=np.full(len(order), f"{airport_code} {runway}"),
        notes=(note,),
    )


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
