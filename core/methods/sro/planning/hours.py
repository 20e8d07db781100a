"""P(SRO) through the day. Each hour is taken as a steady queue at the rate that lands in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.result import Hour


def hour_by_hour(stream: Stream, demand_per_h: Sequence[float]) -> tuple[Hour, ...]:
    """The landings, risk and go-arounds of each hour. Demand beyond the capacity waits for the next hour."""
    if not demand_per_h:
        return ()
    capacity_per_h = SECONDS_PER_HOUR / stream.separation_s
    landed = []
    backlogs = [0.0]
    for demand in demand_per_h:
        wanting = demand + backlogs[-1]
        landed.append(min(wanting, capacity_per_h))
        backlogs.append(wanting - landed[-1])
    interarrivals_s = SECONDS_PER_HOUR / np.maximum(landed, 1e-6)
    # The profile shows the peaks, so a fit's own allowance for them is taken out.
    steady = replace(stream, bunching=np.maximum(stream.bunching, 1.0))
    risks = steady.changed({"mean_interarrival_s": interarrivals_s}).risk()
    return tuple(
        Hour(
            hour=hour,
            demand=demand,
            landings=landed[hour],
            backlog=backlogs[hour + 1],
            p_sro=risks[hour] if landed[hour] else 0.0,
            go_arounds=risks[hour] * landed[hour],
        )
        for hour, demand in enumerate(demand_per_h)
    )
