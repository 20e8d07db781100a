"""A time slider and a play button that move markers along a figure's paths, in the browser."""

from collections.abc import Callable, Sequence
from typing import Any

import plotly.graph_objects as go

from aerorisk.components.results import theme

_FRAME_MS = 110


def animate(
    figure: go.Figure,
    times_s: Sequence[float],
    start: int,
    markers: Callable[[int], list[dict[str, Any]]],
    clock: str = "Time from the closest approach",
) -> go.Figure:
    """`markers(i)` gives the moving traces at `times_s[i]`. They are added to the figure at index `start`."""
    first = len(figure.data)
    figure.add_traces(markers(start))
    moving = list(range(first, len(figure.data)))
    kept = ("type", "x", "y", "z", "text")
    figure.frames = [
        {
            "name": str(index),
            "traces": moving,
            "data": [{key: trace[key] for key in kept if key in trace} for trace in markers(index)],
        }
        for index in range(len(times_s))
    ]
    pace = {
        "mode": "immediate",
        "frame": {"duration": _FRAME_MS, "redraw": True},
        "transition": {"duration": 0},
    }
    steps = [
        {"label": f"{time:g}", "method": "animate", "args": [[str(index)], pace]}
        for index, time in enumerate(times_s)
    ]
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, pace]},
        {"label": "Pause", "method": "animate", "args": [[None], pace]},
    ]
    slider = {
        "active": start,
        "steps": steps,
        "pad": {"t": 28, "l": 135},
        "currentvalue": {"prefix": f"{clock}: ", "suffix": " s", "font": {"size": 12}, "offset": 4},
        "minorticklen": 0,
        "ticklen": 0,
        "tickcolor": theme.GREY,
    }
    menu = {
        "type": "buttons",
        "direction": "left",
        "buttons": buttons,
        "x": 0,
        "y": 0,
        "xanchor": "left",
        "yanchor": "top",
    }
    style = {"pad": {"t": 48}, "showactive": False, "bgcolor": "#eef1f5", "font": {"color": theme.INK}}
    return figure.update_layout(sliders=[slider], updatemenus=[menu | style], margin={"b": 70})
