"""The surfaces, height limits and obstacles for a GIS or Google Earth. Altitudes are above sea level."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import numpy as np

from aerorisk.core.base.text import probability
from aerorisk.core.methods.ols.fit.distribution import iso_curve
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards import contours, site, surfaces
from aerorisk.core.methods.ols.standards.tables import STANDARDS
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.methods.ols.wording import phrases

_KML_COLOURS = {"flights": "99b27200", "standard": "44009fe6", "limit": "33739e00", "obstacle": "ff005ed5"}


@dataclass(frozen=True)
class _Feature:
    """Each part is a polygon as its rings, or for an obstacle one point, as rows of x, y, z in the frame."""

    name: str
    kind: str
    parts: list[list[np.ndarray]]
    properties: dict[str, Any]


def mesh(study: OlsStudy, result: OlsResult) -> np.ndarray:
    """The paper's iso-probability surface (Figures 7 and 8): for each section, rows of x, y and z."""
    return np.array(
        [np.insert(iso_curve(each, study.tls, result.reach), 0, each.x_m, axis=1) for each in result.sections]
    )


def geojson(study: OlsStudy, result: OlsResult) -> bytes:
    """The flights' surface, every standard surface and the obstacles."""
    return _geojson(result, _surfaces(study, result))


def kml(study: OlsStudy, result: OlsResult) -> bytes:
    """The same as `geojson`."""
    return _kml(result, _surfaces(study, result))


def limits_geojson(study: OlsStudy, result: OlsResult) -> bytes:
    """The height-limit map: for each contour, the area in which the limit is under it. Then the obstacles."""
    return _geojson(result, _limits(result))


def limits_kml(study: OlsStudy, result: OlsResult) -> bytes:
    """The same as `limits_geojson`."""
    return _kml(result, _limits(result))


def release_geojson(study: OlsStudy, result: OlsResult) -> bytes:
    """Each cell of the map of released airspace, with the height that is gained there. A loss is negative."""
    assert result.release
    release = result.release
    half_x_m, half_y_m = (release.x_m[1] - release.x_m[0]) / 2, (release.y_m[1] - release.y_m[0]) / 2
    square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) * (half_x_m, half_y_m, 0)
    cells = []
    for y_m, by_fit, by_bound in zip(
        release.y_m, release.fit.difference_m, release.bound.difference_m, strict=True
    ):
        for x_m, fit_m, bound_m in zip(release.x_m, by_fit, by_bound, strict=True):
            if bound_m is not None:
                said: dict[str, Any] = {
                    "gained_by_fit_m": fit_m,
                    "gained_by_bound_m": bound_m,
                    "tls": study.tls,
                }
                said["origin"] = result.provenance[0].origin
                cells.append(
                    _Feature(
                        "Released airspace", "release", [[_ring(square + np.array([x_m, y_m, 0]))]], said
                    )
                )
    return _geojson(result, cells)


def _surfaces(study: OlsStudy, result: OlsResult) -> Iterator[_Feature]:
    if len(result.sections) > 1:
        grid = mesh(study, result)
        source = result.provenance[0]
        corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
        quads = np.stack(corners, axis=2).reshape(-1, 4, 3)
        name = f"Surface at {probability(study.tls)}{' (notional)' if source.origin == 'notional' else ''}"
        said = {
            "tls": study.tls,
            "origin": source.origin,
            "source": source.detail,
            "basis": "the paper's fit",
        }
        yield _Feature(name, "flights", [[_ring(quad)] for quad in quads], said)
    for standard, own in site.surfaces_of(result).items():
        for surface in own:
            yield _Feature(
                f"{STANDARDS[standard]}: {phrases.surface_name(surface.name, surface.runway)}",
                "standard",
                [[_ring(face)] for face in surface.faces],
                {"standard": standard, "runway": surface.runway, "is_evaluation": surface.is_evaluation},
            )
    yield from _obstacles(result)


def _limits(result: OlsResult) -> Iterator[_Feature]:
    elevation_m = result.place.elevation_m
    every = surfaces.every(site.surfaces_of(result))
    for contour in contours.contours(every, contours.levels_m(elevation_m)[::-1]):
        limit_m = round(contour.level_m + elevation_m)
        parts = [
            [np.insert(ring, 2, contour.level_m, axis=1) for ring in piece]
            for piece in contours.rings(contour.area)
        ]
        said = {"limit_under_m": limit_m, "standards": ", ".join(result.dimensions)}
        yield _Feature(f"Limit under {limit_m:,} m above sea level", "limit", parts, said)
    yield from _obstacles(result)


def _obstacles(result: OlsResult) -> Iterator[_Feature]:
    for each in result.obstacles:
        said = {
            "top_above_threshold_m": each.top_m,
            "worst_penetration_m": each.worst_penetration_m,
            "worst_surface": each.worst_surface and phrases.worst_surface(each),
            "hits": each.hits,
            "risk_upper": each.risk_upper,
            "probability": each.probability,
        }
        for standard, depth_m in zip(result.dimensions, each.penetrations_m, strict=True):
            said[f"penetration_m_{standard}"] = depth_m
        yield _Feature(each.name, "obstacle", [[np.array([[each.x_m, each.y_m, each.top_m]])]], said)


def _geojson(result: OlsResult, features: Iterable[_Feature]) -> bytes:
    made = []
    for feature in features:
        polygons = [[_geodetic(result, ring) for ring in part] for part in feature.parts]
        shape: dict[str, Any] = {"type": "MultiPolygon", "coordinates": polygons}
        if feature.kind == "obstacle":
            shape = {"type": "Point", "coordinates": polygons[0][0][0]}
        said = {"name": feature.name, "kind": feature.kind, "altitude": "metres above sea level"}
        made.append({"type": "Feature", "geometry": shape, "properties": said | feature.properties})
    return json.dumps({"type": "FeatureCollection", "features": made}).encode()


def _kml(result: OlsResult, features: Iterable[_Feature]) -> bytes:
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", f"{result.place.airport} {result.place.runway}")
    for kind, colour in _KML_COLOURS.items():
        style = ElementTree.SubElement(document, "Style", id=kind)
        _add(style, "PolyStyle/color", colour)
        _add(style, "LineStyle/color", f"ff{colour[2:]}")
    for feature in features:
        mark = _add(document, "Placemark")
        _add(mark, "name", feature.name)
        _add(mark, "styleUrl", f"#{feature.kind}")
        data = _add(mark, "ExtendedData")
        for name, value in feature.properties.items():
            _add(
                ElementTree.SubElement(data, "Data", name=name), "value", "" if value is None else str(value)
            )
        shapes = _add(mark, "MultiGeometry")
        for part in feature.parts:
            _add_shape(shapes, feature.kind == "obstacle", [_geodetic(result, ring) for ring in part])
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _add_shape(parent: ElementTree.Element, is_point: bool, rings: list[list[list[float]]]) -> None:
    shape = _add(parent, "Point" if is_point else "Polygon")
    _add(shape, "extrude", str(int(is_point)))
    _add(shape, "altitudeMode", "absolute")
    for number, ring in enumerate(rings):
        boundary = "innerBoundaryIs" if number else "outerBoundaryIs"
        text = " ".join(",".join(map(str, point)) for point in ring)
        _add(shape, "coordinates" if is_point else f"{boundary}/LinearRing/coordinates", text)


def _ring(face: np.ndarray) -> np.ndarray:
    """Closed, and anticlockwise from above."""
    ring = np.vstack([face, face[:1]])
    is_anticlockwise = ring[:-1, 0] @ ring[1:, 1] >= ring[1:, 0] @ ring[:-1, 1]
    return ring if is_anticlockwise else ring[::-1]


def _geodetic(result: OlsResult, points: np.ndarray) -> list[list[float]]:
    lat, lon = site.frame_of(result.place).to_geodetic(points[:, 0], points[:, 1])
    altitude_m = points[:, 2] + result.place.elevation_m
    rows: list[list[float]] = np.column_stack([lon.round(7), lat.round(7), altitude_m.round(2)]).tolist()
    return rows


def _add(parent: ElementTree.Element, path: str, text: str | None = None) -> ElementTree.Element:
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text and re.sub(r"[\x00-\x1f]", " ", text)
    return parent
