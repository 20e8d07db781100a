"""Runway occupancy results in words."""

import math

from aerorisk.core.base import text
from aerorisk.core.methods.sro import caveats
from aerorisk.core.methods.sro.observations.counting import share_of
from aerorisk.core.methods.sro.planning.capacity import rate_per_h, rounded_down_per_h, rounded_up_s
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.result import Runway, SimulationResult, SroResult
from aerorisk.core.methods.sro.study import RunwayStudy, SimulationStudy, SroStudy
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.numerics.trade import Solution, safely_rounded
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

SMALLEST_SHOWN = 1e-300
_FEWEST_EVENTS_TO_CHECK = 10


def summarise(study: SroStudy, result: SroResult) -> Summary:
    """The finding, from the interval that covers both the fit and the count, or from the exact figure."""
    counted = _counted(result)
    low = result.p_sro if result.p_sro_low is None else result.p_sro_low
    high = result.p_sro if result.p_sro_high is None else result.p_sro_high
    if counted and not _is_changed(study):
        high = max(high, counted.high)
    observed_low = counted.low if counted and not _is_changed(study) else None
    finding = findings.decide(low, high, study.target, observed_low=observed_low)
    overlooked = _overlooked(study, result, finding)
    return Summary(
        verdict=_verdict(study, result, finding, high),
        detail=_detail(study, result, finding, low, high),
        finding=finding,
        estimates=_estimates(study, result, counted, low, high),
        warnings=(*overlooked, *caveats.warnings(study, result.inputs, result.fit, result.p_sro)),
        provenance=(*caveats.provenance(study, result.fit), *_target_provenance(study)),
        risk=Risk(
            "Simultaneous runway occupancy",
            result.p_sro,
            "landing",
            "major",
            study.target,
            low=low,
            high=high,
        ),
        subject=caveats.subject(study, result.fit),
        rests_on=caveats.rests_on(study, result.inputs, result.fit),
        not_assessed=caveats.not_assessed(study, result.inputs, result.fit),
        is_qualified=result.utilisation >= 1 or bool(overlooked),
    )


def _is_changed(study: SroStudy) -> bool:
    return bool(study.what_ifs or study.demand_per_h)


def _counted(result: SroResult) -> Bounded | None:
    """A result stored without the count's interval still has its overlaps."""
    if result.p_sro_counted or not result.fit:
        return result.p_sro_counted
    return share_of(result.fit.overlaps, result.fit.paired)


def _verdict(study: SroStudy, result: SroResult, finding: Finding, high: float) -> str:
    place = ""
    if fit := result.fit:
        runway = fit.runway if " " in fit.runway else f"runway {fit.runway}"
        place = f"on {runway} in “{fit.source}”, " if fit.runway else f"in “{fit.source}”, "
    if study.demand_per_h and "mean_interarrival_s" not in study.what_ifs:
        busiest = study.demand_per_h.index(max(study.demand_per_h))
        place += f"in the busiest hour (from {busiest:02d}:00), "
    if study.what_ifs and result.fit:
        place += "with the what-if values, "
    target = text.probability(study.target, 2 if float(f"{study.target:.1e}") == study.target else 3)
    figure = _beside_target(result.p_sro, study.target)
    standing = {
        "meets": f"{figure}, within the target of {target}",
        "misses": f"{figure}, above the target of {target}",
    }.get(
        finding,
        f"about {figure}, but these landings cannot settle whether it is within the target of {target}",
    )
    if finding == "meets" and result.fit:
        standing = f"at most {_beside_target(high, study.target)}, within the target of {target}"
    sentence = f"{place}the probability of landing on an occupied runway is {standing}."
    return sentence[0].upper() + sentence[1:]


def _detail(study: SroStudy, result: SroResult, finding: Finding, low: float, high: float) -> str:
    solved = remedy(result.solutions[study.solve_for], result.inputs)
    fit = result.fit
    if not fit:
        return f"{solved} The figure is exact for these inputs and carries none of their uncertainty."
    if not fit.paired:
        return "Settling it takes rows that have both an occupancy time and the interval behind it."
    landings = fit.count.landings if fit.count else fit.paired
    seen = f"{fit.overlaps:,} of {landings:,} landings met an occupied runway"
    if fit.count and fit.count.ties:
        seen += f", and {fit.count.ties:,} had no time to spare"
    seen = f"As observed, {seen}" if _is_changed(study) else seen
    sentences = [
        f"{seen}. The 95% interval, over the count and the fit, is {_chance(low) if low else 0} to "
        f"{_chance(high)}."
    ]
    if finding != "undecided":
        return " ".join([*sentences, f"On the fit, {solved[0].lower()}{solved[1:]}"])
    if result.landings_to_decide:
        # The table in hand did not decide, so it must grow by a fair share whatever the expectation says.
        more = max(result.landings_to_decide - landings, landings / 4)
        sentences.append(f"About {float(f'{more:.2g}'):,.0f} more landings would probably settle it.")
    elif fit.count:
        sentences.append(
            "The estimate is too near the target for any likely number of landings to settle it."
        )
    return " ".join(sentences)


def remedy(solution: Solution, runway: Runway) -> str:
    """What one input must be to meet the target at the present demand, as a sentence."""
    label = controls(RunwayStudy)[solution.input].label
    label = label[0].lower() + label[1:]
    is_rate = solution.input == "mean_interarrival_s"
    if solution.meets == "never":
        return f"No {'arrival rate' if is_rate else label} meets the target by itself."
    if solution.meets == "always" and is_rate:
        capacity_per_h = rounded_down_per_h(SECONDS_PER_HOUR / runway.separation_mean_s)
        return f"The target is met at any arrival rate up to the capacity of {capacity_per_h:g} an hour."
    if solution.meets == "always":
        return f"The target is met whatever the {label}."
    bound_s = safely_rounded(solution)
    if is_rate:
        return (
            f"The target is met with at most {rate_per_h(solution.value):g} arrivals an hour, "
            f"{bound_s:g} s apart."
        )
    sentence = f"At this demand the target is met when the {label} is {solution.meets} {bound_s:g} s"
    if solution.input == "separation_mean_s":
        minimum_s = _mean_minimum_s(runway)
        if bound_s >= runway.mean_interarrival_s:
            sentence += ", which lands fewer aircraft than arrive"
        elif bound_s < minimum_s:
            sentence += f", though the minima alone need {rounded_up_s(minimum_s):g} s"
        elif minimum_s:
            sentence += f", which is a buffer of {_least_buffer_s(solution.value, runway):g} s"
    return f"{sentence}."


def _estimates(
    study: SroStudy, result: SroResult, counted: Bounded | None, low: float, high: float
) -> tuple[Estimate, ...]:
    """Each limit is rounded to the safe side, and then shown with all its figures."""
    if counted:
        found = [
            Estimate("P(SRO)", result.p_sro, "per landing", low, high, is_probability=True),
            Estimate.of("Recounted" if _is_changed(study) else "Counted", counted, is_probability=True),
        ]
    else:
        found = [Estimate("P(SRO)", result.p_sro, "per landing", is_probability=True)]
    if result.options:
        found.append(
            Estimate(
                "Capacity at the target",
                result.capacity_at_target_per_h,
                "an hour",
                result.capacity_at_target_low_per_h,
                result.capacity_at_target_high_per_h,
                note="none meets it" if result.capacity_at_target_per_h is None else "",
            )
        )
    if not counted:
        found.append(_least_spacing(result))
    landings_per_h = min(result.arrivals_per_h, result.capacity_per_h)
    go_arounds = [float(f"{risk * landings_per_h:.2g}") for risk in (result.p_sro, low, high)]
    found.append(
        Estimate("Go-arounds implied", go_arounds[0], "an hour", *(go_arounds[1:] if counted else ()))
    )
    # One busy hour is too short for the queue to reach its steady delay.
    if not counted and not study.demand_per_h:
        found.append(_delay("Mean delay", result.mean_delay_s))
    return tuple(found)


def _least_spacing(result: SroResult) -> Estimate:
    """For a typed fleet it is the buffer that the analyst sets, and otherwise the separation."""
    label = "Least buffer on target" if result.spacings else "Least separation on target"
    least_s = result.least_separation_s
    if least_s is None:
        is_free = result.solutions["separation_mean_s"].meets == "always"
        return Estimate(label, None, note="any meets it" if is_free else "none meets it")
    return Estimate(
        label, _least_buffer_s(least_s, result.inputs) if result.spacings else rounded_up_s(least_s), "s"
    )


def _mean_minimum_s(runway: Runway) -> float:
    """The mean separation with no buffer. It is zero unless the fleet and its minima are typed."""
    return sum(pair.share * (pair.minimum_s or 0) for pair in runway.pairs)


def _least_buffer_s(least_separation_s: float, runway: Runway) -> float:
    return max(math.ceil(10 * (rounded_up_s(least_separation_s) - _mean_minimum_s(runway))) / 10, 0)


def _overlooked(study: SroStudy, result: SroResult, finding: Finding) -> list[str]:
    """Other runways and hours that miss the target although the verdict does not."""
    if not result.fit or finding == "misses":
        return []
    found = [
        f"Runway {count.runway} misses the target: {count.overlaps:,} of its {count.landings:,} "
        "landings met an occupied runway. Choose it to study it."
        for count in result.fit.other_runways
        if count.p_sro.low > study.target
    ]
    over = [hour for hour in result.hours if hour.p_sro > study.target]
    if over and finding == "meets":
        worst = max(over, key=lambda hour: hour.p_sro)
        found.append(
            f"The busiest hours are above the target: {_chance(worst.p_sro)} from {worst.hour:02d}:00."
        )
    return found


def summarise_simulation(study: SimulationStudy, result: SimulationResult) -> Summary:
    """The simulation has no target, so its finding is an estimate."""
    analytic = result.p_sro_analytic
    low = result.p_sro_low
    high = result.p_sro_high
    if result.events:
        verdict = (
            f"{result.trials:,} simulated landings give {text.probability(result.p_sro, 3)}, which "
            f"{'agrees' if result.agrees else 'does not agree'} with the analytic {_chance(analytic, 3)}."
        )
        detail = (
            f"{result.events:,} of them met an occupied runway: the 95% interval is "
            f"{text.probability(low, 3)} to {text.probability(high, 3)}."
        )
        if result.agrees and not low <= analytic <= high:
            detail += " The analytic value lies just outside it, as it will in one run in twenty."
        simulated = Estimate("Simulated P(SRO)", result.p_sro, "per landing", low, high, is_probability=True)
    else:
        verdict = (
            f"None of {result.trials:,} simulated landings met an occupied runway, so the model's "
            f"P(SRO) is below {text.probability(high)} with 95% confidence."
        )
        detail = f"The analytic value is {_chance(analytic)}: checking it takes more landings."
        simulated = Estimate("Simulated P(SRO)", None, note=f"below {text.probability(high)}")

    warnings = caveats.warnings(study, result.inputs, result.fit, analytic)
    if result.fit:
        warnings.insert(
            0,
            "This checks the arithmetic of the fit under steady arrivals. Its interval is not the runway's.",
        )
    return Summary(
        verdict=verdict,
        detail=detail,
        finding=findings.decide(low, high, None),
        estimates=(
            simulated,
            Estimate("Analytic P(SRO)", analytic, "per landing", is_probability=True),
            Estimate.of("Simulated delay", result.mean_delay_s, "s", decimals=1)
            if result.mean_delay_s
            else _delay("Simulated delay", None),
            _delay("Analytic delay", result.mean_delay_analytic_s),
        ),
        warnings=tuple(warnings),
        provenance=caveats.provenance(study, result.fit),
        subject=caveats.subject(study, result.fit),
        rests_on=caveats.rests_on(study, result.inputs, result.fit),
        not_assessed=caveats.not_assessed(study, result.inputs, result.fit),
        is_qualified=not result.agrees or result.events < _FEWEST_EVENTS_TO_CHECK,
    )


def _chance(value: float, digits: int = 2) -> str:
    if value < SMALLEST_SHOWN:
        return f"below {text.probability(SMALLEST_SHOWN)}"
    return text.probability(value, digits)


def _beside_target(value: float, target: float) -> str:
    """With enough figures to show on which side of the target it lies."""
    digits = 2
    while digits < 5 and (float(f"{value:.{digits}g}") - target) * (value - target) <= 0:
        digits += 1
    return _chance(value, digits)


def _delay(label: str, delay_s: float | None) -> Estimate:
    return Estimate(label, delay_s, "s", decimals=1, note="grows without limit" if delay_s is None else "")


def _target_provenance(study: SroStudy) -> tuple[Provenance, ...]:
    if study.target != SroStudy.model_fields["target"].default:
        return ()
    return (Provenance("Target", "notional", "10⁻³ a landing is an example: the paper sets no target."),)
