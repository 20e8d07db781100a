"""The simulated rate: NMACs an hour = ρ · mean(w · NMAC), by class and layer."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.model import LAYER
from aerorisk.core.methods.encounters.air_risk.tables import Cylinder
from aerorisk.core.methods.encounters.air_risk.traffic import Sampler
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded
from aerorisk.core.study.context import Batch

CYLINDER = Cylinder(radius_ft=0.5 * FT_PER_NM, half_height_ft=300.0)
"""Small, so that one encounter in twenty is an NMAC. Also, a model's rates drift away from its initial
network as it is flown: on a cylinder of 2.5 NM the density at the centre was up to a fifth too low.
"""
_AT_ONCE = 50_000


@dataclass(frozen=True)
class Job:
    """Batch i holds the encounters from `edges[i]` up to `edges[i + 1]`."""

    sampler: Sampler
    edges: np.ndarray


@dataclass(frozen=True)
class Sums:
    """By class and layer: the encounters, the sums of their weights and squared weights, and the same three
    over the NMACs among them.
    """

    encounters: np.ndarray
    weights: np.ndarray
    squares: np.ndarray
    nmacs: np.ndarray
    nmac_weights: np.ndarray
    nmac_squares: np.ndarray

    def swept(
        self, traffic_class: int, layer: int | None = None, confidence: float = CONFIDENCE
    ) -> Bounded | None:
        """NMACs an hour at one aircraft per NM³, in one layer or in all. None without an encounter."""
        cell = (traffic_class, slice(None) if layer is None else layer)
        count = np.sum(self.encounters[cell])
        if not count:
            return None
        # An encounter is the likelier to be met the more it weighs, and so is the next NMAC.
        weight = np.sum(self.weights[cell])
        next_weight = np.sum(self.squares[cell]) / weight if weight else 0.0
        total = float(np.sum(self.nmac_weights[cell]))
        variance = float(np.sum(self.nmac_squares[cell]) - total**2 / count)
        return intervals.weighted_count(total, variance, next_weight, confidence).times(1 / count)


def count_batch(job: Job, index: int) -> Batch:
    """The fields of `Sums` for one batch. Memory does not grow with its size."""
    shape = (len(job.sampler.tables), max(built.sizes[LAYER] for built in job.sampler.tables))
    sums = {name: np.zeros(shape) for name in Sums.__dataclass_fields__}
    stop = int(job.edges[index + 1])
    for start in range(job.edges[index], stop, _AT_ONCE):
        indices = np.arange(start, min(start + _AT_ONCE, stop))
        classes = job.sampler.classes_of(indices)
        found = job.sampler.outcomes(indices, classes)
        cell = np.ravel_multi_index((classes, found["layer"]), shape)
        weight = found["weight"]
        is_nmac = found["is_nmac"] * (weight > 0)
        terms = {
            "encounters": np.ones(len(found)),
            "weights": weight,
            "squares": weight**2,
            "nmacs": is_nmac,
            "nmac_weights": is_nmac * weight,
            "nmac_squares": is_nmac * weight**2,
        }
        for name, values in terms.items():
            sums[name] += np.bincount(cell, values, shape[0] * shape[1]).reshape(shape)
    return sums
