"""What a track file holds at each airport, and the studies that an airport or such a file supports."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from aerorisk.core import registry
from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.storage import cache
from aerorisk.core.study.analysis import Offer
from aerorisk.core.study.context import Context, Threads
from aerorisk.core.tracks import traffic
from aerorisk.core.tracks.heights.datum import Altimetry
from aerorisk.core.tracks.operations import Operation
from aerorisk.core.tracks.report import RunwayCount, TrackReport

_PATHS_OF_A_KIND = 40
_POINTS_OF_A_PATH = 40
_DRAWN_WITHIN_M = 6000


class Path(Value):
    """An operation's ground track, in metres east and north on the airport's plan."""

    kind: str
    points_m: tuple[tuple[int, int], ...]


class AirportTraffic(Value):
    """`warnings` and `notes` are the remarks that any study of these tracks would carry."""

    code: str
    report: TrackReport | None = None
    paths: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def counts(self) -> dict[str, RunwayCount]:
        return {row.runway: row for row in self.report.operations} if self.report else {}


class Inventory(Value):
    """The airports that the flights use, the busiest first."""

    airports: tuple[AirportTraffic, ...]


def airport(code: str) -> Airport:
    return runways.table().airport(code)


def of(tracks: str) -> Inventory:
    return cache.value(["inventory", tracks], Inventory, lambda: _taken(tracks))


def offers(
    place: Airport, tracks: str = "", counts: Mapping[str, RunwayCount] | None = None
) -> dict[str, list[Offer]]:
    """By analysis, each with the whole values of its study."""
    given: dict[str, Any] = {"airport": place.code, **({"tracks": tracks} if tracks else {})}
    found = {}
    for name in registry.NAMES:
        own = [
            each if each.values is None else replace(each, values={"analysis": name, **given, **each.values})
            for each in registry.get(name).offers(place, counts)
        ]
        if own:
            found[name] = own
    return found


def _taken(tracks: str) -> Inventory:
    table = runways.table()
    context = Context(Threads(1))
    found = []
    for place in traffic.airports_used(tracks, table, context):
        with remarks.collected() as said:
            try:
                seen = traffic.at(tracks, place, table, Altimetry(), context)
            except InputError as error:
                found.append(AirportTraffic(code=place.code, warnings=(error.message,)))
                continue
        paths = _paths(seen.operations, place)
        found.append(
            AirportTraffic(
                code=place.code, report=seen.report, paths=paths, warnings=said.warnings, notes=said.notes
            )
        )
    return Inventory(airports=found)


def _paths(operations: list[Operation], place: Airport) -> list[Path]:
    """An even sample of each kind of operation."""
    paths = []
    for kind in ("arrival", "departure", "missed"):
        alike = [each for each in operations if each.kind == kind]
        for operation in alike[:: len(alike) // _PATHS_OF_A_KIND + 1]:
            position = operation.runway.threshold.to_geodetic(operation.before_m, operation.right_m)
            points = np.column_stack(place.plane.to_plane(*position))
            points = _nearest_pass(points)
            thinned = points[:: len(points) // _POINTS_OF_A_PATH + 1]
            paths.append(Path(kind=kind, points_m=thinned.round().astype(int).tolist()))
    return paths


def _nearest_pass(points_m: np.ndarray) -> np.ndarray:
    """The unbroken stretch of a track that is within the drawing and comes nearest to the airport."""
    distance_m = np.hypot(*points_m.T)
    is_outside = distance_m >= _DRAWN_WITHIN_M
    stretch = np.cumsum(is_outside)
    return points_m[(stretch == stretch[distance_m.argmin()]) & ~is_outside]
