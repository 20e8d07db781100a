"""Each flight's whole pass along the runway's line: the approach, the runway, and any missed approach.

The paper stops 500 m before the threshold, and names the rest as its next step (Conclusion).
"""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.inputs.airports import Runway
from aerorisk.core.methods.ols.flights import pass_kernel
from aerorisk.core.methods.ols.flights.flows import CrossSection
from aerorisk.core.tracks.operations import Operation

_PAST_THE_END_M = 4000.0
_OPERATIONS_AT_ONCE = 500


def stations_m(sections_x_m: np.ndarray, runway: Runway, is_departure: bool, step_m: float) -> np.ndarray:
    """The sections, and a station at every step from the furthest of them to the flights' other end."""
    if is_departure:
        low_m = sections_x_m.min() - step_m
        high_m = runway.displaced_m
    else:
        low_m = -runway.landing_length_m - _PAST_THE_END_M
        high_m = sections_x_m.max() + step_m
    steps = np.arange(np.ceil(low_m / step_m), np.floor(high_m / step_m) + 1)
    return np.union1d(step_m * steps, sections_x_m)


def cross_sections(
    operations: Sequence[Operation], spans_m: np.ndarray, x_m: np.ndarray
) -> list[CrossSection]:
    """The flights at each station."""
    right_m = np.empty((len(x_m), len(operations)), np.float32)
    height_m = np.empty_like(right_m)
    landed_by_m = np.empty(len(operations))
    for start in range(0, len(operations), _OPERATIONS_AT_ONCE):
        some = slice(start, start + _OPERATIONS_AT_ONCE)
        traced = pass_kernel.trace(operations[some], x_m)
        right_m[:, some] = traced.right_m.T
        height_m[:, some] = traced.height_m.T
        landed_by_m[some] = traced.landed_by_m
    is_missed = np.array([operation.kind == "missed" for operation in operations])
    found = []
    for row, station_m in enumerate(x_m):
        is_seen = np.isfinite(height_m[row])
        flights = np.flatnonzero(is_seen).astype(np.int32)
        found.append(
            CrossSection(
                x_m=float(station_m),
                exposed=int((is_seen | (station_m < np.minimum(landed_by_m, 0))).sum()),
                right_m=right_m[row, flights],
                height_m=height_m[row, flights],
                span_m=spans_m[flights].astype(np.float32),
                is_missed=is_missed[flights],
                flight=flights,
            )
        )
    return found
