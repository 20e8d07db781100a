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
    TRIAL,
    UNION,
    Tables,
)
from aerorisk.core.methods.adw.simulation.kernel.rejection import may_conflict
from aerorisk.core.methods.adw.simulation.scenario import (
    DELAY_SLOT,
    ORIGIN,
    POSITION_SLOT,
    REPLAY_STRIDE,
    WEATHER_SLOT,
)
from aerorisk.core.numerics.compiling import Record, aligned_zeros, compiled, inlined


class Outcome(NamedTuple):
    """The violating intervals of every pair, and the trials whose drawn position was a violation."""

    intervals: np.ndarray
    violations: np.ndarray
    rejected: int


def run_trials(tables: Tables, start: int, stop: int) -> Outcome:
    """Fly the trials from `start` up to `stop` (Henry et al. 2013, IV.C.9). Intervals are in NM or s."""
    flights = aligned_zeros((2,), FLIGHT)
    union = np.zeros(1, UNION)
    capacity = stop - start + MAX_INTERVALS
    while True:
        intervals = np.empty(capacity, INTERVAL)
        violations = np.empty(stop - start, np.int64)
        found, hits, rejected = _run(tables, start, stop, flights, union, intervals, violations)
        if found >= 0:
            return Outcome(intervals[:found], violations[:hits], rejected)
        capacity *= 2


def draws(tables: Tables, trials: np.ndarray) -> np.ndarray:
    """A `TRIAL` record of what each trial drew, without its closest approach."""
    rows = np.zeros(len(trials), TRIAL)
    _describe(tables, np.ascontiguousarray(trials, np.int64), np.empty(0), np.zeros((1, 2), FLIGHT), rows)
    return rows


def approaches(
    tables: Tables, trials: np.ndarray, positions: np.ndarray, keep_flights: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """The paper's trial: the closest approach over two whole flights, with the first at the given position.

    Gives a `TRIAL` record for each trial and, with `keep_flights`, its two `FLIGHT` records.
    """
    rows = np.zeros(len(trials), TRIAL)
    flights = np.zeros((len(trials) if keep_flights else 1, 2), FLIGHT)
    _describe(tables, np.ascontiguousarray(trials, np.int64), np.ascontiguousarray(positions), flights, rows)
    return rows, flights


@inlined
def recorded_pair(trial: int, first_count: int, second_count: int) -> tuple[int, int]:
    """The two observed flights of a replay's trial. Its first `first_count × second_count` have each pair
    once.
    """
    first = trial % first_count
    return first, (trial // first_count + first * REPLAY_STRIDE) % second_count


class _Reading(NamedTuple):
    """Where and when the independent variable is read.

    path_ft: the first aircraft's path at position zero. time_s: the second aircraft's own time.
    """

    path_ft: float
    time_s: float


@inlined
def _start(tables: Tables, flights: np.ndarray, trial: int) -> int:
    """Draw both aircraft in one weather, and give that report's index."""
    rules = tables.rules[0]
    number = uniform(rules.key, trial, WEATHER_SLOT)
    report = int(tables.guide[int(number * len(tables.guide))])
    while tables.weather[report, RUNNING_SHARE] <= number:
        report += 1
    temperature_c = tables.weather[report, TEMPERATURE]
    recorded = (0, 0)
    if tables.streams[0].recorded_count:
        recorded = recorded_pair(trial, tables.streams[0].recorded_count, tables.streams[1].recorded_count)
    for side in range(2):
        flight = flights[side]
        flight.headwind_kt = tables.weather[report, HEADWIND + side]
        flight.crosswind_kt = tables.weather[report, CROSSWIND + side]
        draw(flight, tables.streams[side], tables, temperature_c, trial, recorded[side])
    for side in range(2):
        begin(flights[side], tables.streams[side], tables.models, tables.profiles)
        lay_ground_track(flights[side], tables.streams[side], tables.profiles, rules.key, trial)
    return report


@compiled
def _reading(tables: Tables, second: Record, trial: int) -> _Reading:
    """A departure is cleared a roll delay before its own time zero, which is brake release."""
    rules = tables.rules[0]
    stream = tables.streams[1]
    cleared_s = -quantile(rules.roll_delay_s, uniform(rules.key, trial, DELAY_SLOT))
    if rules.variable != STAGGER:
        return _Reading(-tables.streams[0].to_intersection_ft, cleared_s)
    if stream.rolls:
        return _Reading(-stream.to_intersection_ft, cleared_s)
    return _Reading(-stream.to_intersection_ft, time_at(second, tables.profiles, -stream.to_intersection_ft))


@compiled
def _offset_of(
    position: float, first: Record, rules: Record, profiles: np.ndarray, reading: _Reading
) -> float:
    if rules.variable == DELAY:
        return position - reading.time_s
    return time_at(first, profiles, reading.path_ft - position * FT_PER_NM) - reading.time_s


@compiled
def _positions_of(
    low: float, high: float, first: Record, rules: Record, profiles: np.ndarray, reading: _Reading
) -> tuple[float, float]:
    """Path increases with time, so an interval of offsets is an interval of positions."""
    if rules.variable == DELAY:
        return low + reading.time_s, high + reading.time_s
    near_ft = path_at(first, profiles, high + reading.time_s)
    far_ft = path_at(first, profiles, low + reading.time_s)
    return (reading.path_ft - near_ft) / FT_PER_NM, (reading.path_ft - far_ft) / FT_PER_NM


@compiled
def _run(
    tables: Tables,
    start: int,
    stop: int,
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
        _start(tables, flights, trial)
        if not may_conflict(first, second, rules, profiles):
            rejected += 1
            continue
        place_zone(first, rules.airborne_only)
        place_zone(second, rules.airborne_only)
        reading = _reading(tables, second, trial)
        violating_offsets(first, second, rules, union)
        if found + union.size > len(intervals):
            return -1, 0, 0
        position = rules.low + uniform(rules.key, trial, POSITION_SLOT) * (rules.high - rules.low)
        violates = False
        for item in range(union.size):
            row = intervals[found + item]
            row.low, row.high = _positions_of(
                union.low[item], union.high[item], first, rules, profiles, reading
            )
            row.trial = trial
            row.first_type = first.fleet_index
            row.second_type = second.fleet_index
            violates |= row.low < position < row.high
        found += union.size
        if violates:
            violations[hits] = trial
            hits += 1
    return found, hits, rejected


@compiled
def _describe(
    tables: Tables, trials: np.ndarray, positions: np.ndarray, flights: np.ndarray, rows: np.ndarray
) -> None:
    """Fill in each trial's draws and, if there are `positions`, its closest approach."""
    rules = tables.rules[0]
    profiles = tables.profiles
    for index in range(len(trials)):
        pair = flights[index % len(flights)]
        row = rows[index]
        row.report = _start(tables, pair, trials[index])
        for side in range(2):
            flight = pair[side]
            row.fleet_index[side] = flight.fleet_index
            row.model[side] = flight.model
            row.start[side] = flight.start
            row.missed_distance_nm[side] = flight.missed_distance_nm
            for item in range(flight.rows):
                row.coefficients[side, item] = flight.coefficients[item]
        if not len(positions):
            continue
        for side in range(2):
            flight = pair[side]
            flight.zone_from, flight.zone_to = flight.first_node, flight.last_node
            fly_to_node(flight, profiles, flight.first_node)
            fly_to_node(flight, profiles, flight.last_node)
            place_zone(flight, rules.airborne_only)
        first, second = pair[0], pair[1]
        offset = _offset_of(positions[index], first, rules, profiles, _reading(tables, second, trials[index]))
        row.closest_3d_ft, time_s = closest_approach(first, second, offset, rules.airborne_only, 1.0)
        row.closest_2d_ft = closest_approach(first, second, offset, rules.airborne_only, 0.0)[0]
        for side in range(2):
            flight = pair[side]
            row.time_s[side] = time_s + (0.0 if side else offset)
            place = row.time_s[side] + ORIGIN
            node = min(max(int(place), flight.first_node), flight.last_node - 1)
            climb = flight.height[node + 1] - flight.height[node]
            row.height_ft[side] = flight.height[node] + climb * (place - node)
            row.speed_fps[side] = flight.path[node + 1] - flight.path[node]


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
