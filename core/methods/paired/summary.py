"""The paired approach's verdict, and that of its sampling check, in words."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.check.run import CheckResult
from aerorisk.core.methods.paired.errors.profiles import Measured, alert_sigmas, profile, used
from aerorisk.core.methods.paired.errors.stations import flights_to_settle
from aerorisk.core.methods.paired.result import Approach, PairedResult
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.study import CheckStudy, PairedStudy, Speeds
from aerorisk.core.methods.paired.study.procedure import Procedure
from aerorisk.core.methods.paired.wording import Figures, down, up
from aerorisk.core.numerics.trade import Solution, allowed_values
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_SECONDS_PER_HOUR = 3600
# The paper's limits on the spacing were derived for runways this far apart.
_LIMITS_DERIVED_FT = 750
_LIMITS_HOLD_WITHIN_FT = 15
_NOTABLE_STAGGER_FT = 500


def summarise(study: PairedStudy, result: PairedResult) -> Summary:
    """Whether the runways are far enough apart, which point controls, and what would change it."""
    finding = finding_of(study, result)
    loss = containment_loss(study)
    sources = [result.separation_source, typed_inputs(study)]
    if result.measured:
        sources.append(result.measured.source)
    scope = "paired approach" if study.whole_approach else "paired approach at the fix"
    return Summary(
        verdict=_verdict(study, result, finding),
        detail=" ".join(_details(study, result, finding)),
        finding=finding,
        estimates=_estimates(study, result),
        warnings=tuple(_warnings(study, result)),
        provenance=tuple(sources),
        risk=Risk("Unalerted loss of containment", loss, "procedure", "major")
        if finding == "meets"
        else None,
        subject=f"{result.pair}, {scope}"
        if result.separation_error_ft
        else f"Runways {result.runway_separation_ft:,g} ft apart, {scope}",
        rests_on=tuple(_rests_on(study, result)),
        not_assessed=tuple(_not_assessed(study, result)),
        # The simulation shows that the paper's own bounds pass their budgets, so they are never green.
        is_qualified=study.bound_factor == 1 or bool(result.measured and not result.measured.is_normal),
    )


def finding_of(study: PairedStudy, result: PairedResult) -> Finding:
    """The needed separation against the runways', with the runway data's and the measured errors' limits.

    A study of one point can miss at that point, but it meets only if the rest of the approach does too.
    """
    approach = result.approach
    error_ft = result.separation_error_ft
    apart_ft = result.runway_separation_ft
    if approach is None:
        return findings.decide(result.min_runway_separation_ft - error_ft, None, apart_ft)
    wake = findings.decide(approach.judged_low_ft - error_ft, approach.worst_high_ft + error_ft, apart_ft)
    if approach.keeps_the_limit:
        return wake
    least_ft = approach.least_gate_ft if study.whole_approach else None
    return findings.worst([wake, findings.decide(least_ft, None, approach.window_start_ft)])


def containment_loss(study: Procedure) -> float:
    """The budget for a procedure: each aircraft laterally, and the pair longitudinally (Tables 2 and 4)."""
    errors = pairing.errors_of(study)
    per_hour = 2 * errors.lateral.integrity_per_h + errors.longitudinal.integrity_per_h
    return float(per_hour * study.samples * study.sample_duration_s / _SECONDS_PER_HOUR)


def remedy(solution: Solution) -> str:
    """What one input would have to be, as a sentence."""
    control = controls(PairedStudy)[solution.input]
    label = control.label[0].lower() + control.label[1:]
    if solution.meets == "never":
        return f"No {label} makes it feasible by itself."
    if solution.meets == "always":
        return f"It is feasible whatever the {label}."
    return (
        f"It is feasible when the {label} is {allowed_values(solution, control.unit.removesuffix(', 95%'))}."
    )


def typed_inputs(study: Procedure) -> Provenance:
    """Whether the fleet and the procedure are the paper's example, or the analyst's own."""
    usual = type(study).model_validate({})
    names = {*Procedure.model_fields, *Speeds.model_fields} & set(type(study).model_fields)
    if all(getattr(study, name) == getattr(usual, name) for name in names):
        said = (
            "The example of Madden (2014). At the fix, with a front gate of 3,500 ft, the "
            "paper prints 1,011 ft "
            "from a separation SD of 97 ft; its own equations give an SD of 90.7 ft and so 1,008 ft."
        )
        return Provenance("Fleet and procedure", "published", said)
    return Provenance("Fleet and procedure", "entered", "Typed in, and taken as exact.")


def summarise_check(study: CheckStudy, result: CheckResult) -> Summary:
    """Whether sampled errors pass the bounds as often as the equations say."""
    differing = [each.name.lower() for each in result.probabilities if not each.agrees]
    count = "four" if len(result.probabilities) == 4 else "six"
    verdict = f"Sampling agrees with all {count} analytic probabilities."
    if differing:
        verdict = f"Sampling does not agree with the analytic {', '.join(differing)}."
    detail = f"Each is per sample, from {result.trials:,} weighted draws."
    if not study.two_sided:
        detail += " The alert rates are twice their budget, because the paper's bound is one-sided."
    return Summary(
        verdict=verdict,
        detail=detail,
        finding=findings.decide(len(differing), len(differing), 0),
        estimates=tuple(
            Estimate.of(
                each.name,
                each.estimate,
                is_probability=True,
                note=f"analytic {probability(each.analytic, 3)}",
            )
            for each in result.probabilities
        ),
        provenance=(typed_inputs(study),),
        subject="Paired approach, check of the bounds",
        rests_on=("The same normal errors as the equations, one draw a sample.",),
        not_assessed=("Whether any runways are far enough apart: this checks the arithmetic alone.",),
    )


def _verdict(study: PairedStudy, result: PairedResult, finding: Finding) -> str:
    shown = Figures.of(result)
    approach = result.approach
    pair = f"{result.pair} ({shown.apart:,} ft)"
    if approach and study.whole_approach and not approach.keeps_the_limit:
        return (
            f"{pair[0].upper()}{pair[1:]} is not feasible with a front gate of "
            f"{shown.front_gate:,} ft: at these speeds the trail "
            f"must start {up(approach.least_gate_ft):,} ft behind to keep the {wording.limit_name(study)}."
        )
    if study.whole_approach:
        scope = "Over the whole approach"
    else:
        scope = "Below 400 ft" if study.below_400_ft else "At the final approach fix"
    fleet = "aircraft flown as in the tracks need" if result.measured else "this fleet needs"
    needs = f"{scope}, {fleet} runways at least {shown.needed:,} ft apart"
    if finding == "meets":
        return f"{needs}, so {pair} is feasible, with {max(shown.margin, 0):,} ft to spare."
    if finding == "misses":
        return f"{needs}, so {pair} is not feasible: it is {-shown.margin:,} ft short."
    if not study.whole_approach and result.margin_ft >= 0:
        if approach is None:
            return f"{needs}, so {pair} is feasible there; this run did not assess the rest of the approach."
        if approach.worst.separation_ft > result.runway_separation_ft:
            further = up(approach.worst.separation_ft)
            return f"{needs}, so {pair} is feasible there, but the whole approach needs {further:,} ft."
        if not approach.keeps_the_limit:
            return f"{needs}, so {pair} is feasible there, but its front gate is too short for these speeds."
    if approach and result.measured:
        least = down(approach.judged_low_ft)
        most = up(approach.worst_high_ft)
        return f"The tracks leave {pair} undecided: the aircraft need runways {least:,} to {most:,} ft apart."
    return f"{needs}, and {pair} is too close to that to call."


def _details(study: PairedStudy, result: PairedResult, finding: Finding) -> Iterator[str]:
    approach = result.approach
    if approach is None:
        yield remedy(result.solutions[study.solve_for])
        return
    if study.whole_approach and not approach.keeps_the_limit:
        yield "Clear the front gate to have it computed, or pair aircraft whose final speeds are closer."
        return
    if study.whole_approach:
        yield f"The wake controls {wording.place(approach.worst)}."
    else:
        worst = approach.worst
        yield (
            f"To the threshold, the wake controls {wording.place(worst)}, with "
            f"{up(worst.separation_ft):,} ft."
        )
    if result.measured and up(approach.normal_tails_ft) < up(approach.judged.separation_ft):
        yield f"With the normal tails that the method assumes, {up(approach.normal_tails_ft):,} ft would do."
    if finding == "undecided" and result.measured:
        yield _what_would_settle(study, result, result.measured)
    elif study.whole_approach or finding == "misses":
        yield _remedy(study, result)
    elif finding == "undecided":
        yield "Switch on “Judge the whole approach” to see what would make it feasible."


def _remedy(study: PairedStudy, result: PairedResult) -> str:
    """A measured error differs along the approach, so its solution is a share of it, not one figure."""
    solution = result.solutions[study.solve_for]
    if not (result.measured and solution.input == "fte_95_m" and solution.meets == "at most"):
        return remedy(solution)
    used_m = max(profile(study, result.measured.lead, "value").fte_95_m)
    return (
        "It is feasible when the lateral errors are at most "
        f"{down(100 * solution.value / used_m):,}% of these."
    )


def _what_would_settle(study: PairedStudy, result: PairedResult, measured: Measured) -> str:
    reach_nm = min(used(runway)[-1].before_nm for runway in (measured.lead, measured.trail))
    if reach_nm + 0.5 <= study.final_fix_nm:
        return "More approaches, on the centreline from the fix onwards, would narrow the range."
    solution = result.solutions["fte_95_m"]
    if measured.is_normal and study.whole_approach and solution.meets == "at most":
        room = solution.value / max(profile(study, measured.lead, "value").fte_95_m)
        flights = flights_to_settle(room, alert_sigmas(study))
        if flights and flights > min(measured.lead.approaches, measured.trail.approaches):
            return f"If the tails are normal, about {flights:,} approaches to each runway would settle it."
    return "More approaches would narrow the range, which is mostly the doubt about the tails."


def _estimates(study: PairedStudy, result: PairedResult) -> tuple[Estimate, ...]:
    shown = Figures.of(result)
    approach = result.approach
    least = Estimate("Least separation", shown.needed, "ft", decimals=0)
    if approach and result.measured:
        low = down(approach.judged_low_ft)
        least = Estimate(least.label, shown.needed, "ft", low, up(approach.judged_high_ft), decimals=0)
    accuracy = f"runway data: ±{up(result.separation_error_ft)} ft" if result.separation_error_ft else ""
    return (
        least,
        Estimate("Margin", shown.margin, "ft", decimals=0, note=accuracy),
        Estimate("Front gate", shown.front_gate, "ft", decimals=0, note=_gate_note(study, approach)),
        Estimate(
            "Wake-safe distance",
            shown.rear_gate,
            "ft",
            decimals=0,
            note=f"the gate and a {shown.window:,} ft window",
        ),
    )


def _gate_note(study: PairedStudy, approach: Approach | None) -> str:
    if study.value_of("front_gate_ft") is not None:
        return "typed" if study.front_gate == "typed" else "as the paper prints it"
    if approach and approach.computed_gate_ft < approach.least_gate_ft:
        return f"the least before the fix; the speeds need {up(approach.computed_gate_ft):,} ft".replace(
            "-", "−"
        )
    return f"from {study.lead_final_kt:g} and {study.trail_final_kt:g} kt"


def _warnings(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    approach = result.approach
    if abs(result.margin_ft) < result.separation_error_ft:
        yield "The margin is within the accuracy of the runway data: type the surveyed separation."
    if approach is None and study.below_400_ft:
        yield "This run took ground effect at the speed before the fix, which needs too little: run it again."
    if approach and not approach.keeps_the_limit and not study.whole_approach:
        yield (
            f"With {wording.speeds(study)}, the {wording.limit_name(study)} needs a front gate of "
            f"{up(approach.least_gate_ft):,} ft."
        )
    if result.measured and not result.measured.is_normal:
        yield "Flights stray far from the centreline more often than normal tails allow."
    if study.trail_final_kt < study.lead_final_kt:
        yield "The trail is the slower aircraft, so it falls back: the procedure puts the faster one behind."
    if study.bound_factor == 1:
        why = (
            "are looked at once a sample" if study.two_sided else "are one-sided, and looked at once a sample"
        )
        yield (
            f"The paper's bounds {why}, so alerts and losses pass their budgets: the simulation "
            "shows how far."
        )


def _rests_on(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    errors = pairing.errors_of(study)
    if result.measured:
        yield (
            "Lateral errors measured from tracks. They hold the surveillance and navigation errors too, and "
            "those of every approach flown, by hand or not. The longitudinal errors are typed."
        )
        for runway in (result.measured.lead, result.measured.trail):
            reach_nm = used(runway)[-1].before_nm
            if reach_nm + 0.5 <= study.final_fix_nm:
                yield (
                    f"Runway {runway.runway} is measured to {reach_nm:g} NM, and its error "
                    "extended from there."
                )
    else:
        own = (
            ""
            if errors.trail.fte_95_m == study.fte_95_m
            else f" and {errors.trail.fte_95_m:g} m for the trail"
        )
        yield f"A flight technical error of {study.fte_95_m:g} m{own} (95%), taken as exact and as normal."
    yield f"One pair: {wording.speeds(study)}. The trail's threshold is {wording.stagger(result.stagger_ft)}."
    yield (
        f"A crosswind of at most {study.crosswind_kt:g} kt, and the wake of a "
        f"{study.value_of('lead_wingspan_ft'):.0f} ft wing that neither decays nor sinks."
    )
    yield f"{study.samples} independent samples of each error in a procedure."


def _not_assessed(study: PairedStudy, result: PairedResult) -> Iterator[str]:
    if study.may_pass:
        yield "Collision after a blunder: with passing it is left to an alerting system."
    is_closer = result.runway_separation_ft < _LIMITS_DERIVED_FT - _LIMITS_HOLD_WITHIN_FT
    if study.threshold_limit_ft is None and is_closer:
        yield f"The {wording.limit_name(study)} on runways closer than the 750 ft that it was derived for."
    if result.stagger_ft < -_NOTABLE_STAGGER_FT:
        yield "Wake that sinks: the trail lands first, so it flies below the lead's path."
    yield "Blunders, break-offs, go-arounds, and wake beyond the first threshold."
