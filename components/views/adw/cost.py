"""What the window costs in departures, and what would buy some back."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.base import links
from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Note, Table
from aerorisk.core.methods.adw.result import AdwResult, Mitigation
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.wording import phrases

_WORTH_PER_H = 0.5


def blocks(study: AdwStudy, result: AdwResult) -> list[Block]:
    found: list[Block] = [_curve(study, result)]
    if result.mitigations:
        helping = [each for each in result.mitigations if _helps(study, result, each)]
        found += [_ranking(result), *(_offer(each) for each in helping), _table(result)]
    elif not study.rank_mitigations and study.is_usual_pair:
        link = ("Rank them.", links.move("adw", rank_mitigations=True))
        found.append(Note("The mitigations were not ranked in this run.", link=link))
    elif result.conservative and study.is_usual_pair:
        found.append(Note("This run has too few conflicts to rank the mitigations."))
    return found


def _curve(study: AdwStudy, result: AdwResult) -> Chart:
    rates = np.arange(min(10, study.arrivals_per_h), max(60, study.arrivals_per_h + 5), 0.25)
    figure = theme.figure(
        "Arrivals an hour", "Departures an hour", yaxis={"rangemode": "tozero"}, showlegend=True
    )
    figure.add_trace(
        theme.line("No window", rates[[0, -1]], [capacity.unhindered_per_h(study)] * 2, theme.GREY, "dot")
    )
    limits = []
    for name, bounds, colour in (
        ("to apply", result.conservative, theme.ORANGE),
        ("in force", study.in_force, theme.PURPLE),
    ):
        if bounds:
            cost = capacity.cost(study, result.basis, bounds)
            departures = [capacity.departures_per_h(study, cost.held_s, rate) for rate in rates]
            figure.add_trace(theme.line(f"Window {name}", rates, departures, colour, width=3))
            figure.add_scatter(
                name=f"Window {name}, at this study's rate",
                x=[study.arrivals_per_h],
                y=[cost.departures_per_h],
                mode="markers",
                marker={"color": colour, "size": 12},
                showlegend=False,
            )
            limits.append(f"The window {name} works up to {cost.most_arrivals_per_h} arrivals an hour.")
    caption = f"Dots are this study's rate. {' '.join(limits)}"
    return Chart("capacity", "Departures against arrivals", figure, caption, wide=True, overlay=True)


def _helps(study: AdwStudy, result: AdwResult, mitigation: Mitigation) -> bool:
    """It surely buys departures or, where none can go yet, it allows more arrivals."""
    cost = result.cost_to_apply
    if cost and not cost.departures_per_h and not mitigation.gain_per_h.value:
        return (mitigation.most_arrivals_per_h or 0) > cost.most_arrivals_per_h
    return mitigation.gain_per_h.low > 0 and mitigation.gain_per_h.value >= _WORTH_PER_H


def _ranking(result: AdwResult) -> Chart:
    gains = [each.gain_per_h for each in result.mitigations]
    values = [gain.value for gain in gains]
    bars = go.Bar(
        name="Departures gained",
        y=[theme.plain(each.label) for each in result.mitigations],
        x=values,
        orientation="h",
        marker_color=[theme.GREEN if gain.low > 0 else theme.GREY for gain in gains],
        error_x=theme.whiskers(values, [gain.low for gain in gains], [gain.high for gain in gains]),
    )
    figure = theme.figure("Departures an hour gained", "", bars, showlegend=False)
    figure.update_yaxes(autorange="reversed", type="category")
    caption = "Each change is flown alone, on the study's own random numbers. Whiskers are 95% intervals."
    return Chart("mitigations", "What would help", figure, caption, wide=True, height=110 + 34 * len(gains))


def _offer(mitigation: Mitigation) -> Note:
    gain = mitigation.gain_per_h.value
    effect = (
        f"{gain:.1f} more departures an hour"
        if gain
        else f"works at up to {mitigation.most_arrivals_per_h} arrivals an hour"
    )
    return Note(
        f"{mitigation.label}: {effect}.",
        link=("Take it into the study.", links.move("adw", **mitigation.changes)),
    )


def _table(result: AdwResult) -> Table:
    rows = [
        (
            each.label,
            phrases.extent((round(each.window[0], 1), round(each.window[1], 1)), result.basis.unit)
            if each.window
            else "none",
            round(each.gain_per_h.value, 1),
            each.most_arrivals_per_h,
        )
        for each in result.mitigations
    ]
    columns = ("Change", "Window, roughly", "Departures an hour gained", "Most arrivals an hour")
    return Table(
        "mitigation-table",
        "Each change",
        columns,
        rows,
        "Run the study with a change before relying on its window.",
    )
