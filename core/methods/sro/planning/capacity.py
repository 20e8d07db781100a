"""The value of one input at which P(SRO) equals the target, in few evaluations, and its safe rounding."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.numerics.trade import Solution, Trade, safely_rounded

_SCAN_POINTS = 10
_TOLERANCE_S = 1e-5


def solve_smooth(trade: Trade, name: str) -> Solution:
    """As `trade.solve`, for a stream of many pairs, which is too costly to scan finely."""
    varied = trade.inputs[name]
    nearby = np.clip([0.8 * varied.value, 1.25 * varied.value], *varied.limits)
    values = np.unique([*np.geomspace(*varied.limits, _SCAN_POINTS), *nearby, varied.value])
    risks = trade.outcome(**{name: values})
    is_possible = ~np.isnan(risks)
    values = values[is_possible]
    risks = risks[is_possible]
    meets = risks <= trade.limit
    if meets.all():
        return Solution(input=name, meets="always", value=values[risks.argmax()], outcome=risks.max())
    if not meets.any():
        return Solution(input=name, meets="never", value=values[risks.argmin()], outcome=risks.min())

    def risk_at(value: float) -> float:
        return float(trade.outcome(**{name: np.array(value)}))

    crossings = np.flatnonzero(meets[1:] != meets[:-1])
    nearest = crossings[np.abs(values[crossings] - varied.value).argmin()]
    value = crossing(risk_at, trade.limit, values[nearest], values[nearest + 1])
    side = "at most" if meets[nearest] else "at least"
    return Solution(input=name, meets=side, value=value, outcome=risk_at(value))


def crossing(risk_at: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Where the risk passes the target between two values, on the side that meets it."""
    excesses: dict[float, float] = {}

    def excess(value: float) -> float:
        if value not in excesses:
            excesses[value] = math.log(max(risk_at(value), 1e-300) / target)
        return excesses[value]

    # An end that lies on the target may fall to either side of it from one evaluation to the next.
    if excess(low) * excess(high) > 0:
        return min((low, high), key=lambda value: abs(excess(value)))
    root = optimize.brentq(excess, low, high, xtol=_TOLERANCE_S)
    meeting = [value for value, found in excesses.items() if found <= 0]
    return min(meeting, key=lambda value: abs(value - root))


def rounded_up_s(least_s: float) -> float:
    """A least time, rounded up to the four figures in which every limit is shown."""
    return safely_rounded(Solution(input="", meets="at least", value=least_s, outcome=0))


def rounded_down_per_h(rate_per_h: float) -> float:
    """A highest rate, rounded down to three figures."""
    decimals = 2 - math.floor(math.log10(rate_per_h))
    return round(math.floor(rate_per_h * 10**decimals + 1e-9) / 10**decimals, decimals)


def rate_per_h(least_s: float) -> float:
    """The highest rate that a least time allows, from that time as it is shown."""
    return rounded_down_per_h(SECONDS_PER_HOUR / rounded_up_s(least_s))
