"""The probabilities of several rare events, from the same importance-weighted trials."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from aerorisk.core.numerics import tally
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, Batch, Totals
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded

# No upper limit is given below this, however remote its event is.
_SMALLEST = 1e-20


def sums(weights: np.ndarray) -> Batch:
    """A batch's sums, from a column for each event: a trial's weight if it had the event, and else zero."""
    moments = [(weights > 0).sum(axis=0), weights.sum(axis=0), (weights**2).sum(axis=0)]
    return {"moments": np.array(moments), "greatest_weight": weights.max(axis=0)}


class Events:
    """The estimates so far. The first `followed` events keep a history for the convergence plot."""

    def __init__(self, followed: int, confidence: float = CONFIDENCE) -> None:
        self.confidence = confidence
        self.totals = Totals({}, 0, 0)
        self.histories: list[list[tuple[int, float, float, float]]] = [[] for _ in range(followed)]

    def update(self, totals: Totals) -> None:
        self.totals = totals
        for index, history in enumerate(self.histories):
            if self.is_resolved(index):
                found = self.estimate(index)
                history.append((totals.trials, found.value, found.low, found.high))

    def live(self, names: Sequence[str], references: Sequence[float]) -> dict[str, Any]:
        """What the convergence plot draws: each history, as a multiple of its reference."""
        histories = [tuple(history) for history in self.histories]
        return {"names": names, "references": [float(each) for each in references], "histories": histories}

    def is_resolved(self, index: int) -> bool:
        """Whether enough trials had the event for its interval to be trusted."""
        return self._rate(index, self.confidence).worth >= tally.FEW_EVENTS

    def estimate(self, index: int, bound: float = 1.0) -> Bounded:
        """The probability and its limits. One that is not resolved runs from zero to at least `bound`."""
        rate = self._rate(index, self.confidence)
        low, high = (rate.low, rate.high) if self.is_resolved(index) else (0.0, max(rate.high, bound))
        return Bounded(value=min(rate.value, 1), low=min(low, 1), high=min(max(high, _SMALLEST), 1))

    def standard_error(self, index: int) -> float:
        _, mean, mean_square = self.totals.sums["moments"][:, index] / self.totals.trials
        return math.sqrt(max(mean_square - mean**2, 0) / (self.totals.trials - 1))

    def agrees(self, index: int, expected: float) -> bool:
        """Whether `expected` lies in an interval so wide that chance seldom puts any event outside it."""
        rate = self._rate(index, 1 - (1 - AGREEMENT_CONFIDENCE) / len(self.histories))
        return bool(rate.low <= expected <= rate.high)

    def _rate(self, index: int, confidence: float) -> tally.Rate:
        events, weights, squares = self.totals.sums["moments"][:, index]
        greatest = self.totals.sums["greatest_weight"][index]
        return tally.weighted_mean(round(events), weights, squares, self.totals.trials, greatest, confidence)
