"""One aircraft's path and height, flown 32 seconds at a time and only as far as the trial needs.

Henry et al. (2013), IV.C.8. Lengths are in feet. A path is zero at the intersection.
"""

import math

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.adw.simulation.kernel.records import BLOCK, FIXED_ROWS, LIMIT_COLUMNS, Tables
from aerorisk.core.methods.adw.simulation.scenario import (
    MISSED_SLOT,
    ORIGIN,
    QUANTILES,
    REDRAW_KEY,
    RESIDUAL_BITS,
    RESIDUAL_SLOT,
    SLOTS,
    START_SLOT,
    TYPE_SLOT,
)
from aerorisk.core.methods.adw.trajectories.model import LOWEST_POINT_FT, LOWEST_SHARE_OF_GLIDE
from aerorisk.core.methods.adw.trajectories.physical import MOST_DRAWS
from aerorisk.core.numerics.compiling import Record, compiled, inlined
from aerorisk.core.numerics.counter import uniform_at

_LEVEL_MASK = 2**RESIDUAL_BITS - 1
_LEVELS_A_STEP = 2**RESIDUAL_BITS // QUANTILES


@inlined
def uniform(key: int, trial: int, slot: int) -> float:
    """One of a trial's own random numbers, from 0 to 1."""
    return uniform_at(key, trial * SLOTS + slot)


@inlined
def quantile(table: np.ndarray, number: float) -> float:
    """Read a table of quantiles at a uniform number, in a straight line between its entries."""
    place = number * QUANTILES
    step = np.uint32(place)
    below = table[step]
    above = table[step + np.uint32(1)]
    return below + (above - below) * (place - step)


@inlined
def _pick(running_shares: np.ndarray, count: int, number: float) -> int:
    index = 0
    for item in range(count):
        index += running_shares[item] <= number
    return index


@inlined
def _missed_distance_nm(stream: Record, number: float) -> float:
    """One number picks the band, and the place within it."""
    band = _pick(stream.bin_shares, stream.bin_count, number)
    below = stream.bin_shares[band - 1] if band else 0.0
    within = (number - below) / (stream.bin_shares[band] - below)
    return stream.bin_from[band] + (stream.bin_to[band] - stream.bin_from[band]) * within


@inlined
def _draw_residuals(flight: Record, tables: Tables, count: int, key: int, first_place: int) -> None:
    """Up to three residuals past `count` are drawn too. They are zero, like the tables' spare rows."""
    model = np.uint64(flight.model)
    residuals = tables.residuals
    for quartet in range((count + 3) >> 2):
        bits = np.uint64(np.int64(uniform_at(key, first_place + quartet) * 2.0 ** (4 * RESIDUAL_BITS)))
        for part in range(4):
            level = (bits >> np.uint64(part * RESIDUAL_BITS)) & np.uint64(_LEVEL_MASK)
            component = np.uint64(4 * quartet + part)
            step = level // np.uint64(_LEVELS_A_STEP)
            within = np.float32(np.int32(level % np.uint64(_LEVELS_A_STEP))) + np.float32(0.5)
            below = residuals[model, component, step]
            above = residuals[model, component, step + np.uint64(1)]
            flight.coefficients[np.uint64(FIXED_ROWS) + component] = below + (above - below) * (
                within * np.float32(1 / _LEVELS_A_STEP)
            )


@inlined
def _is_within_limits(flight: Record, limits: np.ndarray, with_speed_limit: bool) -> bool:
    sums = flight.block
    weights = flight.coefficients
    # This is `LIMIT_COLUMNS`, hidden from the compiler so that it makes vectors of the loops.
    columns = limits.shape[2] // 4
    for quartet in range((flight.rows + 3) >> 2):
        row = 4 * quartet
        a, b, c, d = weights[row], weights[row + 1], weights[row + 2], weights[row + 3]
        four = limits[np.uint64(flight.model), np.uint64(quartet)]
        for i in range(columns):
            term = (a * four[i] + b * four[LIMIT_COLUMNS + i]) + (
                c * four[2 * LIMIT_COLUMNS + i] + d * four[3 * LIMIT_COLUMNS + i]
            )
            sums[i] = sums[i] + term if quartet else term
    if not with_speed_limit:
        sums[LIMIT_COLUMNS - 1] = 0
    is_outside = False
    for i in range(columns):
        is_outside |= abs(sums[i]) > np.float32(1)
    return not is_outside


@inlined
def draw(
    flight: Record, stream: Record, tables: Tables, temperature_c: float, trial: int, recorded: int
) -> None:
    """Draw the type, the start of the missed approach or the roll, and a physical flight's residuals.

    In a replay the flight is instead number `recorded` of the stream's observed ones.
    """
    key = tables.rules[0].key
    choice = _pick(stream.choice_shares, stream.choice_count, uniform(key, trial, stream.slot + TYPE_SLOT))
    missed_nm = 0.0
    if stream.goes_around:
        missed_nm = _missed_distance_nm(stream, uniform(key, trial, stream.slot + MISSED_SLOT))
    start = 0
    if stream.start_count > 1:
        start = _pick(stream.start_shares, stream.start_count, uniform(key, trial, stream.slot + START_SLOT))
    flight.fleet_index = stream.choice_type[choice]
    flight.model = stream.choice_model[choice]
    while missed_nm >= tables.models[np.uint64(flight.model)].next_from_nm:
        flight.model += 1
    model = tables.models[np.uint64(flight.model)]
    flight.rows = FIXED_ROWS + model.components

    coefficients = flight.coefficients
    if stream.recorded_count:
        for row in range(flight.rows):
            coefficients[row] = tables.recorded[stream.recorded_from + recorded, row]
        missed_nm = np.float64(coefficients[FIXED_ROWS - 1])
    else:
        inputs = (flight.headwind_kt, temperature_c, missed_nm)
        coefficients[0] = 1
        for row in range(3):
            coefficients[row + 1] = min(max(inputs[row], model.low[row]), model.high[row])
        first_place = trial * SLOTS + stream.slot + RESIDUAL_SLOT
        for attempt in range(MOST_DRAWS):
            _draw_residuals(flight, tables, model.components, key ^ (attempt * REDRAW_KEY), first_place)
            # A speed limit that this approach can hardly keep is given up, which errs on the safe side.
            if _is_within_limits(flight, tables.limits, attempt < MOST_DRAWS // 2):
                break

    flight.start = start
    flight.missed_distance_nm = missed_nm
    flight.start_ft = stream.start_ft[start] - stream.to_intersection_ft - missed_nm * FT_PER_NM
    flight.first_node = stream.first_node
    flight.last_node = stream.last_node
    flight.elevation_ft = stream.elevation_ft
    flight.lift_ft = 0.0
    flight.floor_ft = -np.inf
    flight.known_from = ORIGIN
    flight.known_to = ORIGIN - 1


@inlined
def _block_seconds(profiles: np.ndarray) -> int:
    """`BLOCK`, hidden from the compiler, which unrolls a loop of a known length and then makes no vectors."""
    return profiles.shape[3] // 8


@inlined
def begin(flight: Record, stream: Record, models: np.ndarray, profiles: np.ndarray) -> None:
    """Fly the first block. A missed approach is then placed in height, as in `TrajectoryModel.fly`."""
    fly_block(flight, profiles, True)
    if not stream.goes_around:
        return
    model = models[np.uint64(flight.model)]
    missed_nm = flight.missed_distance_nm
    beyond_sample_nm = missed_nm - min(max(missed_nm, model.low[2]), model.high[2])
    least_ft = max(LOWEST_POINT_FT, LOWEST_SHARE_OF_GLIDE * model.glide_ft_per_nm * missed_nm)
    lift_ft = max(model.glide_ft_per_nm * beyond_sample_nm, least_ft - flight.height[ORIGIN])
    flight.lift_ft = lift_ft
    flight.floor_ft = flight.height[ORIGIN] + lift_ft
    floor_ft = flight.floor_ft
    height = flight.height[ORIGIN:]
    for i in range(_block_seconds(profiles)):
        height[i] = max(height[i] + lift_ft, floor_ft)


@compiled
def fly_block(flight: Record, profiles: np.ndarray, forward: bool) -> None:
    """Add 32 seconds at one end of the part flown. The path never runs backwards."""
    first = flight.known_to + 1 if forward else flight.known_from - BLOCK
    profile = profiles[np.uint64(flight.model), np.uint64(first) // np.uint64(BLOCK)]
    sums = flight.block
    weights = flight.coefficients
    # Four rows at a time keep the sums in registers. The table's spare rows are zero.
    for quartet in range((flight.rows + 3) >> 2):
        row = 4 * quartet
        a, b, c, d = weights[row], weights[row + 1], weights[row + 2], weights[row + 3]
        four = profile[np.uint64(quartet)]
        for i in range(2 * BLOCK):
            term = (a * four[i] + b * four[2 * BLOCK + i]) + (
                c * four[4 * BLOCK + i] + d * four[6 * BLOCK + i]
            )
            sums[i] = sums[i] + term if quartet else term
    seconds = _block_seconds(profiles)
    path = flight.path[first:]
    height = flight.height[first:]
    start_ft = flight.start_ft
    lift_ft = flight.lift_ft
    floor_ft = flight.floor_ft
    for i in range(seconds):
        lifted = sums[BLOCK + i] + lift_ft
        height[i] = lifted if lifted > floor_ft else floor_ft
    runs_backwards = False
    for i in range(seconds):
        path[i] = sums[i] + start_ft
        runs_backwards |= (sums[i + 1] < sums[i]) & (i < BLOCK - 1)
    if forward:
        reached = flight.path[first - 1] if first > ORIGIN else -np.inf
        if runs_backwards or path[0] < reached:
            for i in range(BLOCK):
                reached = reached if reached > path[i] else path[i]
                path[i] = reached
        flight.known_to += BLOCK
    else:
        for i in range(BLOCK - 1, -1, -1):
            path[i] = min(path[i], path[i + 1])
        flight.known_from -= BLOCK


@compiled
def fly_to_node(flight: Record, profiles: np.ndarray, node: int) -> None:
    """Fly as many blocks as it takes to know this node."""
    while flight.known_to < node:
        fly_block(flight, profiles, True)
    while flight.known_from > node:
        fly_block(flight, profiles, False)


@inlined
def segment_at(flight: Record, profiles: np.ndarray, path_ft: float) -> int:
    """The last node short of `path_ft`, kept within the flight. Both ends of its segment are flown."""
    while flight.known_to < flight.last_node and flight.path[flight.known_to] < path_ft:
        fly_block(flight, profiles, True)
    while flight.known_from > flight.first_node and flight.path[flight.known_from] >= path_ft:
        fly_block(flight, profiles, False)
    node = flight.known_from
    count = min(flight.known_to, flight.last_node) - node
    while count > 1:
        half = count >> 1
        node += half * (flight.path[np.uint64(node + half)] < path_ft)
        count -= half
    return node


@compiled
def time_at(flight: Record, profiles: np.ndarray, path_ft: float) -> float:
    """Seconds from the reference time to a point of the path. Past either end it keeps its last speed."""
    node = segment_at(flight, profiles, path_ft)
    speed = max(flight.path[node + 1] - flight.path[node], 1e-3)
    return node - ORIGIN + (path_ft - flight.path[node]) / speed


@compiled
def path_at(flight: Record, profiles: np.ndarray, time_s: float) -> float:
    """The inverse of `time_at`."""
    node = min(max(math.floor(time_s) + ORIGIN, flight.first_node), flight.last_node - 1)
    fly_to_node(flight, profiles, node)
    fly_to_node(flight, profiles, node + 1)
    speed = max(flight.path[node + 1] - flight.path[node], 1e-3)
    return flight.path[node] + (time_s + ORIGIN - node) * speed
