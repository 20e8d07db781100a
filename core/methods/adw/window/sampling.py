"""How much the risk would differ with another sample of flights. docs/window-estimator.md derives it.

The flights are resampled (a bootstrap), and each model is refitted along the one direction in its scores that
leads to the conflicts in question. The stored trials are then reweighted, so that no new ones are flown. The
paper has no such step.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from aerorisk.core.methods.adw.simulation.kernel import records
from aerorisk.core.methods.adw.simulation.scenario import (
    MISSED_SLOT,
    NORMAL_TABLE,
    STREAM_SLOTS,
    TURN_SLOT,
    Scenario,
)
from aerorisk.core.methods.adw.trajectories.model import TrajectoryModel

RESAMPLES = 400
# The variance of a normal sample's mean, relative SD and sixth of its skewness, each times the sample's size.
_NORMAL_VARIANCES = np.array([1, 1 / 2, 1 / 6])
_CLASSES = 4
MOVING_LIMITS = 22.0
"""Another sample would also move a model's physical limits, which reweighting cannot show. So the variance
for n flights is multiplied by 1 + MOVING_LIMITS / √n. It was set on worlds whose true window is known.
"""

UNMODELLED_SKEWNESS = 0.1
"""The SD of the error in skewness that remains with any number of flights, because the model is linear."""


@dataclass(frozen=True)
class Samples:
    """The samples of flights behind a scenario.

    exact: the notional models, which rest on no sample and so have no sampling error.
    rate_events: how many missed approaches each estimated rate rests on.
    """

    scenario: Scenario
    exact: frozenset[TrajectoryModel] = field(default_factory=frozenset)
    rate_events: tuple[int, ...] = ()

    def log_variances(self, trials: np.ndarray, drawn: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """The variance, between samples, of the logarithm of the risk that these intervals carry.

        `drawn` has the trials' `TRIAL` records, and `lengths` weighs them. The three parts are those of the
        first runway's flights, of the second's, and of the missed-approach rate.
        """
        rate = sum(1 / events for events in self.rate_events)
        if lengths.sum() <= 0:
            return np.array([0.0, 0.0, rate])
        weights = lengths / lengths.sum()
        return np.array([*(sum(self._variances(side, trials, drawn, weights)) for side in range(2)), rate])

    def flights(self, side: int) -> int:
        """How many observed flights stand behind one runway's models."""
        models = dict.fromkeys(self.scenario.streams[side].models)
        counts = {model.aircraft: model.flights for model in models if model.parts[0] not in self.exact}
        # A pooled model holds the flights of the others as well.
        return counts.get("ALL") or sum(counts.values())

    def _variances(
        self, side: int, trials: np.ndarray, drawn: np.ndarray, weights: np.ndarray
    ) -> Iterator[float]:
        """A term for each model of one runway, and one for each set of shares that was counted."""
        stream = self.scenario.streams[side]
        indices = records.model_indices(self.scenario, side, drawn)
        for index in np.unique(indices):
            model = stream.flown[index]
            if model.flights and model not in self.exact:
                rows = indices == index
                residuals = records.drawn_residuals(drawn[rows], side, model.components)
                columns = zip(residuals.T, model.residual_table, strict=True)
                scores = np.transpose([np.interp(column, table, NORMAL_TABLE) for column, table in columns])
                yield profile_variance(model, scores, weights[rows])

        def of_shares(classes: np.ndarray, shares: np.ndarray, flights: int) -> float:
            return share_variance(np.bincount(classes, weights, len(shares)), shares / shares.sum(), flights)

        for model in dict.fromkeys(stream.models):
            if model.families and not model.record.family_cuts_nm:
                chosen = [stream.flown.index(part) for part in model.parts]
                carried = np.bincount(indices, weights, len(stream.flown))[chosen]
                yield share_variance(carried, model.part_shares, model.flights)
        sizes = stream.sample_sizes
        yield of_shares(drawn["fleet_index"][:, side], stream.shares, sizes.fleet)
        yield of_shares(drawn["start"][:, side], stream.starts[:, 1], sizes.starts)
        for slot, flights in ((MISSED_SLOT, sizes.missed_distances), (TURN_SLOT, sizes.turns)):
            quarters = (self.scenario.uniforms(trials, STREAM_SLOTS[side] + slot) * _CLASSES).astype(int)
            yield of_shares(quarters, np.ones(_CLASSES), flights)


def share_variance(carried: np.ndarray, shares: np.ndarray, flights: int) -> float:
    """The variance of the log risk when `shares` are counted among `flights`, and each class carries a part
    of it.

    The risk is Σ carried · (counted share / share), and the counts are multinomial.
    """
    if not flights:
        return 0.0
    return max(float(np.sum(carried**2 / shares) - carried.sum() ** 2), 0.0) / flights


def profile_variance(model: TrajectoryModel, scores: np.ndarray, weights: np.ndarray) -> float:
    """The variance of the log risk when a model is refitted to a resample of its flights.

    `scores` are the normal scores of the model's residuals in the conflicts, a row each, and `weights` their
    shares of the risk. Along the conflicts' mean direction s, a refit moves the mean by μ, the SD by a share
    σ and the skewness by γ. That reweights a trial by 1 + μ·s + σ·(s² − 1) + γ/6·(s³ − 3s), to first order.
    """
    scores = scores * [residual.scale > 0 for residual in model.record.residuals]
    direction = weights @ scores
    # Leave one out: measured along a direction that it helped to set, a conflict would look too extreme.
    others = direction - weights[:, None] * scores
    along = np.sum(scores * others, axis=1) / np.maximum(np.linalg.norm(others, axis=1), 1e-12)
    if len(scores) < 2 or not direction.any():
        return 0.0
    effects = np.array([along, along**2 - 1, along**3 - 3 * along]) @ weights
    if_normal = float(effects**2 @ _NORMAL_VARIANCES) / model.flights
    of_shape = float(effects[2] * UNMODELLED_SKEWNESS / 6) ** 2
    variance = if_normal
    if model.record.flight_scores:
        flown = np.array(model.record.flight_scores) @ direction / np.linalg.norm(direction)
        # The bootstrap understates the variance in a small sample, so the normal theory's value is its floor.
        variance = max(float(np.var(effects @ _refits(flown, model.flights))), if_normal)
    if model.record.limits:
        variance *= 1 + MOVING_LIMITS / model.flights**0.5
    return variance + of_shape


def _refits(values: np.ndarray, flights: int) -> np.ndarray:
    """The mean, the log SD and a sixth of the skewness of each resample, in the sample's own SDs."""
    standard = (values - values.mean()) / max(values.std(), 1e-12)
    mean, square, cube = np.array([standard, standard**2, standard**3]) @ _resamples(len(values), flights)
    variance = np.maximum(square - mean**2, 1e-12)
    skewness = (cube - 3 * mean * square + 2 * mean**3) / variance**1.5
    return np.array([mean, np.log(variance) / 2, skewness / 6])


@lru_cache(maxsize=64)
def _resamples(stored: int, flights: int) -> np.ndarray:
    """The share of each stored flight in each resample of `flights`: a column a resample."""
    counts = np.random.default_rng(0).multinomial(flights, np.full(stored, 1 / stored), RESAMPLES)
    return counts.T / flights
