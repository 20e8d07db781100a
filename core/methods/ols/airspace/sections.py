"""The airspace that the flights need at each section (Silva and de Barros 2016, Table 6)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.fit.distribution import SCORES
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights.clouds import Flanks
from aerorisk.core.methods.ols.result import (
    Comparison,
    Cut,
    Limits,
    Marginal,
    Point,
    RunwaySection,
    Section,
    SectionFit,
)
from aerorisk.core.methods.ols.risk.bound import Flank
from aerorisk.core.methods.ols.standards import geometry, site, surfaces
from aerorisk.core.methods.ols.standards.surfaces import Built

# The height to which the transitional surfaces of Annex 14 rise.
LOW_M = 45.0
_RUNWAY_STEP_M = 500
_POINTS_AT_A_SECTION = 150
_POINTS_IN_THE_CUT = 1200
_CURVE_POINTS = 60
# No standard's strip is narrower than this on each side.
_NARROWEST_STRIP_M = 10.0


class _Extent(NamedTuple):
    seen_m: float
    bound_m: float


def sections(
    fits: Sequence[SectionFit],
    x_m: Sequence[float],
    flanks: Flanks,
    built: Built,
    runway: str,
    is_drawn: bool,
) -> list[Section]:
    """Each fitted section with its extremes at the target, beside each standard's surface."""
    beside = site.comparisons(built, runway, x_m, flanks.study.is_departure)
    return [_section(fit, x, flanks, row, is_drawn) for fit, x, row in zip(fits, x_m, beside, strict=True)]


def runway_sections(flanks: Flanks, built: Built, runway: str, end_m: float) -> list[RunwaySection]:
    """Every 500 m along the runway, and for approaches beyond it, against the transitional surfaces."""
    last_m = end_m if flanks.study.is_departure else -np.inf
    sides = [
        [each for each in surfaces.alongside(every, runway) if each.role == "side"]
        for every in built.values()
    ]
    found = []
    for index, cloud in enumerate(flanks.clouds):
        if not (cloud.is_enough and last_m <= cloud.x_m <= 0 and cloud.x_m % _RUNWAY_STEP_M == 0):
            continue
        left = flanks.at(index, -1)
        right = flanks.at(index, 1)
        tips_m = np.where(cloud.right_m >= 0, right.outward.values_m, -left.outward.values_m)
        is_aside = np.abs(tips_m) > _NARROWEST_STRIP_M
        wheels_m = -right.down.values_m[is_aside]
        under: list[int | None] = []
        for own in sides:
            heights_m = geometry.lowest(own, cloud.x_m, tips_m[is_aside])
            is_under = np.isfinite(heights_m) & (wheels_m < heights_m)
            under.append(int(is_under.sum()) if own else None)
        is_low = -right.down.values_m < LOW_M
        leftward, rightward = (_of_the_low(flank, is_low, flanks.study.tls) for flank in (left, right))
        found.append(
            RunwaySection(
                x_m=cloud.x_m,
                n=len(cloud),
                missed=int(cloud.is_missed.sum()),
                low=int(is_low.sum()),
                seen_m=(-leftward.seen_m, rightward.seen_m) if is_low.any() else None,
                bound_m=(-leftward.bound_m, rightward.bound_m) if is_low.sum() >= FEWEST_FLIGHTS else None,
                under_transitional=under,
            )
        )
    return found[::-1]


def cut(
    flanks: Flanks,
    index: int,
    own_side: int,
    rise_m: float,
    obstacle: int,
    x_m: float,
    fit: SectionFit | None,
) -> Cut:
    """One cloud as it stands at an obstacle's distance, where the median path is `rise_m` lower."""
    cloud = flanks.clouds[index]
    target = flanks.study.tls
    halves = []
    for side in (-1, 1):
        flank = flanks.at(index, side)
        centre_m = side * cloud.median_right_m
        wall_m = flank.extreme_m(flank.outward, target)
        edges_m = centre_m + (wall_m - centre_m) * np.linspace(0, 0.999, _CURVE_POINTS) ** 2
        tops_m = np.minimum(flank.greatest_top_m(edges_m, target), cloud.height_m.max() + wall_m - centre_m)
        halves.append(np.column_stack([side * edges_m, tops_m - rise_m])[::side])
    shown = _shown(flanks, index, _POINTS_IN_THE_CUT)
    points = np.column_stack([cloud.right_m[shown], cloud.height_m[shown] - rise_m])
    curve = np.empty((0, 2))
    if fit:
        curve = distribution.iso_curve(fit, target, flanks.reach)
        curve[:, 1] += cloud.median_height_m - rise_m - fit.height_median_m
    own = flanks.at(index, own_side)
    return Cut(
        obstacle=obstacle,
        x_m=x_m,
        n=len(cloud),
        power=min(own.outward.power, own.down.power),
        landed=_rounded(points[~cloud.is_missed[shown]]),
        missed=_rounded(points[cloud.is_missed[shown]]),
        bound=_rounded(np.concatenate(halves)),
        fit=_rounded(curve),
    )


def _of_the_low(flank: Flank, is_low: np.ndarray, target: float) -> _Extent:
    """How far out the low flights went on one side, and could go at the target."""
    axis = flank.outward
    low_only = replace(axis, values_m=np.where(is_low, axis.values_m, axis.median_m))
    return _Extent(float(low_only.values_m.max().round(1)), float(np.ceil(flank.extreme_m(low_only, target))))


def _section(
    fit: SectionFit, x_m: float, flanks: Flanks, beside: Sequence[Comparison], is_drawn: bool
) -> Section:
    """The extremes of the iso-probability curve are the one-sided marginal quantiles at the target."""
    target = flanks.study.tls
    reach = flanks.reach
    index = flanks.nearest(x_m)
    cloud = flanks.clouds[index]
    left = flanks.at(index, -1)
    right = flanks.at(index, 1)
    left_m, left_limits_m = _extreme(
        fit.lateral, -1, target, reach.beside_m, left.extreme_m(left.outward, target)
    )
    right_m, right_limits_m = _extreme(
        fit.lateral, 1, target, reach.beside_m, right.extreme_m(right.outward, target)
    )
    floor_m, floor_limits_m = _extreme(
        fit.vertical, -1, target, reach.below_m, right.extreme_m(right.down, target)
    )
    shown = np.empty(0, int) if is_drawn else _shown(flanks, index, _POINTS_AT_A_SECTION)
    return Section(
        **dict(fit),
        x_m=x_m,
        left_m=left_m,
        right_m=right_m,
        floor_m=floor_m,
        left_limits_m=left_limits_m,
        right_limits_m=right_limits_m,
        floor_limits_m=floor_limits_m,
        pareto_m=(
            _pareto_m(fit.lateral, -1, target, reach.beside_m),
            _pareto_m(fit.lateral, 1, target, reach.beside_m),
            _pareto_m(fit.vertical, -1, target, reach.below_m),
        ),
        comparisons=beside,
        points=_rounded(np.column_stack([cloud.right_m[shown], cloud.height_m[shown]])),
    )


def _extreme(
    marginal: Marginal, side: int, target: float, size_m: float, bound_m: float
) -> tuple[float, Limits]:
    """A marginal's quantile on one side, and its limits. `bound_m` is measured towards that side."""
    score = -side * float(ndtri(target))
    value_m = float(marginal.mixture.at(score)[0]) + side * size_m
    band_m = [
        float(np.interp(score, SCORES, table)) + side * size_m for table in (marginal.low, marginal.high)
    ]
    ends_m = [value_m, *band_m, side * float(np.ceil(bound_m))]
    return value_m, (min(ends_m), max(ends_m))


def _pareto_m(marginal: Marginal, side: int, target: float, size_m: float) -> float | None:
    for tail in marginal.tails:
        if tail.side == side and tail.share > target:
            return float(tail.at(-side * ndtri(target))) + side * size_m
    return None


def _shown(flanks: Flanks, index: int, most: int) -> np.ndarray:
    """The flights to draw: those that can be the nearest to an obstacle, and an even share of the rest."""
    cloud = flanks.clouds[index]
    some = np.linspace(0, len(cloud) - 1, min(most, len(cloud))).astype(int)
    missed = np.flatnonzero(cloud.is_missed)[: most // 5]
    return np.unique(np.r_[some, missed, flanks.at(index, -1).frontier, flanks.at(index, 1).frontier])


def _rounded(points: np.ndarray) -> list[Point]:
    return [(y, z) for y, z in points.astype(float).round(1).tolist()]
