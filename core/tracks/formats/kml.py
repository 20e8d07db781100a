"""Timed positions in KML: tracks, as FlightAware and loggers write them, or a placemark a report."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs import markup
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.table import Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.tracks.formats import feeds, records

_TRACKERS = re.compile(
    r"flightaware|flightradar|adsbexchange|ads-b exchange|planefinder|radarbox|opensky",
    re.IGNORECASE,
)
_TRANSPONDER_STEP_FT = 25
# Metres rounded to whole numbers are up to this far from the feet that they were made from.
_ROUNDING_FT = 1.7
_FEWEST_REPORTS = 3


class _Report(NamedTuple):
    """track: the placemark's number, or 0 for a report that is a placemark of its own."""

    track: int
    name: str
    folder: str
    time: str
    place: list[str]


def is_kml(head: str) -> bool:
    return bool(re.search(r"<(\w+:)?kml\b", head[:2000]))


def read(file: File) -> Table:
    """KML's altitudes are above sea level, but flight trackers fill them with the transponder's."""
    text = decoding.whole_text(file)
    reports = list(_reports(text, file))
    if not reports:
        raise InputError(
            f"{file.name} has no timed positions: it needs a track or timed placemarks, not a drawn line"
        )
    lons, lats, metres = zip(*([*report.place, "", ""][:3] for report in reports), strict=True)
    columns = {
        "time": [report.time for report in reports],
        "latitude": lats,
        "longitude": lons,
        records.ALTITUDE_M: metres,
    }
    names = _names(reports)
    if _TRACKERS.search(text) or _is_in_transponder_steps(metres):
        why = "The KML is a flight tracker's, so its altitudes were taken as pressure altitudes."
        found = records.from_columns("KML", {**columns, "callsign": names}, file, "altitude_ft", why)
        return (
            Table(feeds.zero_is_ground(found.frame), found.reading) if "altitude_ft" in found.frame else found
        )
    # Loggers call every track the same, so the name alone does not tell aircraft apart.
    flights = [
        f"{file.name} #{report.track} {name}".strip() for report, name in zip(reports, names, strict=True)
    ]
    why = "The KML is not a flight tracker's, so its altitudes were taken as above sea level."
    return records.from_columns("KML", {**columns, "flight_id": flights}, file, "true_altitude_ft", why)


def _is_in_transponder_steps(metres: Sequence[str]) -> bool:
    feet = pd.to_numeric(pd.Series(metres), errors="coerce").dropna().unique() * FT_PER_M
    feet = feet[np.isfinite(feet)]
    off_step_ft = np.abs(feet - _TRANSPONDER_STEP_FT * np.round(feet / _TRANSPONDER_STEP_FT))
    return len(feet) >= 8 and bool((off_step_ft <= _ROUNDING_FT).mean() > 0.95)


def _names(reports: Sequence[_Report]) -> list[str]:
    """A placemark's name that does not repeat, such as its time, labels the report and not the aircraft."""
    uses = Counter(report.name for report in reports)
    return [
        report.name if report.name and uses[report.name] >= _FEWEST_REPORTS else report.folder
        for report in reports
    ]


def _reports(text: str, file: File) -> Iterator[_Report]:
    document = ""
    folder = ""
    number = 0
    for tag, parent_tag, element in markup.elements(text, "KML", file):
        if tag == "name" and parent_tag in ("Document", "Folder"):
            name = (element.text or "").strip()[:100]
            document = name if parent_tag == "Document" else document
            # Flightradar24 keeps its reports in a folder called Route.
            folder = "" if parent_tag == "Document" or name == "Route" else name
        elif tag == "Placemark":
            number += 1
            found = list(_placemark(element, number, folder or document, file))
            modes = {(each.text or "").strip() for each in element.iterfind(".//{*}altitudeMode")}
            if found and "relativeToGround" in modes:
                raise InputError(f"{file.name} gives heights above the terrain: export absolute altitudes")
            file.count(not found, "placemark", "without a timed position skipped")
            yield from found
            element.clear()


def _placemark(mark: Element, number: int, folder: str, file: File) -> Iterator[_Report]:
    name = markup.text_of(mark, "name")[:100]
    for track in mark.iterfind(".//{*}Track"):
        times = [(each.text or "").strip() for each in track.iterfind("{*}when")]
        places = [re.split(r"[\s,]+", (each.text or "").strip()) for each in track.iterfind("{*}coord")]
        if len(times) != len(places):
            raise InputError(
                f"{file.name}: track {name!r} has {len(times)} times but {len(places)} positions"
            )
        yield from (
            _Report(number, name, folder, time, place) for time, place in zip(times, places, strict=True)
        )
    time = markup.text_of(mark, "TimeStamp/when") or markup.text_of(mark, "TimeSpan/begin")
    place = mark.findtext(".//{*}Point/{*}coordinates")
    if time and place:
        yield _Report(0, name, folder, time, place.strip().split(","))
