"""The ground below an encounter and the airports around it."""

import itertools
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from aerorisk.core.base.geodesy import turn_deg
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.runways import RunwayTable
from aerorisk.core.tracks.enroute.scans import to_earth

NEAREST_AIRPORT_NM = 50.0
_PARALLEL_DEG = 15.0
_SHORTEST_RUNWAY_M = 1200.0


@dataclass(frozen=True)
class ParallelRunways:
    """An airport and the (start, end) of each direction of its parallel runways, earth-centred."""

    position: np.ndarray
    ends: np.ndarray


@dataclass(frozen=True)
class Surroundings:
    """Without a typed elevation, the ground is flat around each airport."""

    runways: RunwayTable
    ground_elevation_ft: float | None = None
    _parallel: dict[str, ParallelRunways | None] = field(default_factory=dict)

    def ground_ft(self, lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
        """The typed elevation, else the nearest airport's, else sea level."""
        if self.ground_elevation_ft is not None or not len(lat_deg):
            return np.full(len(lat_deg), self.ground_elevation_ft, float)
        tree, _, elevations = self._airports
        nearest = tree.query(to_earth(lat_deg, lon_deg), distance_upper_bound=NEAREST_AIRPORT_NM)[1]
        return np.append(elevations, 0.0)[nearest]

    def parallel_runways(self, position: np.ndarray, reach_nm: float) -> list[ParallelRunways]:
        """The airports that have any, within reach of an earth-centred position."""
        tree, codes, _ = self._airports
        near = codes[tree.query_ball_point(position, reach_nm)]
        for code in set(near) - self._parallel.keys():
            self._parallel[code] = _parallel_runways(self.runways.airport(code))
        return [found for code in near if (found := self._parallel[code])]

    @cached_property
    def _airports(self) -> tuple[KDTree, np.ndarray, np.ndarray]:
        known = self.runways.index.dropna(subset="le_elevation_ft")
        places = to_earth(known["le_lat_deg"].to_numpy(), known["le_lon_deg"].to_numpy())
        return KDTree(places), known.index.to_numpy(), known["le_elevation_ft"].to_numpy()


def _parallel_runways(airport: Airport) -> ParallelRunways | None:
    """Short strips are left out: many small fields have a grass one beside the paved one."""
    runways = [runway for runway in airport.runways if runway.length_m >= _SHORTEST_RUNWAY_M]
    found = {
        one.name: one.start.to_geodetic(np.array([0, -one.length_m]), 0.0)
        for one, other in itertools.permutations(runways, 2)
        if abs(turn_deg(one.start.heading_deg, other.start.heading_deg)) <= _PARALLEL_DEG
    }
    if not found:
        return None
    ends = np.array([to_earth(*places) for places in found.values()])
    return ParallelRunways(ends.mean(axis=(0, 1)), ends)
