"""How much the risk would differ with another sample of flights. docs/window-estimator.md derives it.

The flights are resampled and each model is refitted along the one direction in which it leads to the
conflicts in question. The stored trials are then reweighted, so that no new ones are flown. The paper has no
such step.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.adw.simulation import scenario as layout
from aerorisk.core.methods.adw.simulation import twin
from aerorisk.core.methods.adw.simulation.scenario import Scenario
from aerorisk.core.methods.adw.trajectories.model import TrajectoryModel

RESAMPLES = 400
# The variance of a normal sample's mean, relative SD and sixth of its skewness, each times the sample's size.
_NORMAL_VARIANCES = np.array([1, 1 / 2, 1 / 6])
_CLASSES = 4
UNMODELLED_SKEWNESS = 0.1
"""The SD of a skewness that independent linear components cannot hold, however many flights there are."""


@dataclass(frozen=True)
class Samples:
    """What is sampled in a scenario.

    exact: models that no flights of the real world went into, so that more flights would not change them.
    rate_events: how many missed approaches each estimated rate rests on.
    """

    scenario: Scenario
    exact: frozenset[TrajectoryModel] = field(default_factory=frozenset)
    rate_events: tuple[int, ...] = ()

    def log_variances(self, trials: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """The variance, between samples, of the logarithm of the risk that these intervals carry.

        `lengths` weighs the trials. The three parts are those of the first runway's flights, of the second's,
        and of the missed-approach rate.
        """
        rate = sum(1 / events for events in self.rate_events)
        if lengths.sum() <= 0:
            return np.array([0.0, 0.0, rate])
        weights = lengths / lengths.sum()
        return np.array([*(sum(self._parts(side, trials, weights)) for side in range(2)), rate])

    def flights(self, side: int) -> int:
        """How many observed flights stand behind one runway's models."""
        models = dict.fromkeys(self.scenario.streams[side].models)
        counts = {model.aircraft: model.flights for model in models if model.parts[0] not in self.exact}
        # A pooled model holds the flights of the others as well.
        return counts.get("ALL") or sum(counts.values())

    def _parts(self, side: int, trials: np.ndarray, weights: np.ndarray) -> Iterator[float]:
        scenario = self.scenario
        stream = scenario.streams[side]
        drawn = twin.draws(scenario, side, trials)
        for index in np.unique(drawn.model):
            model = stream.flown[index]
            if model.flights and model not in self.exact:
                rows = drawn.model == index
                numbers = twin.residual_uniforms(scenario, side, trials[rows], model.components)
                yield profile_variance(model, ndtri(numbers.clip(1e-4, 1 - 1e-4)), weights[rows])

        sizes = stream.sample_sizes
        split = [model for model in stream.models if model.families and model.record.far_from_nm is None]
        for model in dict.fromkeys(split):
            chosen = [stream.flown.index(part) for part in model.parts]
            carried = np.bincount(drawn.model, weights, len(stream.flown))[chosen]
            yield share_variance(carried, model.part_shares, model.flights)
        yield share_variance(
            np.bincount(drawn.fleet_index, weights, len(stream.shares)), stream.shares, sizes.fleet
        )
        start_shares = stream.starts[:, 1] / stream.starts[:, 1].sum()
        yield share_variance(np.bincount(drawn.start, weights, len(start_shares)), start_shares, sizes.starts)
        for slot, flights in ((layout.MISSED_SLOT, sizes.missed_distances), (layout.TURN_SLOT, sizes.turns)):
            quarter = (twin.stream_uniforms(scenario, side, trials, slot) * _CLASSES).astype(int)
            yield share_variance(
                np.bincount(quarter, weights, _CLASSES), np.full(_CLASSES, 1 / _CLASSES), flights
            )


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
    pull = weights @ scores
    # Each conflict is measured along the direction of the others, or a lone one would always look extreme.
    others = pull - weights[:, None] * scores
    along = np.sum(scores * others, axis=1) / np.maximum(np.linalg.norm(others, axis=1), 1e-12)
    if len(scores) < 2 or not pull.any():
        return 0.0
    effects = np.array([along, along**2 - 1, along**3 - 3 * along]) @ weights
    if_normal = float(effects**2 @ _NORMAL_VARIANCES) / model.flights
    of_shape = float(effects[2] * UNMODELLED_SKEWNESS / 6) ** 2
    if not model.record.flight_scores:
        return if_normal + of_shape
    flown = np.array(model.record.flight_scores) @ pull / np.linalg.norm(pull)
    # A small sample shows too little of its tails, so it is never taken to be surer than a normal one.
    return max(float(np.var(effects @ _refits(flown, model.flights))), if_normal) + of_shape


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
