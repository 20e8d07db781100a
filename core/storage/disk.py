"""Where aerorisk keeps things, and writing them so that a crash leaves the old file or the new one."""

import json
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar

import filelock

from aerorisk.core.base.errors import StorageError
from aerorisk.core.base.home import home

T = TypeVar("T")
_WAITS_S = (0.01, 0.05, 0.2, 0.5)
_LOCK_WAIT_S = 10


def folder(*parts: str) -> Path:
    """A folder under the home, which is private to its user."""
    path = home().joinpath(*parts)
    try:
        home().mkdir(mode=0o700, parents=True, exist_ok=True)
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot create {path}: {error.strerror}.") from error
    return path


def patiently(step: Callable[[], T]) -> T:
    """Windows refuses to replace or move what another process has open, which is seldom for long."""
    for wait_s in _WAITS_S:
        with suppress(PermissionError):
            return step()
        time.sleep(wait_s)
    return step()


@contextmanager
def atomic(path: Path, durable: bool = True) -> Iterator[IO[bytes]]:
    """Open a file that appears at `path` only once it is whole; `durable` also outlasts a power cut."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        patiently(lambda: partial.replace(path))
    except OSError as error:
        raise StorageError(
            f"Cannot write {path.name} in {path.parent}: {error.strerror or error}."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def remove(path: Path) -> None:
    """Delete a file if it is there."""
    try:
        if path.exists():
            path.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot delete {path}: {error.strerror}.") from error


@contextmanager
def editing() -> Iterator[None]:
    """One edit of a stored text at a time, among all the threads and servers that share the home."""
    try:
        lock = filelock.FileLock(folder() / "edit.lock", timeout=_LOCK_WAIT_S).acquire()
    except OSError as error:
        raise StorageError(f"Cannot save in {home()}: {error.strerror or 'it is locked'}.") from error
    with lock:
        yield


def write_json(path: Path, content: Mapping[str, Any], durable: bool = True) -> None:
    with atomic(path, durable) as stream:
        stream.write(json.dumps(content, allow_nan=False).encode())


def read_json(path: Path, what: str, newest_format: int | None = None) -> dict[str, Any]:
    """Read a stored object. `what` names it in the error when it is missing, damaged or too new."""
    try:
        content = json.loads(patiently(path.read_bytes))
    except FileNotFoundError as error:
        raise StorageError(f"{what} is not on this installation.") from error
    except (OSError, ValueError, RecursionError) as error:
        raise StorageError(f"{what} is damaged: {path.name} cannot be read.") from error
    if not isinstance(content, dict) or (newest_format and not isinstance(content.get("format"), int)):
        raise StorageError(f"{what} is damaged: {path.name} has the wrong content.")
    if newest_format and content["format"] > newest_format:
        raise StorageError(
            f"{what} has format {content['format']}, from a newer aerorisk: upgrade to open it."
        )
    return content
