"""The aerodrome in three dimensions: terrain, surfaces, flights and obstacles."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob
from aerorisk.components.views.ols import exports, marks
from aerorisk.core.base import text
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.result import Assessed, OlsResult, Relief
from aerorisk.core.methods.ols.standards import geometry, site
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy

_EXAGGERATION = 5
_EXTENTS = {"3500": "3.5 km", "7000": "7 km", "18000": "All the surfaces"}
_USUAL_EXTENT = "7000"
_LEAST_HEIGHT_M = 450.0
_FLIGHTS_DRAWN = 40
_KINDS = {
    "Approach, take-off": (("approach", "takeoff"), theme.ORANGE, 0.35),
    "Transitional": (("strip", "side", "inner"), theme.GREY, 0.14),
    "Horizontal, conical": (("round", "other"), theme.SKY, 0.22),
}
_LAND = [[0, "#A9C7DD"], [0.002, "#B7C9A0"], [0.45, "#B59F78"], [1, "#EFEAE0"]]
Trace = dict[str, Any]


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The scene, with knobs for its extent, its vertical scale and its standard."""
    knobs = [
        Knob("extent", "Distance shown", _USUAL_EXTENT, _EXTENTS),
        Knob("exaggeration", "Vertical exaggeration", str(_EXAGGERATION), span=(1, 20, 1)),
    ]
    if len(result.dimensions) > 1:
        options = {"all": "All"} | {str(each): SHORT_NAMES[each] for each in result.dimensions}
        knobs.append(Knob("standard", "Standard", "all", options))
    return [Explorer(lambda view: knobs, lambda view: [_chart(study, result, view)])]


def _chart(study: OlsStudy, result: OlsResult, view: Mapping[str, str]) -> Chart:
    factor = text.parsed(view.get("exaggeration"), _EXAGGERATION, 1, 20)
    reach_m = float(view["extent"] if view.get("extent") in _EXTENTS else _USUAL_EXTENT)
    frame = marks.on_plan(result.place, result.plan)
    built = site.surfaces_of(result)
    standards = [each for each in built if each == view.get("standard")] or list(built)
    obstacles = [each for each in marks.drawn(result) if _is_within(frame, each, reach_m)]
    low_m = frame.z_m + min(0, *(end.z_m for end in result.ends)) - 15
    high_m = frame.z_m + max([_LEAST_HEIGHT_M, *(1.1 * each.top_m for each in obstacles)])

    traces = []
    if result.relief:
        traces.append(_terrain(result.relief, reach_m))
        low_m = np.nanmin(traces[0]["z"], initial=low_m)
        high_m = np.nanmax(traces[0]["z"], initial=high_m)
    traces += _surfaces(tuple(surface for each in standards for surface in built[each]), frame, reach_m)
    runways = [
        [
            (end.place(x_m), end.z_m + end.layout.height_at(x_m))
            for x_m in (end.layout.start_m, end.layout.end_m)
        ]
        for end in result.ends
    ]
    paths = [[(at.real, at.imag, z_m + 2) for at, z_m in ends] for ends in runways]
    traces.append(_lines("Runways", frame, paths, theme.INK, 9, showlegend=False))
    traces += [*_flights(study, result, frame), *_obstacles(frame, obstacles)]

    aspect = (3, 3, max(1.5 * factor * (high_m - low_m) / reach_m, 0.02))
    # From beside the study's approach, looking towards the aerodrome.
    eye = 2.75 * frame.turn * np.exp(0.75j)
    scene = theme.scene(("East (m)", "North (m)", "Elevation (m)"), aspect, (eye.real, eye.imag, 1.1))
    for axis, span_m in zip("xyz", ((-reach_m, reach_m), (-reach_m, reach_m), (low_m, high_m)), strict=True):
        scene[f"{axis}axis"] |= {"range": span_m, "nticks": 4 if axis == "z" else 5, "showspikes": False}
    scene["camera"] |= {"up": {"x": 0, "y": 0, "z": 1}, "center": {"x": 0, "y": 0, "z": -0.55}}
    layout = {
        "scene": scene | {"dragmode": "turntable"},
        "uirevision": result.place.airport,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}},
        "margin": {"l": 0, "r": 0, "b": 0},
    }
    names = " and ".join(SHORT_NAMES[each] for each in standards)
    caption = f"The surfaces of {names}, with heights drawn {factor:g} times too large."
    if result.flows:
        caption += " Lines are the median flights, and dots a sample of all."
    title = f"{result.place.airport} in three dimensions"
    return Chart(
        "surface", title, go.Figure(traces, layout), caption, wide=True, height=560, hint="Drag to turn it."
    )


def _is_within(frame: site.Frame, obstacle: Assessed, reach_m: float) -> bool:
    place = frame.in_study(complex(obstacle.x_m, obstacle.y_m))
    return bool(max(abs(place.real), abs(place.imag)) < reach_m)


def _placed(frame: site.Frame, points: np.ndarray) -> Trace:
    """From rows of x, y and z in the study's frame to east, north and elevation."""
    places = frame.in_study(points[..., 0] + 1j * points[..., 1])
    axes = (places.real, places.imag, points[..., 2] + frame.z_m)
    return {name: values.round(1).astype(np.float32) for name, values in zip("xyz", axes, strict=True)}


def _lines(name: str, frame: site.Frame, paths: Any, colour: str, width: float, **more: Any) -> Trace:
    style = {
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
        "legendgroup": name,
    }
    return {"type": "scatter3d", "name": name, **_placed(frame, theme.joined(paths, 3).T), **style, **more}


@functools.lru_cache(maxsize=4)
def _terrain(relief: Relief, reach_m: float) -> Trace:
    steps_m = np.array(relief.steps_m, np.float32)
    shown = np.flatnonzero(np.abs(steps_m) <= reach_m)
    shown = shown[:: len(shown) // 140 + 1]
    return {
        "type": "surface",
        "name": "Terrain",
        "x": steps_m[shown],
        "y": steps_m[shown],
        "z": np.array(relief.ground_m, np.float32)[np.ix_(shown, shown)],
        "cmin": 0,
        "cmax": max(np.nanmax(np.array(relief.ground_m, float), initial=0), 300),
        "colorscale": _LAND,
        "showscale": False,
        "hoverinfo": "skip",
        "lighting": {"ambient": 0.6, "diffuse": 0.7, "specular": 0},
        "contours": {axis: {"highlight": False} for axis in "xyz"},
    }


@functools.lru_cache(maxsize=8)
def _surfaces(every: tuple[Surface, ...], frame: site.Frame, reach_m: float) -> list[Trace]:
    """Each kind of surface as a translucent sheet, cut off at the scene's edges."""
    edges = [direction / frame.turn for direction in (1, 1j, -1, -1j)]
    centre = frame.own(0j)
    traces = []
    for name, (roles, colour, opacity) in _KINDS.items():
        own = [surface for surface in every if surface.role in roles]
        faces = [face for surface in own for face in surface.faces]
        for edge in edges:
            limit = (-edge.real, -edge.imag, 0, reach_m + (centre / edge).real)
            faces = [part for face in faces if len(part := geometry.clipped(face, limit)) >= 3]
        if not faces:
            continue
        starts = np.cumsum([0, *map(len, faces)])
        fans = [
            (start, start + n, start + n + 1)
            for start, face in zip(starts, faces, strict=False)
            for n in range(1, len(face) - 1)
        ]
        corners = dict(zip("ijk", np.transpose(fans), strict=True))
        style = {
            "color": colour,
            "opacity": opacity,
            "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
            "hoverinfo": "skip",
            "legendgroup": name,
        }
        traces.append(
            {"type": "mesh3d", "name": name, **_placed(frame, np.concatenate(faces)), **corners, **style}
        )
        outlines = [
            np.vstack([face, face[:1]]) for each in own if each.name != "Conical" for face in each.faces
        ]
        rims = [
            np.array([face[1] for face in (*each.faces, each.faces[0])])
            for each in own
            if each.name == "Conical"
        ]
        traces.append(_lines(name, frame, outlines + rims, colour, 1.5))
    return traces


def _flights(study: OlsStudy, result: OlsResult, frame: site.Frame) -> Iterator[Trace]:
    for operation, name in marks.FLOW_NAMES.items():
        flows = [flow for flow in result.flows if flow.operation == operation]
        colour = marks.FLOW_COLOURS[operation]
        if points := [point for flow in flows for point in flow.points]:
            yield _lines(name, frame, [flow.median_path for flow in flows if flow.median_path], colour, 4)
            dots = {"mode": "markers", "marker": {"color": colour, "size": 1.5}, "showlegend": False}
            yield _lines(name, frame, [points], colour, 0, **dots)
    paths = [
        [(section.x_m, *place) for section, place in zip(result.sections, row, strict=True) if place]
        for row in result.flights[:_FLIGHTS_DRAWN]
    ]
    if any(paths):
        yield _lines("Some flights", frame, filter(None, paths), theme.GREY, 1)
    if len(result.sections) > 1:
        yield {
            "type": "surface",
            "name": f"Fit at {text.probability(study.tls)}",
            **_placed(frame, exports.mesh(study, result)),
            "colorscale": [[0, theme.SKY], [1, theme.BLUE]],
            "opacity": 0.6,
            "showscale": False,
            "showlegend": True,
            "visible": "legendonly" if result.obstacles else True,
            "hoverinfo": "skip",
        }


def _obstacles(frame: site.Frame, obstacles: Sequence[Assessed]) -> Iterator[Trace]:
    for mark, group in marks.grouped(obstacles).items():
        posts = [
            [(each.x_m, each.y_m, z_m) for z_m in (min(each.floor_m, each.top_m), each.top_m)]
            for each in group
        ]
        hover: Trace = {"hovertext": np.repeat([marks.label(each) for each in group], 3), "hoverinfo": "text"}
        hover["showlegend"] = len(obstacles) > 1
        yield _lines(mark.name, frame, posts, mark.colour, 8 if len(obstacles) < 20 else 4, **hover)
    if obstacles:
        first = obstacles[0]
        named = {"mode": "markers+text", "text": [theme.plain(first.name)], "textposition": "top center"}
        colour = marks.MARKS[finding.state(first)].colour
        style = {
            "marker": {"color": colour, "size": 5},
            "textfont": {"color": colour, "size": 14},
            "showlegend": False,
        }
        yield _lines("Top", frame, [[(first.x_m, first.y_m, first.top_m)]], colour, 0, **named, **style)
