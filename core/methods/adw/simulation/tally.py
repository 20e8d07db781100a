"""Batches of trials, and their sums over the run (Henry et al. 2013, IV.C.8)."""

import hashlib
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from aerorisk.core.methods.adw.simulation import twin
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import Scenario, per_nm
from aerorisk.core.methods.adw.window.tails import SECTIONS, Grid, Sections
from aerorisk.core.study.context import Batch, Checkpoints, Context

KEPT_VIOLATIONS = 5000
KEPT_CONFLICTS = 1500
HEADWIND_EDGES_KT = (-2, 2, 6, 10, 15)
TEMPERATURE_EDGES_C = (0, 10, 20, 30)
MISSED_EDGES_NM = (0, 0.25, 0.5, 1, 1.5, 2, 3)
_STEP_NM = 0.005
_MARGIN_NM = 2
_TRIALS_AT_ONCE = 50_000
_USUAL_BATCH = 100_000
_MOST_BATCHES = 2000
# Twice a batch's share of KEPT_CONFLICTS in the shortest run, so that hardly any of the outermost is lost.
_CONFLICTS_A_BATCH = 2 * KEPT_CONFLICTS // SECTIONS
# The columns of a table of conflicts.
TRIAL, LOW, HIGH = range(3)


class Classes(NamedTuple):
    """The class of each interval in one breakdown, and the number of classes."""

    members: np.ndarray
    size: int


@dataclass(frozen=True)
class Job:
    """Batch i is the trials from `edges[i]` up to `edges[i + 1]`, and goes into section i mod SECTIONS."""

    scenario: Scenario
    tables: records.Tables
    grid: Grid
    edges: np.ndarray

    @classmethod
    def of(cls, scenario: Scenario, count: int) -> Self:
        """`count` trials, in a whole number of batches for each section."""
        step = _STEP_NM * per_nm(scenario.variable)
        margin = _MARGIN_NM * per_nm(scenario.variable)
        grid = Grid(scenario.low - margin, step, round((scenario.high - scenario.low + 2 * margin) / step))
        batches = min(-(-count // (_USUAL_BATCH * SECTIONS)) * SECTIONS, _MOST_BATCHES)
        return cls(scenario, records.pack(scenario), grid, np.arange(batches + 1) * count // batches)

    @property
    def batches(self) -> int:
        return len(self.edges) - 1

    @property
    def type_counts(self) -> tuple[int, int]:
        return len(self.scenario.first.types), len(self.scenario.second.types)

    def digest(self) -> str:
        """A name for all that the batches depend on.

        The target and the window in force are not part of it.
        """
        summed = hashlib.sha256(repr((self.grid, self.type_counts)).encode())
        for table in (*self.tables, self.edges):
            summed.update(table.tobytes())
        return summed.hexdigest()

    def classes(self, found: np.ndarray) -> dict[str, Classes]:
        """The classes of these intervals in each breakdown."""
        scenario = self.scenario
        first_types, second_types = self.type_counts
        banded = {
            "first_headwind": (scenario.first.headwind_kt[found["weather"]], HEADWIND_EDGES_KT),
            "second_headwind": (scenario.second.headwind_kt[found["weather"]], HEADWIND_EDGES_KT),
            "temperature": (scenario.temperature_c[found["weather"]], TEMPERATURE_EDGES_C),
            "missed": (found["missed_distance_nm"], MISSED_EDGES_NM),
        }
        classes = {
            name: Classes(np.searchsorted(edges, values, "right"), len(edges) + 1)
            for name, (values, edges) in banded.items()
        }
        pairs = found["first_type"] * second_types + found["second_type"]
        return classes | {"types": Classes(pairs, first_types * second_types)}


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
    return {**sums, "lengths": sums["lengths"].astype(np.float32), "kept": kept, **conflicts._asdict()}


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
    groups = np.column_stack([found["first_type"], first_types + found["second_type"]])
    lengths = trials.lengths_by_bin(*inside, groups, (first_types + second_types, grid.bins))
    # What lies off the grid is kept in its end bins, so that no risk is lost.
    below_grid = np.minimum(high, 0) - np.minimum(low, 0)
    above_grid = np.maximum(high, grid.bins) - np.maximum(low, grid.bins)
    lengths[:, 0] += np.bincount(groups.ravel(), np.repeat(below_grid, 2), len(lengths))
    lengths[:, -1] += np.bincount(groups.ravel(), np.repeat(above_grid, 2), len(lengths))
    positions = (twin.positions(job.scenario, outcome.violations) - grid.start) // grid.step
    sums = {
        "lengths": lengths,
        "ends": np.array([np.bincount(end.astype(np.intp), minlength=grid.bins) for end in inside], np.int32),
        "violations": np.bincount(positions.astype(np.intp), minlength=grid.bins).astype(np.int32),
        "conflicts": np.array(np.count_nonzero(np.diff(found["trial"], prepend=-1))),
    }
    for name, classes in job.classes(found).items():
        moments = [np.bincount(classes.members, (high - low) ** power, classes.size) for power in (1, 2)]
        sums[f"by_{name}"] = np.array(moments)
    return sums


class Tally:
    """`lengths[section, type, bin]` counts each interval once under each aircraft's type."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.batches = 0
        self.lengths = np.zeros((SECTIONS, sum(job.type_counts), job.grid.bins))
        self.trials = np.zeros(SECTIONS, np.int64)
        self.kept = np.empty(0, np.int64)
        self.conflicts = Conflicts.none()
        self.sums: dict[str, np.ndarray] = {}

    def add(self, batch: Batch) -> None:
        """Add the job's next batch."""
        section = self.batches % SECTIONS
        self.lengths[section] += batch["lengths"]
        self.trials[section] += self.job.edges[self.batches + 1] - self.job.edges[self.batches]
        self.kept = np.append(self.kept, batch["kept"][: KEPT_VIOLATIONS - len(self.kept)])
        later = Conflicts(*(batch[name] for name in Conflicts._fields))
        self.conflicts = self.conflicts.joined(later, KEPT_CONFLICTS)
        for name in batch.keys() - {"lengths", "kept", *Conflicts._fields}:
            self.sums[name] = self.sums.get(name, 0) + batch[name].astype(float)
        self.batches += 1

    @property
    def total(self) -> int:
        return int(self.trials.sum())

    @property
    def violations(self) -> int:
        return int(self.sums["violations"].sum())

    @property
    def conflicting_pairs(self) -> int:
        return int(self.sums["conflicts"])

    def sections(self, types: list[int] | None = None, share: float = 1.0) -> Sections:
        """The sections of all trials, or of these types on one runway, which are `share` of all."""
        used = min(self.batches, SECTIONS)
        chosen = slice(self.job.type_counts[0]) if types is None else types
        lengths = self.lengths[:used, chosen].sum(axis=1)
        return Sections(self.job.grid, lengths, self.trials[:used] * share, self.sums["ends"] * share)


@dataclass(frozen=True)
class _Shelves:
    """A run's own checkpoints, with the batches of earlier runs behind them."""

    own: Checkpoints | None
    earlier: Checkpoints
    digest: str

    def load(self, stage: str, index: int) -> Batch | None:
        batch = self.own.load(stage, index) if self.own else None
        return self.earlier.load(self.digest, index) if batch is None else batch

    def save(self, stage: str, index: int, batch: Batch) -> None:
        if self.own:
            self.own.save(stage, index, batch)
        self.earlier.save(self.digest, index, batch)


def growing(
    job: Job, context: Context, stage: str, earlier: Checkpoints | None = None, batches: int | None = None
) -> Generator[Tally]:
    """The tally after each of a job's batches, or of its first `batches`. `earlier` may hold some."""
    if earlier:
        context = replace(context, checkpoints=_Shelves(context.checkpoints, earlier, job.digest()))
    sums = Tally(job)
    with closing(context.batches(run_batch, job, batches or job.batches, stage)) as flown:
        for batch in flown:
            sums.add(batch)
            yield sums


def tallied(
    job: Job,
    context: Context,
    label: str = "",
    part: int = 0,
    parts: int = 1,
    earlier: Checkpoints | None = None,
) -> Tally:
    """All of a job's batches, as one of several parts of a run."""
    for sums in growing(job, context, f"part {part}", earlier):
        context.report((part + sums.batches / job.batches) / parts, f"{label}: {sums.total:,} trials")
    return sums
