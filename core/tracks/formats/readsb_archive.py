"""A day of readsb traces: a tar file with one gzipped JSON trace for each aircraft, as adsb.lol publishes.

The world's day unpacks to tens of gigabytes. So each trace is cut to the airport as it is read, and most are
passed over without being parsed, because their text holds no position near it.
"""

import gzip
import io
import json
import lzma
import math
import re
import tarfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.base import geodesy, limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import M_PER_NM
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.coordinates import parse_position
from aerorisk.core.inputs.tables import sheets
from aerorisk.core.inputs.tables.table import Table, counted
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.storage.datakinds import NeedsOptionsError, Preview, ReadOptions, Source
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.formats import positions

RADIUS_NM = 30.0
MOST_MEMBERS = 500_000
MOST_UNCUT_TRACES = 2_000
TRACE_BYTES = 50 * limits.MB
_TRACE_NAME = re.compile(r"(^|/)trace_(full|recent)_~?[0-9a-f]{6}\.json(\.gz)?$", re.IGNORECASE)
# Heat maps and other files come before the traces.
_MEMBERS_LOOKED_AT = 1000
_ROUND_BYTES = 32 * limits.MB
_TRACES_AT_ONCE = 100
_MOST_DAMAGED_SHARE = 0.01
# Real traces unpack to about seven times their size.
_GREATEST_EXPANSION = 200
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError)
_NM_PER_DEG = 60.0


class _Packed(NamedTuple):
    name: str
    content: bytes


class _Cut(NamedTuple):
    """What some traces hold near the airport, the names of those that cannot be read, and their size."""

    parts: list[Table]
    damaged: list[str]
    unpacked_bytes: int


def is_archive(path: Path) -> bool:
    with suppress(*_DAMAGE, InputError), tarfile.open(path) as archive:
        members = islice(_members(archive, path), _MEMBERS_LOOKED_AT)
        return any(_TRACE_NAME.search(member.name) for member in members)
    return False


def options_in_study(path: Path, values: Mapping[str, Any]) -> dict[str, str]:
    """An archive that a study names by its path is cut to the study's airport."""
    airport = values.get("airport")
    return {"airport": airport[:80]} if airport and isinstance(airport, str) and is_archive(path) else {}


def read(source: Source, context: Context) -> Table:
    """The reports within RADIUS_NM of the airport in the reading options. A small archive needs none."""
    centre = _centre(source) if source.options.airport else None
    parts: list[Table] = []
    damaged: list[str] = []
    traces = 0
    unpacked_bytes = 0
    for packed in _rounds(source):
        traces += len(packed)
        if not centre and traces > MOST_UNCUT_TRACES:
            raise _asking(f"{source.name} is a readsb archive of over {MOST_UNCUT_TRACES:,} aircraft")
        for cut in context.map(_cut_some, (packed, centre), range(0, len(packed), _TRACES_AT_ONCE)):
            parts += cut.parts
            damaged += cut.damaged
            unpacked_bytes += cut.unpacked_bytes
            _check_size(unpacked_bytes, source.path, source.name)
            sheets.check_rows(sum(len(part.frame) for part in parts), source.name)
        context.report(None, f"Reading the tracks: {traces:,} aircraft")

    unread = f"{counted(len(damaged), 'trace')} could not be read, the first being {''.join(damaged[:1])}"
    if len(damaged) > max(_MOST_DAMAGED_SHARE * traces, 1) or len(damaged) == traces:
        raise InputError(f"{source.name} is damaged: {unread}")
    where = f"within {RADIUS_NM:.0f} NM of {source.options.airport}" if centre else "with positions"
    if not parts:
        raise _asking(f"{source.name} has none of its {traces:,} aircraft {where}")
    notes = [
        f"Of the archive's {counted(traces, 'trace')}, {len(parts):,} have reports {where}, which are kept."
    ]
    if damaged:
        notes.append(f"{unread}.")
    whole = positions.joined(parts)
    # The traces are one feed, however many files they are.
    frame = whole.frame.drop(columns="file", errors="ignore")
    return Table(frame, replace(whole.reading, format="readsb archive", notes=tuple(notes)))


def _centre(source: Source) -> LocalPlane:
    typed = source.options.airport or ""
    with suppress(InputError):
        return LocalPlane(*parse_position(typed))
    try:
        return runways.table(runways.NASR).airport(typed).plane
    except InputError as error:
        raise _asking(f"{source.name} cannot be cut to its airport: {error.message}") from None


def _asking(cause: str) -> NeedsOptionsError:
    message = (
        f"{cause}. Give the airport to cut it to in the reading option `airport`: a code, or a latitude and "
        'longitude such as "37.62, -122.38"'
    )
    return NeedsOptionsError(message, Preview(summary=message))


def _check_size(size: int, path: Path, name: str) -> None:
    if size > max(_GREATEST_EXPANSION * path.stat().st_size, 4 * TRACE_BYTES):
        raise InputError(f"{name} unpacks to more than {_GREATEST_EXPANSION} times its size")


def _members(archive: tarfile.TarFile, path: Path, name: str = "") -> Iterator[tarfile.TarInfo]:
    for count, member in enumerate(archive, 1):
        if count > MOST_MEMBERS:
            raise InputError(f"{name} holds more than {MOST_MEMBERS:,} files")
        _check_size(member.offset_data + member.size, path, name)
        yield member


def _rounds(source: Source) -> Iterator[list[_Packed]]:
    """The traces as they are stored, a few megabytes at a time."""
    packed: list[_Packed] = []
    size = 0
    try:
        with tarfile.open(source.path) as archive:
            for member in _members(archive, source.path, source.name):
                if member.isfile() and _TRACE_NAME.search(member.name):
                    stream = archive.extractfile(member)
                    assert stream
                    packed.append(_Packed(member.name.rpartition("/")[2], stream.read(TRACE_BYTES)))
                    size += len(packed[-1].content)
                if size > _ROUND_BYTES:
                    yield packed
                    packed = []
                    size = 0
            # A whole tar file ends in empty blocks, and tarfile takes a missing header for its end.
            archive.fileobj.seek(archive.offset)
            if archive.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise tarfile.ReadError("its end is missing")
    except _DAMAGE as error:
        raise InputError(
            f"{source.name} is damaged or cut short ({error}). If it came in parts (.tar.aa, .tar.ab), join "
            "them into one file first"
        ) from error
    yield packed


def _cut_some(shared: tuple[list[_Packed], LocalPlane | None], start: int) -> _Cut:
    packed, centre = shared
    patterns = _nearby_patterns(centre) if centre else []
    parts = []
    damaged = []
    unpacked_bytes = 0
    for name, content in packed[start : start + _TRACES_AT_ONCE]:
        try:
            text = _unpacked(content)
            unpacked_bytes += len(text)
            if patterns and not any(pattern.search(text) for pattern in patterns):
                continue
            trace = json.loads(text)
            points = _near(trace["trace"], centre) if centre else trace["trace"]
            if points:
                kept = json.dumps({**trace, "trace": points}).encode()
                parts.append(positions.read_file(File(name, io.BytesIO(kept), len(kept), ReadOptions())))
        except (*_DAMAGE, ValueError, KeyError, IndexError, TypeError, RecursionError, InputError):
            damaged.append(name)
    return _Cut(parts, damaged, unpacked_bytes)


def _unpacked(content: bytes) -> bytes:
    """Traces are gzipped, although their names end in .json."""
    if content.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(content)) as unpacked:
            content = unpacked.read(TRACE_BYTES)
    if not content[-100:].rstrip().endswith(b"}"):
        raise ValueError("cut short, or too large")
    return content


def _nearby_patterns(centre: LocalPlane) -> list[re.Pattern[bytes]]:
    """Patterns for the whole degrees of a nearby latitude and longitude. A trace that is near has one."""
    reach_deg = 1.05 * RADIUS_NM / _NM_PER_DEG
    furthest_lat_deg = min(abs(centre.lat_deg) + reach_deg, 89.9)
    lon_reach_deg = min(reach_deg / math.cos(math.radians(furthest_lat_deg)), 180)
    latitudes = np.linspace(centre.lat_deg - reach_deg, centre.lat_deg + reach_deg, 5)
    longitudes = geodesy.turn_deg(0, centre.lon_deg + np.linspace(-lon_reach_deg, lon_reach_deg, 1000))
    east = "|".join(sorted({str(int(abs(each))) for each in longitudes}))
    north = sorted({int(abs(each)) for each in latitudes})
    return [re.compile(rf"{degrees}\.\d*\s*,\s*-?(?:{east})[.,]".encode()) for degrees in north]


def _near(points: list[Any], centre: LocalPlane) -> list[Any]:
    """A point is a list of the time, latitude, longitude and more."""
    lat_deg = np.array([point[1] for point in points], float)
    lon_deg = np.array([point[2] for point in points], float)
    apart_m = geodesy.distance_m(centre.lat_deg, centre.lon_deg, lat_deg, lon_deg)
    return [points[index] for index in np.flatnonzero(apart_m <= RADIUS_NM * M_PER_NM)]
