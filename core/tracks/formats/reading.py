"""The reports of an upload. Several files are parsed side by side, on the workers of the run's engine."""

import ctypes
import io
import sys
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from aerorisk.core.base import limits
from aerorisk.core.inputs.tables import sheets, unpacking
from aerorisk.core.inputs.tables.table import Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.storage.datakinds import Source
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.formats import positions, readsb_archive

# Files are held in memory and handed out in rounds of this size. A larger file is parsed where it lies.
_ROUND_BYTES = 64 * limits.MB
# A worker gets small files in bundles of this size, so that handing them over costs less than parsing them.
_BUNDLE_BYTES = 1 * limits.MB


def table(source: Source, context: Context) -> Table:
    """The same table whatever the engine and its number of workers."""
    if readsb_archive.is_archive(source.path):
        return readsb_archive.read(source, context)
    parts = []
    count = 0
    for part in _parts(source, context):
        parts.append(part)
        count += len(part.frame)
        sheets.check_rows(count, source.name)
        context.report(None, f"Reading the tracks: {count:,} reports")
    whole = positions.joined(parts)
    parts.clear()
    release_freed_memory()
    return whole


def release_freed_memory() -> None:
    """Give the system back what parsing has freed. Otherwise each thread's heap keeps it for that thread."""
    pa.default_memory_pool().release_unused()
    # Only the GNU C library has this function, and needs it.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _parts(source: Source, context: Context) -> Iterator[Table]:
    waiting: list[File] = []
    waiting_bytes = 0
    for file in unpacking.files(source):
        if waiting_bytes + file.size > _ROUND_BYTES:
            yield from _parsed(waiting, context)
            waiting = []
            waiting_bytes = 0
        if file.size > _ROUND_BYTES:
            yield positions.read_file(file)
        else:
            waiting.append(replace(file, stream=io.BytesIO(file.start(file.size))))
            waiting_bytes += file.size
    yield from _parsed(waiting, context)


def _parsed(files: list[File], context: Context) -> Iterator[Table]:
    bundles: list[list[File]] = []
    room_bytes = 0
    for file in files:
        if room_bytes <= 0:
            bundles.append([])
            room_bytes = _BUNDLE_BYTES
        bundles[-1].append(file)
        room_bytes -= file.size
    if len(bundles) > 1:
        for parts in context.map(_parse_bundle, bundles, range(len(bundles))):
            yield from parts
    elif bundles:
        yield from _parse_bundle(bundles, 0)


def _parse_bundle(bundles: list[list[File]], index: int) -> list[Table]:
    return [positions.read_file(file) for file in bundles[index]]
