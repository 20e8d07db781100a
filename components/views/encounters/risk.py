"""The probability of an NMAC with each equipage, its parts, and its convergence."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.encounters import bench, convergence
from aerorisk.core.base.text import probability
from aerorisk.core.methods.encounters import finding
from aerorisk.core.methods.encounters.result import EncounterResult, Step
from aerorisk.core.methods.encounters.study import EQUIPAGES, EncounterStudy
from aerorisk.core.methods.encounters.wording import dominant_layers, equipage_label, spelt

_P_NMAC = "P(NMAC) per encounter"


def blocks(study: EncounterStudy, result: EncounterResult) -> list[Block]:
    """A test of a logic opens on its ratios, and a survey on the risk with each equipage."""
    labels = _labels(study, result)
    judged = finding.judged_bench(study, result)
    shown: list[Block] = [_by_equipage(result, labels)]
    if judged and finding.is_about_the_logic(study, result):
        shown = bench.blocks(study, judged, finding.hourly_rate(study, result))
    by_equipage = {labels[name]: each for name, each in result.bench.items()}
    shown += bench.group_blocks(by_equipage, " ".join(dominant_layers(study, result)))
    return [*shown, _rates(study, result, labels)]


def convergence_blocks(study: EncounterStudy, result: EncounterResult) -> list[Block]:
    figure = _convergence(result.history, _labels(study, result))
    caption = "An estimate has settled when its line runs level and its 95% band is narrow."
    return [Chart("convergence", "Convergence", figure, caption, wide=True, overlay=True)]


def live(study: EncounterStudy, snapshot: Mapping[str, Any]) -> go.Figure:
    return _convergence([Step.model_validate(step) for step in snapshot["history"]], EQUIPAGES)


def _labels(study: EncounterStudy, result: EncounterResult) -> dict[str, str]:
    return {name: equipage_label(study, result, name) for name in ("UU", *result.equipped)}


def _convergence(history: Sequence[Step], labels: Mapping[str, str]) -> go.Figure:
    series = {
        labels[name]: {step.encounters: step.p_nmac[name] for step in history if step.p_nmac[name].events}
        for name in history[0].p_nmac
    }
    return convergence.figure(_P_NMAC, series, is_log=True)


def _by_equipage(result: EncounterResult, labels: Mapping[str, str]) -> Chart:
    rates = [result.rates["p_nmac"], *(each.p_nmac for each in result.equipped.values())]
    induced = [
        0.0,
        *(rates[0].value * each.induced.value if each.induced else 0 for each in result.equipped.values()),
    ]
    unresolved = [rate.value - part for rate, part in zip(rates, induced, strict=True)]
    names = [
        f"{label}<br><b>{probability(rate.value)}</b>"
        for label, rate in zip(labels.values(), rates, strict=True)
    ]
    figure = theme.figure(_P_NMAC, "Equipage", barmode="stack", yaxis={"autorange": "reversed"})
    style = {"y": names, "orientation": "h", "width": 0.55}
    figure.add_bar(name="An NMAC without avoidance too", x=unresolved, marker_color=theme.BLUE, **style)
    caption = "The whisker is the 95% interval."
    if result.equipped:
        figure.add_bar(name="Induced by the avoidance manoeuvre", x=induced, marker_color=theme.RED, **style)
        caption = "Every bar flies the same encounters. The whiskers are 95% intervals."
    figure.data[-1].error_x = bench.whiskers(rates)
    return Chart("ratios", "Near mid-air collisions by equipage", figure, caption, wide=True)


def _rates(study: EncounterStudy, result: EncounterResult, labels: Mapping[str, str]) -> Table:
    names = {
        "p_nmac": "NMAC at any time",
        "p_nmac_at_tca": "NMAC at the closest approach",
        "p_loss_of_well_clear": f"Loss of well clear ({study.volume.name})",
        "crossing_fraction": "Crossing in altitude",
        "slow_closure_fraction": "Slow closure",
    }
    rates = {label: result.rates[name] for name, label in names.items()}
    for name, each in result.equipped.items():
        parts = {
            "an advisory": each.advised,
            "NMAC": each.p_nmac,
            "risk ratio": each.ratio,
            "unresolved part": each.unresolved,
            "induced part": each.induced,
        }
        rates |= {f"{labels[name]}: {part}": rate for part, rate in parts.items() if rate}
    rows = [(label, spelt(rate), rate.events, round(rate.worth)) for label, rate in rates.items()]
    columns = ("Event", "Probability or ratio", "Sampled cases", "Effective cases")
    caption = "The effective cases are the number of unweighted ones that would be as precise."
    return Table("rates", "Per encounter", columns, rows, caption)
