"""The obstacles as tables, on the page and as CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from aerorisk.components.results.blocks import Block, Table
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import rounding, wording
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.study import findings

_SHOWN = 200
_FINDINGS = {"meets": "Meets", "misses": "Misses", "undecided": "Undecided"}


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The risk first where there are flights, then the surfaces, then Part 77's heights."""
    tables: list[Block] = [_risks(study, result)] if result.sections else []
    tables.append(_surfaces(result))
    if "part77" in result.aerodrome:
        tables.append(_part77(result))
    return tables


def obstacles_csv(study: OlsStudy, result: OlsResult) -> bytes:
    """Every obstacle within reach, with all its figures."""
    level_m = result.place.elevation_m
    rows = []
    for each in result.obstacles:
        row: dict[str, Any] = {"name": each.name, "before_threshold_m": each.x_m, "right_m": each.y_m}
        row["top_above_threshold_m"] = round(each.top_m, 1)
        row["top_amsl_m"] = round(each.top_m + level_m, 1)
        row["top_agl_m"] = None if each.ground_m is None else round(each.top_m - each.ground_m, 1)
        for standard, surface, depth_m in zip(
            result.dimensions, each.surfaces, each.penetrations_m, strict=True
        ):
            row[f"{standard}_surface"] = surface
            row[f"{standard}_penetration_m"] = _depth(depth_m)
        row["probability"] = each.probability
        row["probability_low"], row["probability_high"] = each.probability_limits or (None, None)
        row["allowed_top_above_threshold_m"] = _limit(each.allowed_top_m, 0)
        row["allowed_top_amsl_m"] = _limit(each.allowed_top_m, level_m)
        row |= {"hits": each.hits, "flights": each.flights, "risk_upper": each.risk_upper}
        row["risk_finding"] = wording.risk_finding(study, each) if result.sections else None
        rows.append(row | _worst(each, level_m))
    return to_csv(list(rows[0]), [list(row.values()) for row in rows])


def penetrations_csv(study: OlsStudy, result: OlsResult) -> bytes:
    """A row for each obstacle and each standard whose surfaces it goes through, the deepest first."""
    level_m = result.place.elevation_m
    frame = site.frame_of(result.place)
    rows = []
    for each in _deepest_first([each for each in result.obstacles if each.penetrates]):
        lat_deg, lon_deg = np.round(frame.to_geodetic(each.x_m, each.y_m), 6).tolist()
        runways = each.runways or [None] * len(each.surfaces)
        for standard, surface, runway, depth_m in zip(
            result.dimensions, each.surfaces, runways, each.penetrations_m, strict=True
        ):
            if depth_m is not None and depth_m > 0:
                place = [each.name, lat_deg, lon_deg, round(each.top_m + level_m, 1)]
                limit_m = _limit(each.top_m - depth_m, level_m)
                rows.append([*place, SHORT_NAMES[standard], surface, runway, limit_m, _depth(depth_m)])
    columns = ["name", "latitude", "longitude", "top_amsl_m", "standard", "surface", "runway"]
    return to_csv([*columns, "limit_amsl_m", "penetration_m"], rows)


def _worst(obstacle: Assessed, level_m: float) -> dict[str, Any]:
    has_part77 = obstacle.notice_top_m is not None
    return {
        "worst_penetration_m": _depth(obstacle.worst_penetration_m),
        "worst_standard": obstacle.worst_standard,
        "worst_surface": obstacle.worst_surface,
        "worst_runway": obstacle.worst_runway,
        "clear_top_amsl_m": _limit(obstacle.clear_top_m, level_m),
        "needs_notice_77_9": obstacle.needs_notice if has_part77 else None,
        "obstruction_by_height_77_17": obstacle.is_obstruction_by_height if has_part77 else None,
    }


def _depth(depth_m: float | None) -> float | None:
    return None if depth_m is None else float(rounding.up_m(depth_m))


def _limit(top_m: float | None, level_m: float) -> float | None:
    return None if top_m is None else float(rounding.down_m(top_m + level_m))


def _deepest_first(obstacles: Sequence[Assessed]) -> list[Assessed]:
    def deepest_m(each: Assessed) -> float:
        return max((depth for depth in each.penetrations_m if depth is not None), default=-np.inf)

    return sorted(obstacles, key=deepest_m, reverse=True)


def _how_many(count: int) -> str:
    return f" These are the first {_SHOWN} of {count:,}; the download has all." if count > _SHOWN else ""


def _surfaces(result: OlsResult) -> Table:
    level_m = result.place.elevation_m
    rows = []
    for each in _deepest_first(result.obstacles)[:_SHOWN]:
        runways = each.runways or [None] * len(each.surfaces)
        cells = [
            f"{wording.surface_name(name, runway)}: {wording.clearance_text(depth_m)}"
            if name and depth_m is not None
            else "outside its surfaces"
            for name, runway, depth_m in zip(each.surfaces, runways, each.penetrations_m, strict=True)
        ]
        top_m = round(each.top_m + level_m, 1)
        rows.append(
            [each.name, top_m, *cells, _limit(each.clear_top_m, level_m), round(each.x_m), round(each.y_m)]
        )
    columns = ["Obstacle", "Top (m)", *(SHORT_NAMES[standard] for standard in result.dimensions)]
    columns += [
        "Greatest top that clears (m)",
        f"Before threshold {result.place.runway} (m)",
        "To its right (m)",
    ]
    caption = (
        "The lowest surface of any runway over each obstacle, the deepest first. Tops are above sea "
        "level, and "
        f"the threshold is at {wording.metres(level_m)}.{_how_many(len(result.obstacles))}"
    )
    return Table("obstacles", "Against the surfaces", columns, rows, caption)


def _risks(study: OlsStudy, result: OlsResult) -> Table:
    rows: list[list[Any]] = []
    if result.total and len(result.obstacles) > 1:
        total = result.total
        finding = _FINDINGS[findings.decide(total.risk_lower, total.risk_upper, study.tls)]
        seen = f"{total.hits:,} of {total.flights:,}"
        rows.append(
            ["All that are covered, together", finding, seen, _bound(study, total.risk_upper), None, None]
        )
    for each in result.obstacles[:_SHOWN]:
        fit = wording.fit_text(study, each)
        if each.risk_upper is None:
            why = "not computed" if result.is_one_runway else "no section covers it"
            rows.append([each.name, "Undecided", why, None, fit, None])
        else:
            finding = _FINDINGS[wording.risk_finding(study, each)]
            seen = f"{each.hits:,} of {each.flights:,}"
            rows.append(
                [each.name, finding, seen, _bound(study, each.risk_upper), fit, _allowed(each, result)]
            )
    columns = (
        "Obstacle",
        "Finding",
        "Flights through or beyond it",
        "Bound on the risk (95%)",
        "The paper's fit",
    )
    caption = (
        f"The finding, against {probability(study.tls)} per flight, rests on the count and the bound; the "
        f"paper's fit decides nothing.{_how_many(len(result.obstacles))}"
    )
    title = f"Against the {wording.flights_of(study, result)}"
    return Table("risks", title, (*columns, "Greatest top on target"), rows, caption)


def _bound(study: OlsStudy, upper: float) -> str:
    return f"at most {probability(wording.shown_bound(study, upper))}"


def _allowed(obstacle: Assessed, result: OlsResult) -> str:
    if obstacle.allowed_top_m is None:
        return "not known" if obstacle.hits else "any, for these flights"
    if obstacle.allowed_top_m < (obstacle.ground_m or 0):
        return "none can be shown"
    return wording.limit_text(obstacle.allowed_top_m, obstacle, result)


def _part77(result: OlsResult) -> Table:
    level_m = result.place.elevation_m
    ordered = sorted(
        result.obstacles, key=lambda each: (not each.is_obstruction_by_height, not each.needs_notice)
    )
    rows = [
        (
            each.name,
            round(each.top_m + level_m, 1),
            _limit(each.notice_top_m, level_m),
            "Required" if each.needs_notice else "Not by this airport",
            _limit(each.obstruction_top_m, level_m),
            "Yes" if each.is_obstruction_by_height else "No",
        )
        for each in ordered[:_SHOWN]
    ]
    columns = (
        "Obstacle",
        "Top (m)",
        "Notice above (m)",
        "Notice (77.9)",
        "Obstruction above (m)",
        "Obstruction by height (77.17)",
    )
    caption = (
        "Heights are above sea level. Where an obstacle's ground is not given, it is taken as level with the "
        f"aerodrome.{_how_many(len(result.obstacles))}"
    )
    return Table("part77", "Part 77: notice, and obstruction by height alone", columns, rows, caption)
