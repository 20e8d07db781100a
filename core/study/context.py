"""What an analysis runs in: where its batches execute and where its progress goes."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from aerorisk.core.numerics.batches import Batch, Totals, merged

Task = Callable[[Any, int], Any]
_REPORTS_A_RUN = 100


@dataclass(frozen=True)
class Progress:
    """A whole snapshot: each replaces the last. `live` is JSON for the page's convergence plot."""

    fraction: float | None
    message: str
    live: Mapping[str, Any] | None = None


class Engine(Protocol):
    """Somewhere to execute `task(shared, index)`."""

    @property
    def workers(self) -> int: ...

    @property
    def ahead(self) -> int:
        """How many indices to keep started, so that no worker waits."""

    def session(self, task: Task, shared: Any) -> AbstractContextManager[Callable[[int], Any]]:
        """Gives the function that starts one index and returns a future."""


class Checkpoints(Protocol):
    def load(self, stage: str, index: int) -> Batch | None: ...

    def save(self, stage: str, index: int, batch: Batch) -> None: ...


@dataclass(frozen=True)
class Threads:
    """The default engine. Kernels release the GIL, so threads use every core."""

    workers: int = field(default_factory=lambda: os.cpu_count() or 1)

    @property
    def ahead(self) -> int:
        return 2 * self.workers

    @contextmanager
    def session(self, task: Task, shared: Any) -> Generator[Callable[[int], Future[Any]]]:
        pool = ThreadPoolExecutor(self.workers)
        try:
            yield lambda index: pool.submit(task, shared, index)
        finally:
            pool.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class Context:
    engine: Engine = field(default_factory=Threads)
    on_progress: Callable[[Progress], None] | None = None
    checkpoints: Checkpoints | None = None

    def report(self, fraction: float | None, message: str, live: Mapping[str, Any] | None = None) -> None:
        if self.on_progress:
            self.on_progress(Progress(fraction, message, live))

    def map(self, task: Task, shared: Any, indices: Iterable[int]) -> Generator[Any]:
        """Yield `task(shared, index)` in order, computed a little ahead. The caller may stop early.

        `task` is a module-level function and `shared` is picklable: a cluster gets it once for each worker.
        """
        yield from self._ahead(task, shared, indices, lambda index: None)

    def batches(
        self, task: Callable[[Any, int], Batch], shared: Any, count: int, stage: str = "main"
    ) -> Generator[Batch]:
        """Like `map` over `range(count)`, with each batch checkpointed so that a run resumes.

        A batch is a dict of plain arrays that depends on `shared` and its index alone, and should take
        0.05 to 1 s. Each loop of one run needs a `stage` name of its own.
        """
        store = self.checkpoints
        restored: set[int] = set()

        def restore(index: int) -> Batch | None:
            batch = store.load(stage, index) if store else None
            if batch is not None:
                restored.add(index)
            return batch

        for index, batch in enumerate(self._ahead(task, shared, range(count), restore)):
            if store and index not in restored:
                store.save(stage, index, batch)
            yield batch

    def simulate(
        self,
        task: Callable[[Any, int], Batch],
        shared: Any,
        edges: np.ndarray,
        noun: str,
        *,
        stage: str = "main",
        merge: Callable[[Batch, Batch], Batch] = merged,
        watch: Callable[[Totals], Mapping[str, Any] | None] = lambda totals: None,
        is_enough: Callable[[Totals], bool] = lambda totals: False,
    ) -> Totals:
        """The batch loop of every simulation. Batch i is the trials from `edges[i]` up to `edges[i + 1]`.

        noun: what the progress message counts, such as "encounters".
        merge: joins the sums so far, which are empty at first, with the next batch.
        watch: sees the totals about a hundred times and at the end, and gives the live plot's values.
        is_enough: the stopping rule, which is asked after each batch.
        """
        count = len(edges) - 1
        report_every = count // _REPORTS_A_RUN + 1
        totals = Totals({}, 0, 0)
        with closing(self.batches(task, shared, count, stage)) as batches:
            for done, batch in enumerate(batches, 1):
                totals = Totals(merge(totals.sums, batch), int(edges[done]), done)
                is_last = done == count or is_enough(totals)
                if is_last or done % report_every == 0:
                    self.report(done / count, f"{totals.trials:,} of {edges[-1]:,} {noun}", watch(totals))
                if is_last:
                    break
        return totals

    def _ahead(
        self, task: Task, shared: Any, indices: Iterable[int], known: Callable[[int], Any]
    ) -> Generator[Any]:
        with self.engine.session(task, shared) as start:

            def begin(index: int) -> Any:
                if (value := known(index)) is None:
                    return start(index)
                done: Future[Any] = Future()
                done.set_result(value)
                return done

            remaining = iter(indices)
            pending = deque(map(begin, itertools.islice(remaining, self.engine.ahead)))
            while pending:
                value = pending.popleft().result()
                pending.extend(
                    map(begin, itertools.islice(remaining, max(self.engine.ahead - len(pending), 0)))
                )
                yield value


_reading: ContextVar[Context | None] = ContextVar("reading", default=None)


@contextmanager
def reading_in(context: Context) -> Generator[None]:
    """Files that are read within the block are parsed on this context's engine."""
    token = _reading.set(context)
    try:
        yield
    finally:
        _reading.reset(token)


def for_reading() -> Context:
    """The context of the enclosing `reading_in`, or one with this machine's threads."""
    return _reading.get() or Context()


def batch_rng(seed: int, index: int) -> np.random.Generator:
    """The random stream of one batch, whichever worker computes it."""
    return np.random.default_rng([seed, index])
