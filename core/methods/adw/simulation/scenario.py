"""What one trial is drawn from, in feet and seconds."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtri

from aerorisk.core.methods.adw.trajectories.model import Operation, TrajectoryModel
from aerorisk.core.numerics.counter import uniforms_at

Variable = Literal["distance", "delay", "stagger"]
SECONDS_PER_NM = 25.0
"""What a distance in NM counts as for a time delay: about one approach speed."""

# Every flight has one node a second. Node ORIGIN is its reference time.
ORIGIN = 288
NODES = 640
AIRBORNE_FT = 0.5

ARC_STEP_DEG = 15.0
"""A banked turn is flown as straight legs, with at most this much heading change between two of them."""

SLOWEST_FPS = 100.0
"""Drift and turns are worked out for no less a speed than this."""

_SLOPE_SECONDS = 10

# A distribution is a table of its quantiles at these levels. The two ends stand at one in 10,000.
QUANTILES = 1024
LEVELS = np.linspace(0, 1, QUANTILES + 1)
INNER_LEVELS = LEVELS.clip(1e-4, 1 - 1e-4)
NORMAL_TABLE = ndtri(INNER_LEVELS)

# A trial owns SLOTS numbers of one SplitMix64 sequence, so each of its draws can be made alone.
SLOTS = 64
WEATHER_SLOT = 0
POSITION_SLOT = 1
DELAY_SLOT = 2
# Each aircraft's slots count from one of STREAM_SLOTS.
STREAM_SLOTS = (8, 32)
TYPE_SLOT = 0
MISSED_SLOT = 1
TURN_SLOT = 2
START_SLOT = 3
OFFSET_SLOT = 4
TRACK_SLOT = 5
RESIDUAL_SLOT = 6
# One random number gives four residuals, each from this many of its bits.
RESIDUAL_BITS = 13
MAX_COMPONENTS = 36
# A flight that is drawn again takes the same slots of another sequence, whose key differs by a multiple of
# this.
REDRAW_KEY = 0x2545F4914F6CDD
APPROACH_SPEED_AT_S = -10
"""A limit on the approach speed applies this many seconds from the lowest point or from touchdown."""

# Steps through the second runway's recorded flights, so that any first part of a replay is a fair sample.
REPLAY_STRIDE = 7919


@dataclass(frozen=True)
class Steering:
    """How an aircraft leaves its centreline (Henry et al. 2013, IV.C.6, has the heading change alone).

    turns_deg: the quantiles of the heading change at `LEVELS`, positive to the right.
    turn_height_ft, turn_from_ft: it turns once it is climbing, this high and this far along its runway.
    bank_deg: the bank angle of the turn. At zero the heading changes at once.
    offset_sd_ft, track_sd_deg: normal errors of its place across the centreline, and of its climb-out track.
    drifts: it holds a heading in the climb, so that the wind carries it sideways.
    strays_from_ft: the track error and the drift begin no sooner than this far along its runway.
    turns_are_tracks: the turns were observed over the ground, and so already hold all errors and drift.
    """

    turns_deg: np.ndarray = field(default_factory=lambda: np.zeros(len(LEVELS)))
    turn_height_ft: float = 400.0
    turn_from_ft: float = -np.inf
    bank_deg: float = 0.0
    offset_sd_ft: float = 0.0
    track_sd_deg: float = 0.0
    drifts: bool = False
    strays_from_ft: float = -np.inf
    turns_are_tracks: bool = False

    @property
    def strays(self) -> bool:
        """Whether the climb-out leaves the centreline before any turn."""
        return self.drifts or self.track_sd_deg > 0


@dataclass(frozen=True)
class SampleSizes:
    """How many observed flights stand behind each of a stream's draws. Zero means that it was given."""

    fleet: int = 0
    missed_distances: int = 0
    turns: int = 0
    starts: int = 0


@dataclass(frozen=True)
class Choice:
    """One family of one type. `model` indexes `Stream.flown`.

    Where families go by distance, it is the nearest of them, and the others follow it.
    """

    type_index: int
    share: float
    model: int


@dataclass(frozen=True)
class Stream:
    """The traffic on one runway. Distances and heights count from its threshold, or a departure's start.

    to_intersection_ft, aside_ft: the origin of the plan lies this far along the centreline, which passes
        this far to the right of it. `aside_ft` is zero unless the paths converge only after a turn.
    types, shares, models: the fleet, an item a type.
    headwind_kt, crosswind_kt: for each of the scenario's weather reports. Crosswind is from the right.
    missed_bins: rows of (from NM, to NM, share), before the threshold.
    starts: rows of (feet down the runway, share), where the take-off roll begins.
    fastest_approach_fps: the greatest true airspeed on the approach.
    recorded: for a replay, a row for each observed flight: its missed distance in NM, and then its scores
        on the stream's one model.
    """

    operation: Operation
    heading_deg: float
    to_intersection_ft: float
    elevation_ft: float
    runway_length_ft: float
    types: tuple[str, ...]
    shares: np.ndarray
    models: tuple[TrajectoryModel, ...]
    headwind_kt: np.ndarray
    crosswind_kt: np.ndarray
    missed_bins: np.ndarray = field(default_factory=lambda: np.array([[0.0, 0.0, 1.0]]))
    starts: np.ndarray = field(default_factory=lambda: np.array([[0.0, 1.0]]))
    steering: Steering = field(default_factory=Steering)
    aside_ft: float = 0.0
    sample_sizes: SampleSizes = SampleSizes()
    fastest_approach_fps: float = np.inf
    recorded: np.ndarray | None = None

    @cached_property
    def flown(self) -> tuple[TrajectoryModel, ...]:
        """Each model that is flown, once: the families of a model that has some, or else the model."""
        return tuple(dict.fromkeys(part for model in self.models for part in model.parts))

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """What a trial picks from. The shares add up to one."""
        found = []
        for type_index, model in enumerate(self.models):
            share = float(self.shares[type_index])
            indices = [self.flown.index(part) for part in model.parts]
            if model.record.family_cuts_nm:
                found.append(Choice(type_index, share, indices[0]))
                continue
            for index, part_share in zip(indices, model.part_shares, strict=True):
                found.append(Choice(type_index, share * part_share, index))
        return tuple(found)

    @property
    def choice_shares(self) -> np.ndarray:
        return np.array([choice.share for choice in self.choices])

    @property
    def first_node(self) -> int:
        """A departure begins at brake release."""
        return ORIGIN if self.operation == "departure" else 0

    @property
    def last_node(self) -> int:
        """A landing ends with its model: the aircraft has left the runway."""
        if self.operation != "arrival":
            return NODES - 1
        last_second = min(int(model.times[-1]) for model in self.models)
        return min(ORIGIN + last_second, NODES - 1)


@dataclass(frozen=True)
class Scenario:
    """Two streams of traffic, their weather and the rules of a trial (Henry et al. 2013, IV.C.5 to 7).

    low, high: the uniform range of the independent variable, in NM or seconds.
    roll_delay_s: the quantiles, at `LEVELS`, of the time from the second aircraft's take-off clearance to
        its brake release. The independent variable is read at the clearance.
    """

    first: Stream
    second: Stream
    weather_shares: np.ndarray
    temperature_c: np.ndarray
    variable: Variable
    low: float
    high: float
    violation_ft: float
    airborne_only: bool
    key: int
    roll_delay_s: np.ndarray = field(default_factory=lambda: np.zeros(len(LEVELS)))

    @property
    def streams(self) -> tuple[Stream, Stream]:
        return self.first, self.second

    def uniforms(self, trials: np.ndarray, slot: int) -> np.ndarray:
        """Each trial's own random number in this slot, from 0 to 1."""
        return uniforms_at(self.key, trials * SLOTS + slot)

    def positions(self, trials: np.ndarray) -> np.ndarray:
        """The one position that each trial draws, as in the paper, in NM or seconds (IV.C.7)."""
        return self.low + self.uniforms(trials, POSITION_SLOT) * (self.high - self.low)

    def roll_delays_s(self, trials: np.ndarray) -> np.ndarray:
        return np.interp(self.uniforms(trials, DELAY_SLOT), LEVELS, self.roll_delay_s)

    def turns_deg(self, side: int, trials: np.ndarray) -> np.ndarray:
        """The heading change in each trial. `side` is 0 for the first runway and 1 for the second."""
        numbers = self.uniforms(trials, STREAM_SLOTS[side] + TURN_SLOT)
        return np.interp(numbers, LEVELS, self.streams[side].steering.turns_deg)


def per_nm(variable: str) -> float:
    """How many of the independent variable's units stand for one NM."""
    return SECONDS_PER_NM if variable == "delay" else 1.0


def cumulative(shares: np.ndarray) -> np.ndarray:
    """Running shares that end on exactly 1, so that every uniform number picks an item."""
    running = np.cumsum(shares, dtype=float)
    return running / running[-1]


def on_nodes(profiles: np.ndarray, start_s: int) -> np.ndarray:
    """Profiles on the common nodes, continued in a straight line past both ends of their model."""
    length = profiles.shape[-1]
    sample = np.arange(NODES) - ORIGIN - start_s
    span = min(_SLOPE_SECONDS, length - 1)
    early_slope = (profiles[..., [span]] - profiles[..., [0]]) / span
    late_slope = (profiles[..., [-1]] - profiles[..., [-1 - span]]) / span
    within = profiles[..., np.clip(sample, 0, length - 1)]
    return within + early_slope * np.minimum(sample, 0) + late_slope * np.maximum(sample - length + 1, 0)
