"""Runs of trials: what the rest of the analysis asks of the kernel."""

from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.adw.simulation.kernel.conflict import closest_approach, violating_offsets
from aerorisk.core.methods.adw.simulation.kernel.flight import (
    begin,
    draw,
    fly_to_node,
    path_at,
    quantile,
    time_at,
    uniform,
)
from aerorisk.core.methods.adw.simulation.kernel.ground_track import lay_ground_track, place_zone
from aerorisk.core.methods.adw.simulation.kernel.records import (
    CROSSWIND,
    DELAY,
    FLIGHT,
    HEADWIND,
    INTERVAL,
    MAX_INTERVALS,
    RUNNING_SHARE,
    STAGGER,
    TEMPERATURE,
    UNION,
    Tables,
)
from aerorisk.core.methods.adw.simulation.kernel.rejection import may_conflict
from aerorisk.core.methods.adw.simulation.scenario import DELAY_SLOT, ORIGIN, POSITION_SLOT, WEATHER_SLOT
from aerorisk.core.numerics.compiling import Record, aligned_zeros, compiled, inlined

APPROACH_COLUMNS = (
    "closest_3d_ft",
    "closest_2d_ft",
    "time_s",
    "first_height_ft",
    "second_height_ft",
    "first_speed_fps",
    "second_speed_fps",
)


class Outcome(NamedTuple):
    """The violating intervals of every pair, and the trials whose drawn position was a violation."""

    intervals: np.ndarray
    violations: np.ndarray
    rejected: int


def run_trials(tables: Tables, start: int, stop: int, with_intervals: bool = True) -> Outcome:
    """Fly the trials from `start` up to `stop` (Henry et al. 2013, IV.C.9).

    Intervals are in NM or seconds. Without them this is the paper's plain trial: one closest approach at one
    drawn position.
    """
    flights = aligned_zeros((2,), FLIGHT)
    union = np.zeros(1, UNION)
    capacity = stop - start + MAX_INTERVALS
    while True:
        intervals = np.empty(capacity, INTERVAL)
        violations = np.empty(stop - start, np.int64)
        found, hits, rejected = _run(
            tables, start, stop, with_intervals, flights, union, intervals, violations
        )
        if found >= 0:
            return Outcome(intervals[:found], violations[:hits], rejected)
        capacity *= 2


def approaches(tables: Tables, trials: np.ndarray) -> dict[str, np.ndarray]:
    """The closest approach of each trial over its whole flights, with no rejection."""
    rows = np.empty((len(trials), len(APPROACH_COLUMNS)))
    _describe(tables, np.ascontiguousarray(trials, np.int64), np.zeros(2, FLIGHT), rows)
    return dict(zip(APPROACH_COLUMNS, rows.T, strict=True))


class _Datum(NamedTuple):
    """Where and when the independent variable is read.

    path_ft: the first aircraft's path at position zero. time_s: the second aircraft's own time.
    """

    path_ft: float
    time_s: float


@inlined
def _start(tables: Tables, flights: np.ndarray, trial: int) -> tuple[int, float]:
    """Draw both aircraft in one weather. Gives that report's index and the drawn position."""
    rules = tables.rules[0]
    number = uniform(rules.key, trial, WEATHER_SLOT)
    report = int(tables.guide[int(number * len(tables.guide))])
    while tables.weather[report, RUNNING_SHARE] <= number:
        report += 1
    temperature_c = tables.weather[report, TEMPERATURE]
    for side in range(2):
        flight = flights[side]
        flight.headwind_kt = tables.weather[report, HEADWIND + side]
        flight.crosswind_kt = tables.weather[report, CROSSWIND + side]
        draw(flight, tables.streams[side], tables.models, tables.residuals, temperature_c, rules.key, trial)
    for side in range(2):
        begin(flights[side], tables.streams[side], tables.models, tables.profiles)
        lay_ground_track(flights[side], tables.streams[side], tables.profiles, rules.key, trial)
    return report, rules.low + uniform(rules.key, trial, POSITION_SLOT) * (rules.high - rules.low)


@compiled
def _datum(tables: Tables, second: Record, trial: int) -> _Datum:
    """A departure is cleared a roll delay before its own time zero, which is brake release."""
    rules = tables.rules[0]
    stream = tables.streams[1]
    cleared_s = -quantile(rules.roll_delay_s, uniform(rules.key, trial, DELAY_SLOT))
    if rules.variable != STAGGER:
        return _Datum(-tables.streams[0].to_intersection_ft, cleared_s)
    if stream.rolls:
        return _Datum(-stream.to_intersection_ft, cleared_s)
    return _Datum(-stream.to_intersection_ft, time_at(second, tables.profiles, -stream.to_intersection_ft))


@compiled
def _offset_of(position: float, first: Record, rules: Record, profiles: np.ndarray, datum: _Datum) -> float:
    if rules.variable == DELAY:
        return position - datum.time_s
    return time_at(first, profiles, datum.path_ft - position * FT_PER_NM) - datum.time_s


@compiled
def _positions_of(
    low: float, high: float, first: Record, rules: Record, profiles: np.ndarray, datum: _Datum
) -> tuple[float, float]:
    """Path increases with time, so an interval of offsets is an interval of positions."""
    if rules.variable == DELAY:
        return low + datum.time_s, high + datum.time_s
    near_ft = path_at(first, profiles, high + datum.time_s)
    far_ft = path_at(first, profiles, low + datum.time_s)
    return (datum.path_ft - near_ft) / FT_PER_NM, (datum.path_ft - far_ft) / FT_PER_NM


@compiled
def _run(
    tables: Tables,
    start: int,
    stop: int,
    with_intervals: bool,
    flights: np.ndarray,
    unions: np.ndarray,
    intervals: np.ndarray,
    violations: np.ndarray,
) -> tuple[int, int, int]:
    """Gives the counts of intervals (−1 if they do not fit), violations and early rejections."""
    rules = tables.rules[0]
    profiles = tables.profiles
    first, second = flights[0], flights[1]
    union = unions[0]
    found = hits = rejected = 0
    for trial in range(start, stop):
        weather, position = _start(tables, flights, trial)
        if not may_conflict(first, second, rules, profiles):
            rejected += 1
            continue
        place_zone(first, rules.airborne_only)
        place_zone(second, rules.airborne_only)
        datum = _datum(tables, second, trial)
        violates = False
        if with_intervals:
            violating_offsets(first, second, rules, union)
            if found + union.size > len(intervals):
                return -1, 0, 0
            for item in range(union.size):
                row = intervals[found + item]
                row.low, row.high = _positions_of(
                    union.low[item], union.high[item], first, rules, profiles, datum
                )
                row.trial = trial
                row.weather = weather
                row.first_type = first.fleet_index
                row.second_type = second.fleet_index
                row.missed_distance_nm = first.missed_distance_nm or second.missed_distance_nm
                violates |= row.low < position < row.high
            found += union.size
        else:
            earliest = float(first.zone_from - second.zone_to)
            latest = float(first.zone_to - second.zone_from)
            low, high = _positions_of(earliest, latest, first, rules, profiles, datum)
            if low <= position <= high:
                offset = _offset_of(position, first, rules, profiles, datum)
                violates = (
                    closest_approach(first, second, offset, rules.airborne_only, 1.0)[0] < rules.violation_ft
                )
        if violates:
            violations[hits] = trial
            hits += 1
    return found, hits, rejected


@compiled
def _describe(tables: Tables, trials: np.ndarray, flights: np.ndarray, rows: np.ndarray) -> None:
    rules = tables.rules[0]
    profiles = tables.profiles
    first, second = flights[0], flights[1]
    for index in range(len(trials)):
        position = _start(tables, flights, trials[index])[1]
        for side in range(2):
            flight = flights[side]
            flight.zone_from, flight.zone_to = flight.first_node, flight.last_node
            fly_to_node(flight, profiles, flight.first_node)
            fly_to_node(flight, profiles, flight.last_node)
            place_zone(flight, rules.airborne_only)
        offset = _offset_of(position, first, rules, profiles, _datum(tables, second, trials[index]))
        rows[index, 0], time_s = closest_approach(first, second, offset, rules.airborne_only, 1.0)
        rows[index, 1] = closest_approach(first, second, offset, rules.airborne_only, 0.0)[0]
        rows[index, 2] = time_s
        for side in range(2):
            flight = flights[side]
            place = time_s + ORIGIN + (0.0 if side else offset)
            node = min(max(int(place), flight.first_node), flight.last_node - 1)
            climb = flight.height[node + 1] - flight.height[node]
            rows[index, 3 + side] = flight.height[node] + climb * (place - node)
            rows[index, 5 + side] = flight.path[node + 1] - flight.path[node]


def lengths_by_bin(
    low: np.ndarray, high: np.ndarray, groups: np.ndarray, shape: tuple[int, int]
) -> np.ndarray:
    """The length of interval in each bin of each group, in bins.

    `low` and `high` are the intervals' ends, in bins. Each interval has a row of the groups that it counts
    in.
    """
    parts, openings = np.zeros(shape), np.zeros(shape)
    _spread(low, high, groups, parts, openings)
    return parts + np.cumsum(openings, axis=1)


@compiled
def _spread(
    low: np.ndarray, high: np.ndarray, groups: np.ndarray, parts: np.ndarray, openings: np.ndarray
) -> None:
    """Whole bins are counted in integers, so that nothing cancels in the far tails."""
    for index in range(len(low)):
        first, last = int(low[index]), int(high[index])
        for column in range(groups.shape[1]):
            group = groups[index, column]
            openings[group, first] += 1
            openings[group, last] -= 1
            parts[group, first] -= low[index] - first
            parts[group, last] += high[index] - last
