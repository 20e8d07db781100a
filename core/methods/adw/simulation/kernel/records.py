"""A scenario as the flat tables and records that the compiled functions read."""

from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, G_FPS2
from aerorisk.core.methods.adw.simulation.scenario import (
    APPROACH_SPEED_AT_S,
    MAX_COMPONENTS,
    NODES,
    NORMAL_TABLE,
    QUANTILES,
    STREAM_SLOTS,
    Scenario,
    Stream,
    cumulative,
    on_nodes,
)
from aerorisk.core.methods.adw.trajectories.model import TrajectoryModel
from aerorisk.core.methods.adw.trajectories.physical import MEASURES
from aerorisk.core.numerics.compiling import aligned_zeros, in_whole_lines, record_type

BLOCK = 32
MAX_CHOICES = 160
MAX_BANDS = 64
MAX_INTERVALS = 32
# The centreline, the climb-out, and the legs of a banked turn through 180°.
MAX_LEGS = 14
DISTANCE, DELAY, STAGGER = range(3)
# The columns of the weather table. The first and the second aircraft's winds stand side by side.
HEADWIND, CROSSWIND, TEMPERATURE, RUNNING_SHARE = 0, 2, 4, 5
# A flight's coefficients: 1 for the mean, then headwind, temperature and missed distance, then residuals.
FIXED_ROWS = 4
MAX_ROWS = FIXED_ROWS + MAX_COMPONENTS
# The physical limits, padded to whole vectors. The last column is the limit on the approach speed.
LIMIT_COLUMNS = 32
_SPEED_LIMIT_SCALE_FPS = 1000.0
_VARYING_INPUTS = [0, 1, 4]
_RUNWAY_INPUTS = [2, 3]
_TABLE = ("f8", QUANTILES + 1)

RULES = record_type("low high violation_ft", "variable airborne_only key", roll_delay_s=_TABLE)
# `turning_fps2` is the sideways acceleration in a banked turn, or zero.
STREAM = record_type(
    "east north to_intersection_ft aside_ft elevation_ft turn_height_ft turn_from_ft turning_fps2"
    " offset_sd_ft track_sd strays_from_ft",
    "slot first_node last_node choice_count bin_count start_count turns rolls goes_around strays drifts"
    " turns_are_tracks recorded_from recorded_count",
    choice_shares=("f8", MAX_CHOICES),
    choice_type=("i8", MAX_CHOICES),
    choice_model=("i8", MAX_CHOICES),
    bin_shares=("f8", MAX_BANDS),
    bin_from=("f8", MAX_BANDS),
    bin_to=("f8", MAX_BANDS),
    start_shares=("f8", MAX_BANDS),
    start_ft=("f8", MAX_BANDS),
    turn_table=_TABLE,
    normal_table=_TABLE,
)
# A missed approach that begins `next_from_nm` out or further flies the next model.
MODEL = record_type("glide_ft_per_nm next_from_nm", "components", low=("f8", 3), high=("f8", 3))
# Nodes known_from to known_to have been flown. Leg k of the ground track is corner[k] + path · direction[k],
# for paths from leg_from[k] to leg_from[k + 1].
FLIGHT = in_whole_lines(
    record_type(
        "missed_distance_nm start_ft lift_ft floor_ft headwind_kt crosswind_kt elevation_ft zone_from_ft"
        " zone_to_ft",
        "fleet_index model start rows first_node last_node known_from known_to zone_from zone_to legs",
        block=("f4", 2 * BLOCK),
        path=("f8", NODES),
        height=("f8", NODES),
        east=("f8", NODES),
        north=("f8", NODES),
        leg_from=("f8", MAX_LEGS + 1),
        corner_east=("f8", MAX_LEGS),
        corner_north=("f8", MAX_LEGS),
        direction_east=("f8", MAX_LEGS),
        direction_north=("f8", MAX_LEGS),
        coefficients=("f4", MAX_ROWS),
    )
)
UNION = record_type("", "size", low=("f8", MAX_INTERVALS), high=("f8", MAX_INTERVALS))
INTERVAL = record_type("low high", "trial first_type second_type")
# What a trial drew and how close its aircraft came. Arrays have an item for each aircraft, and `time_s`,
# `height_ft` and `speed_fps` are at the closest approach.
TRIAL = record_type(
    "closest_3d_ft closest_2d_ft",
    "report",
    fleet_index=("i8", 2),
    model=("i8", 2),
    start=("i8", 2),
    missed_distance_nm=("f8", 2),
    time_s=("f8", 2),
    height_ft=("f8", 2),
    speed_fps=("f8", 2),
    coefficients=("f4", (2, MAX_ROWS)),
)


class Tables(NamedTuple):
    """profiles[model, block, quartet] holds four rows, each of 32 seconds of path and then of height.

    limits[model, quartet] holds the same four rows of `LIMIT_COLUMNS` measures, each scaled to ±1.
    `recorded` has the coefficients of a replay's flights. `guide` speeds up the search for a weather report.
    """

    rules: np.ndarray
    streams: np.ndarray
    models: np.ndarray
    profiles: np.ndarray
    residuals: np.ndarray
    limits: np.ndarray
    recorded: np.ndarray
    weather: np.ndarray
    guide: np.ndarray


def pack(scenario: Scenario) -> Tables:
    """All that the kernel reads of a scenario. Angles become radians."""
    streams = np.zeros(2, STREAM)
    _fill_stream(streams[0], scenario.first, STREAM_SLOTS[0], first_model=0)
    _fill_stream(streams[1], scenario.second, STREAM_SLOTS[1], first_model=len(scenario.first.flown))

    flown = [(stream, model) for stream in scenario.streams for model in stream.flown]
    most = max(model.components for _, model in flown)
    if most > MAX_COMPONENTS:
        raise ValueError(f"a trajectory model has {most} components; the limit is {MAX_COMPONENTS}")
    models = np.zeros(len(flown), MODEL)
    quartets = -(-(FIXED_ROWS + most) // 4)
    profiles = aligned_zeros((len(flown), NODES // BLOCK, 4 * quartets, 2 * BLOCK), np.float32)
    residuals = np.zeros((len(flown), 4 * quartets - FIXED_ROWS, QUANTILES + 1), np.float32)
    limits = aligned_zeros((len(flown), 4 * quartets, LIMIT_COLUMNS), np.float32)
    next_from_nm = {
        part: cut_nm
        for stream in scenario.streams
        for model in stream.models
        for part, cut_nm in zip(model.parts, model.record.family_cuts_nm, strict=False)
    }
    for index, (stream, model) in enumerate(flown):
        models[index]["next_from_nm"] = next_from_nm.get(model, np.inf)
        limits[index, : FIXED_ROWS + model.components] = _limit_rows(stream, model)
        models[index]["low"] = model.input_low[_VARYING_INPUTS]
        models[index]["high"] = model.input_high[_VARYING_INPUTS]
        models[index]["components"] = model.components
        models[index]["glide_ft_per_nm"] = model.glide_ft_per_nm
        profiles[index, :, : FIXED_ROWS + model.components] = _profile_rows(stream, model)
        residuals[index, : model.components] = model.residual_table

    profiles = profiles.reshape(len(flown), NODES // BLOCK, quartets, -1)
    limits = limits.reshape(len(flown), quartets, -1)
    recorded = _recorded(scenario, streams)

    running = cumulative(scenario.weather_shares)
    headwinds = [stream.headwind_kt for stream in scenario.streams]
    crosswinds = [stream.crosswind_kt for stream in scenario.streams]
    weather = np.column_stack([*headwinds, *crosswinds, scenario.temperature_c, running])
    steps = 2 ** (len(running).bit_length() + 2)
    guide = np.searchsorted(running, np.arange(steps) / steps, side="right").astype(np.int32)
    return Tables(_rules(scenario), streams, models, profiles, residuals, limits, recorded, weather, guide)


def model_indices(scenario: Scenario, side: int, drawn: np.ndarray) -> np.ndarray:
    """Which of its stream's `flown` models one aircraft flew in each `TRIAL` record."""
    return drawn["model"][:, side] - side * len(scenario.first.flown)


def drawn_residuals(drawn: np.ndarray, side: int, components: int) -> np.ndarray:
    return drawn["coefficients"][:, side, FIXED_ROWS : FIXED_ROWS + components].astype(float)


def _rules(scenario: Scenario) -> np.ndarray:
    rules = np.zeros(1, RULES)
    for name in ("low", "high", "violation_ft", "airborne_only", "key", "roll_delay_s"):
        rules[0][name] = getattr(scenario, name)
    rules[0]["variable"] = {"distance": DISTANCE, "delay": DELAY, "stagger": STAGGER}[scenario.variable]
    return rules


def _fill_stream(record: np.void, stream: Stream, slot: int, first_model: int) -> None:
    steering = stream.steering
    heading = np.radians(stream.heading_deg)
    for name in ("to_intersection_ft", "aside_ft", "elevation_ft", "first_node", "last_node"):
        record[name] = getattr(stream, name)
    for name in ("turn_height_ft", "offset_sd_ft", "strays", "drifts", "turns_are_tracks"):
        record[name] = getattr(steering, name)
    record["east"] = np.sin(heading)
    record["north"] = np.cos(heading)
    record["slot"] = slot
    record["rolls"] = stream.operation == "departure"
    record["goes_around"] = stream.operation == "missed"
    record["turns"] = steering.turns_deg.any()
    record["turn_table"] = np.radians(steering.turns_deg)
    record["turn_from_ft"] = steering.turn_from_ft - stream.to_intersection_ft
    record["strays_from_ft"] = steering.strays_from_ft - stream.to_intersection_ft
    record["turning_fps2"] = G_FPS2 * np.tan(np.radians(steering.bank_deg))
    record["track_sd"] = np.radians(steering.track_sd_deg)
    record["normal_table"] = NORMAL_TABLE
    record["choice_count"] = len(stream.choices)
    record["bin_count"] = len(stream.missed_bins)
    record["start_count"] = len(stream.starts)
    columns = {
        "choice_shares": cumulative(stream.choice_shares),
        "choice_type": np.array([choice.type_index for choice in stream.choices]),
        "choice_model": np.array([first_model + choice.model for choice in stream.choices]),
        "bin_from": stream.missed_bins[:, 0],
        "bin_to": stream.missed_bins[:, 1],
        "bin_shares": cumulative(stream.missed_bins[:, 2]),
        "start_ft": stream.starts[:, 0],
        "start_shares": cumulative(stream.starts[:, 1]),
    }
    for name, values in columns.items():
        record[name][: len(values)] = values


def _recorded(scenario: Scenario, streams: np.ndarray) -> np.ndarray:
    """The coefficients of both runways' recorded flights. Each stream's record is told where its own lie."""
    tables = [np.zeros((0, MAX_ROWS), np.float32)]
    for record, stream in zip(streams, scenario.streams, strict=True):
        if stream.recorded is not None:
            record["recorded_from"] = sum(map(len, tables))
            record["recorded_count"] = len(stream.recorded)
            table = np.zeros((len(stream.recorded), MAX_ROWS), np.float32)
            table[:, 0] = 1
            table[:, FIXED_ROWS - 1 : FIXED_ROWS - 1 + stream.recorded.shape[1]] = stream.recorded
            tables.append(table)
    return np.vstack(tables)


def _rows(stream: Stream, model: TrajectoryModel, mean: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """A profile is linear in the inputs and residuals, so it is these rows times a flight's coefficients."""
    runway = np.clip(
        [stream.elevation_ft, stream.runway_length_ft],
        model.input_low[_RUNWAY_INPUTS],
        model.input_high[_RUNWAY_INPUTS],
    )
    at_runway = model.intercept + runway @ model.slopes[_RUNWAY_INPUTS]
    return np.vstack([mean + at_runway @ basis, model.slopes[_VARYING_INPUTS] @ basis, basis])


def _profile_rows(stream: Stream, model: TrajectoryModel) -> np.ndarray:
    parts = []
    for mean, basis in ((model.along_mean, model.along_basis), (model.height_mean, model.height_basis)):
        rows = _rows(stream, model, mean, basis)
        parts.append(on_nodes(rows, model.start_s).reshape(len(rows), -1, BLOCK))
    return np.concatenate(parts, axis=2).transpose(1, 0, 2)


def _limit_rows(stream: Stream, model: TrajectoryModel) -> np.ndarray:
    rows = np.zeros((FIXED_ROWS + model.components, LIMIT_COLUMNS))
    rows[0, :MEASURES] = model.limit_offset
    rows[FIXED_ROWS - 1, :MEASURES] = model.limit_per_nm
    rows[FIXED_ROWS:, :MEASURES] = model.limit_basis
    if np.isfinite(stream.fastest_approach_fps):
        # Airspeed is ground speed plus headwind. The column reaches 1 at the limit.
        excess_fps = _rows(stream, model, model.speed_mean, model.speed_basis)[
            :, APPROACH_SPEED_AT_S - model.start_s
        ]
        excess_fps[0] -= stream.fastest_approach_fps
        excess_fps[1] += FPS_PER_KT
        rows[:, -1] = excess_fps / _SPEED_LIMIT_SCALE_FPS
        rows[0, -1] += 1
    return rows
