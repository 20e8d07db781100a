"""A model set from an airport's tracks (Henry et al. 2013, IV.B)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M, M_PER_NM
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.weather import Weather, wind_components
from aerorisk.core.methods.adw.files import ModelFile
from aerorisk.core.methods.adw.trajectories.fitting import Sample, recorded, rounded
from aerorisk.core.methods.adw.trajectories.flights import Flight, entries_ft, flights_of, unusable
from aerorisk.core.methods.adw.trajectories.model import (
    HEIGHT_LEVELS,
    INPUTS,
    OPERATIONS,
    POOLED,
    ModelRecord,
    Operation,
    RecordedFlights,
    heights_by_distance,
    path_length,
)
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL, FLIGHTS_FOR_A_TYPE, Observed
from aerorisk.core.methods.adw.trajectories.runway_use import MOST_TYPES, runway_use
from aerorisk.core.methods.adw.trajectories.validation import fit_model
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.report import TrackReport
from aerorisk.core.tracks.traffic import Traffic


@dataclass(frozen=True)
class Group:
    """The flights of one model, and the sample made from them."""

    flights: Sequence[Flight]
    sample: Sample


def fit_traffic(found: Traffic, airport: Airport, weather: Weather | None, context: Context) -> ModelFile:
    """A model for each operation and each frequent type. An operation with too few flights gets none."""
    if not found.operations:
        why = f"{found.name} has no departure or approach at {airport.code}. {found.usage()}"
        raise InputError(why, "tracks")
    if all(np.isnan(each.offset_ft) for each in found.operations):
        why = f"the altitudes in {found.name} cannot be corrected from the tracks"
        raise InputError(f"{why}: give the QNH, or the weather", "qnh_hpa")
    flights = flights_of(found)
    context.report(None, "Fitting the trajectory models")
    seen = observed(flights, airport.code, found.name, found.report, weather)
    return ModelFile(
        name=f"Fitted to {found.name}"[:200],
        observed=seen.model_copy(update={"is_notional": found.is_notional}),
        models=[
            fitted(group)
            for group in groups(flights, weather, "notional" if found.is_notional else "observed")
        ],
        recorded=() if found.is_notional else tuple(recorded_flights(flights)),
    )


def observed(
    flights: Sequence[Flight], airport: str, name: str, report: TrackReport, weather: Weather | None = None
) -> Observed:
    """What the flights show beside their trajectories."""
    usable = [each for each in flights if each.profile]
    counts = Counter(each.kind for each in usable)
    return Observed(
        airport=airport,
        tracks_name=name,
        departures=counts["departure"],
        arrivals=counts["arrival"],
        missed=counts["missed"],
        with_weather=int(np.isfinite(_inputs(usable, weather)[:, 0]).sum()),
        unusable=unusable(flights),
        runways=[runway_use(runway, flights) for runway in sorted({each.runway.name for each in flights})],
        report=report,
    )


def groups(
    flights: Sequence[Flight], weather: Weather | None, origin: Origin, for_a_type: int = FLIGHTS_FOR_A_TYPE
) -> Iterator[Group]:
    """For each operation, all types pooled and then each type that has `for_a_type` flights."""
    for kind in OPERATIONS:
        usable = [each for each in flights if each.kind == kind and each.profile]
        if len(usable) < FLIGHTS_FOR_A_MODEL:
            continue
        pooled = _sample(kind, usable, weather, origin)
        yield Group(usable, pooled)
        for code, count in Counter(each.aircraft for each in usable).most_common(MOST_TYPES):
            if code and code != POOLED and count >= for_a_type:
                rows = np.flatnonzero([each.aircraft == code for each in usable])
                yield Group([usable[row] for row in rows], pooled.take(rows, code))


def recorded_flights(flights: Sequence[Flight]) -> Iterator[RecordedFlights]:
    """The go-arounds and the departures for the replay. Even one go-around is worth replaying."""
    fewest: dict[Operation, int] = {"missed": 1, "departure": FLIGHTS_FOR_A_MODEL}
    for kind, count in fewest.items():
        usable = [each for each in flights if each.kind == kind and each.profile]
        if len(usable) >= count:
            yield recorded(_sample(kind, usable, None, "observed"), [each.aircraft for each in usable])


def _sample(kind: Operation, usable: Sequence[Flight], weather: Weather | None, origin: Origin) -> Sample:
    """Intersection departures are moved back to the full length here, and a study puts them in place."""
    profiles = [each.profile for each in usable if each.profile]
    return Sample(
        operation=kind,
        aircraft=POOLED,
        origin="notional" if origin == "notional" else "observed",
        speed_fps=np.array([profile.speed_fps for profile in profiles]),
        height_ft=np.array([profile.height_ft for profile in profiles]),
        inputs=_inputs(usable, weather),
        reference_along_ft=np.array([each.reference_along_ft for each in usable]) - entries_ft(usable),
    )


def fitted(group: Group) -> ModelRecord:
    """The group's model, with the types in it and, for departures, their own heights to compare it with."""
    types = Counter(each.aircraft for each in group.flights if each.aircraft)
    facts: dict[str, object] = {"types": dict(types.most_common(MOST_TYPES))}
    if group.sample.operation == "departure":
        quantiles = np.quantile(flown_heights_ft(group), HEIGHT_LEVELS, axis=0)
        facts["heights_by_distance"] = rounded(quantiles.T, 0)
    return ModelRecord.model_validate(dict(fit_model(group.sample).record) | facts)


def flown_heights_ft(group: Group) -> np.ndarray:
    """Each departure's height at `HEIGHT_DISTANCES_M` from the start of its runway, from its own entry."""
    starts_ft = np.array([each.reference_along_ft for each in group.flights])
    along_ft = starts_ft[:, None] + path_length(group.sample.speed_fps, 0)
    return heights_by_distance(along_ft, group.sample.height_ft)


def _inputs(flights: Sequence[Flight], weather: Weather | None) -> np.ndarray:
    """A row of `INPUTS` for each flight, all of which have a profile. What is unknown is NaN."""
    inputs = np.full((len(flights), len(INPUTS)), np.nan)
    profiles = [each.profile for each in flights if each.profile]
    inputs[:, 2] = [each.runway.elevation_ft for each in flights]
    inputs[:, 3] = [each.runway.length_m * FT_PER_M for each in flights]
    is_missed = np.array([each.kind == "missed" for each in flights], bool)
    inputs[is_missed, 4] = np.array([profile.before_m for profile in profiles])[is_missed] / M_PER_NM
    if weather and flights:
        joined = weather.at(np.array([profile.reference_s for profile in profiles]))
        headings = np.array([each.runway.start.heading_deg for each in flights])
        inputs[:, 0] = wind_components(joined, headings)[0]
        inputs[:, 1] = joined["temperature_c"]
    return inputs
