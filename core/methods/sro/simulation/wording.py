"""The queue simulation's result in words."""

from aerorisk.core.methods.sro.simulation import finding
from aerorisk.core.methods.sro.simulation.result import SimulationResult
from aerorisk.core.methods.sro.simulation.study import SimulationStudy
from aerorisk.core.methods.sro.wording import caveats
from aerorisk.core.methods.sro.wording.caveats import chance
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary

_AGREES = {True: "agrees", False: "does not agree"}


def summarise(study: SimulationStudy, result: SimulationResult) -> Summary:
    analytic = result.p_sro_analytic
    low = result.p_sro_low
    high = result.p_sro_high
    if result.events:
        verdict = (
            f"{result.trials:,} simulated landings give a risk of {chance(result.p_sro, 3)} before any "
            f"go-around, which {_AGREES[result.agrees]} with the analytic {chance(analytic, 3)}."
        )
        detail = f"{result.events:,} of them met an occupied runway."
        if result.agrees and not low <= analytic <= high:
            detail += " The analytic value is just outside the 95% interval, as in one run in twenty."
        simulated = Estimate("Simulated P(SRO)", result.p_sro, "per landing", low, high, is_probability=True)
    else:
        verdict = (
            f"None of {result.trials:,} simulated landings met an occupied runway, so the risk is below "
            f"{chance(high)} with 95% confidence."
        )
        detail = f"The analytic value is {chance(analytic)}: checking it takes more landings."
        simulated = Estimate("Simulated P(SRO)", None, note=f"below {chance(high)}")

    checks = [Check("Simulated risk", finding.of_agreement(result.agrees), verdict)]
    if result.delay_agrees is not None:
        sentence = f"The simulated mean delay {_AGREES[result.delay_agrees]} with the analytic one."
        checks.append(Check("Simulated delay", finding.of_agreement(result.delay_agrees), sentence))
    warnings = caveats.warnings(study, result.inputs, result.fit, analytic)
    if result.fit:
        warnings.insert(0, "This simulates the fit under steady arrivals. Its interval is not the runway's.")
    return Summary(
        verdict=verdict,
        detail=detail,
        checks=tuple(checks),
        estimates=(
            simulated,
            Estimate("Analytic P(SRO)", analytic, "per landing", is_probability=True),
            Estimate.of("Simulated delay", result.mean_delay_s, "s", decimals=1)
            if result.mean_delay_s
            else caveats.delay("Simulated delay", None),
            caveats.delay("Analytic delay", result.mean_delay_analytic_s),
        ),
        warnings=tuple(warnings),
        provenance=caveats.provenance(study, result.fit),
        subject=caveats.subject(study, result.fit),
        rests_on=caveats.rests_on(study, result.fit),
        not_assessed=caveats.not_assessed(study, result.fit),
        is_qualified=finding.is_rough(result),
    )
