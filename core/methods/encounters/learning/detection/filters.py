"""What makes two tracks an encounter, and what makes it intended (Kochenderfer et al. 2008, D and E)."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from aerorisk.core.base.geodesy import turn_deg
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.model.rules import BEFORE_S, STEPS, filter_thresholds

PROXIMITY_NM = 2.5
PROXIMITY_TAU_S = 51.0
LOWEST_AGL_FT = 1000.0
AFTER_S = STEPS - BEFORE_S
AIRPORT_RADIUS_NM = 5.0
_ALIGNED_DEG = 20.0
_ON_CENTRELINE_NM = 0.15
_ON_CENTRELINE_S = 15
_LEAST_SPACING_NM = 450 / FT_PER_NM


def passes_proximity(range_nm: np.ndarray, range_rate_nm_s: np.ndarray) -> np.ndarray:
    """The proximity test (D.1): within 2.5 NM, and within 51 s of meeting.

    As printed, the time −r/ṙ is negative for aircraft that draw apart, so those pass too.
    """
    is_soon = (range_rate_nm_s >= 0) | (range_nm <= -range_rate_nm_s * PROXIMITY_TAU_S)
    return (range_nm <= PROXIMITY_NM) & is_soon


def passes_tcas_like(
    range_nm: np.ndarray,
    range_rate_nm_s: np.ndarray,
    above_ft: np.ndarray,
    above_rate_fps: np.ndarray,
    lower_altitude_ft: np.ndarray,
) -> np.ndarray:
    """The TCAS-like test (D.2): within T seconds of the range D_m, and within Z feet or T seconds of level.

    `above_ft` is the height of either aircraft above the other, with its sign.
    """
    z_ft, dm_nm, tau_s = filter_thresholds(lower_altitude_ft)
    closing_fps = -np.sign(above_ft) * above_rate_fps
    in_range = range_nm - dm_nm <= np.maximum(-range_rate_nm_s, 0) * tau_s
    return in_range & (np.abs(above_ft) <= np.maximum(z_ft, closing_fps * tau_s))


@dataclass(frozen=True, eq=False)
class Pair:
    """Two smoothed tracks at 1 Hz. `xy_nm` is (aircraft, second, east and north); `time_s` is 0 at TCA.

    A velocity is that of the step to the next second (3.5); the last one is repeated.
    """

    time_s: np.ndarray
    xy_nm: np.ndarray
    altitude_ft: np.ndarray

    @cached_property
    def velocity_kt(self) -> np.ndarray:
        """By aircraft, second, and east and north."""
        return 3600 * per_second(self.xy_nm)

    @cached_property
    def speed_kt(self) -> np.ndarray:
        """Over the ground, by aircraft and second."""
        return np.linalg.norm(self.velocity_kt, axis=2)

    @cached_property
    def heading_deg(self) -> np.ndarray:
        """Clockwise from north, by aircraft and second."""
        return np.degrees(np.arctan2(self.velocity_kt[..., 0], self.velocity_kt[..., 1]))

    @cached_property
    def range_nm(self) -> np.ndarray:
        """Horizontal, by second."""
        return np.linalg.norm(self.xy_nm[0] - self.xy_nm[1], axis=1)

    @cached_property
    def heading_difference_deg(self) -> np.ndarray:
        """From 0 to 180, by second."""
        return np.abs(turn_deg(*self.heading_deg))

    @cached_property
    def modelled(self) -> np.ndarray:
        """The seconds that the model describes."""
        return (self.time_s >= -BEFORE_S) & (self.time_s <= AFTER_S)

    @cached_property
    def tca(self) -> int:
        """The place of the closest approach among the seconds."""
        return int(np.argmin(np.abs(self.time_s)))

    def is_threat(self, ground_ft: float) -> np.ndarray:
        """The TCAS-like test at each second."""
        above = self.altitude_ft[0] - self.altitude_ft[1]
        lower = self.altitude_ft.min(axis=0)
        passes = passes_tcas_like(self.range_nm, np.gradient(self.range_nm), above, np.gradient(above), lower)
        return passes & (lower - ground_ft >= LOWEST_AGL_FT)


def per_second(values: np.ndarray) -> np.ndarray:
    """The change to the next second, along the second axis. The last one is repeated."""
    steps = np.diff(values, axis=1)
    return np.concatenate([steps, steps[:, -1:]], axis=1)


def is_formation(pair: Pair) -> bool:
    """The formation test (E.2). Within 1,000 ft of height, two aircraft stay within 0.5 NM for 45 s, or
    within 2 NM for 120 s on like headings at over 250 kt.
    """
    is_level = np.abs(pair.altitude_ft[0] - pair.altitude_ft[1]) <= 1000
    is_fast_alike = (pair.speed_kt > 250).all(axis=0) & (pair.heading_difference_deg <= _ALIGNED_DEG)
    return (
        _longest_s(is_level & (pair.range_nm <= 0.5)) >= 45
        or _longest_s(is_level & is_fast_alike & (pair.range_nm <= 2)) >= 120
    )


def is_parallel_operation(pair: Pair, airport_xy_nm: np.ndarray) -> bool:
    """The parallel-runway test (E.1), near an airport that has such runways: the two fly aligned, 450 to
    12,000 ft apart, and their paths do not cross.
    """
    is_near = (np.linalg.norm(pair.xy_nm - airport_xy_nm, axis=2) <= AIRPORT_RADIUS_NM).all(axis=0)
    difference = pair.heading_difference_deg[pair.modelled].mean()
    range_ft = pair.range_nm * FT_PER_NM
    return bool(
        is_near[pair.tca]
        and is_near.sum() >= 15
        and min(difference, 180 - difference) <= _ALIGNED_DEG
        and 450 <= range_ft[pair.modelled].mean() <= 12_000
        and range_ft[pair.modelled].max() <= 15_000
        and (pair.speed_kt[:, pair.modelled].mean(axis=1) >= 30).all()
        and not shapely.intersects(*shapely.linestrings(pair.xy_nm[:, pair.modelled]))
    )


def is_on_parallel_centrelines(pair: Pair, runways_xy_nm: ArrayLike, reach_nm: float) -> bool:
    """Each aircraft flies its own one of two parallel centrelines, and keeps to its side between them.

    E.1 stops 5 NM from the airport, but arrivals turn on to parallel finals 10 to 20 NM out. One that
    overshoots into the other's half is a true encounter and stays. A runway is its (start, end).
    """
    ends = np.asarray(runways_xy_nm)
    ahead = ends[:, 1] - ends[:, 0]
    ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)
    right = ahead[:, ::-1] * (1, -1)
    offset = pair.xy_nm[:, :, None] - ends.mean(axis=1)
    # From here on, arrays are by aircraft, second and runway.
    along = (offset * ahead).sum(axis=3)
    across = (offset * right).sum(axis=3)
    is_aligned = pair.velocity_kt @ ahead.T > np.cos(np.radians(_ALIGNED_DEG)) * pair.speed_kt[..., None]
    # Arrivals reach their centreline after the encounter; departures have been on theirs before it.
    is_in_turn = np.where(along < 0, pair.time_s[:, None] >= -BEFORE_S, pair.time_s[:, None] <= AFTER_S)
    is_on = is_aligned & is_in_turn & (np.abs(across) <= _ON_CENTRELINE_NM) & (np.abs(along) <= reach_nm)

    # Each aircraft's runway is the one whose centreline it follows most closely.
    seconds = is_on.sum(axis=1)
    error = np.where(seconds >= _ON_CENTRELINE_S, (np.abs(across) * is_on).sum(axis=1), np.inf)
    error /= np.maximum(seconds, 1)
    if not np.isfinite(error.min(axis=1)).all():
        return False
    one, other = error.argmin(axis=1)
    spacing = (ends[other].mean(axis=0) - ends[one].mean(axis=0)) @ right[one]
    if ahead[one] @ ahead[other] < np.cos(np.radians(_ALIGNED_DEG)) or abs(spacing) < _LEAST_SPACING_NM:
        return False
    # Across the gap, the first aircraft's centreline is at 0 and the second's at 1.
    towards_other = across[:, pair.modelled, one] / spacing
    return bool(towards_other[0].max() < 0.5 < towards_other[1].min())


def _longest_s(holds: np.ndarray) -> int:
    """The time from the first to the last second of the longest unbroken run."""
    lengths = [len(list(run)) for value, run in itertools.groupby(holds.tolist()) if value]
    return max(lengths, default=1) - 1
