"""Fitting a named set of trajectory models to tracks, or looking into a stored one."""

from dataclasses import replace
from typing import Literal

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.runways import data_field
from aerorisk.core.methods.adw import files, inputs
from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.methods.adw.trajectories import wording
from aerorisk.core.methods.adw.trajectories.model import OPERATIONS, ModelSet
from aerorisk.core.methods.adw.trajectories.observed import FLIGHTS_FOR_A_MODEL
from aerorisk.core.storage import datasets
from aerorisk.core.study import findings
from aerorisk.core.study.analysis import Analysis
from aerorisk.core.study.context import Context
from aerorisk.core.study.schema import Result, Study, field
from aerorisk.core.study.summary import Estimate, Provenance, Summary

_FIT, _WITH_TRACKS = "Fit to tracks", {"tracks": True}


class FitStudy(Study):
    analysis: Literal["fit-trajectories"] = "fit-trajectories"
    models: str = field(
        files.SAN_FRANCISCO,
        "Model set",
        group="Inspect",
        data="trajectory-models",
        shown_when={"tracks": False},
    )
    tracks: str | None = field(None, "Tracks", group=_FIT, data="tracks", placeholder="none")
    name: str = field(
        "",
        "Name of the new set",
        group=_FIT,
        shown_when=_WITH_TRACKS,
        placeholder="after the tracks",
        max_length=80,
    )
    airport: str = field(
        "",
        "Airport",
        group=_FIT,
        choices=runways.airport_choices,
        shown_when=_WITH_TRACKS,
        placeholder="the busiest",
        max_length=60,
    )
    weather: str | None = field(
        None,
        "Weather",
        help="It is joined to the flights by time.",
        group=_FIT,
        data="weather",
        shown_when=_WITH_TRACKS,
        placeholder="none",
    )
    qnh_hpa: float | None = field(
        None,
        "QNH",
        unit="hPa",
        group=_FIT,
        advanced=True,
        shown_when=_WITH_TRACKS,
        placeholder="from the tracks",
        ge=850,
        le=1100,
    )
    runways: str = data_field(_FIT, shown_when=_WITH_TRACKS)


class FitResult(Result):
    """`data_set` names the models, for the `models` field of any converging-runway study."""

    data_set: str
    name: str
    models: int
    flights: dict[str, int]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]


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


def summarise(study: FitStudy, result: FitResult) -> Summary:
    """The set's size and sources."""
    return Summary(
        f"“{result.name}” has {result.models} trajectory models.",
        "Each is checked against flights held out of its fit: see the coverage below.",
        findings.decide(None, None, None),
        tuple(Estimate(f"Flights: {label}", count, decimals=0) for label, count in result.flights.items()),
        result.warnings,
        result.provenance,
        subject=result.name,
        rests_on=tuple(item.detail for item in result.provenance if item.subject == "Tracks"),
        not_assessed=("Kinds of flight that are too rare to be in the sample.",),
    )


ANALYSIS = Analysis(
    name="fit-trajectories",
    manual="converging-runways",
    title="Trajectory models",
    question="How do the simulated aircraft fly, and do they match the observed ones?",
    source=SOURCE,
    study=FitStudy,
    result=FitResult,
    run=run,
    summarise=summarise,
    presets={
        "Built-in models": {},
        "Notional models": {"models": files.NOTIONAL},
        "Fit to notional tracks": {"tracks": "notional-tracks", "weather": "laguardia-2013"},
    },
    is_quick=lambda study: not study.tracks,
)
