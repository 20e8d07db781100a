"""The table of obstacles: the standards, then the count of flights, the bound and the paper's fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.fit.distribution import Between, Fitted
from aerorisk.core.methods.ols.obstacles import clearance
from aerorisk.core.methods.ols.obstacles.clearance import Clearances
from aerorisk.core.methods.ols.obstacles.placing import Located
from aerorisk.core.methods.ols.result import Assessed, Standing, TotalRisk, finite_or_none
from aerorisk.core.methods.ols.risk.traffic import Crossing, Struck, Traffic
from aerorisk.core.methods.ols.standards.ends import RunwayEnd
from aerorisk.core.methods.ols.standards.geometry import Footprints
from aerorisk.core.methods.ols.standards.tables import Standard
from aerorisk.core.numerics import rounding

_SMALLEST_BOUND = 1e-12
_AT_ONCE = 2000
_MEASURED_TO_THE_NEAREST = 200


@dataclass(frozen=True)
class Assessment:
    """The obstacles that are within reach, the worst first."""

    obstacles: list[Assessed]
    aerodrome: dict[Standard, Standing]
    total: TotalRisk | None
    total_through: TotalRisk | None


class _Counted(NamedTuple):
    """For each obstacle. `upper` is NaN where the flights were not measured and none passed through."""

    hits: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    is_covered: np.ndarray
    struck_by_any: Struck
    struck_by_those_through: Struck


def assess(
    near: Located, limits: Clearances, ends: Sequence[RunwayEnd], traffic: Traffic | None
) -> Assessment:
    """An obstacle from a file is left out if it is neither under a surface nor a risk to the flights."""
    is_through = clearance.exceeds(near.top_m, limits.clear_m)
    doubts = clearance.doubts(limits, near)
    is_kept = limits.is_near_enough | near.is_typed
    is_struck = np.zeros(len(near), bool)
    if traffic:
        counted = _count(traffic, near.footprints, is_through)
        is_struck = counted.hits > 0
        is_kept |= is_struck | (counted.upper > traffic.target)
    order = np.lexsort((limits.clear_m - near.top_m, ~doubts.astype(bool), ~is_through, ~is_struck))
    rows = order[is_kept[order]]
    columns = _own_columns(near, rows, ends) | clearance.columns(limits, near.top_m, rows)
    columns["doubt"] = doubts[rows].tolist()
    total = total_through = None
    if traffic and len(rows):
        columns |= _risk_columns(traffic, near, counted, rows)
        total = _total(traffic, counted.struck_by_any, counted.upper[is_kept])
        total_through = _total(traffic, counted.struck_by_those_through, counted.upper[is_kept & is_through])
    table = [Assessed(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]
    return Assessment(table, clearance.standings(limits, near.top_m, is_kept), total, total_through)


def _own_columns(near: Located, rows: np.ndarray, ends: Sequence[RunwayEnd]) -> dict[str, list[Any]]:
    return {
        "name": near.names[rows].tolist(),
        "x_m": near.centres[rows].real.round(1).tolist(),
        "y_m": near.centres[rows].imag.round(1).tolist(),
        "top_m": near.top_m[rows].tolist(),
        "radius_m": near.radius_m[rows].tolist(),
        "ground_m": finite_or_none(near.ground_m[rows]),
        "accuracy_m": finite_or_none(near.vertical_m[rows]),
        "is_typed": near.is_typed[rows].tolist(),
        "above": near.above[rows].tolist(),
        "base_m": near.base_m[rows].tolist(),
        "base_runway": [ends[end].layout.name if end >= 0 else None for end in near.base_end[rows]],
        "unit": near.unit[rows].tolist(),
    }


def _in_parts(rows: np.ndarray) -> Iterator[np.ndarray]:
    return (rows[start : start + _AT_ONCE] for start in range(0, len(rows), _AT_ONCE))


def _count(traffic: Traffic, obstacles: Footprints, is_through: np.ndarray) -> _Counted:
    count = len(obstacles)
    is_covered = traffic.covers(obstacles)
    found = _Counted(np.zeros(count, int), np.zeros(count), np.zeros(count), is_covered, Struck(), Struck())
    for rows in _in_parts(np.arange(count)):
        crossing = Crossing(traffic, obstacles.only(rows))
        parts, is_touched = crossing.bounds(obstacles.top_m[rows])
        found.upper[rows] = np.where(is_covered[rows], parts.sum(axis=0), np.nan)
        for place, row in zip(np.flatnonzero(is_touched), rows[is_touched], strict=True):
            struck = crossing.struck(int(place), obstacles.top_m[row])
            if not struck.masks:
                continue
            seen = struck.risk(traffic)
            found.hits[row] = seen.hits
            found.lower[row] = seen.risk_lower
            found.upper[row] = np.fmax(found.upper[row], seen.risk_upper)
            found.struck_by_any.add(struck)
            if is_through[row]:
                found.struck_by_those_through.add(struck)
    return found


def _total(traffic: Traffic, struck: Struck, uppers: np.ndarray) -> TotalRisk | None:
    """The sum of the obstacles' bounds, as far as the count of flights through any of them allows it."""
    if np.isnan(uppers).all():
        return None
    seen = struck.risk(traffic)
    upper = max(min(np.nansum(uppers), seen.risk_upper), np.nanmax(uppers))
    return seen.model_copy(update={"risk_upper": _rounded_up(upper, traffic.target)})


def _risk_columns(
    traffic: Traffic, near: Located, counted: _Counted, rows: np.ndarray
) -> dict[str, list[Any]]:
    obstacles = near.footprints.only(rows)
    floor_m = near.floor_m[rows]
    hits, lower, upper = counted.hits[rows], counted.lower[rows], counted.upper[rows]
    is_covered = counted.is_covered[rows]
    is_known = np.isfinite(upper)

    allowed_m = np.full(len(rows), np.nan)
    for some in _in_parts(np.flatnonzero(is_covered)):
        allowed_m[some] = Crossing(traffic, obstacles.only(some)).greatest_top_m(floor_m[some])
    nearest_m = np.full((len(rows), 2), np.nan)
    is_listed_first = np.arange(len(rows)) < _MEASURED_TO_THE_NEAREST
    measured = np.flatnonzero(is_known & (near.is_typed[rows] | is_listed_first))
    crossing = Crossing(traffic, obstacles.only(measured))
    for place, row in enumerate(measured):
        nearest_m[row] = crossing.nearest(place, obstacles.top_m[row])

    fitted = _fitted(traffic, obstacles)
    is_overruled = (hits > 0) & ~(fitted.probability >= lower)
    probability = np.where(is_overruled, hits / traffic.flights, fitted.probability)
    limits = np.where(is_overruled, [lower, upper], [fitted.low, fitted.high]).T

    def where(mask: np.ndarray, values: Sequence[Any]) -> list[Any]:
        return [value if is_wanted else None for value, is_wanted in zip(values, mask.tolist(), strict=True)]

    return {
        "hits": where(is_known, hits.tolist()),
        "flights": where(is_known, [traffic.flights] * len(rows)),
        "risk_lower": where(is_known, lower.tolist()),
        "risk_upper": where(is_known, [_rounded_up(each, traffic.target) for each in upper.tolist()]),
        "allowed_top_m": finite_or_none(np.maximum(rounding.down(allowed_m, 1), floor_m)),
        "nearest_flight_m": finite_or_none(rounding.down(nearest_m[:, 0])),
        "lowest_flight_m": finite_or_none(nearest_m[:, 1]),
        "probability": finite_or_none(probability),
        "probability_limits": where(np.isfinite(probability), limits.tolist()),
        "is_fit_overruled": is_overruled.tolist(),
        "fit_top_m": finite_or_none(np.maximum(rounding.down(fitted.greatest_top_m, 1), floor_m)),
    }


def _fitted(traffic: Traffic, obstacles: Footprints) -> Fitted:
    """The paper's figures for the study's own flow. NaN outside its fitted sections."""
    whole = np.full((len(Fitted._fields), len(obstacles)), np.nan)
    if traffic.own is not None:
        tails, frame = traffic.tails[traffic.own], traffic.frames[traffic.own]
        places = frame.own(obstacles.centres)
        for some in _in_parts(np.arange(len(obstacles))):
            within, between = Between.of(tails.flow.fit, places[some].real, obstacles.radius_m[some])
            rows = some[within]
            top_m = obstacles.top_m[rows] - frame.z_m
            whole[:, rows] = distribution.of_obstacles(
                between, places[rows].imag, top_m, obstacles.radius_m[rows], tails.reach, traffic.target
            )
        whole[-1] += frame.z_m
    return Fitted(*whole)


def _rounded_up(bound: float, target: float) -> float:
    """Up to two figures. A bound that meets the target still does."""
    rounded = rounding.up_to_figures(max(bound, _SMALLEST_BOUND), 2)
    return min(rounded, target) if bound <= target else rounded
