"""The checks of an obstacle study. The surfaces are the rule, and the risk is evidence for a study."""

import math
from collections.abc import Sequence
from typing import Literal

from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding

State = Literal["struck", "penetrates", "obstruction", "doubtful", "far", "clear"]
FINDINGS: dict[State, Finding] = {
    "struck": "misses",
    "penetrates": "misses",
    "obstruction": "misses",
    "doubtful": "undecided",
    "far": "undecided",
    "clear": "meets",
}
FEWEST_FOR_A_STUDY = 200
_FAR_M = 50_000.0
# The plan of a precision approach surface.
_HALF_INNER_EDGE_M = 150.0
_DIVERGENCE = 0.15
# A top that is advised stays this far under the lowest flight.
_UNDER_A_FLIGHT_M = 0.1


def subject(obstacles: Sequence[Assessed]) -> int:
    """The index of the obstacle that the verdict is about: the worst typed one, or else the worst."""
    return next((index for index, each in enumerate(obstacles) if each.is_typed), 0)


def is_far(obstacle: Assessed) -> bool:
    """Whether it is so far away that its position or the airport is probably wrong."""
    return math.hypot(obstacle.x_m, obstacle.y_m) > _FAR_M


def against_the_rule(obstacle: Assessed) -> State:
    """An obstacle against the surfaces and the heights of 14 CFR 77.17."""
    if is_far(obstacle):
        return "far"
    if obstacle.penetrates:
        return "penetrates"
    if obstacle.is_obstruction_by_height:
        return "obstruction"
    return "doubtful" if obstacle.doubt else "clear"


def state(obstacle: Assessed) -> State:
    """The same, except that an obstacle that keeps the rule is not clear if flights passed through it."""
    return "struck" if obstacle.hits and not obstacle.breaks_the_rule else against_the_rule(obstacle)


def of_surfaces(obstacles: Sequence[Assessed]) -> Finding:
    """Every obstacle must clear, by more than the accuracy of its data."""
    return findings.worst(FINDINGS[against_the_rule(each)] for each in obstacles)


def of_flights(result: OlsResult) -> Finding:
    """No observed flight may have passed through an obstacle. Away from the flights nothing is judged."""
    if result.total is None:
        return "estimate"
    return "misses" if result.total.hits else "meets"


def unflown_end(result: OlsResult) -> str | None:
    """A runway end whose approach passes over an obstacle that breaks the rule, and has no flights."""
    flown = {(flow.runway, flow.operation) for flow in result.flows if flow.flights >= FEWEST_FLIGHTS}
    through = [each for each in result.obstacles if each.breaks_the_rule and flown]
    for end in result.ends:
        if flown & {(end.layout.name, "approach"), (end.layout.opposite, "departure")}:
            continue
        for each in through:
            own = (complex(each.x_m, each.y_m) - end.place(0)) / end.turn
            if own.real > 0 and abs(own.imag) - each.radius_m < _HALF_INNER_EDGE_M + _DIVERGENCE * own.real:
                return end.layout.name
    return None


def is_risk_known(result: OlsResult) -> bool:
    """Whether the flights were measured at every obstacle that breaks the rule."""
    through = (each for each in result.obstacles if each.breaks_the_rule)
    return all(each.risk_upper is not None for each in through) and not unflown_end(result)


def of_study(result: OlsResult, target: float) -> Finding:
    """Whether the risk from the obstacles that break the rule is low enough to support an exception."""
    total = result.total_through
    if total is None:
        return "undecided"
    upper = total.risk_upper if is_risk_known(result) and total.flights >= FEWEST_FOR_A_STUDY else None
    return findings.decide(total.risk_lower, upper, target)


def of_missing_surfaces(result: OlsResult) -> Finding | None:
    """Nothing can be cleared at a military airfield, or where a runway's surfaces could not be built."""
    if not (result.is_military or result.lacking):
        return None
    return "undecided" if result.obstacles else "estimate"


def of_no_obstacle(result: OlsResult) -> Finding:
    """A file of which no obstacle is near the surfaces may be of another place."""
    return "undecided" if result.obstacles_out_of_reach else "estimate"


def may_build_to_m(obstacle: Assessed) -> float | None:
    """The greatest top that would be clear: for certain under every limit, and under every flight.

    None if nothing limits a clear obstacle, or if the limit is under the ground.
    """
    limit_m = obstacle.clear_top_m if obstacle.sure_top_m is None else obstacle.sure_top_m
    if obstacle.lowest_flight_m is not None and (limit_m is not None or obstacle.hits):
        limit_m = min(obstacle.lowest_flight_m - _UNDER_A_FLIGHT_M, math.inf if limit_m is None else limit_m)
    if limit_m is None or is_far(obstacle):
        return None
    # Where the ground is not known, only an allowance for doubt is taken to reach under it.
    has_floor = obstacle.ground_m is not None or limit_m < (obstacle.clear_top_m or 0) - 1
    return None if has_floor and limit_m < min(obstacle.floor_m, obstacle.top_m) else limit_m


def supported_top_m(obstacle: Assessed) -> float | None:
    """A lower top at which the bound would meet the target, if that is still above the top that clears."""
    top_m = obstacle.allowed_top_m
    least_m = max(obstacle.floor_m, obstacle.clear_top_m or 0)
    return top_m if top_m is not None and least_m < top_m < obstacle.top_m else None
