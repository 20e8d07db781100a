"""From a study to P(SRO), to the capacity at the target, and to what would change it."""

import math

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro import inputs
from aerorisk.core.methods.sro.observations import counting
from aerorisk.core.methods.sro.observations.evidence import Evidence
from aerorisk.core.methods.sro.planning import capacity, options
from aerorisk.core.methods.sro.planning.hours import hour_by_hour
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.result import Runway, SroResult
from aerorisk.core.methods.sro.separation import fleet, minima
from aerorisk.core.methods.sro.study import INPUT_NAMES, SroStudy
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Solution, solve
from aerorisk.core.study.context import Context

# A study is computed as the analyst types while it needs no more integrals than these.
_MOST_QUICK_PAIRS = 60
_MOST_QUICK_SWEEP = 12_000


def run(study: SroStudy, context: Context) -> SroResult:
    """P(SRO) per landing (eq. 11), before any go-around, and all that follows from it."""
    resolved = inputs.resolve(study, context)
    runway = resolved.runway
    fit = resolved.fit
    stream = model.stream_of(study, runway)
    pairs = model.pairs_of(study, runway)
    risk = float(stream.risk())

    # With observations, advice must bring the upper limit within the target, and not only the estimate.
    evidence = Evidence(fit, fit.margins) if fit and fit.margins else None
    target_with_margin = evidence.highest_meeting(study.target) if evidence else None
    aim = target_with_margin or study.target
    trade = model.trade_of(study, runway, aim)
    solutions = {name: solve(trade, name) for name in INPUT_NAMES}
    separation = solutions["separation_mean_s"]

    buffer_s = runway.separation_mean_s - runway.mean_minimum_s if study.has_fleet else math.inf
    at_target_s = capacity.separation_at_target_s(stream, aim, buffer_s)
    spacings = fleet.spacings_of(study, study.radar_minimum_nm)
    is_allowed = all(minima.is_allowed(each.distance_nm, runway.rot_mean_s) for each in spacings)
    capacity_per_h = SECONDS_PER_HOUR / runway.separation_mean_s
    delay_s = float(stream.mean_delay_s())
    result = SroResult(
        p_sro=risk,
        p_sro_low=None,
        p_sro_high=None,
        p_sro_saturated=float(stream.saturated().risk()),
        target_with_margin=target_with_margin,
        utilisation=runway.separation_mean_s / runway.mean_interarrival_s,
        arrivals_per_h=SECONDS_PER_HOUR / runway.mean_interarrival_s,
        capacity_per_h=capacity_per_h,
        mean_delay_s=delay_s if math.isfinite(delay_s) else None,
        go_arounds_per_h=risk * capacity.landings_per_h(stream),
        highest_arrivals_per_h=_highest_arrivals_per_h(solutions["mean_interarrival_s"], capacity_per_h),
        least_separation_s=separation.value if separation.meets == "at least" else None,
        separation_at_target_s=at_target_s,
        buffer_at_target_s=_buffer_s(at_target_s, runway) if study.has_fleet else None,
        buffer_at_3_nm_s=None if is_allowed else _buffer_at_3_nm_s(study, context),
        capacity_at_target_per_h=None if at_target_s is None else capacity.rate_per_h(at_target_s),
        solutions=solutions,
        spacings=spacings,
        risk_by_pair=options.risk_by(stream, pairs, ("leader", "follower")),
        risk_by_exit=options.risk_by(stream, pairs, ("leader", "exit")) if any(p.exit for p in pairs) else (),
        options=options.options(study, stream, pairs, aim, buffer_s),
        hours=hour_by_hour(stream, study.demand_per_h or _observed_demand(resolved)),
        inputs=runway,
        fit=fit,
    )
    return _with_limits(result, evidence, stream, study.target) if evidence else result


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


def _buffer_s(separation_s: float | None, runway: Runway) -> float | None:
    return None if separation_s is None else rounding.up(separation_s - runway.mean_minimum_s, 1)


def _buffer_at_3_nm_s(study: SroStudy, context: Context) -> float | None:
    raised = fleet.at_usual_minimum(study)
    runway = inputs.resolve(raised, context).runway
    present_s = runway.separation_mean_s - runway.mean_minimum_s
    at_target_s = capacity.separation_at_target_s(model.stream_of(raised, runway), study.target, present_s)
    return _buffer_s(at_target_s, runway)


def _highest_arrivals_per_h(solution: Solution, capacity_per_h: float) -> float | None:
    if solution.meets == "at least":
        return SECONDS_PER_HOUR / solution.value
    return capacity_per_h if solution.meets == "always" else None


def _with_limits(result: SroResult, evidence: Evidence, stream: Stream, target: float) -> SroResult:
    """The result with the 95% limits that the observed landings give it."""
    interval = evidence.interval(result.p_sro)
    count = evidence.fit.count
    happened = counting.share_of(count.overlaps + count.ties / 2, count.landings, count.clustering)
    limits = {
        "p_sro_low": interval.low,
        "p_sro_high": interval.high,
        "p_sro_counted": evidence.counted(result.p_sro),
        "p_sro_fitted": evidence.fitted(result.p_sro),
        "p_sro_after": None if evidence.fit.has_typed_occupancy else happened,
        "p_sro_saturated_high": evidence.interval(result.p_sro_saturated).high,
        "landings_to_decide": counting.landings_to_decide(result.p_sro, target),
        "capacity_at_target_low_per_h": result.capacity_at_target_per_h
        if result.target_with_margin
        else None,
        "capacity_at_target_high_per_h": capacity.capacity_at_target_per_h(
            stream, evidence.lowest_missing(target)
        ),
    }
    return result.model_copy(update=limits)


def _observed_demand(resolved: inputs.SroInputs) -> list[float]:
    """The table's own day, grown in proportion to any what-if arrival rate."""
    if not resolved.fit:
        return []
    growth = resolved.fit.inputs["mean_interarrival_s"].value / resolved.runway.mean_interarrival_s
    return [growth * demand for demand in resolved.fit.demand_per_h]
