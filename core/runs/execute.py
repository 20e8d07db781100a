"""Computing a stored run in this process, from its checkpoints if it has any."""

import shutil
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from aerorisk.core import registry
from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import InputError, StorageError
from aerorisk.core.runs import lifecycle, store, studies
from aerorisk.core.storage import cache, datasets, disk
from aerorisk.core.study.context import Batch, Context, Engine, Progress, Threads
from aerorisk.core.study.schema import Result, Study


@dataclass(frozen=True)
class BatchFiles:
    """One npz file a batch. The zip's checksum exposes a damaged one, which is then computed again."""

    run_id: str

    def load(self, stage: str, index: int) -> Batch | None:
        try:
            with self._path(stage, index).open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
                return dict(arrays)
        except (OSError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None

    def save(self, stage: str, index: int, batch: Batch) -> None:
        # Never the run's own folder: if that is gone, the run was deleted and must stay so.
        with suppress(OSError):
            (store.path(self.run_id) / "batches").mkdir(exist_ok=True)
        with disk.atomic(self._path(stage, index), durable=False) as stream:
            np.savez(stream, allow_pickle=False, **batch)

    def clear(self) -> None:
        shutil.rmtree(store.path(self.run_id) / "batches", ignore_errors=True)

    def _path(self, stage: str, index: int) -> Path:
        return store.path(self.run_id) / "batches" / f"{stage.encode().hex()}-{index}.npz"


def engine_for(workers: int | None = None, scheduler: str | None = None) -> Engine:
    if workers is not None and not 1 <= workers <= limits.WORKERS:
        raise InputError(f"must be from 1 to {limits.WORKERS}", "workers")
    if scheduler:
        from aerorisk.core.runs.cluster import Cluster

        return Cluster(scheduler)
    return Threads(workers) if workers else Threads()


def compute(study: Study, context: Context) -> Result:
    analysis = registry.get(study.analysis)
    analysis.precheck(study)
    # Batches already use every core, and BLAS sums differ in their last bits with its thread count.
    with threadpool_limits(1):
        result = with_remarks(study, lambda: analysis.run(study, context))
    cache.trim()
    return result


def with_remarks(study: Study, run: Callable[[], Result]) -> Result:
    """The result of `run`, with what was assumed, dropped or doubted in reading the study's inputs."""
    with remarks.collected() as said:
        for data_set in studies.data_sets(study).values():
            if datasets.is_hash(data_set.id):
                reading = datasets.preview(data_set)
                remarks.note(*(f"{data_set.name}: {line}" for line in reading.quality))
                remarks.warn(*(f"{data_set.name}: {line}" for line in reading.warnings))
        result = run()
    remarked = {"reading_notes": tuple(said.notes), "reading_warnings": tuple(said.warnings)}
    return result.model_copy(update=remarked)


def execute(study: Study, engine: Engine, on_progress: Callable[[Progress], None] | None = None) -> Result:
    """The study's stored result, computed and stored first if there is no sound one."""
    run_id = studies.run_id(study)
    with suppress(StorageError):
        return store.load(run_id)[1]
    registry.get(study.analysis).precheck(study)
    store.create(study)
    with lifecycle.computed_here(run_id) as tell_pages:

        def report(progress: Progress) -> None:
            tell_pages(progress)
            if on_progress:
                on_progress(progress)

        return complete(study, engine, report)


def complete(study: Study, engine: Engine, on_progress: Callable[[Progress], None]) -> Result:
    """Compute the run that the store has for this study, from its finished batches, and store the result."""
    run_id = studies.run_id(study)
    checkpoints = BatchFiles(run_id)
    started = time.monotonic()
    result = compute(study, Context(engine, on_progress, checkpoints))
    store.finish(run_id, study, result, time.monotonic() - started)
    checkpoints.clear()
    return result
