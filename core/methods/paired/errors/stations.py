"""Lateral error measured from arrivals, and a check of the normal tails that Madden (2014) assumes (III.B.2).

What tracks show is the distance from the extended centreline. It holds the navigation error and the error of
the surveillance as well as the flight technical error, and all of it is counted as flight technical error.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import bdtrc, ndtr, ndtri

from aerorisk.core.base.units import M_PER_NM
from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.separation.equations import SIGMAS_IN_95
from aerorisk.core.numerics.intervals import Bounded, binomial_lower, binomial_upper

if TYPE_CHECKING:
    from aerorisk.core.tracks.operations import Operation
    from aerorisk.core.tracks.traffic import Traffic

STATIONS_NM = np.arange(0, 12.25, 0.5)
FEWEST_FLIGHTS = 30
MOST_JOINING_SHARE = 0.1
CHECKED_SIGMAS = (3, 4)
# The tail probability of each limit and test: Bonferroni's correction for 95% over twelve stations.
_CHANCE = 0.025 / 12
_BEYOND_95 = 0.05
# A flight counts from where it first flies this near the centreline, and this nearly along it.
_ESTABLISHED_M = 100.0
_ESTABLISHED_SLOPE = math.tan(math.radians(2))
_SLOPE_BASE_M = 300.0
_LONGEST_GAP_S = 30.0
_FEWEST_DAYS = 5
_SECONDS_PER_DAY = 86_400
_FEWEST_IN_TAIL = 10
_CURVE_POINTS = 30
_RESOLUTION_M = 0.01
_ONE_SIDED_95 = 1.645
_ROUND_COUNTS = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)


class Station(Value):
    """The distances from the centreline, in metres, at one distance before the threshold.

    flights: those measured. joining: those left out because they were still joining the centreline.
    error_95_m: the distance that 95% stay within, with limits that assume no distribution.
    beyond: how many lie past three and four standard deviations of the normal curve with that 95% bound.
    is_normal: a binomial test finds those counts compatible with the normal curve.
    largest_m: the greatest distances, in falling order.
    curve: rows of a distance and the share at or past it.
    """

    before_nm: float
    flights: int
    joining: int
    median_m: float
    error_95_m: Bounded
    beyond: tuple[int, ...]
    is_normal: bool
    largest_m: tuple[float, ...]
    curve: tuple[tuple[float, float], ...]

    @property
    def is_established(self) -> bool:
        """Whether nearly all flights follow the centreline here, so that their scatter is their error."""
        return self.joining <= MOST_JOINING_SHARE * (self.flights + self.joining)


class RunwayErrors(Value):
    """The approaches to one runway. `aircraft` counts them by type."""

    runway: str
    approaches: int
    stations: tuple[Station, ...]
    aircraft: dict[str, int]


class AirportErrors(Value):
    """The approaches to every runway in a file of tracks. `source` names the file and what was kept of it."""

    source: str
    is_notional: bool
    runways: tuple[RunwayErrors, ...]


class Crossings(NamedTuple):
    """One approach at each station: metres to the right, NaN if unseen, and whether it is still joining."""

    right_m: np.ndarray
    is_joining: np.ndarray


def measure(traffic: "Traffic") -> AirportErrors:
    """The lateral errors of each runway's approaches. One that was broken off counts until it climbs."""
    names = sorted({each.runway.name for each in traffic.operations if each.kind != "departure"})
    runways = []
    for name in names:
        approaches = traffic.on(name, "arrival", "missed")
        types = Counter(traffic.label(each, "aircraft").strip().upper() for each in approaches)
        runways.append(
            RunwayErrors(
                runway=name, approaches=len(approaches), stations=_stations(approaches), aircraft=types
            )
        )
    source = f"{traffic.name}. {traffic.report.sentence()}"
    return AirportErrors(source=source, is_notional=traffic.is_notional, runways=runways)


def crossings(approach: "Operation") -> Crossings:
    """Where an approach passes each station on its way in, by straight lines between reports."""
    end = approach.low + 1 if approach.kind == "missed" else len(approach.before_m)
    inbound = slice(int(approach.before_m[:end].argmax()), end)
    # Distance flown towards the threshold must never fall for the interpolation, whatever the noise does.
    along_m = np.maximum.accumulate(-approach.before_m[inbound])
    right_m = approach.right_m[inbound]
    time_s = approach.time_s[inbound]
    stations_m = -STATIONS_NM * M_PER_NM

    after = np.searchsorted(along_m, stations_m).clip(max=len(along_m) - 1)
    is_seen = (along_m[0] < stations_m) & (stations_m <= along_m[-1])
    is_seen &= time_s[after] - time_s[after - 1] <= _LONGEST_GAP_S
    offset_m = np.interp(stations_m, along_m, right_m)

    earlier_m = np.interp(along_m - _SLOPE_BASE_M, along_m, right_m)
    later_m = np.interp(along_m + _SLOPE_BASE_M, along_m, right_m)
    slope = (later_m - earlier_m) / (2 * _SLOPE_BASE_M)
    is_lined_up = (np.abs(right_m) < _ESTABLISHED_M) & (np.abs(slope) < _ESTABLISHED_SLOPE)
    established_m = along_m.min(where=is_lined_up, initial=np.inf)
    is_joining = is_seen & (stations_m < established_m)
    return Crossings(np.where(is_seen & ~is_joining, offset_m, np.nan), is_joining)


def station(before_nm: float, right_m: np.ndarray, days: np.ndarray, joining: int = 0) -> Station:
    """The statistics of the offsets at one station. `days` numbers the day of each flight."""
    distances_m = np.maximum(np.abs(right_m), _RESOLUTION_M)
    falling_m = np.sort(distances_m)[::-1]
    count = len(falling_m)
    largest_m = falling_m[: _tail_count(count) + 1]
    error = _error_95_m(distances_m, days, largest_m)

    # The test gives the normal curve the widest scale that the interval allows.
    counts = []
    is_normal = True
    for sigmas in CHECKED_SIGMAS:
        counts.append(int((distances_m > sigmas * error.value / SIGMAS_IN_95).sum()))
        surely_beyond = int((distances_m > sigmas * error.high / SIGMAS_IN_95).sum())
        is_normal &= bool(_chance_of_at_least(surely_beyond, count, 2 * ndtr(-sigmas)) > _CHANCE)

    ranks = np.unique(np.geomspace(1, count, _CURVE_POINTS).round().astype(int))
    return Station(
        before_nm=before_nm,
        flights=count,
        joining=joining,
        median_m=float(np.median(right_m)),
        error_95_m=error,
        beyond=counts,
        is_normal=is_normal,
        largest_m=largest_m.round(2).tolist(),
        curve=[(round(float(falling_m[rank - 1]), 2), float(f"{rank / count:.4g}")) for rank in ranks],
    )


def design_error_m(found: Station, alert_sigmas: float) -> Bounded:
    """The 95% error to put into the equations, so that the alert bound contains the measured tails.

    The equations put the alert bound `alert_sigmas` standard deviations out (eq. 7). If a binomial test finds
    too many flights beyond it, the error is raised until the test passes. The upper limit assumes a Pareto
    tail beyond the observed flights, since a small sample cannot rule one out.
    """
    rate = 2 * float(ndtr(-alert_sigmas))
    to_95 = SIGMAS_IN_95 / alert_sigmas
    ranks = np.arange(1, len(found.largest_m) + 1)
    is_too_often = _chance_of_at_least(ranks, found.flights, rate) < _CHANCE
    seen_m = float(np.max(found.largest_m, where=is_too_often, initial=0.0)) * to_95
    possible_m = _power_tail_m(found.largest_m, found.flights, rate) * to_95
    return Bounded(
        value=max(found.error_95_m.value, seen_m),
        low=max(found.error_95_m.low, seen_m),
        high=max(found.error_95_m.high, seen_m, possible_m),
    )


def flights_to_settle(room: float, alert_sigmas: float) -> int | None:
    """About how many flights with normal errors bring the upper limit within `room` times their 95% error.

    None if a hundred thousand would not. The margin is doubled, since the worst of several stations counts.
    """
    rate = 2 * float(ndtr(-alert_sigmas))
    for flights in _ROUND_COUNTS:
        ranks = np.arange(_tail_count(flights) + 1) + 0.5
        largest = (-ndtri(ranks / flights / 2)).tolist()
        if _power_tail_m(largest, flights, rate, 2 * _ONE_SIDED_95) <= room * alert_sigmas:
            return flights
    return None


def _tail_count(flights: int) -> int:
    return max(_FEWEST_IN_TAIL, math.isqrt(flights))


def _stations(approaches: Sequence["Operation"]) -> list[Station]:
    passed = [crossings(each) for each in approaches]
    right_m = np.array([each.right_m for each in passed])
    joining = np.sum([each.is_joining for each in passed], axis=0)
    days = np.array([each.low_time_s // _SECONDS_PER_DAY for each in approaches])
    found = []
    for index, before_nm in enumerate(STATIONS_NM.tolist()):
        is_seen = np.isfinite(right_m[:, index])
        if is_seen.sum() >= FEWEST_FLIGHTS:
            found.append(station(before_nm, right_m[is_seen, index], days[is_seen], int(joining[index])))
    return found


def _error_95_m(distances_m: np.ndarray, days: np.ndarray, largest_m: np.ndarray) -> Bounded:
    """The 95th percentile, with distribution-free limits from the Clopper-Pearson interval of 5%."""
    value_m = float(np.quantile(distances_m, 1 - _BEYOND_95))
    flights = len(distances_m) / _design_effect(distances_m > value_m, days)
    beyond = _BEYOND_95 * flights
    most_share = binomial_upper(beyond, flights, _CHANCE)
    least_share = binomial_lower(beyond, flights, _CHANCE)
    high_m = float(np.quantile(distances_m, 1 - least_share))
    if least_share * len(distances_m) < 1:
        high_m = max(high_m, _power_tail_m(largest_m.tolist(), len(distances_m), least_share))
    return Bounded(value=value_m, low=float(np.quantile(distances_m, 1 - most_share)), high=high_m)


def _design_effect(is_beyond: np.ndarray, days: np.ndarray) -> float:
    """How many times larger the variance of a share is than if flights on one day were independent."""
    _, day = np.unique(days, return_inverse=True)
    day_count = int(day.max()) + 1
    if day_count < _FEWEST_DAYS or not is_beyond.any():
        return 1.0
    residuals = is_beyond - is_beyond.mean()
    by_day = np.bincount(day, residuals)
    between_days = by_day @ by_day * day_count / (day_count - 1)
    return float(np.clip(between_days / (residuals @ residuals), 1, len(days) / day_count))


def _power_tail_m(
    largest_m: Sequence[float], flights: int, share: float, errors: float = _ONE_SIDED_95
) -> float:
    """The distance that this share of flights would exceed under a Pareto tail.

    Its index is Hill's estimate, moved by `errors` standard errors towards a heavier tail.
    """
    *tail_m, start_m = largest_m
    slope = float(np.log(np.divide(tail_m, start_m)).mean())
    steepest = slope * (1 + errors / math.sqrt(len(tail_m)))
    return float(start_m * max(len(tail_m) / flights / share, 1) ** steepest)


def _chance_of_at_least(events: int | np.ndarray, trials: int, rate: float) -> np.ndarray:
    return np.where(np.greater(events, 0), bdtrc(np.maximum(events, 1) - 1, trials, rate), 1.0)
