"""A study's runways and tracks, resolved once to what the method computes from."""

import functools
from dataclasses import dataclass, replace
from importlib import resources

from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Origin, Value
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.runways import RunwayTable
from aerorisk.core.methods.paired.errors import stations
from aerorisk.core.methods.paired.errors.profiles import Measured, used
from aerorisk.core.methods.paired.errors.stations import AirportErrors, RunwayErrors
from aerorisk.core.methods.paired.inputs import layout
from aerorisk.core.methods.paired.inputs.layout import ClosePair, Layout
from aerorisk.core.methods.paired.result import TYPED_PAIR
from aerorisk.core.methods.paired.study import FlownPair, PairedStudy
from aerorisk.core.storage import cache
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance

SAN_FRANCISCO_FILE = "ksfo-approach-errors.json"
_SAN_FRANCISCO = ("KSFO 28L/28R", "KSFO 28R/28L")
_NEAREST_REACH_NM = 1.0


@dataclass(frozen=True)
class Site:
    """The two runways of a study. `name` is such as "KSFO 28L/28R", with the lead's runway first."""

    name: str
    layout: Layout
    source: Provenance


@dataclass(frozen=True)
class PairedInputs:
    site: Site
    measured: Measured | None
    us_pairs: tuple[ClosePair, ...]


class _ClosePairs(Value):
    pairs: tuple[ClosePair, ...]


def resolve(study: PairedStudy, context: Context) -> PairedInputs:
    """The runways of a study, its measured errors if it has any, and the close pairs of its runway data."""
    site = site_of(study)
    listed = _us_pairs(study.runways, _listed_from_ft(study))
    long_enough = (pair for pair in listed if pair.shorter_ft >= study.shortest_runway_ft)
    return PairedInputs(site, _measured(study, site, context), tuple(long_enough))


def is_at_hand(study: PairedStudy) -> bool:
    """Whether `resolve` has no tracks left to read."""
    return not study.tracks or cache.has(_tracks_key(study))


def site_of(study: FlownPair) -> Site:
    """The separation and stagger of a study's runways. What is typed replaces the runway data."""
    if typed_ft := study.runway_separation_ft:
        source = Provenance("Runway separation", "entered", f"{typed_ft:,g} ft, typed in.")
        return Site(TYPED_PAIR, Layout(typed_ft, study.stagger_ft or 0.0, 0.0), source)
    airport = runways.table(study.runways).airport(study.airport)
    lead = airport.runway(study.first_runway, "first_runway")
    trail = airport.runway(study.second_runway, "second_runway")
    found = layout.layout_of(lead, trail)
    if found is None:
        closest = layout.closest_parallels(airport, lead.name)
        instead = (
            f"try {' and '.join(closest)}" if closest else f"{airport.code} has none, so type a separation"
        )
        why = f"runways {lead.name} and {trail.name} are not parallel in one direction: {instead}"
        raise InputError(why, "second_runway")
    if study.stagger_ft is not None:
        found = replace(found, stagger_ft=study.stagger_ft)
    return Site(f"{airport.code} {lead.name}/{trail.name}", found, runways.provenance(study.runways, airport))


def measure_tracks(tracks: str, airport: Airport, table: RunwayTable, context: Context) -> AirportErrors:
    """The lateral errors of every runway's approaches in a data set of tracks."""
    # The track code loads its compiled kernels, which a study without tracks should not wait for.
    from aerorisk.core.tracks import traffic
    from aerorisk.core.tracks.heights import datum

    return stations.measure(traffic.at(tracks, airport, table, datum.Altimetry(), context))


def _listed_from_ft(study: PairedStudy) -> float:
    """The shortest runway to list. Listing every short strip is slow, so it is done only when asked for."""
    usual_ft: float = PairedStudy.model_fields["shortest_runway_ft"].default
    return usual_ft if study.shortest_runway_ft >= usual_ft else 0.0


@functools.lru_cache(maxsize=4)
def _us_pairs(reference: str, shortest_ft: float) -> tuple[ClosePair, ...]:
    def find() -> _ClosePairs:
        # What is said about other airports' runways is no part of this study's notes.
        with remarks.collected():
            return _ClosePairs(pairs=layout.close_us_pairs(runways.table(reference), shortest_ft))

    return cache.value(["close US pairs", reference, shortest_ft], _ClosePairs, find).pairs


def _measured(study: PairedStudy, site: Site, context: Context) -> Measured | None:
    origin: Origin = "observed"
    if study.tracks:
        table = runways.table(study.runways)
        airport = table.airport(study.airport)
        names = [
            airport.runway(getattr(study, name), name).name for name in ("first_runway", "second_runway")
        ]
        measure = functools.partial(measure_tracks, study.tracks, airport, table, context)
        found = cache.value(_tracks_key(study), AirportErrors, measure)
        said = f"From {found.source} The centrelines are from {runways.source(study.runways, airport.code)}"
        origin = "notional" if found.is_notional else origin
    elif study.errors_from == "ksfo":
        found = _san_francisco()
        names = ["28R", "28L"] if site.name == _SAN_FRANCISCO[1] else ["28L", "28R"]
        said = found.source
        if site.name not in _SAN_FRANCISCO:
            origin = "notional"
            said = f"San Francisco's 28L and 28R stand in for these runways. {said}"
    else:
        return None
    lead, trail = (_to_the_fix(found, name, study.final_fix_nm) for name in names)
    said = (
        f"{lead.approaches:,} approaches to {lead.runway} and {trail.approaches:,} to {trail.runway}. {said}"
    )
    return Measured(lead=lead, trail=trail, source=Provenance("Lateral error", origin, said))


def _to_the_fix(found: AirportErrors, name: str, fix_nm: float) -> RunwayErrors:
    runway = next((each for each in found.runways if each.runway == name), None)
    if runway:
        inside = tuple(each for each in runway.stations if each.before_nm <= fix_nm)
        runway = runway.model_copy(update={"stations": inside})
        if any(each.before_nm >= _NEAREST_REACH_NM for each in used(runway)):
            return runway
    counts = ", ".join(f"{each.approaches:,} to {each.runway}" for each in found.runways) or "none"
    raise InputError(
        f"measuring runway {name} needs {stations.FEWEST_FLIGHTS} approaches that are seen on its centreline "
        f"{_NEAREST_REACH_NM:g} NM out or further. The tracks have {counts}. Add tracks, choose other "
        "runways, or remove the tracks and type the error",
        "tracks",
    )


def _tracks_key(study: PairedStudy) -> list[str | None]:
    return ["approach errors", study.tracks, study.runways, study.airport.strip().upper()]


@functools.cache
def _san_francisco() -> AirportErrors:
    content = resources.files("aerorisk.core.data").joinpath(SAN_FRANCISCO_FILE).read_bytes()
    return AirportErrors.model_validate_json(content)
