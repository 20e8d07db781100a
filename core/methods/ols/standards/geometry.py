"""Surfaces as flat faces in a runway frame.

x is the distance before the landing threshold, y the offset to the pilot's right and z the height above the
threshold, all in metres. A place in plan is the complex number x + iy.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

Role = Literal["approach", "takeoff", "strip", "side", "inner", "round", "other"]
Faces = tuple[np.ndarray, ...]
SEAM_M = 1e-6


class Station(NamedTuple):
    """A place along a corridor."""

    x_m: float
    half_width_m: float
    z_m: float


class Leg(NamedTuple):
    """A stretch of a corridor. Its slope, and its divergence on each side, are ratios."""

    length_m: float
    slope: float
    divergence: float


@dataclass(frozen=True)
class Footprints:
    """Obstacles, each an upright cylinder up to its top. `centres` are x + iy."""

    centres: np.ndarray
    top_m: np.ndarray
    radius_m: np.ndarray

    def __len__(self) -> int:
        return len(self.centres)

    def only(self, rows: np.ndarray | slice) -> "Footprints":
        """Some of the obstacles."""
        return Footprints(self.centres[rows], self.top_m[rows], self.radius_m[rows])


@dataclass(frozen=True, eq=False)
class Surface:
    """Each face is a flat convex polygon, as rows of x, y, z.

    runway: the runway end, or both ends, that it belongs to; empty if it is the whole aerodrome's.
    is_evaluation: penetrating it calls for a study, and is no ban.
    exact: for a curved surface, its least height over circles, from their centres and radii.
    """

    name: str
    role: Role
    faces: Faces
    runway: str = ""
    is_evaluation: bool = False
    exact: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None

    def height_at(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """The height over each point, in metres; infinite where the surface does not lie overhead."""
        places = np.asarray(x, dtype=float) + 1j * np.asarray(y, dtype=float)
        return self.least_over(places.ravel(), np.zeros(places.size)).reshape(places.shape)

    def least_over(self, centres: np.ndarray, radii_m: np.ndarray) -> np.ndarray:
        """The least height over any part of each circle; infinite where the surface is over none of it."""
        if self.exact:
            return self.exact(centres, radii_m)
        heights = np.full(len(centres), np.inf)
        if not self.faces:
            return heights
        corners = np.concatenate(self.faces)
        reach_m = radii_m + SEAM_M
        is_near = centres.real + reach_m >= corners[:, 0].min()
        is_near &= centres.real - reach_m <= corners[:, 0].max()
        is_near &= centres.imag + reach_m >= corners[:, 1].min()
        is_near &= centres.imag - reach_m <= corners[:, 1].max()
        if is_near.any():
            centres = centres[is_near]
            radii_m = radii_m[is_near]
            heights[is_near] = np.min([_least_on_face(face, centres, radii_m) for face in self.faces], axis=0)
        return heights

    def half_width_at(self, x: float) -> float:
        """How far the surface reaches from the centreline at this distance, in metres."""
        reach_m = 0.0
        for face in self.faces:
            line = clipped(clipped(face, (1, 0, 0, SEAM_M - x)), (-1, 0, 0, SEAM_M + x))
            reach_m = np.abs(line[:, 1]).max(initial=reach_m)
        return float(reach_m)

    def moved(self, origin: complex, turn: complex, rise_m: float) -> "Surface":
        """The same surface in a frame where its own origin is at `origin` and its x axis along `turn`."""
        faces = []
        for face in self.faces:
            plan = origin + turn * in_plan(face)
            faces.append(np.column_stack([plan.real, plan.imag, face[:, 2] + rise_m]))
        return replace(self, faces=tuple(faces))


def in_plan(face: np.ndarray) -> np.ndarray:
    """The corners of a face as complex numbers."""
    return face[:, 0] + 1j * face[:, 1]


def lowest(surfaces: Iterable[Surface], x: ArrayLike, y: ArrayLike) -> np.ndarray:
    """The height of the lowest of these surfaces over each point; infinite under none."""
    heights = np.full(np.broadcast(x, y).shape, np.inf)
    for surface in surfaces:
        heights = np.minimum(heights, surface.height_at(x, y))
    return heights


def fan(first: Station, outward: int, legs: Iterable[Leg]) -> list[Station]:
    """The stations from an inner edge along some legs. `outward` is the sign of x that they follow."""
    stations = [first]
    for leg in legs:
        last = stations[-1]
        x_m = last.x_m + outward * leg.length_m
        half_width_m = last.half_width_m + leg.divergence * leg.length_m
        stations.append(Station(x_m, half_width_m, last.z_m + leg.slope * leg.length_m))
    return stations


def corridor(stations: Sequence[Station]) -> Faces:
    """The floor that runs through the stations, level from side to side."""
    return _with_area(
        np.array([(x0, -w0, z0), (x0, w0, z0), (x1, w1, z1), (x1, -w1, z1)])
        for (x0, w0, z0), (x1, w1, z1) in itertools.pairwise(stations)
    )


def sides(stations: Sequence[Station], slope: float, top_m: float) -> Faces:
    """The slopes that rise from both edges of a corridor, at right angles to the centreline, to a height."""
    rise_m = max(top_m - min(station.z_m for station in stations), 0)
    return _with_area(clipped(face, (0, 0, -1, top_m)) for face in wings(stations, slope, rise_m / slope))


def wings(stations: Sequence[Station], slope: float, width_m: float) -> Faces:
    """Like `sides`, but of a fixed width."""
    faces = []
    rise_m = slope * width_m
    for (x0, w0, z0), (x1, w1, z1) in itertools.pairwise(stations):
        right = np.array(
            [(x0, w0, z0), (x1, w1, z1), (x1, w1 + width_m, z1 + rise_m), (x0, w0 + width_m, z0 + rise_m)]
        )
        faces += [right, right * (1, -1, 1)]
    return _with_area(faces)


def highest_of(planes: Sequence[Sequence[float]], index: int, top_m: float) -> Faces:
    """Where the plane z = A·x + B·|y| + C at `index` is the highest of `planes`, up to a height."""
    a, b, c = planes[index]
    far = 1e5
    face = np.array([(x, y, a * x + b * y + c) for x, y in ((-far, 0), (far, 0), (far, far), (-far, far))])
    for other_a, other_b, other_c in planes:
        face = clipped(face, (a - other_a, b - other_b, 0, c - other_c))
    face = clipped(face, (0, 0, -1, top_m))
    return _with_area([face, face * (1, -1, 1)])


def clipped(face: np.ndarray, limit: Sequence[float]) -> np.ndarray:
    """The part of a convex face where a·x + b·y + c·z + d ≥ 0, for `limit` (a, b, c, d)."""
    excess = face @ np.array(limit[:3], dtype=float) + limit[3]
    if (excess >= 0).all():
        return face
    kept = []
    for index, here in enumerate(excess.tolist()):
        before = excess[index - 1]
        if here * before < 0:
            kept.append(face[index] + (face[index - 1] - face[index]) * here / (here - before))
        if here >= 0:
            kept.append(face[index])
    return np.array(kept).reshape(-1, 3)


def _normal(face: np.ndarray) -> tuple[float, float, float]:
    """Newell's normal. Its z is twice the area in plan, positive if the corners run anticlockwise."""
    corners = (face - face[0]).tolist()
    along = across = up = 0.0
    for (x0, y0, z0), (x1, y1, z1) in itertools.pairwise(corners):
        along += y0 * z1 - z0 * y1
        across += z0 * x1 - x0 * z1
        up += x0 * y1 - y0 * x1
    return along, across, up


def _with_area(faces: Iterable[np.ndarray]) -> Faces:
    return tuple(face for face in faces if len(face) >= 3 and abs(_normal(face)[2]) > 1e-3)


def _least_on_face(face: np.ndarray, centres: np.ndarray, radii_m: np.ndarray) -> np.ndarray:
    """A plane is lowest at a circle's downhill point or, if that is off the face, on one of its edges."""
    along, across, up = _normal(face)
    gradient = -complex(along, across) / up
    corners = in_plan(face if up > 0 else face[::-1])
    edges = np.diff(corners, append=corners[0])
    is_edge = np.abs(edges) > SEAM_M
    starts = corners[is_edge, None]
    lengths_m = np.abs(edges[is_edge, None])
    directions = edges[is_edge, None] / lengths_m

    def height(places: np.ndarray) -> np.ndarray:
        return face[0, 2] + ((places - complex(*face[0, :2])) * gradient.conjugate()).real

    downhill = centres - radii_m * gradient / (abs(gradient) or 1)
    is_inside = (((downhill - starts) * directions.conj()).imag >= -SEAM_M).all(axis=0)
    heights = np.where(is_inside, height(downhill), np.inf)
    wide = np.flatnonzero((radii_m > 0) & ~is_inside)
    if len(wide):
        local = (centres[wide] - starts) * directions.conj()
        half_chord_m = np.sqrt(np.maximum(radii_m[wide] ** 2 - local.imag**2, 0))
        enters_m = np.maximum(local.real - half_chord_m, 0)
        leaves_m = np.minimum(local.real + half_chord_m, lengths_m)
        is_cut = (np.abs(local.imag) <= radii_m[wide]) & (enters_m <= leaves_m)
        on_edges = np.minimum(height(starts + enters_m * directions), height(starts + leaves_m * directions))
        heights[wide] = np.where(is_cut, on_edges, np.inf).min(axis=0)
    return heights
