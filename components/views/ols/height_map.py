"""The height limits over the whole aerodrome, with the terrain and the obstacles, on the shared plan view."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from plotly.colors import sample_colorscale

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Explorer, Knob
from aerorisk.components.views import plan_view
from aerorisk.components.views.ols import marks
from aerorisk.core.methods.ols.result import Assessed, OlsResult, Relief
from aerorisk.core.methods.ols.standards import contours, site
from aerorisk.core.methods.ols.standards.geometry import Surface
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import OlsStudy

_MARGIN_M = 1800.0
_TO_THE_CONICAL_M = 3000.0
_PLACED_CRANE = {"name": "Crane", "height_m": 60, "distance_m": None, "offset_m": None}
_MOST_NAMED = 5
_MOST_LEFT_M = 150
_CLEAR = "rgba(128,128,128,0)"
Trace = dict[str, Any]


def blocks(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The map, with a choice of standard if there are several, and of datum if there is terrain."""
    options = {"all": "The lowest of all"} | {str(each): SHORT_NAMES[each] for each in result.dimensions}
    if result.relief:
        options = {"all": "Limit above sea level", "left": "Height left to build"} | (
            {name: label for name, label in options.items() if name != "all" and len(options) > 2}
        )
    knobs = [Knob("map", "Map", "all", options)] if len(options) > 2 or result.relief else []
    return [Explorer(lambda view: knobs, lambda view: [_chart(result, view)])]


def _chart(result: OlsResult, view: Mapping[str, str]) -> Chart:
    built = site.surfaces_of(result)
    standards = [each for each in built if each == view.get("map")] or list(built)
    names = " and ".join(SHORT_NAMES[standard] for standard in standards)
    frame = marks.on_plan(result.place, result.plan)
    traces = [_shaded(result.relief)] if result.relief else []
    if result.relief and view.get("map") == "left":
        traces.append(_height_left(result.relief))
        caption = (
            f"The height that {names} leaves for building above the ground. Red ground is itself too high."
        )
    else:
        traces += _bands(tuple(surface for each in standards for surface in built[each]), frame)
        caption = f"In each shade, the lowest surface of {names} is under that height above sea level."
        if "part77" in standards:
            caption += " The heights of 77.17 can be lower."
        if result.relief and len(standards) == len(built):
            traces.append(_ground_through(result.relief))
            caption += " Red ground is itself above the limit."
    obstacles = marks.drawn(result)
    named = [each for each in obstacles[:_MOST_NAMED] if each.is_typed or len(obstacles) <= _MOST_NAMED]
    places = _places(frame, named)
    shown = np.array([complex(*way.start_m) for way in result.plan.runways] + places.tolist())
    margin_m = _MARGIN_M if named else _TO_THE_CONICAL_M
    figure = plan_view.figure(
        result.plan,
        *traces,
        *_obstacles(frame, obstacles),
        chosen=[result.place.runway],
        labels=[
            plan_view.Label(at.real, at.imag, each.name, True) for at, each in zip(places, named, strict=True)
        ],
        places=("obstacles", _PLACED_CRANE),
        xaxis_range=[shown.real.min() - margin_m, shown.real.max() + margin_m],
        yaxis_range=[shown.imag.min() - margin_m, shown.imag.max() + margin_m],
        legend={"font": {"size": 11}},
    )
    hint = "Click the map to place a crane there."
    return Chart(
        "map", f"Height limits at {result.place.airport}", figure, caption, wide=True, height=560, hint=hint
    )


@functools.lru_cache(maxsize=8)
def _bands(every: tuple[Surface, ...], frame: site.Frame) -> list[Trace]:
    """Each contour's area less that of the next lower one."""
    bands = contours.bands(contours.contours(every, contours.levels_m(frame.z_m)))
    colours = sample_colorscale(theme.SCALE, np.linspace(0.05, 0.98, max(len(bands), 2)))
    traces = []
    for band, colour in zip(bands, colours, strict=False):
        x_m, y_m = theme.joined((ring for piece in contours.rings(band.area) for ring in piece), 2)
        places = frame.in_study(x_m + 1j * y_m).round().astype(np.complex64)
        traces.append(
            {
                "type": "scatter",
                "name": f"Under {band.level_m + frame.z_m:,.0f} m",
                "x": places.real,
                "y": places.imag,
                "mode": "lines",
                "line": {"color": colour, "width": 0.6},
                "fill": "toself",
                "fillcolor": colour.replace("rgb(", "rgba(").replace(")", ", 0.36)"),
                "hoverinfo": "skip",
            }
        )
    return traces


def _layer(relief: Relief, name: str, values: np.ndarray, **style: Any) -> Trace:
    steps_m = np.array(relief.steps_m, np.float32)
    usual = {"zsmooth": "best", "showscale": False, "hoverinfo": "skip"}
    return {"type": "heatmap", "name": name, "x": steps_m, "y": steps_m, "z": values, **usual, **style}


@functools.lru_cache(maxsize=2)
def _shaded(relief: Relief) -> Trace:
    """Lit from the north-west. Land is a little darker than the sea, and a void is left blank."""
    ground_m = np.array(relief.ground_m, float)
    north, east = np.gradient(ground_m, relief.steps_m[1] - relief.steps_m[0])
    light = np.nan_to_num(np.tanh(1.5 * (east - north)) - 0.25 * (ground_m > 0)).clip(-1, 1)
    scale = [[0, "rgba(20,24,30,0.7)"], [0.5, _CLEAR], [1, "rgba(255,255,255,0.6)"]]
    return _layer(
        relief, "Shaded relief", (100 * light).astype(np.int8), colorscale=scale, zmin=-100, zmax=100
    )


@functools.lru_cache(maxsize=2)
def _ground_through(relief: Relief) -> Trace:
    is_through = (np.array(relief.height_left_m, float) < 0).astype(np.int8)
    scale = [[0, theme.translucent(theme.RED, 0)], [1, theme.translucent(theme.RED, 0.75)]]
    return _layer(relief, "Ground above the limit", is_through, colorscale=scale, zmin=0, zmax=1)


def _height_left(relief: Relief) -> Trace:
    below = 0.1
    colours = sample_colorscale(theme.SCALE, 6)
    scale = [[0, theme.RED], [below, theme.RED], *zip(np.linspace(below, 1, 6), colours, strict=True)]
    return _layer(
        relief,
        "Height left above the ground",
        np.array(relief.height_left_m, np.float32),
        colorscale=scale,
        zmin=-_MOST_LEFT_M * below / (1 - below),
        zmax=_MOST_LEFT_M,
        zsmooth=False,
        opacity=0.65,
        showscale=True,
        colorbar={"title": {"text": "Left (m)"}, "thickness": 12},
        hoverinfo=None,
        hoverongaps=False,
        hovertemplate="%{z:.0f} m left<extra></extra>",
    )


def _places(frame: site.Frame, obstacles: Sequence[Assessed]) -> np.ndarray:
    return frame.in_study(np.array([complex(each.x_m, each.y_m) for each in obstacles], complex)).round()


def _obstacles(frame: site.Frame, obstacles: Sequence[Assessed]) -> Iterator[Trace]:
    for mark, group in marks.grouped(obstacles).items():
        places = _places(frame, group)
        usual = 13 if len(obstacles) <= _MOST_NAMED else 5 if mark.symbol == "circle" else 8
        yield {
            "type": "scatter",
            "name": mark.name,
            "x": places.real,
            "y": places.imag,
            "mode": "markers",
            "hovertext": [marks.label(each) for each in group],
            "hoverinfo": "text",
            "marker": {
                "color": mark.colour,
                "symbol": mark.symbol,
                "size": [13 if each.is_typed else usual for each in group],
                "opacity": 1,
                "line": {"color": "white", "width": 0.8},
            },
        }
