"""Expectation maximisation for normal mixtures, compiled. The tests have its NumPy twin."""

import math

import numpy as np

from aerorisk.core.numerics import compiling


@compiling.compiled
def improve(
    weights: np.ndarray,
    means: np.ndarray,
    variances: np.ndarray,
    moments: np.ndarray,
    counts: np.ndarray,
    least_variance: float,
    steps: int,
    tolerance: float,
    likelihood: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Improve each mixture, a column of the first three arrays, in place, on its row of `counts`.

    `likelihood` gets each one's log likelihood. `scratch` has seven rows, and a column for each component.
    """
    components = weights.shape[0]
    for mixture in range(weights.shape[1]):
        for _ in range(steps):
            reached = _expect(weights, means, variances, mixture, moments, counts[mixture], scratch)
            total = 0.0
            for k in range(components):
                total += scratch[0, k] + 1e-9
            for k in range(components):
                share = scratch[0, k] + 1e-9
                squares = scratch[2, k] - scratch[1, k] ** 2 / share
                weights[k, mixture] = share / total
                means[k, mixture] = scratch[1, k] / share
                variances[k, mixture] = max((squares + 1) / (share + 1), least_variance)
            gain = abs(reached - likelihood[mixture])
            likelihood[mixture] = reached
            if not gain > tolerance:
                break


@compiling.compiled
def _expect(
    weights: np.ndarray,
    means: np.ndarray,
    variances: np.ndarray,
    mixture: int,
    moments: np.ndarray,
    counts: np.ndarray,
    scratch: np.ndarray,
) -> float:
    """The log likelihood. The first three rows of `scratch` get each component's share of the moments."""
    components = weights.shape[0]
    # A normal's log density is a quadratic, so its mean over a group follows from the group's moments.
    constant = scratch[3]
    linear = scratch[4]
    square = scratch[5]
    density = scratch[6]
    for k in range(components):
        mean = means[k, mixture]
        variance = variances[k, mixture]
        constant[k] = math.log(weights[k, mixture]) - 0.5 * (math.log(variance) + mean**2 / variance)
        linear[k] = mean / variance
        square[k] = -0.5 / variance
        for power in range(3):
            scratch[power, k] = 0.0
    likelihood = 0.0
    for group in range(len(counts)):
        if counts[group] == 0:
            continue
        peak = -math.inf
        for k in range(components):
            density[k] = constant[k] + linear[k] * moments[1, group] + square[k] * moments[2, group]
            peak = max(peak, density[k])
        total = 0.0
        for k in range(components):
            density[k] = math.exp(max(density[k] - peak, -50.0)) if density[k] < peak else 1.0
            total += density[k]
        for k in range(components):
            claimed = density[k] * counts[group] / total
            for power in range(3):
                scratch[power, k] += claimed * moments[power, group]
        likelihood += counts[group] * (math.log(total) + peak)
    return likelihood
