"""Estimates of several rare events as the trials add up, each as a multiple of its reference."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart
from aerorisk.components.views.trade.checking import estimate_traces
from aerorisk.core.methods.paired.check.result import Sampled
from aerorisk.core.methods.paired.simulation.result import Rate

# Smaller ratios are drawn at this one, so that they do not set the scale.
LEAST_RATIO = 1e-4


def figure(live: Mapping[str, Any], ratio: str) -> go.Figure:
    drawn = theme.figure("Trials", ratio, xaxis={"tickformat": ","}, yaxis={"type": "log"})
    for name, history, reference, colour in zip(
        live["names"], live["histories"], live["references"], theme.SERIES, strict=False
    ):
        rows = np.reshape(history, (-1, 4)).astype(float)
        rows[:, 1:] = np.maximum(rows[:, 1:] / (reference or 1), LEAST_RATIO)
        drawn.add_traces(estimate_traces(name, rows, colour))
    return drawn.add_hline(1, line={"color": theme.GREY, "dash": "dash"})


def chart(events: Sequence[Rate | Sampled], references: Sequence[float], ratio: str) -> Chart:
    live = {"names": [each.name for each in events], "histories": [each.history for each in events]}
    caption = "Each line is an estimate with its confidence band. The dashed line is a ratio of 1."
    return Chart(
        "convergence", "Convergence", figure(live | {"references": references}, ratio), caption, wide=True
    )
