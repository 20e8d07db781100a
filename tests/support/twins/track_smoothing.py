"""The twin of `tracks.smoothing`."""

import numpy as np

from aerorisk.core.tracks.enroute.smoothing import KERNEL_WIDTH, SPEED, TURN_RATE


def inliers(time_s: np.ndarray, xy: np.ndarray, measure: int, limit: float) -> np.ndarray:
    """Remove the report that best lowers the total excess over the limit, until none is left."""
    kept = np.arange(len(time_s))
    while (excess := _excesses(time_s[kept], xy[kept], measure, limit)).any():
        # A speed belongs to the two reports of its leg, and a turn or an acceleration to three.
        involved = np.flatnonzero(np.convolve(excess > 0, np.ones(2 if measure == SPEED else 3)))
        rests = [np.delete(kept, report) for report in involved]
        kept = min(rests, key=lambda rest: _excesses(time_s[rest], xy[rest], measure, limit).sum())
    return np.isin(np.arange(len(time_s)), kept)


def _excesses(time_s: np.ndarray, xy: np.ndarray, measure: int, limit: float) -> np.ndarray:
    velocity = np.diff(xy[:, 0] + 1j * xy[:, 1]) / np.diff(time_s)
    if measure == SPEED:
        return np.maximum(np.abs(velocity) - limit, 0)
    if measure == TURN_RATE:
        change = np.angle(velocity[1:] * velocity[:-1].conj(), deg=True)
    else:
        change = np.diff(np.abs(velocity))
    return np.maximum(np.abs(change) / ((time_s[2:] - time_s[:-2]) / 2) - limit, 0)


def smooth(time_s: np.ndarray, values: np.ndarray, sigma_s: float, at_s: np.ndarray) -> np.ndarray:
    """The Gaussian-weighted straight line through the values around each of the times `at_s`."""
    smoothed = np.empty(len(at_s))
    for index, when_s in enumerate(at_s):
        lag = (time_s - when_s) / sigma_s
        near = np.abs(lag) <= KERNEL_WIDTH
        # polyfit weights the residuals, so it takes the square root of each Gaussian weight.
        line = np.polyfit(lag[near], values[near], 1, w=np.exp(-0.25 * lag[near] ** 2))
        smoothed[index] = line[1]
    return smoothed
