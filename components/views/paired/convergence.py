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

# Ratios beyond these would hide the ones near 1, which decide.
RATIOS = (0.1, 100)
RATIO_AXIS = {"type": "log", "tickformat": "~g", "dtick": "D2"}


def figure(live: Mapping[str, Any], ratio: str) -> go.Figure:
    drawn = theme.figure("Trials", ratio, xaxis={"tickformat": ","}, yaxis=RATIO_AXIS)
    for name, history, reference, colour in zip(
        live["names"], live["histories"], live["references"], theme.SERIES, strict=False
    ):
        rows = np.reshape(history, (-1, 4)).astype(float)
        rows[:, 1:] /= reference or 1
        is_near = len(rows) and RATIOS[0] < rows[-1, 1] < RATIOS[1]
        for trace in estimate_traces(name, rows, colour):
            drawn.add_trace(trace.update(visible=True if is_near else "legendonly"))
    return drawn.add_hline(1, line={"color": theme.GREY, "dash": "dash"})


def chart(events: Sequence[Rate | Sampled], references: Sequence[float], ratio: str) -> Chart:
    live = {"names": [each.name for each in events], "histories": [each.history for each in events]}
    caption = "Each line is an estimate with its confidence band. Ratios far from 1 are only in the legend."
    return Chart(
        "convergence", "Convergence", figure(live | {"references": references}, ratio), caption, wide=True
    )
