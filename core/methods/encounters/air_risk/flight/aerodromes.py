"""The aerodromes near a flight, and the seconds that it spends in their traffic.

Traffic gathers in the circuit and along the extended centrelines, so a mean density does not hold there.
The circuit is as large as an aerodrome traffic zone. The corridor beyond each runway end widens and rises
as Annex 14's approach surface does.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FT_PER_NM, M_PER_NM
from aerorisk.core.inputs import runways
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight, Positions
from aerorisk.core.methods.encounters.model.rules import NMAC_VERTICAL_FT
from aerorisk.core.tracks.enroute.scans import to_earth


class _Size(NamedTuple):
    shorter_than_m: float
    circuit_nm: float
    corridor_nm: float


_SIZES = (_Size(800, 1.0, 0.0), _Size(1850, 2.0, 5.0), _Size(np.inf, 2.5, 10.0))
CIRCUIT_TOP_FT = 2500.0
_CORRIDOR_HALF_WIDTH_NM = 150 / M_PER_NM
_CORRIDOR_SPLAY = 0.15
_CORRIDOR_FLOOR_SLOPE = 0.02
_CORRIDOR_TOP_SLOPE = 0.1
# An aerodrome is drawn if its traffic comes this near to the flight.
_DRAWN_WITHIN_NM = 1.0
_SEARCHED_WITHIN_NM = 15.0


@dataclass(frozen=True, eq=False)
class Zone:
    """One aerodrome's traffic. Lengths are in NM on the flight's plane, and the areas are shapely's.

    runways_nm: by runway, end, and east and north. is_inside: for each second of one flight.
    """

    code: str
    title: str
    elevation_ft: float
    runways_nm: np.ndarray
    circuit: Any
    corridors: Any
    is_inside: np.ndarray


def near(own: OwnFlight) -> list[Zone]:
    """Those that the flight enters come first, by the time that it spends in them."""
    if own.positions is None:
        return []
    frame = runways.table().frame
    flight = KDTree(to_earth(own.positions.lat_deg, own.positions.lon_deg))
    starts = to_earth(frame["le_lat_deg"].to_numpy(float), frame["le_lon_deg"].to_numpy(float))
    is_near = np.isfinite(flight.query(starts, distance_upper_bound=_SEARCHED_WITHIN_NM)[0])
    place_nm = own.positions.on(own.positions.plane)[own.once]
    path = shapely.linestrings(np.vstack([place_nm, place_nm[-1:]])).simplify(0.01)
    zones = [_zone(rows, own, own.positions, place_nm) for _, rows in frame[is_near].groupby("airport")]
    drawn = [each for each in zones if path.distance(each.circuit | each.corridors) < _DRAWN_WITHIN_NM]
    return sorted(drawn, key=lambda each: -each.is_inside.sum())


def _zone(rows: pd.DataFrame, own: OwnFlight, positions: Positions, place_nm: np.ndarray) -> Zone:
    ends_nm = np.stack([_ends_nm(rows, end, positions.plane) for end in ("le", "he")], axis=1)
    circuits = []
    corridors = []
    for start, end in ends_nm:
        length_nm = np.hypot(*(end - start))
        size = next(each for each in _SIZES if length_nm * M_PER_NM < each.shorter_than_m)
        circuits.append(shapely.linestrings([start, end]).buffer(size.circuit_nm))
        if size.corridor_nm:
            outward = (end - start) / length_nm
            corridors += [
                _corridor(end, outward, size.corridor_nm),
                _corridor(start, -outward, size.corridor_nm),
            ]
    circuit = shapely.union_all(circuits)
    corridor = shapely.union_all(corridors)
    elevation_ft = float(rows[["le_elevation_ft", "he_elevation_ft", "airport_elevation_ft"]].max().max())

    is_in_circuit = shapely.contains_xy(circuit, *place_nm.T)
    is_in_corridor = shapely.contains_xy(corridor, *place_nm.T)
    if own.height_ft is not None:
        # Traffic keeps to heights above the aerodrome, but must also clear the ground: either may count.
        height_ft = own.height_ft[own.once]
        rise_ft = np.nan_to_num(positions.ground_ft[own.once] - elevation_ft)
        lowest_ft = height_ft + np.minimum(rise_ft, 0)
        highest_ft = height_ft + np.maximum(rise_ft, 0) + NMAC_VERTICAL_FT
        out_ft = KDTree(ends_nm.reshape(-1, 2)).query(place_nm)[0] * FT_PER_NM
        is_in_circuit = is_in_circuit & (lowest_ft < CIRCUIT_TOP_FT)
        is_in_corridor = is_in_corridor & (highest_ft > _CORRIDOR_FLOOR_SLOPE * out_ft)
        is_in_corridor &= lowest_ft < CIRCUIT_TOP_FT + _CORRIDOR_TOP_SLOPE * out_ft
    is_inside = np.broadcast_to(is_in_circuit | is_in_corridor, own.speed_fps[own.once].shape)
    return Zone(
        rows["airport"].iloc[0], rows["title"].iloc[0], elevation_ft, ends_nm, circuit, corridor, is_inside
    )


def _ends_nm(rows: pd.DataFrame, end: str, plane: LocalPlane) -> np.ndarray:
    return np.column_stack(plane.to_plane(rows[f"{end}_lat_deg"], rows[f"{end}_lon_deg"])) / M_PER_NM


def _corridor(end_nm: np.ndarray, outward: np.ndarray, length_nm: float) -> Any:
    across = np.array([outward[1], -outward[0]])
    far_nm = end_nm + outward * length_nm
    inner = across * _CORRIDOR_HALF_WIDTH_NM
    outer = across * (_CORRIDOR_HALF_WIDTH_NM + _CORRIDOR_SPLAY * length_nm)
    return shapely.polygons([end_nm - inner, end_nm + inner, far_nm + outer, far_nm - outer])
