"""The question turned round: the risk and the cost of any window, from the stored curve."""

from collections.abc import Mapping

import numpy as np

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob, Note
from aerorisk.components.views.adw.estimation import position_title, risk_figure
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.window.tails import Tails
from aerorisk.core.methods.adw.wording.phrases import bound_labels, extent
from aerorisk.core.study import findings


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    edges, unit = Tails.of(result.curve).edges, result.basis.unit
    usual = dict(
        zip(
            ("inner", "outer"),
            study.in_force or result.conservative or np.round(edges[[0, -1]], 1),
            strict=True,
        )
    )
    usual["rate"] = study.arrivals_per_h
    labels = [
        *(f"{label} ({unit})" for label in bound_labels(result.basis)),
        "Arrivals an hour, for the cost",
    ]
    knobs = [
        Knob(name, label, f"{value:g}") for (name, value), label in zip(usual.items(), labels, strict=True)
    ]

    def tried(view: Mapping[str, str]) -> list[Block]:
        inner, outer, rate = (text.parsed(view.get(name), value, -1e4, 1e4) for name, value in usual.items())
        faults = [knob.label for knob in knobs if np.isnan(text.parsed(view.get(knob.name, "0"), np.nan))]
        if faults or outer < inner or rate <= 0:
            why = (
                f"{faults[0]} must be a number."
                if faults
                else "The bounds must be in order, and the rate above zero."
            )
            return [Note(why, "bad"), _draggable(study, result, inner, outer)]
        return [
            _finding(study, result, inner, outer, rate),
            _draggable(study, result, inner, outer),
            _against_target(study, result),
        ]

    return [Explorer(lambda view: [knobs[1], knobs[0], knobs[2]], tried)]


def _finding(study: AdwStudy, result: AdwResult, inner: float, outer: float, rate: float) -> Note:
    left = Evidence.of(result).left_by(inner, outer)
    finding = findings.decide(left.low, left.high, study.tls)
    standing = {"meets": "meets", "misses": "misses"}.get(finding, "is not shown to meet")
    amount = f"at most {text.probability(left.high)}"
    if left.value:
        amount = (
            f"{text.probability(left.value)} (95%: {text.probability(left.low)} to "
            f"{text.probability(left.high)})"
        )
    held = window.held_share(outer - inner, result.basis, rate)
    said = (
        f"A window from {extent((inner, outer), result.basis.unit)} leaves a risk of {amount}, which "
        f"{standing} the target of {text.probability(study.tls)}. At {rate:g} arrivals an hour it is closed "
        f"{held:.0%} of the time."
    )
    is_notional = any(item.origin == "notional" for item in result.provenance)
    tone = findings.tone(finding, is_notional or bool(result.flight_sets) or result.runways_cross)
    if (inner, outer) == study.in_force:
        return Note(said, tone)
    said += " This is only a try: the finding and the report are not on it."
    if study.variable == "delay" or max(-inner, outer) > 25:
        return Note(said, tone)
    judged = study.model_dump(mode="json") | {"in_force_inner_nm": inner, "in_force_outer_nm": outer}
    return Note(said, tone, ("Make it the window in force.", links.study_path(judged)))


def _draggable(study: AdwStudy, result: AdwResult, inner: float, outer: float) -> Chart:
    figure = risk_figure(study, result).update_layout(showlegend=False)
    for bound in (inner, outer):
        figure.add_vline(bound, line={"color": theme.ORANGE, "width": 4})
    return Chart(
        "tried",
        "The window on the risk curve",
        figure,
        "Drag either line, or type the bounds: the area under the curve outside them is the risk that is "
        "left.",
        drags=("inner", "outer"),
    )


def _against_target(study: AdwStudy, result: AdwResult) -> Chart:
    tails, basis = Tails.of(result.curve), result.basis
    total = window.risk(basis, tails.total).value
    # Below about ten conflicting pairs' worth of risk, the run has nothing to say.
    targets = np.geomspace(min(10 * total / result.conflicting_pairs, total / 2), total * 0.999, 60)
    found = [tails.bounds(window.allowance(basis, target) / 2) for target in targets]
    figure = theme.figure(
        "Target level of safety (per departure)", position_title(study), xaxis={"type": "log", "dtick": 1}
    )
    for end, label, colour in zip(
        ("inner", "outer"), bound_labels(basis), (theme.GREEN, theme.BLUE), strict=True
    ):
        bounds = [getattr(each, end) for each in found]
        figure.add_traces(
            theme.band(f"{label}, 95%", targets, [b.low for b in bounds], [b.high for b in bounds], colour)
        )
        figure.add_trace(theme.line(label, targets, [bound.value for bound in bounds], colour))
    figure.add_trace(
        theme.line(
            "This target", [study.tls] * 2, [found[0].inner.low, found[0].outer.high], theme.RED, "dash"
        )
    )
    return Chart(
        "targets",
        "The window against the target",
        figure,
        "The bands are the trials' 95% limits alone; the window closes where the target reaches the risk "
        "without one.",
    )
