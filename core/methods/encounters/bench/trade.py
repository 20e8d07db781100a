"""The ratios against sensor range and pilot's delay, and the range that meets the requirement.

Every point flies the same encounters with the same pilots, so the curves are smooth.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench import flying
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.judging import finding_of
from aerorisk.core.methods.encounters.bench.pairs import Source
from aerorisk.core.methods.encounters.bench.result import Point, Trade
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.bench.standards import Requirement
from aerorisk.core.methods.encounters.bench.tally import Tally, ratios
from aerorisk.core.methods.encounters.logic import MakeLogic
from aerorisk.core.numerics import batches
from aerorisk.core.study.context import Batch, Context

RANGES_NM = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 10.0)
DELAYS_S = (0.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0)
# The gap below the first range that meets is then tried in this many parts.
_PARTS = 5
_LARGEST_BATCH = 4000


@dataclass(frozen=True)
class _Job:
    benches: Sequence[Bench]
    source: Source
    edges: np.ndarray
    make_logic: MakeLogic | None


def _run_batch(job: _Job, batch: int) -> Batch:
    tally = Tally.empty(len(job.benches))
    for indices in batches.blocks(job.edges, batch):
        pairs = job.source(indices)
        for number, bench in enumerate(job.benches):
            tally.count(flying.fly(bench, pairs, job.make_logic), pairs.weight, number)
    return tally.as_batch()


def solve(
    study: BenchFields,
    bench: Bench,
    source: Source,
    count: int,
    context: Context,
    make_logic: MakeLogic | None = None,
) -> Trade:
    """Vary the range at the study's delay, and the mean delay at the study's range."""
    count = min(count, study.solve_encounters)
    edges = batches.edges(count, _LARGEST_BATCH)
    required = study.required

    def curve(stage: str, values: Sequence[float], benches: Sequence[Bench]) -> list[Point]:
        job = _Job(benches, source, edges, make_logic)
        tally = Tally.empty(len(benches))
        for done, batch in enumerate(context.batches(_run_batch, job, len(edges) - 1, f"trade-{stage}"), 1):
            tally.add(batch)
            context.report(done / (len(edges) - 1), f"Trying {len(benches)} {stage.replace('-', ' ')}")
        return [Point(at=value, **dict(ratios(tally.counts(number)))) for number, value in enumerate(values)]

    def with_ranges(ranges_nm: Sequence[float]) -> list[Bench]:
        return [bench._replace(range_ft=range_nm * FT_PER_NM) for range_nm in ranges_nm]

    by_range = curve("ranges", RANGES_NM, with_ranges(RANGES_NM))
    range_nm = last_to_meet(reversed(by_range), required)
    if range_nm is not None:
        below_nm = max((each for each in RANGES_NM if each < range_nm), default=0.0)
        finer_nm = np.linspace(below_nm, range_nm, _PARTS + 1)[1:-1].round(2).tolist()
        by_range += curve("finer-ranges", finer_nm, with_ranges(finer_nm))
        by_range.sort(key=lambda point: point.at)
        range_nm = last_to_meet(reversed(by_range), required)
    by_delay = curve("delays", DELAYS_S, [bench._replace(delay_s=delay_s) for delay_s in DELAYS_S])
    return Trade(
        encounters=count,
        by_range=by_range,
        by_delay=by_delay,
        range_nm=range_nm,
        too_short_nm=max(
            (each.at for each in by_range if finding_of(each, required) == "misses"), default=None
        ),
        longest_delay_s=last_to_meet(by_delay, required),
    )


def last_to_meet(points: Iterable[Point], required: Requirement) -> float | None:
    """Go from the easiest point on, and stop at the first that is not shown to meet.

    Testing in a fixed order keeps the 95% level, which picking the best of many points would not.
    """
    found = None
    for point in points:
        if finding_of(point, required) != "meets":
            break
        found = point.at
    return found
