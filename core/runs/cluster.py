"""Batches on a dask.distributed cluster, which computes a lost worker's batches again by itself."""

import time
import uuid
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from threadpoolctl import threadpool_limits

from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.base.version import VERSION
from aerorisk.core.study.context import Task

_CONNECT_S = 10
_LOOK_EVERY_S = 2
# How long a run waits for a lost worker to be replaced.
_WITHOUT_WORKERS_S = 30
_LARGEST_GROUP = 8
# A group grows by one batch each time that every thread has had this many, so short loops stay spread out.
_BATCHES_A_STEP = 4
_PREFIX = "aerorisk-"
_KEPT = "The completed batches of a stored run are kept, so it can be resumed."


def _plugin(task: Task, shared: Any) -> Any:
    """The task and its models, which dask gives to each worker once, and to any that joins later.

    As a task's result they would travel again and again: every two seconds, dask's memory manager drops the
    copies of a result that no queued task is waiting for just then.
    """
    from distributed import WorkerPlugin

    class Models(WorkerPlugin):
        def setup(self, worker: Any) -> None:
            threadpool_limits(1)

    models = Models()
    vars(models).update(task=task, shared=shared)
    return models


def _batches(plugin: str, version: str, indices: Sequence[int]) -> list[Any]:
    from distributed import get_worker

    if version != VERSION:
        raise AeroriskError(f"A cluster worker has aerorisk {VERSION}; this run needs {version}.")
    models: Any = get_worker().plugins[plugin]
    return [models.task(models.shared, index) for index in indices]


def _abandoned_plugins(dask_scheduler: Any) -> list[str]:
    """Those whose client was killed before it could take them back."""
    ours = (name for name in dask_scheduler.worker_plugins if name.startswith(_PREFIX))
    return [name for name in ours if name.partition("/")[2] not in dask_scheduler.clients]


def _outcomes(future: Any) -> list[Any]:
    """Waits for as long as the cluster has a worker. dask itself would wait for ever."""
    last_seen = time.monotonic()
    while time.monotonic() - last_seen < _WITHOUT_WORKERS_S:
        with suppress(TimeoutError):
            return list(future.result(timeout=_LOOK_EVERY_S))
        if future.client.nthreads():
            last_seen = time.monotonic()
    raise AeroriskError(f"scheduler: the cluster has had no worker for {_WITHOUT_WORKERS_S} s. {_KEPT}")


@dataclass
class _Group:
    """Batches that travel as one dask task, which costs the scheduler as much as a single batch would."""

    submit: Callable[[Sequence[int]], Any]
    indices: list[int] = field(default_factory=list)
    future: Any = None
    outcomes: list[Any] | None = None

    def send(self) -> None:
        if self.future is None:
            self.future = self.submit(self.indices)


@dataclass(frozen=True)
class _Member:
    group: _Group
    place: int

    def result(self) -> Any:
        if self.group.outcomes is None:
            self.group.send()
            self.group.outcomes = _outcomes(self.group.future)
        return self.group.outcomes[self.place]


class Cluster:
    """An engine that is connected while a loop of batches lasts."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.workers = 1
        self._started = 0

    @property
    def ahead(self) -> int:
        return 2 * self.workers * self._group_size

    @property
    def _group_size(self) -> int:
        return min(max(self._started // (_BATCHES_A_STEP * self.workers), 1), _LARGEST_GROUP)

    @contextmanager
    def session(self, task: Task, shared: Any) -> Generator[Callable[[int], Any]]:
        with self._connected() as client:
            self.workers = max(1, sum(client.nthreads().values()))
            self._started = 0
            for name in client.run_on_scheduler(_abandoned_plugins):
                with suppress(ValueError):
                    client.unregister_worker_plugin(name)
            plugin = f"{_PREFIX}{uuid.uuid4().hex}/{client.id}"
            client.register_plugin(_plugin(task, shared), name=plugin)
            try:
                yield self._starter(lambda group: client.submit(_batches, plugin, VERSION, group, pure=False))
            finally:
                if client.status == "running":
                    with suppress(OSError, ValueError):
                        client.unregister_worker_plugin(plugin)

    def _starter(self, submit: Callable[[Sequence[int]], Any]) -> Callable[[int], _Member]:
        group = _Group(submit)

        def start(index: int) -> _Member:
            nonlocal group
            if group.future is not None:
                group = _Group(submit)
            group.indices.append(index)
            self._started += 1
            if len(group.indices) >= self._group_size:
                group.send()
            return _Member(group, len(group.indices) - 1)

        return start

    @contextmanager
    def _connected(self) -> Generator[Any]:
        """A client, with the cluster's own failures told apart from those of a batch."""
        client = self._connect()
        from distributed import KilledWorker

        try:
            yield client
        except KilledWorker:
            why = "scheduler: one batch ended every worker that tried it, probably for lack of memory."
            raise AeroriskError(f"{why} {_KEPT}") from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise AeroriskError(f"scheduler: the connection to {self.address} was lost. {_KEPT}") from None
        finally:
            with suppress(OSError):
                client.close(timeout=_CONNECT_S)

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise AeroriskError('A scheduler needs the cluster extra: pip install ".[cluster]"') from None
        try:
            client = Client(self.address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise AeroriskError(f"scheduler: no dask scheduler answers at {self.address} ({error})") from None
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_S)
        except TimeoutError:
            client.close()
            raise AeroriskError(f"scheduler: {self.address} has no workers") from None
        return client
