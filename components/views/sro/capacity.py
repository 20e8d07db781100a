"""Risk and delay against the traffic that the runway takes."""

import textwrap

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.components.views.trade.outcome import Outcome
from aerorisk.components.views.trade.sensitivity import limit_line, marker
from aerorisk.core.base import text
from aerorisk.core.methods.sro.planning.capacity import rate_per_h, rounded_down_per_h
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.study import SroStudy

RISK = Outcome("P(SRO)", "per landing", "Target", is_probability=True)
_LONGEST_DELAY_MIN = 15.0


def options_chart(study: SroStudy, result: SroResult) -> Chart:
    names = ["<br>".join(map(theme.plain, textwrap.wrap(option.name, 28))) for option in result.options]
    at_target = [option.capacity_at_target_per_h for option in result.options]
    by_spacing = [rounded_down_per_h(option.capacity_per_h) for option in result.options]
    figure = theme.figure("Capacity (landings an hour)", "", barmode="group")
    for name, rates, colour in (
        ("Within the target", at_target, theme.BLUE),
        ("At the given spacing", by_spacing, theme.translucent(theme.GREY, 0.45)),
    ):
        labels = ["" if rate is None else f"{rate:g}" for rate in rates]
        figure.add_bar(
            name=name,
            x=rates,
            y=names,
            orientation="h",
            marker_color=colour,
            text=labels,
            textposition="outside",
            cliponaxis=False,
        )
    figure.update_yaxes(autorange="reversed", type="category", showgrid=False, title="Change")
    figure.update_xaxes(range=[0, 1.18 * max(rate or 0 for rate in (*at_target, *by_spacing))])
    respacing = "more room for the pairs that need it" if study.has_fleet else "the separation set to suit it"
    caption = (
        "The blue bar is what a runway with an aircraft always waiting can land within the target, with "
        f"{respacing}."
    )
    return Chart("options", "What each change buys", figure, caption, height=420)


def options_table(study: SroStudy, result: SroResult) -> Table:
    present = result.options[0].capacity_at_target_per_h
    rows = []
    for option in result.options:
        at_target = option.capacity_at_target_per_h
        rows.append(
            (
                option.name,
                text.probability(option.p_sro),
                text.number(option.go_arounds_per_h, 2),
                "none" if at_target is None else at_target,
                round(at_target - present, 1) if at_target and present else None,
            )
        )
    columns = (
        "Change",
        "P(SRO) at this demand",
        "Go-arounds (an hour)",
        "Capacity at the target (an hour)",
        "Gain (an hour)",
    )
    caption = (
        "Go-arounds are one for each landing that would meet an occupied runway. Set the changes "
        "under “Changes to compare”."
    )
    if result.fit:
        caption += " These are the fit's estimates, and at least as uncertain as the verdict's interval."
    return Table("option-figures", "The changes in figures", columns, rows, caption)


def against_demand(study: SroStudy, result: SroResult) -> Chart:
    rates = np.linspace(0.02, 1, 99) * result.capacity_per_h
    if result.utilisation > 1:
        rates = np.append(rates, 1.05 * result.arrivals_per_h)
    figure = _curves(study, result, "mean_interarrival_s", rates, "Arrival rate (an hour)")
    caption = (
        f"At a separation of {result.inputs.separation_mean_s:.4g} s, the risk levels off at the capacity of "
        f"{rounded_down_per_h(result.capacity_per_h):g} an hour, where the delay grows without limit."
    )
    return Chart("demand", "Risk and delay as traffic grows", figure, caption, overlay=True)


def against_capacity(study: SroStudy, result: SroResult) -> Chart:
    present = result.inputs.separation_mean_s
    least = result.least_separation_s or present
    shortest = max(min(0.7 * present, 0.9 * least), result.inputs.separation_sd_s)
    capacities = SECONDS_PER_HOUR / np.linspace(max(1.5 * present, 1.1 * least), shortest, 99)
    figure = _curves(
        study, result, "separation_mean_s", capacities, "Capacity that the spacing allows (an hour)"
    )
    caption = (
        f"With demand held at {result.arrivals_per_h:.1f} an hour, closer spacing buys less delay "
        "with more risk."
    )
    return Chart("capacity", "Risk and delay against capacity", figure, caption, overlay=True)


def _curves(study: SroStudy, result: SroResult, name: str, rates: np.ndarray, title: str) -> go.Figure:
    """`name` is the input, in seconds, of which `rates` are the hourly equivalent."""
    change = {name: SECONDS_PER_HOUR / rates}
    risk = RISK.floored(model.trade_of(study, result.inputs).outcome(**change), result.p_sro, study.target)
    delay_min = model.stream_of(study, result.inputs).changed(change).mean_delay_s() / 60
    delay_min = np.where(np.isfinite(delay_min), delay_min, np.nan)
    top = max(_LONGEST_DELAY_MIN, 1.5 * (result.mean_delay_s or 0) / 60)
    now = float(RISK.floored(result.p_sro, result.p_sro))
    traces = [
        go.Scatter(name=RISK.label, x=rates, y=risk, mode="lines", line={"color": theme.BLUE, "width": 2.5}),
        go.Scatter(
            name="Mean delay", x=rates, y=delay_min, yaxis="y2", mode="lines", line={"color": theme.PURPLE}
        ),
        limit_line(rates, study.target, RISK),
        marker("Operating point", SECONDS_PER_HOUR / getattr(result.inputs, name), now, theme.ORANGE),
    ]
    if (solution := result.solutions[name]).meets == "at least":
        rate = rate_per_h(solution.value)
        label = f"On target, {rate:g}" if name == "mean_interarrival_s" else "On target"
        traces.append(marker(label, rate, solution.outcome, theme.GREEN, "diamond"))
    delay_axis = {
        "title": "Mean delay (min)",
        "overlaying": "y",
        "tickmode": "auto",
        "side": "right",
        "range": [0, top],
        "showgrid": False,
    }
    return go.Figure(traces, {"xaxis": {"title": title}, "yaxis": RISK.axis, "yaxis2": delay_axis})
