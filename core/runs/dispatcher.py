"""Hands queued runs to worker processes, one for each slot, and notices when one dies or hangs."""

import json
import logging
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from aerorisk.core.base.errors import StorageError
from aerorisk.core.runs import lifecycle, queue

_POLL_S = 0.2
_RETRY_S = 5.0
_SILENCE_S = 120.0
_IDLE_MEMORY_BYTES = 1_000_000_000
_DIED = "The worker computing this run was stopped, by an operator or for lack of memory."
_HUNG = "The worker computing this run stopped answering."
logger = logging.getLogger(__name__)


class Worker:
    """A fresh interpreter, never a fork: forking a threaded server can deadlock in BLAS, numba or SQLite.

    It serves run after run, which keeps its compiled kernels loaded.
    """

    def __init__(self, arguments: Sequence[str]) -> None:
        # In a group of its own, Ctrl+C reaches only the server. Each system ignores the other's option.
        # It stays in the server's session: Linux shares the cores between sessions, whatever their niceness.
        self.process = subprocess.Popen(
            [sys.executable, "-P", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers: SimpleQueue[dict[str, Any]] = SimpleQueue()
        self._heard = time.monotonic()
        threading.Thread(target=self._listen, daemon=True).start()

    def compute(self, run_id: str, stopping: threading.Event) -> dict[str, Any]:
        """Wait for the run. Empty if it finished or was cancelled; otherwise why it stopped."""
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.write(f"{run_id}\n".encode())
        silent_polls = 0
        while queue.places().get(run_id) == 0 and not stopping.is_set():
            with suppress(Empty):
                why = self._answers.get(timeout=_POLL_S)
                # A run that is deleted under its worker fails on that, but is cancelled all the same.
                if not why or queue.places().get(run_id) == 0:
                    return why
            # Counting polls, not the clock, forgives a laptop that slept.
            silent_polls = 0 if time.monotonic() - self._heard < 2 * _POLL_S else silent_polls + 1
            if silent_polls * _POLL_S > _SILENCE_S:
                self.kill()
                return {"state": "failed", "message": _HUNG}
        self.kill()
        return {}

    def is_reusable(self) -> bool:
        with suppress(psutil.Error):
            # On Windows, a virtual environment's python.exe only launches the process that does the work.
            launched = psutil.Process(self.process.pid)
            used_bytes = sum(each.memory_info().rss for each in (launched, *launched.children()))
            return self.process.poll() is None and used_bytes < _IDLE_MEMORY_BYTES
        return False

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.stdin.close()
        self.process.wait()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            for line in lines:
                self._heard = time.monotonic()
                if line.strip():
                    self._answers.put(json.loads(line))
        self.process.wait()
        self._answers.put({"state": "failed", "message": f"{_DIED} Its completed batches are kept."})


class Dispatcher:
    """Works off the queue for as long as its `with` block lasts. `arguments` make Python a worker."""

    def __init__(self, slots: int, arguments: Sequence[str]) -> None:
        self._slots = slots
        self._arguments = arguments
        self._idle: list[Worker] = []
        self._stopping = threading.Event()
        self._loops = [threading.Thread(target=self._serve, daemon=True) for _ in range(slots)]

    def __enter__(self) -> "Dispatcher":
        for loop in self._loops:
            loop.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        for loop in self._loops:
            loop.join()
        for worker in self._idle:
            worker.kill()

    def _serve(self) -> None:
        while not self._stopping.wait(_POLL_S):
            try:
                if run_id := queue.claim(self._slots):
                    self._run(run_id)
            except StorageError as error:
                logger.warning("%s", error)
                self._stopping.wait(_RETRY_S)

    def _run(self, run_id: str) -> None:
        if lifecycle.is_from_another_version(run_id):
            self._release(run_id)
            lifecycle.restart(run_id)
            return
        worker = None
        try:
            worker = self._worker()
            why = worker.compute(run_id, self._stopping)
        except (OSError, StorageError) as error:
            why = {"state": "failed", "message": f"The run could not go on: {error}"}
            if worker:
                worker.kill()
        if why:
            lifecycle.note_stop(run_id, why)
        if worker and worker.is_reusable():
            self._idle.append(worker)
        elif worker:
            worker.kill()
        self._release(run_id)

    def _worker(self) -> Worker:
        with suppress(IndexError):
            while not (worker := self._idle.pop()).is_reusable():
                worker.kill()
            return worker
        return Worker(self._arguments)

    def _release(self, run_id: str) -> None:
        """On a full disk, keep trying: the slot would otherwise stay taken."""
        while True:
            with suppress(StorageError):
                return queue.release(run_id)
            if self._stopping.wait(1):
                return None
