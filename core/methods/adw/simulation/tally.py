"""Batches of trials, and their sums over the run (Henry et al. 2013, IV.C.8)."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import Scenario, per_nm
from aerorisk.core.methods.adw.window.tails import SECTIONS, Grid, Sections
from aerorisk.core.numerics import batches
from aerorisk.core.numerics.batches import Batch, Totals
from aerorisk.core.study.context import Checkpoints, Context, Progress

KEPT_VIOLATIONS = 5000
KEPT_CONFLICTS = 1500
_STEP_NM = 0.005
_MARGIN_NM = 2
_TRIALS_AT_ONCE = 50_000
_USUAL_BATCH = 100_000
# Twice a batch's share of KEPT_CONFLICTS in the shortest run, so that hardly any of the outermost is lost.
_CONFLICTS_A_BATCH = 2 * KEPT_CONFLICTS // SECTIONS
# The columns of a table of conflicts.
TRIAL, LOW, HIGH = range(3)


@dataclass(frozen=True)
class Job:
    """Batch i is the trials from `edges[i]` up to `edges[i + 1]`, and goes into section i mod SECTIONS.

    by_type: whether the sums are also kept for each aircraft type, which makes a batch far larger.
    """

    scenario: Scenario
    tables: records.Tables
    grid: Grid
    edges: np.ndarray
    by_type: bool

    @classmethod
    def of(cls, scenario: Scenario, count: int, by_type: bool = False) -> Self:
        step = _STEP_NM * per_nm(scenario.variable)
        margin = _MARGIN_NM * per_nm(scenario.variable)
        grid = Grid(scenario.low - margin, step, round((scenario.high - scenario.low + 2 * margin) / step))
        return cls(scenario, records.pack(scenario), grid, batches.edges(count, _USUAL_BATCH), by_type)

    def up_to(self, count: int) -> Self:
        """The job's first `count` batches."""
        return replace(self, edges=self.edges[: count + 1])

    @property
    def type_counts(self) -> tuple[int, int]:
        """How many rows of the sums are for the first runway, and how many for the second."""
        return (len(self.scenario.first.types), len(self.scenario.second.types)) if self.by_type else (1, 0)

    def digest(self) -> str:
        """A name for all that the trials depend on. The target and the window in force are not part of it."""
        summed = hashlib.sha256(repr((self.grid, self.type_counts)).encode())
        for table in self.tables:
            summed.update(table.tobytes())
        return summed.hexdigest()


def run_batch(job: Job, index: int) -> Batch:
    """The sums of one batch, its first violations, and its first and its outermost conflicts."""
    sums: dict[str, np.ndarray] = {}
    kept = np.empty(0, np.int64)
    conflicts = Conflicts.none()
    stop = int(job.edges[index + 1])
    for start in range(job.edges[index], stop, _TRIALS_AT_ONCE):
        outcome = trials.run_trials(job.tables, start, min(start + _TRIALS_AT_ONCE, stop))
        kept = np.append(kept, outcome.violations)[:KEPT_VIOLATIONS]
        rows = np.column_stack([outcome.intervals[name] for name in ("trial", "low", "high")])
        conflicts = conflicts.joined(Conflicts(rows, rows, rows), _CONFLICTS_A_BATCH)
        for name, values in _sums(job, outcome).items():
            sums[name] = sums.get(name, 0) + values
    sums["lengths"] = sums["lengths"].astype(np.float32)
    return {**sums, "section": np.array(index % SECTIONS), "kept": kept, **conflicts._asdict()}


class Conflicts(NamedTuple):
    """Violating intervals, as rows of trial, low end and high end.

    `innermost` and `outermost` reach furthest each way. `typical` are the first, and so a random sample.
    """

    innermost: np.ndarray
    outermost: np.ndarray
    typical: np.ndarray

    @classmethod
    def none(cls) -> "Conflicts":
        return cls(*np.empty((3, 0, 3)))

    def joined(self, later: "Conflicts", most: int) -> "Conflicts":
        """With the conflicts of later trials, keeping `most` of each kind."""
        inner, outer, typical = (np.vstack(parts) for parts in zip(self, later, strict=True))
        return Conflicts(
            _least(inner, inner[:, LOW], most), _least(outer, -outer[:, HIGH], most), typical[:most]
        )


def _least(rows: np.ndarray, keys: np.ndarray, count: int) -> np.ndarray:
    return rows[np.sort(np.argpartition(keys, count)[:count])] if len(rows) > count else rows


def _sums(job: Job, outcome: trials.Outcome) -> dict[str, np.ndarray]:
    found = outcome.intervals
    grid = job.grid
    first_types, second_types = job.type_counts
    low = (found["low"] - grid.start) / grid.step
    high = (found["high"] - grid.start) / grid.step
    inside = np.clip(low, 0, grid.bins - 1e-9), np.clip(high, 0, grid.bins - 1e-9)
    groups = np.zeros((len(found), 1), np.int64)
    if job.by_type:
        groups = np.column_stack([found["first_type"], first_types + found["second_type"]])
    lengths = trials.lengths_by_bin(*inside, groups, (first_types + second_types, grid.bins))
    # What lies off the grid is kept in its end bins, so that no risk is lost.
    below_grid = np.minimum(high, 0) - np.minimum(low, 0)
    above_grid = np.maximum(high, grid.bins) - np.maximum(low, grid.bins)
    lengths[:, 0] += np.bincount(groups.ravel(), np.repeat(below_grid, groups.shape[1]), len(lengths))
    lengths[:, -1] += np.bincount(groups.ravel(), np.repeat(above_grid, groups.shape[1]), len(lengths))
    positions = (job.scenario.positions(outcome.violations) - grid.start) // grid.step
    return {
        "lengths": lengths,
        "ends": np.array([np.bincount(end.astype(np.intp), minlength=grid.bins) for end in inside], np.int32),
        "violations": np.bincount(positions.astype(np.intp), minlength=grid.bins).astype(np.int32),
        "conflicts": np.array(np.count_nonzero(np.diff(found["trial"], prepend=-1))),
    }


def _merged(earlier: Batch, batch: Batch) -> Batch:
    """Lengths go into the batch's own section. The first violations and the extreme conflicts are kept."""
    nothing = {"kept": np.empty(0, np.int64), **Conflicts.none()._asdict()}
    sums = dict(earlier) or {"lengths": np.zeros((SECTIONS, *batch["lengths"].shape)), **nothing}
    sums["lengths"][batch["section"]] += batch["lengths"]
    sums["kept"] = np.append(sums["kept"], batch["kept"])[:KEPT_VIOLATIONS]
    before, later = (Conflicts(*(each[name] for name in Conflicts._fields)) for each in (sums, batch))
    for name in ("ends", "violations", "conflicts"):
        sums[name] = sums.get(name, 0) + batch[name].astype(float)
    return sums | before.joined(later, KEPT_CONFLICTS)._asdict()


@dataclass(frozen=True)
class Tally:
    """The sums of a job's first batches.

    lengths[section, type, bin]: the length of the violating intervals, in one row or under both of their
    types.
    ends[end, bin]: how many intervals have their low and their high end in each bin.
    violations[bin], kept: the trials whose one drawn position was a violation, and the first of them.
    """

    job: Job
    totals: Totals

    @property
    def trials(self) -> int:
        return self.totals.trials

    @property
    def violations_by_bin(self) -> np.ndarray:
        return self.totals.sums["violations"]

    @property
    def violations(self) -> int:
        return int(self.violations_by_bin.sum())

    @property
    def first_violations(self) -> np.ndarray:
        return self.totals.sums["kept"]

    @property
    def conflicting_pairs(self) -> int:
        return int(self.totals.sums["conflicts"])

    @property
    def conflicts(self) -> Conflicts:
        return Conflicts(*(self.totals.sums[name] for name in Conflicts._fields))

    @cached_property
    def sections(self) -> Sections:
        return self.sections_of(list(range(self.job.type_counts[0])), 1.0)

    def sections_of(self, types: list[int], share: float) -> Sections:
        """The trials of these types on one runway, which are `share` of all."""
        count = self.totals.batches
        sizes = np.bincount(np.arange(count) % SECTIONS, np.diff(self.job.edges[: count + 1]))
        lengths = sum(self.totals.sums["lengths"][: len(sizes), each] for each in types)
        return Sections(self.job.grid, np.asarray(lengths), sizes * share, self.totals.sums["ends"] * share)


@dataclass(frozen=True)
class _CachedCheckpoints:
    """A run's own checkpoints, backed by the batches that earlier runs left in the cache."""

    own: Checkpoints | None
    cached: Checkpoints
    digest: str
    edges: np.ndarray

    def load(self, stage: str, index: int) -> Batch | None:
        batch = self.own.load(stage, index) if self.own else None
        return self.cached.load(self._name(index), index) if batch is None else batch

    def save(self, stage: str, index: int, batch: Batch) -> None:
        if self.own:
            self.own.save(stage, index, batch)
        self.cached.save(self._name(index), index, batch)

    def _name(self, index: int) -> str:
        return f"{self.digest} {self.edges[index]} {self.edges[index + 1]}"


def fly(
    job: Job,
    context: Context,
    stage: str = "main",
    cached: Checkpoints | None = None,
    is_enough: Callable[[Tally], bool] = lambda tally: False,
) -> Tally:
    """Fly the job's batches until they are all done or there are enough. `cached` may hold some already."""
    if cached:
        checkpoints = _CachedCheckpoints(context.checkpoints, cached, job.digest(), job.edges)
        context = replace(context, checkpoints=checkpoints)
    totals = context.simulate(
        run_batch,
        job,
        job.edges,
        "trials",
        stage=stage,
        merge=_merged,
        is_enough=lambda totals: is_enough(Tally(job, totals)),
    )
    return Tally(job, totals)


def step_of(context: Context, label: str, step: int | None = None, steps: int = 1) -> Context:
    """A context that reports its progress as one of a run's equal steps, or without `step` as no share."""

    def report(progress: Progress) -> None:
        fraction = None if step is None or progress.fraction is None else (step + progress.fraction) / steps
        context.report(fraction, f"{label}: {progress.message}")

    return replace(context, on_progress=report)
