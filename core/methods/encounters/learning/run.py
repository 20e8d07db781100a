"""From tracks to encounters, and from enough of them to a stored model."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench.result import Replay
from aerorisk.core.methods.encounters.learning.detection import funnel
from aerorisk.core.methods.encounters.learning.detection.candidates import Encounter
from aerorisk.core.methods.encounters.learning.detection.filters import per_second
from aerorisk.core.methods.encounters.learning.detection.search import Found
from aerorisk.core.methods.encounters.learning.fitting import samples, stored_model, training
from aerorisk.core.methods.encounters.learning.fitting.training import Trained
from aerorisk.core.methods.encounters.learning.inputs import LearningInputs, resolve
from aerorisk.core.methods.encounters.learning.result import (
    Compared,
    Feature,
    Learned,
    LearningResult,
    Observed,
)
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.model import inference, rules
from aerorisk.core.methods.encounters.model.correlated import CATEGORIES, VARIABLES, EncounterModel, L
from aerorisk.core.numerics.intervals import binomial, counted
from aerorisk.core.study.context import Context

_MOST_REPLAYS = 200
_MOST_LISTED = 5000
_MOST_CELLS = 20_000


def run(study: LearningStudy, context: Context) -> LearningResult:
    """Find the encounters in the study's tracks and, if there are enough, learn a model (section 3)."""
    inputs = resolve(study, context)
    sifted = funnel.sift(study, inputs.flights, inputs.volumes, inputs.surroundings, context)
    encounters = sifted.encounters
    needed = study.fewest_encounters if study.method == "update" else training.FEWEST_FOR_A_STRUCTURE

    context.report(0.88, "Learning the model")
    new_model = None
    learned = None
    if len(encounters) >= needed:
        trained = training.train(study, inputs.existing, encounters)
        new_model = trained.model
        learned = _stored(study, inputs, trained, len(encounters))

    hours = float(sifted.found.hours.sum())
    return LearningResult(
        encounters_found=len(encounters),
        flight_hours=hours,
        discrete_code_hours=sifted.found.discrete_code_hours,
        encounters_per_h=counted(len(encounters)).times(1 / hours) if hours else None,
        data_set=learned.data_set if learned else None,
        needed=needed,
        learned=learned,
        funnel=sifted.stages,
        cell_deg=sifted.found.cell_deg,
        cells=_busiest_cells(sifted.found),
        encounters=[
            _observed(each, sifted.names, with_replay=number < _MOST_REPLAYS)
            for number, each in enumerate(encounters[:_MOST_LISTED])
        ],
        histograms=_histograms(inputs.existing, new_model, encounters) if encounters else {},
        features=_features(inputs.existing, new_model, encounters) if encounters else (),
        provenance=(inputs.tracks_provenance, *inputs.assumptions, inputs.existing_provenance),
    )


def _stored(study: LearningStudy, inputs: LearningInputs, trained: Trained, count: int) -> Learned:
    """A model is notional if its tracks are, or the model that it updates."""
    name = study.name.strip() or f"Learned from {inputs.tracks_name}"
    credit = f"Learned from {count:,} encounters in {inputs.tracks_name}"
    is_notional = inputs.tracks_provenance.origin == "notional"
    if study.method == "update":
        credit += f", on {inputs.existing_name} with a prior weight of {study.prior_weight:g}"
        is_notional |= inputs.existing_provenance.origin == "notional"
    return Learned(
        data_set=stored_model.store(
            trained.model, name, "notional" if is_notional else "observed", f"{credit}."
        ),
        name=name,
        candidates=trained.candidates,
        shares=trained.shares,
        convergence=trained.convergence,
        resample_rates=trained.model.resample_rates,
    )


def _busiest_cells(found: Found) -> list[tuple[float, float, float]]:
    """The latitude and longitude of each cell's centre, and its flight hours."""
    # `nlargest` orders equal cells differently from one version of pandas to the next.
    busiest = found.hours.sort_values(ascending=False, kind="stable").head(_MOST_CELLS)
    return [
        ((row + 0.5) * found.cell_deg, (column + 0.5) * found.cell_deg, round(hours, 4))
        for (row, column), hours in busiest.items()
    ]


def _observed(encounter: Encounter, names: np.ndarray, with_replay: bool) -> Observed:
    values = encounter.values.round(3)
    values[[node for node in CATEGORIES if node != L]] += 1
    return Observed(
        time_s=encounter.time_s,
        lat_deg=round(encounter.lat_deg, 4),
        lon_deg=round(encounter.lon_deg, 4),
        names=names[list(encounter.tracks)].tolist(),
        values=values.tolist(),
        replay=_replay(encounter) if with_replay else None,
    )


def _replay(encounter: Encounter) -> Replay:
    """Places count from AC1 at the closest approach."""
    pair = encounter.pair
    place_ft = ((pair.xy_nm - pair.xy_nm[0, pair.tca]) * FT_PER_NM).round()
    seconds = (pair.time_s[:-1] + rules.BEFORE_S).astype(int)
    return Replay(
        time_s=pair.time_s.tolist(),
        east_ft=place_ft[..., 0].tolist(),
        north_ft=place_ft[..., 1].tolist(),
        altitude_ft=pair.altitude_ft.round().tolist(),
        climb_fpm=(60 * per_second(pair.altitude_ft)[:, :-1]).round().tolist(),
        turn_dps=np.nan_to_num(encounter.rates[2:, seconds]).round(2).tolist(),
    )


def _histograms(
    existing: EncounterModel, new: EncounterModel | None, encounters: Sequence[Encounter]
) -> dict[str, Compared]:
    """In the existing model's bins. The new model stands beside them where it has the same."""
    bins = training.binned(existing, encounters).variables
    histograms = {}
    for node, name in enumerate(VARIABLES):
        learned = []
        if new and new.bin_labels(node) == existing.bin_labels(node):
            learned = inference.marginal(new.initial, [node]).tolist()
        histograms[name] = Compared(
            labels=existing.bin_labels(node),
            counts=np.bincount(bins[:, node], minlength=existing.initial.sizes[node]).tolist(),
            existing=inference.marginal(existing.initial, [node]).tolist(),
            learned=learned,
        )
    return histograms


def _features(
    existing: EncounterModel, new: EncounterModel | None, encounters: Sequence[Encounter]
) -> list[Feature]:
    """Two shares that no variable sets, and so test a model (4.3)."""
    before = samples.shares_of(existing)
    after = samples.shares_of(new) if new else None
    return [
        Feature(
            name="Cross in altitude",
            observed=binomial(sum(each.is_crossing for each in encounters), len(encounters)).bounded(),
            existing=before.crossing,
            learned=after.crossing if after else None,
        ),
        Feature(
            name="Slow closures",
            observed=binomial(sum(each.is_slow for each in encounters), len(encounters)).bounded(),
            existing=before.slow,
            learned=after.slow if after else None,
        ),
    ]
