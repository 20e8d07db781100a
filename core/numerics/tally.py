"""Means and ratios of weighted events, with 95% intervals that hold when the weights are uneven.

A sum of a few uneven weights is skewed, and the heaviest kind of event may not have been drawn at all. The
gamma interval allows for both: its upper limit adds one event of the greatest weight. The coverage study
in tests/benchmarks/encounter_coverage.py checks it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aerorisk.core.numerics.intervals import (
    CONFIDENCE,
    Bounded,
    binomial,
    upper_bound_no_events,
    weighted_count,
)

FEW_EVENTS = 30
"""With fewer effective events than this, a summary warns that the estimate is rough."""


class Rate(Bounded):
    """`events` counts the trials behind it. With none, only `high` says anything.

    effective_events: the number of equally weighted events that would be as precise, (Σw)² / Σw².
    """

    events: int
    effective_events: float | None = None

    @property
    def worth(self) -> float:
        """The effective number of events, or their count where a stored result has no other."""
        return self.events if self.effective_events is None else self.effective_events


class _Margins(NamedTuple):
    """How far the limits of a weighted sum lie below and above it."""

    below: float
    above: float


def _margins(
    total: float, variance: float, greatest_weight: float, confidence: float = CONFIDENCE
) -> _Margins:
    limits = weighted_count(total, variance, greatest_weight, confidence)
    return _Margins(total - limits.low, limits.high - total)


def weighted_mean(
    events: int,
    weight_sum: float,
    square_sum: float,
    trials: int,
    greatest_weight: float,
    confidence: float = CONFIDENCE,
) -> Rate:
    """The mean over all `trials` of weight × event (Kochenderfer et al. 2008, eq. 7).

    The sums are over the events alone. `greatest_weight` is over all trials.
    """
    if not events:
        return Rate(
            value=0, low=0, high=greatest_weight * upper_bound_no_events(trials, confidence), events=0
        )
    variance = max(square_sum - weight_sum**2 / trials, 0)
    margins = _margins(weight_sum, variance, greatest_weight, confidence)
    return Rate(
        value=weight_sum / trials,
        low=(weight_sum - margins.below) / trials,
        high=(weight_sum + margins.above) / trials,
        events=events,
        effective_events=weight_sum**2 / square_sum if square_sum else 0.0,
    )


def weighted_share(
    events: int, weight_sum: float, square_sum: float, trials: int, greatest_weight: float
) -> Rate:
    """As `weighted_mean`, for a probability. Without weights the interval is the exact binomial one."""
    if events and math.isclose(greatest_weight, 1) and math.isclose(weight_sum, events):
        exact = binomial(events, trials)
        return Rate(value=exact.value, low=exact.low, high=exact.high, events=events, effective_events=events)
    found = weighted_mean(events, weight_sum, square_sum, trials, greatest_weight)
    return found.model_copy(update={"high": max(min(found.high, 1), found.value)})


def moments(outcomes: np.ndarray, weights: np.ndarray, size: int) -> np.ndarray:
    """The `moments` of `Counts`, from each trial's weight and outcome (0 to `size` − 1). They add up."""
    return np.array([np.bincount(outcomes, weights**power, size) for power in range(3)])


@dataclass(frozen=True)
class Counts:
    """`moments` has a column for each combination of outcomes, and three rows: the number of trials, the
    sum of their weights, and the sum of the squares. An event is a mask over the columns.
    """

    moments: np.ndarray
    greatest_weight: float

    @property
    def total(self) -> int:
        return round(self.moments[0].sum())

    @property
    def effective_size(self) -> float:
        """The number of unweighted trials that would be as precise for a common event."""
        return float(self.moments[1].sum() ** 2 / self.moments[2].sum())

    def having(self, bits: int) -> np.ndarray:
        """The event that any of these outcomes happened."""
        return np.arange(self.moments.shape[1]) & bits > 0

    def mean(self, event: np.ndarray, confidence: float = CONFIDENCE) -> Rate:
        """The mean of weight × event."""
        events, weights, squares = self.moments @ event
        return weighted_mean(round(events), weights, squares, self.total, self.greatest_weight, confidence)

    def share(self, event: np.ndarray) -> Rate:
        """The probability of the event, where the weights have a mean of one."""
        events, weights, squares = self.moments @ event
        return weighted_share(round(events), weights, squares, self.total, self.greatest_weight)

    def ratio(self, above: np.ndarray, below: np.ndarray) -> Rate | None:
        """The ratio of two events on the same trials. It is None if the second never happened.

        A limit is the ratio r at which Σ w · (above − r · below) is just compatible with zero (Fieller).
        """
        from scipy.optimize import brentq

        events, weights, squares = self.moments @ above
        base = self.moments[1] @ below
        if not base:
            return None
        value = weights / base
        low = 0.0
        if self._limit(0.0, above, below, -1) > 0:
            low = brentq(self._limit, 0, value, args=(above, below, -1), rtol=1e-12)
        beyond = 2 * value + 1
        while self._limit(beyond, above, below, 1) > 0:
            beyond *= 2
        high = brentq(self._limit, value, beyond, args=(above, below, 1), rtol=1e-12)
        if not (above & ~below).any():
            # A part cannot exceed its whole.
            high = min(high, 1)
        worth = weights**2 / squares if squares else 0.0
        return Rate(value=value, low=low, high=high, events=round(events), effective_events=worth)

    def _limit(self, ratio: float, above: np.ndarray, below: np.ndarray, side: int) -> float:
        """The upper (`side` 1) or lower (−1) limit of Σ w · (above − ratio · below).

        Its positive and negative terms come from different trials, so their margins add in quadrature.
        """
        factors = above - ratio * below
        gains = np.maximum(factors, 0)
        losses = np.maximum(-factors, 0)
        _, weights, squares = self.moments
        gained = _margins(weights @ gains, squares @ gains**2, self.greatest_weight)
        lost = _margins(weights @ losses, squares @ losses**2, self.greatest_weight * ratio)
        if side > 0:
            return weights @ factors + math.hypot(gained.above, lost.below)
        return weights @ factors - math.hypot(gained.below, lost.above)
