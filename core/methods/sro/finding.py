"""The checks of a runway occupancy study, and the doubts that cannot reverse its answer."""

import math
from dataclasses import dataclass
from typing import Literal

from scipy import special

from aerorisk.core.methods.sro.result import Count, Fit, Hour, Runway, SroResult
from aerorisk.core.methods.sro.separation import minima
from aerorisk.core.methods.sro.study import RunwayStudy, SroStudy
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.findings import Finding, decide

Topic = Literal["risk", "reduced minimum", "minima", "busiest hour", "landings", "exits", "other runways"]
Doubt = Literal[
    "raised to the count",
    "few landings",
    "spells",
    "no tail",
    "correlation",
    "poor fit",
    "negative separations",
    "far tail",
]

_MOST_MISSING = 0.1
_FEW_LANDINGS = 100
_FAR_TAIL = 1e-7


@dataclass(frozen=True)
class Judgement:
    """`checks` has only the topics that apply to the study. The rest is what they were decided from."""

    checks: dict[Topic, Finding]
    risk: Bounded
    least_distance_nm: float
    busiest_hour: Hour | None
    worse_runways: tuple[Count, ...]


def judge(study: SroStudy, result: SroResult) -> Judgement:
    """P(SRO) before any go-around against the target, and all else that could reverse that answer."""
    runway = result.inputs
    fit = result.fit
    counted = result.p_sro_counted
    risk = Bounded(
        value=result.p_sro,
        low=result.p_sro if result.p_sro_low is None else result.p_sro_low,
        high=max(result.p_sro, result.p_sro_high or 0, counted.high if counted else 0),
    )
    observed_low = counted.low if counted and not study.is_changed else None
    checks: dict[Topic, Finding] = {
        "risk": decide(risk.low, risk.high, study.target, observed_low=observed_low)
    }

    least_nm = min((spacing.distance_nm for spacing in result.spacings), default=math.inf)
    if least_nm < minima.USUAL_MINIMUM_NM:
        checks["reduced minimum"] = "meets" if minima.is_allowed(least_nm, runway.rot_mean_s) else "misses"
    if runway.separation_mean_s < runway.mean_minimum_s - 1e-6:
        checks["minima"] = "misses"
    if not fit:
        return Judgement(checks, risk, least_nm, None, ())

    busiest = max(result.hours, key=lambda hour: hour.p_sro, default=None)
    if busiest and checks["risk"] == "meets" and not study.demand_per_h:
        is_confirmed = busiest.p_sro <= (result.target_with_margin or study.target)
        checks["busiest hour"] = "meets" if is_confirmed else "undecided"
    if fit.missing_landings_share > _MOST_MISSING:
        # Missing landings make the runway look less busy than it is, and it cannot be more than saturated.
        has_demand = bool(study.demand_per_h) or "mean_interarrival_s" in study.what_ifs
        holds_anyway = (result.p_sro_saturated_high or 1) <= study.target
        checks["landings"] = "meets" if has_demand or holds_anyway else "undecided"
    if fit.missing_occupancy_share > _MOST_MISSING:
        checks["exits"] = "meets" if "rot_mean_s" in study.what_ifs else "undecided"
    worse = tuple(count for count in fit.other_runways if count.p_sro.low > study.target)
    if worse and not study.runway:
        checks["other runways"] = "undecided"
    return Judgement(checks, risk, least_nm, busiest, worse)


def doubts(study: RunwayStudy, runway: Runway, fit: Fit | None, risk: float) -> list[Doubt]:
    """Those that hold for the analytic result and the simulation alike, the gravest first."""
    negative = special.ndtr(-runway.separation_mean_s / runway.separation_sd_s)
    holds: dict[Doubt, bool] = {}
    if fit:
        is_correlated = fit.correlation is not None and not fit.correlation.low <= 0 <= fit.correlation.high
        holds = {
            "raised to the count": runway.allowance_s > 0,
            "few landings": min(fit.intervals, fit.occupancies or math.inf) < _FEW_LANDINGS,
            "spells": fit.count.clustering > 1,
            "no tail": study.rot_distribution == "observed",
            "correlation": study.fit_shapes == "chosen" and is_correlated,
            "poor fit": _is_poor(fit.interval_distance, fit.intervals)
            or _is_poor(fit.occupancy_distances.get("fitted", 0), fit.occupancies),
        }
    holds["negative separations"] = study.separation_distribution == "normal" and negative > 0.01 * risk
    holds["far tail"] = risk < _FAR_TAIL and not fit
    return [doubt for doubt, is_so in holds.items() if is_so]


def _is_poor(distance: float, count: int) -> bool:
    """Whether a Kolmogorov-Smirnov distance is significant at the 5% level, and over 3%."""
    return distance * math.sqrt(count) > 1.36 and distance > 0.03
