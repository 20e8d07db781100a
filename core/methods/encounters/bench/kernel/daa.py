"""The reference detect-and-avoid logic: the smallest turn that keeps well clear, and a climb if none does.

It is a simple baseline, and no certified logic. docs/avoidance.md lists its rules.
"""

import math

from aerorisk.core.methods.encounters.bench import settings
from aerorisk.core.methods.encounters.bench.kernel.sensor import own_heading
from aerorisk.core.methods.encounters.bench.kernel.volumes import dot, enters_cylinder, least_square
from aerorisk.core.methods.encounters.bench.settings import MARGIN, TURN_STEP, TURN_STEPS, Bench
from aerorisk.core.methods.encounters.model.rules import STANDARD_FPS
from aerorisk.core.numerics.compiling import Record, compiled, inlined


@inlined
def _is_threat(bench: Bench, own: Record, velocity: complex, climb: float) -> bool:
    """Whether the intruder enters the guarded cylinder within the look-ahead, on this course."""
    later_offset = own.offset + (own.closing + own.velocity - velocity) * bench.look_ahead_s
    later_above = own.above + (climb - own.intruder_climb) * bench.look_ahead_s
    return enters_cylinder(
        own.offset, later_offset, own.above, later_above, MARGIN * bench.radius_ft, MARGIN * bench.height_ft
    )


@compiled
def _choose_track(bench: Bench, own: Record, waiting_s: float) -> bool:
    """Advise the smallest turn that clears the guarded radius, or else the one with the widest miss.

    Each candidate is the pilot's wait, an arc at the turn rate, and a straight leg. Right wins a tie. Gives
    whether the turn clears.
    """
    guarded = MARGIN * bench.radius_ft
    heading = own_heading(own)
    intruder = own.closing + own.velocity
    ahead = max(abs(own.velocity), bench.escape_fps) * complex(math.cos(heading), math.sin(heading))
    step_s = TURN_STEP / bench.turn_per_s
    chord_s = 2 * math.sin(TURN_STEP / 2) / bench.turn_per_s
    best_miss = -math.inf
    best_turn = 0.0
    for way in (1, -1):
        half_step = complex(math.cos(TURN_STEP / 2), way * math.sin(TURN_STEP / 2))
        velocity = ahead
        offset = own.offset + own.closing * waiting_s
        least = least_square(own.offset, own.closing, 0.0, waiting_s)
        for steps in range(TURN_STEPS + 1):
            on_leg = least_square(offset, intruder - velocity, 0.0, math.inf)
            miss = min(math.sqrt(min(least, on_leg)), guarded) - steps * settings.WORTHWHILE_FT
            if miss > best_miss + settings.WORTHWHILE_FT / 2:
                best_miss = miss
                best_turn = way * steps * TURN_STEP
            move = intruder * step_s - velocity * half_step * chord_s
            least = min(least, least_square(offset, move, 0.0, 1.0))
            offset += move
            velocity *= half_step * half_step
    own.is_turn_advised = True
    own.advised_track = heading + best_turn
    return best_miss >= guarded - (TURN_STEPS + 1) * settings.WORTHWHILE_FT


@compiled
def _choose_sense(bench: Bench, own: Record, waiting_s: float, closest_s: float) -> int:
    """The way that leaves more height between the two at the closest approach. The floor bounds a descent."""
    acting_s = max(min(closest_s, bench.look_ahead_s) - waiting_s, settings.LEAST_ACTION_S)
    intruder = own.intruder_climb * (waiting_s + acting_s) - own.above
    waited = own.climb * waiting_s
    room = max(own.altitude - bench.floor_ft, 0.0)
    highest = waited + min(STANDARD_FPS, bench.max_climb_fps) * acting_s
    lowest = max(waited - min(STANDARD_FPS, bench.max_descent_fps) * acting_s, -room)
    return 1 if highest - intruder >= intruder - lowest else -1


@inlined
def advise(bench: Bench, own: Record, intruder_sense: int, now_s: int) -> None:
    """Update the aircraft's advisory: a track to fly, and a sense in which to climb or descend."""
    if not own.is_tracked:
        # A turn can take the intruder out of view, so the advisory stands until it should have passed.
        if now_s >= max(own.threat_s, own.closest_s) + settings.HOLD_S:
            _clear(own)
        return
    is_threat = _is_threat(bench, own, own.velocity, own.climb)
    if not own.is_alerting:
        if not is_threat:
            return
        own.is_alerting = True
        own.issued_s = now_s
        own.planned_s = -math.inf
        own.resumed_velocity = own.velocity
        own.resumed_climb = own.climb
    closest_s = max(-dot(own.offset, own.closing), 0.0) / max(dot(own.closing, own.closing), 1e-9)
    own.closest_s = now_s + min(closest_s, bench.look_ahead_s)
    if is_threat or _is_threat(bench, own, own.resumed_velocity, own.resumed_climb):
        own.threat_s = now_s
    if now_s >= own.threat_s + settings.HOLD_S:
        _clear(own)
    if not is_threat or now_s < own.planned_s + settings.REPLAN_S:
        return
    own.planned_s = now_s
    waiting_s = max(own.issued_s + bench.delay_s - now_s, 0.0)
    turn_clears = bench.may_turn and _choose_track(bench, own, waiting_s)
    if bench.may_climb and not turn_clears and own.sense == 0:
        own.sense = -intruder_sense if intruder_sense else _choose_sense(bench, own, waiting_s, closest_s)
        own.rate = STANDARD_FPS


@inlined
def _clear(own: Record) -> None:
    own.is_alerting = False
    own.is_turn_advised = False
    own.sense = 0
