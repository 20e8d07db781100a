"""Slow intermediate steps kept on disk. An entry that is lost or damaged is simply computed again."""

import hashlib
import io
import json
import os
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel

from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import StorageError
from aerorisk.core.base.version import VERSION
from aerorisk.core.storage import disk

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

T = TypeVar("T")
V = TypeVar("V", bound=BaseModel)
_DIGEST_BYTES = 32


def has(key: Any) -> bool:
    """`key` is any JSON value that holds the step's name and all that its outcome depends on."""
    return _path(key).exists()


def value(key: Any, model: type[V], compute: Callable[[], V]) -> V:
    return _kept(key, compute, lambda made: made.model_dump_json().encode(), model.model_validate_json)


def frame(key: Any, compute: "Callable[[], pd.DataFrame]") -> "pd.DataFrame":
    """A table, with its JSON-serialisable `attrs`."""
    import pandas as pd

    def encode(made: pd.DataFrame) -> bytes:
        return made.to_parquet(use_dictionary=False, write_statistics=False)

    return _kept(key, compute, encode, lambda body: pd.read_parquet(io.BytesIO(body)))


def load_arrays(key: Any) -> "dict[str, np.ndarray] | None":
    """What `save_arrays` kept under this key, if it is still there and whole."""
    import numpy as np

    try:
        with np.load(io.BytesIO(zlib.decompress(_path(key).read_bytes()))) as arrays:
            return dict(arrays)
    except (OSError, ValueError, zlib.error):
        return None


def save_arrays(key: Any, arrays: "Mapping[str, Any]") -> None:
    """Keep plain arrays. A full disk costs only the entry."""
    import numpy as np

    packed = io.BytesIO()
    np.savez(packed, **arrays)
    with suppress(StorageError), disk.atomic(_path(key), durable=False) as stream:
        stream.write(zlib.compress(packed.getbuffer(), 1))


def place(name: str) -> Path:
    """Where an entry is kept. Asking for it counts as using it."""
    path = disk.home() / "cache" / name
    with suppress(StorageError, OSError):
        disk.folder("cache")
        os.utime(path)
    return path


def trim() -> None:
    """Delete the entries that were used least recently, down to the limit."""
    entries = []
    for path in (disk.home() / "cache").glob("*"):
        with suppress(OSError):
            entries.append((path.stat(), path))
    kept_bytes = 0
    for stat, path in sorted(entries, key=lambda entry: entry[0].st_mtime_ns, reverse=True):
        kept_bytes += stat.st_size
        if kept_bytes > limits.DISK_CACHE_BYTES:
            with suppress(OSError):
                path.unlink()


def _path(key: Any) -> Path:
    return place(hashlib.sha256(json.dumps([VERSION, key], sort_keys=True).encode()).hexdigest())


def _kept(
    key: Any, compute: Callable[[], T], encode: Callable[[T], bytes], decode: Callable[[bytes], T]
) -> T:
    """An entry is a checksum, a line with the step's remarks, and its outcome."""
    path = _path(key)
    with suppress(OSError, ValueError):
        content = path.read_bytes()
        if hashlib.sha256(memoryview(content)[_DIGEST_BYTES:]).digest() == content[:_DIGEST_BYTES]:
            line_end = content.index(b"\n", _DIGEST_BYTES)
            kept = decode(content[line_end + 1 :])
            remarks.repeat(remarks.Remarks(**json.loads(content[_DIGEST_BYTES:line_end])))
            return kept
    with remarks.collected() as said:
        made = compute()
    remarks.repeat(said)
    body = json.dumps(vars(said)).encode() + b"\n" + encode(made)
    # A full disk costs the cache entry, not the result.
    with suppress(StorageError), disk.atomic(path, durable=False) as stream:
        stream.write(hashlib.sha256(body).digest())
        stream.write(body)
    return made
