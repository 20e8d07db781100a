"""The twins of the kernels in `tracks.valleys`, for one flight at a time."""

import itertools

import numpy as np
from scipy.signal import find_peaks

from aerorisk.core.tracks.operations.valleys import LASTING_S


def lasting_altitude_ft(time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """The median of the altitudes at `LASTING_S` from each report."""
    return np.median(np.interp(time_s[:, None] + LASTING_S, time_s, altitude_ft), axis=1)


def dips(level_ft: np.ndarray, climb_ft: float) -> list[int]:
    """The low points that have, on each side, a climb of `climb_ft` or the end of the flight."""
    between_walls = np.concatenate([[np.inf], level_ft, [np.inf]])
    lows = (find_peaks(-between_walls, prominence=climb_ft)[0] - 1).tolist()
    # Equally low points that no climb divides are one valley.
    pairs = itertools.pairwise(lows)
    return lows[:1] + [low for before, low in pairs if level_ft[before:low].max() - level_ft[low] >= climb_ft]
