"""Encounters that start far enough out for a logic to act: for the replays, the bench and the exports.

The density falls inside so wide a cylinder (see `counting.CYLINDER`), so their weights are calibrated.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.simulation import kernel
from aerorisk.core.methods.encounters.air_risk.simulation.tables import Cylinder, Paths
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Sampler, Scene
from aerorisk.core.methods.encounters.air_risk.traffic.model import LAYER
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.numerics import batches, tally
from aerorisk.core.numerics.batches import Batch
from aerorisk.core.numerics.counter import key_of
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.numerics.tally import Counts, Rate
from aerorisk.core.study.context import Context

# A slow closure is kept from this long before its closest approach, and for this long in all.
_LONGEST_APPROACH_S = 240
_LONGEST_KEPT_S = 330
# The cylinder reaches at least this far beyond well clear.
_ROOM_FT = 3000.0
_HEADROOM_FT = 600.0
_WIDEST_FT = 15 * FT_PER_NM
# Added to the seed, so that the set and `counting` never share random numbers.
_OWN_SEQUENCE = 2**32
_LARGEST_BATCH = 50_000


def cylinder(study: AirRiskStudy, scene: Scene) -> Cylinder:
    """Wide enough for the look-ahead to pass before an average head-on intruder is no longer well clear."""
    volume = study.volume
    half_height_ft = volume.height_ft + _HEADROOM_FT
    if study.start_radius_nm is not None:
        return Cylinder(study.start_radius_nm * FT_PER_NM, half_height_ft)
    intruder_kt = max(each.swept.mean_speed_kt for each in scene.classes)
    closing_fps = scene.own.speed_fps.mean() + intruder_kt * FPS_PER_KT
    room_ft = max((volume.tau_s + study.look_ahead_s) * closing_fps, _ROOM_FT)
    return Cylinder(min(volume.radius_ft + room_ft, _WIDEST_FT), half_height_ft)


def mixed_densities(densities: Sequence[Bounded]) -> list[float]:
    """What each class counts for. One that the tracks never showed counts at its upper limit."""
    return [density.value or density.high for density in densities]


@dataclass(frozen=True, eq=False)
class Members:
    """Some of the set: their classes, a `tables.OUTCOME` each, and their weights per flight hour."""

    classes: np.ndarray
    outcomes: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True, eq=False)
class EncounterSet:
    """The mean of weight × event over its first members is that event's rate per flight hour.

    scale: the calibration, a factor on every weight.
    groups: by class and layer, the place in `labels` under which the bench reports it.
    """

    sampler: Sampler
    densities: np.ndarray
    groups: np.ndarray
    labels: tuple[str, ...]
    scale: float = 1.0

    @classmethod
    def of(cls, study: AirRiskStudy, scene: Scene, densities: Sequence[Bounded]) -> "EncounterSet":
        """For each class's density in aircraft per NM³."""
        mixed = mixed_densities(densities)
        sampler = Sampler.of(scene, mixed, cylinder(study, scene), key_of(study.seed + _OWN_SEQUENCE))
        groups = np.zeros((len(scene.classes), max(len(each.swept.shares) for each in scene.classes)), int)
        labels: list[str] = []
        for number, each in enumerate(scene.classes):
            for layer in np.flatnonzero(each.swept.shares):
                groups[number, layer] = len(labels)
                heights = f"{each.model.bin_labels(LAYER)[layer]} ft"
                labels.append(f"{each.name}, {heights}" if len(scene.classes) > 1 else heights)
        return cls(sampler, np.array(mixed), groups, tuple(labels))

    @classmethod
    def behind(cls, study: AirRiskStudy, scene: Scene, result: AirRiskResult) -> "EncounterSet":
        """The set of a finished run, with its calibration."""
        densities = [each.density_per_nm3 for each in result.classes]
        return replace(cls.of(study, scene, densities), scale=result.weight_scale)

    def nmac_rate(self, count: int, context: Context) -> Rate:
        """The mean of weight × NMAC over the first `count` members."""
        edges = batches.edges(count, _LARGEST_BATCH)
        sums = context.simulate(
            _count_nmacs, (self, edges), edges, "calibration encounters", stage="calibration"
        ).sums
        counts = Counts(sums["moments"], float(sums["greatest_weight"]))
        return counts.mean(counts.having(1))

    def members(self, indices: np.ndarray) -> Members:
        """The encounters with these numbers, without their tracks."""
        classes = self.sampler.classes_of(indices)
        outcomes = self.sampler.outcomes(indices, classes)
        weights = outcomes["weight"] * (self.densities / self.sampler.shares)[classes] * self.scale
        return Members(classes, outcomes, weights)

    def pairs(self, indices: np.ndarray) -> Pairs:
        """The encounters with these numbers, second by second. The own aircraft is the first."""
        members = self.members(indices)
        skipped_s = _skipped_s(members.outcomes)
        last = np.minimum(members.outcomes["seconds"] - skipped_s, _LONGEST_KEPT_S)
        paths = Paths.empty(skipped_s, int(last.max(initial=0)))
        for number, tables in enumerate(self.sampler.tables):
            kernel.record(tables, indices, np.flatnonzero(members.classes == number), paths)
        return Pairs(
            place=paths.place,
            velocity=paths.velocity,
            altitude=paths.height,
            climb=paths.climb,
            first=np.zeros(len(indices), np.int64),
            last=last,
            index=indices,
            weight=members.weights,
            heading_deg=members.outcomes["own_heading_deg"].copy(),
            group=self.groups[members.classes, members.outcomes["layer"]],
        )

    def closest_second(self, index: int) -> int:
        """The second of `pairs` that is nearest to one encounter's closest approach."""
        outcomes = self.members(np.array([index])).outcomes
        return math.floor(outcomes["closest_s"][0] + 0.5) - int(_skipped_s(outcomes)[0])


def _count_nmacs(shared: tuple[EncounterSet, np.ndarray], batch: int) -> Batch:
    encounters, edges = shared
    sums: Batch = {}
    for indices in batches.blocks(edges, batch, _LARGEST_BATCH):
        members = encounters.members(indices)
        moments = tally.moments(members.outcomes["is_nmac"], members.weights, 2)
        sums = batches.merged(
            sums, {"moments": moments, "greatest_weight": np.asarray(members.weights.max())}
        )
    return sums


def _skipped_s(outcomes: np.ndarray) -> np.ndarray:
    return np.maximum(outcomes["closest_s"].astype(np.int64) - _LONGEST_APPROACH_S, 0)
