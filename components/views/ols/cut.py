"""One obstacle among the flights, the bound and the lowest surface, seen along the runway."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views.ols import marks
from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.result import Assessed, Cut, OlsResult
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import phrases

_NARROWEST_M = 300.0


def chart(study: OlsStudy, result: OlsResult, cut: Cut) -> Chart:
    """To scale, as the pilot sees it."""
    obstacle = result.obstacles[cut.obstacle]
    half_width_m = 1.25 * max(abs(cut.obstacle_y_m) + obstacle.radius_m, _NARROWEST_M)
    lowest_quarter_m = np.quantile([z_m for _, z_m in cut.landed] or [0], 0.25)
    highest_m = max(2 * obstacle.top_m, 1.6 * lowest_quarter_m, _NARROWEST_M / 2)
    ground_m = min(obstacle.floor_m, obstacle.top_m - 1)
    figure = theme.figure(
        f"Right of the centreline of {cut.runway} (m)", f"Above threshold {result.place.runway} (m)"
    )
    figure.update_xaxes(range=[-half_width_m, half_width_m])
    figure.update_yaxes(range=[min(ground_m, 0) - 10, highest_m])

    target = probability(study.tls)
    curve = np.array(cut.bound)
    sky_m = 100 * highest_m
    outline = np.vstack([(curve[0, 0], sky_m), curve, (curve[-1, 0], sky_m)])
    outline[:, 1] = np.maximum(outline[:, 1], ground_m)
    shade: dict[str, Any] = {
        "fill": "toself",
        "fillcolor": theme.translucent(theme.BLUE, 0.12),
        "hoverinfo": "skip",
    }
    figure.add_trace(theme.trail(f"Risk may exceed {target}", outline.T, theme.BLUE, **shade))
    if cut.fit:
        figure.add_trace(
            theme.trail(f"The paper's fit at {target}", np.transpose(cut.fit), theme.BLUE, "dot", 1.5)
        )
    if cut.surface:
        figure.add_trace(theme.trail("Lowest surface", np.array(cut.surface, float).T, theme.ORANGE, "dash"))
    _add_flights(figure, result, cut)
    figure.add_trace(_outline(obstacle, cut.obstacle_y_m, ground_m, half_width_m))

    where = f"{abs(cut.x_m):,.0f} m {'before' if cut.x_m >= 0 else 'past'} the threshold"
    caption = (
        f"Across the {phrases.flights_of(cut.operation, cut.runway)} and any parallel flights. The dashed "
        "surface is the rule. Outside the shading, the risk would support an exception."
    )
    return Chart("cut", f"{obstacle.name} and the flights, {where}", figure, caption, wide=True, height=400)


def _add_flights(figure: go.Figure, result: OlsResult, cut: Cut) -> None:
    groups = (
        (
            "Drawn from the published fit" if result.is_drawn else "Flights",
            cut.landed,
            theme.GREY,
            "circle",
            4,
        ),
        ("Go-arounds", cut.missed, theme.PURPLE, "diamond", 6),
    )
    for name, points, colour, symbol, size in groups:
        if points:
            y_m, z_m = np.transpose(points)
            marker = {"color": colour, "size": size, "symbol": symbol, "opacity": 0.7}
            figure.add_scatter(name=name, x=y_m, y=z_m, mode="markers", marker=marker)


def _outline(obstacle: Assessed, y_m: float, ground_m: float, half_width_m: float) -> go.Scatter:
    radius_m = max(obstacle.radius_m, half_width_m / 400)
    colour = marks.MARKS[finding.state(obstacle)].colour
    return theme.line(
        theme.plain(obstacle.name),
        y_m + radius_m * np.array([-1, -1, 1, 1, -1]),
        [ground_m, obstacle.top_m, obstacle.top_m, ground_m, ground_m],
        colour,
        fill="toself",
        fillcolor=theme.translucent(colour, 0.6),
    )
