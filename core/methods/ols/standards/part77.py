"""14 CFR Part 77: imaginary surfaces (77.19), notice criteria (77.9) and obstruction heights (77.17)."""

from collections.abc import Iterator, Sequence

import numpy as np

from aerorisk.core.base.units import M_PER_FT, M_PER_NM
from aerorisk.core.methods.ols.standards import annex14, geometry, rounds
from aerorisk.core.methods.ols.standards.ends import Pavement, Plan, RunwayEnd, pavements
from aerorisk.core.methods.ols.standards.geometry import Faces, Station, Surface

_LONG_RUNWAY_FT = 3200
_NOTICE_HEIGHT_M = 200 * M_PER_FT
_LONG_NOTICE_SLOPE = 1 / 100
_LONG_NOTICE_REACH_M = 20_000 * M_PER_FT
_SHORT_NOTICE_SLOPE = 1 / 50
_SHORT_NOTICE_REACH_M = 10_000 * M_PER_FT
_HALF_RUNWAY_WIDTH_M = 100 * M_PER_FT
_OBSTRUCTION_ANYWHERE_M = 499 * M_PER_FT
_OBSTRUCTION_NEARBY_M = 200 * M_PER_FT
_NEARBY_M = 3 * M_PER_NM
_RISE_BEYOND = 100 * M_PER_FT / M_PER_NM


def surfaces(plans: Sequence[Plan]) -> Iterator[Surface]:
    """The surfaces of 77.19. They start from the pavement's ends, wherever the thresholds are."""
    circles = []
    for runway in pavements(plans):
        plan = runway.ends[0]
        offset_m = plan.sheet["Primary", "offset"]
        ends_m = (plan.layout.start_m + offset_m, plan.layout.end_m - offset_m)
        circles += [(plan.end.place(x_m), runway.greatest("Horizontal", "radius")) for x_m in ends_m]
        for each in runway.ends:
            yield from _approach(each, runway)
        primary = plan.layout.along(*ends_m, runway.greatest("Primary", "width"))
        beside = geometry.sides(primary, plan.sheet["Transitional", "slope"], _horizontal_m(plan))
        yield plan.placed("Primary", "strip", geometry.corridor(primary), runway.name)
        yield plan.placed("Transitional", "side", beside, runway.name)
    sheet = plans[0].sheet
    outline = rounds.Outline.of(circles)
    z_m = plans[0].datum_m + sheet["Horizontal", "height"]
    yield rounds.horizontal("Horizontal", outline, z_m)
    yield rounds.conical(outline, z_m, sheet["Conical", "slope"], sheet["Conical", "width"])


def notice_slope_m(ends: Sequence[RunwayEnd], centres: np.ndarray, radii_m: np.ndarray) -> np.ndarray:
    """The height of the slope of 77.9(b) over each obstacle; infinite beyond its reach.

    It rises from the nearest point of each runway, and every runway is taken as 200 ft wide.
    """
    is_long = _has_long_runway(ends)
    slope = _LONG_NOTICE_SLOPE if is_long else _SHORT_NOTICE_SLOPE
    reach_m = _LONG_NOTICE_REACH_M if is_long else _SHORT_NOTICE_REACH_M
    heights_m = np.full(len(centres), np.inf)
    for end in ends:
        layout = end.layout
        local = (centres - end.place(0)) / end.turn
        abeam_m = local.real.clip(layout.end_m, layout.start_m)
        aside_m = np.maximum(np.abs(local.imag) - _HALF_RUNWAY_WIDTH_M, 0)
        away_m = np.maximum(np.hypot(local.real - abeam_m, aside_m) - radii_m, 0)
        level_m = np.interp(
            abeam_m, (layout.end_m, layout.start_m), (layout.end_height_m, layout.start_height_m)
        )
        own_m = np.where(away_m <= reach_m, end.z_m + level_m + slope * away_m, np.inf)
        heights_m = np.minimum(heights_m, own_m)
    return heights_m


def notice_top_m(slope_m: np.ndarray, ground_m: np.ndarray) -> np.ndarray:
    """The top above which the FAA must have notice: that slope, or 200 ft above the ground (77.9(a))."""
    return np.minimum(slope_m, ground_m + _NOTICE_HEIGHT_M)


def obstruction_top_m(
    ends: Sequence[RunwayEnd], centres: np.ndarray, radii_m: np.ndarray, ground_m: np.ndarray
) -> np.ndarray:
    """The top above which an object is an obstruction by its height alone (77.17(a)(1) and (2)).

    That is 499 ft above the ground. Near an airport with a runway over 3,200 ft it is 200 ft above the higher
    of the ground and the airport, and 100 ft more for each nautical mile beyond 3 from the reference point.
    """
    anywhere_m = ground_m + _OBSTRUCTION_ANYWHERE_M
    if not _has_long_runway(ends):
        return anywhere_m
    beyond_m = np.maximum(np.abs(centres - reference_point(ends)) - radii_m - _NEARBY_M, 0)
    base_m = np.maximum(ground_m, ends[0].z_m + ends[0].layout.datum_m)
    return np.minimum(anywhere_m, base_m + _OBSTRUCTION_NEARBY_M + _RISE_BEYOND * beyond_m)


def is_near_the_airport(ends: Sequence[RunwayEnd], centres: np.ndarray) -> np.ndarray:
    """Whether each place is within 6 NM of the reference point, where 77.17(a)(2) reaches 499 ft."""
    return np.abs(centres - reference_point(ends)) <= 2 * _NEARBY_M


def reference_point(ends: Sequence[RunwayEnd]) -> complex:
    """The centre of the runways, each weighted by its length. It stands for the published point."""
    middles = [end.place((end.layout.start_m + end.layout.end_m) / 2) for end in ends]
    return complex(np.average(middles, weights=[end.layout.start_m - end.layout.end_m for end in ends]))


def _has_long_runway(ends: Sequence[RunwayEnd]) -> bool:
    return any(round(end.layout.length_m / M_PER_FT) > _LONG_RUNWAY_FT for end in ends)


def _horizontal_m(plan: Plan) -> float:
    return plan.layout.datum_m + plan.sheet["Horizontal", "height"]


def _approach(plan: Plan, runway: Pavement) -> Iterator[Surface]:
    """Its inner edge is as wide as the primary surface, which the more precise end of the runway sets."""
    sheet = plan.sheet
    width_m = runway.greatest("Primary", "width")
    length_m = sheet["Approach", "first length"] + sheet.get(("Approach", "second length"), 0)
    divergence = (sheet["Approach", "outer width"] - width_m) / 2 / length_m
    first = Station(plan.layout.start_m + sheet["Primary", "offset"], width_m / 2, plan.layout.start_height_m)
    approach = geometry.fan(first, 1, annex14.legs(sheet, "Approach", divergence))
    beside = geometry.sides(approach[:2], sheet["Transitional", "slope"], _horizontal_m(plan))
    if ("Transitional", "width past the conical") in sheet:
        beside += _beside_the_second_section(plan, approach, divergence)
    yield plan.named("Approach", "approach", geometry.corridor(approach))
    yield plan.placed("Transitional", "side", beside)


def _beside_the_second_section(plan: Plan, approach: Sequence[Station], divergence: float) -> Faces:
    """A precision approach's transitional surfaces go on, 5,000 ft wide, past the conical (77.19(e))."""
    sheet = plan.sheet
    slope = sheet["Transitional", "slope"]
    half_width_m = approach[0].half_width_m
    rim_m = sheet["Horizontal", "radius"] + sheet["Conical", "width"]
    # The approach surface's edge, w + d·u, leaves the conical where u² + (w + d·u)² = r².
    leaves_m = np.roots([1 + divergence**2, 2 * half_width_m * divergence, half_width_m**2 - rim_m**2]).max()
    leg = geometry.Leg(
        leaves_m - sheet["Approach", "first length"], sheet["Approach", "second slope"], divergence
    )
    within = geometry.fan(approach[1], 1, [leg])
    conical_top_m = _horizontal_m(plan) + sheet["Conical", "slope"] * sheet["Conical", "width"]
    past = geometry.wings([within[-1], approach[-1]], slope, sheet["Transitional", "width past the conical"])
    return geometry.sides(within, slope, conical_top_m) + past
