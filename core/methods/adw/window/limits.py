"""The 95% limits of a bound, from the trials and the sample of flights together.

docs/window-estimator.md derives them. Each end of the window is treated as an outer bound: for the inner one,
positions change sign. A *level* is the integral of P(violation | position) beyond a bound, in NM or seconds.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from aerorisk.core.methods.adw.simulation.tally import HIGH, LOW, TRIAL, Tally
from aerorisk.core.methods.adw.window.sampling import Samples
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS

End = Literal["inner", "outer"]
ENDS: tuple[End, End] = ("inner", "outer")
Z_95 = 1.96
# The flights' part is measured beyond the conflicts of these ranks, and beyond these shares of all.
_RANKS = (60, 250, 1000)
_SHARES = (0.25, 1.0)
# The tail's slope is taken over this many factors of e, and is good to about this share.
_SLOPE_OVER = 2.0
_SLOPE_ERROR = 0.2
_MOST_LOG_MARGIN = 12.0


@dataclass(frozen=True)
class Tail:
    """One end of the risk curve of one run.

    edges: outward positions. beyond, error, pairs: at each edge, the level with its standard error, and the
        number of conflicts that reach past it.
    t: Student's 97.5% point for the run's sections.
    measured_levels, log_variances: where the flights' part was measured, and its three parts at each.
    """

    edges: np.ndarray
    beyond: np.ndarray
    error: np.ndarray
    pairs: np.ndarray
    t: float
    measured_levels: np.ndarray
    log_variances: np.ndarray

    @classmethod
    def of(cls, sums: Tally, samples: Samples, end: End) -> Self:
        """From a run that saw at least one conflict."""
        sections = sums.sections()
        tails = sections.tails
        if end == "outer":
            edges, beyond, error, ends = tails.edges, tails.above, tails.above_error, sections.ends[1]
            extreme, typical = sums.conflicts.outermost, sums.conflicts.typical
        else:
            edges, beyond, error = -tails.edges[::-1], tails.below[::-1], tails.below_error[::-1]
            ends = sections.ends[0, ::-1]
            extreme, typical = _mirrored(sums.conflicts.innermost), _mirrored(sums.conflicts.typical)
        reaches = np.sort(extreme[:, HIGH])[::-1]
        cuts = [(extreme, reaches[rank]) for rank in _RANKS if rank < len(reaches)]
        cuts += [(typical, np.quantile(typical[:, LOW], 1 - share)) for share in _SHARES]
        measured: dict[float, np.ndarray] = {}
        for conflicts, cut in cuts:
            lengths = conflicts[:, HIGH] - np.maximum(conflicts[:, LOW], cut)
            level = float(np.interp(cut, edges, beyond))
            is_supported = np.count_nonzero(lengths > 0) >= min(_RANKS[0] // 2, len(typical))
            if is_supported and level > max(measured, default=0):
                trials = conflicts[lengths > 0, TRIAL].astype(np.int64)
                measured[level] = samples.log_variances(trials, lengths[lengths > 0])
        measured = measured or {beyond[0]: samples.log_variances(np.empty(0, np.int64), np.empty(0))}
        pairs = np.append(np.cumsum(ends[::-1])[::-1], 0)
        return cls(
            edges, beyond, error, pairs, tails.t, np.array(list(measured)), np.array(list(measured.values()))
        )

    @property
    def total(self) -> float:
        return float(self.beyond[0])

    def seen(self, levels: np.ndarray) -> np.ndarray:
        """The bound that leaves each level beyond it in these trials.

        Above the total it is the grid's start.
        """
        known = np.count_nonzero(self.beyond > 0) + 1
        return np.interp(levels, self.beyond[:known][::-1], self.edges[:known][::-1])

    def extended(self, levels: np.ndarray) -> np.ndarray:
        """Like `seen`, but past the last well supported position the tail goes on falling exponentially."""
        past = np.log(self._anchor_level / levels)
        line = self.edges[self._anchor] + self._length_scale * past
        return np.where(past > 0, np.maximum(line, self.seen(levels)), self.seen(levels))

    def trial_margins(self, levels: np.ndarray) -> np.ndarray:
        """The half-width of the 95% interval of each level's logarithm, from the trials alone."""
        supported = np.clip(levels, self._anchor_level, self.total)
        relative_error = np.interp(self.seen(supported), self.edges, self.error) / supported
        past = np.maximum(np.log(self._anchor_level / levels), 0)
        return self.t * np.hypot(relative_error, _SLOPE_ERROR * past)

    def flight_variances(self, levels: np.ndarray) -> np.ndarray:
        """The variance of each level's logarithm between samples: a row a level, a column a part."""
        known = np.log(self.measured_levels)
        return np.transpose([np.interp(np.log(levels), known, part) for part in self.log_variances.T])

    def margins(self, levels: np.ndarray, shrunk: np.ndarray | float = 1.0) -> np.ndarray:
        """The half-width from trials and flights together. `shrunk` scales the three parts' variances."""
        flights = Z_95 * np.sqrt((self.flight_variances(levels) * shrunk).sum(axis=1))
        return np.minimum(np.hypot(self.trial_margins(levels), flights), _MOST_LOG_MARGIN)

    def farthest(self, levels: np.ndarray, shrunk: np.ndarray | float = 1.0) -> np.ndarray:
        """The outer 95% limit of the bound at each level.

        The margin is carried along the curve (Woodruff 1952).
        """
        return self.extended(levels * np.exp(-self.margins(levels, shrunk)))

    def nearest(self, levels: np.ndarray) -> np.ndarray:
        """The inner 95% limit of the bound at each level."""
        return self.seen(levels * np.exp(self.margins(levels)))

    @cached_property
    def _anchor(self) -> int:
        """The outermost edge with enough conflicts past it."""
        enough = max(min(RESOLVED_PAIRS, self.pairs[0] // 4), 1)
        return int(np.flatnonzero((self.pairs >= enough) & (self.beyond > 0))[-1])

    @property
    def _anchor_level(self) -> float:
        return float(self.beyond[self._anchor])

    @cached_property
    def _length_scale(self) -> float:
        """The distance over which the tail falls by a factor of e, just inside the anchor."""
        higher = min(self._anchor_level * math.exp(_SLOPE_OVER), self.total / 2)
        if higher < 1.5 * self._anchor_level:
            return 0.0
        inside = float(self.seen(np.array([higher]))[0])
        return float(self.edges[self._anchor] - inside) / math.log(higher / self._anchor_level)


def _mirrored(conflicts: np.ndarray) -> np.ndarray:
    return np.column_stack([conflicts[:, TRIAL], -conflicts[:, HIGH], -conflicts[:, LOW]])
