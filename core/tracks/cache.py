"""The cleaned flights of a large data set, kept on disk so that no later study parses its files again."""

import zipfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import BaseModel

from aerorisk.core.base.errors import StorageError
from aerorisk.core.inputs.tables.table import Reading
from aerorisk.core.storage import datasets, disk
from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.report import TrackReport

# Fewer reports than this are parsed again in a fraction of a second.
FEWEST_REPORTS = 200_000
_ARRAYS = ("first", "time_s", "lat_deg", "lon_deg", "altitude_ft", "geometric_ft", "on_ground", "squawk")
_STEP = "flights"


class _Description(BaseModel):
    """All of `Flights` but its arrays."""

    labels: dict[str, list[str] | list[int]]
    altitude_kinds: list[str]
    report: TrackReport
    reading: Reading


def save(reference: str, flights: Flights) -> None:
    """Nothing is saved for a small data set, or if the disk is full."""
    with suppress(StorageError):
        if len(flights.time_s) < FEWEST_REPORTS or (path := datasets.derived_path(reference, _STEP)).exists():
            return
        description = _Description(
            labels=flights.label_lists,
            altitude_kinds=flights.altitude_kinds,
            report=flights.report,
            # The counts serve only to add up the notes of several files, which is done.
            reading=replace(flights.reading, counts={}),
        )
        arrays = {name: array for name in _ARRAYS if (array := getattr(flights, name)) is not None}
        arrays["description"] = np.frombuffer(description.model_dump_json().encode(), np.uint8)
        with disk.atomic(path, durable=False) as stream:
            np.savez(stream, **arrays)


def load(reference: str) -> Flights | None:
    """None if there is no copy. A damaged one fails its checksums, and is removed."""
    path = datasets.derived_path(reference, _STEP)
    try:
        with path.open("rb") as stream, np.load(stream) as stored:
            description = _Description.model_validate_json(stored["description"].tobytes())
            arrays = {name: stored[name] if name != "geometric_ft" else stored.get(name) for name in _ARRAYS}
    except (OSError, ValueError, KeyError, EOFError, TypeError, NotImplementedError, zipfile.BadZipFile):
        with suppress(OSError):
            path.unlink()
        return None
    labels = pd.DataFrame(description.labels, dtype=object)
    return Flights(
        **arrays,
        labels=labels.astype({"file": int}),
        altitude_kinds=description.altitude_kinds,
        report=description.report,
        reading=description.reading,
    )
