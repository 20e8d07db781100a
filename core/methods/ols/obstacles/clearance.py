"""Each obstacle against the surfaces of every runway, and against Part 77's heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerorisk.core.base.units import M_PER_FT, M_PER_NM
from aerorisk.core.methods.ols.obstacles.placing import Located
from aerorisk.core.methods.ols.result import Standing, finite_or_none
from aerorisk.core.methods.ols.standards import part77, surfaces
from aerorisk.core.methods.ols.standards.ends import RunwayEnd
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.site import Site
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.standards.tables import Standard

# A top this close to a limit is level with it: the difference is floating-point error.
_LEVEL_WITHIN_M = 1e-6
# An unknown accuracy is taken as the FAA's coarsest known one (codes 8 and H).
_COARSEST_HORIZONTAL_M = M_PER_NM
_COARSEST_VERTICAL_M = 1000 * M_PER_FT


@dataclass(frozen=True)
class Clearances:
    """Heights in metres above the threshold, infinite where there is no limit.

    limit_m, surface: a row for each standard, a column for each obstacle.
    free_m: the same as `limit_m` without the evaluation surfaces.
    clear_m: the lowest of all the limits. inaccurate_m, sloped_m: the same at the worst that the accuracy of
        the obstacle's data allows, and that an unknown runway slope does.
    visual_m: the same if the ends of unknown type were visual. It is found only for those that penetrate.
    is_near_enough: it may be under a surface, or is under the slope that asks for notice.
    """

    built: Built
    limit_m: np.ndarray
    surface: np.ndarray
    free_m: np.ndarray
    notice_m: np.ndarray
    obstruction_m: np.ndarray
    clear_m: np.ndarray
    inaccurate_m: np.ndarray
    sloped_m: np.ndarray
    visual_m: np.ndarray
    is_near_enough: np.ndarray


def assess(site: Site, if_visual: Site, obstacles: Located) -> Clearances:
    """The lowest surface of each standard over any part of each obstacle."""
    built, ends = site.built, site.ends
    centres, radii_m = obstacles.centres, obstacles.radius_m
    ceilings = [surfaces.ceiling(every, centres, radii_m) for every in built.values()]
    limit_m = np.array([ceiling.height_m for ceiling in ceilings])
    free_m = limit_m.copy()
    for row, every in enumerate(built.values()):
        if any(surface.is_evaluation for surface in every):
            free = [surface for surface in every if not surface.is_evaluation]
            free_m[row] = surfaces.ceiling(free, centres, radii_m).height_m
    lowest_m = limit_m.min(axis=0)

    horizontal_m = np.nan_to_num(obstacles.horizontal_m, posinf=_COARSEST_HORIZONTAL_M)
    vertical_m = np.nan_to_num(obstacles.vertical_m, posinf=_COARSEST_VERTICAL_M)
    widened_m = _over_some(built, centres, radii_m + horizontal_m, horizontal_m > 0, lowest_m)
    is_near_enough = np.isfinite(widened_m)
    notice_m = obstruction_m = np.full(len(obstacles), np.inf)
    if "part77" in built:
        # Where the ground is not known it is taken as level with the aerodrome.
        ground_m = np.nan_to_num(obstacles.ground_m, nan=ends[0].layout.datum_m)
        slope_m = part77.notice_slope_m(ends, centres, radii_m)
        notice_m = part77.notice_top_m(slope_m, ground_m)
        obstruction_m = part77.obstruction_top_m(ends, centres, radii_m, ground_m)
        widened_m = np.minimum(
            widened_m, part77.obstruction_top_m(ends, centres, radii_m + horizontal_m, ground_m)
        )
        is_too_high = obstacles.top_m > obstruction_m
        is_near_enough |= np.isfinite(slope_m) | (is_too_high & part77.is_near_the_airport(ends, centres))
    may_clear = (obstacles.top_m > lowest_m + _LEVEL_WITHIN_M) & (if_visual is not site)
    visual_m = (
        _over_some(if_visual.built, centres, radii_m, may_clear, lowest_m) if may_clear.any() else lowest_m
    )
    return Clearances(
        built=built,
        limit_m=limit_m,
        surface=np.array([ceiling.surface for ceiling in ceilings]),
        free_m=free_m,
        notice_m=notice_m,
        obstruction_m=obstruction_m,
        clear_m=np.minimum(lowest_m, obstruction_m),
        inaccurate_m=widened_m - vertical_m,
        sloped_m=_with_unknown_slopes(built, ends, obstacles) - vertical_m,
        visual_m=np.minimum(visual_m, obstruction_m),
        is_near_enough=is_near_enough,
    )


def _over_some(
    built: Built, centres: np.ndarray, radii_m: np.ndarray, is_wanted: np.ndarray, otherwise_m: np.ndarray
) -> np.ndarray:
    lowest_m = otherwise_m.copy()
    if is_wanted.any():
        lowest_m[is_wanted] = surfaces.ceiling(
            surfaces.every(built), centres[is_wanted], radii_m[is_wanted]
        ).height_m
    return lowest_m


def _with_unknown_slopes(built: Built, ends: Sequence[RunwayEnd], obstacles: Located) -> np.ndarray:
    """The surfaces of runways whose slope is not known, lowered by as much as their ends may lie lower.

    A top that is measured above such a runway's own threshold is in doubt only by the slope from there on.
    """
    lowest_m = np.full(len(obstacles), np.inf)
    for end in ends:
        layout = end.layout
        if not layout.elevation_uncertainty_m:
            continue
        share = np.ones(len(obstacles))
        for index, base in enumerate(ends):
            if base.layout.name in (layout.name, layout.opposite):
                abeam_m = ((obstacles.centres - base.place(0)) / base.turn).real
                along_m = np.abs(abeam_m.clip(base.layout.end_m, base.layout.start_m))
                share = np.where(obstacles.base_end == index, along_m / layout.length_m, share)
        own = [each for each in surfaces.every(built) if layout.name in each.runway.split("/")]
        own_m = surfaces.ceiling(own, obstacles.centres, obstacles.radius_m).height_m
        lowest_m = np.minimum(lowest_m, own_m - share * layout.elevation_uncertainty_m)
    return lowest_m


def standings(found: Clearances, top_m: np.ndarray, is_kept: np.ndarray) -> dict[Standard, Standing]:
    """How many obstacles go through each standard's surfaces."""
    counts = {}
    for row, standard in enumerate(found.built):
        is_through = top_m > found.limit_m[row] + _LEVEL_WITHIN_M
        is_part77 = standard == "part77"
        counts[standard] = Standing(
            under_a_surface=np.isfinite(found.limit_m[row]).sum(),
            penetrations=is_through.sum(),
            evaluation_only=(is_through & (top_m <= found.free_m[row])).sum(),
            notices=(is_kept & (top_m > found.notice_m)).sum() if is_part77 else None,
            obstructions_by_height=(is_kept & exceeds(top_m, found.obstruction_m)).sum()
            if is_part77
            else None,
        )
    return counts


def exceeds(top_m: np.ndarray, limit_m: np.ndarray) -> np.ndarray:
    """Whether each top is above its limit."""
    return top_m > limit_m + _LEVEL_WITHIN_M


def doubts(found: Clearances, obstacles: Located) -> np.ndarray:
    """For each obstacle that is under its limits: why that is not certain, or None."""
    top_m = obstacles.top_m
    is_inaccurate = exceeds(top_m, found.inaccurate_m)
    is_unknown = np.isinf(obstacles.horizontal_m) | np.isinf(obstacles.vertical_m)
    causes = np.full(len(obstacles), None, object)
    causes[exceeds(top_m, found.sloped_m)] = "slope"
    causes[is_inaccurate] = "accuracy"
    causes[is_inaccurate & is_unknown] = "unknown accuracy"
    causes[exceeds(top_m, found.clear_m)] = None
    return causes


def columns(found: Clearances, top_m: np.ndarray, rows: np.ndarray) -> dict[str, list[Any]]:
    """The fields of `Assessed` that the standards give, for some obstacles."""
    top_m = top_m[rows]
    limit_m = found.limit_m[:, rows]
    depths_m = top_m - limit_m
    depths_m[np.abs(depths_m) <= _LEVEL_WITHIN_M] = 0
    overhead: list[list[Surface | None]] = [
        [every[index] if is_under else None for index, is_under in zip(indices, under, strict=True)]
        for every, indices, under in zip(
            found.built.values(), found.surface[:, rows].tolist(), np.isfinite(limit_m).tolist(), strict=True
        )
    ]
    standards = list(found.built)
    lowest = limit_m.argmin(axis=0)
    worst = [overhead[standard][column] for column, standard in enumerate(lowest.tolist())]
    is_free = top_m <= found.free_m[:, rows].min(axis=0)
    obstruction_m = found.obstruction_m[rows]
    obstruction_m = np.where(np.abs(top_m - obstruction_m) <= _LEVEL_WITHIN_M, top_m, obstruction_m)
    return {
        "surfaces": [[each and each.name for each in own] for own in zip(*overhead, strict=True)],
        "runways": [[_runway(each) for each in own] for own in zip(*overhead, strict=True)],
        "penetrations_m": list(zip(*map(finite_or_none, depths_m), strict=True)),
        "worst_penetration_m": finite_or_none(depths_m.max(axis=0)),
        "worst_standard": [each and standards[index] for each, index in zip(worst, lowest, strict=True)],
        "worst_surface": [each and each.name for each in worst],
        "worst_runway": [_runway(each) for each in worst],
        "is_evaluation": [
            bool(each and each.is_evaluation and free) for each, free in zip(worst, is_free, strict=True)
        ],
        "clear_top_m": finite_or_none(found.clear_m[rows]),
        "sure_top_m": finite_or_none(np.minimum(found.inaccurate_m, found.sloped_m)[rows]),
        "clears_if_visual": (exceeds(top_m, found.clear_m[rows]) & (top_m <= found.visual_m[rows])).tolist(),
        "notice_top_m": finite_or_none(found.notice_m[rows]),
        "obstruction_top_m": finite_or_none(obstruction_m),
    }


def _runway(surface: Surface | None) -> str | None:
    return surface.runway if surface and surface.runway else None
