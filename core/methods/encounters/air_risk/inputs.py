"""An air-risk study's files and fields, resolved to what the method computes from."""

from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FPS_PER_KT, FT_PER_M, M_PER_NM
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs import runways, terrain
from aerorisk.core.methods.encounters.air_risk import files
from aerorisk.core.methods.encounters.air_risk.flight import own_flight, reader, route
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight, Positions
from aerorisk.core.methods.encounters.air_risk.flight.route import Route
from aerorisk.core.methods.encounters.air_risk.simulation import tables
from aerorisk.core.methods.encounters.air_risk.study import (
    CLASS_FIELDS,
    NOTIONAL_DENSITY_PER_NM3,
    AirRiskStudy,
)
from aerorisk.core.methods.encounters.air_risk.survey.density import Survey
from aerorisk.core.methods.encounters.air_risk.survey.site import Site
from aerorisk.core.methods.encounters.air_risk.traffic import closed_form, notional
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Scene, TrafficClass
from aerorisk.core.methods.encounters.air_risk.traffic.model import LAYER, TrafficModel
from aerorisk.core.methods.encounters.learning.detection.surroundings import NEAREST_AIRPORT_NM, Surroundings
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance
from aerorisk.core.tracks import files as track_files
from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.heights import altitudes, datum, geoid

VOLUME_MARGIN_FT = 250.0
"""Traffic is counted this far above and below the own aircraft, unless the study says otherwise."""
# The nearest layer may stand in this far outside a model's heights. For a small share of a flight, such
# as its take-off, that needs no more than a note.
_FURTHEST_OUTSIDE_FT = 1000.0
_BRIEFLY = 0.05
_FEWEST_OBSERVATIONS = 1000
_LIGHT_WIND_KT = 5.0
PRESSURE_DOUBT_FT = 400.0
"""How far 15 hPa of weather puts a pressure altitude from the height above sea level."""


@dataclass(frozen=True)
class AirRiskInputs:
    """`survey` is there when the first class's density is to be measured."""

    scene: Scene
    survey: Survey | None
    provenance: tuple[Provenance, ...]


def resolve(study: AirRiskStudy, context: Context) -> AirRiskInputs:
    """Read all that the study names."""
    found = scene(study)
    provenance = [line for each in found.classes for line in each.provenance]
    if study.route:
        data = datasets.describe(study.route, reader.KIND.name)
        origin: Origin = "notional" if data.origin == "notional" else "entered"
        provenance.append(Provenance("Route", origin, f"{data.name}. {data.preview.summary or data.credit}"))
    if study.terrain:
        data = datasets.describe(study.terrain, "terrain")
        provenance.append(Provenance("Terrain", data.origin, f"{data.name}. {data.preview.summary}"))
    if found.own.positions:
        provenance.append(Provenance("Aerodromes", "published", runways.source(runways.NASR)))
    if not study.tracks:
        return AirRiskInputs(found, None, tuple(provenance))

    context.report(None, "Reading the tracks")
    if study.density_per_nm3 is not None:
        remarks.note("The density is measured from the tracks, so the typed one is not used.")
    data = datasets.describe(study.tracks, "tracks")
    provenance.append(
        Provenance("Tracks", data.origin, f"{data.name}. {data.preview.summary or data.credit}")
    )
    survey = _survey(study, found.own, track_files.load(study.tracks, context))
    return AirRiskInputs(found, survey, tuple(provenance))


def precheck(study: AirRiskStudy) -> None:
    """Raise what `resolve` would, short of reading the tracks."""
    own = scene(study).own
    if study.tracks:
        _heights_counted(study, own)


def scene(study: AirRiskStudy) -> Scene:
    """The own flight and the classes of traffic, which are all that a replay needs."""
    own = _own_flight(study)
    classes = [_traffic_class(study, name, own) for name in CLASS_FIELDS if getattr(study, name)]
    if not classes or not study.model:
        raise InputError("choose a traffic model", "model")
    return Scene(own, tuple(classes), _in_words(own))


def traffic_model(reference: str) -> TrafficModel:
    """A built-in or stored model."""
    model: TrafficModel = datasets.load(reference, files.KIND.name)
    return model


def _route(study: AirRiskStudy) -> Route | None:
    return datasets.load(study.route, reader.KIND.name) if study.route else None


def _own_flight(study: AirRiskStudy) -> OwnFlight:
    """A flight without positions of its own is at the study's place, if that is given."""
    if (study.centre_lat_deg is None) != (study.centre_lon_deg is None):
        missing = "centre_lat_deg" if study.centre_lat_deg is None else "centre_lon_deg"
        raise InputError("the place needs both a latitude and a longitude", missing)
    own = own_flight.steady(study.own_speed_kt, study.own_height_ft)
    if planned := _route(study):
        setting = route.Setting(
            speed_kt=study.own_speed_kt,
            height_ft=study.own_height_ft,
            datum={"file": None, "ground": route.GROUND, "sea": route.SEA}[study.route_heights],
            terrain_ft=_terrain_ft(study, *planned.lat_lon_deg) if planned.has_positions else None,
            ground_ft=study.ground_elevation_ft,
            nearby_ground_ft=lambda lat, lon: Surroundings(runways.table()).ground_ft(lat, lon),
        )
        own = route.fly(planned, setting)
    if own.positions or study.centre_lat_deg is None:
        return own
    lat, lon = np.array([study.centre_lat_deg]), np.array([study.centre_lon_deg])
    terrain_ft = _terrain_ft(study, lat, lon)
    ground_ft = terrain_ft(lat, lon) if terrain_ft else np.array([study.ground_elevation_ft], float)
    return replace(own, positions=Positions(lat, lon, ground_ft))


def _terrain_ft(study: AirRiskStudy, lat_deg: np.ndarray, lon_deg: np.ndarray) -> route.Elevations | None:
    """The study's terrain around these points, out to the radius in which traffic is counted."""
    if not study.terrain:
        return None
    middle = (float(lat_deg[len(lat_deg) // 2]), float(lon_deg[len(lon_deg) // 2]))
    reach_m = float(np.max(geodesy.distance_m(*middle, lat_deg, lon_deg))) + study.radius_nm * M_PER_NM
    ground = terrain.window(study.terrain, *middle, reach_m, "the flight")
    return lambda lat, lon: ground.heights_m(lat, lon) * FT_PER_M


def _known_ground_ft(study: AirRiskStudy, own: OwnFlight) -> float | None:
    """One elevation for the whole flight, if the study or its files give any."""
    if own.positions and not np.isnan(own.positions.ground_ft).all():
        return float(np.nanmedian(own.positions.ground_ft))
    return study.ground_elevation_ft


def _in_words(own: OwnFlight) -> str:
    speed_kt = own.speed_fps.mean() / FPS_PER_KT
    pace = f"at {speed_kt:,.0f} kt" if speed_kt else "hovering"
    if own.height_ft is None:
        return f"{pace} through every layer of the traffic" if speed_kt else "hovering among the traffic"
    if own.duration_s is None:
        return f"{pace} {'and' if speed_kt else 'at'} {own.height_ft[0]:,.0f} ft"
    return f"on the route, at up to {own.height_ft.max():,.0f} ft and a mean of {speed_kt:,.0f} kt"


def _traffic_class(study: AirRiskStudy, field: str, own: OwnFlight) -> TrafficClass:
    data = datasets.describe(getattr(study, field), files.KIND.name)
    model = traffic_model(data.id)
    name = data.name
    provenance = Provenance("Traffic model", data.origin, f"{name}. {data.credit}".strip())
    if notional.MARK in model.notes:
        provenance = Provenance("Traffic model", "notional", provenance.detail)
    for download in files.DOWNLOADS:
        if download.sha256 == data.sha256:
            name = download.label.removeprefix("Use ").capitalize()
            said = f"{download.terms} {model.observations:,} observations."
            provenance = Provenance("Traffic model", "published", said)
    if model.is_above_sea_level and own.height_ft is not None:
        ground_ft = _known_ground_ft(study, own) or 0
        model = model.over_ground(ground_ft)
        remarks.note(f"For the layers of {name} the ground is at {ground_ft:,.0f} ft.")

    given = _given(study, model) if field == "model" else {}
    try:
        chances = tables.state_chances(model, given)
    except InputError as error:
        raise InputError(error.message, field) from None
    _check_layers_given(model, own, given)
    swept = closed_form.swept(model, tables.by_layer_speed_and_climb(chances), own)
    stand_ins = [
        *_outside_layers(model, name, own, "route" if study.route else "own_height_ft"),
        *_unobserved(model, name, given, swept.shares, own),
    ]
    remarks.warn(*stand_ins)
    if not swept.mean_speed_kt and own.speed_fps.mean() < _LIGHT_WIND_KT * FPS_PER_KT:
        remarks.warn(
            f"The model “{name}” has no speed, but such traffic drifts with the wind. Give your speed "
            "through the air, which in a hover is the wind's."
        )

    lines = [provenance, *(Provenance("Traffic model", "notional", said) for said in stand_ins)]
    density = getattr(study, CLASS_FIELDS[field])
    if field == "model" and study.tracks:
        density = None
    elif density is None:
        density = NOTIONAL_DENSITY_PER_NM3
        lines.append(Provenance("Density", "notional", f"None was given, so {density:g} per NM³ stands in."))
    else:
        lines.append(Provenance("Density", "entered", f"{name}: {density:g} aircraft per NM³."))
    return TrafficClass(name, model, chances, swept, density, tuple(lines))


def _given(study: AirRiskStudy, model: TrafficModel) -> dict[int, tuple[int, ...]]:
    """The study's bins by node."""
    variables = [name for node, name in enumerate(model.names) if model.initial.sizes[node] > 1]
    given = {}
    for name, bins in study.given.items():
        if name not in variables:
            raise InputError(f"this model has no {name!r}; choose from {', '.join(variables)}", "given")
        node = model.names.index(name)
        if max(bins) > model.initial.sizes[node]:
            raise InputError(f"{name} has bins 1 to {model.initial.sizes[node]} in this model", "given")
        given[node] = bins
    return given


def _check_layers_given(model: TrafficModel, own: OwnFlight, given: dict[int, tuple[int, ...]]) -> None:
    if own.height_ft is None or LAYER not in given:
        return
    for layer in np.unique(model.layer_of(own.height_ft)).tolist():
        if layer + 1 not in given[LAYER]:
            raise InputError(
                f"your aircraft flies in the layer from {model.bin_labels(LAYER)[layer]} ft, which is "
                "left out here. Its height already chooses the layer",
                "given",
            )


def _outside_layers(model: TrafficModel, name: str, own: OwnFlight, field: str) -> list[str]:
    """Refuse a flight far outside the model's heights, and give the warning for one that is a little."""
    if own.height_ft is None:
        return []
    edges = model.edges_of(LAYER)
    outside_ft = np.maximum(edges[0] - own.height_ft, own.height_ft - edges[-1])
    scope = f"The model “{name}” describes traffic from {max(edges[0], 0):,.0f} to {edges[-1]:,.0f} ft"
    furthest_ft = own.height_ft[outside_ft.argmax()]
    if outside_ft.max() > _FURTHEST_OUTSIDE_FT:
        raise InputError(
            f"{scope}, and you fly at {furthest_ft:,.0f} ft. Choose a model that reaches there", field
        )
    share = np.mean(outside_ft > 0)
    if share > _BRIEFLY:
        return [f"{scope}, and you fly at {furthest_ft:,.0f} ft. Its nearest layer stands in."]
    if share:
        remarks.note(f"{scope}. Its nearest layer stands in for the {share:.1%} of the flight outside that.")
    return []


def _unobserved(
    model: TrafficModel, name: str, given: dict[int, tuple[int, ...]], shares: np.ndarray, own: OwnFlight
) -> list[str]:
    """The warning for traffic of which the model has so few observations that its uniform prior dominates."""
    observed = model.observations * tables.share_by_layer(model, given)
    fewest = observed.sum() if own.height_ft is None else observed[shares > _BRIEFLY].min(initial=np.inf)
    if fewest >= _FEWEST_OBSERVATIONS:
        return []
    return [
        f"The model “{name}” has under {_FEWEST_OBSERVATIONS:,} observations of the traffic that you meet, "
        "so its speeds and climbs there are largely assumed."
    ]


def _survey(study: AirRiskStudy, own: OwnFlight, flights: Flights) -> Survey:
    site = _site(study, own, flights)
    kinds = np.array(flights.altitude_kinds)
    offset_ft = np.zeros(len(flights))
    doubt_ft = np.zeros(len(flights))
    if altitudes.GEOMETRIC in kinds:
        offset_ft[kinds == altitudes.GEOMETRIC] = (
            -geoid.height_m(site.centre_lat_deg, site.centre_lon_deg) * FT_PER_M
        )
    if study.qnh_hpa is not None:
        offset_ft[kinds == altitudes.PRESSURE] = datum.qnh_offset_ft(study.qnh_hpa)
    elif altitudes.PRESSURE in kinds:
        doubt_ft[kinds == altitudes.PRESSURE] = PRESSURE_DOUBT_FT
        remarks.note(
            "The tracks have pressure altitudes and no QNH was given, so the density's interval allows for "
            f"heights that are {PRESSURE_DOUBT_FT:.0f} ft out either way."
        )
    if flights.labels["sensor"].nunique() > 1:
        remarks.warn("The tracks come from several sensors. An aircraft that two of them see counts twice.")
    hours_after_start = (np.arange(24) - study.from_hour) % 24
    return Survey(
        flights=flights,
        own=own,
        site=site,
        offset_ft=offset_ft,
        doubt_ft=doubt_ft,
        hours_of_day=hours_after_start < ((study.to_hour - study.from_hour) % 24 or 24),
        watched_h=study.watched_h,
        seen_share=study.seen_share,
    )


def _site(study: AirRiskStudy, own: OwnFlight, flights: Flights) -> Site:
    """Around the typed place, else along the route, else around the middle of the tracks."""
    flown = _route(study)
    if study.centre_lat_deg is not None:
        lat, lon = np.array([study.centre_lat_deg]), np.array([study.centre_lon_deg])
    elif flown and flown.has_positions:
        lat, lon = flown.lat_lon_deg
    else:
        some = slice(None, None, len(flights.lat_deg) // 100_000 + 1)
        around_deg = np.median((flights.lon_deg[some] - flights.lon_deg[0] + 180) % 360) - 180
        lat = np.array([np.median(flights.lat_deg[some])])
        lon = np.array([(flights.lon_deg[0] + around_deg + 180) % 360 - 180])
        remarks.warn(
            f"No place was given, so traffic is counted around the middle of the tracks: {lat[0]:.4f}°, "
            f"{lon[0]:.4f}°."
        )
    middle = len(lat) // 2
    east_m, north_m = LocalPlane(lat[middle], lon[middle]).to_plane(lat, lon)
    ground_ft = _known_ground_ft(study, own)
    if ground_ft is None:
        ground_ft = float(Surroundings(runways.table()).ground_ft(lat, lon)[middle])
        remarks.note(
            f"The ground is taken as flat at {ground_ft:,.0f} ft: the elevation of the nearest airport "
            f"within {NEAREST_AIRPORT_NM:.0f} NM, or else sea level."
        )
    floor_ft, ceiling_ft = _heights_counted(study, own)
    return Site(
        centre_lat_deg=float(lat[middle]),
        centre_lon_deg=float(lon[middle]),
        spine_nm=np.column_stack([east_m, north_m]) / M_PER_NM,
        radius_nm=study.radius_nm,
        floor_ft=floor_ft,
        ceiling_ft=ceiling_ft,
        own_height_ft=(floor_ft + ceiling_ft) / 2
        if own.height_ft is None
        else float(np.median(own.height_ft)),
        ground_ft=ground_ft,
        terrain_ft=_terrain_ft(study, lat, lon),
    )


def _heights_counted(study: AirRiskStudy, own: OwnFlight) -> tuple[float, float]:
    """The floor and the ceiling of the volume, above the ground."""
    floor_ft = study.volume_floor_ft
    ceiling_ft = study.volume_ceiling_ft
    if own.height_ft is not None:
        if floor_ft is None:
            floor_ft = max(float(own.height_ft.min()) - VOLUME_MARGIN_FT, 0.0)
        if ceiling_ft is None:
            ceiling_ft = float(own.height_ft.max()) + VOLUME_MARGIN_FT
    if ceiling_ft is None:
        raise InputError("to count traffic, give your height or the top of the volume", "own_height_ft")
    floor_ft = floor_ft or 0.0
    if ceiling_ft < floor_ft + 50:
        raise InputError(
            f"it must be at least 50 ft above the floor of {floor_ft:,.0f} ft", "volume_ceiling_ft"
        )
    return floor_ft, ceiling_ft
