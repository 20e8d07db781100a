"""The trial in plain NumPy: whole flights and no rejection (Henry et al. 2013, IV.C.8 and 9).

`side` is 0 for the aircraft on the first runway and 1 for the second.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM, G_FPS2
from aerorisk.core.methods.adw.simulation import scenario as layout
from aerorisk.core.methods.adw.simulation.scenario import (
    AIRBORNE_FT,
    LEVELS,
    NODES,
    NORMAL_TABLE,
    ORIGIN,
    Scenario,
    Stream,
    cumulative,
    on_nodes,
)
from aerorisk.core.methods.adw.trajectories.model import Profiles
from aerorisk.core.methods.adw.trajectories.physical import MOST_DRAWS
from aerorisk.core.numerics.counter import uniforms_at

TIMES = np.arange(NODES, dtype=float) - ORIGIN


@dataclass(frozen=True)
class Draws:
    """What one runway's aircraft drew in each trial.

    choice, model, start: indices into the stream's `choices`, `flown` and `starts`.
    inputs: those of the regression, a row a trial, before clamping.
    """

    choice: np.ndarray
    fleet_index: np.ndarray
    model: np.ndarray
    start: np.ndarray
    missed_distance_nm: np.ndarray
    turn_deg: np.ndarray
    offset_ft: np.ndarray
    track_error_deg: np.ndarray
    crosswind_kt: np.ndarray
    inputs: np.ndarray


@dataclass(frozen=True)
class Flight:
    """One aircraft at each second from its reference time. `path_ft` is zero at the intersection.

    roll_delay_s: how long before its reference time it was cleared for take-off.
    """

    time_s: np.ndarray
    path_ft: np.ndarray
    east_ft: np.ndarray
    north_ft: np.ndarray
    height_ft: np.ndarray
    elevation_ft: float
    roll_delay_s: float

    def at(self, time_s: np.ndarray) -> np.ndarray:
        """Rows of east, north and altitude, in feet."""
        parts = self.east_ft, self.north_ft, self.height_ft + self.elevation_ft
        return np.stack([np.interp(time_s, self.time_s, part) for part in parts], axis=-1)

    def time_at(self, path_ft: float) -> float:
        """When it reaches a point of its path. Past either end it goes on at its last speed."""
        node = int(np.clip(np.searchsorted(self.path_ft, path_ft) - 1, 0, len(self.path_ft) - 2))
        speed = max(self.path_ft[node + 1] - self.path_ft[node], 1e-3)
        return float(self.time_s[node] + (path_ft - self.path_ft[node]) / speed)


def uniforms(key: int, trials: np.ndarray, slots: np.ndarray | int) -> np.ndarray:
    """The trials' own random numbers in these slots, from 0 to 1."""
    return uniforms_at(key, trials * layout.SLOTS + slots)


def stream_uniforms(scenario: Scenario, side: int, trials: np.ndarray, slot: int) -> np.ndarray:
    """The random number behind one of an aircraft's draws, in each trial."""
    return uniforms(scenario.key, trials, layout.STREAM_SLOTS[side] + slot)


def residuals(scenario: Scenario, side: int, trials: np.ndarray, model, inputs: np.ndarray) -> np.ndarray:
    """Each trial's first residuals that give a physical flight, no faster than the limit on its approach."""
    components = np.arange(model.components)
    slots = layout.STREAM_SLOTS[side] + layout.RESIDUAL_SLOT + components // 4
    found = np.zeros((len(trials), model.components))
    rows = np.arange(len(trials))
    for attempt in range(MOST_DRAWS):
        bits = uniforms(scenario.key ^ (attempt * layout.REDRAW_KEY), trials[rows, None], slots) * 2.0**52
        levels = bits.astype(np.int64) // 8192 ** (components % 4) % 8192
        found[rows] = model.residuals((levels + 0.5) / 8192)
        is_kept = model.is_physical(inputs[rows], found[rows])
        if np.isfinite(fastest := scenario.streams[side].fastest_approach_fps) and attempt < MOST_DRAWS // 2:
            ground_fps = model.fly(inputs[rows], found[rows]).speed[:, -10 - model.start_s]
            headwind_kt = np.clip(inputs[rows, 0], model.input_low[0], model.input_high[0])
            is_kept &= ground_fps + headwind_kt * FPS_PER_KT <= fastest
        rows = rows[~is_kept]
        if not len(rows):
            break
    return found


def weather_index(scenario: Scenario, trials: np.ndarray) -> np.ndarray:
    """The weather report that both aircraft of each trial fly in."""
    return _pick(scenario.weather_shares, uniforms(scenario.key, trials, layout.WEATHER_SLOT))


def positions(scenario: Scenario, trials: np.ndarray) -> np.ndarray:
    """The independent variable of each plain trial, in NM or seconds (IV.C.7)."""
    share = uniforms(scenario.key, trials, layout.POSITION_SLOT)
    return scenario.low + share * (scenario.high - scenario.low)


def roll_delays_s(scenario: Scenario, trials: np.ndarray) -> np.ndarray:
    """The time from the second aircraft's clearance to its brake release, in each trial."""
    return np.interp(uniforms(scenario.key, trials, layout.DELAY_SLOT), LEVELS, scenario.roll_delay_s)


def draws(scenario: Scenario, side: int, trials: np.ndarray) -> Draws:
    """All that one aircraft drew in these trials, but for its residuals."""
    stream = scenario.streams[side]

    def numbers(slot: int) -> np.ndarray:
        return stream_uniforms(scenario, side, trials, slot)

    def normal_scores(slot: int) -> np.ndarray:
        return np.interp(numbers(slot), LEVELS, NORMAL_TABLE)

    choice = _pick(stream.choice_shares, numbers(layout.TYPE_SLOT))

    def chosen(name: str) -> np.ndarray:
        return np.array([getattr(each, name) for each in stream.choices])[choice]

    missed_nm = _missed_distances_nm(stream, numbers(layout.MISSED_SLOT))
    weather = weather_index(scenario, trials)
    inputs = np.broadcast_arrays(
        stream.headwind_kt[weather],
        scenario.temperature_c[weather],
        stream.elevation_ft,
        stream.runway_length_ft,
        missed_nm,
    )
    fleet_index = chosen("type_index")
    further = [
        np.sum(np.less_equal(stream.models[kind].record.family_cuts_nm, nm))
        for kind, nm in zip(fleet_index, missed_nm, strict=True)
    ]
    return Draws(
        choice=choice,
        fleet_index=fleet_index,
        model=chosen("model") + further,
        start=_pick(stream.starts[:, 1], numbers(layout.START_SLOT)),
        missed_distance_nm=missed_nm,
        turn_deg=np.interp(numbers(layout.TURN_SLOT), LEVELS, stream.steering.turns_deg),
        offset_ft=stream.steering.offset_sd_ft * normal_scores(layout.OFFSET_SLOT),
        track_error_deg=stream.steering.track_sd_deg * normal_scores(layout.TRACK_SLOT),
        crosswind_kt=stream.crosswind_kt[weather],
        inputs=np.column_stack(inputs),
    )


def profiles(scenario: Scenario, side: int, trials: np.ndarray) -> Profiles:
    """Speed, height and distance of one aircraft in each trial, over its model's seconds.

    Distances count from the threshold, or for a departure from the start of the runway.
    """
    stream = scenario.streams[side]
    drawn = draws(scenario, side, trials)
    flown = np.zeros((len(Profiles._fields), len(trials), len(stream.flown[0].times)))
    for index in np.unique(drawn.model):
        model = stream.flown[index]
        rows = drawn.model == index
        inputs = drawn.inputs[rows]
        flown[:, rows] = model.fly(inputs, residuals(scenario, side, trials[rows], model, inputs))
    start_ft = stream.starts[drawn.start, 0] - drawn.missed_distance_nm * FT_PER_NM
    speed, height, along = flown
    return Profiles(speed, height, along + start_ft[:, None])


def flights(scenario: Scenario, trial: int) -> tuple[Flight, Flight]:
    """The two whole flights of one trial."""
    return _flight(scenario, 0, np.array([trial])), _flight(scenario, 1, np.array([trial]))


def clock_offset(scenario: Scenario, first: Flight, second: Flight, position: float) -> float:
    """The first aircraft's own time, in seconds, at the second's reference time."""
    if scenario.variable == "delay":
        return position + second.roll_delay_s
    if scenario.variable == "distance":
        return first.time_at(-scenario.first.to_intersection_ft - position * FT_PER_NM) + second.roll_delay_s
    threshold_ft = -scenario.second.to_intersection_ft
    is_departure = scenario.second.operation == "departure"
    read_at_s = -second.roll_delay_s if is_departure else second.time_at(threshold_ft)
    return first.time_at(threshold_ft - position * FT_PER_NM) - read_at_s


def closest_approach(
    scenario: Scenario, first: Flight, second: Flight, position: float, dimensions: int = 3
) -> tuple[float, float]:
    """The least distance in feet, between samples too, and its time on the second aircraft's clock."""
    offset = clock_offset(scenario, first, second, position)
    clocks = (first, offset), (second, 0.0)
    # Between these times both aircraft fly straight, and neither leaves or meets the ground.
    times = np.unique(np.concatenate([_corners(flight) - shift for flight, shift in clocks]))
    middles = (times[:-1] + times[1:]) / 2
    counts = np.ones(len(middles), bool)
    for flight, shift in clocks:
        height = np.interp(middles + shift, flight.time_s, flight.height_ft, left=np.nan, right=np.nan)
        counts &= height > AIRBORNE_FT if scenario.airborne_only else np.isfinite(height)
    if not counts.any():
        return np.inf, 0.0
    apart = (first.at(times + offset) - second.at(times))[:, :dimensions]
    start = apart[:-1][counts]
    change = np.diff(apart, axis=0)[counts]
    share = np.clip(-(start * change).sum(1) / np.maximum((change**2).sum(1), 1e-12), 0, 1)
    distances = np.linalg.norm(start + share[:, None] * change, axis=1)
    closest_times = times[:-1][counts] + share * np.diff(times)[counts]
    best = distances.argmin()
    return float(distances[best]), float(closest_times[best])


def _pick(shares: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    return np.searchsorted(cumulative(shares), numbers, side="right")


def _missed_distances_nm(stream: Stream, numbers: np.ndarray) -> np.ndarray:
    start, end, shares = stream.missed_bins.T
    band = _pick(shares, numbers)
    edges = np.append(0, cumulative(shares))
    within = (numbers - edges[band]) / np.diff(edges)[band]
    return start[band] + (end - start)[band] * within


def _corners(flight: Flight) -> np.ndarray:
    """Every whole second, and the times at which the flight leaves or meets the ground."""
    above = flight.height_ft - AIRBORNE_FT
    nodes = np.flatnonzero(above[:-1] * above[1:] < 0)
    return np.append(flight.time_s, flight.time_s[nodes] + above[nodes] / (above[nodes] - above[nodes + 1]))


def _flight(scenario: Scenario, side: int, trial: np.ndarray) -> Flight:
    stream = scenario.streams[side]
    drawn = draws(scenario, side, trial)
    profile = profiles(scenario, side, trial)
    start_s = stream.flown[0].start_s
    path = on_nodes(profile.along[0], start_s) - stream.to_intersection_ft
    height = on_nodes(profile.height[0], start_s)
    if stream.operation == "missed":
        height = np.maximum(height, height[ORIGIN])
    # A negative speed becomes a halt.
    path[ORIGIN:] = np.maximum.accumulate(path[ORIGIN:])
    path[ORIGIN::-1] = np.minimum.accumulate(path[ORIGIN::-1])

    # Places are complex numbers, north + i·east, so that a heading is an angle.
    steps = np.diff(path) * np.exp(1j * _tracks(stream, drawn, path, height))
    right_ft = stream.aside_ft + drawn.offset_ft[0]
    first_place = (path[0] + 1j * right_ft) * np.exp(1j * np.radians(stream.heading_deg))
    places = first_place + np.append(0, np.cumsum(steps))
    flown = slice(stream.first_node, stream.last_node + 1)
    return Flight(
        time_s=TIMES[flown],
        path_ft=path[flown],
        east_ft=places.imag[flown],
        north_ft=places.real[flown],
        height_ft=(height if scenario.airborne_only else np.maximum(height, 0))[flown],
        elevation_ft=stream.elevation_ft,
        roll_delay_s=float(roll_delays_s(scenario, trial)[0]) if side else 0.0,
    )


def _tracks(stream: Stream, drawn: Draws, path: np.ndarray, height: np.ndarray) -> np.ndarray:
    """The track over the ground in the second after each node, in radians."""
    steering = stream.steering
    heading = np.radians(stream.heading_deg)
    tracks = np.full(NODES - 1, heading)
    speeds = np.maximum(np.diff(path, prepend=path[0]), layout.SLOWEST_FPS)
    wind_fps = complex(drawn.inputs[0, 0], drawn.crosswind_kt[0]) * FPS_PER_KT * steering.drifts

    def track(turned: float, node: int) -> float:
        from_right_fps = (wind_fps * np.exp(-1j * turned)).imag
        return float(heading + turned + np.radians(drawn.track_error_deg[0]) - from_right_fps / speeds[node])

    is_ready = (np.diff(height, prepend=np.inf) > 0) & (np.arange(NODES) > ORIGIN)
    if steering.strays:
        is_ready &= np.maximum.accumulate(
            is_ready & (height >= AIRBORNE_FT) & (path + stream.to_intersection_ft >= steering.strays_from_ft)
        )
        if is_ready.any():
            tracks[is_ready.argmax() :] = track(0.0, int(is_ready.argmax()))
    is_ready &= height >= steering.turn_height_ft
    is_ready &= path + stream.to_intersection_ft >= steering.turn_from_ft
    if not (is_ready.any() and steering.turns_deg.any()):
        return tracks
    node = int(is_ready.argmax())
    turn = np.radians(drawn.turn_deg[0])
    if steering.turns_are_tracks:
        tracks[node:] = heading + turn
    elif not steering.bank_deg:
        tracks[node:] = track(turn, node)
    else:
        corners = max(int(np.ceil(abs(drawn.turn_deg[0]) / layout.ARC_STEP_DEG)), 1)
        seconds = abs(turn) * speeds[node] / (G_FPS2 * np.tan(np.radians(steering.bank_deg)))
        for corner in range(corners):
            after_s = int((corner + 0.5) * seconds / corners + 0.5)
            tracks[node + after_s :] = track(turn * (corner + 1) / corners, node)
    return tracks
