"""The ground below an encounter and the airports around it."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from aerorisk.core.geodesy import turn_deg
from aerorisk.core.inputs.runways import Airport, Runway, Runways
from aerorisk.core.tracks.scans import to_earth
from aerorisk.core.units import M_PER_NM

NEAREST_AIRPORT_NM = 50.0
_PARALLEL_DEG = 15.0
_SHORTEST_RUNWAY_FT = 4000.0
_CELL_DEG, _CELL_REACH_NM = 0.5, 25.0


@dataclass(frozen=True)
class ParallelRunways:
    """An airport and the (start, end) of each direction of its parallel runways, earth-centred."""

    position: np.ndarray
    ends: np.ndarray


@dataclass(frozen=True)
class Surroundings:
    runways: Runways
    ground_elevation_ft: float | None = None
    _parallel: dict[tuple[int, int, float], list[ParallelRunways]] = field(default_factory=dict)

    def ground_ft(self, lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
        """The typed elevation, else the nearest airport's, else sea level."""
        if self.ground_elevation_ft is not None or not len(lat_deg):
            return np.full(len(lat_deg), self.ground_elevation_ft, float)
        nearest = self.runways.nearest(lat_deg, lon_deg)
        is_near = nearest.distance_m <= NEAREST_AIRPORT_NM * M_PER_NM
        return np.where(is_near, np.nan_to_num(nearest.elevation_ft), 0.0)

    def parallel_runways(self, lat_deg: float, lon_deg: float, reach_nm: float) -> list[ParallelRunways]:
        """At least those within reach. They are looked up once for each half-degree cell."""
        row, column = round(lat_deg / _CELL_DEG), round(lon_deg / _CELL_DEG)
        if (key := (row, column, reach_nm)) not in self._parallel:
            radius_m = (reach_nm + _CELL_REACH_NM) * M_PER_NM
            self._parallel[key] = [
                ParallelRunways(to_earth(*np.array([airport.lat_deg, airport.lon_deg])), _ends(parallel))
                for airport in self.runways.within(row * _CELL_DEG, column * _CELL_DEG, radius_m)
                if (parallel := _parallel_directions(airport))
            ]
        return self._parallel[key]


def _parallel_directions(airport: Airport) -> list[Runway]:
    """Short strips are left out: many small fields have a grass one beside the paved one."""
    runways = [runway for runway in airport.runways if runway.length_ft >= _SHORTEST_RUNWAY_FT]
    found = {
        one.name: one
        for one, other in itertools.permutations(runways, 2)
        if abs(turn_deg(one.heading_deg, other.heading_deg)) <= _PARALLEL_DEG
    }
    return list(found.values())


def _ends(runways: list[Runway]) -> np.ndarray:
    lat = np.array([(runway.start_lat_deg, runway.end_lat_deg) for runway in runways])
    lon = np.array([(runway.start_lon_deg, runway.end_lon_deg) for runway in runways])
    return to_earth(lat, lon)
