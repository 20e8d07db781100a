"""Far tails: generalised Pareto fits to a sample's extremes, and the corner of a bivariate normal."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, log_ndtr, ndtr, ndtri

from aerorisk.core.base.value import Value

FEWEST_EXCEEDANCES = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


class ParetoTail(Value):
    """The `share` of a sample that lies beyond `threshold`: above it for `side` 1, below it for −1."""

    side: int
    threshold: float
    share: float
    exceedances: int
    scale: float
    shape: float

    @property
    def score(self) -> float:
        """The normal score at which the tail starts."""
        return float(-self.side * ndtri(self.share))

    def at(self, scores: ArrayLike) -> np.ndarray:
        """The quantiles at normal scores that lie in this tail."""
        return self.threshold + self.side * _excess(self.side, scores, self.share, self.scale, self.shape)


def fit_tail(sample: np.ndarray, side: int) -> ParetoTail | None:
    """Fit the outermost tenth, or 3√n points if that is fewer. None if they are too few."""
    count = min(len(sample) // 10, int(3 * np.sqrt(len(sample))))
    if count < FEWEST_EXCEEDANCES:
        return None
    outermost = np.sort(np.partition(side * sample, -count - 1)[-count - 1 :])
    scale, shape = _by_moments(outermost[1:] - outermost[0])
    return ParetoTail(
        side=side,
        threshold=side * outermost[0],
        share=count / len(sample),
        exceedances=count,
        scale=float(scale),
        shape=float(shape),
    )


def both_below(first: ArrayLike, second: ArrayLike, correlation: ArrayLike) -> np.ndarray:
    """P(U ≤ first, V ≤ second) for standard normals, by integrating the density over the correlation.

    Unlike the general routines it keeps its relative precision at 10⁻¹².
    """
    h, k, rho = np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in (first, second, correlation)))
    probability = np.array(ndtr(h) * ndtr(k))
    tied = rho != 0
    if tied.any():
        h = h[tied][:, None]
        k = k[tied][:, None]
        half = np.arcsin(rho[tied]) / 2
        sine = np.sin(half[:, None] * (_NODES + 1))
        density = np.exp((2 * h * k * sine - h**2 - k**2) / (2 * (1 - sine**2))) / (2 * np.pi)
        probability[tied] += half * (density @ _WEIGHTS)
    return np.clip(probability, 0, 1)


def _by_moments(ascending: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Scale and shape by probability-weighted moments (Hosking and Wallis 1987), along the last axis.

    A negative shape would end the tail at a finite distance and call all beyond it impossible, which no
    sample can show. It is raised to zero: an exponential tail.
    """
    mean = np.maximum(ascending.mean(axis=-1), 1e-9)
    l_scale = (ascending * np.linspace(-1, 1, ascending.shape[-1])).mean(axis=-1)
    shape = np.clip(2 - mean / np.maximum(l_scale, 1e-12), 0, 0.95)
    return mean * (1 - shape), shape


def _excess(side: int, scores: ArrayLike, share: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> np.ndarray:
    rarity = np.log(share) - log_ndtr(-side * np.asarray(scores))
    return scale * rarity * exprel(shape * rarity)
