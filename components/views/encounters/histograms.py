"""The observed encounters' variables beside the models', a few variables at a time."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart, Explorer, Knob
from aerorisk.core.methods.encounters.learning.result import LearningResult
from aerorisk.core.methods.encounters.model.correlated import TITLES, UNITS, VARIABLES
from aerorisk.core.numerics.intervals import binomial

_GROUPS = {
    "geometry": ("Geometry", ("beta", "chi", "hmd", "vmd")),
    "airspace": ("Airspace and category", ("A", "L", "C1", "C2")),
    "speeds": ("Speeds and accelerations", ("v1", "v2", "vdot1", "vdot2")),
    "rates": ("Vertical and turn rates", ("hdot1", "hdot2", "psidot1", "psidot2")),
}


def explorer(result: LearningResult) -> Explorer:
    knob = Knob("variables", "Variables", "geometry", {key: label for key, (label, _) in _GROUPS.items()})

    def charts(view: Mapping[str, str]) -> list[Chart]:
        _, names = _GROUPS.get(view.get("variables", ""), _GROUPS["geometry"])
        return [_histogram(result, name) for name in names]

    return Explorer(lambda view: [knob], charts)


def _histogram(result: LearningResult, name: str) -> Chart:
    found = result.histograms[name]
    node = VARIABLES.index(name)
    shares, low, high, _ = np.transpose([binomial(count, result.encounters_found) for count in found.counts])
    observed = go.Bar(
        name="Observed, with 95% interval",
        x=found.labels,
        y=shares,
        marker_color=theme.translucent(theme.BLUE, 0.55),
        error_y=theme.whiskers(shares, low, high),
    )
    x_title = f"{TITLES[node]} ({UNITS[node]})" if UNITS[node] else TITLES[node]
    figure = theme.figure(x_title, "Share of encounters", observed, xaxis={"type": "category"})
    for label, modelled, colour, symbol in (
        ("Existing model", found.existing, theme.RED, "diamond"),
        ("New model", found.learned, theme.GREEN, "circle"),
    ):
        if modelled:
            marker = {"color": colour, "symbol": symbol, "size": 9}
            figure.add_scatter(name=label, x=found.labels, y=modelled, mode="markers", marker=marker)
    caption = "Where a model's mark lies outside a bar's interval, your encounters differ from that model."
    return Chart(f"histogram-{name}", TITLES[node], figure, caption, height=300)
