"""The page of the simulation that flies whole pairs."""

from collections.abc import Mapping

import numpy as np

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Block, Cell, Chart, Explorer, Knob, Section, Table, View
from aerorisk.components.views.paired import FOLLOW_UPS, convergence, replay
from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired.simulation import finding
from aerorisk.core.methods.paired.simulation.result import SimulationResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy

_STANDING = {"meets": "within", "misses": "over", "undecided": "too close to call"}

_METHOD = """\
Each pair flies the speed schedules from the middle of the separation window, with a uniformly drawn
speed bias. The flying and navigation errors and the gusts vary smoothly in time, with the correlation

    ρ(Δt) = exp(−π (Δt / period)²)

A monitor **alerts** when its observed deviation exceeds its bound. **Containment is lost** when the true
deviation exceeds the integrity bound before that alert. A **wake encounter** is a wake that drifts to within
the safe distance of the following aircraft before any alert.

These events are rare, so they are estimated by importance sampling: errors are shifted towards each event,
and each pair is weighted to keep the estimates unbiased. The seven intervals hold together at 95%.

Source: Madden (2014), whose conclusions ask for such a validation.
"""
_LIMITS = (
    "Errors are normal and smooth. Their periods and the size of the gusts are assumptions.",
    "Errors are checked every 5 s or more often, which misses a few per cent of the briefest alerts.",
    "Hardware failures and the break-off after an alert are not simulated.",
    "The wake neither decays nor sinks, and the wind is adverse for whichever aircraft is behind.",
)


def _against_budgets(result: SimulationResult) -> Chart:
    rates = result.rates
    names = [f"{rate.name}, {probability(rate.estimate.value / rate.budget)}" for rate in rates]
    value, low, high = (
        np.clip([getattr(rate.estimate, end) / rate.budget for rate in rates], *convergence.RATIOS)
        for end in ("value", "low", "high")
    )
    figure = theme.figure("Rate ÷ budget", "", xaxis=convergence.RATIO_AXIS, yaxis={"autorange": "reversed"})
    figure.add_scatter(
        name="Simulated",
        x=value,
        y=names,
        mode="markers",
        marker={"color": theme.BLUE, "size": 10},
        error_x=theme.whiskers(value, low, high),
    )
    figure.add_scatter(
        name="By the equations",
        x=[rate.equations and rate.equations / rate.budget for rate in rates],
        y=names,
        mode="markers",
        marker={"color": theme.ORANGE, "size": 15, "symbol": "diamond-open", "line": {"width": 2}},
    )
    figure.add_vline(1, line={"color": theme.RED, "dash": "dash"}, name="Budget", showlegend=True)
    caption = "Each interval must lie left of the dashed line. Ratios beyond 0.1 and 100 are drawn there."
    return Chart("budgets", "Each rate against its budget", figure, caption, wide=True)


def _rates(study: SimulationStudy, result: SimulationResult) -> list[Block]:
    rows: list[tuple[Cell, ...]] = [
        (
            rate.name,
            probability(rate.budget, 3),
            "none" if rate.equations is None else probability(rate.equations, 3),
            probability(rate.estimate.value, 3) if rate.is_resolved else "too rare to estimate",
            probability(rate.estimate.low, 3),
            probability(rate.estimate.high, 3),
            _STANDING[finding.of_rate(rate, result)],
        )
        for rate in result.rates
    ]
    columns = ("Event", "Budget", "Equations", "Simulated", "Low", "High", "Against the budget")
    caption = "The budgets leave out the hardware's share. The wake's standing also covers the runway data."
    return [_against_budgets(result), Table("rates", "Probabilities per procedure", columns, rows, caption)]


def _convergence(study: SimulationStudy, result: SimulationResult) -> list[Block]:
    return [convergence.chart(result.rates, [rate.budget for rate in result.rates], "Rate ÷ budget")]


def _replays(study: SimulationStudy, result: SimulationResult) -> list[Block]:
    options = {str(index): each.title for index, each in enumerate(result.replays)}

    def chosen(view: Mapping[str, str]) -> str:
        return view["pair"] if view.get("pair") in options else "0"

    def blocks(view: Mapping[str, str]) -> list[Block]:
        pair = result.replays[int(chosen(view))]
        return [replay.across(study, result, pair), replay.scene(study, result, pair)]

    return [Explorer(lambda view: [Knob("pair", "Pair to replay", chosen(view), options)], blocks)]


VIEW = View(
    sections=(
        Section("rates", "Rates", _rates),
        Section("convergence", "Convergence", _convergence),
        Section("replay", "Replay", _replays, lambda study, result: bool(result.replays)),
    ),
    method=_METHOD,
    limits=_LIMITS,
    live=lambda study, live: convergence.figure(live, "Rate ÷ budget"),
    follow_ups=FOLLOW_UPS,
)
