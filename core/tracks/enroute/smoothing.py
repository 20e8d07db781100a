"""Outlier removal, smoothing and interpolation of one track (Kochenderfer et al. 2008, 3.2 to 3.4)."""

import math

import numpy as np
from scipy.interpolate import PchipInterpolator

from aerorisk.core.numerics import compiling

SPEED, TURN_RATE, ACCELERATION = range(3)
# Reports more than this many standard deviations away have no weight.
KERNEL_WIDTH = 5.0


@compiling.kernel()
def _excess(t: np.ndarray, xy: np.ndarray, a: int, b: int, c: int, measure: int, limit: float) -> float:
    """How far the leg a-b (speed) or the corner a-b-c is over the limit; -1 stands for no report."""
    if a < 0 or b < 0 or (c < 0 and measure != SPEED):
        return 0.0
    # The velocity is (ux, uy) on the leg a-b, and (vx, vy) on the leg b-c.
    ux = (xy[b, 0] - xy[a, 0]) / (t[b] - t[a])
    uy = (xy[b, 1] - xy[a, 1]) / (t[b] - t[a])
    if measure == SPEED:
        return max(math.hypot(ux, uy) - limit, 0.0)
    vx = (xy[c, 0] - xy[b, 0]) / (t[c] - t[b])
    vy = (xy[c, 1] - xy[b, 1]) / (t[c] - t[b])
    if measure == TURN_RATE:
        change = math.degrees(math.atan2(ux * vy - uy * vx, ux * vx + uy * vy))
    else:
        change = math.hypot(vx, vy) - math.hypot(ux, uy)
    return max(2 * abs(change) / (t[c] - t[a]) - limit, 0.0)


@compiling.kernel()
def _gain(t: np.ndarray, xy: np.ndarray, links: np.ndarray, i: int, measure: int, limit: float) -> float:
    """The fall in total excess if report i goes; minus infinity if it has no part in any excess."""
    # The reports run a, b, i, c, d.
    b = links[i, 0]
    c = links[i, 1]
    a = links[b, 0]
    d = links[c, 1]
    now = _excess(t, xy, b, i, c, measure, limit) + _excess(t, xy, i, c, d, measure, limit)
    then = _excess(t, xy, b, c, d, measure, limit)
    if measure != SPEED:
        now += _excess(t, xy, a, b, i, measure, limit)
        then += _excess(t, xy, a, b, c, measure, limit)
    return now - then if now > 0 else -np.inf


@compiling.kernel()
def inliers(t: np.ndarray, xy: np.ndarray, measure: int, limit: float) -> np.ndarray:
    """Which reports stay when the one that best lowers the total excess is removed until none is left.

    `limit` is in the units of `xy` a second, degrees a second, or the units of `xy` a second squared.
    """
    count = len(t)
    # The previous and next report of each. The last row is "none", reached by index -1.
    links = np.full((count + 1, 2), -1)
    for i in range(1, count):
        links[i, 0] = i - 1
        links[i - 1, 1] = i
    kept = np.ones(count, np.bool_)
    gains = np.empty(count)
    for i in range(count):
        gains[i] = _gain(t, xy, links, i, measure, limit)
    for _ in range(count):
        worst = 0
        for i in range(count):
            if gains[i] > gains[worst]:
                worst = i
        if gains[worst] == -np.inf:
            break
        kept[worst] = False
        gains[worst] = -np.inf
        before = links[worst, 0]
        after = links[worst, 1]
        if before >= 0:
            links[before, 1] = after
        if after >= 0:
            links[after, 0] = before
        for i in (links[before, 0], before, after, links[after, 1]):
            if i >= 0:
                gains[i] = _gain(t, xy, links, i, measure, limit)
    return kept


@compiling.kernel()
def smooth(t: np.ndarray, values: np.ndarray, sigma_s: float, at_s: np.ndarray) -> np.ndarray:
    """The Gaussian-weighted straight line through the values, read at each of the increasing times `at_s`.

    Between evenly spaced reports this is the weighted mean of eq. 1. Beside a missed scan or the end of a
    track that mean is pulled along the path, by 0.1 NM and more, and the line is not.
    """
    smoothed = np.empty(len(at_s))
    first = 0
    for i in range(len(at_s)):
        while first < len(t) - 1 and t[first] < at_s[i] - KERNEL_WIDTH * sigma_s:
            first += 1
        total = sum_t = sum_tt = sum_v = sum_tv = 0.0
        for j in range(first, len(t)):
            lag = (t[j] - at_s[i]) / sigma_s
            if lag > KERNEL_WIDTH and j > first:
                break
            weight = math.exp(-0.5 * lag * lag) + 1e-300
            total += weight
            sum_t += weight * lag
            sum_tt += weight * lag * lag
            sum_v += weight * values[j]
            sum_tv += weight * lag * values[j]
        mean_lag = sum_t / total
        mean = sum_v / total
        variance = sum_tt / total - mean_lag * mean_lag
        covariance = sum_tv / total - mean_lag * mean
        smoothed[i] = mean - mean_lag * covariance / variance if variance > 1e-6 else mean
    return smoothed


def smooth_curve(t: np.ndarray, values: np.ndarray, sigma_s: float) -> PchipInterpolator:
    """The shape-preserving cubic (Fritsch and Carlson 1980) through the smoothed columns of `values`."""
    columns = [smooth(t, np.ascontiguousarray(column), sigma_s, t) for column in values.T]
    return PchipInterpolator(t, np.column_stack(columns))
