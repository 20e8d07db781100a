"""Encounters flown second by second, and scored as nominal and as flown."""

import math

import numpy as np

from aerorisk.core.methods.encounters.bench import flags, settings
from aerorisk.core.methods.encounters.bench.crew import Crew
from aerorisk.core.methods.encounters.bench.kernel import daa, pilot, sensor, tcas
from aerorisk.core.methods.encounters.bench.kernel.records import AIRCRAFT
from aerorisk.core.methods.encounters.bench.kernel.volumes import dot, enters_cylinder, is_not_well_clear
from aerorisk.core.methods.encounters.bench.pairs import Motion, Pairs
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.numerics.compiling import Record, compiled, inlined

TRACED = ("north_ft", "east_ft", "altitude_ft", "heading", "sense", "rate_fps", "track")
"""What a trace holds for each second and aircraft. Angles are in radians."""


def fly(bench: Bench, pairs: Pairs, crew: Crew, trace: np.ndarray | None = None) -> np.ndarray:
    """Each encounter's `flags`, with the bench's built-in logic. A single encounter can fill a `trace`."""
    nominal = Motion(
        np.ascontiguousarray(pairs.place, complex),
        np.ascontiguousarray(pairs.velocity, complex),
        np.ascontiguousarray(pairs.altitude, float),
        np.ascontiguousarray(pairs.climb, float),
    )
    spans = np.column_stack([pairs.first, pairs.last, pairs.index]).astype(np.int64)
    found = np.empty(len(pairs), np.int64)
    # The third record stays as it is here, and each aircraft starts each encounter as a copy of it.
    aircraft = np.zeros(3, AIRCRAFT)
    for name in ("looked_s", "track_s", "due_s"):
        aircraft[name] = -math.inf
    if trace is None:
        trace = np.empty((0, 2, len(TRACED)))
    _fly_all(bench, nominal, spans, crew, aircraft, found, trace)
    return found


@compiled
def _fly_all(
    bench: Bench,
    nominal: Motion,
    spans: np.ndarray,
    crew: Crew,
    aircraft: np.ndarray,
    found: np.ndarray,
    trace: np.ndarray,
) -> None:
    for row in range(len(found)):
        for side in range(2):
            aircraft[side] = aircraft[2]
            own = aircraft[side]
            own.is_equipped = crew.is_equipped[row, side] and bench.logic != settings.NO_LOGIC
            own.leads = side == crew.leader[row]
            own.responds = crew.responds[row, side]
            own.delay_s = crew.delay_s[row, side]
            own.bias_ft = crew.bias_ft[row, side]
            own.rest_heading = crew.rest_heading[row]
        found[row] = _fly_one(bench, nominal, spans, row, crew.start[row], crew.leader[row], aircraft, trace)


@inlined
def _move_to(own: Record, nominal: Motion, row: int, side: int, second: int, last: int) -> None:
    """Put the aircraft on its nominal track at this second, and add what its manoeuvres have changed."""
    column = np.uint64(min(max(second, 0), last))
    straight_s = float(second - np.int64(column))
    cell = (np.uint64(row), np.uint64(side), column)
    velocity = nominal.velocity[cell]
    own.nominal_velocity = velocity
    own.nominal_climb = nominal.climb[cell]
    own.nominal_place = nominal.place[cell] + complex(straight_s * velocity.real, straight_s * velocity.imag)
    own.nominal_altitude = nominal.altitude[cell] + straight_s * own.nominal_climb
    own.place = own.nominal_place + own.shift
    own.velocity = velocity + own.drift
    own.altitude = own.nominal_altitude + own.rise


@inlined
def _score(
    bench: Bench, apart: complex, above: float, later_apart: complex, later_above: float, closing: complex
) -> int:
    """NMAC_BEFORE and LOSS_BEFORE for one second's move. `closing` is the relative velocity at its end."""
    found = 0
    if enters_cylinder(apart, later_apart, above, later_above, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT):
        found |= flags.NMAC_BEFORE
    radius_ft = bench.radius_ft
    height_ft = bench.height_ft
    if is_not_well_clear(later_apart, closing, later_above, radius_ft, height_ft, bench.tau_s):
        found |= flags.LOSS_BEFORE
    # Without a tau to look ahead, a small cylinder could be crossed between two seconds.
    if bench.tau_s < 1 and enters_cylinder(apart, later_apart, above, later_above, radius_ft, height_ft):
        found |= flags.LOSS_BEFORE
    return found


@inlined
def _fly_one(
    bench: Bench,
    nominal: Motion,
    spans: np.ndarray,
    row: int,
    start: int,
    leader: int,
    aircraft: np.ndarray,
    trace: np.ndarray,
) -> int:
    first = spans[row, 0]
    last = spans[row, 1]
    look_slot = spans[row, 2] * settings.SLOTS + settings.LOOK_SLOT
    one = aircraft[0]
    two = aircraft[1]
    for side in range(2):
        _move_to(aircraft[side], nominal, row, side, start, last)
        aircraft[side].climb = aircraft[side].nominal_climb
    nominal_apart = apart = two.place - one.place
    nominal_above = above = one.altitude - two.altitude
    closing = two.velocity - one.velocity
    found = 0
    if is_not_well_clear(apart, closing, above, bench.radius_ft, bench.height_ft, bench.tau_s):
        found |= flags.STARTS_INSIDE
    for second in range(start, last + settings.LONGEST_RUN_OUT_S + 1):
        # Score the move that has just ended. At the first second that is the moment alone.
        later_nominal_apart = two.nominal_place - one.nominal_place
        later_nominal_above = one.nominal_altitude - two.nominal_altitude
        later_apart = two.place - one.place
        later_above = one.altitude - two.altitude
        closing = two.velocity - one.velocity
        has_turned = one.has_turned or two.has_turned
        if second == first:
            nominal_apart = later_nominal_apart
            nominal_above = later_nominal_above
            apart = later_apart
            above = later_above
        if second >= first:
            score = 0
            if second <= last:
                nominal_closing = two.nominal_velocity - one.nominal_velocity
                score = _score(
                    bench,
                    nominal_apart,
                    nominal_above,
                    later_nominal_apart,
                    later_nominal_above,
                    nominal_closing,
                )
                found |= score
            if has_turned or one.has_moved or two.has_moved:
                score = _score(bench, apart, above, later_apart, later_above, closing)
            # Each "after" bit is the next one up from its "before" bit.
            found |= score << 1
        nominal_apart = later_nominal_apart
        nominal_above = later_nominal_above
        apart = later_apart
        above = later_above
        is_running_out = has_turned and dot(apart, closing) < 0 and second < last + settings.LONGEST_RUN_OUT_S
        if second >= last and not is_running_out:
            if len(trace):
                _keep(aircraft, trace, second - start)
            break

        now_s = second - start
        for turn in range(2):
            side = leader ^ turn
            slot = look_slot + (2 * now_s + side) * settings.SLOTS_PER_LOOK
            if aircraft[side].is_equipped and _advise(bench, aircraft[side], aircraft[1 - side], now_s, slot):
                found |= flags.ALERT
        if len(trace):
            _keep(aircraft, trace, now_s)
        for side in range(2):
            own = aircraft[side]
            if found & flags.ALERT and own.is_equipped:
                pilot.climb(bench, own, now_s)
                pilot.turn(bench, own, now_s, nominal.velocity[row, side, min(max(second + 1, 0), last)])
            else:
                own.climb = own.nominal_climb
            _move_to(own, nominal, row, side, second + 1, last)
    return found


@inlined
def _advise(bench: Bench, own: Record, other: Record, now_s: int, slot: int) -> bool:
    """Look, track and run the logic. Gives whether an advisory stands."""
    sensor.look(bench, own, other, now_s, slot)
    sensor.track(bench, own, now_s)
    intruder_sense = other.sense if own.is_tracked else 0
    if bench.logic == settings.TCAS:
        tcas.advise(own, intruder_sense, now_s)
    else:
        daa.advise(bench, own, intruder_sense, now_s)
    return own.sense != 0 or own.is_turn_advised != 0


@compiled
def _keep(aircraft: np.ndarray, trace: np.ndarray, now_s: int) -> None:
    """Write both aircraft's state in the order of `TRACED`."""
    for side in range(2):
        own = aircraft[side]
        trace[now_s, side, 0] = own.place.real
        trace[now_s, side, 1] = own.place.imag
        trace[now_s, side, 2] = own.altitude
        trace[now_s, side, 3] = sensor.own_heading(own)
        trace[now_s, side, 4] = own.sense
        trace[now_s, side, 5] = own.rate if own.sense else 0.0
        trace[now_s, side, 6] = own.advised_track if own.is_turn_advised else math.nan
