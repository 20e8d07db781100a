"""Many integrals at once, each with one sharp feature whose place and width are roughly known."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike


def nodes_around(
    centre: ArrayLike, width: ArrayLike, low: ArrayLike, high: ArrayLike, per_side: int
) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights over [low, high], along a new first axis.

    The rule is Gauss-Legendre in u on each side of the centre, with x = centre + width · sinh u. It resolves
    a peak or a step of that width together with a far wider tail.
    """
    centre, width, low, high = np.broadcast_arrays(centre, width, low, high)
    fraction, share = (part.reshape(-1, *[1] * centre.ndim) for part in _unit_rule(per_side))
    ends = np.arcsinh((low - centre) / width), np.arcsinh((high - centre) / width)
    u = np.concatenate([fraction * end for end in ends])
    du = np.concatenate([share * np.abs(end) for end in ends])
    growth = np.exp(u)
    return centre + width / 2 * (growth - 1 / growth), du * width / 2 * (growth + 1 / growth)


@cache
def _unit_rule(count: int) -> tuple[np.ndarray, np.ndarray]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def normal_pdf(score: float | np.ndarray) -> np.ndarray:
    """The standard normal density."""
    return np.exp(-score * score / 2) / np.sqrt(2 * np.pi)
