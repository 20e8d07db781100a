"""A runway occupancy result in words: the verdict, its checks, the advice and the headline figures."""

from aerorisk.core.base import text
from aerorisk.core.methods.sro import finding
from aerorisk.core.methods.sro.finding import Judgement, Topic
from aerorisk.core.methods.sro.planning.capacity import rate_per_h
from aerorisk.core.methods.sro.result import Fit, SroResult
from aerorisk.core.methods.sro.separation import fleet, minima
from aerorisk.core.methods.sro.study import RunwayStudy, SroStudy
from aerorisk.core.methods.sro.wording import caveats
from aerorisk.core.methods.sro.wording.caveats import chance
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Solution, safely_rounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_CHECK_NAMES: dict[Topic, str] = {
    "risk": "Risk of an occupied runway",
    "reduced minimum": "Spacing under 3 NM",
    "minima": "Separation minima",
    "busiest hour": "Busiest hour",
    "landings": "Completeness of the record",
    "exits": "Missing occupancy times",
    "other runways": "Other runways",
}


def summarise(study: SroStudy, result: SroResult) -> Summary:
    """The verdict is about the worst check, and about the risk where several are equally bad."""
    judged = finding.judge(study, result)
    sentences = _check_sentences(study, result, judged)
    worst = findings.worst(judged.checks.values())
    topic = next(topic for topic, found in judged.checks.items() if found == worst)
    breaks_rule = "misses" in (judged.checks.get("reduced minimum"), judged.checks.get("minima"))
    warnings = caveats.warnings(study, result.inputs, result.fit, result.p_sro)
    if judged.worse_runways and "other runways" not in judged.checks:
        warnings.insert(0, sentences["other runways"])
    provenance = caveats.provenance(study, result.fit)
    if study.target == SroStudy.model_fields["target"].default:
        provenance += (
            Provenance("Target", "notional", "10⁻³ a landing is an example: the paper sets none."),
        )
    risk = judged.risk
    return Summary(
        headline="Spacing not allowed" if breaks_rule else "",
        verdict=_risk_verdict(study, result, judged) if topic == "risk" else sentences[topic],
        detail=_advice(study, result, judged, topic),
        checks=tuple(
            Check(_CHECK_NAMES[each], found, sentences[each]) for each, found in judged.checks.items()
        ),
        conditions=_conditions(study, result, judged),
        estimates=_estimates(study, result, judged),
        warnings=tuple(warnings),
        provenance=provenance,
        risk=Risk(
            "Simultaneous runway occupancy",
            risk.value,
            "landing",
            "major",
            study.target,
            low=risk.low,
            high=risk.high,
        ),
        subject=caveats.subject(study, result.fit),
        rests_on=caveats.rests_on(study, result.fit),
        not_assessed=caveats.not_assessed(study, result.fit),
        is_qualified=result.utilisation >= 1 or bool(judged.worse_runways),
    )


def _risk_verdict(study: SroStudy, result: SroResult, judged: Judgement) -> str:
    place = ""
    if fit := result.fit:
        place = f"on runway {fit.runway} in “{fit.source}”, " if fit.runway else f"in “{fit.source}”, "
        if " " in fit.runway:
            place = f"on {fit.runway}, "
    if study.demand_per_h and "mean_interarrival_s" not in study.what_ifs:
        place += f"in the busiest hour (from {study.demand_per_h.index(max(study.demand_per_h)):02d}:00), "
    if study.what_ifs:
        place += "with the what-if values, "
    standing = _standing(study, result, judged)
    sentence = f"{place}the risk of an occupied runway before any go-around is {standing}."
    return sentence[0].upper() + sentence[1:]


def _standing(study: SroStudy, result: SroResult, judged: Judgement) -> str:
    """The risk beside the target."""
    risk = judged.risk
    target = text.probability(study.target, 2 if float(f"{study.target:.1e}") == study.target else 3)
    if judged.checks["risk"] == "undecided":
        low = _beside(risk.low, study.target) if risk.low > study.target / 1000 else "nearly 0"
        return f"{low} to {_beside(risk.high, study.target)}, which spans the target of {target}"
    if judged.checks["risk"] == "misses":
        return f"{_beside(risk.value, study.target)}, above the target of {target}"
    return (
        f"{'at most ' if result.fit else ''}{_beside(risk.high, study.target)}, within the target of {target}"
    )


def _beside(value: float, target: float) -> str:
    """With enough figures to show on which side of the target it lies."""
    digits = 2
    while digits < 5 and (float(f"{value:.{digits}g}") - target) * (value - target) <= 0:
        digits += 1
    return chance(value, digits)


def _check_sentences(study: SroStudy, result: SroResult, judged: Judgement) -> dict[Topic, str]:
    runway = result.inputs
    sentences: dict[Topic, str] = {
        "risk": f"Before any go-around it is {_standing(study, result, judged)}.",
        "reduced minimum": f"Spacing of {judged.least_distance_nm:g} NM needs a mean occupancy time of "
        f"50 s or less, and this runway's is {rounding.up(runway.rot_mean_s, 1):g} s.",
        "minima": f"The mean separation of {runway.separation_mean_s:.4g} s is below the "
        f"{rounding.up(runway.mean_minimum_s, 1):g} s that the minima need.",
    }
    if judged.least_distance_nm < minima.REDUCED_MINIMUM_NM:
        sentences["reduced minimum"] = (
            f"Spacing of {judged.least_distance_nm:g} NM is below the least of 2.5 NM."
        )
    if hour := judged.busiest_hour:
        side = "within" if hour.p_sro <= study.target else "above"
        if side == "within" and judged.checks.get("busiest hour") == "undecided":
            side = "and its upper limit is above"
        sentences["busiest hour"] = (
            f"In the busiest hour (from {hour.hour:02d}:00) the fitted risk is "
            f"{_beside(hour.p_sro, study.target)}, {side} the target."
        )
    if fit := result.fit:
        sentences["risk"] += f" {_seen(fit)}"
        is_covered = judged.checks.get("landings") == "meets"
        sentences["landings"] = (
            f"Landings may be missing: {fit.missing_landings_share:.0%} are followed by a long gap or name "
            f"no runway. {'The finding does not rest on' if is_covered else 'That understates'} the demand."
        )
        sentences["exits"] = f"{fit.missing_occupancy_share:.0%} of the landings have no occupancy time, " + (
            "so the entered mean is used."
            if judged.checks.get("exits") == "meets"
            else "and may be the slow ones."
        )
        sentences["other runways"] = " ".join(
            f"Runway {count.runway} misses the target: {count.overlaps + count.prevented:,} of its "
            f"{count.landings:,} arrivals met an occupied runway."
            for count in judged.worse_runways
        )
    return sentences


def _seen(fit: Fit) -> str:
    """What was counted, and what became of the overlaps that were not."""
    count = fit.count
    if fit.has_typed_occupancy:
        return f"This combines {fit.intervals:,} observed intervals with the typed occupancy time."
    seen = f"Of {count.landings:,} observed landings, {count.overlaps or 'none'} met an occupied runway"
    if count.ties:
        seen += f" and {count.ties:,} had no time to spare"
    if count.go_arounds:
        return f"{seen}. Go-arounds: {count.go_arounds:,}, of which {count.prevented:,} prevented an overlap."
    if fit.is_cut_off:
        return f"{seen}. Their margins stop abruptly near zero, which shows that overlaps were prevented."
    return f"{seen}. No go-arounds are recorded, so a low count does not lower the limit."


def _advice(study: SroStudy, result: SroResult, judged: Judgement, topic: Topic) -> str:
    """What would meet the target or settle the finding, or else what the runway can land."""
    spacing = _spacing_at_target(study, result)
    if judged.checks.get("reduced minimum") == "misses":
        return _at_3_nm(study, result)
    if topic == "other runways":
        return "Name the runway that the study is about."
    if topic == "exits":
        return "Entering the mean occupancy time of all landings, as a what-if, would settle it."
    if topic == "landings":
        otherwise = f" With {spacing}, the target is met at any demand." if spacing else ""
        return f"Entering the real demand would settle it.{otherwise}"
    if result.fit and not result.target_with_margin:
        return _lack_of_landings(study, result, result.fit, spacing)
    if study.solve_for != "separation_mean_s" and topic == "risk":
        return _remedy(result.solutions[study.solve_for])
    if not spacing:
        return "No separation meets the target: the occupancy time must be shorter or steadier."
    lands = f"{result.capacity_at_target_per_h:g} landings an hour"
    if (result.capacity_at_target_per_h or 0) < result.arrivals_per_h:
        return f"The target is met at any demand with {spacing}, which allows only {lands}."
    if judged.checks[topic] == "meets" and _is_below_minima(study, result):
        return f"The separation minima set the capacity: occupancy alone would allow {spacing}, under 2.5 NM."
    if judged.checks[topic] == "meets":
        return f"The target allows up to {lands}, with {spacing}."
    return f"The target is met with {spacing}, which allows {lands}."


def _at_3_nm(study: SroStudy, result: SroResult) -> str:
    """The advice where a spacing under 3 NM is not allowed."""
    if result.buffer_at_3_nm_s is None:
        return "Keep arrivals at least 3 NM apart."
    instead = " in place of the what-if separation" if "separation_mean_s" in study.what_ifs else ""
    return f"Keep arrivals at least 3 NM apart, with a buffer of {result.buffer_at_3_nm_s:g} s{instead}."


def _is_below_minima(study: SroStudy, result: SroResult) -> bool:
    """Whether the separation at the target is shorter than radar minima allow. A fleet's never is."""
    at_target_s = result.separation_at_target_s
    return bool(not study.has_fleet and at_target_s and at_target_s < minima.SHORTEST_LIKELY_SEPARATION_S)


def _spacing_at_target(study: SroStudy, result: SroResult) -> str:
    if result.buffer_at_target_s is not None and "separation_mean_s" not in study.what_ifs:
        return f"a buffer of {result.buffer_at_target_s:g} s"
    if result.separation_at_target_s is None:
        return ""
    return f"a mean separation of {rounding.up(result.separation_at_target_s, 1):g} s"


def _lack_of_landings(study: SroStudy, result: SroResult, fit: Fit, spacing: str) -> str:
    """No spacing can be shown to meet the target, because even a count of no overlaps would not show it."""
    if fit.count.doubtful:
        return (
            f"No spacing can be confirmed while {fit.count.doubtful:,} possible overlaps are in doubt: give "
            "each go-around its time, and check any occupancy time over 300 s."
        )
    # With no overlap among n landings, the 95% bound is 3 / n.
    needed = 3 * fit.count.clustering / study.target
    if result.p_sro <= study.target:
        # The table in hand did not decide, so it must grow by a fair share whatever the expectation says.
        more = max(max(result.landings_to_decide or 0, needed) - fit.count.landings, fit.count.landings / 4)
        settle = f"About {rounding.up_to_figures(more, 2):,.0f} more landings would probably settle it"
        if more > 10 * needed:
            return f"{settle}. With wider spacing, {rounding.up_to_figures(needed, 2):,.0f} in all could."
        return f"{settle}."
    return (
        f"The fit meets the target with {spacing or 'no separation'}; confirming any spacing takes "
        f"at least {rounding.up_to_figures(needed, 2):,.0f} landings."
    )


def _remedy(solution: Solution) -> str:
    """What one input must be to meet the target at the present demand."""
    label = controls(RunwayStudy)[solution.input].label
    label = label[0].lower() + label[1:]
    if solution.meets == "never":
        return f"No {label} meets the target by itself."
    if solution.meets == "always":
        return f"The target is met whatever the {label}."
    bound_s = safely_rounded(solution)
    if solution.input == "mean_interarrival_s":
        return (
            f"The target is met with at most {rate_per_h(bound_s):g} arrivals an hour, {bound_s:g} s apart."
        )
    return f"At this demand the target is met when the {label} is {solution.meets} {bound_s:g} s."


def _conditions(study: SroStudy, result: SroResult, judged: Judgement) -> tuple[str, ...]:
    runway = result.inputs
    found = [
        f"Queuing arrivals land {runway.separation_mean_s:.1f} s apart on average, with an SD of "
        f"{runway.separation_sd_s:.1f} s.",
        f"Landings vacate in {runway.rot_mean_s:.1f} s on average, with an SD of {runway.rot_sd_s:.1f} s.",
    ]
    if (result.p_sro_saturated_high or result.p_sro_saturated) > study.target and result.utilisation < 1:
        most_per_h = rounding.down_to_figures(result.arrivals_per_h, 3)
        found.append(f"Demand stays at or below {most_per_h:g} arrivals an hour.")
    if judged.checks.get("reduced minimum") == "meets":
        found.append(
            "The runway is approved for 2.5 NM spacing, and its mean occupancy time stays within 50 s."
        )
    if closer := fleet.below_wake_minima(study):
        listed = ", ".join(f"{each.follower} {each.distance_nm:g} NM behind {each.leader}" for each in closer)
        found.append(f"Spacing below the standard's wake minima is approved: {listed}.")
    return tuple(found)


def _estimates(study: SroStudy, result: SroResult, judged: Judgement) -> tuple[Estimate, ...]:
    """Each limit is rounded to the safe side, and then shown with all its figures."""
    risk = judged.risk
    low, high = (risk.low, risk.high) if result.fit else (None, None)
    found = [Estimate("P(SRO) before go-arounds", risk.value, "per landing", low, high, is_probability=True)]
    if (after := result.p_sro_after) and not study.is_changed:
        found.append(Estimate.of("P(SRO) after go-arounds", after, "counted", is_probability=True))
    found += _capacity(study, result, judged)
    landings_per_h = min(result.arrivals_per_h, result.capacity_per_h)
    needed, low, high = (each and float(f"{each * landings_per_h:.2g}") for each in (risk.value, low, high))
    found.append(Estimate("Go-arounds needed", needed, "an hour", low, high))
    # One busy hour is too short for the queue to reach its steady delay.
    if not result.fit and not study.demand_per_h:
        found.append(caveats.delay("Mean delay", result.mean_delay_s))
    return tuple(found)


def _capacity(study: SroStudy, result: SroResult, judged: Judgement) -> list[Estimate]:
    """The capacity at the target, and the spacing that gives it."""
    label = "Capacity at the target"
    if judged.checks.get("reduced minimum") == "misses":
        return [Estimate(label, None, note="spacing not allowed")]
    if result.separation_at_target_s is None:
        return [Estimate(label, None, note="no separation meets it")]
    unconfirmed = "by the fit, unconfirmed" if result.fit else ""
    note = "with 95% confidence" if result.target_with_margin else unconfirmed
    if _is_below_minima(study, result):
        note = "the minima allow fewer"
    spacing = Estimate("Separation at the target", rounding.up(result.separation_at_target_s, 1), "s")
    if result.buffer_at_target_s is not None:
        spacing = Estimate("Buffer at the target", result.buffer_at_target_s, "s")
    return [Estimate(label, result.capacity_at_target_per_h, "an hour", note=note), spacing]
