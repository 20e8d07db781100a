"""From flights to encounters, with the count that is left at each stage (Kochenderfer et al. 2008, 3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.learning.detection import search
from aerorisk.core.methods.encounters.learning.detection.airspace import Volume
from aerorisk.core.methods.encounters.learning.detection.candidates import Encounter, Event, Stage, examine
from aerorisk.core.methods.encounters.learning.detection.search import Found, Job
from aerorisk.core.methods.encounters.learning.detection.surroundings import Surroundings
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.enroute import fusion
from aerorisk.core.tracks.enroute.scans import Paths, to_earth
from aerorisk.core.tracks.flights import Flights

_EVENTS_AT_ONCE = 100
_SAME_ENCOUNTER_S = 20.0


@dataclass(frozen=True)
class Prepared:
    """The tracks that can be searched, and a name for each."""

    job: Job
    names: np.ndarray


@dataclass(frozen=True)
class Sifted:
    """`stages` has each stage's label and what is left after it. `names` labels each track."""

    found: Found
    encounters: list[Encounter]
    stages: list[tuple[str, int]]
    names: np.ndarray


@dataclass(frozen=True)
class _Examination:
    job: Job
    volumes: Sequence[Volume]
    reach_nm: float
    events: list[Event]


def prepare(study: LearningStudy, flights: Flights, surroundings: Surroundings, context: Context) -> Prepared:
    """Keep the airborne reports that have altitudes, and merge the tracks of one aircraft (appendix F)."""
    is_usable = np.isfinite(flights.altitude_ft) & ~flights.on_ground
    sizes = np.add.reduceat(is_usable, flights.first[:-1], dtype=np.int64)
    is_track = sizes >= 2
    is_usable &= np.repeat(is_track, np.diff(flights.first))
    if not is_usable.any():
        raise InputError("no flight has two airborne reports with an altitude", "tracks")
    paths = Paths(
        np.r_[0, np.cumsum(sizes[is_track])],
        flights.time_s[is_usable],
        to_earth(flights.lat_deg[is_usable], flights.lon_deg[is_usable]),
        flights.altitude_ft[is_usable].astype(float),
    )
    labels = flights.labels[is_track]
    codes = flights.squawk[is_usable]

    context.report(0.15, "Merging the sensors' tracks")
    numbered = [pd.factorize(labels[name].replace("", None))[0] for name in ("sensor", "icao24", "callsign")]
    aircraft = fusion.fuse(fusion.SensorTracks(paths, codes.astype(np.int64), *numbered), context)
    names = labels["flight_id"]
    for better in ("icao24", "callsign"):
        names = labels[better].where(labels[better] != "", names)
    return Prepared(Job(paths, aircraft, np.isin(codes, study.vfr_codes), surroundings), names.to_numpy())


def sift(
    study: LearningStudy,
    flights: Flights,
    volumes: Sequence[Volume],
    surroundings: Surroundings,
    context: Context,
) -> Sifted:
    """Search all pairs scan by scan, then smooth and test each pair that passed (3.1)."""
    prepared = prepare(study, flights, surroundings, context)
    job = prepared.job
    found = search.search(job, context)
    events = [Event(*row) for row in found.events.dropna()[list(Event._fields)].itertuples(index=False)]

    examination = _Examination(job, volumes, study.final_reach_nm, events)
    examined: list[Encounter | Stage] = []
    for some in context.map(_examine_some, examination, range(0, len(events), _EVENTS_AT_ONCE)):
        examined += some
        done = len(examined) / len(events)
        context.report(0.6 + 0.25 * done, f"Smoothing and testing {len(events):,} close pairs")
    encounters = _distinct([each for each in examined if isinstance(each, Encounter)], job.aircraft)

    left = len(events)
    stages = [
        ("Tracks", len(job.paths)),
        ("Aircraft, after merging sensors", int(job.aircraft.max()) + 1),
        ("Pairs that pass the proximity test", len(found.events)),
        ("Pass the TCAS-like test", left),
    ]
    for stage in Stage:
        left -= sum(each is stage for each in examined)
        stages.append((stage.value, left))
    stages.append(("Distinct encounters", len(encounters)))
    return Sifted(found, encounters, stages, prepared.names)


def _examine_some(examination: _Examination, start: int) -> list[Encounter | Stage]:
    events = examination.events[start : start + _EVENTS_AT_ONCE]
    return [examine(examination.job, examination.volumes, examination.reach_nm, event) for event in events]


def _distinct(encounters: list[Encounter], aircraft: np.ndarray) -> list[Encounter]:
    """Drop repeats, since two alerts of one pair can lead to the same closest approach."""
    latest_s: dict[frozenset[int], float] = {}
    kept = []
    for each in sorted(encounters, key=lambda encounter: encounter.time_s):
        pair = frozenset(aircraft[list(each.tracks)].tolist())
        if each.time_s - latest_s.get(pair, -np.inf) > _SAME_ENCOUNTER_S:
            kept.append(each)
        latest_s[pair] = each.time_s
    return kept
