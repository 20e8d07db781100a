"""The pilot's response over one second, within the aircraft's limits."""

import math

from aerorisk.core.methods.encounters.bench.kernel.sensor import heading_of, own_heading, wrapped
from aerorisk.core.methods.encounters.bench.settings import LEVEL_OFF_S, Bench
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.numerics.compiling import Record, inlined


@inlined
def _within(change: float, most: float) -> float:
    return min(max(change, -most), most)


@inlined
def _hear(bench: Bench, own: Record, now_s: int) -> None:
    """A first advisory is due after the pilot's delay, a change of it sooner, and its end at once.

    A new rate does not put off a climb or a descent that is already waiting, or a logic whose rate changes
    every second would never be obeyed.
    """
    is_adjustment = own.sense == own.due_sense and own.rate != 0 and own.due_rate != 0
    if is_adjustment and own.due_s >= now_s:
        own.due_rate = own.rate
        return
    if own.sense == 0:
        own.due_s = now_s
    elif own.due_sense == 0:
        own.due_s = now_s + own.delay_s
    else:
        own.due_s = max(now_s + min(rules.LATER_DELAY_S, own.delay_s), own.due_s)
    own.due_acceleration = bench.acceleration_fps2
    if own.due_sense != 0:
        own.due_acceleration *= rules.LATER_FPS2 / rules.STANDARD_FPS2
    own.due_sense = own.sense
    own.due_rate = own.rate


@inlined
def _possible_rate(bench: Bench, own: Record) -> float:
    """The advised rate, cut to what the aircraft can do, and so that it levels off above the floor."""
    if own.flown_sense > 0:
        return min(own.flown_rate, bench.max_climb_fps)
    rate = min(own.flown_rate, bench.max_descent_fps)
    room = max(own.altitude - bench.floor_ft, 0.0)
    return min(rate, room / (LEVEL_OFF_S + max(rate, 0.0) / bench.acceleration_fps2))


@inlined
def climb(bench: Bench, own: Record, now_s: int) -> None:
    """Fly the vertical advisory, once it is due. It updates `climb` and `rise`."""
    if own.sense != own.due_sense or (own.sense != 0 and own.rate != own.due_rate):
        _hear(bench, own, now_s)
    acting_s = 1.0
    if own.responds and now_s + 1 > own.due_s:
        if own.flown_sense == 0:
            acting_s = min(now_s + 1 - own.due_s, 1.0)
        own.flown_sense = own.due_sense
        own.flown_rate = own.due_rate
        own.acceleration = own.due_acceleration
    if not own.has_moved:
        own.climb = own.nominal_climb
    wanted = own.nominal_climb
    if own.flown_sense != 0:
        rate = _possible_rate(bench, own)
        if own.flown_sense * own.nominal_climb < rate:
            wanted = own.flown_sense * rate
            own.has_moved = True
    if own.has_moved:
        change = _within(wanted - own.climb, own.acceleration * acting_s)
        own.rise += own.climb + change * acting_s / 2 - own.nominal_climb
        own.climb += change


@inlined
def turn(bench: Bench, own: Record, now_s: int, next_nominal: complex) -> None:
    """After the delay, turn to the advised track. When the advice ends, turn back to the nominal heading.

    `next_nominal` is the nominal velocity at the end of this second.
    """
    if own.is_turn_advised and not own.was_turn_advised:
        own.turn_due_s = now_s + own.delay_s
    own.was_turn_advised = own.is_turn_advised
    follows = own.is_turn_advised and own.responds and now_s + 1 > own.turn_due_s
    if not (follows or own.has_turned):
        return
    heading = own_heading(own)
    own.has_turned = True
    speed = abs(next_nominal)
    if follows:
        acting_s = min(now_s + 1 - own.turn_due_s, 1.0)
        wanted_heading = own.advised_track
        wanted_extra = max(bench.escape_fps - speed, 0.0)
    else:
        acting_s = 1.0
        wanted_heading = heading_of(next_nominal, own.rest_heading)
        wanted_extra = 0.0
    own.heading = heading + _within(wrapped(wanted_heading - heading), bench.turn_per_s * acting_s)
    own.extra_speed += _within(wanted_extra - own.extra_speed, bench.acceleration_fps2 * acting_s)
    drift = (speed + own.extra_speed) * complex(math.cos(own.heading), math.sin(own.heading)) - next_nominal
    own.shift += (own.drift + drift) * 0.5
    own.drift = drift
