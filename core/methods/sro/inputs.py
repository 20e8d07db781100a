"""A study resolved to the runway that it is about: typed, built from a fleet, or fitted to its files."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from aerorisk.core.base import remarks
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.inputs import runways
from aerorisk.core.methods.sro.files import Landings
from aerorisk.core.methods.sro.observations import tracks as track_landings
from aerorisk.core.methods.sro.observations.flow import Flow, flow_of
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import Fit, Fitted, Runway, RunwayData
from aerorisk.core.methods.sro.separation import fleet
from aerorisk.core.methods.sro.study import INPUT_NAMES, RunwayStudy
from aerorisk.core.storage import cache, datasets
from aerorisk.core.study.context import Context

_FITTED_FROM = {
    "landings",
    "tracks",
    "airport",
    "runway",
    "runways",
    "longest_interval_s",
    "fit_shapes",
    "rot_distribution",
    "separation_distribution",
    # Observations without occupancy times are combined with these.
    "rot_mean_s",
    "rot_sd_s",
    "rot_classes",
}


@dataclass(frozen=True)
class SroInputs:
    """`runway` has the what-if values in it, and the demand of the busiest hour."""

    runway: Runway
    fit: Fit | None


def resolve(study: RunwayStudy, context: Context) -> SroInputs:
    """Read and fit the study's observations, if it has any. The fit is kept, so that what-ifs are quick."""
    fitted = cache.value(_key(study), Fitted, lambda: _fit(study, context)) if study.is_fitted else None
    runway = fitted.runway if fitted else _typed(study)
    changes = study.what_ifs
    if study.demand_per_h:
        changes = {"mean_interarrival_s": SECONDS_PER_HOUR / max(study.demand_per_h)} | changes
        # The profile shows the peaks, so a fit's own allowance for them is taken out.
        runway = runway.model_copy(update={"bunching": max(runway.bunching, 1.0)})
    runway = runway.model_copy(update=changes)
    _check_spreads(study, runway)
    return SroInputs(runway, fitted.fit if fitted else None)


def runway_at_hand(study: RunwayStudy) -> Runway | None:
    """The study's runway, if no file has to be read and fitted for it."""
    if not study.is_fitted:
        return _typed(study)
    return resolve(study, Context()).runway if cache.has(_key(study)) else None


def precheck(study: RunwayStudy) -> None:
    """Refuse, before any fit, a table that lacks the runway or whose times no runway has."""
    if study.landings and not cache.has(_key(study)):
        _flow(study, Context())


def _key(study: RunwayStudy) -> Any:
    return ["landings", study.model_dump(include=_FITTED_FROM)]


def _fit(study: RunwayStudy, context: Context) -> Fitted:
    from aerorisk.core.methods.sro.fitting.fitted import fit

    flow = _flow(study, context)
    remarks.note(*flow.notes)
    remarks.warn(*flow.warnings)
    context.report(None, "Fitting the inputs")
    return fit(study, flow)


def _flow(study: RunwayStudy, context: Context) -> Flow:
    if study.landings:
        data = datasets.describe(study.landings, "landings")
        landings = datasets.load(study.landings, "landings")
    else:
        assert study.tracks
        data = datasets.describe(study.tracks, "tracks")
        landings = _from_tracks(study, study.tracks, context)
    return flow_of(study, landings, data.name, data.origin == "notional")


def _from_tracks(study: RunwayStudy, tracks: str, context: Context) -> Landings:
    from aerorisk.core.tracks import traffic
    from aerorisk.core.tracks.heights import datum

    table = runways.table(study.runways)
    airport = traffic.airport_of(tracks, study.airport, table, context)
    found = traffic.at(tracks, airport, table, datum.Altimetry(), context)
    runway = airport.runway(study.runway or found.busiest("arrival"), "runway")
    source = runways.provenance(study.runways, airport)
    landings = track_landings.landings_of(found, airport.code, runway.name)
    return replace(landings, runway_data=RunwayData(origin=source.origin, detail=source.detail))


def _typed(study: RunwayStudy) -> Runway:
    runway = Runway(**{name: getattr(study, name) for name in INPUT_NAMES})
    if study.has_fleet:
        runway = runway.model_copy(update={"pairs": fleet.pairs_of(study)})
    elif study.rot_distribution == "mixture":
        runway = runway.model_copy(update={"parts": model.typed_parts(study)})
    else:
        return runway
    overall = model.unchanged_stream(study, runway).overall
    derived = (
        ["rot_mean_s", "rot_sd_s", "separation_mean_s"] if study.has_fleet else ["rot_mean_s", "rot_sd_s"]
    )
    return runway.model_copy(update={name: overall[name].item() for name in derived})


def _check_spreads(study: RunwayStudy, runway: Runway) -> None:
    stream = model.stream_of(study, runway)
    tightest = np.argmin(stream.separation_mean_s - stream.separation_sd_s)
    mean_s = stream.separation_mean_s[tightest]
    study.check_spread("separation_mean_s", mean_s, "separation_sd_s", stream.separation_sd_s[tightest])
    study.check_spread("rot_mean_s", runway.rot_mean_s, "rot_sd_s", runway.rot_sd_s)
