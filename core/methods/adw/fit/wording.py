"""A model set in words. It judges nothing, so its one check is an estimate."""

from aerorisk.core.methods.adw.fit.result import FitResult
from aerorisk.core.methods.adw.fit.study import FitStudy
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary


def summarise(study: FitStudy, result: FitResult) -> Summary:
    size = f"“{result.name}” has {result.models} trajectory models."
    return Summary(
        headline="Model set",
        verdict=size,
        detail="Each is compared with flights that were left out of its fit.",
        checks=(Check("Size of the set", "estimate", size),),
        estimates=tuple(
            Estimate(f"Flights: {label}", count, decimals=0) for label, count in result.flights.items()
        ),
        warnings=result.warnings,
        provenance=result.provenance,
        subject=result.name,
        rests_on=tuple(item.detail for item in result.provenance if item.subject == "Tracks"),
        not_assessed=("Kinds of flight that are too rare to be in the sample.",),
    )
