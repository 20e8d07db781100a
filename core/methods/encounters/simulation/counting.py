"""Batches of encounters, counted by outcome (Kochenderfer et al. 2008, section 6).

An encounter's weight depends only on its cell, which is its pair of hmd and vmd bins. So batches count by
cell, and the weights are applied at the end.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.bench import flags, flying, tally
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import HMD, VARIABLES, VMD, L
from aerorisk.core.methods.encounters.sampling.plan import Plan
from aerorisk.core.methods.encounters.simulation import listing, outcomes, sampled
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch
from aerorisk.core.numerics.tally import Counts, Rate

_UNEQUIPPED_BLOCK = 50_000
_NUMPY_BLOCK = 10_000


@dataclass(frozen=True)
class Job:
    """Batch i holds the encounters from `edges[i]` up to `edges[i + 1]`."""

    study: EncounterStudy
    plan: Plan
    edges: np.ndarray
    make_logic: MakeLogic | None


def run_batch(job: Job, batch: int) -> Batch:
    """Sample one batch, and fly it once for each equipage."""
    study = job.study
    sums: Batch = {}
    if not study.equipped:
        for indices in batches.blocks(job.edges, batch, _UNEQUIPPED_BLOCK):
            found, bins = outcomes.outcomes(job.plan.tables, indices[0], indices[-1] + 1)
            sums = merged(sums, _count(job.plan, indices, found, bins))
        return sums
    bench = Bench.of(study, study.seed)
    for indices in batches.blocks(job.edges, batch, _NUMPY_BLOCK if job.make_logic else batches.BLOCK):
        drawn = sampled.draw(job.plan, indices)
        found = drawn.flights.outcomes
        block: dict[str, np.ndarray] = {}
        for name in study.equipped:
            pairs = sampled.equip(job.plan, drawn, name, study.carried_by)
            flown = flying.fly(bench, pairs, job.make_logic)
            found[flown & flags.NMAC_AFTER > 0] |= rules.NMAC_WITH[name]
            found[flown & flags.ALERT > 0] |= rules.ADVISORY_WITH[name]
            block |= tally.count(name, flown, pairs, job.plan.model.initial.sizes[L])
            if job.make_logic and not sums:
                block |= tally.count_decoys(name, bench, pairs, job.make_logic)
        sums = merged(sums, {**block, **_count(job.plan, indices, found, drawn.flights.bins)})
    return sums


def merged(earlier: Batch, later: Batch) -> Batch:
    """The sums of both, and the few encounters of both that are listed."""
    sums = batches.merged(earlier, later)
    return {**sums, "each_listed": listing.worth_listing(sums["each_listed"])}


def weighted(chosen: Plan, by_cell: np.ndarray) -> Counts:
    """The weighted tally of counts that have a row for each cell."""
    powers = chosen.weights.ravel() ** np.arange(3)[:, None]
    return Counts(powers @ by_cell, float(chosen.weights.max()))


def p_nmac(job: Job, sums: Batch) -> dict[str, Rate]:
    """P(NMAC) per encounter (eq. 7), by equipage."""
    counts = weighted(job.plan, sums["by_outcome"])
    found = {"UU": counts.share(counts.having(rules.NMAC))}
    for name in job.study.equipped:
        counts = tally.counts(name, sums)
        found[name] = counts.share(counts.having(flags.NMAC_AFTER))
    return found


def _count(chosen: Plan, indices: np.ndarray, found: np.ndarray, bins: np.ndarray) -> Batch:
    cells = bins[HMD].astype(np.int64) * chosen.weights.shape[1] + bins[VMD]
    places = cells * rules.COUNTED_OUTCOMES + (found & (rules.COUNTED_OUTCOMES - 1))
    by_outcome = np.bincount(places, minlength=chosen.weights.size * rules.COUNTED_OUTCOMES)
    by_bin = np.zeros((chosen.weights.size, len(VARIABLES), max(chosen.model.initial.sizes)))
    outcomes.count_by_cell(cells, bins, by_bin)
    return {
        "by_outcome": by_outcome.reshape(chosen.weights.size, -1),
        "by_bin": by_bin,
        "each_listed": listing.worth_listing(np.column_stack([indices, found])),
    }
