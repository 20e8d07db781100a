"""Which aircraft and conditions carry the risk."""

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Table
from aerorisk.components.views.adw.estimation import spelt
from aerorisk.core.base import text
from aerorisk.core.methods.adw.result import AdwResult, Share
from aerorisk.core.methods.adw.wording.phrases import bound_labels


def blocks(result: AdwResult) -> list[Block]:
    bands = (_bars(index, title, shares) for index, (title, shares) in enumerate(result.breakdowns.items()))
    return [_pairs(result), *bands, *([_exclusions(result)] if result.exclusions else [])]


def stretch_table(result: AdwResult) -> Table:
    rows = [(f"Clamped: {name}", f"{share:.1%}") for name, share in result.clamped_shares.items()]
    for strip, share in zip(
        (result.geometry.first, result.geometry.second), result.faulty_shares, strict=True
    ):
        rows.append((f"A negative speed or height on {strip.name}", f"{share:.1%}"))
    rows.append(("A missed approach raised to a possible height", f"{result.raised_share:.1%}"))
    caption = (
        "Counted in the first 4,000 trials. An input outside a model's observed range is replaced by its "
        "nearest end."
    )
    return Table(
        "stretch", "How far the models are stretched", ("What", "Share of trials"), rows, caption, wide=False
    )


def _pairs(result: AdwResult) -> Chart:
    rows, layout = result.type_pairs, result.geometry
    names = [[[theme.plain(name) for name in share.label.split("\t")] for share in row] for row in rows]
    heat = go.Heatmap(
        name="Risk against the average pair",
        x=[pair[-1] for pair in names[0]],
        y=[row[0][0] for row in names],
        z=[[share.risk / share.traffic for share in row] for row in rows],
        customdata=[[2 * share.error / share.traffic for share in row] for row in rows],
        hovertemplate="%{y} with %{x}: %{z:.2f} ± %{customdata:.2f}<extra></extra>",
        texttemplate="%{z:.1f}",
        colorscale=theme.SCALE,
        showscale=False,
    )
    figure = theme.figure(
        f"Type on {theme.plain(layout.second.name)}", f"Type on {theme.plain(layout.first.name)}", heat
    )
    figure.update_xaxes(type="category").update_yaxes(type="category")
    return Chart(
        "type-pairs",
        "Risk by pair of types",
        figure,
        "Each cell is a pair's risk over that of the average pair; hover for the 95% interval.",
        height=320,
    )


def _bars(index: int, title: str, shares: tuple[Share, ...]) -> Chart:
    labels, risk = [share.label for share in shares], 100 * np.array([share.risk for share in shares])
    margin = 196 * np.array([share.error for share in shares])
    traffic = go.Bar(
        name="Traffic",
        x=labels,
        y=[100 * s.traffic for s in shares],
        marker_color=theme.translucent(theme.GREY, 0.5),
    )
    risks = go.Bar(
        name="Risk, with 95% interval",
        x=labels,
        y=risk,
        marker_color=theme.BLUE,
        error_y=theme.whiskers(risk, risk - margin, risk + margin),
    )
    figure = theme.figure(theme.plain(title), "Share (%)", traffic, risks)
    return Chart(
        f"breakdown-{index}",
        title.rpartition(" (")[0],
        figure,
        "A band whose risk stands above its traffic is more dangerous than most.",
        height=320,
    )


def _exclusions(result: AdwResult) -> Table:
    rows = [
        (
            f"{each.aircraft} on {each.runway}",
            f"{each.traffic:.0%}",
            text.probability(each.p_tcv * result.basis.event_rate),
            *((spelt(each.window.outer), spelt(each.window.inner)) if each.window else ("no window", None)),
        )
        for each in result.exclusions
    ]
    inner, outer = (f"{label}, 95% ({result.basis.unit})" for label in bound_labels(result.basis))
    columns = ("Without", "Its traffic", "Risk without a window", outer, inner)
    return Table(
        "exclusions",
        "Leaving one type out",
        columns,
        rows,
        "From the same trials, less those of the type. Intervals cover the trials alone.",
    )
