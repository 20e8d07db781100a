"""The rate against density and target, its parts by class and layer, and its convergence."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Table
from aerorisk.components.views.encounters import convergence
from aerorisk.core.base import text
from aerorisk.core.methods.encounters.air_risk import finding
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult, Step
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.numerics.intervals import Bounded

RATE = "NMACs per flight hour"
_LOG_AXIS = {"type": "log", "dtick": 1}
# The density axis reaches this factor beyond the study's density and those that just meet the target.
_AROUND = 12


def blocks(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    return [_against_density(study, result), _parts(result)]


def _against_density(study: AirRiskStudy, result: AirRiskResult) -> Chart:
    """The rate is proportional to the density, so each case is a straight line through its estimate."""
    densities = [each.density_per_nm3.value or each.density_per_nm3.high for each in result.classes]
    swept = float(np.average([each.swept_nm3_per_h for each in result.classes], weights=densities))
    density = result.density_per_nm3 or sum(densities)
    slopes = {"Without avoidance": swept}
    if result.bench and result.bench.ratio:
        ratio = result.bench.ratio
        slopes["With avoidance" if ratio.value else "With avoidance, at most"] = swept * (
            ratio.value or ratio.high
        )
    target = study.target_per_h
    shown = [density, *(target / slope for slope in slopes.values() if target and slope)]
    ends = np.array([min(shown) / _AROUND, max(shown) * _AROUND])

    x_axis = _LOG_AXIS | {"range": np.log10(ends).tolist()}
    figure = theme.figure("Traffic density (aircraft per NM³)", RATE, xaxis=x_axis, yaxis=_LOG_AXIS)
    rates = [result.unmitigated, result.mitigated]
    for (name, slope), rate, colour in zip(slopes.items(), rates, (theme.BLUE, theme.GREEN), strict=False):
        figure.add_trace(theme.line(name, ends, slope * ends, colour, legendgroup=name))
        if rate and rate.high and (rate.value or finding.has_upper_limit(result)):
            figure.add_trace(_estimate(f"Your case, {name.lower()}", density, rate, colour, name))
    if target:
        figure.add_trace(theme.line("Target", ends, [target, target], theme.RED, "dash"))
    figure.update_layout(showlegend=True)
    caption = "The dot is your traffic, with its 95% interval, on the line that other densities would give."
    if result.is_on_a_lane:
        caption = "The dot is what the tracks show at your flight. The line is for evenly spread traffic."
    return Chart(
        "against-density", "Near mid-air collisions against traffic density", figure, caption, wide=True
    )


def _estimate(name: str, density: float, rate: Bounded, colour: str, group: str) -> go.Scatter:
    """A dot with its interval. A rate of zero has no place on a log axis, so its upper limit is drawn."""
    value = rate.value or rate.high
    low = max(rate.low, value / 100) if rate.value else value
    return go.Scatter(
        name=name if rate.value else f"{name}, at most",
        x=[density],
        y=[value],
        mode="markers+text",
        text=[("" if rate.value else "at most ") + text.probability(value) + "  "],
        textposition="top left",
        marker={"color": colour, "size": 12, "symbol": "circle" if rate.value else "triangle-down"},
        error_y=theme.whiskers([value], [low], [rate.high]),
        legendgroup=group,
        showlegend=False,
    )


def spelt(rate: Bounded | None) -> str | None:
    """An estimate with its interval, for a table."""
    if rate is None:
        return None
    value = text.probability(rate.value, 3)
    return (
        value
        if rate.low == rate.high
        else f"{value} ({text.probability(rate.low, 3)} to {text.probability(rate.high, 3)})"
    )


def _parts(result: AirRiskResult) -> Table:
    rows: list[Sequence[Cell]] = []
    for each in result.classes:
        density = spelt(each.density_per_nm3)
        exact = text.probability(each.exact_per_h, 3)
        rows.append((each.name, "Whole flight", "100%", density, exact, spelt(each.simulated_per_h)))
        flown = [layer for layer in each.layers if layer.share]
        for layer in flown if len(flown) > 1 else ():
            exact = text.probability(layer.exact_per_h, 3)
            rows.append(
                (each.name, layer.label, f"{layer.share:.1%}", density, exact, spelt(layer.simulated_per_h))
            )
    if len(result.classes) > 1:
        density = text.probability(result.density_per_nm3, 3)
        exact = text.probability(result.nmac_per_h_exact, 3)
        rows.append(("All classes", "Whole flight", "100%", density, exact, spelt(result.simulated)))
    columns = (
        "Intruders",
        "Layer",
        "Share of the flight",
        "Aircraft per NM³",
        "Closed form",
        "Simulated (95%)",
    )
    return Table(
        "parts", f"{RATE}, without avoidance", columns, rows, "The classes' rates add up to the whole."
    )


def convergence_blocks(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    """The simulation on its way to the closed form."""
    figure = _convergence(result.history)
    ends = [result.history[0].encounters, result.encounters]
    figure.add_trace(theme.line("Closed form", ends, [result.nmac_per_h_exact] * 2, theme.ORANGE, "dash"))
    caption = (
        f"The band is the 95% interval, which ends on {result.nmacs_sampled:,} sampled NMACs; the intruders' "
        "manoeuvres may hold the simulation a few per cent from the closed form."
    )
    return [Chart("convergence", "Convergence, without avoidance", figure, caption, wide=True, overlay=True)]


def live(study: AirRiskStudy, snapshot: Mapping[str, Any]) -> go.Figure:
    """The convergence plot of a run under way."""
    return _convergence([Step.model_validate(step) for step in snapshot["history"]])


def _convergence(history: Sequence[Step]) -> go.Figure:
    return convergence.figure(RATE, {"Simulated": {step.encounters: step.nmac_per_h for step in history}})
