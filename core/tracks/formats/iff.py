"""The Integrated Flight Format of NASA's Sherlock data warehouse: comma-separated records of several types.

The places of the fields are those of versions 2.6 to 2.15, as the open-source reader of PARA-ATM lists them.
That is a secondary source: the specification itself was not at hand.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.sheets import Sheet
from aerorisk.core.inputs.tables.table import Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.tracks.formats import records

_FLIGHT_KEY, _AIRCRAFT_TYPE = 2, 9
# The places of the fields in a track point, record type 3. The altitude is in hundreds of feet.
_TRACK_POINT = {
    "time (s)": 1,
    "flight_id": _FLIGHT_KEY,
    "squawk": 3,
    "callsign": 7,
    "latitude": 9,
    "longitude": 10,
    records.ALTITUDE_FL: 11,
    "icao24": 39,
}
_HEADERS = (*_TRACK_POINT, "aircraft")
_FEWEST_FIELDS = 13
_WHY = (
    "IFF altitudes were taken as already on the local altimeter setting, as the FAA's systems give them at "
    "low level."
)


def is_iff(head: str) -> bool:
    return bool(
        re.search(
            r'^"?1"?,"?IFF\b|^[23],\d{9,10}(\.\d*)?,\d+,([^,\n]*,){4}[A-Za-z]', head[:5000], re.MULTILINE
        )
    )


def read(file: File) -> Table:
    if not any(re.search(r'^"?3"?,', block, re.MULTILINE) for block in decoding.blocks(file)):
        raise InputError(f"{file.name} is an IFF file without track points, which are records of type 3")

    def batches(wanted: Sequence[int]) -> Iterator[pd.DataFrame]:
        types: dict[str, str] = {}
        first = 1
        for lines in _lines(file):
            yield _track_points(lines, first, types, file)
            first += len(lines)

    return records.from_sheet(Sheet("Sherlock IFF", _HEADERS, [], batches), file, "qnh_altitude_ft", _WHY)


def _lines(file: File) -> Iterator[pa.Array]:
    rest = ""
    for block in decoding.blocks(file):
        whole, newline, rest = (rest + block.replace('"', "")).rpartition("\n")
        if len(rest) > decoding.BLOCK_BYTES:
            raise InputError(f"{file.name} is not an IFF file: one of its lines has no end")
        if newline:
            yield pc.utf8_trim_whitespace(pa.array(whole.split("\n")))
    yield pa.array([rest.strip()])


def _track_points(lines: pa.Array, first: int, types: dict[str, str], file: File) -> pd.DataFrame:
    """`types` gathers the aircraft type of each flight from its header and flight plans, records 2 and 4."""
    for line in lines.filter(pc.match_substring_regex(lines, "^[24],")).to_pylist():
        fields = line.split(",", _AIRCRAFT_TYPE + 1)
        if len(fields) > _AIRCRAFT_TYPE and fields[_AIRCRAFT_TYPE] not in ("", "?"):
            types.setdefault(fields[_FLIGHT_KEY], fields[_AIRCRAFT_TYPE])
    is_point = np.asarray(pc.starts_with(lines, "3,"))
    is_whole = pc.count_substring(lines, ",").to_numpy() >= _FEWEST_FIELDS - 1
    file.count(int((is_point & ~is_whole).sum()), "report", "left out: the line is cut short")
    is_point = is_point & is_whole
    # Older versions end before the Mode S address.
    padded = pc.binary_join_element_wise(lines.filter(is_point), "," * max(_TRACK_POINT.values()), "")
    split = pc.split_pattern(padded, ",", max_splits=max(_TRACK_POINT.values()) + 1)
    cells = {}
    for header, place in _TRACK_POINT.items():
        texts = pc.list_element(split, place)
        cells[header] = pc.if_else(pc.is_in(texts, pa.array(["", "?"])), None, texts)
    known = pc.index_in(cells["flight_id"], pa.array(list(types), pa.string()))
    cells["aircraft"] = pa.array(list(types.values()), pa.string()).take(known)
    # A flight's key is unique only within one facility's file.
    cells["flight_id"] = pc.binary_join_element_wise(
        cells["callsign"].fill_null(""), cells["flight_id"], " #"
    )
    batch = pa.table(cells).to_pandas()
    return batch.set_axis(first + np.flatnonzero(is_point)).set_axis(range(len(cells)), axis=1)
