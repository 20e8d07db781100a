"""The pair from the final approach fix to the threshold: its spacing, and the separation that it needs."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Table
from aerorisk.components.views.trade.sensitivity import marker
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.result import Approach, Corridor, PairedResult, Point
from aerorisk.core.methods.paired.separation.compression import CROSSING_HEIGHT_FT
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.wording import Figures, down, up

ALONG = "Trail's distance before the lead's threshold (NM)"


def corridor(study: PairedStudy, result: PairedResult, approach: Approach) -> Chart:
    """The band of spacings that normal operation allows, between its two limits."""
    lines = approach.corridor
    along_nm = np.divide(lines.place_ft, FT_PER_NM)
    wake_limit_ft = np.array(lines.wake_limit_ft, float)
    limit_name = wording.limit_name(study)
    top_ft = max(lines.furthest_ft) * 1.55
    bottom_ft = min(0, *lines.nearest_ft, study.limit_ft) - top_ft * 0.03
    figure = _along(lines, "Spacing behind the lead (ft)", yaxis={"range": [bottom_ft, top_ft]})
    figure.add_traces(theme.band("Spacing", along_nm, lines.nearest_ft, lines.furthest_ft, theme.BLUE, 0.25))
    figure.add_trace(theme.line("Spacing", along_nm, lines.planned_ft, theme.BLUE))
    figure.add_trace(
        theme.line(limit_name.capitalize(), along_nm, lines.limit_ft, theme.RED, width=2.5, line_shape="hv")
    )
    apart = down(result.runway_separation_ft)
    figure.add_trace(
        theme.line(f"Wake limit, {apart:,} ft apart", along_nm, wake_limit_ft, theme.ORANGE, width=3)
    )
    worst = approach.worst
    if worst.separation_ft > result.runway_separation_ft or not (wake_limit_ft < top_ft).any():
        name = f"Wake limit, {up(worst.separation_ft):,} ft apart"
        figure.add_trace(theme.line(name, along_nm, lines.least_wake_limit_ft, theme.ORANGE, "dot"))
    spacing_ft = -worst.spacing_ft if worst.stage == "passing" else worst.spacing_ft
    figure.add_trace(marker("Controls", worst.place_ft / FT_PER_NM, spacing_ft, theme.ORANGE, "diamond"))

    caption = f"The blue band must stay above the {limit_name} and below the wake limit"
    if not np.nan_to_num(wake_limit_ft, nan=1).any():
        caption += ", which is zero here: the aircraft's errors alone use up the room between the runways"
    elif not (wake_limit_ft < top_ft).any():
        caption += ", which lies above the chart for these runways"
    return Chart("spacing", "Spacing from the fix to the threshold", figure, f"{caption}.", height=400)


def needed(study: PairedStudy, result: PairedResult, approach: Approach) -> Chart:
    """The runway separation that each place asks for."""
    lines = approach.corridor
    along_nm = np.divide(lines.place_ft, FT_PER_NM)
    figure = _along(lines, "Runway separation (ft)")
    figure.add_trace(theme.line("Needed", along_nm, lines.needed_ft, theme.BLUE, width=2.5))
    apart_ft = result.runway_separation_ft
    name = f"These runways, {down(apart_ft):,} ft"
    figure.add_trace(theme.line(name, along_nm[[0, -1]], [apart_ft] * 2, theme.RED, "dash"))
    for label, point, colour, symbol in (
        ("At the fix", approach.fix, theme.GREY, "circle"),
        ("Controls", approach.worst, theme.ORANGE, "diamond"),
    ):
        name = f"{label}, {up(point.separation_ft):,} ft"
        figure.add_trace(marker(name, point.place_ft / FT_PER_NM, point.separation_ft, colour, symbol))
    caption = (
        "The pair is feasible where the blue curve is under the dashed line; its highest point controls."
    )
    return Chart("schedule", "Separation needed along the approach", figure, caption, overlay=True)


def tables(study: PairedStudy, result: PairedResult, approach: Approach) -> list[Block]:
    """The two points side by side, and what the paper leaves unstated."""
    points = (approach.fix, approach.worst)
    point_rows: list[tuple[Cell, ...]] = [
        (
            "Distance before the lead's threshold (NM)",
            *(round(each.place_ft / FT_PER_NM, 1) for each in points),
        ),
        ("Spacing (ft)", *(_shown_spacing_ft(result, each) for each in points)),
        ("Speed of the aircraft behind (kt)", *(round(each.speed_kt) for each in points)),
        ("Age of the wake (s)", *(round(each.wake_age_s, 1) for each in points)),
        ("Its speed sideways (kt)", *(each.transport_kt for each in points)),
        ("Its drift (ft)", *(up(each.drift_ft) for each in points)),
        ("Lead's lateral bound (ft)", *(up(each.lead_bound_ft) for each in points)),
        ("Trail's lateral bound (ft)", *(up(each.trail_bound_ft) for each in points)),
        ("Runway separation needed (ft)", *(up(each.separation_ft) for each in points)),
    ]
    share = study.lead_bias_share
    assumed = [
        ("Least spacing after the fix", f"{study.limit_ft:,g} ft".replace("-", "−")),
        ("Compression", f"{up(approach.computed_gate_ft - study.limit_ft):,} ft"),
        ("Trail's threshold", wording.stagger(result.stagger_ft)),
        ("Final approach fix", f"{study.final_fix_nm:g} NM out, reached at {study.assigned_speed_kt:g} kt"),
        ("Glide path", f"{study.glide_path_deg:g}°, {CROSSING_HEIGHT_FT:g} ft over the threshold"),
        ("Slowing", f"steady in time, ending at {study.stable_height_ft:,g} ft"),
        ("True airspeed", "standard day, sea level" if study.true_airspeed else "as indicated"),
        ("Headwind", f"{study.headwind_kt:g} kt" if study.headwind_kt else "none"),
        ("Bias on the speed difference", f"{share:.0%} on the lead, {1 - share:.0%} on the trail"),
    ]
    return [
        Table(
            "points",
            "The fix, and the point that controls",
            ("Quantity", "At the fix", "Where it controls"),
            point_rows,
            f"Over the whole approach the wake controls {wording.place(approach.worst)}.",
            wide=False,
        ),
        Table(
            "assumptions",
            "What the front gate assumes",
            ("Quantity", "Here"),
            assumed,
            "The gate is the least spacing plus the compression; the paper leaves most of the rest unstated.",
            wide=False,
        ),
    ]


def _shown_spacing_ft(result: PairedResult, point: Point) -> int:
    """At the rear gate it is the figure of the tile, which adds the rounded gate and window."""
    return Figures.of(result).rear_gate if point.spacing_ft == result.wake_free_ft else up(point.spacing_ft)


def _along(lines: Corridor, y_title: str, **layout: object) -> go.Figure:
    """Axes that run towards the threshold, with ground effect shaded."""
    ends_nm = [lines.place_ft[0] / FT_PER_NM + 0.15, lines.place_ft[-1] / FT_PER_NM]
    figure = theme.figure(ALONG, y_title, xaxis={"range": ends_nm}, legend={"traceorder": "normal"})
    figure.add_vrect(
        lines.ground_effect_ft / FT_PER_NM,
        ends_nm[1],
        fillcolor=theme.translucent(theme.GREY, 0.13),
        line_width=0,
        layer="below",
        label={"text": "Ground<br>effect", "textposition": "top center", "font": {"size": 11}},
        exclude_empty_subplots=False,
    )
    return figure.update_layout(**layout)
