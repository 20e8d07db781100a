"""The aerodrome in the frame of the study's runway: every runway end, with its category and dimensions."""

import bisect
import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import RunwayFrame
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.methods.ols.result import Comparison, OlsResult, Place
from aerorisk.core.methods.ols.standards import evaluation_tables, geometry, surfaces, tables
from aerorisk.core.methods.ols.standards.ends import Category, Layout, RunwayEnd
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.standards.tables import Dimension, Standard
from aerorisk.core.methods.ols.study import OlsStudy, OwnCategory

# The field lengths at which the code number steps up (Annex 14, Table 1-1).
_CODE_EDGES_M = (800, 1200, 1800)
_BASELINE_M = 1000.0


@dataclass(frozen=True)
class Site:
    """All the runway ends, the study's own first, and the distinct sets of dimensions that they use."""

    ends: tuple[RunwayEnd, ...]
    sheets: tuple[dict[Standard, tuple[Dimension, ...]], ...]


def threshold_rise_m(runway: Runway) -> float:
    """How far a displaced threshold is above the start of the pavement, on an even slope."""
    return (runway.end_elevation_ft - runway.elevation_ft) * M_PER_FT * runway.displaced_m / runway.length_m


def place(airport: Airport, runway: Runway) -> Place:
    """The origin and the direction of the study's frame."""
    elevation_m = _threshold_elevation_m(runway)
    return Place(airport=airport.code, runway=runway.name, **vars(runway.threshold), elevation_m=elevation_m)


def frame_of(origin: Place) -> RunwayFrame:
    """What turns a latitude and longitude into a distance and an offset, and back."""
    return RunwayFrame(origin.lat_deg, origin.lon_deg, origin.heading_deg)


def frame_distance(distance_m: Any, runway: Runway, is_departure: bool) -> Any:
    """The x of a section, in metres: its distance is before the threshold, or past the end for departures."""
    return -runway.landing_length_m - distance_m if is_departure else distance_m


def of(study: OlsStudy, airport: Airport, chosen: Runway) -> Site:
    """Place every runway end of the airport, and look up its dimensions in each chosen standard."""
    rows = {airport.runway(row.runway, "runway_ends").name: row for row in study.runway_ends}
    ordered = sorted(airport.runways, key=lambda way: (way.name != chosen.name, way.name != chosen.opposite))
    sheets: dict[Category, dict[Standard, tuple[Dimension, ...]]] = {}
    ends = []
    for runway in ordered:
        is_chosen = runway.name == chosen.name
        row = rows.get(runway.name, OwnCategory())
        category = _category(study, runway, row, is_chosen)
        if category not in sheets:
            field = "runway_ends" if runway.name in rows else "approach_type"
            sheets[category] = {each: _sheet(study, each, category, field) for each in study.standards}
        usual_clearway_m = study.clearway_m if is_chosen else 0
        clearway_m = usual_clearway_m if row.clearway_m is None else row.clearway_m
        threshold, outward = (0j, 1 + 0j) if is_chosen else _placed(runway, chosen)
        ends.append(
            RunwayEnd(
                layout=_layout(airport, runway, clearway_m),
                x_m=threshold.real,
                y_m=threshold.imag,
                z_m=_threshold_elevation_m(runway) - _threshold_elevation_m(chosen),
                turn_deg=math.degrees(cmath.phase(outward)),
                category=category,
                sheets=list(sheets).index(category),
            )
        )
    return Site(tuple(ends), tuple(sheets.values()))


def surfaces_of(result: OlsResult) -> Built:
    """The surfaces that a result's obstacles were held against."""
    if result.is_one_runway:
        own = RunwayEnd(layout=result.layout)
        return surfaces.build([own, own.opposite_end()], [result.dimensions])
    return surfaces.build(result.ends, result.sheets)


def comparisons(
    built: Built, runway: str, x_m: Sequence[float], is_departure: bool
) -> list[list[Comparison]]:
    """At each distance, the half-width and height of each standard's approach or take-off surface."""
    rows: list[list[Comparison]] = [[] for _ in x_m]
    for standard, every in built.items():
        own = surfaces.corridor(every, runway, is_departure)
        for row, x, height_m in zip(rows, x_m, geometry.lowest(own, x_m, 0), strict=True):
            if np.isfinite(height_m):
                half_width_m = max(surface.half_width_at(x) for surface in own)
                row.append(Comparison(standard=standard, half_width_m=half_width_m, height_m=height_m))
            else:
                row.append(Comparison(standard=standard, half_width_m=None, height_m=None))
    return rows


def _threshold_elevation_m(runway: Runway) -> float:
    return runway.elevation_ft * M_PER_FT + threshold_rise_m(runway)


def _placed(runway: Runway, chosen: Runway) -> tuple[complex, complex]:
    """A runway's threshold in the chosen one's frame, and the direction that leads out along its approach."""
    x_m, y_m = chosen.threshold.to_frame(*runway.threshold.to_geodetic([0.0, _BASELINE_M], 0.0))
    threshold, further_out = x_m + 1j * y_m
    return threshold, further_out - threshold


def _layout(airport: Airport, runway: Runway, clearway_m: float) -> Layout:
    level_m = _threshold_elevation_m(runway)
    return Layout(
        name=runway.name,
        opposite=runway.opposite,
        start_m=runway.displaced_m,
        end_m=-runway.landing_length_m,
        opposite_threshold_m=runway.opposite_displaced_m - runway.landing_length_m,
        start_height_m=runway.elevation_ft * M_PER_FT - level_m,
        end_height_m=runway.end_elevation_ft * M_PER_FT - level_m,
        datum_m=airport.elevation_ft * M_PER_FT - level_m,
        clearway_m=clearway_m,
    )


def _category(study: OlsStudy, runway: Runway, row: OwnCategory, is_chosen: bool) -> Category:
    code = row.code_number or study.code_number or bisect.bisect(_CODE_EDGES_M, runway.length_m) + 1
    approach_type = row.approach_type or study.approach_type
    # A short runway beside a Cat II or III one has no such column, and takes the most demanding that it has.
    if approach_type == "precision-cat2-3" and code < 3 and not is_chosen and not row.approach_type:
        approach_type = "precision-cat1"
    return Category(
        approach_type=approach_type,
        code_number=code,
        part77_runway=row.part77_runway or study.part77_runway,
        design_group=row.design_group or study.design_group,
    )


def _sheet(study: OlsStudy, standard: Standard, category: Category, field: str) -> tuple[Dimension, ...]:
    if standard == "part77":
        return tables.part77(category.part77_runway)
    if standard == "pans-ops":
        return tables.pans_ops({row.plane: (row.a, row.b, row.c_m) for row in study.oas_constants})
    if standard == "annex14-2030":
        sheet = tables.annex14_2030(category.approach_type != "non-instrument", category.design_group)
        sheet += evaluation_tables.dimensions(
            study.evaluation_surfaces,
            category.approach_type,
            category.design_group,
            study.serves_smaller_groups,
            study.light_aeroplanes,
        )
    else:
        try:
            sheet = tables.annex14(
                standard,
                category.approach_type,
                category.code_number,
                study.code_letter_f,
                study.takeoff_turns,
            )
        except ValueError as error:
            raise InputError(str(error), field) from None
    return tables.with_inner_edge(sheet, study.inner_edge_m) if study.inner_edge_m else sheet
