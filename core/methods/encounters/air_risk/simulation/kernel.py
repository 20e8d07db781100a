"""Encounters with uncorrelated traffic, compiled.

An intruder is drawn from the initial network, with a uniform heading. Its weight is the volume that the
cylinder sweeps through such traffic in an hour, w = 4RH·v_rel + πR²·|ḣ|. In proportion to the two terms it
enters by the wall or by an end. It is then flown by the transition network until it leaves.

Places and velocities are north + i·east, in feet and seconds.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.air_risk.simulation.tables import (
    ENTRY_SLOT,
    FACE_SLOT,
    HEADING_SLOT,
    HEIGHT_SCALE,
    LONGEST_S,
    MOMENT_SLOT,
    OUTCOME,
    SLOTS,
    STATE_SLOT,
    STEP_SLOT,
    VALUE_SLOT,
    Paths,
    Tables,
)
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import NM3_PER_H_PER_FT3_PER_S
from aerorisk.core.methods.encounters.air_risk.traffic.model import (
    ACCELERATION,
    CLIMB,
    LAYER,
    MOTION,
    RATES,
    SPEED,
    TURN,
)
from aerorisk.core.methods.encounters.bench.kernel.volumes import dot, enters_cylinder
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.numerics.compiling import Record, compiled
from aerorisk.core.numerics.counter import uniform_at

_MOTION = len(MOTION)


class _State(NamedTuple):
    """Room for the intruder in flight, since a kernel allocates nothing.

    keeps: for each rate, the range of random numbers for which it keeps its bin and its value. This holds
    until any bin changes, so most seconds need no look at the tables.
    """

    bins: np.ndarray
    values: np.ndarray
    keeps: np.ndarray


def outcomes(tables: Tables, indices: np.ndarray) -> np.ndarray:
    """An `OUTCOME` for each of the encounters with these numbers."""
    return record(tables, indices, np.arange(len(indices)), Paths.empty(np.zeros(0), 0))


def record(tables: Tables, indices: np.ndarray, rows: np.ndarray, paths: Paths) -> np.ndarray:
    """Fly the encounters in these `rows` of `indices`, and put what fits into the same rows of `paths`."""
    found = np.zeros(len(indices), OUTCOME)
    state = _State(
        bins=np.zeros(tables.strides.shape[1], np.int64),
        values=np.zeros(_MOTION),
        keeps=np.zeros((len(RATES), 2)),
    )
    _fly_all(tables, np.ascontiguousarray(indices, np.int64), rows.astype(np.int64), found, paths, state)
    return found


@compiled
def _fly_all(
    tables: Tables, indices: np.ndarray, rows: np.ndarray, found: np.ndarray, paths: Paths, state: _State
) -> None:
    for place in range(len(rows)):
        row = rows[place]
        _fly(tables, indices[row] * SLOTS, found[row], paths, row, state)


@compiled
def _fly(tables: Tables, first: int, found: Record, paths: Paths, row: int, state: _State) -> None:
    """One encounter, whose random numbers begin at `first`, from the intruder's entry until it leaves."""
    bins = state.bins
    values = state.values
    route_s = len(tables.own_layer)
    moment = int(uniform_at(tables.key, first + MOMENT_SLOT) * route_s)
    _draw_state(tables, first, tables.own_layer[moment], bins, values)
    own_height = values[LAYER] if tables.own_layer[moment] < 0 else tables.own_height_ft[moment]
    heading = 2 * math.pi * uniform_at(tables.key, first + HEADING_SLOT)
    direction = cmath.rect(1.0, heading)
    velocity = _horizontal_fps(values) * direction
    apart, above, swept = _entry(tables, first, moment, own_height, velocity, values[CLIMB] / 60)
    found.weight = swept * NM3_PER_H_PER_FT3_PER_S
    found.layer = bins[LAYER]
    found.height_ft = own_height
    found.own_heading_deg = math.degrees(tables.own_heading_rad[moment])
    found.speed_kt = values[SPEED]
    found.climb_fpm = values[CLIMB]
    found.turn_dps = values[TURN]
    found.approach_deg = math.degrees(heading - tables.own_heading_rad[moment]) % 360

    own_place = 0j
    closest = math.inf
    is_inside = True
    is_cached = False
    for second in range(LONGEST_S + 1):
        own_velocity = tables.own_velocity_fps[moment]
        own_climb = tables.own_climb_fps[moment]
        node = second - paths.skipped_s[row] if len(paths.skipped_s) else -1
        if 0 <= node < paths.place.shape[2]:
            paths.place[row, 0, node] = own_place
            paths.place[row, 1, node] = own_place + apart
            paths.velocity[row, 0, node] = own_velocity
            paths.velocity[row, 1, node] = velocity
            paths.height[row, 0, node] = own_height
            paths.height[row, 1, node] = own_height + above
            paths.climb[row, 0, node] = own_climb
            paths.climb[row, 1, node] = values[CLIMB] / 60
        if not is_inside or second == LONGEST_S:
            found.seconds = second
            return

        step = velocity - own_velocity
        rise = values[CLIMB] / 60 - own_climb
        own_place += own_velocity
        own_height += own_climb
        is_down = own_height + above + rise < 0
        if is_down:
            rise = -own_height - above
        part = _closest_part(apart, step, above, rise)
        distance = _squared(apart + part * step) + (HEIGHT_SCALE * (above + part * rise)) ** 2
        if distance < closest:
            closest = distance
            found.closest_s = second + part
            found.horizontal_ft = math.sqrt(_squared(apart + part * step))
            found.vertical_ft = abs(above + part * rise)
        if distance < 2 * NMAC_HORIZONTAL_FT**2 and enters_cylinder(
            apart, apart + step, above, above + rise, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
        ):
            found.is_nmac = 1
        apart += step
        above += rise
        is_within = _squared(apart) <= tables.radius_ft**2 and abs(above) <= tables.half_height_ft
        is_inside = is_within and not is_down and swept > 0

        moment = moment + 1 if moment + 1 < route_s else 0
        if values[TURN] != 0:
            heading += math.radians(values[TURN])
            direction = cmath.rect(1.0, heading)
        if values[ACCELERATION] != 0:
            speed_bin = bins[SPEED]
            _accelerate(tables.least, tables.width, tables.sizes[SPEED], bins, values)
            is_cached &= bins[SPEED] == speed_bin
        slot = first + STEP_SLOT + 3 * second
        if not (is_cached and _is_unchanged(tables.key, slot, state.keeps)):
            is_cached = _draw_next_rates(tables, slot, state)
        velocity = _horizontal_fps(values) * direction


@compiled
def _draw_state(tables: Tables, first: int, layer: int, bins: np.ndarray, values: np.ndarray) -> None:
    low = 0
    high = len(tables.cumulative) - 1
    if layer >= 0:
        in_a_layer = high // tables.sizes[LAYER]
        low = layer * in_a_layer
        high = low + in_a_layer
    chance = tables.cumulative[high] - tables.cumulative[low]
    number = tables.cumulative[low] + chance * uniform_at(tables.key, first + STATE_SLOT)
    while high - low > 1:
        middle = (low + high) // 2
        if tables.cumulative[middle] <= number:
            low = middle
        else:
            high = middle
    for variable in range(len(tables.sizes) - 1, -1, -1):
        bins[variable] = low % tables.sizes[variable]
        low //= tables.sizes[variable]
    for variable in range(_MOTION):
        within = uniform_at(tables.key, first + VALUE_SLOT + variable)
        chosen = bins[variable]
        values[variable] = tables.least[variable, chosen] + tables.width[variable, chosen] * within
    values[LAYER] = max(values[LAYER], NMAC_VERTICAL_FT)


@compiled
def _entry(
    tables: Tables, first: int, moment: int, own_height: float, velocity: complex, climb: float
) -> tuple[complex, float, float]:
    """Where the intruder enters, beside and above the own aircraft, and the volume swept in ft³/s.

    The ground cuts off the cylinder. Climbing traffic enters there, so the density is even at every height.
    """
    radius = tables.radius_ft
    depth = min(tables.half_height_ft, own_height)
    own_climb = tables.own_climb_fps[moment]
    floor_climb = own_climb if own_height >= tables.half_height_ft else 0.0
    relative = velocity - tables.own_velocity_fps[moment]
    by_wall = 2 * radius * (tables.half_height_ft + depth) * abs(relative)
    by_top = math.pi * radius**2 * max(own_climb - climb, 0.0)
    by_floor = math.pi * radius**2 * max(climb - floor_climb, 0.0)
    swept = by_wall + by_top + by_floor

    face = swept * uniform_at(tables.key, first + FACE_SLOT)
    one = uniform_at(tables.key, first + ENTRY_SLOT)
    other = uniform_at(tables.key, first + ENTRY_SLOT + 1)
    if face < by_wall:
        across = 2 * one - 1
        apart = radius * complex(-math.sqrt(1 - across**2), across) * relative / abs(relative)
        return apart, other * (tables.half_height_ft + depth) - depth, swept
    apart = cmath.rect(radius * math.sqrt(one), 2 * math.pi * other)
    is_by_floor = by_floor > 0 and face >= by_wall + by_top
    return apart, -depth if is_by_floor else tables.half_height_ft, swept


@compiled
def _accelerate(
    least: np.ndarray, width: np.ndarray, size: int, bins: np.ndarray, values: np.ndarray
) -> None:
    last = size - 1
    fastest = least[SPEED, last] + width[SPEED, last]
    values[SPEED] = min(max(values[SPEED] + values[ACCELERATION], least[SPEED, 0]), fastest)
    while bins[SPEED] < last and values[SPEED] >= least[SPEED, bins[SPEED] + 1]:
        bins[SPEED] += 1
    while values[SPEED] < least[SPEED, bins[SPEED]]:
        bins[SPEED] -= 1


@compiled
def _is_unchanged(key: int, first: int, keeps: np.ndarray) -> bool:
    is_unchanged = True
    for rate in range(3):
        number = uniform_at(key, first + rate)
        is_unchanged &= (keeps[rate, 0] <= number) & (number < keeps[rate, 1])
    return is_unchanged


@compiled
def _draw_next_rates(tables: Tables, first: int, state: _State) -> bool:
    """Gives whether every rate has kept its bin, so that `state.keeps` holds for the next second too."""
    bins = state.bins
    is_cached = True
    later = len(tables.sizes)
    for turn in range(3):
        rate = tables.order[turn]
        variable = ACCELERATION + rate
        row = tables.starts[rate]
        for node in range(len(bins)):
            row += tables.strides[rate, node] * bins[node]
        number = uniform_at(tables.key, first + rate)
        # The search starts from the present bin, which is nearly always the next one too.
        chosen = bins[variable]
        while number < tables.transitions[row + chosen]:
            chosen -= 1
        while number >= tables.transitions[row + chosen + 1]:
            chosen += 1
        bins[later + rate] = chosen
        low = tables.transitions[row + chosen]
        renewal = tables.resample_rates[rate] if chosen == bins[variable] else 1.0
        renewing = renewal * (tables.transitions[row + chosen + 1] - low)
        is_cached &= chosen == bins[variable]
        state.keeps[rate, 0] = low + renewing
        state.keeps[rate, 1] = tables.transitions[row + chosen + 1]
        if number - low < renewing:
            within = (number - low) / renewing
            state.values[variable] = tables.least[variable, chosen] + tables.width[variable, chosen] * within
    for rate in range(3):
        bins[ACCELERATION + rate] = bins[later + rate]
    return is_cached


@compiled
def _horizontal_fps(values: np.ndarray) -> float:
    return math.sqrt(max((values[SPEED] * FPS_PER_KT) ** 2 - (values[CLIMB] / 60) ** 2, 0.0))


@compiled
def _closest_part(apart: complex, step: complex, above: float, rise: float) -> float:
    closing = -(dot(apart, step) + HEIGHT_SCALE**2 * above * rise)
    return min(max(closing / max(_squared(step) + (HEIGHT_SCALE * rise) ** 2, 1e-12), 0.0), 1.0)


@compiled
def _squared(vector: complex) -> float:
    return dot(vector, vector)
