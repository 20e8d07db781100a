"""A whole study: sample the encounters, fly them, and estimate (Kochenderfer et al. 2008, 4 to 6)."""

import functools

import numpy as np

from aerorisk.core.base import remarks
from aerorisk.core.methods.encounters.bench import run as bench_run
from aerorisk.core.methods.encounters.bench import tally
from aerorisk.core.methods.encounters.bench.finding import finding_of
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.methods.encounters.inputs import resolve
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import VARIABLES, L
from aerorisk.core.methods.encounters.result import EncounterResult, Equipped, Histogram, Step
from aerorisk.core.methods.encounters.sampling import scope
from aerorisk.core.methods.encounters.sampling.plan import MODEL_SHARE, Plan, plan
from aerorisk.core.methods.encounters.simulation import counting, listing, sampled
from aerorisk.core.methods.encounters.simulation.counting import Job
from aerorisk.core.methods.encounters.study import LINCOLN_ENCOUNTERS_PER_H, EncounterStudy
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch, Totals
from aerorisk.core.study.context import Context

_LARGEST_BATCH = 250_000
_LARGEST_EQUIPPED_BATCH = 50_000
_RATES = {
    "p_nmac_at_tca": rules.AT_TCA,
    "p_nmac": rules.NMAC,
    "p_loss_of_well_clear": rules.LOSS_OF_WELL_CLEAR,
    "crossing_fraction": rules.CROSSING,
    "slow_closure_fraction": rules.SLOW_CLOSURE,
}


def precheck(study: EncounterStudy) -> None:
    """Raise InputError for a study that the model cannot answer."""
    inputs = resolve(study)
    scope.refuse_outside(study, inputs)
    plan(study, inputs)


def run(study: EncounterStudy, context: Context, make_logic: MakeLogic | None = None) -> EncounterResult:
    """P(NMAC) per encounter (eq. 7) and the risk ratios, with the study's logic or with the one given."""
    inputs = resolve(study)
    scope.refuse_outside(study, inputs)
    context.report(None, "Preparing the simulation; the first time, this compiles it")
    chosen = plan(study, inputs)
    remarks.warn(*scope.warnings(study, inputs, chosen))

    largest = _LARGEST_EQUIPPED_BATCH if study.equipped else _LARGEST_BATCH
    job = Job(study, chosen, batches.edges(study.encounters, largest), make_logic)
    history: list[Step] = []

    def watch(totals: Totals) -> dict[str, list[Step]]:
        history.append(Step(encounters=totals.trials, p_nmac=counting.p_nmac(job, totals.sums)))
        return {"history": history}

    sums = context.simulate(
        counting.run_batch, job, job.edges, "encounters", merge=counting.merged, watch=watch
    ).sums

    counts = counting.weighted(chosen, sums["by_outcome"])
    rates = {name: counts.share(counts.having(bit)) for name, bit in _RATES.items()}
    bench = _bench_results(job, sums, context)
    ratios = {name: each.ratio.value for name, each in bench.items() if each.ratio}
    drawn = sums["by_outcome"].sum(axis=1).reshape(chosen.weights.shape)
    return EncounterResult(
        encounters=counts.total,
        effective_sample_size=counts.effective_size,
        p_nmac_at_tca_exact=chosen.p_nmac_at_tca,
        **{name: rate.value for name, rate in rates.items()},
        nmacs_per_flight_hour=rates["p_nmac"].value * study.encounters_per_h,
        risk_ratio_tu=ratios.get("TU"),
        risk_ratio_tt=ratios.get("TT"),
        rates=rates,
        equipped={name: _main_figures(each) for name, each in bench.items()},
        history=batches.thinned(history),
        histograms={name: _histogram(chosen, sums, node) for node, name in enumerate(VARIABLES)},
        miss_chances=chosen.miss_chances.tolist(),
        miss_drawn=(drawn / counts.total).tolist(),
        listed=listing.rows(chosen, sums["each_listed"], counts),
        model=inputs.provenance,
        logic=bench_run.logic_name(study, make_logic),
        bench=bench,
        model_share=MODEL_SHARE,
        rate_is_borrowed=study.encounters_per_h == LINCOLN_ENCOUNTERS_PER_H and not inputs.has_lincolns_rate,
        observed_encounters=scope.observed_encounters(chosen),
    )


def plan_of(study: EncounterStudy, result: EncounterResult) -> Plan:
    """The plan from which this result's encounters were drawn, so that an index gives the same one again."""
    return plan(study, model_share=result.model_share)


def _bench_results(job: Job, sums: Batch, context: Context) -> dict[str, BenchResult]:
    """By equipage. The first also gets the sensor range, if the study solves for it."""
    study = job.study
    logic = bench_run.logic_name(study, job.make_logic)
    layers = [f"{label} ft" for label in job.plan.model.bin_labels(L)]
    results: dict[str, BenchResult] = {
        name: tally.result(name, sums, logic, layers, are_shares=True) for name in study.equipped
    }
    if study.solve_range:
        judged = study.equipped[0]
        source = functools.partial(sampled.equipped_pairs, job.plan, judged, study.carried_by)
        trial = bench_run.Trial(study, source, study.encounters, study.seed, job.make_logic)
        trade = bench_run.solve(trial, lambda ratios: finding_of(ratios, study.required), context)
        results[judged] = results[judged].model_copy(update={"trade": trade})
    return results


def _main_figures(found: BenchResult) -> Equipped:
    return Equipped(
        p_nmac=found.nmac_after,
        advised=found.alerts,
        ratio=found.ratio,
        unresolved=found.unresolved,
        induced=found.induced,
    )


def _histogram(chosen: Plan, sums: Batch, node: int) -> Histogram:
    size = chosen.model.initial.sizes[node]
    counts = counting.weighted(chosen, sums["by_bin"][:, node, :size])
    shares = [counts.share(is_the_bin) for is_the_bin in np.eye(size)]
    _, weights, squares = counts.moments
    return Histogram(
        labels=chosen.model.bin_labels(node),
        exact=chosen.marginal(node).tolist(),
        sampled=[share.value for share in shares],
        error=(np.sqrt(np.maximum(squares - weights**2 / counts.total, 0)) / counts.total).tolist(),
        low=[share.low for share in shares],
        high=[share.high for share in shares],
    )
