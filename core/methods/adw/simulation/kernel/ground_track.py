"""A flight's track over the ground: straight legs that meet at whole seconds (Henry et al. 2013, IV.C.9).

Angles are in radians, clockwise from the runway's heading. `scenario.Steering` says what each setting means.
"""

import math

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw.simulation.kernel.flight import fly_block, fly_to_node, quantile, uniform
from aerorisk.core.methods.adw.simulation.scenario import (
    AIRBORNE_FT,
    ARC_STEP_DEG,
    OFFSET_SLOT,
    ORIGIN,
    SLOWEST_FPS,
    TRACK_SLOT,
    TURN_SLOT,
)
from aerorisk.core.numerics.compiling import Record, compiled, inlined

_ARC_STEP = math.radians(ARC_STEP_DEG)
_NEVER = -1


@inlined
def _sine_and_cosine(angle: float) -> tuple[float, float]:
    """Taylor series of a quarter of the angle, doubled twice: good to 10⁻⁷ up to 200°, and far quicker than
    the library's functions.
    """
    x = angle / 4
    square = x * x
    sine = x * (1 + square * (-1 / 6 + square * (1 / 120 + square * (-1 / 5040 + square * (1 / 362_880)))))
    cosine = 1 + square * (
        -1 / 2 + square * (1 / 24 + square * (-1 / 720 + square * (1 / 40_320 - square * (1 / 3_628_800))))
    )
    for _ in range(2):
        sine, cosine = 2 * sine * cosine, cosine * cosine - sine * sine
    return sine, cosine


@inlined
def _add_leg(flight: Record, stream: Record, node: int, track: float) -> None:
    """From this node on, the flight follows a new track."""
    leg = flight.legs
    from_ft = flight.path[node]
    sine, cosine = _sine_and_cosine(track)
    east = stream.east * cosine + stream.north * sine
    north = stream.north * cosine - stream.east * sine
    flight.corner_east[leg] = flight.corner_east[leg - 1] + from_ft * (flight.direction_east[leg - 1] - east)
    flight.corner_north[leg] = flight.corner_north[leg - 1] + from_ft * (
        flight.direction_north[leg - 1] - north
    )
    flight.direction_east[leg] = east
    flight.direction_north[leg] = north
    flight.leg_from[leg] = from_ft
    flight.leg_from[leg + 1] = np.inf
    flight.legs = leg + 1


@inlined
def _first_climbing(flight: Record, profiles: np.ndarray, node: int, height_ft: float, path_ft: float) -> int:
    """The first node from `node` on at which it is climbing, at least this high and this far along."""
    while True:
        # Most nodes are too low, and this loop passes over them soonest.
        while node < flight.known_to and flight.height[np.uint64(node)] < height_ft:
            node += 1
        here = np.uint64(node)
        height = flight.height[here]
        if (
            height >= height_ft
            and height > flight.height[here - np.uint64(1)]
            and flight.path[here] >= path_ft
        ):
            return node
        node += 1
        if node > flight.known_to:
            if node > flight.last_node:
                return _NEVER
            fly_block(flight, profiles, True)


@inlined
def _speed_fps(flight: Record, node: int) -> float:
    return max(flight.path[node] - flight.path[node - 1], SLOWEST_FPS)


@inlined
def _drift(flight: Record, stream: Record, turned: float, speed_fps: float) -> float:
    """The angle from heading to track, after a turn through `turned`. Wind from the right drifts it left."""
    if not stream.drifts:
        return 0.0
    sine, cosine = _sine_and_cosine(turned)
    from_right_kt = flight.crosswind_kt * cosine - flight.headwind_kt * sine
    return -from_right_kt * FPS_PER_KT / speed_fps


@inlined
def lay_ground_track(flight: Record, stream: Record, profiles: np.ndarray, key: int, trial: int) -> None:
    """A leg along the runway, one for the climb-out if that strays, and those of the turn."""
    right_ft = stream.aside_ft
    if stream.offset_sd_ft > 0:
        score = quantile(stream.normal_table, uniform(key, trial, stream.slot + OFFSET_SLOT))
        right_ft += stream.offset_sd_ft * score
    flight.legs = 1
    flight.leg_from[0] = -np.inf
    flight.leg_from[1] = np.inf
    flight.corner_east[0] = right_ft * stream.north
    flight.corner_north[0] = -right_ft * stream.east
    flight.direction_east[0] = stream.east
    flight.direction_north[0] = stream.north

    node = ORIGIN + 1
    error = 0.0
    if stream.strays:
        node = _first_climbing(flight, profiles, node, AIRBORNE_FT, stream.strays_from_ft)
        if node == _NEVER:
            return
        error = stream.track_sd * quantile(stream.normal_table, uniform(key, trial, stream.slot + TRACK_SLOT))
        _add_leg(flight, stream, node, error + _drift(flight, stream, 0.0, _speed_fps(flight, node)))
    if stream.turns:
        node = _first_climbing(flight, profiles, node, stream.turn_height_ft, stream.turn_from_ft)
        if node != _NEVER:
            turn = quantile(stream.turn_table, uniform(key, trial, stream.slot + TURN_SLOT))
            _add_turn(flight, stream, profiles, node, turn, error)


@inlined
def _add_turn(
    flight: Record, stream: Record, profiles: np.ndarray, node: int, turn: float, error: float
) -> None:
    """The turn takes |turn| · speed / (g · tan bank) seconds. Each corner is in the middle of its part."""
    if stream.turns_are_tracks:
        _add_leg(flight, stream, node, turn)
        return
    speed_fps = _speed_fps(flight, node)
    corners = 1
    seconds = 0.0
    if stream.turning_fps2 > 0:
        corners = max(math.ceil(abs(turn) / _ARC_STEP), 1)
        seconds = abs(turn) * speed_fps / stream.turning_fps2
    for corner in range(corners):
        at = min(node + int((corner + 0.5) * seconds / corners + 0.5), flight.last_node)
        turned = turn * (corner + 1) / corners
        fly_to_node(flight, profiles, at)
        _add_leg(flight, stream, at, turned + error + _drift(flight, stream, turned, speed_fps))


@compiled
def place_zone(flight: Record, airborne_only: bool) -> None:
    """Work out the coordinates of the zone's nodes, in feet east and north of the intersection."""
    leg = 0
    for node in range(flight.zone_from, flight.zone_to + 1):
        path_ft = flight.path[node]
        while path_ft > flight.leg_from[leg + 1]:
            leg += 1
        flight.east[node] = flight.corner_east[leg] + path_ft * flight.direction_east[leg]
        flight.north[node] = flight.corner_north[leg] + path_ft * flight.direction_north[leg]
        if not airborne_only:
            flight.height[node] = max(flight.height[node], 0.0)
