"""The one figure style: Okabe-Ito colours, which colour-blind readers tell apart, on any background."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go
import plotly.io as pio

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#7C8594"
SERIES = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY, YELLOW)
SCALE = "Viridis"
FONT = "Inter, system-ui, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
INK = "#39424F"
_GRID, _LINE, _CLEAR = "rgba(124,133,148,0.18)", "rgba(124,133,148,0.55)", "rgba(0,0,0,0)"

_AXIS = {"gridcolor": _GRID, "linecolor": _LINE, "zerolinecolor": _LINE, "exponentformat": "power"}
_FLAT_AXIS = {
    **_AXIS,
    "automargin": True,
    "minexponent": 5,
    "separatethousands": True,
    "zeroline": False,
    "showline": True,
    "title": {"standoff": 8, "font": {"size": 13}},
}
# No stylesheet reaches WebGL lettering, so on a dark page assets/screen.js changes its colour.
_SCENE_AXIS = {
    "gridcolor": "#98A1AE",
    "zeroline": False,
    "exponentformat": "none",
    "separatethousands": True,
    "nticks": 6,
    "showbackground": False,
    "color": "#4B5563",
    "tickfont": {"size": 12},
    "title": {"font": {"size": 14}},
}
pio.templates["aerorisk"] = go.layout.Template(
    layout={
        "font": {"family": FONT, "size": 13, "color": INK},
        "colorway": SERIES,
        "colorscale": {"sequential": SCALE},
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "margin": {"l": 10, "r": 14, "t": 14, "b": 10},
        "xaxis": _FLAT_AXIS,
        "yaxis": _FLAT_AXIS,
        "scene": {"xaxis": _SCENE_AXIS, "yaxis": _SCENE_AXIS, "zaxis": _SCENE_AXIS},
        "polar": {"bgcolor": _CLEAR, "angularaxis": {"gridcolor": _GRID}, "radialaxis": {"gridcolor": _GRID}},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "modebar": {"bgcolor": _CLEAR, "color": _LINE, "activecolor": BLUE},
    }
)
pio.templates.default = "aerorisk"


def figure(x_title: str, y_title: str, *traces: Any, true_scale: bool = False, **layout: Any) -> go.Figure:
    """A flat figure with titled axes. `true_scale` gives both axes one scale, as a plan view needs."""
    made = go.Figure(list(traces), {"xaxis": {"title": x_title}, "yaxis": {"title": y_title}})
    if true_scale:
        made.update_yaxes(scaleanchor="x", scaleratio=1)
    return made.update_layout(**layout)


def line(
    name: str, x: Any, y: Any, colour: str, dash: str = "solid", width: float = 2, **more: Any
) -> go.Scatter:
    style = {"color": colour, "dash": dash, "width": width}
    return go.Scatter(name=name, x=x, y=y, mode="lines", line=style, **more)


def trail(name: str, xy: Any, colour: str, dash: str = "solid", width: float = 2, **more: Any) -> go.Scatter:
    """A line from an array whose two rows are x and y."""
    return line(name, xy[0], xy[1], colour, dash, width, **more)


def band(
    name: str, x: Any, low: Any, high: Any, colour: str, opacity: float = 0.18, **more: Any
) -> list[go.Scatter]:
    """The shading between two curves."""
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "showlegend": False, "hoverinfo": "skip", **more}
    shade = {"fill": "tonexty", "fillcolor": translucent(colour, opacity)}
    return [
        go.Scatter(name=f"{name}, low", y=low, **edge),
        go.Scatter(name=f"{name}, high", y=high, **edge, **shade),
    ]


def whiskers(values: Any, lows: Any, highs: Any) -> dict[str, Any]:
    """For a trace's `error_x` or `error_y`."""
    return {
        "array": np.subtract(highs, values),
        "arrayminus": np.subtract(values, lows),
        "color": GREY,
        "thickness": 1.2,
        "width": 3,
    }


def scene(
    titles: tuple[str, str, str], aspect: tuple[float, float, float], eye: tuple[float, float, float]
) -> dict[str, Any]:
    axes = {f"{axis}axis": {"title": {"text": title}} for axis, title in zip("xyz", titles, strict=True)}
    camera = {"eye": dict(zip("xyz", eye, strict=True)), "center": {"z": -0.22}}
    return {
        **axes,
        "aspectmode": "manual",
        "aspectratio": dict(zip("xyz", aspect, strict=True)),
        "camera": camera,
    }


def joined(paths: Iterable[Any], dimensions: int) -> np.ndarray:
    """Many paths, each rows of coordinates, as the columns of one trace with gaps between them."""
    gap = np.full((1, dimensions), np.nan)
    return np.concatenate([gap[:0], *(part for path in paths for part in (np.asarray(path, float), gap))]).T


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str) -> str:
    """Users' text for a figure, where plotly would otherwise read tags and templates in it."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")
