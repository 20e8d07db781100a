"""The position bias that crossing runways reveal (Silva and de Barros 2016, "Truncation Error")."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.tracks.operations import Operation

_LEAST_CROSSING_DEG = 20.0
_FEWEST_ROLLS = 3
_ROLLING_MPS = 35.0
_WIDEST_M = 200.0


class Bias(NamedTuple):
    """The east and north error of the positions, and the standard error of each, in metres."""

    east_north_m: np.ndarray
    standard_error_m: np.ndarray


def estimate(operations: Sequence[Operation]) -> Bias:
    """On average aircraft roll along the centreline, so each runway shows the part of the error across it.

    That is the paper's displaced crossing point (Figure 3), and needs no runway to cross another.
    """
    offsets_m = defaultdict(list)
    for each in operations:
        is_rolling = (each.before_m < 0) & (each.before_m > -each.runway.landing_length_m)
        is_rolling &= (each.speed_mps > _ROLLING_MPS) & (np.abs(each.right_m) < _WIDEST_M)
        if each.kind != "missed" and is_rolling.any():
            offsets_m[each.runway.start.heading_deg].append(np.median(each.right_m[is_rolling]))
    seen = {heading: values for heading, values in offsets_m.items() if len(values) >= _FEWEST_ROLLS}
    headings = np.radians(list(seen))
    widest_sine = np.abs(np.sin(headings[:, None] - headings)).max(initial=0)
    if widest_sine < np.sin(np.radians(_LEAST_CROSSING_DEG)):
        raise InputError(
            f"it needs {_FEWEST_ROLLS} flights rolling on each of two runways at least "
            f"{_LEAST_CROSSING_DEG:.0f}° apart: type the shift instead",
            "correct_bias",
        )
    solver = np.linalg.pinv(np.column_stack([np.cos(headings), -np.sin(headings)]))
    means_m = [np.mean(values) for values in seen.values()]
    variances = [np.var(values, ddof=1) / len(values) for values in seen.values()]
    return Bias(solver @ means_m, np.sqrt(solver**2 @ variances))
