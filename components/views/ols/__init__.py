"""The obstacle-surface page."""

from collections.abc import Mapping
from typing import Any

from aerorisk.components.results.blocks import Export, Section, View
from aerorisk.components.views.ols import airspace, exports, height_map, obstacle_tables, scene, tables
from aerorisk.core.methods.ols.flights import published
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.study import OlsStudy

_METHOD = """\
**The rule.** Every runway end gets each standard's surfaces, and the horizontal and conical ones go round
them all. An obstacle is clear if it is under the lowest surface over any part of it, by more than the
accuracy of its data, and no observed flight passed through it.

**The flights.** Each flight's offset and height are read at cross-sections along its own runway. It passes
through an obstacle if a wing overlaps it and the wheels are under its top. All runways and operations count,
each by its share of the flights.

**The risk** is evidence for an aeronautical study of an obstacle that breaks the rule. Where flights passed
through, it is their share, with exact binomial limits. Otherwise its upper 95% bound is the greatest of:

1. Student's t with ν degrees of freedom, scaled to pass through the tenth outermost flight.
2. A share 3/n of flights too rare to be in the sample, normal and w times as wide as the others.
3. The same share, scattered about each of the outermost flights.

Each is multiplied by the share of its tail that lies within the obstacle's width and the wingspan.

**The paper's fit** gives offset and height a mixture of up to three normal distributions each, and takes

    P(y, z) = p_lateral(y) × p_vertical(z)

if Pearson's test finds them independent. It is shown beside the bound, and does not decide a finding.

Source: Silva and de Barros (2016), *Quantitative Risk Evaluation of Obstacle Limitation Surfaces for Final
Approaches at Airports*, Journal of Aviation Technology and Engineering 5(2).
"""
_LIMITS = (
    "Below about 3 in n flights, the bound holds only if the tails are no heavier than assumed. Blunders and "
    "engine failures that are rarer than the sample can show are outside it.",
    "Measurement error in the tracks counts as deviation, and one bad track raises the bound along its path.",
    "TERPS, national rules, shielding and the military surfaces of 14 CFR 77.21 are not assessed.",
    "The standards' values come from open sources: confirm them against your own copy.",
)


def _has_flights(study: OlsStudy, result: OlsResult) -> bool:
    return bool(result.sections)


def _has_obstacles(study: OlsStudy, result: OlsResult) -> bool:
    return bool(result.obstacles)


def _after_airport(values: Mapping[str, Any]) -> dict[str, Any]:
    """The runways were the last airport's, and its built-in flights must not stand in unasked."""
    changes: dict[str, Any] = {}
    if values["runway"]:
        changes["runway"] = ""
    home = published.HOMES.get(values["preset"])
    if home and values["airport"] and values["airport"] != home.airport:
        changes["preset"] = "local"
    return changes


VIEW = View(
    sections=(
        Section("limits", "Height limits", height_map.blocks),
        Section("surface", "3D view", scene.blocks),
        Section("obstacles", "Obstacles", obstacle_tables.blocks, _has_obstacles),
        Section("airspace", "Airspace", airspace.blocks, _has_flights),
        Section("sources", "Data", tables.of_the_sources),
    ),
    method=_METHOD,
    limits=_LIMITS,
    exports=(
        Export("obstacles.csv", "Obstacles (CSV)", obstacle_tables.obstacles_csv, _has_obstacles),
        Export("penetrations.csv", "Penetrations (CSV)", obstacle_tables.penetrations_csv, _has_obstacles),
        Export("sections.csv", "Sections (CSV)", tables.sections_csv, _has_flights),
        Export(
            "released-airspace.geojson",
            "Released airspace (GeoJSON)",
            exports.release_geojson,
            lambda study, result: bool(result.release),
        ),
        Export("height-limits.geojson", "Height limits (GeoJSON)", exports.limits_geojson),
        Export("height-limits.kml", "Height limits (KML)", exports.limits_kml),
        Export("surfaces.geojson", "Surfaces (GeoJSON)", exports.geojson),
        Export("surfaces.kml", "Surfaces (KML)", exports.kml),
    ),
    follow_ups={"airport": _after_airport},
)
