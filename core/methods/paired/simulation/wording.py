"""The simulation of whole pairs in words."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired import wording
from aerorisk.core.methods.paired.finding import extends_the_limit, of_budgets, of_gate
from aerorisk.core.methods.paired.simulation import finding
from aerorisk.core.methods.paired.simulation.result import Kind, Rate, SimulationResult
from aerorisk.core.methods.paired.simulation.study import SimulationStudy
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

_EVENTS: dict[Kind, str] = {"alert": "Alerts", "loss": "Containment losses", "wake": "Wake encounters"}
_HEADLINES = {"meets": "Confirmed", "misses": "Not feasible", "undecided": "Undecided"}


def summarise(study: SimulationStudy, result: SimulationResult) -> Summary:
    """Whether simulated pairs keep the budgets for alerts, containment and wake encounters."""
    checks = tuple(_checks(study, result))
    overall = findings.worst(check.finding for check in checks)
    wake = result.rates[-1]
    return Summary(
        headline=_HEADLINES[overall],
        verdict=_verdict(result, checks),
        detail=_detail(study, result, overall),
        checks=checks,
        estimates=tuple(_estimate(label, _worst(result, kind)) for kind, label in _EVENTS.items()),
        conditions=tuple(wording.conditions(study, result.runway_separation_ft, is_measured=False)),
        provenance=(result.separation_source, wording.typed_inputs(study), _assumed(study)),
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
        subject=f"{wording.runways(result.pair, result.runway_separation_ft)}, simulated pairs",
        rests_on=("Normal errors of the typed sizes, and a wake that neither decays nor sinks.",),
        not_assessed=("Hardware failures, blunders, and the break-off that follows an alert.",),
        is_qualified=extends_the_limit(study, result.runway_separation_ft),
    )


def _checks(study: SimulationStudy, result: SimulationResult) -> Iterator[Check]:
    for kind, label in _EVENTS.items():
        rate = _worst(result, kind)
        limits = (
            (result.wake_if_wider.low, result.wake_if_closer.high)
            if kind == "wake"
            else (rate.estimate.low, rate.estimate.high)
        )
        low, high = (probability(each) for each in limits)
        said = f"From {low} to {high} per procedure, against a budget of {probability(rate.budget)}."
        yield Check(label, finding.of_kind(kind, result), said)
    if result.needed_ft is not None:
        said = f"The bounds and the wake need runways {wording.up(result.needed_ft):,} ft apart."
        yield Check("Runway separation", finding.of_separation(result.needed_ft, result), said)
    said = (
        f"The front gate {'keeps' if result.keeps_the_limit else 'breaks'} the {wording.limit_name(study)}."
    )
    yield Check("Front gate", of_gate(result.keeps_the_limit), said)
    if agreement := finding.of_agreement(result):
        said = (
            f"The simulated rates {'agree' if agreement == 'meets' else 'do not agree'} with the equations."
        )
        yield Check("Agreement", agreement, said)
    if study.errors_in_time == "independent":
        monitored = of_budgets(result.monitors)
        said = {"meets": "keep", "misses": "exceed"}.get(monitored, "may exceed")
        yield Check(
            "Continuous monitoring", monitored, f"Monitored continuously, the bounds {said} their budgets."
        )


def _verdict(result: SimulationResult, checks: tuple[Check, ...]) -> str:
    pairs = f"{result.trials:,} simulated pairs"
    where = wording.runways(result.pair, result.runway_separation_ft)
    rates, others = checks[: len(_EVENTS)], checks[len(_EVENTS) :]
    if exceeded := [check.name.lower() for check in rates if check.finding == "misses"]:
        return f"{where}: {pairs} exceed the budget for {' and for '.join(exceeded)}."
    if failed := next((check for check in others if check.finding != "meets"), None):
        return f"{where}: {failed.sentence[0].lower()}{failed.sentence[1:]}"
    if unsettled := [check.name.lower() for check in rates if check.finding == "undecided"]:
        return f"{where}: {pairs} cannot tell whether {' and '.join(unsettled)} keep their budget."
    return f"{where}: {pairs} keep the budgets for alerts, containment and wake encounters."


def _detail(study: SimulationStudy, result: SimulationResult, overall: findings.Finding) -> str:
    advice = result.advice
    if advice and (advice.changes or not advice.is_enough):
        return wording.advised(advice, result.separation_error_ft)
    if overall == "undecided":
        return f"Simulate {10 * study.trials:,} pairs to narrow the intervals."
    return ""


def _worst(result: SimulationResult, kind: Kind) -> Rate:
    """Of the three monitors, the one that comes out worst against its budget."""
    rates = (rate for rate in result.rates if rate.kind == kind)
    return max(rates, key=lambda rate: rate.estimate.high / rate.budget)


def _estimate(label: str, rate: Rate) -> Estimate:
    if not rate.is_resolved:
        return Estimate(label, rate.estimate.high, is_probability=True, note="at most, per procedure")
    if rate.kind == "wake":
        return Estimate.of(label, rate.estimate, "per procedure", is_probability=True)
    return Estimate.of(label, rate.estimate.times(100 / rate.budget), "% of budget", decimals=0)


def _assumed(study: SimulationStudy) -> Provenance:
    errors = "Each error is drawn once a sample."
    if study.errors_in_time == "correlated":
        errors = (
            f"The errors have periods of {study.period_s:g} s and {study.ne_correlation_s:g} s (navigation)."
        )
    wind = "adverse, at" if study.wind == "greatest" else "uniform, up to"
    wind = f"The crosswind is {wind} {study.crosswind_kt:g} kt, with gusts of SD {study.gust_sd_kt:g} kt."
    return Provenance("Errors in time, and wind", "entered", f"{errors} {wind}")
