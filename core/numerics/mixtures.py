"""Normal mixtures in one dimension, fitted by expectation maximisation (EM).

A bootstrap needs thousands of weighted fits, which scikit-learn cannot do. So the sample is condensed into
groups, and EM runs on all starts or resamples at once, at a cost that does not grow with the sample.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from aerorisk.core.base.value import Value

MAX_COMPONENTS = 3
POINTS_PER_COMPONENT = 15
_GROUP_EDGES = 36
_NARROWEST_SHARE = 0.1
_NARROWEST = 1e-3


class Mixture(Value):
    """Weights sum to one."""

    weights: tuple[float, ...]
    means: tuple[float, ...]
    sds: tuple[float, ...]

    @property
    def mean(self) -> float:
        return float(np.dot(self.weights, self.means))

    @property
    def sd(self) -> float:
        spread = np.square(self.sds) + np.square(np.subtract(self.means, self.mean))
        return float(np.sqrt(np.dot(self.weights, spread)))

    def cdf(self, values: ArrayLike) -> np.ndarray:
        return ndtr((np.asarray(values)[..., None] - self.means) / self.sds) @ self.weights

    def at(self, scores: ArrayLike) -> np.ndarray:
        """The quantiles at these normal scores: the values whose distribution function is Φ(score)."""
        return Mixtures.of(self).at(scores, steps=45)[0]

    def sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        component = rng.choice(len(self.weights), size, p=self.weights)
        return np.take(self.means, component) + np.take(self.sds, component) * rng.standard_normal(size)


@dataclass(frozen=True)
class Mixtures:
    """Many mixtures, as arrays of shape (component, mixture)."""

    weights: np.ndarray
    means: np.ndarray
    sds: np.ndarray

    @classmethod
    def of(cls, mixture: Mixture, copies: int = 1) -> "Mixtures":
        parts = (mixture.weights, mixture.means, mixture.sds)
        return cls(*(np.tile(np.array(part)[:, None], copies) for part in parts))

    def one(self, index: int) -> Mixture:
        order = np.argsort(self.means[:, index])
        weights, means, sds = (tuple(part[order, index]) for part in (self.weights, self.means, self.sds))
        return Mixture(weights=weights, means=means, sds=sds)

    def only(self, chosen: np.ndarray) -> "Mixtures":
        return Mixtures(self.weights[:, chosen], self.means[:, chosen], self.sds[:, chosen])

    def at(self, scores: ArrayLike, steps: int = 16) -> np.ndarray:
        """Quantiles of shape (mixture, score), by bisection between the components' own quantiles."""
        scores = np.atleast_1d(np.asarray(scores, dtype=float))
        weights, means, sds = self.weights[..., None], self.means[..., None], self.sds[..., None]
        ends = means + sds * scores
        if len(ends) == 1:
            return ends[0]
        # Each side is solved in its own tail, where small probabilities keep their precision.
        side = np.where(scores > 0, -1.0, 1.0)
        low, high, tail = ends.min(axis=0), ends.max(axis=0), ndtr(side * scores)
        for _ in range(steps):
            middle = (low + high) / 2
            is_past = side * ((weights * ndtr(side * (middle - means) / sds)).sum(axis=0) - tail) > 0
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return (low + high) / 2


@dataclass(frozen=True)
class Groups:
    """A standardised sample as runs of neighbouring values. The extreme values stay by themselves.

    `moments` has the rows 1, mean and mean square, and a column for each group.
    """

    counts: np.ndarray
    moments: np.ndarray
    centre: float
    scale: float
    narrowest: float

    @classmethod
    def of(cls, sample: np.ndarray) -> "Groups":
        centre, scale = float(sample.mean()), max(float(sample.std(ddof=1)), _NARROWEST)
        values, size = np.sort(sample - centre) / scale, len(sample)
        starts = np.arange(size)
        if size > 2 * _GROUP_EDGES:
            by_rank = np.rint(size * ndtr(np.linspace(-1, 1, _GROUP_EDGES) * ndtri(1 - 1 / size)))
            by_value = np.searchsorted(values, np.linspace(values[0], values[-1], _GROUP_EDGES))
            starts = np.unique(np.r_[0, by_rank, by_value].astype(int))
        counts = np.diff(starts, append=size).astype(float)
        moments = np.array([np.add.reduceat(values**power, starts) / counts for power in range(3)])
        core_sd = np.ptp(np.quantile(values, [0.25, 0.75])) / 1.349 or 1.0
        return cls(counts, moments, centre, scale, max(_NARROWEST_SHARE * core_sd, _NARROWEST / scale))

    def resampled(self, size: int, copies: int, rng: np.random.Generator) -> np.ndarray:
        return rng.multinomial(size, self.counts / self.counts.sum(), copies).astype(float)


def fit_mixtures(sample: np.ndarray, most: int = MAX_COMPONENTS) -> tuple[tuple[Mixture, ...], int]:
    """The best fit with 1, 2 … `most` components, as far as the sample allows, and the index BIC prefers."""
    groups = Groups.of(sample)
    fits, scores = [], []
    for components in range(1, max(1, min(most, len(sample) // POINTS_PER_COMPONENT)) + 1):
        starts = _starts(sample, components)
        counts = np.tile(groups.counts, (starts.weights.shape[1], 1))
        fitted, bic = improve(starts, groups, counts, steps=400, tolerance=5e-4)
        fits.append(fitted.one(int(bic.argmin())))
        scores.append(bic.min())
    return tuple(fits), int(np.argmin(scores))


def bootstrap(
    candidates: tuple[Mixture, ...], groups: Groups, size: int, copies: int, rng: np.random.Generator
) -> list[Mixtures]:
    """Refit resamples of `size` points, choosing among the candidates by BIC afresh in each."""
    counts = groups.resampled(size, copies, rng)
    refits = [improve(Mixtures.of(start, copies), groups, counts) for start in candidates]
    best = np.argmin([bic for _, bic in refits], axis=0)
    chosen = [fitted.only(best == index) for index, (fitted, _) in enumerate(refits)]
    if len(candidates[0].weights) == 1:
        # A small sample tends to miss its own spread, so plain percentiles would be too narrow on the
        # unsafe side. Reflecting a single normal about its estimate (the basic bootstrap) cures that.
        (mean,), (sd,), single = candidates[0].means, candidates[0].sds, chosen[0]
        chosen[0] = Mixtures(
            single.weights, mean - (single.means - mean) * sd / single.sds, sd**2 / single.sds
        )
    return chosen


def improve(
    start: Mixtures, groups: Groups, counts: np.ndarray, steps: int = 60, tolerance: float = 5e-3
) -> tuple[Mixtures, np.ndarray]:
    """Run EM from each start on its row of `counts`, and give the fits with their BIC.

    No component can collapse: each is credited with one more point at the sample's own spread, and none may
    be narrower than a tenth of the sample's core.
    """
    from aerorisk.core.numerics import mixture_kernel

    weights, means, variances = _standardised(start, groups)
    likelihood = np.full(len(counts), -np.inf)
    scratch = np.empty((7, len(weights)))
    least_variance = float(groups.narrowest) ** 2
    mixture_kernel.improve(
        weights,
        means,
        variances,
        groups.moments,
        counts,
        least_variance,
        steps,
        tolerance,
        likelihood,
        scratch,
    )
    return _scored(Mixtures(weights, means, np.sqrt(variances)), groups, counts, likelihood)


def _standardised(start: Mixtures, groups: Groups) -> np.ndarray:
    """New arrays of the weights, means and variances, in the units of the groups."""
    means = (start.means - groups.centre) / groups.scale
    return np.array([start.weights, means, (start.sds / groups.scale) ** 2], order="C")


def _scored(
    standard: Mixtures, groups: Groups, counts: np.ndarray, likelihood: np.ndarray
) -> tuple[Mixtures, np.ndarray]:
    """The fits in the sample's own units, and their BIC."""
    fitted = Mixtures(
        standard.weights, groups.centre + groups.scale * standard.means, groups.scale * standard.sds
    )
    return fitted, (3 * len(standard.weights) - 1) * np.log(counts[0].sum()) - 2 * likelihood


def _starts(sample: np.ndarray, components: int) -> Mixtures:
    """Components side by side, one inside another, and with a small one on either flank."""
    values, sd = np.sort(sample), max(float(sample.std()), _NARROWEST)
    even, rest = np.full(components, 1 / components), components - 1
    shares = [even]
    for flank in (0.2, 0.03) if rest else ():
        right = np.r_[np.full(rest, (1 - flank) / rest), flank]
        shares += [right, right[::-1]]
    if components == 3:
        shares.append(np.array([0.05, 0.9, 0.05]))
    starts: list[Any] = []
    for share in shares:
        cuts = np.clip((np.cumsum(share)[:-1] * len(values)).astype(int), 1, len(values) - 1)
        parts = np.split(values, cuts)
        starts.append((share, [part.mean() for part in parts], [part.std() + sd / 4 for part in parts]))
    for widths in (np.geomspace(0.2, 1.3, components), np.geomspace(0.6, 2.5, components)):
        starts.append((even, np.full(components, np.median(values)), sd * widths))
    return Mixtures(*np.moveaxis(np.array(starts), 0, -1))
