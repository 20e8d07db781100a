"""The simulated rate: NMACs an hour = ρ · mean(w · NMAC), by class and layer."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.simulation.tables import Cylinder
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Sampler
from aerorisk.core.methods.encounters.air_risk.traffic.model import LAYER
from aerorisk.core.numerics import batches, tally
from aerorisk.core.numerics.batches import Batch
from aerorisk.core.numerics.intervals import CONFIDENCE
from aerorisk.core.numerics.tally import Counts, Rate

CYLINDER = Cylinder(radius_ft=0.5 * FT_PER_NM, half_height_ft=300.0)
"""Small, so that one encounter in twenty is an NMAC. Also, Lincoln's transition networks do not keep the
distribution that they start from, so the density inside a wide cylinder falls by up to a fifth.
"""
_AT_ONCE = 50_000


@dataclass(frozen=True)
class Job:
    """Batch i holds the encounters from `edges[i]` up to `edges[i + 1]`."""

    sampler: Sampler
    edges: np.ndarray


def count_batch(job: Job, batch: int) -> Batch:
    """The tally's three moments, by class, layer and whether there was an NMAC."""
    shape = (len(job.sampler.tables), max(built.sizes[LAYER] for built in job.sampler.tables), 2)
    moments = np.zeros((3, *shape))
    for indices in batches.blocks(job.edges, batch, _AT_ONCE):
        classes = job.sampler.classes_of(indices)
        found = job.sampler.outcomes(indices, classes)
        cell = np.ravel_multi_index(
            (classes, found["layer"], found["is_nmac"] * (found["weight"] > 0)), shape
        )
        moments += tally.moments(cell, found["weight"], moments[0].size).reshape(moments.shape)
    return {"moments": moments}


def swept(
    sums: Batch, traffic_class: int, layer: int | None = None, confidence: float = CONFIDENCE
) -> Rate | None:
    """NMACs an hour at one aircraft per NM³, in one layer or in all. None without an encounter."""
    by_layer = sums["moments"][:, traffic_class]
    moments = by_layer.sum(axis=1) if layer is None else by_layer[:, layer]
    count, weights, squares = moments.sum(axis=1)
    if not count:
        return None
    # The upper limit allows for one more NMAC, whose weight is the mean of those that are met.
    counts = Counts(moments, squares / weights if weights else 0.0)
    return counts.mean(counts.having(1), confidence)
