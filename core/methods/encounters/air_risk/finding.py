"""What an air-risk study's numbers decide, and which step would change the decision."""

import math
from typing import Literal, NamedTuple

from aerorisk.core.methods.encounters.air_risk.result import Aerodrome, AirRiskResult
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.bench import finding as bench
from aerorisk.core.methods.encounters.bench.result import Ratios
from aerorisk.core.numerics import intervals, rounding
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding

SHORTEST_RECORD_H = 24.0
# A take-off or a landing may lie outside the volume in which traffic is counted.
_MOST_OUTSIDE = 0.1
# A sample this many times larger is of no help to suggest.
_MOST_GROWTH = 1000

Gap = Literal["height", "volume", "record"]
"""What the tracks do not cover: the flight's height, the whole flight, or a whole day."""


class Settlement(NamedTuple):
    """What would decide an undecided rate, with the hours of tracks or the encounters that it takes."""

    step: Literal["altitudes", "lane", "speeds", "hours", "encounters", "nothing"]
    amount: float = 0.0


def judged_rate(result: AirRiskResult) -> Bounded:
    """NMACs per flight hour as the aircraft would fly: with its logic, if it has one whose ratio is known."""
    return result.mitigated or result.unmitigated


def on_rate(study: AirRiskStudy, result: AirRiskResult) -> Finding:
    """The rate against the study's target."""
    if result.bench is None:
        return _against_target(study, result, intervals.exactly(1.0))
    found = _against_target(study, result, result.bench.ratio)
    return "undecided" if found == "meets" and bench.alerts_blindly(result.bench) else found


def with_ratios(study: AirRiskStudy, result: AirRiskResult, ratios: Ratios) -> Finding:
    """The finding on the hourly target and the requirement together, if the logic had these ratios.

    To meet, the ratio must be within `ratio_needed`, which leaves a margin for a run with other encounters.
    """
    on_target = _against_target(study, result, ratios.ratio)
    if on_target == "meets" and study.target_per_h and ratios.ratio:
        is_within = ratios.ratio.high <= ratio_needed(result, study.target_per_h)
        on_target = "meets" if is_within else "undecided"
    return findings.worst([on_target, bench.finding_of(ratios, study.required)])


def _against_target(study: AirRiskStudy, result: AirRiskResult, ratio: Bounded | None) -> Finding:
    """An unknown ratio may lie anywhere from zero to one."""
    ratio = ratio or Bounded(value=1, low=0, high=1)
    rate = intervals.product(result.unmitigated, ratio)
    return findings.decide(
        low=rate.low,
        high=rate.high if has_upper_limit(result) else None,
        target=study.target_per_h,
    )


def is_range_the_advice(study: AirRiskStudy, result: AirRiskResult, overall: Finding) -> bool:
    """Whether a range was solved for that is of use: not one longer than a sensor that meets already."""
    trade = result.bench.trade if result.bench else None
    if trade is None or not study.is_judged or not has_upper_limit(result):
        return False
    if trade.range_nm is None:
        return overall == "misses"
    return overall != "meets" or trade.range_nm <= (study.sensor_range_nm or math.inf)


def unmeasured_aerodromes(result: AirRiskResult) -> list[Aerodrome]:
    """Those whose traffic the flight enters, and the tracks do not show. The method does not apply there."""
    aerodromes = result.place.aerodromes if result.place else ()
    return [each for each in aerodromes if each.share and not each.is_measured]


def gap_in_tracks(result: AirRiskResult) -> Gap | None:
    """Why a measured density may not be that of the flight."""
    measured = result.measured
    if measured is None:
        return None
    if not measured.is_covered:
        return "height"
    if measured.share_outside > _MOST_OUTSIDE:
        return "volume"
    return "record" if measured.watched_h < SHORTEST_RECORD_H else None


def on_tracks(study: AirRiskStudy, result: AirRiskResult) -> Finding:
    """A gap matters only to a target."""
    if study.target_per_h is None:
        return "estimate"
    return "undecided" if gap_in_tracks(result) else "meets"


def has_upper_limit(result: AirRiskResult) -> bool:
    """Whether the evidence bounds the rate without avoidance."""
    return not unmeasured_aerodromes(result) and gap_in_tracks(result) not in ("height", "volume")


def ignores_unseen_traffic(study: AirRiskStudy, result: AirRiskResult) -> bool:
    """Whether the tracks are taken to hold all the traffic, which no surveillance record does."""
    return bool(result.measured) and study.seen_share == 1 and len(result.classes) == 1


def rests_on_a_stand_in(study: AirRiskStudy, result: AirRiskResult) -> bool:
    """Whether a target or a requirement depends on a built-in logic, which is not the real system's."""
    needs_avoidance = study.target_per_h is not None and result.unmitigated.high > study.target_per_h
    return (
        result.bench is not None
        and bench.is_stand_in(result.bench)
        and (needs_avoidance or study.required.is_set)
    )


def ratio_needed(result: AirRiskResult, target_per_h: float) -> float:
    """The risk ratio at which the upper limit of the rate meets the target, rounded down."""
    return rounding.down_to_figures(target_per_h / result.unmitigated.high, 2)


def density_allowed(result: AirRiskResult, target_per_h: float) -> float | None:
    """The greatest density per NM³ of the same mix of even traffic that meets the target, rounded down."""
    if not result.nmac_per_h or result.is_on_a_lane or (result.measured and result.measured.lane_per_h):
        return None
    rate = intervals.spanning(result.simulated, intervals.exactly(result.nmac_per_h_exact))
    rate = rate.times(max(result.speed_factor, 1))
    if result.bench and result.bench.ratio:
        rate = intervals.product(rate, result.bench.ratio)
    return rounding.down_to_figures(result.density_per_nm3 * target_per_h / rate.high, 2)


def settlement(study: AirRiskStudy, result: AirRiskResult, target: float) -> Settlement:
    """Find the largest part of the interval. A sampling margin shrinks as the root of the sample's size."""
    measured = result.measured
    observed = result.observed_per_h
    if result.is_on_a_lane and observed and not observed.low and study.qnh_hpa is None:
        return Settlement("altitudes")
    if result.is_on_a_lane or (measured and measured.lane_per_h):
        return Settlement("lane")
    if result.speed_factor != 1:
        return Settlement("speeds")
    rate = judged_rate(result)
    margin = rate.high - rate.value if rate.value <= target else rate.value - rate.low
    growth = margin / max(abs(target - rate.value), 1e-100)
    if rate.value:
        growth = growth**2
    if measured and _relative_margin(measured.density_per_nm3) > _relative_margin_of_simulation(result):
        if measured.density_per_nm3.half_width > 1.5 * measured.sampling.half_width:
            return Settlement("altitudes")
        if growth < _MOST_GROWTH:
            return Settlement("hours", rounding.up_to_figures(measured.watched_h * max(growth, 1.1), 2))
        return Settlement("nothing")
    both_methods_agree = (result.nmac_per_h <= target) == (result.nmac_per_h_exact <= target)
    if growth >= _MOST_GROWTH or not (result.bench or both_methods_agree):
        return Settlement("nothing")
    count = rounding.up_to_figures(study.encounters * max(2 * growth, 2), 2)
    for_the_ratios = bench.encounters_to_settle(result.bench, study.required) if result.bench else None
    return Settlement("encounters", max(count, for_the_ratios or 0))


def _relative_margin(found: Bounded) -> float:
    return found.half_width / found.value if found.value else math.inf


def _relative_margin_of_simulation(result: AirRiskResult) -> float:
    if result.bench and result.bench.ratio:
        return min(_relative_margin(result.bench.ratio), 1e6)
    return _relative_margin(result.simulated) if result.nmac_per_h else 0.0
