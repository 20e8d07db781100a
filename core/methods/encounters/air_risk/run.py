"""A whole air-risk study: the density, the rate without avoidance, and the avoidance bench."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aerorisk.core.methods.encounters.air_risk import finding
from aerorisk.core.methods.encounters.air_risk.flight import aerodromes, legs
from aerorisk.core.methods.encounters.air_risk.inputs import resolve
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult, Step
from aerorisk.core.methods.encounters.air_risk.simulation import counting, listing, rates
from aerorisk.core.methods.encounters.air_risk.simulation.encounter_set import EncounterSet, mixed_densities
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.air_risk.survey import density
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Sampler, Scene
from aerorisk.core.methods.encounters.bench import run as bench_run
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.numerics import batches, intervals
from aerorisk.core.numerics.batches import Batch, Totals
from aerorisk.core.numerics.counter import key_of
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.context import Context

_LARGEST_BATCH = 250_000
_MOST_FOR_CALIBRATION = 200_000


def run(study: AirRiskStudy, context: Context, make_logic: MakeLogic | None = None) -> AirRiskResult:
    """NMACs per flight hour, without avoidance and, given a logic or `make_logic`, with it."""
    inputs = resolve(study, context)
    scene = inputs.scene
    survey = inputs.survey

    # How much traffic there is: typed, or for the first class measured from tracks.
    measured, observed = density.measure(survey) if survey else (None, None)
    densities = [intervals.exactly(each.density_per_nm3 or 0.0) for each in scene.classes]
    if measured:
        densities[0] = measured.density_per_nm3
    zones = aerodromes.near(scene.own)
    entered = [zone for zone in zones if zone.is_inside.any()]
    surveyed = [zone.code for zone in entered if survey and density.shows_traffic_of(survey, zone)]

    # The rate without avoidance.
    context.report(None, "Preparing the simulation; the first time, this compiles it")
    sums, history = _simulate(study, scene, densities, context)
    classes = [
        rates.of_class(each, number, densities[number], sums) for number, each in enumerate(scene.classes)
    ]
    simulated = rates.simulated(sums, densities)
    speed_factor = rates.speed_factor(scene, measured)
    even = rates.in_even_traffic(classes, sums, speed_factor)
    unmitigated = rates.with_what_was_seen(even, classes, measured, observed) if measured else even

    # The encounters for a logic to avoid, weighted so that they give that same rate.
    encounters = EncounterSet.of(study, scene, densities)
    uncalibrated = encounters.nmac_rate(min(study.encounters, _MOST_FOR_CALIBRATION), context)
    if uncalibrated.value and unmitigated.value:
        encounters = replace(encounters, scale=unmitigated.value / uncalibrated.value)
    trial = None
    if make_logic or study.logic != "none":
        trial = bench_run.Trial(study, encounters.pairs, study.encounters, study.seed, make_logic)

    by_second = encounters.densities @ [each.swept.by_second for each in scene.classes]
    result = AirRiskResult(
        encounters=study.encounters,
        nmacs_sampled=round(sums["moments"][0, ..., 1].sum()),
        nmac_per_h=simulated.value,
        nmac_per_h_exact=sum(each.exact_per_h for each in classes),
        mean_intruder_speed_kt=np.average(
            [each.mean_speed_kt for each in classes], weights=encounters.densities
        ),
        density_per_nm3=sum(each.value for each in densities),
        simulated=simulated,
        unmitigated=unmitigated,
        classes=classes,
        history=batches.thinned(history),
        listed=listing.rows(encounters, study.encounters, trial),
        flight=scene.flight,
        flight_s=scene.own.duration_s,
        route=legs.profile(scene.own),
        measured=measured,
        speed_factor=speed_factor,
        observed_per_h=observed.rate if observed else None,
        provenance=inputs.provenance,
        is_on_a_lane=rates.is_on_a_lane(even, classes, observed),
        weight_scale=encounters.scale,
        legs=legs.legs(scene.own, even, by_second, observed.by_leg if observed else (), entered),
        place=legs.place(scene.own, zones, surveyed),
    )
    if trial is None:
        return result

    # The rate with avoidance.
    bench = _with_calibration_error(
        bench_run.run(trial, context, encounters.labels), unmitigated, uncalibrated
    )
    if study.solve_range:
        trade = bench_run.solve(trial, functools.partial(finding.with_ratios, study, result), context)
        bench = bench.model_copy(update={"trade": trade})
    mitigated = intervals.product(unmitigated, bench.ratio) if bench.ratio else None
    return result.model_copy(update={"bench": bench, "mitigated": mitigated})


def _simulate(
    study: AirRiskStudy, scene: Scene, densities: Sequence[Bounded], context: Context
) -> tuple[Batch, list[Step]]:
    """All batches added up, and the rate on the way."""
    sampler = Sampler.of(scene, mixed_densities(densities), counting.CYLINDER, key_of(study.seed))
    job = counting.Job(sampler, batches.edges(study.encounters, _LARGEST_BATCH))
    history: list[Step] = []

    def watch(totals: Totals) -> dict[str, list[Step]]:
        history.append(Step(encounters=totals.trials, nmac_per_h=rates.simulated(totals.sums, densities)))
        return {"history": history}

    totals = context.simulate(counting.count_batch, job, job.edges, "encounters", stage="count", watch=watch)
    return totals.sums, history


def _with_calibration_error(bench: BenchResult, unmitigated: Bounded, uncalibrated: Bounded) -> BenchResult:
    """The bench's rates per flight hour, widened by the uncertainty of both rates behind the calibration."""
    factor = unmitigated.times(1 / (unmitigated.value or unmitigated.high or 1))
    if uncalibrated.low:
        inverse = Bounded(
            value=1, low=uncalibrated.value / uncalibrated.high, high=uncalibrated.value / uncalibrated.low
        )
        factor = intervals.product(factor, inverse)
    widened = {}
    for name in ("nmac_before", "nmac_after", "loss_before", "loss_after", "alerts"):
        rate = getattr(bench, name)
        widened[name] = rate.model_copy(update=dict(intervals.product(rate, factor)))
    return bench.model_copy(update=widened)
