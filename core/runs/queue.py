"""The queue of runs, in diskcache so that it outlasts the server and is shared by servers with one home."""

import functools
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import diskcache
import psutil

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError, StorageError
from aerorisk.core.storage import disk

# A run's id, and the process (its id and start time) that is computing it, or None while it waits. A third
# number marks a process of the command line, which takes none of a server's slots.
Entries = dict[str, list[float] | None]
_LOCK_WAIT_S = 5


def add(run_id: str) -> None:
    with _entries() as entries:
        if run_id not in entries and len(entries) >= limits.QUEUE_LENGTH:
            raise InputError(f"The queue is full ({limits.QUEUE_LENGTH} runs). Wait, or cancel a run.")
        entries.setdefault(run_id, None)


def claim(slots: int) -> str | None:
    """Take the first waiting run for this process, if fewer than `slots` are running."""
    if all(_read().values()):
        return None
    with _entries() as entries:
        waiting = [run_id for run_id, owner in entries.items() if not owner]
        if not waiting or sum(len(owner) == 2 for owner in entries.values() if owner) >= slots:
            return None
        entries[waiting[0]] = _this_process()
        return waiting[0]


def take(run_id: str) -> bool:
    """Mark a run as computed by this process, outside the slots, unless another is computing it already."""
    with _entries() as entries:
        if entries.get(run_id):
            return False
        entries[run_id] = [*_this_process(), 1]
        return True


def remove(run_id: str) -> None:
    with _entries() as entries:
        entries.pop(run_id, None)


def release(run_id: str) -> None:
    """End a claim. A run that was cancelled and queued again meanwhile keeps its place."""
    with _entries() as entries:
        if entries.get(run_id):
            del entries[run_id]


def places() -> dict[str, int]:
    """Each run's place among those waiting, from 1; 0 for one that is running.

    A queue that cannot be opened, as on a full disk, is an empty one: stored runs must stay within reach.
    """
    try:
        entries = _read()
    except StorageError:
        return {}
    waiting = [run_id for run_id, owner in entries.items() if not owner]
    return {run_id: 0 if owner else waiting.index(run_id) + 1 for run_id, owner in entries.items()}


def _read() -> Entries:
    with _faults_explained():
        stored: Entries = _cache().get("entries", {})
    return {run_id: owner for run_id, owner in stored.items() if not owner or _is_alive(owner)}


@contextmanager
def _entries() -> Iterator[Entries]:
    with _faults_explained():
        cache = _cache()
        with cache.transact():
            entries = _read()
            yield entries
            cache.set("entries", entries)


@contextmanager
def _faults_explained() -> Iterator[None]:
    folder = disk.home() / "queue"
    try:
        yield
    except diskcache.Timeout:
        raise StorageError(
            f"The queue in {folder} is locked by another process. Try again shortly."
        ) from None
    except (sqlite3.OperationalError, OSError) as error:
        _opened.cache_clear()
        raise StorageError(f"The queue in {folder} cannot be used: {error}.") from error
    except (sqlite3.Error, zlib.error, json.JSONDecodeError) as error:
        _opened.cache_clear()
        raise StorageError(
            f"The queue is damaged ({error}). Delete the folder {folder}: it holds only the places in line, "
            "and the runs that were waiting can be resumed."
        ) from error


def _cache() -> Any:
    """The open queue, or a new one if its folder was deleted."""
    folder = disk.folder("queue")
    if not (folder / "cache.db").exists():
        _opened.cache_clear()
    return _opened(folder)


@functools.cache
def _opened(folder: Path) -> Any:
    if not os.access(folder, os.W_OK):
        raise PermissionError("its folder is read-only")
    settings = {"disk": diskcache.JSONDisk, "eviction_policy": "none", "timeout": _LOCK_WAIT_S}
    try:
        return diskcache.Cache(str(folder), **settings)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        # It holds only places in line: after damage, waiting runs show as interrupted and can be resumed.
        for file in folder.glob("cache.db*"):
            file.unlink()
        return diskcache.Cache(str(folder), **settings)


def _this_process() -> list[float]:
    process = psutil.Process()
    return [process.pid, process.create_time()]


def _is_alive(owner: list[float]) -> bool:
    try:
        process = psutil.Process(int(owner[0]))
        return abs(process.create_time() - owner[1]) < 2 and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
