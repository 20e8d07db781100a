"""Starting and cancelling a run, and where it stands."""

import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from aerorisk.core import registry
from aerorisk.core.base.errors import AeroriskError, StorageError
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import dossiers, queue, store, studies
from aerorisk.core.runs.progress import ProgressFile
from aerorisk.core.storage import disk
from aerorisk.core.study.context import Progress
from aerorisk.core.study.schema import Study

State = Literal[
    "absent", "queued", "running", "finished", "cancelled", "failed", "restarted", "damaged", "deleted"
]
INTERRUPTED = "The run was interrupted before it finished. Its completed batches are kept."
_LOOK_FOR_CANCEL_S = 1.0
# Why a run stopped, when the disk was too full to say so.
_unwritten: dict[str, dict[str, Any]] = {}


@dataclass(frozen=True)
class Status:
    """`successor` is the run of this version that took over a restarted one."""

    state: State
    message: str = ""
    faults: Mapping[str, str] = field(default_factory=dict)
    fraction: float | None = None
    seconds_left: float | None = None
    live: Mapping[str, Any] | None = None
    successor: str = ""

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")


def submit(study: Study, author: str = "") -> str:
    """Queue the study's run, or resume it, unless it is finished or under way. Gives its id."""
    registry.get(study.analysis).precheck(study)
    run_id = store.create(study, author).id
    if status(run_id).state not in ("finished", "queued", "running"):
        _forget_stop(run_id)
        queue.add(run_id)
    return run_id


def resubmit(run_id: str, author: str = "") -> str:
    """Queue a stored run's study under this version, with its title and notes. Gives that run's id.

    For a run of another version the id is a new one, so the batches of two versions never mix.
    """
    run = store.record(run_id)
    successor = submit(studies.validate(run.to_rerun), author or run.author)
    if successor == run_id:
        return run_id
    store.take_texts(successor, run)
    if not store.has_result(run_id):
        why = (
            f"aerorisk {run.version} did not finish this run, so {VERSION} started it afresh as {successor}."
        )
        note_stop(run_id, {"state": "restarted", "message": why, "successor": successor})
        shutil.rmtree(store.path(run_id) / "batches", ignore_errors=True)
    return successor


def is_from_another_version(run_id: str) -> bool:
    with suppress(StorageError):
        return store.record(run_id).version != VERSION
    return False


def restart(run_id: str) -> None:
    """Hand on a run that another version left in the queue, or say why this one cannot take it."""
    try:
        resubmit(run_id)
    except AeroriskError as error:
        why = f"Another version queued this run, and aerorisk {VERSION} cannot start it: {error}"
        note_stop(run_id, {"state": "failed", "message": why, "faults": error.faults})


@contextmanager
def computed_here(run_id: str) -> Iterator[Callable[[Progress], None]]:
    """Show a run that this process computes as running. Gives the function to tell its progress to.

    That function raises an error once the run has been cancelled or deleted on a page.
    """
    is_ours = False
    with suppress(StorageError):
        is_ours = queue.take(run_id)
    if not is_ours:
        yield lambda progress: None
        return
    write = ProgressFile(run_id)
    looked = time.monotonic()

    def tell(progress: Progress) -> None:
        nonlocal looked
        write(progress)
        if time.monotonic() - looked > _LOOK_FOR_CANCEL_S:
            looked = time.monotonic()
            if (now := status(run_id)).state in ("cancelled", "deleted"):
                raise AeroriskError(now.message)

    try:
        _forget_stop(run_id)
        yield tell
    except AeroriskError as error:
        if status(run_id).state == "running":
            note_stop(run_id, {"state": "failed", "message": str(error), "faults": error.faults})
        raise
    finally:
        with suppress(StorageError):
            queue.release(run_id)


def _forget_stop(run_id: str) -> None:
    _unwritten.pop(run_id, None)
    for name in ("stopped.json", "progress.json", "result.json", store.BRIEF, store.SNAPSHOT):
        disk.remove(store.path(run_id) / name)


def cancel(run_id: str) -> None:
    if status(run_id).is_active:
        note_stop(
            run_id,
            {"state": "cancelled", "message": "The run was cancelled. Its completed batches are kept."},
        )
        with suppress(StorageError):
            queue.remove(run_id)


def delete(run_id: str) -> None:
    """Move a run to the trash, unless a dossier cites it."""
    dossiers.check_not_cited(run_id)
    cancel(run_id)
    store.delete(run_id)


def note_stop(run_id: str, why: dict[str, Any]) -> None:
    try:
        disk.write_json(store.path(run_id) / "stopped.json", why, durable=False)
    except StorageError:
        if store.path(run_id).exists():
            _unwritten[run_id] = why


def status(run_id: str, places: Mapping[str, int] | None = None) -> Status:
    """`places` spares a listing from reading the queue once for each run."""
    folder = store.path(run_id)
    # The queue is read first: a run leaves it only after its result is written.
    place = (queue.places() if places is None else places).get(run_id)
    if not folder.exists():
        return Status("deleted", "This run is in the trash.") if store.in_trash(run_id) else Status("absent")
    try:
        store.record(run_id)
        if store.has_result(run_id):
            return Status("finished", store.outcome(run_id).verdict)
    except StorageError as error:
        return Status("damaged", str(error))
    if run_id in _unwritten:
        return Status(**_unwritten[run_id])
    if place:
        return Status("queued", f"Waiting for a free slot: number {place} in the queue.")
    with suppress(StorageError, TypeError):
        if place == 0:
            return Status("running", **disk.read_json(folder / "progress.json", "Progress"))
        return Status(**disk.read_json(folder / "stopped.json", "The cause"))
    return Status("failed", INTERRUPTED) if place is None else Status("running", "Starting")
