"""The queue simulation that checks the runway occupancy result."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Section, View
from aerorisk.components.views.sro.method import LIMITS
from aerorisk.components.views.sro.observed import histogram_bars
from aerorisk.components.views.sro.risk import DENSITY
from aerorisk.components.views.trade.checking import estimate_traces
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.simulation.result import SimulationResult
from aerorisk.core.methods.sro.simulation.study import SimulationStudy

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
        theme.line("Analytic", [0, study.trials], [live.get("analytic", np.nan)] * 2, theme.RED, "dash"),
    )


def _blocks(study: SimulationStudy, result: SimulationResult) -> list[Block]:
    convergence = _convergence(study, {"history": result.history, "analytic": result.p_sro_analytic})
    bars = histogram_bars("Simulated", result.interval_histogram, result.trials)
    density = model.stream_of(study, result.inputs).interval_pdf(np.asarray(bars.x))
    intervals = theme.figure(
        "Landing interval (s)", DENSITY, bars, theme.line("Analytic", bars.x, density, theme.RED)
    )
    closing = "The simulated share, in its 95% band, should close on the dashed analytic value."
    following = "The simulated bars should follow the curve of the paper's eq. 10."
    return [
        Chart("convergence", "Convergence", convergence, closing, wide=True, overlay=True),
        Chart("intervals", "Landing intervals", intervals, following, wide=True),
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
