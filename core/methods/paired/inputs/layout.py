"""Where two parallel runways lie: their separation and stagger, and all the close pairs of a runway table."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import RunwayFrame
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.inputs.runways import RunwayTable

# Closer than this, two parallel runways count as one for wake turbulence.
CLOSELY_SPACED_FT = 2500.0
_LEAST_SEPARATION_FT = 100.0
_PARALLEL_DEG = 3
_SURVEY_FT = 15
_FT_PER_DEG = 364_800
# The ICAO codes of the contiguous states, Alaska, Hawaii, Guam, Puerto Rico and the Virgin Islands.
_US_CODE = r"K[A-Z0-9]{3}|P[AFOPHG][A-Z]{2}|T[JI][A-Z]{2}"


@dataclass(frozen=True)
class Layout:
    """Two runways as the lead and the trail use them, in feet.

    stagger_ft: how far the trail's threshold lies beyond the lead's, in the direction of landing.
    error_ft: how far the separation may be out.
    """

    separation_ft: float
    stagger_ft: float
    error_ft: float

    @property
    def least_ft(self) -> float:
        """The separation that the runways certainly have."""
        return self.separation_ft - self.error_ft


class ClosePair(NamedTuple):
    """Two closely spaced runways in one direction. `layout` has the lead on the first.

    `is_doubted` says that something looks wrong in the data of either.
    """

    airport: str
    title: str
    first: str
    second: str
    shorter_ft: float
    layout: Layout
    is_doubted: bool

    @property
    def is_close(self) -> bool:
        """Whether the runways count as closely spaced."""
        return self.layout.separation_ft < CLOSELY_SPACED_FT


def layout_of(lead: Runway, trail: Runway) -> Layout | None:
    """The layout of two runways, or None unless they are parallel, side by side and in one direction.

    The separation is taken at both thresholds, and the lesser counts.
    """
    if abs(geodesy.turn_deg(lead.start.heading_deg, trail.start.heading_deg)) > _PARALLEL_DEG:
        return None
    stagger_ft, trail_aside_ft = _ahead_and_aside_ft(lead.threshold, trail.threshold)
    _, lead_aside_ft = _ahead_and_aside_ft(trail.threshold, lead.threshold)
    separation_ft = min(trail_aside_ft, lead_aside_ft)
    if separation_ft < _LEAST_SEPARATION_FT:
        return None
    error_ft = _SURVEY_FT + _rounding_ft(lead) + _rounding_ft(trail)
    return Layout(separation_ft, stagger_ft, error_ft)


def parallels(airport: Airport) -> list[ClosePair]:
    """Every pair of parallel runways at an airport, in each direction, the closest first."""
    found = []
    for first, second in itertools.combinations(sorted(airport.runways, key=lambda way: way.name), 2):
        if layout := layout_of(first, second):
            shorter_ft = min(first.length_m, second.length_m) * FT_PER_M
            is_doubted = bool(first.doubts or second.doubts)
            found.append(
                ClosePair(
                    airport.code, airport.title, first.name, second.name, shorter_ft, layout, is_doubted
                )
            )
    return sorted(found, key=lambda pair: pair.layout.separation_ft)


def closest_parallels(airport: Airport, preferred: str = "") -> tuple[str, str] | None:
    """The names of the airport's closest parallel runways, with the preferred one among them if possible."""
    found = sorted(parallels(airport), key=lambda pair: preferred not in (pair.first, pair.second))
    return (found[0].first, found[0].second) if found else None


def close_us_pairs(table: RunwayTable, shortest_ft: float) -> tuple[ClosePair, ...]:
    """The parallel runways this long and under 2,500 ft apart at every US airport that has an ICAO code."""
    found: list[ClosePair] = []
    for code in _candidates(table, shortest_ft):
        try:
            pairs = parallels(table.airport(code))
        except InputError:
            continue  # An airport without an elevation cannot be studied at all.
        found += [pair for pair in pairs if pair.is_close and pair.shorter_ft >= shortest_ft]
    return tuple(found)


def _candidates(table: RunwayTable, shortest_ft: float) -> list[str]:
    """The US airports that have two long enough runways in one direction. Building an airport is slow."""
    frame = table.frame[table.frame["airport"].str.fullmatch(_US_CODE)]
    ends = [frame[name] for name in ("le_lat_deg", "le_lon_deg", "he_lat_deg", "he_lon_deg")]
    lines = frame[["airport"]].assign(heading=geodesy.bearing_deg(*ends), row=np.arange(len(frame)))
    lines = lines[geodesy.distance_m(*ends) * FT_PER_M >= shortest_ft]
    couples = lines.merge(lines, on="airport").query("row_x < row_y")
    angle_deg = (couples["heading_x"] - couples["heading_y"] + 90) % 180 - 90
    return list(couples["airport"][angle_deg.abs() <= _PARALLEL_DEG].unique())


def _ahead_and_aside_ft(own: RunwayFrame, other: RunwayFrame) -> tuple[float, float]:
    """How far the other threshold lies along this one's centreline, and how far to either side of it."""
    ends = (own.lat_deg, own.lon_deg, other.lat_deg, other.lon_deg)
    distance_ft = geodesy.distance_m(*ends) * FT_PER_M
    angle = math.radians(geodesy.bearing_deg(*ends) - own.heading_deg)
    return distance_ft * math.cos(angle), distance_ft * abs(math.sin(angle))


def _rounding_ft(runway: Runway) -> float:
    """How far aside the centreline may lie if its coordinates were cut to six digits, as many are."""
    start = runway.start
    north_deg = _rounding_step_deg(start.lat_deg)
    east_deg = _rounding_step_deg(start.lon_deg) * math.cos(math.radians(start.lat_deg))
    heading = math.radians(start.heading_deg)
    aside_deg = north_deg * abs(math.sin(heading)) + east_deg * abs(math.cos(heading))
    return aside_deg * _FT_PER_DEG / 2


def _rounding_step_deg(degrees: float) -> float:
    """The sixth significant digit's worth if the coordinate ends there, and otherwise nothing."""
    step = 10.0 ** (math.floor(math.log10(max(abs(degrees), 1))) - 5)
    # The data went through single precision, so a cut coordinate is only nearly a whole number of steps.
    tolerance = max(abs(degrees) * 6e-8, 1e-6)
    return step if abs(math.remainder(degrees, step)) < tolerance else 0.0
