"""The figure that explains a risk verdict: the flights, the bound and the obstacle, seen along the runway."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views.ols import marks
from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols.result import Assessed, Cut, OlsResult
from aerorisk.core.methods.ols.standards import geometry, site
from aerorisk.core.methods.ols.study import OlsStudy

_NARROWEST_M = 150.0
_CEILING_POINTS = 400


def chart(study: OlsStudy, result: OlsResult, cut: Cut) -> Chart:
    """To scale, as the pilot sees it."""
    obstacle = result.obstacles[cut.obstacle]
    flights = np.reshape(cut.landed + cut.missed, (-1, 2))
    half_width_m = 1.25 * max(
        abs(obstacle.y_m) + obstacle.radius_m, np.quantile(np.abs(flights[:, 0]), 0.98), _NARROWEST_M
    )
    highest_m = 1.3 * max(obstacle.top_m, np.quantile(flights[:, 1], 0.9), _NARROWEST_M / 3)
    ground_m = min(obstacle.ground_m or 0, obstacle.top_m - 1)
    figure = theme.figure(marks.OFFSET, marks.HEIGHT, true_scale=True)
    figure.update_xaxes(range=[-half_width_m, half_width_m])
    figure.update_yaxes(range=[min(ground_m, 0) - 10, highest_m], constraintoward="bottom")

    target = probability(study.tls)
    curve = np.array(cut.bound)
    sky_m = 100 * highest_m
    outline = np.vstack([(curve[0, 0], sky_m), curve, (curve[-1, 0], sky_m)])
    outline[:, 1] = np.maximum(outline[:, 1], min(ground_m, 0))
    shade: dict[str, Any] = {
        "fill": "toself",
        "fillcolor": theme.translucent(theme.BLUE, 0.12),
        "hoverinfo": "skip",
    }
    figure.add_trace(theme.trail(f"Not shown to meet {target}", outline.T, theme.BLUE, **shade))
    if cut.fit:
        figure.add_trace(
            theme.trail(f"The paper's fit at {target}", np.transpose(cut.fit), theme.BLUE, "dot", 1.5)
        )
    figure.add_trace(_ceiling(result, cut, 3 * half_width_m))
    _add_flights(figure, result, cut)
    figure.add_trace(_outline(study, obstacle, ground_m, half_width_m))

    distance_m = result.layout.end_m - cut.x_m if study.is_departure else cut.x_m
    if study.is_departure:
        where = f"{abs(distance_m):,.0f} m {'past' if distance_m >= 0 else 'short of'} the runway's end"
    else:
        where = f"{abs(distance_m):,.0f} m {'before' if distance_m >= 0 else 'past'} the threshold"
    caption = (
        "An obstacle meets the target if it stays out of the shading, and penetrates if it rises above the "
        f"dashed line; the outermost of the {cut.n:,} flights are all drawn."
    )
    return Chart("cut", f"The flights and the obstacle, {where}", figure, caption, wide=True, height=340)


def _ceiling(result: OlsResult, cut: Cut, half_width_m: float) -> go.Scatter:
    across_m = np.linspace(-half_width_m, half_width_m, _CEILING_POINTS)
    every = [surface for surfaces in site.surfaces_of(result).values() for surface in surfaces]
    heights_m = geometry.lowest(every, cut.x_m, across_m)
    heights_m[np.isinf(heights_m)] = np.nan
    return theme.line("Lowest surface", across_m.round(1), heights_m.round(2), theme.ORANGE, "dash")


def _add_flights(figure: go.Figure, result: OlsResult, cut: Cut) -> None:
    groups = (
        (
            "Drawn from the published fit" if result.is_drawn else "Flights",
            cut.landed,
            theme.GREY,
            "circle",
            4,
        ),
        ("Missed approaches", cut.missed, theme.PURPLE, "diamond", 6),
    )
    for name, points, colour, symbol, size in groups:
        if points:
            y_m, z_m = np.transpose(points)
            marker = {"color": colour, "size": size, "symbol": symbol, "opacity": 0.7}
            figure.add_scatter(name=name, x=y_m, y=z_m, mode="markers", marker=marker)


def _outline(study: OlsStudy, obstacle: Assessed, ground_m: float, half_width_m: float) -> go.Scatter:
    radius_m = max(obstacle.radius_m, half_width_m / 400)
    colour = marks.mark(study, obstacle).colour
    return theme.line(
        theme.plain(obstacle.name),
        obstacle.y_m + radius_m * np.array([-1, -1, 1, 1, -1]),
        [ground_m, obstacle.top_m, obstacle.top_m, ground_m, ground_m],
        colour,
        fill="toself",
        fillcolor=theme.translucent(colour, 0.6),
    )
