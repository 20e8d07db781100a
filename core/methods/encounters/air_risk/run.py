"""A whole air-risk study: the density, the rate without avoidance, and the bench."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.base import remarks
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.air_risk import counting, density, encounter_set
from aerorisk.core.methods.encounters.air_risk.closed_form import mean_relative_speed
from aerorisk.core.methods.encounters.air_risk.counting import Sums
from aerorisk.core.methods.encounters.air_risk.encounter_set import EncounterSet
from aerorisk.core.methods.encounters.air_risk.inputs import resolve
from aerorisk.core.methods.encounters.air_risk.model import LAYER
from aerorisk.core.methods.encounters.air_risk.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.result import (
    AirRiskResult,
    ClassRate,
    LayerRate,
    Listed,
    Measured,
    RouteProfile,
    Step,
)
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.air_risk.tables import HEIGHT_SCALE
from aerorisk.core.methods.encounters.air_risk.traffic import Sampler, Scene, TrafficClass
from aerorisk.core.methods.encounters.bench import flying
from aerorisk.core.methods.encounters.bench import run as bench_run
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.logic import MakeLogic
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, batch_sizes, thinned
from aerorisk.core.numerics.counter import key_of
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded
from aerorisk.core.study.context import Context

FIRST_LISTED = 100
CLOSEST_LISTED = 150
_SEARCHED_FOR_THE_LIST = 20_000
_PROFILE_POINTS = 400
_LARGEST_BATCH = 250_000
# Rates within this share of each other agree. Manoeuvres alone move the rate by a few per cent.
_AGREEMENT = 0.1


def run(study: AirRiskStudy, context: Context, make_logic: MakeLogic | None = None) -> AirRiskResult:
    """NMACs per flight hour, without avoidance and, given a logic or `make_logic`, with it."""
    inputs = resolve(study, context)
    scene = inputs.scene
    measured = density.measure(inputs.survey) if inputs.survey else None
    densities = densities_of(scene, measured)

    context.report(None, "Preparing the simulation; the first time, this compiles it")
    sums, history = _count(study, scene, densities, context)
    classes = [
        _class_rate(each, number, densities[number], sums) for number, each in enumerate(scene.classes)
    ]
    simulated = _simulated(sums, densities)
    exact = sum(each.exact_per_h for each in classes)
    _check_agreement(_simulated(sums, densities, AGREEMENT_CONFIDENCE), exact)
    speed_factor = _speed_factor(scene, measured)
    unmitigated = _unmitigated(classes, sums, speed_factor)
    observed = _observed(study, measured)
    if measured:
        unmitigated = _no_less_than_seen(unmitigated, classes, measured, observed)

    encounters = EncounterSet.of(study, scene, densities)
    bench = None
    if make_logic or study.logic != "none":
        source = encounters.pairs
        bench = bench_run.run(
            study, source, study.encounters, study.seed, context, make_logic, encounters.labels
        )
        bench = _with_density_doubt(bench, classes, encounters.densities)
    mean_speed_kt = np.average([each.mean_speed_kt for each in classes], weights=encounters.densities)
    return AirRiskResult(
        encounters=study.encounters,
        nmacs_sampled=round(sums.nmacs.sum()),
        nmac_per_h=simulated.value,
        nmac_per_h_exact=exact,
        mean_intruder_speed_kt=mean_speed_kt,
        density_per_nm3=sum(each.value for each in densities),
        simulated=simulated,
        unmitigated=unmitigated,
        classes=classes,
        history=thinned(history),
        listed=_listed(study, encounters, make_logic),
        flight=scene.flight,
        flight_s=scene.own.duration_s,
        route=_route_profile(scene.own),
        measured=measured,
        speed_factor=speed_factor,
        observed_per_h=observed,
        bench=bench,
        mitigated=intervals.product(unmitigated, bench.ratio) if bench and bench.ratio else None,
        provenance=inputs.provenance,
    )


def densities_of(scene: Scene, measured: Measured | None) -> list[Bounded]:
    """Each class's density in aircraft per NM³: the first is the measured one, if there is one."""
    typed = [intervals.exactly(each.density_per_nm3 or 0.0) for each in scene.classes]
    return [measured.density_per_nm3, *typed[1:]] if measured else typed


def _count(
    study: AirRiskStudy, scene: Scene, densities: Sequence[Bounded], context: Context
) -> tuple[Sums, list[Step]]:
    """All batches added up, and the rate on the way."""
    sizes = batch_sizes(study.encounters, max(_LARGEST_BATCH, study.encounters // 2000))
    sampler = Sampler.of(
        scene, encounter_set.mixed_densities(densities), counting.CYLINDER, key_of(study.seed)
    )
    job = counting.Job(sampler, np.cumsum([0, *sizes]))
    totals: dict[str, np.ndarray] = {}
    history: list[Step] = []
    batches_a_step = len(sizes) // 100 + 1
    for done, batch in enumerate(context.batches(counting.count_batch, job, len(sizes), "count"), 1):
        totals = {name: totals.get(name, 0) + values for name, values in batch.items()}
        if done % batches_a_step == 0 or done == len(sizes):
            history.append(Step(encounters=job.edges[done], nmac_per_h=_simulated(Sums(**totals), densities)))
            message = f"{job.edges[done]:,} of {study.encounters:,} encounters"
            context.report(done / len(sizes), message, {"history": history})
    return Sums(**totals), history


def _swept(sums: Sums, number: int, confidence: float = CONFIDENCE) -> Bounded:
    return sums.swept(number, None, confidence) or intervals.exactly(0.0)


def _simulated(sums: Sums, densities: Sequence[Bounded], confidence: float = CONFIDENCE) -> Bounded:
    """Over all classes, with the interval of the simulation alone."""
    parts = [_swept(sums, number, confidence).times(each.value) for number, each in enumerate(densities)]
    return intervals.added(*parts)


def _unmitigated(classes: Sequence[ClassRate], sums: Sums, speed_factor: float) -> Bounded:
    """Over all classes, with an interval that holds the closed form too, and the density's uncertainty.

    The two methods differ by the intruders' manoeuvres. Neither is known to be the better, so a finding has
    to hold for both. It must also hold if the first class is met `speed_factor` times as often.
    """
    simulated = [_swept(sums, number) for number in range(len(classes))]
    closed = [intervals.exactly(each.swept_nm3_per_h) for each in classes]
    at_the_tracks_speed = [closed[0].times(speed_factor), *closed[1:]]

    def total(swept: Sequence[Bounded]) -> Bounded:
        pairs = zip(swept, classes, strict=True)
        return intervals.added(*(intervals.product(volume, each.density_per_nm3) for volume, each in pairs))

    return intervals.spanning(total(simulated), total(closed), total(at_the_tracks_speed))


def _speed_factor(scene: Scene, measured: Measured | None) -> float:
    """How much more often the tracks' aircraft would be met than the model's, if they clearly differ."""
    if measured is None or measured.mean_speed_kt is None:
        return 1.0
    traffic = scene.classes[0]
    modelled_kt = traffic.swept.mean_speed_kt
    own_kt = scene.own.speed_fps.mean() / FPS_PER_KT
    # A knot is added so that two aircraft without any speed have a ratio.
    seen, modelled = mean_relative_speed(own_kt, [measured.mean_speed_kt, modelled_kt]) + 1
    if abs(seen / modelled - 1) <= _AGREEMENT:
        return 1.0
    remarks.warn(
        f"The aircraft in the tracks fly at a mean of {measured.mean_speed_kt:,.0f} kt, and the model's at "
        f"{modelled_kt:,.0f} kt. The interval holds both: choose a model, or speeds of it, like your traffic."
    )
    return float(seen / modelled)


def _observed(study: AirRiskStudy, measured: Measured | None) -> Bounded | None:
    """An aircraft that hovers at a known place would have had an NMAC with each flight that passed there."""
    is_placed = study.centre_lat_deg is not None and study.own_height_ft is not None and not study.route
    if measured is None or not measured.close_passes or study.own_speed_kt or not is_placed:
        return None
    return intervals.counted(measured.close_passes).times(1 / measured.watched_h)


def _no_less_than_seen(
    rate: Bounded, classes: Sequence[ClassRate], measured: Measured, observed: Bounded | None
) -> Bounded:
    """Raise the upper limit to what the tracks show of traffic that is not even."""
    seen_per_h = max(measured.lane_per_h or 0, observed.value if observed else 0)
    others_per_h = sum(each.simulated_per_h.value for each in classes[1:])
    return Bounded(value=rate.value, low=rate.low, high=max(rate.high, seen_per_h + others_per_h))


def _route_profile(own: OwnFlight) -> RouteProfile | None:
    if own.duration_s is None or own.height_ft is None:
        return None
    seconds = np.arange(0, own.duration_s, own.duration_s // _PROFILE_POINTS + 1)
    return RouteProfile(
        time_s=seconds.tolist(),
        height_ft=own.height_ft[seconds].round().tolist(),
        speed_kt=(own.speed_fps[seconds] / FPS_PER_KT).round(1).tolist(),
    )


def _with_density_doubt(bench: BenchResult, classes: Sequence[ClassRate], flown: np.ndarray) -> BenchResult:
    """The bench's rates per flight hour with the densities' intervals. It flew each class at `flown`."""
    swept = np.array([each.swept_nm3_per_h for each in classes])
    if not swept.any():
        return bench
    parts = [each.density_per_nm3.times(each.swept_nm3_per_h / (swept @ flown)) for each in classes]
    widened = {}
    for name in ("nmac_before", "nmac_after", "loss_before", "loss_after", "alerts"):
        rate = getattr(bench, name)
        widened[name] = rate.model_copy(update=dict(intervals.product(rate, intervals.added(*parts))))
    return bench.model_copy(update=widened)


def _check_agreement(simulated: Bounded, exact: float) -> None:
    if exact and not simulated.low / (1 + _AGREEMENT) <= exact <= simulated.high * (1 + _AGREEMENT):
        remarks.warn(
            f"The simulation gives {simulated.value / exact:.0%} of the closed form, which takes flight to "
            "be straight and steady. The interval holds both."
        )


def _class_rate(traffic: TrafficClass, number: int, density_per_nm3: Bounded, sums: Sums) -> ClassRate:
    layers = []
    for layer, label in enumerate(traffic.model.bin_labels(LAYER)):
        simulated = sums.swept(number, layer)
        # A layer that the study leaves out has no traffic, and so no rate.
        if traffic.chances[layer].any():
            layers.append(
                LayerRate(
                    label=f"{label} ft",
                    share=traffic.swept.shares[layer],
                    exact_per_h=traffic.swept.by_layer[layer] * density_per_nm3.value,
                    simulated_per_h=simulated.times(density_per_nm3.value) if simulated else None,
                )
            )
    return ClassRate(
        name=traffic.name,
        density_per_nm3=density_per_nm3,
        mean_speed_kt=traffic.swept.mean_speed_kt,
        swept_nm3_per_h=traffic.swept.total,
        exact_per_h=traffic.swept.total * density_per_nm3.value,
        simulated_per_h=_swept(sums, number).times(density_per_nm3.value),
        layers=layers,
    )


def _listed(study: AirRiskStudy, encounters: EncounterSet, make_logic: MakeLogic | None) -> list[Listed]:
    """The set's first encounters, which are a fair sample, and the closest of the next ones."""
    searched = encounters.members(np.arange(min(study.encounters, _SEARCHED_FOR_THE_LIST))).outcomes
    distance_ft = np.hypot(searched["horizontal_ft"], HEIGHT_SCALE * searched["vertical_ft"])
    indices = np.union1d(np.arange(FIRST_LISTED), np.argsort(distance_ft, kind="stable")[:CLOSEST_LISTED])
    members = encounters.members(indices)
    flags: list[int | None] = [None] * len(indices)
    if make_logic or study.logic != "none":
        flags = flying.fly(Bench.of(study, study.seed), encounters.pairs(indices), make_logic).tolist()
    figures = (
        "height_ft",
        "speed_kt",
        "climb_fpm",
        "turn_dps",
        "approach_deg",
        "horizontal_ft",
        "vertical_ft",
    )
    return [
        Listed(
            index=index,
            traffic_class=members.classes[row],
            weight=members.weights[row],
            is_nmac=bool(members.outcomes["is_nmac"][row]),
            flags=flags[row],
            **{name: round(members.outcomes[name][row], 1) for name in figures},
        )
        for row, index in enumerate(indices.tolist())
    ]
