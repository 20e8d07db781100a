"""An air-risk result in words."""

import math
from collections.abc import Callable, Iterator

from aerorisk.core.base import text, tolerability
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.bench import summary as bench_summary
from aerorisk.core.methods.encounters.bench.summary import Judgement
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_PER_HOUR = "per flight hour"
_AGAINST = {"meets": "within", "misses": "over", "undecided": "not shown to be within"}
# A sample this many times larger is of no help to suggest.
_MOST_GROWTH = 1000
_UNSEEN = (
    "The tracks hold only aircraft that broadcast, within the receivers' sight. Gliders, balloons and many "
    "light aircraft do not: add them as a second class, or say what share the tracks hold."
)
_NO_JUDGEMENT = Judgement("estimate", "", "", (), (), (), (), ())


def summarise(study: AirRiskStudy, result: AirRiskResult) -> Summary:
    """The rate against its target and, with a logic, the ratios against their requirement."""
    judged = bench_summary.judge(study, result.bench, 1.0) if result.bench else _NO_JUDGEMENT
    rate = judged_rate(result)
    on_rate = findings.decide(
        low=None if result.bench and not result.mitigated else rate.low,
        high=rate.high if is_bounded(result) else None,
        target=study.target_per_h,
        observed_low=_observed_low(result),
    )
    ignores_unseen = bool(result.measured) and study.seen_share == 1 and len(result.classes) == 1
    verdict = _verdict(study, result, on_rate)
    detail = " ".join(_detail(study, result, on_rate))
    if result.bench and study.required.is_set:
        verdict += f" {_on_the_requirement(study, judged.finding)}"
    if result.bench:
        detail = f"{detail} {judged.detail}".strip()
    return Summary(
        verdict=verdict,
        detail=detail,
        finding=findings.worst([on_rate, judged.finding]),
        estimates=tuple(_estimates(result, judged)),
        warnings=(*([_UNSEEN] if ignores_unseen else []), *judged.warnings),
        provenance=(*result.provenance, *_measured_provenance(study, result), *judged.provenance),
        risk=_risk(study, result),
        subject=f"{_capitalised(result.flight)}, among {_traffic(result)}",
        rests_on=(
            "Traffic is spread evenly around your aircraft, and comes from all directions alike.",
            "The other aircraft fly as the model says, and nobody in them sees and avoids.",
            *judged.rests_on,
        ),
        not_assessed=(
            "Traffic of other classes, and traffic that follows a route or circuit through yours.",
            *judged.not_assessed[:1],
        ),
        is_qualified=ignores_unseen,
    )


def judged_rate(result: AirRiskResult) -> Bounded:
    """NMACs per flight hour as the aircraft would fly: with its logic, if it has one whose ratio is known."""
    return result.mitigated or result.unmitigated


def ratio_needed(result: AirRiskResult, target_per_h: float) -> float:
    """The risk ratio at which the upper limit of the rate meets the target, rounded down."""
    return _rounded(target_per_h / result.unmitigated.high, math.floor)


def density_allowed(result: AirRiskResult, target_per_h: float) -> float | None:
    """The greatest density per NM³ of the same mix of traffic that meets the target, rounded down."""
    if not result.nmac_per_h or (result.measured and result.measured.lane_per_h):
        return None
    rate = intervals.spanning(result.simulated, intervals.exactly(result.nmac_per_h_exact))
    rate = rate.times(max(result.speed_factor, 1))
    if result.bench and result.bench.ratio:
        rate = intervals.product(rate, result.bench.ratio)
    return _rounded(result.density_per_nm3 * target_per_h / rate.high, math.floor)


def is_bounded(result: AirRiskResult) -> bool:
    """Whether the evidence supports an upper limit at all."""
    if result.measured and not result.measured.is_covered:
        return False
    return not (result.bench and bench_summary.alerts_blindly(result.bench))


def _observed_low(result: AirRiskResult) -> float | None:
    """The least rate that the tracks themselves show, with the logic if there is one."""
    if result.observed_per_h is None:
        return None
    if result.bench:
        return result.observed_per_h.low * (result.bench.ratio.low if result.bench.ratio else 0)
    return result.observed_per_h.low


def _risk(study: AirRiskStudy, result: AirRiskResult) -> Risk | None:
    """Without an upper limit there is nothing for the matrix to rate."""
    if not is_bounded(result):
        return None
    rate = judged_rate(result)
    return Risk(
        event="A near mid-air collision",
        probability=min(rate.value, 1),
        per="flight hour",
        severity=tolerability.NMAC_SEVERITY,
        target=study.target_per_h,
        low=min(rate.low, 1),
        high=min(rate.high, 1),
    )


def _rounded(value: float, how: Callable[[float], int]) -> float:
    """To two significant figures."""
    if not value:
        return 0.0
    exponent = math.floor(math.log10(value)) - 1
    return float(f"{how(round(value / 10**exponent, 9))}e{exponent}")


def _capitalised(words: str) -> str:
    return words[0].upper() + words[1:]


def _traffic(result: AirRiskResult) -> str:
    return result.classes[0].name if len(result.classes) == 1 else f"{len(result.classes)} classes of traffic"


def _verdict(study: AirRiskStudy, result: AirRiskResult, finding: Finding) -> str:
    rate = judged_rate(result)
    flight = _capitalised(result.flight)
    if result.measured:
        lat, lon = result.measured.centre_lat_deg, result.measured.centre_lon_deg
        flight += f" near {abs(lat):.2f}° {'NS'[lat < 0]}, {abs(lon):.2f}° {'EW'[lon < 0]}"
    if result.mitigated:
        flight += ", with avoidance"
    if result.measured and (_observed_low(result) or 0) > rate.value:
        passes = f"{result.measured.close_passes:,} aircraft within 500 ft in plan and 100 ft in height"
        against = f": {_AGAINST[finding]} the target" if study.target_per_h else ""
        return (
            f"{flight}, the tracks show {passes} in {text.number(result.measured.watched_h, 3)} h{against}."
        )
    if rate.value:
        amount = f"expect {text.probability(rate.value)} near mid-air collisions {_PER_HOUR}"
    elif not is_bounded(result):
        return f"{flight}, the rate of near mid-air collisions cannot be told from this evidence."
    else:
        most = text.probability(_rounded(rate.high, math.ceil))
        amount = f"expect at most {most} near mid-air collisions {_PER_HOUR}"
    if study.target_per_h is None:
        return f"{flight}, {amount}."
    return f"{flight}, {amount}: {_AGAINST[finding]} the target of {text.probability(study.target_per_h)}."


def _on_the_requirement(study: AirRiskStudy, finding: Finding) -> str:
    verbs = {"meets": "meets", "misses": "misses"}
    named = study.required.name if study.requirement == "none" else f"the ratio of {study.required.name}"
    return f"The logic {verbs.get(finding, 'is not shown to meet')} {named}."


def _detail(study: AirRiskStudy, result: AirRiskResult, finding: Finding) -> Iterator[str]:
    rate = judged_rate(result)
    if (_observed_low(result) or 0) > rate.value:
        yield "That is more than evenly spread traffic would give: the place lies on the traffic's path."
        return
    if rate.value and not result.bench:
        each_flight = ""
        if result.flight_s:
            each_flight = f", or {text.probability(rate.value * result.flight_s / 3600)} on each flight"
        yield (
            f"That is one in {text.number(_rounded(1 / rate.value, round))} hours{each_flight}, among "
            f"{text.number(result.density_per_nm3, 2)} aircraft per NM³ and with no avoidance."
        )
    target = study.target_per_h
    if target is None:
        return
    if finding == "misses":
        density = density_allowed(result, target)
        thinner = f", or a density of {text.number(density, 2)} per NM³ or less" if density else ""
        ratio = text.number(ratio_needed(result, target), 2)
        yield f"The target needs a risk ratio of {ratio} or less{thinner}."
    elif finding == "undecided":
        yield _what_would_settle(study, result, target)
    elif density := density_allowed(result, target):
        yield f"The target holds up to a density of {text.number(density, 2)} per NM³."


def _what_would_settle(study: AirRiskStudy, result: AirRiskResult, target: float) -> str:
    """Name the largest part of the interval. A sampling margin shrinks as the root of the sample's size."""
    rate = judged_rate(result)
    measured = result.measured
    if measured and not measured.is_covered:
        return "Tracks from a receiver that sees down to your height would settle it, or a typed density."
    if not is_bounded(result) or (result.bench and not result.mitigated):
        return "The logic's ratio is not known well enough to settle it."
    if measured and measured.lane_per_h:
        return "Traffic follows a lane here. If your flight keeps out of it, count a volume that does too."
    if result.speed_factor != 1:
        return "A model whose speeds are those of the tracks would narrow the interval."
    margin = rate.high - rate.value if rate.value <= target else rate.value - rate.low
    gap = abs(target - rate.value)
    growth = margin / max(gap, 1e-300)
    if rate.value:
        growth = growth**2
    if measured and _spread(measured.density_per_nm3) > _spread_of_simulation(result):
        if measured.density_per_nm3.half_width > 1.5 * measured.sampling.half_width:
            return (
                "Most of the doubt is in where the traffic flies: the QNH, or a smaller volume, would help."
            )
        if growth < _MOST_GROWTH:
            hours = _rounded(measured.watched_h * max(growth, 1.1), math.ceil)
            return (
                f"About {text.number(hours)} hours of tracks would settle it, if the traffic stays as it is."
            )
    elif growth < _MOST_GROWTH and (result.bench or _agree_on(result, target)):
        count = _rounded(study.encounters * max(2 * growth, 2), math.ceil)
        return f"About {count:,.0f} encounters would settle it."
    return "The rate is too close to the target for a larger sample to settle it."


def _spread(found: Bounded) -> float:
    return found.half_width / found.value if found.value else math.inf


def _spread_of_simulation(result: AirRiskResult) -> float:
    if result.bench and result.bench.ratio:
        return min(_spread(result.bench.ratio), 1e6)
    return _spread(result.simulated) if result.nmac_per_h else 0.0


def _agree_on(result: AirRiskResult, target: float) -> bool:
    """Whether the simulation and the closed form are on the same side of the target."""
    return (result.nmac_per_h <= target) == (result.nmac_per_h_exact <= target)


def _estimates(result: AirRiskResult, judged: Judgement) -> Iterator[Estimate]:
    is_covered = result.measured is None or result.measured.is_covered
    yield _tile("NMACs per flight hour", judged_rate(result), is_bounded(result))
    if result.mitigated:
        yield _tile("Without avoidance", result.unmitigated, is_covered)
    if result.bench:
        yield from judged.estimates
        return
    if result.nmac_per_h_exact or is_covered:
        yield Estimate(
            "By the closed form", result.nmac_per_h_exact, is_probability=True, note="straight flight"
        )
    if result.measured:
        yield _tile("Aircraft per NM³, measured", result.measured.density_per_nm3, is_covered)
    yield Estimate("Mean speed of the traffic", result.mean_intruder_speed_kt, "kt", decimals=0)


def _tile(label: str, found: Bounded, has_upper_limit: bool) -> Estimate:
    if has_upper_limit and found.high and not found.value:
        return Estimate(label, None, high=found.high, is_probability=True, note="none seen")
    if has_upper_limit:
        return Estimate.of(label, found, is_probability=True)
    if not found.value:
        return Estimate(label, None, note="the evidence does not reach it")
    return Estimate(label, found.value, low=found.low, is_probability=True)


def _measured_provenance(study: AirRiskStudy, result: AirRiskResult) -> Iterator[Provenance]:
    measured = result.measured
    if measured is None:
        return
    share = f" They are taken to be {study.seen_share:.0%} of the traffic." if study.seen_share < 1 else ""
    yield Provenance(
        "Density",
        next(item.origin for item in result.provenance if item.subject == "Tracks"),
        f"{measured.flights:,} flights spent {text.number(measured.aircraft_hours, 3)} h within "
        f"{study.radius_nm:g} NM, from {measured.floor_ft:,.0f} to {measured.ceiling_ft:,.0f} ft above "
        f"the ground ({text.number(measured.volume_nm3, 3)} NM³), in {text.number(measured.watched_h, 3)} h "
        f"watched.{share}",
    )
