"""What the converging-runway analysis gives. Positions are in NM, or in seconds for a time delay."""

from typing import Any, Literal

import numpy as np

from aerorisk.core.base.value import Value
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.numerics.fits import Fit
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance

Point = tuple[float, float]


class Strip(Value):
    """A runway, east and north of the intersection."""

    name: str
    start_ft: Point
    threshold_ft: Point
    end_ft: Point
    heading_deg: float


class Geometry(Value):
    """With `meets_after_turn`, the intersection is that of the paths after the typed turns."""

    airport: str
    first: Strip
    second: Strip
    others: tuple[Strip, ...]
    first_to_intersection_ft: float
    second_to_intersection_ft: float
    angle_deg: float
    meets_after_turn: bool = False


class Window(Value):
    """`tail_pairs` counts the conflicting pairs past the less well supported bound."""

    inner: Bounded
    outer: Bounded
    tail_pairs: int | None = None


class Curve(Value):
    """Bins of the independent variable, cut to those with any conflict.

    chance: P(violation | position). below_error, above_error: at each edge, the standard error of the
    integral of `chance` up to it and from it on. violations: the trials whose one drawn position
    was a violation.
    """

    start: float
    step: float
    chance: tuple[float, ...]
    below_error: tuple[float, ...]
    above_error: tuple[float, ...]
    violations: tuple[int, ...]


class FittedWindow(Value):
    """The paper's way. Shapiro-Wilk tests the normal scores of the kept violations."""

    fit: Fit
    aic: float
    shapiro_w: float
    shapiro_p: float
    window: Window | None


class Step(Value):
    """The run at one moment. The intervals of `window` cover the trials alone."""

    trials: int
    violations: int
    window: Window | None
    fitted: Point | None


class Share(Value):
    """A class of trials: its share of them, and its share of the risk with a standard error."""

    label: str
    traffic: float
    risk: float
    error: float


class Exclusion(Value):
    """The trials without one type on one runway. `traffic` is that type's share."""

    runway: str
    aircraft: str
    traffic: float
    p_tcv: float
    window: Window | None


class WeatherUse(Value):
    """rose: kept traffic by speed band and direction. months: lowest, 5th, 50th, 95th and highest °C."""

    reports: int
    kept_reports: int
    kept_share: float
    rose: tuple[tuple[float, ...], ...]
    rose_dropped: tuple[float, ...]
    calm_share: float
    months: dict[int, tuple[float, ...]]


class Encounter(Value):
    """A violating pair: seconds from the closest approach, and east, north and height of each in feet."""

    trial: int
    time_s: tuple[float, ...]
    first: tuple[tuple[float, float, float], ...]
    second: tuple[tuple[float, float, float], ...]


class Basis(Value):
    """What turns P(violation | position) into a risk: `event_rate` times the integral, over `width`."""

    unit: str
    event_rate: float
    width: float
    range: Point
    approach_speed_kt: float


class BoundLimits(Value):
    """The two 95% limits of one bound, for each of an envelope's `levels`.

    `farthest` gives the longer window.
    """

    nearest: tuple[float, ...]
    farthest: tuple[float, ...]


class Envelope(Value):
    """The 95% limits of the window at any target.

    levels: rising areas under the risk curve beyond one bound. total: the area under the whole curve.
    """

    levels: tuple[float, ...]
    inner: BoundLimits
    outer: BoundLimits
    total: Bounded

    def bounds(self, level: float, limit: Literal["nearest", "farthest"] = "farthest") -> Point:
        """One limit of the inner and of the outer bound, when each leaves `level` beyond it."""
        inner, outer = (
            float(np.interp(np.log(level), np.log(self.levels), getattr(end, limit)))
            for end in (self.inner, self.outer)
        )
        return inner, outer

    def beyond(self, end: Literal["inner", "outer"], position: float) -> Point:
        """The lower and the upper 95% limit of the integral beyond a bound at this position."""
        limits, sign = (self.outer, 1) if end == "outer" else (self.inner, -1)
        log_levels = np.log(self.levels)[::-1]
        low = np.interp(sign * position, sign * np.array(limits.nearest)[::-1], log_levels, right=-np.inf)
        high = np.interp(sign * position, sign * np.array(limits.farthest)[::-1], log_levels)
        return float(np.exp(low)), float(np.exp(high))


class Margin(Value):
    """How far the bound to apply lies outside the estimated one, by cause."""

    trials: float
    flights: float
    airports: float
    rounding: float
    replay: float = 0.0


class MoreFlights(Value):
    """flights: by operation, the samples that widen the window. growth: how many times as large they must be
    to take 0.1 NM off it, if that can be done. most_gain: what endless flights would take off.
    """

    flights: dict[str, int]
    growth: float | None
    most_gain: float


class FlightSet(Value):
    """The study flown with one of the sets of flights that its limits span. `risk` is without a window."""

    label: str
    trials: int
    risk: Bounded
    window: Window | None


class GroundRisk(Value):
    """Per departure, with aircraft on the ground counted and no rule in force. Intervals cover the trials."""

    rolling_departure: Bounded
    normal_landing: Bounded


class DepartureHeights(Value):
    """Percentiles of the simulated departures at one distance from the runway's start, above the runway.

    observed_ft: the same three of the flights that the models were fitted to.
    """

    distance_m: int
    p10_ft: float
    p50_ft: float
    p90_ft: float
    observed_ft: tuple[float, float, float] | None = None


class ConflictPoint(Value):
    """The positions that this share of the conflicts reach beyond, on each side."""

    share: float
    inner: float
    outer: float


class Replay(Value):
    """The observed go-arounds against the observed departures.

    airports: where the go-arounds and the departures were observed.
    extent: the innermost and the outermost conflict.
    risk: per departure, outside the window that is judged. Its interval counts flights, and not pairs.
    """

    airports: tuple[str, str]
    go_arounds: int
    departures: int
    pairs: int
    conflicting_pairs: int
    curve: Curve
    conflict_points: tuple[ConflictPoint, ...]
    extent: Point | None
    risk: Bounded


class LimitingPair(Value):
    """A conflict at one end of the window. Tuples of two are for the first and the second aircraft.

    positions: the first aircraft's innermost and outermost position that gives a violation.
    start_speed_kt, start_height_ft: the first aircraft's, at its reference time, such as its lowest point.
    times_s, speeds_kt, heights_ft: at the closest approach. Each time is from that aircraft's reference time.
    """

    is_observed: bool
    end: Literal["inner", "outer"]
    positions: Point
    types: tuple[str, str]
    missed_distance_nm: float | None
    start_speed_kt: int
    start_height_ft: int
    times_s: Point
    speeds_kt: Point
    heights_ft: Point
    closest_ft: int
    headwinds_kt: Point | None


class Cost(Value):
    """What a window costs. The least spacing and the most arrivals are those that still let a departure go.

    held_s: how long each arrival holds the departures. departures_per_h: at the study's arrival rate.
    """

    held_s: float
    departures_per_h: float
    least_spacing_s: float
    least_spacing_nm: float
    most_arrivals_per_h: int


class Mitigation(Value):
    """A change to the procedure. `changes` are the study fields that make it.

    window: roughly the window to apply after it, or None if it needs none.
    gain_per_h: the departures an hour that it buys. The interval covers the trials.
    """

    label: str
    changes: dict[str, Any]
    window: Point | None
    held_s: float
    gain_per_h: Bounded
    most_arrivals_per_h: int | None


class AdwResult(Result):
    """Distances are in NM before the threshold, and a `Point` is a window's inner and outer bound.

    apply_outer_nm, apply_inner_nm: the window to apply. It governs the start of the roll or, with a roll
        delay, the clearance. `conservative` is the same window, also for a time delay.
    roll_outer_nm, roll_inner_nm: the window to apply at the start of the roll, with or without a delay.
    window_outer_nm, window_inner_nm: the estimated bounds, which `window` has with their 95% limits.
    margins: what lies between the estimated bounds and those to apply, inner bound first.
    risk_in_force: the estimated risk per departure that the window in force leaves.
    departures_per_h: under the window that is judged, which is the one in force if there is one.
    p_tcv: P(violation | the operations), at a position spread over `basis.width`. Its limits cover the
        trials.
    limiting_pairs: the conflicts at the ends of the window. `encounters` has their flights, in the same
        order.
    violation_table: the first violations, a column a key.

    The fields from `split` on are filled only in stored runs.
    """

    trials: int
    violations: int
    conflicting_pairs: int
    p_tcv: float
    p_tcv_low: float
    p_tcv_high: float
    window_outer_nm: float | None
    window_inner_nm: float | None
    arrival_to_intersection_ft: float
    departure_to_intersection_ft: float
    crossing_angle_deg: float
    observed_departures: int
    converged: bool | None
    window: Window | None
    conservative: Point | None
    outside_range_share: float
    basis: Basis
    geometry: Geometry
    curve: Curve
    fits: tuple[FittedWindow, ...]
    history: tuple[Step, ...]
    exclusions: tuple[Exclusion, ...]
    violation_table: dict[str, tuple[int | float | str, ...]]
    encounters: tuple[Encounter, ...]
    weather: WeatherUse
    clamped_shares: dict[str, float]
    track_rows: tuple[tuple[str, str, int], ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    apply_outer_nm: float | None = None
    apply_inner_nm: float | None = None
    roll_outer_nm: float | None = None
    roll_inner_nm: float | None = None
    risk_in_force: float | None = None
    departures_per_h: float | None = None
    cost_to_apply: Cost | None = None
    cost_in_force: Cost | None = None
    mitigations: tuple[Mitigation, ...] = ()
    replay: Replay | None = None
    conflict_points: tuple[ConflictPoint, ...] = ()
    limiting_pairs: tuple[LimitingPair, ...] = ()
    runways_cross: bool = False
    envelope: Envelope | None = None
    margins: tuple[Margin, ...] = ()
    more_flights: MoreFlights | None = None
    flight_sets: tuple[FlightSet, ...] = ()
    ground: GroundRisk | None = None
    departure_heights: tuple[DepartureHeights, ...] = ()
    plan: SitePlan | None = None
    ground_tracks: tuple[tuple[tuple[Point, ...], ...], ...] = ()
    split: tuple[Point, Point] | None = None
    humps: int | None = None
    type_pairs: tuple[tuple[Share, ...], ...] = ()
    breakdowns: dict[str, tuple[Share, ...]] | None = None
    faulty_shares: tuple[float, float] | None = None
    raised_share: float | None = None
