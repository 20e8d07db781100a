"""A simulation closing on an analytic value, and a paper's figures beside ours."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import SideRun, Table
from aerorisk.core.base import text
from aerorisk.core.study.schema import Study
from aerorisk.core.study.verification import Line


def estimate_traces(name: str, history: Any, colour: str) -> list[go.Scatter]:
    """`history` has rows of trials, estimate, lower limit and upper limit."""
    trials, estimate, low, high = np.reshape(history, (-1, 4)).T
    band = theme.band(f"{name}, 95%", trials, low, high, colour, legendgroup=name)
    return [*band, theme.line(name, trials, estimate, colour, legendgroup=name)]


def analytic_line(trials: int, value: float) -> go.Scatter:
    line = {"color": theme.RED, "dash": "dash"}
    return go.Scatter(name="Analytic", x=[0, trials], y=[value, value], mode="lines", line=line)


def side_run(
    study: Study, follower: type[Study], button: str, explanation: str, without: Sequence[str] = ()
) -> SideRun:
    """The background study with the same inputs as `study`."""
    values: Mapping[str, Any] = study.model_dump(
        mode="json", include=set(follower.model_fields) - set(without)
    )
    return SideRun({**values, "analysis": follower.model_fields["analysis"].default}, button, explanation)


def printed_table(checks: Sequence[Line]) -> Table:
    rows = [
        (
            check.quantity,
            check.printed or "not in the paper",
            f"{text.number(check.ours, 5)} {check.unit}".strip(),
            check.explanation,
        )
        for check in checks
    ]
    caption = "These are for the paper's own inputs, whatever the form holds."
    return Table(
        "printed", "The paper's figures beside ours", ("Quantity", "Printed", "Ours", "Why"), rows, caption
    )
