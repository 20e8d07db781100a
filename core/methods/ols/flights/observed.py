"""An airport's flights from their tracks (Silva and de Barros 2016, "Flight Trajectory Data Collection")."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs import aircraft
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.weather import Weather, is_imc
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS, fit_section
from aerorisk.core.methods.ols.flights import passes, position_bias
from aerorisk.core.methods.ols.flights.flows import Flow, FlowFit, Movements, Sources
from aerorisk.core.methods.ols.result import SectionFit
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.study.context import Context, batch_rng
from aerorisk.core.study.summary import Provenance
from aerorisk.core.tracks.operations import Operation, shifted
from aerorisk.core.tracks.operations.crossings import crossings
from aerorisk.core.tracks.traffic import Traffic

_FLIGHTS_KEPT = 400
_STEP_M = 100.0
_BUILT_IN_STEP_M = 250.0
# The paper's fit is carried on to the threshold, and to where most landings have touched down.
_NEAR_M = (0.0, -500.0)
# 6,000 ft a minute, kept up to below 1,000 ft.
_DIVE_FT, _DIVE_S = 1000.0, 10.0
_UNKNOWN_TYPE = aircraft.AircraftType(type="", is_heavy=False, has_propellers=False)
_UNCORRECTED = "no altitude correction"
_LEFT_OUT = (
    "{:,} flights are left out because their altitudes cannot be corrected: give the QNH or the weather."
)


@dataclass(frozen=True)
class _Sample:
    """What the fit of each section needs. `places` is offset and height by flight and section.

    seed: of the bootstrap, or None for no bootstrap.
    """

    distances_m: np.ndarray
    places: np.ndarray
    by_bic: bool
    seed: int | None


def measure(
    study: OlsStudy,
    found: Traffic,
    airport: Airport,
    weather: Weather | None,
    context: Context,
    is_for_built_in: bool = False,
) -> Movements:
    """Every flow of the tracks. A flight belongs to the runway that it flew to, or left from.

    Only the study's own flow gets the bootstrap, unless they are to be built in, where any may be chosen.
    """
    left_out = Counter[str]()
    every = _chosen(study, found, found.operations, weather, left_out)
    shift_m, shift_notes = _shift(study, found)
    groups = defaultdict(list)
    for each in every:
        operation = "departure" if each.kind == "departure" else "approach"
        groups[each.runway.name, operation].append(shifted(each, *shift_m) if shift_m.any() else each)
    by_use = sorted(groups, key=lambda key: (key[1] != study.operation, -len(groups[key])))
    if not by_use:
        raise _too_few(found, left_out)
    runway = airport.runway(study.runway or by_use[0][0], "runway")
    step_m = _BUILT_IN_STEP_M if is_for_built_in else _STEP_M
    flows = []
    for key in by_use:
        seed = study.seed if is_for_built_in or key == (runway.name, study.operation) else None
        fit = _flow_fit(study, groups[key], seed, context)
        way = airport.runway(key[0], "tracks")
        sections_m = _distances_m(study) if key[1] == "approach" else fit.end_m - _distances_m(study)
        stations_m = passes.stations_m(sections_m, way, key[1] == "departure", step_m)
        spans_m = np.array([_type(found, each).wingspan_m or np.nan for each in groups[key]])
        cross_sections = passes.cross_sections(groups[key], spans_m, stations_m)
        if any(map(len, cross_sections)):
            flows.append(Flow(site.place(airport, way), fit, cross_sections))
    if not any(flow.fit.sections for flow in flows):
        raise _too_few(found, left_out)
    sources = Sources(
        runway=runway.name,
        provenance=_provenance(found, every, shift_notes),
        track_rows=[
            *found.report.rows(),
            *(("Study", f"left out: {why}", n) for why, n in (+left_out).items()),
        ],
        warnings=[_LEFT_OUT.format(left_out[_UNCORRECTED])] if left_out[_UNCORRECTED] else [],
    )
    return Movements(tuple(flows), sources)


def _distances_m(study: OlsStudy) -> np.ndarray:
    return study.spacing_m * np.arange(1, int(study.furthest_m / study.spacing_m + 1e-9) + 1)


def _flow_fit(study: OlsStudy, every: Sequence[Operation], seed: int | None, context: Context) -> FlowFit:
    """The paper's fit to the flights that landed or departed, at each section that has enough of them."""
    runway = every[0].runway
    is_departure = every[0].kind == "departure"
    completed = [each for each in every if each.kind != "missed"]
    count = len(_distances_m(study))
    distances_m = np.r_[_distances_m(study), () if is_departure else _NEAR_M]
    places = crossings(completed, -runway.landing_length_m - distances_m if is_departure else distances_m)
    is_seen = np.isfinite(places).all(axis=2)
    enough = np.flatnonzero(is_seen.sum(axis=0) >= FEWEST_FLIGHTS)
    sections = enough[enough < count]
    fitted = []
    for fit in context.map(_fit, _Sample(distances_m, places, study.components == "bic", seed), enough):
        fitted.append(fit)
        context.report(len(fitted) / len(enough), f"Fitting runway {runway.name} at {fit.distance_m:,.0f} m")
    is_used = is_seen[:, sections].any(axis=1)
    return FlowFit(
        operation="departure" if is_departure else "approach",
        end_m=-runway.landing_length_m,
        total=len(every),
        fitted=int(is_used.sum()),
        missed=len(every) - len(completed),
        sections=fitted[: len(sections)],
        near=fitted[len(sections) :],
        paths=[
            [None if np.isnan(y) else (y, z) for y, z in row]
            for row in places[is_used][:_FLIGHTS_KEPT, sections].round(1).tolist()
        ],
    )


def _type(found: Traffic, operation: Operation) -> aircraft.AircraftType:
    return aircraft.find(found.label(operation, "aircraft")) or _UNKNOWN_TYPE


def _fit(sample: _Sample, index: int) -> SectionFit:
    places = sample.places[:, index]
    lateral_m, height_m = places[np.isfinite(places).all(axis=1)].T
    rng = None if sample.seed is None else batch_rng(sample.seed, index)
    return fit_section(sample.distances_m[index], lateral_m, height_m, sample.by_bic, rng)


def _chosen(
    study: OlsStudy,
    found: Traffic,
    operations: list[Operation],
    weather: Weather | None,
    left_out: Counter[str],
) -> list[Operation]:
    """The flights of the study's conditions and code ("Categorization of Aircraft Approaches")."""
    tests = {_UNCORRECTED: np.isfinite([each.offset_ft for each in operations])}
    tests["an impossible descent"] = np.array([not _dives(each) for each in operations], bool)
    if study.conditions != "all" and weather:
        instrument = is_imc(weather.at(np.array([each.low_time_s for each in operations])))
        tests["no weather report at the time"] = np.isfinite(instrument)
        tests[f"not in {study.conditions.upper()}"] = instrument == (study.conditions == "imc")
    if study.aircraft_code != "all":
        codes = np.array([_type(found, each).code_number or "" for each in operations], str)
        tests["type unknown"] = codes != ""
        tests[f"not of code {study.aircraft_code}"] = codes == study.aircraft_code
    kept = np.ones(len(operations), bool)
    for why, holds in tests.items():
        left_out[why] = int((kept & ~holds).sum())
        kept &= holds
    return [each for each, is_kept in zip(operations, kept, strict=True) if is_kept]


def _dives(operation: Operation) -> bool:
    """Whether it seems to fall to the ground: a faulty altitude that cleaning let through."""
    is_known = np.isfinite(operation.altitude_ft)
    time_s, height_ft = operation.time_s[is_known], operation.height_ft[is_known]
    earlier_ft = np.interp(time_s - _DIVE_S, time_s, height_ft) if len(time_s) else height_ft
    return bool(((earlier_ft - height_ft > _DIVE_FT) & (height_ft < _DIVE_FT)).any())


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


def _provenance(found: Traffic, every: Sequence[Operation], shift_notes: list[str]) -> list[Provenance]:
    origin: Origin = "notional" if found.is_notional else "observed"
    kinds = Counter(each.kind for each in every)
    said = (
        f"{kinds['arrival']:,} landings, {kinds['missed']:,} go-arounds and {kinds['departure']:,} departures"
    )
    sources = Counter(each.offset_source for each in every)
    corrections = "; ".join(f"{count:,} from {source}" for source, count in sources.items())
    return [
        Provenance("Flights", origin, f"{found.name}: {said}. {found.report.sentence()}"),
        Provenance("Corrections", origin, " ".join([f"Altitude: {corrections}.", *shift_notes])),
    ]


def _too_few(found: Traffic, left_out: Counter[str]) -> InputError:
    if left_out[_UNCORRECTED] >= FEWEST_FLIGHTS:
        lack = f"the altitudes in {found.name} cannot be corrected from the tracks"
        return InputError(f"{lack}: give the QNH, or the weather", "qnh_hpa")
    reasons = "".join(f" Left out: {n:,} {why}." for why, n in (+left_out).items())
    return InputError(
        f"a section needs {FEWEST_FLIGHTS} flights, and no runway in {found.name} has so many.{reasons} "
        f"{found.usage()} Add more tracks, or clear them to assess against the standards alone.",
        "tracks",
    )
