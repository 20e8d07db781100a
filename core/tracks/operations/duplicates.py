"""One operation that several feeds report, counted once, even if their clocks differ.

A feed is a sensor that the file names or, without one, a file. Two operations of the same kind on the same
runway are one when

- two sensors see them within 30 s, unless their addresses differ;
- they have one address, or one callsign in two feeds, and are within 2 minutes, in which no aircraft can
  come round again; or
- their feeds repeat each other at a steady lag. That may be up to a minute between two sensors, and up to
  the difference between two time zones if the aircraft are named alike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.operations import Operation

REPEATED = "the same operation from another sensor"
_SAME_MOMENT_S = 30.0
_UNNAMED_LAG_S = 60.0
_SHORTEST_CIRCUIT_S = 120.0
_NEAR_S = 180.0
_TIME_ZONES_S = 15 * 3600.0
_NEIGHBOURS = 8
# A lag is steady if this many operations, and this share of the smaller feed's, have it to this precision.
_FEWEST_REPEATS = 3
_REPEATED_SHARE = 0.5
_STEADY_S = 4.0
# A lag is measured over this time on each side of the height of 200 ft, where the aircraft is this fast.
_COMPARED_S = 60.0
_FLYING_MPS = 20.0


class Merged(NamedTuple):
    """The operations that stay, in time order, and a warning for each feed whose clock is out."""

    operations: list[Operation]
    warnings: list[str]


def merged(operations: list[Operation], flights: Flights) -> Merged:
    """Of two reports of one operation, that of the feed with more operations stays.

    What only a lagging feed has seen is put on the other's clock, so that intervals between flights hold.
    """
    seen = _described(operations, flights)
    pairs = _candidates(seen)
    if pairs.empty:
        return Merged(operations, [])
    both = zip(pairs["kept"], pairs["repeat"], strict=True)
    pairs["lag_s"] = [_lag_s(operations[kept], operations[repeat]) for kept, repeat in both]
    apart_s = pairs["lag_s"].abs()
    is_repeat = (pairs["two_sensors"] & (apart_s < _SAME_MOMENT_S)) | (
        pairs["one_aircraft"] & (apart_s < _SHORTEST_CIRCUIT_S)
    )
    may_lag = pairs["named_alike"] | (pairs["two_sensors"] & (apart_s <= _UNNAMED_LAG_S))
    clock_errors_s: dict[str, float] = {}
    warnings = []
    for repeats in _steady_repeats(pairs[may_lag], seen["feed"].value_counts()):
        is_repeat[repeats.index] = True
        lag_s = float(repeats["lag_s"].median())
        main_feed = repeats["kept_feed"].iat[0]
        feed = repeats["repeat_feed"].iat[0]
        if abs(lag_s) > _STEADY_S and feed not in clock_errors_s:
            clock_errors_s[feed] = lag_s + clock_errors_s.get(main_feed, 0.0)
            warnings.append(
                f"The clock of {feed} is {abs(lag_s):,.0f} s {'late' if lag_s > 0 else 'early'} against that "
                f"of {main_feed}. The {len(repeats):,} operations that both report are counted once."
            )
    repeated = set(pairs.loc[is_repeat, "repeat"])
    kept = [
        _earlier(operation, clock_errors_s.get(feed, 0.0))
        for index, (operation, feed) in enumerate(zip(operations, seen["feed"], strict=True))
        if index not in repeated
    ]
    return Merged(sorted(kept, key=lambda operation: operation.low_time_s), warnings)


def _described(operations: Sequence[Operation], flights: Flights) -> pd.DataFrame:
    """A row an operation. `rank` is lower for the one that is kept of two."""
    flight = np.array([each.flight for each in operations], int)
    seen = flights.labels.iloc[flight].reset_index(drop=True)
    sensor = seen["sensor"].astype(str)
    seen["feed"] = ("sensor " + sensor).where(sensor != "", "file " + (seen["file"] + 1).astype(str))
    seen["name"] = seen["icao24"].where(seen["icao24"] != "", seen["callsign"])
    seen["flight"] = flight
    seen["use"] = pd.factorize(np.array([f"{each.kind} {each.runway.name}" for each in operations]))[0]
    seen["time_s"] = np.array([each.floor_time_s for each in operations], float)
    feeds = seen.groupby("feed")["time_s"]
    reports = np.array([len(each.time_s) for each in operations], int)
    order = np.lexsort((-reports, pd.factorize(seen["feed"])[0], -feeds.transform("size").to_numpy()))
    seen["rank"] = np.argsort(order)
    return seen


def _candidates(seen: pd.DataFrame) -> pd.DataFrame:
    """The pairs of operations that may be one, with what speaks for it."""
    near = _neighbours(seen, ["use"], _NEAR_S)
    named = _neighbours(seen[seen["name"] != ""], ["use", "name"], _TIME_ZONES_S)
    pairs = np.unique(np.concatenate([near, named]), axis=0)
    by_rank = np.argsort(seen["rank"].to_numpy()[pairs], axis=1)
    kept, repeat = np.take_along_axis(pairs, by_rank, axis=1).T

    def agree(label: str) -> np.ndarray:
        values = seen[label].to_numpy()
        return (values[kept] == values[repeat]) & (values[kept] != "")

    def differ(label: str) -> np.ndarray:
        values = seen[label].to_numpy()
        return (values[kept] != values[repeat]) & (values[kept] != "") & (values[repeat] != "")

    one_aircraft = agree("icao24") | (agree("callsign") & differ("feed"))
    found = pd.DataFrame(
        {
            "kept": kept,
            "repeat": repeat,
            "kept_feed": seen["feed"].to_numpy()[kept],
            "repeat_feed": seen["feed"].to_numpy()[repeat],
            "two_sensors": (seen["sensor"].to_numpy()[kept] != seen["sensor"].to_numpy()[repeat]),
            "one_aircraft": one_aircraft,
            "named_alike": (one_aircraft | agree("flight_id")) & differ("feed"),
        }
    )
    time_s = seen["time_s"].to_numpy()
    is_near = np.abs(time_s[kept] - time_s[repeat]) <= _NEAR_S
    has_enough = seen.groupby("feed")["feed"].transform("size").to_numpy()[repeat] >= _FEWEST_REPEATS
    is_possible = (found["named_alike"] & has_enough) | ((found["two_sensors"] | one_aircraft) & is_near)
    return found[is_possible & differ("flight") & ~differ("icao24")].reset_index(drop=True)


def _neighbours(seen: pd.DataFrame, alike: list[str], within_s: float) -> np.ndarray:
    """Pairs of rows, the earlier first, that have these columns alike and are close in time."""
    ordered = seen.sort_values([*alike, "time_s"], kind="stable")
    rows = ordered.index.to_numpy()
    group = ordered.groupby(alike).ngroup().to_numpy()
    time_s = ordered["time_s"].to_numpy()
    pairs = []
    for step in range(1, _NEIGHBOURS + 1):
        is_close = (group[step:] == group[:-step]) & (time_s[step:] - time_s[:-step] <= within_s)
        pairs.append(np.column_stack([rows[:-step][is_close], rows[step:][is_close]]))
    return np.concatenate(pairs)


def _steady_repeats(pairs: pd.DataFrame, feed_sizes: pd.Series) -> Iterator[pd.DataFrame]:
    """For each two feeds that repeat each other, the pairs that have their commonest lag."""
    for _, between in pairs.groupby(["kept_feed", "repeat_feed"], sort=False):
        ordered = between.sort_values("lag_s")
        lag_s = ordered["lag_s"].to_numpy()
        stop = np.searchsorted(lag_s, lag_s + 2 * _STEADY_S, side="right")
        start = int(np.argmax(stop - np.arange(len(lag_s))))
        repeats = ordered.iloc[start : stop[start]]
        if len(repeats) >= max(_FEWEST_REPEATS, _REPEATED_SHARE * feed_sizes[ordered["repeat_feed"].iat[0]]):
            yield repeats


def _lag_s(one: Operation, other: Operation) -> float:
    """How much later the other passes the same places along the runway's line."""
    along_m, time_s = _progress(one)
    other_along_m, other_time_s = _progress(other)
    nearest_m = max(along_m[0], other_along_m[0])
    furthest_m = min(along_m[-1], other_along_m[-1])
    if nearest_m >= furthest_m:
        return other.floor_time_s - one.floor_time_s
    places_m = np.linspace(nearest_m, furthest_m, 7)[1:-1]
    lags_s = np.interp(places_m, other_along_m, other_time_s) - np.interp(places_m, along_m, time_s)
    return float(np.median(lags_s))


def _progress(operation: Operation) -> tuple[np.ndarray, np.ndarray]:
    """Distances along the runway's line that never fall, and their times, near the ground."""
    from_floor_s = np.abs(operation.time_s - operation.floor_time_s)
    is_compared = (from_floor_s <= _COMPARED_S) & (operation.speed_mps > _FLYING_MPS)
    is_compared[from_floor_s.argmin()] = True
    return np.maximum.accumulate(-operation.before_m[is_compared]), operation.time_s[is_compared]


def _earlier(operation: Operation, by_s: float) -> Operation:
    if not by_s:
        return operation
    return replace(operation, time_s=operation.time_s - by_s, floor_time_s=operation.floor_time_s - by_s)
