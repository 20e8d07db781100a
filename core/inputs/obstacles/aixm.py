"""The vertical structures of an AIXM 5.1 message. Each part of a structure is an obstacle.

A part's `elevation` is that of its top, and its `verticalExtent` is its height. A line or an outline becomes
a chain of overlapping circles.
"""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import markup
from aerorisk.core.inputs.markup import text_of
from aerorisk.core.inputs.tables import decoding, quantities, table
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.inputs.tables.unpacking import File

FORMAT = "AIXM 5.1"
_MOST_CIRCLES = 1_000_000
_CIRCLES_EVERY_M = 40.0
_LATITUDE_FIRST = re.compile(r"\b(4326|4258|4269)$")
_LONGITUDE_FIRST = re.compile(r"CRS:?84$")


class _Circle(NamedTuple):
    lat_deg: float
    lon_deg: float
    radius_m: float


def is_aixm(file: File) -> bool:
    opening = "" if table.is_binary_table(file) else decoding.opening(file, 100_000)
    return opening.startswith("<") and "aixm" in opening.lower()


def read(file: File) -> Table:
    # A structure may be listed once for each of its versions.
    versions: dict[str, list[Element]] = {}
    for tag, _, element in markup.elements(decoding.whole_text(file), FORMAT, file):
        if tag == "VerticalStructure":
            identifier = text_of(element, "identifier") or str(len(versions))
            slices = element.findall("{*}timeSlice/*")
            versions.setdefault(identifier, []).extend(
                each for each in slices if each.find("{*}part/*") is not None
            )
        elif tag in ("hasMember", "annotation", "lighting"):
            element.clear()
    rows: list[dict[str, str | float]] = []
    for slices in filter(None, versions.values()):
        structure = max(slices, key=_precedence)
        has_end = text_of(structure, "featureLifetime/TimePeriod/endPosition")
        file.count(bool(has_end), "structure", "with an end date kept as standing")
        try:
            for row in _rows(structure, file):
                rows.append(row)
                if len(rows) > _MOST_CIRCLES:
                    raise InputError(f"{file.name} has more than {_MOST_CIRCLES:,} obstacles")
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{file.name}, structure {text_of(structure, 'name')[:60]!r}: {error}") from None
    if not rows:
        raise InputError(f"{file.name} has no {FORMAT} vertical structure with a position")
    frame = pd.DataFrame(rows, range(1, len(rows) + 1))
    return Table(frame, Reading(FORMAT, notes=tuple(file.notes)))


def _precedence(version: Element) -> tuple[bool, str, str]:
    """The latest complete version counts."""
    is_complete = text_of(version, "interpretation") in ("BASELINE", "SNAPSHOT")
    return (
        is_complete,
        text_of(version, "sequenceNumber").zfill(12),
        text_of(version, "correctionNumber").zfill(12),
    )


def _rows(structure: Element, file: File) -> Iterator[dict[str, str | float]]:
    parts = structure.findall("{*}part/*")
    half_diagonal_m = (
        math.hypot(*np.nan_to_num([_metres(structure, "length"), _metres(structure, "width")])) / 2
    )
    radius_m = np.fmax(_metres(structure, "radius"), half_diagonal_m)
    for number, part in enumerate(parts, 1):
        name = text_of(structure, "name") or text_of(part, "designator") or text_of(structure, "type")
        if len(parts) > 1:
            name = f"{name} {text_of(part, 'designator') or number}"
        shape = next((each[0] for each in part if "horizontalProjection" in each.tag and len(each)), None)
        circles = [] if shape is None else list(_circles(shape))
        if shape is None or not circles:
            file.count(1, "part", "of a structure left out: it has no position")
            continue
        heights = {
            "amsl_m": _metres(shape, "elevation"),
            # Parts may stand on one another, so only a single part's extent is the height above ground.
            "agl_m": _metres(part, "verticalExtent") if len(parts) == 1 else math.nan,
            "horizontal_accuracy_m": _metres(shape, "horizontalAccuracy"),
            "vertical_accuracy_m": _metres(shape, "verticalAccuracy"),
        }
        for index, circle in enumerate(circles, 1):
            if len(circles) == len(parts) == 1:
                circle = circle._replace(radius_m=max(circle.radius_m, radius_m))
            yield {"name": f"{name} ({index})" if len(circles) > 1 else name, **circle._asdict(), **heights}


def _circles(shape: Element) -> Iterator[_Circle]:
    """An arc counts as its whole circle."""
    system = next((each.attrib["srsName"] for each in shape.iter() if "srsName" in each.attrib), "4326")
    if not (_LATITUDE_FIRST.search(system) or _LONGITUDE_FIRST.search(system)):
        raise ValueError(f"its coordinates are in {system[:60]}, not in WGS 84 latitude and longitude")
    dimensions = 3 if any(each.get("srsDimension") == "3" for each in shape.iter()) else 2
    for segment in shape.findall(".//{*}segments/*") or shape.findall(".//{*}LinearRing") or [shape]:
        lists = (each.text or "" for each in segment.iter() if each.tag.endswith(("}pos", "}posList")))
        points = np.array(" ".join(lists).split(), float).reshape(-1, dimensions)[:, :2]
        if _LONGITUDE_FIRST.search(system):
            points = points[:, ::-1]
        if not (np.abs(points) <= (90, 180)).all():
            raise ValueError("its coordinates are not a latitude and a longitude")
        if len(points) == 1:
            yield _Circle(points[0, 0], points[0, 1], float(np.nan_to_num(_metres(segment, "radius"))))
        for start, end in pairwise(points):
            length_m = geodesy.distance_m(*start, *end)
            count = math.ceil(length_m / _CIRCLES_EVERY_M)
            north_deg = end[0] - start[0]
            east_deg = geodesy.turn_deg(start[1], end[1])
            for share in (np.arange(count) + 0.5) / max(count, 1):
                yield _Circle(start[0] + share * north_deg, start[1] + share * east_deg, length_m / count / 2)


def _metres(parent: Element, tag: str) -> float:
    """NaN if it is not given."""
    element = parent.find(f"{{*}}{tag}")
    if element is None or not (element.text or "").strip():
        return math.nan
    unit = quantities.LENGTH.recognise(
        element.get("uom", "").replace("[nmi_i]", "NM").replace("[ft_i]", "ft")
    )
    if unit is None:
        raise ValueError(f"its {tag} has no unit of length")
    return float(quantities.LENGTH.convert(float(element.text or ""), unit, "m"))
