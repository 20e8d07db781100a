"""The kinds of altitude that a track file can hold, and zeros that are not altitudes at all."""

import numpy as np
import pandas as pd

from aerorisk.core.tracks.spans import Spans

# The kinds are named as the readers name their columns.
TRUE = "true_altitude_ft"
QNH = "qnh_altitude_ft"
PRESSURE = "altitude_ft"
GEOMETRIC = "geometric_altitude_ft"
KINDS = (TRUE, QNH, PRESSURE, GEOMETRIC)
"""In order of preference, for a file that has several."""

WORDS = {
    TRUE: "true altitudes above sea level",
    QNH: "barometric altitudes on the local QNH",
    PRESSURE: "pressure altitudes",
    GEOMETRIC: "GNSS heights above the ellipsoid",
}
# A step to or from zero is abrupt if it exceeds this height and this rate, which no flare or lift-off does.
_STEP_FT = 50.0
_STEP_FPS = 40.0
# If this share of a file's runs of zeros begin or end abruptly, all of them stand for the ground.
_ABRUPT_SHARE = 0.2


def kinds_of_reports(frame: pd.DataFrame) -> np.ndarray:
    """For each report, the index in KINDS of the altitude that its file is read by.

    That is the first kind of which the file has at least half as many readings as of its commonest kind.
    """
    file = frame["file"].to_numpy() if "file" in frame else np.zeros(len(frame), np.int8)
    readings = np.zeros((len(KINDS), int(file.max(initial=0)) + 1), np.int64)
    for index, kind in enumerate(KINDS):
        if kind in frame:
            readings[index] = np.bincount(file[frame[kind].notna().to_numpy()], minlength=readings.shape[1])
    is_usable = 2 * readings >= readings.max(axis=0)
    chosen = np.where(readings.any(axis=0), is_usable.argmax(axis=0), KINDS.index(PRESSURE))
    return chosen.astype(np.int8)[file]


def ground_zeros(first: np.ndarray, time_s: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    """Which reports have an altitude of zero that only says "on the ground".

    Many trackers write zero there whatever the altimeter reads. It shows as a run of exact zeros that the
    flight jumps to or from. Flight i is the reports `first[i]:first[i + 1]`.
    """
    is_ground = np.zeros(len(time_s), bool)
    is_zero = altitude_ft == 0
    if not is_zero.any():
        return is_ground
    is_first = np.zeros(len(time_s) + 1, bool)
    is_first[first] = True
    continues_a_run = is_zero & np.roll(is_zero, 1) & ~is_first[:-1]
    start = np.flatnonzero(is_zero & ~continues_a_run)
    stop = np.flatnonzero(is_zero & ~np.roll(continues_a_run, -1)) + 1
    # At an end of its flight a run is its own neighbour.
    before = np.where(is_first[start], start, start - 1)
    after = np.where(is_first[stop], stop - 1, stop)
    # One zero in the middle of a flight may be an outlier, and a flight may pass through zero.
    is_run = (stop - start > 1) | is_first[start] | is_first[stop]
    is_run &= ~(altitude_ft[before] * altitude_ft[after] < 0)

    def is_abrupt(zero: np.ndarray, neighbour: np.ndarray) -> np.ndarray:
        step_ft = altitude_ft[neighbour]
        highest_ft = _STEP_FT + _STEP_FPS * np.abs(time_s[neighbour] - time_s[zero])
        return (step_ft < -_STEP_FT) | (step_ft > highest_ft)

    jumps = is_run & (is_abrupt(start, before) | is_abrupt(stop - 1, after))
    is_chosen = is_run if jumps.sum() >= _ABRUPT_SHARE * is_run.sum() else jumps
    is_ground[Spans(start[is_chosen], stop[is_chosen]).rows] = True
    return is_ground
