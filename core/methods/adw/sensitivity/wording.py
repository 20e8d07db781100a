"""A sensitivity run's result in words. It judges nothing, so its one check is an estimate."""

from aerorisk.core.methods.adw.sensitivity.result import SensitivityResult
from aerorisk.core.methods.adw.sensitivity.study import SensitivityStudy
from aerorisk.core.methods.adw.window.risk import is_resolved
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary


def summarise(study: SensitivityStudy, result: SensitivityResult) -> Summary:
    top = max(result.effects, key=lambda effect: effect.shift)
    found = result.window
    pair = result.pair or f"{study.airport} {study.arrival_runway}/{study.departure_runway}".strip()
    largest = (
        f"“{top.assumption}” {top.variant} moves a bound by {top.shift:.2f} {result.unit}, the most of any "
        "change tried."
    )
    few = (
        ()
        if is_resolved(found)
        else ("Few conflicts lie past the bounds, so the shifts are rough: run more trials.",)
    )
    return Summary(
        headline="Most sensitive input",
        verdict=f"{pair}: the data most worth collecting are {top.data}.",
        detail=largest,
        checks=(Check("Largest shift of a bound", "estimate", largest),),
        estimates=tuple(
            Estimate.of(label, bound, result.unit, decimals=2, note="estimated, not to apply")
            for label, bound in zip(result.labels[::-1], (found.outer, found.inner), strict=True)
        ),
        warnings=(*few, *result.warnings),
        provenance=result.provenance,
        subject=f"{pair}, sensitivity of the window",
        rests_on=("The sizes of the changes, which are notional.", "Intervals cover the trials alone."),
        not_assessed=("Several assumptions moving together.",),
    )
