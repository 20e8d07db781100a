"""Converging runways (Henry et al. 2013): the analysis, its examples and its offers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.adw import inputs, verification
from aerorisk.core.methods.adw.result import AdwResult, Geometry
from aerorisk.core.methods.adw.run import run
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case, geometry
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL
from aerorisk.core.methods.adw.wording.summary import summarise
from aerorisk.core.study.analysis import Analysis, Offer
from aerorisk.core.tracks.report import RunwayCount

SOURCE = (
    "Henry, Schmitz, Kelbaugh and Revenko (2013), A Monte Carlo Simulation for Evaluating Airborne Collision "
    "Risk in Intersecting Runways"
)
_RUNWAY = {"length_ft": 7000.0, "displaced_ft": 0.0, "elevation_ft": 20.0}
# The paper's sketch is not published: two 7,000 ft runways at right angles, and a turboprop in the fleet.
_MIXED_FLEET = [
    {"aircraft": aircraft, "share": share, "model": None}
    for aircraft, share in (
        ("E190", 35.0),
        ("DH8D", 20.0),
        ("A319", 15.0),
        ("B737", 15.0),
        ("A320", 10.0),
        ("B738", 5.0),
    )
]
_LIKE_THE_PAPER = {
    "airport": "",
    "arrival_runway": "09",
    "departure_runway": "36",
    "layout": [
        {"name": "09", "lat_deg": 40.0, "lon_deg": -74.0, "heading_deg": 90.0, **_RUNWAY},
        {"name": "36", "lat_deg": 39.9822, "lon_deg": -73.9729, "heading_deg": 0.0, **_RUNWAY},
    ],
    "arrival_fleet": _MIXED_FLEET,
    "departure_fleet": _MIXED_FLEET,
    "normalisation": "range",
    "missed_rate": 1e-3,
    "bank_deg": None,
    "lateral_scatter": False,
    "wind_drift": False,
    "count_gusts": False,
}
_MINNEAPOLIS = {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"}
# From a flight-simulation network's tower order, which probably copies the real one. It is unconfirmed.
_MINNEAPOLIS_ORDER = {
    "in_force_outer_nm": 2.26,
    "in_force_inner_nm": 0.39,
    "min_ceiling_ft": 2200.0,
    "min_visibility_sm": 5.0,
    "arrival_types_off": ["heavy", "propeller"],
    "max_approach_kt": 170.0,
}

_MOST_OFFERS = 12
# A departure that meets the other path this far from its start is airborne there, and still low.
_LIKELIEST_FT = 9000.0


def converging(airport: Airport) -> list[Geometry]:
    """The pairs whose paths cross beyond the arrival's threshold, the likeliest to need a window first."""
    found = []
    for pair in permutations(airport.runways, 2):
        with suppress(InputError):
            layout = geometry.geometry(airport, pair, ("missed", "departure"))
            if layout.first_to_intersection_ft > 0:
                found.append(layout)

    def distance_ft(layout: Geometry) -> float:
        return abs(layout.second_to_intersection_ft - _LIKELIEST_FT) + layout.first_to_intersection_ft / 4

    # Where the pavements cross, another rule holds the departures already.
    return sorted(found, key=lambda layout: (geometry.runways_cross(layout), distance_ft(layout)))


def offers(airport: Airport, counts: Mapping[str, RunwayCount] | None) -> list[Offer]:
    """A study for each converging pair that some weather suits. With `counts`, for those that were in use."""
    layouts = converging(airport)
    if counts is None:
        return [_offer(layout, _crossing(layout)) for layout in _usable(airport, layouts)]

    def approaches(layout: Geometry) -> int:
        count = counts.get(layout.first.name)
        return count.arrivals + count.missed if count else 0

    def departures(layout: Geometry) -> int:
        count = counts.get(layout.second.name)
        return count.departures if count else 0

    in_use = [layout for layout in layouts if approaches(layout) and departures(layout)]
    in_use.sort(key=lambda layout: -min(approaches(layout), departures(layout)))
    all_departures = sum(count.departures for count in counts.values())
    all_missed = sum(count.missed for count in counts.values())
    lacking = [
        kind
        for kind, count in (("departures", all_departures), ("go-arounds", all_missed))
        if count < FLIGHTS_FOR_A_MODEL
    ]
    borrowed = (
        f" The built-in {' and '.join(lacking)} stand in: a fit takes {FLIGHTS_FOR_A_MODEL}."
        if lacking
        else ""
    )
    found = [
        _offer(layout, f"Approaches: {approaches(layout):,}. Departures: {departures(layout):,}.{borrowed}")
        for layout in _usable(airport, in_use)
    ]
    if layouts and not found:
        why = "These tracks show no converging pair in use. Add other days, or start from the airport."
        return [Offer("Converging runways", None, why)]
    return found


def _usable(airport: Airport, layouts: list[Geometry]) -> list[Geometry]:
    """The first few pairs for which the default weather has a report within the wind limits."""
    study = AdwStudy()
    place = replace(inputs.place(study), airport=airport)
    usable: list[Geometry] = []
    for layout in layouts:
        if len(usable) < _MOST_OFFERS:
            with suppress(InputError):
                inputs.site(study.model_copy(update=_runways(layout)), place)
                usable.append(layout)
    return usable


def _runways(layout: Geometry) -> dict[str, str]:
    return {"arrival_runway": layout.first.name, "departure_runway": layout.second.name}


def _offer(layout: Geometry, note: str) -> Offer:
    return Offer(f"Landing {layout.first.name}, departing {layout.second.name}", _runways(layout), note)


def _crossing(layout: Geometry) -> str:
    what = "runways" if geometry.runways_cross(layout) else "extended centrelines"
    return f"The {what} cross at {layout.angle_deg:.0f}°."


ANALYSIS = Analysis(
    name="adw",
    manual="converging-runways",
    title="Converging runways",
    question="When must a departure wait for an arrival on the converging runway?",
    source=SOURCE,
    study=AdwStudy,
    result=AdwResult,
    run=run,
    summarise=summarise,
    presets={
        "LaGuardia 04 / 31": {},
        "Minneapolis 35 / 30L": _MINNEAPOLIS,
        "Minneapolis, its reported window": _MINNEAPOLIS | _MINNEAPOLIS_ORDER,
        "San Francisco 28R / 01R": {"airport": "KSFO", "arrival_runway": "28R", "departure_runway": "01R"},
        "The paper's settings (notional runways)": _LIKE_THE_PAPER,
    },
    precheck=case.precheck,
    verification=verification.lines,
    offers=offers,
)
