"""Distinct groups among a sample's flights, each of which gets a model of its own.

One linear model of two ways of flying, such as two climb procedures, puts flights between them and far
outside both. The paper has no such step.
"""

import numpy as np

from aerorisk.core.methods.adw.trajectories.fitting import Fit, Sample, fit
from aerorisk.core.methods.adw.trajectories.model import MOST_FAMILIES, ModelRecord

FLIGHTS_FOR_A_FAMILY = 20
# Missed approaches are split by distance if some begin further out than this, where they are not yet at
# their final approach speed.
_FAR_OUT_NM = 3.0
_AXES = 3
_STEPS = 40
_FIRST_CUTS = (0.1, 0.5, 0.9)
# The distance between the two groups' means, in SDs. Cutting one normal group in half gives 2.65.
_LEAST_SEPARATION = 3.5


def with_families(sample: Sample, whole: Fit) -> ModelRecord:
    """The record of the whole sample's fit, with a family for each distinct group if there are several."""
    if cuts_nm := _distance_cuts_nm(sample):
        band = np.searchsorted(cuts_nm, sample.filled_inputs()[:, -1], "right")
        bands = tuple(fit(sample.take(band == index)).record for index in range(len(cuts_nm) + 1))
        return whole.record.model_copy(update={"families": bands, "family_cuts_nm": cuts_nm})
    waiting = [(sample, whole)]
    settled: list[ModelRecord] = []
    while waiting:
        group, fitted = waiting.pop(0)
        has_room = len(settled) + len(waiting) + 2 <= MOST_FAMILIES
        second = second_group(fitted.unexplained[:, :_AXES]) if has_room else None
        if second is None:
            settled.append(fitted.record)
        else:
            waiting += [(part, fit(part)) for part in (group.take(~second), group.take(second))]
    return whole.record.model_copy(update={"families": tuple(settled)}) if len(settled) > 1 else whole.record


def second_group(points: np.ndarray) -> np.ndarray | None:
    """Which points, a row each, belong to the second of two well separated groups. None if they are one.

    Two normals with one covariance are fitted by expectation-maximisation, from several first cuts.
    """
    if len(points) < 2 * FLIGHTS_FOR_A_FAMILY:
        return None
    best = None
    best_separation = _LEAST_SEPARATION
    for column in points.T:
        for cut in np.quantile(column, _FIRST_CUTS):
            second, separation = _two_normals(points, (column > cut).astype(float))
            smaller = min(np.count_nonzero(second), np.count_nonzero(~second))
            if smaller >= FLIGHTS_FOR_A_FAMILY and separation > best_separation:
                best = second
                best_separation = separation
    return best


def _two_normals(points: np.ndarray, membership: np.ndarray) -> tuple[np.ndarray, float]:
    """Expectation-maximisation from a first guess at each point's chance of being in the second group.

    Gives that group's members, and the Mahalanobis distance between the two groups' means.
    """
    centred = points - points.mean(axis=0)
    total = centred.T @ centred / len(points)
    ridge = 1e-6 * (np.trace(total) + 1e-12) * np.eye(len(total))
    separation = 0.0
    for _ in range(_STEPS):
        share = membership.mean()
        if min(share, 1 - share) * len(points) < 1:
            return membership > 0.5, 0.0
        second_mean = membership @ centred / membership.sum()
        first_mean = -second_mean * share / (1 - share)
        gap = second_mean - first_mean
        within = total - share * (1 - share) * np.outer(gap, gap)
        direction = np.linalg.solve(within + ridge, gap)
        separation = float(np.sqrt(max(gap @ direction, 0)))
        log_odds = (centred - (first_mean + second_mean) / 2) @ direction + np.log(share / (1 - share))
        membership = (1 + np.tanh(log_odds / 2)) / 2
    return membership > 0.5, separation


def _distance_cuts_nm(sample: Sample) -> tuple[float, ...]:
    """The distances that split the missed approaches into equal groups, as many as the sample supports.

    Speed and height scatter more the further out a missed approach begins. One regression would give that
    scatter to the near ones too, which are the ones that meet departures.
    """
    distances_nm = sample.filled_inputs()[:, -1]
    if sample.operation != "missed" or distances_nm.max() <= _FAR_OUT_NM:
        return ()
    for groups in range(MOST_FAMILIES, 1, -1):
        cuts_nm = np.quantile(distances_nm, np.arange(1, groups) / groups).round(3)
        sizes = np.bincount(np.searchsorted(cuts_nm, distances_nm, "right"), minlength=groups)
        if sizes.min() >= FLIGHTS_FOR_A_FAMILY:
            return tuple(cuts_nm.tolist())
    return ()
