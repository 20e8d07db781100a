"""Position reports from any supported file, as one table in our columns and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from aerorisk.core.inputs.tables import decoding, jsonfiles, table
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.inputs.tables.unpacking import File, count_note
from aerorisk.core.tracks.formats import feeds, gpx, iff, igc, kml, report_columns
from aerorisk.core.tracks.formats.report_columns import ALTITUDES, COLUMNS, LABELS

__all__ = ["ALTITUDES", "COLUMNS", "LABELS", "joined", "read_file"]

_MOST_NOTES = 30
_FORMATS = ((kml.is_kml, kml.read), (gpx.is_gpx, gpx.read), (iff.is_iff, iff.read), (igc.is_igc, igc.read))


def read_file(file: File) -> Table:
    """The format is told from the content."""
    if table.is_binary_table(file):
        return report_columns.read_sheet(file, table.open_sheet(file, COLUMNS))
    if jsonfiles.is_json(file) and not jsonfiles.is_records(file):
        content = jsonfiles.document(file)
        if isinstance(content, dict) and (known := feeds.read(content, file)):
            frame, format = known
            labels = {name: _categories(frame[name]) for name in LABELS if name in frame}
            return Table(frame.assign(**labels), Reading(format, notes=tuple(file.notes)))
        return report_columns.read_sheet(file, jsonfiles.sheet_of(content, file))
    head = decoding.opening(file, 100_000)
    for is_format, read_format in _FORMATS:
        if is_format(head):
            return read_format(file)
    return report_columns.read_sheet(file, table.open_sheet(file, COLUMNS))


def joined(parts: Sequence[Table]) -> Table:
    """The reports of several files as one table, with every column that any of them has."""
    if len(parts) == 1:
        return parts[0]
    frames = [part.frame for part in parts]
    columns = {"file": np.repeat(np.arange(len(frames), dtype=np.int32), [len(frame) for frame in frames])}
    for name in dict.fromkeys(name for frame in frames for name in frame):
        cells = [frame[name] if name in frame else pd.Series(np.nan, frame.index) for frame in frames]
        if name in LABELS:
            columns[name] = union_categoricals([_categories(part) for part in cells])
        else:
            columns[name] = np.concatenate(cells)
    reading = next((part.reading for part in parts if part.reading.columns), parts[0].reading)
    reading = replace(
        reading, notes=_joined_notes(parts), unzoned=any(part.reading.unzoned for part in parts)
    )
    return Table(pd.DataFrame(columns, copy=False), reading)


def _joined_notes(parts: Sequence[Table]) -> tuple[str, ...]:
    """Running totals are added up. Any other note that counts something says how often it came."""
    totals = Counter[tuple[str, str]]()
    others = Counter[str]()
    for part in parts:
        totals.update(part.reading.counts)
        summed = {count_note(number, *what) for what, number in part.reading.counts.items()}
        others.update(note for note in part.notes if note not in summed)
    notes = [
        f"In each of {files:,} files: {note}" if files > 1 and note[0].isdigit() else note
        for note, files in others.items()
    ]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES:,} more notes like these are not shown."]
    sums = (count_note(number, *what) for what, number in totals.items())
    return (f"{len(parts):,} files were read.", *sums, *notes)


def _categories(cells: pd.Series) -> pd.Series:
    return cells if cells.dtype == "category" else cells.astype("str").astype("category")
