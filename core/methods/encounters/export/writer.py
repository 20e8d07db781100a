"""Writing encounters to a file, a zip or a folder, none of which appears until it is whole."""

import io
import shutil
import uuid
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np

from aerorisk.core.base.errors import InputError, StorageError
from aerorisk.core.methods.encounters.export import formats, tracks
from aerorisk.core.methods.encounters.export.formats import OpenMember
from aerorisk.core.methods.encounters.export.sources import Encounters
from aerorisk.core.methods.encounters.export.tracks import Tracks
from aerorisk.core.storage import disk
from aerorisk.core.study.context import Context

FORMATS = ("parquet", "daa", "waypoints")
MOST_ENCOUNTERS = 2**32 - 1
"""The waypoints file counts them in 32 bits."""
MOST_FILES_IN_A_ZIP = 200_000
"""A zip's list of files is held in memory, so more scenario files than this go to a folder."""
_BLOCK = 1000


def write(encounters: Encounters, target: Path, form: str | None, count: int | None, context: Context) -> int:
    """Write the first `count` encounters, or the study's number, and give how many there were.

    Parquet is one file. The other two formats come with their weights and a note, in a zip if the target's
    name ends in .zip, and otherwise in a new folder. Without a `form`, a name that ends in .parquet gives it.
    """
    form = _checked_form(form, target)
    count = encounters.usual_count if count is None else count
    if isinstance(count, bool) or not 1 <= count <= MOST_ENCOUNTERS or count != int(count):
        raise InputError(f"must be a whole number from 1 to {MOST_ENCOUNTERS:,}", "encounters")
    count = int(count)
    if not target.resolve().parent.is_dir():
        raise InputError(f"{target} is not in an existing folder")
    if form != "parquet" and target.suffix.lower() != ".zip":
        with _new_folder(target) as open_member:
            _write_members(encounters, open_member, form, count, context)
        return count
    if target.is_dir():
        raise InputError(f"{target} is a folder")
    if form == "daa" and count > MOST_FILES_IN_A_ZIP:
        raise InputError(f"a zip takes {MOST_FILES_IN_A_ZIP:,} scenario files at most: name a folder instead")
    with disk.atomic(target) as stream:
        _write_stream(encounters, stream, form, count, context)
    return count


def content(encounters: Encounters, form: str, count: int) -> bytes:
    """A Parquet file or a zip of a few encounters, for a download."""
    buffer = io.BytesIO()
    _write_stream(encounters, buffer, form, count, Context())
    return buffer.getvalue()


def _checked_form(form: str | None, target: Path) -> str:
    if form is None and target.suffix.lower() == ".parquet":
        return "parquet"
    if form is None or form not in FORMATS:
        raise InputError(f"choose one of {', '.join(FORMATS)}", "format")
    return form


def _write_stream(encounters: Encounters, stream: IO[bytes], form: str, count: int, context: Context) -> None:
    if form == "parquet":
        formats.write_parquet(_blocks(encounters, count, context), stream, encounters.about)
        return
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def open_member(name: str) -> IO[bytes]:
            return archive.open(name, "w", force_zip64=not name.endswith((".daa", ".txt")))

        _write_members(encounters, open_member, form, count, context)


def _write_members(
    encounters: Encounters, open_member: OpenMember, form: str, count: int, context: Context
) -> None:
    with open_member("README.txt") as stream:
        stream.write(encounters.about.encode())
    if form == "daa":
        formats.write_daidalus(_blocks(encounters, count, context), open_member)
    else:
        formats.write_waypoints(_blocks(encounters, count, context), open_member, count)


@contextmanager
def _new_folder(target: Path) -> Iterator[OpenMember]:
    if target.exists():
        raise InputError(f"{target} exists already: name a new folder, or a file that ends in .zip")
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}.partial")

    def open_member(name: str) -> IO[bytes]:
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        return (partial / name).open("wb")

    try:
        yield open_member
        partial.rename(target)
    except OSError as error:
        raise StorageError(f"Cannot write {target.name}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _blocks(encounters: Encounters, count: int, context: Context) -> Iterator[Tracks]:
    nmac_factor = encounters.nmac_factor(count, context) if encounters.nmac_factor else 1.0
    for block in context.map(_block, (encounters, count), range(0, count, _BLOCK)):
        yield replace(block, weight=block.weight * np.where(block.is_nmac, nmac_factor, 1))
        done = int(block.index[-1]) + 1
        context.report(done / count, f"{done:,} of {count:,} encounters written")


def _block(shared: tuple[Encounters, int], start: int) -> Tracks:
    encounters, count = shared
    return tracks.of(encounters.pairs(np.arange(start, min(start + _BLOCK, count))), encounters.bench)
