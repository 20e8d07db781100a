"""Fitting a named set of trajectory models to tracks, or describing a stored one."""

from dataclasses import replace

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways
from aerorisk.core.methods.adw import files, inputs
from aerorisk.core.methods.adw.fit.result import FitResult
from aerorisk.core.methods.adw.fit.study import FitStudy
from aerorisk.core.methods.adw.trajectories import wording
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, ModelSet
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance


def run(study: FitStudy, context: Context) -> FitResult:
    """Fit and store a set if the study has tracks, and describe the set (Henry et al. 2013, IV.B)."""
    reference = _fit(study, study.tracks, context) if study.tracks else study.models
    models = inputs.model_set(reference)
    groups = {label: [m for m in models.models if m.operation == kind] for kind, label in OPERATIONS.items()}
    sources = [
        Provenance(f"{label.capitalize()} models", group[0].origin, wording.describe(group))
        for label, group in groups.items()
        if group
    ]
    if seen := models.observed:
        said = f"{seen.tracks_name}. {seen.report.sentence()} {seen.with_weather:,} flights have weather."
        sources.append(Provenance("Tracks", "notional" if seen.is_notional else "observed", said))
    if study.tracks and seen:
        sources.append(runways.provenance(study.runways, runways.table(study.runways).airport(seen.airport)))
    lacking = [
        f"There is no {label} model: studies fall back to the built-in one."
        for label, group in groups.items()
        if not group
    ]
    return FitResult(
        data_set=reference,
        name=models.name,
        models=len(models.models),
        flights={label: _flights(models, kind) for kind, label in OPERATIONS.items()},
        provenance=sources,
        warnings=(*lacking, *([] if reference == files.SAN_FRANCISCO else wording.cautions(models.models))),
    )


def _flights(models: ModelSet, operation: str) -> int:
    pooled = models.get(operation, "ALL")
    return (
        pooled.flights
        if pooled
        else sum(model.flights for model in models.models if model.operation == operation)
    )


def _fit(study: FitStudy, tracks: str, context: Context) -> str:
    """The stored set's reference."""
    from aerorisk.core.tracks.traffic import airport_of

    table = runways.table(study.runways)
    airport = airport_of(tracks, study.airport, table, context)
    models = inputs.models_from_tracks(tracks, airport, study.runways, study.weather, study.qnh_hpa, context)
    assert models.observed
    if not models.models:
        seen = models.observed
        why = (
            f"a model needs {FLIGHTS_FOR_A_MODEL} usable flights, and at {airport.code} these tracks have "
            f"{seen.departures} departures, {seen.arrivals} arrivals and {seen.missed} missed approaches. "
            "Add tracks of more days, or study the window with the built-in models."
        )
        raise InputError(f"{why} {seen.report.sentence()}", "tracks")
    named = replace(
        models, name=study.name.strip() or f"{airport.code} from {models.observed.tracks_name}"[:200]
    )
    origin = named.models[0].origin
    return datasets.add(files.KIND.name, files.encode(named), f"{named.name}.json.gz", origin=origin).id
