"""One class of traffic and the own flight, as the plain arrays that the kernel reads."""

import graphlib
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.traffic.model import (
    CLIMB,
    LAYER,
    MOTION,
    RATES,
    SPEED,
    TrafficModel,
)
from aerorisk.core.methods.encounters.model import inference
from aerorisk.core.methods.encounters.model.inference import Factor
from aerorisk.core.methods.encounters.model.rules import NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT
from aerorisk.core.numerics.compiling import record_type

MOST_STATES = 2_000_000
LONGEST_S = 3600
"""An intruder that is still inside the cylinder after this long is flown no further."""
HEIGHT_SCALE = NMAC_HORIZONTAL_FT / NMAC_VERTICAL_FT
"""In finding the closest approach a foot of height counts as this many in plan, as it does in an NMAC."""

# An encounter owns SLOTS random numbers: these first, then one for each of the three rates in each second.
CLASS_SLOT = 0
MOMENT_SLOT = 1
STATE_SLOT = 2
HEADING_SLOT = 3
FACE_SLOT = 4
ENTRY_SLOT = 5
VALUE_SLOT = 8
STEP_SLOT = 16
SLOTS = 1 << 14

OUTCOME = record_type(
    floats="weight height_ft own_heading_deg speed_kt climb_fpm turn_dps approach_deg "
    "closest_s horizontal_ft vertical_ft",
    integers="layer seconds is_nmac",
)
"""One encounter. `weight` is the volume swept in NM³ an hour. The height and heading are the own aircraft's
on entry, and the speed, rates and approach angle the intruder's. The two distances are those at the closest
approach, `closest_s` after the entry. `seconds` is how long the intruder stayed.
"""


class Cylinder(NamedTuple):
    """Where encounters start and end. It moves with the own aircraft, and stops at the ground."""

    radius_ft: float
    half_height_ft: float


class Paths(NamedTuple):
    """Flights by encounter, aircraft (own, then intruder) and second, in feet and seconds.

    Places and velocities are north + i·east, from where the own aircraft is when the intruder enters. Heights
    are above the ground. Velocities and climbs hold during the following second. An encounter's record
    begins `skipped_s` after the entry, and is zeros after its end.
    """

    skipped_s: np.ndarray
    place: np.ndarray
    velocity: np.ndarray
    height: np.ndarray
    climb: np.ndarray

    @classmethod
    def empty(cls, skipped_s: np.ndarray, seconds: int) -> "Paths":
        """Room for this many seconds of each encounter."""
        shape = (len(skipped_s), 2, seconds + 1)
        return cls(
            skipped_s=np.ascontiguousarray(skipped_s, np.int64),
            place=np.zeros(shape, complex),
            velocity=np.zeros(shape, complex),
            height=np.zeros(shape),
            climb=np.zeros(shape),
        )


class Tables(NamedTuple):
    """A state is one bin of each variable that matters: `MOTION`, then the transition network's other inputs.

    cumulative: the chance of all states before each, in C order of `sizes`, and a last entry of one.
    least, width: by variable of `MOTION` and bin, in the model's units.
    order: the three rates (0 to 2) in the order in which their next bins are drawn.
    transitions: rows of cumulative chances, each from zero to one. A rate's row begins at its `starts` plus
        the sum of its `strides` times the bins: those of the state, then the three next ones.
    own_layer: by second, or −1 where the layer is drawn with the intruder and the height within it.
    """

    key: int
    radius_ft: float
    half_height_ft: float
    sizes: np.ndarray
    cumulative: np.ndarray
    least: np.ndarray
    width: np.ndarray
    order: np.ndarray
    starts: np.ndarray
    strides: np.ndarray
    transitions: np.ndarray
    resample_rates: np.ndarray
    own_layer: np.ndarray
    own_height_ft: np.ndarray
    own_velocity_fps: np.ndarray
    own_heading_rad: np.ndarray
    own_climb_fps: np.ndarray


def state_variables(model: TrafficModel) -> list[int]:
    """The variables that a flight depends on. The others are summed out."""
    count = len(model.names)
    inputs = {parent for rate in RATES for parent in model.transition.parents[count + rate] if parent < count}
    return sorted(inputs | set(range(len(MOTION))))


def narrowing(model: TrafficModel, given: Mapping[int, Sequence[int]]) -> list[Factor]:
    """The factors that keep only the `given` 1-based bins of each variable."""
    return [
        Factor((variable,), np.isin(np.arange(model.initial.sizes[variable]) + 1, bins).astype(float))
        for variable, bins in given.items()
    ]


def state_chances(model: TrafficModel, given: Mapping[int, Sequence[int]]) -> np.ndarray:
    """The exact joint distribution of `state_variables` in the initial network, within the `given` bins."""
    variables = state_variables(model)
    if inference.cells(model.initial, variables) > MOST_STATES:
        raise InputError(f"its variables have over {MOST_STATES:,} combinations of bins; use a smaller model")
    return inference.marginal(model.initial, variables, narrowing(model, given))


def share_by_layer(model: TrafficModel, given: Mapping[int, Sequence[int]]) -> np.ndarray:
    """The share of all the model's traffic that is in each layer and within the `given` bins."""
    variables = sorted({LAYER, *given})
    joint = inference.marginal(model.initial, variables)
    for (variable,), is_kept in narrowing(model, given):
        axis = variables.index(variable)
        joint = np.moveaxis(np.moveaxis(joint, axis, -1) * is_kept, -1, axis)
    return joint.reshape(len(joint), -1).sum(axis=1)


def by_layer_speed_and_climb(chances: np.ndarray) -> np.ndarray:
    """The part of `state_chances` that the closed form needs."""
    return chances.sum(axis=tuple(axis for axis in range(chances.ndim) if axis not in (LAYER, SPEED, CLIMB)))


def build(model: TrafficModel, chances: np.ndarray, own: OwnFlight, cylinder: Cylinder, key: int) -> Tables:
    """The tables for traffic with these `state_chances`. `key` picks the sequence of random numbers."""
    least = np.zeros((len(MOTION), max(chances.shape)))
    width = np.zeros_like(least)
    for variable in range(len(MOTION)):
        bins = chances.shape[variable]
        least[variable, :bins], width[variable, :bins] = model.spans(variable)

    count = len(model.names)
    nodes = [*state_variables(model), *(count + rate for rate in RATES)]
    strides = np.zeros((len(RATES), len(nodes)), np.int64)
    rows = []
    waits_for = {}
    for place, rate in enumerate(RATES):
        parents, table = _transition_table(model, rate)
        padded = _cumulative_rows(table)
        for axis, parent in enumerate(parents):
            strides[place, nodes.index(parent)] = math.prod(padded.shape[axis + 1 :])
        rows.append(padded.ravel())
        waits_for[place] = [RATES.index(parent - count) for parent in parents if parent >= count]

    return Tables(
        key=key,
        radius_ft=float(cylinder.radius_ft),
        half_height_ft=float(cylinder.half_height_ft),
        sizes=np.array(chances.shape, np.int64),
        cumulative=_cumulative_rows(chances.ravel()),
        least=least,
        width=width,
        order=np.array(list(graphlib.TopologicalSorter(waits_for).static_order()), np.int64),
        starts=np.cumsum([0, *(len(row) for row in rows[:-1])], dtype=np.int64),
        strides=strides,
        transitions=np.concatenate(rows),
        resample_rates=np.array(model.resample_rates, float),
        own_layer=np.full(len(own), -1) if own.height_ft is None else model.layer_of(own.height_ft),
        own_height_ft=np.zeros(len(own)) if own.height_ft is None else own.height_ft,
        own_velocity_fps=own.speed_fps * np.exp(1j * own.heading_rad),
        own_heading_rad=own.heading_rad,
        own_climb_fps=own.climb_fps,
    )


def _transition_table(model: TrafficModel, rate: int) -> tuple[tuple[int, ...], np.ndarray]:
    """The parents and the table of a rate's next bin. Without a transition in the file it keeps its bin."""
    later = len(model.names) + rate
    if model.transition.sizes[later] != model.initial.sizes[rate]:
        return (rate,), np.eye(model.initial.sizes[rate])
    return model.transition.parents[later], model.transition.table(later)


def _cumulative_rows(chances: np.ndarray) -> np.ndarray:
    """Running sums along the last axis, from exactly zero to exactly one."""
    running = np.cumsum(chances, axis=-1)
    return np.concatenate([np.zeros_like(running[..., :1]), running / running[..., -1:]], axis=-1)
