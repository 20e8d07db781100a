"""Every track on one clock, and a spatial index for the pairs that are close at the same scan.

Positions are earth-centred coordinates of the point on the ellipsoid below the aircraft, in NM, so that
distances hold anywhere, across the date line and the poles too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import M_PER_NM
from aerorisk.core.tracks.spans import Spans

MAX_GAP_S = 60.0
"""An aircraft counts as unseen between two reports further apart than this."""

_RADIUS_NM = 6_378_137.0 / M_PER_NM
_ECCENTRICITY_SQUARED = 6.69437999014e-3
_VELOCITY_BASE_S = 7.5
_REPORTS_PER_CHUNK = 200_000
_PAIRS_AT_ONCE = 2_000_000


def to_earth(lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
    """Earth-centred x, y and z in NM, along a last axis."""
    lat = np.radians(lat_deg)
    lon = np.radians(lon_deg)
    normal = _RADIUS_NM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    axial = normal * np.cos(lat)
    polar = normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
    return np.stack([axial * np.cos(lon), axial * np.sin(lon), polar], axis=-1)


def to_geodetic(position: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude in degrees of earth-centred positions on the ellipsoid."""
    x, y, z = position.T
    lat = np.arctan2(z, (1 - _ECCENTRICITY_SQUARED) * np.hypot(x, y))
    return np.degrees(lat), np.degrees(np.arctan2(y, x))


def east_north(position: np.ndarray) -> np.ndarray:
    """The (3, 2) matrix that takes an offset from one position into its tangent plane."""
    lat, lon = np.radians(to_geodetic(position))
    east = [-np.sin(lon), np.cos(lon), 0.0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    return np.array([east, north]).T


class Fix(NamedTuple):
    """`report` is the last one at or before the time; `seen` is false in a gap or outside the track."""

    position: np.ndarray
    altitude_ft: np.ndarray
    report: np.ndarray
    seen: np.ndarray


@dataclass(frozen=True)
class Paths:
    """Track i is reports `first[i]:first[i + 1]`: at least two, at increasing times, none with NaN."""

    first: np.ndarray
    time_s: np.ndarray
    position: np.ndarray
    altitude_ft: np.ndarray

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def start_s(self) -> np.ndarray:
        return self.time_s[self.first[:-1]]

    @cached_property
    def end_s(self) -> np.ndarray:
        return self.time_s[self.first[1:] - 1]

    @cached_property
    def _shift_s(self) -> np.ndarray:
        """Lays the tracks end to end on one time axis, so that one binary search serves them all."""
        span = self.end_s - self.start_s + 1
        return np.ceil(np.cumsum(span + 1) - span - self.start_s)

    @cached_property
    def _axis_s(self) -> np.ndarray:
        return self.time_s + np.repeat(self._shift_s, np.diff(self.first))

    def at(self, track: np.ndarray, time_s: np.ndarray) -> Fix:
        """Linear interpolation, held at the ends of each track."""
        held = np.clip(time_s, self.start_s[track], self.end_s[track])
        before = np.searchsorted(self._axis_s, held + self._shift_s[track], side="right") - 1
        before = np.minimum(before, self.first[track + 1] - 2)
        gap = self.time_s[before + 1] - self.time_s[before]
        share = (held - self.time_s[before]) / gap
        position = self.position[before]
        altitude = self.altitude_ft[before]
        return Fix(
            position=position + share[:, None] * (self.position[before + 1] - position),
            altitude_ft=altitude + share * (self.altitude_ft[before + 1] - altitude),
            report=before,
            seen=(held == time_s) & (gap <= MAX_GAP_S),
        )

    def velocity(self, track: np.ndarray, time_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Horizontal in NM/s and vertical in ft/s, over three radar scans so that noise averages out."""
        start = self.start_s[track]
        end = self.end_s[track]
        time_s = np.clip(time_s, start, end)
        early_s = np.maximum(time_s - _VELOCITY_BASE_S, start)
        late_s = np.minimum(time_s + _VELOCITY_BASE_S, end)
        early = self.at(track, early_s)
        late = self.at(track, late_s)
        span_s = late_s - early_s
        horizontal = (late.position - early.position) / span_s[:, None]
        vertical = (late.altitude_ft - early.altitude_ft) / span_s
        return horizontal, vertical

    def scans(self, start_s: float, end_s: float, step_s: float) -> tuple[np.ndarray, np.ndarray]:
        """Each track with each multiple of `step_s` that lies in its span and in [start_s, end_s)."""
        tracks = np.flatnonzero((self.start_s < end_s) & (self.end_s > start_s))
        first = np.ceil(np.maximum(self.start_s[tracks], start_s) / step_s).astype(np.int64)
        stop = np.ceil(np.minimum(self.end_s[tracks], end_s) / step_s).astype(np.int64)
        scans = Spans(first, stop)
        return scans.spread(tracks), scans.rows * step_s

    def chunk_edges_s(self) -> np.ndarray:
        """Times that divide the reports into pieces of work of about the same size."""
        chunks = len(self.time_s) // _REPORTS_PER_CHUNK + 1
        # Every 97th report is enough to place the edges.
        inner = np.quantile(self.time_s[::97], np.arange(1, chunks) / chunks) if chunks > 1 else []
        return np.array([-np.inf, *inner, np.inf])


def close_pairs(position: np.ndarray, label: np.ndarray, radius_nm: float) -> Iterator[np.ndarray]:
    """Blocks of row pairs (i < j) with the same label, such as a scan's time, and within the radius."""
    from scipy.spatial import KDTree

    labels, group = np.unique(label, return_inverse=True)
    if _crowding(position, group, radius_nm) > _PAIRS_AT_ONCE:
        if len(labels) == 1:
            raise InputError(
                f"over a thousand tracks are within {radius_nm:g} NM of each other at one moment: "
                "check the time column and the aircraft identity column",
                "tracks",
            )
        for half in (group < len(labels) // 2, group >= len(labels) // 2):
            rows = np.flatnonzero(half)
            yield from (rows[pairs] for pairs in close_pairs(position[rows], label[rows], radius_nm))
        return
    # A fourth coordinate sets the groups further apart than any two places on earth.
    points = np.column_stack([position, group * 4 * _RADIUS_NM])
    tree = KDTree(points, leafsize=24, balanced_tree=False, compact_nodes=False)
    yield tree.query_pairs(radius_nm, output_type="ndarray")


def _crowding(position: np.ndarray, group: np.ndarray, radius_nm: float) -> int:
    """About how many pairs there are, from the numbers that share a cell."""
    cell = np.floor(position / (2 * radius_nm)).astype(np.int64) % 4096
    counts = np.unique(cell @ [1, 4096, 4096**2] + group * 4096**3, return_counts=True)[1]
    return int(counts @ (counts - 1)) // 2
