"""Plain descriptions of the observations: histograms, distances from fitted shapes, and the correlation."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from aerorisk.core.methods.sro.fitting import shapes
from aerorisk.core.methods.sro.fitting.sample import Sample
from aerorisk.core.methods.sro.fitting.shapes import Shape
from aerorisk.core.methods.sro.result import Histogram, Part
from aerorisk.core.numerics.intervals import Bounded

_FEWEST_PAIRS = 10


def histogram(values_s: np.ndarray, width_s: float) -> Histogram:
    """Bins whose edges lie on half seconds, since times are often recorded in whole ones."""
    start_s = math.floor(values_s.min()) - 0.5 if values_s.size else 0
    counts = np.bincount(((values_s - start_s) // width_s).astype(int))
    return Histogram(start_s=start_s, width_s=width_s, counts=counts.tolist())


def distance(values_s: np.ndarray, cdf: Callable[[np.ndarray], np.ndarray]) -> float:
    """The Kolmogorov-Smirnov distance from a distribution, taken midway between the recorded seconds."""
    distinct_s = np.unique(values_s.round())
    at_s = (distinct_s[1:] + distinct_s[:-1]) / 2
    observed = np.searchsorted(np.sort(values_s), at_s) / len(values_s)
    return float(np.abs(observed - cdf(at_s)).max(initial=0))


def classes(sample: Sample) -> tuple[Part, ...]:
    """The number of landings, and their mean occupancy time and its SD, for each class and exit."""
    found = []
    for number, group in enumerate(sample.groups):
        times = shapes.times_of(sample, sample.group == number)
        shape = shapes.by_moments(times)
        name = ", ".join(label for label in (sample.classes[group.leader], group.exit) if label) or "All"
        found.append(
            Part(name=name, weight=times.counts[0].sum(), mean_s=shape.mean_s[0, 0], sd_s=shape.sd_s[0, 0])
        )
    return tuple(found)


def occupancy_distances(sample: Sample, best: list[Shape]) -> dict[str, float]:
    """The distance of the occupancy times from each shape on offer, and from the best fit."""
    times_s = sample.rot_s[np.isfinite(sample.rot_s)]
    together = shapes.times_of(sample, sample.group >= 0)
    by_group = [shapes.times_of(sample, sample.group == group) for group in range(len(sample.groups))]
    weights = [times.counts[0].sum() / len(times_s) for times in by_group]
    offered = {
        "normal": [shapes.by_moments(together)] * len(weights),
        "lognormal": [shapes.by_moments(together, is_lognormal=True)] * len(weights),
        "mixture": [shapes.by_moments(times) for times in by_group],
    }
    if not best[0].is_observed:
        offered["fitted"] = best
    return {name: distance(times_s, _cdf_of(each, weights)) for name, each in offered.items()}


def _cdf_of(each: list[Shape], weights: list[float]) -> Callable[[np.ndarray], np.ndarray]:
    def cdf(times_s: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times_s))
        for shape, weight in zip(each, weights, strict=True):
            total += weight * special.ndtr(shape.scores(times_s)) @ shape.weight[0]
        return total

    return cdf


def correlation(rot_s: np.ndarray, interval_s: np.ndarray) -> Bounded | None:
    """Pearson's correlation of occupancy times with the intervals behind them, with Fisher's interval."""
    if len(rot_s) < _FEWEST_PAIRS or not (np.ptp(rot_s) and np.ptp(interval_s)):
        return None
    value = float(np.corrcoef(rot_s, interval_s)[0, 1].clip(-0.999999, 0.999999))
    half_width = 1.96 / math.sqrt(len(rot_s) - 3)
    centre = math.atanh(value)
    return Bounded(value=value, low=math.tanh(centre - half_width), high=math.tanh(centre + half_width))
