"""The queue simulation that checks the runway occupancy result."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Section, View
from aerorisk.components.views.sro.distributions import DENSITY, histogram_bars
from aerorisk.components.views.sro.method import LIMITS
from aerorisk.components.views.trade.checking import analytic_line, estimate_traces
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import SimulationResult
from aerorisk.core.methods.sro.study import SimulationStudy

_METHOD = """\
Each aircraft gets an exponential gap A after the previous arrival, a separation S and an occupancy time. Its
wait follows Lindley's recursion, and an event is counted when it lands before the leader has left:

    W[n] = max(0, W[n−1] + S[n−1] − A[n])
    LTI[n] = A[n] + W[n] + S[n] − W[n−1] − S[n−1]

With a fleet, classes are drawn in sequence, so that each follower leads the next pair.

Each batch starts with an empty queue and discards its first landings. The 95% interval is the wider of the
exact binomial one and that from the scatter between blocks of landings. The run disagrees with the analytic
value when that lies outside the 99.9% interval.
"""


def _convergence(study: SimulationStudy, live: Mapping[str, Any]) -> go.Figure:
    return theme.figure(
        "Landings simulated",
        "P(SRO) (per landing)",
        *estimate_traces("Simulated", live.get("history", ()), theme.BLUE),
        analytic_line(study.trials, live.get("analytic", np.nan)),
    )


def _blocks(study: SimulationStudy, result: SimulationResult) -> list[Block]:
    convergence = _convergence(study, {"history": result.history, "analytic": result.p_sro_analytic})
    bars = histogram_bars("Simulated", result.interval_histogram, result.trials)
    density = model.stream_of(study, result.inputs).interval_pdf(np.asarray(bars.x))
    curve = go.Scatter(name="Analytic", x=bars.x, y=density, mode="lines", line={"color": theme.RED})
    intervals = theme.figure("Landing interval (s)", DENSITY, bars, curve)
    return [
        Chart(
            "convergence",
            "Convergence",
            convergence,
            "The simulated share, in its 95% band, should close on the dashed analytic value.",
            overlay=True,
        ),
        Chart(
            "intervals",
            "Landing intervals",
            intervals,
            "The simulated bars should follow the curve of the paper's eq. 10.",
        ),
    ]


VIEW = View(
    sections=(Section("convergence", "Convergence", _blocks),),
    method=_METHOD,
    limits=(
        "The simulation checks the arithmetic. It makes the same assumptions as the analytic model.",
        *LIMITS,
    ),
    live=_convergence,
)
