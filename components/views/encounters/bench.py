"""The avoidance bench's figures and tables, for both kinds of model."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.encounters import convergence
from aerorisk.core.base.text import probability
from aerorisk.core.methods.encounters.bench import finding, settings, wording
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.result import BenchResult, Point, Trade
from aerorisk.core.methods.encounters.bench.standards import Requirement
from aerorisk.core.numerics.tally import Rate

METHOD = f"""\
With a logic, each encounter begins up to {settings.LONGEST_LEAD_IN_S} s earlier, at random. Every \
second the sensor looks, the
logic advises, and after a delay the pilot climbs, descends or turns within the aircraft's limits.

    risk ratio = NMACs with the logic / NMACs without = unresolved + induced

The loss-of-well-clear ratio is the same for the chosen well clear. Each 95% interval allows for one more
event of the greatest weight. A requirement is met when the upper limit of each of its ratios meets it.
"""
LIMITS = (
    "The TCAS logic is simplified and the reference logic is a baseline. Neither is a certified system.",
    "There is one intruder at a time, no false track and no failure. Nobody sees and avoids.",
    "Sensor range beyond the distance at which an encounter begins has no effect, and alerts for traffic "
    "that passes too far off to make an encounter are not counted.",
)
FOLLOW_UPS = {
    "requirement": lambda values: {"well_clear": "f3442"} if "f3442" in str(values["requirement"]) else {}
}
_COLOURS = (theme.BLUE, theme.ORANGE)
_RATIO = "With the logic / without"


def blocks(
    study: BenchFields, result: BenchResult, per_hour: float | None, ratio_needed: float | None = None
) -> list[Block]:
    """`per_hour` makes the rates hourly. `ratio_needed` is what an hourly target calls for."""
    required = study.required
    if ratio_needed is not None and ratio_needed < (required.ratio or 1):
        required = required._replace(ratio=ratio_needed)
    shown: list[Block] = [_against_requirement(required, result)]
    if result.trade:
        shown = [_by_range(study, required, result.trade), _by_delay(study, required, result.trade), *shown]
    return [*shown, _figures(study, result, per_hour)]


def whiskers(rates: Sequence[Rate | None]) -> dict[str, Any]:
    """The 95% intervals of these rates, for a trace's `error_y` or `error_x`."""
    return theme.whiskers(*([getattr(rate, end, 0) for rate in rates] for end in ("value", "low", "high")))


def group_blocks(results: Mapping[str, BenchResult], remark: str = "") -> list[Block]:
    """The ratios by altitude layer, with a series for each of these labelled results."""
    if not any(len(each.groups) > 1 for each in results.values()):
        return []
    figure = theme.figure("Altitude layer", "Risk ratio", barmode="group", showlegend=len(results) > 1)
    rows = []
    for (label, result), colour in zip(results.items(), _COLOURS, strict=False):
        known = [group for group in result.groups if group.ratio]
        figure.add_bar(
            name=theme.plain(label),
            x=[theme.plain(group.label) for group in known],
            y=[group.ratio.value for group in known if group.ratio],
            error_y=whiskers([group.ratio for group in known]),
            marker_color=colour,
        )
        for group in result.groups:
            ratios = [wording.ratio_words(rate) for rate in (group.ratio, group.well_clear_ratio)]
            shares = [wording.ratio_words(rate) for rate in (group.share_before, group.share_after)]
            rows.append((label, group.label, *ratios, *shares))
    # A layer with hardly an NMAC has a whisker that would flatten all the bars.
    tallest = max((height for trace in figure.data for height in trace.y), default=0)
    figure.update_yaxes(range=[0, max(1.6 * tallest, 0.05)])
    columns = (
        "Equipage" if len(results) > 1 else "Logic",
        "Layer",
        "Risk ratio",
        "Loss-of-well-clear ratio",
        "Share of NMACs without the logic",
        "Share of NMACs with it",
    )
    caption = f"A long 95% whisker marks a layer with few NMACs. {remark}".strip()
    return [
        Chart("layers", "Risk ratio by altitude layer", figure, caption, wide=True),
        Table("by-layer", "By layer", columns, rows),
    ]


def _against_requirement(required: Requirement, result: BenchResult) -> Chart:
    parts = [part for part in finding.parts(result, required) if part.rate]
    names = [part.name.capitalize() for part in parts]
    figure = theme.figure("Measure", _RATIO, showlegend=True, yaxis={"rangemode": "tozero"})
    figure.add_bar(
        name="Ratio, with its 95% interval",
        x=names,
        y=[part.rate.value for part in parts if part.rate],
        error_y=whiskers([part.rate for part in parts]),
        marker_color=theme.translucent(theme.BLUE, 0.7),
        width=0.4,
    )
    caption = "Lower is better: at 1 the logic changes nothing."
    if required.is_set:
        mark = {"symbol": "line-ew", "size": 70, "line": {"color": theme.RED, "width": 3}}
        targets = [part.target for part in parts]
        figure.add_scatter(name="Required", x=names, y=targets, mode="markers", marker=mark)
        caption = "A ratio meets its requirement when the whole whisker lies under the red mark."
    return Chart(
        "requirement", "The risk that remains with the logic", figure, caption, wide=not result.trade
    )


def _curves(required: Requirement, points: Sequence[Point], x_title: str) -> go.Figure:
    figure = theme.figure(x_title, _RATIO, showlegend=True, yaxis={"rangemode": "tozero"})
    both = [finding.parts(point, required) for point in points]
    for number, (name, colour) in enumerate(zip(("NMAC", "Loss of well clear"), _COLOURS, strict=True)):
        rates = {
            point.at: rate for point, parts in zip(points, both, strict=True) if (rate := parts[number].rate)
        }
        figure.add_traces(convergence.with_band(name, list(rates), list(rates.values()), colour))
        if target := both[0][number].target:
            ends = [points[0].at, points[-1].at]
            figure.add_trace(
                theme.line(f"{name}, required", ends, [target] * 2, colour, "dash", showlegend=False)
            )
    return figure


def _mark(figure: go.Figure, name: str, at: float, colour: str, dash: str) -> None:
    figure.add_trace(theme.line(name, [at, at], [0, 1], colour, dash))


def _by_range(study: BenchFields, required: Requirement, trade: Trade) -> Chart:
    figure = _curves(required, trade.by_range, "Sensor range (NM)")
    ticks = [0.1, 0.25, 0.5, 1, 2, 4, 10]
    figure.update_xaxes(type="log", tickvals=ticks, ticktext=[f"{tick:g}" for tick in ticks])
    if study.sensor_range_nm:
        _mark(figure, "This sensor", study.sensor_range_nm, theme.GREY, "dot")
    if trade.range_nm:
        _mark(figure, "Enough", trade.range_nm, theme.GREEN, "solid")
    caption = f"Lower is better; each point flies the same {trade.encounters:,} encounters."
    if required.is_set:
        caption = "A range is enough when each 95% band lies under its dashed requirement."
    return Chart("range", "Ratios against sensor range", figure, caption, wide=True, overlay=True)


def _by_delay(study: BenchFields, required: Requirement, trade: Trade) -> Chart:
    figure = _curves(required, trade.by_delay, "Pilot's mean delay (s)")
    _mark(figure, "This pilot", study.pilot_delay_s, theme.GREY, "dot")
    caption = "With this study's sensor, the ratios rise as the pilot takes longer."
    if trade.longest_delay_s is not None:
        caption = f"With this study's sensor, delays of up to {trade.longest_delay_s:g} s meet the targets."
    elif required.is_set:
        caption = "With this study's sensor, even an instant response is not shown to meet the targets."
    return Chart("delay", "Ratios against the pilot's delay", figure, caption, overlay=True)


def _figures(study: BenchFields, result: BenchResult, per_hour: float | None) -> Table:
    ratios = {
        "Risk ratio": result.ratio,
        "Its unresolved part: an NMAC either way": result.unresolved,
        "Its induced part: an NMAC only with the logic": result.induced,
        "Loss-of-well-clear ratio": result.well_clear_ratio,
        "Share of those losses that are there at the start": result.starts_inside,
        "Share of alerts in encounters that would stay well clear": result.needless_alerts,
    }
    rates = {
        "Alerts": result.alerts,
        "Losses of well clear without the logic": result.loss_before,
        "Losses of well clear with it": result.loss_after,
    }
    rows = [(name, wording.ratio_words(rate), rate.events) for name, rate in ratios.items() if rate]
    per = "per encounter" if per_hour is None else "per flight hour"
    for name, rate in rates.items():
        value, low, high = (
            probability(end * (per_hour or 1), 3) for end in (rate.value, rate.low, rate.high)
        )
        rows.append((f"{name}, {per}", f"{value} (95%: {low} to {high})", rate.events))
    caption = (
        f"From {result.encounters:,} encounters. Well clear is {study.volume.size}, {study.volume.name}."
    )
    return Table("bench", "With and without the logic", ("Figure", "Value", "Sampled cases"), rows, caption)
