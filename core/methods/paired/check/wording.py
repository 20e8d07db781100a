"""The sampling check in words."""

from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired.check import finding
from aerorisk.core.methods.paired.check.result import CheckResult
from aerorisk.core.methods.paired.check.study import CheckStudy
from aerorisk.core.methods.paired.wording import typed_inputs
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary


def summarise(study: CheckStudy, result: CheckResult) -> Summary:
    """Whether sampled errors exceed the bounds as often as the equations say."""
    checks = []
    estimates = []
    for each in result.probabilities:
        analytic = probability(each.analytic, 3)
        said = (
            f"Sampling gives {probability(each.estimate.value, 3)} per sample, and the equations {analytic}."
        )
        checks.append(Check(each.name, finding.of_event(each), said))
        estimates.append(
            Estimate.of(each.name, each.estimate, is_probability=True, note=f"equations: {analytic}")
        )
    return Summary(
        headline="Agrees" if result.agrees else "Disagrees",
        verdict=f"Sampling {'agrees' if result.agrees else 'does not agree'} with the paper's equations.",
        detail="This checks the arithmetic of one sample, not whether any runways are far enough apart.",
        checks=tuple(checks),
        estimates=tuple(estimates),
        provenance=(typed_inputs(study),),
        subject="Paired approach, check of the bounds",
        rests_on=("The same normal errors as the equations, drawn once a sample.",),
        not_assessed=("Continuous monitoring, under which the paper's bounds exceed their budgets.",),
    )
