"""The table of obstacles: the standards, then the count, the bound and the paper's fit."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from aerorisk.core.methods.ols import rounding
from aerorisk.core.methods.ols.airspace import sections as envelope
from aerorisk.core.methods.ols.fit import distribution
from aerorisk.core.methods.ols.fit.distribution import Between, Fitted
from aerorisk.core.methods.ols.flights.clouds import Flanks
from aerorisk.core.methods.ols.obstacles import clearance
from aerorisk.core.methods.ols.obstacles.placing import Located
from aerorisk.core.methods.ols.result import Assessed, Cut, SectionFit, Standing, TotalRisk
from aerorisk.core.methods.ols.risk import bound
from aerorisk.core.methods.ols.risk import traffic as risk
from aerorisk.core.methods.ols.risk.traffic import Counted, Footprints
from aerorisk.core.methods.ols.standards.ends import RunwayEnd
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.standards.tables import Standard

_BESIDE_THE_FLIGHTS_M = 2000


@dataclass(frozen=True)
class Evidence:
    """What is known of the flights: their clouds, and the paper's fits in order of their x."""

    flanks: Flanks
    fits: Sequence[SectionFit]
    fits_x_m: np.ndarray


@dataclass(frozen=True)
class Assessment:
    """The obstacles that are within reach, the worst first."""

    obstacles: list[Assessed]
    aerodrome: dict[Standard, Standing]
    total: TotalRisk | None = None
    cut: Cut | None = None


@dataclass(frozen=True)
class _Risks:
    counted: Counted | None = None
    total: TotalRisk | None = None
    columns: dict[str, list[Any]] = field(default_factory=dict)


def assess(near: Located, built: Built, ends: Sequence[RunwayEnd], evidence: Evidence | None) -> Assessment:
    """An obstacle from a file is left out if it is neither under a surface nor beside the flights."""
    top_m = near.footprints.top_m
    clearances = clearance.assess(built, ends, near)
    is_kept = clearances.is_near_enough | near.is_typed
    if evidence:
        is_beside = np.abs(near.footprints.y_m) < _BESIDE_THE_FLIGHTS_M
        is_kept |= is_beside & risk.covered(evidence.flanks, near.footprints)
    aerodrome = clearance.standings(clearances, top_m, is_kept)
    rows = np.flatnonzero(is_kept)
    if not len(rows):
        return Assessment([], aerodrome)
    kept = near.only(rows)
    risks = _risks(evidence, kept.footprints) if evidence else _Risks()
    columns = _own_columns(kept) | clearance.columns(clearances, top_m, rows) | risks.columns
    table = [
        Assessed(**dict(zip(columns, cells, strict=True))) for cells in zip(*columns.values(), strict=True)
    ]

    depths_m = top_m[rows] - clearances.limit_m[:, rows].min(axis=0)
    if not (evidence and risks.counted and risks.total):
        return Assessment([table[row] for row in np.argsort(-depths_m, kind="stable")], aerodrome)
    upper = np.nan_to_num(risks.counted.upper)
    over_target = np.where(upper > evidence.flanks.study.tls, upper, 0)
    order = np.lexsort((-depths_m, -over_target, -risks.counted.lower))
    ranked = np.where(np.isfinite(risks.counted.upper), upper, -1)[order]
    place = 0 if over_target[order[0]] or risks.counted.hits[order[0]] else int(ranked.argmax())
    cut = _cut(evidence, risks.counted, kept.footprints, int(order[place]), place)
    return Assessment([table[row] for row in order], aerodrome, risks.total, cut)


def _own_columns(kept: Located) -> dict[str, list[Any]]:
    return {
        "name": kept.names.tolist(),
        "x_m": kept.footprints.x_m.round(1).tolist(),
        "y_m": kept.footprints.y_m.round(1).tolist(),
        "top_m": kept.footprints.top_m.tolist(),
        "radius_m": kept.footprints.radius_m.tolist(),
        "ground_m": rounding.known(kept.ground_m),
        "accuracy_m": rounding.known(kept.accuracy_m),
    }


def _risks(evidence: Evidence, obstacles: Footprints) -> _Risks:
    """Each obstacle's three figures, made to agree: the count outranks the fit, and so does the bound."""
    target = evidence.flanks.study.tls
    counted, struck = risk.assess(evidence.flanks, obstacles)
    fitted = _fitted(evidence, obstacles)
    flights = np.maximum(counted.flights, 1)
    is_known = np.isfinite(counted.upper)

    # The paper's fit is itself a shape that the flights do not reject, as far as their count allows it.
    by_counting = bound.upper_limit(counted.hits, flights)
    upper = np.maximum(counted.upper, np.minimum(np.nan_to_num(fitted.probability), by_counting))
    counted = replace(counted, upper=upper)
    fit_limit_m = np.where(
        by_counting > target, np.nan_to_num(fitted.greatest_top_m, nan=np.inf, posinf=np.inf), np.inf
    )
    allowed_m = np.minimum(counted.greatest_top_m, fit_limit_m)

    is_overruled = (counted.hits > 0) & ~(fitted.probability >= counted.lower)
    probability = np.where(is_overruled, counted.hits / flights, fitted.probability)
    low = np.where(is_overruled, counted.lower, fitted.low)
    high = np.where(is_overruled, by_counting, fitted.high)
    total = risk.total(evidence.flanks, counted, struck)
    if total:
        total = total.model_copy(update={"risk_upper": rounding.up(total.risk_upper, target)})

    def where_known(values: Sequence[Any], mask: np.ndarray = is_known) -> list[Any]:
        return [value if known else None for value, known in zip(values, mask.tolist(), strict=True)]

    columns = {
        "hits": where_known(counted.hits.tolist()),
        "flights": where_known(counted.flights.tolist()),
        "risk_lower": where_known(counted.lower.tolist()),
        "risk_upper": where_known([rounding.up(each, target) for each in upper.tolist()]),
        "allowed_top_m": rounding.known(rounding.down_m(allowed_m)),
        "probability": rounding.known(probability),
        "probability_limits": where_known(np.column_stack([low, high]).tolist(), np.isfinite(probability)),
        "is_fit_overruled": is_overruled.tolist(),
        "fit_top_m": rounding.known(rounding.down_m(fitted.greatest_top_m)),
    }
    return _Risks(counted, total, columns)


def _fitted(evidence: Evidence, obstacles: Footprints) -> Fitted:
    """The paper's figures, at each obstacle's edge nearest the runway. NaN outside the fitted sections."""
    study = evidence.flanks.study
    is_within = obstacles.x_m + obstacles.radius_m >= evidence.fits_x_m[0]
    is_within &= obstacles.x_m - obstacles.radius_m <= evidence.fits_x_m[-1]
    within = obstacles.only(is_within)
    lowest_x_m = within.x_m + (within.radius_m if study.is_departure else -within.radius_m)
    between = Between.of(evidence.fits, evidence.fits_x_m, lowest_x_m)
    found = distribution.of_obstacles(
        between, within.y_m, within.top_m, within.radius_m, evidence.flanks.reach, study.tls
    )
    whole = np.full((4, len(obstacles)), np.nan)
    whole[:, is_within] = found.probability, found.low, found.high, found.greatest_top_m
    return Fitted(*whole)


def _cut(evidence: Evidence, counted: Counted, obstacles: Footprints, row: int, place: int) -> Cut:
    index = int(counted.cloud[row])
    cloud_x_m = evidence.flanks.x_m[index]
    x_m = np.clip(
        cloud_x_m, obstacles.x_m[row] - obstacles.radius_m[row], obstacles.x_m[row] + obstacles.radius_m[row]
    )
    is_fitted = evidence.fits_x_m[0] <= x_m <= evidence.fits_x_m[-1]
    fit = evidence.fits[int(np.abs(evidence.fits_x_m - x_m).argmin())] if is_fitted else None
    return envelope.cut(
        evidence.flanks, index, int(counted.side[row]), float(counted.rise_m[row]), place, float(x_m), fit
    )
