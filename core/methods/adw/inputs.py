"""A study's data sets, read once and turned into what the method computes from."""

from dataclasses import dataclass

from aerorisk.core.inputs import runways as runway_data
from aerorisk.core.inputs import weather as weather_data
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.methods.adw import files
from aerorisk.core.methods.adw.files import ModelFile
from aerorisk.core.methods.adw.result import Geometry
from aerorisk.core.methods.adw.study import Conditions, PairStudy, airport_of
from aerorisk.core.methods.adw.traffic import climate, geometry
from aerorisk.core.methods.adw.traffic.climate import Climate, WeatherSource
from aerorisk.core.methods.adw.trajectories.model import ModelSet
from aerorisk.core.methods.adw.trajectories.supply import Supply
from aerorisk.core.storage import cache, datasets
from aerorisk.core.study.context import Batch, Checkpoints, Context
from aerorisk.core.study.summary import Provenance

_MOST_KEPT_BATCHES = 500


@dataclass(frozen=True)
class Place:
    """The airport and its weather."""

    airport: Airport
    runway_provenance: Provenance
    weather: WeatherSource


@dataclass(frozen=True)
class Site:
    """One pair of runways, and the weather in which it is used."""

    airport: Airport
    runways: tuple[Runway, Runway]
    geometry: Geometry
    climate: Climate


class KeptBatches:
    """Batches of trials in the cache, so that a study that differs only in how it is judged flies none anew.

    `stage` is a digest of all that the batches depend on.
    """

    def load(self, stage: str, index: int) -> Batch | None:
        return cache.load_arrays(["adw batch", stage, index]) if index < _MOST_KEPT_BATCHES else None

    def save(self, stage: str, index: int, batch: Batch) -> None:
        if index < _MOST_KEPT_BATCHES:
            cache.save_arrays(["adw batch", stage, index], batch)


@dataclass(frozen=True)
class AdwInputs:
    """All that any pair of an airport's runways is assessed from."""

    place: Place
    supply: Supply
    kept_batches: Checkpoints | None = None


def resolve(study: Conditions, context: Context) -> AdwInputs:
    """Read the runways, the weather and the models, and fit models to the tracks if there are some."""
    where = place(study)
    return AdwInputs(where, _supply(study, where.airport, context), KeptBatches())


def place(study: Conditions) -> Place:
    """The part of `resolve` that is quick enough to check a study before it is queued."""
    airport = airport_of(dict(study))
    described = datasets.describe(study.weather, "weather")
    weather = WeatherSource(
        weather=weather_data.at_airport(datasets.load(study.weather, "weather"), airport),
        name=described.name,
        origin=described.origin,
        is_built_in=study.weather == weather_data.BUILT_IN,
    )
    return Place(airport, runway_data.provenance(study.runways, airport), weather)


def site(study: PairStudy, where: Place | None = None) -> Site:
    """The study's two runways. Raises InputError if their paths never meet, or no weather suits them."""
    where = where or place(study)
    airport = where.airport
    runways = (
        airport.runway(study.arrival_runway, "arrival_runway"),
        airport.runway(study.departure_runway, "departure_runway"),
    )
    layout = geometry.of_study(study, airport, runways)
    return Site(airport, runways, layout, climate.climate(study, where.weather, airport, runways))


def model_set(reference: str) -> ModelSet:
    """A built-in or stored set of trajectory models."""
    models: ModelSet = datasets.load(reference, files.KIND.name)
    return models


def models_from_tracks(
    tracks: str,
    airport: Airport,
    runways: str,
    weather: str | None,
    qnh_hpa: float | None,
    context: Context,
) -> ModelSet:
    """The models fitted to these tracks at this airport. The fit is kept on disk."""

    def fit() -> ModelFile:
        # Reading tracks takes imports that most studies do not need.
        from aerorisk.core.methods.adw.trajectories.from_tracks import fit_traffic
        from aerorisk.core.tracks import traffic
        from aerorisk.core.tracks.heights.datum import Altimetry

        reports = weather_data.at_airport(datasets.load(weather, "weather"), airport) if weather else None
        found = traffic.at(tracks, airport, runway_data.table(runways), Altimetry(qnh_hpa, reports), context)
        return fit_traffic(found, airport, reports, context)

    key = ["trajectory models", tracks, repr(airport), runways, weather, qnh_hpa]
    return cache.value(key, ModelFile, fit).opened()


def _supply(study: Conditions, airport: Airport, context: Context) -> Supply:
    """What the chosen models lack comes from San Francisco's set, and last from the notional one."""
    usual = files.SAN_FRANCISCO
    references = [study.models] if study.models == files.NOTIONAL else [study.models, usual, files.NOTIONAL]
    stored = {reference: model_set(reference) for reference in dict.fromkeys(references)}
    sets = tuple(stored.values())
    if study.tracks:
        # Only the analyst's own weather is known to belong with the tracks.
        weather = None if study.weather == weather_data.BUILT_IN else study.weather
        sets = (
            models_from_tracks(study.tracks, airport, study.runways, weather, study.qnh_hpa, context),
            *sets,
        )
    seen = sets[0].observed
    return Supply(
        sets, seen if seen and seen.airport == airport.code else None, stored.get(files.SAN_FRANCISCO)
    )
