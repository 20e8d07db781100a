"""The height limits over the whole aerodrome, with the obstacles, on the shared plan view."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob, Table
from aerorisk.components.views import plan_view
from aerorisk.components.views.ols import marks
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards import contours, site
from aerorisk.core.methods.ols.standards.tables import APPROACH_TYPES, PART77_RUNWAYS, SHORT_NAMES, Standard
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.verdicts.by_surfaces import is_far

_ALL = "all"
_MARGIN_M = 2200.0
_TO_THE_CONICAL_M = 5000.0
_PLACED_CRANE = {"name": "Crane", "height_m": 60, "distance_m": None, "offset_m": None}
_MOST_NAMED = 5


def overview(study: OlsStudy, result: OlsResult) -> Chart:
    """Under all the chosen standards, framed on the runways and the first obstacles."""
    figure = _figure(study, result, list(result.dimensions))
    _frame(result, figure)
    return _chart("map", figure, list(result.dimensions), height=400)


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The whole map, one standard at a time, and the category that each runway end was given."""
    options: dict[str, str] = {_ALL: "The lowest of all"}
    options |= {standard: SHORT_NAMES[standard] for standard in result.dimensions}
    knobs = [Knob("standard", "Standard", _ALL, options)] if len(result.dimensions) > 1 else []

    def shown(view: Mapping[str, str]) -> list[Block]:
        standards = [each for each in result.dimensions if each == view.get("standard")] or list(
            result.dimensions
        )
        return [_chart("limits", _figure(study, result, standards), standards, height=620)]

    return [Explorer(lambda view: knobs, shown), _ends(result)]


def _chart(key: str, figure: go.Figure, standards: Sequence[Standard], height: int) -> Chart:
    names = " and ".join(SHORT_NAMES[standard] for standard in standards)
    caption = (
        f"In each shade the limit of {names} is under that height above sea level; click the ground to place "
        "a crane there."
    )
    return Chart(key, "Height limits and obstacles", figure, caption, wide=True, height=height)


def _figure(study: OlsStudy, result: OlsResult, standards: Sequence[Standard]) -> go.Figure:
    assert result.plan
    return plan_view.figure(
        result.plan,
        *_bands(result, standards),
        *_obstacles(study, result),
        chosen=[result.place.runway],
        runway_fields=("runway",),
        places=("obstacles", _PLACED_CRANE),
        legend2={"x": 1.01, "y": 1, "yanchor": "top", "font": {"size": 11}, "title": {"text": "Under"}},
    )


def _east_north(result: OlsResult, x_m: Any, y_m: Any) -> np.ndarray:
    assert result.plan
    return np.column_stack(result.plan.east_north(*site.frame_of(result.place).to_geodetic(x_m, y_m))).round()


def _bands(result: OlsResult, standards: Sequence[Standard]) -> Iterator[go.Scatter]:
    """Each contour's area less that of the next lower one."""
    built = site.surfaces_of(result)
    elevation_m = result.place.elevation_m
    every = [surface for standard in standards for surface in built[standard]]
    bands = contours.bands(contours.contours(every, contours.levels_m(elevation_m)))
    colours = sample_colorscale(theme.SCALE, np.linspace(0.05, 0.98, max(len(bands), 2)))
    for band, colour in zip(bands, colours, strict=False):
        rings = [_east_north(result, *ring.T) for piece in contours.rings(band.area) for ring in piece]
        yield theme.trail(
            f"{band.level_m + elevation_m:,.0f} m",
            theme.joined(rings, 2),
            colour,
            width=0.6,
            fill="toself",
            fillcolor=colour.replace("rgb(", "rgba(").replace(")", ", 0.42)"),
            hoverinfo="skip",
            legend="legend2",
        )


def _obstacles(study: OlsStudy, result: OlsResult) -> Iterator[go.Scatter]:
    near = [each for each in result.obstacles if not is_far(each)]
    is_few = len(near) <= _MOST_NAMED
    for mark, group in marks.grouped(study, near).items():
        east_m, north_m = _east_north(result, [each.x_m for each in group], [each.y_m for each in group]).T
        size = 13 if is_few else 4 if mark.symbol == "circle" else 8
        yield go.Scatter(
            name=mark.name,
            x=east_m,
            y=north_m,
            mode="markers+text" if is_few else "markers",
            text=[theme.plain(each.name) for each in group] if is_few else None,
            textposition="top center",
            hovertext=[marks.label(each) for each in group],
            hoverinfo="text",
            marker={
                "color": mark.colour,
                "symbol": mark.symbol,
                "size": size,
                "line": {"color": "white", "width": 0.8},
            },
        )


def _frame(result: OlsResult, figure: go.Figure) -> None:
    assert result.plan
    first = [each for each in result.obstacles[:_MOST_NAMED] if not is_far(each)]
    places = np.array([way.start_m for way in result.plan.runways])
    if first:
        places = np.vstack(
            [places, _east_north(result, [each.x_m for each in first], [each.y_m for each in first])]
        )
    margin_m = _MARGIN_M if first else _TO_THE_CONICAL_M
    west_m, south_m = places.min(axis=0) - margin_m
    east_m, north_m = places.max(axis=0) + margin_m
    figure.update_xaxes(range=[west_m, east_m])
    figure.update_yaxes(range=[south_m, north_m])
    scale = {"x0": west_m, "x1": west_m + 2000, "label": {"text": "2 km"}}
    figure.update_shapes(scale, selector={"name": "scale"})


def _ends(result: OlsResult) -> Table:
    rows = [
        (
            end.layout.name,
            APPROACH_TYPES[end.category.approach_type],
            end.category.code_number,
            PART77_RUNWAYS[end.category.part77_runway],
            end.category.design_group,
            round(end.layout.start_m - end.layout.end_m),
            round(end.layout.start_m),
            round(end.z_m + result.place.elevation_m, 1),
            end.layout.clearway_m,
        )
        for end in sorted(result.ends, key=lambda end: end.layout.name)
        if end.category
    ]
    columns = ["Runway end", "Type", "Code number", "Part 77 runway", "Design group", "Length (m)"]
    columns += ["Threshold displaced (m)", "Threshold above sea level (m)", "Clearway (m)"]
    caption = (
        "Runway data does not say which approaches an end has: give any that differs its own row under "
        "Standards."
    )
    return Table("ends", "The runway ends, as they were taken", columns, rows, caption)
