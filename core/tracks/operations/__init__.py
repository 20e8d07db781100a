"""Departures, arrivals and missed approaches, each with its runway.

Every operation is a valley in a flight's altitude (`valleys`) that lies on a runway's line (`centrelines`).
As in Henry et al. (2013), section IV.A, a missed approach descends 500 ft and climbs 450 ft again.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.cleaning import steps
from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.heights.altitudes import PRESSURE
from aerorisk.core.tracks.operations import centrelines, valleys
from aerorisk.core.tracks.operations.centrelines import Centrelines
from aerorisk.core.tracks.operations.motion import Motion
from aerorisk.core.tracks.operations.valleys import CLIMB_FT, DESCENT_FT, FLOOR_FT, NONE, Valleys
from aerorisk.core.tracks.spans import Spans

Kind = Literal["departure", "arrival", "missed"]
NO_VALLEY = "no take-off or approach"
_KINDS: tuple[Kind, ...] = ("arrival", "missed", "departure")
_ARRIVAL, _MISSED, _DEPARTURE = range(3)
_WHY_NOT = {
    centrelines.OFF_THE_LINES: "not on the line of a runway here",
    centrelines.BETWEEN_PARALLELS: "between two parallel runways",
}
_NEAR_DEG = 0.15
_FLIGHTS_AT_ONCE = 500
_FEWEST_READINGS = 3
# An arrival descends, and a departure climbs, at least this much.
_LEAST_CHANGE_FT = 300.0
# An operation keeps this much of its flight on each side of the runway.
_KEPT_S = 420.0
# A track is lost if it has no report for this long.
_LOST_S = 30.0
_FLOOR_TO_RUNWAY_S = 20.0
# An aircraft is surely on its wheels when it is this slow, this far past the threshold on landing, or no
# further than this along the pavement on take-off.
_ROLLING_MPS = 45.0
_TOUCHED_DOWN_M = 800.0
_NOT_YET_AIRBORNE_M = 900.0
_ON_THE_RUNWAY_M = 120.0
_GROUND_SCATTER_FT = 100.0
_SEA_LEVEL_FT = 15.0
# An arrival has left the runway when it is this far beyond its edge, and slower than this.
_CLEAR_OF_EDGE_M = 30.0
_TAXI_MPS = 40.0
# GNSS and pressure altitude drift apart with height, so they are compared only this near the lowest report.
_GNSS_COMPARED_FT = 1000.0


@dataclass(frozen=True)
class Operation:
    """Part of a flight, in the frame of its runway's threshold. `low` indexes its lowest report.

    runway_offset_ft: what its own readings on the runway need added, or NaN if it has none.
    reads_zero: those readings are exactly zero, which may be a tracker's word for "on the ground".
    geometric_offset_ft: its GNSS height less its altitude near the ground, or NaN.
    geometric_at_ft: the altitude at which that holds.
    floor_time_s: about when it descends to, or a departure climbs from, 200 ft above its lowest report.
    vacates: it is an arrival that is seen until it is clear of the runway's edge.
    offset_ft, offset_source: the correction in use. stretch: true over indicated height, for the temperature.
    """

    kind: Kind
    flight: int
    runway: Runway
    time_s: np.ndarray
    before_m: np.ndarray
    right_m: np.ndarray
    altitude_ft: np.ndarray
    speed_mps: np.ndarray
    low: int
    runway_offset_ft: float
    geometric_offset_ft: float
    offset_ft: float = np.nan
    offset_source: str = ""
    stretch: float = 1.0
    altitude_kind: str = PRESSURE
    reads_zero: bool = False
    floor_time_s: float = np.nan
    vacates: bool = False
    geometric_at_ft: float = np.nan

    @property
    def low_time_s(self) -> float:
        return float(self.time_s[self.low])

    @property
    def height_ft(self) -> np.ndarray:
        """Above the threshold."""
        return (self.altitude_ft.astype(float) + self.offset_ft - self.runway.elevation_ft) * self.stretch


class Found(NamedTuple):
    """Operations in time order, and for each reason the number of flights that had none."""

    operations: list[Operation]
    rejected: Counter[str]


class _Cuts(NamedTuple):
    """One value an operation: its kind, its runway, and its reports `start:stop` of a `Motion`.

    floor_edge: the report at which an approach enters its valley's floor, or a departure leaves it.
    anchor: a report whose position is right, if the flight has steps.
    """

    kind: np.ndarray
    runway: np.ndarray
    start: np.ndarray
    low: np.ndarray
    stop: np.ndarray
    floor_edge: np.ndarray
    anchor: np.ndarray


def find(flights: Flights, airport: Airport, context: Context, most: int | None = None) -> Found:
    """The operations at an airport. With `most`, no more flights than that, evenly spread, are looked at."""
    chosen = np.arange(0, len(flights), -(-len(flights) // most) if most else 1)
    starts = range(0, len(chosen), _FLIGHTS_AT_ONCE)
    found = Found([], Counter())
    parts = context.map(_find_in, (flights, chosen, Centrelines(airport)), starts)
    for start, part in zip(starts, parts, strict=True):
        context.report(None, f"Finding runway operations: {start:,} of {len(chosen):,} flights")
        found.operations.extend(part.operations)
        found.rejected.update(part.rejected)
    found.operations.sort(key=lambda operation: operation.low_time_s)
    return Found(found.operations, +found.rejected)


def shifted(operation: Operation, east_m: float, north_m: float) -> Operation:
    """With every position moved by this much."""
    if not east_m and not north_m:
        return operation
    heading = np.radians(operation.runway.threshold.heading_deg)
    ahead_m = east_m * np.sin(heading) + north_m * np.cos(heading)
    aside_m = east_m * np.cos(heading) - north_m * np.sin(heading)
    return replace(operation, before_m=operation.before_m - ahead_m, right_m=operation.right_m + aside_m)


def _find_in(shared: tuple[Flights, np.ndarray, Centrelines], start: int) -> Found:
    flights, chosen, lines = shared
    rejected = Counter[str]()
    chosen = _worth_a_look(flights, chosen[start : start + _FLIGHTS_AT_ONCE], lines.airport, rejected)
    if not len(chosen):
        return Found([], rejected)
    motion = Motion.of(flights, chosen, lines.airport.plane)
    speed_mps = motion.speed_mps()
    cuts = _cuts_across_steps(motion, valleys.find(motion, speed_mps), lines)

    why_not = np.full(len(chosen), NO_VALLEY, object)
    for code, why in _WHY_NOT.items():
        why_not[motion.flight[cuts.low[cuts.runway == code]]] = why
    cuts = _only(cuts, cuts.runway >= 0)
    cuts = _only(cuts, ~_is_end_of_a_go_around(cuts, motion))
    rejected.update(np.delete(why_not, motion.flight[cuts.low]).tolist())
    return Found(_operations(flights, chosen, motion, speed_mps, cuts, lines), rejected)


def _worth_a_look(
    flights: Flights, chosen: np.ndarray, airport: Airport, rejected: Counter[str]
) -> np.ndarray:
    """The flights that come near the airport and have altitudes. The others are counted in `rejected`."""
    spans = Spans(flights.first[chosen], flights.first[chosen + 1])
    centre = airport.plane
    north_deg = flights.lat_deg[spans.rows] - centre.lat_deg
    east_deg = flights.lon_deg[spans.rows] - centre.lon_deg
    east_deg -= 360 * np.round(east_deg / 360)
    east_deg *= np.cos(np.radians(centre.lat_deg))
    comes_near = spans.count((np.abs(north_deg) < _NEAR_DEG) & (np.abs(east_deg) < _NEAR_DEG)) > 0
    has_altitudes = spans.count(np.isfinite(flights.altitude_ft[spans.rows])) >= _FEWEST_READINGS
    rejected[f"never near {airport.code}"] = int((~comes_near).sum())
    rejected["no altitudes"] = int((comes_near & ~has_altitudes).sum())
    return chosen[comes_near & has_altitudes]


def _cuts_across_steps(motion: Motion, found: Valleys, lines: Centrelines) -> _Cuts:
    """If a flight has one step in position, its right side is that which puts the flight on a runway."""
    cuts = _cuts(motion, found, lines)
    flight = motion.flight[cuts.low]
    is_step = (np.diff(motion.offsets.whole) != 0) & (np.diff(motion.flight) == 0)
    has_one_step = np.bincount(motion.flight[1:][is_step], minlength=len(motion.first)) == 1
    for anchors in (motion.first[:-1], motion.first[1:] - 1):
        is_retried = (cuts.runway < 0) & has_one_step[flight]
        if is_retried.any():
            runway = _cuts(motion.joined_to(anchors), found, lines).runway
            is_retried &= runway >= 0
            cuts.runway[is_retried] = runway[is_retried]
            cuts.anchor[is_retried] = anchors[flight[is_retried]]
    return cuts


def _cuts(motion: Motion, found: Valleys, lines: Centrelines) -> _Cuts:
    """The way into each valley and the way out of it, where they are deep enough to be operations."""
    goes_on = (found.climb_ft >= CLIMB_FT) & (found.first_halt == NONE)
    descends = found.descent_ft >= _LEAST_CHANGE_FT
    is_inbound = np.where(goes_on, found.descent_ft >= DESCENT_FT, descends)
    is_outbound = (found.climb_ft >= _LEAST_CHANGE_FT) & ~(descends & goes_on)
    inbound = _only(_approaches(motion, found, goes_on, lines), is_inbound)
    outbound = _only(_departures(motion, found, lines), is_outbound)
    both = _Cuts(*map(np.concatenate, zip(inbound, outbound, strict=True)))
    return _only(both, np.argsort(both.low, kind="stable"))


def _approaches(motion: Motion, found: Valleys, goes_on: np.ndarray, lines: Centrelines) -> _Cuts:
    """An approach has the runway whose line it follows as it comes down to the valley's floor."""
    clock_s = motion.clock_s
    enters_s = clock_s[found.enters]
    floor_ends = np.where(found.first_halt == NONE, found.leaves, found.first_halt)
    until_s = np.minimum(clock_s[floor_ends], enters_s + 15)
    runway = lines.followed(motion, found.low, enters_s - 15, until_s, centrelines.FINAL_APPROACH)
    # An early go-around may have reached the line only at its lowest point.
    again = goes_on & (runway < 0)
    low = found.low[again]
    runway[again] = lines.followed(motion, low, clock_s[low] - 5, clock_s[low] + 5, centrelines.JOINING)
    # An arrival that is lost far out, or that steps across to the parallel runway, is told by its landing.
    seen_again_s = clock_s[np.minimum(found.enters + 1, found.low)]
    is_lost = (runway < 0) & (seen_again_s - enters_s > _LOST_S)
    again = ~goes_on & (is_lost | (runway == centrelines.BETWEEN_PARALLELS))
    roll_s = np.maximum(seen_again_s, enters_s + _FLOOR_TO_RUNWAY_S)[again]
    landed_on = lines.followed(motion, found.low[again], roll_s, roll_s + 5, centrelines.LANDING_ROLL)
    runway[again] = np.where(landed_on < 0, runway[again], landed_on)
    last = np.where(goes_on, found.after, found.leaves)
    return _Cuts(
        kind=np.where(goes_on, _MISSED, _ARRIVAL),
        runway=runway,
        start=np.maximum(found.before, np.searchsorted(clock_s, enters_s - _KEPT_S)),
        low=found.low,
        stop=np.minimum(last + 1, np.searchsorted(clock_s, enters_s + _KEPT_S)),
        floor_edge=found.enters,
        anchor=found.enters,
    )


def _departures(motion: Motion, found: Valleys, lines: Centrelines) -> _Cuts:
    """A departure has the runway whose line it follows as it climbs off the valley's floor."""
    clock_s = motion.clock_s
    leaves_s = clock_s[found.leaves]
    moves_off = np.where(found.last_halt == NONE, found.enters, found.last_halt + 1)
    from_s = np.maximum(clock_s[moves_off], leaves_s - 15)
    return _Cuts(
        kind=np.full(len(found.low), _DEPARTURE),
        runway=lines.followed(motion, found.low, from_s, leaves_s + 5, centrelines.CLIMB_OUT),
        start=np.maximum(found.enters, np.searchsorted(clock_s, leaves_s - _KEPT_S)),
        low=found.low,
        stop=np.minimum(found.after + 1, np.searchsorted(clock_s, leaves_s + _KEPT_S)),
        floor_edge=found.leaves,
        anchor=found.leaves,
    )


def _is_end_of_a_go_around(cuts: _Cuts, motion: Motion) -> np.ndarray:
    """A flight that is first seen climbing away, well above the runway on which it next lands, did not
    take off here: its track has lost the approach that it broke off.
    """
    low_ft = motion.flown_ft[cuts.low]
    is_same_flight = np.diff(motion.flight[cuts.low]) == 0
    lands_next = (cuts.kind[:-1] == _DEPARTURE) & (cuts.kind[1:] == _ARRIVAL) & is_same_flight
    is_end = np.zeros(len(low_ft), bool)
    is_end[:-1] = lands_next & (low_ft[:-1] - low_ft[1:] > DESCENT_FT)
    return is_end


def _only(cuts: _Cuts, chosen: np.ndarray) -> _Cuts:
    return _Cuts(*(values[chosen] for values in cuts))


def _operations(
    flights: Flights,
    chosen: np.ndarray,
    motion: Motion,
    speed_mps: np.ndarray,
    cuts: _Cuts,
    lines: Centrelines,
) -> list[Operation]:
    spans = Spans(cuts.start, cuts.stop)
    rows = motion.row[spans.rows]
    points, altitude_ft = _credible(motion, cuts, spans)
    places = lines.in_frame(points, spans.spread(cuts.runway))
    speed_mps = speed_mps[spans.rows]
    low_ft = motion.filled_ft[cuts.low]

    is_rolling = (speed_mps < _ROLLING_MPS) | flights.on_ground[rows]
    offset_ft, reads_zero = _runway_readings(spans, cuts, lines, places, altitude_ft, is_rolling, low_ft)
    geometric_offset_ft = np.full(len(spans), np.nan)
    geometric_at_ft = np.full(len(spans), np.nan)
    if flights.geometric_ft is not None:
        gaps_ft = flights.geometric_ft[rows] - altitude_ft
        is_compared = np.isfinite(gaps_ft) & (altitude_ft < spans.spread(low_ft) + _GNSS_COMPARED_FT)
        is_enough = spans.count(is_compared) >= _FEWEST_READINGS
        geometric_offset_ft[is_enough] = spans.median(gaps_ft, is_compared)[is_enough]
        geometric_at_ft = spans.median(altitude_ft, is_compared)

    edge_m = spans.spread(lines.width_m[cuts.runway]) / 2
    is_clear = (places.real < 0) & (np.abs(places.imag) > edge_m + _CLEAR_OF_EDGE_M) & (speed_mps < _TAXI_MPS)
    vacates = (cuts.kind == _ARRIVAL) & (spans.count(is_clear) > 0)

    flight = chosen[motion.flight[cuts.low]].tolist()
    low = (np.clip(cuts.low, cuts.start, cuts.stop - 1) - cuts.start).tolist()
    floor_time_s = flights.time_s[motion.row[cuts.floor_edge]].tolist()
    parts = map(slice, spans.edges[:-1].tolist(), spans.edges[1:].tolist())
    stored_ft = altitude_ft.astype(np.float32)
    # Times are views of the flights' own array, so a year of operations does not copy them.
    own_rows = list(map(slice, motion.row[cuts.start].tolist(), (motion.row[cuts.stop - 1] + 1).tolist()))
    return [
        Operation(
            kind=_KINDS[cuts.kind[index]],
            flight=flight[index],
            runway=lines.airport.runways[cuts.runway[index]],
            time_s=flights.time_s[own_rows[index]],
            before_m=places.real[part],
            right_m=places.imag[part],
            altitude_ft=stored_ft[part],
            speed_mps=speed_mps[part],
            low=low[index],
            runway_offset_ft=float(offset_ft[index]),
            geometric_offset_ft=float(geometric_offset_ft[index]),
            altitude_kind=flights.altitude_kinds[flight[index]],
            reads_zero=bool(reads_zero[index]),
            floor_time_s=floor_time_s[index],
            vacates=bool(vacates[index]),
            geometric_at_ft=float(geometric_at_ft[index]),
        )
        for index, part in enumerate(parts)
    ]


def _credible(motion: Motion, cuts: _Cuts, spans: Spans) -> tuple[np.ndarray, np.ndarray]:
    """The operations' points and altitudes. The wrong side of a step has no altitudes, so it is not measured.

    In position that is the side away from the anchor, which is moved to meet it. In altitude it is the
    flight's shorter side, if no altimeter setting could explain the step.
    """
    whole, sideways = (each[spans.rows] - spans.spread(each[cuts.anchor]) for each in motion.offsets)
    is_retried = spans.spread(cuts.anchor != cuts.floor_edge)
    is_misplaced = np.abs(np.where(is_retried, whole, sideways)) > steps.POSITION_STEP_M
    is_wrong = is_misplaced | (np.abs(motion.filled_ft - motion.flown_ft)[spans.rows] > centrelines.DATUM_FT)
    altitude_ft = motion.altitude_ft[spans.rows]
    has_others = spans.count(~is_wrong & np.isfinite(altitude_ft)) >= _FEWEST_READINGS
    altitude_ft[is_wrong & spans.spread(has_others)] = np.nan
    return motion.points[spans.rows] - whole * is_misplaced, altitude_ft


def _runway_readings(
    spans: Spans,
    cuts: _Cuts,
    lines: Centrelines,
    places: np.ndarray,
    altitude_ft: np.ndarray,
    is_rolling: np.ndarray,
    low_ft: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """What each operation's readings on the runway need added, in feet, and whether they are zeros."""
    kind = spans.spread(cuts.kind)
    runway = spans.spread(cuts.runway)
    past_threshold_m = -places.real
    along_m = past_threshold_m + lines.displaced_m[runway]
    share_of_length = past_threshold_m / lines.landing_length_m[runway]
    is_on_runway = (np.abs(places.imag) < _ON_THE_RUNWAY_M) & (along_m > 0) & (share_of_length < 1)
    is_down = np.where(kind == _ARRIVAL, past_threshold_m > _TOUCHED_DOWN_M, along_m < _NOT_YET_AIRBORNE_M)
    is_reading = is_on_runway & (is_rolling | is_down) & (kind != _MISSED)

    lowest_ft = spans.minimum(np.where(is_reading, altitude_ft, np.nan))
    highest_ft = np.fmin(lowest_ft, low_ft + FLOOR_FT) + _GROUND_SCATTER_FT
    is_reading &= altitude_ft <= spans.spread(highest_ft)

    ground_ft = np.empty(len(runway))
    for index in np.unique(cuts.runway):
        ground_ft[runway == index] = lines.airport.runways[index].elevation_at(places.real[runway == index])
    offset_ft = spans.median(ground_ft - altitude_ft, is_reading)
    readings = spans.count(is_reading)
    zeros = spans.count(is_reading & (altitude_ft == 0))
    is_sound = (readings >= _FEWEST_READINGS) & (np.abs(offset_ft) < centrelines.DATUM_FT)
    # Nothing but zeros on a runway that is not at sea level are a tracker's word for "on the ground".
    is_sound &= (zeros < readings) | (np.abs(lines.elevation_ft[cuts.runway]) < _SEA_LEVEL_FT)
    return np.where(is_sound, offset_ft, np.nan), is_sound & (2 * zeros > readings)
