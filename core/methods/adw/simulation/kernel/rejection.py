"""The parts of two flights that could come close. docs/window-estimator.md proves that none is lost."""

import numpy as np

from aerorisk.core.methods.adw.simulation.kernel.flight import segment_at
from aerorisk.core.methods.adw.simulation.scenario import AIRBORNE_FT
from aerorisk.core.numerics.compiling import Record, inlined

# Far more than any rounding error, so that the tests stay on the safe side in floating point.
_MARGIN_FT = 0.01


@inlined
def _near_line(flight: Record, leg: int, other: Record, other_leg: int, reach: float) -> tuple[float, float]:
    """The stretch of path on `leg` that is within `reach` of the whole line through `other_leg`."""
    east = other.direction_east[other_leg]
    north = other.direction_north[other_leg]
    aside = (flight.corner_east[leg] - other.corner_east[other_leg]) * north
    aside -= (flight.corner_north[leg] - other.corner_north[other_leg]) * east
    slope = flight.direction_east[leg] * north - flight.direction_north[leg] * east
    start = flight.leg_from[leg]
    end = flight.leg_from[leg + 1]
    if abs(slope) < 1e-12:
        return (start, end) if abs(aside) < reach else (np.inf, -np.inf)
    per_slope = 1 / slope
    centre = -aside * per_slope
    half_length = reach * abs(per_slope)
    return max(centre - half_length, start), min(centre + half_length, end)


@inlined
def _zone_heights(flight: Record, profiles: np.ndarray) -> tuple[float, float]:
    """Set the nodes that enclose the zone, and give the least and greatest height among them."""
    flight.zone_from = segment_at(flight, profiles, flight.zone_from_ft)
    flight.zone_to = segment_at(flight, profiles, flight.zone_to_ft) + 1
    lowest = np.inf
    highest = -np.inf
    for node in range(flight.zone_from, flight.zone_to + 1):
        height = flight.height[np.uint64(node)]
        lowest = min(lowest, height)
        highest = max(highest, height)
    return max(lowest, 0.0), max(highest, 0.0)


@inlined
def may_conflict(first: Record, second: Record, rules: Record, profiles: np.ndarray) -> bool:
    """False only if no timing brings the two within the violation distance. If true, both zones are set."""
    reach = rules.violation_ft + _MARGIN_FT
    first.zone_from_ft = second.zone_from_ft = np.inf
    first.zone_to_ft = second.zone_to_ft = -np.inf
    for leg in range(first.legs):
        for other_leg in range(second.legs):
            start, end = _near_line(first, leg, second, other_leg, reach)
            if start > end:
                continue
            other_start, other_end = _near_line(second, other_leg, first, leg, reach)
            if other_start <= other_end:
                first.zone_from_ft = min(first.zone_from_ft, start)
                first.zone_to_ft = max(first.zone_to_ft, end)
                second.zone_from_ft = min(second.zone_from_ft, other_start)
                second.zone_to_ft = max(second.zone_to_ft, other_end)
    if first.zone_from_ft > first.zone_to_ft:
        return False
    other_lowest, other_highest = _zone_heights(second, profiles)
    if rules.airborne_only and other_highest <= AIRBORNE_FT:
        return False
    lowest, highest = _zone_heights(first, profiles)
    if rules.airborne_only and highest <= AIRBORNE_FT:
        return False
    step = first.elevation_ft - second.elevation_ft
    return lowest + step - other_highest < reach and other_lowest - highest - step < reach
