"""What the runway can land within the target, and what would raise that."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.trade.outcome import Outcome
from aerorisk.components.views.trade.sensitivity import limit_line, marker
from aerorisk.components.views.trade.sweep import Sweep
from aerorisk.core.base import text
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.separation import minima
from aerorisk.core.methods.sro.study import SroStudy
from aerorisk.core.numerics.trade import Input

RISK = Outcome("P(SRO)", "per landing", "Target", is_probability=True)
_LONGEST_DELAY_MIN = 15.0


def blocks(study: SroStudy, result: SroResult) -> list[Block]:
    changes = [_options(study, result)] if result.options else []
    return [_contours(study, result), *changes, _against_demand(study, result)]


def outcome_of(result: SroResult) -> Outcome:
    """With observations, the fitted risk needs a margin below the target for its upper limit to meet it."""
    return replace(RISK, limit_name="Target with margin") if result.target_with_margin else RISK


def _contours(study: SroStudy, result: SroResult) -> Chart:
    """The risk of a saturated runway, so that the target's line is the capacity at each occupancy time."""
    runway = result.inputs
    present_per_h = result.capacity_per_h
    at_target_per_h = SECONDS_PER_HOUR / (result.separation_at_target_s or runway.separation_mean_s)
    marked = (present_per_h, at_target_per_h)
    least_per_h = min(0.85 * min(marked), max(0.95 * result.arrivals_per_h, 0.6 * min(marked)))
    points = model.sweep_points(study, runway)
    rates = np.union1d(np.linspace(least_per_h, 1.15 * max(marked), points), marked).round(3)
    times_s = runway.rot_mean_s * np.linspace(0.7, 1.3, points | 1)
    trade = model.trade_of(study, runway, result.target_with_margin)
    spacing_s = SECONDS_PER_HOUR / rates
    grid = trade.outcome(
        mean_interarrival_s=spacing_s, separation_mean_s=spacing_s, rot_mean_s=times_s[:, None]
    )
    across = Input("Arrivals an hour that the spacing allows", "", present_per_h, marked, marked, None)
    up = trade.inputs["rot_mean_s"]
    sweep = Sweep(outcome_of(result), across, up, rates, times_s, grid, result.p_sro_saturated, trade.limit)
    chart = sweep.contours("Arrivals an hour against occupancy time", "Present spacing")

    figure = chart.figure
    if result.capacity_at_target_per_h and result.options[0].is_allowed:
        name = f"Capacity, {result.capacity_at_target_per_h:g} an hour"
        figure.add_trace(marker(name, at_target_per_h, runway.rot_mean_s, theme.GREEN, "diamond"))
    verticals = [("Demand", result.arrivals_per_h, theme.GREY)]
    if runway.mean_minimum_s:
        verticals.append(("No buffer", SECONDS_PER_HOUR / runway.mean_minimum_s, theme.GREEN))
    for name, rate, colour in verticals:
        if rates[0] <= rate <= rates[-1]:
            figure.add_trace(theme.line(name, [rate, rate], times_s[[0, -1]], colour, "dash"))
    if any(spacing.distance_nm < minima.USUAL_MINIMUM_NM for spacing in result.spacings):
        longest_s = [minima.LONGEST_OCCUPANCY_FOR_REDUCED_S] * 2
        figure.add_trace(theme.line("Longest for 2.5 NM", rates[[0, -1]], longest_s, theme.PURPLE, "dot"))
    caption = (
        "The risk with arrivals queuing, which is the worst case for a spacing. Left of the red line the "
        "target is met at any demand."
    )
    return replace(chart, caption=caption, wide=True)


def _options(study: SroStudy, result: SroResult) -> Table:
    present = result.options[0].capacity_at_target_per_h if result.options[0].is_allowed else None
    rows = []
    for option in result.options:
        at_target = option.capacity_at_target_per_h if option.is_allowed else None
        rows.append(
            (
                option.name if option.is_allowed else f"{option.name}: not allowed at this occupancy time",
                at_target,
                round(at_target - present, 1) if at_target and present else None,
                text.probability(option.p_sro),
                text.number(option.go_arounds_per_h, 2),
            )
        )
    columns = (
        "Change",
        "Capacity at the target (an hour)",
        "Gain (an hour)",
        "P(SRO) at this demand",
        "Go-arounds needed (an hour)",
    )
    caption = (
        f"Each capacity has the {'buffer' if study.has_fleet else 'separation'} that just meets the target."
    )
    if result.fit:
        caption += " The risks are the fit's estimates, and at least as uncertain as the verdict's."
    return Table("options", "What each change buys", columns, rows, caption)


def _against_demand(study: SroStudy, result: SroResult) -> Chart:
    rates = np.linspace(0.02, 1, 99) * result.capacity_per_h
    stream = model.stream_of(study, result.inputs).changed({"mean_interarrival_s": SECONDS_PER_HOUR / rates})
    delay_min = stream.mean_delay_s() / 60
    figure = theme.figure(
        "Demand (arrivals an hour)",
        RISK.title,
        theme.line(RISK.label, rates, RISK.floored(stream.risk(), result.p_sro, study.target), theme.BLUE),
        theme.line("Mean delay", rates[:-1], delay_min[:-1], theme.PURPLE, yaxis="y2"),
        limit_line(rates, study.target, RISK),
        marker(
            "This demand",
            result.arrivals_per_h,
            float(RISK.floored(result.p_sro, result.p_sro)),
            theme.ORANGE,
        ),
        yaxis_type="log",
        yaxis_dtick=1,
        yaxis2=go.layout.YAxis(
            title="Mean delay (min)",
            overlaying="y",
            tickmode="auto",
            side="right",
            range=[0, max(_LONGEST_DELAY_MIN, 1.5 * (result.mean_delay_s or 0) / 60)],
            showgrid=False,
        ),
    )
    caption = (
        f"Demand puts more aircraft at the present separation of {result.inputs.separation_mean_s:.4g} s, "
        "until the runway is saturated."
    )
    return Chart("demand", "Risk and delay as demand grows", figure, caption, wide=True, overlay=True)
