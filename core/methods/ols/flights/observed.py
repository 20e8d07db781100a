"""A runway's flights from its tracks (Silva and de Barros 2016, "Flight Trajectory Data Collection")."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs import aircraft
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.inputs.weather import Weather, is_imc
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS, fit_section
from aerorisk.core.methods.ols.flights import passes, position_bias
from aerorisk.core.methods.ols.flights.clouds import Flown
from aerorisk.core.methods.ols.result import Fits, SectionFit
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.study.context import Context, batch_rng
from aerorisk.core.study.summary import Provenance
from aerorisk.core.tracks.crossings import crossings
from aerorisk.core.tracks.operations import Kind, Operation, shifted
from aerorisk.core.tracks.traffic import Traffic

_FLIGHTS_KEPT = 400
_STEP_M = 100.0
# The paper's fit is carried on to the threshold, and to where most landings have touched down.
_NEAR_M = (0.0, -500.0)
_UNKNOWN_TYPE = aircraft.AircraftType(type="", is_heavy=False, has_propellers=False)
_UNCORRECTED = "no altitude correction"


@dataclass(frozen=True)
class _Sample:
    """What the fit of each section needs. `places` is offset and height by flight and section."""

    distances_m: np.ndarray
    places: np.ndarray
    by_bic: bool
    seed: int


def measure(
    study: OlsStudy,
    found: Traffic,
    airport: Airport,
    weather: Weather | None,
    context: Context,
    step_m: float = _STEP_M,
) -> Flown:
    """The paper's fit to the flights that landed or departed, and every flight's place at each step."""
    kinds: tuple[Kind, ...] = ("departure",) if study.is_departure else ("arrival", "missed")
    runway = airport.runway(study.runway or found.busiest(kinds[0]), "runway")
    left_out = Counter[str]()
    every = _chosen(study, found, found.on(runway.name, *kinds), weather, left_out)
    shift_m, shift_notes = _shift(study, found)
    if shift_m.any():
        every = [shifted(each, *shift_m) for each in every]
    completed = [each for each in every if each.kind != "missed"]

    count = int(study.furthest_m / study.spacing_m + 1e-9)
    distances_m = np.r_[study.spacing_m * np.arange(1, count + 1), () if study.is_departure else _NEAR_M]
    x_m = site.frame_distance(distances_m, runway, study.is_departure)
    rise_m = site.threshold_rise_m(runway)
    places = crossings(completed, x_m) - (0, rise_m)
    is_seen = np.isfinite(places).all(axis=2)
    enough = np.flatnonzero(is_seen.sum(axis=0) >= FEWEST_FLIGHTS)
    sections = enough[enough < count]
    if not len(sections):
        raise _too_few(study, found, runway, int(is_seen[:, :count].sum(axis=0).max()), left_out)
    fitted = []
    for fit in context.map(_fit, _Sample(distances_m, places, study.components == "bic", study.seed), enough):
        fitted.append(fit)
        context.report(len(fitted) / len(enough), f"Fitting the section at {fit.distance_m:,.0f} m")

    is_used = is_seen[:, sections].any(axis=1)
    left_out["seen at no fitted section"] = int((~is_used).sum())
    fits = Fits(
        airport=airport.code,
        runway=runway.name,
        threshold_deg=(runway.threshold.lat_deg, runway.threshold.lon_deg),
        approaches=int(is_used.sum()),
        missed_approaches=len(every) - len(completed),
        sections=fitted[: len(sections)],
        near=fitted[len(sections) :],
        flights=[
            [None if np.isnan(y) else (y, z) for y, z in row]
            for row in places[is_used][:_FLIGHTS_KEPT, sections].round(1).tolist()
        ],
        track_rows=[
            *found.report.rows(),
            *((f"Runway {runway.name}", f"left out: {why}", n) for why, n in (+left_out).items()),
        ],
        provenance=_provenance(study, found, every, int(is_used.sum()), shift_notes),
        warnings=tuple(_warnings(left_out, count - len(sections))),
    )
    spans_m = np.array([_type(found, each).wingspan_m or np.nan for each in every])
    stations_m = passes.stations_m(x_m[:count], runway, study.is_departure, step_m)
    return Flown(fits, passes.clouds(every, spans_m, stations_m, rise_m))


def _type(found: Traffic, operation: Operation) -> aircraft.AircraftType:
    return aircraft.find(found.label(operation, "aircraft")) or _UNKNOWN_TYPE


def _fit(sample: _Sample, index: int) -> SectionFit:
    places = sample.places[:, index]
    lateral_m, height_m = places[np.isfinite(places).all(axis=1)].T
    rng = batch_rng(sample.seed, index)
    return fit_section(sample.distances_m[index], lateral_m, height_m, sample.by_bic, rng)


def _chosen(
    study: OlsStudy,
    found: Traffic,
    on_runway: list[Operation],
    weather: Weather | None,
    left_out: Counter[str],
) -> list[Operation]:
    """The flights of the study's conditions and code ("Categorization of Aircraft Approaches")."""
    tests = {_UNCORRECTED: np.isfinite([each.offset_ft for each in on_runway])}
    if study.conditions != "all" and weather:
        instrument = is_imc(weather.at(np.array([each.low_time_s for each in on_runway])))
        tests["no weather report at the time"] = np.isfinite(instrument)
        tests[f"not in {study.conditions.upper()}"] = instrument == (study.conditions == "imc")
    if study.aircraft_code != "all":
        codes = np.array([_type(found, each).code_number or "" for each in on_runway], str)
        tests["type unknown"] = codes != ""
        tests[f"not of code {study.aircraft_code}"] = codes == study.aircraft_code
    kept = np.ones(len(on_runway), bool)
    for why, holds in tests.items():
        left_out[why] = int((kept & ~holds).sum())
        kept &= holds
    return [each for each, is_kept in zip(on_runway, kept, strict=True) if is_kept]


def _shift(study: OlsStudy, found: Traffic) -> tuple[np.ndarray, list[str]]:
    """The metres east and north that every position is moved, and the sentences that say so."""
    shift_m = np.array([study.shift_east_m, study.shift_north_m])
    notes = []
    if shift_m.any():
        notes.append(f"Positions moved {shift_m[0]:g} m east and {shift_m[1]:g} m north, as typed.")
    if study.correct_bias:
        bias = position_bias.estimate(found.operations)
        east, north = (f"{value:.1f} ± {1.96 * error:.1f} m" for value, error in zip(*bias, strict=True))
        notes.append(f"A position bias of {east} east and {north} north, seen on the runways, is removed.")
        shift_m = shift_m - bias.east_north_m
    return shift_m, notes


def _provenance(
    study: OlsStudy, found: Traffic, every: Sequence[Operation], used: int, shift_notes: list[str]
) -> list[Provenance]:
    origin: Origin = "notional" if found.is_notional else "observed"
    missed = sum(each.kind == "missed" for each in every)
    also = f", and {missed:,} that went around" if missed else ""
    said = f"{found.name}: {used:,} on runway {every[0].runway.name}{also}. {found.report.sentence()}"
    sources = Counter(each.offset_source for each in every)
    corrections = "; ".join(f"{count:,} from {source}" for source, count in sources.items())
    return [
        Provenance("Departures" if study.is_departure else "Approaches", origin, said),
        Provenance("Corrections", origin, " ".join([f"Altitude: {corrections}.", *shift_notes])),
    ]


def _too_few(
    study: OlsStudy, found: Traffic, runway: Runway, most: int, left_out: Counter[str]
) -> InputError:
    if left_out[_UNCORRECTED] >= FEWEST_FLIGHTS:
        return InputError(
            f"the altitudes in {found.name} cannot be corrected from the tracks: give the QNH, or the "
            "weather",
            "qnh_hpa",
        )
    flights = "departures from" if study.is_departure else "approaches to"
    reasons = "".join(f" Left out: {n:,} {why}." for why, n in (+left_out).items())
    return InputError(
        f"a section needs {FEWEST_FLIGHTS} flights, and {most:,} of the {flights} runway {runway.name} in "
        f"{found.name} cross the fullest one.{reasons} {found.usage()} Choose another runway, or clear the "
        "tracks to assess against the standards alone.",
        "tracks",
    )


def _warnings(left_out: Counter[str], empty: int) -> Iterator[str]:
    if count := left_out[_UNCORRECTED]:
        yield (
            f"{count:,} flights are left out for want of an altitude correction: give the QNH or the weather."
        )
    if empty:
        yield f"{empty} sections have fewer than {FEWEST_FLIGHTS} flights and are left out."
