"""The aerodrome in the frame of the study's runway: every runway end, with its category and dimensions."""

import bisect
import cmath
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import RunwayFrame
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.inputs.airports import Airport, ApproachType, Part77Category, Runway
from aerorisk.core.methods.ols.result import OlsResult, Place
from aerorisk.core.methods.ols.standards import evaluation_tables, surfaces, tables
from aerorisk.core.methods.ols.standards.ends import Category, Layout, RunwayEnd
from aerorisk.core.methods.ols.standards.surfaces import Built, Sheets
from aerorisk.core.methods.ols.standards.tables import Dimension, Standard
from aerorisk.core.methods.ols.study import OlsStudy, OwnCategory

# The field lengths at which the code number steps up (Annex 14, Table 1-1).
_CODE_EDGES_M = (800, 1200, 1800)
_BASELINE_M = 1000.0
_TYPE_OF: Mapping[Part77Category | None, ApproachType] = {
    "visual-utility": "non-instrument",
    "visual": "non-instrument",
    "non-precision-utility": "non-precision",
    "non-precision": "non-precision",
    "non-precision-low": "non-precision",
    "precision": "precision-cat1",
}
# The most demanding category of Part 77 that a runway of each type can have.
_PART77_OF: Mapping[ApproachType, Part77Category] = {
    "non-instrument": "visual",
    "non-precision": "non-precision-low",
    "precision-cat1": "precision",
    "precision-cat2-3": "precision",
}


@dataclass(frozen=True)
class Site:
    """All the runway ends, the study's own first, and the distinct sets of dimensions that they use."""

    ends: tuple[RunwayEnd, ...]
    sheets: tuple[Sheets, ...]

    def __hash__(self) -> int:
        return hash((self.ends, tuple(self.sheets[0])))

    @property
    def built(self) -> Built:
        """Each standard's surfaces."""
        return _built(self, tuple(self.sheets[0]))


class Frame(NamedTuple):
    """Another threshold in the study's frame: its place, the direction out along its approach, its height."""

    origin: complex
    turn: complex
    z_m: float

    def own(self, places: Any) -> Any:
        """From the study's frame to this one."""
        return (places - self.origin) / self.turn

    def in_study(self, places: Any) -> Any:
        """From this frame to the study's."""
        return self.origin + self.turn * places


def place(airport: Airport, runway: Runway) -> Place:
    """A runway's threshold, which is the origin of its frame."""
    elevation_m = runway.elevation_ft * M_PER_FT
    return Place(airport=airport.code, runway=runway.name, **vars(runway.threshold), elevation_m=elevation_m)


def frame_of(origin: Place) -> RunwayFrame:
    """What turns a latitude and longitude into a distance and an offset, and back."""
    return RunwayFrame(origin.lat_deg, origin.lon_deg, origin.heading_deg)


def frame_within(other: Place, origin: Place) -> Frame:
    """Where one threshold lies in the frame of another."""
    if other == origin:
        return Frame(0j, 1 + 0j, 0.0)
    x_m, y_m = frame_of(origin).to_frame(*frame_of(other).to_geodetic([0.0, _BASELINE_M], 0.0))
    threshold, further_out = x_m + 1j * y_m
    outward = further_out - threshold
    return Frame(threshold, outward / abs(outward), other.elevation_m - origin.elevation_m)


def rule_in_force(airport: Airport) -> Standard:
    """Part 77 in the United States, and Annex 14 elsewhere."""
    return "part77" if airport.is_in_united_states else "annex14"


def of(study: OlsStudy, airport: Airport, chosen: Runway, assumed: ApproachType = "precision-cat1") -> Site:
    """Place every runway end, and look up its dimensions. An end of no stated type takes `assumed`."""
    rows = {airport.runway(row.runway, "runway_ends").name: row for row in study.runway_ends}
    ordered = sorted(airport.runways, key=lambda way: (way.name != chosen.name, way.name != chosen.opposite))
    standards = study.standards or (rule_in_force(airport),)
    sheets: dict[tuple[Category, bool, float], Sheets] = {}
    ends = []
    for runway in ordered:
        is_chosen = runway.name == chosen.name
        row = rows.get(runway.name, OwnCategory())
        category = _category(study, runway, row, is_chosen, assumed)
        kind = (category, runway.is_paved, runway.width_m * ("annex14-2030" in standards))
        if kind not in sheets:
            field = "runway_ends" if runway.name in rows else "approach_type"
            sheets[kind] = {each: _sheet(study, each, category, runway, field) for each in standards}
        usual_clearway_m = study.clearway_m if is_chosen else 0
        frame = frame_within(place(airport, runway), place(airport, chosen))
        ends.append(
            RunwayEnd(
                layout=_layout(
                    airport, runway, usual_clearway_m if row.clearway_m is None else row.clearway_m
                ),
                x_m=frame.origin.real,
                y_m=frame.origin.imag,
                z_m=frame.z_m,
                turn_deg=math.degrees(cmath.phase(frame.turn)),
                category=category,
                sheets=list(sheets).index(kind),
            )
        )
    return Site(tuple(ends), tuple(sheets.values()))


def surfaces_of(result: OlsResult) -> Built:
    """The surfaces that a result's obstacles were held against."""
    return Site(result.ends, result.sheets).built


@functools.lru_cache(maxsize=16)
def _built(site: Site, order: Sequence[Standard]) -> Built:
    """`order` is in the key because equal sites may list their standards differently."""
    return surfaces.build(site.ends, site.sheets)


def _layout(airport: Airport, runway: Runway, clearway_m: float) -> Layout:
    return Layout(
        name=runway.name,
        opposite=runway.opposite,
        start_m=runway.displaced_m,
        end_m=-runway.landing_length_m,
        opposite_threshold_m=runway.opposite_displaced_m - runway.landing_length_m,
        start_height_m=(runway.start_elevation_ft - runway.elevation_ft) * M_PER_FT,
        end_height_m=(runway.end_elevation_ft - runway.elevation_ft) * M_PER_FT,
        datum_m=(airport.elevation_ft - runway.elevation_ft) * M_PER_FT,
        clearway_m=clearway_m,
        published_length_m=runway.published_length_m,
        elevation_uncertainty_m=runway.elevation_uncertainty_m,
    )


def _category(
    study: OlsStudy, runway: Runway, row: OwnCategory, is_chosen: bool, assumed: ApproachType
) -> Category:
    """One type holds for all the standards: that of the end's row, the study, the data, or `assumed`."""
    length_m = round(runway.published_length_m or runway.length_m)
    code = row.code_number or study.code_number or bisect.bisect(_CODE_EDGES_M, length_m) + 1
    typed = row if row.approach_type or row.part77_runway else study
    typed_type = typed.approach_type or _TYPE_OF.get(typed.part77_runway)
    approach_type = typed_type or runway.approach.type or assumed
    # Annex 14 has no Cat II or III column for a short runway. Unless that was typed for it, it takes Cat I.
    is_insisted = row.approach_type or (is_chosen and study.approach_type)
    if approach_type == "precision-cat2-3" and code < 3 and not is_insisted:
        approach_type = "precision-cat1"
    stated = runway.approach.part77 if _TYPE_OF.get(runway.approach.part77) == approach_type else None
    return Category(
        source="study" if typed_type else "runway data" if runway.approach.type else "assumed",
        approach_type=approach_type,
        code_number=code,
        part77_runway=typed.part77_runway or stated or _PART77_OF[approach_type],
        design_group=row.design_group or study.design_group,
    )


def _sheet(
    study: OlsStudy, standard: Standard, category: Category, runway: Runway, field: str
) -> tuple[Dimension, ...]:
    if standard == "part77":
        return tables.part77(category.part77_runway, runway.is_paved)
    if standard == "pans-ops":
        return tables.pans_ops({row.plane: (row.a, row.b, row.c_m) for row in study.oas_constants})
    if standard == "annex14-2030":
        is_instrument = category.approach_type != "non-instrument"
        sheet = tables.annex14_2030(is_instrument, category.design_group, runway.width_m)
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
