"""X-Plane's apt.dat, version 850 and later.

Each line begins with a row code. Code 1 opens an airport, 100 is one of its runways, and 1302 gives a key
and a value. A runway's line has its width in metres, its surface, five other fields, and nine fields for each
end, of which the first four are the name, latitude, longitude and displacement in metres.
"""

import math
import re
from collections.abc import Iterator

import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.runways.rows import ENDS, RunwayFile
from aerorisk.core.inputs.tables import decoding, table
from aerorisk.core.inputs.tables.table import Reading, counted
from aerorisk.core.inputs.tables.unpacking import File

_OPENING = re.compile(r"[IA][ \t]*[\r\n]+\s*(\d{3,4})\b(.*)")
_OLDEST_VERSION = 850
_RUNWAY = "100"
_METADATA = "1302"
# Seaplane bases (16) and heliports (17) are wanted only because they end the airport before them.
_WANTED_LINE = re.compile(r"\n[^\S\n]*((?:1|16|17|100|1302)[^\S\n][^\n]*)")
_METADATA_COLUMNS = {"icao_code": "airport", "iata_code": "iata", "city": "city"}
_SOFT_SURFACES = {"3": "TURF", "4": "DIRT", "5": "GRAVEL", "12": "DIRT", "13": "WATER", "14": "SNOW"}
_FIRST_END = 8
_FIELDS_AN_END = 9
_LONGEST_LINE = 100_000


def is_apt_dat(file: File) -> bool:
    return not table.is_binary_table(file) and bool(_OPENING.match(decoding.opening(file)))


def read(file: File) -> RunwayFile:
    opening = _OPENING.match(decoding.opening(file))
    assert opening
    if int(opening[1]) < _OLDEST_VERSION:
        raise InputError(
            f"{file.name} is an apt.dat of version {opening[1]}; {_OLDEST_VERSION} or later is needed"
        )
    runways: list[tuple[dict[str, str | float], dict[str, str | float]]] = []
    airport: dict[str, str | float] = {}
    unreadable = 0
    for fields in _lines(file):
        try:
            if fields[0] == _RUNWAY:
                runways.append((airport, _runway(fields)))
            elif fields[0] != _METADATA:
                # If this line cannot be read, its runways must not go to the airport before it.
                airport = {}
                airport = _airport(fields)
            elif len(fields) > 2 and fields[1] in _METADATA_COLUMNS:
                airport[_METADATA_COLUMNS[fields[1]]] = " ".join(fields[2:])
        except (ValueError, IndexError):
            unreadable += 1
    quality = ["apt.dat has no elevations for runway ends. Built-in ones are used where they exist."]
    if unreadable:
        quality.append(f"{counted(unreadable, 'line')} of airports or runways could not be read.")
    if not runways:
        raise InputError(f"{file.name} is an apt.dat without a land runway. {' '.join(quality[1:])}".strip())
    frame = pd.DataFrame([airport | runway for airport, runway in runways])
    reading = Reading("X-Plane apt.dat", notes=tuple(file.notes))
    cycle = re.search(r"data cycle (\d{4}\.\d\d)", opening[2])
    dated = f"X-Plane's data cycle {cycle[1]}." if cycle else "X-Plane's apt.dat, which states no date."
    return RunwayFile(frame, reading, dated, tuple(quality))


def _lines(file: File) -> Iterator[list[str]]:
    """The fields of the wanted lines. The world's file has 12 million lines, nearly all of them taxiways."""
    unfinished = ""
    for block in decoding.blocks(file):
        whole, line_end, rest = (unfinished + block).rpartition("\n")
        unfinished = (line_end + rest)[:_LONGEST_LINE]
        yield from map(str.split, _WANTED_LINE.findall(whole))
    yield from map(str.split, _WANTED_LINE.findall(unfinished))


def _airport(fields: list[str]) -> dict[str, str | float]:
    """The line has the elevation in feet, two unused fields, the identifier and the name."""
    title = " ".join(fields[5:])
    return {
        "airport": fields[4],
        "other_codes": fields[4],
        "title": title,
        "airport_elevation_ft": _number(fields[1], 30_000),
        "closed": title.startswith("[X]"),
    }


def _runway(fields: list[str]) -> dict[str, str | float]:
    runway: dict[str, str | float] = {"width_ft": _number(fields[1], 10_000) * FT_PER_M}
    runway["surface"] = _SOFT_SURFACES.get(fields[2], "")
    for index, end in enumerate(ENDS):
        start = _FIRST_END + index * _FIELDS_AN_END
        name, lat_deg, lon_deg, displaced_m = fields[start : start + 4]
        runway[f"{end}_ident"] = name
        runway[f"{end}_lat_deg"] = _number(lat_deg, 90)
        runway[f"{end}_lon_deg"] = _number(lon_deg, 180)
        runway[f"{end}_displaced_ft"] = _number(displaced_m, 10_000) * FT_PER_M
    return runway


def _number(text: str, greatest: float) -> float:
    value = float(text)
    if not math.isfinite(value) or abs(value) > greatest:
        raise ValueError(text)
    return value
