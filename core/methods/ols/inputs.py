"""A study's files and names, resolved once to the aerodrome, its flights and its obstacles."""

import functools
import math
from dataclasses import dataclass, field
from typing import Any

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs import obstacles as obstacle_files
from aerorisk.core.inputs import runways
from aerorisk.core.inputs import terrain as terrain_files
from aerorisk.core.inputs import weather as weather_files
from aerorisk.core.inputs.airports import Airport, Runway, runway_name
from aerorisk.core.inputs.coordinates import Position
from aerorisk.core.inputs.runways import RunwayTable
from aerorisk.core.methods.ols.flights import flows, published
from aerorisk.core.methods.ols.flights.flows import Movements
from aerorisk.core.methods.ols.obstacles import placing, terrain
from aerorisk.core.methods.ols.result import Place
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.standards.site import Site
from aerorisk.core.methods.ols.study import EXAMPLE_CRANE, OlsStudy, Preset
from aerorisk.core.storage import cache, datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance

_MEASURED_FROM = {
    *("tracks", "airport", "runway", "operation", "runways", "weather", "conditions", "aircraft_code"),
    *("spacing_m", "furthest_m", "components", "seed"),
    *("qnh_hpa", "geoid_height_m", "correct_bias", "shift_east_m", "shift_north_m"),
}
_NEIGHBOURS_WITHIN_M = 20_000
_CLOSE_M = 5000
_MOST_NEIGHBOURS = 4
_SAME_THRESHOLD_M = 20
# Beyond these a study takes over half a second, so that it is queued and not computed as the analyst types.
_QUICK_TO_READ_BYTES = 3_000_000
_QUICK_OBSTACLES = 4000
_QUICK_SLICES_AMONG_FLIGHTS = 100
_QUICK_SECTIONS = 40
_QUICK_TERRAIN_CELL_M = 50


@dataclass(frozen=True)
class OlsInputs:
    """`movements` is None for the standards alone. `obstacle_count` includes those that are far away.

    site_if_visual: the same aerodrome if the runway ends of unknown type were visual.
    """

    airport: Airport
    place: Place
    site: Site
    site_if_visual: Site
    movements: Movements | None
    ground: terrain_files.Ground | None
    obstacles: placing.Located
    obstacle_count: int
    provenance: tuple[Provenance, ...]
    neighbours: tuple[str, ...]


def resolve(study: OlsStudy, context: Context) -> OlsInputs:
    """Read all that the study names. What is measured from tracks is kept on disk for the next study."""
    table = runways.table(study.runways)
    airport, runway, movements = _aerodrome_and_flights(study, table, context)
    remarks.warn(*airport.warnings)
    place = site.place(airport, runway)
    aerodrome = site.of(study, airport, runway)
    is_assumed = any(end.category and end.category.source == "assumed" for end in aerodrome.ends)
    sources = [
        *(movements.sources.provenance if movements else ()),
        runways.provenance(study.runways, airport),
    ]

    ground = None
    if study.terrain:
        ground = terrain_files.around(study.terrain, airport, terrain.REACH_M)
        sources.append(_provenance("Terrain", study.terrain, "terrain"))
    typed = (EXAMPLE_CRANE,) if study.is_example else study.obstacles
    if study.is_example:
        sources.append(
            Provenance("Crane", "notional", "An example, until you give an airport or an obstacle.")
        )
    elif typed:
        sources.append(Provenance("Typed obstacles", "entered", f"{len(typed)}, taken as exact."))
    listed = None
    if study.obstacle_file:
        file = obstacle_files.with_tops(datasets.load(study.obstacle_file, "obstacles"), airport, ground)
        obstacle_files.check_at(file, airport)
        sources.append(_provenance("Obstacles", study.obstacle_file, "obstacles"))
        listed = file.frame
    return OlsInputs(
        airport=airport,
        place=place,
        site=aerodrome,
        site_if_visual=site.of(study, airport, runway, "non-instrument") if is_assumed else aerodrome,
        movements=movements,
        ground=ground,
        obstacles=placing.locate(
            typed, listed, placing.Aerodrome(place, aerodrome.ends, bool(study.runway), ground)
        ),
        obstacle_count=len(typed) + (0 if listed is None else len(listed)),
        provenance=tuple(sources),
        neighbours=_neighbours(study.runways, airport),
    )


def measured(study: OlsStudy, context: Context, is_for_built_in: bool = False) -> Movements:
    """The study's flights from its tracks, without the cache."""
    from aerorisk.core.methods.ols.flights import observed
    from aerorisk.core.tracks import traffic
    from aerorisk.core.tracks.heights import datum

    assert study.tracks
    table = runways.table(study.runways)
    airport = traffic.airport_of(study.tracks, study.airport, table, context)
    weather = (
        weather_files.at_airport(datasets.load(study.weather, "weather"), airport) if study.weather else None
    )
    geoid_ft = None if study.geoid_height_m is None else study.geoid_height_m * FT_PER_M
    found = traffic.at(
        study.tracks, airport, table, datum.Altimetry(study.qnh_hpa, weather, geoid_ft), context
    )
    return observed.measure(study, found, airport, weather, context, is_for_built_in)


def is_quick(study: OlsStudy) -> bool:
    """Whether a page may compute the study as the analyst types, judged by the work that is left to do."""
    if study.tracks and not (
        cache.has(_key(study)) and study.furthest_m / study.spacing_m <= _QUICK_SECTIONS
    ):
        return False
    if (
        study.obstacle_file
        and datasets.describe(study.obstacle_file, "obstacles").size_bytes > _QUICK_TO_READ_BYTES
    ):
        return False
    try:
        airport, runway, movements = _aerodrome_and_flights(study, runways.table(study.runways), Context())
        place = site.place(airport, runway)
        if study.terrain and not cache.has(
            terrain.key(study.terrain, site.of(study, airport, runway), place)
        ):
            tiles = datasets.load(study.terrain, "terrain").tiles
            if min(min(tile.grid.cell_m) for tile in tiles) < _QUICK_TERRAIN_CELL_M:
                return False
    except InputError:
        return True
    radii_m = [each.radius_m for each in study.obstacles]
    if study.obstacle_file:
        near, _ = placing.within_reach(datasets.load(study.obstacle_file, "obstacles").frame, place)
        radii_m += near["radius_m"].tolist()
    if movements:
        return sum(1 + radius_m / 50 for radius_m in radii_m) <= _QUICK_SLICES_AMONG_FLIGHTS
    return len(radii_m) <= _QUICK_OBSTACLES


def precheck(study: OlsStudy) -> None:
    """Refuse, before it is queued, a study whose airport, runways or categories do not exist."""
    table = runways.table(study.runways)
    if not study.tracks:
        site.of(study, *_named(study, table))
    elif study.airport:
        airport = table.airport(study.airport)
        site.of(study, airport, airport.runway(study.runway, "runway") if study.runway else _longest(airport))


@functools.lru_cache(maxsize=16)
def _neighbours(runway_data: str, airport: Airport) -> tuple[str, ...]:
    near = runways.table(runway_data).near(airport.plane.lat_deg, airport.plane.lon_deg, _NEIGHBOURS_WITHIN_M)
    return tuple(code for code in near if code != airport.code)[:_MOST_NEIGHBOURS]


def _provenance(subject: str, reference: str, kind: str) -> Provenance:
    data = datasets.describe(reference, kind)
    return Provenance(subject, data.origin, f"{data.name}: {data.preview.summary}.")


def _key(study: OlsStudy) -> Any:
    return ["flows", study.model_dump(include=_MEASURED_FROM)]


@dataclass(frozen=True)
class _Tracks:
    """The fields that the flights are measured from. They alone say whether two requests are the same."""

    study: OlsStudy
    context: Context = field(compare=False)


@functools.lru_cache(maxsize=2)
def _from_tracks(request: _Tracks) -> tuple[Movements, remarks.Remarks]:
    study = request.study
    with remarks.collected() as said:
        frame = cache.frame(_key(study), lambda: flows.to_frame(measured(study, request.context)))
    return flows.from_frame(frame), said


def _aerodrome_and_flights(
    study: OlsStudy, table: RunwayTable, context: Context
) -> tuple[Airport, Runway, Movements | None]:
    if not study.tracks:
        airport, runway = _named(study, table)
        return airport, runway, _built_in(study.preset, airport, runway)
    if not cache.has(_key(study)):
        _from_tracks.cache_clear()
    movements, said = _from_tracks(_Tracks(OlsStudy(**study.model_dump(include=_MEASURED_FROM)), context))
    remarks.repeat(said)
    airport = table.airport(movements.flows[0].place.airport)
    return airport, airport.runway(movements.sources.runway, "runway"), movements


def _named(study: OlsStudy, table: RunwayTable) -> tuple[Airport, Runway]:
    """The airport and runway of a study without tracks: those named, or else those of its preset."""
    homes = [home for preset, home in published.HOMES.items() if study.preset in (preset, "local")]
    airport = table.airport(study.airport or _airport_of_the_obstacles(study, table) or _first_home(homes))
    names = [way.name for way in airport.runways]
    usual = [home.runway for home in homes if home.airport == airport.code and home.runway in names]
    if study.operation == "departure" and airport.code == "KSFO":
        usual = [name for name in names if name == published.BUSIEST_FOR_DEPARTURES]
    name = runway_name(study.runway) or next(iter(usual), _longest(airport).name)
    return airport, airport.runway(name, "runway")


def _position_of_the_obstacles(study: OlsStudy) -> Position | None:
    """That of the first typed one with coordinates, or else the middle of a file that lies in one place."""
    for each in study.obstacles:
        if each.lat_deg is not None and each.lon_deg is not None:
            return Position(each.lat_deg, each.lon_deg)
    if not study.obstacle_file:
        return None
    listed = datasets.load(study.obstacle_file, "obstacles").frame
    middle = Position(float(listed["lat_deg"].median()), float(listed["lon_deg"].median()))
    away_m = geodesy.distance_m(middle.lat_deg, middle.lon_deg, listed["lat_deg"], listed["lon_deg"])
    if (away_m > _NEIGHBOURS_WITHIN_M).mean() > 0.5:
        raise InputError("choose one: the obstacle file covers a wide area", "airport")
    return middle


def _airport_of_the_obstacles(study: OlsStudy, table: RunwayTable) -> str:
    """The largest airport near the obstacles, unless a preset names its own."""
    position = _position_of_the_obstacles(study) if study.preset in ("local", "none") else None
    if position is None:
        return ""
    reached = table.near(position.lat_deg, position.lon_deg, _NEIGHBOURS_WITHIN_M)
    if not reached:
        raise InputError("none is within 20 km of the obstacle: choose one, or check its position", "airport")
    chosen = (table.near(position.lat_deg, position.lon_deg, _CLOSE_M) or reached)[0]
    if chosen != reached[0]:
        remarks.warn(
            f"{chosen} was taken as the airport. The larger {reached[0]} is near too: assess that as well."
        )
    return chosen


def _first_home(homes: list[published.Home]) -> str:
    if not homes:
        raise InputError("choose one, or give an obstacle's coordinates", "airport")
    return homes[0].airport


def _longest(airport: Airport) -> Runway:
    return max(airport.runways, key=lambda way: way.length_m)


def _built_in(preset: Preset, airport: Airport, runway: Runway) -> Movements | None:
    """At their own airport, built-in flights keep to the runways that they flew. Elsewhere they stand in."""
    own = [name for name, home in published.HOMES.items() if home.airport == airport.code]
    if preset == "local":
        preset = next(iter(own), "none")
    if preset == "none":
        return None
    home = published.HOMES[preset]
    flown = next((way for way in airport.runways if way.name == home.runway), None)
    if preset not in own or flown is None:
        return published.at(preset, site.place(airport, runway), is_stand_in=True)
    if preset.startswith("ottawa"):
        return published.at(preset, site.place(airport, flown), is_stand_in=False)
    movements = published.san_francisco()
    for flow in movements.flows:
        apart_m = math.hypot(*runway.threshold.to_frame(flow.place.lat_deg, flow.place.lon_deg))
        if flow.place.runway == runway.name and apart_m > _SAME_THRESHOLD_M:
            remarks.warn(
                f"The built-in flights were measured from a threshold {apart_m:,.0f} m away from that of "
                f"runway {runway.name} in this runway data: choose the FAA's runway data."
            )
    return movements
