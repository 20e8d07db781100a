"""The time between landings, as the departures of an M/G/1 queue (Xie and Shortle 2004, eqs. 1 and 10).

When an aircraft lands, the next is usually waiting already, and lands one separation S later. Otherwise the
runway is idle: it first waits an exponential time E for the next aircraft, and the interval is S + E.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from aerorisk.core.numerics.quadrature import normal_pdf

SeparationFamily = Literal["gamma", "erlang", "normal"]
Numbers = float | np.ndarray


class Steepness(NamedTuple):
    """The slope of the logarithm of the separation's density at one time, and the SD of a normal like it."""

    log_slope_per_s: Numbers
    local_sd_s: Numbers


@dataclass(frozen=True)
class LandingIntervals:
    """The distribution of the landing interval. The parameters broadcast with each other and with times.

    idle_share: the probability that nobody is waiting when the leader lands, 1 − ρ in the paper.
    mean_wait_s: the mean of E, 1 / λ in the paper.
    The separation's SD must not exceed its mean.
    """

    family: SeparationFamily
    separation_mean_s: Numbers
    separation_sd_s: Numbers
    idle_share: Numbers
    mean_wait_s: Numbers

    @cached_property
    def shape(self) -> Numbers:
        """The gamma's shape, or the Erlang's number of phases (r in the paper)."""
        exact = (self.separation_mean_s / self.separation_sd_s) ** 2
        return np.rint(exact) if self.family == "erlang" else exact

    def cdf(self, time_s: Numbers) -> np.ndarray:
        """The probability that the interval is shorter than `time_s`: the integral of eq. 10."""
        return self._separation_cdf(time_s) - self.idle_share * self._still_waiting(time_s)

    def pdf(self, time_s: Numbers) -> np.ndarray:
        """The density of the interval, per second (eq. 10)."""
        when_busy = self._separation_pdf(time_s)
        when_idle = self._still_waiting(time_s) / self.mean_wait_s
        return (1 - self.idle_share) * when_busy + self.idle_share * when_idle

    def steepness(self, time_s: np.ndarray) -> Steepness:
        """A rough guide for placing quadrature nodes. It does not enter any result."""
        if self.family == "normal":
            slope = (self.separation_mean_s - time_s) / self.separation_sd_s**2
            return Steepness(slope, self.separation_sd_s)
        positive_s = np.maximum(time_s, 1e-9)
        return Steepness(self.shape / positive_s - self._rate, positive_s / np.sqrt(self.shape))

    def draw_separations(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Random separations S, in seconds."""
        if self.family == "normal":
            return rng.normal(self.separation_mean_s, self.separation_sd_s, count)
        return rng.gamma(self.shape, 1 / self._rate, count)

    @cached_property
    def _rate(self) -> Numbers:
        return self.shape / self.separation_mean_s

    def _separation_cdf(self, time_s: Numbers) -> np.ndarray:
        if self.family == "normal":
            return special.ndtr((time_s - self.separation_mean_s) / self.separation_sd_s)
        return special.gammainc(self.shape, self._rate * np.maximum(time_s, 0))

    def _separation_pdf(self, time_s: Numbers) -> np.ndarray:
        if self.family == "normal":
            return normal_pdf((time_s - self.separation_mean_s) / self.separation_sd_s) / self.separation_sd_s
        scaled = self._rate * np.maximum(time_s, 0)
        log_density = special.xlogy(self.shape - 1, scaled) - scaled - special.gammaln(self.shape)
        return self._rate * np.exp(log_density)

    def _still_waiting(self, time_s: Numbers) -> np.ndarray:
        """P(S < t < S + E), which is the convolution of eq. 1 divided by λ."""
        if self.family == "normal":
            score = (time_s - self.separation_mean_s) / self.separation_sd_s
            tilt = self.separation_sd_s / self.mean_wait_s
            return np.exp(tilt * (tilt / 2 - score)) * special.ndtr(score - tilt)
        # The closed form needs arrivals slower than the gamma's phases, as they are in a stable queue.
        arrival_rate = np.minimum(1 / self.mean_wait_s, (1 - 1e-6) * self._rate)
        positive_s = np.maximum(time_s, 0)
        growth = -self.shape * np.log1p(-arrival_rate / self._rate)
        tilted_cdf = special.gammainc(self.shape, (self._rate - arrival_rate) * positive_s)
        return np.exp(growth - arrival_rate * positive_s) * tilted_cdf
