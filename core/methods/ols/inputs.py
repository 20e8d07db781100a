"""A study's files and names, resolved once to the aerodrome, its flights and its obstacles."""

import math
from dataclasses import dataclass, replace
from typing import Any

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs import obstacles as obstacle_files
from aerorisk.core.inputs import runways
from aerorisk.core.inputs import weather as weather_files
from aerorisk.core.inputs.airports import Airport, Runway, runway_name
from aerorisk.core.inputs.coordinates import Position
from aerorisk.core.inputs.runways import RunwayTable
from aerorisk.core.methods.ols.flights import clouds, published
from aerorisk.core.methods.ols.flights.clouds import Flown
from aerorisk.core.methods.ols.obstacles import placing as obstacles
from aerorisk.core.methods.ols.obstacles.placing import Located
from aerorisk.core.methods.ols.result import Fits
from aerorisk.core.methods.ols.standards import site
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
_QUICK_FILE_BYTES = 3_000_000
_QUICK_FILE_WITH_FLIGHTS_BYTES = 5000
_QUICK_SECTIONS = 40
_QUICK_FOOTPRINTS_M = 8000


@dataclass(frozen=True)
class OlsInputs:
    """`flown` is None for the standards alone. `listed` counts a file's obstacles, near and far."""

    airport: Airport
    runway: Runway
    flown: Flown | None
    obstacles: Located
    listed: int
    provenance: tuple[Provenance, ...]
    neighbours: tuple[str, ...]


def resolve(study: OlsStudy, context: Context) -> OlsInputs:
    """Read all that the study names. What is measured from tracks is kept on disk for the next study."""
    table = runways.table(study.runways)
    if study.tracks:
        frame = cache.frame(_key(study), lambda: clouds.to_frame(measured(study, context)))
        flown: Flown | None = clouds.from_frame(frame)
        assert flown
        airport = table.airport(flown.fits.airport)
        runway = airport.runway(flown.fits.runway, "runway")
    else:
        airport, runway = _named(study, table)
        flown = _built_in(preset_of(study, airport.code, runway.name), airport, runway)
    remarks.warn(*airport.warnings)
    sources = [*(flown.fits.provenance if flown else ()), runways.provenance(study.runways, airport)]
    typed = (EXAMPLE_CRANE,) if study.is_example else study.obstacles
    if study.is_example:
        sources.append(
            Provenance("Crane", "notional", "An example, until you give an airport or an obstacle.")
        )
    elif typed:
        sources.append(Provenance("Typed obstacles", "entered", f"{len(typed)}, taken as exact."))
    listed = None
    if study.obstacle_file:
        file = datasets.load(study.obstacle_file, "obstacles")
        obstacle_files.check_at(file, airport)
        data = datasets.describe(study.obstacle_file, "obstacles")
        sources.append(Provenance("Obstacles", data.origin, f"{data.name}: {data.preview.summary}."))
        listed = file.frame
    near = table.near(airport.plane.lat_deg, airport.plane.lon_deg, _NEIGHBOURS_WITHIN_M)
    return OlsInputs(
        airport=airport,
        runway=runway,
        flown=flown,
        obstacles=obstacles.locate(typed, listed, site.place(airport, runway)),
        listed=0 if listed is None else len(listed),
        provenance=tuple(sources),
        neighbours=tuple(code for code in near if code != airport.code)[:_MOST_NEIGHBOURS],
    )


def measured(study: OlsStudy, context: Context, **options: float) -> Flown:
    """The study's flights from its tracks, without the cache. `options` are those of `observed.measure`."""
    from aerorisk.core.methods.ols.flights import observed
    from aerorisk.core.tracks import datum, traffic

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
    return observed.measure(study, found, airport, weather, context, **options)


def preset_of(study: OlsStudy, airport: str, runway: str) -> Preset:
    """The built-in flights that a study without tracks takes at this runway."""
    if study.preset != "local":
        return study.preset
    own = (
        preset for preset, home in published.HOMES.items() if (home.airport, home.runway) == (airport, runway)
    )
    return next(own, "none")


def is_quick(study: OlsStudy) -> bool:
    """Whether a page may compute the study as the analyst types."""
    if sum(2 * each.radius_m + 100 for each in study.obstacles) > _QUICK_FOOTPRINTS_M:
        return False
    if study.obstacle_file:
        is_at_san_francisco = study.preset == "local" and study.airport.upper() in ("", "KSFO", "SFO")
        has_many_flights = study.tracks or study.preset.startswith("ksfo") or is_at_san_francisco
        most_bytes = _QUICK_FILE_WITH_FLIGHTS_BYTES if has_many_flights else _QUICK_FILE_BYTES
        if datasets.describe(study.obstacle_file, "obstacles").size_bytes > most_bytes:
            return False
    if not study.tracks:
        return True
    return cache.has(_key(study)) and study.furthest_m / study.spacing_m <= _QUICK_SECTIONS


def precheck(study: OlsStudy) -> None:
    """Refuse, before it is queued, a study whose airport, runways or categories do not exist."""
    table = runways.table(study.runways)
    if not study.tracks:
        site.of(study, *_named(study, table))
    elif study.airport:
        airport = table.airport(study.airport)
        site.of(study, airport, airport.runway(study.runway, "runway") if study.runway else _longest(airport))


def _key(study: OlsStudy) -> Any:
    return ["flights at the sections", study.model_dump(include=_MEASURED_FROM)]


def _named(study: OlsStudy, table: RunwayTable) -> tuple[Airport, Runway]:
    """The airport and runway of a study without tracks: those named, or else those of its preset."""
    homes = [home for preset, home in published.HOMES.items() if study.preset in (preset, "local")]
    airport = table.airport(study.airport or _airport_of_the_obstacles(study, table) or _first_home(homes))
    names = [way.name for way in airport.runways]
    usual = [home.runway for home in homes if home.airport == airport.code and home.runway in names]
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


def _built_in(preset: Preset, airport: Airport, runway: Runway) -> Flown | None:
    if preset == "none":
        return None
    if preset.startswith("ottawa"):
        flown = published.drawn(
            cache.value(["printed fits", preset], Fits, lambda: published.ottawa_fits(preset))
        )
    else:
        flown = published.counted(preset)
    home = published.HOMES[preset]
    if (airport.code, runway.name) == (home.airport, home.runway):
        _check_threshold(flown.fits, runway)
        return flown
    stand_in = {
        "provenance": (Provenance("Approaches (a stand-in)", "notional", flown.fits.provenance[0].detail),),
        "warnings": (
            f"Approaches to {home.city} {home.runway} stand in for this runway's own: load its tracks, or "
            "choose no flights to assess against the standards alone.",
        ),
    }
    return replace(flown, fits=flown.fits.model_copy(update=stand_in))


def _check_threshold(fits: Fits, runway: Runway) -> None:
    if fits.threshold_deg:
        apart_m = math.hypot(*runway.threshold.to_frame(*fits.threshold_deg))
        if apart_m > _SAME_THRESHOLD_M:
            remarks.warn(
                f"The built-in flights were measured from a threshold {apart_m:,.0f} m away from that "
                "of runway "
                f"{runway.name} in this runway data: choose the FAA's runway data."
            )
