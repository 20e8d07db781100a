"""What the obstacle-surface analysis gives. Lengths are metres, and heights are above the threshold."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from aerorisk.core.base.value import Value
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.methods.ols.standards.ends import Layout, RunwayEnd
from aerorisk.core.methods.ols.standards.tables import Dimension, Standard
from aerorisk.core.methods.ols.study import Datum, Operation
from aerorisk.core.numerics.mixtures import Mixture
from aerorisk.core.numerics.tails import ParetoTail
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance

Limits = tuple[float, float]
Point = tuple[float, float]
"""An offset to the right and a height."""
Rows = tuple[tuple[float | None, ...], ...]
Doubt = Literal["accuracy", "unknown accuracy", "slope"]


def finite_or_none(values: np.ndarray) -> list[float | None]:
    """Numbers for a result, with None for those that are not finite."""
    return [value if -np.inf < value < np.inf else None for value in values.tolist()]


def rounded(points: Any) -> list[tuple[float, ...]]:
    """Rows of coordinates for a result, to a tenth of a metre."""
    return [tuple(row) for row in np.asarray(points, float).round(1).tolist()]


class Marginal(Value):
    """The lateral or the vertical distribution at a section.

    values, low, high: the quantile at each of `distribution.SCORES`, and its 95% bootstrap band.
    order: some of the sample's own quantiles, as a normal score and a value.
    """

    mixture: Mixture
    values: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    ks_distance: float
    ks_p: float
    order: tuple[tuple[float, float], ...] = ()
    tails: tuple[ParetoTail, ...] = ()


class SectionFit(Value):
    """The paper's fit to the flights that landed, or departed.

    `correlation` is Pearson's r where the test finds it, and otherwise zero.
    """

    distance_m: float
    n: int
    lateral_median_m: float
    lateral_sd_m: float
    height_median_m: float
    pearson_r: float
    pearson_p: float
    correlation: float
    lateral: Marginal
    vertical: Marginal


class Comparison(Value):
    """A standard's approach or take-off surface at a section; none where it has ended."""

    standard: Standard
    half_width_m: float | None
    height_m: float | None


class Section(SectionFit):
    """`distance_m` is before the threshold or, for departures, past the runway's end; `x_m` is in the frame.

    left_m, right_m, floor_m: the extremes of the paper's iso-probability curve. Of each one's limits, the
        outer is the upper bound's and the inner is the bootstrap's.
    pareto_m: the same three by generalised Pareto tails of the fitted shape.
    points: the outermost and lowest flights, and a few of the others, missed approaches included.
    """

    x_m: float
    left_m: float
    right_m: float
    floor_m: float
    left_limits_m: Limits
    right_limits_m: Limits
    floor_limits_m: Limits
    pareto_m: tuple[float | None, float | None, float | None]
    comparisons: tuple[Comparison, ...]
    points: tuple[Point, ...] = ()


class RunwaySection(Value):
    """The flights over the runway, or in a missed approach beyond it. `x_m` is before the threshold.

    low: those of the `n` flights that were under 45 m. seen_m: the leftmost and the rightmost of these.
    bound_m: how far aside the bound on such flights meets the target.
    under_transitional: for each standard, the flights beside the strip and below its transitional surface.
    """

    x_m: float
    n: int
    missed: int
    low: int
    seen_m: Limits | None
    bound_m: Limits | None
    under_transitional: tuple[int | None, ...]


class Cut(Value):
    """A vertical plane through the obstacle at index `obstacle`, across the flow most at risk from it.

    runway, operation: that flow. Offsets are to the right of its centreline, and `x_m` before its threshold.
    bound: the greatest tops that meet the target. surface: the lowest surface. power: the tail of the bound.
    """

    obstacle: int
    x_m: float
    n: int
    power: float
    landed: tuple[Point, ...]
    missed: tuple[Point, ...]
    bound: tuple[Point, ...]
    fit: tuple[Point, ...]
    runway: str
    operation: Operation
    obstacle_y_m: float
    surface: tuple[tuple[float, float | None], ...] = ()


class Place(Value):
    """The threshold, and the direction of landing or take-off."""

    airport: str
    runway: str
    lat_deg: float
    lon_deg: float
    heading_deg: float
    elevation_m: float


class Reach(Value):
    """How far an aircraft reaches beside and below its tracked point."""

    beside_m: float = 0
    below_m: float = 0


class FlowShown(Value):
    """The approaches to one runway end, or the departures from it. Points are in the study's frame."""

    runway: str
    operation: Operation
    flights: int
    missed: int
    median_path: tuple[tuple[float, float, float], ...]
    points: tuple[tuple[float, float, float], ...]


class Gain(Value):
    """A risk-based height less the lowest surface's: a row for each y, None where there is no surface.

    gained_km2, lost_km2: the areas in which it is above and below that surface.
    """

    difference_m: Rows
    gained_km2: float
    lost_km2: float


class Release(Value):
    """The airspace that could be released under the approach or take-off surface of the study's runway."""

    x_m: tuple[float, ...]
    y_m: tuple[float, ...]
    fit: Gain
    bound: Gain


class Relief(Value):
    """The ground above sea level, and the height left for building on it: a row for each northing.

    The grid is square, and `steps_m` are both its eastings and its northings in the plan.
    """

    steps_m: tuple[float, ...]
    ground_m: tuple[tuple[int | None, ...], ...]
    height_left_m: tuple[tuple[int | None, ...], ...]


class TerrainStanding(Value):
    """Where the ground goes through one standard's surfaces. The worst is negative if it nowhere does.

    unknown_km2: the area under the surfaces for which the model has a void, or no data.
    """

    area_km2: float
    worst_penetration_m: float | None
    worst_surface: str | None
    lat_deg: float | None
    lon_deg: float | None
    unknown_km2: float


class Assessed(Value):
    """An obstacle, against the surfaces of every runway and all the airport's flights.

    surfaces, runways, penetrations_m: for each standard, the lowest surface overhead, whose it is, and the
        height above it. A clearance is negative.
    worst_*: the same for the lowest of all. `is_evaluation` says that it calls for a study, and is no ban.
    clear_top_m: the greatest top that clears every surface, and Part 77's heights if that is chosen. It is
        exact, and is rounded down where it is shown, from whichever level that counts.
    notice_top_m, obstruction_top_m: the heights of 14 CFR 77.9 and 77.17(a)(1) and (2).
    accuracy_m: the vertical accuracy that its file states.
    sure_top_m: the top that clears for certain, allowing for the data's accuracy and for any unknown slope.
    doubt: why a top between that and `clear_top_m` cannot be called clear.
    clears_if_visual: it would clear if the runway ends whose type was assumed had visual approaches only.
    above, base_m, base_runway, unit: how its top was given, which is how its limits are worded.
    hits, flights: how many of all the airport's flights passed through it.
    nearest_flight_m, lowest_flight_m: the distance to the nearest, and the height of the lowest overhead.
        They are measured for typed obstacles, and for the first 200 of a file.
    risk_lower, risk_upper: the 95% bounds on the risk per flight. None where the flights were not measured.
    probability: the paper's fit to the study's runway, with its bootstrap limits. With `is_fit_overruled`
        the flights contradict the fit, and their own count stands in its place.
    allowed_top_m, fit_top_m: the greatest top that meets the target by the bound, and by the fit. None if
        any top does, or where the flights were not measured. Where no top does, it is the ground.
    """

    name: str
    x_m: float
    y_m: float
    top_m: float
    ground_m: float | None
    surfaces: tuple[str | None, ...]
    penetrations_m: tuple[float | None, ...]
    probability: float | None = None
    probability_limits: Limits | None = None
    allowed_top_m: float | None = None
    radius_m: float = 0
    runways: tuple[str | None, ...] = ()
    worst_penetration_m: float | None = None
    worst_standard: Standard | None = None
    worst_surface: str | None = None
    worst_runway: str | None = None
    is_evaluation: bool = False
    clear_top_m: float | None = None
    notice_top_m: float | None = None
    obstruction_top_m: float | None = None
    accuracy_m: float | None = None
    hits: int | None = None
    flights: int | None = None
    risk_lower: float | None = None
    risk_upper: float | None = None
    is_fit_overruled: bool = False
    fit_top_m: float | None = None
    is_typed: bool = False
    above: Datum = "threshold"
    base_m: float = 0
    base_runway: str | None = None
    unit: Literal["m", "ft"] = "m"
    sure_top_m: float | None = None
    doubt: Doubt | None = None
    clears_if_visual: bool = False
    nearest_flight_m: float | None = None
    lowest_flight_m: float | None = None

    @property
    def floor_m(self) -> float:
        """The ground or, where that is not known, the level of the threshold."""
        return min(0, self.top_m) if self.ground_m is None else self.ground_m

    @property
    def penetrates(self) -> bool:
        """Whether it is above a surface of any chosen standard."""
        return any(depth is not None and depth > 0 for depth in self.penetrations_m)

    @property
    def is_obstruction_by_height(self) -> bool:
        """Whether it is above the heights of 14 CFR 77.17(a)(1) and (2)."""
        return self.obstruction_top_m is not None and self.top_m > self.obstruction_top_m

    @property
    def breaks_the_rule(self) -> bool:
        """Whether it penetrates a surface, or is an obstruction by its height alone."""
        return self.penetrates or self.is_obstruction_by_height

    @property
    def needs_notice(self) -> bool:
        """Whether 14 CFR 77.9 asks for notice of it."""
        return self.notice_top_m is not None and self.top_m > self.notice_top_m


class TotalRisk(Value):
    """The risk to one flight from several obstacles together, each flight counted once.

    Where the counts do not follow a flight from section to section, `hits` is the least that it can be.
    """

    hits: int
    flights: int
    risk_lower: float
    risk_upper: float


class Standing(Value):
    """The obstacles under one standard's surfaces, and how many go through them.

    evaluation_only: those of the penetrations that go through evaluation surfaces alone.
    notices, obstructions_by_height: for Part 77, those above the heights of 77.9 and of 77.17(a)(1) and (2).
    """

    under_a_surface: int
    penetrations: int
    evaluation_only: int = 0
    notices: int | None = None
    obstructions_by_height: int | None = None


class OlsResult(Result):
    """`approaches`, `sections` and `flights` are of the study's own runway and operation, and `flows` of all.

    obstacles: the worst first. total: the risk from all of them. total_through: from those too high.
    layout, dimensions: the study's own runway end. ends, sheets: all of them, that one first.
    neighbours: other aerodromes nearby. lacking: runways that the data cannot place. Neither has surfaces.
    """

    approaches: int
    sections: tuple[Section, ...]
    place: Place
    layout: Layout
    dimensions: dict[Standard, tuple[Dimension, ...]]
    obstacles: tuple[Assessed, ...]
    obstacles_out_of_reach: int
    flights: tuple[tuple[Point | None, ...], ...]
    track_rows: tuple[tuple[str, str, int], ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    missed_approaches: int = 0
    is_drawn: bool = False
    runway_sections: tuple[RunwaySection, ...] = ()
    total: TotalRisk | None = None
    cut: Cut | None = None
    reach: Reach = Reach()
    aerodrome: dict[Standard, Standing] = Field(default_factory=dict)
    ends: tuple[RunwayEnd, ...]
    sheets: tuple[dict[Standard, tuple[Dimension, ...]], ...]
    plan: SitePlan
    neighbours: tuple[str, ...] = ()
    operation: Operation = "approach"
    flows: tuple[FlowShown, ...] = ()
    total_through: TotalRisk | None = None
    release: Release | None = None
    terrain: dict[Standard, TerrainStanding] = Field(default_factory=dict)
    relief: Relief | None = None
    rule_in_force: Standard | None = None
    is_military: bool = False
    lacking: tuple[str, ...] = ()

    @property
    def movements(self) -> int:
        """All the flights that obstacles were assessed against."""
        return sum(flow.flights for flow in self.flows) or self.approaches + self.missed_approaches
