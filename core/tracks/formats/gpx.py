"""GPX tracks, as satellite receivers and flight apps log them."""

import re

from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import markup
from aerorisk.core.inputs.tables import decoding
from aerorisk.core.inputs.tables.table import Table
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.tracks.formats import records


def is_gpx(head: str) -> bool:
    return head.startswith("<") and bool(re.search(r"<(\w+:)?gpx\b", head))


def read(file: File) -> Table:
    """Each track is one aircraft. Waypoints and routes are plans, not reports."""
    points: list[tuple[str | None, ...]] = []
    flights: list[str] = []
    tracks = 0
    for tag, _, element in markup.elements(decoding.whole_text(file), "GPX", file):
        if tag == "trkpt":
            time = markup.text_of(element, "time")
            points.append((time, element.get("lat"), element.get("lon"), markup.text_of(element, "ele")))
            element.clear()
        elif tag == "trk":
            tracks += 1
            name = markup.text_of(element, "name")[:100]
            flights += [f"{file.name} #{tracks} {name}".strip()] * (len(points) - len(flights))
            element.clear()
        elif tag in ("wpt", "rtept"):
            file.count(1, "waypoint", "skipped")
    if not points:
        raise InputError(f"{file.name} has no track: waypoints and routes do not say where an aircraft flew")
    if len(flights) < len(points):
        raise InputError(f"{file.name} is not valid GPX: it has points outside any track")
    times, lats, lons, metres = zip(*points, strict=True)
    if not any(times):
        raise InputError(f"{file.name} has a track without times: export the recorded log, not a drawn route")
    columns = {
        "time": times,
        "latitude": lats,
        "longitude": lons,
        records.ALTITUDE_M: metres,
        "flight_id": flights,
    }
    return records.from_columns(
        "GPX", columns, file, "true_altitude_ft", "GPX elevations were taken as above sea level."
    )
