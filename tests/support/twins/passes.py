"""Which part of one flight is its pass, and where that crosses the stations, in plain NumPy.

`pass_kernel` does the same for thousands of flights.
"""

import numpy as np

from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.methods.ols.flights.pass_kernel import (
    AIRBORNE_M,
    LONGEST_GAP_S,
    TAXIING_MPS,
    TAXIING_SHARE,
    TURNED_BACK_M,
)
from aerorisk.core.tracks.operations import Operation


def reports_of_pass(operation: Operation) -> slice:
    """The reports on either side of the lowest one, as far as the flight keeps on and is not taxiing."""
    before_m = operation.before_m
    speed_mps = operation.speed_mps
    is_taxiing = (speed_mps < TAXIING_MPS) & ~(operation.height_ft * M_PER_FT > AIRBORNE_M)
    start = 0
    middle = operation.low
    stop = len(before_m)
    if operation.kind == "arrival":
        # Its lowest report may be anywhere on the ground, so the pass is found from the threshold.
        landed = min(middle + 1, _run(is_taxiing))
        middle = int(np.flatnonzero(before_m[:landed] > 0).max(initial=0))
        stop = middle + 1 + _run(speed_mps[middle + 1 :] < TAXIING_SHARE * speed_mps[middle])
    elif operation.kind == "departure":
        start = min(stop - _run(is_taxiing[::-1]), stop - 1)
        middle = max(middle, start)
    later_m = before_m[middle:stop]
    earlier_m = before_m[start : middle + 1][::-1]
    forward = _run(later_m - np.minimum.accumulate(later_m) > TURNED_BACK_M)
    backward = _run(np.maximum.accumulate(earlier_m) - earlier_m > TURNED_BACK_M)
    return slice(middle + 1 - backward, middle + forward)


def _run(ends: np.ndarray) -> int:
    """The number of reports before the first that ends the pass."""
    return int(ends.argmax()) if ends.any() else len(ends)


def crossings(operation: Operation, reports: slice, x_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Offset and height at each station, by straight lines between reports. The height is NaN if unseen."""
    height_m = operation.height_ft[reports] * M_PER_FT
    is_known = np.isfinite(height_m)
    if is_known.sum() < 2:
        return np.full(len(x_m), np.nan), np.full(len(x_m), np.nan)
    time_s = operation.time_s[reports]
    flown_m = np.maximum.accumulate(-operation.before_m[reports])
    when_s = np.interp(-x_m, flown_m, time_s, left=np.nan, right=np.nan)
    known_s = time_s[is_known]
    heights_m = np.interp(when_s, known_s, height_m[is_known], left=np.nan, right=np.nan)
    for gap in np.flatnonzero(np.diff(known_s) > LONGEST_GAP_S):
        heights_m[(when_s > known_s[gap]) & (when_s < known_s[gap + 1])] = np.nan
    return np.interp(when_s, time_s, operation.right_m[reports]), heights_m
