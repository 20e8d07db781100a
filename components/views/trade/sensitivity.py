"""One input at a time: the tornado chart and the backward solve."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from aerorisk.components.results import theme
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.components.views.trade.outcome import Outcome, input_axis
from aerorisk.core.numerics.trade import Solution, Trade, allowed_values, axis, safely_rounded, tornado

_MOST_BARS = 14


def tornado_chart(trade: Trade, outcome: Outcome, percent: float) -> Chart:
    present = float(trade.outcome())
    swings = tornado(trade, percent / 100, outcome.is_probability)
    shown = swings[:_MOST_BARS]
    centre = float(outcome.floored(present, present))
    figure = go.Figure(
        layout={
            "xaxis": outcome.axis,
            "yaxis": {"autorange": "reversed", "type": "category", "showgrid": False},
            "barmode": "overlay",
        }
    )
    for side, (name, colour) in enumerate((("Input lowered", theme.BLUE), ("Input raised", theme.ORANGE))):
        ends = [swing.outcomes[side] for swing in shown]
        figure.add_bar(
            name=name,
            orientation="h",
            y=[swing.input.label for swing in shown],
            x=outcome.floored(ends, present) - centre,
            base=centre,
            marker_color=colour,
            hovertext=[
                f"{swing.input.quantity(swing.values[side])} gives {outcome.quantity(end)}"
                for swing, end in zip(shown, ends, strict=True)
            ],
            hoverinfo="y+text",
        )
    caption = (
        f"The longer a bar, the more that input alone moves the result from {outcome.quantity(present)} when "
        f"it changes by {percent:g}%."
    )
    if any(swing.input.scale == "log" for swing in shown):
        caption += " Rates are divided and multiplied by ten."
    if len(swings) > len(shown):
        caption += f" {len(swings) - len(shown)} more have less effect."
    return Chart("tornado", "What matters most", figure, caption, height=max(380, 110 + 26 * len(shown)))


def solution_chart(trade: Trade, outcome: Outcome, solution: Solution) -> Chart:
    """The outcome along the input that was solved for."""
    varied = trade.inputs[solution.input]
    present = float(trade.outcome())
    has_boundary = solution.meets in ("at most", "at least")
    values = axis(varied, 81)
    if has_boundary and not values[0] < solution.value < values[-1]:
        values = axis(varied, 81, min(values[0], 0.8 * solution.value), max(values[-1], 1.2 * solution.value))
    curve = outcome.floored(trade.outcome(**{solution.input: values}), present, trade.limit)
    traces = [
        theme.line(outcome.label, values, curve, theme.BLUE, width=2.5),
        limit_line(values, trade.limit, outcome),
        marker("Operating point", varied.value, float(outcome.floored(present, present)), theme.ORANGE),
    ]
    if has_boundary:
        name = f"Solution, {varied.quantity(safely_rounded(solution))}"
        traces.append(marker(name, solution.value, solution.outcome, theme.GREEN, "diamond"))
    figure = go.Figure(traces, {"xaxis": input_axis(varied), "yaxis": outcome.axis})
    caption = (
        f"Where the curve is under the dashed line, the {outcome.limit_name.lower()} is met with all other "
        "inputs as they are."
    )
    return Chart("solution", f"Solving for: {varied.label}", figure, caption)


def solutions_table(trade: Trade, outcome: Outcome, solutions: Mapping[str, Solution]) -> Table:
    rows = []
    for name, solution in solutions.items():
        varied = trade.inputs[name]
        if solution.meets == "always":
            needed = "any value"
        elif solution.meets == "never":
            best = outcome.quantity(solution.outcome)
            needed = f"none does: at best {best}, at {varied.quantity(solution.value)}"
        else:
            needed = allowed_values(solution, varied.unit)
        rows.append((varied.label, varied.quantity(varied.value), needed))
    return Table(
        "solutions",
        f"What keeps within the {outcome.limit_name.lower()}",
        ("Input", "Now", "Needed, if it alone changes"),
        rows,
        "Boundaries are rounded to the safe side.",
    )


def limit_line(across: np.ndarray, limit: float, outcome: Outcome) -> go.Scatter:
    return theme.line(outcome.limit_name, [across.min(), across.max()], [limit, limit], theme.RED, "dash")


def marker(name: str, x: float, y: float, colour: str, symbol: str = "circle") -> go.Scatter:
    style = {"color": colour, "size": 12, "symbol": symbol, "line": {"color": theme.INK, "width": 1.5}}
    return go.Scatter(name=name, x=[x], y=[y], mode="markers", marker=style)
