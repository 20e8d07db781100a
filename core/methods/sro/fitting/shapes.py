"""The shape of the occupancy time: normal as in the paper, lognormal, or several normal parts.

Landings that miss their usual exit make a second hump, far beyond the tail of one normal. A richer shape is
kept only where it lowers the Bayesian information criterion (BIC).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.methods.sro.fitting.sample import RESAMPLES, Sample
from aerorisk.core.methods.sro.queueing.occupancy import Occupancy
from aerorisk.core.methods.sro.result import Part
from aerorisk.core.numerics.quadrature import normal_pdf

_FEWEST_TO_CHOOSE = 30
_MOST_PARTS = 4
_MOST_DISTINCT_TIMES = 300
_SMALLEST_SD_S = 0.1
# A new part is started at each of these quantiles in turn.
_CUTS = (0.02, 0.3, 0.6, 0.9, 0.98, 0.997)
_SEARCH_STEPS = 120
_RESAMPLE_STEPS = 20
# A prior worth one landing at this distance from each part's mean keeps a part from collapsing on an outlier.
_PRIOR_SD_S = 5.0


@dataclass(frozen=True)
class Shape:
    """The columns are parts, with weights that add up to one. The rows are the sample and its resamples."""

    weight: np.ndarray
    mean_s: np.ndarray
    sd_s: np.ndarray
    is_lognormal: bool = False

    @property
    def parts(self) -> int:
        """The number of parts."""
        return self.weight.shape[1]

    @property
    def is_observed(self) -> bool:
        """Whether the parts are the observed times themselves."""
        return not self.sd_s.any()

    def row(self, index: int) -> "Shape":
        """One row alone."""
        kept = [index]
        return replace(self, weight=self.weight[kept], mean_s=self.mean_s[kept], sd_s=self.sd_s[kept])

    def scores(self, times_s: np.ndarray) -> np.ndarray:
        """The standard normal score of each time in each part of the first row, along a new last axis."""
        return Occupancy(self.is_lognormal, self.mean_s[0], self.sd_s[0]).score(times_s[..., np.newaxis])

    def densities(self, times_s: np.ndarray) -> np.ndarray:
        """What each part adds to the first row's density at each time, per second."""
        occupancy = Occupancy(self.is_lognormal, self.mean_s[0], self.sd_s[0])
        return self.weight[0] * occupancy.pdf(times_s[:, np.newaxis]) + 1e-300


@dataclass(frozen=True)
class Times:
    """Distinct occupancy times, and their counts in the sample (the first row) and in each resample."""

    values_s: np.ndarray
    counts: np.ndarray


def times_of(sample: Sample, members: np.ndarray, whole_seconds: bool = False) -> Times:
    """The occupancy times of some landings. Times recorded very finely are gathered into half seconds."""
    chosen = members & np.isfinite(sample.rot_s)
    times_s = sample.rot_s[chosen].round(0 if whole_seconds else 3)
    if len(np.unique(times_s)) > _MOST_DISTINCT_TIMES and not whole_seconds:
        times_s = np.maximum(np.round(2 * times_s) / 2, 0.5)
    values_s, place = np.unique(times_s, return_inverse=True)
    return Times(values_s, sample.counts(chosen, place, len(values_s)))


def by_moments(times: Times, is_lognormal: bool = False) -> Shape:
    """One normal or lognormal with the mean and SD of the times."""
    total = times.counts.sum(axis=1, keepdims=True)
    mean_s = times.counts @ times.values_s[:, np.newaxis] / total
    squares = np.sum(times.counts * (times.values_s - mean_s) ** 2, axis=1, keepdims=True)
    variance = squares / total * total[0] / np.maximum(total[0] - 1, 1)
    return Shape(np.ones_like(mean_s), mean_s, np.maximum(np.sqrt(variance), _SMALLEST_SD_S), is_lognormal)


def as_typed(parts: Sequence[Part], is_lognormal: bool) -> Shape:
    """Typed parts, which are the same in every resample."""
    columns = np.transpose([(part.weight, part.mean_s, part.sd_s) for part in parts])
    weight, mean_s, sd_s = (np.tile(column, (1 + RESAMPLES, 1)) for column in columns)
    return Shape(weight / weight[0].sum(), mean_s, sd_s, is_lognormal)


def as_observed(times: Times) -> Shape:
    """Each distinct time as a part of no width."""
    weight = times.counts / times.counts.sum(axis=1, keepdims=True)
    return Shape(weight, np.broadcast_to(times.values_s, weight.shape), np.zeros(weight.shape))


def information(shape: Shape, times: Times, landings: float) -> float:
    """The BIC of a shape on some times, out of `landings` in all. Lower is better."""
    log_likelihood = times.counts[0] @ np.log(shape.densities(times.values_s).sum(axis=1))
    return float((3 * shape.parts - 1) * math.log(landings) - 2 * log_likelihood)


def best_shape(times: Times, prefers_lognormal: bool) -> Shape:
    """The shape with the lowest BIC. The family that was not chosen is charged for one more parameter."""
    best = by_moments(times, prefers_lognormal)
    landings = times.counts[0].sum()
    if landings < _FEWEST_TO_CHOOSE or len(times.values_s) < 4:
        return best
    lowest = information(best, times, landings)
    other = by_moments(times, not prefers_lognormal)
    if information(other, times, landings) + math.log(landings) < lowest:
        best = other
        lowest = information(other, times, landings)

    cuts: tuple[float, ...] = ()
    fewer_parts = information(by_moments(times), times, landings)
    for _ in range(_MOST_PARTS - 1):
        starts = [tuple(sorted((*cuts, cut))) for cut in _CUTS if cut not in cuts]
        mixtures = _improved(_split_at(times, starts), times.values_s, times.counts[:1], _SEARCH_STEPS)
        scores = [information(mixtures.row(row), times, landings) for row in range(len(starts))]
        winner = int(np.argmin(scores))
        if scores[winner] >= fewer_parts:
            break
        cuts = starts[winner]
        fewer_parts = scores[winner]
        if scores[winner] < lowest:
            best = mixtures.row(winner)
            lowest = scores[winner]
    if best.parts == 1:
        return best
    best = _improved(best, times.values_s, times.counts, _RESAMPLE_STEPS)
    order = best.mean_s[0].argsort()
    return Shape(best.weight[:, order], best.mean_s[:, order], best.sd_s[:, order])


def _split_at(times: Times, starts: list[tuple[float, ...]]) -> Shape:
    """For each set of quantiles, a mixture with one part between each two of them."""
    cumulative = np.cumsum(times.counts[0]) / times.counts[0].sum()
    edges = np.array([(0, *cuts, 1) for cuts in starts])
    weight = np.diff(edges)
    mean_s = times.values_s[np.searchsorted(cumulative, edges[:, :-1] + weight / 2)]
    return Shape(weight, mean_s, np.full(weight.shape, by_moments(times).sd_s[0, 0]))


def _improved(start: Shape, values_s: np.ndarray, counts: np.ndarray, steps: int) -> Shape:
    """Steps of the EM algorithm, on many mixtures or many rows of counts at once."""
    weight, mean_s, sd_s = start.weight, start.mean_s, start.sd_s
    # A part narrower than the step in which times are recorded would fit the rounding.
    narrowest_s = max(1.0, 0.6 * float(np.median(np.diff(values_s))))
    for _ in range(steps):
        scores = (values_s - mean_s[..., np.newaxis]) / sd_s[..., np.newaxis]
        densities = (weight / sd_s)[..., np.newaxis] * normal_pdf(scores) + 1e-300
        members = densities / densities.sum(axis=1, keepdims=True) * counts[:, np.newaxis]
        sizes = members.sum(axis=2) + 1e-12
        weight = sizes / sizes.sum(axis=1, keepdims=True)
        mean_s = members @ values_s / sizes
        squares = members @ values_s**2 - sizes * mean_s**2
        sd_s = np.maximum(np.sqrt((squares + _PRIOR_SD_S**2) / (sizes + 1)), narrowest_s)
    return Shape(weight, mean_s, sd_s)
