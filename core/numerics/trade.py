"""Trade studies of any closed-form model: a two-input sweep, a backward solve and a tornado."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from aerorisk.core.base import text
from aerorisk.core.base.value import Value
from aerorisk.core.numerics import rounding

Changes = Mapping[str, np.ndarray]
_POINTS_AT_ONCE = 2_500
_SCAN_POINTS = 97
_SMOOTH_SCAN_POINTS = 10
_REFINING_POINTS = 65
_REFINEMENTS = 4


@dataclass(frozen=True)
class Input:
    """An input that can be varied.

    limits: all that it may be. span: what a sweep shows unless told otherwise.
    field: the study field that sets it, or None while another choice in the study fixes it.
    """

    label: str
    unit: str
    value: float
    limits: tuple[float, float]
    span: tuple[float, float]
    field: str | None
    scale: Literal["linear", "log", "whole"] = "linear"

    @property
    def title(self) -> str:
        """The label with its unit, for an axis."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def quantity(self, value: float) -> str:
        """A value with its unit."""
        return f"{text.number(value)} {self.unit}".strip()


@dataclass(frozen=True)
class Trade:
    """A model whose outcome should be at most `limit`.

    `model` takes arrays that replace some inputs, broadcasts them, and gives NaN where they are impossible.
    is_smooth: the outcome is a probability that changes gradually, so it is solved for in few evaluations.
    """

    model: Callable[[Changes], np.ndarray]
    inputs: Mapping[str, Input]
    limit: float
    is_smooth: bool = False

    def outcome(self, **changes: np.ndarray) -> np.ndarray:
        """The model's outcome with these inputs replaced, in the shape that they broadcast to."""
        shape = np.broadcast_shapes(*(values.shape for values in changes.values()))
        return np.broadcast_to(self.model(changes), shape)


class Solution(Value):
    """The values of one input that meet the limit, the others staying as they are.

    `value` is the boundary, on the side that meets it. When none does, it is the value that comes closest.
    `other_end` is where those values stop meeting the limit again, if they do.
    """

    input: str
    meets: Literal["at most", "at least", "always", "never"]
    value: float
    outcome: float
    other_end: float | None = None


@dataclass(frozen=True)
class Swing:
    """The outcome with one input lowered and raised."""

    input: Input
    values: tuple[float, float]
    outcomes: tuple[float, float]


def axis(varied: Input, points: int, low: float | None = None, high: float | None = None) -> np.ndarray:
    """Round values over the span, which widens to hold the operating point at an end that is not given."""
    usual_low, usual_high = varied.span
    held = [varied.value, *(end for end in (low, high) if end is not None)]
    room = 10 if varied.scale == "log" else 1.25
    if low is None:
        low = usual_low if min(held) > usual_low else min(min(held) / room, min(held) * room)
    if high is None:
        high = usual_high if max(held) < usual_high else max(held) * room
    low, high = np.clip([low, high], *varied.limits).tolist()
    if varied.scale == "log":
        values = np.array([float(f"{value:.3g}") for value in np.geomspace(low, high, points)])
    else:
        decimals = 0 if varied.scale == "whole" else -math.floor(math.log10((high - low) / points / 2 or 1))
        values = np.linspace(low, high, points).round(decimals)
    return np.unique(values.clip(*varied.limits))


def sweep(trade: Trade, x: str, x_values: np.ndarray, y: str, y_values: np.ndarray) -> np.ndarray:
    """The outcome over a grid, with a row for each value of `y`."""
    parts = min(math.ceil(x_values.size * y_values.size / _POINTS_AT_ONCE), y_values.size)
    return np.concatenate(
        [
            trade.outcome(**{x: x_values[np.newaxis], y: rows[:, np.newaxis]})
            for rows in np.array_split(y_values, parts)
        ]
    )


def solve(trade: Trade, name: str) -> Solution:
    """Search all that the input may be. Of several boundaries, the one nearest the operating point is given.

    Scanning needs no smoothness, so it also serves whole numbers and a model with steps or impossible parts.
    """
    varied = trade.inputs[name]
    values = _scan(varied, trade.is_smooth)
    outcomes = trade.outcome(**{name: values})
    is_possible = ~np.isnan(outcomes)
    values = values[is_possible]
    outcomes = outcomes[is_possible]
    meets = outcomes <= trade.limit
    if meets.all():
        worst = outcomes.argmax()
        return Solution(input=name, meets="always", value=values[worst], outcome=outcomes[worst])
    if not meets.any():
        best = outcomes.argmin()
        return Solution(input=name, meets="never", value=values[best], outcome=outcomes[best])

    # A crossing lies between the value at its index and the next one.
    crossings = np.flatnonzero(meets[1:] != meets[:-1])
    nearest = int(np.abs(values[crossings] - varied.value).argmin())
    is_upper = bool(meets[crossings[nearest]])
    boundary = _refined(trade, name, values, meets, crossings[nearest])
    other = nearest - 1 if is_upper else nearest + 1
    has_other_end = 0 <= other < len(crossings)
    return Solution(
        input=name,
        meets="at most" if is_upper else "at least",
        value=boundary,
        outcome=float(trade.outcome(**{name: np.array(boundary)})),
        other_end=_refined(trade, name, values, meets, crossings[other]) if has_other_end else None,
    )


def log_crossing(outcome_at: Callable[[float], float], limit: float, low: float, high: float) -> float:
    """Where a probability passes the limit between two values, on the side that meets it (Brent's method)."""
    from scipy.optimize import brentq

    excesses: dict[float, float] = {}

    def excess(value: float) -> float:
        if value not in excesses:
            excesses[value] = math.log(max(outcome_at(value), 1e-300) / limit)
        return excesses[value]

    # Rounding error can put an end that lies on the limit on either side of it.
    if excess(low) * excess(high) > 0:
        return float(min((low, high), key=lambda value: abs(excess(value))))
    root = brentq(excess, low, high, xtol=1e-5)
    meeting = [value for value, found in excesses.items() if found <= 0]
    return float(min(meeting, key=lambda value: abs(value - root)))


def safely_rounded(solution: Solution) -> float:
    """The boundary to the figures that are shown, rounded towards the side that meets the limit."""
    return _rounded(solution.value, downwards=solution.meets == "at most")


def allowed_values(solution: Solution, unit: str = "") -> str:
    """A boundary in words, such as "at most 18.4 m", with its other end if it has one. Safely rounded."""
    boundary = text.number(safely_rounded(solution))
    if solution.other_end is None:
        return f"{solution.meets} {boundary} {unit}".strip()
    other = text.number(_rounded(solution.other_end, downwards=solution.meets == "at least"))
    span = f"{other} to {boundary}" if solution.meets == "at most" else f"{boundary} to {other}"
    return f"from {span} {unit}".strip()


def tornado(trade: Trade, fraction: float, logarithmic: bool = False) -> list[Swing]:
    """Each input moved down and up by a fraction of itself, the widest swing first.

    An input on a log scale is divided and multiplied by ten. A move to an impossible value is left out.
    """
    present = float(trade.outcome())
    swings = []
    for name, varied in trade.inputs.items():
        values = _moved(varied, fraction)
        outcomes = trade.outcome(**{name: values})
        is_impossible = np.isnan(outcomes)
        values = np.where(is_impossible, varied.value, values)
        outcomes = np.where(is_impossible, present, outcomes)
        if not np.allclose(outcomes, present, rtol=1e-9, atol=0):
            swings.append(Swing(varied, tuple(values.tolist()), tuple(outcomes.tolist())))

    def width(swing: Swing) -> float:
        ends = np.array([*swing.outcomes, present])
        return float(np.ptp(np.log(ends.clip(np.finfo(float).tiny)) if logarithmic else ends))

    return sorted(swings, key=width, reverse=True)


def _moved(varied: Input, fraction: float) -> np.ndarray:
    """The input lowered and raised, within its limits. A whole number moves by at least one."""
    if varied.scale == "log":
        return np.clip([varied.value / 10, varied.value * 10], *varied.limits)
    step = abs(varied.value) * fraction
    if varied.scale == "whole":
        step = max(round(step), 1)
    return np.clip([varied.value - step, varied.value + step], *varied.limits)


def _refined(trade: Trade, name: str, values: np.ndarray, meets: np.ndarray, crossing: int) -> float:
    """The last value that meets the limit between two neighbours of a scan."""
    if trade.is_smooth:
        ends = values[crossing : crossing + 2]
        return log_crossing(lambda value: float(trade.outcome(**{name: np.array(value)})), trade.limit, *ends)
    inside = values[crossing] if meets[crossing] else values[crossing + 1]
    outside = values[crossing + 1] if meets[crossing] else values[crossing]
    for _ in range(_REFINEMENTS):
        between = np.linspace(inside, outside, _REFINING_POINTS)
        if trade.inputs[name].scale == "whole":
            between = between.round()
        holds = trade.outcome(**{name: between[1:-1]}) <= trade.limit
        holding = np.logical_and.accumulate(holds).sum()
        inside = between[holding]
        outside = between[holding + 1]
    return float(inside)


def _rounded(value: float, downwards: bool) -> float:
    """To one decimal, or three figures below 1. From 1,000 it is whole, as `text.number` shows it."""
    if abs(value) < 1:
        return (rounding.down_to_figures if downwards else rounding.up_to_figures)(value, 3)
    return float((rounding.down if downwards else rounding.up)(value, 1 if abs(value) < 1000 else 0))


def _scan(varied: Input, is_smooth: bool) -> np.ndarray:
    """All of the limits, more finely over the usual span."""
    spaced = np.geomspace if varied.limits[0] > 0 else np.linspace
    if is_smooth:
        nearby = np.clip(varied.value * np.array([0.8, 1, 1.25]), *varied.limits)
        return np.unique([*spaced(*varied.limits, _SMOOTH_SCAN_POINTS), *nearby])
    values = np.concatenate([spaced(*varied.limits, _SCAN_POINTS), axis(varied, 32), [varied.value]])
    return np.unique(values.round() if varied.scale == "whole" else values)
