"""All the stored runs as lists show them. No result is read, so the cost does not grow with their size."""

import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from aerorisk.core import registry
from aerorisk.core.base.errors import StorageError
from aerorisk.core.runs import lifecycle, queue, store
from aerorisk.core.runs.lifecycle import Status

# How long one listing spends on results that have no brief yet, such as those of an earlier release.
_PATIENCE_S = 0.5
_UNREAD = Status("finished", "Its verdict is still being read. It shows when this page is opened again.")


@dataclass(frozen=True)
class Entry:
    """`analysis` is empty where the record is damaged. `words` is what a search looks through."""

    id: str
    status: Status
    brief: store.Brief | None = None
    analysis: str = ""
    created: str = ""
    data_sets: tuple[str, ...] = ()
    words: str = ""


class _Kept(NamedTuple):
    stamps: tuple[int, ...]
    entry: Entry


class _Listing(NamedTuple):
    begun: float
    entries: list[Entry]


_reading = threading.Lock()
_latest: dict[Path, _Listing] = {}
# Runs with a result, by their folder, for as long as their files stay as they were.
_kept: dict[str, _Kept] = {}


def entries(deleted: bool = False) -> list[Entry]:
    """Newest first. Those who ask while the folder is being read share the next reading."""
    asked = time.monotonic()
    shelf = store.shelf(deleted)
    with _reading:
        if shelf not in _latest or _latest[shelf].begun <= asked:
            _latest[shelf] = _Listing(time.monotonic(), _read(deleted))
        return _latest[shelf].entries


def complete(deleted: bool = False) -> list[Entry]:
    """As `entries`, once every finished run has been read."""
    while True:
        found = entries(deleted)
        if all(entry.status is not _UNREAD for entry in found):
            return found


def matching(typed: str, deleted: bool = False) -> list[Entry]:
    """The runs that have every one of these words, in any letter case."""
    wanted = typed.casefold().split()
    return [entry for entry in entries(deleted) if all(word in entry.words for word in wanted)]


def _read(deleted: bool) -> list[Entry]:
    patience_s = _PATIENCE_S
    shelf = str(store.shelf(deleted))
    places = queue.places()
    found = []
    for run_id in store.ids(deleted):
        folder = f"{shelf}/{run_id}"
        stamps = _stamps(folder)
        kept = _kept.get(folder)
        if kept and kept.stamps == stamps:
            found.append(kept.entry)
            continue
        started = time.monotonic()
        entry = _entry(run_id, deleted, places, may_read_result=patience_s > 0)
        patience_s -= time.monotonic() - started
        if stamps and entry.status is not _UNREAD:
            _kept[folder] = _Kept(stamps, entry)
        found.append(entry)
    return sorted(found, key=lambda entry: (entry.created, entry.id), reverse=True)


def _stamps(folder: str) -> tuple[int, ...]:
    """The folder's time moves whenever a file in it is replaced or deleted."""
    with suppress(OSError):
        files = (os.stat(f"{folder}/{name}") for name in (".", "run.json", "result.json"))  # noqa: PTH116
        return tuple(part for file in files for part in (file.st_mtime_ns, file.st_size))
    return ()


def _entry(run_id: str, deleted: bool, places: dict[str, int], may_read_result: bool) -> Entry:
    try:
        run = store.record(run_id, deleted)
        if run.analysis not in registry.NAMES:
            raise StorageError(f"Run {run_id} is damaged: it names no known analysis.")
    except StorageError as error:
        return Entry(run_id, Status("damaged", str(error)), words=f"{run_id} damaged")
    entry = Entry(run_id, _UNREAD, None, run.analysis, run.created, tuple(used.id for used in run.data))
    try:
        if not store.has_result(run_id, deleted):
            entry = replace(entry, status=lifecycle.status(run_id, places))
        elif brief := store.brief(run_id, deleted, may_read_result):
            made = (brief.data_set,) if brief.data_set else ()
            status = Status("finished", brief.verdict)
            entry = replace(entry, status=status, brief=brief, data_sets=(*entry.data_sets, *made))
    except StorageError as error:
        entry = replace(entry, status=Status("damaged", str(error)))
    said = (entry.brief.subject, entry.brief.finding, entry.brief.headline) if entry.brief else ()
    about = (run_id, registry.get(run.analysis).title, run.title, run.notes, run.author, *entry.data_sets)
    words = (*about, *said, entry.status.state, entry.status.message, run.study)
    return replace(entry, words=" ".join(map(str, words)).casefold())
