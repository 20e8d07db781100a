"""A simulation closing on an analytic value."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme


def estimate_traces(name: str, history: Any, colour: str) -> list[go.Scatter]:
    """`history` has rows of trials, estimate, lower limit and upper limit."""
    trials, estimate, low, high = np.reshape(history, (-1, 4)).T
    band = theme.band(f"{name}, 95%", trials, low, high, colour, legendgroup=name)
    return [*band, theme.line(name, trials, estimate, colour, legendgroup=name)]
