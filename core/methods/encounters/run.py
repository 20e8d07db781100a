"""Batches of encounters, and the result made from them (Kochenderfer et al. 2008, section 6)."""

import functools
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base import remarks
from aerorisk.core.methods.encounters import listing, rules, sampled, scope
from aerorisk.core.methods.encounters.bench import flags, trade
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.bench.tally import Tally, logic_name
from aerorisk.core.methods.encounters.inputs import resolve
from aerorisk.core.methods.encounters.kernel import outcomes as kernel
from aerorisk.core.methods.encounters.logic import MakeLogic
from aerorisk.core.methods.encounters.model import HMD, VARIABLES, VMD, L
from aerorisk.core.methods.encounters.plan import MODEL_SHARE, MOST_BINS, Plan, plan
from aerorisk.core.methods.encounters.result import EncounterResult, Equipped, Histogram, Step
from aerorisk.core.methods.encounters.study import LINCOLN_ENCOUNTERS_PER_H, EncounterStudy
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import thinned
from aerorisk.core.numerics.tally import Counts, Rate, weighted_share
from aerorisk.core.study.context import Batch, Context

_UNEQUIPPED_BLOCK = 50_000
_NUMPY_BLOCK = 10_000
_LARGEST_BATCH = 250_000
_LARGEST_EQUIPPED_BATCH = 50_000
_RATES = {
    "p_nmac_at_tca": rules.AT_TCA,
    "p_nmac": rules.NMAC,
    "p_loss_of_well_clear": rules.LOSS_OF_WELL_CLEAR,
    "crossing_fraction": rules.CROSSING,
    "slow_closure_fraction": rules.SLOW_CLOSURE,
}


@dataclass(frozen=True)
class Job:
    study: EncounterStudy
    plan: Plan
    edges: np.ndarray
    make_logic: MakeLogic | None


class Sums:
    """What batches add up to. A weight depends only on the cell of hmd and vmd, so counts by cell suffice."""

    def __init__(self, job: Job) -> None:
        self.weights = job.plan.weights
        self.by_outcome = np.zeros((self.weights.size, rules.OUTCOMES))
        self.by_bin = np.zeros((self.weights.size, len(VARIABLES), MOST_BINS))
        self.listed = np.empty((2, 0), np.int64)
        self.tallies = {name: Tally.empty(job.plan.model.initial.sizes[L]) for name in job.study.equipped}

    def count(self, indices: np.ndarray, outcomes: np.ndarray, bins: np.ndarray) -> None:
        cells = bins[HMD].astype(np.int64) * self.weights.shape[1] + bins[VMD]
        places = cells * rules.OUTCOMES + outcomes % rules.OUTCOMES
        self.by_outcome += np.bincount(places, minlength=self.by_outcome.size).reshape(self.by_outcome.shape)
        kernel.count_by_cell(cells, bins, self.by_bin)
        self.listed = listing.worth_listing(np.hstack([self.listed, [indices, outcomes]]))

    def as_batch(self) -> Batch:
        most_bins = np.flatnonzero(self.by_bin.any(axis=(0, 1))).max() + 1
        batch = {"by_outcome": self.by_outcome, "by_bin": self.by_bin[..., :most_bins], "listed": self.listed}
        for name, tally in self.tallies.items():
            batch |= tally.as_batch(name)
        return batch

    def add(self, batch: Batch) -> None:
        self.by_outcome += batch["by_outcome"]
        self.by_bin[..., : batch["by_bin"].shape[-1]] += batch["by_bin"]
        self.listed = listing.worth_listing(np.hstack([self.listed, batch["listed"]]))
        for name, tally in self.tallies.items():
            tally.add(batch, name)

    def weighted(self, by_cell: np.ndarray) -> Counts:
        """From counts by cell and anything else, their numbers, weights and squared weights."""
        powers = self.weights.ravel() ** np.arange(3)[:, None]
        return Counts(powers @ by_cell, float(self.weights.max()))

    def p_nmac(self) -> dict[str, Rate]:
        """By equipage."""
        counts = self.weighted(self.by_outcome)
        found = {"UU": counts.share(counts.having(rules.NMAC))}
        for name, tally in self.tallies.items():
            counts = tally.counts()
            found[name] = counts.share(counts.having(flags.NMAC_AFTER))
        return found


def run_batch(job: Job, batch: int) -> Batch:
    """Sample one batch, and fly it once for each equipage."""
    study = job.study
    sums = Sums(job)
    if not study.equipped:
        for indices in batches.blocks(job.edges, batch, _UNEQUIPPED_BLOCK):
            sums.count(indices, *kernel.outcomes(job.plan.tables, indices[0], indices[-1] + 1))
        return sums.as_batch()
    bench = Bench.of(study, study.seed)
    for indices in batches.blocks(job.edges, batch, _NUMPY_BLOCK if job.make_logic else batches.BLOCK):
        nominal, outcomes, bins = sampled.draw(job.plan, indices)
        for name, tally in sums.tallies.items():
            pairs = sampled.equip(job.plan, nominal, bins, name, study.carried_by)
            found = tally.fly(bench, pairs, job.make_logic)
            outcomes[found & flags.NMAC_AFTER > 0] |= rules.NMAC_WITH[name]
            outcomes[found & flags.ALERT > 0] |= rules.ADVISORY_WITH[name]
        sums.count(indices, outcomes, bins)
    return sums.as_batch()


def precheck(study: EncounterStudy) -> None:
    """Raise InputError for a study that the model cannot answer."""
    inputs = resolve(study)
    scope.refuse_outside(study, inputs)
    plan(study, inputs)


def run(study: EncounterStudy, context: Context, make_logic: MakeLogic | None = None) -> EncounterResult:
    """P(NMAC) per encounter (eq. 7) and the risk ratios, with the study's logic or with the one given."""
    inputs = resolve(study, context)
    scope.refuse_outside(study, inputs)
    context.report(None, "Preparing the simulation; the first time, this compiles it")
    chosen = plan(study, inputs)
    remarks.warn(*scope.warnings(study, inputs, chosen))
    largest = _LARGEST_EQUIPPED_BATCH if study.equipped else _LARGEST_BATCH
    job = Job(study, chosen, batches.edges(study.encounters, largest), make_logic)
    sums, history = _simulate(job, context)
    counts = sums.weighted(sums.by_outcome)
    rates = {name: counts.share(counts.having(bit)) for name, bit in _RATES.items()}
    bench = _bench_results(job, sums, context)
    ratios = {name: each.ratio.value for name, each in bench.items() if each.ratio}
    drawn = sums.by_outcome.sum(axis=1).reshape(chosen.weights.shape)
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
        history=thinned(history),
        histograms={name: _histogram(chosen, sums, node) for node, name in enumerate(VARIABLES)},
        miss_chances=chosen.miss_chances.tolist(),
        miss_drawn=(drawn / counts.total).tolist(),
        listed=listing.rows(chosen, *sums.listed),
        model=inputs.provenance,
        logic=logic_name(study, make_logic),
        bench=bench,
        model_share=MODEL_SHARE,
        rate_is_borrowed=study.encounters_per_h == LINCOLN_ENCOUNTERS_PER_H and not inputs.has_lincolns_rate,
    )


def _simulate(job: Job, context: Context) -> tuple[Sums, list[Step]]:
    sums = Sums(job)
    history: list[Step] = []
    count = len(job.edges) - 1
    report_every = count // 100 + 1
    for done, batch in enumerate(context.batches(run_batch, job, count), 1):
        sums.add(batch)
        if done % report_every == 0 or done == count:
            history.append(Step(encounters=job.edges[done], p_nmac=sums.p_nmac()))
            message = f"{job.edges[done]:,} of {job.study.encounters:,} encounters"
            context.report(done / count, message, {"history": history})
    return sums, history


def _bench_results(job: Job, sums: Sums, context: Context) -> dict[str, BenchResult]:
    """By equipage. The first also gets the trade of range and delay, if the study asks for it."""
    study = job.study
    logic = logic_name(study, job.make_logic)
    layers = [f"{label} ft" for label in job.plan.model.bin_labels(L)]
    results: dict[str, BenchResult] = {
        name: tally.result(logic, layers, are_shares=True) for name, tally in sums.tallies.items()
    }
    if study.solve_range:
        judged = study.equipped[0]
        source = functools.partial(sampled.equipped_pairs, job.plan, judged, study.carried_by)
        solved = trade.solve(
            study, Bench.of(study, study.seed), source, study.encounters, context, job.make_logic
        )
        results[judged] = results[judged].model_copy(update={"trade": solved})
    return results


def _main_figures(found: BenchResult) -> Equipped:
    return Equipped(
        p_nmac=found.nmac_after,
        advised=found.alerts,
        ratio=found.ratio,
        unresolved=found.unresolved,
        induced=found.induced,
    )


def _histogram(chosen: Plan, sums: Sums, node: int) -> Histogram:
    counts = sums.weighted(sums.by_bin[:, node, : chosen.model.initial.sizes[node]])
    total = counts.total
    _, weights, squares = counts.moments
    shares = [
        weighted_share(round(events), weight, square, total, counts.greatest_weight)
        for events, weight, square in counts.moments.T
    ]
    return Histogram(
        labels=chosen.model.bin_labels(node),
        exact=chosen.marginal(node).tolist(),
        sampled=(weights / total).tolist(),
        error=(np.sqrt(np.maximum(squares - weights**2 / total, 0)) / total).tolist(),
        low=[share.low for share in shares],
        high=[share.high for share in shares],
    )
