"""The hours that a record of tracks covers. A file does not say when its receiver was off."""

import math
from dataclasses import dataclass

import numpy as np

from aerorisk.core.tracks.flights import Flights

_SHORTEST_OUTAGE_S = 1800.0
# Steady random traffic has a silence as long as an outage in one record of this many.
_RECORDS_PER_FALSE_OUTAGE = 100


@dataclass(frozen=True)
class Watch:
    """The hours watched within each clock hour, from `first_hour` (counted from 1970) on.

    left_out_h: silences that were taken for outages or nights, none shorter than `outage_s`.
    """

    first_hour: int
    hours: np.ndarray
    left_out_h: float
    outage_s: float

    @property
    def hours_of_day(self) -> np.ndarray:
        """The UTC hour of each entry."""
        return (self.first_hour + np.arange(len(self.hours))) % 24


def of(flights: Flights) -> Watch:
    """From the first report to the last, without gaps that are too long for Poisson traffic.

    Counting an outage as empty sky would understate the density. Leaving out a quiet night overstates the
    mean, which is the safe side.
    """
    starts_s = flights.time_s[flights.first[:-1]]
    order = np.argsort(starts_s)
    starts_s = starts_s[order]
    heard_until_s = np.maximum.accumulate(flights.time_s[flights.first[1:] - 1][order])
    # Random intervals have an upper quartile of ln 4 times their mean. Neither outages nor flights that come
    # in twos and threes move it much.
    intervals_s = np.diff(starts_s, prepend=starts_s[0])
    mean_interval_s = np.quantile(intervals_s, 0.75, method="lower") / math.log(4)
    chance_s = float(mean_interval_s) * math.log(_RECORDS_PER_FALSE_OUTAGE * len(starts_s))
    outage_s = max(_SHORTEST_OUTAGE_S, chance_s)
    silences_s = starts_s[1:] - heard_until_s[:-1]
    is_outage = silences_s > outage_s

    on_s = starts_s[np.append(True, is_outage)]
    off_s = heard_until_s[np.append(is_outage, True)]
    switches_s = np.column_stack([on_s, off_s]).ravel()
    watched_by_switch_s = np.repeat(np.append(0, np.cumsum(off_s - on_s)), 2)[1:-1]
    first_hour = math.floor(on_s[0] / 3600)
    clock_s = 3600.0 * np.arange(first_hour, math.floor(off_s[-1] / 3600) + 2)
    return Watch(
        first_hour=first_hour,
        hours=np.diff(np.interp(clock_s, switches_s, watched_by_switch_s)) / 3600,
        left_out_h=float(silences_s[is_outage].sum() / 3600),
        outage_s=outage_s,
    )
