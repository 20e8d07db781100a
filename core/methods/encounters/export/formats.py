"""The three formats. Each writer takes blocks of tracks as they come, and keeps none."""

import io
import itertools
import shutil
import struct
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from aerorisk.core.methods.encounters.export.tracks import Tracks

OpenMember = Callable[[str], AbstractContextManager[IO[bytes]]]
"""Opens a file of a folder or a zip for writing. Only one may be open at a time."""

FILES_IN_A_FOLDER = 10_000
_MOTION = ("north_ft", "east_ft", "altitude_ft", "track_deg", "speed_kt", "climb_fpm")
_DAA_HEADER = b"NAME, sx, sy, sz, trk, gs, vs, time\n[none], [ft], [ft], [ft], [deg], [knot], [fpm], [s]\n"
_DAA_NAMES = ("Ownship", "Intruder")


def write_parquet(blocks: Iterable[Tracks], stream: IO[bytes], about: str) -> None:
    """One table with a row for each second of each encounter. `about` goes into its metadata."""
    tables = (_long_table(tracks, about) for tracks in blocks)
    first = next(tables)
    # The footer is held in memory until the end, so only the encounter's number gets statistics there.
    with pyarrow.parquet.ParquetWriter(
        stream, first.schema, compression="zstd", use_dictionary=False, write_statistics=["encounter"]
    ) as writer:
        for table in itertools.chain([first], tables):
            writer.write_table(table)


def _long_table(tracks: Tracks, about: str) -> pa.Table:
    columns = {name: np.repeat(values, tracks.rows) for name, values in _by_encounter(tracks).items()}
    columns["time_s"] = tracks.time_s.astype(np.int32)
    for aircraft in range(2):
        for name in _MOTION:
            columns[f"ac{aircraft + 1}_{name}"] = getattr(tracks, name)[:, aircraft].astype(np.float32)
    return pa.table(columns, metadata={"aerorisk": about})


def write_daidalus(blocks: Iterable[Tracks], open_member: OpenMember) -> None:
    """A scenario file of NASA's DAIDALUS for each encounter: x is east, y north, and the ownship first."""
    with _weights_file(open_member) as add_weights:
        for tracks in blocks:
            add_weights(tracks)
            columns = [tracks.east_ft, tracks.north_ft, tracks.altitude_ft]
            columns += [tracks.track_deg, tracks.speed_kt, tracks.climb_fpm]
            names = np.tile(_DAA_NAMES, len(tracks.time_s))
            # Adding zero turns −0 into 0.
            cells = [
                names,
                *(column.ravel().round(3) + 0.0 for column in columns),
                np.repeat(tracks.time_s, 2),
            ]
            text = _csv(cells)
            line_starts = np.append(0, np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1)
            for index, span in zip(tracks.index.tolist(), tracks.spans, strict=True):
                with open_member(daidalus_name(index)) as stream:
                    stream.write(_DAA_HEADER + text[line_starts[2 * span.start] : line_starts[2 * span.stop]])


def daidalus_name(index: int) -> str:
    """Where an encounter's scenario file lies in the folder or zip."""
    return f"{index // FILES_IN_A_FOLDER:04d}/encounter-{index:08d}.daa"


def write_waypoints(blocks: Iterable[Tracks], open_member: OpenMember, count: int) -> None:
    """Lincoln Laboratory's binary waypoints file, little-endian.

    It starts with the numbers of encounters and of aircraft (uint32). An encounter has each aircraft's first
    north, east and altitude in feet, and then for each aircraft a count of updates (uint16) and their times,
    norths, easts and altitudes. All but the counts are doubles.
    """
    with _weights_file(open_member) as add_weights, open_member("encounters.dat") as stream:
        stream.write(struct.pack("<II", count, 2))
        for tracks in blocks:
            add_weights(tracks)
            time_s = np.broadcast_to(tracks.time_s[:, None], tracks.north_ft.shape)
            points = np.stack([time_s, tracks.north_ft, tracks.east_ft, tracks.altitude_ft], axis=-1)
            points = points.astype("<f8")
            parts = []
            for span in tracks.spans:
                parts.append(points[span.start, :, 1:].tobytes())
                for updates in np.moveaxis(points[span][1:], 1, 0):
                    parts.append(struct.pack("<H", len(updates)) + updates.tobytes())
            stream.write(b"".join(parts))


@contextmanager
def _weights_file(open_member: OpenMember) -> Iterator[Callable[[Tracks], object]]:
    """Neither format has a place for weights. They wait on disk, and follow as `weights.csv`."""
    with tempfile.TemporaryFile() as waiting:
        waiting.write(b"encounter,weight,nmac,loss_of_well_clear,under_ground\n")
        yield lambda tracks: waiting.write(_csv(list(_by_encounter(tracks).values())))
        waiting.seek(0)
        with open_member("weights.csv") as stream:
            shutil.copyfileobj(waiting, stream)


def _by_encounter(tracks: Tracks) -> dict[str, np.ndarray]:
    return {
        "encounter": tracks.index.astype(np.int64),
        "weight": tracks.weight,
        "nmac": tracks.is_nmac.astype(np.int8),
        "loss_of_well_clear": tracks.loses_well_clear.astype(np.int8),
        "under_ground": tracks.is_under_ground.astype(np.int8),
    }


def _csv(columns: list[np.ndarray]) -> bytes:
    buffer = io.BytesIO()
    table = pa.table({str(place): column for place, column in enumerate(columns)})
    pyarrow.csv.write_csv(table, buffer, pyarrow.csv.WriteOptions(include_header=False, quoting_style="none"))
    return buffer.getvalue()
