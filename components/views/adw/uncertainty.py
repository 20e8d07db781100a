"""Why the window to apply is longer than the estimated one, and the flights that it rests on."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Note, Table
from aerorisk.components.views.adw.estimation import position_title, spelt
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Envelope, GroundRisk
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window.tails import Tails
from aerorisk.core.methods.adw.wording import phrases as wording
from aerorisk.core.numerics.intervals import Bounded

_CAUSES = (
    ("trials", "Trials", theme.SKY),
    ("flights", "Sample of flights", theme.BLUE),
    ("airports", "Another airport's flights", theme.PURPLE),
    ("rounding", "Rounding", theme.GREY),
)


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    found: list[Block] = []
    if result.margins:
        found.append(_margins(result))
    if result.envelope and result.conflicting_pairs:
        found.append(_tails(study, result, result.envelope))
    if result.more_flights:
        found.append(Note(wording.more_flights(result.more_flights, result.basis)))
    if result.flight_sets:
        found.append(_flight_sets(result))
    return found


def departure_heights(result: AdwResult) -> Chart:
    """The simulated departures over the observed ones."""
    rows = result.departure_heights
    distances_m = [row.distance_m for row in rows]
    figure = theme.figure("Distance from the start of the runway (m)", "Height above the runway (ft)")
    caption = "The 10th, 50th and 90th percentiles of the simulated departures"
    if observed := [row.observed_ft for row in rows if row.observed_ft]:
        low, middle, high = np.transpose(observed)
        figure.add_traces(theme.band("Observed", distances_m, low, high, theme.BLUE))
        figure.add_trace(theme.line("Observed", distances_m, middle, theme.BLUE))
        caption += (
            " should follow the band of the flights behind the models, apart from this airport's weather"
        )
    for name in ("p10_ft", "p50_ft", "p90_ft"):
        heights_ft = [getattr(row, name) for row in rows]
        label = "Simulated" if name == "p50_ft" else f"Simulated, {name[1:3]}th percentile"
        figure.add_trace(
            theme.line(label, distances_m, heights_ft, theme.RED, "dash", showlegend=name == "p50_ft")
        )
    return Chart("heights", "How the departures climb", figure, f"{caption}.")


def ground_table(ground: GroundRisk) -> Table:
    """The risks that a window does not cover."""
    rows = [
        ("A missed approach, with the departure's roll counted", *_risk_cells(ground.rolling_departure)),
        ("A normal landing", *_risk_cells(ground.normal_landing)),
    ]
    caption = "These hold if departures ignored the other runway. A rule for the ground must cover them."
    return Table(
        "ground", "Not covered by a window", ("Against", "Risk per departure", "95% limits"), rows, caption
    )


def _risk_cells(risk: Bounded) -> tuple[str, str]:
    value = text.probability(risk.value) if risk.value else "none seen"
    return value, f"{text.probability(risk.low)} to {text.probability(risk.high)}"


def _margins(result: AdwResult) -> Chart:
    figure = theme.figure(f"Added to the estimated bound ({result.basis.unit})", "", barmode="stack")
    for name, label, colour in _CAUSES:
        widths = [round(getattr(margin, name), 3) for margin in result.margins]
        if any(widths):
            labels = list(wording.bound_labels(result.basis))
            figure.add_trace(go.Bar(name=label, y=labels, x=widths, orientation="h", marker_color=colour))
    figure.update_layout(showlegend=True, legend_traceorder="normal")
    caption = (
        "Each bar is how far the bound to apply lies outside the estimate; its longest part is the one to "
        "work on."
    )
    return Chart("margins", "What widens the window", figure, caption)


def _tails(study: AdwStudy, result: AdwResult, envelope: Envelope) -> Chart:
    tails = Tails.of(result.curve)
    per_level = result.basis.event_rate / result.basis.width
    levels = np.array(envelope.levels)
    shown = (levels * per_level >= study.tls / 20) & (levels <= tails.total.value / 2)
    figure = theme.figure(
        position_title(study), "Risk beyond the bound, per departure", yaxis={"type": "log", "dtick": 1}
    )
    ends = zip(
        wording.bound_labels(result.basis),
        (tails.below, tails.above),
        (envelope.inner, envelope.outer),
        (theme.GREEN, theme.BLUE),
        strict=True,
    )
    for label, beyond, limits, colour in ends:
        risk = beyond * per_level
        figure.add_trace(
            theme.line(label, tails.edges, np.where(risk >= study.tls / 20, risk, np.nan), colour)
        )
        farthest = np.array(limits.farthest)[shown]
        figure.add_trace(
            theme.line(f"{label}, 95% limit", farthest, levels[shown] * per_level, colour, "dash")
        )
    span = envelope.bounds(min(study.tls / 20 / per_level, tails.total.value / 20))
    figure.add_trace(theme.line("Half of the target", span, [study.tls / 2] * 2, theme.RED, "dot"))
    caption = "Each bound to apply is where its dashed limit falls to half of the target, rounded outward."
    return Chart("tails", "The risk beyond each bound", figure, caption, wide=True)


def _flight_sets(result: AdwResult) -> Table:
    inner, outer = (f"{label}, 95% ({result.basis.unit})" for label in wording.bound_labels(result.basis))
    rows = [
        (
            each.label,
            each.trials,
            _risk_cells(each.risk)[0],
            spelt(each.window.outer) if each.window else "no window",
            spelt(each.window.inner) if each.window else None,
        )
        for each in result.flight_sets
    ]
    columns = ("Flown with", "Trials", "Risk without a window", outer, inner)
    caption = (
        "Nobody knows which of these this airport's flights resemble, so the window to apply holds for all."
    )
    return Table("flight-sets", "The window with other flights", columns, rows, caption)
