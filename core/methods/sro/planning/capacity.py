"""The capacity at the target: what a runway with an aircraft always waiting can land within it.

A saturated runway has the highest risk for its spacing, so that spacing meets the target at any demand.
Every pair's separation moves by the same seconds. For a fleet, that is a change of the buffer.
"""

import math

import numpy as np

from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Input, Trade, solve

_SHORTEST_SEPARATION_S = 10.0
_LONGEST_SEPARATION_S = 600.0


def separation_at_target_s(stream: Stream, target: float, buffer_s: float = math.inf) -> float | None:
    """The least mean separation at which a saturated runway meets the target, or None if none does.

    buffer_s: how far the present separations are above their minima, which they must keep.
    """
    room_s = min(buffer_s, np.min(stream.separation_mean_s - stream.separation_sd_s))
    shortest_s = max(stream.separation_s - room_s, _SHORTEST_SEPARATION_S)
    limits = (shortest_s, max(stream.separation_s, _LONGEST_SEPARATION_S))
    varied = {"separation_mean_s": Input("", "s", stream.separation_s, limits, limits, None)}
    trade = Trade(lambda changes: stream.changed(changes).saturated().risk(), varied, target, is_smooth=True)
    solution = solve(trade, "separation_mean_s")
    return None if solution.meets == "never" else solution.value


def capacity_at_target_per_h(stream: Stream, target: float, buffer_s: float = math.inf) -> float | None:
    """The landings an hour at that separation."""
    separation_s = separation_at_target_s(stream, target, buffer_s)
    return None if separation_s is None else rate_per_h(separation_s)


def rate_per_h(least_s: float) -> float:
    """The highest hourly rate that a least time allows, rounded down to three figures."""
    return rounding.down_to_figures(SECONDS_PER_HOUR / least_s, 3)


def landings_per_h(stream: Stream) -> float:
    """The demand, or what the spacing lets land if that is less."""
    return SECONDS_PER_HOUR / max(stream.mean_interarrival_s.item(), stream.separation_s)
