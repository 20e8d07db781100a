"""The runway separation that one pair needs: along the approach, in plan, and step by step."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Table
from aerorisk.components.views.trade.sensitivity import marker
from aerorisk.core.base.text import probability
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.result import Approach, Corridor, PairedResult, Point
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.verification import PRINTED
from aerorisk.core.methods.paired.wording import Figures, down, up

_TERMS = {
    "lead_bound_ft": ("Lead's lateral bound", theme.BLUE),
    "vortex_ft": ("Vortex", theme.PURPLE),
    "drift_ft": ("Wake drift", theme.ORANGE),
    "allowance_ft": ("Wake budget allowance", theme.YELLOW),
    "safe_ft": ("Safe distance", theme.GREY),
    "trail_bound_ft": ("Trail's lateral bound", theme.GREEN),
}
_DRAWN_TRAIL_SPAN_FT = 118
# One side of an aircraft's outline, in spans: behind its centre, and across.
_OUTLINE_BEHIND = (-0.5, -0.4, -0.12, 0.16, 0.22, 0.1, 0.38, 0.5, 0.5)
_OUTLINE_ACROSS = (0, 0.05, 0.05, 0.5, 0.5, 0.05, 0.04, 0.18, 0)


def blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    found: list[Block] = []
    if approach := result.approach:
        found += [_needed(study, result, approach), _spacing(study, result, approach)]
        found.append(_plan(study, result, approach.fix))
    if result.monitors:
        found.append(_monitors(result))
    return [*found, _steps(result)]


def _needed(study: PairedStudy, result: PairedResult, approach: Approach) -> Chart:
    """The terms of eq. 17 at each place, stacked from the lead's centreline."""
    lines = approach.corridor
    along_nm = np.divide(lines.place_ft, FT_PER_NM)
    worst = approach.worst
    apart_ft = result.runway_separation_ft
    top_ft = 1.15 * max(worst.separation_ft, apart_ft)
    figure = _along(lines, "From the lead's centreline (ft)", 0, top_ft)
    terms_ft = {**lines.terms_ft, "safe_ft": [study.safe_encounter_ft] * len(along_nm)}
    for term, (name, colour) in _TERMS.items():
        if lines.terms_ft and any(terms_ft[term]):
            style = {"stackgroup": "terms", "fillcolor": theme.translucent(colour, 0.4)}
            figure.add_trace(theme.line(name, along_nm, terms_ft[term], colour, width=0.5, **style))
    figure.add_trace(theme.line("Needed", along_nm, lines.needed_ft, theme.GREEN, width=3))
    name = f"Other runway, {down(apart_ft):,} ft"
    figure.add_trace(theme.line(name, along_nm[[0, -1]], [apart_ft] * 2, theme.RED, "dash", 3))
    name = f"Critical point, {up(worst.separation_ft):,} ft"
    figure.add_trace(marker(name, worst.place_ft / FT_PER_NM, worst.separation_ft, theme.ORANGE, "diamond"))
    caption = f"The bands must stay below the dashed line. They are highest {wording.place(worst)}."
    return Chart("schedule", "Runway separation needed along the approach", figure, caption, wide=True)


def _spacing(study: PairedStudy, result: PairedResult, approach: Approach) -> Chart:
    """The band of spacings that normal operation allows, between its two limits."""
    lines = approach.corridor
    along_nm = np.divide(lines.place_ft, FT_PER_NM)
    limit = wording.limit_name(study)
    top_ft = max(lines.furthest_ft) * 1.55
    bottom_ft = min(0, *lines.nearest_ft, study.limit_ft) - top_ft * 0.03
    figure = _along(lines, "Spacing behind the lead (ft)", bottom_ft, top_ft)
    figure.add_traces(theme.band("Spacing", along_nm, lines.nearest_ft, lines.furthest_ft, theme.BLUE, 0.25))
    figure.add_trace(theme.line("Spacing", along_nm, lines.planned_ft, theme.BLUE))
    figure.add_trace(theme.line(limit.capitalize(), along_nm, lines.limit_ft, theme.RED, line_shape="hv"))
    for apart_ft, limit_ft, dash in (
        (down(result.runway_separation_ft), lines.wake_limit_ft, "solid"),
        (up(approach.worst.separation_ft), lines.least_wake_limit_ft, "dot"),
    ):
        figure.add_trace(theme.line(f"Wake limit at {apart_ft:,} ft", along_nm, limit_ft, theme.ORANGE, dash))
    caption = (
        f"The blue band must stay above the {limit} and below the wake limit for the runway separation. "
        f"Both aircraft are assumed to slow steadily from {study.assigned_speed_kt:g} kt at "
        f"{study.final_fix_nm:g} NM, the lead until {study.stable_height_ft:,g} ft."
    )
    return Chart("spacing", "Spacing from the fix to the threshold", figure, caption, wide=True, overlay=True)


def _along(lines: Corridor, y_title: str, bottom_ft: float, top_ft: float) -> go.Figure:
    """Axes that run towards the threshold, with ground effect shaded."""
    ends_nm = [lines.place_ft[0] / FT_PER_NM + 0.05, lines.place_ft[-1] / FT_PER_NM]
    axes = {"xaxis": {"range": ends_nm}, "yaxis": {"range": [bottom_ft, top_ft]}}
    figure = theme.figure("Trail's distance before the lead's threshold (NM)", y_title)
    figure.add_vrect(
        lines.ground_effect_ft / FT_PER_NM,
        ends_nm[1],
        fillcolor=theme.translucent(theme.GREY, 0.13),
        line_width=0,
        layer="below",
        label={"text": "Ground effect", "textposition": "top center", "font": {"color": theme.GREY}},
        exclude_empty_subplots=False,
    )
    return figure.update_layout(legend={"traceorder": "normal"}, **axes)


def _plan(study: PairedStudy, result: PairedResult, point: Point) -> Chart:
    """The worst case at the fix: both aircraft at their bounds, towards each other."""
    shown = Figures.of(result)
    apart_ft = result.runway_separation_ft
    rear_ft = result.wake_free_ft
    window_ft = [rear_ft - result.x_window_ft, rear_ft]
    ends_ft = np.array([-0.07, 1.1]) * rear_ft
    figure = theme.figure("Distance behind the lead (ft)", "Across (ft)", true_scale=True)
    figure.update_xaxes(autorange="reversed")
    for name, centre_ft, bound_ft, colour in (
        ("Lead's path and bounds", 0.0, point.lead_bound_ft, theme.BLUE),
        ("Trail's path and bounds", apart_ft, point.trail_bound_ft, theme.GREEN),
    ):
        low_ft = [centre_ft - bound_ft] * 2
        figure.add_traces(theme.band(name, ends_ft, low_ft, [centre_ft + bound_ft] * 2, colour, 0.13))
        figure.add_trace(theme.line(name, ends_ft, [centre_ft] * 2, colour, "dash", 1.5))

    behind_ft = np.array([0, ends_ft[1]])
    edge_ft = (
        point.lead_bound_ft + point.vortex_ft + (point.drift_ft + point.allowance_ft) * behind_ft / rear_ft
    )
    figure.add_traces(
        theme.band("Wake", behind_ft, edge_ft - point.vortex_ft * 2 / 3, edge_ft, theme.ORANGE, 0.45)
    )
    figure.add_trace(theme.line("Wake", behind_ft, edge_ft, theme.ORANGE))
    near_ft = apart_ft - point.trail_bound_ft
    name = f"Wake limit, {shown.front_gate:,} to {shown.rear_gate:,} ft behind"
    far_ft = [apart_ft + point.trail_bound_ft] * 2
    figure.add_traces(theme.band("Separation window", window_ft, [near_ft] * 2, far_ft, theme.GREEN, 0.3))
    figure.add_trace(theme.line(name, window_ft, [near_ft - study.safe_encounter_ft] * 2, theme.RED, width=3))
    lead_span_ft = study.value_of("lead_wingspan_ft")
    trail_span_ft = study.trail_wingspan_ft or _DRAWN_TRAIL_SPAN_FT
    figure.add_trace(_aircraft("Lead", 0, point.lead_bound_ft, lead_span_ft, theme.BLUE))
    figure.add_trace(_aircraft("Trail", rear_ft, near_ft, trail_span_ft, theme.GREEN))
    caption = (
        "To scale, with both aircraft at their bounds and the trail at the rear of its window (dark green). "
        "The wake must not reach the red line."
    )
    return Chart("diagram", "The pair at the final approach fix", figure, caption, wide=True)


def _aircraft(name: str, x: float, y: float, span: float, colour: str) -> go.Scatter:
    behind = np.r_[_OUTLINE_BEHIND, _OUTLINE_BEHIND[::-1]] * span + x
    across = np.r_[_OUTLINE_ACROSS, np.negative(_OUTLINE_ACROSS[::-1])] * span + y
    return theme.line(
        name, behind, across, colour, width=1, fill="toself", fillcolor=colour, showlegend=False
    )


def _monitors(result: PairedResult) -> Table:
    bounds_ft = (
        (result.y_alert_ft, result.y_integrity_ft),
        (result.trail_y_alert_ft, result.trail_y_integrity_ft),
        (result.x_alert_ft, result.x_integrity_ft),
    )
    rows: list[tuple[Cell, ...]] = []
    for each, bounds in zip(result.monitors, bounds_ft, strict=True):
        rates = (each.alert, each.alert_budget, each.loss, each.loss_budget)
        rows.append((each.name, *(up(feet or 0) for feet in bounds), *map(probability, rates)))
    bounds_at = ("Alert bound (ft)", "Integrity bound (ft)")
    columns = ("Monitor", *bounds_at, "Alerts", "Alert budget", "Unalerted losses", "Loss budget")
    caption = "Probabilities per procedure, by Rice's formula. The budgets leave out the hardware's share."
    return Table("monitors", "Bounds and budgets", columns, rows, caption)


def _steps(result: PairedResult) -> Table:
    ours = {name: up(getattr(result, name)) for name in PRINTED} | {
        "wake_free_ft": Figures.of(result).rear_gate
    }
    rows = [(row.label, ours[name], row.printed) for name, row in PRINTED.items()]
    columns = ("Quantity", "This study (ft)", "The paper's example (ft)")
    caption = "The paper's Tables 3, 5 and 6. Its example is assessed at the fix, with its own bounds."
    return Table("steps", "From the errors to the separation", columns, rows, caption)
