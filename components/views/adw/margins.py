"""The risk that any window leaves, and why the window to apply is longer than the estimated one."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob, Note, Table
from aerorisk.components.views.adw.conflicts import position_title, spelt
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window import capacity, tails
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.window.tails import Tails
from aerorisk.core.methods.adw.wording import phrases
from aerorisk.core.methods.adw.wording.summary import STANDINGS
from aerorisk.core.study import findings

_CAUSES = (
    ("trials", "Trials", theme.SKY),
    ("flights", "Sample of flights", theme.BLUE),
    ("airports", "Borrowed flights", theme.PURPLE),
    ("replay", "Real conflicts", theme.GREEN),
    ("rounding", "Rounding", theme.GREY),
)
_SHOWN_BELOW_TARGET = 20
_LONGEST_IN_FORCE_NM = 25


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    edges = Tails.of(result.curve).edges
    inner, outer = study.in_force or result.conservative or np.round(edges[[0, -1]], 1)
    inner_label, outer_label = phrases.bound_labels(result.basis)
    knobs = [
        Knob("outer", f"{outer_label} to try ({result.basis.unit})", f"{outer:g}"),
        Knob("inner", f"{inner_label} to try ({result.basis.unit})", f"{inner:g}"),
    ]

    def tried(view: Mapping[str, str]) -> list[Block]:
        near = text.parsed(view.get("inner"), inner, -1e4, 1e4)
        far = text.parsed(view.get("outer"), outer, -1e4, 1e4)
        drawn = _tails(study, result, near, far)
        for knob in knobs:
            if np.isnan(text.parsed(view.get(knob.name, "0"), np.nan)):
                return [Note(f"{knob.label} must be a number.", "bad"), drawn]
        if far < near:
            return [Note("The outer bound must not be less than the inner one.", "bad"), drawn]
        return [drawn, _finding(study, result, near, far)]

    found: list[Block] = [Explorer(lambda view: knobs, tried)]
    if result.margins:
        found.append(_margins(result))
    if result.flight_sets:
        found.append(_flight_sets(result))
    return found


def _finding(study: AdwStudy, result: AdwResult, inner: float, outer: float) -> Note:
    left = Evidence.of(result).left_by(inner, outer)
    finding = findings.decide(left.low, left.high, study.tls)
    replayed = (
        tails.risk(result.basis, Tails.of(result.replay.curve).outside(inner, outer)).value
        if result.replay
        else 0
    )
    if finding == "meets" and replayed > study.tls:
        finding = "undecided"
    said = (
        f"A window of {phrases.extent((inner, outer), result.basis.unit)} {STANDINGS[finding]} the target: "
        "it leaves a risk of "
        f"{text.probability(left.low)} to {text.probability(left.high)}"
    )
    said += f", and {text.probability(replayed)} among the real flights." if replayed else "."
    if study.second_operation == "departure":
        cost = capacity.cost(study, result.basis, (inner, outer))
        said += f" {phrases.departure_rate(study, cost)}"
        finding = finding if cost.departures_per_h else "misses"
    is_notional = any(item.origin == "notional" for item in result.provenance)
    tone = findings.tone(finding, is_notional or bool(result.flight_sets) or result.runways_cross)
    is_judged = (inner, outer) == (study.in_force or result.conservative)
    if is_judged or study.variable == "delay" or max(-inner, outer) > _LONGEST_IN_FORCE_NM:
        return Note(said, tone)
    return Note(
        said,
        tone,
        ("Make it the window in force.", links.move("adw", in_force_inner_nm=inner, in_force_outer_nm=outer)),
    )


def _tails(study: AdwStudy, result: AdwResult, inner: float, outer: float) -> Chart:
    found = Tails.of(result.curve)
    risk_per_area = result.basis.event_rate / result.basis.width
    least = min(study.tls, found.total.value * risk_per_area) / _SHOWN_BELOW_TARGET
    figure = theme.figure(position_title(study), "Risk beyond the bound", yaxis={"type": "log", "dtick": 1})
    ends = zip(
        phrases.bound_labels(result.basis),
        ("inner", "outer"),
        (found.below, found.above),
        (theme.GREEN, theme.BLUE),
        strict=True,
    )
    for label, end, areas, colour in ends:
        risks = areas * risk_per_area
        figure.add_trace(theme.line(label, found.edges, np.where(risks >= least, risks, np.nan), colour))
        if result.envelope:
            risks = np.array(result.envelope.levels) * risk_per_area
            shown = (risks >= least) & (risks <= found.total.value * risk_per_area / 2)
            farthest = np.array(getattr(result.envelope, end).farthest)
            figure.add_trace(theme.line(f"{label}, 95% limit", farthest[shown], risks[shown], colour, "dash"))
    span = [min(found.edges[0], inner), max(found.edges[-1], outer)]
    figure.add_trace(theme.line("Half of the target", span, [study.tls / 2] * 2, theme.RED, "dot"))
    for bound in (inner, outer):
        figure.add_vline(bound, line={"color": theme.ORANGE, "width": 4})
    return Chart(
        "tails",
        "The risk beyond each bound",
        figure,
        "Each bound to apply lies where its dashed limit falls to half of the target, rounded outward.",
        wide=True,
        drags=("inner", "outer"),
        hint="Drag an orange line to try another window.",
    )


def _margins(result: AdwResult) -> Chart:
    figure = theme.figure(f"Added to the estimated bound ({result.basis.unit})", "", barmode="stack")
    labels = list(phrases.bound_labels(result.basis))
    for name, label, colour in _CAUSES:
        widths = [round(getattr(margin, name), 3) for margin in result.margins]
        if any(widths):
            figure.add_trace(go.Bar(name=label, y=labels, x=widths, orientation="h", marker_color=colour))
    figure.update_layout(showlegend=True, legend_traceorder="normal")
    caption = phrases.own_tracks(result) or "How far each bound to apply lies outside its estimate."
    return Chart("margins", "What widens the window", figure, caption, wide=True, height=240)


def _flight_sets(result: AdwResult) -> Table:
    inner, outer = (f"{label}, 95% ({result.basis.unit})" for label in phrases.bound_labels(result.basis))
    rows = [
        (
            each.label,
            each.trials,
            text.probability(each.risk.value) if each.risk.value else "none seen",
            spelt(each.window.outer) if each.window else "no window",
            spelt(each.window.inner) if each.window else None,
        )
        for each in result.flight_sets
    ]
    columns = ("Flown with", "Trials", "Risk without a window", outer, inner)
    caption = "This airport's flights could resemble any of these, so the window to apply holds for all."
    return Table("flight-sets", "The window with other flights", columns, rows, caption)
