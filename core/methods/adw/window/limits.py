"""The 95% limits of a bound, from the trials and the sample of flights together.

docs/window-estimator.md derives them. Each end of the window is treated as an outer bound: for the inner one,
positions change sign. An *area* is the area under the risk curve beyond a bound, in NM or seconds. It is
proportional to the risk that the bound leaves.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from aerorisk.core.methods.adw.simulation.kernel import trials
from aerorisk.core.methods.adw.simulation.tally import HIGH, LOW, TRIAL, Tally
from aerorisk.core.methods.adw.window.sampling import Samples
from aerorisk.core.methods.adw.window.tails import RESOLVED_PAIRS

End = Literal["inner", "outer"]
ENDS: tuple[End, End] = ("inner", "outer")
Z_95 = 1.96
# The sampling variance is measured on the outermost conflicts, this many of them, and on these shares of all.
_RANKS = (60, 250, 1000)
_SHARES = (0.25, 1.0)
# The tail's slope is taken over this many factors of e, and is good to about this share.
_SLOPE_OVER = 2.0
_SLOPE_ERROR = 0.2
_MOST_LOG_MARGIN = 12.0


@dataclass(frozen=True)
class Tail:
    """One end of the risk curve of one run.

    edges: outward positions. beyond, error, pairs: at each edge, the area with its standard error, and the
        number of conflicts that reach past it.
    t: Student's 97.5% point for the run's sections.
    measured_areas, log_variances: the areas at which the sampling variance was measured, and its three parts.
    """

    edges: np.ndarray
    beyond: np.ndarray
    error: np.ndarray
    pairs: np.ndarray
    t: float
    measured_areas: np.ndarray
    log_variances: np.ndarray

    @classmethod
    def of(cls, sums: Tally, samples: Samples, end: End) -> Self:
        """From a run that saw at least one conflict."""
        sections = sums.sections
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
            area = float(np.interp(cut, edges, beyond))
            is_supported = np.count_nonzero(lengths > 0) >= min(_RANKS[0] // 2, len(typical))
            if is_supported and area > max(measured, default=0):
                measured[area] = _log_variances(sums, samples, conflicts[lengths > 0], lengths[lengths > 0])
        measured = measured or {beyond[0]: _log_variances(sums, samples, typical[:0], np.empty(0))}
        pairs = np.append(np.cumsum(ends[::-1])[::-1], 0)
        return cls(
            edges, beyond, error, pairs, tails.t, np.array(list(measured)), np.array(list(measured.values()))
        )

    @property
    def total(self) -> float:
        return float(self.beyond[0])

    def estimated(self, areas: np.ndarray) -> np.ndarray:
        """The bound that leaves each area beyond it in these trials.

        Above the total it is the grid's start.
        """
        known = np.count_nonzero(self.beyond > 0) + 1
        return np.interp(areas, self.beyond[:known][::-1], self.edges[:known][::-1])

    def extrapolated(self, areas: np.ndarray) -> np.ndarray:
        """Like `estimated`, but past the last well supported position the tail falls exponentially."""
        past = np.log(self._last_supported_area / areas)
        line = self.edges[self._last_supported] + self._length_scale * past
        return np.where(past > 0, np.maximum(line, self.estimated(areas)), self.estimated(areas))

    def trial_margins(self, areas: np.ndarray) -> np.ndarray:
        """The half-width of the 95% interval of each area's logarithm, from the trials alone."""
        supported = np.clip(areas, self._last_supported_area, self.total)
        relative_error = np.interp(self.estimated(supported), self.edges, self.error) / supported
        past = np.maximum(np.log(self._last_supported_area / areas), 0)
        return self.t * np.hypot(relative_error, _SLOPE_ERROR * past)

    def flight_variances(self, areas: np.ndarray) -> np.ndarray:
        """The variance of each area's logarithm between samples: a row a area, a column a part."""
        known = np.log(self.measured_areas)
        return np.transpose([np.interp(np.log(areas), known, part) for part in self.log_variances.T])

    def margins(self, areas: np.ndarray, variance_factors: np.ndarray | float = 1.0) -> np.ndarray:
        """The half-width from trials and flights together.

        `variance_factors` scales the three parts' variances.
        """
        flights = Z_95 * np.sqrt((self.flight_variances(areas) * variance_factors).sum(axis=1))
        return np.minimum(np.hypot(self.trial_margins(areas), flights), _MOST_LOG_MARGIN)

    def farthest(self, areas: np.ndarray, variance_factors: np.ndarray | float = 1.0) -> np.ndarray:
        """The outer 95% limit of the bound at each area.

        It is the position at which the area's upper limit has fallen to that area (Woodruff 1952).
        """
        return self.extrapolated(areas * np.exp(-self.margins(areas, variance_factors)))

    def nearest(self, areas: np.ndarray) -> np.ndarray:
        """The inner 95% limit of the bound at each area."""
        return self.estimated(areas * np.exp(self.margins(areas)))

    @cached_property
    def _last_supported(self) -> int:
        """The outermost edge with enough conflicts past it."""
        enough = max(min(RESOLVED_PAIRS, self.pairs[0] // 4), 1)
        return int(np.flatnonzero((self.pairs >= enough) & (self.beyond > 0))[-1])

    @property
    def _last_supported_area(self) -> float:
        return float(self.beyond[self._last_supported])

    @cached_property
    def _length_scale(self) -> float:
        """The distance over which the tail falls by a factor of e, just inside the last supported edge."""
        higher = min(self._last_supported_area * math.exp(_SLOPE_OVER), self.total / 2)
        if higher < 1.5 * self._last_supported_area:
            return 0.0
        inside = float(self.estimated(np.array([higher]))[0])
        return float(self.edges[self._last_supported] - inside) / math.log(higher / self._last_supported_area)


def _log_variances(sums: Tally, samples: Samples, conflicts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    numbers = conflicts[:, TRIAL].astype(np.int64)
    return samples.log_variances(numbers, trials.draws(sums.job.tables, numbers), lengths)


def _mirrored(conflicts: np.ndarray) -> np.ndarray:
    return np.column_stack([conflicts[:, TRIAL], -conflicts[:, HIGH], -conflicts[:, LOW]])
