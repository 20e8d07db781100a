"""A learning study's files, resolved to what the method computes from."""

from collections.abc import Iterator
from dataclasses import dataclass

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.inputs import model_provenance
from aerorisk.core.methods.encounters.learning.detection import airspace
from aerorisk.core.methods.encounters.learning.detection.airspace import Volume
from aerorisk.core.methods.encounters.learning.detection.surroundings import NEAREST_AIRPORT_NM, Surroundings
from aerorisk.core.methods.encounters.learning.fitting import notional, samples
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.model.correlated import C1, C2, CHI, A, EncounterModel
from aerorisk.core.methods.encounters.model.demonstration import demonstration_model
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance
from aerorisk.core.tracks import files as track_files
from aerorisk.core.tracks.flights import Flights, split

NOTIONAL_ENCOUNTERS = 1000
_REPORT_SIZES = {A: 4, CHI: 2, C1: 2, C2: 2}


@dataclass(frozen=True)
class LearningInputs:
    """`existing` is the model that is updated, or only compared with."""

    flights: Flights
    tracks_name: str
    tracks_provenance: Provenance
    volumes: tuple[Volume, ...]
    surroundings: Surroundings
    existing: EncounterModel
    existing_name: str
    existing_provenance: Provenance
    assumptions: tuple[Provenance, ...]


def precheck(study: LearningStudy) -> None:
    """Refuse a model whose categories cannot be measured from tracks."""
    sizes = datasets.load(study.model, files.KIND.name).initial.sizes
    if any(sizes[node] != size for node, size in _REPORT_SIZES.items()):
        raise InputError("it must have the report's four airspace classes and two categories", "model")


def resolve(study: LearningStudy, context: Context) -> LearningInputs:
    """Read all that the study names. Without tracks, notional ones are made."""
    context.report(0.02, "Reading the tracks")
    if study.tracks:
        data = datasets.describe(study.tracks, "tracks")
        flights = track_files.load(study.tracks, context)
        name = data.name
        provenance = Provenance("Tracks", data.origin, f"{name}. {data.preview.summary or data.credit}")
        volumes = datasets.load(study.airspace, "airspace") if study.airspace else ()
    else:
        reports = notional.radar_tracks(samples.tables_of(demonstration_model()), NOTIONAL_ENCOUNTERS)
        flights = split(Table(reports, Reading()))
        name = "notional tracks"
        said = (
            f"{NOTIONAL_ENCOUNTERS:,} encounters of the demonstration model, as noisy radar tracks. They "
            "hold nothing else, so their rate means nothing."
        )
        provenance = Provenance("Tracks", "notional", said)
        volumes = airspace.notional_volumes()
    return LearningInputs(
        flights=flights,
        tracks_name=name,
        tracks_provenance=provenance,
        volumes=volumes,
        surroundings=Surroundings(runways.table(study.runways), study.ground_elevation_ft),
        existing=datasets.load(study.model, files.KIND.name),
        existing_name=datasets.describe(study.model, files.KIND.name).name,
        existing_provenance=model_provenance(study.model),
        assumptions=tuple(_assumptions(study, flights)),
    )


def _assumptions(study: LearningStudy, flights: Flights) -> Iterator[Provenance]:
    if study.tracks and study.airspace:
        name = datasets.describe(study.airspace, "airspace").name
        yield Provenance("Airspace class", "entered", f"From {name}.")
    elif study.tracks:
        said = "No volumes were given, so every encounter is taken to be in class “other”."
        yield Provenance("Airspace class", "notional", said)
    yield Provenance(
        "Runways",
        "entered" if datasets.is_hash(study.runways or "") else "published",
        runways.source(study.runways),
    )
    if study.ground_elevation_ft is None:
        said = f"The elevation of the nearest airport within {NEAREST_AIRPORT_NM:.0f} NM"
        said += ", and otherwise sea level."
        yield Provenance("Ground", "published", said)
    else:
        yield Provenance("Ground", "entered", f"{study.ground_elevation_ft:,g} ft everywhere.")
    if not (flights.squawk >= 0).any():
        said = "The tracks have no transponder codes, so every aircraft is taken to have a discrete one."
        yield Provenance("Category", "notional", said)
