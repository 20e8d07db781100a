"""The sampling that checks the paired approach's bounds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Chart, Section, Table, View
from aerorisk.components.views.trade.checking import analytic_line, estimate_traces
from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired.check.run import CheckResult
from aerorisk.core.methods.paired.study import CheckStudy

_COLOURS = (theme.BLUE, theme.ORANGE, theme.GREEN, theme.PURPLE, theme.SKY, theme.GREY)
_METHOD = """\
Every error is drawn from a normal distribution whose mean is moved to the likeliest point of the event, and
each draw that lands in the event counts with the weight

    w = exp(½ |μ|² − μ · z)

The longitudinal errors are drawn one by one, so the check also covers how eqs. 10 to 12 combine them.
Intervals come from the scatter between batches. Disagreement is called outside a 99.9% interval for all of
them together.
"""


def _convergence(study: CheckStudy, live: Mapping[str, Any]) -> go.Figure:
    figure = theme.figure(
        "Samples", "Sampled ÷ analytic", analytic_line(study.trials, 1), yaxis={"range": [0.97, 1.03]}
    )
    for name, history, analytic, colour in zip(
        live["names"], live["histories"], live["analytic"], _COLOURS, strict=False
    ):
        figure.add_traces(
            estimate_traces(name, np.reshape(history, (-1, 4)) / (1, analytic, analytic, analytic), colour)
        )
    return figure


def _blocks(study: CheckStudy, result: CheckResult) -> list[Block]:
    found = result.probabilities
    live = {
        "names": [each.name for each in found],
        "histories": [each.history for each in found],
        "analytic": [each.analytic for each in found],
    }
    rows: list[tuple[Any, ...]] = [
        (
            each.name,
            *(
                probability(value, 4)
                for value in (
                    each.budget,
                    each.analytic,
                    each.estimate.value,
                    each.estimate.low,
                    each.estimate.high,
                )
            ),
            each.agrees,
        )
        for each in found
    ]
    return [
        Chart(
            "convergence",
            "Convergence",
            _convergence(study, live),
            "Each line should settle on 1, within its 95% band.",
            wide=True,
        ),
        Table(
            "sampled",
            "Per sample",
            ("Event", "Budget", "Analytic", "Sampled", "95% low", "95% high", "Agrees"),
            rows,
        ),
    ]


VIEW = View(
    sections=(Section("convergence", "Convergence", _blocks),),
    method=_METHOD,
    limits=("The sampling checks the arithmetic. It assumes the same normal errors as the equations.",),
    live=_convergence,
)
