"""The convergence plot of both simulations."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.core.numerics.intervals import Bounded


def figure(y_title: str, series: Mapping[str, Mapping[int, Bounded]], is_log: bool = False) -> go.Figure:
    """Each series has its estimate by the number of encounters so far."""
    y_axis = {"type": "log", "dtick": "D2"} if is_log else {}
    made = theme.figure(
        "Encounters simulated",
        y_title,
        xaxis={"tickformat": ","},
        yaxis=y_axis,
        showlegend=True,
        legend_traceorder="normal",
    )
    for (name, rates), colour in zip(series.items(), theme.SERIES, strict=False):
        made.add_traces(with_band(name, list(rates), list(rates.values()), colour))
    return made


def with_band(name: str, x: Sequence[float], rates: Sequence[Bounded], colour: str) -> list[go.Scatter]:
    """A line of estimates within their 95% band."""
    band = theme.band(f"{name}, 95%", x, [rate.low for rate in rates], [rate.high for rate in rates], colour)
    return [*band, theme.line(name, x, [rate.value for rate in rates], colour)]
