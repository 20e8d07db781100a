"""Each obstacle against the surfaces of every runway, and against Part 77's heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerorisk.core.methods.ols import rounding
from aerorisk.core.methods.ols.obstacles.placing import Located
from aerorisk.core.methods.ols.result import Standing
from aerorisk.core.methods.ols.standards import part77, surfaces
from aerorisk.core.methods.ols.standards.ends import RunwayEnd
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.standards.tables import Standard


@dataclass(frozen=True)
class Clearances:
    """Heights in metres above the threshold, infinite where there is no limit.

    limit_m, surface: a row for each standard, a column for each obstacle.
    free_m: the same as `limit_m` without the evaluation surfaces.
    is_near_enough: it is under a surface, or under the slope that asks for notice.
    """

    built: Built
    limit_m: np.ndarray
    surface: np.ndarray
    free_m: np.ndarray
    notice_m: np.ndarray
    obstruction_m: np.ndarray
    is_near_enough: np.ndarray


def assess(built: Built, ends: Sequence[RunwayEnd], obstacles: Located) -> Clearances:
    """The lowest surface of each standard over any part of each obstacle."""
    centres = obstacles.footprints.centres
    radii_m = obstacles.footprints.radius_m
    ceilings = [surfaces.ceiling(every, centres, radii_m) for every in built.values()]
    limit_m = np.array([ceiling.height_m for ceiling in ceilings])
    free_m = limit_m.copy()
    for row, every in enumerate(built.values()):
        if any(surface.is_evaluation for surface in every):
            free = [surface for surface in every if not surface.is_evaluation]
            free_m[row] = surfaces.ceiling(free, centres, radii_m).height_m
    is_near_enough = np.isfinite(limit_m).any(axis=0)
    notice_m = obstruction_m = np.full(len(obstacles), np.inf)
    if "part77" in built:
        # Where the ground is not known it is taken as level with the aerodrome.
        ground_m = np.nan_to_num(obstacles.ground_m, nan=ends[0].layout.datum_m)
        slope_m = part77.notice_slope_m(ends, centres, radii_m)
        notice_m = part77.notice_top_m(slope_m, ground_m)
        obstruction_m = part77.obstruction_top_m(ends, centres, radii_m, ground_m)
        is_too_high = obstacles.footprints.top_m > obstruction_m
        is_near_enough |= np.isfinite(slope_m) | (is_too_high & part77.is_near_the_airport(ends, centres))
    controlling = np.array([ceiling.surface for ceiling in ceilings])
    return Clearances(built, limit_m, controlling, free_m, notice_m, obstruction_m, is_near_enough)


def standings(found: Clearances, top_m: np.ndarray, is_kept: np.ndarray) -> dict[Standard, Standing]:
    """How many obstacles go through each standard's surfaces."""
    counts = {}
    for row, standard in enumerate(found.built):
        is_through = top_m > found.limit_m[row] + rounding.LEVEL_WITHIN_M
        is_part77 = standard == "part77"
        counts[standard] = Standing(
            under_a_surface=np.isfinite(found.limit_m[row]).sum(),
            penetrations=is_through.sum(),
            evaluation_only=(is_through & (top_m <= found.free_m[row])).sum(),
            notices=(is_kept & (top_m > found.notice_m)).sum() if is_part77 else None,
            obstructions_by_height=(is_kept & (top_m > found.obstruction_m)).sum() if is_part77 else None,
        )
    return counts


def columns(found: Clearances, top_m: np.ndarray, rows: np.ndarray) -> dict[str, list[Any]]:
    """The fields of `Assessed` that the standards give, for some obstacles."""
    limit_m = found.limit_m[:, rows]
    depths_m = top_m[rows] - limit_m
    depths_m[np.abs(depths_m) <= rounding.LEVEL_WITHIN_M] = 0
    overhead: list[list[Surface | None]] = [
        [every[index] if is_under else None for index, is_under in zip(indices, under, strict=True)]
        for every, indices, under in zip(
            found.built.values(), found.surface[:, rows].tolist(), np.isfinite(limit_m).tolist(), strict=True
        )
    ]
    standards = list(found.built)
    lowest = limit_m.argmin(axis=0)
    worst = [overhead[standard][column] for column, standard in enumerate(lowest.tolist())]
    is_free = top_m[rows] <= found.free_m[:, rows].min(axis=0)
    return {
        "surfaces": [[each and each.name for each in own] for own in zip(*overhead, strict=True)],
        "runways": [[_runway(each) for each in own] for own in zip(*overhead, strict=True)],
        "penetrations_m": list(zip(*map(rounding.known, depths_m), strict=True)),
        "worst_penetration_m": rounding.known(depths_m.max(axis=0)),
        "worst_standard": [each and standards[index] for each, index in zip(worst, lowest, strict=True)],
        "worst_surface": [each and each.name for each in worst],
        "worst_runway": [_runway(each) for each in worst],
        "is_evaluation": [
            bool(each and each.is_evaluation and free) for each, free in zip(worst, is_free, strict=True)
        ],
        "clear_top_m": rounding.known(np.minimum(limit_m.min(axis=0), found.obstruction_m[rows])),
        "notice_top_m": rounding.known(found.notice_m[rows]),
        "obstruction_top_m": rounding.known(found.obstruction_m[rows]),
    }


def _runway(surface: Surface | None) -> str | None:
    return surface.runway if surface and surface.runway else None
