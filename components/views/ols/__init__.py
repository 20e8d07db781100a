"""The obstacle-surface page."""

from collections.abc import Mapping
from typing import Any

from aerorisk.components.results.blocks import Block, Export, Section, Table, View
from aerorisk.components.views.ols import (
    cut,
    exports,
    height_map,
    obstacle_tables,
    projections,
    scene,
    slices,
    tables,
)
from aerorisk.core.methods.ols.flights import published
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.study import OlsStudy

_METHOD = """\
**Surfaces.** Every runway end gets each chosen standard's surfaces, and the horizontal and conical ones go
round them all. An obstacle is held against the lowest surface over any part of it.

**Risk.** Each flight's offset and height are read where it crosses each section. An obstacle's risk is its
location probability (eq. 15): that of a flight being further out than its near edge, and lower than its top.
This counts every flight beyond that edge, so it overstates a narrow obstacle's risk. It is given three ways.

1. *The count.* k of n flights did so, with the exact binomial limits. With none, the limit is about 3/n.
2. *The bound.* The nearest flight went a share T of the way from the median flight to the obstacle, in offset
   and height together. At most 3/n of flights go further. That share falls as the slower of a Pareto tail of
   power α and an unseen normal component w times as wide as the flights, over a way of D of their spreads:

       bound = 3/n × max( T^α, 2 Φ(−(1 − T) D / w) )

   α and w are the two assumptions under Safety target. α is lowered where the flights show a heavier tail,
   and in proportion under 200 flights.
3. *The paper's fit.* If Pearson's test finds offset and height independent, each gets a mixture of up to
   three normal distributions; if not, they are joined through their normal scores.

       P(y, z) = p_lateral(y) × p_vertical(z)

The finding rests on the first two, for all obstacles together. Without flights it is that of the surfaces.

Source: Silva and de Barros (2016), *Quantitative Risk Evaluation of Obstacle Limitation Surfaces for Final
Approaches at Airports*, Journal of Aviation Technology and Engineering 5(2).
"""
_LIMITS = (
    "A thousand ordinary flights say little about one in ten million. Below about 3/n the bound holds only "
    "if the tails are no heavier than assumed.",
    "Measurement error in the tracks is counted as deviation, and one bad track can widen the bound.",
    "The risk is for one operation on one runway end, and only where a section has 8 flights. Engine "
    "failures "
    "and runway excursions are included only if the tracks hold them.",
    "Every runway end takes the same type unless it is given its own. Centrelines slope evenly, and "
    "shielding "
    "is not allowed for.",
    "The standards' values come from open sources: confirm them against your own copy.",
)


def _overview(study: OlsStudy, result: OlsResult) -> list[Block]:
    """First comes the figure that the verdict rests on."""
    blocks: list[Block] = []
    if result.cut:
        blocks.append(cut.chart(study, result, result.cut))
    elif result.sections and (not result.obstacles or not result.plan):
        blocks += projections.charts(study, result)
    if result.plan:
        blocks.append(height_map.overview(study, result))
    return blocks


def _airspace(study: OlsStudy, result: OlsResult) -> list[Block]:
    is_in_overview = not result.obstacles or not result.plan
    return [scene.explorer(study, result), *([] if is_in_overview else projections.charts(study, result))]


def _comparison(study: OlsStudy, result: OlsResult) -> list[Block]:
    return [
        *tables.printed(study, result),
        tables.comparison(result),
        *tables.along_the_runway(study, result),
    ]


def _sources(study: OlsStudy, result: OlsResult) -> list[Block]:
    blocks: list[Block] = [tables.fits(result)] if result.sections else []
    if result.track_rows:
        blocks.append(
            Table("tracks", "What became of the tracks", ("Stage", "Outcome", "Count"), result.track_rows)
        )
    return [*blocks, *tables.dimensions(result)]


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
        Section("surface", "Overview", _overview),
        Section("obstacles", "Obstacles", obstacle_tables.blocks, _has_obstacles),
        Section("limits", "Height limits", height_map.blocks, lambda study, result: bool(result.plan)),
        Section("airspace", "Airspace", _airspace, _has_flights),
        Section("sections", "Sections", slices.blocks, _has_flights),
        Section("comparison", "Comparison", _comparison, _has_flights),
        Section("sources", "Fits and standards", _sources),
    ),
    method=_METHOD,
    limits=_LIMITS,
    exports=(
        Export("obstacles.csv", "Obstacles (CSV)", obstacle_tables.obstacles_csv, _has_obstacles),
        Export("penetrations.csv", "Penetrations (CSV)", obstacle_tables.penetrations_csv, _has_obstacles),
        Export("sections.csv", "Sections (CSV)", tables.sections_csv, _has_flights),
        Export("height-limits.geojson", "Height limits (GeoJSON)", exports.limits_geojson),
        Export("height-limits.kml", "Height limits (KML)", exports.limits_kml),
        Export("surfaces.geojson", "Surfaces (GeoJSON)", exports.geojson),
        Export("surfaces.kml", "Surfaces (KML)", exports.kml),
    ),
    follow_ups={"airport": _after_airport},
)
