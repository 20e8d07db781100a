"""From a study to P(SRO), to the inputs that would meet the target, and to the planner's figures."""

import math
from typing import NamedTuple

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.sro import inputs
from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.observations.evidence import Fitted, evidence_of
from aerorisk.core.methods.sro.planning import options as planning
from aerorisk.core.methods.sro.planning.capacity import rate_per_h, solve_smooth
from aerorisk.core.methods.sro.planning.hours import hour_by_hour
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.result import SroResult
from aerorisk.core.methods.sro.separation import fleet
from aerorisk.core.methods.sro.study import INPUT_NAMES, SroStudy
from aerorisk.core.numerics.trade import Solution, solve
from aerorisk.core.study.context import Context

# A study is computed as the analyst types while it needs no more integrals than these.
_MOST_QUICK_PAIRS = 60
_MOST_QUICK_SWEEP = 12_000


class CapacityLimits(NamedTuple):
    """The 95% limits of the capacity at the target, in landings an hour, where the landings show them."""

    low_per_h: float | None = None
    high_per_h: float | None = None


def run(study: SroStudy, context: Context) -> SroResult:
    """P(SRO) per landing (eq. 11) and all that follows from it."""
    resolved = inputs.resolve(study, context)
    runway = resolved.runway
    fitted = resolved.fitted
    stream = model.stream_of(study, runway)
    pairs = model.pairs_of(study, runway)
    risk = float(stream.risk())
    evidence = evidence_of(fitted, stream, resolved.changes) if fitted else None

    trade = model.trade_of(study, runway)
    solver = solve_smooth if len(pairs) > 1 else solve
    solutions = {name: solver(trade, name) for name in INPUT_NAMES}
    separation = solutions["separation_mean_s"]
    capacity_per_h = SECONDS_PER_HOUR / runway.separation_mean_s
    at_target_s = planning.separation_at_target_s(stream, study.target)
    capacity_limits = _capacity_limits(fitted, stream, study.target) if fitted else CapacityLimits()
    delay_s = float(stream.mean_delay_s())
    return SroResult(
        p_sro=risk,
        p_sro_low=min(evidence.low, risk) if evidence else None,
        p_sro_high=max(evidence.high, risk) if evidence else None,
        p_sro_counted=evidence.counted if evidence else None,
        p_sro_fitted=evidence.fitted if evidence else None,
        p_sro_saturated=float(stream.saturated().risk()),
        landings_to_decide=counting.landings_to_decide(risk, study.target) if fitted else None,
        utilisation=runway.separation_mean_s / runway.mean_interarrival_s,
        arrivals_per_h=SECONDS_PER_HOUR / runway.mean_interarrival_s,
        capacity_per_h=capacity_per_h,
        mean_delay_s=delay_s if math.isfinite(delay_s) else None,
        go_arounds_per_h=risk * planning.landings_per_h(stream),
        highest_arrivals_per_h=_highest_arrivals_per_h(solutions["mean_interarrival_s"], capacity_per_h),
        least_separation_s=separation.value if separation.meets == "at least" else None,
        separation_at_target_s=at_target_s,
        capacity_at_target_per_h=None if at_target_s is None else rate_per_h(at_target_s),
        capacity_at_target_low_per_h=capacity_limits.low_per_h,
        capacity_at_target_high_per_h=capacity_limits.high_per_h,
        solutions=solutions,
        spacings=fleet.spacings_of(study, study.radar_minimum_nm) if study.has_fleet else (),
        risk_by_pair=planning.risk_by(stream, pairs, ("leader", "follower")),
        risk_by_exit=planning.risk_by(stream, pairs, ("leader", "exit"))
        if any(pair.exit for pair in pairs)
        else (),
        options=planning.options(study, stream, pairs),
        hours=hour_by_hour(stream, study.demand_per_h or _observed_demand(fitted, resolved.changes)),
        inputs=runway,
        fit=fitted.fit if fitted else None,
    )


def is_quick(study: SroStudy) -> bool:
    """Whether the fit is at hand, and the study and its sweep are small enough to follow the typing."""
    try:
        runway = inputs.runway_at_hand(study)
    except InputError:
        # The refusal is as quick to repeat.
        return True
    if runway is None:
        return False
    integrals = model.integrals(study, runway)
    return (
        integrals <= _MOST_QUICK_PAIRS
        and integrals * model.sweep_points(study, runway) ** 2 <= _MOST_QUICK_SWEEP
    )


def _highest_arrivals_per_h(solution: Solution, capacity_per_h: float) -> float | None:
    if solution.meets == "at least":
        return SECONDS_PER_HOUR / solution.value
    return capacity_per_h if solution.meets == "always" else None


def _capacity_limits(fitted: Fitted, stream: Stream, target: float) -> CapacityLimits:
    """The capacity that the count shows to be within the target, and that which it shows to be beyond it."""
    shown = fitted.transfer.modelled_when_shown(target)
    refuted = fitted.transfer.modelled_when_refuted(target)
    return CapacityLimits(
        None if shown is None else planning.capacity_at_target_per_h(stream, min(shown, target)),
        planning.capacity_at_target_per_h(stream, max(refuted, target)),
    )


def _observed_demand(fitted: Fitted | None, changes: dict[str, float]) -> list[float]:
    """The table's own day, grown in proportion to any what-if arrival rate."""
    if not fitted:
        return []
    observed_s = fitted.runway.mean_interarrival_s
    growth = observed_s / changes.get("mean_interarrival_s", observed_s)
    return [growth * demand for demand in fitted.fit.demand_per_h]
