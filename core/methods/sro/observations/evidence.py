"""The 95% interval of P(SRO) from observed landings, which spans the fit's interval and the count's.

The upper limit is the higher of the two, so a count below the fit never lowers it: controllers send around
whoever would overlap. The lower limit is the lower of the two, unless the margins show that they did.

A changed runway was never observed. The model gives its P(SRO), and the limits are read off the observed
runway at the margin that is just as rare. For a change that moves every margin by the same seconds this is
a recount. So no change can be shown safer than a table with no overlap at all.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aerorisk.core.methods.sro.observations.counting import share_of
from aerorisk.core.methods.sro.result import Fit, MarginCurve
from aerorisk.core.numerics.intervals import Bounded

_TINY = 1e-300
# A limit is taken this far inside its boundary, so that rounding error cannot put it outside.
_INSIDE_S = 1e-3


@dataclass(frozen=True)
class Evidence:
    """What a fit and its count say about any runway, given the P(SRO) that the fitted model gives it."""

    fit: Fit
    curve: MarginCurve

    def counted(self, p_sro: float) -> Bounded:
        """The share of the observed landings whose margins are as rare as `p_sro`."""
        value, low, high = (self._at(p_sro, row) for row in self._counts)
        return Bounded(value=value, low=low, high=high)

    def fitted(self, p_sro: float) -> Bounded:
        """`p_sro` with the fit's own interval."""
        modelled = np.maximum(self.curve.fitted, _TINY)
        low = p_sro * self._at(p_sro, self.curve.fitted_low / modelled)
        high = p_sro * self._at(p_sro, self.curve.fitted_high / modelled)
        return Bounded(value=p_sro, low=low, high=min(high, 1))

    def interval(self, p_sro: float) -> Bounded:
        """`p_sro` with the interval that decides the finding."""
        low = min(self._at(p_sro, self._lows), self.fitted(p_sro).low)
        return Bounded(value=p_sro, low=low, high=max(self._at(p_sro, self._highs), p_sro))

    def highest_meeting(self, target: float) -> float | None:
        """The modelled P(SRO) whose upper limit is the target, or None if the landings are too few."""
        return None if self._highs[0] > target else min(self._modelled_where(self._highs, target), target)

    def lowest_missing(self, target: float) -> float:
        """The modelled P(SRO) whose lower limit is the target."""
        return max(self._modelled_where(self._lows, target), target)

    @cached_property
    def _counts(self) -> np.ndarray:
        """Three rows: the counted share below each margin, and its two limits."""
        count = self.fit.count
        shares = (
            share_of(events, count.landings, count.clustering, count.doubtful)
            for events in self.curve.observed
        )
        return np.transpose([(share.value, share.low, share.high) for share in shares])

    @cached_property
    def _lows(self) -> np.ndarray:
        is_prevented = self.fit.is_cut_off & np.less_equal(self.curve.margin_s, self.fit.cut_off_s)
        lows = np.minimum(self.curve.fitted_low, np.where(is_prevented, 1, self._counts[1]))
        return np.maximum.accumulate(lows)

    @cached_property
    def _highs(self) -> np.ndarray:
        return np.maximum.accumulate(np.maximum(self.curve.fitted_high, self._counts[2]))

    @cached_property
    def _log_modelled(self) -> np.ndarray:
        return np.log(np.maximum(self.curve.fitted, _TINY))

    def _at(self, p_sro: float, values: np.ndarray) -> float:
        margin_s = np.interp(math.log(max(p_sro, _TINY)), self._log_modelled, self.curve.margin_s)
        return float(np.interp(margin_s.round(6), self.curve.margin_s, values))

    def _modelled_where(self, limits: np.ndarray, target: float) -> float:
        margin_s = np.interp(target, limits, self.curve.margin_s) - _INSIDE_S
        return math.exp(np.interp(margin_s, self.curve.margin_s, self._log_modelled))
