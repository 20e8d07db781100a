"""A simulation closing on an analytic value, and the button that starts one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import SideRun
from aerorisk.core.study.schema import Study


def estimate_traces(name: str, history: Any, colour: str) -> list[go.Scatter]:
    """`history` has rows of trials, estimate, lower limit and upper limit."""
    trials, estimate, low, high = np.reshape(history, (-1, 4)).T
    band = theme.band(f"{name}, 95%", trials, low, high, colour, legendgroup=name)
    return [*band, theme.line(name, trials, estimate, colour, legendgroup=name)]


def side_run(
    study: Study, follower: type[Study], button: str, explanation: str, without: Sequence[str] = ()
) -> SideRun:
    """The background study with the same inputs as `study`."""
    values: Mapping[str, Any] = study.model_dump(
        mode="json", include=set(follower.model_fields) - set(without)
    )
    return SideRun({**values, "analysis": follower.model_fields["analysis"].default}, button, explanation)
