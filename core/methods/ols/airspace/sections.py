"""The airspace that one flow needs at each section (Silva and de Barros 2016, Table 6)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.ols.fit.distribution import SCORES
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights.flows import CrossSection
from aerorisk.core.methods.ols.result import Comparison, Limits, Marginal, RunwaySection, Section, rounded
from aerorisk.core.methods.ols.risk.bound import Exposure, Tails, last_safe
from aerorisk.core.methods.ols.standards import geometry, surfaces
from aerorisk.core.methods.ols.standards.surfaces import Built

# The height to which the transitional surfaces of Annex 14 rise.
LOW_M = 45.0
_FAR_ASIDE_M = 20_000.0
_RUNWAY_STEP_M = 500
_POINTS_AT_A_SECTION = 150
# No standard's strip is narrower than this on each side.
_NARROWEST_STRIP_M = 10.0


def sections(tails: Tails, built: Built, target: float) -> list[Section]:
    """Each fitted section with its extremes at the target, beside each standard's surface.

    The extremes of the iso-probability curve are the one-sided marginal quantiles at the target.
    """
    flow, reach = tails.flow, tails.reach
    x_m = np.array([flow.fit.x_of(fit) for fit in flow.fit.sections])
    over_the_path_m = np.array([fit.height_median_m for fit in flow.fit.sections]) + LOW_M
    lefts_m, rights_m = (_wall_m(tails, x_m, side, over_the_path_m, target) for side in (-1, 1))
    across = Exposure(tails, x_m, np.full(len(x_m), -np.inf), np.full(len(x_m), np.inf))
    floors_m = last_safe(lambda top_m: _is_over(across, top_m, target), 0 * x_m, over_the_path_m)
    found = []
    for row, fit in enumerate(flow.fit.sections):
        left_m, left_limits_m = _extreme(fit.lateral, -1, target, reach.beside_m, np.floor(lefts_m[row]))
        right_m, right_limits_m = _extreme(fit.lateral, 1, target, reach.beside_m, np.ceil(rights_m[row]))
        floor_m, floor_limits_m = _extreme(fit.vertical, -1, target, reach.below_m, np.floor(floors_m[row]))
        crossed = flow.cross_sections[across.nearest[row]]
        found.append(
            Section(
                **dict(fit),
                x_m=x_m[row],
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
                comparisons=_comparisons(tails, built, x_m[row]),
                points=() if flow.fit.is_drawn else _points(crossed),
            )
        )
    return found


def runway_sections(tails: Tails, built: Built, target: float) -> list[RunwaySection]:
    """Every 500 m along the runway, and for approaches beyond it, against the transitional surfaces."""
    flow = tails.flow
    last_m = flow.fit.end_m if flow.fit.operation == "departure" else -np.inf
    sides = [
        [each for each in surfaces.alongside(every, flow.place.runway) if each.role == "side"]
        for every in built.values()
    ]
    is_full = np.array([len(each) >= FEWEST_FLIGHTS for each in flow.cross_sections])
    indices = np.flatnonzero(
        is_full & (last_m <= tails.x_m) & (tails.x_m <= 0) & (tails.x_m % _RUNWAY_STEP_M == 0)
    )
    x_m = tails.x_m[indices]
    lefts_m, rights_m = (_wall_m(tails, x_m, side, 0 * x_m + LOW_M, target) for side in (-1, 1))
    found = []
    for row, index in enumerate(indices.tolist()):
        section, half_spans_m = flow.cross_sections[index], tails.half_spans_m[index]
        tips_m = section.right_m + np.where(section.right_m >= 0, 1, -1) * half_spans_m
        wheels_m = section.height_m - tails.reach.below_m
        is_aside = np.abs(tips_m) > _NARROWEST_STRIP_M
        under: list[int | None] = []
        for own in sides:
            heights_m = geometry.lowest(own, section.x_m, tips_m[is_aside])
            under.append(
                int((np.isfinite(heights_m) & (wheels_m[is_aside] < heights_m)).sum()) if own else None
            )
        is_low = wheels_m < LOW_M
        seen_m = np.r_[(section.right_m - half_spans_m)[is_low], (section.right_m + half_spans_m)[is_low]]
        found.append(
            RunwaySection(
                x_m=section.x_m,
                n=len(section),
                missed=int(section.is_missed.sum()),
                low=int(is_low.sum()),
                seen_m=rounded([[seen_m.min(), seen_m.max()]])[0] if is_low.any() else None,
                bound_m=(np.floor(lefts_m[row]), np.ceil(rights_m[row]))
                if is_low.sum() >= FEWEST_FLIGHTS
                else None,
                under_transitional=under,
            )
        )
    return found[::-1]


def shown(section: CrossSection, most: int) -> np.ndarray:
    """The flights to draw: the outermost and lowest, some go-arounds, and an even share of the rest."""
    some = np.linspace(0, len(section) - 1, min(most, len(section))).astype(int)
    edge = most // 15
    by_offset = np.argsort(section.right_m)
    missed = np.flatnonzero(section.is_missed)[: most // 5]
    return np.unique(
        np.r_[some, missed, by_offset[:edge], by_offset[::-1][:edge], np.argsort(section.height_m)[:edge]]
    )


def _points(section: CrossSection) -> list[tuple[float, ...]]:
    rows = shown(section, _POINTS_AT_A_SECTION)
    return rounded(np.column_stack([section.right_m[rows], section.height_m[rows]]))


def _is_over(exposure: Exposure, top_m: np.ndarray, target: float) -> np.ndarray:
    bounds, is_touched = exposure.bound(top_m)
    return is_touched | (bounds > target)


def _wall_m(tails: Tails, x_m: np.ndarray, side: int, top_m: np.ndarray, target: float) -> np.ndarray:
    """The offset beyond which the bound meets the target, for all that is no higher than `top_m`."""

    def is_over(edge_m: np.ndarray) -> np.ndarray:
        left_m, right_m = np.sort([edge_m, np.full(len(x_m), side * np.inf)], axis=0)
        return _is_over(Exposure(tails, x_m, left_m, right_m), top_m, target)

    return last_safe(
        is_over, 0 * x_m + side * _FAR_ASIDE_M, np.interp(x_m, tails.x_m, tails.scatter.centre_m)
    )


def _comparisons(tails: Tails, built: Built, x_m: float) -> Sequence[Comparison]:
    """The half-width and height of each standard's approach or take-off surface."""
    found = []
    for standard, every in built.items():
        own = surfaces.corridor(every, tails.flow.place.runway, tails.flow.fit.operation == "departure")
        height_m = float(geometry.lowest(own, x_m, 0))
        if np.isfinite(height_m):
            half_width_m = max(surface.half_width_at(x_m) for surface in own)
            found.append(Comparison(standard=standard, half_width_m=half_width_m, height_m=height_m))
        else:
            found.append(Comparison(standard=standard, half_width_m=None, height_m=None))
    return found


def _extreme(
    marginal: Marginal, side: int, target: float, size_m: float, bound_m: float
) -> tuple[float, Limits]:
    """A marginal's quantile on one side, and limits that span its bootstrap band and the bound."""
    score = -side * float(ndtri(target))
    value_m = float(marginal.mixture.at(score)[0]) + side * size_m
    band_m = [
        float(np.interp(score, SCORES, table)) + side * size_m for table in (marginal.low, marginal.high)
    ]
    ends_m = [value_m, *band_m, float(bound_m)]
    return value_m, (min(ends_m), max(ends_m))


def _pareto_m(marginal: Marginal, side: int, target: float, size_m: float) -> float | None:
    for tail in marginal.tails:
        if tail.side == side and tail.share > target:
            return float(tail.at(-side * ndtri(target))) + side * size_m
    return None
