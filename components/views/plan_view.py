"""The plan view that every page shares: an airport's runways to scale, with a scale bar and north."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.views.labels import Label, add_labels, extent
from aerorisk.core.inputs.site_plan import PlanRunway, SitePlan

__all__ = ["Label", "add_labels", "figure"]

_STEP_DEG = 0.01


def figure(
    plan: SitePlan,
    *traces: Any,
    chosen: Sequence[str] = (),
    labels: Sequence[Label] = (),
    runway_fields: Sequence[str] = (),
    places: tuple[str, Mapping[str, Any]] | None = None,
    **layout: Any,
) -> go.Figure:
    """The runways over `traces`, which are in metres east and north of the plan's origin.

    chosen: the runways that the study is about.
    labels: placed, with the runways' names, so that none covers another. The most important come first.
    runway_fields: the study fields that clicks on runways' names set, one after the other.
    places: a table of the study and a row for it. A click on the ground adds the row at that position.
    """
    axis = {"showgrid": False, "tickformat": ","}
    north = {"name": "north", "text": "<b>▲<br>N</b>", "showarrow": False, "x": 1, "y": 1}
    corner = {"xref": "x domain", "yref": "y domain", "xanchor": "right", "yanchor": "top"}
    interactions = {"runway_fields": list(runway_fields), "places": places, **_georeference(plan)}
    made = theme.figure(
        "East (m)",
        "North (m)",
        *traces,
        *_pavements(plan, chosen),
        _runway_ends(plan, chosen),
        true_scale=True,
        xaxis=axis,
        yaxis=axis,
        annotations=[north | corner],
        meta={"plan": interactions},
    )
    made.update_layout(**layout)
    _add_scale_bar(made)
    names = [_name(runway, runway.name in chosen) for runway in plan.runways]
    bold = [name for name in names if name.is_bold]
    return add_labels(made, [*bold, *labels, *(name for name in names if not name.is_bold)])


def _outline(runway: PlanRunway) -> np.ndarray:
    start, end = np.array(runway.start_m), np.array(runway.end_m)
    east, north = _direction(runway)
    aside = np.array([north, -east]) * runway.width_m / 2
    return np.array([start + aside, end + aside, end - aside, start - aside, start + aside])


def _direction(runway: PlanRunway) -> np.ndarray:
    along = np.subtract(runway.end_m, runway.start_m)
    return along / np.hypot(*along)


def _pavements(plan: SitePlan, chosen: Sequence[str]) -> list[go.Scatter]:
    groups = (
        ("Runways", theme.GREY, plan.runways),
        ("Runways in this study", theme.INK, [each for each in plan.runways if each.name in chosen]),
    )
    return [
        theme.trail(
            name,
            theme.joined(map(_outline, runways), 2),
            colour,
            width=2,
            fill="toself",
            fillcolor=colour,
            hoverinfo="skip",
            showlegend=False,
        )
        for name, colour, runways in groups
        if runways
    ]


def _name(runway: PlanRunway, is_chosen: bool) -> Label:
    """It stands before the runway's start. Those of close parallels lean apart."""
    east, north = _direction(runway)
    lean = {"L": -1.2, "R": 1.2}.get(runway.name[-1], 0)
    return Label(*runway.start_m, runway.name, is_chosen, (-east + lean * north, -north - lean * east))


def _runway_ends(plan: SitePlan, chosen: Sequence[str]) -> go.Scatter:
    return go.Scatter(
        name="Runway ends",
        x=[each.start_m[0] for each in plan.runways],
        y=[each.start_m[1] for each in plan.runways],
        mode="markers",
        text=[theme.plain(each.name) for each in plan.runways],
        marker={
            "size": 7,
            "color": [theme.BLUE if each.name in chosen else theme.GREY for each in plan.runways],
        },
        customdata=[each.name for each in plan.runways],
        meta="runways",
        hovertemplate="Runway %{text}<extra></extra>",
        showlegend=False,
    )


def _add_scale_bar(made: go.Figure) -> None:
    """A round length near a quarter of what is shown, at its eastern edge."""
    east = extent(made, "x")
    east_m = float(np.nanmax(east))
    quarter_m = max((east_m - float(np.nanmin(east))) / 4, 100)
    power = 10 ** math.floor(math.log10(quarter_m))
    length_m = max(step * power for step in (1, 2, 5) if step * power <= quarter_m)
    label = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    made.add_shape(
        type="line",
        name="scale",
        x0=east_m - length_m,
        x1=east_m,
        yref="y domain",
        y0=0.03,
        y1=0.03,
        line={"color": theme.GREY, "width": 4},
        label={"text": label, "yanchor": "bottom", "font": {"size": 11, "color": theme.GREY}},
    )


def _georeference(plan: SitePlan) -> dict[str, float]:
    """What the browser needs to turn a click into a position, to within a few metres near the airport."""
    east_m, _ = plan.east_north(plan.lat_deg, plan.lon_deg + _STEP_DEG)
    _, north_m = plan.east_north(plan.lat_deg + _STEP_DEG, plan.lon_deg)
    return {
        "lat_deg": plan.lat_deg,
        "lon_deg": plan.lon_deg,
        "east_m_per_deg": float(east_m) / _STEP_DEG,
        "north_m_per_deg": float(north_m) / _STEP_DEG,
    }
