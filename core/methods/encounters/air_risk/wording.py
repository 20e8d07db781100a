"""An air-risk result in words."""

from collections.abc import Iterator, Sequence

from aerorisk.core.base import text, tolerability
from aerorisk.core.methods.encounters.air_risk import finding
from aerorisk.core.methods.encounters.air_risk.result import Aerodrome, AirRiskResult, Measured
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.bench import finding as bench_finding
from aerorisk.core.methods.encounters.bench import wording as bench
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check, Finding
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_MOST_AERODROMES_NAMED = 3
_TO_CLOSE_THE_GAP = {
    "height": "Tracks from a receiver that sees down to your height would settle it, or a typed density.",
    "volume": "Counting the traffic in a volume that holds the whole flight would settle it.",
    "record": f"At least {finding.SHORTEST_RECORD_H:g} hours of tracks would settle it.",
}
_TO_SETTLE = {
    "altitudes": "The traffic's heights are uncertain: the QNH, or a smaller volume, would help.",
    "lane": "Traffic follows a lane here. Keep the flight out of it, and count in a volume that does too.",
    "speeds": "A traffic model whose speeds are those of the tracks would narrow the interval.",
    "hours": "About {:,.0f} hours of tracks would settle it, if the traffic stays as it is.",
    "encounters": "About {:,.0f} encounters would settle it.",
    "nothing": "The rate is too close to the target for a larger sample to settle it.",
}


def summarise(study: AirRiskStudy, result: AirRiskResult) -> Summary:
    """The rate against its target and, with a logic, the ratios against their requirement."""
    checks = tuple(_checks(study, result))
    overall = findings.worst(check.finding for check in checks)
    is_stand_in = finding.rests_on_a_stand_in(study, result)
    traffic = (
        result.classes[0].name if len(result.classes) == 1 else f"{len(result.classes)} classes of traffic"
    )
    return Summary(
        headline="Meets with a stand-in logic" if overall == "meets" and is_stand_in else "",
        verdict=_verdict(study, result, overall),
        detail=_advice(study, result, overall),
        checks=checks,
        estimates=tuple(_estimates(study, result)),
        conditions=tuple(_conditions(study, result)),
        warnings=tuple(bench.warnings(study, result.bench)) if result.bench else (),
        provenance=(*_provenance(study, result), *([bench.STAND_IN] if is_stand_in else [])),
        risk=_risk(study, result),
        subject=f"{_capitalised(result.flight)}, among {traffic}",
        rests_on=(
            "Traffic is spread evenly around your aircraft, and comes from all directions alike.",
            "The other aircraft fly as the model says, and their pilots do not see and avoid.",
        ),
        not_assessed=(
            "Other classes of traffic, and heliports, airstrips and routes that are not in the data.",
            *(bench.NOT_ASSESSED if result.bench else ()),
        ),
        is_qualified=finding.ignores_unseen_traffic(study, result) or bool(finding.gap_in_tracks(result)),
    )


def _checks(study: AirRiskStudy, result: AirRiskResult) -> Iterator[Check]:
    yield Check("Near mid-air collisions", finding.on_rate(study, result), _rate_sentence(study, result))
    if unmeasured := finding.unmeasured_aerodromes(result):
        yield Check("Aerodrome traffic", "undecided", _enters(result, unmeasured))
    elif result.place:
        entered = [each for each in result.place.aerodromes if each.share]
        sentence = "The flight keeps out of the circuits and approaches of every runway in the data."
        if entered:
            sentence = f"The flight enters the traffic of {_named(entered)}, which the tracks measure."
        yield Check("Aerodrome traffic", "meets" if study.target_per_h else "estimate", sentence)
    if result.measured:
        yield Check(
            "Coverage of the tracks", finding.on_tracks(study, result), _coverage(result, result.measured)
        )
    if result.bench:
        yield from bench.checks(study, result.bench, study.is_judged)


def _verdict(study: AirRiskStudy, result: AirRiskResult, overall: Finding) -> str:
    """The sentence of the check that decides the finding."""
    unmeasured = finding.unmeasured_aerodromes(result)
    if unmeasured and overall == "undecided":
        return _enters(result, unmeasured)
    on_ratios = bench_finding.finding_of(result.bench, study.required) if result.bench else None
    if result.bench and on_ratios == overall != finding.on_rate(study, result):
        return bench.verdict(study, result.bench)
    return _rate_sentence(study, result)


def _rate_sentence(study: AirRiskStudy, result: AirRiskResult) -> str:
    rate = finding.judged_rate(result)
    flight = _capitalised(result.flight)
    if result.measured:
        lat, lon = result.measured.centre_lat_deg, result.measured.centre_lon_deg
        flight += f" near {abs(lat):.2f}° {'NS'[lat < 0]}, {abs(lon):.2f}° {'EW'[lon < 0]}"
    if result.bench and result.mitigated:
        flight += f", with {result.bench.logic.replace('The ', 'the ')}"
    if not rate.value and not finding.has_upper_limit(result):
        return f"{flight}, the rate of near mid-air collisions cannot be told from this evidence."
    amount = text.probability(rate.value or rounding.up_to_figures(rate.high, 2))
    events = "NMACs" if result.measured or result.bench else "near mid-air collisions"
    said = f"{flight}, expect {'' if rate.value else 'at most '}{amount} {events} per flight hour"
    if study.target_per_h is None:
        return f"{said}."
    against = bench.AGAINST[finding.on_rate(study, result)]
    return f"{said}: {against} the target of {text.probability(study.target_per_h)}."


def _enters(result: AirRiskResult, aerodromes: Sequence[Aerodrome]) -> str:
    subject = "The route enters" if any(leg.path_nm for leg in result.legs) else "The site is within"
    return f"{subject} the traffic of {_named(aerodromes)}, which was not measured."


def _named(aerodromes: Sequence[Aerodrome]) -> str:
    if len(aerodromes) == 1 and aerodromes[0].title:
        return f"{aerodromes[0].code} ({aerodromes[0].title})"
    named = [each.code for each in aerodromes]
    if (more := len(named) - _MOST_AERODROMES_NAMED) > 0:
        named[_MOST_AERODROMES_NAMED:] = [f"{more} more"]
    return " and ".join(filter(None, (", ".join(named[:-1]), named[-1])))


def _coverage(result: AirRiskResult, measured: Measured) -> str:
    hours = text.number(measured.watched_h, 3)
    lowest = "low enough" if measured.lowest_ft is None else f"lower than {measured.lowest_ft:,.0f} ft"
    return {
        "height": f"The tracks show no aircraft {lowest} here. The receivers may not see lower.",
        "volume": f"{measured.share_outside:.0%} of the flight is outside the volume that was counted.",
        "record": f"The tracks cover only {hours} h, which cannot show how traffic differs from day to day.",
        None: f"The tracks cover {hours} h, and reach down to the flight's height.",
    }[finding.gap_in_tracks(result)]


def _advice(study: AirRiskStudy, result: AirRiskResult, overall: Finding) -> str:
    """One next step, for the check that decides the finding."""
    target = study.target_per_h
    gap = finding.gap_in_tracks(result)
    if overall == "undecided" and finding.unmeasured_aerodromes(result):
        return "Measure that traffic with tracks, or keep the flight out of it."
    if overall == "undecided" and gap and target:
        return _TO_CLOSE_THE_GAP[gap]
    if result.bench and bench_finding.alerts_blindly(result.bench):
        return bench.advice(study, result.bench)
    if result.bench and result.bench.trade and finding.is_range_the_advice(study, result, overall):
        return bench.range_words(result.bench.trade)
    if result.bench and finding.on_rate(study, result) != overall:
        return bench.advice(study, result.bench)
    if target and overall == "undecided":
        step, amount = finding.settlement(study, result, target)
        return _TO_SETTLE[step].format(amount)
    density = finding.density_allowed(result, target) if target else None
    if target and overall == "misses":
        return _to_meet(result, target, density)
    if result.is_on_a_lane and result.measured:
        return f"{_passes(result.measured)}: more than evenly spread traffic would give."
    if density:
        return f"The target holds up to a density of {text.number(density, 2)} aircraft per NM³."
    return _in_other_words(result)


def _to_meet(result: AirRiskResult, target: float, density: float | None) -> str:
    avoidance = (
        f"avoidance with a risk ratio of {text.number(finding.ratio_needed(result, target), 2)} or less"
    )
    if result.is_on_a_lane and result.measured:
        return f"{_passes(result.measured)}: move the flight off their path, or add {avoidance}."
    if not finding.has_upper_limit(result):
        return "The true rate may be higher still: measure the traffic along the whole flight, or move it."
    thinner = f", or a density of {text.number(density, 2)} aircraft per NM³ or less" if density else ""
    return f"The target needs {avoidance}{thinner}."


def _passes(measured: Measured) -> str:
    return (
        f"In {text.number(measured.watched_h, 3)} h the tracks show {measured.close_passes:,} aircraft "
        "within 500 ft horizontally and 100 ft vertically"
    )


def _in_other_words(result: AirRiskResult) -> str:
    rate = finding.judged_rate(result).value
    if not rate:
        return ""
    hours = text.number(rounding.down_to_figures(1 / rate, 2))
    each_flight = (
        f", or {text.probability(rate * result.flight_s / 3600)} on each flight" if result.flight_s else ""
    )
    density = text.number(result.density_per_nm3, 2)
    return f"That is one in {hours} hours{each_flight}, among {density} aircraft per NM³."


def _conditions(study: AirRiskStudy, result: AirRiskResult) -> Iterator[str]:
    if result.place is None:
        yield "The flight keeps out of aerodromes' traffic. No place was given, so that was not checked."
    elif not any(leg.path_nm for leg in result.legs):
        yield "The flight stays at the place that was given."
    if result.measured is None:
        yield f"Traffic is no denser than {text.number(result.density_per_nm3, 2)} aircraft per NM³."
    elif finding.ignores_unseen_traffic(study, result):
        least = "all"
        if study.target_per_h and finding.on_rate(study, result) == "meets":
            least = f"at least {rounding.up(finding.judged_rate(result).high / study.target_per_h, 2):.0%} of"
        yield f"The tracks hold {least} the traffic. They show only aircraft that broadcast, and many do not."
    if result.bench:
        yield from bench.conditions(study, result.bench)


def _risk(study: AirRiskStudy, result: AirRiskResult) -> Risk | None:
    if not _is_bounded(result):
        return None
    rate = finding.judged_rate(result)
    return Risk(
        event="A near mid-air collision",
        probability=min(rate.value, 1),
        per="flight hour",
        severity=tolerability.NMAC_SEVERITY,
        target=study.target_per_h,
        low=min(rate.low, 1),
        high=min(rate.high, 1),
    )


def _is_bounded(result: AirRiskResult) -> bool:
    return finding.has_upper_limit(result) and not (
        result.bench and bench_finding.alerts_blindly(result.bench)
    )


def _estimates(study: AirRiskStudy, result: AirRiskResult) -> Iterator[Estimate]:
    rate = finding.judged_rate(result)
    if finding.unmeasured_aerodromes(result):
        yield _rate_estimate("Rate if traffic were even", rate, True)
        most = max(finding.unmeasured_aerodromes(result), key=lambda each: each.share)
        yield Estimate("Time in aerodrome traffic", 100 * most.share, "%", decimals=0, note=f"at {most.code}")
    else:
        yield _rate_estimate("NMACs per flight hour", rate, _is_bounded(result))
    if result.mitigated:
        yield _rate_estimate("Without avoidance", result.unmitigated, finding.has_upper_limit(result))
    if result.bench:
        yield from bench.estimates(result.bench, 1.0, study.is_judged)
    elif finding.has_upper_limit(result):
        if result.flight_s:
            yield _rate_estimate("NMACs on one flight", rate.times(result.flight_s / 3600), True)
        if study.target_per_h and rate.high > study.target_per_h:
            yield Estimate(
                "Risk ratio needed", finding.ratio_needed(result, study.target_per_h), note="or less"
            )
    if result.measured:
        yield _rate_estimate(
            "Aircraft per NM³, measured", result.measured.density_per_nm3, result.measured.is_covered
        )
    yield Estimate("Mean speed of the traffic", result.mean_intruder_speed_kt, "kt", decimals=0)


def _rate_estimate(label: str, found: Bounded, has_upper_limit: bool) -> Estimate:
    if has_upper_limit and found.high and not found.value:
        return Estimate(label, None, high=found.high, is_probability=True, note="none seen")
    if has_upper_limit:
        return Estimate.of(label, found, is_probability=True)
    if not found.value:
        return Estimate(label, None, note="not known from these tracks")
    return Estimate(label, found.value, low=found.low, is_probability=True)


def _provenance(study: AirRiskStudy, result: AirRiskResult) -> Iterator[Provenance]:
    yield from result.provenance
    if measured := result.measured:
        share = (
            f" They are taken to be {study.seen_share:.0%} of the traffic." if study.seen_share < 1 else ""
        )
        yield Provenance(
            "Density",
            next(item.origin for item in result.provenance if item.subject == "Tracks"),
            f"{measured.flights:,} flights spent {text.number(measured.aircraft_hours, 3)} h within "
            f"{study.radius_nm:g} NM, from {measured.floor_ft:,.0f} to {measured.ceiling_ft:,.0f} ft above "
            f"the ground ({text.number(measured.volume_nm3, 3)} NM³), in "
            f"{text.number(measured.watched_h, 3)} h watched.{share}",
        )
    if result.bench:
        yield from bench.provenance(study)


def _capitalised(words: str) -> str:
    return words[0].upper() + words[1:]
