"""Runs of encounters, and what happened in each without avoidance."""

from typing import NamedTuple

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench.kernel.volumes import dot, enters_cylinder, is_not_well_clear
from aerorisk.core.methods.encounters.bench.pairs import Motion
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import DYNAMIC, HMD, VARIABLES, VMD
from aerorisk.core.methods.encounters.model.rules import BEFORE_S, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT, STEPS
from aerorisk.core.methods.encounters.sampling.kernel import GROUP, LANES, sample
from aerorisk.core.methods.encounters.sampling.plan import Tables
from aerorisk.core.methods.encounters.simulation.flight import above_at, apart_at, closing_at, fly
from aerorisk.core.methods.encounters.simulation.records import ENCOUNTER
from aerorisk.core.numerics.compiling import Record, compiled, inlined


class Flights(NamedTuple):
    """Each encounter's bits of `rules.OUTCOMES`, and the seconds by which a slow closure starts earlier.

    bins, values: the initial network's draw, by variable and encounter.
    motion, turn_dps: by encounter, aircraft and second.
    """

    outcomes: np.ndarray
    bins: np.ndarray
    lead_s: np.ndarray
    values: np.ndarray
    motion: Motion
    turn_dps: np.ndarray


def outcomes(tables: Tables, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
    """The outcomes and the bins of `Flights`, for the encounters from `start` up to `stop`."""
    flights = _flights(tables, np.arange(start, stop), with_motion=False)
    return flights.outcomes, flights.bins


def tracks(tables: Tables, indices: np.ndarray) -> Flights:
    """These encounters with their motion. AC1 passes the origin at TCA, heading north."""
    return _flights(tables, indices, with_motion=True)


def _flights(tables: Tables, indices: np.ndarray, with_motion: bool) -> Flights:
    count = len(indices)
    shape = (count if with_motion else 0, 2, STEPS + 1)
    flights = Flights(
        outcomes=np.empty(count, np.int16),
        bins=np.empty((len(VARIABLES), count), np.int8),
        lead_s=np.empty(count, np.int64),
        values=np.empty((len(VARIABLES), shape[0])),
        turn_dps=np.empty(shape),
        motion=Motion(np.empty(shape, complex), np.empty(shape, complex), np.empty(shape), np.empty(shape)),
    )
    _run(tables, indices.astype(np.int64), np.zeros(1, GROUP), np.zeros(1, ENCOUNTER), flights)
    return flights


@compiled
def count_by_cell(cells: np.ndarray, bins: np.ndarray, counts: np.ndarray) -> None:
    """Add each encounter to `counts`, which is by cell, variable and bin."""
    for row in range(len(cells)):
        for node in range(len(bins)):
            counts[cells[row], node, bins[node, row]] += 1


@inlined
def _comes_near(encounter: Record, radius_ft: float, height_ft: float) -> bool:
    """A vectorised test that rules out most encounters: whether any second starts within one step of it."""
    is_near = False
    for second in range(STEPS):
        apart = apart_at(encounter, second)
        step = apart_at(encounter, second + 1) - apart
        above = above_at(encounter, second)
        rise = above_at(encounter, second + 1) - above
        # (r + s)² ≤ 2(r² + s²) spares a square root.
        is_beside = dot(apart, apart) < 2 * (radius_ft**2 + dot(step, step))
        is_near |= is_beside & (abs(above) < height_ft + abs(rise))
    return is_near


@inlined
def _enters(encounter: Record, radius_ft: float, height_ft: float) -> bool:
    """Whether the two are ever within this cylinder, between the seconds too."""
    for second in range(STEPS if _comes_near(encounter, radius_ft, height_ft) else 0):
        apart = apart_at(encounter, second)
        later_apart = apart_at(encounter, second + 1)
        above = above_at(encounter, second)
        if enters_cylinder(apart, later_apart, above, above_at(encounter, second + 1), radius_ft, height_ft):
            return True
    if not encounter.lead_s:
        return False
    apart = apart_at(encounter, 0)
    above = above_at(encounter, 0)
    earlier_apart = apart - encounter.lead_s * closing_at(encounter, 0)
    earlier_above = above - encounter.lead_s * (encounter.climb[0, 0] - encounter.climb[1, 0])
    return enters_cylinder(earlier_apart, apart, earlier_above, above, radius_ft, height_ft)


@inlined
def _loses_well_clear(settings: Record, encounter: Record) -> bool:
    radius_ft = settings.radius_ft
    height_ft = settings.height_ft
    # Without a tau to look ahead, a small cylinder could be crossed between two seconds.
    if settings.tau_s < 1 and _enters(encounter, radius_ft, height_ft):
        return True
    # This loop has no branch, so that it is vectorised.
    is_lost = False
    for second in range(STEPS + 1):
        apart = apart_at(encounter, second)
        closing = closing_at(encounter, second)
        above = above_at(encounter, second)
        is_lost |= is_not_well_clear(apart, closing, above, radius_ft, height_ft, settings.tau_s)
    if is_lost:
        return True
    for back_s in range(1, encounter.lead_s + 1):
        closing = closing_at(encounter, 0)
        apart = apart_at(encounter, 0) - back_s * closing
        above = above_at(encounter, 0) - back_s * (encounter.climb[0, 0] - encounter.climb[1, 0])
        if is_not_well_clear(apart, closing, above, radius_ft, height_ft, settings.tau_s):
            return True
    return False


@inlined
def _keep_motion(encounter: Record, flights: Flights, row: int) -> None:
    motion = flights.motion
    for node in range(len(VARIABLES)):
        flights.values[node, row] = encounter.values[node]
    origin = -encounter.place[0, BEFORE_S] * encounter.rotation[0]
    for side in range(2):
        rotation = encounter.rotation[side]
        shift = origin + side * encounter.shift
        for second in range(STEPS + 1):
            motion.place[row, side, second] = encounter.place[side, second] * rotation + shift
            motion.velocity[row, side, second] = encounter.velocity[side, second] * rotation
            motion.altitude[row, side, second] = encounter.altitude[side, second]
            motion.climb[row, side, second] = encounter.climb[side, second]
            flights.turn_dps[row, side, second] = encounter.rates[2 + side, min(second, STEPS - 1)]


@inlined
def _take(group: Record, lane: int, encounter: Record) -> None:
    for node in range(len(VARIABLES)):
        encounter.bins[node] = group.initial_bins[node, lane]
        encounter.values[node] = group.values[node, lane]
    for second in range(STEPS):
        for rate in range(len(DYNAMIC)):
            encounter.rates[rate, second] = group.rates[second, rate, lane]


@compiled
def _run(
    tables: Tables, indices: np.ndarray, groups: np.ndarray, state: np.ndarray, flights: Flights
) -> None:
    settings = tables.settings[0]
    encounter = state[0]
    for row in range(len(indices)):
        lane = row % LANES
        if not lane:
            sample(tables, indices, row, groups[0])
        _take(groups[0], lane, encounter)
        fly(settings, encounter)
        for node in range(len(VARIABLES)):
            flights.bins[node, row] = encounter.bins[node]
        is_close = encounter.values[HMD] * FT_PER_NM < NMAC_HORIZONTAL_FT
        flights.outcomes[row] = (
            rules.AT_TCA * (is_close and encounter.values[VMD] < NMAC_VERTICAL_FT)
            + rules.NMAC * _enters(encounter, NMAC_HORIZONTAL_FT, NMAC_VERTICAL_FT)
            + rules.LOSS_OF_WELL_CLEAR * _loses_well_clear(settings, encounter)
            + rules.CROSSING * (above_at(encounter, 0) < 0)
            + rules.SLOW_CLOSURE * (encounter.lead_s > 0)
        )
        flights.lead_s[row] = encounter.lead_s
        if len(flights.motion.place):
            _keep_motion(encounter, flights, row)
