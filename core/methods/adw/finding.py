"""The checks of a window study: numbers in, findings out."""

from dataclasses import dataclass
from typing import Literal

from aerorisk.core.methods.adw.result import AdwResult, Cost, Geometry, GroundRisk, Point
from aerorisk.core.methods.adw.study import AdwStudy, Conditions
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding

GroundHazard = Literal["pavements cross", "pavements close", "crossing near an end"]


@dataclass(frozen=True)
class Findings:
    """The checks of the judged window: the one in force, else the one to apply, else none at all.

    risk: what the simulation leaves outside that window. A check that does not apply is None.
    """

    window: Point | None
    risk: Bounded
    cost: Cost | None
    ground_hazard: GroundHazard | None
    simulation: Finding
    replay: Finding | None
    gaps: Finding | None
    ground: Finding | None


def judge(study: AdwStudy, result: AdwResult) -> Findings:
    evidence = Evidence.of(result)
    window = study.in_force or result.conservative
    risk = evidence.left_by(*window) if window else evidence.without_window()
    holds_departures = study.second_operation == "departure"
    cost = capacity.cost(study, result.basis, window) if window and holds_departures else None
    hazard = ground_hazard(result.geometry, result.ground, study.tls)
    return Findings(
        window=window,
        risk=risk,
        cost=cost,
        ground_hazard=hazard,
        simulation=findings.decide(risk.low, risk.high, study.tls),
        replay=of_replay(result.replay.risk, study.tls) if result.replay else None,
        gaps=of_gaps(study, cost) if cost else None,
        ground=of_ground(hazard, has_window=window is not None) if hazard else None,
    )


def of_replay(risk: Bounded, tls: float) -> Finding:
    """The replay is a floor under the risk, so its own value must meet the target. The simulation gives the
    upper limit.
    """
    return findings.decide(risk.low, risk.value, tls)


def of_gaps(study: Conditions, cost: Cost) -> Finding:
    """A window that never lets a departure go is of no use."""
    return "meets" if capacity.departures_per_h(study, cost.held_s, study.arrivals_per_h) > 0 else "misses"


def ground_hazard(layout: Geometry, ground: GroundRisk | None, tls: float) -> GroundHazard | None:
    """Why the rule for intersecting runways bears on this pair, if it does."""
    if geometry.runways_cross(layout):
        return "pavements cross"
    if ground and (ground.normal_landing.value or ground.rolling_departure.low > tls):
        return "pavements close"
    return "crossing near an end" if geometry.crosses_near_an_end(layout) else None


def of_ground(hazard: GroundHazard, has_window: bool) -> Finding:
    """Where the conflict is on the ground and none is found in the air, this method does not apply."""
    return "estimate" if has_window or hazard == "crossing near an end" else "undecided"
