"""The simulation of whole pairs in words."""

import math
from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.separation import equations, pairing
from aerorisk.core.methods.paired.simulation.result import Kind, Rate, SimulationResult
from aerorisk.core.methods.paired.study import SimulationStudy
from aerorisk.core.methods.paired.summary import typed_inputs
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

EVENTS: dict[Kind, str] = {
    "alert": "alerts",
    "loss": "unalerted containment loss",
    "wake": "wake encounters",
}
# The factor on the bounds aims this far inside the budget, so that a rerun's interval clears it.
_ROOM = 1.2


def summarise(study: SimulationStudy, result: SimulationResult) -> Summary:
    """Whether flown pairs keep the budgets for alerts, containment and wake encounters."""
    by_kind = {
        kind: findings.worst(finding_of(rate, result) for rate in result.rates if rate.kind == kind)
        for kind in EVENTS
    }
    parts = list(by_kind.values())
    warnings = []
    if not result.keeps_the_limit:
        parts.append("misses")
        warnings.append(
            f"The front gate is too short for these speeds to keep the {wording.limit_name(study)}."
        )
    disagrees = any(rate.agrees is False for rate in result.rates)
    if disagrees:
        warnings.append("The simulation does not agree with the equations, though its errors are theirs.")
    wake = result.rates[-1]
    return Summary(
        verdict=_verdict(study, result, by_kind),
        detail=" ".join(_details(study, result, by_kind)),
        finding=findings.worst(parts),
        estimates=tuple(_tile(result, kind) for kind in EVENTS),
        warnings=tuple(warnings),
        provenance=(result.separation_source, typed_inputs(study), _assumed(study)),
        risk=Risk(
            "Wake encounter",
            wake.estimate.value if wake.is_resolved else wake.estimate.high,
            "procedure",
            "catastrophic",
            study.wake_target,
            is_upper_bound=not wake.is_resolved,
            low=result.wake_if_wider.low,
            high=result.wake_if_closer.high,
        ),
        subject=f"{result.pair[0].upper()}{result.pair[1:]}, flown pairs",
        rests_on=(
            f"Normal errors of the sizes typed, and one pair: {wording.speeds(study)}.",
            "A wake that neither decays nor sinks, and counts as met once it has drifted to "
            "the trail's path.",
        ),
        not_assessed=("Hardware failures, blunders, and the break-off that follows an alert.",),
        is_qualified=disagrees,
    )


def finding_of(rate: Rate, result: SimulationResult) -> Finding:
    """One rate against its budget. That of wake encounters also covers the runway data's accuracy."""
    if rate.kind == "wake":
        return findings.decide(result.wake_if_wider.low, result.wake_if_closer.high, rate.budget)
    return findings.decide(rate.estimate.low, rate.estimate.high, rate.budget)


def needed_factor(study: SimulationStudy, result: SimulationResult) -> float:
    """The factor on the bounds that brings alerts and losses within their budgets, rounded up.

    Both rates fall at least as fast as exp(−z² / 2), with z the alert bound in standard deviations.
    """
    errors = pairing.errors_of(study)
    sigmas = min(
        float(equations.alert_bound(1.0, equations.sample_alert_rate(budget), study.two_sided))
        for budget in (errors.lateral, errors.longitudinal)
    )
    excess = max(rate.estimate.high / rate.budget for rate in result.rates if rate.kind != "wake")
    factor = math.sqrt(study.bound_factor**2 + 2 * math.log(max(_ROOM * excess, 1)) / sigmas**2)
    return math.ceil(100 * factor) / 100


def _verdict(study: SimulationStudy, result: SimulationResult, by_kind: dict[Kind, Finding]) -> str:
    verbs: dict[Finding, str] = {
        "misses": "miss the budget for",
        "undecided": "are too close to call on",
        "meets": "keep the budget for",
    }
    clauses = []
    for finding, verb in verbs.items():
        if events := [EVENTS[kind] for kind, found in by_kind.items() if found == finding]:
            listed = events[0] if len(events) == 1 else f"{', '.join(events[:-1])} and {events[-1]}"
            clauses.append(f"{verb} {listed}")
    if not result.keeps_the_limit:
        clauses.insert(0, f"break the {wording.limit_name(study)}")
    apart = wording.down(result.runway_separation_ft)
    return f"Pairs flown on {result.pair} ({apart:,} ft) {'; they '.join(clauses)}."


def _details(study: SimulationStudy, result: SimulationResult, by_kind: dict[Kind, Finding]) -> Iterator[str]:
    yield f"{result.trials:,} weighted pairs."
    if all(rate.agrees for rate in result.rates if rate.kind != "wake"):
        yield "With independent errors, the six rates agree with the equations."
    elif study.errors_in_time == "correlated" and study.bound_factor == 1:
        yield "The equations look at each error once a sample, and miss what it does in between."
    if not all(rate.is_resolved for rate in result.rates if rate.kind != "wake"):
        yield "More pairs are needed to estimate every rate."
    elif {by_kind["alert"], by_kind["loss"]} != {"meets"}:
        yield f"Bounds widened by a factor of {needed_factor(study, result):.2f} would keep their budgets."
    if by_kind["wake"] == "misses":
        yield "The wake needs wider runways, smaller errors or less crosswind."
    elif by_kind["wake"] == "undecided":
        yield "More pairs, or the surveyed separation, would settle the wake."


def _tile(result: SimulationResult, kind: Kind) -> Estimate:
    """The monitor that comes out worst against its budget."""
    rates = [rate for rate in result.rates if rate.kind == kind]
    worst = max(rates, key=lambda rate: rate.estimate.high / rate.budget)
    label = EVENTS[kind].capitalize() + ("" if kind == "wake" else ", worst monitor")
    note = f"per procedure; budget {probability(worst.budget)}"
    if worst.is_resolved:
        return Estimate.of(label, worst.estimate, is_probability=True, note=note)
    return Estimate(label, worst.estimate.high, is_probability=True, note=f"at most, {note}")


def _assumed(study: SimulationStudy) -> Provenance:
    errors = "One independent draw of each error a sample."
    if study.errors_in_time == "correlated":
        errors = (
            f"Flying errors with a period of {study.correlation_s:g} s, and navigation errors with one of "
            f"{study.ne_correlation_s:g} s."
        )
    steady = "an adverse crosswind of" if study.wind == "greatest" else "any crosswind up to"
    wind = (
        f"The wake drifts in {steady} {study.crosswind_kt:g} kt, which varies with an SD of "
        f"{study.gust_sd_kt:g} kt."
    )
    return Provenance("Errors in time, and wind", "entered", f"{errors} {wind}")
