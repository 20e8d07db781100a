"""The airport to scale, with the window on the approach and some simulated tracks."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views import plan_view
from aerorisk.core.base.units import M_PER_FT, M_PER_NM
from aerorisk.core.inputs.site_plan import PlanRunway, SitePlan
from aerorisk.core.methods.adw.result import Geometry, Point, Strip

_WINDOW_HALF_WIDTH_M = 200.0
_TRACKS_REACH_M = 2200.0
_COLOURS = (theme.BLUE, theme.GREEN)


def chart(
    layout: Geometry,
    plan: SitePlan | None,
    apply: Point | None = None,
    in_force: Point | None = None,
    tracks: Sequence[Sequence[Sequence[Point]]] = (),
) -> Chart:
    """`apply` and `in_force` are inner and outer bounds in NM. The window that is judged is labelled."""
    site = plan or _plan_of(layout)
    first = next(runway for runway in site.runways if runway.name == layout.first.name)
    crossing_m = np.array(first.start_m) - np.array(layout.first.start_ft) * M_PER_FT
    threshold_m = crossing_m + np.array(layout.first.threshold_ft) * M_PER_FT
    ahead = _direction(layout.first)
    aside = np.array([ahead[1], -ahead[0]]) * _WINDOW_HALF_WIDTH_M

    def at(before_nm: float) -> np.ndarray:
        return threshold_m - before_nm * M_PER_NM * ahead

    def outline(bounds: Point, width: float) -> np.ndarray:
        inner, outer = at(bounds[0]), at(bounds[1])
        side = width * aside
        return np.transpose([inner + side, outer + side, outer - side, inner - side, inner + side])

    reach_nm = max(bounds[1] for bounds in (apply, in_force, (0, 1)) if bounds) + 0.3
    approach = np.transpose([at(reach_nm), threshold_m])
    traces = [
        *_tracks(layout, tracks, crossing_m),
        theme.trail("Approach", approach, theme.BLUE, "dot", 1.5, showlegend=False),
    ]
    if apply:
        shade: dict[str, Any] = {"fill": "toself", "fillcolor": theme.translucent(theme.ORANGE, 0.35)}
        traces.append(theme.trail("Window to apply", outline(apply, 1), theme.ORANGE, **shade))
    if in_force:
        traces.append(theme.trail("Window in force", outline(in_force, 0.6), theme.PURPLE, width=3))
    cross = {"color": theme.RED, "size": 10, "symbol": "x"}
    traces.append(
        go.Scatter(name="Paths cross", x=crossing_m[:1], y=crossing_m[1:], mode="markers", marker=cross)
    )
    judged = in_force or apply
    labels = []
    for bound in judged or ():
        east_m, north_m = at(bound) + 1.5 * aside
        said = f"{abs(bound):g} NM{' past' if bound < 0 else ''}"
        labels.append(plan_view.Label(east_m, north_m, said, is_bold=True, towards=(ahead[1], -ahead[0])))
    figure = plan_view.figure(
        site,
        *traces,
        chosen=(layout.first.name, layout.second.name),
        labels=labels,
        runway_fields=("arrival_runway", "departure_runway") if plan else (),
    )
    hint = "Click two runways' names to study that pair."
    return Chart("plan", "Plan, to scale", figure, _caption(layout, judged), wide=True, height=520, hint=hint)


def runways_3d(layout: Geometry) -> go.Scatter3d:
    """The two runways, in feet from the intersection."""
    x, y = theme.joined(([strip.start_ft, strip.end_ft] for strip in (layout.first, layout.second)), 2)
    line = {"color": theme.GREY, "width": 10}
    return go.Scatter3d(name="Runways", x=x, y=y, z=0 * x, mode="lines", line=line, hoverinfo="skip")


def _caption(layout: Geometry, window: Point | None) -> str:
    what = "After the typed turn the paths" if layout.meets_after_turn else "The centrelines"
    held = f"{layout.second.name} waits while an arrival is in the window. " if window else ""
    return (
        f"{held}{what} cross at {layout.angle_deg:.1f}°, {layout.first_to_intersection_ft:,.0f} ft along "
        f"{layout.first.name} and {layout.second_to_intersection_ft:,.0f} ft along {layout.second.name}."
    )


def _tracks(
    layout: Geometry, tracks: Sequence[Sequence[Sequence[Point]]], crossing_m: np.ndarray
) -> Iterator[go.Scatter]:
    """Each track as far as a little past the crossing, so that the runways stay legible."""
    for strip, colour, flown in zip((layout.first, layout.second), _COLOURS, tracks, strict=False):
        start_m = np.array(strip.start_ft) * M_PER_FT
        reach_m = np.hypot(*start_m) + _TRACKS_REACH_M
        paths = [np.array(track) * M_PER_FT for track in flown]
        near = [path[np.hypot(*(path - start_m).T) < reach_m] + crossing_m for path in paths]
        name = f"Simulated, {theme.plain(strip.name)}"
        yield theme.trail(
            name,
            theme.joined(near, 2),
            theme.translucent(colour, 0.4),
            width=1,
            showlegend=False,
            hoverinfo="skip",
        )


def _plan_of(layout: Geometry) -> SitePlan:
    runways = [
        PlanRunway(
            name=strip.name,
            start_m=(strip.start_ft[0] * M_PER_FT, strip.start_ft[1] * M_PER_FT),
            end_m=(strip.end_ft[0] * M_PER_FT, strip.end_ft[1] * M_PER_FT),
            width_m=45,
            displaced_m=0,
        )
        for strip in (layout.first, layout.second, *layout.others)
    ]
    return SitePlan(code=layout.airport, title="", lat_deg=0, lon_deg=0, runways=runways)


def _direction(strip: Strip) -> np.ndarray:
    heading = np.radians(strip.heading_deg)
    return np.array([np.sin(heading), np.cos(heading)])
