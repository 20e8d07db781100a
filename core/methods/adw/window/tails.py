"""The distribution-free window, and its error from the trials. docs/window-estimator.md derives it.

It takes the place of the paper's fitted distribution (Henry et al. 2013, IV.C.10). Positions and integrals
are in NM, or in seconds for a time delay.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aerorisk.core.methods.adw.result import Basis, ConflictPoint, Curve, Point, Window
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.intervals import Bounded, student

SECTIONS = 20
RESOLVED_PAIRS = 20
"""With fewer conflicting pairs past a bound, its interval cannot be trusted."""

_T = 2.093  # Student's 97.5% point for SECTIONS − 1 degrees of freedom.
_SHOWN_SHARES = (0.5, 0.01, 0.001)


@dataclass(frozen=True)
class Grid:
    """Equal bins of the independent variable."""

    start: float
    step: float
    bins: int

    @cached_property
    def edges(self) -> np.ndarray:
        return self.start + self.step * np.arange(self.bins + 1)


@dataclass(frozen=True)
class Tails:
    """At each edge, the integral of P(violation | position) below it and above it, with standard errors."""

    edges: np.ndarray
    below: np.ndarray
    above: np.ndarray
    below_error: np.ndarray
    above_error: np.ndarray
    t: float = _T

    @classmethod
    def of(cls, curve: Curve) -> "Tails":
        """The tails of a stored curve."""
        areas = np.array(curve.chance) * curve.step
        edges = Grid(curve.start, curve.step, len(areas)).edges
        return cls(edges, *_both_ways(areas), np.array(curve.below_error), np.array(curve.above_error))

    @property
    def total(self) -> Bounded:
        return self._interval(self.below[-1], self.below_error[-1])

    def window(self, allowance: float) -> Window | None:
        """Half of the allowed integral lies past each bound. None if the whole is within it."""
        return None if self.below[-1] <= allowance else self.bounds(allowance / 2)

    def bounds(self, tail: float) -> Window:
        """The positions with this integral beyond them.

        Each one's interval runs between the positions of the integral's own 95% limits (Woodruff 1952).
        """
        found = []
        for integral, error, edges in (
            (self.below, self.below_error, self.edges),
            (self.above[::-1], self.above_error[::-1], self.edges[::-1]),
        ):
            # Where nothing has been seen, the bound stays at the outermost conflict.
            seen = slice(np.count_nonzero(integral == 0) - 1, None)
            spread = self._interval(tail, np.interp(tail, integral[seen], error[seen]))
            value, *limits = np.interp([tail, spread.low, spread.high], integral[seen], edges[seen])
            found.append(Bounded(value=value, low=min(limits), high=max(limits)))
        return Window(inner=found[0], outer=found[1])

    def outside(self, inner: float, outer: float) -> Bounded:
        """The integral left by a window. The two errors are added, since one pair can be in both tails."""
        if outer <= inner:
            return self.total
        value = np.interp(inner, self.edges, self.below) + np.interp(outer, self.edges, self.above)
        error = np.interp(inner, self.edges, self.below_error) + np.interp(
            outer, self.edges, self.above_error
        )
        return self._interval(value, error)

    def _interval(self, value: float, error: float) -> Bounded:
        """Student's interval on a log scale, because a sum of a few positive terms is skewed."""
        factor = math.exp(min(self.t * error / value, 10)) if value > 0 else 1.0
        return Bounded(value=value, low=value / factor, high=value * factor)


@dataclass(frozen=True)
class Sections:
    """Independent parts of a run, a row each.

    `lengths` is the length of interval in each bin, in bins. `ends` counts the low and the high ends in each
    bin.
    """

    grid: Grid
    lengths: np.ndarray
    trials: np.ndarray
    ends: np.ndarray

    @cached_property
    def chance(self) -> np.ndarray:
        """P(violation | position) in each bin."""
        return self.lengths.sum(axis=0) / self.trials.sum()

    @cached_property
    def deviations(self) -> tuple[np.ndarray, np.ndarray]:
        """How far each section's integrals, below and above each edge, lie from those of the whole run."""
        return _both_ways(
            (self.lengths - self.trials[:, None] * self.chance) * self.grid.step / self.trials.mean()
        )

    @cached_property
    def tails(self) -> Tails:
        """The integrals beyond each edge, with the standard errors that the sections' spread gives."""
        count = len(self.trials)
        below, above = (part.std(axis=0, ddof=1) / math.sqrt(count) for part in self.deviations)
        integrals = _both_ways(self.chance * self.grid.step)
        return Tails(self.grid.edges, *integrals, below, above, student(0, 1, count).high)

    def window(self, allowance: float) -> Window | None:
        """The window that leaves `allowance`, with the count of pairs that support it."""
        if (found := self.tails.window(allowance)) is None:
            return None
        inner, outer = (
            int((bound.value - self.grid.start) / self.grid.step) for bound in (found.inner, found.outer)
        )
        pairs = min(self.ends[0, : inner + 1].sum(), self.ends[1, outer:].sum())
        return found.model_copy(update={"tail_pairs": int(pairs)})

    def conflict_points(self) -> tuple[ConflictPoint, ...]:
        """The positions that half, 1% and 0.1% of the conflicts reach beyond, as far as there are so many."""
        below = np.cumsum(np.pad(self.ends, ((0, 0), (1, 0))), axis=1)
        count = below[0, -1]
        return tuple(
            ConflictPoint(
                share=share,
                inner=np.interp(share * count, below[0], self.grid.edges),
                outer=np.interp((1 - share) * count, below[1], self.grid.edges),
            )
            for share in _SHOWN_SHARES
            if share * count >= 1
        )

    def curve(self, violations: np.ndarray) -> Curve:
        """The curve as it is stored, with the count of drawn positions that were `violations` in each bin."""
        seen = np.flatnonzero(self.chance + violations)
        first, last = (seen[0], seen[-1] + 1) if len(seen) else (0, 0)
        return Curve(
            start=self.grid.edges[first],
            step=self.grid.step,
            chance=_short(self.chance[first:last]),
            below_error=_short(self.tails.below_error[first : last + 1]),
            above_error=_short(self.tails.above_error[first : last + 1]),
            violations=violations[first:last].astype(int).tolist(),
        )


def allowance(basis: Basis, tls: float) -> float:
    """The integral of P(violation | position) that the target leaves outside the window: TLS · W / P(MA)."""
    return tls * basis.width / basis.event_rate


def risk(basis: Basis, integral: Bounded) -> Bounded:
    """The risk per operation that an integral of P(violation | position) stands for: P(MA) · integral / W."""
    return integral.times(basis.event_rate / basis.width)


def rounded_outward(inner: float, outer: float, basis: Basis) -> Point:
    """To a tenth of a mile, or a second."""
    decimals = 0 if basis.unit == "s" else 1
    return rounding.down(inner, decimals) + 0.0, rounding.up(outer, decimals)


def _both_ways(areas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each tail is summed from its own end, so that it keeps its precision."""
    zero = np.zeros((*areas.shape[:-1], 1))
    above = np.cumsum(areas[..., ::-1], axis=-1)[..., ::-1]
    return np.concatenate([zero, np.cumsum(areas, axis=-1)], -1), np.concatenate([above, zero], -1)


def _short(values: np.ndarray) -> tuple[float, ...]:
    return tuple(float(f"{value:.7g}") for value in values)
