"""The NumPy twin of the compiled fit of normal mixtures."""

import numpy as np

from aerorisk.core.numerics.mixtures import Groups, Mixtures, _scored, _standardised


def improve(
    start: Mixtures, groups: Groups, counts: np.ndarray, steps: int = 60, tolerance: float = 5e-3
) -> tuple[Mixtures, np.ndarray]:
    """`mixtures.improve` in plain NumPy."""
    weights, means, variances = _standardised(start, groups)
    likelihood = np.full(len(counts), -np.inf)
    active = np.arange(len(counts))
    for _ in range(steps):
        (share, first, second), reached = _expect(
            weights[:, active], means[:, active], variances[:, active], groups, counts[active]
        )
        share = share + 1e-9
        weights[:, active], means[:, active] = share / share.sum(axis=0), first / share
        variances[:, active] = np.maximum((second - first**2 / share + 1) / (share + 1), groups.narrowest**2)
        is_moving = np.abs(reached - likelihood[active]) > tolerance
        likelihood[active] = reached
        if not len(active := active[is_moving]):
            break
    return _scored(Mixtures(weights, means, np.sqrt(variances)), groups, counts, likelihood)


def _expect(
    weights: np.ndarray, means: np.ndarray, variances: np.ndarray, groups: Groups, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each component's share of the three moments, and the log likelihood."""
    # A normal's log density is a quadratic, so its mean over a group follows from the group's moments.
    constant = np.log(weights) - 0.5 * (np.log(variances) + means**2 / variances)
    density = np.stack([constant, means / variances, -0.5 / variances], axis=-1) @ groups.moments
    peak = density.max(axis=0)
    density -= peak
    np.exp(np.maximum(density, -50, out=density), out=density)
    total = density.sum(axis=0)
    density *= counts / total
    return np.moveaxis(density @ groups.moments.T, -1, 0), (counts * (np.log(total) + peak)).sum(axis=1)
