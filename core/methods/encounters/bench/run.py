"""Running the bench on any source of encounters, and solving for the sensor range."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.bench import flying, tally
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.logic import MakeLogic
from aerorisk.core.methods.encounters.bench.pairs import Source
from aerorisk.core.methods.encounters.bench.result import BUILT_IN_NAMES, BenchResult, Point, Ratios, Trade
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch
from aerorisk.core.study.context import Context
from aerorisk.core.study.findings import Finding

RANGES_NM = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 10.0)
DELAYS_S = (0.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0)
# The gap below the shortest of RANGES_NM that meets is divided into this many steps.
_FINER_STEPS = 5
_FLIGHTS_A_BATCH = 40_000

Judge = Callable[[Ratios], Finding]
"""The finding that a study would have if its logic had these ratios."""


@dataclass(frozen=True)
class Trial:
    """The first `count` encounters of a source, flown with the study's logic or else with `make_logic`."""

    study: BenchFields
    source: Source
    count: int
    seed: int
    make_logic: MakeLogic | None = None


@dataclass(frozen=True)
class _Job:
    trial: Trial
    benches: Sequence[Bench]
    edges: np.ndarray
    groups: int


def logic_name(study: BenchFields, make_logic: MakeLogic | None) -> str:
    """What a verdict calls the logic."""
    if make_logic is None:
        return BUILT_IN_NAMES[study.logic]
    name = getattr(make_logic, "__name__", "")
    return name if name.isidentifier() else "your logic"


def run(trial: Trial, context: Context, groups: Sequence[str] = ()) -> BenchResult:
    """The rates and ratios. `groups` labels the numbers in `Pairs.group`."""
    benches = [Bench.of(trial.study, trial.seed)]
    sums = _simulate(trial, benches, max(len(groups), 1), "with avoidance", context)
    return tally.result("0", sums, logic_name(trial.study, trial.make_logic), groups)


def solve(trial: Trial, judge: Judge, context: Context) -> Trade:
    """The ratios against sensor range at the study's delay, and against mean delay at the study's range.

    Every point flies the same encounters with the same pilots, so the curves are smooth.
    """
    trial = replace(trial, count=min(trial.count, trial.study.solve_encounters))
    bench = Bench.of(trial.study, trial.seed)

    def curve(stage: str, values: Sequence[float], benches: Sequence[Bench]) -> list[Point]:
        sums = _simulate(trial, benches, 1, stage, context)
        ratios = (tally.ratios(tally.counts(str(number), sums)) for number in range(len(values)))
        return [Point(at=value, **dict(found)) for value, found in zip(values, ratios, strict=True)]

    def with_ranges(ranges_nm: Sequence[float]) -> list[Bench]:
        return [bench._replace(range_ft=range_nm * FT_PER_NM) for range_nm in ranges_nm]

    by_range = curve("at each range", RANGES_NM, with_ranges(RANGES_NM))
    range_nm = _last_to_meet(reversed(by_range), judge)
    if range_nm is not None:
        below_nm = max((each for each in RANGES_NM if each < range_nm), default=0.0)
        finer_nm = np.linspace(below_nm, range_nm, _FINER_STEPS + 1)[1:-1].round(2).tolist()
        by_range += curve("at each finer range", finer_nm, with_ranges(finer_nm))
        by_range.sort(key=lambda point: point.at)
    by_delay = curve("at each delay", DELAYS_S, [bench._replace(delay_s=delay_s) for delay_s in DELAYS_S])
    return Trade(
        encounters=trial.count,
        by_range=by_range,
        by_delay=by_delay,
        range_nm=_last_to_meet(reversed(by_range), judge),
        too_short_nm=max((point.at for point in by_range if judge(point) == "misses"), default=None),
        longest_delay_s=_last_to_meet(by_delay, judge),
    )


def _last_to_meet(points: Iterable[Point], judge: Judge) -> float | None:
    """A fixed-sequence test: from the easiest point on, stop at the first that is not shown to meet.

    This keeps the 95% level, which picking the best of many points would not.
    """
    found = None
    for point in points:
        if judge(point) != "meets":
            break
        found = point.at
    return found


def _simulate(trial: Trial, benches: Sequence[Bench], groups: int, stage: str, context: Context) -> Batch:
    job = _Job(trial, benches, batches.edges(trial.count, _FLIGHTS_A_BATCH // len(benches)), groups)
    noun = f"encounters {stage}"
    return context.simulate(_run_batch, job, job.edges, noun, stage=stage.replace(" ", "-")).sums


def _run_batch(job: _Job, batch: int) -> Batch:
    make_logic = job.trial.make_logic
    sums: Batch = {}
    for indices in batches.blocks(job.edges, batch):
        pairs = job.trial.source(indices)
        if make_logic and not sums:
            sums = tally.count_decoys("0", job.benches[0], pairs, make_logic)
        for number, bench in enumerate(job.benches):
            found = flying.fly(bench, pairs, make_logic)
            sums = batches.merged(sums, tally.count(str(number), found, pairs, job.groups))
    return sums
