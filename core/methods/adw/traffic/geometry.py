"""Whether the paths from two runways meet, and where (Henry et al. 2013, IV.C.9)."""

import itertools
import math
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane, RunwayFrame
from aerorisk.core.base.units import FT_PER_M, FT_PER_NM, M_PER_NM
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.methods.adw.result import Geometry, Point, Strip
from aerorisk.core.methods.adw.study import PairStudy, TypedTurn
from aerorisk.core.methods.adw.trajectories.model import Operation

_FURTHEST_NM = 15
_FURTHEST_ON_FINAL_NM = 5
_BEHIND_START_M = 150
_TOUCHING_FT = 1.0
# Where a turn at a height may begin, in NM along the runway: the likeliest place first.
_TURN_PLACES_NM = {"departure": (1.3, 0.8, 2.5), "missed": (0.0, -3.0, 1.0)}
_WAY_FORWARD = "If one aircraft turns towards the other, type that turn under “Heading changes”"


@dataclass(frozen=True)
class _Leg:
    """A straight stretch on a plane of complex numbers, north + i·east, in feet."""

    start: complex
    direction: complex
    length_ft: float

    @classmethod
    def between(cls, start: Point, end: Point) -> "_Leg":
        step = _place(end) - _place(start)
        return cls(_place(start), step / abs(step), abs(step))

    def at(self, along_ft: float) -> complex:
        return self.start + along_ft * self.direction

    def crossing(self, other: "_Leg") -> complex | None:
        """The point that lies on both legs, if they are not parallel."""
        gap = other.start - self.start
        sine = (other.direction / self.direction).imag
        if abs(sine) < math.sin(math.radians(geodesy.PARALLEL_WITHIN_DEG)):
            return None
        own_ft = -(gap / other.direction).imag / sine
        other_ft = -(gap / self.direction).imag / sine
        is_on_both = 0 <= own_ft <= self.length_ft and 0 <= other_ft <= other.length_ft
        return self.at(own_ft) if is_on_both else None

    def distance_ft(self, point: complex) -> float:
        along_ft = ((point - self.start) / self.direction).real
        return abs(point - self.at(min(max(along_ft, 0), self.length_ft)))


def of_study(study: PairStudy, airport: Airport, runways: tuple[Runway, Runway]) -> Geometry:
    """The geometry of a study's operations and typed turns."""
    operations = (study.first_operation, study.second_operation)
    for runway, role, operation in zip(runways, ("arrival", "departure"), operations, strict=True):
        last_ft = max((row.from_ft for row in study.roll_starts), default=0)
        if role == operation == "departure" and last_ft >= runway.length_m * FT_PER_M:
            why = f"runway {runway.name} is {runway.length_m * FT_PER_M:,.0f} ft long"
            raise InputError(f"{why}, so no roll can begin {last_ft:,.0f} ft down it", "roll_starts")
    return geometry(airport, runways, operations, (study.turn("arrival"), study.turn("departure")))


def geometry(
    airport: Airport,
    runways: tuple[Runway, Runway],
    operations: tuple[Operation, Operation],
    turns: tuple[TypedTurn, TypedTurn] | None = None,
) -> Geometry:
    """Where the centrelines cross or, failing that, the paths after the typed turns. Lengths are in feet.

    An arrival's distances run from its threshold, and a departure's from the start of its runway.
    """
    first, second = runways
    names = f"runways {first.name} and {second.name}"
    if second.name in (first.name, first.opposite):
        why = f"{names} are one runway, so their paths are parallel: the centrelines never cross"
        raise InputError(why, "departure_runway")
    frames = [
        runway.start if operation == "departure" else runway.threshold
        for runway, operation in zip(runways, operations, strict=True)
    ]
    crossing = geodesy.intersection(*frames)
    objection = _objection(crossing, runways, operations)
    if crossing and not objection:
        return Geometry(
            **_strips(airport, runways, LocalPlane(crossing.lat_deg, crossing.lon_deg)),
            first_to_intersection_ft=crossing.first_m * FT_PER_M,
            second_to_intersection_ft=crossing.second_m * FT_PER_M,
            angle_deg=crossing.angle_deg,
        )
    if turns and (turned := _after_turns(airport, runways, operations, turns)):
        return turned
    raise InputError(f"{names} {objection}. {_WAY_FORWARD}", "departure_runway")


def pavement_gap_ft(layout: Geometry) -> float:
    """The least distance between the two runways' centrelines, over their pavements.

    Zero where they cross.
    """
    first = _Leg.between(layout.first.start_ft, layout.first.end_ft)
    second = _Leg.between(layout.second.start_ft, layout.second.end_ft)
    if first.crossing(second) is not None:
        return 0.0
    return min(
        one.distance_ft(other.at(along_ft))
        for one, other in ((first, second), (second, first))
        for along_ft in (0, other.length_ft)
    )


def runways_cross(layout: Geometry) -> bool:
    """Whether the centrelines cross on both pavements."""
    return pavement_gap_ft(layout) < _TOUCHING_FT


def crosses_near_an_end(layout: Geometry) -> bool:
    """Whether the centrelines cross within 1 NM of either departure end (FAA JO 7110.65, 3-9-9)."""
    nearest_ft = min(math.hypot(*strip.end_ft) for strip in (layout.first, layout.second))
    return not layout.meets_after_turn and nearest_ft <= FT_PER_NM


def aside_ft(layout: Geometry, strip: Strip) -> float:
    """How far to the right of the intersection a runway's centreline passes."""
    if not layout.meets_after_turn:
        return 0.0
    leg = _Leg.between(strip.start_ft, strip.end_ft)
    return (leg.start / leg.direction).imag


def _objection(
    crossing: geodesy.Intersection | None,
    runways: tuple[Runway, Runway],
    operations: tuple[Operation, Operation],
) -> str:
    """Why aircraft on the two centrelines cannot meet. Empty if they can."""
    if crossing is None:
        return "are parallel: the centrelines never cross"
    ahead_m = crossing.first_m, crossing.second_m
    if max(map(abs, ahead_m)) > _FURTHEST_NM * M_PER_NM:
        return f"are nearly parallel: the centrelines cross over {_FURTHEST_NM} NM away"
    for runway, operation, distance_m in zip(runways, operations, ahead_m, strict=True):
        behind_m = _BEHIND_START_M if operation == "departure" else _FURTHEST_ON_FINAL_NM * M_PER_NM
        if distance_m < -behind_m:
            return (
                f"diverge: the centrelines cross {-distance_m * FT_PER_M:,.0f} ft behind runway {runway.name}"
            )
    return ""


def _after_turns(
    airport: Airport,
    runways: tuple[Runway, Runway],
    operations: tuple[Operation, Operation],
    turns: tuple[TypedTurn, TypedTurn],
) -> Geometry | None:
    """The likeliest crossing of the paths with the typed turns. It is only the origin of the plan."""
    strips = [_strip(runway, airport.plane) for runway in runways]
    centrelines = [_centreline(strip, operation) for strip, operation in zip(strips, operations, strict=True)]
    paths = [_legs(*parts) for parts in zip(centrelines, operations, turns, strict=True)]
    for one, other in itertools.product(*paths):
        point = one.crossing(other)
        if point is None:
            continue
        plane = LocalPlane(*airport.plane.to_geodetic(point.imag / FT_PER_M, point.real / FT_PER_M))
        parts = _strips(airport, runways, plane)
        first = _centreline(parts["first"], operations[0])
        second = _centreline(parts["second"], operations[1])
        return Geometry(
            **parts,
            first_to_intersection_ft=-(first.start / first.direction).real,
            second_to_intersection_ft=-(second.start / second.direction).real,
            angle_deg=abs(np.angle(other.direction / one.direction, deg=True)),
            meets_after_turn=True,
        )
    return None


def _centreline(strip: Strip, operation: Operation) -> _Leg:
    """From the threshold, or for a departure from the start of the runway."""
    return _Leg.between(strip.start_ft if operation == "departure" else strip.threshold_ft, strip.end_ft)


def _legs(centreline: _Leg, operation: Operation, turn: TypedTurn) -> list[_Leg]:
    """The legs that an aircraft may fly: those after a typed turn, and the centreline before it."""
    furthest_ft = _FURTHEST_NM * FT_PER_NM
    if operation == "arrival" or not turn.towards_deg:
        length_ft = centreline.length_ft if operation == "arrival" else furthest_ft
        return [_Leg(centreline.start, centreline.direction, length_ft)]
    places_nm = _TURN_PLACES_NM[operation] if turn.from_nm is None else (turn.from_nm,)
    turned = [
        _Leg(
            centreline.at(place_nm * FT_PER_NM),
            centreline.direction * np.exp(1j * np.radians(angle)),
            furthest_ft,
        )
        for angle in turn.towards_deg
        for place_nm in places_nm
    ]
    return [*turned, _Leg(centreline.start, centreline.direction, max(*places_nm, 0) * FT_PER_NM)]


class _Strips(TypedDict):
    airport: str
    first: Strip
    second: Strip
    others: tuple[Strip, ...]


def _strips(airport: Airport, runways: tuple[Runway, Runway], plane: LocalPlane) -> _Strips:
    chosen = {runway.name for runway in runways}
    others = [
        way for way in airport.runways if way.name < way.opposite and not {way.name, way.opposite} & chosen
    ]
    return _Strips(
        airport=airport.code,
        first=_strip(runways[0], plane),
        second=_strip(runways[1], plane),
        others=tuple(_strip(way, plane) for way in others),
    )


def _strip(runway: Runway, plane: LocalPlane) -> Strip:
    def place(frame: RunwayFrame) -> Point:
        east, north = plane.to_plane(frame.lat_deg, frame.lon_deg)
        return east * FT_PER_M, north * FT_PER_M

    start = place(runway.start)
    end = place(runway.reversed().start)
    return Strip(
        name=runway.name,
        start_ft=start,
        threshold_ft=place(runway.threshold),
        end_ft=end,
        heading_deg=math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])) % 360,
    )


def _place(point: Point) -> complex:
    return complex(point[1], point[0])
