"""The own flight among several classes of traffic, and the share of the encounters that each class gets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.simulation import kernel, tables
from aerorisk.core.methods.encounters.air_risk.simulation.tables import (
    CLASS_SLOT,
    OUTCOME,
    SLOTS,
    Cylinder,
    Tables,
)
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import Swept
from aerorisk.core.methods.encounters.air_risk.traffic.model import TrafficModel
from aerorisk.core.numerics.counter import uniforms_at
from aerorisk.core.study.summary import Provenance


@dataclass(frozen=True, eq=False)
class TrafficClass:
    """One kind of intruder. `chances` is from `tables.state_chances`. A density to be measured is None."""

    name: str
    model: TrafficModel
    chances: np.ndarray
    swept: Swept
    density_per_nm3: float | None
    provenance: tuple[Provenance, ...]


@dataclass(frozen=True, eq=False)
class Scene:
    """Who flies. `flight` is the own aircraft's, in words."""

    own: OwnFlight
    classes: tuple[TrafficClass, ...]
    flight: str


@dataclass(frozen=True, eq=False)
class Sampler:
    """Encounters by number. Each depends on its number alone, so any of them can be made again."""

    tables: tuple[Tables, ...]
    shares: np.ndarray

    @classmethod
    def of(cls, scene: Scene, densities: Sequence[float], cylinder: Cylinder, key: int) -> "Sampler":
        """Half of the encounters go to the classes equally, and half by their parts in the risk."""
        risks = np.array([each.swept.total for each in scene.classes]) * densities
        equal = np.full(len(risks), 1 / len(risks))
        by_risk = risks / risks.sum() if risks.sum() else equal
        built = [tables.build(each.model, each.chances, scene.own, cylinder, key) for each in scene.classes]
        return cls(tuple(built), (equal + by_risk) / 2)

    def uniforms(self, indices: np.ndarray, slot: int) -> np.ndarray:
        """One of each encounter's random numbers."""
        return uniforms_at(self.tables[0].key, indices * SLOTS + slot)

    def classes_of(self, indices: np.ndarray) -> np.ndarray:
        """The class that each encounter draws."""
        return np.searchsorted(np.cumsum(self.shares)[:-1], self.uniforms(indices, CLASS_SLOT), side="right")

    def outcomes(self, indices: np.ndarray, classes: np.ndarray) -> np.ndarray:
        """A `tables.OUTCOME` for each encounter, with an intruder of the given class."""
        found = np.zeros(len(indices), OUTCOME)
        for number, built in enumerate(self.tables):
            found[classes == number] = kernel.outcomes(built, indices[classes == number])
        return found
