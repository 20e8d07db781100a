"""The window studies that an airport, or a file of its tracks, supports."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.result import Geometry
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL
from aerorisk.core.study.analysis import Offer
from aerorisk.core.tracks.report import RunwayCount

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
