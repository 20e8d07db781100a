"""A whole bench run on any source of encounters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.encounters.bench import trade
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.pairs import Source
from aerorisk.core.methods.encounters.bench.result import BenchResult
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.bench.tally import Tally, logic_name
from aerorisk.core.methods.encounters.logic import MakeLogic
from aerorisk.core.numerics import batches
from aerorisk.core.study.context import Batch, Context

_LARGEST_BATCH = 40_000


@dataclass(frozen=True)
class _Job:
    bench: Bench
    source: Source
    edges: np.ndarray
    groups: int
    make_logic: MakeLogic | None


def _run_batch(job: _Job, batch: int) -> Batch:
    tally = Tally.empty(job.groups)
    for indices in batches.blocks(job.edges, batch):
        tally.fly(job.bench, job.source(indices), job.make_logic)
    return tally.as_batch()


def run(
    study: BenchFields,
    source: Source,
    count: int,
    seed: int,
    context: Context,
    make_logic: MakeLogic | None = None,
    groups: Sequence[str] = (),
) -> BenchResult:
    """Fly the source's first `count` encounters with the study's logic, or with the one that is given.

    `groups` labels the numbers in `Pairs.group`.
    """
    bench = Bench.of(study, seed)
    job = _Job(bench, source, batches.edges(count, _LARGEST_BATCH), max(len(groups), 1), make_logic)
    tally = Tally.empty(job.groups)
    batch_count = len(job.edges) - 1
    for done, batch in enumerate(context.batches(_run_batch, job, batch_count, "bench"), 1):
        tally.add(batch)
        context.report(done / batch_count, f"With avoidance: {job.edges[done]:,} of {count:,} encounters")
    result = tally.result(logic_name(study, make_logic), groups)
    if not study.solve_range:
        return result
    return result.model_copy(update={"trade": trade.solve(study, bench, source, count, context, make_logic)})
