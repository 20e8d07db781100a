"""Runway occupancy time, and the chance that it outlasts the landing interval (Xie and Shortle, eq. 11).

The paper takes the two as independent. To allow a correlation, the separation may lengthen by `slope` seconds
for each second that the occupancy time R exceeds its mean m. The landing interval is then
L + slope · (R − m), with L independent of R. It is shorter than R exactly when L is shorter than the
effective occupancy time, m + (1 − slope) · (R − m). So eq. 11 holds with that time in place of R.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aerorisk.core.methods.sro.queueing.intervals import LandingIntervals, Numbers
from aerorisk.core.numerics.quadrature import nodes_around, normal_pdf

# The integral is taken this many standard deviations either side of its peak.
_REACH = 6.5
# The normal density underflows beyond this score.
_HIGHEST_SCORE = 39.0
_BISECTIONS = 16


@dataclass(frozen=True)
class Occupancy:
    """A normal or lognormal occupancy time with this mean and SD. The numbers broadcast together.

    margin_s is added to every occupancy time.
    """

    is_lognormal: bool
    mean_s: Numbers
    sd_s: Numbers
    slope: Numbers = 0.0
    margin_s: Numbers = 0.0

    def time_s(self, score: Numbers) -> np.ndarray:
        """The occupancy time that has this standard normal score."""
        if self.is_lognormal:
            return self.mean_s * np.exp(self._log_sd * (score - self._log_sd / 2))
        return np.asarray(self.mean_s + self.sd_s * score)

    def score(self, time_s: Numbers) -> np.ndarray:
        """The standard normal score of an occupancy time."""
        if self.is_lognormal:
            return np.log(np.maximum(time_s, 1e-9) / self.mean_s) / self._log_sd + self._log_sd / 2
        return np.asarray((time_s - self.mean_s) / self.sd_s)

    def pdf(self, time_s: Numbers) -> np.ndarray:
        """The density of the occupancy time, per second."""
        score = self.score(time_s)
        return normal_pdf(score) / self._seconds_per_score(score)

    def effective_s(self, score: np.ndarray) -> np.ndarray:
        """The effective occupancy time, plus the margin. It rises with the score."""
        excess_s = self.time_s(self._direction * score) - self.mean_s
        return self.mean_s + self.margin_s + self._direction * self._gain * excess_s

    def effective_s_per_score(self, score: np.ndarray) -> Numbers:
        """The derivative of `effective_s` with respect to the score."""
        return self._gain * self._seconds_per_score(self._direction * score)

    def _seconds_per_score(self, score: np.ndarray) -> Numbers:
        return self._log_sd * self.time_s(score) if self.is_lognormal else self.sd_s

    @cached_property
    def _log_sd(self) -> np.ndarray:
        return np.sqrt(np.log1p((self.sd_s / self.mean_s) ** 2))

    @cached_property
    def _gain(self) -> np.ndarray:
        return np.maximum(np.abs(1 - self.slope), 1e-6)

    @cached_property
    def _direction(self) -> np.ndarray:
        """With a slope above one, it is the short occupancies that are at risk."""
        return np.where(np.greater(self.slope, 1), -1.0, 1.0)


def overlap_probability(intervals: LandingIntervals, occupancy: Occupancy) -> np.ndarray:
    """P(interval < occupancy), per landing (eq. 11), for flat arrays of parameters.

    It is ∫ φ(z) F(t(z)) dz over the occupancy's normal score z, with F the interval's distribution function.
    The quadrature nodes are centred on the integrand's peak, so small probabilities keep their accuracy.
    """
    lowest = _lowest_score(intervals, occupancy)
    # Against a normal separation a long-tailed occupancy can give the integrand two peaks.
    has_two_peaks = occupancy.is_lognormal and intervals.family == "normal"
    peak = _peak_score(intervals, occupancy, lowest, has_two_peaks)
    local_sd_s = intervals.steepness(occupancy.effective_s(peak)).local_sd_s
    width = 1.5 / np.hypot(1, occupancy.effective_s_per_score(peak) / local_sd_s)
    reach = 2 * _REACH if has_two_peaks else _REACH
    low = np.maximum(peak - reach, lowest)
    high = np.maximum(peak, 0) + reach

    # When the peak is at a negative score, much of the integral lies far from it and needs denser nodes.
    density = (8 if has_two_peaks else 5) * np.maximum(1, 0.7 - peak / 4)
    per_side = int(np.nanmax(np.arcsinh(reach / width) * density, initial=16))
    scores, weights = nodes_around(peak, width, low, high, per_side)
    return np.sum(weights * normal_pdf(scores) * intervals.cdf(occupancy.effective_s(scores)), axis=0)


def _lowest_score(intervals: LandingIntervals, occupancy: Occupancy) -> np.ndarray:
    """A gamma separation is never negative, so the integral starts where the effective time is zero."""
    zero = np.zeros(np.broadcast(intervals.shape, occupancy.mean_s, occupancy.sd_s).shape)
    if occupancy.is_lognormal or intervals.family == "normal":
        return zero - np.inf
    return np.minimum(
        -occupancy.effective_s(zero) / occupancy.effective_s_per_score(zero), _HIGHEST_SCORE - 1
    )


def _peak_score(
    intervals: LandingIntervals, occupancy: Occupancy, lowest: np.ndarray, has_two_peaks: bool
) -> np.ndarray:
    """The score at which the integrand is highest, by bisection on the slope of its logarithm."""
    below = np.maximum(lowest, 1 - _REACH)
    above = np.full(below.shape, _HIGHEST_SCORE)
    if has_two_peaks:
        steps = np.arange(1 - _REACH, _HIGHEST_SCORE, 0.5)[:, np.newaxis]
        short_s = np.maximum(intervals.separation_mean_s - occupancy.effective_s(steps), 0)
        depth = steps**2 + (short_s / intervals.separation_sd_s) ** 2
        higher_peak = steps[depth.argmin(axis=0), 0]
        below = np.where(higher_peak > 0, higher_peak - 0.5, below)
        above = higher_peak + 0.5
    for _ in range(_BISECTIONS):
        middle = (below + above) / 2
        log_slope_per_s = intervals.steepness(occupancy.effective_s(middle)).log_slope_per_s
        is_rising = log_slope_per_s * occupancy.effective_s_per_score(middle) > middle
        below = np.where(is_rising, middle, below)
        above = np.where(is_rising, above, middle)
    return middle
