"""The obstacles as tables, on the page and as CSV."""

from typing import Any

import numpy as np

from aerorisk.components.results.blocks import Block, Cell, Table
from aerorisk.components.views.ols import cut
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import phrases
from aerorisk.core.methods.ols.wording.summary import HEADLINES
from aerorisk.core.numerics import rounding
from aerorisk.core.study import findings


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The grid of all the obstacles, and the cut through the one that the verdict is about."""
    rows = [_row(study, result, each) for each in result.obstacles]
    columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    caption = "The worst first. Limits are in the datum of each top. A negative excess is a clearance."
    if result.obstacles_out_of_reach:
        caption += f" Another {result.obstacles_out_of_reach:,} in the file are beyond the surfaces."
    table = Table(
        "obstacles", "Obstacles", columns, [[row[name] for name in columns] for row in rows], caption
    )
    charts = [cut.chart(study, result, result.cut)] if result.cut else []
    return [*charts, table] if len(rows) == 1 else [table, *charts]


def _row(study: OlsStudy, result: OlsResult, each: Assessed) -> dict[str, Cell]:
    top_m = None if result.is_military else finding.may_build_to_m(each)
    is_unproven = finding.of_missing_surfaces(result) and finding.state(each) == "clear"
    row: dict[str, Cell] = {
        "Obstacle": each.name,
        "Finding": HEADLINES["doubtful" if is_unproven else finding.state(each)],
        "Too high by (m)": None if each.clear_top_m is None else _depth(each.top_m - each.clear_top_m),
        "Top (m)": round(each.top_m - each.base_m, 1),
        "Clears at (m)": _limit(top_m, -each.base_m),
        "Measured": phrases.datum(each),
        "Left above ground (m)": None if each.ground_m is None else _limit(top_m, -each.ground_m),
        "Lowest surface": each.worst_surface and phrases.surface_name(each.worst_surface, each.worst_runway),
    }
    for standard, depth_m in zip(result.dimensions, each.penetrations_m, strict=True):
        if len(result.dimensions) > 1:
            row[f"Penetration, {SHORT_NAMES[standard]} (m)"] = _depth(depth_m)
    has_part77 = each.obstruction_top_m is not None
    has_top = each.allowed_top_m is not None and each.allowed_top_m > each.floor_m
    return row | {
        "Obstruction by height (77.17)": each.is_obstruction_by_height if has_part77 else None,
        "Notice needed (77.9)": each.needs_notice if has_part77 else None,
        "Flights through it": each.hits,
        "Nearest flight (m)": each.nearest_flight_m,
        "Risk, at most": each.risk_upper and phrases.shown_bound(each.risk_upper, study.tls),
        "Top at the target risk (m)": _limit(each.allowed_top_m, -each.base_m) if has_top else None,
    }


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
        of_the_risk = findings.decide(each.risk_lower, each.risk_upper, study.tls)
        row["risk_finding"] = of_the_risk if result.movements else None
        row |= {"nearest_flight_m": each.nearest_flight_m, "finding": finding.state(each)}
        rows.append(row | _worst(each, level_m))
    return to_csv(list(rows[0]), [list(row.values()) for row in rows])


def penetrations_csv(study: OlsStudy, result: OlsResult) -> bytes:
    """A row for each obstacle and each standard whose surfaces it goes through, the deepest first."""
    level_m = result.place.elevation_m
    frame = site.frame_of(result.place)
    rows = []
    through = (each for each in result.obstacles if each.penetrates)
    for each in sorted(through, key=lambda each: -(each.worst_penetration_m or 0)):
        lat_deg, lon_deg = np.round(frame.to_geodetic(each.x_m, each.y_m), 6).tolist()
        for standard, surface, runway, depth_m in zip(
            result.dimensions, each.surfaces, each.runways, each.penetrations_m, strict=True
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
    return None if depth_m is None else rounding.up(depth_m, 1)


def _limit(top_m: float | None, level_m: float) -> float | None:
    return None if top_m is None else rounding.down(top_m + level_m, 1)
