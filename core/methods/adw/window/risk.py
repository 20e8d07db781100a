"""The risk that any window leaves, from a run's stored curve and limits (Henry et al. 2013, IV.C.10)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aerorisk.core.methods.adw.result import AdwResult, Basis, Envelope, Window
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS, Tails
from aerorisk.core.numerics.intervals import Bounded, upper_bound_no_events


def is_resolved(found: Window) -> bool:
    """Whether enough conflicting pairs lie past both bounds for their intervals to be trusted."""
    return (found.tail_pairs or 0) >= RESOLVED_PAIRS


@dataclass(frozen=True)
class Evidence:
    """What a run shows of the risk.

    Without an `envelope`, the limits cover the trials alone.
    """

    tails: Tails
    envelope: Envelope | None
    basis: Basis
    trials: int
    conflicting_pairs: int
    window: Window | None

    @classmethod
    def of(cls, result: AdwResult) -> Self:
        tails = Tails.of(result.curve)
        return cls(
            tails, result.envelope, result.basis, result.trials, result.conflicting_pairs, result.window
        )

    @property
    def is_resolved(self) -> bool:
        """Whether the trials reach as far into the tails as the target does."""
        return is_resolved(self.window) if self.window else self.conflicting_pairs >= RESOLVED_PAIRS

    @property
    def unseen(self) -> float:
        """The 95% upper limit on the risk from conflicts too rare to have occurred in this run (3 / trials).

        Such a conflict is taken to be as long as the mean one or, with too few conflicts, to span all
        positions.
        """
        stretch = 1.0
        if self.is_resolved:
            mean_length = self.tails.total.value * self.trials / self.conflicting_pairs
            stretch = min(mean_length / self.basis.width, 1)
        return self.basis.event_rate * upper_bound_no_events(self.trials) * stretch

    def without_window(self) -> Bounded:
        """The risk per operation when nothing is held: P(MA) · P(TCV | MA)."""
        total = window.risk(self.basis, self.envelope.total if self.envelope else self.tails.total)
        is_rough = self.conflicting_pairs < RESOLVED_PAIRS
        return total.model_copy(update={"high": total.high + self.unseen * is_rough})

    def left_by(self, inner: float, outer: float) -> Bounded:
        """The risk per operation when the second aircraft is held between these two positions."""
        whole = self.without_window()
        if outer <= inner:
            return whole
        outside = self.tails.outside(inner, outer)
        if self.envelope:
            below = self.envelope.beyond("inner", inner)
            above = self.envelope.beyond("outer", outer)
            low = min(below[0] + above[0], outside.value)
            outside = Bounded(value=outside.value, low=low, high=max(below[1] + above[1], outside.value))
        elif self.window and inner <= self.window.inner.low and outer >= self.window.outer.high:
            # More window never leaves more risk, so the estimated window's risk bounds that of any wider one.
            estimated = self.tails.outside(self.window.inner.value, self.window.outer.value)
            outside = outside.model_copy(update={"high": min(outside.high, estimated.value)})
        left = window.risk(self.basis, outside)
        at_least = self.unseen if self.is_resolved else left.value + self.unseen
        return Bounded(
            value=left.value, low=min(left.low, whole.low), high=min(max(left.high, at_least), whole.high)
        )

    def trials_to_show(self, target: float) -> int:
        """Roughly how many trials would reach far enough into the tails for this target."""
        needed = self.trials * self.unseen / target
        if self.window and not self.is_resolved:
            # A conflict reaches past a bound by about its own length, and each bound has half of the target.
            carried = window.risk(self.basis, self.tails.total).value / self.conflicting_pairs
            needed = self.trials * RESOLVED_PAIRS * carried / (target / 2)
        needed = max(1.5 * needed, 2 * self.trials)
        power = 10 ** int(np.log10(needed))
        return int(np.ceil(needed / power) * power)
